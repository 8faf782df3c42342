"""The plan view. web/plots/plan.js fills its figure, from the scene's contours or a still's."""

import math
from functools import partial
from typing import Any

from bokeh import models, palettes

from app._calculator import Calculator
from app._curves.cuts import are_costly
from app._curves.plane import Plane
from app._curves.wells import Wellfield, as_date
from app._parameters.units import Units
from app._scene.axes import AXES
from app._scene.plan import FINE, Contours
from app._scene.scene import Scene
from app._views import tasks
from app._views.answers import Writer
from app._views.figure import FONT, INK, draw, new_figure
from app._views.state import CalculatedView, PageState, WellMark, on_scene
from solvers import Region

# One hue whose lightness falls in even steps, which every reader can put in order.
_SHADES = ("#e1eef7", "#5c9dc8", "#0b4f7c")
_LINE: dict[str, Any] = {"xs": "xs", "ys": "ys", "line_cap": "round", "line_join": "round"}
_LABEL: dict[str, Any] = {
    "text_color": "colour",
    "text_font_style": "weight",
    "text_align": "center",
    "text_baseline": "middle",
    "text_font": {"value": FONT},
    "text_font_size": "13px",
    "background_fill_color": "white",
    "background_fill_alpha": 0.85,
    "border_radius": 3,
    "padding": (0, 3),
}


def shades(count: int) -> list[str]:
    """The colours of so many levels, the lowest first."""
    return list(palettes.interp_palette(_SHADES, max(count, 2)))


class PlanPlot(CalculatedView):
    """Its figure is built when a model first needs it. It shares the x axis of c(x)."""

    def __init__(
        self, scene: Scene, state: PageState, calculator: Calculator, slow: Calculator, x_range: Any
    ) -> None:
        self.pane = models.Column(name="plan_pane", sizing_mode="stretch_both")
        self._slow, self._x_range = slow, x_range
        self._wells_shown: object = None
        super().__init__(scene, state, calculator)

    @on_scene("settings", "kind", "t", "limit", "pins", "relative", "section", "unfitted", *AXES)
    def _draw(self) -> None:
        scene = self.scene
        if not (plan := scene.plan()):
            self.calculator.drop("plan")
            self.state.contours = None
            return
        if not self.pane.children:
            self.pane.children = [_figure(self._x_range)]
        if not scene.unfitted:
            curves = scene.curve_set()
            task = partial(plan.contours, curves, curves.members(), FINE)
            costly = are_costly(cut for _, cut, _ in curves.on("profile"))
            self.calculator.ask("plan", task, self._show_contours, costly=costly)

    def _show_contours(self, contours: Contours) -> None:
        self.state.contours = contours
        self.state.shades = shades(len(contours.levels))

    @on_scene("wells", "is_site", "settings", "units")
    def _show_wells(self) -> None:
        wells = self.scene.placed_wells()
        if (shown := wells and (self.scene.wells, self.scene.units)) != self._wells_shown:
            self.state.wells, self._wells_shown = _marks(wells) if wells else [], shown

    @on_scene("settings", "kind", "t", "limit", "ranges", "section", "units")
    def _measure(self) -> None:
        scene = self.scene
        if not ((plan := scene.plan()) and (plane := scene.live.plane(plan.direction))):
            self._slow.drop("region")
            self.state.region = []
            return
        task, show = partial(tasks.region, plane, scene.limit), partial(self._show_region, plane)
        self._slow.ask("region", task, show, costly=True, newest_only=True)

    def _show_region(self, plane: Plane, found: tuple[tuple[float, float], Region | None]) -> None:
        ((x, highest), region), unit = found, self.scene.units.of("L")
        write = self.scene.ranges_in_force().written
        level = f"{write(highest)} {self.scene.units.of('M/L³')}"
        lines = [f"Highest: {level} at x = {write(x)} {unit}"] if highest > 0 else []
        if region:
            is_mirrored = plane.model.span(plane.across)[0] < 0
            word = "wide" if plane.across == "y" else "high" if is_mirrored else "deep"
            is_centred = abs(2 * x - region.start - region.end) < 1e-3 * region.length
            length = _size(region.length, unit, "long", is_centred, write)
            width = _size(region.width, unit, word, is_mirrored, write)
            size = f"{length}, {width}, {write(region.area)} {unit}²"
            lines.append(f"Above the limit: {size if region.length else 'nowhere'}")
        self.state.region = lines


def _marks(wells: Wellfield) -> list[WellMark]:
    units = Units(*wells.units)
    rows = zip(
        wells.well, wells.t.tolist(), wells.c.tolist(), wells.non_detect.tolist(), strict=True
    )
    marks = [
        WellMark(
            name, {k: at for k, at in zip("xyz", place, strict=True) if not math.isnan(at)}, []
        )
        for name, place in zip(wells.names, wells.places.tolist(), strict=True)
    ]
    days = units.days_in_one()
    for index, t, c, is_non_detect in rows:
        is_dated = wells.start is not None and days
        when = (
            as_date((wells.start or 0) + days * t) if is_dated else f"t = {units.written(t, 'T')}"
        )
        marks[index].samples.append((t, c, is_non_detect, when))
    return marks


def _size(size: float, unit: str, word: str, is_symmetric: bool, write: Writer) -> str:
    """Problems ask for the half-axes as often as for the whole."""
    half = f" (±{write(size / 2)})" if is_symmetric and size < math.inf else ""
    return f"{write(size)} {unit} {word}{half}"


def _figure(x_range: Any) -> Any:
    plot = new_figure("plan", x_range=x_range, y_range=models.Range1d(syncable=False))

    def source(name: str, *columns: str) -> Any:
        data: dict[str, Any] = {column: [] for column in columns}
        return models.ColumnDataSource(data, name=f"plan_{name}", syncable=False)

    bands, well = source("bands", "xs", "ys", "colour"), source("well", "x", "y")
    pinned = source("pinned", "x", "y", "colour")
    lines = source("lines", "xs", "ys", "colour", "width", "dash")
    labels = source("labels", "x", "y", "text", "colour", "weight")
    edge = {"line_color": "#0b4f7c", "line_alpha": 0.35}
    draw(plot, models.MultiPolygons, bands, xs="xs", ys="ys", fill_color="colour", **edge)
    draw(plot, models.HSpan, well, y="y", line_color=INK, line_dash="dashed", line_alpha=0.6)
    stroke = {"line_color": "colour", "line_width": "width", "line_dash": "dash"}
    draw(plot, models.MultiLine, lines, **stroke, **_LINE)
    draw(plot, models.Text, labels, x="x", y="y", text="text", **_LABEL)
    wells = source("wells", "x", "y", "colour", "marker")
    ring = {"size": 12, "marker": "marker", "fill_color": "colour", "line_color": INK}
    draw(plot, models.Scatter, wells, x="x", y="y", line_width=1.5, **ring)
    name = _LABEL | {"text_color": INK, "text_font_style": "normal", "text_font_size": "11px"}
    name |= {"background_fill_alpha": 0.6, "padding": (0, 1)}
    draw(plot, models.Text, source("names", "x", "y", "text"), x="x", y="y", text="text", **name)
    small = {"size": 9, "fill_color": "colour", "line_color": "white"}
    draw(plot, models.Scatter, pinned, x="x", y="y", **small)
    dot = {"size": 13, "fill_color": INK, "line_color": "white", "line_width": 2}
    draw(plot, models.Scatter, well, "annotation", x="x", y="y", **dot)
    plot.left[0].ticker = models.BasicTicker(desired_num_ticks=4)
    zoom = models.WheelZoomTool(dimensions="width", maintain_focus=False)
    plot.add_tools(zoom)
    plot.toolbar.active_scroll = zoom
    return plot
