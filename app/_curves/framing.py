"""The axes of the plots, fitted to all their curves or to their measured points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app._curves.axes import (
    crossings,
    fit_levels,
    fit_span,
    scaled_out,
    span_of_points,
    with_band,
    with_limit,
)
from app._curves.cuts import Cut, Span, negligible
from app._curves.measured import Measured, pooled
from app._curves.plane import Plane, fit_across, fit_colours
from app._curves.tracing import Frame, Scale, out_of_level, trace_scaled

# An axis has lost its curve if it needs to be this much longer, or can be this much shorter.
_LONGER, _SHORTER = 1.35, 4


class Contents(NamedTuple):
    """What a plot has to show. The live curve is the first."""

    curves: list[tuple[Cut, Scale]]
    measured: list[Measured]
    marker: float
    limit: float | None
    frame: Frame
    # The names of the axes that are to be fitted, and those that are only if they have lost it.
    horizontal: str
    vertical: str
    if_lost: frozenset[str]
    # Whether the other curves may leave the view, if they dwarf the live one.
    favours_live: bool
    # How low and how high the band of the ranges reaches within a span, if there is one.
    band: Callable[[Span], Span] | None = None


class PlanContents(NamedTuple):
    """What the plan view has to show. Its x axis is that of the first plot."""

    # By the name of the axis across each.
    planes: dict[str, Plane]
    c_factor: float
    # The present ends of those of its axes that are to be fitted.
    axes: dict[str, Span]


def fitted_axes(plots: list[Contents], plan: PlanContents) -> dict[str, Span]:
    axes = {}
    for plot in plots:
        points, span = pooled(plot.measured) if plot.measured else None, plot.frame.span
        if points and plot.if_lost >= {plot.horizontal, plot.vertical} - {""}:
            continue
        if plot.horizontal:
            span = axes[plot.horizontal] = _horizontal(plot, points)
        if plot.vertical:
            axes[plot.vertical] = _vertical(plot, span, points)
    if plan.planes and plan.axes:
        axes |= _plan_axes(plan, plots[0], axes.get(plots[0].horizontal, plots[0].frame.span))
    return axes


def _plan_axes(plan: PlanContents, profile: Contents, span: Span) -> dict[str, Span]:
    colours = fit_colours(list(plan.planes.values()), span, plan.c_factor)
    faintest = min(colours[0] / plan.c_factor, profile.limit or np.inf)
    fitted = {name: fit_across(plane, span, faintest) for name, plane in plan.planes.items()}
    fitted["colour_axis"] = colours

    def stays(name: str) -> bool:
        (low, high), needed = plan.axes[name], fitted[name][1]
        well = plan.planes[name].well if name in plan.planes else low
        is_near = high / _SHORTER <= needed <= _LONGER * high and low <= well <= high
        return name in profile.if_lost and is_near

    return {name: ends for name, ends in fitted.items() if name in plan.axes and not stays(name)}


def _horizontal(plot: Contents, points: Measured | None) -> Span:
    live, scale = plot.curves[0]
    if points:
        start, end = span_of_points(live, points)
        return start * scale.along, end * scale.along
    passed = [crossings(cut, plot.limit) if plot.limit else [] for cut, _ in plot.curves]
    spans = [
        (fit_span(cut, plot.marker, at), own.along)
        for (cut, own), at in zip(plot.curves, passed, strict=True)
    ]
    fitted = scaled_out(spans)
    if plot.horizontal not in plot.if_lost:
        return fitted
    (start, end), (first, last) = plot.frame.span, scaled_out(spans[:1])
    marks = np.array([plot.marker, *passed[0]]) * scale.along
    is_lost = (
        not start <= marks.min() <= marks.max() <= end
        or max(last, end) - min(first, start) > _LONGER * (end - start)
        or _SHORTER * (fitted[1] - fitted[0]) < end - start
        or trace_scaled(live, scale, plot.frame, plot.marker).is_aside
    )
    return fitted if is_lost else plot.frame.span


def _vertical(plot: Contents, span: Span, points: Measured | None) -> Span:
    levels, log = [], plot.frame.log
    for cut, scale in plot.curves:
        own = span[0] / scale.along, span[1] / scale.along
        levels.append((fit_levels(cut, own, plot.marker, points, log=log), scale.c))
    axis, own_axis = scaled_out(levels, log=log), scaled_out(levels[:1], log=log)
    if plot.favours_live and own_axis[1] < (100 * axis[0] if log else 0.01 * axis[1]):
        axis = own_axis
    live, scale = plot.curves[0]
    band = plot.band(span) if plot.band and not points else (0.0, 0.0)
    axis = with_band(axis, band, log=log)
    if plot.vertical in plot.if_lost:
        frame = plot.frame._replace(span=span)
        c, top = trace_scaled(live, scale, frame, plot.marker).c, frame.levels[1]
        is_lost = out_of_level(c, frame) or band[1] > top
        is_lost = is_lost or axis[1] * (100 if log else _SHORTER) < top
        # To fill the plot with next to nothing would make it look like something.
        if not is_lost or max(np.abs(c).max(), band[1]) < negligible(live) * scale.c:
            axis = frame.levels
    return with_limit(axis, plot.limit * scale.c, log=log) if plot.limit else axis
