"""The usual slips, recognised by working a question out again with each of them."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from app._course.exercise import Exercise
from app._course.homework import WrongAnswer
from app._course.numbers import worked_out
from app._numbers import exact
from app._parameters.model_change import with_choice_of_inlet
from app._scene.case import Case
from app._scene.overlays import OVERLAYS
from app._tutorial.formula import Word, leaves_of

_INLETS = {
    "first": "That is the answer for an inlet that is held at its concentration (first type, as in "
    "Ogata and Banks). Here water with that concentration flows in, which is a third-type inlet.",
    "third": "That is the answer for a third-type inlet, at which the solute only flows in. Here "
    "the inlet is held at its concentration (first type).",
}
_KINDS = {
    "resident": "That is the resident concentration, in the soil. A sample of the flowing water "
    "holds the flux concentration.",
    "flux": "That is the flux concentration, as in effluent. The question is about the resident "
    "one.",
}
# By the key of each slip's columns in the answer key.
NAMES = {
    "darcy_flux": "the Darcy flux for v",
    "no_sorption": "a forgotten R",
    "r_minus_1": "R without its “1 +”",
    "no_decay": "forgotten decay",
    "no_ln2": "1/t½ for λ",
    "dispersivity": "the dispersivity for D",
    "no_porosity": "a forgotten porosity",
    "first_type": "a first-type inlet",
    "third_type": "a third-type inlet",
    "resident": "the resident concentration",
    "flux": "the flux concentration",
} | {key: overlay.slip[0] for key, overlay in OVERLAYS.items() if overlay.slip}


class _Slip(NamedTuple):
    key: str
    make: Callable[[], Case | None]
    feedback: str


def outcomes(exercise: Exercise, index: int) -> list[WrongAnswer]:
    """What each slip that could be made gives for a question, if that is another number."""
    mark = exercise.questions[index].answer
    formula = exercise.numbers[mark].braces.formula
    if not (formula and exercise.keys and any(isinstance(one, Word) for one in leaves_of(formula))):
        return []
    found = []
    # A stated answer stands on its own, whatever the scene beside it can give.
    with suppress(ValueError):
        right, shown, *_ = exercise.from_scene(mark)
        for key, make, feedback in _slips(exercise.scene.live):
            with suppress(ValueError):
                if case := make():
                    value = worked_out(exercise.scene, formula, case).number * shown.factor
                    if not math.isclose(value, right, rel_tol=1e-6):
                        found.append(WrongAnswer(key, value, feedback))
    return found


def wrong_answers(exercise: Exercise, index: int) -> tuple[WrongAnswer, ...]:
    """Those that are marked wrong. Of several with one number, the first has all the feedback."""
    right = exercise.worked[exercise.questions[index].answer].value
    kept: list[WrongAnswer] = []
    for one in outcomes(exercise, index):
        if abs(one.value) <= 1e-6 * abs(right):
            continue
        one = one._replace(margin=_margin(one.value, right))
        if abs(one.value - right) - one.margin <= exercise.page.tolerance * abs(right):
            continue
        for at, other in enumerate(kept):
            if other.feedback and abs(other.value - one.value) <= other.margin:
                kept[at] = other._replace(feedback=f"{other.feedback} Or else: {one.feedback}")
                one = one._replace(feedback="")
                break
        kept.append(one)
    return tuple(kept)


def explained(exercise: Exercise, index: int, given: float) -> str:
    """Why a wrong answer is what it is, if some slip gives it."""
    wrong = (one for one in wrong_answers(exercise, index) if abs(given - one.value) <= one.margin)
    return next((one.feedback for one in wrong if one.feedback), "")


def _margin(value: float, right: float) -> float:
    """Near the right answer many small errors land, so there a slip must fit to three digits."""
    third_digit = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return min(abs(value) / 100, max(abs(value - right) / 50, third_digit / 2))


def _slips(case: Case) -> Iterator[_Slip]:
    """A slip in a relation can be made only where the scene gives its value by that relation."""
    settings, problem = case.settings, case.settings.problem
    v, R, decay = problem.velocity, problem.sorption.retardation, problem.reactions.decay
    used, porosity = settings.in_use(), settings.porosity()

    def having(**values: float) -> Callable[[], Case]:
        def make() -> Case:
            changed = settings
            for name, value in values.items():
                changed = changed.with_value(name, exact(value))
            return replace(case, settings=changed)

        return make

    if porosity and "velocity" in settings.given_by:
        why = "That follows from the Darcy flux q. The solute moves with the pore velocity v = q/θ."
        yield _Slip("darcy_flux", having(velocity=v * porosity), why)
    if R != 1 and "retardation" in settings.controls:
        why = "That is the answer without sorption. Did you forget R?"
        yield _Slip("no_sorption", having(retardation=1), why)
        if "retardation" in settings.given_by:
            why = "That follows from R = ρK_d/θ, which lacks its “1 +”."
            yield _Slip("r_minus_1", having(retardation=R - 1), why)
    elif R != 1:
        why = "That is the answer without sorption."
        yield _Slip("no_sorption", partial(case.overlay, "tracer"), why)
    if decay and "decay" in settings.controls:
        yield _Slip("no_decay", having(decay=0), "That is the answer without decay.")
        if "half_life" in used:
            why = "That follows from λ = 1/t_½. The rate is ln 2 divided by the half-life."
            yield _Slip("no_ln2", having(decay=decay / math.log(2)), why)
    if "dispersivity" in used:
        why = "That has the dispersivity in the place of D. Multiply it by v first."
        yield _Slip("dispersivity", having(dispersion=settings.resolved["dispersivity"]), why)
    if "mass" in settings.controls and porosity:
        why = "That spreads the mass over the whole soil. It is only in the pores, so divide by θ."
        yield _Slip("no_porosity", having(mass=settings.all_values()["mass"] * porosity), why)
    for inlet, why in _INLETS.items():
        if problem.inlet and problem.inlet.condition != inlet:
            yield _Slip(f"{inlet}_type", partial(_with_inlet, case, inlet), why)
    other = "flux" if case.kind == "resident" else "resident"
    yield _Slip(other, lambda: replace(case, kind=other), _KINDS[other])
    for name, overlay in OVERLAYS.items():
        if overlay.slip:
            yield _Slip(name, partial(case.overlay, name), overlay.slip[1])


def _with_inlet(case: Case, inlet: str) -> Case | None:
    settings = with_choice_of_inlet(case.settings)
    return replace(case, settings=settings.with_value("inlet", inlet)) if settings else None
