"""Cubics between the nodes of a grid and between its rows, which add no wiggle of their own."""

import numpy as np

from solvers._numerics.grid.compiling import compiled, compiled_for_python
from solvers._numerics.grid.lookup import count_below
from solvers._numerics.grid.march import Rows
from solvers._numerics.medium import Array


@compiled_for_python
def read(rows: Rows, faces: Array, is_flux: bool, x: Array, t: Array) -> tuple[Array, Array]:
    """The rows' values at flat x and t, and how far the nodes around each bend off a straight line.

    Beyond the last cell, the column is as that cell is.
    """
    all_times, _, starts, cuts, all_values = rows
    found, bends = np.empty(x.size), np.empty(x.size)
    nodes, values, times, in_rows = np.empty(4), np.empty(4), np.empty(4), np.empty(4)
    for point in range(x.size):
        first, bend = _first_of_four(all_times, t[point]), 0.0
        for k in range(4):
            row = min(max(first + k, 0), all_times.size - 1)
            start, count = starts[row], starts[row + 1] - starts[row]
            # c has a node at each end of the column, and one in the middle of each cell.
            last = count - is_flux
            low, high = 0, last - 1
            while low < high:
                middle = (low + high + 1) >> 1
                if _node(faces, cuts, start, count, middle, is_flux) < x[point]:
                    low = middle
                else:
                    high = middle - 1
            for j in range(4):
                node = min(max(low - 1 + j, 0), last)
                nodes[j] = _node(faces, cuts, start, count, node, is_flux)
                values[j] = all_values[start + min(node, count - 1)]
            times[k], in_rows[k] = all_times[row], _cubic(nodes, values, x[point], 0.01)
            bend = max(bend, _bend(nodes, values))
        found[point], bends[point] = _cubic(times, in_rows, t[point], 0.01), bend
    return found, bends


@compiled_for_python
def between(times: Array, values: Array, t: Array) -> Array:
    """For one value in each row. It is linear in the `values`, so that their sums still hold."""
    found, nodes, near = np.empty(t.size), np.empty(4), np.empty(4)
    for point in range(t.size):
        first = _first_of_four(times, t[point])
        for k in range(4):
            row = min(max(first + k, 0), times.size - 1)
            nodes[k], near[k] = times[row], values[row]
        found[point] = _cubic(nodes, near, t[point], -1.0)
    return found


@compiled
def _first_of_four(times: Array, t: float) -> int:
    return min(max(count_below(times, t) - 1, 0), times.size - 2) - 1


@compiled
def _node(faces: Array, cuts: Array, start: int, count: int, index: int, is_flux: bool) -> float:
    right = faces[cuts[start + min(index, count - 1)]]
    return right if is_flux else (faces[cuts[start + max(index - 1, 0)]] + right) / 2


@compiled
def _bend(nodes: Array, values: Array) -> float:
    """How far the second or the third of four nodes lies off the chord between its neighbours."""
    most = 0.0
    for i in range(1, 3):
        share = (nodes[i] - nodes[i - 1]) / (nodes[i + 1] - nodes[i - 1])
        most = max(most, abs(values[i] - values[i - 1] - share * (values[i + 1] - values[i - 1])))
    return most


@compiled
def _cubic(nodes: Array, values: Array, at: float, turn: float) -> float:
    """Between the middle two of four nodes. A node that stands twice ends a smooth stretch.

    It stays between their values, unless the four rise and fall by more than the share `turn` of
    each other, so that a real top or dip keeps its round shape. Below 0, it is never held in.
    """
    width, rise = nodes[2] - nodes[1], values[2] - values[1]
    has_before, has_after = nodes[1] > nodes[0], nodes[3] > nodes[2]
    before = (values[1] - values[0]) * width / (nodes[1] - nodes[0]) if has_before else 0.0
    after = (values[3] - values[2]) * width / (nodes[3] - nodes[2]) if has_after else 0.0
    # The slopes of the parabolas through three nodes. At an end, one parabola gives both.
    start = rise + (before - rise) * width / (nodes[2] - nodes[0]) * has_before
    end = rise + (after - rise) * width / (nodes[3] - nodes[1]) * has_after
    start, end = start if has_before else 2 * rise - end, end if has_after else 2 * rise - start
    up, down = max(before, rise, after), -min(before, rise, after)
    if turn >= 0 and not (up > turn * down and down > turn * up):
        low, high = min(3 * rise, 0.0), max(3 * rise, 0.0)
        start, end = min(max(start, low), high), min(max(end, low), high)
    s = min(max((at - nodes[1]) / width, 0.0), 1.0)
    return values[1] + s * (rise + (1 - s) * ((1 - s) * (start - rise) - s * (end - rise)))
