"""The cuts through c(x, t) that are drawn. Each asks its model where its features lie."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers import Model, Peak, Quantity, SteepFrontWarning

Array = NDArray[Any]
Span = tuple[float, float]
LARGEST = Quantity.LARGEST
_MOST_PERIODS = 200


class Above(NamedTuple):
    """Where a curve is above a limit. If it `recurs`, these are only the first of the spans."""

    spans: list[Span]
    recurs: bool = False


@dataclass(frozen=True)
class Cut:
    """One of a model's curves, at the time or the distance `where`."""

    model: Model
    where: float
    kind: Any = "resident"
    species: int = 0

    def __call__(self, along: Array) -> Array:
        return self.concentration(*self.points(along))

    def points(self, along: Array) -> tuple[Any, Any]:
        """x and t."""
        raise NotImplementedError

    def domain(self) -> Span:
        raise NotImplementedError

    def wavelength(self) -> float:
        """The spacing of the crests that a periodic source causes, or infinity."""
        raise NotImplementedError

    def landmarks(self) -> Array:
        """Points across every front."""
        raise NotImplementedError

    def natural_span(self) -> Span:
        """The stretch in which all of note happens."""
        raise NotImplementedError

    def above(self, limit: float) -> Above:
        raise NotImplementedError

    def good(self, c: float) -> float:
        """A concentration with only those digits that the model resolves."""
        resolution = self.model.resolution()
        if not (resolution and c < math.inf):
            return c
        return round(c, -math.floor(math.log10(resolution) + 0.5))

    def good_place(self, at: float) -> float:
        """The same for a distance or a time."""
        return float(f"{at:.3g}") if self.model.resolution() else at

    def concentration(self, x: Any, t: Any) -> Array:
        return self.model.concentration(x, t, self.kind, species=self.species)


class Profile(Cut):
    """c(x) at one time."""

    def points(self, along: Array) -> tuple[Any, Any]:
        return along, self.where

    def domain(self) -> Span:
        start, end = self.model.extent()
        return max(start, -LARGEST), min(end, LARGEST)

    def wavelength(self) -> float:
        return self.model.wavelength()

    def landmarks(self) -> Array:
        return self.model.front_places(self.where)

    def natural_span(self) -> Span:
        (start, end), (first, last) = self.domain(), self.model.length_scale(self.where)
        return max(start, first), min(end, last)

    def above(self, limit: float) -> Above:
        return Above(self.model.plume(self.where, limit, self.kind, species=self.species))


class SteadyProfile(Profile):
    """c(x) as t → ∞."""

    def __call__(self, along: Array) -> Array:
        return self.model.steady_state(along, self.kind, species=self.species)

    def wavelength(self) -> float:
        return math.inf

    def landmarks(self) -> Array:
        return self.natural_span()[1] * np.geomspace(1e-4, 1, 40)

    def natural_span(self) -> Span:
        return 0.0, min(self.model.steady_length(), self.domain()[1])

    def above(self, limit: float) -> Above:
        return Above(self.model.steady_plume(limit, self.kind, species=self.species))


class Breakthrough(Cut):
    """c(t) at one distance."""

    def points(self, along: Array) -> tuple[Any, Any]:
        return self.where, along

    def domain(self) -> Span:
        return 0.0, LARGEST

    def wavelength(self) -> float:
        return self.model.history().period()

    def landmarks(self) -> Array:
        return self.model.front_times(self.where)

    def natural_span(self) -> Span:
        history = self.model.history()
        always_periodic = history.period() < math.inf and history.end() == math.inf
        last_change = 2.5 * history.period() if always_periodic else history.onsets()[-1]
        return 0.0, min(last_change + self.model.time_scale(self.where), LARGEST)

    def above(self, limit: float) -> Above:
        periods = partial(self.model.exceedance, self.where, limit, self.kind, species=self.species)
        try:
            return Above(periods())
        except ValueError:
            # A periodic source passes the limit too often for all periods to be listed.
            until = min(3 * self.natural_span()[1], _MOST_PERIODS * self.wavelength(), LARGEST)
            return Above(periods(until=until), True)

    def peak(self) -> Peak:
        time, highest = self.model.peak(self.where, self.kind, species=self.species)
        # What rounds to nothing stays, so that it is shown as next to nothing.
        return Peak(self.good_place(time), self.good(highest) or highest)


class SourceCut(Breakthrough):
    """The inlet history g(t)."""

    def __call__(self, along: Array) -> Array:
        return self.model.history()(along)

    def landmarks(self) -> Array:
        onsets = self.model.history().onsets()
        return np.append(onsets, onsets * (1 + 1e-10) + 1e-100)


@contextmanager
def as_curve() -> Iterator[None]:
    """A point on an almost vertical stretch may be off, while the curve is in the right place."""
    with warnings.catch_warnings(action="ignore", category=SteepFrontWarning):
        yield


def negligible(cut: Cut, share: float = 1e-9) -> float:
    """A concentration that is next to nothing beside what the source supplies."""
    history, model = cut.model.history(), cut.model
    supplied = max(history.highest(), model.initial_concentration())
    if history.impulse:
        # How far the impulse has spread, in space for a spill and in time at an inlet.
        x = cut.where if isinstance(cut, Breakthrough) else 0.0
        is_spill = model.extent()[0] < 0
        extent = abs(x) ** (1 + len(model.directions())) if is_spill else model.time_scale(x)
        supplied = max(supplied, history.impulse / extent if extent else 0.0)
    return max(share * supplied, model.resolution())


def values_at(cut: Cut | None, at: Array) -> Array:
    """NaN where there is no column."""
    c = np.full(at.size, np.nan)
    if cut:
        inside = np.clip(at, *cut.domain()) == at
        c[inside] = cut(at[inside])
    return c


def are_costly(cuts: Iterable[Cut]) -> bool:
    """Whether these curves together could hold up the other pages for longer than a visit does."""
    models = [cut.model for cut in cuts]
    # A periodic source can take ten times the points.
    periodic = sum(model.history().period() < math.inf for model in models)
    return periodic > 2 or any(model.is_costly() for model in models)
