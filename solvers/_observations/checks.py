"""What the numbers say of a reading, whatever its headings say.

Each array holds a column in the order of its rows, with NaN where a row has no number.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from solvers._numerics.medium import Array

# Fewer points than this can lie in any pattern by chance.
_ENOUGH = 6
CONSTANT, SHORT = "never changes", "is much shorter than its coordinate"


def known(values: Array) -> Array:
    return values[np.isfinite(values)]


def disorder(values: Array) -> int:
    """How many steps stand still or go against the others."""
    steps = np.diff(known(values))
    return int(steps.size - max(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)))


def runs_one_way(values: Array) -> bool:
    """Replicates may stand still, and a few rows may be out of order or begin another curve."""
    steps = np.diff(known(values))
    forth, back = sorted((steps[steps > 0], steps[steps < 0]), key=len, reverse=True)
    # The flank of a peak also goes back, but for several rows on end.
    goes_back = steps * np.sign(forth[:1].sum()) < 0
    flank = abs(steps[1:][goes_back[1:] & goes_back[:-1]].sum())
    return len(back) <= len(forth) / 2 and flank <= abs(forth.sum()) / 5


def advances(values: Array) -> bool:
    """Whether the values, once they leave zero, move one way in nearly every row."""
    moving = np.trim_zeros(known(values), "f")
    return moving.size > 0 and disorder(moving) <= (moving.size - 1) / 5 and runs_one_way(values)


def counts(values: Array) -> bool:
    """Whether the values number the rows, perhaps starting again now and then."""
    steps = np.diff(known(values))
    return bool((steps == 1).sum() > 0.7 * steps.size and ((steps == 1) | (steps < 0)).all())


def is_line(at: Array, values: Array, within: float = 0.002) -> bool:
    """Whether `values` are a straight line of `at`, `within` this share of their range."""
    both = np.isfinite(at + values)
    x, y = _scaled(at[both]), _scaled(values[both])
    if not (x.any() and y.any()):
        return False
    x, y = x - x.mean(), y - y.mean()
    return bool(np.abs(y - x * (x @ y) / (x @ x)).max() <= within)


def are_alike(first: Array, second: Array) -> bool:
    """Whether two coordinates differ only in their unit, and by rounding well within a step."""
    zeros, within = np.zeros(first.size), max(0.01, 0.4 / first.size)
    return is_line(np.append(first, zeros), np.append(second, zeros), within)


def are_swapped(at: Array, signal: Array, *, is_named: bool) -> bool:
    """Whether the signal is more like a coordinate than the coordinate is."""
    if known(signal).size < _ENOUGH or disorder(signal):
        return False
    rows = np.arange(at.size, dtype=float)
    is_evener = at.size >= 2 * _ENOUGH and is_line(rows, signal) and not is_line(rows, at)
    return not runs_one_way(at) or (is_evener and not is_named)


def coordinate_fault(at: Array) -> str:
    is_sound = known(at).size < _ENOUGH or runs_one_way(at)
    return "" if is_sound else "does not run one way"


def signal_fault(at: Array, signal: Array) -> str:
    """Why this is no measured curve, as the end of a sentence about it, or nothing."""
    timed = signal[np.isfinite(at)]
    rows, values = np.flatnonzero(np.isfinite(timed)), known(timed)
    changes = np.flatnonzero(np.diff(values)) + 1
    if values.size > 2 and not changes.size:
        return CONSTANT
    # Samples may be sparse, but standards beside a table stop early.
    if not rows.size or (timed.size >= _ENOUGH and rows[-1] < 0.6 * timed.size - 1):
        return SHORT
    if values.size < _ENOUGH:
        return ""
    blocks = np.diff([0, *changes, values.size])
    is_label = blocks.min() > 2 and (blocks.size <= 3 or np.ptp(blocks) == 0)
    steps = np.diff(known(at)[rows])
    is_per_curve = np.mean(steps[changes - 1] * np.sign(np.median(steps)) < 0) > 0.7
    if is_per_curve or (is_label and np.unique(values).size == blocks.size):
        return "stays level for blocks of rows, like a label"
    if counts(values):
        return "only numbers the rows"
    return "is a straight line of its coordinate" if is_line(at, signal) else ""


def is_noise(signal: Array) -> bool:
    """Whether neighbours differ about as much as any two values do. A narrow peak is none."""
    values = _scaled(known(signal))
    wavers = values.size >= _ENOUGH and np.count_nonzero(np.diff(np.diff(values) > 0)) > 2
    return bool(wavers and np.mean(np.diff(values) ** 2) >= 1.1 * values.var())


def outshines(one: Array, other: Array) -> bool:
    """Whether `one` is a curve, and `other` only noise, a slight drift or a rounded copy."""
    both = np.isfinite(one + other)
    if both.sum() < _ENOUGH or is_noise(one[both]):
        return False
    is_rounded = np.unique(other[both]).size < 0.7 * np.unique(one[both]).size
    is_copy = is_rounded and is_line(one, other, 0.2)
    return is_noise(other) or is_copy or _swing(one) > 3 * _swing(other)


def restarts(at: Array) -> list[int]:
    """The rows at which the coordinate starts again, if it runs over its range several times."""
    rows = np.flatnonzero(np.isfinite(at))
    steps = np.diff(at[rows])
    starts = np.flatnonzero(steps * np.sign(np.sign(steps).sum()) < 0) + 1
    runs = np.split(at[rows], starts[:1000])
    if all(run.size > 3 and np.ptp(run) for run in runs) and starts.size <= 1000:
        shared = min(run.max() for run in runs) - max(run.min() for run in runs)
        if shared >= min(map(np.ptp, runs)) / 2:
            return rows[starts].tolist()
    return []


def are_replicates(at: Array, signal: Array, starts: list[int]) -> bool:
    """Whether the runs that begin at `starts` trace one curve, within a tenth of its height."""
    rows = np.flatnonzero(np.isfinite(at + signal))
    runs = [run for run in np.split(rows, np.searchsorted(rows, starts)) if run.size]
    if len(runs) < 2:
        return True
    first, scaled = runs[0][np.argsort(at[runs[0]])], np.full(at.size, np.nan)
    scaled[rows] = _scaled(signal[rows])
    gaps = (np.interp(at[run], at[first], scaled[first]) - scaled[run] for run in runs)
    return all(np.quantile(np.abs(gap), 0.9) < 0.1 for gap in gaps)


def comes_in_blocks(labels: Sequence[str]) -> bool:
    """Whether each label stands in one block of rows."""
    blocks = [label for label, _ in groupby(labels)]
    return len(blocks) == len(set(blocks))


def takes_turns(labels: Sequence[str]) -> bool:
    """Whether the labels come round in a regular cycle, but for a few rows that are missing."""
    turns = Counter(pairwise(labels))
    usual = [n for (old, new), n in turns.most_common(len(set(labels))) if old != new]
    return len(usual) > 1 and min(usual) > 1 and sum(usual) >= 0.85 * turns.total()


def untangles(labels: Sequence[str], at: Array, curves: list[Array]) -> bool:
    """Whether the coordinate stalls or goes back as the labels change, and less in each curve."""
    changes, tangle = sum(old != new for old, new in pairwise(labels)), disorder(at)
    is_often = tangle >= 0.4 * changes
    return is_often and sum(map(disorder, curves)) <= tangle / 2


def only_even(readings: Mapping[str, Array]) -> str | None:
    """The one reading of the times that has even steps, where the others are far from it."""

    def unevenness(times: Array) -> float:
        steps = np.diff(known(times))
        steps = steps[steps != 0] * np.sign(np.sign(steps).sum())
        return steps.max() / np.median(steps) if steps.size > 2 and steps.min() > 0 else np.inf

    (best, way), *others = sorted((unevenness(times), way) for way, times in readings.items())
    return way if best <= 3 and all(other > 5 * best for other, _ in others) else None


def _scaled(values: Array) -> Array:
    """From 0 to 1, which keeps squares from overflowing."""
    halves = values / 2
    span = np.ptp(halves) if values.size else 0
    return (halves - halves.min()) / span if span else np.zeros(values.size)


def _swing(signal: Array) -> float:
    """The range as a share of the largest value, at most 1."""
    values = known(signal)
    return min(float(np.ptp(values / (np.abs(values).max() or 1))), 1)
