"""Chooses a grid for what is asked, and keeps its solution for the next question."""

import math
import threading
import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from solvers._numerics.accuracy import AccuracyWarning
from solvers._numerics.grid.cells import Spacing
from solvers._numerics.grid.solution import Solution
from solvers._numerics.grid.storage import Storage
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium

# As a share of the highest concentration.
ACCURACY = 2e-3
_HIGHEST_PECLET = 1600
_KEPT_VALUES, _KEPT_SOLUTIONS = 6_000_000, 24


class Effort(NamedTuple):
    """Cells for each factor of e in x and for each D/v, and the error of a step."""

    per_fold: float = 26.0
    per_mixing_length: float = 3.4
    tolerance: float = 1e-3
    # Where the first would not be enough, a picture is made quickly from the second.
    most_cells: int = 10_000
    fallback_cells: int = 700


_effort = ContextVar("effort", default=Effort())  # noqa: B039
_kept: list[tuple[Hashable, Solution]] = []
_lock = threading.RLock()


@contextmanager
def with_effort(effort: Effort) -> Iterator[None]:
    token = _effort.set(effort)
    try:
        yield
    finally:
        _effort.reset(token)


def roughly() -> AbstractContextManager[None]:
    """For a search: curves that are good to a few per cent, in a fraction of the time."""
    return with_effort(Effort(6, 0.7, 2e-2, 150, 100))


class GridColumn:
    """`name` is equal for all columns with the same function `total`, which is u(c)."""

    def __init__(
        self,
        medium: Medium,
        total: Callable[[Array], Array],
        name: Hashable,
        history: History,
        initial: float,
    ) -> None:
        self._medium, self._history, self._initial = medium, history, initial
        self._storage = Storage(total, max(history.range()[1], initial) or 1.0)
        pieces = history.pieces and (
            history.pieces.edges.tobytes(),
            history.pieces.coefficients.tobytes(),
        )
        self._identity = medium, name, tuple(history.terms), pieces, initial
        least = self._storage.least_retardation(initial)
        self._retardation = (
            min(least, self._storage.least_retardation(0)) if medium.decay else least
        )

    def solution(self, x: Array, t: Array) -> Solution:
        """One that is good at these points."""
        until, effort = float(t.max(initial=0)), _effort.get()
        reach = min(float(x.max(initial=0)), self._reach(until))
        spacing, end = self._spacing(self._inner(x, t), effort), self._end(reach)
        peclet = self._medium.velocity * reach / self._medium.dispersion
        if spacing.cells_to(end) > effort.most_cells or peclet > _HIGHEST_PECLET:
            self._warn(peclet)
            # By steps, so that like questions still share a solution.
            fewer = 2 ** math.ceil(math.log2(spacing.cells_to(end) / effort.fallback_cells))
            spacing = Spacing(
                spacing.inner, max(spacing.per_fold / fewer, 4), spacing.per_length / fewer
            )
            effort = effort._replace(tolerance=10 * effort.tolerance)
        key = self._identity, spacing[1:], effort.tolerance
        with _lock:
            column = self._medium, self._storage, self._history, self._initial
            found = _recall(key, spacing.inner, end, until)
            found = found or Solution(*column, (spacing, end), effort.tolerance)
            found.record.extend(until)
            _keep(key, found)
        return found

    def _warn(self, peclet: float) -> None:
        warnings.warn(
            f"the grid cannot resolve so sharp a front up to a Péclet number of {peclet:.4g}, so "
            "the front is drawn too wide. Raise the dispersion, or stay nearer to the inlet",
            AccuracyWarning,
            stacklevel=5,
        )

    def _reach(self, t: float) -> float:
        """Beyond this distance the column has not felt the inlet by the time `t`."""
        medium, R = self._medium, self._retardation
        v, D = medium.velocity, medium.dispersion
        t = min(t, 12 / medium.decay) if medium.decay else t
        reach = max(v, 0) * t / R + 7 * math.sqrt(D * t / R)
        return min(reach, 30 * D / -v) if v < 0 and not medium.length else reach

    def _end(self, reach: float) -> float:
        """Where an outlet makes no difference up to `reach`."""
        v, D = self._medium.velocity, self._medium.dispersion
        mixing = (12 if v > 0 else 200) * D / abs(v) if v else math.inf
        reach = reach or min(mixing, self._medium.outlet, 1.0)
        end = reach + (mixing if v < 0 else min(mixing, 1e4 * reach))
        return (
            self._medium.outlet
            if self._medium.outlet < 1.3 * end
            else 2 ** (math.ceil(8 * math.log2(end)) / 8)
        )

    def _inner(self, x: Array, t: Array) -> float:
        """The least length to resolve, as a power of two.

        At a point, c varies over its distance from the inlet, or over the depth to which the
        source's last change has dispersed, whichever is longer.
        """
        medium, onsets = self._medium, self._history.onsets()
        v, spreading = medium.velocity, medium.dispersion / self._chord()
        rates = [medium.decay, *(abs(term.rate) for term in self._history.terms if term.amplitude)]
        age = t - onsets[np.maximum(np.searchsorted(onsets, t) - 1, 0)]
        depth = np.sqrt(spreading * np.clip(age, 0, 1 / max(*rates, 1e-100)))
        sizes = np.maximum(x, np.minimum(depth, medium.dispersion / max(abs(v), 1e-100)))
        # Before anything has happened, any grid will do.
        sizes = np.minimum(sizes, self._reach(float(t.max(initial=0))) / 3)
        sizes = sizes[np.broadcast_to(t > 0, sizes.shape)] if (t > 0).any() else np.ones(1)
        needed = min(max(sizes.min(), 1e-4 * sizes.max(), 1e-100), medium.outlet / 2)
        return 2.0 ** math.floor(
            math.log2(min(needed, medium.dispersion / -v if v < 0 else needed) / 3)
        )

    def _chord(self) -> float:
        return self._storage.total(self._storage.highest) / self._storage.highest

    def _spacing(self, inner: float, effort: Effort) -> Spacing:
        finer = math.sqrt(1 + 2.6 * self._storage.sharpness())
        flow = max(self._medium.velocity, 0) / self._medium.dispersion
        return Spacing(inner, finer * effort.per_fold, finer * effort.per_mixing_length * flow)


def _recall(key: Hashable, inner: float, end: float, until: float) -> Solution | None:
    """A finer or longer column serves too, unless it would be slow to march on."""
    for known, one in reversed(_kept):
        serves = known == key and one.inner <= inner and one.end >= end
        if serves and (one.end <= 3 * end or one.record.times[-2] >= until):
            return one
    return None


def _keep(key: Hashable, solution: Solution) -> None:
    _kept[:] = [*(entry for entry in _kept if entry[1] is not solution), (key, solution)]
    while _kept[1:] and (
        len(_kept) > _KEPT_SOLUTIONS or sum(s.record.size for _, s in _kept) > _KEPT_VALUES
    ):
        del _kept[0]
