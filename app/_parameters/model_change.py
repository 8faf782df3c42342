"""How a problem moves to another model or source, and which values are set aside meanwhile."""

import math
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from app._parameters.controls import (
    controls_of,
    controls_of_part,
    declared_by,
    known_controls,
    offered,
    sources,
)
from app._parameters.relations import DIRECT, NONEQUILIBRIUM, RELATIONS
from app._parameters.settings import Settings
from solvers import Choice


def differs(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return not math.isclose(one, other, rel_tol=1e-12)
    return bool(one != other)


def same_source(old: Settings, new: Settings) -> bool:
    return "source" not in old.problem.differences(new.problem)


def holds(old: Settings, new: Settings) -> bool:
    """Whether `new` gives all the curves that `old` does. It may add daughters."""
    after = new.problem
    if not old.problem.reactions.daughters:
        after = replace(after, reactions=replace(after.reactions, daughters=()))
    return after == old.problem


def with_model(old: Settings, name: str, given: Collection[str]) -> Settings:
    """The same problem in another model, as far as that can hold it.

    Values that were set aside come back. Those that it cannot hold are set aside if they are
    among the `given` roles, and are otherwise forgotten.
    """
    if name == old.model_name:
        return old
    old, model = _with_flow_as_flux(old), offered()[name]
    values = old.all_values()
    if porosity := old.porosity():
        values["darcy_flux"] = values.get("darcy_flux", old.problem.velocity * porosity)
    numbers = (one for one in declared_by(model) if one.is_number and one.role in values)
    known = {one.name: values[one.role] for one in numbers if one.allows(values[one.role])}
    new = _nearest(old, name, known)
    if "source" in new.controls and not same_source(old, new):
        # An isotherm has to suit the source that it ends up with.
        new = _nearest(old, name, known | {"source": new.model.param.values()["source"]})
    if bool(old.problem.inlet) != bool(new.problem.inlet):
        # A spill's box is no plume's patch, so a size that nobody gave is not carried over.
        sizes = {"source_width", "source_height"} - {*given}
        new = replace(new, values={r: value for r, value in new.values.items() if r not in sizes})
    return _tidied(old, new, given)


def with_source(old: Settings, source: str, given: Collection[str]) -> Settings:
    if "source" not in old.controls:
        return replace(old, values={**old.values, "source": source})
    own = {role: old.value(control) for role, control in old.controls.items()}
    new = Settings(old.model_name, {**own, **old.values, "source": source}, old.given_by)
    return _tidied(old, _allowed(new), given)


def with_choice_of_inlet(settings: Settings) -> Settings | None:
    """The same problem in the simplest model whose inlet can be chosen, if one holds it."""
    plain = without_idle_values(settings)
    general = (with_model(plain, name, ()) for name in models_with(["inlet"]))
    return next((one for one in general if holds(settings, one)), None)


def without_idle_values(settings: Settings) -> Settings:
    values = {role: value for role, value in settings.values.items() if role in settings.in_use()}
    ways = {role: way for role, way in settings.given_by.items() if role in settings.controls}
    return Settings(settings.model_name, values, ways)


def with_idle_values(settings: Settings, other: Settings) -> Settings:
    """With what `other` has set aside, as far as these settings have no use for it either."""
    idle = {role: value for role, value in other.values.items() if role not in other.in_use()}
    used = {*other.controls, *settings.controls}
    ways = {role: way for role, way in other.given_by.items() if role not in used}
    ways |= settings.given_by
    values = {role: value for role, value in idle.items() if role not in settings.in_use()}
    return replace(settings, values={**values, **settings.values}, given_by=ways)


def without_spare_inputs(settings: Settings, given: Collection[str]) -> Settings:
    """An input such as θ that nothing uses and nobody gave would later pass for a given one."""
    inputs = (name for way in settings.relations.values() for name in way.inputs)
    needed = {*given, *settings.controls, *inputs}
    if not (spare := (_inputs() & settings.values.keys()) - needed):
        return settings
    return replace(settings, values={r: v for r, v in settings.values.items() if r not in spare})


def models_with(roles: Collection[str]) -> Iterator[str]:
    """The models that have all these roles with one source or another, the simplest first."""
    for name in offered():
        if set(roles) <= {role for source in sources() for role in controls_of(name, source)}:
            yield name


@cache
def source_roles() -> frozenset[str]:
    declared = (control for source in sources().values() for control in declared_by(source))
    return frozenset(["source", *(control.role for control in declared)])


@cache
def _inputs() -> frozenset[str]:
    return frozenset(n for ways in RELATIONS.values() for way in ways.values() for n in way.inputs)


def _with_flow_as_flux(old: Settings) -> Settings:
    """A layered soil's Darcy flux goes on in other models as what their velocity follows from."""
    if not old.problem.layers:
        return old
    values = {**old.all_values(), "porosity": old.problem.layers[0].porosity}
    ways = {**old.given_by, "velocity": "flux"}
    return Settings(old.model_name, {r: v for r, v in values.items() if r not in ways}, ways)


def _nearest(old: Settings, name: str, known: dict[str, Any]) -> Settings:
    """The model that comes nearest to the problem, with the student's own values laid over it."""
    nearest = dict(values_of(offered()[name].nearest_to(old.problem, **known)))
    values = nearest | old.all_values()
    if nearest.get("source") == "Impulse" and "source" not in old.all_values():
        # Only these two together bring in the mass of a spill.
        values |= {role: nearest[role] for role in ("strength", "inlet")}
    with suppress(ValueError):
        return _allowed(Settings(name, values, old.given_by))
    if "darcy_flux" in nearest:
        # Layers that were set aside may have no diffusion, and then need some flow.
        values["darcy_flux"] = known_controls()["darcy_flux"].default
    else:
        # Not every model takes every source.
        values["source"] = "Constant"
    return _allowed(Settings(name, values, old.given_by))


def values_of(owner: Any) -> Iterator[tuple[str, Any]]:
    """Those of a model and its source by role, as the page holds them."""
    for control in declared_by(owner.__class__):
        value = getattr(owner, control.name)
        if control.is_source:
            yield from [(control.role, type(value).__name__), *values_of(value)]
        elif control.is_layers:
            yield control.role, str(len(value))
            for number, layer in enumerate(value, 1):
                own = controls_of_part(control, number).items()
                yield from ((one.role, getattr(layer, name)) for name, one in own)
        elif not control.is_parts:
            yield control.role, str(value) if control.options else value


def _allowed(settings: Settings) -> Settings:
    """With the default in place of each value that this model refuses."""
    values = {role: v for role, v in settings.values.items() if role not in settings.given_by}
    settings = replace(settings, values=values)
    for role, control in settings.declared.items():
        if not control.allows(settings.value(control)):
            settings = settings.given(role, DIRECT)
            settings = replace(settings, values={**settings.values, role: control.default})
    try:
        return settings.checked()
    except ValueError:
        # A choice that was set aside can clash with a value that has been given since.
        choices = {r for r, c in settings.controls.items() if isinstance(c.declared, Choice)}
        dropped = choices - {*settings.form}
        kept = {role: value for role, value in settings.values.items() if role not in dropped}
        return replace(settings, values=kept).checked()


def _tidied(old: Settings, new: Settings, given: Collection[str]) -> Settings:
    """Without the values that `new` has no use for and that are not to come back."""
    before, after, used = old.in_force, new.in_force, new.in_use()
    following = (r for r, way in old.relations.items() if not set(way.inputs).isdisjoint(given))
    given = {*given, *following}
    has_own_isotherm = not given.isdisjoint(old.isotherm_roles())
    if "source" in given and "source" not in used and not same_source(old, new):
        given |= source_roles() & old.controls.keys()
    else:
        given -= {"source"}

    of_soil = {role for role, one in old.in_use().items() if one.layer or one.is_layers}
    has_own_layers = bool(of_soil & given or old.problem.simplest().layers)

    def stays(role: str) -> bool:
        if role in used:
            return True
        if role in of_soil:
            # A uniform soil that nobody has changed lives on as a column, and is found from it.
            return has_own_layers
        if role not in old.controls:
            # Only taken for granted, unless it had been set aside already.
            return role in (*old.values, *old.given_by)
        if role in after:
            return role in given and differs(before[role], after[role])
        if role in old.sinks():
            # A sink lives on as λ, if it can.
            return role in given and differs(before["decay"], after["decay"])
        # An isotherm that nobody has changed lives on as R, and is found from R again.
        if role in old.isotherm_roles():
            return has_own_isotherm
        return role in given or role != "source"

    ways = {role: way for role, way in new.given_by.items() if stays(role)}
    values = dict(new.values)
    if not ways.keys() >= {*NONEQUILIBRIUM}:
        # The two are only ever given in the same way.
        values |= {role: new.resolved[role] for role in NONEQUILIBRIUM if ways.pop(role, None)}
    gone = {way.inputs[0] for role, way in new.relations.items() if role not in ways}
    gone -= new.controls.keys()
    values = {role: v for role, v in values.items() if stays(role) and role not in gone}
    return without_spare_inputs(Settings(new.model_name, values, ways), given)
