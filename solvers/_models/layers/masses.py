"""The mass flux through a layered column, and where its solute is."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from solvers._analysis.balance import MassBalance
from solvers._numerics.layers.segment import Observed
from solvers._numerics.layers.stack import Stack
from solvers._numerics.medium import Array

# Takes what is observed, x, t and a weight in s, as `response` does.
Inversion = Callable[[Observed, Array, Array, Callable[[Array], Any]], Array]


def speed(stack: Stack, t: float) -> float:
    """About the least mass flux for each unit of c that counts by the time `t`."""
    soil = stack.segments
    way = stack.edges[stack.edges < np.inf][-1] + np.sqrt(soil.conductance * t / soil.capacity)
    return abs(stack.darcy_flux) + float(np.min(soil.conductance / np.maximum(way, 1e-100)))


def passed(stack: Stack, inverted: Inversion, x: Array, t: Array) -> Array:
    """The net mass through each x by each time."""
    earliest = float(np.min(t, where=t > 0, initial=1e50))
    unit = speed(stack, earliest) * earliest
    return unit * inverted("transport", x, t, lambda s: 1 / (unit * s))


def by_segment(stack: Stack, inverted: Inversion, t: Array, end: float) -> MassBalance:
    """Each term with a last axis for the segments above `end`, which is one of the edges."""
    count = int(np.searchsorted(stack.edges, end))
    soil, t = stack.segments.at(slice(count)), t[..., None]
    edges, earliest = stack.edges[: count + 1], float(np.min(t, where=t > 0, initial=1e50))
    # A semi-infinite segment is observed whole, at any place within it.
    is_finite = edges < np.inf
    bottoms = np.where(is_finite[1:], edges[1:], 2 * edges[:-1] + 1)
    thickness = np.where(is_finite[1:], soil.thickness, 0)
    at_start = thickness * stack.initial_ends()[:, :count].mean(axis=0)
    unit = min(speed(stack, earliest) * earliest / stack.segments.capacity.max(), end) or 1.0

    def content(weight: Callable[[Array], Any]) -> Array:
        return unit * inverted("content", bottoms, t, lambda s: weight(s) / unit)

    present = np.where(t > 0, content(np.ones_like), at_start)
    exposed = earliest * content(lambda s: 1 / (earliest * s)) if soil.decay.any() else 0 * present
    crossed = passed(stack, inverted, np.where(is_finite, edges, 0), t) * is_finite
    return MassBalance(
        initial=soil.capacity * at_start + 0 * t,
        entered=crossed[..., :-1],
        dissolved=soil.porosity * present,
        sorbed=(soil.capacity - soil.porosity) * present,
        decayed=soil.capacity * soil.decay * exposed,
        left=crossed[..., 1:],
        stored=0 * present,
        produced=soil.production * thickness * t,
    )


def summed(segments: MassBalance, start: int, stop: int) -> MassBalance:
    """The balance of the segments from `start` to before `stop`."""
    terms = {one.name: getattr(segments, one.name)[..., start:stop] for one in fields(segments)}
    ends = {"entered": terms["entered"][..., :1], "left": terms["left"][..., -1:]}
    return MassBalance(**{name: masses.sum(axis=-1)[()] for name, masses in (terms | ends).items()})
