"""Trials without the points that lie far from their neighbours."""

from collections.abc import Iterable, Iterator

import numpy as np

from solvers._fitting.checks.residuals import noise
from solvers._fitting.checks.trials import Trial
from solvers._fitting.starts import Search
from solvers._numerics.medium import Array

# A stray point lies this many times further from the curve than its neighbours do.
_STRAY = 5
_NEIGHBOURS = 4
_MOST = 4


def stray_points(start: Trial) -> Iterator[Trial]:
    """Without each suspect by itself, and then without several, which may shield each other."""
    misfit, curves = start.misfit, start.problem.points.curves()
    # A fit bends towards a stray point, which then need not have the largest residual.
    jumps = np.zeros(misfit.size)
    for curve in curves:
        padded = np.pad(misfit[curve], 1, mode="reflect" if curve.size > 1 else "edge")
        jumps[curve] = np.abs(misfit[curve] - (padded[2:] + padded[:-2]) / 2)
    worst = np.argsort(-np.abs(misfit)).tolist()
    for point in sorted({worst[0], *np.argsort(jumps)[-2:].tolist()}):
        if jumps[point] >= 2 * noise(misfit, curves):
            trial = _without(start, [point])
            yield from [trial] if _strays(start, trial) else []
    most = min(_MOST, misfit.size // 8)
    if most > 1 and jumps.max() > 6 * np.median(jumps):
        found = _strays(start, _without(start, worst[:most]))
        if found[1:] and len(_strays(start, trial := _without(start, found))) == len(found):
            yield trial


def _without(start: Trial, points: Iterable[int]) -> Trial:
    problem, values, left_out = start.problem, start.values, tuple(points)
    kept = ~np.isin(np.arange(problem.points.c.size), left_out)
    fewer = problem.freeing(problem.names, values, problem.points[kept])
    found, _ = fewer.descend(values, Search(fewer).scale(values), fewer.points, finely=False)
    return Trial("stray_point", fewer, found, points=left_out)


def _strays(start: Trial, trial: Trial) -> list[int]:
    """Those of the trial's points that lie far from its curve, unlike their neighbours."""
    points = start.problem.points
    left, curves = start.problem.misfit(trial.values, points), points.curves()

    def is_stray(point: int) -> bool:
        (curve,) = (curve for curve in curves if point in curve)
        away: Array = np.abs(np.arange(curve.size) - np.flatnonzero(curve == point))
        is_near = away < _NEIGHBOURS + len(trial.points)
        beside = left[curve[is_near & ~np.isin(curve, trial.points)]]
        return bool(beside.size and left[point] ** 2 > _STRAY**2 * np.mean(np.square(beside)))

    return sorted(filter(is_stray, trial.points), key=lambda point: -abs(left[point]))
