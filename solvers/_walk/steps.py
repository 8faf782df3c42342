"""The particles, and one step of their walk."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from solvers._numerics.medium import Array, Medium
from solvers._problem import Problem
from solvers._walk import boundaries
from solvers._walk.chances import Chances
from solvers._walk.reactions import Reactions


class Particles(NamedTuple):
    """Each array has an entry for each particle. `place` has a row for each direction."""

    label: Array
    key: Array
    # When it enters, and when its first leg ends. Both are −∞ for one that is there at the start.
    entry: Array
    since: Array
    species: Array
    place: Array

    def only(self, which: Array | slice) -> "Particles":
        return Particles(*(one[..., which] for one in self))

    def joined(self, others: "Particles") -> "Particles":
        return Particles(*(np.concatenate(pair, -1) for pair in zip(self, others, strict=True)))


class Walker:
    """A step gives each particle an expected number of successors, and chance rounds that number.

    That one rule serves decay, a daughter's yield, and the losses at the column's ends.
    """

    def __init__(
        self, problem: Problem, reactions: Reactions, chances: Chances, reach: float, count: int
    ) -> None:
        inlet, spreading = problem.inlet, problem.dispersion
        self.medium = medium_of(problem)
        self._inlet = inlet.condition if inlet else None
        coefficients = [spreading.longitudinal, spreading.transverse, spreading.vertical]
        self._spreading = 2 * np.array(coefficients[: problem.domain.dimensions])[:, None]
        self._reactions, self._chances, self._reach = reactions, chances, reach
        self._next_label = count
        # The labels of those that have vanished by decay, step by step.
        self.decayed: list[Array] = [np.empty(0, int)]

    def step(self, particles: Particles, number: int, start: float, end: float) -> Particles:
        medium, reactions, dimensions = self.medium, self._reactions, len(self._spreading)
        u = self._chances.uniform(particles.key, number, 3 + dimensions + reactions.draws)
        at_inlet, at_outlet, fate = u[:3]
        normal, for_reactions = ndtri(u[3 : 3 + dimensions]), u[3 + dimensions :]
        span = np.maximum(end - np.maximum(particles.since, start), 0)
        moving, species, survivors = reactions.advance(
            particles.species, span, for_reactions, self._chances.loose
        )
        place = particles.place + np.sqrt(self._spreading * moving) * normal
        x, y, kept = particles.place[0], place[0], np.ones(span.shape)
        y += medium.velocity * moving
        if self._inlet == "third":
            y[:] = boundaries.pushed_on(medium, x, y, moving, at_inlet)
        elif self._inlet == "first":
            kept = boundaries.stays_off_inlet(medium, x, y, moving)
        if medium.length:
            highest = np.maximum(x, y) + boundaries.overshoot(medium, x, y, moving, at_outlet)
            pushed = np.maximum(highest - medium.length, 0)
            np.abs(y - pushed, out=y)
            kept *= np.exp(-max(medium.velocity, 0) / medium.dispersion * pushed)
        copies = np.where(y <= self._reach, np.floor(survivors * kept + fate), 0)
        self.decayed.append(particles.label[(copies == 0) & (kept + fate >= 1) & (survivors < 1)])
        return self._multiplied(particles._replace(species=species, place=place), copies)

    def _multiplied(self, particles: Particles, copies: Array) -> Particles:
        if copies.max() <= 1:
            return particles if copies.all() else particles.only(copies.nonzero()[0])
        origins = np.repeat(np.arange(copies.size), copies.astype(int))
        particles, twins = particles.only(origins), 1 + np.flatnonzero(np.diff(origins) == 0)
        particles.label[twins] = self._next_label + np.arange(twins.size)
        particles.key[twins] = self._chances.keys(particles.label[twins])
        self._next_label += twins.size
        return particles


def medium_of(problem: Problem) -> Medium:
    """The water's own, since sorption and decay are the matter of the `Reactions`."""
    inlet = problem.inlet.condition if problem.inlet else "first"
    spreading = problem.dispersion.longitudinal
    return Medium(problem.velocity, spreading, inlet=inlet, length=problem.domain.length)
