"""The answers about an experiment, kept true to the points and to the scene as those change."""

from typing import Any, NamedTuple

import param
from msgspec.structs import replace

from app._curves.measured import Measured
from app._lab.descriptions import OFFSETS
from app._lab.experiment import COLUMN, READINGS, Experiment, declared, is_beyond_column
from app._lab.loading.importer import PORE_VOLUMES, Importer
from app._lab.loading.points import Points
from app._lab.tracer import Tracer, as_tracer
from app._numbers import exact, rounded
from app._parameters.controls import known_controls
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._protocol import Message
from app._reactive import Reactive
from app._scene.case import Case
from app._scene.edits import FreeParameter, Set, TakeOffer
from app._scene.fit import Fit
from app._scene.link import read_link
from app._scene.starts import Reset, SetScene
from app._units import ratio


class _Work(NamedTuple):
    """All that belongs to one file, so that it comes back together with that file."""

    points: Points
    experiment: Experiment
    free: list[str]
    guessed: frozenset[str]
    snapshot: dict[str, Any]
    curves: list[Measured]
    fit: Fit | None
    tracer: Tracer | None


class Questionnaire(Reactive):
    experiment = param.ClassSelector(class_=Experiment, default=Experiment(), instantiate=False)
    free = param.List(["velocity", "dispersion"], item_type=str, doc="The roles to fit.")
    tracer = param.ClassSelector(class_=Tracer, doc="The last tracer's run before this file.")

    def __init__(self, importer: Importer, *, has_model: bool) -> None:
        """With `has_model`, the page's link chose a model, and the questions need no answers."""
        super().__init__()
        self.scene, self.importer = importer.scene, importer
        self._has_model = has_model
        # The roles whose values only stand in, so that there is a curve to draw.
        self._guessed: frozenset[str] = frozenset()
        # As they were when `follow` last looked.
        self._points: Points | None = None
        self._settings = self.scene.settings
        self._work: _Work | None = None
        self._earlier: _Work | None = None

    def describe(self, experiment: Experiment) -> None:
        """Take the answers, and set the model, the kind and what to fit by them."""
        scene, points = self.scene, self.importer.points
        if points and experiment.inflow and (experiment.inflow != "table" or points.inflow):
            settings, free = experiment.setup(points, scene.settings, scene.units)
            old, new = scene.settings, settings.model.caption.title
            if old.model_name != settings.model_name and is_beyond_column(old):
                scene.notes.append(
                    f"{old.model.caption.title} cannot describe that experiment, so {new} has "
                    "taken its place. Undo brings it back."
                )
            scene.take(Case(settings, experiment.kind(points), scene.chosen_x, scene.t), refit=True)
            self.free = free + [name for name in OFFSETS if name in self.free]
            self._guessed = frozenset(free) - {"retardation", "decay", *settings.isotherm_roles()}
            self._settings, self._has_model = scene.settings, False
        self.experiment = experiment

    def follow(self, cause: Message | None = None) -> None:
        """After each change, with the message that made it."""
        self._follow_units()
        self._follow_points()
        scene, points = self.scene, self.importer.points
        if points:
            self._follow_scene(points, cause)
            answers = self.experiment, self.free, self._guessed
            self._work = _Work(
                points, *answers, scene.snapshot(), scene.measured, scene.fit, self.tracer
            )
        self._settings = scene.settings

    def take_over(self, points: Points | None, experiment: Experiment, free: list[str]) -> None:
        """Points that come with their scene and their answers, and so change neither."""
        importer = self.importer
        importer.set_aside(importer.points or importer.earlier, points)
        self._earlier, self._points, self._settings = self._work, points, self.scene.settings
        self.experiment, self.free = experiment, free
        self._has_model, self._guessed = not experiment.inflow, frozenset()

    def keep_answers(self, free: list[str]) -> None:
        """The scene has another model for the same experiment, with these roles to fit."""
        self.free, self._settings = free, self.scene.settings

    def obstacle(self) -> str:
        """What has to be said before a fit makes sense."""
        points, experiment = self.importer.points, self.experiment
        if not points:
            return "Load some data first."
        steps, places = points.preparation, {curve.where for curve in points.curves}
        if (missing := experiment.missing(points)) and (experiment.inflow or not self._has_model):
            return f"Say {missing}, in step 2."
        if None in places:
            asked = "how far from the inlet" if steps.along == "t" else "at what time"
            return f"Say {asked} you measured, in step 2."
        if steps.in_volumes and not steps.flow_rate:
            return "Give the flow rate in step 2, so that the volumes become times."
        if steps.in_pore_volumes and len(places) > 1:
            return (
                "A pore volume belongs to one distance. Tick only curves measured at the same one."
            )
        if steps.in_pore_volumes and self.scene.units.time != PORE_VOLUMES:
            return f"The points are in pore volumes, so the unit of time has to be {PORE_VOLUMES}."
        for role in self.readings(points):
            if steps.as_modelled(experiment.known[role]) <= 0:
                return (
                    f"The reading of {rounded(experiment.known[role], 6)} is not above the "
                    "background. Give it as the instrument reads it, background included."
                )
        if unknown := self.unknown():
            label = known_controls()[min(unknown)].declared.label
            return f"{label} would be held at a value that you have not given. Type it, or fit it."
        return "" if self.free_names(self.scene.settings) else "Tick at least one parameter to fit."

    def readings(self, points: Points) -> list[str]:
        """The roles that are held at a reading of the instrument."""
        asked = (role for role in self.experiment.asked(points) if role in READINGS)
        return [role for role in asked if role in self.experiment.known and role not in self.free]

    def hold_readings(self, points: Points) -> None:
        """Put them into the scene, less the background that is subtracted from the points."""
        given, settings = self.experiment.given(points, self.scene.units), self.scene.settings
        for role in filter(given.__contains__, self.readings(points)):
            if (control := settings.controls.get(role)) and settings.value(control) != given[role]:
                settings = settings.with_value(control.name, exact(given[role]))
        self.scene.settings = self._settings = settings

    def as_read(self, points: Points, c: float) -> float:
        """A concentration of the model as the instrument would read it."""
        return float(f"{points.preparation.as_read(c + self._fitted_background(points)):.12g}")

    def _fitted_background(self, points: Points) -> float:
        """What has been taken off the points on show, beyond their preparation."""
        fit = self.scene.fit
        return (
            fit.outcomes[0].background if fit and self.scene.measured is not points.curves else 0.0
        )

    def choose_free(self, roles: list[str]) -> None:
        """A value that is to be fitted is no longer known."""
        self.free, self.experiment = roles, self.experiment.without(*roles)

    def unknown(self) -> frozenset[str]:
        """The roles that are neither given nor to be fitted."""
        return self._guessed.difference(self.free)

    def free_names(self, settings: Settings) -> list[str]:
        controls = settings.controls.items()
        names = [
            control.name for role, control in controls if control.is_number and role in self.free
        ]
        return names + [name for name in OFFSETS if name in self.free]

    def _follow_units(self) -> None:
        old, new = self.importer.units, self.scene.units
        if old == new:
            return
        self.experiment = self.experiment.converted(old, new)
        self.importer.follow_units()
        # A converted value is no more given than it was.
        self._settings = self.scene.settings

    def _follow_points(self) -> None:
        """A new file is another run. For the same one, keep the set-up in step with it."""
        old, new = self._points, self.importer.points
        self._points = new
        if old and new and (new.file.content is old.file.content or new.file.is_edit):
            if self._shaping(old) != self._shaping(new):
                self.describe(self.experiment)
            elif new is not old and not self.scene.fit:
                self.hold_readings(new)
            return
        earlier = self._earlier
        if old:
            self._earlier = self._work
        if new and earlier and new.file.content is earlier.points.file.content:
            self._resume(earlier)
        elif new and new.file.scene:
            self.scene.take(read_link(new.file.scene).live, refit=True)
            self.experiment, self.tracer = Experiment("step", "tracer", "soil", {"c0": 1.0}), None
            self.free, self._guessed = ["velocity", "dispersion"], frozenset()
        elif new:
            self._start_run(new, self._work if old and not old.file.scene else None)
        self._settings = self.scene.settings

    def _start_run(self, points: Points, last: _Work | None) -> None:
        """The column is taken to be that of the `last` run, and the solute another."""
        experiment, self.tracer = Experiment(), None
        if last:
            units = last.snapshot["units"]
            self.tracer = as_tracer(last.points, last.experiment, last.fit, units) or last.tracer
            experiment = self._same_column(last, units, points)
        self.free = [role for role in self.free if role not in OFFSETS]
        self._guessed = frozenset()
        ones = dict.fromkeys(READINGS, 1.0) if points.first.relative else {}
        self.describe(experiment.knowing(**ones))

    def _same_column(self, last: _Work, units: Units, points: Points) -> Experiment:
        old = last.experiment
        roles = {"duration", *COLUMN} - ({"porosity"} if old.from_tracer else set())
        kept = old.without(*old.known.keys() - roles)
        timed = [role for role in kept.known if "T" in declared(role).dimension]
        if timed and not self.share_units(units):
            kept = kept.without(*timed)
        inflow = old.inflow if old.inflow != "table" or points.inflow else ""
        is_kept = inflow or old.sampled or kept.known or points.curves[0].where is not None
        known = kept.converted(units, self.scene.units).known
        return Experiment(inflow, "", old.sampled, known, last.points.file.name if is_kept else "")

    def share_units(self, other: Units) -> bool:
        """Whether values in the `other` units can be used here. Their names fill any gaps."""
        for which, dimension in (("length", "L"), ("time", "T")):
            theirs, units = getattr(other, which), self.scene.units
            if theirs and not getattr(units, which):
                self.importer.name_unit(which, theirs)
                self.scene.notes.append(
                    f"The {which} is taken to be in {theirs}, as it was before."
                )
            elif theirs not in ("", getattr(units, which)) and not ratio(
                other.real(dimension), units.real(dimension)
            ):
                return False
        return True

    def _resume(self, work: _Work) -> None:
        self.scene.restore(work.snapshot | {"measured": work.curves, "fit": work.fit})
        self.importer.set_aside(self.importer.earlier, work.points)
        self.experiment, self.free, self.tracer = work.experiment, work.free, work.tracer
        self._points, self._guessed = work.points, work.guessed

    def _follow_scene(self, points: Points, cause: Message | None) -> None:
        """Answers that no longer describe the model are taken back, and never shown beside it."""
        old, new, experiment = self._settings, self.scene.settings, self.experiment
        if isinstance(cause, Reset | SetScene) or _form(old) != _form(new):
            self.experiment, self._guessed = replace(experiment, inflow=""), frozenset()
            # To choose a model is to answer in another way. Undo and Reset choose nothing.
            self._has_model = isinstance(cause, Set | FreeParameter | TakeOffer)
        elif old is not new:
            before, after = old.all_values(), new.all_values()
            changed = {role for role in after if before.get(role) != after[role]}
            if isinstance(cause, Set) and cause.key in known_controls():
                # To type the value that is already there is to give it too.
                changed.add(known_controls()[cause.key].role)
            self._guessed -= changed
            if isinstance(cause, Set) or (cause and not self._fitted_background(points)):
                moved = changed.intersection(self.readings(points))
                read = {role: self.as_read(points, after[role]) for role in moved}
                self.experiment = experiment = experiment.knowing(**read)
        is_answered = self.experiment.inflow and experiment.sampled
        if is_answered and experiment.kind(points) != self.scene.kind:
            self.experiment = replace(
                experiment, sampled="outflow" if self.scene.kind == "flux" else "soil"
            )

    def _shaping(self, points: Points) -> tuple[object, ...]:
        """What of the points goes into the experiment's model."""
        steps = points.preparation
        place = points.curves[0].where if steps.in_pore_volumes else None
        inflow = steps if self.experiment.inflow == "table" else None
        return steps.along, steps.in_pore_volumes, place, inflow


def _form(settings: Settings) -> tuple[str, list[str]]:
    """The model and its source, whatever their values."""
    return settings.model_name, list(settings.controls)
