"""What sorption and decay do to a particle in one step. Both are exact for a step of any length."""

from typing import NamedTuple

import numpy as np

from solvers import physics
from solvers._numerics.medium import Array
from solvers._problem import Problem


class Fate(NamedTuple):
    # τ [T]: for how long the particle moves as the water does.
    moving: Array
    species: Array
    # How many particles it is expected to become: less than 1 by decay, and more by a high yield.
    survivors: Array


class Change(NamedTuple):
    """The rate at which species 0 ends, and how much of species 1 a unit of it then becomes."""

    rate: float
    successors: float


class Equilibrium:
    """A solute and any daughters. Each moves for the share 1/R of its time."""

    def __init__(self, problem: Problem) -> None:
        parent = problem.sorption.retardation, problem.reactions.decay, 1.0
        members = np.array([parent, *problem.reactions.daughters], float)
        # What a unit of each species' concentration holds, its decay rate, and its yield.
        self.capacities, self._rates, self._yields = members.T
        self.least_retardation = self.capacities.min()
        self.draws = len(members) - 1
        self.first_change = Change(self._rates[0], self._yields[1] if self.draws else 0.0)

    def at_start(self, u: Array) -> Array:
        return np.zeros(u.shape, np.int8)

    def advance(self, species: Array, span: Array, u: Array, _: np.random.Generator) -> Fate:
        moving, survivors, left = np.zeros(span.shape), np.ones(span.shape), span
        for parent, chance in enumerate(u):
            is_parent = species == parent
            life = -np.log(chance) / self._rates[parent]
            spent, turns = is_parent * np.minimum(life, left), is_parent & (life < left)
            moving += spent / self.capacities[parent]
            survivors[turns] *= self._yields[parent + 1]
            species, left = species + turns, left - spent
        # Only the last species has any time left.
        moving += left / self.capacities[-1]
        return Fate(moving, species, survivors * np.exp(-self._rates[-1] * left))


class Kinetic:
    """Species 0 is the equilibrium phase, and species 1 is immobile water or kinetic sites.

    At the rate k/(βR) + k/((1 − β)R), a particle chooses its phase afresh, and takes the first with
    the chance β. That gives the model's two rates, and needs no loop over the changes of phase.
    """

    draws = 2

    def __init__(self, sorption: physics.KineticSorption, decay: float) -> None:
        self._share = sorption.equilibrium_fraction
        self.capacities = sorption.retardation * np.array([self._share, 1 - self._share])
        self._decay, settling = decay, sorption.exchange / self.capacities[0]
        self.first_change = Change(settling + decay, settling and settling / (settling + decay))
        self.least_retardation = self.capacities[0]
        self._rate = sorption.exchange * (1 / self.capacities).sum()

    def at_start(self, u: Array) -> Array:
        return (u >= self._share).astype(np.int8)

    def advance(self, species: Array, span: Array, u: Array, loose: np.random.Generator) -> Fate:
        wait = -np.log(u[0]) / self._rate
        mobile, (chooses,) = np.minimum(wait, span) * (species == 0), np.nonzero(wait < span)
        rest, last = (span - wait)[chooses], self.at_start(u[1, chooses])
        # Later choices cut the rest at random, so the mobile pieces' share of it is a beta variate.
        others = loose.poisson(np.minimum(self._rate * rest, 1e15))
        pieces = loose.binomial(others, self._share) + (last == 0)
        own = loose.standard_gamma(pieces)
        mobile[chooses] += rest * own / (own + loose.standard_gamma(others + 1 - pieces))
        species = species.copy()
        species[chooses] = last
        return Fate(mobile / self.capacities[0], species, np.exp(-self._decay * span))


Reactions = Equilibrium | Kinetic


def reactions_of(problem: Problem) -> Reactions:
    sorption = problem.sorption.simplest()
    if isinstance(sorption, physics.KineticSorption):
        return Kinetic(sorption, problem.reactions.decay)
    return Equilibrium(problem)
