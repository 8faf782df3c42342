"""When and where the particles come in through the inlet.

A new particle's first leg lasts until its step ends, or until it first changes species or phase.
Only those that survive that leg are made, since a first-type inlet takes nearly all others back.
"""

import math

import numpy as np
from scipy.special import ndtri

from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium
from solvers._walk import boundaries
from solvers._walk.reactions import Reactions

BELOW_ZERO = "particles cannot stand for a concentration below 0"


class Supply:
    """`mass` is all that enters between the first and the last of the `steps`."""

    def __init__(
        self, history: History, medium: Medium, reactions: Reactions, steps: Array
    ) -> None:
        self._medium, self._steps = medium, steps
        self._capacity, (self._rate, successors) = reactions.capacities[0], reactions.first_change
        # What is left changes fastest at small ages, which is just before a step ends.
        against = min(medium.velocity, 0) ** 2 / (medium.dispersion * self._capacity)
        longest = np.diff(steps).max()
        youngest = max(0.01 / max((against + self._rate) * longest, 1), 1e-14)
        # How much of a unit impulse has changed by each √age.
        self._roots = np.append(0, np.sqrt(np.geomspace(1e-2 * youngest, 1, 300) * longest))
        middles = (self._roots[1:] + self._roots[:-1]) / 2
        changing = successors * self._rate * self._unchanged(middles**2) * np.diff(self._roots**2)
        self._changed = np.append(0, np.cumsum(changing))

        edges = _edges(history, steps, youngest)
        starts, ends = edges[:-1], edges[1:]
        given = history((starts + ends) / 2) * (ends - starts)
        if history.impulse < 0 or -given[given < 0].sum() > 1e-6 * given.sum():
            raise ValueError(BELOW_ZERO)
        step_end = steps[np.searchsorted(steps, ends)]
        # The middle in √age makes the rule exact for a first-type inlet's 1/√age.
        age = ((np.sqrt(step_end - starts) + np.sqrt(step_end - ends)) / 2) ** 2
        # An impulse is one more interval, with no length.
        self._starts, self._ends = np.append(0, starts), np.append(0, ends)
        self._masses = np.append(history.impulse, np.maximum(given, 0))
        self._masses *= self._lasting(np.append(steps[1], age))
        self.mass = float(self._masses.sum())

    def first_legs(self, shares: Array, u: Array) -> tuple[Array, Array, Array, Array]:
        """For the particles at these `shares` of the mass: the leg's start, end, species and x."""
        entry, age = self._entries(shares)
        chosen = u[0] * self._lasting(age)
        changes = chosen < np.interp(np.sqrt(age), self._roots, self._changed)
        age = np.where(changes, np.interp(chosen, self._changed, self._roots) ** 2, age)
        medium, moving = self._medium, age / self._capacity
        if medium.inlet == "first":
            x = boundaries.beyond_fixed_inlet(medium, moving, u[1])
        else:
            x = medium.velocity * moving + np.sqrt(2 * medium.dispersion * moving) * ndtri(u[1])
            x = boundaries.pushed_on(medium, 0 * x, x, moving, u[2])
        return entry, entry + age, changes, x

    def _unchanged(self, age: Array) -> Array:
        return boundaries.inflow(self._medium, age / self._capacity) * np.exp(-self._rate * age)

    def _lasting(self, age: Array) -> Array:
        """How much of a unit impulse survives its first leg, if its step ends at this `age`."""
        return self._unchanged(age) + np.interp(np.sqrt(age), self._roots, self._changed)

    def _entries(self, shares: Array) -> tuple[Array, Array]:
        """The times by which these shares have entered, and how long their steps then go on."""
        passed, last = np.cumsum(self._masses), np.flatnonzero(self._masses)[-1]
        cell = np.minimum(np.searchsorted(passed, shares * self.mass, "right"), last)
        share = np.clip(1 - (passed[cell] - shares * self.mass) / self._masses[cell], 0, 1 - 1e-9)
        start, end = self._starts[cell], self._ends[cell]
        step_end = self._steps[np.searchsorted(self._steps, start, "right")]
        power = 0.5 if self._medium.inlet == "first" else 1
        age = (1 - share) * (step_end - start) ** power + share * (step_end - end) ** power
        age **= 1 / power
        return np.clip(step_end - age, start, np.nextafter(step_end, 0)), age


def _edges(history: History, steps: Array, youngest: float) -> Array:
    """Times between which both g and what is left of it are nearly constant."""
    pieces = history.resolved(steps[-1]).edges
    parts = np.linspace(0, 1, int(np.clip(20_000 // pieces.size, 2, 65)))
    within_pieces = pieces[:-1, None] + np.diff(pieces)[:, None] * parts
    shares = np.geomspace(youngest, 1, 4 - int(3 * math.log(youngest)))[:-1]
    before_steps = steps[1:, None] - np.diff(steps)[:, None] * shares
    edges = np.unique(np.concatenate([steps, within_pieces.ravel(), before_steps.ravel()]))
    return edges[edges <= steps[-1]]
