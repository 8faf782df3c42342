"""All the curves that a scene draws, and what each is called."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from app._curves.cuts import Cut
from app._curves.tracing import Scale
from app._scene.case import Case
from app._scene.overlays import OVERLAYS

Role = Literal["live", "species", "overlay", "pin", "pinned species", "measured"]


class Member(NamedTuple):
    """One curve of a `CurveSet`."""

    role: Role
    case: Case
    # That of its pin, or the index of its measured curve.
    number: int = 0
    overlay: str = ""

    @property
    def key(self) -> str:
        """What tells it from the others in the browser."""
        species = self.case.species
        return {
            "live": "now",
            "species": f"species {species}",
            "overlay": self.overlay,
            "pin": f"{self.number}",
            "pinned species": f"{self.number}.{species}",
            "measured": f"curve {self.number}",
        }[self.role]

    @property
    def heading(self) -> str:
        first = f"pin {self.number}" if self.number else "now"
        first = OVERLAYS[self.overlay].label if self.overlay else first
        return f"{first}: {self.case.name}" if self.case.name else first


class MeasuredAt(NamedTuple):
    """Where or when a curve was measured, if that is known, and the values fitted to it alone."""

    along: str
    where: float | None
    fitted: Mapping[str, float] | None = None


@dataclass(frozen=True)
class CurveSet:
    live: Case
    pins: Mapping[int, Case]
    overlays: tuple[str, ...]
    measured: tuple[MeasuredAt, ...]
    relative: bool
    pore_volumes: bool

    def placed_pins(self) -> dict[int, Case]:
        """The pins in order, with None for an x or a t that now follows the live one.

        A pin that adapts follows them, unless only they tell it from another curve.
        """
        if not self.pins:
            return {}
        problems = [case.keys_without_well() for case in (self.live, *self.pins.values())]
        placed = dict(sorted(self.pins.items()))
        for number, pin in placed.items():
            if pin.adapts and problems.count(pin.keys_without_well()) == 1:
                placed[number] = replace(pin, x=None, t=None)
        return placed

    def members(self) -> list[Member]:
        """The live curve first."""
        live = self.live
        placed = {number: pin.beside(live) for number, pin in self.placed_pins().items()}
        found = [Member("live", live), *(Member("pin", c, number) for number, c in placed.items())]
        # Beside measured points, an immobile phase would look like a curve that fits them badly.
        if not (self.measured and live.settings.has_immobile_phase):
            found += [Member("species", case) for case in live.siblings()]
        for name in self.overlays:
            if case := live.overlay(name):
                found.append(Member("overlay", case, overlay=name))
        for number, pin in placed.items():
            # A sweep has no other species, or it could not be read.
            if None not in (self.pins[number].x, self.pins[number].t):
                found += [Member("pinned species", case, number) for case in pin.siblings()]
        return found

    def on(self, plot: str, members: list[Member] | None = None) -> list[tuple[Member, Cut, Scale]]:
        """The members that this plot can draw, and the model at each other measured curve."""
        every, along = list(members or self.members()), "x" if plot == "profile" else "t"
        cases = self.measured_cases()
        for index in self.not_live():
            if self.measured[index].along == along and self.measured[index].where is not None:
                every.append(Member("measured", cases[index], index))
        return [(one, *curve) for one in every if (curve := self.drawable(plot, one.case))]

    def not_live(self) -> range:
        """The measured curves that the live curve is not. Of several, it can be only the first."""
        if not self.measured[1:]:
            return range(0)
        along, where, _ = self.measured[0]
        is_there = where in (None, self.live.x if along == "t" else self.live.t)
        return range(int(is_there), len(self.measured))

    def by_heading(self) -> dict[str, Case]:
        named: dict[str, Case] = {}
        for member in self.members():
            heading, case = member.heading, member.case
            # Two daughters may have been given one name.
            named[f"{heading} ({case.species})" if heading in named else heading] = case
        return named

    def measured_cases(self) -> list[Case]:
        """The model where each curve was measured."""
        cases = []
        for along, where, fitted in self.measured:
            case = self.live
            if where is not None:
                case = replace(case, x=where) if along == "t" else replace(case, t=where)
            if fitted:
                case = replace(case, settings=case.settings.with_fitted(fitted))
            cases.append(case)
        return cases

    def drawable(self, plot: str, case: Case) -> tuple[Cut, Scale] | None:
        """A case's curve on a plot, scaled by its own C₀ and pore volume, if it has them."""
        c0 = case.inlet_concentration() if self.relative else 1.0
        volume = case.pore_volume() if self.pore_volumes and plot == "breakthrough" else 1.0
        cut = case.cut(plot)
        return (cut, Scale(1 / volume, 1 / c0)) if cut and c0 and volume else None
