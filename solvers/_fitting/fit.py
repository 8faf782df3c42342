"""The fit itself: check, search, polish, judge."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solvers._fitting.checks.doubts import Judgement, judge, unfinished
from solvers._fitting.checks.grades import verdict_on
from solvers._fitting.checks.hypotheses import Cause
from solvers._fitting.derived import DerivedValue, MeasuredSoil, derive, implausible
from solvers._fitting.errors import Errors
from solvers._fitting.points import FitPoints, checked_points
from solvers._fitting.problem import TRIO, FitProblem, Offsets, OutOfTime
from solvers._fitting.result import FitResult
from solvers._fitting.slots import copy_of, slots
from solvers._fitting.starts import Search
from solvers._fitting.weights import reweighted
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._numerics.accuracy import unchecked
from solvers._numerics.medium import Array
from solvers._numerics.points import LARGEST, SMALLEST
from solvers._parameters.quantity import quantities


def fit(
    model: Model,
    x: ArrayLike,
    t: ArrayLike,
    c: ArrayLike,
    free: Sequence[str] = ("velocity", "dispersion"),
    kind: Kind = "resident",
    *,
    species: int = 0,
    background: float = 0.0,
    time_zero: float = 0.0,
    weights: Literal["equal", "relative"] | ArrayLike = "equal",
    darcy_flux: float | None = None,
    porosity: float | None = None,
    bulk_density: float | None = None,
    time_limit: float = 60.0,
    progress: Callable[[float], None] = lambda share: None,
    rivals: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> FitResult:
    """Fit the `free` parameters of `model` or its source to concentrations `c` at `x` and `t`.

    The starting values come from the data, and `model` stays as it was. After about `time_limit`
    seconds of processor time the best values so far are returned, with a warning. `progress` is
    called with the share done. Read the result's `verdict` before its numbers.

    Parameters
    ----------
    x : array [L]
    t : array [T]
    c : array [M/L³]
        The measurements. `x` and `t` broadcast to their shape. To fit several curves jointly,
        concatenate them.
    free : names of parameters, which may include "background" and "time_zero"
        A daughter's are named as in "daughter1_decay".
    kind : "resident" or "flux"
    species : int
        Which of the model's curves was measured.
    background : float [M/L³]
    time_zero : float [T]
        The data are c(x, t − time_zero) + background. Each is held at this value unless it is free.
    weights : "equal", "relative" or an array with the shape of `c`
        "relative" takes each error to be in proportion to the fitted curve above the background,
        with a floor of 1% of its peak, or up to 30% on a noisy baseline. An array multiplies
        the squared residuals, so it is 1/σ² up to any factor. A weight of 0 leaves a point out.
    darcy_flux : float [L/T]
    porosity : float [–]
    bulk_density : float [M/L³]
        If they are known. They serve only for the result's `derived` values.
    rivals : {name: caution}
        Of the hypotheses of an earlier fit that were not followed. Each stays as a caution.
    units : {dimension: name}, such as {"T": "min"}
        They serve only for the texts of the warnings.

    >>> from solvers import Model3
    >>> t = np.linspace(1, 10, 30)
    >>> result = fit(Model3(), 10, t, Model3(velocity=2.5, dispersion=0.4).concentration(10, t))
    >>> print(f"{result.values['velocity']:.3f}")
    2.500
    """
    if not time_limit > 0:
        raise ValueError(f"time_limit must be greater than 0, not {time_limit!r}")
    offsets = Offsets(background=background, time_zero=time_zero)
    experiment = MeasuredSoil(darcy_flux=darcy_flux, porosity=porosity, bulk_density=bulk_density)
    names = _free_names(model, free)
    # A kind that the model lacks is refused before the search starts.
    model.concentration([], [], kind, species=species)
    points = checked_points(model, x, t, c, weights)
    problem = FitProblem(model, offsets, names, points[points.precision > 0], kind, species)
    problem.units = units or {}
    relative = isinstance(weights, str) and weights == "relative"
    with unchecked():
        return _solve(problem, points, experiment, relative, time_limit, progress, rivals or {})


def _solve(
    problem: FitProblem,
    points: FitPoints,
    experiment: MeasuredSoil,
    relative: bool,
    time_limit: float,
    progress: Callable[[float], None],
    rivals: Mapping[str, str],
) -> FitResult:
    search, began = Search(problem), time.thread_time()

    problem.deadline = began + 0.4 * time_limit
    start, *minima = search.minima(lambda share: progress(0.6 * share))
    hurried = time.thread_time() > problem.deadline
    problem.deadline = began + 0.8 * time_limit
    values, converged = problem.descend(start, search.scale(start), problem.points, finely=True)
    if relative:
        try:
            values, converged = reweighted(problem, values, search.scale(values))
        except OutOfTime:
            converged = False
    progress(0.85)

    problem.deadline, errors = began + time_limit, Errors.undetermined(values.size)
    derived: dict[str, DerivedValue] = {}
    judgement = Judgement([], rivals=rivals)
    try:
        values = _tidied(problem, values, search.scale(values))
        errors = problem.errors(values, search.scale(values))
        derived = derive(problem, values, search.scale(values), errors, experiment)
        impossible = [*implausible(problem, values, experiment, derived)]
        judgement = judge(problem, values, errors, minima, impossible, rivals)
    except OutOfTime:
        converged = False
    if hurried or not converged:
        late = hurried or time.thread_time() > began + 0.8 * time_limit
        judgement.doubts.insert(0, unfinished(out_of_time=late))
    problem.deadline, scale = math.inf, search.scale(values)
    derived = derived or derive(problem, values, scale, errors, experiment)
    progress(1.0)
    return _result(problem, points, values, scale, errors, derived, judgement)


def _free_names(model: Model, free: Sequence[str]) -> list[str]:
    known = [*slots(model), *quantities(Offsets)]
    names = [name.removeprefix("source.") for name in ([free] if isinstance(free, str) else free)]
    for name in names or ["nothing"]:
        if name not in known:
            raise ValueError(f"free must name some of {', '.join(known)}, not {name!r}")
    return list(dict.fromkeys(names))


def _tidied(problem: FitProblem, values: Array, scale: Array) -> Array:
    """Among values that fit equally well, those on a bound, and those with the caller's own R."""
    allowed = problem.ssq(values, problem.points) * (1 + 1e-8) + 1e-22
    for i in range(values.size):
        for bound in (problem.low[i], problem.high[i]):
            trial = np.where(np.arange(values.size) == i, bound, values)
            is_near = abs(values[i] - bound) < 1e-3 * scale[i]
            if is_near and problem.ssq(trial, problem.points) <= allowed:
                values = trial
    if set(TRIO) <= set(problem.names):
        index = problem.names.index("retardation")
        trial = np.where(
            np.isin(problem.names, TRIO), values / values[index] * problem.given[index], values
        )
        if problem.ssq(trial, problem.points) <= allowed:
            values = np.clip(trial, problem.low, problem.high)
    return values


def _result(
    problem: FitProblem,
    points: FitPoints,
    values: Array,
    scale: Array,
    errors: Errors,
    derived: dict[str, DerivedValue],
    judgement: Judgement,
) -> FitResult:
    residuals = points.c - problem.predict(values, points.x, points.t)
    ssq, total = float(residuals @ residuals), float(np.var(points.c)) * points.c.size
    half = errors.quantile * errors.stderr
    # The bounds that only keep the numerics safe are no limits on what the value may be.
    low = np.maximum(
        values - half, np.select([problem.low < 0, problem.low > SMALLEST], [-np.inf, problem.low])
    )
    high = np.minimum(values + half, np.where(problem.high == LARGEST, np.inf, problem.high))
    found, diagnosis, rivals = judgement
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
        rmse=math.sqrt(ssq / residuals.size),
        r2=1 - ssq / total if total and np.ptp(points.c) else math.nan,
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
    )
