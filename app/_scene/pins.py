"""Curves kept for comparison: pinned by hand, or swept from one parameter."""

import math
from dataclasses import replace
from typing import Any

from app._parameters.controls import Control
from app._parameters.model_change import differs, with_idle_values, without_idle_values
from app._parameters.tables import TABLE_OF
from app._parameters.units import Units
from app._scene.case import Case
from app._scene.edits import SceneEdit
from app._scene.scene import Scene

PIN_NUMBERS = range(1, 9)


class Pin(SceneEdit):
    def apply(self, scene: Scene) -> None:
        _add(scene, [replace(scene.live, adapts=True)], scene.pins)


class Sweep(SceneEdit):
    """Pins a family of curves, in place of the last one."""

    role: str

    def apply(self, scene: Scene) -> None:
        kept = {number: pin for number, pin in scene.pins.items() if number not in scene.swept}
        # A daughter's values do nothing to the species before it.
        control, live = scene.settings.controls.get(self.role), scene.live
        part = control.part if control and live.settings.problem.reactions.daughters else 0
        live = replace(live, species=max(live.species, part))
        _add(scene, _family(self.role, live), kept)
        scene.species = live.species
        scene.swept = [number for number in scene.pins if number not in kept]


class Unpin(SceneEdit):
    """Removes the pin whose number is `key`, or all of them."""

    key: str = "all"

    def apply(self, scene: Scene) -> None:
        scene.pins = {n: pin for n, pin in scene.pins.items() if self.key not in (str(n), "all")}


class RestorePin(SceneEdit):
    number: int

    def apply(self, scene: Scene) -> None:
        """The live curves become the pin's, at the x and t at which it is shown."""
        if not (pin := scene.curve_set().placed_pins().get(self.number)):
            raise ValueError(f"There is no pin {self.number}.")
        shown, live = pin.beside(scene.live), scene.settings
        if pin.adapts:
            scene.pins = scene.pins | {self.number: shown}
        scene.take(replace(shown, settings=with_idle_values(shown.settings, live)), refit=False)


def label(pin: Case, live: Case, units: Units) -> str:
    """What sets a pin apart, in the values that were given and not in those that follow."""
    mine, theirs = pin.settings, live.settings
    words = [mine.model.caption.title] if mine.model_name != theirs.model_name else []
    usual = theirs.in_force | {role: theirs.value(c) for role, c in theirs.in_use().items()}
    # What is given in another way now is told by its result.
    alike = [role for role, way in mine.given_by.items() if theirs.given_by.get(role) == way]
    inputs = {name for role in alike for name in mine.relations[role].inputs}
    for role, control in (mine.controls | mine.in_use()).items():
        is_given = role in inputs or (role in mine.controls and role not in alike)
        value = mine.value(control)
        # The number of layers stands for those that the live soil does not have.
        is_given &= not control.is_text and control.layer <= len(theirs.problem.layers)
        if is_given and differs(value, usual.get(role, control.default)):
            words.append(_difference(control, value, units))
    cuts = {"x": (pin.x, live.x, "L"), "t": (pin.t, live.t, "T")}
    words += [f"{name} = {units.written(a, unit)}" for name, (a, b, unit) in cuts.items() if a != b]
    words += [pin.kind] if pin.kind != live.kind else []
    changes = ", ".join(dict.fromkeys(words)) or ("same as now" if pin.name == live.name else "")
    return ", ".join(filter(None, [pin.name, changes]))


def _difference(control: Control, value: Any, units: Units) -> str:
    if control.is_series:
        return f"another {TABLE_OF[control.name].name}"
    text = control.written(value, units)
    return f"{control.unique_symbol} = {text}" if control.is_number else text


def _add(scene: Scene, cases: list[Case], kept: dict[int, Case]) -> None:
    free = [number for number in PIN_NUMBERS if number not in kept]
    if (excess := len(cases) - len(free)) > 0:
        raise ValueError(
            f"There is room for {len(PIN_NUMBERS)} pinned curves. Remove {excess} first."
        )
    scene.swept = [number for number in scene.swept if number in kept]
    # What is set aside belongs to the scene, and a link holds it only there.
    plain = (replace(case, settings=without_idle_values(case.settings)) for case in cases)
    scene.pins = kept | dict(zip(free, plain, strict=False))


def _family(role: str, live: Case) -> list[Case]:
    """Four cases on either side of the live one in a single parameter."""
    follower = replace(live, x=None, t=None)
    if role in ("x", "t"):
        now = getattr(live, role) or 1.0
        if now == math.inf:
            now = live.model.time_scale(live.x) or 1.0
        end = live.settings.model.extent()[1] if role == "x" else 1e50
        steps = [f for f in (0.5, 1.5, 0.25, 2, 0.75, 0.1) if f * now <= end][:4]
        moved: list[dict[str, Any]] = [{role: float(f"{f * now:.3g}")} for f in sorted(steps)]
        return [replace(follower, **cut) for cut in moved]
    control = live.settings.controls.get(role)
    if not (control and control.is_number):
        raise ValueError("This model has no such parameter to sweep.")
    cases: dict[float, Case] = {}
    for value in _steps(control, live):
        try:
            settings = live.settings.with_value(control.name, f"{value:.3g}")
        except ValueError:
            continue
        if settings.value(control) != live.settings.value(control) and len(cases) < 4:
            cases[settings.value(control)] = replace(follower, settings=settings)
    return [cases[value] for value in sorted(cases)]


def _steps(control: Control, live: Case) -> list[float]:
    """Values to try, nearest first."""
    now, (low, high) = live.settings.value(control), control.declared.softbounds
    if not now and control.role in live.model.directions():
        # Wells from the axis out to the plume's flank.
        model: Any = live.model
        age = min(live.t, model.time_scale(live.x))
        flank = model.source_span(control.role)[1] + 2 * model.spread(control.role, age)
        return [float(f"{flank * share:.2g}") for share in (0.25, 0.5, 0.75, 1)]
    if not control.declared.log:
        return [(now or high / 2) * factor for factor in (0.5, 1.5, 0.25, 2, 0.75, 1, 0.1)]
    if not now:
        # From 0 or from endless, the scene itself has to say what size would matter.
        span, reach = live.t if 0 < live.t < math.inf else 1, abs(live.x) or 1
        sizes = {"T": span / 2, "1/T": 0.5 / span, "L": 2 * reach, "L/T": reach / span}
        size = sizes.get(control.declared.dimension, 1)
        return [size * factor for factor in (1, 0.5, 2, 0.25, 4)]
    is_wide = high / low > 1e5
    factors = (1 / 3, 3, 0.1, 10, 1 / 30, 30) if is_wide else (0.5, 2, 0.25, 4, 8, 0.125, 16)
    wanted = [now * factor for factor in factors]
    return sorted(wanted, key=lambda value: low <= now <= high and not low <= value <= high)
