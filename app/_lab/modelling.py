"""The model, and the values to fit, that follow from the answers about an experiment."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import Array
from app._lab.experiment import READINGS, Experiment, Measures
from app._lab.loading.points import Points
from app._parameters.model_change import without_idle_values
from app._parameters.settings import Settings

# A student who has typed K, K_oc or a half-life knows these from elsewhere.
OF_SITE = ("velocity", "retardation", "decay")
# By role, the word for a relation and the inputs that were typed for it.
SetAside = dict[str, tuple[str, Measures]]


class Modelled(NamedTuple):
    settings: Settings
    free: list[str]
    # The roles whose values come from the student or from the answers. The rest only stand in.
    given: frozenset[str]


def is_beyond_column(settings: Settings, *, sorbs: bool = True) -> bool:
    """Whether no plain column could stand for it, given whether the solute `sorbs`."""
    problem = settings.problem
    return bool(
        problem.domain.directions or problem.layers or (sorbs and settings.isotherm_roles())
    )


def typed_relations(settings: Settings, given: Collection[str]) -> list[str]:
    """The roles that follow from values which the student has typed."""
    ways = settings.relations.items()
    return [role for role, way in ways if role in OF_SITE and {*way.inputs} & {*given}]


def ruled_out(old: Settings, new: Settings, given: Collection[str]) -> SetAside:
    lost = (role for role in typed_relations(old, given) if role not in new.given_by)
    inputs = {role: {*old.relations[role].inputs} & {*given} & {*old.values} for role in lost}
    return {r: (old.given_by[r], {n: old.values[n] for n in names}) for r, names in inputs.items()}


def with_set_aside(settings: Settings, set_aside: SetAside) -> Settings:
    values, ways = dict(settings.values), dict(settings.given_by)
    for role, (way, inputs) in set_aside.items():
        values, ways[role] = inputs | values, way
        values.pop(role, None)
    return Settings(settings.model_name, values, ways)


def modelled(
    experiment: Experiment, points: Points, present: Settings, given: frozenset[str]
) -> Modelled:
    """`given` names the values of the `present` model that are meant for this experiment."""
    sorbs = experiment.sorbs or points.preparation.in_pore_volumes
    has = {"retardation": sorbs, "decay": experiment.decays}
    related = [
        r for r in typed_relations(present, given) if has.get(r, True) or not experiment.solute
    ]
    asked, own = experiment.asked(points), present.all_values()
    known = {role: own[role] for role in asked if role in given and own.get(role)}
    if points.first.relative:
        ones = (role for role in asked if role in READINGS and role not in known)
        known |= dict.fromkeys(ones, points.preparation.as_modelled(1.0))
    if points.preparation.in_pore_volumes:
        # One pore volume carries the water to x, and any difference shows in R.
        known["velocity"] = points.curves[0].where or 1.0
        related = [role for role in related if role != "velocity"]
    inputs = {name for role in related for name in present.relations[role].inputs}
    model, stand_ins = _column(experiment, points, present)
    values = stand_ins | known | {name: own[name] for name in inputs if name in own}
    ways = {role: present.given_by[role] for role in related}
    values = {role: value for role, value in values.items() if role not in ways}
    settings, kept = Settings(model, values, ways), given & inputs
    free = ["velocity", "dispersion", *asked, *(role for role in has if has[role]), "strength"]
    if beyond := _in_own_model(experiment, present, values, ways):
        settings, kept = beyond, given - {*stand_ins} - {*has}
        # An isotherm's values stand for R, and a spill's mass for the strength of a slug.
        free += [*beyond.isotherm_roles(), "mass", "darcy_flux"]
    if experiment.inflow == "table" and points.inflow:
        settings = settings.with_table(*_from_time_zero(*points.inflow))
    held = {*known, *related}
    free = [role for role in dict.fromkeys(free) if role in settings.controls.keys() - held]
    return Modelled(settings.checked(), free, kept.union(held).difference(free))


def _column(
    experiment: Experiment, points: Points, present: Settings
) -> tuple[str, dict[str, Any]]:
    """The plain column for the answers, with values that are only there to be drawn."""
    problem, curve, inflow = present.problem, points.curves[0], experiment.inflow
    height = float(f"{np.abs(curve.c).max() or 1:.3g}")
    values = {"velocity": abs(problem.velocity) or 1.0, "c0": height}
    values["dispersion"] = problem.dispersion.longitudinal
    if inflow == "pulse":
        return "Model4", values | {"duration": float(f"{0.2 * abs(curve.at[-1]) or 1:.2g}")}
    if inflow == "step":
        return "Model4" if experiment.decays else "Model3", values | {"duration": None}
    if inflow == "leaching":
        leaching = {"inlet": "third", "c0": 0.0, "ci": height}
        return "Column" if experiment.decays else "Model3", values | leaching
    return "Column", values | {
        "inlet": "third",
        "source": "Impulse" if inflow == "slug" else "Table",
    }


def _in_own_model(
    experiment: Experiment, present: Settings, values: dict[str, Any], related: dict[str, str]
) -> Settings | None:
    """A plume, an isotherm or a layered soil stays, if it can describe the experiment."""
    # It stays too for as long as nobody has said that the solute does not sorb.
    if not is_beyond_column(present, sorbs=experiment.sorbs or not experiment.solute):
        return None
    source = {"slug": "Impulse", "table": "Table"}.get(experiment.inflow, "Constant")
    values = {"duration": None, "ci": 0.0, **values, "source": source}
    values |= {} if experiment.decays or "decay" in related else {"decay": 0.0}
    values |= {} if experiment.sorbs or "retardation" in related else {"retardation": 1.0}
    values.pop("inlet", None)
    ways = {role: way for role, way in present.given_by.items() if role not in values}
    own = Settings(present.model_name, {**present.values, **values}, ways)
    needed = {"slug": {"mass", "strength"}, "leaching": {"ci", "layers"}}.get(
        experiment.inflow, {"source"}
    )
    try:
        return without_idle_values(own).checked() if needed & own.controls.keys() else None
    except ValueError:
        return None


def _from_time_zero(t: Array, c: Array) -> tuple[Array, Array]:
    """Rows of inflow as a source, which has one value at each time and none before time zero."""
    times, index = np.unique(t, return_inverse=True)
    means = np.bincount(index, c) / np.bincount(index)
    kept = np.unique(np.maximum(times, 0))
    return kept, np.interp(kept, times, means)
