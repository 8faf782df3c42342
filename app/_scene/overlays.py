"""The simpler curves that can be drawn beside the live one. A new one is one more row here."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from app._parameters.layers import in_each_layer
from app._parameters.model_change import values_of
from app._parameters.settings import Settings
from solvers import Domenico, FirstTerm, Model, physics

# A colour and its dashes.
Style = tuple[str, tuple[int, ...]]
_SIMPLER: Style = "#566773", (6, 4)
_APPROXIMATE: Style = "#6b5b00", (12, 4)


class Overlay(NamedTuple):
    """The same model with other `values` by role, given x and t, or else another `model`."""

    label: str
    # What stands beside its tick box.
    tick: str
    style: Style
    values: Callable[[Settings, float, float], dict[str, Any]] | None = None
    model: Callable[[Any], Model] | None = None
    # Where it does not apply, it is not offered. With a reason `why_not`, it is refused too.
    applies: Callable[[Settings], Any] = lambda settings: True
    why_not: str = ""
    # If a student's answer may be this curve's: what that slip is called, and what they are told.
    slip: tuple[str, str] | None = None
    # Whether it only approximates the problem, and does not solve another one.
    approximates: bool = False
    # Whether it is drawn for the species that is followed, and not always for the first.
    of_each_species: bool = False


def _without_dispersion(settings: Settings, x: float, t: float) -> dict[str, float]:
    model, speed = settings.model, abs(settings.problem.velocity)
    quickest = max(abs(front.velocity) / front.retardation for front in model.fronts())
    reach = max(abs(x), quickest * t if t < math.inf else 0)
    sharp = max(speed * reach / model.highest_peclet, 1e-50)
    if layers := settings.problem.layers:
        own = zip(in_each_layer(settings.controls, "diffusion"), layers, strict=True)
        still = {one.role: 0.0 for one in in_each_layer(settings.controls, "dispersivity")}
        # Twice as much, since the water is quicker in some layers than in the first.
        return still | {one.role: min(2 * sharp, layer.dispersion) for one, layer in own}
    mixing = (one for one in settings.controls.values() if one.role.endswith("dispersion"))
    return {one.role: float(min(sharp, settings.value(one))) for one in mixing}


def _as_tracer(settings: Settings, x: float, t: float) -> dict[str, float]:
    # What follows from R loses its sorption with it, and immobile water holds a tracer too.
    follow = [role for role, way in settings.relations.items() if "retardation" in way.needs]
    changes = settings.changes_for("for_tracer")
    for name, value in (("retardation", 1.0), ("decay", 0.0)):
        changes |= {one.role: value for one in in_each_layer(settings.controls, name)}
    return {role: value for role, value in changes.items() if role not in follow}


def _as_uniform(settings: Settings, x: float, t: float) -> dict[str, Any]:
    layered: Any = settings.model
    return dict(values_of(layered.uniform(x)))


# By their keys in a link.
OVERLAYS = {
    "advection": Overlay(
        "Advection only",
        "Advection only, with no dispersion",
        ("#1c2b36", ()),
        _without_dispersion,
        applies=lambda settings: not settings.model.resolution(),
        why_not="This model is solved on a grid, which cannot do without dispersion.",
        of_each_species=True,
    ),
    "tracer": Overlay(
        "Tracer", "A tracer, with no sorption or decay", ("#1c2b36", (2, 4)), _as_tracer
    ),
    "equilibrium": Overlay(
        "At equilibrium",
        "At equilibrium",
        _SIMPLER,
        lambda settings, x, t: settings.changes_for("at_equilibrium"),
        applies=lambda settings: settings.has_immobile_phase,
    ),
    "uniform": Overlay(
        "Uniform soil",
        "A uniform soil with the same travel time to x",
        _SIMPLER,
        _as_uniform,
        applies=lambda settings: settings.problem.layers,
        why_not="This soil is uniform already.",
        slip=("a uniform soil", "That is the answer for one uniform soil. This one has layers."),
    ),
    "first_term": Overlay(
        "First term of Ogata and Banks",
        "Only the first term of Ogata and Banks",
        _APPROXIMATE,
        model=lambda exact: FirstTerm(model=exact),
        applies=lambda settings: (
            settings.model.is_linear()
            and not (settings.model.directions() or settings.problem.layers)
        ),
        why_not="The first term of Ogata and Banks is for one dimension, and needs a linear "
        "isotherm and a soil without layers.",
        slip=(
            "the first term of Ogata and Banks",
            "That is what the first term of Ogata and Banks gives alone. At this Péclet number "
            "the second term still counts.",
        ),
        approximates=True,
    ),
    "one_dimension": Overlay(
        "In one dimension",
        "The answer in one dimension",
        _SIMPLER,
        model=lambda exact: exact.one_dimensional(),
        applies=lambda settings: settings.problem.domain.directions,
        why_not="This problem has only one dimension already.",
        slip=(
            "one dimension",
            "That is the answer for a column. This plume also spreads across the flow.",
        ),
    ),
    "domenico": Overlay(
        "Domenico",
        "Domenico’s approximation",
        _APPROXIMATE,
        model=lambda exact: Domenico(model=exact),
        applies=lambda settings: settings.problem.inlet and settings.problem.domain.directions,
        why_not="Domenico’s approximation is for the plume of a strip or a patch.",
        slip=(
            "Domenico’s approximation",
            "That is Domenico’s approximation. The question is about the exact solution.",
        ),
        approximates=True,
    ),
    "linear_isotherm": Overlay(
        "Linear isotherm",
        "The linear isotherm through the same point",
        _SIMPLER,
        model=lambda exact: exact.linearised(),
        applies=lambda settings: isinstance(settings.problem.sorption, physics.Isotherm),
        why_not="This model’s isotherm is linear already.",
        slip=("a linear isotherm", "That is the answer for a linear isotherm. This one is curved."),
        approximates=True,
    ),
}
