"""Quadrature rules for ∫ g(t − τ) G(x, τ) f(τ) dτ, where f is smooth in ln τ.

G is the semi-infinite column's response to an impulse. The panels of τ come from one lattice in
ln τ, so that many points share them and f has to be evaluated only once on each.
"""

from typing import NamedTuple

import numpy as np

from solvers._numerics import duhamel, semi_infinite
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.piecewise import ORDER, WEIGHTS, exponential_weights, within
from solvers._numerics.superposition import ExponentialTerm

# This many widths from its front, G underflows.
_UNDERFLOWS = 28.0


class Rule(NamedTuple):
    """Each row is a panel of one point. The integral is the sum of masses · f(lags)."""

    point: Array
    lags: Array
    masses: Array


def rule(
    medium: Medium, history: History, x: Array, t: Array, field: Field, least: float, aside: float
) -> Rule:
    """For flat x and t > 0. Lags below the `least` may be left out.

    If f has first to spread a distance `aside`, G·f is a front that has gone the diagonal.
    """
    way = np.hypot(x, aside)
    parts = [Rule(np.zeros(0, int), *np.zeros((2, 0, ORDER)))]
    parts += [_for_term(medium, term, way, t, least) for term in history.terms if term.amplitude]
    if history.impulse:
        lags = np.repeat(t[:, None], ORDER, axis=1)
        parts.append(Rule(np.arange(t.size), lags, np.full(lags.shape, history.impulse / ORDER)))
    if history.pieces:
        parts.append(Rule(*duhamel.panels(medium, history.pieces, way, t, least)))
    point, lags, masses = map(np.concatenate, zip(*parts, strict=True))
    response = semi_infinite.impulse(medium, np.repeat(x[point], ORDER), lags.ravel(), field)
    return Rule(point, lags, masses * response.reshape(lags.shape))


def _for_term(medium: Medium, term: ExponentialTerm, x: Array, t: Array, least: float) -> Rule:
    amplitude, rate, stop, start = term
    young, old = np.maximum(t - (stop or np.inf), 0), t - start
    point, low, high = _panels(medium, x, young, old, least, abs(rate))
    half = (high - low)[:, None] / 2
    if not rate:
        return Rule(point, within(low, high), amplitude.real * half * WEIGHTS)
    level = amplitude * np.exp(rate.real * (t[point] - high))
    if rate.imag:
        # At a late time t − τ would round differently on each panel, and so would the phase.
        level = level * np.exp(1j * rate.imag * t[point]) * np.exp(-1j * rate.imag * high)
    masses = level[:, None] * half * exponential_weights(-rate * half[:, 0])
    return Rule(point, within(low, high), masses.real)


def _panels(
    medium: Medium, x: Array, young: Array, old: Array, least: float, rate: float
) -> tuple[Array, Array, Array]:
    """The point and the two ends of each panel between `young` and `old` on which G counts."""
    # Far from the front, G counts where it is not small beside its largest value in that range.
    ahead = np.clip(medium.offset(x, old), 0, _UNDERFLOWS)
    behind = np.clip(-medium.offset(x, young), 0, _UNDERFLOWS)
    first = np.maximum(np.maximum(medium.lag(x, np.hypot(ahead, duhamel.NIL)), young), least)
    last = np.minimum(medium.lag(x, -np.hypot(behind, duhamel.NIL)), old)
    (index,) = np.nonzero(first < last)
    first, last = first[index], last[index]

    # A panel spans at most four widths of the front, and a factor of e in τ.
    steepness = np.sqrt(36 + medium.peclet(x[index])) * (1 + (ahead + behind)[index] / 4)
    step = np.exp2(np.floor(np.log2(8 / steepness)))
    # Under a rapid source G is interpolated, which takes more nodes than to integrate it.
    step[rate * last * step > 4] /= 4
    lowest = np.floor(np.log(first) / step)
    count = np.maximum(np.ceil(np.log(last) / step) - lowest, 1).astype(int)
    own = np.repeat(np.arange(index.size), count)
    place = lowest[own] + (np.arange(own.size) - (np.cumsum(count) - count)[own])
    point = index[own]
    low, high = (np.clip(np.exp((place + i) * step[own]), young[point], old[point]) for i in (0, 1))
    return point, low, high
