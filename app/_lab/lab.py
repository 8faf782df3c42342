"""The steps from one state of the laboratory to the next, each of which keeps the scene in line."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import msgspec
import param

from app._lab.experiment import READINGS, Experiment, Measures, converted
from app._lab.loading.points import Points
from app._lab.modelling import (
    is_beyond_column,
    modelled,
    ruled_out,
    typed_relations,
    with_set_aside,
)
from app._lab.state import LabWork, Run, Snapshot
from app._numbers import exact
from app._parameters.controls import known_controls
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._protocol import Message
from app._reactive import Reactive
from app._scene.case import Case
from app._scene.link import own_cuts
from app._scene.scene import Scene
from app._words import listed

# What the data may have beyond the model.
OFFSETS = ("time_zero", "background")
# In place of the model that was described: the student has chosen one, and need not answer.
CHOSEN = ("", ())
# The subjects of the batch test's boxes start so, and those of the site's.
BATCH_ENTRY, SITE_ENTRY = "DescribeBatch.", "DescribeSite."
_OF_SOIL = ("porosity", "bulk_density")
_LONGEST_KEPT = _MOST_REFUSED = 200


class Lab(Reactive):
    refused = param.Dict({}, doc="By the subject of its message, each refused entry and why.")

    def __init__(self, scene: Scene, link: Mapping[str, str]) -> None:
        super().__init__()
        self.scene = scene
        scene.work, scene.described = LabWork(), CHOSEN if "model" in link else None
        # The x and the t of the page's link, unless they are only the opening's.
        self.cuts_in_link = {name: getattr(scene, name) for name in own_cuts(link)}
        # A link that was written by hand gives even the values that are the page's own.
        keys = link.keys() & known_controls().keys() if "format" not in link else ()
        self._roles_in_link = {known_controls()[key].role for key in keys}

    @property
    def work(self) -> LabWork:
        work: LabWork = self.scene.work
        return work

    @property
    def run(self) -> Run:
        if not self.work.run:
            raise ValueError("Load some data first.")
        return self.work.run

    @property
    def is_described(self) -> bool:
        """Whether the scene still has the model that it had when the student last answered."""
        return bool(self.scene.described == form_of(self.scene.settings))

    @property
    def has_chosen_model(self) -> bool:
        return self.scene.described is not None and not self.is_described

    @property
    def experiment(self) -> Experiment:
        """The answers, without those that the scene has since made untrue."""
        said, points = self.run.experiment, self.run.points
        if not self.is_described:
            return msgspec.structs.replace(said, inflow="")
        is_true = not said.inflow or said.kind(points) == self.scene.kind
        return said if is_true else msgspec.structs.replace(said, sampled="")

    @property
    def given(self) -> frozenset[str]:
        in_link = self._roles_in_link if self.scene.described == CHOSEN else ()
        return frozenset({*self.scene.given, *in_link})

    def held_values(self, roles: Collection[str]) -> Measures:
        """Those of the roles that are given, and are not to be fitted."""
        values, held = self.scene.settings.all_values(), self.given.difference(self.run.free)
        return {
            role: values[role] for role in roles if role in held and values.get(role) is not None
        }

    def readings(self) -> Measures:
        """The model's concentrations that are held at what the instrument has read."""
        return self.held_values({*READINGS} & {*self.experiment.asked(self.run.points)})

    def asked(self) -> list[str]:
        """The model's roles that have a box among the questions."""
        settings = self.scene.settings
        offsets = (role for role in settings.model.directions() if role in settings.controls)
        return [*self.experiment.asked(self.run.points), *offsets]

    def measures(self) -> Measures:
        """Those of the column. If the model has a θ or a ρ, the scene holds it."""
        settings = self.scene.settings
        in_scene = self.held_values([role for role in _OF_SOIL if role in settings.in_use()])
        return self.run.measures | in_scene

    def keep(self, **parts: Any) -> None:
        self.scene.work = replace(self.work, **parts)

    def amend(self, **parts: Any) -> None:
        """Change parts of the run that leave its points as they are drawn."""
        self.keep(run=replace(self.run, **parts))

    def put(self, run: Run | None) -> None:
        """Draw the run's points. They have no fit."""
        self.scene.is_site &= not run
        self.scene.show_points(run.curves if run else [])
        self.keep(run=run)

    def change_points(self, points: Points) -> None:
        """The same run, read or prepared in another way. Its readings stay as they were read."""
        old, readings = self.run, self.readings()
        new = replace(old, points=points, shifts=(), off_reading=0.0, rivals={})
        self.put(new)
        self.hold({role: new.as_modelled(old.as_read(c)) for role, c in readings.items()})
        if _shaping(old) != _shaping(new):
            self.describe(self.experiment)
        else:
            self.follow_flow(old.flow())

    def describe(self, experiment: Experiment) -> None:
        """Take the answers, and set the model, the kind and what to fit by them."""
        scene, old, present = self.scene, self.run, self.scene.settings
        is_first = not self.experiment.inflow
        given = self._from_before() if is_first else self.given.difference(old.free)
        if not experiment.inflow or (experiment.inflow == "table" and not old.points.inflow):
            inflow = old.experiment.inflow if not self.is_described else experiment.inflow
            self.amend(experiment=msgspec.structs.replace(experiment, inflow=inflow))
            return
        aside = {role: one for role, one in old.set_aside.items() if role not in given}
        present = with_set_aside(present, aside)
        given = given.union(*(inputs for _, inputs in aside.values()))
        settings, free, kept = modelled(experiment, old.points, present, given)
        lost = ruled_out(present, settings, given)
        scene.notes += _what_changes(present, settings, lost.keys() - aside.keys())
        scene.take(Case(settings, experiment.kind(old.points), scene.chosen_x, scene.t), refit=True)
        scene.given, scene.described = kept, form_of(settings)
        offsets = (name for name in OFFSETS if name in old.free)
        self.amend(experiment=experiment, free=(*free, *offsets), rivals={}, set_aside=lost)
        self.share_soil({r: v for r, v in experiment.column.items() if r not in scene.given})
        self.follow_flow({} if is_first else old.flow())

    def hold(self, values: Measures) -> None:
        """Give these values of the model, which are then not fitted."""
        settings = self.scene.settings
        for role, value in values.items():
            if role in settings.controls and settings.all_values()[role] != value:
                settings = settings.with_value(settings.controls[role].name, exact(value))
        self.scene.adopt(settings)
        self.scene.given |= {*values}
        self.amend(free=tuple(role for role in self.run.free if role not in values))

    def share_soil(self, column: Measures) -> None:
        """A model that needs θ or ρ gets those of the column."""
        needed = column.keys() & self.scene.settings.in_use()
        for role in (role for role in _OF_SOIL if role in needed):
            self.scene.adopt(self.scene.settings.with_value(role, exact(column[role])))
            self.scene.given |= {role}

    def release(self, *roles: str) -> None:
        """Leave these values to the fit."""
        self.scene.given -= {*roles}
        self.amend(free=tuple(dict.fromkeys([*self.run.free, *roles])))

    def follow_flow(self, before: Measures) -> None:
        """v and D follow what is known of the column, unless the student has set them since."""
        now = self.run.flow()
        held = self.held_values({*before, *now})
        typed = {r for r, value in held.items() if not math.isclose(value, before.get(r, math.nan))}
        changed = (role for role in now if now[role] != before.get(role))
        self.hold({role: now[role] for role in changed if role not in typed})
        self.release(*(role for role in before if role in held.keys() - typed - now.keys()))

    def name_units(self, new: Units) -> None:
        """Say what the bare numbers are in. A K, a half-life and all that had a unit convert."""
        scene, settings, run = self.scene, self.scene.settings, self.work.run
        roles = typed_relations(settings, scene.given)
        names = {name for role in roles for name in settings.relations[role].inputs}
        names |= run.sized & settings.controls.keys() if run else set()
        typed = {name: settings.values[name] for name in names if settings.values.get(name)}
        if (values := converted(typed, scene.units, new)) != typed:
            scene.adopt(replace(settings, values={**settings.values, **values}).checked())
        scene.units = new
        if run:
            self.keep(run=run.renamed(new))
            self.follow_flow(run.flow())

    def follow_units(self) -> None:
        """Convert the run along with the scene."""
        if (run := self.work.run) and run.units != self.scene.units:
            self.keep(run=run.in_units(self.scene.units))
            self.scene.measured = self.run.curves

    def moment(self) -> Snapshot:
        """The scene as it is, to come back to. It holds on to no moment before it."""
        return self.scene.snapshot() | {"work": LabWork(self.work.run)}

    def go_back(self, moment: Snapshot, **parts: Any) -> None:
        """The batch test, the site and the report's heading stay as they are."""
        work = replace(self.work, run=moment["work"].run, before_fit=None, **parts)
        self.scene.restore(moment | {"work": work, "wells": self.scene.wells})
        self.forget_refusals()

    def forget_refusals(self, kind: str = "") -> None:
        """Those whose subjects start with `kind`, or else those of the column."""

        def kind_of(subject: str) -> str:
            return next((one for one in (BATCH_ENTRY, SITE_ENTRY) if subject.startswith(one)), "")

        self.refused = {key: one for key, one in self.refused.items() if kind_of(key) != kind}

    def _from_before(self) -> frozenset[str]:
        """A slider that was moved before the first answer says nothing of this experiment."""
        settings, given = self.scene.settings, self.given
        if is_beyond_column(settings):
            return given
        roles = typed_relations(settings, given)
        return given.intersection(n for role in roles for n in settings.relations[role].inputs)


class LabMessage(Message):
    feature = Lab
    is_drag = False


class LabEntry(LabMessage):
    """What was typed into the box `key`. If it is refused, nothing is fitted until it is mended."""

    key: str
    text: str

    def apply(self, lab: Lab) -> None:
        try:
            self.enter(lab)
        except ValueError as error:
            if len(lab.refused) < _MOST_REFUSED:
                lab.refused = lab.refused | {self.subject: (self.text[:_LONGEST_KEPT], str(error))}
            raise
        lab.refused = {key: one for key, one in lab.refused.items() if key != self.subject}

    def enter(self, lab: Lab) -> None:
        raise NotImplementedError


def form_of(settings: Settings) -> tuple[str, tuple[str, ...]]:
    """The model and its source, whatever their values."""
    return settings.model_name, tuple(settings.controls)


def _shaping(run: Run) -> tuple[object, ...]:
    """What of the points goes into the experiment's model."""
    steps = run.points.preparation
    place = run.points.curves[0].where if steps.in_pore_volumes else None
    inflow = steps if run.experiment.inflow == "table" else None
    return steps.along, steps.in_pore_volumes, place, inflow


def _what_changes(old: Settings, new: Settings, lost: Collection[str]) -> list[str]:
    notes = []
    if old.model_name != new.model_name and is_beyond_column(old):
        was, now = (one.model.caption.title for one in (old, new))
        notes.append(
            f"{was} cannot describe that experiment, so {now} has taken its place. Undo brings it "
            "back."
        )
    if words := [known_controls()[old.relations[r].inputs[0]].in_words for r in sorted(lost)]:
        notes.append(f"With these answers, the page sets aside your {listed(words)}.")
    return notes
