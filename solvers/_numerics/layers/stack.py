"""A layered column as the numerics take it: segments within which nothing jumps or bends."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers._numerics.medium import Array, Inlet


class Segments(NamedTuple):
    """One entry for each segment. All are for a unit of the whole cross-section."""

    thickness: Array
    porosity: Array
    # θD and θR.
    conductance: Array
    capacity: Array
    decay: Array
    # θγ.
    production: Array
    # c at t = 0 at the top, and its rise for each unit of depth.
    initial: Array
    slope: Array

    def at(self, index: Any) -> "Segments":
        return Segments(*(column[index] for column in self))


@dataclass(frozen=True, eq=False)
class Stack:
    darcy_flux: float
    # The top of each segment, and then the end of the column, which may be infinite.
    edges: Array
    segments: Segments
    inlet: Inlet
    is_flushed: bool

    def index(self, x: Array) -> Array:
        """The segment of each distance. An edge belongs to the segment below it."""
        return np.searchsorted(self.edges[1:-1], x, side="right")

    def initial(self, x: Array) -> Array:
        i = self.index(x)
        return self.segments.initial[i] + self.segments.slope[i] * (x - self.edges[i])

    def initial_ends(self) -> Array:
        """c at t = 0 at the top and at the bottom of each segment, as two rows."""
        own = self.segments
        return np.array([own.initial, own.initial + own.slope * np.minimum(own.thickness, 1e50)])

    def has_own_solute(self) -> Array:
        """Which segments hold solute at the start, or produce or remove some."""
        return self.initial_ends().any(axis=0) | (self.segments.production != 0)

    def integral(self, density: Array, x: Any) -> Array:
        """From the inlet to `x`, of what has one value in each segment."""
        i = self.index(x)
        above = np.append(0, np.cumsum(density[:-1] * self.segments.thickness[:-1]))
        return above[i] + density[i] * (x - self.edges[i])
