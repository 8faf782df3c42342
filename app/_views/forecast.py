"""The bands on the plots, and how sure the answers are."""

from functools import partial
from typing import Any

import numpy as np

from app._calculator import Calculator
from app._curves.cuts import Array
from app._forecast.enquiry import RANKABLE, Enquiry, Findings
from app._forecast.summary import summary
from app._scene.axes import AXES
from app._scene.edits import SceneEdit
from app._scene.scene import Scene
from app._views.plots import Plot
from app._views.state import CASE, SCALES, CalculatedView, PageState, on_scene
from app._words import one_of


class Rank(SceneEdit):
    """Chooses the answer for which the ranges are ranked."""

    answer: str

    def apply(self, scene: Scene) -> None:
        scene.ranked = one_of(RANKABLE, self.answer)


class Seek(SceneEdit):
    """Chooses the parameter whose value is to just meet the limit."""

    role: str

    def apply(self, scene: Scene) -> None:
        scene.sought = one_of(Enquiry.about(scene, is_full=True).seekable, self.role)


class Bands(CalculatedView):
    """A band goes as soon as its values change, but stays while only its axes do."""

    def __init__(
        self, scene: Scene, state: PageState, calculator: Calculator, plots: dict[str, Plot]
    ) -> None:
        self._layers = {name: plot.layers["spread"] for name, plot in plots.items()}
        self._asked: dict[str, Any] = dict.fromkeys(plots, (None, None))
        self._edges: dict[str, tuple[Array, Array, Array]] = {}
        super().__init__(scene, state, calculator)

    @on_scene(*CASE, *AXES, *SCALES, "ranges", "unfitted")
    def _follow_scene(self) -> None:
        for plot, (old, old_span) in self._asked.items():
            if not (self.scene.ranges or old):
                continue
            band = self.scene.band(plot)
            span = None if self.scene.unfitted else self.scene.frame(plot).span
            if band != old:
                self._edges.pop(plot, None)
                self.calculator.drop(plot)
            elif not span:
                span = old_span
            if band and span and (band, span) != (old, old_span):
                task, show = partial(band.across, span), partial(self._keep, plot)
                self.calculator.ask(plot, task, show, costly=True)
            self._asked[plot] = band, span
            self._draw(plot)

    def _keep(self, plot: str, edges: tuple[Array, Array, Array]) -> None:
        self._edges[plot] = edges
        self._draw(plot)

    def _draw(self, plot: str) -> None:
        if plot not in self._edges:
            return self._layers[plot].clear()
        at, *edges = self._edges[plot]
        low, high = np.clip(edges, *self.scene.frame(plot).levels)
        return self._layers[plot].show(at=at, low=low, high=high)


class ForecastView(CalculatedView):
    """It asks for nothing while there is no range and its own view is closed."""

    def __init__(
        self, scene: Scene, state: PageState, calculator: Calculator, bands: Bands
    ) -> None:
        self._findings, self._of_bands = Findings(calculator), bands.calculator
        self._enquiry: Enquiry | None = None
        self._shown: object = None
        super().__init__(scene, state, calculator)

    @on_scene(*CASE, "ranges", "limit", "units", "tab", "ranked", "sought")
    def _follow_scene(self) -> None:
        scene = self.scene
        # A site's own form ends in the forecast, once there is a fit.
        is_open = scene.tab in ("forecast", "fitted site")
        ranges = scene.ranges_in_force()
        numbers = scene.numbers() if ranges else {}
        self.state.ranges = {numbers[role][0].name: ends for role, ends in ranges.ends.items()}
        self.state.digits = ranges.digits()
        self._enquiry = Enquiry.about(scene, is_full=is_open) if ranges or is_open else None
        self._findings.follow(self._enquiry.calls() if self._enquiry else {})

    def show_news(self) -> None:
        """Once for each answer, since a failure or a step of progress delivers nothing."""
        state, bands, findings = self.state, self._of_bands, self._findings
        if bands.is_busy or (self.scene.unfitted and state.ranges):
            state.progress = "Drawing the band", round(bands.job.share if bands.job else 0, 2)
        else:
            is_busy = self.calculator.is_busy
            state.progress = (
                ("Working out the answers", round(findings.share(), 2)) if is_busy else None
            )
        if not self._enquiry:
            state.forecast = self._shown = None
            return
        troubles = list(dict.fromkeys([*bands.failures.values(), *findings.troubles()]))
        if self._shown != (now := (self._enquiry, findings.found(), troubles)):
            state.forecast, self._shown = summary(*now), now
