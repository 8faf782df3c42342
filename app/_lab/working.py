"""The mathematics of a report: the equation that was fitted, and the working for θ and K_d."""

import math

from app._lab.descriptions import Rows, with_unit
from app._lab.experiment import Experiment
from app._lab.loading.points import Points
from app._numbers import rounded
from app._parameters.settings import Settings
from app._parameters.units import Units

_INLETS = {
    "first": "c = g(t) at x = 0 (first type)",
    "third": "v c − D ∂c/∂x = v g(t) at x = 0 (third type)",
}


def equations(settings: Settings, kind: str, units: Units) -> Rows:
    """With only the terms that act."""
    problem = settings.problem
    R = "" if problem.sorption.retardation == 1 else "R"
    sink = f" − λ{R}c" if problem.reactions.decay else ""
    plain = f"{R} ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x{sink}".strip()
    own = settings.model.equations or ["not stated by this model" if problem.unknown else plain]
    initial = units.written(problem.initial, "M/L³") if problem.initial else 0
    rows = [*(("Equation", text) for text in own), ("Initial condition", f"c = {initial} at t = 0")]
    if problem.inlet and not problem.unknown:
        inlet = (
            f"{_INLETS[problem.inlet.condition]}, where g(t) is the concentration that is supplied"
        )
        rows.append(("Inlet boundary", inlet))
    length = problem.domain.length
    outlet = f"∂c/∂x = 0 at x = {units.written(length, 'L')}" if length else "∂c/∂x → 0 as x → ∞"
    rows += [] if problem.unknown else [("Outlet boundary", outlet)]
    return [*rows, ("Fitted to the data", "c − (D/v) ∂c/∂x" if kind == "flux" else "c")]


def of_soil(fitted: Settings, experiment: Experiment, points: Points, units: Units) -> Rows:
    """From the flow rate to the porosity, and from R to K_d, as far as the values are known."""
    problem, soil, rows = fitted.problem, experiment.soil(points, units), []
    v, D, R = problem.velocity, problem.dispersion.longitudinal, problem.sorption.retardation

    def step(label: str, formula: str, numbers: str, result: float, unit: str = "") -> None:
        rows.append((label, f"{formula} = {numbers} = {with_unit(result, unit, 4)}"))

    def n(value: float) -> str:
        return rounded(value, 4)

    q, porosity = soil.get("darcy_flux"), soil.get("porosity")
    flow = experiment.discharge(points, units)
    if q and flow and "darcy_flux" not in experiment.known:
        d = experiment.known["diameter"]
        step("Cross-section", "A = πd²/4", f"π × {n(d)}²/4", math.pi * d * d / 4, units.of("L²"))
        step("Darcy flux", "q = Q/A", f"{n(flow)}/{n(flow / q)}", q, units.of("L/T"))
    # A tracer's porosity came from this same formula.
    if q and v > 0 and (not porosity or math.isclose(porosity, q / v, rel_tol=1e-4)):
        step("Porosity", "θ = q/v", f"{n(q)}/{n(v)}", porosity := q / v)
    if v > 0:
        step("Dispersivity", "α_L = D/v", f"{n(D)}/{n(v)}", D / v, units.of("L"))
    if porosity and (density := soil.get("bulk_density")) and R != 1 and problem.sorption.is_linear:
        numbers = f"({n(R)} − 1) × {n(porosity)}/{n(density)}"
        distribution = (R - 1) * porosity / density
        step("Distribution coefficient", "K_d = (R − 1)θ/ρ", numbers, distribution, "mL/g")
    return rows
