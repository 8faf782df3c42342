"""The finite volumes of one step, and the flux v c − D ∂c/∂x through their faces.

A cell is 1, 2, 4 or more of the grid's finest cells. It is long only where the profile is straight.
Arrays over the cells have one more entry at each end, for what lies outside the column.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers._numerics.grid.compiling import compiled
from solvers._numerics.medium import Array

# A cell may be longer than its neighbour by about this share, so a front finds fine cells ahead.
_GROWTH = 0.2
# Two cells are joined only if they could be this much longer still, or they would soon part again.
_RELUCTANCE = 1.4


class FinestGrid(NamedTuple):
    velocity: float
    dispersion: float
    decay: float
    is_first_type: bool
    has_outlet: bool
    # The faces of the finest cells.
    faces: Array
    # For each of those, the error that a step may make, and how far a cell's value may lie off the
    # chord between its neighbours. Both are shares of the highest concentration.
    step_error: Array
    bend: Array


class Cells(NamedTuple):
    """The flux through face j is from_left[j]·c[j] − from_right[j]·c[j + 1]."""

    widths: Array
    from_left: Array
    from_right: Array


@compiled
def cells_between(grid: FinestGrid, cuts: Array, c: Array) -> Cells:
    """`cuts` are the indices of the faces in use."""
    v, D, faces, count = grid.velocity, grid.dispersion, grid.faces, cuts.size
    widths, from_left, from_right = np.empty(count + 1), np.empty(count), np.empty(count)
    widths[0] = widths[-1] = 1.0
    for i in range(1, count):
        widths[i] = faces[cuts[i]] - faces[cuts[i - 1]]
    from_right[0], from_right[-1] = max(2 * D / widths[1] * grid.is_first_type, -v), 0.0
    upstream = 0.0
    for j in range(1, count - 1):
        closeness = 2 / (widths[j] + widths[j + 1])
        gradient, carried = (c[j + 1] - c[j]) * closeness, v * widths[j] * closeness / 2
        # Central differences would wiggle on long cells, unless the profile is smooth there.
        smooth = min(max(2 * upstream / gradient, 0.0), 1.0) if gradient else 0.0
        least = -carried * smooth if v > 0 else -v
        from_right[j], upstream = max(D * closeness - carried, least), gradient
    for j in range(count):
        from_left[j] = from_right[j] + v
    return Cells(widths, from_left, from_right)


@compiled
def adapted(
    grid: FinestGrid, cuts: Array, state: Array, c: Array, sizes: tuple[float, float]
) -> tuple[Array, Array]:
    """The cuts and the state, with cells halved or joined. `sizes` are the scales of c and u."""
    faces, count = grid.faces, cuts.size
    wanted = _wanted_lengths(grid, cuts, state, c, sizes)
    new_cuts, new_state = np.empty(2 * count, cuts.dtype), np.empty(2 * count + 1)
    new_cuts[0], new_state[0], i, made = 0, state[0], 1, 0
    while i < count:
        start, end, u = cuts[i - 1], cuts[i], state[i]
        length, width = end - start, faces[end] - faces[start]
        if length > wanted[i]:
            middle = start + length // 2
            before = (u - state[i - 1]) / (faces[end] - faces[cuts[max(i - 2, 0)]])
            after = (state[i + 1] - u) / (faces[cuts[min(i + 1, count - 1)]] - faces[start])
            # Half of a slope with which neither half passes its neighbour.
            tilt = math.copysign(
                min(abs(before + after) / 2, 2 * abs(before), 2 * abs(after)), after
            )
            tilt *= before * after > 0 and 1 < i < count - 1
            made += 1
            new_cuts[made], new_state[made] = middle, u - tilt * (faces[end] - faces[middle])
            u += tilt * (faces[middle] - faces[start])
        elif (
            i + 1 < count
            and not start & (2 * length - 1)
            and cuts[i + 1] - end == length
            and 2 * length * _RELUCTANCE <= min(wanted[i], wanted[i + 1])
        ):
            i += 1
            end = cuts[i]
            u += (state[i] - u) * (1 - width / (faces[end] - faces[start]))
        made += 1
        new_cuts[made], new_state[made] = end, u
        i += 1
    new_state[made + 1] = state[-1]
    return new_cuts[: made + 1], new_state[: made + 2]


@compiled
def _wanted_lengths(
    grid: FinestGrid, cuts: Array, state: Array, c: Array, sizes: tuple[float, float]
) -> Array:
    """For each cell, how many of the finest cells it may span."""
    faces, allowed, count = grid.faces, grid.bend, cuts.size
    wanted = np.empty(count)
    wanted[1], wanted[-1] = 1.0, 1.0 if grid.has_outlet else math.inf
    for i in range(2, count - 1):
        before, after = faces[cuts[i]] - faces[cuts[i - 2]], faces[cuts[i + 1]] - faces[cuts[i - 1]]
        share = before / (before + after)
        of_c = c[i] - c[i - 1] - share * (c[i + 1] - c[i - 1])
        of_u = state[i] - state[i - 1] - share * (state[i + 1] - state[i - 1])
        bend = max(abs(of_c) / sizes[0], abs(of_u) / sizes[1], 1e-30)
        wanted[i] = max((cuts[i] - cuts[i - 1]) * math.sqrt(allowed[cuts[i] - 1] / bend), 1.0)
    for i in range(2, count):
        wanted[i] = min(wanted[i], wanted[i - 1] + _GROWTH / 2 * (cuts[i] - cuts[i - 2]))
    for i in range(count - 2, 0, -1):
        wanted[i] = min(wanted[i], wanted[i + 1] + _GROWTH / 2 * (cuts[i + 1] - cuts[i - 1]))
    return wanted
