"""A site's figures as SVG: its map, each well over time, and measured against modelled."""

import math
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import contourpy
import jinja2
import numpy as np

from app._curves.cuts import Array, Span
from app._curves.plane import levels_within
from app._curves.wells import as_date
from app._lab.site.state import Site, SiteFit
from app._numbers import round_up, rounded
from app._views.plan import shades
from app._views.svg import MARKERS, Axis, line_path, marker_path

LEFT, RIGHT = 72, 658
_FOUND, _UNDETECTED = MARKERS["circle"], MARKERS["non-detect"]
_WELL, _CLEAN_WELL = "m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0", "m0 6.5l6-10.5h-12z"
_MOST_NAMED = 30


class Sampled(NamedTuple):
    """A well on a map, with one result."""

    name: str
    x: float
    y: float
    c: float
    is_non_detect: bool


class ModelOnMap(NamedTuple):
    """What a model adds to a map. `c` has a row for each of the `y`."""

    x: Array
    y: Array
    c: Array
    levels: list[float]
    limit: float | None
    source: tuple[Span, Span]
    receptor: tuple[float, float]


@cache
def drawings() -> Any:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    return environment.get_template("pictures.svg").module


def map_of_results(site: Site) -> str:
    """Each well's highest result, in the coordinates that were given."""
    read, wells = site.read, []
    c, is_found = np.array(read.c), ~np.array(read.non_detect)
    for index, name in enumerate(read.names):
        (x, y, _), own = site.place_of(name), np.equal(read.well, index)
        if not math.isnan(x + y):
            highest = float(c[own & is_found].max(initial=-math.inf))
            wells.append(Sampled(name, x, y, highest, not is_found[own].any()))
    if not wells:
        return ""
    unit, layout = site.units.length, site.layout
    words = ("Easting", "Northing") if read.on_map else ("Distance x", "Offset y")
    source = (layout.get("east"), layout.get("north")) if read.on_map else (0, 0)
    bearing = layout.get("bearing") if read.on_map else 90
    return map_picture(
        wells,
        tuple(f"{word}  [{unit}]" for word in words),
        f"Each well’s highest result, in {site.units.of('M/L³')}. ▽ has only non-detects.",
        None if bearing is None else ("Flow", bearing),
        None if None in source else source,
    )


def map_picture(
    wells: list[Sampled],
    labels: tuple[str, ...],
    caption: str,
    arrow: tuple[str, float] | None,
    source: Any = None,
    model: ModelOnMap | None = None,
) -> str:
    """To scale, unless that would leave too thin a strip."""
    if model:
        spans, levels = [(at[0], at[-1]) for at in (model.x, model.y)], model.levels
        ends: Any = model.source
    else:
        places = np.array([*(one[1:3] for one in wells), *([source] if source else [])])
        room = 0.1 * (np.ptp(places, axis=0).max() or 10)
        spans = [(at.min() - room, at.max() + room) for at in places.T]
        levels = _levels([one.c for one in wells if one.c > 0])
        ends = source and [(at, at) for at in source]
    along, up = _map_axes(*spans)
    colours = shades(len(levels))
    marks = []
    for one, is_clear in zip(wells, _are_clear(wells, along, up), strict=True):
        passed = 0 if one.is_non_detect else int(np.searchsorted(levels, one.c, "right"))
        look = _CLEAN_WELL if one.is_non_detect else _WELL, ["white", *colours][passed]
        at = round(float(along(one.x)), 1), round(float(up(one.y)), 1)
        marks.append((one.name, *at, *look, (-10 if is_clear else 19) * (not wells[_MOST_NAMED:])))
    paths, limit = _outlines(model, along, up) if model else ([], "")
    return str(
        drawings().map(
            along,
            up,
            labels,
            list(zip(paths, colours, strict=False)),
            limit,
            marks,
            ends and line_path(along(ends[0]), up(ends[1])) + "h0.01",
            arrow,
            model and (float(along(model.receptor[0])), float(up(model.receptor[1]))),
            list(zip(map(rounded, levels), colours, strict=False)),
            caption,
        )
    )


def _levels(found: list[float]) -> list[float]:
    if not found:
        return []
    top = round_up(1.001 * max(found), (1, 3))
    return levels_within(max(round_up(min(found) / 10, (1,)), 1e-6 * top), top)


def _map_axes(x: Span, y: Span) -> tuple[Axis, Axis]:
    width = RIGHT - LEFT
    height = float(np.clip(width * (y[1] - y[0]) / (x[1] - x[0]), 170, 340))
    step = max((x[1] - x[0]) / width, (y[1] - y[0]) / height)
    (left, right), (low, high) = (
        ((a + b - step * size) / 2, (a + b + step * size) / 2)
        for (a, b), size in ((x, width), (y, height))
    )
    return Axis((left, right), (LEFT, RIGHT)), Axis((low, high), (round(height) + 8, 8))


def _are_clear(wells: list[Sampled], along: Axis, up: Axis) -> list[bool]:
    """Whether there is room for a name above each well."""
    x, y = along([one.x for one in wells]), up([one.y for one in wells])
    above = y[:, None] - y + 1e-3 * np.subtract.outer(np.arange(x.size), np.arange(x.size))
    return (~((np.abs(x[:, None] - x) < 42) & (above > 0) & (above < 22)).any(axis=1)).tolist()


def _outlines(model: ModelOnMap, along: Axis, up: Axis) -> tuple[list[str], str]:
    """All that is above each level, and the line of the limit."""
    height = np.log(np.maximum(model.c, 1e-300))
    tracer: Any = contourpy.contour_generator(
        along(model.x), up(model.y), height, fill_type="OuterOffset", line_type="Separate"
    )
    bands = []
    for level in model.levels:
        shapes = zip(*tracer.filled(math.log(level) + 1e-9, np.inf), strict=True)
        rings = (ring for at, ends in shapes for ring in np.split(at, ends[1:-1]))
        bands.append("".join(line_path(*ring.T) + "z" for ring in rings))
    lines = tracer.lines(math.log(model.limit)) if model.limit else []
    return bands, "".join(line_path(*line.T) for line in lines)


def level_span(values: Array, *, is_log: bool) -> Span:
    if is_log:
        return round_up(values.min() / 11, (1,)), round_up(1.05 * values.max(), (1, 3))
    return min(round_up(1.1 * values.min()), 0), max(round_up(1.05 * values.max()), 1e-300)


def wells_over_time(site: Site) -> list[str]:
    """One small figure for each well, all with the same axes."""
    read, fit = site.read, site.fit
    t, c, is_undetected = np.array(read.time), np.array(read.c), np.array(read.non_detect)
    is_log = site.in_logs and c.min() > 0
    first, last = float(t.min()), float(t.max())
    along = Axis((first, last) if first < last else (first - 1, last + 1), (50, 160))
    up = Axis(level_span(c, is_log=is_log), (94, 18), is_log)
    ends = [
        as_date(end)[:7] if read.has_dates else site.units.written(end, "T")
        for end in (first, last)
    ]
    pictures = []
    for index, name in enumerate(read.names):
        own, line = np.equal(read.well, index), ""
        found, undetected = (
            marker_path(along(t[some]), up(c[some]), marker)
            for some, marker in ((own & ~is_undetected, _FOUND), (own & is_undetected, _UNDETECTED))
        )
        if fit and name in fit.lines:
            at, modelled = np.array(fit.line_at), np.array(fit.lines[name])
            seen = modelled >= up.span[0]
            line = line_path(along(at[seen]), up(modelled[seen])) if seen.any() else ""
        pictures.append(str(drawings().series(name, up, ends, found, undetected, line)))
    return pictures


def measured_against_modelled(site: Site, fit: SiteFit) -> str:
    modelled = np.array(fit.modelled, float)
    used = ~np.isnan(modelled)
    if not used.any():
        return ""
    c, is_undetected = np.array(site.read.c)[used], np.array(site.read.non_detect)[used]
    modelled, is_log = modelled[used], fit.is_log and c.min() > 0
    # Far from the plume the model gives next to nothing, which must not set the scale.
    near = np.clip(modelled, c.min() / 30, 30 * c.max()) if is_log else modelled
    span = level_span(np.append(c, near), is_log=is_log)
    along, up = Axis(span, (66, 420), is_log), Axis(span, (330, 8), is_log)
    found, undetected = (
        marker_path(along(modelled[some]), up(c[some]), marker)
        for some, marker in ((~is_undetected, _FOUND), (is_undetected, _UNDETECTED))
    )
    beyond = np.count_nonzero((modelled < span[0]) | (modelled > span[1]))
    strays = f"Modelled beyond the axis, and drawn at its end: {beyond}" if beyond else ""
    labels = [f"{word}  [{site.units.of('M/L³')}]" for word in ("Modelled", "Measured")]
    markers = _FOUND, _UNDETECTED
    return str(drawings().agreement(along, up, labels, found, undetected, markers, strays))
