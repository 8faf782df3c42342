"""The mathematics of a report: the equation that was fitted, and the working for θ and K_d."""

import math

from app._lab.experiment import COLUMN, Measures, declared, soil_of
from app._numbers import rounded
from app._parameters.settings import Settings
from app._parameters.units import Units

Rows = list[tuple[str, str]]
RELATIVE = "C/C₀"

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
    for absent in {"y", "z"} - {*settings.model.directions()}:
        own = [text.replace(f" + D_{absent} ∂²c/∂{absent}²", "") for text in own]
    initial = units.written(problem.initial, "M/L³") if problem.initial else 0
    if problem.layers and settings.model.initial_concentration():
        initial = "the initial profile" if problem.initial_profile.depths else "each layer’s C_i"
    rows = [*(("Equation", text) for text in own), ("Initial condition", f"c = {initial} at t = 0")]
    if problem.inlet and not problem.unknown:
        inlet = (
            f"{_INLETS[problem.inlet.condition]}, where g(t) is the concentration that is supplied"
        )
        rows.append(("Inlet boundary", inlet))
    length = problem.domain.length
    held = "c" if problem.domain.outlet == "zero_concentration" else "∂c/∂x"
    outlet = f"{held} = 0 at x = {units.written(length, 'L')}" if length else "∂c/∂x → 0 as x → ∞"
    rows += [] if problem.unknown else [("Outlet boundary", outlet)]
    return [*rows, ("Fitted to the data", "c − (D/v) ∂c/∂x" if kind == "flux" else "c")]


def with_unit(value: float, unit: str, digits: int = 6) -> str:
    return f"{rounded(value, digits)} {'' if unit == RELATIVE else unit}".strip()


def of_column(column: Measures, units: Units) -> Rows:
    measured = ((declared(role), column[role]) for role in COLUMN if role in column)
    return [(one.label, with_unit(value, units.of(one.dimension))) for one, value in measured]


def of_soil(v: float, D: float, R: float, column: Measures, units: Units) -> Rows:
    """From the flow rate to the porosity, and from a linear R to K_d, as far as they are known."""
    soil, rows = soil_of(column), []

    def step(label: str, formula: str, numbers: str, result: float, unit: str = "") -> None:
        rows.append((label, f"{formula} = {numbers} = {with_unit(result, unit, 4)}"))

    def n(value: float) -> str:
        return rounded(value, 4)

    q, porosity = soil.get("darcy_flux"), soil.get("porosity")
    if q and "darcy_flux" not in column:
        flow, d = column["discharge"], column["diameter"]
        step("Cross-section", "A = πd²/4", f"π × {n(d)}²/4", math.pi * d * d / 4, units.of("L²"))
        step("Darcy flux", "q = Q/A", f"{n(flow)}/{n(flow / q)}", q, units.of("L/T"))
    if q and v > 0 and (not porosity or math.isclose(porosity, q / v, rel_tol=1e-4)):
        step("Porosity", "θ = q/v", f"{n(q)}/{n(v)}", porosity := q / v)
    if v > 0:
        step("Dispersivity", "α_L = D/v", f"{n(D)}/{n(v)}", D / v, units.of("L"))
    if porosity and (density := soil.get("bulk_density")) and R != 1:
        numbers = f"({n(R)} − 1) × {n(porosity)}/{n(density)}"
        distribution = (R - 1) * porosity / density
        step("Distribution coefficient", "K_d = (R − 1)θ/ρ", numbers, distribution, "mL/g")
    return rows
