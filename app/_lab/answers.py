"""The messages with which a student describes an experiment."""

from typing import get_args

from msgspec.structs import replace

from app._lab.experiment import COLUMN, KNOWABLE, READINGS, Experiment, declared
from app._lab.questionnaire import Questionnaire
from app._numbers import exact
from app._parameters.units import Units
from app._protocol import Message
from app._scene.conversion import units_from
from app._units import read_in
from app._words import one_of

# In g/cm³. A larger number was meant in kg/m³.
_DENSEST = 10


class Describe(Message):
    """Answers the question `key` about the experiment, or gives the value with that role."""

    feature = Questionnaire
    key: str
    text: str

    def apply(self, questionnaire: Questionnaire) -> None:
        experiment = questionnaire.experiment
        choices = {
            name: Experiment.__annotations__[name] for name in ("inflow", "solute", "sampled")
        }
        if self.key not in choices:
            return self._give(questionnaire, one_of(KNOWABLE, self.key))
        answer = one_of(get_args(choices[self.key]), self.text)
        if answer == "tracer" and experiment.from_tracer:
            # Another tracer has its own v and D to find.
            experiment = _without_tracer(experiment)
        return questionnaire.describe(replace(experiment, **{self.key: answer}))

    def _give(self, questionnaire: Questionnaire, role: str) -> None:
        scene, points = questionnaire.scene, questionnaire.importer.points
        old = questionnaire.experiment
        new = old.without(role, *(["dispersivity"] if role == "dispersion" else []))
        if self.text.strip():
            with units_from(scene, declared(role), self.text):
                new = new.knowing(**{role: _read(role, self.text, scene.units)})
        if (
            points
            and role in COLUMN
            and new.given(points, scene.units) == old.given(points, scene.units)
        ):
            questionnaire.experiment = new
        else:
            questionnaire.describe(new)


def _read(role: str, text: str, units: Units) -> float:
    if role in READINGS:
        # A probe whose baseline is below 0 may read any number.
        return read_in(text, units.of("M/L³"), units.real("M/L³"))
    value = units.read(declared(role), text)
    if not (value and value > 0):
        raise ValueError(f"That must be a number above 0, not {exact(value)}.")
    if role == "bulk_density" and value > _DENSEST:
        raise ValueError(f"No soil has {value:g} g/cm³. If it is in kg/m³, type that too.")
    return value


def _without_tracer(experiment: Experiment) -> Experiment:
    return replace(experiment.without("velocity", "dispersivity", "porosity"), from_tracer=False)


class UseTracer(Message):
    feature = Questionnaire

    def apply(self, questionnaire: Questionnaire) -> None:
        tracer = questionnaire.tracer
        if not (tracer and questionnaire.share_units(Units(*tracer.units))):
            raise ValueError("There is no tracer’s run in units like these.")
        questionnaire.describe(
            tracer.handed_to(questionnaire.experiment, questionnaire.scene.units)
        )


class ForgetColumn(Message):
    """This run was made on another column than the one before."""

    feature = Questionnaire

    def apply(self, questionnaire: Questionnaire) -> None:
        old, questionnaire.tracer = questionnaire.experiment, None
        known = {role: value for role, value in old.known.items() if role in READINGS}
        questionnaire.experiment = Experiment(solute=old.solute, known=known)
        questionnaire.importer.forget_places()


class ChooseFree(Message):
    feature = Questionnaire
    roles: list[str]

    def apply(self, questionnaire: Questionnaire) -> None:
        questionnaire.choose_free(self.roles[:20])
