"""The two live plots. Only their data changes here; the scripts move their axes and markers."""

from typing import Any

import numpy as np
from bokeh import models

from app._curves import Curve, Frame, trace
from app._figure import ACCENT, FONT, INK, MUTED, Layer, new_figure, style_axis
from app._scene import PLOTS, Scene
from solvers import FitResult
from solvers._cuts import Supply

_LABELS = {"x": "Distance x  [L]", "t": "Time t  [T]"}
_MOST_POINTS = 2000


class Plot:
    def __init__(self, name: str, scene: Scene) -> None:
        self.name, self._along = name, PLOTS[name][0]
        self.curve = Curve(np.empty(0), np.empty(0))
        self._drawn: object = None
        self._source = models.ColumnDataSource({self._along: [], "c": []}, name=name)
        self.figure = plot = self._build(scene.frame(name))
        self._supply = Layer(
            f"{name}_supply",
            lambda data: plot.line(
                "t", "g", source=data, color=MUTED, alpha=0.4, line_width=2, level="underlay"
            ),
        )
        self._points = Layer(
            f"{name}_points",
            lambda data: plot.scatter(
                "at", "c", source=data, size="size", color=INK, fill_alpha=0.25, line_alpha=0.7,
                level="underlay",
            ),
        )  # fmt: skip
        self._band = Layer(
            f"{name}_band",
            lambda data: plot.varea("at", "low", "high", source=data, color=ACCENT, alpha=0.25),
        )

    def draw(self, scene: Scene, fit: FitResult | None) -> None:
        frame, cut = scene.frame(self.name), scene.cut(self.name)
        if (cut, frame) != self._drawn:
            self.curve = trace(cut, frame, scene.marker(self.name))
            self._source.data = {self._along: self.curve.at, "c": self.curve.c}
            self._drawn = cut, frame
        if frame.log != isinstance(self.figure.y_scale, models.LogScale):
            self._show_scale(frame.log)

        def supply() -> dict[str, Any]:
            t, g, _ = trace(Supply(scene.setup.model, 0.0), frame, 0.0)
            return {"t": t, "g": g}

        def points() -> dict[str, Any]:
            assert measured
            few = measured.thinned(frame.span, _MOST_POINTS)
            size = np.full(few.at.size, 8 if few.at.size < 150 else 3, np.uint8)
            return {"at": few.at, "c": few.c, "size": size}

        def band() -> dict[str, Any]:
            assert fit
            at = self.curve.at
            edges = fit.band(*((at, scene.t) if self._along == "x" else (scene.x, at)))
            low, high = np.clip(edges, *frame.levels)
            return {"at": at, "low": low, "high": high}

        history, measured = scene.setup.model._history(), scene.measured
        self._supply.show(
            (history, frame) if self._along == "t" and not history.impulse else None, supply
        )
        mine = measured and measured.along == self._along
        self._points.show((measured, frame.span) if mine else None, points)
        self._band.show(
            (fit, frame) if fit and fit.residuals.size > len(fit.values) else None, band
        )

    def _show_scale(self, log: bool) -> None:
        plot = self.figure
        if len(plot.yaxis) == 1:
            plot.add_layout(style_axis(models.LogAxis(axis_label=plot.yaxis[0].axis_label)), "left")
        linear_axis, log_axis = plot.yaxis
        linear_axis.visible, log_axis.visible = not log, log
        plot.y_scale = models.LogScale() if log else models.LinearScale()
        plot.ygrid.update(axis=log_axis if log else linear_axis)

    def _build(self, frame: Frame) -> Any:
        along = self._along
        # The browser reports pans itself, one at a time, so the ranges need not chatter.
        x_range, y_range = (
            models.Range1d(start=start, end=end, syncable=False) for start, end in frame[:2]
        )
        plot = new_figure(self.name, x_range=x_range, y_range=y_range, min_border_left=70)
        plot.xaxis.axis_label = _LABELS[along]
        plot.yaxis.axis_label = "Concentration c  [M/L³]"
        if along == "x":
            beyond = models.ColumnDataSource(
                {"start": [], "end": []}, name="beyond", syncable=False
            )
            plot.vstrip(
                "start", "end", source=beyond, fill_color=MUTED, fill_alpha=0.13, line_alpha=0
            )
        line = plot.line(
            along, "c", source=self._source, color=ACCENT, line_width=3, line_join="round"
        )
        marker = models.ColumnDataSource(
            {"at": [], "c": []}, name=f"{self.name}_marker", syncable=False
        )
        plot.vspan("at", source=marker, line_color=INK, line_width=1.5, line_dash="dashed")
        plot.scatter("at", "c", source=marker, size=11, fill_color=INK, line_color="white")

        digits = models.CustomJSHover(code="return String(Number(value.toPrecision(4)))")
        hover = models.HoverTool(
            renderers=[line], mode="vline", limit=1, line_policy="nearest", attachment="above",
            tooltips=f'<span style="font: 15px {FONT}">{along} = @{along}{{custom}}, '
            "&nbsp;c = <b>@c{custom}</b></span>",
            formatters={f"@{along}": digits, "@c": digits},
        )  # fmt: skip
        zoom = models.WheelZoomTool(dimensions="width", maintain_focus=False)
        plot.add_tools(models.PanTool(), zoom, hover)
        plot.toolbar.active_scroll = zoom
        tell = f"dispatchEvent(new CustomEvent('plot-tap', {{detail: ['{along}', cb_obj.x]}}))"
        plot.js_on_event("tap", models.CustomJS(code=tell))
        return plot
