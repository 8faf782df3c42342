"""The look that all Bokeh figures share. static/style.js scales it for big screens."""

from collections.abc import Callable
from typing import Any

from bokeh import models
from bokeh.plotting import figure

ACCENT, INK, MUTED, RULE = "#0b6fa4", "#1c2b36", "#566773", "#e6ebef"
FONT = "Source Sans Pro, sans-serif"
TEXT: dict[str, Any] = {"font": FONT, "font_size": "15px", "font_style": "normal", "color": MUTED}
_AXIS = {
    "axis_label_text_font": FONT, "axis_label_text_font_size": "16px",
    "axis_label_text_font_style": "normal", "axis_label_text_color": INK,
    "major_label_text_font": FONT, "major_label_text_font_size": "15px",
    "major_label_text_color": MUTED, "axis_line_color": MUTED, "major_tick_line_color": MUTED,
    "major_tick_in": 0, "major_tick_out": 4, "minor_tick_line_color": None,
    "axis_label_standoff": 2,
}  # fmt: skip
# Bokeh's own would print 2.500e-9.
_TICK_LABEL = """
const short = Number(tick.toPrecision(12)), size = Math.max(...ticks.map(Math.abs));
const plain = !short || (size >= 1e-3 && size < 1e6);
return (plain ? String(short) : short.toExponential().replace("e+", "e")).replaceAll("-", "−");
"""


def style_axis(axis: Any) -> Any:
    axis.update(**_AXIS)
    return axis


def tick_labels() -> models.CustomJSTickFormatter:
    return models.CustomJSTickFormatter(code=_TICK_LABEL)


def new_figure(name: str, **options: Any) -> figure:
    plot = figure(
        name=f"{name}_plot", tools="", toolbar_location=None, sizing_mode="stretch_both",
        outline_line_color=None,
        min_border_right=18, min_border_top=8, **options,
    )  # fmt: skip
    ticks = tick_labels()
    for axis in plot.axis:
        style_axis(axis).formatter = ticks
    for grid in plot.grid:
        grid.update(grid_line_color=RULE, level="image")
    return plot


class Layer:
    """Glyphs that are added to their figure when they first have data, and redrawn on demand."""

    def __init__(self, name: str, add: Callable[..., object]) -> None:
        self._name, self._add = name, add
        self._source: models.ColumnDataSource | None = None
        self._inputs: object = None
        self.columns: dict[str, Any] = {}

    def show(self, inputs: object, columns: Callable[[], dict[str, Any]]) -> None:
        """Draw `columns()` if `inputs` differ from last time. Inputs of None empty the layer."""
        if inputs == self._inputs:
            return
        self.columns = {column: [] for column in self.columns} if inputs is None else columns()
        if self._source is None:
            self._source = models.ColumnDataSource(self.columns, name=self._name)
            self._add(source=self._source)
        else:
            self._source.data = self.columns
        self._inputs = inputs
