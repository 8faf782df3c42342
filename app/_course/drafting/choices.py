"""What can vary in a scene, and what can be asked of it."""

import math
from typing import NamedTuple

from app._course.numbers import worked_out
from app._parameters.controls import Control
from app._scene.scene import Scene
from app._tutorial.formula import Word
from app._words import lowered, sentence

# Each result's name, and the question for it. A name in braces gets its number and its unit.
_RESULTS = {
    "travel_time": ("Travel time", "What is the travel time to {x}?"),
    "peclet": ("Péclet number", "What is the Péclet number at {x}?"),
    "c": ("Concentration at x and t", "What is the concentration at {x} {when}?"),
    "peak": ("Highest concentration", "What is the highest concentration at {x}?"),
    "peak_time": ("Time of the peak", "When is the concentration at {x} highest?"),
    "first_above": (
        "First above the limit",
        "When does the concentration at {x} first pass {limit}?",
    ),
    "last_above": (
        "Below the limit again",
        "When does the concentration at {x} fall below {limit} for good?",
    ),
    "reach": (
        "Reach of the limit",
        "How far downstream is the concentration above {limit} {when}?",
    ),
    "plume_length": ("Plume’s length", "How long is the region above {limit} {when}?"),
    "plume_width": ("Plume’s width", "How wide is the region above {limit} {when}?"),
    "plume_area": ("Plume’s area", "What is the area of the region above {limit} {when}?"),
}


class Given(NamedTuple):
    """A number that the problem gives. It has a `control` unless it is x, t or the limit."""

    key: str
    label: str
    symbol: str
    dimension: str
    value: float
    control: Control | None = None


class Askable(NamedTuple):
    key: str
    label: str
    question: str
    # The relation by which it follows from the given numbers, if there is one.
    formula: str = ""
    why_not: str = ""


def givens(scene: Scene) -> list[Given]:
    """Without those that are 0 or infinite, which have no range around them."""
    settings = scene.settings
    own = (
        c for role, c in settings.in_use().items() if c.is_number and role not in settings.given_by
    )
    found = [
        Given(
            c.name, c.declared.label, c.declared.symbol, c.declared.dimension, settings.value(c), c
        )
        for c in sorted(own, key=lambda control: control.role not in _first_inputs(scene))
    ]
    found += [
        Given("x", "Distance", "x", "L", scene.x),
        Given("t", "Time", "t", "T", scene.t),
        Given("limit", "Limit", "", "M/L³", scene.limit or 0),
    ]
    return [one for one in found if one.value and math.isfinite(one.value)]


def askables(scene: Scene) -> list[Askable]:
    settings, found = scene.settings, []
    for role, relation in settings.relations.items():
        if control := settings.controls.get(role):
            question = (
                f"What is the {lowered(control.declared.label)} {latex(control.declared.symbol)}?"
            )
            found.append(Askable(control.name, control.declared.label, question, relation.formula))
    has_plan = bool(scene.live.plane("y"))
    found += [
        Askable(key, *words) for key, words in _RESULTS.items() if has_plan or "plume" not in key
    ]
    return [one._replace(why_not=_why_not(scene, one.key)) for one in found]


def latex(symbol: str) -> str:
    base, _, subscript = symbol.partition("_")
    return (
        f"${base}_{{{subscript.replace('½', '1/2')}}}$"
        if subscript
        else f"${base.replace('*', '^*')}$"
    )


def _first_inputs(scene: Scene) -> tuple[str, ...]:
    """Those that give the velocity, which a problem names first."""
    relation = scene.settings.relations.get("velocity")
    return relation.inputs if relation else ("velocity",)


def _why_not(scene: Scene, key: str) -> str:
    try:
        value = worked_out(scene, Word(key)).number
    except ValueError as error:
        has_no_peak = key == "peak_time" and "finite" in str(error)
        return "The curve never falls, so it has no peak." if has_no_peak else sentence(error)
    if key == "peak" and math.isclose(value, scene.live.inlet_concentration() or 0, rel_tol=1e-3):
        return "It is the inlet concentration, which the problem gives."
    return "" if value else "It is 0 in this scene."
