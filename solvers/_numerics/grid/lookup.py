"""c(u) from the isotherm's table, and the source's g(t), in forms that compiled code can read."""

import math
from typing import NamedTuple

import numpy as np

from solvers._numerics.grid.compiling import compiled
from solvers._numerics.grid.storage import Storage
from solvers._numerics.history import History
from solvers._numerics.medium import Array

_NO_PIECES = np.zeros(0), np.zeros((1, 0))
_BUCKETS = 2048
_STEPS = np.append(np.linspace(0, 1, _BUCKETS + 1) ** 2, 1)


class Inverse(NamedTuple):
    """c(u) as cubics. A row holds the u at which one starts, and its four coefficients.

    At the corners between straight lines, a step would leave noise that the flux magnifies.
    """

    rows: Array
    # For even steps of √u, the last row at or below that step. It shortens the search.
    marks: Array

    @classmethod
    def of(cls, storage: Storage) -> "Inverse":
        u = np.maximum.accumulate(storage.u)
        marks = np.searchsorted(u, u[-1] * _STEPS, "right") - 1
        gaps, c, slope = np.maximum(np.diff(u), 1e-100), storage.c, storage.slope
        start, end = (storage.secants - one for one in (slope[:-1], slope[1:]))
        bends = (
            np.append(one, 0) for one in ((2 * start + end) / gaps, -(start + end) / gaps / gaps)
        )
        rows = np.column_stack([u, c, slope, *bends])
        return cls(rows, marks)


class Inflow(NamedTuple):
    """A `History`, with the times at which it may jump and its values just after them."""

    # A row holds the real and imaginary parts of amplitude and rate, the start and the stop.
    terms: Array
    edges: Array
    coefficients: Array
    onsets: Array
    after: Array
    varies: bool
    # Until it has `ended`, no step may be longer than this.
    longest_step: float
    ended: float

    @classmethod
    def of(cls, history: History) -> "Inflow":
        terms = [
            (a.real, a.imag, p.real, p.imag, start, stop or math.inf)
            for a, p, stop, start in history.terms
        ]
        pieces, onsets = history.pieces, history.onsets()
        edges, coefficients = (pieces.edges, pieces.coefficients) if pieces else _NO_PIECES
        varies = any(term.rate and term.amplitude for term in history.terms)
        return cls(
            np.array(terms, float).reshape(-1, 6),
            np.array(edges, float),
            np.array(coefficients, float, order="C"),
            np.append(onsets, math.inf),
            history(np.nextafter(onsets, math.inf)),
            bool(varies or np.any(coefficients[1:])),
            float(history.period() / 12),
            float(history.end()),
        )


@compiled
def dissolved(table: Inverse, state: Array, supplied: float) -> tuple[Array, Array]:
    """c and dc/du in each cell. c has the source's value before them, and the last cell's after."""
    (rows, marks), count = table, state.size
    c, slope, top = np.empty(count), np.empty(count), rows[-1, 0]
    scale = _BUCKETS**2 / top
    for i in range(1, count - 1):
        u = abs(state[i]) if abs(state[i]) < top else top
        bucket = int(math.sqrt(u * scale))
        low, high = marks[bucket], marks[bucket + 1]
        while low < high:
            middle = (low + high + 1) >> 1
            if rows[middle, 0] <= u:
                low = middle
            else:
                high = middle - 1
        d, first, second, third = u - rows[low, 0], rows[low, 2], rows[low, 3], rows[low, 4]
        # An odd function lets a u that has dipped below 0 disperse again.
        c[i] = math.copysign(rows[low, 1] + d * (first + d * (second + d * third)), state[i])
        slope[i] = first + d * (2 * second + 3 * d * third)
    c[0], c[-1], slope[0], slope[-1] = supplied, c[-2], 0.0, 0.0
    return c, slope


@compiled
def count_below(ordered: Array, value: float) -> int:
    low, high = 0, ordered.size
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if ordered[middle] < value else (low, middle)
    return low


@compiled
def supplied_at(inflow: Inflow, t: float) -> float:
    g, terms, edges = 0.0, inflow.terms, inflow.edges
    for i in range(len(terms)):
        if terms[i, 4] < t <= terms[i, 5]:
            size, phase = math.exp(terms[i, 2] * t), terms[i, 3] * t
            g += size * (terms[i, 0] * math.cos(phase) - terms[i, 1] * math.sin(phase))
    piece = count_below(edges, t) - 1
    if 0 <= piece < edges.size - 1:
        z = 2 * (t - edges[piece]) / (edges[piece + 1] - edges[piece]) - 1
        before, legendre = 0.0, 1.0
        for k in range(len(inflow.coefficients)):
            g += inflow.coefficients[k, piece] * legendre
            before, legendre = legendre, ((2 * k + 1) * z * legendre - k * before) / (k + 1)
    return g
