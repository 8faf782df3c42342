"""An inlet history as the numerics take it: exponentials, an impulse and polynomials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from solvers._numerics.duhamel import convolve
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.piecewise import Piecewise, resolve
from solvers._numerics.superposition import ExponentialTerm, kernels, superpose


@dataclass(frozen=True)
class History:
    """A source g(t) [M/L³] as a model hands it on. `Source.history()` makes one.

    Call it with an array of times [T] for g. Its other stable members are `impulse` [MT/L³],
    `tabulated`, `onsets`, `period`, `end`, `highest` and `lowest`.

    >>> from solvers import Constant
    >>> Constant(level=2, duration=5).history().onsets()
    array([0., 5.])
    """

    # g(t) = the sum of `terms` + `impulse`·δ(t) + `pieces`(t).
    terms: Sequence[ExponentialTerm] = ()
    impulse: float = 0.0
    pieces: Piecewise | None = None
    # Whether g goes on beyond its pieces, in a way that is not known yet.
    open_ended: bool = False

    def __call__(self, t: Array) -> Array:
        """g(t), without the impulse."""
        g = self.pieces(t) if self.pieces else np.zeros(t.shape)
        for amplitude, rate, stop, start in self.terms:
            on = (t > start) & (t <= (stop or math.inf))
            g[on] += (amplitude * np.exp(rate * t[on])).real
        return g

    def response(
        self, medium: Medium, x: Array, t: Array, field: Field, initial: float = 0
    ) -> Array:
        """The field in a column that starts at the concentration `initial`, for t > 0."""
        if field == "transport":
            t = self.off_edges(t)
        total = superpose(medium, self.terms, x, t, field, initial)
        if self.impulse:
            total += self.impulse * kernels(medium).impulse(medium, x, t, field)
        if self.pieces:
            total += convolve(medium, self.pieces, x, t, field)
        return total

    def off_edges(self, t: Array) -> Array:
        """At a first-type inlet, a moment after an edge, the rounding of g would act as a jump."""
        if not self.pieces:
            return t
        edge = self.pieces.edges[np.maximum(np.searchsorted(self.pieces.edges, t) - 1, 0)]
        return np.where((edge < t) & (t < edge * (1 + 1e-11)), edge, t)

    def onsets(self) -> Array:
        """The times at which g may jump or bend. Each sends a front down the column."""
        switches = [time for term in self.terms for time in (term.start, term.stop or 0.0)]
        onsets = np.array(sorted({0.0, *switches}))
        return np.union1d(onsets, self.pieces.edges) if self.pieces else onsets

    def period(self) -> float:
        """The shortest period in g, or infinity."""
        frequency = max((abs(term.rate.imag) for term in self.terms if term.amplitude), default=0)
        return 2 * math.pi / frequency if frequency else math.inf

    def end(self) -> float:
        """The time from which g is nil, or infinity."""
        ends = [self.pieces.edges[-1] if self.pieces else 0.0]
        for amplitude, rate, stop, _ in self.terms:
            faded = -45 / rate.real if rate.real else math.inf
            ends.append(min(stop or math.inf, faded) if amplitude else 0.0)
        return max(ends)

    @property
    def tabulated(self) -> bool:
        """Whether g is made of pieces, which take far longer to respond to than a formula."""
        return self.pieces is not None

    def lowest(self) -> float:
        """Roughly the lowest value of g."""
        terms = sum(term.amplitude.real - abs(term.amplitude.imag) for term in self.terms)
        return min(terms, self.pieces.coefficients[0].min()) if self.pieces else terms

    def highest(self) -> float:
        """Roughly the highest value of g."""
        terms = sum(term.amplitude.real + abs(term.amplitude.imag) for term in self.terms)
        if not self.pieces:
            return terms
        middle, *rest = self.pieces.coefficients
        return max(terms, (middle + np.abs(rest).sum(axis=0)).max())

    def range(self) -> tuple[float, float]:
        """The lowest and the highest value that g takes, more closely and less quickly."""
        return _range(self) if self.pieces else _range_of(tuple(self.terms))

    def resolved(self, until: float) -> Piecewise:
        """g up to `until` as polynomials alone, without the impulse."""
        scales = [1 / abs(term.rate.real) for term in self.terms if term.rate.real]
        edges = np.unique([*self.onsets(), *np.outer(scales, (1, 8, 45)).ravel()])
        pieces, misfit = resolve(self, np.append(edges[edges < until], until))
        if misfit > 1e-9:
            raise ValueError(
                f"the source changes too often before t = {until:g} to be integrated; "
                "about 5,000 periods are the limit"
            )
        return pieces

    def integrated(self, until: float) -> "History":
        """∫g up to `until`. The column is linear, so its response to that is ∫c dt."""
        return History(
            [ExponentialTerm(self.impulse)], pieces=self.resolved(until).antiderivative()
        )


@np.errstate(under="ignore")
def _range(history: History) -> tuple[float, float]:
    onsets = history.onsets()
    marks: list[ArrayLike] = [onsets[1:], np.nextafter(onsets, np.inf), [1e100]]
    if history.pieces and len(history.pieces.coefficients) > 2:
        marks.append(history.pieces.quadrature()[0].ravel())
    if (period := history.period()) < math.inf:
        marks[2] = period * np.arange(1, 9) / 4
    g = history(np.concatenate(marks))
    return float(g.min()), float(g.max())


@lru_cache(maxsize=64)
def _range_of(terms: tuple[ExponentialTerm, ...]) -> tuple[float, float]:
    return _range(History(terms))
