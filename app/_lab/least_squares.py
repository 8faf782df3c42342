"""Fitting in a worker. Workers import this, so it stays clear of Panel and Bokeh."""

import copy
import math
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import Array
from app._curves.measured import Measured
from app._lab.handover import Typed, fitted_ranges
from app._numbers import rounded
from app._scene.fit import Estimate, FittedCurve, Outcome, Remedy, Simpler
from app._words import sentence
from app._workers.pool import Progress
from solvers import FitResult, Model, compare_fits, fit

_SECONDS_EACH, _SECONDS_IN_ALL = 20, 45
_MOST_ROUNDS = 6
_MOST_REPORTED = 1000
_LINE_POINTS = 300


class Name(NamedTuple):
    label: str
    symbol: str
    unit: str


class Task(NamedTuple):
    model: Model
    kind: Any
    # Each group of curves is one fit.
    groups: list[list[Measured]]
    free: list[str]
    # Further arguments of `fit`.
    options: dict[str, Any]
    names: dict[str, Name]
    # By name, the concentrations that were read together with a background that is to be fitted.
    readings: dict[str, float]
    # By name, the dispersions that follow a fitted v, each with its dispersivity and its diffusion.
    followers: dict[str, tuple[float, float]]
    # By name, the role of each of the model's parameters.
    roles: dict[str, str]


def run(task: Task, simpler: Task | None, progress: Progress) -> list[Outcome]:
    """With a `simpler` task, which is for the same curves, each fit is judged beside that one's."""
    outcomes: list[Outcome] = []
    count = len(task.groups)
    seconds = min(_SECONDS_EACH, _SECONDS_IN_ALL / count / (2 if simpler else 1))
    for curves in task.groups:
        result = _fit(
            task, curves, seconds, lambda share: progress((len(outcomes) + share) / count)
        )
        outcome = _outcome(result, curves, task)
        own = (name for name in task.free if name in task.roles)
        typed = {task.roles[name]: Typed(itemgetter(name), (name,)) for name in own}
        outcome.ranges = fitted_ranges(result, typed) if count == 1 else None
        if simpler:
            plain = _fit(simpler, curves, seconds, lambda share: None)
            beside, comparison = _outcome(plain, curves, simpler), compare_fits(plain, result)
            outcome.simpler = Simpler(
                beside.estimates, beside.quality, comparison.earned, comparison.text
            )
        outcomes.append(outcome)
    return outcomes


def _fit(task: Task, curves: list[Measured], seconds: float, progress: Progress) -> FitResult:
    x, t = np.concatenate([_points(curve, curve.at) for curve in curves], axis=1)
    c, options = np.concatenate([curve.c for curve in curves]), task.options
    model = copy.deepcopy(task.model)
    rounds = _MOST_ROUNDS if task.readings or task.followers else 1
    options = options | {"time_limit": seconds / min(rounds, 3), "progress": progress}
    # A first fit with the readings free finds the background, which hardly depends on them.
    result = fit(model, x, t, c, [*task.free, *task.readings], task.kind, **options)
    held: dict[str, float] = {}
    for _ in range(rounds - 1):
        old, held = held, _dependent(task, result.values)
        if all(math.isclose(old.get(name, math.nan), held[name], rel_tol=1e-5) for name in held):
            break
        for name, value in held.items():
            setattr(model if name in model.param else model.source, name, value)  # type: ignore[attr-defined]
        result = fit(model, x, t, c, task.free, task.kind, **options)
    return result


def _dependent(task: Task, fitted: dict[str, float]) -> dict[str, float]:
    """The held values that depend on fitted ones."""
    background, speed = fitted.get("background", 0), abs(fitted.get("velocity", 0))
    # A background above a reading is the fit's own error, which its verdict will name.
    held = {name: c - background * (c > background) for name, c in task.readings.items()}
    return held | {name: a * speed + diffusion for name, (a, diffusion) in task.followers.items()}


def _points(curve: Measured, along: Array) -> Array:
    """x and t as two rows."""
    across = np.full(along.shape, curve.where)
    return np.array([across, along] if curve.along == "t" else [along, across])


def _outcome(result: FitResult, curves: list[Measured], task: Task) -> Outcome:
    def estimate(name: str, value: float, error: float, ends: Any, derived: bool) -> Estimate:
        low, high = map(_finite, ends)
        return Estimate(*task.names[name], _finite(value), _finite(error), (low, high), derived)

    estimates = [
        estimate(name, value, result.stderr[name], result.intervals[name], False)
        for name, value in result.values.items()
    ] + [
        estimate(name, value, result.derived_stderr[name], result.derived_intervals[name], True)
        for name, value in result.derived.items()
    ]
    correlations = [
        f"{estimates[j].symbol} with {estimates[i].symbol}: {r:z.2f}".replace("-", "−")
        for (i, j), r in np.ndenumerate(result.correlation)
        if j < i and not np.isnan(r)
    ]
    r2 = "undefined" if math.isnan(result.r2) else rounded(result.r2, 5)
    misfit = f"SSQ {rounded(result.ssq)}", f"RMSE {rounded(result.rmse)}", f"r² {r2}"
    values = result.values | {name: result.held[name] or 0.0 for name in task.readings}
    texts = [doubt.text for doubt in result.doubts]
    return Outcome(
        title=curves[0].label if len(task.groups) > 1 else "",
        verdict=(result.verdict.grade, sentence(result.verdict.text)),  # type: ignore[arg-type]
        doubts=[(doubt.grade, sentence(doubt.text)) for doubt in result.doubts],  # type: ignore[misc]
        estimates=estimates,
        quality=[f"{result.residuals.size:,} points", *misfit],
        correlations=correlations,
        time_zero=values.pop("time_zero", 0.0),
        background=values.pop("background", 0.0),
        values=values,
        curves=[_fitted_curve(result, curve) for curve in curves],
        leaves_tail=result.leaves_tail(),
        remedies=_remedies(result, curves, task.groups.index(curves)),
        cause_index=texts.index(result.cause.text) if result.cause else None,
        rivals=result.rivals,
    )


def _remedies(result: FitResult, curves: list[Measured], first: int) -> list[Remedy]:
    """`first` is the index of the first of these curves among all."""
    owners = np.repeat(first + np.arange(len(curves)), [curve.at.size for curve in curves])
    at, c = np.concatenate([(curve.at, curve.c) for curve in curves], axis=1)
    is_warning = result.cause and result.cause.text in result.warnings
    return [
        Remedy(
            one.name,
            list(one.free),
            [(int(owners[row]), float(at[row]), float(c[row])) for row in one.points],
            *map(sentence, (one.text, one.question, one.caution)),
        )
        for one in result.hypotheses
        if is_warning or one.points
    ]


def _fitted_curve(result: FitResult, curve: Measured) -> FittedCurve:
    some = slice(None, None, math.ceil(curve.at.size / _MOST_REPORTED))
    first, last = min(curve.at[0], 0), curve.at[-1]
    if curve.along == "t":
        fronts = result.model.front_times(curve.where or 0) + result.values.get("time_zero", 0)
    else:
        fronts = result.model.front_places(curve.where or 0)
    grid = np.union1d(
        np.linspace(first, last, _LINE_POINTS), fronts[(fronts > first) & (fronts < last)]
    )
    low, high = result.band(*_points(curve, grid))
    # Around a curve that misses the data, a band would mean nothing.
    has_band = result.r2 > 0.5 and np.isfinite([low, high]).all()
    return FittedCurve(
        label=curve.label,
        where=curve.where or 0.0,
        count=curve.at.size,
        at=curve.at[some].tolist(),
        measured=curve.c[some].tolist(),
        fitted=result.predict(*_points(curve, curve.at[some])).tolist(),
        line_at=grid.tolist(),
        line=result.predict(*_points(curve, grid)).tolist(),
        low=low.tolist() if has_band else [],
        high=high.tolist() if has_band else [],
    )


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
