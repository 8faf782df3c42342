"""Trials that need another model: an immobile phase, and a pulse in place of a step."""

import math
import time
from collections.abc import Iterator
from itertools import product

import numpy as np

from solvers._fitting.checks.trials import OFFSETS, Trial, widened
from solvers._fitting.problem import LINEAR, TRIO, FitProblem, OutOfTime
from solvers._fitting.slots import slots
from solvers._fitting.starts import Search
from solvers._models.columns.column import Column
from solvers._models.columns.equilibrium import EquilibriumModel
from solvers._models.interface.model import Model
from solvers._models.tails.nonequilibrium import Nonequilibrium
from solvers._numerics.medium import Array

IMMOBILE = ("equilibrium_fraction", "exchange")
_SECONDS = 3
_DESCENTS = 3
# The least share of the water that is mobile. With less, slow exchange could mimic any loss.
_LEAST_MOBILE = 0.3


def immobile_phase(start: Trial) -> Iterator[Trial]:
    """With `Nonequilibrium` in place of an equilibrium model that has an inlet."""
    if not (richer := _twin(start, Nonequilibrium, IMMOBILE)):
        return
    retardation = richer.model.problem().sorption.retardation
    richer.low[richer.names.index(IMMOBILE[0])] = _LEAST_MOBILE / max(retardation, 1)
    richer.deadline = min(time.thread_time() + _SECONDS, start.problem.deadline)
    search = Search(richer)

    def ssq(values: Array) -> float:
        return richer.ssq(values, search.sample)

    try:
        starts = sorted((min(alike, key=ssq) for alike in _starts(richer)), key=ssq)[:_DESCENTS]
    except OutOfTime:
        return
    found = [richer.descend(one, search.scale(one), search.sample, finely=False) for one in starts]
    richer.deadline = math.inf
    yield Trial("nonequilibrium", richer, min((values for values, _ in found), key=ssq), IMMOBILE)


def pulse(start: Trial) -> Iterator[Trial]:
    """With an end to a source that was said never to stop."""
    problem = start.problem
    history = problem.model.history()
    is_held = "duration" not in (*problem.names, *problem.constraints.linked)
    if not is_held or history.end() < math.inf or not history.highest():
        return
    if "duration" in slots(problem.model):
        model = problem.with_values(start.values)
        ending: FitProblem | None = widened(start, model, [*problem.names, "duration"])
    else:
        ending = _twin(start, Column, ("duration",))
    if ending:
        yield Trial("duration", ending, Search(ending).minima(lambda share: None)[0], ("duration",))


def _twin(start: Trial, form: type[Model], freed: tuple[str, ...]) -> FitProblem | None:
    """The same fit with another class of model, if the present one is a plain column."""
    problem = start.problem
    model = problem.with_values(start.values)
    stated = model.problem()
    if not isinstance(model, EquilibriumModel) or stated.unknown or not stated.inlet:
        return None
    twin = form.nearest_to(stated)
    shared = {*TRIO, "decay", *OFFSETS} | {"duration"} & slots(twin).keys()
    free = [*(name for name in problem.names if name in shared), *freed]
    fitted = zip(problem.names, problem.declared, strict=True)
    if any(item.dimension in LINEAR and name != "background" for name, item in fitted):
        free.append("factor")
    return widened(start, twin, free) if slots(twin).keys() >= {*freed} else None


def _starts(richer: FitProblem) -> Iterator[list[Array]]:
    """For each Damköhler number, fronts that arrive about when the equilibrium fit's does."""
    own, stated = dict(zip(richer.names, richer.given, strict=True)), richer.model.problem()
    reach = float(np.abs(richer.points.x).max())
    rate = abs(stated.velocity) / reach if stated.velocity and reach else 1 / richer.duration
    for omega in (0.03, 0.2, 1, 4, 15):
        alike = []
        for beta, is_early, sharper in product((0.5, 0.7, 0.9), (False, True), (1, 0.3)):
            # If exchange is slow, the front that was fitted is that of the mobile water alone.
            slower = beta if is_early else 1
            factors = {"velocity": slower, "dispersion": slower * sharper}
            if "velocity" not in own:
                factors = {"retardation": 1 / slower, "dispersion": sharper}
            values = own | {"equilibrium_fraction": beta, "exchange": omega * rate}
            start = [value * factors.get(name, 1) for name, value in values.items()]
            alike.append(np.clip(start, richer.low, richer.high))
        yield alike
