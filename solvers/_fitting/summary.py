"""From the vector of fitted values to the result, by name and for the caller's own points."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np

from solvers._fitting import likelihood
from solvers._fitting.checks.doubts import Judgement
from solvers._fitting.checks.grades import verdict_on
from solvers._fitting.checks.hypotheses import Cause
from solvers._fitting.checks.values import undetermined
from solvers._fitting.derived import DerivedValue
from solvers._fitting.errors import Errors
from solvers._fitting.points import FitPoints
from solvers._fitting.problem import FitProblem
from solvers._fitting.result import FitResult
from solvers._fitting.slots import copy_of
from solvers._numerics.medium import Array
from solvers._numerics.points import LARGEST, SMALLEST


def summarise(
    problem: FitProblem,
    points: FitPoints,
    values: Array,
    scale: Array,
    errors: Errors,
    derived: dict[str, DerivedValue],
    judgement: Judgement,
) -> FitResult:
    modelled, detected = problem.predict(values, *points.where), ~points.non_detect & points.present
    residuals = np.where(points.present, _residuals(modelled, points), np.nan)
    measured = (np.log(points.c) if points.in_logs else points.c)[detected]
    ssq = float(residuals[detected] @ residuals[detected])
    total = float(np.var(measured)) * measured.size
    half = errors.quantile * errors.stderr
    # The bounds that only keep the numerics safe are no limits on what the value may be.
    least = np.select([problem.low == -LARGEST, problem.low != SMALLEST], [-np.inf, problem.low])
    low = np.maximum(values - half, least)
    high = np.minimum(values + half, np.where(problem.high == LARGEST, np.inf, problem.high))
    found, diagnosis, rivals, confounded = judgement
    is_undetermined = undetermined(problem, values, errors) | np.isin(problem.names, confounded)
    # The caller counts the points without weight too.
    rows = np.flatnonzero(points.precision)
    hypotheses = [
        replace(h, points=tuple(rows[[*h.points]].tolist())) for h in diagnosis.hypotheses
    ]
    causes = (Cause(h.name, diagnosis.text(), h.free, *h.points[:1]) for h in hypotheses)

    def by_name(*columns: Array) -> dict:
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return {n: row if row[1:] else row[0] for n, row in zip(problem.names, rows, strict=True)}

    return FitResult(
        model=copy_of(problem.with_values(values)),
        values=by_name(values),
        stderr=by_name(errors.stderr),
        intervals=by_name(low, high),
        correlation=errors.correlation,
        residuals=residuals,
        ssq=ssq,
        rmse=math.sqrt(ssq / measured.size),
        r2=1 - ssq / total if total and np.ptp(measured) else math.nan,
        warnings=[doubt.text for doubt in found if doubt.grade != "note"],
        held=problem.held(),
        derived={name: estimate.value for name, estimate in derived.items()},
        derived_stderr={name: estimate.stderr for name, estimate in derived.items()},
        derived_intervals={name: estimate.interval for name, estimate in derived.items()},
        doubts=found,
        verdict=verdict_on(found),
        _linearised=(problem, scale, errors),
        cause=next(causes, None),
        _leaves_tail=diagnosis.leaves_tail,
        hypotheses=hypotheses,
        rivals=dict(rivals),
        scatter=_scatter(problem, modelled[rows], points.precision[rows]),
        undetermined=list(compress(problem.names, is_undetermined)),
        linked=problem.linked(values),
        left_out=np.flatnonzero(~points.present).tolist(),
    )


def _residuals(modelled: Array, points: FitPoints) -> Array:
    """Measured less fitted. For a non-detect, the least by which the fit misses it."""
    residuals = -likelihood.log_ratio(modelled, points.c) if points.in_logs else points.c - modelled
    return np.where(points.non_detect, np.minimum(residuals, 0), residuals)


def _scatter(problem: FitProblem, modelled: Array, given_precision: Array) -> float:
    """σ of a point to which the caller gave a weight of 1. Under relative weights, of the peak."""
    points = problem.points
    sigma = likelihood.scatter(problem.differences(modelled, points), points.non_detect)
    return float(sigma * problem.unit / np.min(points.precision / given_precision))
