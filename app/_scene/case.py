"""A case is all that fixes one pair of curves: the live one, a pin or an overlay."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from app._curves.cuts import Breakthrough, Cut, Profile, SteadyProfile
from app._curves.plane import Plane
from app._numbers import rounded
from app._parameters.controls import Control
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._words import sentence
from solvers import AquiferModel, Domenico, FirstTerm, IsothermModel, Model

# Each makes a simpler model from the exact one, or says why it cannot.
APPROXIMATIONS: dict[str, Callable[[Any], Model]] = {
    "first_term": lambda exact: FirstTerm(model=exact),
    "one_dimension": lambda exact: exact.one_dimensional(),
    "domenico": lambda exact: Domenico(model=exact),
    "linear_isotherm": lambda exact: exact.linearised(),
}
OVERLAYS = {
    "advection": "Advection only",
    "tracer": "Tracer",
    "equilibrium": "At equilibrium",
    "first_term": "First term of Ogata and Banks",
    "one_dimension": "In one dimension",
    "domenico": "Domenico",
    "linear_isotherm": "Linear isotherm",
}


@dataclass(frozen=True)
class Case:
    """In a pin, an x or t of None follows the live one."""

    settings: Settings
    kind: Any
    x: Any = None
    t: Any = None
    species: int = 0
    # Whether this pin leaves its x and t for the live ones while its values differ from theirs.
    adapts: bool = False
    approximation: str = ""

    @property
    def model(self) -> Model:
        exact = self.settings.model
        return _approximated(self.approximation, exact) if self.approximation else exact

    @property
    def name(self) -> str:
        """That of its species, if the model has several."""
        names = self.model.species_labels()
        if self.species and self.kind == "flux" and self.settings.has_immobile_phase:
            return f"{names[self.species]} (resident)"
        return names[self.species] if names[1:] else ""

    def siblings(self) -> list["Case"]:
        """The model's other species."""
        indices = range(len(self.settings.model.species()))
        return [replace(self, species=index) for index in indices if index != self.species]

    def beside(self, live: "Case") -> "Case":
        x = live.x if self.x is None else self.x
        return replace(self, x=x, t=live.t if self.t is None else self.t)

    def marker(self, along: str) -> float:
        """Its x or its t, where one plot cuts the other. The steady state is on no axis."""
        at = getattr(self, along)
        return at if at < math.inf else 0.0

    def cut(self, plot: str) -> Cut | None:
        """The curve on one plot, unless x is not in this case's column or it has no profile."""
        model = self.model
        if plot == "profile":
            profile = Profile if self.t < math.inf else SteadyProfile
            return (
                None if self.why_no_profile() else profile(model, self.t, self.kind, self.species)
            )
        low, high = model.extent()
        return (
            Breakthrough(model, self.x, self.kind, self.species) if low <= self.x <= high else None
        )

    def plane(self, across: str) -> Plane | None:
        """What a plan view shows, if the solute spreads that way and there is a profile."""
        model = self.model
        if isinstance(model, AquiferModel) and across in model.directions():
            return None if self.why_no_profile() else Plane(model, self.t, self.kind, across)
        return None

    def why_no_overlay(self, name: str) -> str:
        """Why this case cannot have that overlay, if it cannot."""
        if name == "advection" and self.settings.model.resolution():
            return "This model is solved on a grid, which cannot do without dispersion."
        try:
            if name in APPROXIMATIONS:
                _approximated(name, self.settings.model)
        except ValueError as error:
            return sentence(error)
        return ""

    def why_no_profile(self) -> str:
        """Not every problem has a steady state."""
        try:
            if self.t == math.inf:
                self.model.steady_state(0.0)
        except ValueError as error:
            return sentence(error)
        return ""

    def inlet_concentration(self) -> float | None:
        """C₀, if c can be divided by it."""
        control = self.settings.controls.get("c0")
        return level if control and (level := self.settings.value(control)) > 1e-50 else None

    def pore_volume(self) -> float | None:
        """The time x/v that one pore volume takes, if the water goes that way."""
        velocity = self.settings.problem.velocity
        return self.x / velocity if velocity and 1e-50 < self.x / velocity < 1e50 else None

    def keys(self) -> dict[str, str]:
        """The model, its values and the kind, as they stand in a link."""
        settings = self.settings
        values = {control.name: settings.as_text(control) for control in settings.controls.values()}
        species = {"species": str(self.species)} if self.species else {}
        simpler = {self.approximation: "1"} if self.approximation else {}
        return {"model": settings.model_name, **values, "kind": self.kind, **species, **simpler}

    def problem(self) -> dict[str, str]:
        """The same without the place of the well."""
        return {key: text for key, text in self.keys().items() if key not in ("y", "z")}

    def differences(self, live: "Case") -> str:
        """Only what sets this case apart from the live one."""
        mine, theirs, words = self.settings, live.settings, []
        if mine.model_name != theirs.model_name:
            words.append(mine.model.caption.title)
        if (self.species or live.species) and self.name:
            words.append(self.name)
        for role, control in mine.controls.items():
            other = theirs.controls.get(role)
            usual = theirs.value(other) if other else control.default
            if mine.value(control) != usual and not control.is_text:
                words.append(_setting(control, mine.value(control)))
        cuts = {"x": (self.x, live.x), "t": (self.t, live.t)}
        words += [f"{name} = {_shown(a)}" for name, (a, b) in cuts.items() if a != b]
        if self.kind != live.kind:
            words.append(self.kind)
        return ", ".join(dict.fromkeys(words)) or "same as now"


def _setting(control: Control, value: Any) -> str:
    if control.is_number:
        return f"{control.declared.symbol} = {_shown(value)}"
    return "another table" if control.is_series else control.written(value, Units())


def _shown(value: float | None) -> str:
    return rounded(math.inf if value is None else value, 4)


def overlay(name: str, live: Case) -> Case | None:
    """The live case without dispersion, without reactions, at equilibrium, or approximated."""
    settings, model = live.settings, live.settings.model
    if live.why_no_overlay(name):
        return None
    if name in APPROXIMATIONS:
        return replace(live, species=0, approximation=name)
    if name == "advection":
        front, quickest = model.fronts()[0], min(front.retardation for front in model.fronts())
        speed = abs(front.velocity)
        reach = max(abs(live.x), speed * live.t / quickest if live.t < math.inf else 0)
        sharp = max(speed * reach / model.highest_peclet, 1e-50)
        mixing = (c for c in settings.controls.values() if c.role.endswith("dispersion"))
        return _with(live, {c.role: float(min(sharp, settings.value(c))) for c in mixing})
    changes = settings.changes_for("for_tracer" if name == "tracer" else "at_equilibrium")
    if name == "tracer":
        # What follows from R loses its sorption with it, and immobile water holds a tracer too.
        follow = [role for role, way in settings.relations.items() if "retardation" in way.needs]
        changes = {role: value for role, value in changes.items() if role not in follow}
    return _with(replace(live, species=0), changes) if changes or name == "tracer" else None


@lru_cache(maxsize=64)
def _approximated(name: str, exact: Model) -> Model:
    """The same object each time, so that a plot sees that its curve has not changed."""
    if name == "first_term" and exact.directions():
        raise ValueError("the first term of Ogata and Banks is for one dimension")
    if name == "one_dimension" and not exact.directions():
        raise ValueError("this problem has only one dimension already")
    if name == "linear_isotherm" and not isinstance(exact, IsothermModel):
        raise ValueError("this model’s isotherm is linear already")
    return APPROXIMATIONS[name](exact)


def _with(case: Case, changes: dict[str, float]) -> Case:
    old = case.settings
    given_by = {role: word for role, word in old.given_by.items() if role not in changes}
    return replace(case, settings=Settings(old.model_name, {**old.values, **changes}, given_by))
