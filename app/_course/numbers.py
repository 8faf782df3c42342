"""What a word in braces, such as {{peak}} or {{c t=9}}, comes to in a scene."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from app._numbers import read_number
from app._parameters.controls import known_controls
from app._scene.case import Case
from app._scene.scene import Scene
from app._units import ONE, ratio, read_unit
from app._words import quoted
from solvers import Problem


class Asked(NamedTuple):
    """A word with the case and the limit that it is about."""

    word: str
    case: Case
    limit: float | None

    @property
    def problem(self) -> Problem:
        return self.case.settings.problem

    @property
    def dimension(self) -> str:
        if self.word in _RESULTS:
            return _RESULTS[self.word][0]
        return self.case.settings.control_for(self.word).declared.dimension

    @property
    def is_given(self) -> bool:
        """Whether the scene holds it as it was typed, and does not calculate it."""
        if self.word in _RESULTS:
            return self.word in ("x", "t", "limit")
        return self.case.settings.control_for(self.word).role not in self.case.settings.given_by

    def value(self) -> float:
        """A ValueError says why there is none."""
        if self.word in _RESULTS:
            value = _RESULTS[self.word][1](self)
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
        return self.limit

    def region(self) -> Any:
        if not (plane := self.case.plane("y")):
            raise ValueError("This model has no plan view.")
        return plane.model.region(plane.t, self.checked_limit(), plane.kind)


def _peak(asked: Asked) -> Any:
    cut = asked.on("breakthrough")
    return cut.model.peak(cut.where, cut.kind, species=cut.species)


# Each with its dimension.
_RESULTS: dict[str, tuple[str, Callable[[Asked], Any]]] = {
    "x": ("L", lambda asked: asked.case.x),
    "t": ("T", lambda asked: asked.case.t),
    "limit": ("M/L³", lambda asked: asked.limit),
    "c": ("M/L³", lambda asked: asked.on("profile")(np.array(asked.case.x))),
    "peak": ("M/L³", lambda asked: _peak(asked).concentration),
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


def ask(scene: Scene, word: str, options: str) -> Asked:
    """`options` are such as "t=9 pin=1"."""
    given, case = dict(re.findall(r"(\w+)=(\S+)", options)), scene.live
    for key in given.keys() - {"x", "t", "pin"}:
        raise ValueError(f"{quoted(key)} is not one of x, t, pin.")
    if "pin" in given:
        if (pin := scene.pins.get(int(read_number(given.pop("pin"))))) is None:
            raise ValueError("The scene has no such pin.")
        case = pin.beside(case)
    moved: dict[str, Any] = {
        k: math.inf if v == "inf" else read_number(v) for k, v in given.items()
    }
    if word not in _RESULTS and not has_number(case, word):
        raise ValueError(
            f"{quoted(word)} is neither a number of this scene nor one of {', '.join(_RESULTS)}."
        )
    return Asked(word, replace(case, **moved), scene.limit)


def has_number(case: Case, name: str) -> bool:
    """Whether a parameter of that name counts in the case."""
    control = known_controls().get(name)
    return bool(control and control.is_number and control.role in case.settings.in_use())


def factor_to(scene: Scene, dimension: str, unit: str) -> float | None:
    """From the scene's unit to another, if both are real and of one kind."""
    return ratio(scene.units.real(dimension) if dimension else ONE, read_unit(unit))
