"""Where the fronts of a layered column lie. They start at the inlet and at every edge.

Distance is counted here as the capacity ∫θR dx, in which every front moves at the Darcy flux.
"""

import numpy as np

from solvers._analysis import fronts
from solvers._analysis.fronts import Front
from solvers._numerics.layers.stack import Stack
from solvers._numerics.medium import Array, Medium
from solvers._numerics.points import LARGEST

_MOST_POINTS = 600


def between(stack: Stack, start: float, end: float) -> tuple[Front, float]:
    """The front that arrives as one from `start` does at `end`, and the capacity between them."""
    soil, ends = stack.segments, np.array(sorted([start, end]))
    capacity, spread, decay = (
        float(np.diff(stack.integral(soil.capacity * one, ends))[0]) for one in _densities(stack)
    )
    if capacity <= 0 or spread <= 0:
        _, spread, decay = (float(one[stack.index(ends[0])]) for one in _densities(stack))
        return Front(stack.darcy_flux, spread, decay=decay), 0.0
    return Front(stack.darcy_flux, spread / capacity, decay=decay / capacity), capacity


def times(stack: Stack, onsets: Array, x: float) -> Array:
    """Enough times to show the passage at `x` of every front."""
    front, way = between(stack, 0, x)
    found, starts = [fronts.times(front, onsets, way)], _starts(stack)
    for start in starts:
        front, way = between(stack, start, x)
        found.append(Medium(*front).lag(way, _offsets(starts.size)))
    return np.concatenate(found)


def places(stack: Stack, ages: Array, t: float) -> Array:
    """Enough distances to show every front, and how c bends on both sides of each edge."""
    soil, q, edges = stack.segments, stack.darcy_flux, stack.edges[stack.edges < np.inf]
    found = [edges]
    if ages.size:
        front, _ = between(stack, 0, reach(stack, 0.0, float(ages.max())))
        found.append(_depth(stack, fronts.places(front, ages, inlet=True)))
    starts, t = _starts(stack), max(t, 0)
    for start in starts:
        middle = stack.integral(soil.capacity, start) + q * t
        front, _ = between(stack, start, float(_depth(stack, middle)))
        found.append(
            _depth(stack, middle + 2 * np.sqrt(front.dispersion * t) * _offsets(starts.size))
        )
    widths = np.sqrt(soil.conductance * t / soil.capacity)
    widths = np.minimum(widths, soil.conductance / abs(q)) if q else widths
    steps = np.outer(widths, (0.3, 1, 3) if edges.size < 30 else (1,))
    found += [(stack.edges[:-1, None] + steps).ravel(), (stack.edges[1:, None] - steps).ravel()]
    return np.clip(np.concatenate(found), 0, min(stack.edges[-1], LARGEST))


def reach(stack: Stack, start: float, t: float) -> float:
    """How far the leading edge of a front from `start` has got by the time `t`."""
    middle = stack.integral(stack.segments.capacity, start) + max(stack.darcy_flux, 0) * t
    end = float(_depth(stack, middle))
    for _ in range(3):
        front, _ = between(stack, start, end)
        end = float(_depth(stack, middle + 4.4 * np.sqrt(front.dispersion * t)))
    return end


def deepest_start(stack: Stack) -> float:
    return float(_starts(stack).max(initial=0.0))


def time_scale(stack: Stack, x: float) -> float:
    """How long the slowest front takes to pass `x`."""
    front, way = between(stack, 0, x)
    # Where diffusion rules, the layer that resists it most sets the pace.
    resistance = float(stack.integral(1 / stack.segments.conductance, x))
    hindered = front._replace(dispersion=way / resistance) if way and resistance else front
    # Near the inlet, what the soil holds still takes time to leave.
    ways = [(front, way), (hindered, way), between(stack, deepest_start(stack), x)]
    passages = (fronts.passage(*one) for one in ways[: 3 if stack.darcy_flux <= 0 or not x else 2])
    return max(min(passed, 30 * arriving) for arriving, passed in passages)


def _densities(stack: Stack) -> tuple[Array, Array, Array]:
    """For each unit of capacity: 1, the dispersion in this measure of distance, and λ."""
    soil = stack.segments
    return np.ones(soil.capacity.shape), soil.conductance * soil.capacity, soil.decay


def _starts(stack: Stack) -> Array:
    """The edges from which the soil's own solute sends a front."""
    own = stack.has_own_solute()
    return stack.edges[(np.append(own, False) | np.append(False, own)) & (stack.edges < np.inf)]


def _depth(stack: Stack, capacity: Array) -> Array:
    """The distance up to which the column has that capacity."""
    tops = stack.integral(stack.segments.capacity, stack.edges[:-1])
    i = np.searchsorted(tops[1:], capacity)
    depth = stack.edges[i] + (capacity - tops[i]) / stack.segments.capacity[i]
    return np.clip(depth, 0, min(stack.edges[-1], LARGEST))


def _offsets(count: int) -> Array:
    """Positions within a front, in units of its width. Many fronts get fewer each."""
    each = min(max(_MOST_POINTS // max(count, 1), 3), 15)
    return np.linspace(-1, 1, each) * min(3.5, each / 3)
