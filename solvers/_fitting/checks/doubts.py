"""Plain words on what the fit of a curve cannot be trusted for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers._fitting.checks.diagnosis import Diagnosis, diagnose
from solvers._fitting.checks.grades import Doubt, gravest_first
from solvers._fitting.checks.mimics import mimicked_causes
from solvers._fitting.checks.nonequilibrium import no_immobile_phase
from solvers._fitting.checks.ranking import starts_at_arrival
from solvers._fitting.checks.residuals import imbalance, noise, pattern, systematic_share
from solvers._fitting.checks.values import (
    at_bounds,
    at_given_bounds,
    correlated_values,
    faster_than_water,
    highest_supplied,
    idle_values,
    loose_values,
    lopsided_intervals,
    other_minima,
    tangled_values,
    too_few,
    unresolved,
    wider_than,
)
from solvers._fitting.errors import Errors
from solvers._fitting.problem import TRIO, FitProblem, OutOfTime
from solvers._numerics.medium import Array


class Judgement(NamedTuple):
    # The gravest first.
    doubts: list[Doubt]
    diagnosis: Diagnosis = Diagnosis()
    # By name, the cautions about causes that would fit as well as one that has been mended.
    rivals: Mapping[str, str] = {}
    # The values that the wells cannot determine, whatever their standard errors say.
    confounded: tuple[str, ...] = ()


def judge(
    problem: FitProblem,
    values: Array,
    errors: Errors,
    minima: Sequence[Array],
    impossible: list[Doubt],
    set_aside: Mapping[str, str],
) -> Judgement:
    """A cause that is found stands in for its symptoms, but never for an `impossible` result.

    `set_aside` has the cautions about the rivals of a cause that has been mended, by their names.
    """
    misfit = problem.misfit(values, problem.points)
    ssq = float(misfit @ misfit)
    always = [*too_few(misfit.size, values.size), *tangled_values(problem, values, errors)]
    always += [*faster_than_water(problem, values, errors), *impossible]
    always += at_given_bounds(problem, values)
    excess = list(_above_source(problem, values, misfit))
    remedy = "Set or fit the inlet concentration, or divide the data by it."
    above = [one._replace(text=f"{one.text} {remedy}") for one in excess]
    of_curve = [*above, *_no_fit(problem, misfit)]
    of_values = [*unresolved(problem, values), *no_immobile_phase(problem, values, errors, ssq)]
    of_values += [*idle_values(problem, errors), *at_bounds(problem, values, errors)]
    rivals, diagnosis = dict(set_aside), Diagnosis()
    if math.sqrt(ssq / misfit.size) > problem.exact and errors.freedom > 0:
        wide = wider_than(problem, values, errors, 0.5)
        if "time_zero" in problem.names:
            # It trades against v and D, which can then be far off on a curve that fits well.
            wide |= wider_than(problem, values, errors, 0.2) & np.isin(problem.names, TRIO)
        of_values += _late_time_zero(problem, values)
        of_values += loose_values(problem, values, errors, wide)
        of_values += lopsided_intervals(problem, values, errors, ssq, wide)
        of_values += correlated_values(problem, values, errors)
        of_values += other_minima(problem, values, errors, ssq, minima)
        of_curve += pattern(problem, misfit)
        of_curve += [] if above else imbalance(problem, values, misfit)
        try:
            diagnosis = diagnose(problem, values, errors)
            rivals |= mimicked_causes(problem, values, errors)
        except OutOfTime:
            always.append(
                Doubt("note", "There was no time to try all the usual causes of a misfit.")
            )
    named = [one.name for one in diagnosis.hypotheses if diagnosis.grade != "note"]
    always += [Doubt("caution", text) for name, text in rivals.items() if name not in named]
    if not diagnosis.hypotheses:
        return Judgement(gravest_first([*always, *of_curve, *of_values]), diagnosis, rivals)
    first, *rest = diagnosis.hypotheses
    if above and first.name == "inlet_concentration":
        first = replace(first, text=f"{excess[0].text} {first.text}")
        diagnosis = diagnosis._replace(hypotheses=(first, *rest))
    # Warnings about values that the cause leaves where they are do not follow from it.
    symptoms, others = (
        (of_curve, of_values) if diagnosis.grade == "note" else (of_curve + of_values, [])
    )
    grade = gravest_first([Doubt(diagnosis.grade, ""), *symptoms])[0].grade
    others += [] if diagnosis.is_whole else symptoms
    doubts = [Doubt(grade, diagnosis.text()), *always, *others]
    return Judgement(gravest_first(doubts), diagnosis, rivals)


def _late_time_zero(problem: FitProblem, values: Array) -> Iterator[Doubt]:
    if starts_at_arrival(problem, values):
        yield Doubt(
            "serious",
            "The fitted time zero lies just before the solute arrives. A tail looks the same, and "
            "the velocity is then far too high. Hold the time zero at the moment when the source "
            "really started.",
        )


def unfinished(*, out_of_time: bool) -> Doubt:
    cause = "ran out of time" if out_of_time else "did not settle"
    return Doubt(
        "serious",
        f"The fit {cause}, so better values may exist. Hold the values that you know, and fit "
        "fewer at once.",
    )


def _above_source(problem: FitProblem, values: Array, misfit: Array) -> Iterator[Doubt]:
    points = problem.points
    fitted = problem.predict(values, *points.where)
    supplied, background = highest_supplied(problem), problem.offsets.background
    if not supplied or not np.ptp(points.c):
        return
    # Behind a first-type inlet the flux concentration can pass the source. A close fit shows it.
    close = systematic_share(problem, misfit) < 0.05
    ceiling = max(supplied, fitted.max() - background) if close else supplied
    scatter = 2 * noise(points.c - fitted, points.curves())
    low, high = np.quantile(points.c, [0.02, 0.98])
    if "background" in problem.names:
        # A fitted background rises to share out the excess, which must not hide it.
        background = min(background, low + scatter)
    if high - background <= 1.1 * ceiling + scatter:
        return
    above = " above the background" if background else ""
    yield Doubt(
        "serious" if high - background > 1.3 * ceiling else "caution",
        f"The data reach {points.c.max() - background:.3g}{above}, but the source supplies only "
        f"{supplied:.3g}.",
    )


def _no_fit(problem: FitProblem, misfit: Array) -> Iterator[Doubt]:
    c, precision = problem.points.c / problem.magnitude, problem.points.precision
    variation = (c - np.average(c, weights=precision**2)) * precision
    # Weighted, a long noisy baseline fails a good fit. Unweighted, a discounted outlier does.
    weighted = misfit @ misfit > 0.5 * (variation @ variation)
    unweighted = np.mean(np.square(misfit / precision)) > 0.5 * np.var(c)
    if not np.ptp(c):
        yield Doubt(
            "serious",
            "The concentrations are all the same, so there is no curve to fit. Check that the "
            "right column of the file was read.",
        )
    elif weighted and unweighted:
        yield Doubt(
            "serious",
            "The model explains less than half of the variation, so its values mean little. "
            "Check the model, the distance or time, and the inlet concentration.",
        )
