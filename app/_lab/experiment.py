"""What the student says of the experiment. The model's own values are in the scene alone."""

import math
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from app._lab.loading.points import Points
from app._parameters.controls import known_controls
from app._parameters.units import Units
from solvers import Quantity
from solvers._units.spellings import ratio, read_unit, times

Inflow = Literal["", "step", "pulse", "slug", "leaching", "table"]
Solute = Literal["", "tracer", "sorbs", "decays", "both"]
Sampled = Literal["", "outflow", "soil"]
# By role, what was measured of the column.
Measures = dict[str, float]
# These are typed as the instrument reads them, with its background.
READINGS = ("c0", "ci")
# Where a well stands beside the axis of a plume.
OFF_AXIS = ("y", "z")
# Not parameters of a model, but needed for the porosity and K_d that follow from a fit.
COLUMN = ("discharge", "diameter", "darcy_flux", "porosity", "bulk_density")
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


def converted(values: Measures, old: Units, new: Units) -> Measures:
    return {r: times(v, old.factor_to(new, declared(r).dimension)) for r, v in values.items()}


def soil_of(measures: Measures) -> Measures:
    """The Darcy flux, the porosity and the bulk density, as far as they are known."""
    soil = {role: measures[role] for role in COLUMN[2:] if role in measures}
    if {"discharge", "diameter"} <= measures.keys():
        area = math.pi * measures["diameter"] ** 2 / 4
        soil.setdefault("darcy_flux", measures["discharge"] / area)
    return soil


class Experiment(Struct, frozen=True):
    """An empty answer has not been given. This type is part of the work file."""

    inflow: Inflow = ""
    solute: Solute = ""
    sampled: Sampled = ""
    column: Measures = {}
    # The file from which the column's description was kept.
    kept_from: str = ""
    # Whether v and D were taken from the tracer's run.
    from_tracer: bool = False

    def __post_init__(self) -> None:
        if not all(role in COLUMN and value > 0 for role, value in self.column.items()):
            raise ValueError("the column has values that no experiment has")

    @property
    def sorbs(self) -> bool:
        return self.solute in ("sorbs", "both")

    @property
    def decays(self) -> bool:
        return self.solute in ("decays", "both")

    def measuring(self, role: str, value: float | None) -> "Experiment":
        column = self.column | {role: value}
        return replace(self, column={role: value for role, value in column.items() if value})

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
        """The model's roles whose values the student may know. Those left open are fitted."""
        roles = {"step": ["c0"], "pulse": ["c0", "duration"], "leaching": ["ci"]}
        knows_flow = (self.sorbs or self.from_tracer) and not points.preparation.in_pore_volumes
        return roles.get(self.inflow, []) + ["velocity", "dispersion"] * knows_flow

    def measures(self, points: Points, units: Units) -> Measures:
        """The flow rate that turns a file's volumes into times is in the file's unit."""
        steps = points.preparation
        if not steps.in_volumes:
            return self.column
        volume = ratio(read_unit(points.first.units[0]), units.real("L³"))
        flow = volume and steps.flow_rate and volume * steps.flow_rate / steps.coordinate_scale
        return self.measuring("discharge", flow).column

    def kind(self, points: Points) -> str:
        is_effluent = self.sampled == "outflow" and points.preparation.along == "t"
        return "flux" if is_effluent else "resident"
