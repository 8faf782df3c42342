"""The answers to many draws. Workers import this, so it stays clear of Panel and Bokeh."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import negligible
from app._scene.case import Case
from app._scene.draws import Uncertain
from solvers import History


class Percentiles(NamedTuple):
    """Those at 5%, 50% and 95%. Without a range they are one number."""

    low: float
    middle: float
    high: float


class Chance(NamedTuple):
    """In how many of the draws the limit is passed."""

    passed: int
    draws: int


Found = dict[str, Any]


def removal_time(history: History) -> float | None:
    """From when on the source supplies nothing. One that only fades is never removed."""
    onsets = history.onsets()
    if history.end() > onsets[-1]:
        return None
    shares = np.array([[1e-9], [0.37], [1 - 1e-9]])
    is_on = history((onsets[:-1] + shares * np.diff(onsets)).ravel()).reshape(3, -1).any(axis=0)
    return float(onsets[1:][is_on][-1]) if is_on.any() else 0.0


def at_place_and_time(draw: Uncertain) -> dict[str, float]:
    cut: Any = draw.case.cut("profile")
    if not cut:
        raise ValueError(draw.case.why_no_profile())
    return {"here": float(cut(np.array(draw.case.x)))}


def only_rises(case: Case) -> bool:
    """Under a constant source that never stops, a clean column rises to its steady state."""
    problem, history = case.settings.problem, case.model.history()
    is_constant = all(not (term.rate or term.stop) for term in history.terms)
    is_constant &= not (history.impulse or history.tabulated) and history.onsets().size == 1
    is_plain = not (problem.unknown or problem.initial or problem.layers or case.species)
    return is_constant and is_plain and case.kind == "resident" and history.highest() > 0


def at_peak(draw: Uncertain) -> dict[str, float]:
    case = draw.case
    if case.x > 0 and only_rises(case):
        with suppress(ValueError):
            return {"peak": float(case.model.steady_state(case.x)), "peak_time": math.inf}
    time, highest = case.model.peak(case.x, case.kind, species=case.species)
    return {"peak": highest, "peak_time": time}


def above_limit(draw: Uncertain) -> dict[str, float]:
    """When c at x first passes the limit, and for how long it stays above it with no source."""
    cut: Any = draw.case.cut("breakthrough")
    spans, removal = cut.above(draw.limit).spans, removal_time(cut.model.history())
    last = spans[-1][1] if spans else 0.0
    clean_up = math.inf if removal is None else max(last - removal, 0.0)
    return {"first": spans[0][0] if spans else math.inf, "clean_up": clean_up}


def plume_reach(draw: Uncertain) -> dict[str, float]:
    """At t, or for the steady state the furthest ever."""
    case, limit = draw.case, draw.limit or math.inf
    if case.t == math.inf:
        return {"reach": case.model.furthest_reach(limit, case.kind, species=case.species)}
    spans = case.model.plume(case.t, limit, case.kind, species=case.species) or [(0.0, 0.0)]
    return {"reach": max(spans[-1][1], spans[0][0], key=abs)}


Answers = Callable[[Uncertain], dict[str, float]]
_CONCENTRATIONS = ("here", "peak")


def percentiles(answers: Answers, uncertain: Uncertain, count: int) -> Found:
    """Those of each of the `answers`, and for a concentration its chance of passing the limit."""
    middle = answers(uncertain)
    if not uncertain.ranges:
        return {name: Percentiles(value, value, value) for name, value in middle.items()}

    def with_limit(draw: Uncertain) -> list[float]:
        return [*answers(draw).values(), draw.limit or math.inf]

    spread = uncertain.spread(with_limit, count)
    rows, (*columns, limits) = spread.percentile([5, 50, 95]).T.tolist(), spread.answers.T
    found: Found = {name: Percentiles(*row) for name, row in zip(middle, rows, strict=False)}
    for name, column in zip(middle, columns, strict=True):
        if uncertain.limit and name in _CONCENTRATIONS:
            found[f"{name}_chance"] = Chance(int(np.sum(column > limits)), column.size)
    return found


def ranking(answers: Answers, name: str, uncertain: Uncertain, count: int) -> Found:
    """Sobol's total indices of one answer, by role or by roles that are correlated."""
    cut: Any = uncertain.case.cut("breakthrough")
    # Whether next to nothing is 1e-30 or 1e-300 would swamp the logarithms of all other answers.
    least = negligible(cut, 1e-12) if name in _CONCENTRATIONS else 0.0

    def floored(draw: Uncertain) -> float:
        value = answers(draw)[name]
        return least if abs(value) < least else value

    return {"ranking": uncertain.spread(floored, count, ranked=True).importance}
