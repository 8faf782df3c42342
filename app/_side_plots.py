"""The small plots in the right-hand pane. Each is built when it is first looked at."""

from typing import Any

import panel as pn
from bokeh import models

from app._figure import INK, MUTED, Layer, new_figure
from app._measured import Measured


class SidePlot:
    name: str

    def __init__(self) -> None:
        self.pane = pn.pane.Bokeh(sizing_mode="stretch_both")
        self._layer = Layer(self.name, self._build)

    def _build(self, source: models.ColumnDataSource) -> None:
        raise NotImplementedError

    def _label(self, along: str, up: str) -> None:
        plot: Any = self.pane.object
        plot.xaxis.axis_label, plot.yaxis.axis_label = along, up


class Residuals(SidePlot):
    name = "residuals"

    def draw(self, residuals: Measured) -> None:
        self._layer.show(residuals, lambda: {"at": residuals.at, "c": residuals.c})
        self._label(residuals.along, "data − curve")

    def _build(self, source: models.ColumnDataSource) -> None:
        plot = new_figure(self.name)
        plot.hspan(0, line_color=MUTED)
        plot.scatter("at", "c", source=source, size=5, color=INK, fill_alpha=0.3, line_alpha=0.7)
        plot.yaxis.ticker = models.BasicTicker(desired_num_ticks=3)
        self.pane.object = plot
