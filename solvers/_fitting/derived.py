"""What people report beside the fitted values, with errors from the full covariance."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import param

from solvers._fitting.checks.grades import Doubt
from solvers._fitting.errors import Errors
from solvers._fitting.problem import FitProblem
from solvers._numerics.medium import Array
from solvers._parameters.quantity import Quantity
from solvers.physics import KineticSorption

_LOWEST_USUAL, _USUAL_POROSITY, _HIGHEST_USUAL = 0.01, 0.4, 0.7
DERIVED_DIMENSIONS = {"half_life": "T"} | dict.fromkeys(
    ("dispersivity", "transverse_dispersivity", "vertical_dispersivity"), "L"
)


class MeasuredSoil(param.Parameterized):
    """What the caller measured beside the concentrations."""

    darcy_flux = Quantity(None, symbol="q", dimension="L/T", positive=True, none_means="unknown")
    porosity = Quantity(None, symbol="θ", bounds=(0, 1), positive=True, none_means="unknown")
    bulk_density = Quantity(None, symbol="ρ", dimension="M/L³", positive=True, none_means="unknown")


class DerivedValue(NamedTuple):
    value: float
    stderr: float
    interval: tuple[float, float]


def derive(
    problem: FitProblem, values: Array, scale: Array, errors: Errors, experiment: MeasuredSoil
) -> dict[str, DerivedValue]:
    """Each derived value that is defined and depends on something fitted."""
    centre = _formulas(problem, values, experiment)
    gradients = {name: np.zeros(values.size) for name in centre}
    for i, ends in enumerate(problem.nudged(values, scale)):
        for name, value in centre.items():
            # Where a nudge leaves the range in which a value is defined, look only the other way.
            below, above = (_formulas(problem, end, experiment).get(name) for end in ends)
            start, below = (values, value) if below is None else (ends[0], below)
            stop, above = (values, value) if above is None else (ends[1], above)
            # With D linked to v, D/v changes only by rounding.
            if not math.isclose(above, below, rel_tol=1e-14):
                gradients[name][i] = (above - below) / (stop[i] - start[i])
    return {
        name: _estimate(name, centre[name], errors.stderr_of(gradient), errors.quantile)
        for name, gradient in gradients.items()
        if gradient.any()
    }


def _formulas(problem: FitProblem, values: Array, experiment: MeasuredSoil) -> dict[str, float]:
    stated = problem.with_values(values).problem()
    velocity, sorption, decay = stated.velocity, stated.sorption, stated.reactions.decay
    distance, found = float(np.abs(problem.points.x).max()), {}
    if stated.layers:
        # The other values differ from layer to layer, and are fitted there as they are.
        return {"peclet": stated.peclet(distance)} if velocity and distance else {}
    if velocity:
        found["dispersivity"] = stated.dispersion.longitudinal / abs(velocity)
    for direction in ("transverse", "vertical"):
        across = getattr(stated.dispersion, direction)
        moves = f"{direction}_dispersion" in (*problem.names, *problem.constraints.linked)
        if velocity and across and moves:
            found[f"{direction}_dispersivity"] = across / abs(velocity)
    if velocity and distance:
        found["peclet"] = stated.peclet(distance)
    if velocity > 0 and experiment.darcy_flux:
        found["porosity"] = experiment.darcy_flux / velocity
    porosity = experiment.porosity or found.get("porosity")
    if porosity and experiment.bulk_density and sorption.is_linear:
        found["distribution"] = (sorption.retardation - 1) * porosity / experiment.bulk_density
    if velocity > 0 and isinstance(sorption, KineticSorption):
        found["omega"] = sorption.exchange * distance / velocity
    if decay > 0:
        found["half_life"] = math.log(2) / decay
    return found


def _estimate(name: str, value: float, stderr: float, quantile: float) -> DerivedValue:
    low, high = value - quantile * stderr, value + quantile * stderr
    if name == "half_life" and low <= 0:
        # The interval of the decay rate includes 0, so the solute may last for ever.
        high = math.inf
    return DerivedValue(value, stderr, (low if name == "distribution" else max(low, 0.0), high))


def implausible(
    problem: FitProblem, values: Array, experiment: MeasuredSoil, derived: dict[str, DerivedValue]
) -> Iterator[Doubt]:
    """Warnings about derived values that no soil has."""
    known = {name: estimate for name, estimate in derived.items() if estimate.stderr < math.inf}
    # A velocity that is held gives a porosity too, which has no error.
    porosity = _formulas(problem, values, experiment).get("porosity", 0)
    if porosity and ("porosity" in known or "porosity" not in derived):
        least = known["porosity"].interval[0] if "porosity" in known else porosity
        yield from _odd_porosity(porosity, least, _tubing(problem, experiment, porosity))
    if (distribution := known.get("distribution")) and distribution.value < 0:
        if distribution.interval[1] < 0:
            yield Doubt(
                "caution",
                "The distribution coefficient is negative, because the retardation is below 1. "
                "Sorption cannot cause this. Check the velocity. If it is right, the solute may "
                "be kept out of some pores, as anions are in clay.",
            )
        else:
            yield Doubt(
                "note",
                "The distribution coefficient is negative, but its interval includes 0. Report "
                "that the data show no sorption.",
            )


def _odd_porosity(porosity: float, least: float, tubing: str) -> Iterator[Doubt]:
    found = f"The Darcy flux and the velocity give a porosity of {porosity:.3g}"
    check = "Check the flow, the column's diameter, the distance and their units."
    slow = f"{check}{tubing} If the solute sorbs, find the velocity with a tracer that does not."
    if porosity > 1 + 1e-6:
        grade = "serious" if least > 1 else "caution"
        yield Doubt(grade, f"{found}, but a porosity cannot be above 1. {slow}")
    elif porosity > _HIGHEST_USUAL:
        yield Doubt("note", f"{found}, which is usual only for peat. {slow}")
    elif porosity < _LOWEST_USUAL:
        yield Doubt("caution", f"{found}, which is usual only for fractured rock. {check}")


def _tubing(problem: FitProblem, experiment: MeasuredSoil, porosity: float) -> str:
    """The delay that would make a usual porosity look like this one."""
    if "velocity" not in problem.names or not np.ptp(problem.points.t):
        return ""
    usual = experiment.porosity or _USUAL_POROSITY
    delay = (porosity - usual) * np.abs(problem.points.x).max() / (experiment.darcy_flux or 1)
    return (
        f" Tubing or a late start also makes the water seem slow: with a porosity of {usual:g}, it "
        f"would be a delay of about {problem.written(float(f'{delay:.2g}'), 'T')}. Measure that "
        "delay, and put time zero there."
    )
