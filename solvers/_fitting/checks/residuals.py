"""Whether the residuals are noise, and how much it matters if they are not."""

import math
from collections.abc import Iterator

import numpy as np

from solvers._fitting.checks.grades import Doubt, graded
from solvers._fitting.problem import EXACT, FitProblem
from solvers._numerics.medium import Array

_FEWEST = 6
_ADVICE = {
    "note": "This is small, and usual for real measurements.",
    "caution": "The model misses part of what happened, so describe the pattern in your report.",
    "serious": "The model does not describe these data. Check what is held, or try another model.",
}


def noise(residuals: Array, curves: list[Array]) -> float:
    """The standard deviation of the scatter, from neighbours so that a slow misfit drops out."""
    steps = np.concatenate([np.diff(residuals[curve]) for curve in curves])
    return math.sqrt(np.mean(np.square(steps)) / 2) if steps.size else 0.0


def pattern(problem: FitProblem, misfit: Array) -> Iterator[Doubt]:
    """A warning if the weighted `misfit` has a pattern, graded by its size against the signal."""
    if not has_pattern(problem, misfit):
        return
    share = systematic_share(problem, misfit)
    grade = graded(share, caution=0.05, serious=0.2)
    size = f"up to about {100 * share:.0f}%" if share >= 0.01 else "less than 1%"
    text = (
        f"The residuals follow a pattern: over some stretches the curve misses the data by {size} "
        f"of the signal. {_ADVICE[grade]}"
    )
    if (factor := _widening(misfit[np.concatenate(problem.points.curves())])) >= 1.25:
        rounded = round(2 * factor) / 2 if factor < 3 else round(factor)
        text += f" Because of the pattern, the true intervals are about {rounded:g} times as wide."
    yield Doubt(grade, text)


def has_pattern(problem: FitProblem, misfit: Array) -> bool:
    points = problem.points
    return bool(np.ptp(points.c)) and too_few_runs(misfit[np.concatenate(points.curves())])


def imbalance(problem: FitProblem, values: Array, misfit: Array) -> Iterator[Doubt]:
    """A warning if the data hold another mass than the curve, or lie all on one side of it."""
    points, curves = problem.points, problem.points.curves()
    fitted = problem.predict(values, *points.where)
    signal, excess = fitted - problem.offsets.background, points.c - fitted
    for curve in curves:
        high = curve[signal[curve] > 0.1 * signal[curve].max()]
        if high.size < _FEWEST:
            continue
        share = excess[high].sum() / signal[high].sum()
        scatter = noise(excess, [high]) * math.sqrt(high.size) / signal[high].sum()
        one_sided = np.mean(np.sign(excess[high]) == np.sign(share)) >= 0.9
        if abs(share) > max(0.02 if one_sided else 0.05, 3 * scatter):
            side, more = ("above", "more") if share > 0 else ("below", "less")
            yield Doubt(
                "caution",
                f"The points lie {side} the curve: they hold {abs(share):.0%} {more} solute than "
                "it does, and nothing in the fit accounts for that. Check what went in, and "
                "whether the solute can be lost on its way.",
            )
            return


def too_few_runs(residuals: Array) -> bool:
    """Wald and Wolfowitz's test of the runs of one sign, at about one false alarm in 200."""
    # On a baseline with no noise the residuals are tiny and all of one sign, which is no pattern.
    least = max(EXACT, 0.03 * math.sqrt(np.mean(np.square(residuals))))
    signs = np.sign(residuals[np.abs(residuals) > least])
    if signs.size < 8:
        return False
    above = np.count_nonzero(signs > 0)
    runs = 1 + np.count_nonzero(np.diff(signs))
    mixed = 2 * above * (signs.size - above) / signs.size
    deviation = math.sqrt(max(mixed * (mixed - 1), 0) / (signs.size - 1))
    return bool(runs <= mixed + 1 - 2.6 * deviation)


def systematic_share(problem: FitProblem, misfit: Array) -> float:
    """The largest mean residual over any stretch, beyond noise, as a share of the data's range.

    A mean over the whole record would let a long baseline hide a badly fitted peak.
    """
    points, curves = problem.points, problem.points.curves()
    chance = noise(misfit, curves) ** 2 * 2 * math.log(misfit.size)
    largest = 0.0
    for curve in curves:
        sums = np.cumsum(np.append(0, misfit[curve] / points.precision[curve]))
        variances = np.cumsum(np.append(0, chance / points.precision[curve] ** 2))
        for width in 2 ** np.arange(1, curve.size.bit_length()):
            excess = (sums[width:] - sums[:-width]) ** 2 - (variances[width:] - variances[:-width])
            largest = max(largest, math.sqrt(max(excess.max(), 0)) / width)
    return float(largest * problem.magnitude / (np.ptp(points.c) or problem.magnitude))


def _widening(residuals: Array) -> float:
    """The factor on a standard error when each residual remembers part of the one before."""
    memory = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))
    return math.sqrt(min((1 + memory) / (1 - memory), residuals.size))
