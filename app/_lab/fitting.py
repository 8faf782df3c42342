"""Fitting the scene's model to the measured points, in a worker."""

import logging
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Literal, NamedTuple

import msgspec
import param

from app._lab import descriptions, least_squares, working
from app._lab.experiment import READINGS, soil_of
from app._lab.handover import hand_over, left_open
from app._lab.lab import Lab, LabEntry, LabMessage
from app._lab.moments import data_moments
from app._lab.nonequilibrium import at_equilibrium
from app._lab.obstacles import free_names, obstacle
from app._lab.state import Run, Shift, Snapshot, Weights
from app._parameters.settings import Settings
from app._parameters.statement import statement
from app._protocol import Message
from app._reactive import Reactive
from app._scene.case import Case
from app._scene.fit import Fit, Outcome
from app._scene.link import write_link
from app._views.captions import axis_label
from app._words import sentence
from app._workers.pool import Job

_log = logging.getLogger(__name__)

_LONGEST_HEADING = 120
_WEIGHTS = {
    "equal": "Every point counts alike.",
    "relative": "Errors are taken to grow with the concentration, so the tails count too.",
}


class _Asked(NamedTuple):
    """What a running fit was asked for. The sliders are free to move meanwhile."""

    run: Run
    # With the `readings` as they are before any background is fitted.
    case: Case
    readings: dict[str, float]
    fit: Fit
    # The scene as it was then, and as taking the fit back restores it.
    scene: Snapshot
    before: Snapshot


class FitPanel(Reactive):
    job = param.ClassSelector(class_=Job)
    share = param.Number(0, doc="How much of the running fit is done.")
    problem = param.String(doc="Why the last fit gave no result.")

    def __init__(self, lab: Lab, notify: Callable[[], object]) -> None:
        super().__init__()
        self.lab, self._notify = lab, notify
        self._asked: _Asked | None = None

    def start(self, before: Snapshot | None = None) -> None:
        lab, scene = self.lab, self.lab.scene
        if why := obstacle(lab):
            raise ValueError(why)
        readings = {role: c + lab.run.off_reading for role, c in lab.readings().items()}
        settings = replace(scene.settings, values={**scene.settings.values, **readings})
        tasks = _task(lab, settings), _simpler_task(lab, settings)
        self.cancel()
        case, now = replace(scene.live, settings=settings), lab.moment()
        self._asked = _Asked(lab.run, case, readings, _set_out(lab), now, before or now)
        self.job, self.share = Job(self._notify, least_squares.run, *tasks, lengthy=True), 0

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()
        self.job, self._asked, self.problem = None, None, ""

    def collect(self) -> None:
        """Take in the worker's news."""
        if self._asked and self._asked.run is not self.lab.work.run:
            self.cancel()
        if not (self.job and self._asked):
            return
        self.share = round(self.job.share, 2)
        if not self.job.finished.is_set():
            return
        job, self.job = self.job, None
        if isinstance(job.error, ValueError):
            self.problem = sentence(job.error)
        elif job.error:
            _log.error("A fit failed", exc_info=job.error)
            self.problem = "The fit failed. Try fitting fewer parameters."
        else:
            _adopt(self.lab, self._asked, job.result)


def _set_out(lab: Lab) -> Fit:
    """All of the report that is known before the fit."""
    scene, work, points = lab.scene, lab.work, lab.run.points
    sharing = " The curves share one set of values."
    sharing = sharing if work.jointly else " Each curve has its own values."
    method = f"Least squares. {_WEIGHTS[work.weights]}{sharing if points.curves[1:] else ''}"
    along, setup = points.preparation.along, [*descriptions.setup(lab), ("Fit", method)]
    labels = (axis_label(scene, along, scaled=False), axis_label(scene, "c", scaled=False))
    return Fit(
        along,
        labels,
        setup,
        [],
        points.first.notes,
        soil=soil_of(lab.measures()),
        units=scene.units,
    )


def _task(lab: Lab, settings: Settings) -> least_squares.Task:
    scene, work, run, curves = lab.scene, lab.work, lab.run, lab.run.points.curves
    distances = {curve.where for curve in curves} if work.jointly else set()
    several = len(distances) > 1 or curves[0].along == "x"
    read = [settings.controls[role] for role in lab.readings() if "background" in run.free]
    # `fit` would take a value that only stands in for one that the student has stated.
    unstated = {role: 0.0 for role in READINGS if role in {*run.free} - lab.given}
    names = descriptions.names(settings, scene.units, several_distances=several)
    named = {
        kind: scene.units.written(1, kind).partition(" ")[2] for kind in ("T", "L", "L/T", "L²/T")
    }
    return least_squares.Task(
        replace(settings, values={**settings.values, **unstated}).model,
        scene.kind,
        groups=[curves] if work.jointly else [[curve] for curve in curves],
        free=free_names(lab, settings),
        options={"weights": work.weights, "species": scene.species, "rivals": run.rivals}
        | {"units": named | {"M/L³": working.with_unit(1, scene.units.concentration)[2:]}}
        | soil_of(lab.measures()),
        names=names,
        readings={control.name: settings.value(control) for control in read},
        followers=_followers(settings, run.free),
        roles={control.name: role for role, control in settings.controls.items()},
    )


def _followers(settings: Settings, free: Collection[str]) -> dict[str, tuple[float, float]]:
    """To hold a dispersivity is not to hold its dispersion, if v is fitted."""
    values, held = settings.all_values(), settings.controls.keys() - {*free}
    return {
        settings.controls[role].name: (values[way.inputs[0]], values.get("diffusion", 0.0))
        for role, way in settings.relations.items()
        if role in held and "velocity" in {*way.needs} & {*free}
    }


def _simpler_task(lab: Lab, settings: Settings) -> least_squares.Task | None:
    """A fitted immobile phase is always judged beside a fit without one."""
    if lab.scene.species or settings.changes_for("at_equilibrium").keys().isdisjoint(lab.run.free):
        return None
    task = _task(lab, at_equilibrium(settings))
    return task if task.free else None


def _adopt(lab: Lab, asked: _Asked, outcomes: list[Outcome]) -> None:
    scene, run, first = lab.scene, asked.run, outcomes[0]
    fit = msgspec.structs.replace(asked.fit, outcomes=outcomes)
    settings = asked.case.settings
    if _followers(settings, run.free):
        settings = settings.with_value("velocity", f"{first.values['velocity']:.6g}")
    settings = settings.with_fitted(first.values)
    scene.param.update(given=asked.scene["given"], described=asked.scene["described"])
    scene.ranges = scene.ranges.without(run.free)
    scene.take(replace(asked.case, settings=settings, x=scene.x, t=scene.t), refit=False)
    scene.given |= {*run.free} & settings.controls.keys()
    taken = (reading - settings.all_values()[role] for role, reading in asked.readings.items())
    shifts = tuple(Shift(one.time_zero, one.background) for one, _ in fit.per_curve())
    rivals = first.rivals if not outcomes[1:] else run.rivals
    lab.put(replace(run, shifts=shifts, off_reading=next(taken, first.background), rivals=rivals))
    if run.tracer and run.experiment.from_tracer:
        lab.amend(tracer=run.tracer.corrected(run.measures, run.units))
    lab.keep(before_fit=asked.before)
    fit.setup = [("Problem", statement(settings, scene.units).whole()), *fit.setup]
    fit.held = descriptions.held(scene, run.points, run.free)
    fit.moments = data_moments(scene, lab.experiment, run.free)
    fit.equations = working.equations(settings, scene.kind, scene.units)
    if not (outcomes[1:] or settings.problem.layers):
        problem = settings.problem
        R = problem.sorption.retardation if problem.sorption.is_linear else 1
        flow = problem.velocity, problem.dispersion.longitudinal
        fit.working = working.of_soil(*flow, R, lab.measures(), scene.units)
    fit.keys, fit.link = scene.live.keys(), "#".join(filter(None, write_link(scene)))
    scene.fit = fit


class ChooseMethod(LabMessage):
    weights: Weights
    jointly: bool

    def apply(self, lab: Lab) -> None:
        lab.keep(weights=self.weights, jointly=self.jointly)


class Sign(LabEntry):
    """Gives the report's title or its author."""

    key: Literal["title", "author"]

    def enter(self, lab: Lab) -> None:
        if len(text := " ".join(self.text.split())) > _LONGEST_HEADING:
            raise ValueError(f"That can have up to {_LONGEST_HEADING} characters.")
        lab.keep(heading=lab.work.heading | {self.key: text})


class UndoFit(LabMessage):
    def apply(self, lab: Lab) -> None:
        if lab.work.before_fit and lab.scene.current_fit():
            lab.go_back(lab.work.before_fit)


class UseUncertainty(LabMessage):
    """Gives each fitted value the range that the fit has found for it."""

    def apply(self, lab: Lab) -> None:
        scene, fit = lab.scene, lab.scene.current_fit()
        if not (fit and fit.outcomes and (ranges := fit.outcomes[0].ranges)):
            raise ValueError("First fit one set of values to the data.")
        hand_over(scene, ranges)
        if warning := left_open(scene, ranges):
            scene.notes.append(warning)
        elif not ranges.ends:
            scene.notes.append("The data have so little noise that the values get no range.")


class Fitting(Message):
    feature = FitPanel
    is_drag = False


class StartFit(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.start()


class StopFit(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.cancel()
