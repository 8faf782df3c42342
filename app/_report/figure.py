"""A fit's figure as plain shapes, which the report's template writes out as SVG."""

from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import Array, Span
from app._scene.fit import Fit
from app._views.captions import curve_style
from app._views.svg import Axis

LEFT, RIGHT = 72, 668
# Each fits in a circle about (0, 0).
_MARKERS = {
    "circle": "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "square": "m-2.7-2.7h5.4v5.4h-5.4z",
    "triangle": "m0-3.6l3.3 5.8h-6.6z",
    "diamond": "m0-3.8l3.4 3.8l-3.4 3.8l-3.4-3.8z",
}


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
        colour, dash, shape = curve_style(index)
        marker, x, grid = _MARKERS[shape], along(curve.at), along(curve.line_at)
        band = _line([*grid, *grid[::-1]], up(curve.low + curve.high[::-1])) if curve.low else ""
        look = curve.label, colour, " ".join(map(str, dash)), marker
        points, line = _markers(x, up(curve.measured), marker), _line(grid, up(curve.line))
        series.append(CurvePaths(*look, points, line, band, _markers(x, residual(misfit), marker)))
    return Figure(along, up, residual, series)


def _span(columns: list[list[float]], margin: float) -> Span:
    low, high = min(map(min, columns)), max(map(max, columns))
    room = margin * (high - low if high - low > 1e-9 * abs(high) + 1e-250 else abs(high) or 1)
    return low - room, high + room


def _line(xs: Any, ys: Array) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in zip(xs, ys, strict=True))


def _markers(xs: Array, ys: Array, marker: str) -> str:
    return "".join(f"M{x:.1f} {y:.1f}{marker}" for x, y in zip(xs, ys, strict=True))
