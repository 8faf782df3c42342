"""A layered column's concentration, transport and content in time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solvers._numerics.history import History
from solvers._numerics.laplace.inversion import invert, span_for
from solvers._numerics.laplace.response import FLOOR, YOUNGEST, Transfer, respond
from solvers._numerics.layers.segment import Observed, rates
from solvers._numerics.layers.stack import Stack
from solvers._numerics.layers.sweep import LayerSweep
from solvers._numerics.medium import Array, flushed
from solvers._numerics.superposition import ExponentialTerm

OfRate = Callable[[Array], Any]

# Values in one sweep, which keeps its arrays to a few megabytes.
_AT_ONCE = 100_000


def transform(
    stack: Stack, what: Observed, x: Array, s: Array, source: OfRate, own: OfRate | None = None
) -> Array:
    """At distances x, and at one row of s or a row for each x. A content ends at x.

    `source` gives the transform of g, and `own` the factor on what the soil holds and produces.
    """
    x, row = np.broadcast_arrays(np.ravel(x), np.arange(len(s)))
    if len(s) > 1:
        _, first, row = np.unique(s[:, -1], return_index=True, return_inverse=True)
        s = s[first]
    index = np.searchsorted(stack.edges[1:-1], x) if what == "content" else stack.index(x)
    y, z = x - stack.edges[index], stack.edges[index + 1] - x
    values = np.empty((x.size, s.shape[1]), complex)
    step = max(_AT_ONCE // (stack.edges.size * s.shape[1]), 1)
    for start in range(0, len(s), step):
        rows, wanted = s[start : start + step], (row >= start) & (row < start + step)
        sweep = LayerSweep(stack, rows, source(rows), own and own(rows))
        for i in np.unique(index[wanted]).tolist():
            some = wanted & (index == i)
            values[some] = sweep.at(what, i, row[some] - start, y[some], z[some])
    return values


def response(
    stack: Stack, what: Observed, history: History, weight: OfRate, x: Array, t: Array
) -> Array:
    """At flat arrays of points with t > 0, of the transform times a `weight`.

    The weight has to give the result the size of a concentration, which the tolerances suit.
    """
    clean = Transfer(partial(transform, stack, what, source=weight), partial(_under_way, stack))
    if not stack.has_own_solute().any():
        return respond(clean, history, x, t)
    # What starts at t = 0 shares one inversion with the soil's own solute.
    first = [one for one in history.terms if one.amplitude and not (one.start or one.rate.imag)]
    stops = [ExponentialTerm(-a, rate, start=stop) for a, rate, stop, _ in first if stop]
    later = [*(one for one in history.terms if one not in first), *stops]

    def source(s: Array) -> Any:
        return weight(s) * sum(one.amplitude / (s - one.rate) for one in first)

    t = np.maximum(t, YOUNGEST)
    size = sum(abs(one.amplitude) for one in first) + _own_magnitude(stack, x, t)
    whole = partial(transform, stack, what, source=source, own=weight)
    at_once = invert(whole, x, t, span_for(t), size, or_relative=True)
    return flushed(respond(clean, replace(history, terms=later), x, t, at_once), FLOOR * size)


def _under_way(stack: Stack, p: complex, x: Array, t: Array) -> Array:
    """Whether waves e^(pt) can get as far as x, and their front has yet to pass it for good."""
    soil, q = stack.segments, stack.darcy_flux
    damping, _ = rates(q, soil.conductance, soil.capacity * (p + soil.decay))
    carries = stack.integral(damping.real, x) < 32
    resistance = stack.integral(1 / soil.conductance, x)
    crossing = stack.integral(soil.capacity, x) * resistance / (abs(q) * resistance + 1)
    return carries & (t < 3 * crossing)


def _own_magnitude(stack: Stack, x: Array, t: Array) -> Array:
    """About the highest concentration that the soil's own solute causes near x by the time t."""
    soil, q, most = stack.segments, abs(stack.darcy_flux), np.zeros(t.shape)
    for i in np.flatnonzero(soil.production):
        K, capacity, h = soil.conductance[i], soil.capacity[i], soil.thickness[i]
        if h == np.inf:
            mixed = np.minimum(K / q if q else np.inf, np.sqrt(K * t / capacity))
            h = np.maximum(x - stack.edges[i], 0) + mixed
        # It gathers until it decays or leaves its segment.
        rate = np.maximum(capacity * np.maximum(1 / t, soil.decay[i]), (q + K / h) / h)
        most = np.maximum(most, abs(soil.production[i]) / rate)
    return most + stack.initial_ends().max()
