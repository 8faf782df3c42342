"""A fracture or a thin layer of sand, between slabs into which solute only diffuses."""

import math

import numpy as np

from solvers import physics
from solvers._analysis.arrival import Arrival
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Caption, Readout
from solvers._models.sources import stated
from solvers._models.tails.laplace import LaplaceModel
from solvers._numerics.medium import Array
from solvers._parameters import declare
from solvers._problem import Problem


class Fracture(LaplaceModel):
    """Flow along a fracture, with diffusion into the unbounded rock or clay on both sides of it.

    κ = θ_m √(D_m R_m)/b, for the slabs' porosity, pore diffusion and retardation, and half of
    the aperture. The solute decays at the same rate in the slabs.

    >>> print(f"{Fracture(dispersion=1e-4, matrix_uptake=1).concentration(x=1, t=2):.2f}")
    0.48
    """

    caption = Caption(
        "Fracture",
        "Back diffusion",
        "Solute diffuses into the rock or clay beside the flow, and slowly back out.",
    )
    equations = (
        "R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − λRc − J",
        "J is the loss to the matrix, whose Laplace transform is κ√(s + λ) times that of c",
    )

    matrix_uptake = declare.log(0.3, "1/√T", (1e-3, 10), at_equilibrium=0.0).named(
        "Matrix uptake", "κ", "How quickly the rock or clay takes up solute."
    )

    def problem(self) -> Problem:
        sorption = physics.MatrixDiffusion(self.retardation, matrix_uptake=self.matrix_uptake)
        return self._stated(self._medium(), stated(self.source), sorption=sorption)

    def _uptake(self, z: Array) -> Array:
        return self.retardation * z + self.matrix_uptake * np.sqrt(z)

    def _delay(self, x: float) -> float:
        return min(self.matrix_uptake * self._crossing_time(x), 1e100) ** 2

    def time_scale(self, x: float) -> float:
        tail = min(4 * self._delay(x), 5 / self.decay if self.decay else math.inf)
        return super().time_scale(x) + tail

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        if x and self.matrix_uptake and not self.decay:
            raise ValueError(
                "the mean time of arrival does not exist, because without decay the tail falls "
                "off too slowly"
            )
        return super().arrival(x, kind, species)

    def readouts(self, x: float, t: float) -> list[Readout]:
        delay = (self.matrix_uptake * x / self.velocity) ** 2 if self.velocity > 1e-50 else math.nan
        doc = "About how long after its front a step reaches half of its height at x."
        return [Readout("Matrix delay", "(κx/v)²", delay, "T", doc), *super().readouts(x, t)]
