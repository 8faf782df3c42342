"""The usual slips, recognised by working a question out again with each of them."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from app._course.numbers import Asked
from app._numbers import exact
from app._parameters.model_change import with_choice_of_inlet
from app._scene.case import Case
from app._scene.overlays import OVERLAYS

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


def explain(asked: Asked, fits: Callable[[float], bool]) -> str:
    """Why a wrong answer is what it is, if some slip gives a value that `fits` it."""
    for make, why in _slips(asked.case):
        try:
            with warnings.catch_warnings(action="ignore"):
                if (case := make()) and fits(asked._replace(case=case).value()):
                    return why
        except ValueError:
            continue
    return ""


def _slips(case: Case) -> Iterator[tuple[Callable[[], Case | None], str]]:
    settings, problem = case.settings, case.settings.problem
    v, R, decay = problem.velocity, problem.sorption.retardation, problem.reactions.decay

    def having(**values: float) -> Callable[[], Case]:
        def make() -> Case:
            changed = settings
            for name, value in values.items():
                changed = changed.with_value(name, exact(value))
            return replace(case, settings=changed)

        return make

    if porosity := settings.porosity():
        why = "That follows from the Darcy flux q. The solute moves with the pore velocity v = q/θ."
        yield having(velocity=v * porosity), why
    if R != 1 and "retardation" in settings.controls:
        yield having(retardation=1), "That is the answer without sorption. Did you forget R?"
        yield having(retardation=R - 1), "That follows from R = ρK_d/θ, which lacks its “1 +”."
    elif R != 1:
        yield partial(case.overlay, "tracer"), "That is the answer without sorption."
    if decay and "decay" in settings.controls:
        yield having(decay=0), "That is the answer without decay."
        why = "That follows from λ = 1/t_½. The rate is ln 2 divided by the half-life."
        yield having(decay=decay / math.log(2)), why
    if "dispersivity" in settings.in_use():
        why = "That has the dispersivity in the place of D. Multiply it by v first."
        yield having(dispersion=settings.resolved["dispersivity"]), why
    if "mass" in settings.controls and porosity:
        why = "That spreads the mass over the whole soil. It is only in the pores, so divide by θ."
        yield having(mass=settings.all_values()["mass"] * porosity), why
    for inlet, why in _INLETS.items():
        if problem.inlet and problem.inlet.condition != inlet:
            yield partial(_with_inlet, case, inlet), why
    other = "flux" if case.kind == "resident" else "resident"
    yield (lambda: replace(case, kind=other)), _KINDS[other]
    for name, overlay in OVERLAYS.items():
        if overlay.slip:
            yield partial(case.overlay, name), overlay.slip


def _with_inlet(case: Case, inlet: str) -> Case | None:
    settings = with_choice_of_inlet(case.settings)
    return replace(case, settings=settings.with_value("inlet", inlet)) if settings else None
