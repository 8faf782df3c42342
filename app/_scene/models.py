"""A change of model. The problem stays the same, or the student is told what had to give."""

from collections.abc import Collection

from app._parameters import model_change
from app._parameters.controls import (
    Control,
    controls_of,
    controls_of_part,
    known_controls,
    offered,
    sources,
)
from app._parameters.model_change import holds, models_with, with_model, without_idle_values
from app._parameters.settings import Settings
from app._parameters.statement import changes, is_named, with_value
from app._parameters.units import Units
from app._scene.axes import AXES
from app._scene.scene import Offer, Scene
from app._tutorial import pages
from app._words import listed, quoted


def change_model(scene: Scene, name: str) -> None:
    if name not in offered():
        raise ValueError(f"There is no model {quoted(name)}. Choose {', '.join(offered())}.")
    move_to(scene, scene.settings, with_model(scene.settings, name, scene.given))


def move_to(scene: Scene, old: Settings, new: Settings) -> None:
    """Put `new` in force, and say how its problem differs from that of `old`."""
    scene.adopt(new)
    if not pages.pages()[scene.page].has_question:
        scene.page = pages.page_for(new.model_name)
    if scene.is_open and new is not old:
        _explain(scene, old, new)
    scene.settle(AXES)


def with_role(old: Settings, role: str, given: frozenset[str]) -> Settings:
    """The problem in the simplest model that has `role`, if possible one that holds all of it."""
    names = sorted(models_with([role]), key=lambda name: name != old.model_name)

    def moved(start: Settings, name: str) -> Settings:
        new = with_model(start, name, given)
        if role in new.controls:
            return new
        source = next(source for source in sources() if role in controls_of(name, source))
        new = model_change.with_source(new, source, given)
        # The value that was fixed stays, until the student changes it.
        if role in start.in_force and role not in start.values:
            return Settings(name, {**new.values, role: start.in_force[role]}, new.given_by)
        return new

    plain = without_idle_values(old)
    holding = [name for name in names if holds(old, moved(plain, name))]
    alike = [name for name in names if _same_kind_of_source(old, moved(plain, name))]
    return moved(old, [*holding, *alike, *names][0])


def _same_kind_of_source(old: Settings, new: Settings) -> bool:
    return bool(old.model.history().impulse) == bool(new.model.history().impulse)


def _explain(scene: Scene, old: Settings, new: Settings) -> None:
    before, after = old.in_force, new.in_force
    gained = [role for role in new.controls if role not in old.in_use()]
    aside = (role for role in gained if role in (*old.values, *old.given_by))
    returned = [
        r
        for r in aside
        if (model_change.differs(before[r], after[r]) if r in before else r in scene.given)
    ]
    if back := _with_values(scene, returned):
        scene.notes.append(f"What was set aside is in force again: {back}.")
    _explain_losses(scene, old, new, {*before, *old.in_use()} - {*returned})
    fresh = [role for role in gained if role not in before and role not in returned]
    announce_new(scene, fresh)
    if "times" in fresh:
        scene.notes.append("The source is now given by the table below the sliders.")
    neutral = new.changes_for("at_equilibrium")
    absent = [role for role in gained if after[role] == neutral.get(role, ())]
    if plain := _with_values(scene, absent):
        scene.notes.append(f"With {plain} there is no tail yet. Change that to see one.")
    if (roles := new.isotherm_roles()) and new.problem.sorption.is_linear and roles[0] in gained:
        values = listed([f"the {new.controls[role].in_words}" for role in roles])
        scene.notes.append(f"The isotherm is still straight. Change {values} to bend it.")
    for role in fresh:
        if new.controls[role].is_parts:
            announce_parts(scene, new.controls[role], 0)


def _explain_losses(scene: Scene, old: Settings, new: Settings, roles: set[str]) -> None:
    title = new.model.caption.title
    if new.problem.layers and new.problem.layers[0].porosity == old.porosity():
        roles -= {"porosity"}
    if holds(old, new):
        if unused := changes(old, new, scene.units, roles & scene.given):
            scene.notes.append(f"{title} holds the same problem, though {listed(unused)}.")
        return
    if model_change.same_source(old, new):
        roles -= model_change.source_roles() - scene.given
    lost = "; ".join(changes(old, new, scene.units, roles))
    if not holds(old, nearest := with_model(without_idle_values(old), new.model_name, ())):
        scene.notes.append(_why_not_held(old, nearest, lost))
        scene.offer = _offer(old, new, scene.given)
    elif lost:
        scene.notes.append(f"The problem has changed: {lost}.")


def _why_not_held(old: Settings, new: Settings, lost: str) -> str:
    title = new.model.caption.title
    if unknown := [one.model.caption.title for one in (new, old) if one.problem.unknown]:
        changed = f": {lost}" if lost else ""
        return f"{unknown[0]} has physics of its own, so this is another problem{changed}."
    form = ""
    if curved := [one for one in (old, new) if not one.problem.sorption.is_linear]:
        was = f"that of {old.model.caption.title}" if curved[0] is old else "straight"
        form = f"the isotherm is no longer {was}"
    if old.problem.simplest().layers[1:]:
        form = "all of the soil is now like the first layer"
    elif any(one.production for one in old.problem.layers):
        form = "nothing is produced"
    what = "; ".join(filter(None, [form, lost]))
    what = what or f"it has another {listed(old.problem.differences(new.problem))}"
    return f"{title} cannot hold the whole problem: {what}."


def _with_values(scene: Scene, roles: list[str]) -> str:
    settings = scene.settings
    controls = [c for role in roles if is_named(c := settings.controls[role]) or c.is_source]
    controls = [one for one in controls if not one.is_series or settings.value(one)]
    words = [with_value(control, settings.value(control), scene.units) for control in controls]
    return listed(words) if words else ""


def announce_new(scene: Scene, roles: Collection[str]) -> None:
    """Numbers that have come into force, although the student never gave them."""
    controls = scene.settings.controls
    if added := _with_values(scene, [r for r in controls if r in roles and controls[r].is_number]):
        scene.notes.append(f"New here, and not typed by you: {added}.")


def announce_parts(scene: Scene, parts: Control, before: int) -> None:
    """A new part is drawn at once, with values whose sliders may be out of view."""
    settings = scene.settings
    if parts.is_layers:
        scene.notes += _new_layers(scene, before)
        return
    for number in range(before + 1, int(settings.value(parts)) + 1):
        own = controls_of_part(parts, number)
        numbers = [control for control in own.values() if control.is_number]
        name = ("name" in own and settings.value(own["name"])) or numbers[0].part_name
        values = [
            f"{c.short_label.lower()} {c.written(settings.value(c), Units())}" for c in numbers
        ]
        scene.notes.append(f"{name} starts with {listed(values)}. Set them below the sliders.")


def _new_layers(scene: Scene, before: int) -> list[str]:
    layers = scene.settings.problem.layers
    if not before:
        return [
            f"The column is now one layer with the porosity θ = {layers[0].porosity:g}, and its "
            "velocity is q/θ. Choose how many layers you need."
        ]
    if not layers[before:]:
        is_opened = len(layers) < before and layers[-1].thickness is None
        return [f"Layer {len(layers)} is now the last, and has no end."] * is_opened
    above = scene.units.written(layers[before - 1].thickness, "L")
    new = (
        f"Layer {len(layers)} is"
        if len(layers) == before + 1
        else f"Layers {before + 1} to {len(layers)} are"
    )
    return [
        f"{new} new, below layer {before}, which is {above} thick. Check each of the values, "
        "which were copied from the layer above or had been set aside."
    ]


def _offer(old: Settings, new: Settings, given: frozenset[str]) -> Offer:
    """The simplest model with the sliders of `new` that holds the problem of `old`."""
    plain = without_idle_values(old)
    sliders = [role for role in new.controls if known_controls()[role].is_number]
    names = (name for name in models_with(sliders) if holds(old, with_model(plain, name, ())))
    better = with_model(old, next(names, old.model_name), given)
    title = better.model.caption.title
    label = f"Back to {title}" if better is old else f"Keep it all in {title}"
    return Offer(label, old, better, new)
