"""The five classic models. Each is a column and an inlet history, handed to shared numerics."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc

from solvers import physics
from solvers._analysis.balance import MassBalance
from solvers._models.aquifers.spill import Spill
from solvers._models.columns.equilibrium import EquilibriumModel
from solvers._models.interface.model import Caption
from solvers._numerics.erfcx import ROOT_PI
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.points import coordinate, coordinates, in_blocks
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare
from solvers._problem import Problem

_THIRD_TYPE = {"inlet": "third"}


class Model0(EquilibriumModel, declare.Transport):
    """A mass M released at x = 0, t = 0 in an infinite column.

    c = M / (2θA√(πDRt)) · exp(−(Rx − vt)² / (4DRt)), with M the dissolved and sorbed mass together.

    >>> print(f"{Model0(dispersion=0.25, porosity=1).concentration(x=1, t=1):.4f}")
    0.5642
    """

    caption = Caption(
        "Model 0",
        "Sudden spill",
        "A mass of solute is released all at once in a column with no ends.",
        own_tab=True,
    )

    mass = declare.mass()
    area = declare.area()
    porosity = declare.porosity()

    def extent(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        """Where the solute is at times `t`. What has `entered` is the spill, M/(θA)."""
        return Spill.from_problem(Model0.problem(self)).mass_balance(t, up_to, species)

    def mass_passed(self, x: float, t: ArrayLike, species: int = 0) -> Array:
        """What lies beyond `x`. To the left of the spill that has passed in the negative sense."""
        self._index(species)
        medium, side = self._medium(), 1 if (x := coordinate("x", x)) >= 0 else -1

        def beyond(x: Array, t: Array) -> Array:
            root_t, xi, _ = medium.scaled(x, t)
            return side * erfc(side * (xi - medium.drift * root_t)) / 2

        return self.history().impulse * in_blocks(beyond, np.array(x), coordinates("t", t))

    def history(self, until: float = 0.0) -> History:
        return History(impulse=self.mass / self.area / self.porosity)

    def problem(self) -> Problem:
        return self._stated(self._medium(), physics.Release(self.mass, self.porosity, self.area))

    def _respond(self, history: History, x: Array, t: Array, field: Field, initial: float) -> Array:
        medium = self._medium()
        root_t, xi, envelope = medium.scaled(x, t)
        c = history.impulse / (2 * ROOT_PI * medium.conductance) * envelope / root_t
        if field == "resident":
            return c
        return c * (medium.velocity / 2 + medium.conductance * xi / root_t)


class _Step(EquilibriumModel, declare.Transport):
    """A column at C_i whose source is C₀ for ever."""

    c0 = declare.inlet_concentration()
    ci = declare.initial_concentration()

    def initial_concentration(self) -> float:
        return self.ci

    def history(self, until: float = 0.0) -> History:
        return History([ExponentialTerm(self.c0)])

    def problem(self) -> Problem:
        return self._stated(self._medium(), physics.ContinuousSource(self.c0))


class Model1(_Step):
    """A semi-infinite column at C_i whose inlet is held at C₀ (Ogata and Banks 1961).

    >>> print(f"{Model1(dispersion=1e-6, retardation=2).concentration(x=1, t=2):.3f}")
    0.500
    """

    caption = Caption(
        "Model 1",
        "Fixed inlet",
        "The inlet is held at one concentration for ever (a first-type inlet).",
        own_tab=True,
    )


class Model2(EquilibriumModel, declare.Transport):
    """Model 1 until t = `duration`, after which the inlet returns to C_i.

    >>> Model2(dispersion=1e-3, duration=2).concentration(x=1, t=[0.5, 2, 4]).round(3)
    array([0., 1., 0.])
    """

    caption = Caption(
        "Model 2",
        "Timed pulse",
        "The inlet is held at one concentration for a while, then at the initial one again.",
        own_tab=True,
    )

    c0 = declare.inlet_concentration()
    ci = declare.initial_concentration()
    duration = declare.duration(5.0)

    def initial_concentration(self) -> float:
        return self.ci

    def history(self, until: float = 0.0) -> History:
        return History(
            [ExponentialTerm(self.ci), ExponentialTerm(self.c0 - self.ci, stop=self.duration)]
        )

    def problem(self) -> Problem:
        source = physics.ContinuousSource(self.c0, self.duration, after=self.ci)
        return self._stated(self._medium(), source)


class Model3(_Step):
    """A semi-infinite column at C_i fed with water at C₀: v c − D ∂c/∂x = v C₀ at x = 0.

    >>> print(f"{Model3(velocity=2, c0=3).mass_balance(t=5).dissolved:.3f}")
    30.000
    """

    caption = Caption(
        "Model 3",
        "Steady inflow",
        "Water of one concentration flows in for ever (a third-type inlet).",
        own_tab=True,
    )
    assumes = _THIRD_TYPE

    velocity = declare.velocity(positive=True)

    def _medium(self) -> Medium:
        return Medium(self.velocity, self.dispersion, self.retardation, inlet="third")


class Model4(EquilibriumModel, declare.Transport):
    """A clean semi-infinite column fed with water at C₀e^(−αt) until t = `duration`, then clean.

    The solute decays at the rate λ, whether dissolved or sorbed.

    >>> model = Model4(retardation=2, decay=0.1, source_decay=0.05, duration=5)
    >>> print(f"{model.concentration(x=1, t=2):.10f}")
    0.4145237873
    """

    caption = Caption(
        "Model 4",
        "Decaying pulse",
        "A pulse flows in. The solute can sorb and decay on its way, and the source can fade.",
        own_tab=True,
    )
    assumes = _THIRD_TYPE

    velocity = declare.velocity(positive=True)
    c0 = declare.inlet_concentration()
    duration = declare.duration(5.0)
    decay = declare.decay()
    source_decay = declare.source_decay()

    def history(self, until: float = 0.0) -> History:
        return History([ExponentialTerm(self.c0, -self.source_decay, self.duration)])

    def problem(self) -> Problem:
        return self._stated(
            self._medium(), physics.ContinuousSource(self.c0, self.duration, self.source_decay)
        )

    def _medium(self) -> Medium:
        return Medium(self.velocity, self.dispersion, self.retardation, self.decay, "third")
