"""Where a column ends up: its steady state, and the furthest that a plume ever gets."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from solvers._analysis.fronts import Front
from solvers._numerics.history import History
from solvers._numerics.medium import Medium

# The steady state is the transform at s → 0. At 0 itself, still water would give 0/0.
AT_REST = np.array([[1e-100 + 0j]])
_STRIDE = 3.0
_MOST_STRIDES = 20


def final_value(history: History) -> float:
    """The value at which g(t) settles."""
    if history.open_ended:
        raise ValueError("a function with no duration has no known steady state")
    lasting = [term for term in history.terms if term.amplitude and term.stop is None]
    if any(term.rate.imag for term in lasting):
        raise ValueError("a periodic source that never stops has no steady state")
    return sum(term.amplitude.real for term in lasting if not term.rate)


def decay_lengths(fronts: Sequence[Front]) -> list[float]:
    """The distance in which each front's steady profile falls by the factor e, if it falls."""
    media = [Medium(*front) for front in fronts]
    rates = (2 * medium.stretch * medium.root_gaps(0.0)[0] for medium in media)
    return [1 / rate for rate in rates if rate > 1e-49]


def furthest_above(
    highest: Callable[[float], float], limit: float, start: float, end: float
) -> float:
    """The last distance up to `end` at which the `highest` concentration is above `limit`.

    That envelope falls, or for a daughter rises to one maximum and then falls. The search
    sets out from `start`, and gives 0 if the limit is passed nowhere.
    """
    x = [min(start, end)]
    c = [highest(x[0])]
    while x[-1] < end and (c[-1] > limit or len(c) == 1 or c[-1] > c[-2]):
        x.append(min(_STRIDE * x[-1], end))
        c.append(highest(x[-1]))
    if c[-1] > limit:
        return end
    while limit >= c[0] >= max(c) and x[0] > start / _STRIDE**_MOST_STRIDES:
        x.insert(0, x[0] / _STRIDE)
        c.insert(0, highest(x[0]))
    if max(c) > limit:
        last = max(i for i, value in enumerate(c) if value > limit)
        above, below = x[last : last + 2]
    else:
        # The maximum may pass the limit between two strides.
        top = int(np.argmax(c))
        around = x[max(top - 1, 0)], x[min(top + 1, len(x) - 1)]
        options = {"xatol": 1e-5 * around[1]}
        found = minimize_scalar(lambda at: -highest(at), bounds=around, options=options)
        if -found.fun <= limit:
            return 0.0
        above, below = found.x, around[1]
    return brentq(lambda at: highest(at) - limit, above, below, xtol=math.ulp(0), rtol=1e-8)
