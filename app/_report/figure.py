"""A fit's figure as plain shapes, which the report's template writes out as SVG."""

from typing import NamedTuple

import numpy as np

from app._curves.cuts import Span
from app._scene.fit import Fit
from app._views.captions import curve_style
from app._views.svg import MARKERS, Axis, line_path, marker_path

LEFT, RIGHT = 72, 668


class CurvePaths(NamedTuple):
    """One curve, as the data of SVG paths."""

    label: str
    colour: str
    dash: str
    marker: str
    points: str
    line: str
    band: str
    residuals: str


class Figure(NamedTuple):
    along: Axis
    concentration: Axis
    residual: Axis
    series: list[CurvePaths]


def figure(fit: Fit) -> Figure:
    curves = [curve for _, curve in fit.per_curve()]
    residuals = [np.subtract(curve.measured, curve.fitted) for curve in curves]
    along = Axis(_span([curve.line_at + curve.at for curve in curves], 0.01), (LEFT, RIGHT))
    up = Axis(_span([[0, *curve.measured, *curve.line] for curve in curves], 0.04), (250, 8))
    largest = max(np.abs(values).max() for values in residuals)
    residual = Axis(_span([[-largest, largest]], 0.08), (340, 268))
    series = []
    for index, (curve, misfit) in enumerate(zip(curves, residuals, strict=True)):
        colour, dash, shape = curve_style(index, is_live=not index)
        marker, x, grid = MARKERS[shape], along(curve.at), along(curve.line_at)
        band = (
            line_path([*grid, *grid[::-1]], up(curve.low + curve.high[::-1])) if curve.low else ""
        )
        look = curve.label, colour, " ".join(map(str, dash)), marker
        points, line = marker_path(x, up(curve.measured), marker), line_path(grid, up(curve.line))
        series.append(
            CurvePaths(*look, points, line, band, marker_path(x, residual(misfit), marker))
        )
    return Figure(along, up, residual, series)


def _span(columns: list[list[float]], margin: float) -> Span:
    low, high = min(map(min, columns)), max(map(max, columns))
    room = margin * (high - low if high - low > 1e-9 * abs(high) + 1e-250 else abs(high) or 1)
    return low - room, high + room
