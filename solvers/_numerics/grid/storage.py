"""What the grid knows of an isotherm: the solute u(c) that a unit volume of water stands for."""

from collections.abc import Callable

import numpy as np

from solvers._numerics.medium import Array

# Shares of the highest concentration. Cubics between them are good to about 1e-6.
_LOW = *np.geomspace(1e-14, 1e-6, 150)[:-1], *np.geomspace(1e-6, 0.05, 500)[:-1]
_LEVELS = np.array([0, *_LOW, *np.linspace(0.05, 1.25, 961)])
# Below this share, the shape of a front's foot is too low to matter.
_FOOT = 3e-3


class Storage:
    """c(u) from a table, since most isotherms cannot be inverted in closed form."""

    def __init__(self, total: Callable[[Array], Array], highest: float) -> None:
        self.highest, self.c = highest, highest * _LEVELS
        with np.errstate(over="ignore", under="ignore"):
            self.u = total(self.c)
        if not np.isfinite(self.u[-1]):
            raise ValueError(f"the isotherm is too large to compute at c = {highest:g}")
        if self.u[0] or not np.all(np.diff(u := self.u[_LEVELS <= 1]) >= -1e-9 * u[1:]):
            raise ValueError(f"the isotherm has to be 0 at c = 0, and to rise up to {highest:g}")
        # dc/du between the levels and at them. The harmonic mean keeps a cubic from overshooting.
        inverse = np.maximum(np.diff(self.u) / np.diff(self.c), 1)
        self.secants = 1 / inverse
        self.slope = 2 / (np.append(inverse[0], inverse) + np.append(inverse, inverse[-1]))

    def total(self, c: float) -> float:
        return float(np.interp(c, self.c, self.u))

    def concentration(self, u: Array) -> Array:
        return np.interp(u, self.u, self.c)

    def least_retardation(self, initial: float) -> float:
        """That of the fastest front that can run into a column at this concentration."""
        rise, gain = self.c - initial, self.u - self.total(initial)
        counts = (np.abs(rise) > 1e-5 * self.highest) & (self.c <= 1.001 * self.highest)
        return max(float(np.min(gain[counts] / rise[counts])), 1.0)

    def sharpness(self) -> float:
        """The travelling wave’s highest curvature, with c and x in units of its height and D/v.

        That wave obeys dc/dx = c − u/R, where R is the chord's retardation.
        """
        chord = self.total(self.highest) / self.highest
        counts = (_LEVELS >= _FOOT) & (_LEVELS <= 1)
        gradient = (self.c - self.u / chord)[counts] / self.highest
        return float(np.abs(gradient * (1 - 1 / (self.slope[counts] * chord))).max())
