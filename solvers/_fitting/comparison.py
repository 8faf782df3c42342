"""Whether a model with more parameters fits so much better that they earn their place."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from solvers._fitting.checks.residuals import too_few_runs
from solvers._fitting.result import FitResult

_SIGNIFICANT = 0.01
# With thousands of points any gain is significant, so it also has to be this large.
_WORTHWHILE = 1.25
# Residuals with a pattern are not independent, and then the test is too easily passed.
_WORTHWHILE_WITH_PATTERN = 2


class Comparison(NamedTuple):
    """What `compare_fits` found.

    `gain` is how many times smaller the sum of squares became, and `chance` is how often noise
    alone would give that much. `text` is the verdict in plain words.

    >>> Comparison(earned=False, gain=1.02, chance=0.6, text="Keep the simpler model.").earned
    False
    """

    earned: bool
    gain: float
    chance: float
    text: str


def compare_fits(simple: FitResult, richer: FitResult) -> Comparison:
    """Judge two fits to the same points, of which the `richer` has more free values.

    It is an F-test in which both fits have the same weights. The gain also has to be large enough
    to matter, and the data have to determine the richer fit. With non-detects the gain comes from
    the ratio of the likelihoods.

    >>> from solvers import Column, Nonequilibrium, fit
    >>> t = np.linspace(0.2, 8, 40)
    >>> c = Nonequilibrium(dispersion=0.02).concentration(1, t) + 0.003 * np.sin(t * 1e3)
    >>> free = ["dispersion", "equilibrium_fraction", "exchange"]
    >>> compare_fits(fit(Column(), 1, t, c, free[:1]), fit(Nonequilibrium(), 1, t, c, free)).earned
    True
    """
    problems = [result._linearised[0] for result in (simple, richer)]  # noqa: SLF001
    first, second = (problem.points for problem in problems)
    keys = ("x", "t", "c", "y", "z", "non_detect")
    if not all(np.array_equal(getattr(first, key), getattr(second, key)) for key in keys):
        raise ValueError("the two fits must be to the same points")
    if first.in_logs != second.in_logs:
        raise ValueError("a fit in ln c can be compared only with another that has weights='log'")
    if (extra := len(richer.values) - len(simple.values)) < 1:
        raise ValueError("the second fit must have more free values than the first")
    points = replace(first, precision=np.sqrt(first.precision * second.precision))
    before, after = (
        problem.misfit_of(result.predict(*points.where), points) * problem.unit
        for problem, result in zip(problems, (simple, richer), strict=True)
    )
    # Below this both fits are exact, and their ratio is only rounding.
    size = 1 if points.in_logs else np.abs(points.c * points.precision).max()
    floor = points.c.size * (1e-7 * size) ** 2 + 1e-300
    gain = float((before @ before + floor) / (after @ after + floor))
    freedom = points.detects - len(richer.values)
    chance = (
        float(fdtrc(extra, freedom, max(gain - 1, 0) * freedom / extra)) if freedom > 0 else 1.0
    )
    order = np.concatenate(points.curves())
    has_pattern = too_few_runs(after[order[~points.non_detect[order]]] / problems[1].unit)
    earned, text = _verdict(gain, chance, has_pattern, richer)
    return Comparison(earned, gain, chance, text)


def _verdict(gain: float, chance: float, has_pattern: bool, richer: FitResult) -> tuple[bool, str]:
    factor = "more than 100" if gain > 100 else f"{gain:.1f}"
    smaller = f"The sum of squares becomes {factor} times smaller"
    if gain < _WORTHWHILE:
        return False, (
            "The extra parameters are not worth having. The fit is hardly better with them, so "
            "report the simpler model."
        )
    if chance > _SIGNIFICANT:
        return False, (
            f"The extra parameters are not worth having. {smaller}, but with these points that "
            "could be chance. Report the simpler model, or measure more points."
        )
    if has_pattern and gain < _WORTHWHILE_WITH_PATTERN:
        return False, (
            f"The extra parameters are not yet justified. {smaller}, but both fits "
            "leave a pattern, so something else may be wrong. Check what is held."
        )
    if richer.verdict.grade == "serious" or math.inf in richer.stderr.values():
        return False, (
            f"The extra parameters are not yet justified. {smaller}, so the simpler "
            "model misses something, but the richer fit has a serious problem of its own."
        )
    return True, (
        f"The extra parameters are justified. {smaller}, which is more than chance would "
        "give, and the data determine them."
    )
