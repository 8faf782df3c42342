"""A fit's uncertainty as ranges and correlations."""

import math
from collections.abc import Collection
from itertools import combinations

from scipy.special import stdtrit

from solvers._fitting.result import FitResult
from solvers._uncertainty.distributions import Correlations, declared_bounds


def ranges_of(
    result: FitResult, others: Collection[str]
) -> tuple[dict[str, tuple[float, float]], Correlations]:
    """Those of the fitted values that are not among the `others`."""
    names = [name for name in result.values if name not in others]
    if unknown := [name for name in names if name in result.undetermined]:
        raise ValueError(
            f"the fit did not determine {', '.join(unknown)}, so give a range of your own for that"
        )
    index = {name: position for position, name in enumerate(result.values)}
    correlations = {
        (a, b): max(-1.0, min(float(result.correlation[index[a], index[b]]), 1.0))
        for a, b in combinations(names, 2)
        if result.stderr[a] and result.stderr[b]
    }
    return {name: _range(name, result) for name in names}, correlations


def _range(name: str, result: FitResult) -> tuple[float, float]:
    # Few points leave the scatter itself unsure, which Student's t allows for.
    value, half = result.values[name], stdtrit(result.freedom, 0.95) * result.stderr[name]
    least, most = declared_bounds(name)
    # Two ends above 0 stand for a lognormal distribution, whose median is their geometric mean.
    if value > (0 if least >= 0 else half):
        factor = math.exp(min(half / value, 100))
        return value / factor, min(value * factor, most)
    return max(value - half, least), min(value + half, most)
