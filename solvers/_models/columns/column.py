"""The general column, and the unsaturated model that is a special case of it."""

from typing import Any, Self

from solvers import physics
from solvers._models.columns.equilibrium import EquilibriumModel
from solvers._models.columns.inlet import InletColumn
from solvers._models.interface.model import Caption
from solvers._models.sources import stated
from solvers._numerics.history import History
from solvers._numerics.medium import Medium
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare
from solvers._parameters.quantity import Quantity
from solvers._problem import Problem


class Column(InletColumn, EquilibriumModel, declare.Transport):
    """Any inlet history, in a column that is semi-infinite or ends with ∂c/∂x = 0 at `length`.

    >>> from solvers import Table
    >>> column = Column(inlet="third", length=1, source=Table([0, 1, 2], [0, 3, 0]))
    >>> print(f"{column.mass_balance(3).entered:.3f}")
    3.000
    """

    caption = Caption(
        "Own column",
        "Build your own",
        "Choose the source, the inlet and the length below the sliders.",
    )

    def problem(self) -> Problem:
        return self._stated(self._medium(), stated(self.source))


class Unsaturated(EquilibriumModel):
    """The model of Raji et al.: Model 1 in clean soil, with R = 1 and a sink λ = (1 − θ)k_u/θ.

    They write K_d for k_u, but it is a rate and not a distribution coefficient.

    >>> print(f"{Unsaturated(porosity=0.5, kd=1.1).concentration(x=1, t=100):.4f}")
    0.3679
    """

    caption = Caption(
        "Unsaturated",
        "Seeping down",
        "Solute seeps down from the surface, and the grains take it up for good.",
    )
    may_run_downwards = True

    velocity = declare.velocity()
    dispersion = declare.dispersion()
    porosity = declare.porosity()
    kd = declare.log(0.1, "1/T", (1e-3, 10), for_tracer=0.0).named(
        "Uptake rate", "k_u", "How fast the grains remove solute for good."
    )
    c0 = declare.inlet_concentration()

    def _medium(self) -> Medium:
        sink = (1 - self.porosity) * self.kd / self.porosity
        return Medium(self.velocity, self.dispersion, decay=sink)

    def history(self, until: float = 0.0) -> History:
        return History([ExponentialTerm(self.c0)])

    def problem(self) -> Problem:
        return self._stated(self._medium(), physics.ContinuousSource(self.c0))

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        model = super().nearest_to(problem, **parameters)
        if "kd" not in parameters:
            grains = 1 - model.porosity
            rate = problem.reactions.decay * model.porosity / grains if grains else 0.0
            model.kd = min(float(f"{rate:.14g}"), Quantity.LARGEST)
        return model
