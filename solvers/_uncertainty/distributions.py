"""The distributions that ranges stand for, and draws from them."""

import math
from collections.abc import Mapping
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from solvers._models.interface.model import Model
from solvers._models.sources import Source
from solvers._numerics.medium import Array
from solvers._parameters.quantity import quantities
from solvers._properties.properties import Properties

# The 95th percentile of the standard normal distribution.
Z_95 = float(ndtri(0.95))
# Correlations that were rounded for a link may miss being possible by this much.
_ROUNDING = 1e-3

Correlations = Mapping[tuple[str, str], float]


class Distribution(NamedTuple):
    """`low` and `high` are its 5th and 95th percentiles."""

    low: float
    high: float
    bounds: tuple[float, float]

    def at(self, scores: Array) -> Array:
        """The values at these scores of the standard normal distribution."""
        share = (1 + scores / Z_95) / 2
        if self.low > 0:
            values = self.low * (self.high / self.low) ** share
        else:
            values = self.low + (self.high - self.low) * share
        # To leave out the draws beyond a bound would move the percentiles away from the ends.
        return np.clip(values, *self.bounds)


def distribution(name: str, ends: Any, bounds: Any) -> Distribution:
    """Without `bounds`, a parameter's name brings those of that parameter."""
    low, high = _pair(f"the range of {name}", ends, (math.nan, math.nan))
    if not -math.inf < low <= high < math.inf:
        raise ValueError(f"the range of {name} needs two finite ends, the lower first, not {ends}")
    if bounds is None:
        least, most = declared_bounds(name)
    else:
        least, most = _pair(f"the bounds of {name}", bounds, (-math.inf, math.inf))
    if not least <= low <= high <= most:
        raise ValueError(
            f"the range of {name}, {low:g} to {high:g}, must lie within its bounds, {least:g} to "
            f"{most:g}"
        )
    return Distribution(low, high, (least, most))


@cache
def declared_bounds(name: str) -> tuple[float, float]:
    """The widest that any of the package's parameters of this name has."""
    owners = [Properties, *_descendants(Model), *_descendants(Source)]
    found = [q.bounds or (None, None) for one in owners if (q := quantities(one).get(name))]
    lows, highs = zip(*found or [(None, None)], strict=True)
    return -math.inf if None in lows else min(lows), math.inf if None in highs else max(highs)


def groups(names: list[str], correlations: Correlations) -> list[list[int]]:
    """The indices of the names, with those that are correlated in one group."""
    found = [[index] for index in range(len(names))]
    for pair in (pair for pair, r in correlations.items() if r):
        joined = [group for group in found if any(names[index] in pair for index in group)]
        found = [group for group in found if group not in joined]
        found.append(sorted(index for group in joined for index in group))
    return sorted(found)


def mixing(names: list[str], correlations: Correlations) -> Array:
    """The matrix that turns rows of independent scores into correlated ones."""
    matrix = np.eye(len(names))
    for pair, r in correlations.items():
        if not (isinstance(pair, tuple) and len(pair) == len({*pair} & {*names}) == 2):
            raise ValueError(f"a correlation is between two names that have ranges, not {pair!r}")
        if not (isinstance(r, Real) and abs(float(r)) <= 1):
            raise ValueError(f"a correlation must be from -1 to 1, not {r!r}")
        first, second = map(names.index, pair)
        matrix[first, second] = matrix[second, first] = r
    # Unlike a Cholesky factor, the symmetric root exists for a correlation of 1 too.
    sizes, axes = np.linalg.eigh(matrix)
    if sizes.min() < -_ROUNDING:
        raise ValueError("these correlations contradict one another")
    return axes * np.sqrt(np.maximum(sizes, 0)) @ axes.T


def _pair(what: str, ends: Any, for_none: tuple[float, float]) -> tuple[float, float]:
    try:
        if isinstance(ends, str):
            raise TypeError
        low, high = (a if b is None else float(b) for a, b in zip(for_none, ends, strict=True))
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be two numbers, not {ends!r:.60}") from None
    return low, high


def _descendants(base: type) -> list[Any]:
    classes: list[Any] = base.__subclasses__()
    own = (one for one in classes if one.__module__.startswith("solvers."))
    return [found for one in own for found in (one, *_descendants(one))]
