"""The answers for the other inlet and the other kind of concentration, beside the student's."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

from app._numbers import rounded
from app._parameters.model_change import with_choice_of_inlet
from app._parameters.settings import Settings
from app._scene.case import Case
from app._scene.overlays import OVERLAYS
from app._scene.scene import Scene
from app._views import tasks
from app._views.state import CASE, CalculatedView, Conditions, on_scene

_KINDS = ("resident", "flux")


class ConditionsView(CalculatedView):
    @on_scene(*CASE, "limit", "units", "tab")
    def _ask(self) -> None:
        scene = self.scene
        if scene.tab != "conditions":
            return self.calculator.drop("conditions")
        cases = _alternatives(scene.live)
        pairs = [(case.cut("profile"), case.cut("breakthrough")) for case in cases.values()]
        task = partial(tasks.answers, pairs, scene.limit)  # type: ignore[arg-type]
        show = partial(self._show, list(cases), _label(scene.live))
        return self.calculator.ask("conditions", task, show, costly=True, newest_only=True)

    def _show(self, labels: list[str], own: str, rows: list[list[float]]) -> None:
        by_label = dict(zip(labels, rows, strict=True))
        table = [
            [label, *(rounded(value, 4) for value in row[:2]), *map(_time, row[2:])]
            for label, row in by_label.items()
        ]
        # The answer to another problem is no choice of conditions.
        others = [one.label for one in OVERLAYS.values() if not one.approximates]
        verdict = _verdict(by_label[own][0], [r[0] for k, r in by_label.items() if k not in others])
        head = _headings(self.scene)[: len(table[0])]
        self.state.conditions = Conditions([head, *table], 1 + labels.index(own), verdict)


def _alternatives(live: Case) -> dict[str, Case]:
    """By label, those that exist: a third-type inlet and a flux concentration need v > 0."""
    cases = {}
    for settings in _with_each_inlet(live.settings):
        for kind in _KINDS:
            with suppress(ValueError):
                settings.check_kind(kind)
                case = replace(live, settings=settings, kind=kind)
                cases[_label(case)] = case
    cases[_label(live)] = live
    for name, overlay in OVERLAYS.items():
        if overlay.model and not live.species and (simpler := live.overlay(name)):
            cases[overlay.label] = simpler
    return cases


def _with_each_inlet(settings: Settings) -> list[Settings]:
    found = []
    if column := with_choice_of_inlet(settings):
        for inlet in column.controls["inlet"].options:
            with suppress(ValueError):
                found.append(column.with_value("inlet", inlet))
    return found or [settings]


def _label(case: Case) -> str:
    inlet = case.settings.problem.inlet
    return (f"{inlet.condition} type, {case.kind}" if inlet else case.kind).capitalize()


def _headings(scene: Scene) -> list[str]:
    unit = scene.units.of("M/L³")
    time = f"Above the limit from [{scene.units.of('T')}]"
    return ["", f"c at x and t [{unit}]", f"Peak at x [{unit}]", time]


def _time(t: float) -> str:
    return rounded(t, 4) if t < math.inf else "never"


def _verdict(own: float, all_of_them: list[float]) -> str:
    spread = max(abs(c - own) for c in all_of_them)
    if spread <= 0.01 * abs(own):
        return "At this x and t they all agree with yours within 1%, so the choice hardly matters."
    if spread > abs(own):
        return "At this x and t some differ from yours by more than 100%, so the choice matters."
    return f"At this x and t they differ from yours by up to {100 * spread / abs(own):.0f}%."
