"""Plain words on what a fit cannot be trusted for."""

import itertools
import math
import warnings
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
from solvers._fitting.errors import Errors
from solvers._fitting.problem import TRIO, FitProblem, OutOfTime
from solvers._numerics.accuracy import AccuracyWarning
from solvers._numerics.medium import Array
from solvers._numerics.points import SMALLEST


class Judgement(NamedTuple):
    # The gravest first.
    doubts: list[Doubt]
    diagnosis: Diagnosis = Diagnosis()
    # By name, the cautions about causes that would fit as well as one that has been mended.
    rivals: Mapping[str, str] = {}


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
    always = [*_too_few(misfit.size, values.size), *_tangled(problem, values, errors)]
    always += [*_faster_than_water(problem, values, errors), *impossible]
    excess = list(_above_source(problem, values, misfit))
    remedy = "Set or fit the inlet concentration, or divide the data by it."
    above = [one._replace(text=f"{one.text} {remedy}") for one in excess]
    of_curve = [*above, *_no_fit(problem, misfit)]
    of_values = [*_unresolved(problem, values), *no_immobile_phase(problem, values, errors, ssq)]
    of_values += [*_idle(problem, errors), *_at_bounds(problem, values, errors)]
    rivals, diagnosis = dict(set_aside), Diagnosis()
    if math.sqrt(ssq / misfit.size) > problem.exact and errors.freedom > 0:
        wide = _wide(problem, values, errors, 0.5)
        if "time_zero" in problem.names:
            # It trades against v and D, which can then be far off on a curve that fits well.
            wide |= _wide(problem, values, errors, 0.2) & np.isin(problem.names, TRIO)
        of_values += _late_time_zero(problem, values)
        of_values += _loose(problem, values, errors, wide)
        of_values += _lopsided(problem, values, errors, ssq, wide)
        of_values += _correlated(problem, values, errors)
        of_values += _other_minima(problem, values, errors, ssq, minima)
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


def _faster_than_water(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    if "retardation" not in problem.names:
        return
    i = problem.names.index("retardation")
    if values[i] + errors.quantile * errors.stderr[i] < 0.8:
        yield Doubt(
            "caution",
            f"A retardation of {values[i]:.3g} means that the solute is much faster than the "
            "water. Check the velocity and the distance.",
        )


def unfinished(*, out_of_time: bool) -> Doubt:
    cause = "ran out of time" if out_of_time else "did not settle"
    return Doubt(
        "serious",
        f"The fit {cause}, so better values may exist. Hold the values that you know, and fit "
        "fewer at once.",
    )


def _listed(problem: FitProblem, which: Array) -> str:
    *others, last = (item.label.lower() for item in itertools.compress(problem.declared, which))
    return f"{', '.join(others)} and {last}" if others else last


def _too_few(points: int, free: int) -> Iterator[Doubt]:
    if points <= free:
        yield Doubt(
            "serious",
            "Too few points were measured to test the fit, so no errors can be given. You need "
            f"more points than fitted values, and at least {free + 5} would be better.",
        )
    elif points < free + 5:
        yield Doubt(
            "caution",
            f"Too few points were measured for reliable errors: there are only {points}. Treat "
            f"the intervals as rough, or measure at least {free + 5} points.",
        )


def _above_source(problem: FitProblem, values: Array, misfit: Array) -> Iterator[Doubt]:
    points = problem.points
    fitted = problem.predict(values, points.x, points.t)
    model, background = problem.model, problem.offsets.background
    history = model.history(max(points.t.max() - problem.offsets.time_zero, 0))
    supplied = max(history.highest(), model.initial_concentration())
    is_produced = any(one.production for one in model.problem().layers)
    if history.impulse or is_produced or supplied <= 0 or not np.ptp(points.c):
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


def _unresolved(problem: FitProblem, values: Array) -> Iterator[Doubt]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        problem.misfit(values, problem.points)
    if any(issubclass(warning.category, AccuracyWarning) for warning in caught):
        yield Doubt(
            "caution",
            "The model cannot be computed to its full accuracy at the fitted values. If the "
            "dispersion is next to nothing, hold it at a value that you know.",
        )


def _tangled(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    tangled = errors.tangled.copy()
    trio = np.isin(problem.names, TRIO)
    if np.count_nonzero(trio & tangled) == len(TRIO):
        v, D, R = (values[problem.names.index(name)] for name in TRIO)
        yield Doubt(
            "serious",
            "Velocity, dispersion and retardation cannot be determined together from one solute: "
            f"only the ratios v/R = {v / R:.4g} and D/R = {D / R:.4g} are. Hold one of the three, "
            "for instance the velocity of a tracer that does not sorb.",
        )
        tangled &= ~trio
    if tangled.any():
        yield Doubt(
            "serious",
            f"The data cannot determine {_listed(problem, errors.tangled)} separately: a change "
            "in one is undone by another. Hold one of them at a value that you know.",
        )


def _idle(problem: FitProblem, errors: Errors) -> Iterator[Doubt]:
    if errors.idle.any():
        yield Doubt(
            "serious",
            f"The data cannot determine {_listed(problem, errors.idle)}: near the value found, "
            "a change makes no difference at the measured points. Hold what cannot be "
            "determined, or measure where the concentration changes.",
        )


def _at_bounds(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    stopped = ((values == problem.low) | (values == problem.high)) & ~errors.tangled
    for item, value, at_bound in zip(problem.declared, values, stopped, strict=True):
        if at_bound:
            yield Doubt(
                "caution",
                f"{item.label} stopped at its bound, {0 if value == SMALLEST else value:g}, so its "
                "interval is only a guide. Hold it at that value and fit again.",
            )


def _inside(problem: FitProblem, values: Array, errors: Errors) -> Array:
    return ~errors.unknown & (values != problem.low) & (values != problem.high)


def _wide(problem: FitProblem, values: Array, errors: Errors, share: float) -> Array:
    """Which intervals reach further from the value than this share of its size."""
    # The zero of a clock is arbitrary, and a concentration near 0 is judged beside the signal.
    size = np.where(problem.is_offset, problem.offset_size, np.abs(values))
    is_concentration = [item.dimension == "M/L³" for item in problem.declared]
    size = np.where(is_concentration, np.maximum(size, 0.1 * np.ptp(problem.points.c)), size)
    return _inside(problem, values, errors) & (errors.quantile * errors.stderr > share * size)


def _loose(problem: FitProblem, values: Array, errors: Errors, wide: Array) -> Iterator[Doubt]:
    # An interval that includes 0 is an answer for a decay rate, but not for a dispersion.
    lost = _wide(problem, values, errors, 1) & (problem.logarithmic | np.isin(problem.names, TRIO))
    if lost.any():
        yield Doubt(
            "serious",
            f"The data hardly determine {_listed(problem, lost)}: the uncertainty is larger than "
            "the value itself. Fit fewer values, or measure more points where the concentration "
            "changes.",
        )
    if (wide & ~lost).any():
        yield Doubt(
            "caution",
            f"The data determine {_listed(problem, wide & ~lost)} only roughly. Report the whole "
            "95% interval, because it is wide.",
        )


def _lopsided(
    problem: FitProblem, values: Array, errors: Errors, ssq: float, wide: Array
) -> Iterator[Doubt]:
    # Two intervals out along each valley, the sum of squares should have risen by four steps.
    step = errors.quantile**2 * errors.variance / problem.magnitude**2
    lopsided = np.zeros(values.size, bool)
    for i in np.flatnonzero(_inside(problem, values, errors) & ~wide).tolist():
        out = 2 * errors.quantile * errors.stderr[i] * errors.shape[i] / errors.shape[i, i]
        ends = [
            end for end in (values - out, values + out) if problem.low[i] < end[i] < problem.high[i]
        ]
        lopsided[i] = any(problem.ssq(end, problem.points) < ssq + step for end in ends)
    if lopsided.any():
        yield Doubt(
            "caution",
            f"The interval for {_listed(problem, lopsided)} is too narrow: values far outside it "
            "fit as well. Report the result as a rough estimate.",
        )


def _correlated(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    strength = np.nan_to_num(np.abs(errors.correlation))
    np.fill_diagonal(strength, 0)
    if (linked := strength.max(axis=0) > 0.99).any():
        # A correlation does no harm while every interval is still narrow.
        yield Doubt(
            "caution" if (linked & _wide(problem, values, errors, 0.02)).any() else "note",
            f"The values of {_listed(problem, linked)} are strongly correlated "
            f"({min(strength.max(), 0.999):.3f}): a change in one is almost undone by another. "
            "If you know one of them, hold it and fit again.",
        )


def _other_minima(
    problem: FitProblem, values: Array, errors: Errors, ssq: float, minima: Sequence[Array]
) -> Iterator[Doubt]:
    step = errors.quantile**2 * errors.variance / problem.magnitude**2
    for rival in minima:
        apart = np.abs(rival - values) > 2 * errors.quantile * errors.stderr
        if apart.any() and problem.ssq(rival, problem.points) < ssq + step:
            pairs = zip(problem.declared, rival, strict=True)
            other = ", ".join(f"{item.label.lower()} {value:.4g}" for item, value in pairs)
            far = apart & (np.abs(rival - values) > 0.3 * np.abs(values))
            yield Doubt(
                "serious" if far.any() else "caution",
                f"Other values fit about as well ({other}), so the data cannot decide. Hold a "
                "value that you know, or measure more points.",
            )
            return
