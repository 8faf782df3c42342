"""The mean and variance of the time at which solute arrives somewhere."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers._numerics import finite
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium
from solvers._numerics.piecewise import WEIGHTS, within


class Arrival(NamedTuple):
    """The `mean` [T] and the `variance` [T²] of the time at which solute arrives.

    >>> from solvers import Model1
    >>> print(f"{Model1(velocity=2, retardation=3).arrival(x=10).mean:.1f}")
    15.0
    """

    mean: float
    variance: float


def travel(medium: Medium, distances: list[float], response: Callable[[Array], Array]) -> Arrival:
    """The moments of `response`(t), the curve that an impulse at t = 0 causes from so far away."""
    lags = np.sort(medium.lag(np.array(distances)[:, None], np.arange(7, -7.5, -0.5)), axis=None)
    end = lags[-1]
    if medium.length is not None:
        forgotten = 60 / max(finite.slowest_rate(medium) + medium.decay, 1e-100)
        end = forgotten if medium.velocity < 0 else min(end, forgotten + lags[0])
    if end > 1e100:
        return Arrival(math.inf, math.inf)
    start = max(lags[0], 1e-40 * end)
    spread = np.geomspace(start, end, math.ceil(math.log2(end / start)) + 2)
    # In √t the curve is smooth even at the inlet.
    edges = np.sqrt(np.unique([0, *lags[(lags > start) & (lags < end)], *spread]))
    root = within(edges[:-1], edges[1:])
    return _moments(root**2, response(root**2) * root * WEIGHTS * np.diff(edges)[:, None])


def is_source_at_inlet(inlet: str, kind: str) -> bool:
    """Whether the concentration of this kind at x = 0 is g itself, and so arrives as g does."""
    if inlet == "first" and kind == "flux":
        raise ValueError("at a first-type inlet the flux concentration has no arrival time")
    return (inlet == "third") == (kind == "flux")


def entry(history: History) -> Arrival:
    """The moments of g(t) if it comes to an end, and otherwise those of its first instant."""
    if not 0 < (end := history.end()) < math.inf:
        return Arrival(_first_instant(history), 0.0)
    return _moments(*history.resolved(end).quadrature())


def _first_instant(history: History) -> float:
    starts = [term.start for term in history.terms if term.amplitude]
    if history.pieces:
        starts += history.pieces.edges[:-1][history.pieces.coefficients.any(axis=0)].tolist()
    return float(min(starts, default=0.0))


def _moments(times: Array, masses: Array) -> Arrival:
    if not (total := masses.sum()) > 1e-290:
        raise ValueError("no solute arrives there, so it has no arrival time")
    mean = (times * masses).sum() / total
    return Arrival(float(mean), float(((times - mean) ** 2 * masses).sum() / total))
