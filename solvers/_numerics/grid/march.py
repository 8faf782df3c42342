"""Chooses the steps through time, and writes a row for each."""

import math
from typing import NamedTuple

from solvers._numerics.grid.cells import FinestGrid, adapted, cells_between
from solvers._numerics.grid.compiling import compiled, compiled_for_python
from solvers._numerics.grid.lookup import Inflow, Inverse, count_below, dissolved, supplied_at
from solvers._numerics.grid.rosenbrock import GAMMA, stepped
from solvers._numerics.medium import Array

# By this share of the highest concentration a step may make the profile more uneven.
_WIGGLE = 5e-7
# An error is judged beside what is left in the column, down to this share.
_FAINT = 0.02
_MOST_ATTEMPTS = 10
# What the rows may record: c or u in each cell, or the flux through each face.
RESIDENT, TOTAL, FLUX = range(3)


class MarchSetup(NamedTuple):
    """All that stays the same during a march."""

    grid: FinestGrid
    table: Inverse
    inflow: Inflow
    # The highest concentration, and its u.
    highest: float
    fullest: float
    records: int


class Snapshot(NamedTuple):
    """The column at one time. At a jump of g there are two, with the same time and state."""

    time: float
    supplied: float
    decayed: float
    # The length of the step to try next.
    step: float
    cuts: Array
    state: Array


class Rows(NamedTuple):
    """Row i has the `cuts` and the `values` from starts[i] up to starts[i + 1].

    There is a value for each of those faces, or else one for the inlet and one for each cell.
    """

    times: Array
    # What has entered, what has left and what has decayed.
    masses: Array
    starts: Array
    cuts: Array
    values: Array


@compiled_for_python
def march(setup: MarchSetup, row: Snapshot, until: float, rows: Rows) -> tuple[int, Snapshot]:
    """Fills `rows` from this `row` until two of them are beyond that time, or there is no room.

    Returns their number, and the third from last. A cubic in time needs four rows, so the next
    march starts there.
    """
    older = old = row
    c, slope = dissolved(setup.table, row.state, row.supplied)
    for index in range(rows.times.size):
        _write(setup, row, c, rows, index)
        count = index + 1
        is_full = count == rows.times.size or rows.starts[count] + 2 * c.size > rows.values.size
        if count >= 4 and (is_full or old.time >= until):
            break
        older = old
        old = row
        row, c, slope = _after(setup, row, c, slope)
    return count, older


@compiled
def _write(setup: MarchSetup, row: Snapshot, c: Array, rows: Rows, index: int) -> None:
    (times, masses, starts, all_cuts, values), grid, cuts = rows, setup.grid, row.cuts
    start, own = starts[index], row.state if setup.records == TOTAL else c
    times[index], starts[index + 1] = row.time, start + cuts.size
    masses[index, 0], masses[index, 1], masses[index, 2] = -row.state[0], row.state[-1], row.decayed
    for j in range(cuts.size):
        all_cuts[start + j], values[start + j] = cuts[j], own[j]
    if setup.records == FLUX:
        _, from_left, from_right = cells_between(grid, cuts, c)
        for j in range(cuts.size):
            values[start + j] = from_left[j] * c[j] - from_right[j] * c[j + 1]
    elif setup.records == RESIDENT and not grid.is_first_type:
        # At the inlet, what flows in is what the half cell beside it carries on.
        ratio = grid.velocity * grid.faces[1] / (2 * grid.dispersion)
        values[start] = (ratio * c[0] + c[1]) / (ratio + 1)


@compiled
def _after(
    setup: MarchSetup, row: Snapshot, c: Array, slope: Array
) -> tuple[Snapshot, Array, Array]:
    """The next row, with its c and dc/du."""
    grid, inflow = setup.grid, setup.inflow
    time, supplied, decayed, step, cuts, state = row
    onset = count_below(inflow.onsets, time)
    if inflow.onsets[onset] == time:
        jump = abs(inflow.after[onset] - supplied) / setup.highest
        if jump > 1e-6:
            c[0] = inflow.after[onset]
            step = min(step, grid.faces[1] ** 2 / grid.dispersion / jump**2)
            return Snapshot(time, c[0], decayed, step, cuts, state), c, slope
        onset += 1
    most_c, most_u = _FAINT * setup.highest, _FAINT * setup.fullest
    for i in range(1, c.size - 1):
        most_c, most_u = max(most_c, c[i]), max(most_u, state[i])
    cuts, state = adapted(grid, cuts, state, c, (most_c, most_u))
    step = min(step, inflow.longest_step) if time < inflow.ended else step
    row = Snapshot(time, supplied, decayed, step, cuts, state)
    return _advanced(setup, row, inflow.onsets[onset], max(most_c, supplied))


@compiled
def _advanced(
    setup: MarchSetup, row: Snapshot, end: float, size: float
) -> tuple[Snapshot, Array, Array]:
    """One step no further than `end`, whose error is small beside the concentration `size`."""
    grid, table, inflow = setup.grid, setup.table, setup.inflow
    cuts, old, step_error = row.cuts, row.state, grid.step_error
    c, slope = dissolved(table, old, row.supplied)
    cells = cells_between(grid, cuts, c)
    # The true profile only gets more even, apart from what a changing source and decay add.
    allowed = math.inf if inflow.varies else _variation(c) + _WIGGLE * setup.highest
    fading = 0.0
    for i in range(1, c.size - 1):
        fading = max(fading, old[i] * slope[i])
    # At the foot of a front the flux is shaped like u, and not like c.
    least_slope = setup.highest / setup.fullest if setup.records == FLUX else 0.0
    step = row.step
    for attempt in range(_MOST_ATTEMPTS):
        # Two even steps are better than a long one and a sliver.
        left, tried = end - row.time, max(step, 1e-13 * row.time)
        time = end if tried >= left else row.time + min(tried, left / 2)
        h = time - row.time
        g_middle, g_slope, g_end = _source(inflow, row, time)
        state, error, lost = stepped(
            table, cells, grid.decay, (old, c, slope), h, (g_middle, g_slope)
        )
        new_c, new_slope = dissolved(table, state, g_end)
        squares = 0.0
        for i in range(1, c.size - 1):
            # The new slope shows a cell at a front's foot that the step has overfilled.
            weight = max(slope[i], new_slope[i], least_slope)
            off = error[i] * weight / (size * step_error[cuts[i] - 1])
            squares += off * off * (cuts[i] - cuts[i - 1])
        factor = min(0.9 * max(squares, 1e-18) ** (-1 / 6), 1.0 if attempt else 4.0)
        if squares <= 1 and _variation(new_c) <= allowed + 4 * grid.decay * fading * h:
            break
        step = h * (max(factor, 0.2) if squares > 1 else 0.5)
    # A step that was cut short by the source says nothing against a longer one.
    following = max(h * factor, tried if factor > 1 else 0.0)
    return Snapshot(time, g_end, row.decayed + lost, following, cuts, state), new_c, new_slope


@compiled
def _source(inflow: Inflow, row: Snapshot, end: float) -> tuple[float, float, float]:
    """For a step h up to the time `end`: g after γh, h times its slope at the start, and g then."""
    if not inflow.varies:
        return row.supplied, 0.0, row.supplied
    lag = GAMMA * (end - row.time)
    early, middle = supplied_at(inflow, row.time + lag / 2), supplied_at(inflow, row.time + lag)
    return middle, (4 * early - 3 * row.supplied - middle) / GAMMA, supplied_at(inflow, end)


@compiled
def _variation(c: Array) -> float:
    """The sum of all rises and falls."""
    total = 0.0
    for i in range(1, c.size - 1):
        total += abs(c[i] - c[i - 1])
    return total
