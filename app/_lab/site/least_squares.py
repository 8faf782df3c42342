"""Fitting all wells together, in a worker. It stays clear of Panel and Bokeh."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import Array
from app._curves.wells import Wellfield
from app._lab.handover import Typed, fitted_ranges
from app._lab.site.state import SiteFit
from app._numbers import rounded
from app._parameters.controls import known_controls
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._scene.fit import FittedRanges
from app._scene.ranges import centred_on, in_words
from app._words import sentence
from app._workers.progress import report
from solvers import FitResult, fit

_SECONDS = 40
_LINE_POINTS = 60


class SiteTask(NamedTuple):
    settings: Settings
    kind: Any
    # The samples to fit, in the units of the settings.
    wells: Wellfield
    free: list[str]
    in_logs: bool
    # Those of the reading: its units, its number of results, and the start on its clock.
    units: Units
    results: int
    start: float


def run(task: SiteTask) -> SiteFit | str:
    """The fit, or why there is none."""
    settings, wells = task.settings, task.wells
    units = Units(*wells.units)
    try:
        result = fit(
            settings.model,
            c=wells.c,
            free=[settings.controls[role].name for role in task.free],
            kind=task.kind,
            **_where(task, wells.well, wells.t),
            wells=np.array(wells.names)[wells.well],
            non_detect=wells.non_detect,
            weights="log" if task.in_logs else "equal",
            bounds=_bounds(task),
            linked=_followers(task),
            units={kind: units.of(kind) for kind in ("T", "L", "L/T", "L²/T", "M/L³")},
            time_limit=_SECONDS,
            progress=report,
        )
    except ValueError as error:
        return sentence(error)
    typed = dict(_typed(task, role) for role in task.free)
    values = {role: _short(one.value(result.values)) for role, one in typed.items()}
    ranges = fitted_ranges(result, typed)
    doubts: Any = [
        (doubt.grade, sentence(doubt.text)) for doubt in (result.verdict, *result.doubts)
    ]
    estimates = [_estimate(settings, units, role, value, ranges) for role, value in values.items()]
    words = doubts[0], doubts[1:], estimates, _quality(task, result)
    return SiteFit(*words, task.in_logs, *_curves(task, result), values, ranges)


def _where(task: SiteTask, well: Array, t: Array) -> dict[str, Any]:
    axes = ("x", *task.settings.model.directions())
    return {"t": t, **dict(zip(axes, np.moveaxis(task.wells.places[well], -1, 0), strict=False))}


def _bounds(task: SiteTask) -> dict[str, tuple[float, None]]:
    """What the page could not give: a flow backwards, or a dispersivity or a K_d below 0."""
    settings = task.settings
    diffusion = settings.value(known_controls()["diffusion"])
    by_way = {"kd": 1.0, "koc": 1.0} | ({"dispersivity": diffusion} if diffusion else {})
    least = {role: by_way[way] for role, way in settings.given_by.items() if way in by_way}
    least["velocity"] = 0.0
    return {
        settings.controls[role].name: (least[role], None) for role in task.free if role in least
    }


def _followers(task: SiteTask) -> dict[str, Any]:
    """To hold a dispersivity is not to hold its dispersion, if v is fitted."""
    settings, found = task.settings, {}
    for role, way in settings.relations.items():
        if role in settings.controls.keys() - {*task.free} and {*way.needs} & {*task.free}:
            given = partial(way.forward, *(settings.value(known_controls()[n]) for n in way.inputs))
            found[settings.controls[role].name] = lambda model, given=given: given(model.velocity)
    return found


def _typed(task: SiteTask, role: str) -> tuple[str, Typed]:
    """A fitted parameter goes into the box in which the student has chosen to give it."""
    settings, name = task.settings, task.settings.controls[role].name
    if not (way := settings.relations.get(role)):
        return role, Typed(lambda fitted: fitted[name], (name,))
    others = [known_controls()[key] for key in (*way.inputs[1:], *way.needs)]

    def value(fitted: Mapping[str, float]) -> float | None:
        rest = (fitted.get(control.name, settings.value(control)) for control in others)
        return way.backward(fitted[name], *rest)

    return way.inputs[0], Typed(value, (name, *way.needs))


def _short(value: float | None) -> float | None:
    return value and float(f"{value:.6g}")


def _estimate(
    settings: Settings, units: Units, role: str, value: float | None, ranges: FittedRanges
) -> tuple[str, str, str, str]:
    declared = settings.in_use()[role].declared
    ends = centred_on(ranges.ends[role], value or 0.0) if role in ranges.ends else None
    span = in_words(ends) if ends else "not determined" if role in ranges.open else ""
    number = rounded(math.inf if value is None else value)
    return f"{declared.label} {declared.symbol}", number, span, units.of(declared.dimension)


def _quality(task: SiteTask, result: FitResult) -> str:
    wells = task.wells
    count, censored = np.unique(wells.well).size, np.count_nonzero(wells.non_detect)
    text = f"{wells.c.size:,} results from {count} well{'s' * (count > 1)} were fitted together"
    text += f", of which {censored:,} count only as being below their limit." if censored else "."
    if not math.isfinite(result.scatter):
        return text
    if task.in_logs:
        factor = rounded(math.exp(min(result.scatter, 700)))
        return f"{text} They scatter by a factor of {factor} (σ = {result.scatter:.3f} in ln c)."
    return f"{text} They scatter by σ = {rounded(result.scatter)} {wells.units[2]}."


def _curves(
    task: SiteTask, result: FitResult
) -> tuple[list[float | None], list[float], dict[str, list[float]]]:
    wells = task.wells
    _, time, c = Units(*wells.units).factors_to(task.units) or (1, 1, 1)
    predicted = c * result.predict(**_where(task, wells.well, wells.t))
    by_row = dict(zip(wells.row.tolist(), predicted.tolist(), strict=True))
    fitted, t = np.unique(wells.well), np.linspace(wells.t.min(), wells.t.max(), _LINE_POINTS)
    lines = c * result.predict(**_where(task, fitted[:, None], t))
    named = {wells.names[index]: line.tolist() for index, line in zip(fitted, lines, strict=True)}
    return list(map(by_row.get, range(task.results))), (task.start + time * t).tolist(), named


def with_fitted(settings: Settings, fitted: SiteFit) -> Settings:
    """Every other value stays as it was typed."""
    return replace(settings, values={**settings.values, **fitted.values}).checked()
