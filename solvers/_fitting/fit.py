"""The fit itself: check, search, polish, judge."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from solvers._arguments.methods import understood
from solvers._fitting.arguments import checked_points
from solvers._fitting.checks.doubts import Judgement, judge, unfinished
from solvers._fitting.checks.samples import judge_samples
from solvers._fitting.constraints import Bounds, Links, checked_constraints
from solvers._fitting.derived import (
    DERIVED_DIMENSIONS,
    DerivedValue,
    MeasuredSoil,
    derive,
    implausible,
)
from solvers._fitting.errors import Errors
from solvers._fitting.points import FitPoints
from solvers._fitting.problem import TRIO, FitProblem, Offsets, OutOfTime
from solvers._fitting.result import FitResult
from solvers._fitting.site_starts import SiteSearch
from solvers._fitting.slots import copy_of, slots
from solvers._fitting.starts import Search
from solvers._fitting.summary import summarise
from solvers._fitting.weights import reweighted
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._numerics.accuracy import unchecked
from solvers._numerics.medium import Array
from solvers._parameters.quantity import quantities
from solvers._units.values import InputWarning, checked_units, unit_name
from solvers._wording import warn


def fit(
    model: Model,
    x: ArrayLike,
    t: ArrayLike,
    c: ArrayLike,
    free: Sequence[str] = ("velocity", "dispersion"),
    kind: Kind = "resident",
    *,
    y: ArrayLike | None = None,
    z: ArrayLike | None = None,
    wells: ArrayLike | None = None,
    non_detect: ArrayLike | None = None,
    bounds: Bounds | None = None,
    linked: Links | None = None,
    species: int = 0,
    background: float = 0.0,
    time_zero: float = 0.0,
    weights: Literal["equal", "relative", "log"] | ArrayLike = "equal",
    nan_policy: Literal["raise", "omit"] = "raise",
    darcy_flux: float | None = None,
    porosity: float | None = None,
    bulk_density: float | None = None,
    time_limit: float = 60.0,
    progress: Callable[[float], None] = lambda share: None,
    rivals: Mapping[str, str] | None = None,
    units: Mapping[str, str] | Sequence[str] | None = None,
) -> FitResult:
    """Fit the `free` parameters of `model` or its source to concentrations `c` at `x` and `t`.

    The starting values come from the data, and `model` stays as it was. After about `time_limit`
    seconds of processor time the best values so far are returned, with a warning. `progress` is
    called with the share done. Read the result's `verdict` before its numbers.

    Parameters
    ----------
    x, t, c : arrays [L], [T] and [M/L³]
        The measurements. `x` and `t` broadcast to their shape. To fit several curves jointly,
        concatenate them. A model that has units converts quantities and time differences.
        Series are matched by their index, and DataArrays by the names of their dimensions.
    free : names of parameters, which may include "background" and "time_zero"
        A daughter's are named as in "daughter1_decay".
    kind : "resident" or "flux"
    y, z : arrays [L]
        Where each point lies across the flow, for `Plume` and `Spill`. They broadcast like `x`.
    wells : array of names
        The well of each point, for the warnings. By default a well is named by its place.
    non_detect : array of bool
        Where it is true, `c` is the detection limit. The fit is then by maximum likelihood.
    bounds : {name: (low, high)}
        For free values. Either end may be None.
    linked : {name: function of the model}
        Values that follow the fitted ones, such as {"dispersion": lambda m: 5 * m.velocity}.
    species : int
        Which of the model's curves was measured.
    background, time_zero : floats [M/L³] and [T]
        The data are c(x, t − time_zero) + background. Each is held at this value unless it is free.
    weights : "equal", "relative", "log" or an array with the shape of `c`
        "log" fits ln c, which suits results that span decades and scatter by a factor.
        "relative" takes each error to be in proportion to the fitted curve above the background,
        with a floor of 1% of its peak, or up to 30% on a noisy baseline. An array multiplies
        the squared residuals, so it is 1/σ² up to any factor. A weight of 0 leaves a point out.
    nan_policy : "raise" or "omit"
        "omit" leaves out each point that has a missing value, and the result says so. The masked
        points of a masked array are always left out.
    darcy_flux, porosity, bulk_density : floats [L/T], [–] and [M/L³]
        If they are known. They serve only for the result's `derived` values.
    rivals : {name: caution}
        Of the hypotheses of an earlier fit that were not followed. Each stays as a caution.
    units : (length, time, concentration), or {dimension: name} such as {"T": "min"}
        For a model that has none. A dictionary serves only for the texts of the warnings.

    >>> from solvers import Model3
    >>> t = np.linspace(1, 10, 30)
    >>> result = fit(Model3(), 10, t, Model3(velocity=2.5, dispersion=0.4).concentration(10, t))
    >>> print(f"{result.values['velocity']:.3f}")
    2.500
    """
    if not time_limit > 0:
        raise ValueError(f"time_limit must be greater than 0, not {time_limit!r}")
    model, unit_names = _with_units(model, units)
    own_units = model._known_units()  # noqa: SLF001
    offsets = Offsets(
        **understood({"background": background, "time_zero": time_zero}, own_units)[0]
    )
    soil = {"darcy_flux": darcy_flux, "porosity": porosity, "bulk_density": bulk_density}
    experiment = MeasuredSoil(**understood(soil, own_units)[0])
    names = _free_names(model, free)
    constraints = checked_constraints(model, names, bounds, linked)
    is_held = "velocity" in names and "dispersion" not in (*names, *constraints.linked)
    if is_held and model._has_dispersivity:  # noqa: SLF001
        warn(
            "The fit holds D, and not the dispersivity from which D was calculated. To hold that, "
            'pass linked={"dispersion": lambda m: dispersivity * m.velocity}.',
            InputWarning,
        )
    # A kind that the model lacks is refused before the search starts.
    model.concentration([], [], kind, species=species)
    columns = {"c": c, "x": x, "t": t, "y": y, "z": z}
    columns |= {"weights": weights, "non_detect": non_detect, "wells": wells}
    points = checked_points(model, columns, nan_policy)
    for name, given in (("y", y), ("z", z)):
        if given is not None and name in (*names, *constraints.linked):
            raise ValueError(f"{name} is given for each point, so it cannot be fitted or linked")
    counted = points[points.precision > 0]
    problem = FitProblem(model, offsets, names, counted, kind, species, constraints)
    problem.units = unit_names
    relative = isinstance(weights, str) and weights == "relative"
    with unchecked():
        return _solve(problem, points, experiment, relative, time_limit, progress, rivals or {})


def _with_units(model: Model, units: Any) -> tuple[Model, Mapping[str, str]]:
    """The model, and by dimension the names of its units. The two must not disagree."""
    own = model._known_units()  # noqa: SLF001
    given = checked_units(units) if units and not isinstance(units, Mapping) else None
    names, listed = ({one: unit_name(one, u) for one in ("L", "T", "M/L³")} for u in (own, given))
    asked = units if isinstance(units, Mapping) else listed
    if any(name and asked.get(one) not in (None, "", name) for one, name in names.items()):
        raise ValueError(
            f"the model's units are {own}, and units={units} converts nothing. Leave it out, and "
            "give the data in the model's units, or as quantities or time differences"
        )
    if given and not own:
        model = copy_of(model)
        model.units = given
    return model, names | {one: name for one, name in asked.items() if name}


def _solve(
    problem: FitProblem,
    points: FitPoints,
    experiment: MeasuredSoil,
    relative: bool,
    time_limit: float,
    progress: Callable[[float], None],
    rivals: Mapping[str, str],
) -> FitResult:
    search = SiteSearch(problem) if problem.is_site else Search(problem)
    began = time.thread_time()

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
        # The trials that find the cause of a misfit are made for plain curves.
        is_curve = problem.points.are_plain and not problem.is_site
        judged = judge if is_curve else judge_samples
        judgement = judged(problem, values, errors, minima, impossible, rivals)
    except OutOfTime:
        converged = False
    if hurried or not converged:
        late = hurried or time.thread_time() > began + 0.8 * time_limit
        judgement.doubts.insert(0, unfinished(out_of_time=late))
    judgement.doubts.extend(points.on_missing())
    problem.deadline, scale = math.inf, search.scale(values)
    derived = derived or derive(problem, values, scale, errors, experiment)
    progress(1.0)
    return summarise(problem, points, values, scale, errors, derived, judgement)


def _free_names(model: Model, free: Sequence[str]) -> list[str]:
    known = [*slots(model), *quantities(Offsets)]
    names = [name.removeprefix("source.") for name in ([free] if isinstance(free, str) else free)]
    for name in names or ["nothing"]:
        if name not in known:
            derived = "; the result derives it from those" * (name in DERIVED_DIMENSIONS)
            raise ValueError(f"free must name some of {', '.join(known)}, not {name!r}{derived}")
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
