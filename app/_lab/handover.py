"""How a fit hands its uncertainty to the forecast. Workers import this."""

from collections.abc import Callable, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from app._scene.fit import FittedRanges
from app._scene.ranges import Ranges
from app._scene.scene import Scene
from app._words import listed
from solvers import FitResult, propagate

# Beyond this ratio of its ends, a range from the fit's slopes means nothing.
_WIDEST = 1e3
# Data without noise give ranges of this relative width, which are only rounding.
_NARROWEST = 1e-5


class Typed(NamedTuple):
    """How a value on the page follows from fitted ones, and the names of those that it `needs`."""

    value: Callable[[Mapping[str, float]], float | None]
    needs: tuple[str, ...]


def fitted_ranges(result: FitResult, typed: Mapping[str, Typed]) -> FittedRanges:
    """For each role in `typed`."""
    values, errors = result.values, result.stderr
    loose = [n for n in values if n in result.undetermined or 0 < 2 * values[n] < errors[n]]
    roles = [role for role, one in typed.items() if {*one.needs}.isdisjoint(loose)]
    if not roles:
        return FittedRanges(open=list(typed))

    def drawn(**fitted: float) -> list[float]:
        return [np.inf if (v := typed[role].value(fitted)) is None else v for role in roles]

    held = {name: (values[name], values[name]) for name in loose}
    spread = propagate(drawn, held, fitted=result, ranked=False)
    ends, scores, settled = {}, {}, set()
    rows = zip(roles, spread.percentile([5, 95]).T.tolist(), spread.answers.T, strict=True)
    for role, (low, high), draws in rows:
        if not np.isfinite(draws).all() or 0 < _WIDEST * low < high:
            continue
        settled.add(role)
        if high - low > _NARROWEST * abs(high):
            ends[role] = low, high
            scores[role] = np.log(draws) if draws.min() > 0 else draws
    pairs = [
        (a, b, round(float(np.corrcoef(scores[a], scores[b])[0, 1]), 5))
        for a, b in combinations(sorted(ends), 2)
    ]
    return FittedRanges(ends, pairs, [role for role in typed if role not in settled])


def hand_over(scene: Scene, fitted: FittedRanges) -> None:
    """The fitted values get the fit's ranges in place of any others."""
    ranges = Ranges(fitted.ends, {(a, b): r for a, b, r in fitted.correlations})
    scene.ranges = scene.ranges.without(fitted.open).joined(ranges)


def left_open(scene: Scene, fitted: FittedRanges) -> str:
    """A warning about the fitted values that are not determined and have no range either."""
    numbers = scene.numbers()
    roles = [role for role in fitted.open if role in numbers and role not in scene.ranges.ends]
    if not roles:
        return ""
    words = listed([f"the {numbers[role][0].in_words}" for role in roles])
    return (
        f"The data do not determine {words}, so the forecast is less sure than its range says. "
        f"Type a range of your own for {'each' if roles[1:] else 'it'}."
    )
