"""The figures of a fit: its curves through the points, and how the two differ."""

from itertools import cycle
from typing import Any

import numpy as np
from bokeh import models

from solvers._fitting.points import FitPoints
from solvers._fitting.result import FitResult
from solvers._notebook.curves import Trace, axis_label, written
from solvers._notebook.figures import COLOURS, levels, new_figure, with_legend, with_limit
from solvers._numerics.medium import Array

_MOST_NAMED = 12


def fit_figures(result: FitResult, *, limit: float | None, log: bool | None) -> list[Any]:
    points = result._linearised[0].points  # noqa: SLF001
    log = points.in_logs if log is None else log
    groups = [points[rows] for rows in sorted(points.curves(), key=min)]
    along = "t" if all(_is_at_one_place(one) for one in groups) else "x"
    if along == "x" and any(np.ptp(one.t) or one.are_wells for one in groups):
        # Points that lie on no curve can only be set against their modelled values.
        return [_agreement(result, groups, log=log)]
    curves = _curves(result, groups, along, limit=limit, log=log)
    if points.are_plain and not points.are_wells:
        return [curves, _residuals(result, groups, along, curves.x_range)]
    return [curves, _agreement(result, groups, log=log)]


def _is_at_one_place(points: FitPoints) -> bool:
    return not points.places().any()


def _mark(figure: Any, at: Array, c: Array, points: FitPoints, colour: str) -> Any:
    """A non-detect is a hollow triangle at its limit."""
    data = {"at": at, "c": c, "marker": np.where(points.non_detect, "inverted_triangle", "circle")}
    data["fill"] = np.where(points.non_detect, "white", colour)
    look = {"marker": "marker", "fill_color": "fill", "line_color": colour, "size": 6}
    return figure.scatter("at", "c", source=models.ColumnDataSource(data, name="measured"), **look)


def _curves(
    result: FitResult, groups: list[FitPoints], along: str, *, limit: float | None, log: bool
) -> Any:
    problem, units = result._linearised[0], result._known_units()  # noqa: SLF001
    labels = axis_label(along, units), axis_label("c", units)
    figure = new_figure("fit", "The fit", labels, y_axis_type="log" if log else "linear")
    measured, other = getattr(problem.points, along), "x" if along == "t" else "t"
    span = min(measured.min(), 0.0), 1.03 * measured.max()
    items, highest = [], 0.0
    for group, colour in zip(groups, cycle(COLOURS), strict=False):
        where = float(getattr(group, other)[0])
        at, _ = Trace("", result.model, along, where, problem.kind, problem.species).sampled(span)
        place: dict[str, Any] = {along: at, other: where}
        place |= {name: one[0] for name, one in (("y", group.y), ("z", group.z)) if one is not None}
        c = result.predict(**place)
        source = models.ColumnDataSource({along: at, "c": c}, name="fitted")
        drawn = [figure.line(along, "c", source=source, color=colour, line_width=2)]
        if not groups[1:] and not result.undetermined:
            low, high = np.clip(result.band(**place), 1e-300 if log else None, 1e300)
            drawn.append(figure.varea(at, low, high, color=colour, alpha=0.18))
            figure.title.text = "The fit, with its 95% confidence band"
        drawn.append(_mark(figure, getattr(group, along), group.c, group, colour))
        named = written(other, where, units) if group.well_names is None else group.well_names[0]
        if group.well_names is None and group.y is not None:
            named += f", y = {group.y[0]:g}"
        items.append((str(named) if len(groups) <= _MOST_NAMED else "", drawn))
        highest = max(highest, min(c.max(), 3 * problem.points.c.max()))
    shown = np.append(problem.points.c, [highest, limit or highest])
    low, high = levels(shown, log=log)
    figure.y_range = models.Range1d(start=0.3 * shown[shown > 0].min() if log else low, end=high)
    with_legend(figure, items + with_limit(figure, limit))
    return figure


def _residuals(result: FitResult, groups: list[FitPoints], along: str, axis: Any) -> Any:
    labels = axis_label(along, result._known_units()), "Measured − fitted"  # noqa: SLF001
    figure = new_figure("residuals", "", labels, x_range=axis)
    figure.height = 170
    figure.hspan(y=[0], line_color="grey")
    for group, colour in zip(groups, cycle(COLOURS), strict=False):
        _mark(figure, getattr(group, along), group.c - result.predict(*group.where), group, colour)
    return figure


def _agreement(result: FitResult, groups: list[FitPoints], *, log: bool) -> Any:
    c, scale = np.concatenate([one.c for one in groups]), "log" if log else "linear"
    ends = (0.1 * c[c > 0].min(), 3 * c.max()) if log else levels(c, log=False)
    label = axis_label("c", result._known_units()).removeprefix("Concentration ")  # noqa: SLF001
    labels, title = (f"Modelled {label}", f"Measured {label}"), "Measured against modelled"
    figure = new_figure("agreement", title, labels, x_axis_type=scale, y_axis_type=scale)
    figure.line(ends, ends, color="grey")
    for group, colour in zip(groups, cycle(COLOURS), strict=False):
        modelled = result.predict(*group.where)
        if log and modelled.min() < ends[0]:
            figure.title.text = f"{title}. Values below {ends[0]:.2g} are drawn there"
        _mark(figure, np.maximum(modelled, ends[0]) if log else modelled, group.c, group, colour)
    return figure
