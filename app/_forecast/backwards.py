"""The values of one parameter at which the peak at x just meets the limit."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from app._curves.cuts import Span, as_curve
from app._forecast.outcomes import Found, at_peak
from app._parameters.controls import known_controls
from app._scene.draws import Uncertain
from app._workers.progress import report
from solvers import AccuracyWarning

# How many decades are searched on either side of the present value, and in how many steps each.
_WIDE, _ON_GRID = (6, 3), (2, 2)
# A peak that only equals the limit meets it.
_EQUAL = 1e-9


class Solutions(NamedTuple):
    """The `values` divide what was `searched` into stretches that meet the limit and pass it."""

    values: list[float]
    searched: Span
    starts_above: bool


def just_meeting(uncertain: Uncertain, role: str) -> Found:
    @cache
    def excess(value: float) -> float:
        peak = at_peak(uncertain.with_values({role: value}))["peak"]
        return math.log(min(max(peak / (uncertain.limit or 1), 1e-300), 1e300)) - _EQUAL

    ladder, possible = _ladder(uncertain, role), []
    with warnings.catch_warnings(action="error", category=AccuracyWarning), as_curve():
        for done, value in enumerate(ladder):
            report(done / len(ladder))
            with suppress(ValueError, AccuracyWarning):
                excess(value)
                possible.append(value)
    if not possible[1:]:
        raise ValueError("no other value of that parameter makes a possible problem")
    possible = sorted([*possible, *_turning_points(excess, possible)])
    brackets = ((a, b) for a, b in pairwise(possible) if (excess(a) > 0) != (excess(b) > 0))
    digits = 1e-4 if uncertain.case.model.resolution() else 1e-9
    values = [brentq(excess, a, b, xtol=digits * (b - a)) for a, b in brackets]
    return {"search": Solutions(values, (possible[0], possible[-1]), excess(possible[0]) > 0)}


def _ladder(uncertain: Uncertain, role: str) -> list[float]:
    """Values in even steps of their logarithm, of both signs, with 0 and with the bounds."""
    case = uncertain.case
    bounds: Any = case.model.extent()
    value, usual = case.x, 1.0
    if role != "x":
        control = case.settings.in_use().get(role) or known_controls()[role]
        value, bounds = case.settings.value(control), control.declared.bounds or ()
        usual = control.declared.softbounds[1] / 2
    decades, steps = _ON_GRID if case.model.resolution() else _WIDE
    sizes = abs(value or usual) * np.logspace(-decades, decades, 2 * decades * steps + 1)
    ends = (end for end in bounds if end is not None and math.isfinite(end))
    every = sorted({0.0, *ends, *sizes.tolist(), *(-sizes).tolist()})
    return every if role == "x" else list(filter(control.allows, every))


def _turning_points(excess: Callable[[float], float], values: list[float]) -> list[float]:
    """Between two steps the peak may pass the limit and come back."""
    found = []
    for before, value, after in zip(values, values[1:], values[2:], strict=False):
        side = math.copysign(1, excess(value))
        if side * excess(value) < min(side * excess(before), side * excess(after)) - 1e-6:
            closest = minimize_scalar(
                lambda one, side=side: side * excess(one),
                bounds=(before, after),
                options={"xatol": 1e-4 * (after - before)},
            )
            found.append(float(closest.x))
    return found
