"""What the student says of the experiment, and the model and the fit that follow from it."""

import math
from typing import Any, Literal

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from app._curves.cuts import Array
from app._lab.loading.points import Points
from app._parameters.controls import known_controls
from app._parameters.model_change import without_idle_values
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._units import ratio, read_unit, times
from solvers import Quantity

Inflow = Literal["", "step", "pulse", "slug", "leaching", "table"]
Solute = Literal["", "tracer", "sorbs", "decays", "both"]
Sampled = Literal["", "outflow", "soil"]
# These are typed as the instrument reads them, with its background.
READINGS = ("c0", "ci")
# Not parameters of a model, but needed for the porosity and K_d that follow from a fit.
COLUMN = ("discharge", "diameter", "darcy_flux", "porosity", "bulk_density")
KNOWABLE = (*READINGS, "duration", "velocity", "dispersion", "dispersivity", *COLUMN)
_OF_COLUMN = {
    "discharge": Quantity(1, label="Flow rate", symbol="Q", dimension="L³/T", positive=True),
    "diameter": Quantity(1, label="Inner diameter", symbol="d", dimension="L", positive=True),
}

ANSWERS = {
    "step": "A step: the solute flows in from time zero on",
    "pulse": "A pulse: the solute flows in for a while",
    "slug": "A slug: the solute goes in all at once",
    "leaching": "Leaching: clean water washes the solute out",
    "table": "The inflow that the file gives",
    "tracer": "A tracer, which neither sorbs nor decays",
    "sorbs": "A solute that sorbs",
    "decays": "A solute that decays",
    "both": "A solute that sorbs and decays",
    "outflow": "In the effluent",
    "soil": "In the soil",
}


def declared(role: str) -> Any:
    return _OF_COLUMN.get(role) or known_controls()[role].declared


def is_beyond_column(settings: Settings, *, sorbs: bool = True) -> bool:
    """Whether no plain column could stand for it, given whether the solute `sorbs`."""
    return bool(settings.problem.domain.directions or (sorbs and settings.isotherm_roles()))


class Experiment(Struct, frozen=True):
    """An empty answer has not been given. This type is part of the work file."""

    inflow: Inflow = ""
    solute: Solute = ""
    sampled: Sampled = ""
    # The values that were typed, by role.
    known: dict[str, float] = {}
    # The file from which the column's description was kept.
    kept_from: str = ""
    # Whether the dispersivity, and the porosity or else v, are those of the tracer's run.
    from_tracer: bool = False

    @property
    def sorbs(self) -> bool:
        return self.solute in ("sorbs", "both")

    def without(self, *roles: str) -> "Experiment":
        return replace(self, known={r: v for r, v in self.known.items() if r not in roles})

    def knowing(self, **values: float) -> "Experiment":
        return replace(self, known=self.known | values)

    def converted(self, old: Units, new: Units) -> "Experiment":
        factors = {role: old.factor_to(new, declared(role).dimension) for role in self.known}
        return self.knowing(**{role: times(v, factors[role]) for role, v in self.known.items()})

    def missing(self, points: Points) -> str:
        """The first question that is still open."""
        if not self.inflow or (self.inflow == "table" and not points.inflow):
            return "how the solute went in"
        if not self.solute:
            return "what kind of solute it is"
        if not self.sampled and points.preparation.along == "t":
            return "whether you measured in the effluent or in the soil"
        return ""

    def asked(self, points: Points) -> list[str]:
        """The roles whose values the student may know. Those left open are fitted."""
        roles = {"step": ["c0"], "pulse": ["c0", "duration"], "leaching": ["ci"]}.get(
            self.inflow, []
        )
        if points.preparation.in_pore_volumes or not (self.sorbs or self.from_tracer):
            return roles
        return [*roles, "velocity", "dispersion"]

    def discharge(self, points: Points, units: Units) -> float | None:
        """The flow rate. That which turns a file's volumes into times is in the file's unit."""
        steps = points.preparation
        if not steps.in_volumes:
            return self.known.get("discharge")
        volume = ratio(read_unit(points.first.units[0]), units.real("L³"))
        return volume and steps.flow_rate and volume * steps.flow_rate / steps.coordinate_scale

    def soil(self, points: Points, units: Units) -> dict[str, float]:
        """The Darcy flux, the porosity and the bulk density, as far as they are known."""
        soil = {role: self.known[role] for role in COLUMN[2:] if role in self.known}
        if (flow := self.discharge(points, units)) and "diameter" in self.known:
            soil.setdefault("darcy_flux", flow / (math.pi * self.known["diameter"] ** 2 / 4))
        return soil

    def given(self, points: Points, units: Units) -> dict[str, float]:
        """The model's values that are known. q and θ tell v too, and a dispersivity then D."""
        values, soil = dict(self.known), self.soil(points, units)
        values |= {r: points.preparation.as_modelled(values[r]) for r in READINGS if r in values}
        if {"darcy_flux", "porosity"} <= soil.keys():
            values.setdefault("velocity", soil["darcy_flux"] / soil["porosity"])
        if {"dispersivity", "velocity"} <= values.keys():
            values.setdefault("dispersion", values["dispersivity"] * values["velocity"])
        # A reading that is no higher than the background stops the fit, with a message.
        return {r: v for r, v in values.items() if r in self.asked(points) and v > 0}

    def setup(self, points: Points, present: Settings, units: Units) -> tuple[Settings, list[str]]:
        """The model and the roles to fit. Of a plain column, only v and D are kept, to be drawn."""
        sorbs, decays = self.sorbs, self.solute in ("decays", "both")
        problem, c = present.problem, points.curves[0].c
        height = float(f"{np.abs(c).max() or 1:.3g}")
        values: dict = {"velocity": abs(problem.velocity) or 1.0, "c0": height}
        values["dispersion"] = problem.dispersion.longitudinal
        if self.inflow == "pulse":
            model = "Model4"
            values["duration"] = float(f"{0.2 * abs(points.curves[0].at[-1]) or 1:.2g}")
        elif self.inflow == "step":
            model = "Model4" if decays else "Model3"
            values["duration"] = None
        elif self.inflow == "leaching":
            model = "Column" if decays else "Model3"
            values |= {"inlet": "third", "c0": 0.0, "ci": height}
        else:
            model = "Column"
            values |= {"inlet": "third", "source": "Impulse" if self.inflow == "slug" else "Table"}
        known = self.given(points, units)
        free = ["velocity", "dispersion", *self.asked(points)]
        if points.preparation.in_pore_volumes:
            # One pore volume carries the water to x, and any difference shows in R.
            known["velocity"], sorbs = points.curves[0].where or 1.0, True
        extras = {"retardation": sorbs, "decay": decays, "strength": self.inflow == "slug"}
        free += [role for role, wanted in extras.items() if wanted]
        settings = Settings(model, values | known)
        if own := self._in_own_model(present, values | known):
            settings = own
            # An isotherm's values stand for R, and a spill's mass for the strength of a slug.
            free += [*own.isotherm_roles(), "mass"]
            free = [role for role in free if role in own.controls]
        if self.inflow == "table" and points.inflow:
            settings = settings.with_table(*_from_time_zero(*points.inflow))
        return settings.checked(), [role for role in dict.fromkeys(free) if role not in known]

    def _in_own_model(self, present: Settings, values: dict[str, Any]) -> Settings | None:
        """A plume or an isotherm stays, if it can describe the experiment. No column could."""
        if not is_beyond_column(present, sorbs=self.sorbs):
            return None
        source = {"slug": "Impulse", "table": "Table"}.get(self.inflow, "Constant")
        values = {"duration": None, "ci": 0.0, **values, "source": source}
        values |= {} if self.solute in ("decays", "both") else {"decay": 0.0}
        values |= {} if self.sorbs else {"retardation": 1.0}
        values.pop("inlet", None)
        ways = {role: way for role, way in present.given_by.items() if role not in values}
        own = Settings(present.model_name, {**present.values, **values}, ways)
        needed = {"slug": {"mass", "strength"}, "leaching": {"ci"}}.get(self.inflow, {"source"})
        try:
            return without_idle_values(own).checked() if needed & own.controls.keys() else None
        except ValueError:
            return None

    def kind(self, points: Points) -> str:
        return (
            "flux" if self.sampled == "outflow" and points.preparation.along == "t" else "resident"
        )


def _from_time_zero(t: Array, c: Array) -> tuple[Array, Array]:
    """Rows of inflow as a source, which has one value at each time and none before time zero."""
    times, index = np.unique(t, return_inverse=True)
    means = np.bincount(index, c) / np.bincount(index)
    kept = np.unique(np.maximum(times, 0))
    return kept, np.interp(kept, times, means)
