"""Which of the usual causes explains a misfit best, found by trying each on the same points."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from solvers._fitting.checks import trials
from solvers._fitting.checks.grades import graded
from solvers._fitting.checks.trials import Trial
from solvers._fitting.errors import Errors
from solvers._fitting.problem import FitProblem
from solvers._fitting.starts import Search
from solvers._numerics.medium import Array

# How often noise alone may pass for any one cause.
_CHANCE = 0.005
# How much better a trial has to fit than its rivals, as 2 ln(odds), for each fault that it assumes.
_PRICES = {"nonequilibrium": 4, "stray_point": 5}
_PRICE_OF_SECOND_FAULT = 12
# Trials whose scores differ by less are not told apart.
_TIE = 4
# Any packed column holds a few per cent of immobile water.
_USUAL_FRACTION = 0.93
# Factors by which the sum of squares falls. Any cause absorbs some faults of a real column.
_SLIGHT, _TELLING, _CLEAR, _DRASTIC = 1.15, 1.5, 3, 20
# Misfits as shares of the data's range. The first two are usual for real columns.
_NOTICEABLE, _CLOSE, _FAR = 0.015, 0.03, 0.05
_MOST_POINTS = 3000
_TO_CHECK = {
    "time_zero": "when the source really started",
    "background": "what the instrument reads with no solute",
}
_AS_RIVAL = {
    "background": "Another background",
    "inlet_concentration": "Another amount of solute",
    "time_zero": "A source that started at another time",
    "stray_point": "One stray point",
    "nonequilibrium": "A tail from non-equilibrium",
}


class Cause(NamedTuple):
    """The likeliest reason why a fit misses its data.

    The `name` is "background", "inlet_concentration", "time_zero", "stray_point" or
    "nonequilibrium". To mend it, add the names in `free` to those that are fitted, or leave out
    the `point` with this index. The names for non-equilibrium are those of `Nonequilibrium`, and
    a table's concentrations have none.

    >>> from solvers import Model1, fit
    >>> t = np.linspace(1, 20, 30)
    >>> cause = fit(Model1(), 10, t, Model1().concentration(10, t) + 0.2).cause
    >>> cause.name, cause.free
    ('background', ('background',))
    """

    name: str
    text: str
    free: tuple[str, ...] = ()
    point: int | None = None


class Diagnosis(NamedTuple):
    cause: Cause | None = None
    grade: str = "note"
    # Whether the curve follows the data once the cause is mended.
    is_whole: bool = False
    leaves_tail: bool = False


def diagnose(problem: FitProblem, values: Array, errors: Errors) -> Diagnosis:
    rows = _rows_to_try(problem, values)
    if rows.size < values.size + 4:
        return Diagnosis()
    fit = Trial("", problem.freeing(problem.names, values, problem.points[rows]), values)
    tried = _tried(fit)
    if not (ranked := _ranked(fit, tried)):
        tails = (trial for trial in tried if trial.name == "nonequilibrium")
        is_telling = any(fit.ssq() > _TELLING * tail.ssq() for tail in tails)
        return Diagnosis(leaves_tail=is_telling and fit.misses_by() > _NOTICEABLE)
    best, *others = ranked
    grade, effect = _effect(fit, best, errors)
    text = f"{_finding(fit, best)} {effect}"
    rivals = [trial for trial in others if _score(trial) < _score(best) + _TIE]
    if grade != "note" and rivals and rivals[0].name != best.name:
        text += f" {_AS_RIVAL[rivals[0].name]} would explain the data about as well."
    point = None if best.point is None else int(rows[best.point])
    is_whole = not best.has_pattern() or best.misses_by() < _FAR
    is_tail = any(trial.name == "nonequilibrium" for trial in [best, *rivals])
    leaves_tail = is_tail and (grade != "note" or fit.misses_by() > _NOTICEABLE)
    free = tuple(name for name in best.freed if name != "factor")
    return Diagnosis(Cause(best.name, text, free, point), grade, is_whole, leaves_tail)


def _tried(fit: Trial) -> list[Trial]:
    afresh = fit.misses_by() > _CLOSE
    tried = [*trials.held_values(fit, afresh=afresh), *trials.stray_points(fit)]
    best = next(iter(_ranked(fit, tried)), None)
    # A background that was forgotten is often in the reading of the inflow too.
    firsts = [one for one in tried if one is best or one.name == "background"]
    firsts = [one for one in firsts if one.freed not in ((), ("factor",))]
    least = min((one.ssq() for one in tried), default=0)
    for first in (one for one in firsts if one.misses_by() > _NOTICEABLE):
        pairs = trials.held_values(first, afresh=False)
        tried += [pair for pair in pairs if least > _CLEAR * pair.ssq()]
    best = next(iter(_ranked(fit, tried)), None)
    # The last trial costs more than the fit itself, so it needs a reason.
    is_settled = best and best.name in ("background", "stray_point") and not best.has_pattern()
    if not is_settled and (fit.has_pattern() or any(_is_significant(fit, one) for one in tried)):
        tried += trials.immobile_phase(fit)
    return tried


def _ranked(fit: Trial, tried: list[Trial]) -> list[Trial]:
    """The trials that are physically possible and explain the misfit, the best first."""
    possible = (trial for trial in tried if not starts_at_arrival(trial.problem, trial.values))
    return sorted((trial for trial in possible if _explains(fit, trial)), key=_score)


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


def _rows_to_try(problem: FitProblem, values: Array) -> Array:
    misfit = problem.misfit(values, problem.points)
    some = np.arange(0, misfit.size, math.ceil(misfit.size / _MOST_POINTS))
    return np.union1d(some, np.argmax(np.abs(misfit)))


def _is_significant(fit: Trial, trial: Trial) -> bool:
    """An F-test, which allows for the many points that might have been the stray one."""
    count, gain = trial.problem.points.c.size, fit.ssq() / trial.ssq()
    extra, freedom = max(len(trial.freed), 1), count - trial.values.size
    chance = fdtrc(extra, freedom, max(gain - 1, 0) * freedom / extra) if freedom > 1 else 1
    return bool(gain > _SLIGHT and chance * (1 if trial.point is None else count) < _CHANCE)


def _explains(fit: Trial, trial: Trial) -> bool:
    """A trial that leaves a pattern of its own has to gain much, or nearly mend a plain misfit."""
    is_plain = trial.point is not None or fit.misses_by() > _CLOSE
    needed = _CLEAR if is_plain and trial.misses_by() < _FAR else _DRASTIC
    is_enough = not trial.has_pattern() or fit.ssq() > needed * trial.ssq()
    return is_enough and _is_significant(fit, trial)


def _score(trial: Trial) -> float:
    """−2 ln(likelihood) plus the trial's price. The lowest is the best."""
    count = trial.problem.points.c.size + (trial.point is not None)
    price = _PRICES.get(trial.name) or _PRICE_OF_SECOND_FAULT * (len(trial.freed) - 1)
    return count * math.log(trial.ssq()) + price


def _finding(fit: Trial, trial: Trial) -> str:
    gain = fit.ssq() / trial.ssq()
    factor = f"about {gain:.2g}" if gain < 99 else "more than 100"
    better = f"the sum of squares becomes {factor} times smaller"
    if trial.point is not None:
        points = fit.problem.points
        point = points[trial.point]
        where = f"t = {point.t:.6g}" if np.ptp(points.t) else f"x = {point.x:.6g}"
        return (
            f"One stray point lies far from the others: {point.c:.6g} at {where}. Check that "
            f"reading. Without it, {better}."
        )
    if trial.name == "nonequilibrium":
        return (
            "The data have a tail that this model cannot follow. With non-equilibrium, which is "
            f"exchange with immobile water or kinetic sites, {better}."
        )
    if trial.freed == ("factor",):
        return (
            f"Check how much solute went in. With {trial.value('factor'):.3g} times the source's "
            f"concentrations, {better}."
        )
    declared = dict(zip(trial.problem.names, trial.problem.declared, strict=True))
    freed = [name for name in dict.fromkeys([*_TO_CHECK, *trial.freed]) if name in trial.freed]
    labels = " and ".join(f"the {declared[name].label.lower()}" for name in freed)
    found = " and ".join(f"{trial.value(name):.4g}" for name in freed)
    checks = " and ".join(_TO_CHECK.get(name, "how much solute went in") for name in freed)
    return f"Check {checks}. If you also fit {labels}, you get about {found}, and {better}."


def _effect(fit: Trial, trial: Trial, errors: Errors) -> tuple[str, str]:
    """A grade and a sentence for how far the fitted values move once the cause is mended."""
    problem, before = fit.problem, fit.values
    is_drastic = fit.ssq() > _DRASTIC * trial.ssq()
    is_slight = trial.name == "nonequilibrium" and fit.misses_by() < _CLOSE and not is_drastic
    if is_slight and trial.value("equilibrium_fraction") > _USUAL_FRACTION:
        return "note", "So slight a tail is usual, and is counted as part of the dispersion."
    after = np.array([(trial if n in trial.problem.names else fit).value(n) for n in problem.names])
    size = np.maximum(Search(problem).scale(before), np.abs(after))
    # A concentration near 0 may double without mattering, so it is measured against the signal.
    is_concentration = [item.dimension == "M/L³" for item in problem.declared]
    size = np.where(is_concentration, np.maximum(size, problem.magnitude), size)
    moves = np.where(errors.unknown | problem.is_offset, 0, np.abs(after - before) / size)
    # A record often starts before the source, but an earlier start mostly only reshapes the front.
    started = problem.offsets.time_zero
    is_earlier = "time_zero" in trial.freed and trial.value("time_zero") < started
    is_sure = is_drastic and not is_earlier
    grade = graded(moves.max(), caution=0.05, serious=0.3 if is_sure else math.inf)
    if grade == "note":
        return grade, "The fitted values hardly change."
    changes = [
        f"the {problem.declared[i].label.lower()} changes from {before[i]:.3g} to {after[i]:.3g}"
        for i in np.flatnonzero(moves >= 0.05)[:2]
    ]
    return grade, f"Then {', and '.join(changes)}."
