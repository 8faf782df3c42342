"""One open page: it applies the browser's messages, and answers with what the views changed."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from msgspec.structs import asdict
from param.parameterized import batch_call_watchers

from app._calculator import Calculator
from app._downloads.authoring import Authoring
from app._downloads.downloads import Downloads
from app._frames.frames import Frames
from app._frames.walks import Walks
from app._lab.fitting import FitPanel
from app._lab.lab import Lab
from app._lab.loading.importer import Importer
from app._lab.site.panel import SitePanel
from app._lab.site.view import SiteView
from app._lab.view import LabView
from app._protocol import Answer, Message
from app._report.site import SiteReports
from app._scene.axes import PLOTS
from app._scene.link import read_link
from app._scene.undo import UndoHistory
from app._views.answers import AnswersView
from app._views.captions import CaptionsView
from app._views.conditions import ConditionsView
from app._views.controls import ControlsView
from app._views.forecast import Bands, ForecastView
from app._views.plan import PlanPlot
from app._views.plots import Framer, Plot
from app._views.side_plots import Balance, Map, Residuals
from app._views.state import PageState
from app._views.table import TableView
from app._views.tutorial import TutorialView
from app._words import sentence
from app._workers.pool import Job
from app._workers.shared import Claim

_log = logging.getLogger(__name__)
_UNDRAWN = "That link could not be drawn, so this is the opening scene."


class Session:
    def __init__(self, query: Mapping[str, str]) -> None:
        # Called from another thread when a worker has news, which `answer` then picks up.
        self.notify: Callable[[], object] = lambda: None
        self.scene = scene = read_link(query)
        self._undo = UndoHistory(scene)
        self._lab = lab = Lab(scene, query)
        self._importer, self._panel = Importer(lab, self._wake), FitPanel(lab, self._wake)
        self._downloads = Downloads(scene, self._wake)
        self._frames, self._walks = Frames(scene, self._wake), Walks(scene, self._wake)
        self._lab_parts = lab, self._importer, self._panel
        self._state = state = PageState()
        authoring = Authoring(scene, state, Calculator(self._wake, lengthy=True))
        reports = SiteReports(lab, self._wake)
        self._on_request = self._downloads, self._frames, self._walks, authoring, reports
        self._site_view = site = SiteView(SitePanel(lab, self._wake))

        self._live = live = Calculator(self._wake)
        self.plots = {name: Plot(name, scene, state, live) for name in PLOTS}
        region, x_range = Calculator(self._wake), self.plots["profile"].figure.x_range
        self._plan = PlanPlot(scene, state, live, region, x_range)
        self.slow = {
            name: view(name, scene, state, Calculator(self._wake, lengthy=True))
            for name, view in {"map": Map, "balance": Balance}.items()
        }
        self._residuals = Residuals("residuals", scene, state, live)
        self._conditions = ConditionsView(scene, state, Calculator(self._wake, lengthy=True))
        self._bands = bands = Bands(scene, state, Calculator(self._wake, lengthy=True), self.plots)
        in_background = Calculator(self._wake, lengthy=True, can_wait=True)
        self._forecast = ForecastView(scene, state, in_background, bands)
        tutorial = TutorialView(scene, state)
        self._views = [
            *(view(scene, state) for view in (ControlsView, CaptionsView)),
            *(view(scene, state, live) for view in (Framer, TableView)),
            AnswersView(scene, state, live, self.plots),
        ]
        self._lab_view = LabView(self._importer, self._panel)
        features = scene, self._undo, tutorial, *self._lab_parts, *self._on_request
        self._features = {type(feature): feature for feature in features}
        self._aside = [region, *(one.calculator for one in (*self.slow.values(), self._conditions))]
        self._calculators = [live, *(one.calculator for one in self._on_request), *self._aside]
        self._calculators += [bands.calculator, in_background, site.panel.calculator]

        # The curves are begun while the browser loads. It may never come, so all else waits.
        self._calculate([live])
        self._show_progress()
        self._sent: dict[str, Any] = {}
        self.opening = Answer(self._changes(), self._take_notes())

    @classmethod
    def opening_on(cls, query: Mapping[str, str]) -> "Session":
        """A link that cannot be drawn gives the opening scene and says so, never an empty page."""
        try:
            return cls(query)
        except Exception as error:
            _log.exception("Could not open %.300r", query)
            why = f" {sentence(error)}" if isinstance(error, ValueError) else ""
            session = cls({})
            session.opening.notes = [f"{_UNDRAWN}{why}"]
            return session

    def roots(self) -> list[Any]:
        """The Bokeh models that the page's template places."""
        panes = (side.pane for side in (self._residuals, *self.slow.values()))
        return [*(plot.figure for plot in self.plots.values()), self._plan.pane, *panes]

    def answer(self, messages: Sequence[Message]) -> Answer:
        """Always answers, or the browser would wait for ever and the controls would freeze."""
        scene, answer = self.scene, Answer()
        safe = scene.snapshot()
        try:
            self._deliver(self._calculators)
            with ExitStack() as batches:
                for watched in (scene, *self._lab_parts):
                    batches.enter_context(batch_call_watchers(watched))
                self._collect(self._importer)
                for message in messages:
                    self._apply(message, answer)
                self._collect(self._panel)
            self._calculate(self._calculators)
        except Exception:
            _log.exception("Could not apply %.200r", messages)
            scene.param.update(safe)
            scene.notes = ["That change could not be drawn, so it was undone."]
            self._sent = {}
            for calculator in self._calculators:
                calculator.start()
        for part in self._on_request:
            part.hand_over(answer)
        self._state.can_undo = self._undo.can_undo
        self._state.can_redo = self._undo.can_redo
        self._show_progress()
        answer.view, answer.notes = self._changes(), self._take_notes()
        return answer

    def jobs(self) -> list[Job | Claim]:
        jobs = self._importer.job, self._panel.job, *(one.job for one in self._calculators)
        return [job for job in jobs if job]

    def close(self) -> None:
        self.notify = lambda: None
        for job in self.jobs():
            job.cancel()

    def _calculate(self, calculators: list[Calculator]) -> None:
        """Starts what is waiting. What another page has calculated is delivered at once."""
        while True:
            for calculator in calculators:
                calculator.start()
            if not any(calculator.has_news for calculator in calculators):
                return
            self._deliver(calculators)

    def _deliver(self, calculators: list[Calculator]) -> None:
        with batch_call_watchers(self.scene):
            for calculator in calculators:
                calculator.collect()

    def _show_progress(self) -> None:
        live, self._state.walk = self._live, self._walks.identity()
        self._state.failures = {k: why for one in self._aside for k, why in one.failures.items()}
        # Stills change nothing, and the browser knows that it has asked for them.
        jobs = [job for job in self.jobs() if job is not self._frames.calculator.job]
        self._forecast.show_news()
        self._site_view.show_news()
        self._state.working = bool(jobs or self._state.progress) or live.is_busy
        self._state.outdated = live.is_busy or bool(live.failures)
        self._state.trouble = next(iter([*live.failures.values(), *live.warnings.values()]), "")

    def _apply(self, message: Message, answer: Answer) -> None:
        before = self.scene.snapshot()
        try:
            with self.scene.all_or_nothing():
                if text := message.apply(self._features[message.feature]):
                    answer.downloads[message.subject] = text
            self._lab.follow_units()
        except ValueError as error:
            answer.errors[message.subject] = str(error)
        if message.undoable:
            cause = message.subject if message.is_drag else object()
            self._undo.record(before, cause, getattr(message, "gesture", 0))

    def _collect(self, part: Importer | FitPanel) -> None:
        """New points and a finished fit are each a step that Undo can take back."""
        if part.job:
            before = self.scene.snapshot()
            part.collect()
            self._undo.record(before, object())

    def _wake(self) -> None:
        self.notify()

    def _changes(self) -> dict[str, Any]:
        """The fields that the browser has not been told yet."""
        state, lab, site = self._state, self._lab_view.state, self._site_view.state
        sent, self._sent = self._sent, asdict(state) | asdict(lab) | asdict(site)
        same = {k for k, old in sent.items() if old is self._sent[k] or old == self._sent[k]}
        return {name: new for name, new in self._sent.items() if name not in same}

    def _take_notes(self) -> list[str]:
        notes, self.scene.notes = self.scene.notes, []
        return notes
