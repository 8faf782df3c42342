"""The messages with which a student describes an experiment."""

import dataclasses
from typing import get_args

from msgspec.structs import replace

from app._lab.experiment import COLUMN, OFF_AXIS, READINGS, Experiment, declared
from app._lab.lab import Lab, LabEntry, LabMessage
from app._lab.loading.runs import share_units
from app._lab.obstacles import lacks_time_zero, not_given
from app._numbers import exact
from app._parameters.units import Units
from app._scene.axes import AXES
from app._scene.conversion import units_from
from app._words import one_of
from solvers._units.spellings import read_in

_QUESTIONS = ("inflow", "solute", "sampled")
# In g/cm³. A larger number was meant in kg/m³.
_DENSEST = 10


class Describe(LabEntry):
    """Answers the question `key` about the experiment, or gives the value with that role."""

    def enter(self, lab: Lab) -> None:
        experiment, key = lab.experiment, self.key
        if key in _QUESTIONS:
            answer = one_of(get_args(Experiment.__annotations__[key]), self.text)
            # Another tracer has its own v and D to find.
            from_tracer = experiment.from_tracer and answer != "tracer"
            lab.describe(replace(experiment, from_tracer=from_tracer, **{key: answer}))
            return
        one_of([*lab.asked(), *COLUMN], key)
        with units_from(lab.scene, declared(key), self.text):
            value = _read(key, self.text, lab.scene.units) if self.text.strip() else None
        lab.follow_units()
        lab.keep(run=(old := lab.run.sizing(key, self.text)))
        if key in COLUMN:
            lab.amend(experiment=old.experiment.measuring(key, value))
            lab.share_soil({key: value} if value else {})
            lab.scene.given -= set() if value else {key}
            lab.follow_flow(old.flow())
            return
        if value is None:
            lab.release(key)
        else:
            lab.hold({key: old.as_modelled(value) if key in READINGS else value})
        lab.amend(rivals={})
        lab.scene.settle(AXES)


def _read(role: str, text: str, units: Units) -> float:
    if role in READINGS:
        # A probe whose baseline is below 0 may read any number.
        return read_in(text, units.of("M/L³"), units.real("M/L³"))
    value = units.read(declared(role), text)
    if value is None or (value <= 0 and role not in OFF_AXIS):
        raise ValueError(f"That must be a number above 0, not {exact(value)}.")
    if role == "bulk_density" and value > _DENSEST:
        raise ValueError(f"No soil has {value:g} g/cm³. If it is in kg/m³, type that too.")
    return value


class UseTracer(LabMessage):
    def apply(self, lab: Lab) -> None:
        tracer = lab.run.tracer
        if not (tracer and share_units(lab, Units(*tracer.units))):
            raise ValueError("There is no tracer’s run in units like these.")
        said = lab.experiment
        solute = "sorbs" if said.solute in ("", "tracer") else said.solute
        lab.describe(replace(said, solute=solute, from_tracer=True))
        lab.hold(lab.run.flow())


class ForgetColumn(LabMessage):
    """This run was made on another column than the one before."""

    def apply(self, lab: Lab) -> None:
        old = lab.run
        places = (None,) * len(old.points.data)
        lab.change_points(dataclasses.replace(old.points, places=places))
        lab.amend(experiment=Experiment(solute=old.experiment.solute), tracer=None)
        lab.forget_refusals()


class ChooseFree(LabMessage):
    roles: list[str]

    def apply(self, lab: Lab) -> None:
        free = tuple(self.roles[:20])
        # The rivals of a cause stay for as long as that cause is fitted.
        lab.amend(free=free, rivals=lab.run.rivals if {*free} >= {*lab.run.free} else {})


class ConfirmHeld(LabMessage):
    """The values that the page has filled in are the right ones."""

    def apply(self, lab: Lab) -> None:
        lab.scene.given |= {control.role for control in not_given(lab)}
        if lacks_time_zero(lab):
            points = lab.run.points
            steps = replace(points.preparation, has_zero=True)
            lab.change_points(dataclasses.replace(points, preparation=steps))
