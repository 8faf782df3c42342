"""Where a sampled curve turns, and where it crosses a value.

Each search closes in on all its brackets at once, since calls cost more than points.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers._numerics.medium import Array

Curve = Callable[[Array], Array]

# Values that differ by less than this many times their rounding count as equal.
EQUAL = 1000
_SHARES = np.linspace(0, 1, 65)
# A straight line across a bracket this narrow, relative to its position, is good to 1e-9.
_NARROW = 2e-6
_MOST_ROUNDS = 12
_STENCIL = np.arange(-2, 3)
# From five even samples to the first four derivatives at the middle one.
_DERIVATIVES = np.divide(
    [[1, -8, 0, 8, -1], [-1, 16, -30, 16, -1], [-6, 12, 0, -12, 6], [12, -48, 72, -48, 12]], 12
)


class Summits(NamedTuple):
    at: Array
    value: Array
    # How far rounding in the values may have moved `at`.
    uncertainty: Array


def summits(
    f: Curve, at: Array, values: Array, reaching: float, rounding: float = 1e-14
) -> Summits:
    """Each local maximum of the samples that may rise to `reaching` between them."""
    middle, before, after = values[1:-1], values[:-2], values[2:]
    drop = middle - np.minimum(before, after)
    # On a plateau rounding makes many maxima, of which the highest stands for all.
    real = (drop > EQUAL * rounding * np.abs(middle)) | (
        np.arange(middle.size) + 1 == values.argmax()
    )
    (index,) = np.nonzero((middle > before) & (middle >= after) & real)
    # A top lies below the line that comes up to it from either side, across the gap on the other.
    ratio = (at[index + 2] - at[index + 1]) / np.maximum(at[index + 1] - at[index], 1e-200)
    ratio = np.clip(ratio, 1e-12, 1e12)
    rises = [drop[index], (middle - before)[index] * ratio, (middle - after)[index] / ratio]
    index = index[middle[index] + np.max(rises, axis=0) >= reaching]
    if not index.size:
        return Summits(at[:0], at[:0], at[:0])
    start, end, rows = at[index], at[index + 2], np.arange(index.size)
    for _ in range(_MOST_ROUNDS // 3):
        fine = _across(start, end)
        heights = f(fine)
        highest = heights.argmax(axis=1)
        best = np.clip(highest, 2, _SHARES.size - 3)
        start, end = fine[rows, best - 2], fine[rows, best + 2]
        stencil = heights[rows[:, None], best[:, None] + _STENCIL]
        shift, value, bend, smooth = _vertex(stencil, rounding)
        if smooth.all():
            break
    step = (end - start) / 4
    # At a corner or a jump, the highest sample is the answer.
    top = np.where(smooth, fine[rows, best] + shift * step, fine[rows, highest])
    value = np.where(smooth, value, heights.max(axis=1))
    sampled = middle[index] > value + 10 * rounding * np.abs(value)
    return Summits(
        np.where(sampled, at[index + 1], top),
        np.maximum(middle[index], value),
        np.where(sampled, 0, step * np.minimum(rounding * np.abs(value), 1e6 * bend) / bend),
    )


def _vertex(heights: Array, rounding: float) -> tuple[Array, Array, Array, Array]:
    """The top of the quartic through five even samples, in steps from the middle one.

    Also its value, its downward bend, and whether the curve is smooth enough to trust them.
    """
    top = heights[:, 2]
    slope, bend, skew, wobble = _DERIVATIVES @ (heights.T - top)
    bend = np.maximum(-bend, 1e-300)
    shift = np.clip(slope, -2 * bend, 2 * bend) / bend
    noise = 10 * rounding * np.abs(top)
    smooth = (np.abs(skew) <= 0.02 * bend + noise) & (np.abs(wobble) <= 3e-4 * bend + noise)
    shift += np.clip(skew, -bend, bend) / bend * shift**2 / 2
    return shift, top + shift * (slope - shift * (bend / 2 - shift * skew / 6)), bend, smooth


def spans_above(f: Curve, at: Array, values: Array, limit: float) -> list[tuple[float, float]]:
    """Where f exceeds `limit`, between the first and the last of its samples."""
    # A top or a dip may pass the limit between two samples.
    tops = summits(f, at, np.where(values > limit, np.nan, values), limit)
    dips = summits(lambda at: -f(at), at, np.where(values > limit, -values, np.nan), -limit)
    at, order = np.unique(np.concatenate([at, tops.at, dips.at]), return_index=True)
    values = np.concatenate([values, tops.value, -dips.value])[order]

    above = values > limit
    (index,) = np.nonzero(above[1:] != above[:-1])
    ends = [*at[:1][above[:1]], *_crossings(f, at, values, index, limit), *at[-1:][above[-1:]]]
    return [(float(start), float(end)) for start, end in zip(ends[::2], ends[1::2], strict=True)]


def _crossings(f: Curve, at: Array, values: Array, index: Array, limit: float) -> Array:
    start, end = at[index], at[index + 1]
    first, last = values[index] - limit, values[index + 1] - limit
    for _ in range(_MOST_ROUNDS):
        (wide,) = np.nonzero(end - start > _NARROW * np.abs(end) + 1e-99)
        if not wide.size:
            break
        fine = _across(start[wide], end[wide])
        excess = np.column_stack([first[wide], f(fine[:, 1:-1]) - limit, last[wide]])
        step, rows = np.argmax((excess > 0) != (excess[:, :1] > 0), axis=1), np.arange(wide.size)
        start[wide], end[wide] = fine[rows, step - 1], fine[rows, step]
        first[wide], last[wide] = excess[rows, step - 1], excess[rows, step]
    # So narrow a bracket holds a jump of the source, which takes effect at its start.
    jump = end - start <= 2e-10 * np.abs(end) + 1e-99
    return np.where(jump, start, start + (end - start) * (first / (first - last)))


def _across(start: Array, end: Array) -> Array:
    """Even points from each start to its end, which rounding does not pass."""
    return np.minimum(start[:, None] + (end - start)[:, None] * _SHARES, end[:, None])
