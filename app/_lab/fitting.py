"""Fitting the scene's model to the measured points, in a worker."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, NamedTuple, get_args

import msgspec
import param

from app._curves.measured import Measured
from app._lab import descriptions, least_squares, working
from app._lab.batch.bottles import Batch
from app._lab.experiment import Experiment
from app._lab.loading.points import Points
from app._lab.moments import data_moments
from app._lab.nonequilibrium import as_nonequilibrium, at_equilibrium
from app._lab.questionnaire import Questionnaire
from app._parameters.controls import known_controls
from app._parameters.relations import NONEQUILIBRIUM
from app._parameters.settings import Settings
from app._parameters.statement import statement
from app._protocol import Message
from app._reactive import Reactive
from app._scene.case import Case
from app._scene.fit import Fit, Outcome, Remedy
from app._scene.link import write_link
from app._scene.pins import Pin
from app._views.captions import axis_label
from app._words import sentence
from app._workers import Job

_log = logging.getLogger(__name__)

Weights = Literal["equal", "relative"]
_LONGEST_HEADING = 120
_WEIGHTS = {
    "equal": "Every point counts alike.",
    "relative": "Errors are taken to grow with the concentration, so the tails count too.",
}


class _Before(NamedTuple):
    """What taking a fit back restores."""

    scene: dict[str, Any]
    free: list[str]
    experiment: Experiment


class _Asked(NamedTuple):
    """What a running fit was asked for. The sliders are free to move meanwhile."""

    case: Case
    points: Points
    fit: Fit
    experiment: Experiment
    free: list[str]
    before: _Before


class FitPanel(Reactive):
    weights: Any = param.Selector(objects=list(get_args(Weights)))
    jointly = param.Boolean(True, doc="Whether several curves share one set of values.")
    heading = param.Dict({}, doc="The report's `title` and its `author`, if they have been given.")
    batch = param.ClassSelector(class_=Batch, default=Batch(), instantiate=False)
    job = param.ClassSelector(class_=Job)
    share = param.Number(0, doc="How much of the running fit is done.")
    problem = param.String(doc="Why the last fit gave no result.")

    def __init__(self, questionnaire: Questionnaire, notify: Callable[[], object]) -> None:
        super().__init__()
        self.questionnaire, self._notify = questionnaire, notify
        self.scene, self.importer = questionnaire.scene, questionnaire.importer
        self._asked: _Asked | None = None
        self.before_fit: _Before | None = None
        # Of a work file that is on its way in.
        self.pieces: list[str] = []

    def start(self) -> None:
        scene, points, questionnaire = self.scene, self.importer.points, self.questionnaire
        if (obstacle := questionnaire.obstacle()) or not points:
            raise ValueError(obstacle)
        before = self._state()
        questionnaire.hold_readings(points)
        curves, along = points.curves, points.preparation.along
        setup = descriptions.setup(scene, points, questionnaire.experiment)
        sharing = " The curves share one set of values."
        sharing = sharing if self.jointly else " Each curve has its own values."
        setup.append(
            ("Fit", f"Least squares. {_WEIGHTS[self.weights]}{sharing if curves[1:] else ''}")
        )
        labels = (axis_label(scene, along, scaled=False), axis_label(scene, "c", scaled=False))
        fit = Fit(along, labels, setup, [], points.first.notes, units=scene.units)
        fit.soil = questionnaire.experiment.soil(points, scene.units)
        self.cancel()
        self._asked = _Asked(
            scene.live, points, fit, questionnaire.experiment, questionnaire.free, before
        )
        tasks = self._task(points, scene.settings), self._simpler_task(points)
        self.job, self.share = Job(self._notify, least_squares.run, *tasks, lengthy=True), 0

    def remedy(self) -> Remedy | None:
        """The likeliest cause of the misfit on show, if the page can apply it."""
        for outcome in fit.outcomes if (fit := self.scene.current_fit()) else ():
            cause = outcome.cause or (Remedy("nonequilibrium") if outcome.leaves_tail else None)
            if cause and (cause.name != "nonequilibrium" or self._richer_model()):
                return cause
        return None

    def apply_remedy(self) -> None:
        scene, points, questionnaire = self.scene, self.importer.points, self.questionnaire
        if not (points and (cause := self.remedy())):
            raise ValueError("There is no cause to apply to this scene. Fit it first.")
        if obstacle := questionnaire.obstacle():
            raise ValueError(obstacle)
        before, free = self._state(), questionnaire.free
        if cause.point:
            self.importer.change(points.without(*cause.point))
        elif cause.name != "nonequilibrium":
            controls = known_controls()
            roles = [controls[name].role if name in controls else name for name in cause.free]
            # A fitted background comes off the readings of the inflow too, which mends those.
            mended = questionnaire.readings(points) if "background" in roles else []
            questionnaire.choose_free([*free, *(role for role in roles if role not in mended)])
        elif richer := self._richer_model():
            # The equilibrium curve stays as a pin, and the answers about the experiment stay too.
            with suppress(ValueError):
                Pin().apply(scene)
            scene.take(replace(scene.live, settings=richer), refit=False)
            questionnaire.keep_answers(list(dict.fromkeys([*free, *NONEQUILIBRIUM])))
        self.start()
        if self._asked and not cause.point:
            self._asked = self._asked._replace(before=before)

    def _richer_model(self) -> Settings | None:
        if self.scene.settings.has_immobile_phase:
            return None
        return as_nonequilibrium(self.scene.settings, self.questionnaire.free)

    def take_back(self) -> None:
        if self.before_fit and self.scene.current_fit():
            self.scene.restore(self.before_fit.scene)
            self.questionnaire.experiment = self.before_fit.experiment
            self.questionnaire.keep_answers(self.before_fit.free)
        self.before_fit = None

    def _state(self) -> _Before:
        answers = self.questionnaire
        return _Before(self.scene.snapshot_with_points(), answers.free, answers.experiment)

    def _task(self, points: Points, settings: Settings) -> least_squares.Task:
        scene, questionnaire = self.scene, self.questionnaire
        soil = questionnaire.experiment.soil(points, scene.units)
        distances = {curve.where for curve in points.curves} if self.jointly else set()
        several = len(distances) > 1 or points.curves[0].along == "x"
        with_background = (
            questionnaire.readings(points) if "background" in questionnaire.free else []
        )
        read = (settings.controls[role] for role in with_background if role in settings.controls)
        return least_squares.Task(
            settings.model,
            scene.kind,
            groups=[points.curves] if self.jointly else [[curve] for curve in points.curves],
            free=questionnaire.free_names(settings),
            options={"weights": self.weights, "species": scene.species, **soil},
            names=descriptions.names(settings, scene.units, several_distances=several),
            readings={control.name: settings.value(control) for control in read},
        )

    def _simpler_task(self, points: Points) -> least_squares.Task | None:
        """A fitted immobile phase is always judged beside a fit without one."""
        settings, free = self.scene.settings, self.questionnaire.free
        if self.scene.species or settings.changes_for("at_equilibrium").keys().isdisjoint(free):
            return None
        task = self._task(points, at_equilibrium(settings))
        return task if task.free else None

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()
        self.job, self._asked, self.problem = None, None, ""

    def collect(self) -> bool:
        """Take in the worker's news, and say whether the sliders moved."""
        if self._asked and self._asked.points is not self.importer.points:
            self.cancel()
        if not (self.job and self._asked):
            return False
        self.share = round(self.job.share, 2)
        if not self.job.finished.is_set():
            return False
        job, self.job = self.job, None
        if isinstance(job.error, ValueError):
            self.problem = sentence(job.error)
        elif job.error:
            _log.error("A fit failed", exc_info=job.error)
            self.problem = "The fit failed. Try fitting fewer parameters."
        else:
            self._adopt(self._asked, job.result)
        return not job.error

    def _adopt(self, asked: _Asked, outcomes: list[Outcome]) -> None:
        scene, fit = self.scene, msgspec.structs.replace(asked.fit, outcomes=outcomes)
        settings = asked.case.settings.with_fitted(outcomes[0].values)
        points, experiment, self.before_fit = asked.points, asked.experiment, asked.before
        scene.take(replace(asked.case, settings=settings, x=scene.x, t=scene.t), refit=False)
        scene.show_points(without_offsets(points.curves, fit))
        fit.setup = [("Problem", statement(settings, scene.units).whole()), *fit.setup]
        fit.held = descriptions.held(scene, points, asked.free)
        fit.moments = data_moments(scene, experiment, asked.free)
        fit.equations = working.equations(settings, scene.kind, scene.units)
        if not outcomes[1:]:
            fit.working = working.of_soil(settings, experiment, points, scene.units)
        fit.keys, fit.link = scene.live.keys(), "#".join(filter(None, write_link(scene)))
        scene.fit = fit


def without_offsets(curves: list[Measured], fit: Fit) -> list[Measured]:
    """The points as the model sees them: less the fitted background, from the fitted time zero."""
    shifted = []
    for curve, (outcome, _) in zip(curves, fit.per_curve(), strict=True):
        curve = replace(curve, c=curve.c - outcome.background)
        if curve.along == "t":
            shifted.append(replace(curve, at=curve.at - outcome.time_zero))
        else:
            shifted.append(replace(curve, where=max((curve.where or 0) - outcome.time_zero, 0)))
    return shifted


class Fitting(Message):
    feature = FitPanel


class ChooseMethod(Fitting):
    weights: Weights
    jointly: bool

    def apply(self, panel: FitPanel) -> None:
        panel.weights, panel.jointly = self.weights, self.jointly


class Sign(Fitting):
    """Gives the report's title or its author."""

    key: Literal["title", "author"]
    text: str

    def apply(self, panel: FitPanel) -> None:
        if len(text := " ".join(self.text.split())) > _LONGEST_HEADING:
            raise ValueError(f"That can have up to {_LONGEST_HEADING} characters.")
        panel.heading = panel.heading | {self.key: text}


class StartFit(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.start()


class ApplyRemedy(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.apply_remedy()


class StopFit(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.cancel()


class UndoFit(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.take_back()
