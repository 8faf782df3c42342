"""The scene's curves to take away: as CSV and as Python."""

import json
import math
from collections.abc import Iterator
from functools import partial
from typing import Any, cast

import numpy as np

from app._curves.cuts import are_costly
from app._downloads import tasks
from app._downloads.downloads import Downloads
from app._numbers import exact
from app._parameters.controls import Control, controls_of_part, declared_by, sources
from app._parameters.settings import Settings
from app._protocol import Message
from app._scene.axes import PLOTS
from app._scene.case import Case
from app._scene.scene import Scene
from solvers import AquiferModel


class DownloadCsv(Message):
    """c(t) and then c(x) side by side, each curve under its parameters."""

    feature = Downloads

    def apply(self, downloads: Downloads) -> None:
        sheets = [_sheet(downloads.scene, plot) for plot in ("breakthrough", "profile")]
        cuts = [cut for cut in sheets[1].cuts if cut]
        if downloads.scene.ranges:
            downloads.scene.notes.append("The file has the curves for the middle of each range.")
        # Every curve is evaluated at the points of all the others too.
        costly = len(cuts) > 2 or are_costly(cuts * 2)
        downloads.prepare(self, partial(tasks.curves_as_csv, sheets), costly=costly)


class DownloadPlan(Message):
    """The plan view as a row for each point of a grid, under its parameters."""

    feature = Downloads

    def apply(self, downloads: Downloads) -> None:
        scene, units = downloads.scene, downloads.scene.units
        if not ((plan := scene.plan()) and (plane := scene.live.plane(plan.direction))):
            raise ValueError("This model has no plan view.")
        above = [["format", "Solute Lab plan view, version 1"]]
        above += [*map(list, parameters(scene.live).items()), [""]]
        head = [f"{one} [{units.of('L')}]" for one in ("x", plan.direction)]
        head.append(f"c [{units.of('M/L³')}]")
        task = partial(tasks.plane_as_csv, [*above, head], plane, plan.frame)
        downloads.prepare(self, task, costly=True)


class CopyPython(Message):
    feature = Scene

    def apply(self, scene: Scene) -> str:
        return as_python(scene)


def _sheet(scene: Scene, plot: str) -> tasks.Sheet:
    """A user's text only ever follows our own in a cell, so no spreadsheet evaluates it."""
    cases, along = scene.curve_set().by_heading(), PLOTS[plot].along
    settings = [parameters(case) for case in cases.values()]
    names = dict.fromkeys(name for setting in settings for name in setting)
    above = [[name, *(setting.get(name, "") for setting in settings)] for name in names]
    unit = scene.units.of("L" if along == "x" else "T")
    head = [f"{along} [{unit}]", *(f"c({along}) {n} [{scene.units.of('M/L³')}]" for n in cases)]
    cuts = [case.cut(plot) for case in cases.values()]
    rows = [*above, [""] * len(head), head]
    return tasks.Sheet(rows, cuts, scene.unscaled_frame(plot), scene.marker(plot))


def parameters(case: Case) -> dict[str, str]:
    texts = case.keys()
    for control in case.settings.controls.values():
        if control.is_series:
            texts[control.name] = f"list: {texts[control.name].replace(',', ' ')}"
        elif control.is_text:
            texts[control.name] = f"name: {texts[control.name]}"
    cuts = {"place of c(t)": exact(case.x), "time of c(x)": exact(case.t)}
    return texts | cuts


def as_python(scene: Scene) -> str:
    settings = scene.settings
    kind = "" if scene.kind == "resident" else f', kind="{scene.kind}"'
    if scene.species:
        kind += f", species={scene.species}"
    imported = [settings.model_name]
    imported += [settings.value(d) for d in settings.controls.values() if d.is_source]
    imported += [d.declared.item_type.__name__ for d in settings.controls.values() if d.is_parts]
    lines = ["import numpy as np", f"from solvers import {', '.join(sorted(imported))}", ""]
    lines += [f"model = {settings.model_name}("]
    lines += [
        f"    {argument}," for argument in _arguments(settings, _named(type(settings.model)))
    ] + [")"]
    for plot, (along, *_) in PLOTS.items():
        span = scene.unscaled_frame(plot).span
        start, end = map(exact, np.clip(span, *scene.cut(plot).domain()))
        where = f"x, t={exact(scene.t)}" if along == "x" else f"x={exact(scene.x)}, t=t"
        lines += ["", f"{along} = np.linspace({start}, {end}, 2001)"]
        is_steady = along == "x" and scene.t == math.inf
        call = "steady_state(x" if is_steady else f"concentration({where}"
        lines += [f"{plot} = model.{call}{kind})"]
    if plan := scene.plan():
        across, model = plan.direction, cast(AquiferModel, settings.model)
        start, end = map(exact, np.clip(plan.frame.across, *model.span(across)))
        call = "steady_state(x" if scene.t == math.inf else f"concentration(x, t={exact(scene.t)}"
        lines += ["", f"{across} = np.linspace({start}, {end}, 101)"]
        lines += [f"plan = model.{call}{kind}, {across}={across}[:, None])"]
    return "\n".join(lines) + "\n"


def _named(owner: Any) -> dict[str, Control]:
    return {control.name: control for control in declared_by(owner)}


def _arguments(settings: Settings, controls: dict[str, Control]) -> Iterator[str]:
    def call(name: str, controls: dict[str, Control]) -> str:
        return f"{name}({', '.join(_arguments(settings, controls))})"

    for name, control in controls.items():
        if control.role not in settings.controls or settings.value(control) == ():
            continue
        value = control.argument(settings.value(control))
        if control.is_source:
            text = call(value, _named(sources()[value]))
        elif control.is_parts:
            kind, numbers = control.declared.item_type.__name__, range(1, int(value) + 1)
            text = "".join(
                f"        {call(kind, controls_of_part(control, n))},\n" for n in numbers
            )
            text = f"[\n{text}    ]"
        elif control.is_series:
            text = f"[{', '.join(map(exact, value))}]"
        elif control.is_number:
            text = "None" if value is None else exact(value)
        else:
            text = json.dumps(value, ensure_ascii=False)
        yield f"{name}={text}"
