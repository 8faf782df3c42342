"""The small plots in the right-hand pane. Each is built when it is first looked at."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import param
from bokeh import models, palettes
from bokeh.models.annotations import ColorBar, Span
from bokeh.transform import stack

from app._calculator import Calculator
from app._curves.cuts import are_costly
from app._curves.measured import Measured
from app._numbers import rounded
from app._parameters.settings import Settings
from app._scene.axes import AXES, PLOT_ALONG, PLOTS
from app._scene.scene import Scene
from app._views import figure, tasks
from app._views.captions import axis_label, point_columns
from app._views.figure import ACCENT, INK, MUTED, TEXT
from app._views.state import CASE, SCALES, BalanceCaption, CalculatedView, PageState, on_scene
from app._views.strata import strata

_BLUES = palettes.interp_palette(("#ffffff", "#6fb3d9", ACCENT, "#083a56"), 128)
# The terms of the mass balance that are stacked, with their colours.
_STACK = {
    "dissolved": ACCENT,
    "sorbed": "#e69f00",
    "stored": "#882255",
    "decayed": "#009e73",
    "left": "#cc79a7",
}


class SidePlot(CalculatedView):
    def __init__(self, name: str, scene: Scene, state: PageState, calculator: Calculator) -> None:
        self.pane = models.Column(name=f"{name}_pane", sizing_mode="stretch_both")
        self.figure: Any = None
        self.layer = figure.Glyphs(name, self._build)
        super().__init__(scene, state, calculator, name=name)

    def _build(self, source: models.ColumnDataSource) -> None:
        raise NotImplementedError

    def _place(self, plot: Any) -> None:
        self.figure, self.pane.children = plot, [plot]

    def _label(self, along: str, up: str) -> None:
        self.figure.below[0].axis_label, self.figure.left[0].axis_label = along, up


class Residuals(SidePlot):
    """Measured less the curve as the sliders stand, at up to 400 of the points."""

    @on_scene(*CASE, *AXES, "measured", "fit", "units", "tab")
    def _follow_scene(self) -> None:
        scene = self.scene
        if not (scene.measured and scene.tab == "data"):
            return self.calculator.drop(self.name)
        plot, pairs = PLOT_ALONG[scene.measured[0].along], []
        for curve, case in zip(scene.measured, scene.curve_set().measured_cases(), strict=True):
            some = slice(None, None, curve.at.size * len(scene.measured) // 400 + 1)
            pairs.append((replace(curve, at=curve.at[some], c=curve.c[some]), case.cut(plot)))
        task, costly = partial(tasks.residuals, pairs), are_costly([scene.cut(plot)])
        return self.calculator.ask(self.name, task, self._draw, costly=costly)

    def _draw(self, residuals: list[Measured]) -> None:
        scene, along = self.scene, residuals[0].along
        self.layer.show(**point_columns(residuals, scene.curve_set().not_live()))
        start, end = scene.unscaled_frame(PLOT_ALONG[along]).span
        self.figure.x_range.update(start=start, end=end)
        self._label(axis_label(scene, along, scaled=False), "Residual")

    def _build(self, source: models.ColumnDataSource) -> None:
        plot = figure.new_figure(self.name, x_range=models.Range1d(), min_border_left=66)
        plot.add_layout(Span(dimension="width", location=0, line_color=MUTED))
        look = {"size": 5, "marker": "marker", "fill_color": "colour", "line_color": None}
        figure.draw(plot, models.Scatter, source, x="at", y="c", **look)
        plot.left[0].ticker = models.BasicTicker(desired_num_ticks=3)
        self._place(plot)


class SlowPlot(SidePlot):
    """Always left to a worker. During a drag it skips to the newest scene each time one is done."""

    request: Any = param.ClassSelector(class_=tuple, doc="The worker's task and its arguments.")
    wording: Any = param.Parameter(doc="What else the caption depends on.")

    @on_scene(*CASE, *AXES, *SCALES, "units", "hectares", "tab")
    def _follow_scene(self) -> None:
        if self.scene.tab == self.name:
            wording = self.scene.units, self.scene.settings.porosity(), self.scene.hectares
            self.show(request=self._request(), wording=wording)
            self._decorate()
        elif self.calculator.is_busy:
            self.calculator.drop(self.name)
            self.show(request=None)

    @param.depends("request", "wording", watch=True)
    def _ask(self) -> None:
        if self.request:
            self.calculator.ask(self.name, partial(*self.request), self._show, costly=True)

    def _show(self, result: Any) -> None:
        self._draw(result)
        self._decorate()

    def _request(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def _draw(self, result: Any) -> None:
        """Draw what the worker found."""
        raise NotImplementedError

    def _decorate(self) -> None:
        """Update what needs no worker, if there is a figure yet."""
        raise NotImplementedError


class Map(SlowPlot):
    def _request(self) -> tuple[Any, ...]:
        scene = self.scene
        spans = (np.clip(scene.unscaled_frame(p).span, *scene.cut(p).domain()) for p in PLOTS)
        return (tasks.field, scene.settings.model, scene.kind, scene.species, *map(tuple, spans))

    def _draw(self, image: dict[str, Any]) -> None:
        self.layer.show(**image)
        self.figure.x_range.update(start=image["x"][0], end=image["x"][0] + image["dw"][0])
        self.figure.y_range.update(start=image["y"][0], end=image["y"][0] + image["dh"][0])

    def _decorate(self) -> None:
        if self.figure is None:
            return
        scene = self.scene
        lows, highs = zip(*(scene.unscaled_frame(plot).levels for plot in PLOTS), strict=True)
        kind = models.LogColorMapper if scene.log else models.LinearColorMapper
        if not isinstance(self._bar.color_mapper, kind):
            mapper = kind(palette=_BLUES, nan_color="white")
            self._bar.color_mapper = self._image.color_mapper = mapper
        self._bar.color_mapper.update(low=min(lows), high=max(highs))
        name = f"{scene.live.name}: " if scene.live.name else ""
        self._bar.title = name + axis_label(scene, "c", scaled=False)
        self._cuts.data = {"x": [scene.x], "t": np.array([scene.t if scene.t < np.inf else np.nan])}
        self._label(axis_label(scene, "x"), axis_label(scene, "t", scaled=False))

    def _build(self, source: models.ColumnDataSource) -> None:
        plot = figure.new_figure(self.name, x_range=models.Range1d(), y_range=models.Range1d())
        mapper = models.LinearColorMapper(palette=_BLUES)
        columns = {"image": "c", "x": "x", "y": "y", "dw": "dw", "dh": "dh"}
        self._image = figure.draw(plot, models.Image, source, color_mapper=mapper, **columns).glyph
        self._bar: Any = ColorBar(
            color_mapper=mapper,
            height=10,
            padding=4,
            background_fill_color=None,
            formatter=figure.tick_labels(),
            major_tick_line_color=None,
            **{f"{part}_text_{k}": v for part in ("title", "major_label") for k, v in TEXT.items()},
        )
        plot.add_layout(self._bar, "below")
        self._cuts = models.ColumnDataSource({"x": [], "t": []}, name="map_cuts")
        figure.draw_cut(plot, self._cuts, "x", "t", across=True)
        figure.report_taps(plot, "map-tap", "{x: cb_obj.x, t: cb_obj.y}")
        self._place(plot)


def _share_of_area(settings: Settings) -> float | None:
    """What a model's masses are multiplied by. Those of layers are for the whole area already."""
    return 1.0 if settings.problem.layers else settings.porosity()


def _layer_rows(settings: Settings, masses: Any) -> list[list[str]]:
    names = [one.name for one in strata(settings)]
    rows = [[name, *map(rounded, own)] for name, own in zip(names, masses.tolist(), strict=False)]
    return [["By layer", "Holds", "Produced", "Decayed", "Passed on"], *rows] if rows[1:] else []


class Balance(SlowPlot):
    def _request(self) -> tuple[Any, ...]:
        scene, model = self.scene, self.scene.settings.model
        end = scene.unscaled_frame("breakthrough").span[1]
        # A semi-infinite column that starts with solute is counted as far as the plot shows it.
        produces = any(one.production for one in scene.settings.problem.layers)
        unbounded = (model.initial_concentration() or produces) and model.extent()[1] == np.inf
        up_to = scene.frame("profile").span[1] if unbounded else None
        share = scene.settings.dissolved_share()
        return tasks.balance, model, scene.species, end, scene.x, scene.t, up_to, share

    def _draw(self, result: Any) -> None:
        (columns, now, by_layer), scene = result, self.scene
        units, porosity = scene.units, _share_of_area(scene.settings)
        sideways = len(scene.settings.model.directions())
        unit, factor = units.mass_per(2 - sideways, in_hectares=scene.hectares)
        factor *= porosity or 1
        self.layer.show(**{n: c if n == "t" else factor * c for n, c in columns.items()})
        self._now.location = now["t"]

        digits = 3 if scene.settings.model.resolution() else 4

        def mass(name: str) -> str:
            figure = rounded(factor * now[name], digits)
            return f"{figure}{'' if porosity or figure == '0' else '·θ'} {unit}"

        colours = {"initial": None, "entered": INK, "produced": INK} | _STACK
        when, x = f"t = {units.written(now['t'], 'T')}", units.written(now["x"], "L")
        of = f" of {scene.live.name}" if scene.live.name else ""
        if scene.settings.has_immobile_phase:
            of = ""
        else:
            del colours["stored"]
        if not now["produced"]:
            del colours["produced"]
        if not now["up_to"] and scene.settings.model.extent()[1] == np.inf:
            del colours["left"]
        up_to = f", up to x = {units.written(now['up_to'], 'L')}" if now["up_to"] else ""
        flow = f"Mass {'discharge' if sideways else 'flux'} at that time"
        self.state.balance = BalanceCaption(
            through=f"Through x = {x}",
            passage=[
                (f"Mass{of} passed by {when}", mass("passed")),
                (flow, f"{mass('flux')} per {units.of('T')}"),
            ],
            unit=unit if porosity else f"θ·{unit}",
            rows=[(n, colour, rounded(factor * now[n], digits)) for n, colour in colours.items()],
            error=rounded(factor * abs(now["error"]), 1),
            where=f"{of} at {when}{up_to}".strip(),
            is_deficit=now["sorbed"] < -1e-9 * abs(now["dissolved"]),
            by_layer=_layer_rows(scene.settings, factor * by_layer),
        )

    def _decorate(self) -> None:
        if self.figure is None:
            return
        settings = self.scene.settings
        power = 2 - len(settings.model.directions())
        known = ["Mass", "Mass per thickness", "Mass per area"]
        without_porosity = ["Mass/θ", "Mass/θ per thickness", "Mass per pore area"]
        name = (known if _share_of_area(settings) else without_porosity)[power]
        label = f"{name}  [{self.scene.units.mass_per(power, in_hectares=self.scene.hectares)[0]}]"
        self._label(axis_label(self.scene, "t", scaled=False), label)

    def _build(self, source: models.ColumnDataSource) -> None:
        plot = figure.new_figure(self.name, x_range=models.DataRange1d(range_padding=0))
        for count, colour in enumerate(_STACK.values()):
            low, high = (stack(*list(_STACK)[:end]) for end in (count, count + 1))
            area = {"y1": low, "y2": high, "fill_color": colour, "fill_alpha": 0.7}
            figure.draw(plot, models.VArea, source, x="t", **area)
        figure.draw(plot, models.Line, source, x="t", y="supplied", line_color=INK, line_width=2)
        self._now = Span(dimension="height", line_color=INK, line_width=1.5, line_dash="dashed")
        plot.add_layout(self._now)
        self._place(plot)
