"""Bokeh figures in the look of the page, and how a notebook or a script shows them."""

import math
import sys
import tempfile
from functools import cache, partial
from itertools import cycle
from typing import Any

import bokeh.io
import numpy as np
from bokeh import layouts, models, palettes, plotting
from bokeh.embed import file_html
from bokeh.models.annotations.geometry import Span
from bokeh.models.annotations.legends import Legend, LegendItem
from bokeh.resources import INLINE, Resources
from bokeh.util.browser import view

from solvers import physics
from solvers._notebook.curves import Cuts, Trace, axis_label, written
from solvers._numerics.medium import Array
from solvers._units.values import UnitNames, unit_name

COLOURS = [
    "#0b6fa4", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#882255", "#56b4e9", "#999933",
    "#444444", "#332288",
]  # fmt: skip
_ALARM, _MUTED = "#b3261e", "#566773"
_NAMES = {"x": "profile", "t": "breakthrough"}
_DECADES = 6
# The other components are large, and Bokeh's MathJax clashes with that of JupyterLab.
_OFFLINE = Resources(mode="inline", components=["bokeh"])


def new_figure(name: str, title: str, labels: tuple[str, str], **options: Any) -> Any:
    figure: Any = plotting.figure(
        name=f"{name}_plot",
        title=title,
        x_axis_label=labels[0],
        y_axis_label=labels[1],
        height=300,
        sizing_mode="stretch_width",
        tools="pan,box_zoom,reset,save",
        outline_line_color=None,
        **options,
    )
    figure.toolbar.update(logo=None, autohide=True)
    figure.title.update(text_font_style="normal", text_font_size="14px")
    figure.axis.axis_label_text_font_style, figure.axis.minor_tick_line_color = "normal", None
    figure.axis.axis_line_color = figure.axis.major_tick_line_color = _MUTED
    return figure


def with_legend(figure: Any, items: list[tuple[str, list[Any]]]) -> None:
    """Beside the figure, where it hides no curve. A click on an entry hides its curve."""
    if entries := [
        LegendItem(label=_as_text(text), renderers=drawn) for text, drawn in items if text
    ]:
        legend = Legend(
            items=entries, click_policy="hide", border_line_color=None, spacing=1, margin=14
        )
        figure.add_layout(legend, "right")


def _as_text(label: str) -> Any:
    return {"value": label}


def curves_figure(
    cuts: Cuts,
    units: UnitNames | None,
    *,
    limit: float | None,
    log: bool,
    band: Array | None = None,
) -> Any:
    """The source of its first curve is named `profile` or `breakthrough`, as on the page."""
    name, span = _NAMES[cuts.along], cuts.span()
    labels = axis_label(cuts.along, units), axis_label("c", units)
    scale = "log" if log else "linear"
    figure = new_figure(name, cuts.title, labels, x_range=span, y_axis_type=scale)
    items, curves = [], [trace.sampled(span) for trace in cuts.traces]
    shown = in_view(cuts, curves, limit)
    if band is not None:
        low, high = np.maximum(band, 1e-300) if log else band
        area = figure.varea(cuts.axis, low, high, color=COLOURS[0], alpha=0.18, name="band")
        items.append(("5% to 95%", [area]))
        shown = np.append(shown, high)
    for index, (trace, colour) in enumerate(zip(cuts.traces, cycle(COLOURS), strict=False)):
        at, c = curves[index]
        source = models.ColumnDataSource(
            {cuts.along: at, "c": c}, name=f"{name} {index}" if index else name
        )
        line = figure.line(cuts.along, "c", source=source, color=colour, line_width=2.5)
        items.append((trace.label, [line]))
    tips = [(cuts.along, f"@{cuts.along}{{%.4g}}"), ("c", "@c{%.4g}")]
    formats: Any = {f"@{cuts.along}": "printf", "@c": "printf"}
    lines = [one for one in figure.renderers if one.name != "band"]
    figure.add_tools(
        models.HoverTool(renderers=lines, tooltips=tips, formatters=formats, visible=False)
    )
    if cuts.along == "x":
        for end in physics.bottoms(cuts.traces[0].model.problem().layers)[:-1]:
            figure.add_layout(
                Span(location=end, dimension="height", line_color=_MUTED, line_dash="dotted")
            )
    items += with_limit(figure, limit)
    bottom, top = levels(shown, log=log, limit=limit)
    figure.y_range = models.Range1d(start=bottom, end=top)
    with_legend(figure, items)
    return figure


def in_view(cuts: Cuts, curves: list[tuple[Array, Array]], limit: float | None) -> Array:
    """The concentrations that the axis has to hold."""
    shown = [np.array([limit or 0.0])]
    for trace, (at, c) in zip(cuts.traces, curves, strict=True):
        # Where a mass is released at once, c(t) starts unbounded, which must not set the scale.
        is_unbounded = cuts.along == "t" and trace.where == 0 and trace.model.history().impulse
        shown.append(c[at >= 0.01 * at[-1]] if is_unbounded else c)
    return np.concatenate(shown)


def with_limit(figure: Any, limit: float | None) -> list[tuple[str, list[Any]]]:
    if limit is None:
        return []
    line = figure.hspan(y=[limit], line_color=_ALARM, line_dash="dashed", line_width=1.5)
    return [("Limit", [line])]


def levels(c: Array, *, log: bool, limit: float | None = None) -> tuple[float, float]:
    """The ends of an axis for these concentrations."""
    top = float(c.max()) if c.max() > 1e-280 else 1.0
    if log:
        return min(top * 10.0**-_DECADES, 0.1 * (limit or math.inf)), 2 * top
    return 1.08 * float(c.min()) if c.min() < -1e-3 * top else 0.0, 1.08 * top


def plan_figure(trace: Trace, along: Any, units: UnitNames | None, limit: float | None) -> Any:
    """c over x and y for a model that spreads sideways, on the x axis `along`."""
    model: Any = trace.model
    start, end = np.clip([along.start, along.end], *model.extent())
    x = np.linspace(start, end, 160)
    age = min(trace.where, model.time_scale(float(np.abs(x).max())))
    half = (
        max(model.source_span("y")[1] + 4 * model.spread("y", max(age, 0)), 1.1 * abs(model.y)) or 1
    )
    y = np.linspace(-half, half, 101)
    c = trace.at(x, y=y[:, None])
    top = math.ceil(2 * math.log10(max(c.max(), 1e-280)) - 1e-6) / 2
    height, steps = np.log10(np.maximum(c, 10 ** (top - 20))), np.arange(top - 4, top + 0.1, 0.5)
    title = f"Plan view, at {written('t', trace.where, units)}"
    labels = axis_label("x", units), axis_label("y", units)
    figure = new_figure("plan", title, labels, x_range=along, y_range=(-half, half))
    shades = palettes.interp_palette(("#e1eef7", "#5c9dc8", "#0b4f7c"), steps.size - 1)
    bands = figure.contour(x, y, height, steps, fill_color=shades)
    key = bands.construct_color_bar(
        title=f"c [{unit}]" if (unit := unit_name("M/L³", units)) else "c"
    )
    key.major_label_overrides = {float(one): f"{float(f'{10**one:.1g}'):g}" for one in steps}
    key.title_text_font_style = "normal"
    figure.add_layout(key, "right")
    if limit is not None:
        figure.contour(
            x, y, height, [math.log10(limit)], line_color=_ALARM, line_dash="dashed", line_width=1.5
        )
    return figure


def arranged(figures: list[Any]) -> Any:
    """One figure, or a column of several, that shows itself as the last line of a cell."""
    whole: Any = layouts.column(figures, sizing_mode="stretch_width") if figures[1:] else figures[0]
    whole.max_width = 900
    whole._ipython_display_ = partial(show, whole)
    return whole


def is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return bool(ipython and hasattr(ipython.get_ipython(), "kernel"))


def show(figure: Any) -> None:
    """In the notebook, or else in the browser. Neither needs the internet."""
    if is_in_notebook():
        _load_bokeh()
        bokeh.io.show(figure)
        return
    with tempfile.NamedTemporaryFile(
        "w", prefix="solute-lab-", encoding="utf-8", suffix=".html", delete=False
    ) as page:
        page.write(file_html(figure, INLINE, "Solute Lab"))
    view(page.name)


@cache
def _load_bokeh() -> None:
    if not bokeh.io.state.curstate().notebook:
        bokeh.io.output_notebook(_OFFLINE, hide_banner=True)
