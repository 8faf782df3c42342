"""The response to any inlet history, from the transform of the response to an impulse."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solvers._numerics.history import History
from solvers._numerics.laplace.inversion import FEWEST_TERMS, Transform, invert, span_for
from solvers._numerics.laplace.pieces import convolve
from solvers._numerics.medium import Array, Field, Medium, flushed
from solvers._numerics.superposition import ExponentialTerm, kernels, switches

# Below this share of the source's magnitude a result is mostly rounding, and counts as 0.
FLOOR = 1e-9
# Keeps the squares of the transform's arguments finite.
YOUNGEST = 1e-100
# Up to this many periods, the sum simply runs past the pole of a periodic source.
_FEW_PERIODS = 16


class Transfer(NamedTuple):
    """A column's `transform` for g = δ(t)."""

    transform: Transform
    # For a term e^(pt), and x and t: whether its first waves have yet to pass for good.
    under_way: Callable[[complex, Array, Array], Array]


def plain_column(medium: Medium, x: Array, field: Field) -> Callable[[Array], Array]:
    """F(q), which solves D c″ − v c′ = qc for a unit source. `medium` has R = 1 and no decay."""
    return lambda q: kernels(medium).steady(medium, x, 0.0, q, field)


def respond(
    transfer: Transfer, history: History, x: Array, t: Array, background: Array | float = 0.0
) -> Array:
    """A clean column's response at flat arrays of points with t > 0, on top of a `background`."""
    t = np.maximum(history.off_edges(t), YOUNGEST)
    magnitude = sum(abs(term.amplitude) for term in history.terms)
    total = np.zeros(t.shape) + background
    if history.pieces:
        magnitude = max(magnitude, np.abs(history.pieces.coefficients).sum(axis=0).max())
        total += convolve(transfer.transform, history.pieces, x, t, magnitude)
    if history.impulse:
        total += history.impulse * invert(transfer.transform, x, t, span_for(t), 1 / t)
    for rate, amplitudes in switches(history.terms).items():
        for start, amplitude in amplitudes.items():
            if (on := t > start).any():
                term = ExponentialTerm(amplitude, rate, start=start)
                respond_to = _oscillating if rate.imag else _fading
                total[on] += respond_to(transfer, term, x[on], t[on])
    return flushed(total, FLOOR * (magnitude + history.impulse / (10 * t)))


def _at_start(term: ExponentialTerm, t: Array) -> tuple[complex, Array]:
    """The term's value when it is switched on, and the time since then."""
    return term.amplitude * np.exp(term.rate * term.start), np.maximum(t - term.start, YOUNGEST)


def _fading(transfer: Transfer, term: ExponentialTerm, x: Array, t: Array) -> Array:
    def transform(x: Array, s: Array) -> Array:
        return transfer.transform(x, s) * (1 / (s - term.rate))

    amplitude, age = _at_start(term, t)
    return amplitude.real * invert(transform, x, age, span_for(age), 1.0)


def _oscillating(transfer: Transfer, term: ExponentialTerm, x: Array, t: Array) -> Array:
    """A sum that stops short of the pole converges falsely. After many periods it is taken out."""
    (amplitude, age), p = _at_start(term, t), term.rate
    span = span_for(age)
    periods = span * abs(p) / (2 * np.pi)

    def gain(x: Array) -> Array:
        return transfer.transform(x, np.array([[p]]))

    def source(s: Array, amplitude: Array | complex) -> Array:
        return (amplitude / (s - p) + np.conj(amplitude) / (s + p)) / 2

    def whole(x: Array, s: Array) -> Array:
        return transfer.transform(x, s) * source(s, amplitude)

    def transient(x: Array, s: Array) -> Array:
        return whole(x, s) - source(s, amplitude * gain(x))

    late = (periods > _FEW_PERIODS) & ~transfer.under_way(p, x, age)
    early, c = ~late, np.empty(t.shape)
    fewest = FEWEST_TERMS + 6 * periods[early]
    c[early] = invert(whole, x[early], age[early], span[early], abs(amplitude), fewest=fewest)
    if late.any():
        c[late] = invert(transient, x[late], age[late], span[late], abs(amplitude))
        # By t and not by age, or a term and its switching off would fall out of phase in the end.
        c[late] += (term.amplitude * gain(x[late, None])[:, 0] * np.exp(p * t[late])).real
    return c


def waves_under_way(fronts: Sequence[Medium], p: complex, x: Array, t: Array) -> Array:
    """Whether a front that could carry the term as far as x has yet to pass it for good."""
    under_way = np.zeros(t.shape, bool)
    for front in fronts:
        carries = 2 * front.stretch * front.root_gaps(p)[0].real * x < 32
        crossing = front.retardation * x * x / (abs(front.velocity) * x + front.dispersion)
        under_way |= carries & (t < 3 * crossing)
    return under_way
