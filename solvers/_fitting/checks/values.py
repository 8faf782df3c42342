"""Whether the data determine the fitted values, be they a curve or results from wells."""

import itertools
import warnings
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from solvers._fitting.checks.grades import Doubt
from solvers._fitting.errors import Errors
from solvers._fitting.problem import TRIO, FitProblem
from solvers._numerics.accuracy import AccuracyWarning
from solvers._numerics.medium import Array
from solvers._numerics.points import SMALLEST


def joined(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def listed(problem: FitProblem, which: Array) -> str:
    return joined(item.label.lower() for item in itertools.compress(problem.declared, which))


def noticeable_rise(problem: FitProblem, errors: Errors, ssq: float) -> float:
    """By how much the least sum of squares rises at the end of a 95% interval."""
    if problem.points.non_detect.any():
        return errors.quantile**2 * ssq / errors.freedom
    return errors.quantile**2 * errors.variance / problem.unit**2


def undetermined(problem: FitProblem, values: Array, errors: Errors) -> Array:
    """Which values have a standard error that says nothing of where they may lie."""
    return ~_inside(problem, values, errors) | _lost(problem, values, errors)


def highest_supplied(problem: FitProblem) -> float:
    """The concentration that the working model's solute cannot pass, or 0 if there is none."""
    model = problem.model
    history = model.history(max(problem.points.t.max() - problem.offsets.time_zero, 0))
    if history.impulse or any(one.production for one in model.problem().layers):
        return 0.0
    return max(history.highest(), model.initial_concentration(), 0.0)


def too_few(points: int, free: int) -> Iterator[Doubt]:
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


def faster_than_water(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    if "retardation" not in problem.names:
        return
    i = problem.names.index("retardation")
    if values[i] + errors.quantile * errors.stderr[i] < 0.8:
        yield Doubt(
            "caution",
            f"A retardation of {values[i]:.3g} means that the solute is much faster than the "
            "water. Check the velocity and the distance.",
        )


def unresolved(problem: FitProblem, values: Array) -> Iterator[Doubt]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        problem.misfit(values, problem.points)
    if any(issubclass(warning.category, AccuracyWarning) for warning in caught):
        yield Doubt(
            "caution",
            "The model cannot be computed to its full accuracy at the fitted values. If the "
            "dispersion is next to nothing, hold it at a value that you know.",
        )


def tangled_values(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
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
            f"The data cannot determine {listed(problem, errors.tangled)} separately: a change "
            "in one is undone by another. Hold one of them at a value that you know.",
        )


def idle_values(problem: FitProblem, errors: Errors) -> Iterator[Doubt]:
    if errors.idle.any():
        yield Doubt(
            "serious",
            f"The data cannot determine {listed(problem, errors.idle)}: near the value found, "
            "a change makes no difference at the measured points. Hold what cannot be "
            "determined, or measure where the concentration changes.",
        )


def at_bounds(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    """Of those that the model sets."""
    stopped = problem.on_bound(values) & ~errors.tangled & ~_on_given_bound(problem, values)
    for item, value in itertools.compress(zip(problem.declared, values, strict=True), stopped):
        yield Doubt(
            "caution",
            f"{item.label} stopped at its bound, {0 if value == SMALLEST else value:g}, so its "
            "interval is only a guide. Hold it at that value and fit again.",
        )


def at_given_bounds(problem: FitProblem, values: Array) -> Iterator[Doubt]:
    for i in np.flatnonzero(_on_given_bound(problem, values)):
        yield Doubt(
            "caution",
            f"{problem.declared[i].label} stopped at its bound, {values[i]:g}, so that value comes "
            "from you and not from the data. Widen the bound, or hold the value there.",
        )


def _on_given_bound(problem: FitProblem, values: Array) -> Array:
    bounds = [problem.constraints.bounds.get(name, ()) for name in problem.names]
    return np.array([value in ends for value, ends in zip(values, bounds, strict=True)])


def _inside(problem: FitProblem, values: Array, errors: Errors) -> Array:
    return ~errors.unknown & ~problem.on_bound(values)


def wider_than(problem: FitProblem, values: Array, errors: Errors, share: float) -> Array:
    """Which intervals reach further from the value than this share of its size."""
    # The zero of a clock is arbitrary, and a concentration near 0 is judged beside the signal.
    size = np.where(problem.is_offset, problem.offset_size, np.abs(values))
    is_concentration = [item.dimension == "M/L³" for item in problem.declared]
    size = np.where(is_concentration, np.maximum(size, 0.1 * np.ptp(problem.points.c)), size)
    return _inside(problem, values, errors) & (errors.quantile * errors.stderr > share * size)


def _lost(problem: FitProblem, values: Array, errors: Errors) -> Array:
    # An interval that includes 0 is an answer for a decay rate, but not for a dispersion.
    is_never_0 = problem.logarithmic | np.isin(problem.names, TRIO)
    return wider_than(problem, values, errors, 1) & is_never_0


def loose_values(
    problem: FitProblem, values: Array, errors: Errors, wide: Array
) -> Iterator[Doubt]:
    lost = _lost(problem, values, errors) & wide
    if lost.any():
        yield Doubt(
            "serious",
            f"The data hardly determine {listed(problem, lost)}: the uncertainty is larger than "
            "the value itself. Fit fewer values, or measure more points where the concentration "
            "changes.",
        )
    if (wide & ~lost).any():
        yield Doubt(
            "caution",
            f"The data determine {listed(problem, wide & ~lost)} only roughly. Report the whole "
            "95% interval, because it is wide.",
        )


def lopsided_intervals(
    problem: FitProblem, values: Array, errors: Errors, ssq: float, wide: Array
) -> Iterator[Doubt]:
    # Two intervals out along each valley, the sum of squares should have risen by four steps.
    step = noticeable_rise(problem, errors, ssq)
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
            f"The interval for {listed(problem, lopsided)} is too narrow: values far outside it "
            "fit as well. Report the result as a rough estimate.",
        )


def correlated_values(problem: FitProblem, values: Array, errors: Errors) -> Iterator[Doubt]:
    strength = np.nan_to_num(np.abs(errors.correlation))
    np.fill_diagonal(strength, 0)
    if (linked := strength.max(axis=0) > 0.99).any():
        # A correlation does no harm while every interval is still narrow.
        yield Doubt(
            "caution" if (linked & wider_than(problem, values, errors, 0.02)).any() else "note",
            f"The values of {listed(problem, linked)} are strongly correlated "
            f"({min(strength.max(), 0.999):.3f}): a change in one is almost undone by another. "
            "If you know one of them, hold it and fit again.",
        )


def other_minima(
    problem: FitProblem, values: Array, errors: Errors, ssq: float, minima: Sequence[Array]
) -> Iterator[Doubt]:
    step = noticeable_rise(problem, errors, ssq)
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
