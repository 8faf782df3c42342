"""A solute that decays into others, each of which sorbs and decays in its own way."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
import param
from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis.balance import MassBalance
from solvers._analysis.fronts import Front
from solvers._analysis.transforms import OfRate, Solute
from solvers._models.interface.declared import Declared
from solvers._models.interface.model import Caption, Readout
from solvers._models.sources import stated
from solvers._models.tails.laplace import LaplaceModel
from solvers._numerics.laplace.differences import divided_difference
from solvers._numerics.medium import Array
from solvers._parameters import declare
from solvers._parameters.quantity import Choice, Parts
from solvers._problem import Problem


class Daughter(Declared):
    """What the species before it in a `Chain` decays into. Arguments may also be given in order.

    >>> Daughter(retardation=2, decay=0.01, mass_yield=0.79, name="TCE").name
    'TCE'
    """

    retardation = declare.retardation()
    decay = declare.decay()
    mass_yield = declare.linear(1.0, "", (0, 2)).named(
        "Yield", "y", "How much of it forms for each unit of the species before it that decays."
    )
    name = param.String("", label="Name", constant=False, doc="What its curve is called.")

    _in_order = ("retardation", "decay", "mass_yield", "name")


_BRANCHING = declare.linear(1.0, bounds=(0, 1)).named(
    "Branching",
    "b",
    "The share of the decays that give this daughter. It is 1 in a chain without branches.",
)


class Chain(LaplaceModel):
    """A parent that enters a clean column, and up to four daughters that form within it.

        Rᵢ ∂cᵢ/∂t = D ∂²cᵢ/∂x² − v ∂cᵢ/∂x − μᵢcᵢ + yᵢ μᵢ₋₁cᵢ₋₁

    μᵢ is λᵢRᵢ, or λᵢ if only the dissolved solute decays. Species 0 is the parent.

    >>> chain = Chain(decay=0.5, inlet="third", daughters=[Daughter(mass_yield=0.8)])
    >>> print(f"{chain.concentration(x=60, t=200, species=1):.4f}")
    0.8000
    """

    caption = Caption(
        "Decay chain",
        "Daughters",
        "The solute decays into daughters, and each of them moves at its own speed.",
    )
    equations = (
        "Rᵢ ∂cᵢ/∂t = D ∂²cᵢ/∂x² − v ∂cᵢ/∂x − μᵢcᵢ + yᵢμᵢ₋₁cᵢ₋₁, and only the parent enters",
        "μᵢ = λᵢRᵢ, or λᵢ if the solute decays in the water only",
    )

    parent_name = param.String("Parent", label="Parent", doc="What the parent's curve is called.")
    daughters = Parts(
        [Daughter()],
        Daughter,
        most=declare.MOST_DAUGHTERS,
        label="Daughters",
        doc="Each forms from the one before it.",
        properties={"half_life": declare.half_life(), "branching": _BRANCHING},
    )
    decays_in = Choice(
        {"both": "In water and on solids", "water": "In the water only"},
        label="Decays",
        doc="Whether the sorbed solute decays too.",
    )

    def problem(self) -> Problem:
        decay, *rates = (self._loss(one) / one.retardation for one in self._members())
        own = zip(self.daughters, rates, strict=True)
        daughters = tuple((one.retardation, rate, one.mass_yield) for one, rate in own)
        reactions = physics.Reactions(decay, daughters)
        return self._stated(self._medium(), stated(self.source), reactions=reactions)

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        daughters = [Daughter(*one) for one in problem.reactions.daughters]
        return super().nearest_to(problem, **{"daughters": daughters} | parameters)

    def _members(self) -> list[Any]:
        return [self, *self.daughters]

    def _loss(self, member: Any) -> float:
        """m: the mass that decays in a unit of time, for each unit of concentration."""
        return member.decay * (member.retardation if self.decays_in == "both" else 1)

    def _least_uptake(self, s: Array) -> Array:
        return np.min([one.retardation * s + self._loss(one) for one in self._members()], axis=0)

    def _transform(self, plain: OfRate, s: Array, species: int) -> Array:
        members = self._members()[: species + 1]
        q = np.array([member.retardation * s + self._loss(member) for member in members])
        sinks = [-self._loss(member) for member in members[:-1]]
        if not all(sinks):
            return 0 * plain(q[0])
        yields = math.prod(member.mass_yield for member in members[1:])
        return yields * divided_difference(plain, q, sinks) if species else plain(q[0])

    def _solute(self, species: int) -> Solute:
        _, _, retardation, decay = self.fronts()[species]
        capacity = partial(np.full_like, fill_value=retardation, dtype=float)
        own = super()._solute(species)
        return own._replace(decay=decay, equilibrium_capacity=retardation, capacity=capacity)

    def species(self) -> list[str]:
        names = (one.name or f"Daughter {n}" for n, one in enumerate(self.daughters, 1))
        return [self.parent_name or "Parent", *names]

    def fronts(self) -> list[Front]:
        (parent,) = super().fronts()
        rates = ((one.retardation, self._loss(one) / one.retardation) for one in self._members())
        return [parent._replace(retardation=R, decay=decay) for R, decay in rates]

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        """The balance of one species. What a daughter gains by decay is `produced`."""
        own = super().mass_balance(t, up_to, species)
        if not species:
            return own
        decayed = super().mass_balance(t, up_to, species - 1).decayed
        return replace(own, produced=self.daughters[species - 1].mass_yield * decayed)

    def readouts(self, x: float, t: float) -> list[Readout]:
        peclet, travel, *others = super().readouts(x, t)
        water = travel._replace(
            label="Water’s travel",
            formula="x/v",
            value=travel.value / self.retardation,
            doc="When the water reaches x. Each species takes R times as long.",
        )
        travels = [
            travel._replace(label=f"Travel time of {name}", value=water.value * one.retardation)
            for name, one in zip(self.species(), self._members(), strict=True)
        ]
        # The first two hold for every species.
        return [peclet, water, *travels, *others[1:2]]
