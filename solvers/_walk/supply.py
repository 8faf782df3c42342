"""How much solute enters in each moment, and so when each particle does."""

import math
from typing import NamedTuple

import numpy as np

from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium
from solvers._walk.boundaries import inflow
from solvers._walk.reactions import Reactions

_GOLDEN = (math.sqrt(5) - 1) / 2


class Supply(NamedTuple):
    """Intervals of time, each with the mass that enters in it and lasts until its step ends."""

    starts: Array
    ends: Array
    masses: Array


def lasting(medium: Medium, reactions: Reactions, age: Array) -> Array:
    """About how much of a unit impulse is left at this `age`. For one species it is exact."""
    return inflow(medium, age / reactions.capacities[0]) * np.exp(-reactions.rates.min() * age)


def supply(history: History, medium: Medium, reactions: Reactions, steps: Array) -> Supply:
    pieces = history.resolved(steps[-1]).edges
    parts = np.linspace(0, 1, int(np.clip(20_000 // pieces.size, 2, 65)))
    within_pieces = pieces[:-1, None] + np.diff(pieces)[:, None] * parts
    # What is left changes fastest at small ages, which is just before a step ends.
    against = min(medium.velocity, 0) ** 2 / (medium.dispersion * reactions.capacities[0])
    fastest = (against + reactions.rates.max()) * np.diff(steps).max()
    youngest = max(0.01 / max(fastest, 1), 1e-14)
    shares = np.geomspace(youngest, 1, 4 - int(3 * math.log(youngest)))[:-1]
    before_steps = steps[1:, None] - np.diff(steps)[:, None] * shares
    edges = np.unique(np.concatenate([steps, within_pieces.ravel(), before_steps.ravel()]))
    edges = edges[edges <= steps[-1]]
    starts, ends = edges[:-1], edges[1:]
    step_end = steps[np.searchsorted(steps, ends)]
    # The middle in √age makes the rule exact for a first-type inlet's 1/√age.
    age = ((np.sqrt(step_end - starts) + np.sqrt(step_end - ends)) / 2) ** 2
    g = np.maximum(history((starts + ends) / 2), 0)
    masses = g * (ends - starts) * lasting(medium, reactions, age)
    at_once = history.impulse * lasting(medium, reactions, steps[1:2])
    return Supply(np.append(0, starts), np.append(0, ends), np.append(at_once, masses))


def places_in_line(count: int) -> Array:
    """Evenly spread numbers from 0 to 1. The first ones are the same whatever the count."""
    return (0.5 + _GOLDEN * np.arange(count)) % 1


def entry_times(given: Supply, medium: Medium, steps: Array, places: Array) -> Array:
    """The times by which these shares of the supply have entered."""
    passed = np.cumsum(given.masses)
    wanted = places * passed[-1]
    cell = np.minimum(np.searchsorted(passed, wanted, "right"), np.flatnonzero(given.masses)[-1])
    share = 1 - (passed[cell] - wanted) / given.masses[cell]
    start, end = given.starts[cell], given.ends[cell]
    step_end = steps[np.searchsorted(steps, start, "right")]
    power = 0.5 if medium.inlet == "first" else 1
    age = (1 - share) * (step_end - start) ** power + share * (step_end - end) ** power
    return np.clip(step_end - age ** (1 / power), start, np.nextafter(step_end, 0))
