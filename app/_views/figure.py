"""The look that all Bokeh figures share. web/plots/figures.js scales it for big screens."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh import models
from bokeh.core.serialization import Serializable, Serializer
from bokeh.models.renderers import GlyphRenderer

from app._curves.tracing import Frame
from app._views.turning import is_turned, turned_glyph

ACCENT, INK, MUTED, RULE = "#0b6fa4", "#1c2b36", "#566773", "#e6ebef"
ALARM = "#b3261e"
FONT = "Source Sans Pro, sans-serif"
TEXT: dict[str, Any] = {"font": FONT, "font_size": "15px", "font_style": "normal", "color": MUTED}
_AXIS: dict[str, Any] = {
    "axis_label_text_font": FONT,
    "axis_label_text_font_size": "16px",
    "axis_label_text_font_style": "normal",
    "axis_label_text_color": INK,
    "major_label_text_font": FONT,
    "major_label_text_font_size": "15px",
    "major_label_text_color": MUTED,
    "axis_line_color": MUTED,
    "major_tick_line_color": MUTED,
    "major_tick_in": 0,
    "major_tick_out": 4,
    "minor_tick_line_color": None,
    "axis_label_standoff": 2,
}
# The page's one notation. Bokeh's own would print 2.500e-9, or powers of ten on a log axis.
_TICK_LABEL = """
const short = Number(tick.toPrecision(12));
const size = log ? short : Math.max(...ticks.map(Math.abs));
const plain = !short || (size >= 1e-3 && size < 1e6);
return (plain ? String(short) : short.toExponential().replace("e+", "e")).replace(/^-/, "−");
"""


def tick_labels(*, log: bool = False) -> models.CustomJSTickFormatter:
    return models.CustomJSTickFormatter(code=_TICK_LABEL, args={"log": log})


def new_figure(name: str, **options: Any) -> Any:
    """Built from bare models: `bokeh.plotting` adds twice as many, and each costs every visitor."""
    shared: dict[str, Any] = {
        "formatter": tick_labels(),
        "major_label_policy": models.AllLabels(),
        "ticker": models.BasicTicker(),
    }
    axes = [models.LinearAxis(**shared, **_AXIS) for _ in "xy"]
    grids = [
        models.Grid(axis=axis, dimension=dimension, grid_line_color=RULE, level="image")  # type: ignore[arg-type]
        for dimension, axis in enumerate(axes)
    ]
    frame: dict[str, Any] = {"below": axes[:1], "left": axes[1:], "center": grids}
    return models.Plot(
        name=f"{name}_plot",
        title=None,
        toolbar_location=None,
        sizing_mode="stretch_both",
        outline_line_color=None,
        min_border_right=18,
        min_border_top=8,
        **frame,
        **options,
    )


def draw(plot: Any, glyph: Any, source: Any, level: Any = "glyph", **look: Any) -> Any:
    """Add a glyph of the given class to a figure."""
    # Renderers share what they can, because each model costs every visitor.
    views = [other.view for other in plot.renderers if other.data_source is source]
    unfiltered = plot.renderers[0].view.filter if plot.renderers else models.AllIndices()
    view = views[0] if views else models.CDSView(filter=unfiltered)
    shape = turned_glyph(glyph(**look)) if is_turned(plot) else glyph(**look)
    renderer = GlyphRenderer(data_source=source, view=view, glyph=shape, level=level)
    plot.renderers.append(renderer)
    return renderer


def draw_cut(plot: Any, source: Any, x: str, y: str, *, across: bool = False) -> None:
    """A dot, on a dashed line up the plot and, if asked, one `across` it."""
    dashed = {"line_color": INK, "line_width": 1.5, "line_dash": "dashed"}
    draw(plot, models.VSpan, source, x=x, **dashed)
    if across:
        draw(plot, models.HSpan, source, y=y, **dashed)
    dot = {"size": 11, "fill_color": INK, "line_color": "white"}
    draw(plot, models.Scatter, source, "annotation", x=x, y=y, **dot)


def report_taps(plot: Any, event: str, detail: str) -> None:
    code = f"dispatchEvent(new CustomEvent('{event}', {{detail: {detail}}}))"
    plot.js_on_event("tap", models.CustomJS(code=code))


def live_figure(name: str, along: str, frame: Frame, source: Any) -> Any:
    """The figure of c(x) or c(t), with its live curve, its marker and its tools."""
    # The browser reports pans itself, one at a time, so the ranges need not chatter.
    x_range, y_range = (
        models.Range1d(start=start, end=end, syncable=False) for start, end in frame[:2]
    )
    plot = new_figure(name, x_range=x_range, y_range=y_range, min_border_left=66)
    stroke: dict[str, Any] = {"line_color": ACCENT, "line_width": 3, "line_join": "round"}
    line = draw(plot, models.Line, source, x=along, y="c", **stroke)
    marker = models.ColumnDataSource({"at": [], "c": []}, name=f"{name}_marker", syncable=False)
    draw_cut(plot, marker, "at", "c")

    read = models.CustomJSHover(code=f"return window.soluteLabRead?.('{name}', value) ?? ''")
    hover = models.HoverTool(
        renderers=[line],
        mode="vline",
        limit=1,
        line_policy="interp",
        attachment="horizontal",
        tooltips=f'<div style="font: 1rem/1.25 {FONT}; white-space: pre">$x{{custom}}</div>',
        formatters={"$x": read},
    )
    zoom = models.WheelZoomTool(dimensions="width", maintain_focus=False)
    plot.add_tools(models.PanTool(), zoom, hover)
    plot.toolbar.active_scroll = zoom
    report_taps(plot, "plot-tap", f"['{along}', cb_obj.origin.tags.length ? cb_obj.y : cb_obj.x]")
    return plot


def use_log_scale(plot: Any, log: bool) -> None:
    """For the axis of c, wherever that stands. A new axis would reach the browser's layout late."""
    for dimension, axis in enumerate((plot.below[0], plot.left[0])):
        is_log, scale = log and dimension != is_turned(plot), "xy"[dimension] + "_scale"
        if is_log != isinstance(getattr(plot, scale), models.LogScale):
            ticker = models.LogTicker() if is_log else models.BasicTicker()
            # Side by side, the labels of many decades would run into one another.
            policy = models.NoOverlap() if is_log and not dimension else models.AllLabels()
            axis.update(ticker=ticker, formatter=tick_labels(log=is_log), major_label_policy=policy)
            setattr(plot, scale, models.LogScale() if is_log else models.LinearScale())


class _Inline(np.ndarray, Serializable):
    """An array that travels inside its message.

    Bokeh would send two more frames for each, and for a curve those cost more than its points.
    """

    def to_serializable(self, serializer: Serializer) -> Any:
        return Serializer(deferred=False).encode(np.asarray(self))


def inline(columns: dict[str, Any]) -> dict[str, Any]:
    return {
        name: column.view(_Inline) if isinstance(column, np.ndarray) else column
        for name, column in columns.items()
    }


class Glyphs:
    """Glyphs that join their figure when they first have data, since most visitors need few."""

    def __init__(self, name: str, add: Callable[..., object]) -> None:
        self._name, self._add = name, add
        self._source: models.ColumnDataSource | None = None
        self.columns: dict[str, Any] = {}

    def show(self, **columns: Any) -> None:
        self.columns = columns
        if self._source is None:
            self._source = models.ColumnDataSource(columns, name=self._name)
            self._add(source=self._source)
        else:
            self._source.data = inline(columns)

    def clear(self) -> None:
        if any(map(len, self.columns.values())):
            self.show(**{name: [] for name in self.columns})


_LINES = {"xs": "xs", "ys": "ys", "line_color": "colour", "line_dash": "dash"}
_AREA = {"xs": "xs", "ys": "ys", "fill_color": "colour", "fill_alpha": 0.13, "line_color": None}
_SHADE = {"x0": "start", "x1": "end", "fill_color": MUTED, "fill_alpha": 0.13, "line_color": None}
_DOTS = {
    "size": "size",
    "marker": "marker",
    "fill_color": "colour",
    "fill_alpha": 0.25,
    "line_color": "colour",
}
_PEAK = {"fill_color": "white", "line_color": ALARM, "line_width": 1.5}
_BAND = {"y1": "low", "y2": "high", "fill_color": ACCENT, "fill_alpha": 0.25}
_NAMES = {
    "text_color": "colour",
    "text_align": "center",
    "text_baseline": "middle",
    "text_font": {"value": FONT},
    "text_font_size": "15px",
    "text_font_style": "bold",
    "background_fill_color": "white",
    "background_fill_alpha": 0.6,
}
_STRATA = _SHADE | {"fill_color": "colour", "fill_alpha": 0.14}
_STRATUM_NAMES = {
    "text_color": MUTED,
    "text_align": "align",
    "text_baseline": "baseline",
    "text_font": {"value": FONT},
    "text_font_size": "15px",
    "padding": 3,
}
_LAYERS: dict[str, tuple[Any, dict[str, Any]]] = {
    "strata": (models.VStrip, _STRATA),
    "strata_names": (models.Text, {"x": "at", "y": "c", "text": "name", **_STRATUM_NAMES}),
    "supply": (models.Line, {"x": "t", "y": "g", "line_color": "#bbc2c7", "line_width": 2}),
    "beyond": (models.VStrip, _SHADE),
    "fill": (models.Patches, _AREA),
    "points": (models.Scatter, {"x": "at", "y": "c", **_DOTS}),
    "band": (models.VArea, {"x": "at", **_BAND}),
    "spread": (models.VArea, {"x": "at", **_BAND, "fill_alpha": 0.18}),
    "above": (models.VStrip, _SHADE | {"fill_color": ALARM, "fill_alpha": 0.08}),
    "limit": (
        models.HSpan,
        {"y": "c", "line_color": ALARM, "line_width": 1.5, "line_dash": [6, 3]},
    ),
    "peak": (models.Scatter, {"x": "t", "y": "c", "size": 10, "marker": "diamond", **_PEAK}),
    "siblings": (models.MultiLine, {**_LINES, "line_width": 1.2, "line_alpha": 0.6}),
    "pins": (models.MultiLine, {**_LINES, "line_width": 2.5}),
    "overlays": (models.MultiLine, {**_LINES, "line_width": 2}),
    "names": (models.Text, {"x": "at", "y": "c", "text": "name", **_NAMES}),
}
# The rest lies beneath the live curve. There a pin that equals it could not be seen, and a low
# limit would vanish under the axis.
_LEVELS = {"pins": "glyph", "peak": "glyph", "names": "guide", "limit": "annotation"}
_LEVELS |= {"strata": "image"}


def live_layers(plot: Any, name: str) -> dict[str, Glyphs]:
    """All that a live figure may draw besides its curve."""
    return {
        key: Glyphs(
            f"{name}_{key}", partial(draw, plot, glyph, level=_LEVELS.get(key, "underlay"), **look)
        )
        for key, (glyph, look) in _LAYERS.items()
    }
