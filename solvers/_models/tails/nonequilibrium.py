"""Two-site sorption, or mobile and immobile water: one model under two names."""

import math

from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis.fronts import Front
from solvers._analysis.transforms import OfRate, Solute
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Caption, Readout
from solvers._models.sources import stated
from solvers._models.tails.laplace import LaplaceModel
from solvers._numerics.laplace.response import Transfer
from solvers._numerics.medium import Array
from solvers._numerics.points import field_for
from solvers._parameters import declare
from solvers._problem import Problem


class Nonequilibrium(LaplaceModel):
    """A column in which a fraction 1 − β of R is immobile water or kinetic sites, at c₂.

        βR ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − k(c − c₂) − λβRc
        (1 − β)R ∂c₂/∂t = k(c − c₂) − λ(1 − β)Rc₂

    With mobile and immobile water, v and D are per unit of all the water. Species 1 is c₂.

    >>> model = Nonequilibrium(retardation=3, equilibrium_fraction=0.4, exchange=0.5)
    >>> print(f"{model.arrival(x=2).mean:.3f}")
    6.000
    """

    caption = Caption(
        "Non-equilibrium",
        "Slow exchange",
        "Immobile water or kinetic sites give solute back late, so the curve has a tail.",
    )
    equations = (
        "βR ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − k(c − c₂) − λβRc",
        "(1 − β)R ∂c₂/∂t = k(c − c₂) − λ(1 − β)Rc₂, for the immobile phase",
    )

    equilibrium_fraction = declare.linear(
        0.5, "", (0.01, 1), bounds=(0, 1), positive=True, for_tracer=1.0, at_equilibrium=1.0
    ).named("Equilibrium fraction", "β", "The fraction of R that is always at equilibrium.")
    exchange = declare.log(0.5, "1/T", (1e-3, 100)).named(
        "Exchange rate", "k", "Into immobile water or kinetic sites, and back."
    )
    initial = declare.initial_concentration()

    def problem(self) -> Problem:
        sorption = physics.KineticSorption(
            self.retardation, equilibrium_fraction=self.equilibrium_fraction, exchange=self.exchange
        )
        return self._stated(self._medium(), stated(self.source), sorption=sorption)

    def _uptake(self, z: Array) -> Array:
        quick, slow = self._capacities()
        return z * (quick + slow * self._filling(z))

    def _filling(self, z: Array) -> Array | float:
        """c₂/c, as a transform."""
        slow = self._capacities()[1]
        return self.exchange / (slow * z + self.exchange) if slow else 1.0

    def _capacities(self) -> tuple[float, float]:
        share = self.equilibrium_fraction
        return share * self.retardation, (1 - share) * self.retardation

    def _transform(self, plain: OfRate, s: Array, species: int) -> Array:
        flowing = super()._transform(plain, s, 0)
        return flowing * self._filling(s + self.decay) if species else flowing

    def _transfer(self, kind: Kind, species: int) -> Transfer:
        # Nothing flows in the immobile phase, so it has one concentration whatever the kind.
        field_for(kind, self.velocity)
        return super()._transfer("resident" if species else kind, species)

    def _solute(self, species: int) -> Solute:
        """Both phases together. Where βR < 1, only that much of the water is mobile."""
        quick = self._capacities()[0]
        in_water = min(1, quick / min(self.retardation, 1))
        return super()._solute(0)._replace(in_water=in_water, equilibrium_capacity=quick)

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        """That of the flowing water, whichever `species` is named, as in the mass balance."""
        self._index(species)
        return super().mass_flux(x, t)

    def slow_concentration(self, x: ArrayLike, t: ArrayLike) -> Array:
        """c₂ [M/L³]: the concentration with which the immobile phase would be at equilibrium."""
        return self.concentration(x, t, species=1)

    def species(self) -> list[str]:
        return ["Flowing water", "Slow store"]

    def species_labels(self) -> list[str]:
        return ["Flowing water", "Immobile phase"]

    def initial_concentration(self) -> float:
        return self.initial

    def fronts(self) -> list[Front]:
        (whole,), quick = super().fronts(), self._capacities()[0]
        # Solute that has not yet met the immobile phase runs ahead, and dwindles.
        return [whole, whole._replace(retardation=quick, decay=self.decay + self.exchange / quick)]

    def time_scale(self, x: float) -> float:
        passed = super().time_scale(x)
        if not self.exchange:
            return passed
        stays = self.exchange * self._crossing_time(x)
        tail = self._capacities()[1] / self.exchange * (2 + 2 * math.sqrt(stays))
        return passed + min(tail, 10 * passed or math.inf)

    def readouts(self, x: float, t: float) -> list[Readout]:
        omega = self.exchange * x / self.velocity if self.velocity > 0 else math.nan
        doc = "The Damköhler number: exchange against advection. At 100 there is equilibrium."
        return [Readout("Damköhler ω", "kx/v", omega, "", doc), *super().readouts(x, t)]

    def sorbed(self, x: ArrayLike, t: ArrayLike, *, bulk_density: float, porosity: float) -> Array:
        raise ValueError(
            "the sorbed mass depends on whether the immobile phase is kinetic sites or immobile "
            "water; take it from `concentration` and `slow_concentration`"
        )
