"""What a word in braces, such as {{peak}} or {{c t=9}}, comes to in a scene."""

import math
import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from app._course.arithmetic import Value, evaluate
from app._course.dimensions import Dimension
from app._parameters.controls import known_controls
from app._scene.case import Case
from app._scene.scene import Scene
from app._tutorial.formula import Formula, Word
from app._words import listed, nearest, quoted, sentence
from solvers import AccuracyWarning, Problem

# Other names for the keys, as `_bare` leaves it.
_ALSO_CALLED = {
    "pe": "peclet",
    "pecletnumber": "peclet",
    "concentration": "c",
    "cmax": "peak",
    "tmax": "peak_time",
    "tpeak": "peak_time",
    "time": "t",
    "distance": "x",
    "lambda": "decay",
    "theta": "porosity",
    "rho": "bulk_density",
    "t12": "half_life",
    "thalf": "half_life",
    "porevelocity": "velocity",
    "retardationfactor": "retardation",
    "hydraulicconductivity": "conductivity",
}


class Asked(NamedTuple):
    """A word with the case and the limit that it is about."""

    word: str
    case: Case
    limit: float | None
    # What is added to every concentration, to see how much the model's own error matters.
    error: float = 0.0

    @property
    def problem(self) -> Problem:
        return self.case.settings.problem

    @property
    def symbol(self) -> str:
        """That of its dimension, such as L²/T."""
        if self.word in RESULTS:
            return RESULTS[self.word][0]
        return self.case.settings.control_for(self.word).declared.dimension

    @property
    def dimension(self) -> Dimension:
        return Dimension.of(self.symbol, self.case.settings.in_force.get("exponent", 1))

    @property
    def is_given(self) -> bool:
        """Whether the scene holds it as it was typed, and does not calculate it."""
        if self.word in RESULTS:
            return self.word in ("x", "t", "limit")
        return self.case.settings.control_for(self.word).role not in self.case.settings.given_by

    def value(self) -> float:
        """A ValueError says why there is none."""
        if self.word in RESULTS:
            value = RESULTS[self.word][1](self)
        else:
            value = self.case.settings.value(self.case.settings.control_for(self.word))
        if value is None or not math.isfinite(value):
            raise ValueError("It is not a finite number.")
        return float(value)

    def on(self, plot: str) -> Any:
        if not (cut := self.case.cut(plot)):
            raise ValueError("There is no curve at that x and t.")
        return cut

    def above(self, plot: str) -> list[tuple[float, float]]:
        if not (spans := self.on(plot).above(self.checked_limit()).spans):
            raise ValueError("The concentration is never above the limit.")
        return spans

    def checked_limit(self) -> float:
        if not self.limit:
            raise ValueError("The scene has no limit.")
        return max(self.limit - self.error, 1e-3 * self.limit)

    def region(self) -> Any:
        if not (plane := self.case.plane("y")):
            raise ValueError("This model has no plan view.")
        return plane.model.region(plane.t, self.checked_limit(), plane.kind)


def _peak(asked: Asked) -> Any:
    cut = asked.on("breakthrough")
    return cut.model.peak(cut.where, cut.kind, species=cut.species)


# Each with its dimension.
RESULTS: dict[str, tuple[str, Callable[[Asked], Any]]] = {
    "x": ("L", lambda asked: asked.case.x),
    "t": ("T", lambda asked: asked.case.t),
    "limit": ("M/L³", lambda asked: asked.limit),
    "c": ("M/L³", lambda asked: asked.on("profile")(np.array(asked.case.x)) + asked.error),
    "peak": ("M/L³", lambda asked: _peak(asked).concentration + asked.error),
    "peak_time": ("T", lambda asked: _peak(asked).time),
    "first_above": ("T", lambda asked: asked.above("breakthrough")[0][0]),
    "last_above": ("T", lambda asked: asked.above("breakthrough")[-1][1]),
    "reach": ("L", lambda asked: asked.above("profile")[-1][1]),
    "peclet": ("", lambda asked: asked.problem.peclet(asked.case.x)),
    "travel_time": ("T", lambda asked: asked.problem.travel_time(asked.case.x)),
    "front_retardation": ("", lambda asked: asked.problem.sorption.retardation),
    "plume_length": ("L", lambda asked: asked.region().length),
    "plume_width": ("L", lambda asked: asked.region().width),
    "plume_area": ("L²", lambda asked: asked.region().area),
}


def ask(scene: Scene, word: Word, case: Case | None = None) -> Asked:
    """A `case` stands in for the scene's live one."""
    moved: dict[str, Any] = dict(word.options)
    case = case or scene.live
    if "pin" in moved:
        if (pin := scene.pins.get(moved.pop("pin"))) is None:
            raise ValueError("The scene has no such pin.")
        case = pin.beside(case)
    return Asked(word.name, replace(case, **moved), scene.limit)


def worked_out(scene: Scene, formula: Formula, case: Case | None = None, error: float = 0) -> Value:
    """A ValueError says why there is no value."""

    def look_up(word: Word) -> Value:
        asked = ask(scene, word, case)._replace(error=error)
        if word.name not in RESULTS and not has_number(asked.case, word.name):
            # A slip that sets v directly leaves K as it was given.
            asked = ask(scene, word)
        return Value(asked.value(), asked.dimension, unit_name=scene.units.of(asked.symbol))

    try:
        with warnings.catch_warnings(action="error", category=AccuracyWarning):
            return evaluate(formula, look_up, scene.units)
    except AccuracyWarning as warning:
        raise ValueError(sentence(warning)) from None


def has_number(case: Case, name: str) -> bool:
    """Whether a parameter of that name counts in the case."""
    control = known_controls().get(name)
    return bool(control and control.is_number and control.role in case.settings.in_use())


def unknown_word(case: Case, name: str, source: str = "") -> str:
    """Why a name is no number of the scene, with the key that was probably meant in `source`."""
    own = [control.name for control in case.settings.in_use().values() if control.is_number]
    joined = re.search(rf"[\w-]*\b{re.escape(name)}\b[\w-]*", source)
    written, meant = name, _meant(name, own)
    if joined and joined[0] != name and (whole := _meant(joined[0], own)):
        written, meant = joined[0], whole
    if meant in (*own, *RESULTS) or has_number(case, meant):
        return f"{quoted(written)} is not the key of a number. Write {meant}."
    numbers = f"The scene’s numbers are {listed(['x', 't', *own])}."
    if meant:
        key = "" if meant == written else f" Its key is {meant}."
        return (
            f"{quoted(written)} is not a number that counts in this scene.{key} Give it in the "
            f"scene’s link, as in &{meant}=…, or use another. {numbers}"
        )
    results = listed([word for word in RESULTS if word not in ("x", "t")])
    return f"{quoted(written)} is neither a number of this scene nor one of {results}. {numbers}"


def _meant(name: str, own: list[str]) -> str:
    """By its symbol, by its name on the page, or as a misprint. The scene's own go first."""
    controls = sorted(known_controls().values(), key=lambda control: control.name not in own)
    numbers = [control for control in controls if control.is_number]
    for control in numbers:
        if name.replace("_", "") == control.declared.symbol.replace("_", ""):
            return control.name
    names = {_bare(word): word for word in RESULTS} | _ALSO_CALLED
    for control in numbers:
        for one in (control.name, control.declared.label, control.declared.symbol):
            names.setdefault(_bare(one), control.name)
    return names.get(_bare(name)) or names.get(nearest(_bare(name), names), "")


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
