"""One solution on a grid, and the values and the masses that are read from it."""

import math

import numpy as np

from solvers._numerics.grid.cells import FinestGrid
from solvers._numerics.grid.interpolation import between, read
from solvers._numerics.grid.lookup import Inflow, Inverse
from solvers._numerics.grid.march import FLUX, RESIDENT, TOTAL, MarchSetup, Rows, Snapshot
from solvers._numerics.grid.plans import Plan
from solvers._numerics.grid.record import Record
from solvers._numerics.grid.storage import Storage
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium

_RECORDS = {"resident": RESIDENT, "total": TOTAL, "transport": FLUX}


class Solution:
    def __init__(
        self, medium: Medium, storage: Storage, history: History, initial: float, plan: Plan
    ) -> None:
        self._storage, self._initial, self._plan = storage, initial, plan
        grid, inflow = _grid(medium, plan), Inflow.of(history)
        self._faces, highest = grid.faces, float(storage.highest)
        setup = MarchSetup(
            grid, Inverse.of(storage), inflow, highest, storage.total(highest), _RECORDS[plan.field]
        )
        state = np.full(grid.faces.size + 1, storage.total(initial))
        state[0] = state[-1] = 0
        step, cuts = grid.faces[1] ** 2 / grid.dispersion, np.arange(grid.faces.size)
        self._record = Record(setup, Snapshot(0.0, inflow.after[0], 0.0, step, cuts, state))
        self._fixed_bytes = 3 * grid.faces.nbytes + 6 * storage.u.nbytes

    @property
    def nbytes(self) -> int:
        return self._fixed_bytes + self._record.nbytes

    def values(self, x: Array, t: Array) -> Array:
        """The plan's field at flat x and t > 0, and in a second row how sharply it bends there."""
        found = np.empty((2, t.size))
        for rows, own in self._record.serving(t):
            found[:, own] = read(rows, self._faces, self._plan.field == "transport", x[own], t[own])
        return found

    def masses(self, t: Array, end: float) -> dict[str, Array]:
        """The terms of the mass balance between the inlet and `end`, at flat t ≥ 0."""
        blocks = [self._sums(rows, end) for rows in self._record.up_to(t.max())]
        sums = np.hstack([blocks[0], *(block[:, 3:] for block in blocks[1:])])
        times, entered, left, all_decayed, dissolved, held, whole, last_c, last = sums
        decayed, at_start, own_end = all_decayed, self._storage.total(self._initial), self._plan.end
        if end < own_end:
            # The march counts what decays in all cells. Those up to `end` get their share of it.
            steps = np.diff(times)
            own, total = (np.append(0, np.cumsum((m[1:] + m[:-1]) * steps)) for m in (held, whole))
            decayed = all_decayed * np.divide(own, total, out=np.zeros(held.size), where=total > 0)
            # What has passed a place has either left, or is or was in the cells after it.
            left += whole - held - at_start * (own_end - end) + all_decayed - decayed
        # Beyond the last cell nothing has arrived, and the initial solute only decays.
        beyond = end - own_end if self._initial and own_end < end < math.inf else 0.0
        dissolved += beyond * last_c
        terms = {
            "initial": np.full(held.size, at_start * (min(end, own_end) + beyond)),
            "entered": entered,
            "dissolved": dissolved,
            "sorbed": held + beyond * last - dissolved,
            "decayed": decayed + beyond * (at_start - last),
            "left": left,
        }
        return {name: between(times, values, t) for name, values in terms.items()}

    def _sums(self, rows: Rows, end: float) -> Array:
        """By row: its time and masses, ∫c and ∫u up to `end`, all ∫u, and the last c and u."""
        faces, u, starts = self._faces[rows.cuts], rows.values, rows.starts
        # Each row starts again at the inlet, whose value has no cell.
        part, whole = (
            np.maximum(np.diff(at, prepend=0), 0) for at in (np.minimum(faces, end), faces)
        )
        c, last = self._storage.concentration(u), starts[1:] - 1
        sums = (np.add.reduceat(one, starts[:-1]) for one in (c * part, u * part, u * whole))
        return np.array([rows.times, *rows.masses.T, *sums, c[last], u[last]])


def _grid(medium: Medium, plan: Plan) -> FinestGrid:
    v, D, inner = float(medium.velocity), float(medium.dispersion), plan.spacing.inner
    has_outlet = plan.end == medium.length
    faces = plan.spacing.faces(plan.end, is_outlet=has_outlet)
    centres = (faces[1:] + faces[:-1]) / 2
    # What happens within the innermost length has faded before it gets anywhere.
    leeway = (1 + inner / (centres + inner / 2)) ** 2
    # Where dispersion rules, the flux concentration magnifies an error.
    leeway *= np.clip(v * centres / (6 * D), 0.05 if plan.field == "transport" else 0.15, 1)
    step_error, bend = plan.step_error * leeway, plan.bend * leeway
    if has_outlet:
        # There no later cell would show that a step has overfilled one.
        step_error[-12:] *= 0.3
    is_first_type = medium.inlet == "first"
    return FinestGrid(v, D, float(medium.decay), is_first_type, has_outlet, faces, step_error, bend)
