"""A case is all that fixes one pair of curves: the live one, a pin or an overlay."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from app._curves.cuts import Breakthrough, Cut, Profile, SteadyProfile
from app._curves.plane import Plane
from app._parameters.settings import Settings
from app._scene.overlays import OVERLAYS
from app._words import sentence
from solvers import AquiferModel, Model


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
        model, which = self.model, (self.kind, self.species)
        if plot == "profile":
            profile = Profile if self.t < math.inf else SteadyProfile
            return None if self.why_no_profile() else profile(model, self.t, *which)
        low, high = model.extent()
        return Breakthrough(model, self.x, *which) if low <= self.x <= high else None

    def plane(self, across: str) -> Plane | None:
        """What a plan view shows, if the solute spreads that way and there is a profile."""
        model = self.model
        if isinstance(model, AquiferModel) and across in model.directions():
            return None if self.why_no_profile() else Plane(model, self.t, self.kind, across)
        return None

    def overlay(self, name: str) -> "Case | None":
        """The case that an overlay draws beside this one, if it can have that overlay."""
        old, overlay = self.settings, OVERLAYS[name]
        if not overlay.applies(old) or self.why_no_overlay(name):
            return None
        if not overlay.values:
            return replace(self, species=0, approximation=name)
        changes = overlay.values(old, self.x, self.t)
        given_by = {role: word for role, word in old.given_by.items() if role not in changes}
        settings = Settings(old.model_name, {**old.values, **changes}, given_by)
        return replace(self, settings=settings, species=self.species * overlay.of_each_species)

    def why_no_overlay(self, name: str) -> str:
        """Why this case cannot have that overlay, if it cannot."""
        if not OVERLAYS[name].applies(self.settings):
            return OVERLAYS[name].why_not
        try:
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
        time = self.settings.problem.water_travel_time(self.x)
        return time if 1e-50 < time < 1e50 else None

    def keys(self) -> dict[str, str]:
        """The model, its values and the kind, as they stand in a link."""
        settings = self.settings
        values = {control.name: settings.as_text(control) for control in settings.controls.values()}
        species = {"species": str(self.species)} if self.species else {}
        overlay = OVERLAYS.get(self.approximation)
        simpler = {"approximation": overlay.label} if overlay else {}
        return {"model": settings.model_name, **values, "kind": self.kind, **species, **simpler}

    def keys_without_well(self) -> dict[str, str]:
        return {key: text for key, text in self.keys().items() if key not in ("y", "z")}


@lru_cache(maxsize=64)
def _approximated(name: str, exact: Model) -> Model:
    """The same object each time, so that a plot sees that its curve has not changed."""
    make = OVERLAYS[name].model
    return make(exact) if make else exact
