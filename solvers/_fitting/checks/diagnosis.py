"""Which of the usual causes explain a misfit best, found by trying each on the same points."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers._fitting.checks import other_models, trials
from solvers._fitting.checks.grades import Doubt, graded, gravest_first
from solvers._fitting.checks.hypotheses import Hypothesis, hypothesis
from solvers._fitting.checks.ranking import (
    CLEAR,
    CLOSE,
    DRASTIC,
    FAR,
    MATTERS,
    NOTICEABLE,
    TELLING,
    explaining,
    is_significant,
    moves,
    moving,
    rivals,
    score,
)
from solvers._fitting.checks.strays import stray_points
from solvers._fitting.checks.trials import Trial
from solvers._fitting.errors import Errors
from solvers._fitting.problem import FitProblem
from solvers._numerics.medium import Array

_MOST_HYPOTHESES = 3
# Any packed column holds a few per cent of immobile water.
_USUAL_FRACTION = 0.93
_USUAL_TAIL = "So slight a tail is usual, and is counted as part of the dispersion."


class Diagnosis(NamedTuple):
    # The likeliest first.
    hypotheses: tuple[Hypothesis, ...] = ()
    grade: str = "note"
    # Whether the curve follows the data once the likeliest cause is mended.
    is_whole: bool = False
    leaves_tail: bool = False

    def text(self) -> str:
        if not self.hypotheses[1:]:
            (only,) = self.hypotheses
            return only.text if self.grade == "note" else f"{only.text} {only.question}"
        each = (f"({n}) {one.text} {one.question}" for n, one in enumerate(self.hypotheses, 1))
        return (
            "Several causes explain the misfit about equally, so only what you know of the "
            f"experiment can decide. {' '.join(each)}"
        )


def diagnose(problem: FitProblem, values: Array, errors: Errors) -> Diagnosis:
    rows, fit = trials.thinned(problem, values)
    if rows.size < values.size + 4:
        return Diagnosis()
    tried = _tried(fit)
    if not (ranked := explaining(fit, tried)):
        tails = (trial for trial in tried if trial.name == "nonequilibrium")
        is_telling = any(fit.ssq() > TELLING * tail.ssq() for tail in tails)
        return Diagnosis(leaves_tail=is_telling and fit.misses_by() > NOTICEABLE)
    best, grade = ranked[0], _grade(fit, ranked[0], errors)
    alike = [best, *rivals(fit, best, tried)]
    is_tail = any(trial.name == "nonequilibrium" for trial in alike)
    shown = [best] if grade == "note" else alike[:_MOST_HYPOTHESES]
    shown.sort(key=lambda trial: score(trial) + _price_of_new_speed(fit, trial))
    names, effect = moving(fit, shown, fit), _USUAL_TAIL if _is_usual_tail(fit, best) else ""
    found = [hypothesis(fit, trial, names, effect) for trial in shown]
    return Diagnosis(
        tuple(replace(one, points=tuple(rows[list(one.points)].tolist())) for one in found),
        gravest_first(Doubt(_grade(fit, trial, errors), "") for trial in shown)[0].grade,
        is_whole=not best.has_pattern() or best.misses_by() < FAR,
        leaves_tail=is_tail and (grade != "note" or fit.misses_by() > NOTICEABLE),
    )


def _tried(fit: Trial) -> list[Trial]:
    afresh = fit.misses_by() > CLOSE
    tried = [*trials.held_values(fit, trials.held_names(fit), afresh=afresh), *stray_points(fit)]
    if fit.misses_by() > FAR and all(one.has_pattern() for one in tried):
        tried += other_models.pulse(fit)
    best = next(iter(explaining(fit, tried)), None)
    # A background that was forgotten is often in the reading of the inflow too.
    firsts = [one for one in tried if one is best or one.name == "background"]
    firsts = [one for one in firsts if one.freed not in ((), ("factor",))]
    least = min((one.ssq() for one in tried), default=0)
    for first in (one for one in firsts if one.misses_by() > NOTICEABLE):
        if type(first.problem.model) is type(fit.problem.model):
            pairs = trials.held_values(first, trials.held_names(first), afresh=False)
            tried += [pair for pair in pairs if least > CLEAR * pair.ssq()]
    best = next(iter(explaining(fit, tried)), None)
    # The last trial costs more than the fit itself, so it needs a reason.
    is_clear = best and not best.has_pattern() and fit.ssq() > CLEAR * best.ssq()
    is_settled = best and is_clear and best.name in ("background", "stray_point")
    if not is_settled and (fit.has_pattern() or any(is_significant(fit, one) for one in tried)):
        tried += other_models.immobile_phase(fit)
    return tried


def _price_of_new_speed(fit: Trial, trial: Trial) -> float:
    """Of causes that are alike, the one that leaves v and R where they are does least harm."""
    is_speed = np.isin(fit.problem.names, ("velocity", "retardation"))
    return min(15 * float(np.max(moves(fit, trial, fit) * is_speed)), 3)


def _is_usual_tail(fit: Trial, trial: Trial) -> bool:
    is_slight = fit.misses_by() < CLOSE and fit.ssq() <= DRASTIC * trial.ssq()
    is_tail = trial.name == "nonequilibrium"
    return is_tail and is_slight and trial.value("equilibrium_fraction") > _USUAL_FRACTION


def _grade(fit: Trial, trial: Trial, errors: Errors) -> str:
    """By how far the fitted values move once the cause is mended."""
    if _is_usual_tail(fit, trial):
        return "note"
    # A record often starts before the source, but an earlier start mostly only reshapes the front.
    started = fit.problem.offsets.time_zero
    is_earlier = "time_zero" in trial.freed and trial.value("time_zero") < started
    is_sure = fit.ssq() > DRASTIC * trial.ssq() and not is_earlier
    largest = np.where(errors.unknown, 0, moves(fit, trial, fit)).max()
    return graded(largest, caution=MATTERS, serious=0.3 if is_sure else math.inf)
