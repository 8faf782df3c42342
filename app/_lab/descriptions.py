"""The experiment, what is held and what was found, in words for the page and the report."""

import math
from collections.abc import Collection

from app._curves.measured import Measured
from app._lab.experiment import ANSWERS
from app._lab.lab import Lab
from app._lab.least_squares import Name
from app._lab.loading.clock import on_the_clock
from app._lab.loading.points import Points
from app._lab.working import Rows, of_column, with_unit
from app._numbers import rounded, to_place
from app._parameters.controls import known_controls
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._scene.fit import Estimate, Outcome
from app._scene.scene import Scene
from app._words import listed, lowered

# What the data may have beyond the model, and what follows from a fit.
_BEYOND = {
    "time_zero": ("Time zero", "t_0", "T"),
    "background": ("Background", "c_bg", "M/L³"),
    "dispersivity": ("Dispersivity", "α_L", "L"),
    "transverse_dispersivity": ("Transverse dispersivity", "α_T", "L"),
    "vertical_dispersivity": ("Vertical dispersivity", "α_V", "L"),
    "peclet": ("Péclet number", "Pe", ""),
    "porosity": ("Porosity", "θ", ""),
    "distribution": ("Distribution coefficient", "K_d", "mL/g"),
    "half_life": ("Half-life", "t_½", "T"),
    "omega": ("Damköhler number", "ω", ""),
}


def names(settings: Settings, units: Units, *, several_distances: bool) -> dict[str, Name]:
    """How each value that a fit can give is labelled."""
    found = dict(_BEYOND)
    for name in ("peclet", "omega") if several_distances else ():
        label, symbol, dimension = found[name]
        found[name] = f"{label} at the largest x", symbol, dimension
    for control in settings.controls.values():
        if control.is_number:
            declared = control.declared
            found[control.name] = declared.label, declared.symbol, declared.dimension
    return {name: Name(label, sign, units.of(kind)) for name, (label, sign, kind) in found.items()}


def held(scene: Scene, points: Points, free: Collection[str]) -> Rows:
    """All that shapes the fitted curve and is not fitted."""
    settings, units, rows = scene.settings, scene.units, []
    for role, control in settings.controls.items():
        value, declared = settings.value(control), control.declared
        if control.options:
            rows.append((declared.label, lowered(control.options[value])))
        elif control.is_number and role not in free:
            unit = units.of(declared.dimension)
            text = declared.none_means if value is None else with_unit(value, unit)
            rows.append((f"{declared.label} {declared.symbol}", text))
    ways = (
        way
        for role, way in settings.relations.items()
        if role in settings.controls.keys() - {*free}
    )
    for name in dict.fromkeys(name for way in ways for name in way.inputs):
        declared = (control := known_controls()[name]).declared
        if name not in settings.controls and (value := settings.value(control)):
            text = with_unit(value, units.of(declared.dimension))
            rows.append((f"{declared.label} {declared.symbol}", text))
    for role, value in settings.fixed().items():
        if role in ("retardation", "decay"):
            declared = known_controls()[role].declared
            text = with_unit(value or 0, units.of(declared.dimension))
            rows.append((f"{declared.label} {declared.symbol}", text))
    if "time_zero" not in free and points.preparation.along == "t":
        rows.append(("Time zero", _zero(points, units)))
    if "background" not in free:
        rows.append(("Background", rounded(points.preparation.background, 6)))
    return rows


def setup(lab: Lab) -> Rows:
    scene, points, experiment = lab.scene, lab.run.points, lab.experiment
    units, steps = scene.units, points.preparation
    names = dict.fromkeys(
        data.names[1] for data, used in zip(points.data, points.used, strict=True) if used
    )
    rows = [("Data", f"{points.file.name}: {', '.join(names)} against {points.first.names[0]}")]
    if not experiment.missing(points):
        rows += [("Inflow", ANSWERS[experiment.inflow]), ("Solute", ANSWERS[experiment.solute])]
    where = "effluent" if scene.kind == "flux" else "soil"
    places = "; ".join(
        f"{curve.label} at {where_measured(curve, units)}".strip() for curve in points.curves
    )
    rows += [
        ("Measured", f"{places[:1].upper()}{places[1:]}" if len(points.curves) == 1 else places)
    ]
    rows += [("Quantity", f"The {scene.kind} concentration, as in the {where}.")]
    if scene.live.name:
        rows.append(("Fitted curve", scene.live.name))
    read = {"c0": "Reading of the inflow", "ci": "Reading at the start"}
    for role, c in lab.readings().items():
        rows.append((read[role], with_unit(lab.run.as_read(c), units.of("M/L³"))))
    rows += of_column(lab.measures(), units)
    done = []
    if steps.in_volumes:
        done.append(f"Volumes were divided by a flow rate of {steps.flow_rate:g} to give times.")
    elif steps.factor != 1:
        done.append(f"Times were converted from {steps.file_unit} to {steps.shown_unit}.")
    if steps.zero:
        zero = _zero(points, units) if steps.along == "t" else f"{steps.zero:g}"
        done.append(f"Zero was put at {zero}.")
    if steps.start is not None:
        done.append(f"Points before {steps.start:g} were left out.")
    if steps.end is not None:
        done.append(f"Points after {steps.end:g} were left out.")
    if strays := points.strays():
        done.append(left_out(strays, steps.along, units))
    if steps.background:
        done.append(f"A background of {steps.background:g} was subtracted.")
    if steps.divisor != 1:
        done.append(f"The concentrations were divided by {steps.divisor:g}.")
    if steps.coordinate_scale != 1 or steps.concentration_scale != 1:
        done.append("The points were then converted to the units of this report.")
    return [*rows, ("Preparation", " ".join(done))] if done else rows


def left_out(strays: list[float], along: str, units: Units) -> str:
    at = listed([units.written(value, "T" if along == "t" else "L") for value in strays])
    points, were = ("points", "were") if strays[1:] else ("point", "was")
    return f"The stray {points} at {along} = {at} {were} left out."


def where_measured(curve: Measured, units: Units) -> str:
    name, dimension = ("x", "L") if curve.along == "t" else ("t", "T")
    where = "?" if curve.where is None else with_unit(curve.where, units.of(dimension))
    return f"{name} = {where}"


def estimate_cells(estimate: Estimate) -> tuple[str, str, str, str, str]:
    """Its name, value, standard error, interval and unit, up to the error's second digit."""
    name, value, error = f"{estimate.label} {estimate.symbol}", estimate.value, estimate.stderr
    if value is None or error is None:
        return name, "not determined", "", "", ""
    # Data without noise still get no more than six digits.
    step = max(float(f"{error:.1e}"), 1e-4 * abs(value)) or 1.0
    place = math.floor(math.log10(step)) - 1
    low, high = ("∞" if end is None else to_place(end, place) for end in estimate.interval)
    span = f"{'−∞' if low == '∞' else low} to {high}"
    own = to_place(error, place) if error >= 10.0**place else rounded(error, 1)
    return name, to_place(value, place), own, span, estimate.unit


def side_by_side(outcome: Outcome) -> list[tuple[str, ...]]:
    """A table of a non-equilibrium fit beside the equilibrium one, with its headings first."""
    if not outcome.simpler:
        return []
    fits = outcome.simpler, outcome
    columns = []
    for one in fits:
        cells = map(estimate_cells, one.estimates)
        columns.append(
            {n: f"{value} ± {e} {unit}" if e else value for n, value, e, _, unit in cells}
        )
    rows = [(name, *(column.get(name, "–") for column in columns)) for name in columns[1]]
    quality = ("Misfit", *(", ".join(one.quality[1:]) for one in fits))
    return [("", "Equilibrium", "Non-equilibrium"), *rows, quality]


def _zero(points: Points, units: Units) -> str:
    steps = points.preparation
    zero = with_unit(steps.zero * steps.coordinate_scale, units.of("T"))
    if clock := on_the_clock(points, steps.zero / steps.factor):
        return f"{clock}, {f'{zero} after ' if steps.zero else ''}the first row"
    return zero
