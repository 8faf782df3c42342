"""Answers from the grids that the points need, and keeps their solutions for the next question."""

import math
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
from cachetools import LRUCache

from solvers._numerics.accuracy import AccuracyWarning, SteepFrontWarning
from solvers._numerics.grid.plans import Plan, Planner
from solvers._numerics.grid.storage import Storage
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._wording import warn

if TYPE_CHECKING:
    from solvers._numerics.grid.solution import Solution

# As a share of the highest concentration.
ACCURACY = 2e-3
# Up to these bends across three nodes, the flux has been found that good: on a grid that was
# refined for it, and on one that was not.
_MOST_BEND, _MOST_PLAIN_BEND = 3e-3, 2e-3
# For the grids and their checkpoints. The rows between those have a limit of their own.
_KEPT_BYTES = 16 * 2**20

_kept: LRUCache[Hashable, "Solution"] = LRUCache(_KEPT_BYTES, lambda solution: solution.nbytes)
_columns: LRUCache[Hashable, "GridColumn"] = LRUCache(16)
_lock = threading.RLock()


def grid_column(
    medium: Medium,
    total: Callable[[Array], Array],
    name: Hashable,
    history: History,
    initial: float,
) -> "GridColumn":
    """`name` is equal for all columns with the same function `total`, which is u(c)."""
    pieces = history.pieces and (
        history.pieces.edges.tobytes(),
        history.pieces.coefficients.tobytes(),
    )
    identity = medium, name, tuple(history.terms), pieces, initial
    with _lock:
        if identity not in _columns:
            _columns[identity] = GridColumn(identity, medium, total, history, initial)
        return _columns[identity]


class GridColumn:
    def __init__(
        self,
        identity: Hashable,
        medium: Medium,
        total: Callable[[Array], Array],
        history: History,
        initial: float,
    ) -> None:
        self._identity, self._medium, self._history, self._initial = (
            identity,
            medium,
            history,
            initial,
        )
        self._storage = Storage(total, max(history.range()[1], initial) or 1.0)
        self._planner = Planner(medium, self._storage, history, initial)

    def field(self, x: Array, t: Array, field: Field) -> Array:
        """At flat x and t > 0."""
        is_flux, is_third = field == "transport", self._medium.inlet == "third"
        factor = self._medium.velocity if is_flux else 1.0
        is_source, is_unfelt = (x == 0) & (is_flux == is_third), x > self._planner.reach(t)
        found, (solved,) = np.empty(x.size), np.nonzero(~(is_source | is_unfelt))
        found[is_source] = factor * self._history(t[is_source])
        found[is_unfelt] = factor * self._undisturbed(t[is_unfelt])
        x, t = x[solved], np.minimum(t[solved], self._settling_time())
        for plan, own in self._planner.plans(x, t, field):
            with self._solution(plan) as solution:
                found[solved[own]], bends = solution.values(x[own], t[own])
            bend = _MOST_BEND if plan.is_refined else _MOST_PLAIN_BEND
            if not plan.resolves:
                self._warn_of_width(x[own])
            elif is_flux and bends.max() > bend * factor * self._storage.highest > 0:
                worst = own[bends.argmax()]
                _warn_of_steepness(x[worst], t[worst])
        # Only the flux behind a first-type inlet can be negative, or above the source's.
        is_bounded = is_third or not is_flux
        return np.clip(found, 0, factor * self._storage.highest) if is_bounded else found

    def masses(self, t: Array, end: float) -> dict[str, Array]:
        """The terms of the mass balance between the inlet and `end`, at flat t ≥ 0."""
        found: dict[str, Array] = {}
        x = np.minimum(end, self._planner.reach(t))
        for plan, own in self._planner.plans(x, t, "total"):
            with self._solution(plan) as solution:
                for name, masses in solution.masses(t[own], end).items():
                    found.setdefault(name, np.empty(t.size))[own] = masses
            if not plan.resolves:
                self._warn_of_width(x[own])
        return found

    def _settling_time(self) -> float:
        """With decay, a column forgets all that came before its source settled.

        A march beyond that time would take many steps, since its cells go on joining and parting.
        """
        history, decay = self._history, self._medium.decay
        if not decay or history.period() < math.inf:
            return math.inf
        rates = [-term.rate.real for term in history.terms if term.rate.real < 0]
        return history.onsets()[-1] + 45 / min([decay, *rates])

    def _undisturbed(self, t: Array) -> Array | float:
        """Where the inlet has not been felt, the initial solute only decays."""
        if not (self._initial and self._medium.decay):
            return self._initial
        left = self._storage.total(self._initial) * np.exp(-self._medium.decay * t)
        return self._storage.concentration(left)

    @contextmanager
    def _solution(self, plan: Plan) -> Iterator["Solution"]:
        # Imported late, since Numba takes long to load and the other models do not need it.
        from solvers._numerics.grid.solution import Solution

        with _lock:
            key, column = (self._identity, plan), (self._storage, self._history, self._initial)
            yield (solution := _kept.pop(key, None) or Solution(self._medium, *column, plan))
            # It is weighed again, since it may have grown. One that was interrupted is not kept.
            if solution.nbytes <= _KEPT_BYTES:
                _kept[key] = solution

    def _warn_of_width(self, x: Array) -> None:
        peclet = x.max() * self._medium.velocity / self._medium.dispersion
        warn(
            f"the grid cannot resolve so sharp a front at a Péclet number of {peclet:.4g}, so the "
            f"front is too wide from x = {x.min():.3g} on. Raise the dispersion, or stay nearer to "
            "the inlet",
            AccuracyWarning,
        )


def _warn_of_steepness(x: float, t: float) -> None:
    warn(
        f"the grid may be off by more than {ACCURACY:.1%} of the highest concentration at "
        f"x = {x:.6g} and t = {t:.6g}, because the flux changes so steeply there",
        SteepFrontWarning,
    )
