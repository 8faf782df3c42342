"""The Bokeh figures. Only their data changes here; static/plots.js moves axes and markers."""

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from app._curves import Curve, Frame, trace
from app._scene import PLOTS, Scene
from solvers import Model
from solvers._cuts import Supply

_ACCENT, _INK, _MUTED, _RULE = "#0b6fa4", "#1c2b36", "#566773", "#e6ebef"
_FONT = "Source Sans Pro, sans-serif"
_AXIS_STYLE = {
    "axis_label_text_font": _FONT, "axis_label_text_font_size": "16px",
    "axis_label_text_font_style": "normal", "axis_label_text_color": _INK,
    "major_label_text_font": _FONT, "major_label_text_font_size": "15px",
    "major_label_text_color": _MUTED, "axis_line_color": _MUTED, "major_tick_line_color": _MUTED,
    "major_tick_in": 0, "major_tick_out": 4, "minor_tick_line_color": None,
    "axis_label_standoff": 4,
}  # fmt: skip
_TICK_LABEL = """
const short = Number(tick.toPrecision(12)), size = Math.max(...ticks.map(Math.abs));
const plain = !short || (size >= 1e-3 && size < 1e6);
return (plain ? String(short) : short.toExponential().replace("e+", "e")).replaceAll("-", "−");
"""
_LABELS = {"x": "Distance x  [L]", "t": "Time t  [T]"}


class Plot:
    """One of the two live plots."""

    def __init__(self, name: str, scene: Scene) -> None:
        self.name = name
        self.curve = Curve(np.empty(0), np.empty(0))
        self._along = PLOTS[name][0]
        self._drawn: object = None
        self._source = models.ColumnDataSource({self._along: [], "c": []}, name=name)
        self._supply = models.ColumnDataSource({"t": [], "g": []}, name=f"{name}_supply")
        self._supplied: object = None
        self.figure = self._build(scene.frame(name))

    def draw(self, scene: Scene) -> None:
        frame, marker = scene.frame(self.name), scene.marker(self.name)
        wanted = (scene.cut(self.name), frame)
        if wanted == self._drawn:
            return
        self.curve = trace(scene.cut(self.name), frame, marker)
        self._source.data = {self._along: self.curve.at, "c": self.curve.c}
        self._drawn = wanted
        if self._along == "t":
            self._draw_supply(scene.setup.model, frame)
        if frame.log != isinstance(self.figure.y_scale, models.LogScale):
            self._show_scale(frame.log)

    def _draw_supply(self, model: Model, frame: Frame) -> None:
        history = model._history()
        if (history, frame) == self._supplied:
            return
        self._supplied = history, frame
        t, g, _ = trace(Supply(model, 0.0), frame, 0.0)
        self._supply.data = {"t": [], "g": []} if history.impulse else {"t": t, "g": g}

    def _show_scale(self, log: bool) -> None:
        linear_axis, log_axis = self.figure.yaxis
        linear_axis.visible, log_axis.visible = not log, log
        self.figure.y_scale = models.LogScale() if log else models.LinearScale()
        self.figure.ygrid.update(axis=log_axis if log else linear_axis)

    def _build(self, frame: Frame) -> figure:
        along = self._along
        # The browser reports pans itself, one at a time, so the ranges need not chatter.
        x_range, y_range = (
            models.Range1d(start=start, end=end, syncable=False) for start, end in frame[:2]
        )
        plot = figure(
            name=f"{self.name}_plot", x_range=x_range, y_range=y_range, tools="",
            toolbar_location=None, sizing_mode="stretch_both", outline_line_color=None,
            min_border_left=70, min_border_right=18, min_border_top=10,
        )  # fmt: skip
        plot.add_layout(models.LogAxis(visible=False), "left")
        for axis in plot.axis:
            axis.update(**_AXIS_STYLE)
        # Bokeh's own would print 2.500e-9.
        ticks = models.CustomJSTickFormatter(code=_TICK_LABEL)
        plot.xaxis[0].formatter = plot.yaxis[0].formatter = ticks
        plot.xaxis.axis_label = _LABELS[along]
        plot.yaxis.axis_label = "Concentration c  [M/L³]"
        plot.grid.grid_line_color = _RULE

        if along == "t":
            plot.line("t", "g", source=self._supply, color=_MUTED, alpha=0.4, line_width=2)
        else:
            beyond = models.ColumnDataSource(
                {"start": [], "end": []}, name="beyond", syncable=False
            )
            plot.vstrip(
                "start", "end", source=beyond, fill_color=_MUTED, fill_alpha=0.13, line_alpha=0
            )
        line = plot.line(
            along, "c", source=self._source, color=_ACCENT, line_width=3, line_join="round"
        )
        marker = models.ColumnDataSource(
            {"at": [], "c": []}, name=f"{self.name}_marker", syncable=False
        )
        plot.vspan("at", source=marker, line_color=_INK, line_width=1.5, line_dash="dashed")
        plot.scatter("at", "c", source=marker, size=11, fill_color=_INK, line_color="white")

        digits = models.CustomJSHover(code="return String(Number(value.toPrecision(4)))")
        hover = models.HoverTool(
            renderers=[line], mode="vline", limit=1, line_policy="nearest", attachment="above",
            tooltips=f'<span style="font: 15px {_FONT}">{along} = @{along}{{custom}}, '
            "&nbsp;c = <b>@c{custom}</b></span>",
            formatters={f"@{along}": digits, "@c": digits},
        )  # fmt: skip
        zoom = models.WheelZoomTool(dimensions="width", maintain_focus=False)
        plot.add_tools(models.PanTool(), zoom, hover)
        plot.toolbar.active_scroll = zoom
        tell = f"dispatchEvent(new CustomEvent('plot-tap', {{detail: ['{along}', cb_obj.x]}}))"
        plot.js_on_event("tap", models.CustomJS(code=tell))
        return plot
