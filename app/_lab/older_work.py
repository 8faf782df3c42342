"""Work files of versions 1 and 2, as plain JSON values, brought to version 3."""

import math
from typing import Any

from app._lab.experiment import COLUMN, READINGS, converted
from app._parameters.units import Units
from app._scene.link import link_keys, read_values
from solvers._units.spellings import ratio, read_unit

# These stood among the answers as well as in the link, which has the values that were in force.
_IN_THE_LINK = (*READINGS, "duration", "velocity", "dispersion", "dispersivity")
_GIVEN = {"sorbed": "final c, sorbed s", "start": "starting c, final c"}
Json = dict[str, Any]


def as_version_3(old: Json) -> Json:
    try:
        return _migrated(old)
    except (ArithmeticError, AttributeError, LookupError, TypeError):
        raise ValueError("This is not a whole work file of Solute Lab.") from None


def _migrated(old: Json) -> Json:
    said, fit, data, tracer = old["experiment"], old["fit"], old["data"], old.get("tracer")
    column = {role: v for role, v in said.get("known", {}).items() if role not in _IN_THE_LINK}
    outcomes = fit.get("outcomes", []) if fit else []
    shifts = [(one["time_zero"], one["background"]) for one in outcomes for _ in one["curves"]]
    new = old | {
        "has_model": not said.get("inflow"),
        "batch": old.get("batch") and _batch(old["batch"]),
    }
    if old.get("shifted") and shifts:
        new |= {"shifts": shifts, "off_reading": shifts[0][1]}
    if data:
        data["preparation"]["has_zero"] = True
    if tracer:
        if said.get("from_tracer") and column.get("porosity") == tracer["porosity"]:
            # It was never measured, but followed from the tracer's v.
            for values in (column, (fit and fit.get("soil")) or {}):
                values.pop("porosity", None)
        units = read_values(link_keys(old["link"])).units
        tracer["column"] = _tracers_column(tracer, column, units)
    for outcome in [*outcomes, *(tracer["fit"].get("outcomes", []) if tracer else [])]:
        if cause := outcome.get("cause"):
            points = [cause["point"]] if cause.get("point") else []
            outcome["remedies"] = [cause | {"points": points}]
    return new | {"experiment": said | {"column": column}}


def _tracers_column(tracer: Json, column: Json, units: Units) -> Json:
    """Only its Darcy flux was kept. With the diameter, that gives its flow rate back."""
    soil = tracer["fit"].get("soil") or {}
    now = converted(
        {r: v for r, v in column.items() if r in COLUMN}, units, Units(*tracer["units"])
    )
    flux = tracer["velocity"] * (tracer["porosity"] or 0) or soil.get("darcy_flux")
    if flux and "diameter" in now and "darcy_flux" not in now:
        discharge = float(f"{flux * math.pi * now['diameter'] ** 2 / 4:.12g}")
        return {"diameter": now["diameter"], "discharge": discharge}
    return {"darcy_flux": flux} if flux else {}


def _batch(old: Json) -> Json:
    """The bottles stay as they were read, until the student changes how they are read."""
    known, c, s = old["known"], old["c"], old["other"]
    units = of_c, of_s = old["concentration_unit"], old["sorbed_unit"]
    options = {"given": old["given"], "columns": ",".join(map(str, old["columns"]))}
    names = {i: heading or f"column {int(i) + 1}" for i, heading in old["headings"].items()}
    reading = {
        "possible": {"columns": names, "given": _GIVEN},
        "chosen": options | {"concentration_unit": of_c},
        "units": units,
        "notes": old["notes"],
        "problem": old["doubt"],
    }
    if old["given"] == "start":
        reading["chosen"] |= {"volume_column": "-1", "mass_column": "-1"}
        factor = ratio(read_unit(of_c) * read_unit("L/kg"), read_unit(of_s))
        volume, mass = known.get("volume"), known.get("soil_mass")
        if factor and volume and mass:
            s = [(a - b) * volume / mass * factor for a, b in zip(s, c, strict=True)]
            reading["working"] = f"s = (starting c − final c) × {volume:g} mL/{mass:g} g."
        else:
            reading["problem"] = "Give the volume of water and the mass of soil in each bottle."
    return old | {"options": options, "own_unit": of_c, "reading": reading | {"c": c, "s": s}}
