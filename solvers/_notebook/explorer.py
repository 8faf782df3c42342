"""The Panel layout behind `sliders`."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np
import panel as pn

from solvers._fitting.slots import Slot, slots
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._notebook import figures
from solvers._notebook.curves import Curve, Cuts, cuts_for, units_of, usual_place, values_of
from solvers._notebook.plot import checked_limit
from solvers._units.values import unit_name

_FIRST = ("retardation", "dispersion", "velocity", "decay")


class Explorer:
    def __init__(
        self,
        model: Model,
        place: Mapping[str, Any],
        kind: Kind,
        names: Sequence[str] | None,
        limit: Any,
        *,
        log: bool,
    ) -> None:
        _load_panel()
        self.model, self.kind, self.units, self.log = model, kind, units_of([model]), log
        self.limit = checked_limit(limit, self.units)
        self.place = dict(zip("xt", usual_place(model), strict=True))
        for name in (name for name, given in place.items() if given is not None):
            if (values := values_of(name, place[name], self.units)).size != 1:
                raise ValueError(f"{name} must be a single number here, not {values.size} of them")
            self.place[name] = values.item()
        self.plots = [
            figures.curves_figure(one, self.units, limit=self.limit, log=log)
            for one in self._cuts()
        ]
        self.problem = pn.pane.Str(
            "", styles={"color": "#b3261e", "white-space": "normal"}, visible=False
        )
        fit_view = pn.widgets.Button(label="Fit view", on_click=lambda _: self.draw(refit=True))
        controls = [self._for_number(slot) for slot in _chosen(model, names)]
        controls += [
            self._for_place(name, plot) for name, plot in zip("xt", self.plots, strict=True)
        ]
        self._panes = [pn.pane.Bokeh(one, sizing_mode="stretch_width") for one in self.plots]
        self.layout = pn.Row(
            pn.Column(self.problem, fit_view, *controls, width=300, height=620, scroll="y-auto"),
            pn.Column(*self._panes, sizing_mode="stretch_width"),
            sizing_mode="stretch_width",
            max_width=1100,
        )

    def _cuts(self) -> list[Cuts]:
        shared = Curve(self.model, self.place["x"], self.place["t"], self.kind)
        return cuts_for({"": Curve(self.model)}, shared, self.units)

    def _slider(self, words: str, dimension: str, steps: list[Any], value: Any) -> Any:
        unit = unit_name(dimension, self.units)
        options = {_as_option(step, unit): step for step in steps if step != value}
        # The present value wins over a step that reads the same.
        options[_as_option(value, unit)] = value
        ordered = sorted(options.items(), key=lambda item: math.inf if item[1] is None else item[1])
        return pn.widgets.DiscreteSlider(
            label=words, options=dict(ordered), value=value, width=260, margin=(2, 10)
        )

    def _for_number(self, slot: Slot) -> Any:
        declared = slot.declared
        words = f"{declared.label} {declared.symbol.replace('_', '')}"
        slider = self._slider(words, declared.dimension, _steps(slot), slot.get())

        def follow_the_model(event: Any) -> None:
            if event.new not in slider.values:
                again = self._slider(words, declared.dimension, slider.values, event.new)
                slider.param.update(options=again.options, value=event.new)
            slider.value = event.new
            self.draw()

        slider.param.watch(lambda event: slot.set(event.new), "value")
        slot.holder.param.watch(follow_the_model, slot.attribute)
        return slider

    def _for_place(self, name: str, plot: Any) -> Any:
        value = self.place[name]
        start, end = plot.x_range.start, max(plot.x_range.end, value if value < math.inf else 0)
        steps = [float(f"{one:.3g}") for one in np.linspace(start, end, 101)]
        if name == "x":
            steps = np.clip(steps, *self.model.extent()).tolist()
        words, dimension = ("Distance x", "L") if name == "x" else ("Time t", "T")
        slider = self._slider(words, dimension, steps, value)
        slider.param.watch(partial(self._move, name), "value")
        return slider

    def _move(self, name: str, event: Any) -> None:
        self.place[name] = event.new
        self.draw()

    def draw(self, *, refit: bool = False) -> None:
        """The axes stay, so that the curve is seen to move, unless it would leave at the top."""
        try:
            for cuts, plot in zip(self._cuts(), self.plots, strict=True):
                self._draw_on(plot, cuts, refit=refit)
            self.problem.visible = False
        except ValueError as error:
            # An old curve would seem to belong to the new values.
            for source in (one for plot in self.plots for one in _sources(plot)):
                source.data = {name: [] for name in source.data}
            self.problem.param.update(object=f"No curve: {error}.", visible=True)
        if figures.is_in_notebook():
            pn.io.push_notebook(*self._panes)

    def _draw_on(self, plot: Any, cuts: Cuts, *, refit: bool) -> None:
        span = cuts.span() if refit else (plot.x_range.start, plot.x_range.end)
        curves = [
            trace.sampled((max(span[0], 0), span[1]) if cuts.along == "t" else span)
            for trace in cuts.traces
        ]
        for source, (at, c) in zip(_sources(plot), curves, strict=False):
            source.data = {cuts.along: at, "c": c}
        plot.title.text = cuts.title
        shown = figures.in_view(cuts, curves, self.limit)
        low, high = figures.levels(shown, log=self.log, limit=self.limit)
        if refit:
            plot.x_range.update(start=span[0], end=span[1])
            plot.y_range.update(start=low, end=high)
        elif shown.max() > plot.y_range.end:
            plot.y_range.end = 1.3 * high


def _sources(plot: Any) -> list[Any]:
    return [one.data_source for one in plot.renderers if one.data_source.name]


def _as_option(value: float | None, unit: str) -> str:
    return "∞" if value in (None, math.inf) else f"{value:.4g} {unit}".rstrip()


def _chosen(model: Model, names: Sequence[str] | None) -> list[Slot]:
    every = slots(model)
    if names is None:
        counting = [name for name, *_ in model._rows() if name in every]  # noqa: SLF001
        names = sorted(counting, key=lambda name: (*_FIRST, name).index(name))
    names = [names] if isinstance(names, str) else names
    for name in (name for name in names if name not in every):
        raise ValueError(f"names must be some of {', '.join(every)}, not {name!r}")
    return [every[name] for name in names]


def _steps(slot: Slot) -> list[float | None]:
    """The parameter's usual steps, moved by decades if its value lies elsewhere in these units."""
    declared, value = slot.declared, abs(slot.get() or 0)
    low, high = declared.softbounds
    steps = slot.holder.param[slot.attribute].slider_steps()
    if not (value and declared.dimension):
        return steps
    if declared.log:
        decades = round(math.log10(value / math.sqrt(low * high)))
    else:
        decades = math.ceil(math.log10(1.5 * value / high))
    moved = (step and float(f"{step * 10.0**decades:.3g}") for step in steps if step != slot.get())
    return [step for step in moved if not declared.requirement(step)]


@cache
def _load_panel() -> None:
    if figures.is_in_notebook():
        # Panel would keep a BokehJS that an earlier plot has loaded, which lacks Panel's widgets.
        display = import_module("IPython.display")
        display.display(display.Javascript("if (!window.Bokeh?.Panel) window.Bokeh = undefined"))
        pn.extension(inline=True)
