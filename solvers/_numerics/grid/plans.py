"""Which grid answers at a point. That depends on the column and on that point alone.

Grids come in a few sizes, so that the points of a plot, and most later questions, share them.
"""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

import numpy as np

from solvers._numerics.grid.spacing import Spacing
from solvers._numerics.grid.storage import Storage
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium

# "total" is u, from which the masses follow.
Recorded = Field | Literal["total"]

_HIGHEST_PECLET = 1600
# From one grid to the next, the least length shrinks and the cells multiply by these factors.
_INWARDS, _OUTWARDS = 16, 4
# The flux is steeper than c at the foot of a front, so the smallest grid has three times the cells
# for it. The larger grids cannot afford as many, and warn over more of the foot instead.
_FOR_FLUX = (3.0, 1.5)


class Effort(NamedTuple):
    """Cells for each factor of e in x and for each D/v, and the errors that `FinestGrid` allows."""

    per_fold: float = 26.0
    per_mixing_length: float = 3.4
    step_error: float = 1e-3
    bend: float = 2e-4
    # The cells of the smallest grid, and of the largest that is still made fine enough.
    least_cells: int = 800
    most_cells: int = 12_800


_effort = ContextVar("effort", default=Effort())  # noqa: B039


@contextmanager
def with_effort(effort: Effort) -> Iterator[None]:
    token = _effort.set(effort)
    try:
        yield
    finally:
        _effort.reset(token)


def quickly() -> AbstractContextManager[None]:
    """Within this context, a model on a grid takes half the time or less, and is good to 2e-2.

    That is enough for a picture that is soon replaced. All other models stay exact.

    >>> from solvers import Freundlich
    >>> with quickly():
    ...     print(f"{Freundlich().concentration(x=1, t=9):.2f}")
    1.00
    """
    return with_effort(Effort(9, 1.2, 1e-2, 2e-3, 280, 4480))


def roughly() -> AbstractContextManager[None]:
    """For a search: curves that are good to a few per cent."""
    return with_effort(Effort(6, 0.7, 2e-2, 4e-3, 200, 200))


class Plan(NamedTuple):
    """A grid from the inlet to its `end`. Unless it `resolves` the front, that is too wide."""

    spacing: Spacing
    end: float
    step_error: float
    bend: float
    field: Recorded
    resolves: bool
    # Whether it has more cells than c itself would need.
    is_refined: bool = False


class Planner:
    def __init__(self, medium: Medium, storage: Storage, history: History, initial: float) -> None:
        self._medium, self._onsets = medium, history.onsets()
        least = storage.least_retardation(initial)
        self._retardation = min(least, storage.least_retardation(0)) if medium.decay else least
        self._spreading = medium.dispersion * storage.highest / storage.total(storage.highest)
        self._finer = math.sqrt(1 + 2.6 * storage.sharpness())
        rates = [medium.decay, *(abs(term.rate) for term in history.terms if term.amplitude)]
        self._memory = 1 / max(*rates, 1e-100)
        self._mixing = medium.dispersion / abs(medium.velocity) if medium.velocity else math.inf
        self._widest = min(self._mixing, medium.outlet / 2)

    def plans(self, x: Array, t: Array, field: Recorded) -> list[tuple[Plan, Array]]:
        """Each grid that flat x and t need, with the indices of its points.

        If one point is out of reach, the answer comes with a warning anyway. All points beyond the
        smallest grid then share one quick grid, since the fine ones might take seconds.
        """
        inners, needs, found = self._inner(x, t), self._need(x, t), []
        is_near, is_resolved = np.zeros(x.size, bool), True
        for inner in np.unique(inners).tolist():
            (rest,) = np.nonzero(inners == inner)
            for size, plan in enumerate(self._fine(inner, field)):
                if (is_served := needs[rest] <= plan.end).any():
                    found.append((plan, rest[is_served]))
                    is_near[rest[is_served]] = size == 0
                if not (rest := rest[~is_served]).size:
                    break
            is_resolved &= not rest.size
        if is_resolved:
            return found
        (far,) = np.nonzero(~is_near)
        coarse = self._coarse(inners[far].min(), needs[far].max(), field)
        return [*(one for one in found if is_near[one[1][0]]), (coarse, far)]

    def reach(self, t: Array) -> Array:
        """Beyond this distance the column has not felt the inlet by the time `t`."""
        medium, R = self._medium, self._retardation
        v, D = medium.velocity, medium.dispersion
        t = np.minimum(t, 12 / medium.decay) if medium.decay else t
        reach = max(v, 0) * t / R + 7 * np.sqrt(D * t / R)
        return np.minimum(reach, 30 * self._mixing) if v < 0 and not medium.length else reach

    def _need(self, x: Array, t: Array) -> Array:
        """The least length of column whose end makes no difference at these points."""
        margin = (12 if self._medium.velocity > 0 else 200) * self._mixing
        return np.minimum(np.minimum(x + margin, 1e4 * self.reach(t)), self._medium.outlet)

    def _inner(self, x: Array, t: Array) -> Array:
        """The least length to resolve.

        At a point, c varies over its distance from the inlet, or over the depth to which the
        source's last change has dispersed, whichever is longer.
        """
        age = t - self._onsets[np.maximum(np.searchsorted(self._onsets, t) - 1, 0)]
        depth = np.sqrt(self._spreading * np.minimum(age, self._memory))
        size = np.clip(np.maximum(x, depth), 1e-100, self._widest)
        unit = (self._widest if self._widest < math.inf else 1.0) / 8
        return unit * _INWARDS ** np.floor(np.log(size / 3 / unit) / math.log(_INWARDS))

    def _fine(self, inner: float, field: Recorded) -> Iterator[Plan]:
        """The grids that resolve the front, from the smallest to the largest."""
        effort, outlet = _effort.get(), self._medium.outlet
        flow = max(self._medium.velocity, 0) / self._medium.dispersion
        densities = effort.per_fold, effort.per_mixing_length * flow
        furthest = min(outlet, _HIGHEST_PECLET / flow if flow else math.inf)
        cells, refinements = effort.least_cells, iter(_FOR_FLUX if field == "transport" else ())
        while cells <= effort.most_cells:
            more = next(refinements, 1.0)
            spacing = Spacing(inner, *(more * self._finer * one for one in densities))
            end = min(float(spacing.places(np.array(more * cells))), furthest)
            errors = effort.step_error / more, effort.bend
            yield Plan(spacing, end, *errors, field, resolves=True, is_refined=more > 1)
            cells *= _OUTWARDS

    def _coarse(self, inner: float, need: float, field: Recorded) -> Plan:
        """Its length goes by steps, so that like questions still share a solution."""
        effort, end = _effort.get(), min(2.0 ** math.ceil(math.log2(need)), self._medium.outlet)
        spacing = Spacing(inner, effort.per_fold / 4, effort.least_cells / end)
        return Plan(spacing, end, 10 * effort.step_error, 10 * effort.bend, field, resolves=False)
