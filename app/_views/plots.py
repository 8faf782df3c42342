"""The two live plots. Only their data changes here; the scripts move their axes and markers."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import param
from bokeh import models

from app._calculator import Calculator
from app._curves.cuts import Cut, SourceCut, Span, are_costly
from app._curves.measured import Measured
from app._curves.tracing import Frame, OutOfView, Scale, TracedCurve, trace_scaled
from app._scene.axes import AXES, PLOTS
from app._scene.fit import Fit
from app._scene.overlays import Style
from app._scene.scene import Scene
from app._views import figure, tasks
from app._views.captions import axis_label, point_columns, style, summary
from app._views.figure import ACCENT
from app._views.labels import label_places
from app._views.state import CASE, OTHERS, SCALES, CalculatedView, PageState, on_scene
from app._views.strata import Stratum, band_columns, name_columns, strata
from app._views.turning import is_turned, turn
from solvers import History, Model1

_MOST_POINTS, _MOST_PINNED_NAMES = 2000, 8
_LAYER_OF = {"pin": "pins", "pinned species": "siblings"}


class Marks(NamedTuple):
    """A limit, where the curve is above it, and the curve's peak if that is to be shown."""

    limit: float
    spans: list[Span]
    peak: tuple[float, float] | None = None


class Line(NamedTuple):
    """A curve beside the live one."""

    key: str
    style: Style
    cut: Cut
    scale: Scale
    # What is written on it.
    name: str = ""


def _layer(*names: str) -> Any:
    """Marks a method as drawing from these parameters and the axes. What it sets waits its turn."""
    return param.depends(*names, "frame", "scale", watch="queued")  # type: ignore[call-overload]


class Plot(CalculatedView):
    """Takes from the scene what each layer needs, so that a layer is drawn only if that changed."""

    # `_follow_scene` replaces these three at once.
    frame = param.ClassSelector(class_=Frame, default=Frame((0, 0), (0, 0)), instantiate=False)
    scale = param.ClassSelector(class_=Scale, default=Scale(), instantiate=False)
    cut = param.ClassSelector(class_=Cut, default=Cut(Model1(), 0), instantiate=False)
    switches = param.Tuple((False, False), doc="c/C₀ and pore volumes, which the summary names.")
    history = param.ClassSelector(class_=History, doc="The source, if it is drawn.")
    outlet = param.Number(math.inf, doc="Beyond this the plot is shaded.")
    layers_of_soil = param.List(item_type=Stratum)
    downwards = param.Boolean()
    points = param.List(item_type=Measured)
    not_live: Any = param.Parameter(range(0), doc="Those that have a line of their own.")
    fit = param.ClassSelector(class_=Fit, doc="The fit whose band is drawn.")
    pins = param.List(item_type=Line)
    siblings = param.List(item_type=Line, doc="The pins' other species.")
    overlays = param.List(item_type=Line)
    fill = param.Boolean()
    marks = param.ClassSelector(class_=Marks, doc="Set by the view that finds them.")

    curve = param.ClassSelector(class_=TracedCurve, doc="The live curve as it is drawn.")
    pinned = param.List(doc="Each pin's line, with its curve as it is drawn.")
    overlaid = param.List(doc="The same for the overlays.")
    beside_pins = param.List(doc="And for the pins' other species.")

    def __init__(self, name: str, scene: Scene, state: PageState, calculator: Calculator) -> None:
        self._along = PLOTS[name].along
        self._source = models.ColumnDataSource({self._along: [], "c": []}, name=name)
        self.figure = figure.live_figure(name, self._along, scene.frame(name), self._source)
        self.figure.below[0].axis_label = axis_label(scene, self._along)
        self.figure.left[0].axis_label = axis_label(scene, "c")
        self.layers = figure.live_layers(self.figure, name)
        super().__init__(scene, state, calculator, name=name)
        self._follow_scene()

    @on_scene(
        *CASE,
        *AXES,
        *SCALES,
        *OTHERS,
        "fill",
        "measured",
        "fit",
        "ranges",
        "unfitted",
        "downwards",
        on_init=False,
    )
    def _follow_scene(self) -> None:
        scene, plot = self.scene, self.name
        # The scripts turn the axes at once, so the figure cannot wait for a worker.
        if self._along == "x" and scene.downwards != is_turned(self.figure):
            turn(self.figure)
            figure.use_log_scale(self.figure, self.frame.log)
        if scene.unfitted:
            return
        (_, cut, scale), *others = scene.curve_set().on(plot)
        layers: dict[str, list[Line]] = {"pins": [], "siblings": [], "overlays": []}
        for member, own_cut, own_scale in others:
            pinned = f"{member.number}: {member.case.name}"
            name = {"species": member.case.name, "pinned species": pinned}.get(member.role, "")
            line = Line(member.key, style(member), own_cut, own_scale, name)
            layers[_LAYER_OF.get(member.role, "overlays")].append(line)
        history, points = scene.settings.model.history(), scene.points_on(plot)
        # The band belongs to the place at which the points were measured.
        is_there = points and points[0].where == cut.where
        # The ranges have a band of their own.
        fit = scene.current_fit() if is_there and not scene.ranges else None
        self.show(
            frame=scene.frame(plot),
            scale=scale,
            cut=cut,
            switches=(scene.relative, scene.pore_volumes),
            history=history if self._along == "t" and not history.impulse else None,
            outlet=scene.settings.model.extent()[1] if self._along == "x" else math.inf,
            layers_of_soil=strata(scene.settings) if self._along == "x" else [],
            downwards=scene.downwards and self._along == "x",
            points=points,
            not_live=scene.curve_set().not_live(),
            fit=fit,
            fill=scene.fill,
            **layers,
        )
        if self._along == "x":
            self._find_here()

    def _find_here(self) -> None:
        costly, x, factor = are_costly([self.cut]), self.scene.x, self.scale.c
        # A curve that has just been drawn has that point, which spares a call of the solver.
        if not costly and self.curve and (drawn := self.curve.c[self.curve.at == x]).size:
            self.calculator.drop(f"{self.name} here")
            return self._show_here(drawn[0])
        task = partial(self.cut, np.array(x))
        return self.calculator.ask(
            f"{self.name} here", task, lambda c: self._show_here(c * factor), costly=costly
        )

    def _show_here(self, c: Any) -> None:
        self.state.here = float(np.nan_to_num(c))

    @_layer("cut", "switches")
    def _draw_curve(self) -> None:
        figure.use_log_scale(self.figure, self.frame.log)
        task = partial(trace_scaled, self.cut, self.scale, self.frame, self.scene.marker(self.name))
        costly = are_costly([self.cut])
        self.calculator.ask(f"{self.name} curve", task, self._show_curve, costly=costly)

    def _show_curve(self, curve: TracedCurve) -> None:
        self.curve, state = curve, self.state
        self._source.data = figure.inline({self._along: curve.at, "c": curve.c})
        state.warnings = state.warnings | {self.name: curve.warning}
        state.lost = state.lost | {self.name: isinstance(curve.warning, OutOfView)}
        state.summaries = state.summaries | {self.name: summary(self.scene, self.name, curve)}

    @_layer("history")
    def _draw_source(self) -> None:
        if not self.history:
            return self.layers["supply"].clear()
        t, g, _ = trace_scaled(SourceCut(self.cut.model, 0.0), self.scale, self.frame)
        return self.layers["supply"].show(t=t, g=g)

    @_layer("outlet")
    def _shade_beyond_outlet(self) -> None:
        if self.outlet >= (end := self.frame.span[1]):
            return self.layers["beyond"].clear()
        return self.layers["beyond"].show(start=[self.outlet], end=[2 * end])

    @_layer("layers_of_soil", "downwards")
    def _draw_strata(self) -> None:
        if soil := self.layers_of_soil:
            self.layers["strata"].show(**band_columns(soil, self.frame))
            names = name_columns(soil, self.frame, is_downwards=self.downwards)
            self.layers["strata_names"].show(**names)
        else:
            self.layers["strata"].clear()
            self.layers["strata_names"].clear()

    @_layer("marks")
    def _draw_marks(self) -> None:
        marks, scale = self.marks, self.scale
        if not marks:
            for name in ("limit", "above", "peak"):
                self.layers[name].clear()
            return
        self.layers["limit"].show(c=[marks.limit * scale.c])
        start, end = self.frame.span
        spans = np.clip(np.reshape(marks.spans, (-1, 2)) * scale.along, start, end)
        self.layers["above"].show(start=spans[:, 0].copy(), end=spans[:, 1].copy())
        if marks.peak:
            self.layers["peak"].show(t=[marks.peak[0] * scale.along], c=[marks.peak[1] * scale.c])
        else:
            self.layers["peak"].clear()

    @_layer("points", "not_live")
    def _draw_points(self) -> None:
        if not self.points:
            return self.layers["points"].clear()
        span, most = self.frame.unscaled(self.scale).span, _MOST_POINTS // len(self.points)
        columns = point_columns([curve.thinned(span, most) for curve in self.points], self.not_live)
        columns |= {"at": columns["at"] * self.scale.along, "c": columns["c"] * self.scale.c}
        return self.layers["points"].show(**columns)

    @_layer("fit")
    def _draw_band(self) -> None:
        if not (self.fit and self.fit.outcomes and self.fit.outcomes[0].curves[0].low):
            return self.layers["band"].clear()
        outcome, curve = self.fit.per_curve()[0]
        at = np.subtract(curve.line_at, outcome.time_zero if self._along == "t" else 0)
        edges = np.subtract([curve.low, curve.high], outcome.background) * self.scale.c
        low, high = np.clip(edges, *self.frame.levels)
        return self.layers["band"].show(at=at * self.scale.along, low=low, high=high)

    @_layer("pins")
    def _draw_pins(self) -> None:
        self._draw_lines("pins", self.pins, keep_in="pinned")

    @_layer("siblings")
    def _draw_siblings(self) -> None:
        self._draw_lines("siblings", self.siblings, keep_in="beside_pins")

    @_layer("overlays")
    def _draw_overlays(self) -> None:
        self._draw_lines("overlays", self.overlays, keep_in="overlaid")

    @param.depends("curve", "pinned", "fill", watch=True)
    def _draw_fill(self) -> None:
        if not (self.fill and self.curve):
            return self.layers["fill"].clear()
        curves = [self.curve, *(curve for _, curve in self.pinned)]
        ys, floor = [curve.c for curve in curves], 0.0
        if self.frame.log:
            floor = self.frame.levels[0] / 10
            ys = [np.maximum(y, floor) for y in ys]
        return self.layers["fill"].show(
            xs=[np.pad(curve.at, 1, "edge") for curve in curves],
            ys=[np.pad(y, 1, constant_values=floor) for y in ys],
            colour=[ACCENT, *(line.style[0] for line, _ in self.pinned)],
        )

    @param.depends("curve", "overlaid", "pinned", "beside_pins", watch=True)
    def _draw_names(self) -> None:
        # Only the newest pins' species are named, or the names would hide the curves.
        beside = self.beside_pins[-_MOST_PINNED_NAMES:]
        species = [(line, curve) for line, curve in self.overlaid + beside if line.name]
        if not (species and self.curve):
            return self.layers["names"].clear()
        named = [(self.scene.live.name or "Now", self.curve)]
        named += [(line.name, curve) for line, curve in species]
        others = [curve for line, curve in self.overlaid + self.pinned if not line.name]
        cursor = self.scene.marker(self.name) * self.scale.along
        at, c = np.transpose(label_places(named, others, self.frame, cursor)).tolist()
        colours = [ACCENT, *(line.style[0] for line, _ in species)]
        return self.layers["names"].show(at=at, c=c, name=[n for n, _ in named], colour=colours)

    def _draw_lines(self, layer: str, lines: list[Line], keep_in: str) -> None:
        """`keep_in` names the parameter from which other layers take the drawn curves."""
        self.calculator.ask(
            f"{self.name} {layer}",
            partial(tasks.lines, [(line.cut, line.scale) for line in lines], self.frame),
            partial(self._show_lines, layer, lines, keep_in),
            costly=are_costly(line.cut for line in lines),
        )

    def _show_lines(
        self, layer: str, lines: list[Line], keep_in: str, curves: list[TracedCurve]
    ) -> None:
        if lines:
            self.layers[layer].show(
                key=[line.key for line in lines],
                xs=[curve.at for curve in curves],
                ys=[curve.c for curve in curves],
                colour=[line.style[0] for line in lines],
                dash=[list(line.style[1]) for line in lines],
            )
        else:
            self.layers[layer].clear()
        setattr(self, keep_in, list(zip(lines, curves, strict=True)))


class Framer(CalculatedView):
    """Has a worker fit the axes of a scene whose curves are costly."""

    @on_scene("unfitted")
    def _ask(self) -> None:
        if not self.scene.unfitted:
            return self.calculator.drop("axes")
        task, adopt = self.scene.next_fit(self.scene.unfitted)
        return self.calculator.ask("axes", task, adopt, costly=True, newest_only=True, first=True)
