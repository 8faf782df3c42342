"""Steps through time, by the three-stage Rosenbrock method that is known as ROS3.

Its coefficients are those of Sandu et al. (1997). The state is u in each cell, between the mass
that has not yet entered and the mass that has left. A Rosenbrock step keeps their sum to rounding.
"""

import itertools
import math
from bisect import bisect
from typing import Any, NamedTuple, cast

import numpy as np
from scipy.linalg.blas import dasum, daxpy
from scipy.linalg.lapack import dgttrf, dgttrs

from solvers._numerics.grid.cells import Cells
from solvers._numerics.grid.storage import Storage
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium

_GAMMA = 0.43586652150845899941
_C21, _C31, _C32 = -1.0156171083877702092, 4.0759956452537699825, 9.2076794298330791242
_OF_SLOPE = (_GAMMA, 0.24291996454816804367, 2.1851380027664058512)
# From the three stages to the step, and to the estimate of its error.
_STEP = (1.0, 6.1697947043828245593, -0.42772256543218573326)
_COMBINED = np.array([_STEP, (0.5, -2.9079558716805469822, 0.22354069897811569627)])
# By this share of the highest concentration a step may make the profile more uneven.
_WIGGLE = 5e-7
# The error is judged beside what is left in the column, down to this share.
_FAINT = 0.02
_MOST_ATTEMPTS = 10


class Snapshot(NamedTuple):
    """The column at one time. At a jump of g there are two, with the same time and state."""

    time: float
    supplied: float
    state: Array
    decayed: float
    # The length of the step to try next.
    step: float


class March:
    """`tolerance` is the error that a step may make in each cell, as a share of the highest c."""

    def __init__(
        self, medium: Medium, storage: Storage, cells: Cells, history: History, tolerance: Array
    ) -> None:
        self._storage, self._history, self._decay = storage, history, medium.decay
        self._cells, self._widths = cells, np.concatenate([[1], cells.widths, [1]])
        self._weights, self._sink = (
            np.concatenate([[0], one, [0]]) for one in (1 / tolerance, medium.decay * cells.widths)
        )
        self._leaving = np.append(cells.from_left, 0) + np.append(0, cells.from_right)
        self._into_next, self._into_last = -cells.from_left, -cells.from_right
        self._flux, self._stages = np.zeros(self._widths.size + 1), np.zeros((3, self._widths.size))
        self._each_stage, self._known = tuple(self._stages), cast(Any, (None, None))
        self._varies = any(term.rate and term.amplitude for term in history.terms) or bool(
            history.pieces and history.pieces.coefficients[1:].any()
        )
        onsets = history.onsets()
        self._onsets = [*onsets.tolist(), math.inf]
        self._after = dict(zip(self._onsets, history(np.nextafter(onsets, np.inf)), strict=False))
        self._longest, self._ended = history.period() / 12, history.end()
        self._first_step = cells.widths[0] ** 2 / medium.dispersion

    def start(self, initial: float) -> Snapshot:
        state = np.full(self._widths.size, self._storage.total(initial))
        state[0] = state[-1] = 0
        return Snapshot(0.0, self._after[0.0], state, 0.0, self._first_step)

    def after(self, row: Snapshot) -> Snapshot:
        supplied = self._after.get(row.time, row.supplied)
        if (jump := abs(supplied - row.supplied) / self._storage.highest) > 1e-6:
            return row._replace(supplied=supplied, step=min(row.step, self._first_step / jump**2))
        step = min(row.step, self._longest) if row.time < self._ended else row.step
        return self._advance(row, step, self._onsets[bisect(self._onsets, row.time)])

    def _advance(self, row: Snapshot, step: float, end: float) -> Snapshot:
        """One step that is good enough, and goes no further than `end`."""
        highest = self._storage.highest
        c, slope, variation = self._profile(row)
        rate, size = self._rate(row.state, c), max(c[c[:-1].argmax()], _FAINT * highest)
        # The true profile only gets more even, apart from what a changing source and decay add.
        allowed = math.inf if self._varies else variation + _WIGGLE * highest
        fading = 4 * self._decay * (row.state * slope)[:-1].max() if self._decay else 0.0
        for attempt in itertools.count():
            # Two even steps are better than a long one and a sliver.
            left, step = end - row.time, max(step, 1e-13 * row.time)
            time = end if step >= left else row.time + min(step, left / 2)
            taken, (new, error) = time - row.time, self._attempt(row, time, rate, slope)
            _, new_slope, variation = self._profile(new)
            error *= self._weights
            # The new slope shows a cell at a front's foot that the step has overfilled.
            error *= np.maximum(slope, new_slope)
            excess = math.sqrt(error.dot(error)) / size
            factor = min(0.9 * max(excess, 1e-9) ** (-1 / 3), 1.0 if attempt else 4.0)
            if (excess <= 1 and variation <= allowed + fading * taken) or attempt == _MOST_ATTEMPTS:
                break
            step = taken * (max(factor, 0.2) if excess > 1 else 0.5)
        # A step that was cut short by the source says nothing against a longer one.
        return Snapshot(*new[:-1], max(taken * factor, step if factor > 1 else 0))

    def _profile(self, row: Snapshot) -> tuple[Array, Array, float]:
        """c after the source's, dc/du, and the sum of all rises and falls. The last is kept."""
        if row.state is not self._known[0] or row.supplied != self._known[1][0][0]:
            c, slope = self._storage.with_slope(row.state)
            c[0], slope[0] = row.supplied, 0
            self._known = row.state, (c, slope, dasum(c[1:-1] - c[:-2]))
        return self._known[1]

    def _attempt(
        self, row: Snapshot, time: float, rate: Array, slope: Array
    ) -> tuple[Snapshot, Array]:
        """The row at a later `time`, and the estimate of its error in u."""
        h, (first, second, third) = time - row.time, self._each_stage
        widths, g_middle, g_end, g_slope = self._widths / h, row.supplied, row.supplied, 0.0
        if self._varies:
            at = np.array([row.time + _GAMMA * h / 2, row.time + _GAMMA * h, time])
            g_early, g_middle, g_end = self._history(at).tolist()
            g_slope = (4 * g_early - 3 * row.supplied - g_middle) / _GAMMA
        diagonal = daxpy(widths, self._leaving * slope, a=1 / _GAMMA)
        if self._decay:
            diagonal += self._sink
        lower, upper = self._into_next * slope[:-1], self._into_last * slope[1:]
        factors = dgttrf(lower, diagonal, upper, True, True, True)[:-1]

        def solve(stage: Array, of_slope: float) -> None:
            """In place, as are the calls to BLAS. On a short column each call counts."""
            if g_slope:
                inflow = of_slope * g_slope * self._cells.from_left[0]
                stage[:2] += -inflow, inflow
            dgttrs(*factors, stage, "N", True)

        first[:] = rate
        solve(first, _OF_SLOPE[0])
        middle = row.state + first
        c = self._storage.concentration(middle)
        c[0] = g_middle
        second[:] = third[:] = self._rate(middle, c)
        held = widths * first
        solve(daxpy(held, second, a=_C21), _OF_SLOPE[1])
        solve(daxpy(widths * second, daxpy(held, third, a=_C31), a=_C32), _OF_SLOPE[2])
        combined = _COMBINED.dot(self._stages)
        decayed = row.decayed + self._lost(row.state, h) if self._decay else 0.0
        return Snapshot(time, g_end, row.state + combined[0], decayed, h), combined[1]

    def _rate(self, u: Array, c: Array) -> Array:
        """How fast the mass in each cell grows."""
        flux = self._flux
        np.add(self._cells.from_left * c[:-1], self._into_last * c[1:], out=flux[1:-1])
        rate = flux[:-1] - flux[1:]
        return rate - self._sink * u if self._decay else rate

    def _lost(self, u: Array, h: float) -> float:
        """The mass that decays in the step just made, as one more unknown of the same method."""
        now, (one, two, three) = float(self._sink.dot(u)), self._stages.dot(self._sink).tolist()
        first = _GAMMA * h * (now + one)
        second = _GAMMA * (h * (now + one + two) + _C21 * first)
        third = _GAMMA * (h * (now + one + three) + _C31 * first + _C32 * second)
        return _STEP[0] * first + _STEP[1] * second + _STEP[2] * third
