"""How trials compare: which explain a misfit, which are alike, and what each would change."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import fdtrc

from solvers._fitting.checks.trials import Trial
from solvers._fitting.problem import FitProblem
from solvers._fitting.starts import Search
from solvers._numerics.medium import Array

# How often noise alone may pass for any one cause.
_CHANCE = 0.005
# How much better a trial has to fit than the others to come first, as 2 ln(odds).
_PRICES = {"nonequilibrium": 4, "duration": 4, "velocity": 1, "retardation": 2}
_PRICE_OF_POINT, _PRICE_OF_SECOND_FAULT = 5, 12
# Noise lets a wrong cause beat the true one by this much in about one run in 200.
_TIE = 8
# Factors by which the sum of squares falls. Any cause absorbs some faults of a real column.
_SLIGHT, TELLING, CLEAR, DRASTIC = 1.15, 1.5, 3, 20
# Misfits as shares of the data's range. The first two are usual for real columns.
NOTICEABLE, CLOSE, FAR = 0.015, 0.03, 0.05
# The share by which a fitted value has to move.
MATTERS = 0.05


def starts_at_arrival(problem: FitProblem, values: Array) -> bool:
    """Whether a fitted time zero has moved up to the front, which then rises at once.

    A solute that has only just set out rises steeply and levels off slowly, as one with a tail.
    """
    if "time_zero" not in problem.names:
        return False
    stated, x = problem.with_values(values).problem(), float(np.abs(problem.points.x).max())
    wait = problem.offsets.time_zero - problem.points.t.min()
    is_late = wait * abs(stated.velocity) > 2 * x * stated.sorption.retardation
    return bool(stated.peclet(x) < 8 and is_late)


def _possible(tried: Iterable[Trial]) -> list[Trial]:
    """The best first."""
    return sorted(
        (one for one in tried if not starts_at_arrival(one.problem, one.values)), key=score
    )


def explaining(fit: Trial, tried: list[Trial]) -> list[Trial]:
    return [trial for trial in _possible(tried) if _explains(fit, trial)]


def rivals(fit: Trial, best: Trial, tried: list[Trial]) -> list[Trial]:
    """Other causes that fit about as well as the `best`, and that lead to other values."""
    found: dict[str, Trial] = {}
    for trial in _possible(tried):
        is_alike = _with_extras(trial) < _with_extras(best) + _TIE
        gains = _misfit(trial) < _misfit(fit) - _TIE / 2
        if trial.name != best.name and is_alike and gains and moving(best, [trial], fit):
            found.setdefault(trial.name, trial)
    return list(found.values())


def is_significant(fit: Trial, trial: Trial) -> bool:
    """An F-test, which allows for the many points that might have been the stray ones."""
    count, gain = trial.problem.points.c.size, fit.ssq() / trial.ssq()
    extra, freedom = len(trial.freed or trial.points), count - trial.values.size
    chance = fdtrc(extra, freedom, max(gain - 1, 0) * freedom / extra) if freedom > 1 else 1
    return bool(gain > _SLIGHT and chance * count ** len(trial.points) < _CHANCE)


def _explains(fit: Trial, trial: Trial) -> bool:
    """A trial that leaves a pattern of its own has to gain much, or nearly mend a plain misfit."""
    is_plain = trial.points or fit.misses_by() > CLOSE
    needed = CLEAR if is_plain and trial.misses_by() < FAR else DRASTIC
    # A source that never stops cannot follow a pulse at all, whatever else is wrong too.
    needed = CLEAR if trial.name == "duration" and fit.misses_by() > 4 * FAR else needed
    is_enough = not trial.has_pattern() or fit.ssq() > needed * trial.ssq()
    return is_enough and is_significant(fit, trial)


def _misfit(trial: Trial) -> float:
    """−2 ln(likelihood), but for a constant."""
    return (trial.problem.points.c.size + len(trial.points)) * math.log(trial.ssq())


def _with_extras(trial: Trial) -> float:
    """That, with a price for leaving points out and for assuming several faults."""
    faults = 1 if trial.name == "nonequilibrium" else len(trial.freed or trial.points)
    price = _PRICE_OF_SECOND_FAULT * (faults - 1) + _PRICE_OF_POINT * bool(trial.points)
    return _misfit(trial) + price


def score(trial: Trial) -> float:
    """The lowest is the best."""
    return _with_extras(trial) + _PRICES.get(trial.name, 0)


def moves(old: Trial, new: Trial, fit: Trial) -> Array:
    """For each value of the `fit`, the share by which it differs between two of its trials."""
    problem = fit.problem
    before, after = (
        np.array([(one if n in one.problem.names else fit).value(n) for n in problem.names])
        for one in (old, new)
    )
    size = np.maximum(Search(problem).scale(before), np.abs(after))
    # A concentration near 0 may double without mattering, so it is measured against the signal.
    is_concentration = [item.dimension == "M/L³" for item in problem.declared]
    size = np.where(is_concentration, np.maximum(size, problem.magnitude), size)
    return np.where(problem.is_offset, 0, np.abs(after - before) / size)


def moving(old: Trial, others: list[Trial], fit: Trial) -> list[str]:
    """The first few values of the `fit` that any of the `others` moves."""
    largest = np.max([moves(old, other, fit) for other in others], axis=0)
    return [fit.problem.names[i] for i in np.flatnonzero(largest >= MATTERS)[:3]]
