"""How well the data pin the fitted values down, from the model's slopes at the minimum."""

import math

import numpy as np
from scipy.special import stdtrit

from solvers._numerics.medium import Array

# Finite differences leave this much of a direction in which the curve does not change at all.
_FLAT = 1e-6


class Errors:
    """The linearised covariance. A parameter that the data cannot fix has an infinite error."""

    def __init__(
        self, slopes: Array, scale: Array, residuals: Array, magnitude: float, above_floor: Array
    ) -> None:
        """`slopes` are the curve's derivatives times `scale`, one column to a parameter.

        Both they and the `residuals` are weighted. A non-detect has slopes, but no residual.
        """
        size = np.linalg.norm(slopes, axis=0)
        self.idle = size <= _FLAT * magnitude
        size[self.idle] = np.inf
        triangle = np.linalg.qr(slopes / size, mode="r")
        _, strengths, directions = np.linalg.svd(triangle)
        firm = np.append(strengths, np.zeros(size.size - strengths.size)) > _FLAT
        self.tangled = (np.linalg.norm(directions[~firm], axis=0) > 1e-3) & ~self.idle
        self._flat = directions[~firm] * self.tangled * (scale / size)
        spread = directions[firm].T / strengths[: firm.sum()] * (scale / size)[:, None]
        self.freedom = len(residuals) - int(firm.sum())
        self.variance = self.quantile = math.inf
        if self.freedom > 0:
            self.variance = float(residuals @ residuals) / self.freedom
            # Points under the floor of relative weights may be quieter, and would hide the noise.
            loud = residuals[above_floor]
            freedom = loud.size - int(firm.sum())
            if freedom > 1 and loud @ loud > self.variance * freedom:
                self.freedom, self.variance = freedom, float(loud @ loud) / freedom
            self.quantile = float(stdtrit(self.freedom, 0.975))
        # The covariance per unit variance, within the directions that the data do fix.
        self.shape = spread @ spread.T
        self.unknown = self.idle | self.tangled | (self.freedom <= 0)

    @classmethod
    def undetermined(cls, count: int) -> "Errors":
        """The errors of `count` values about which nothing is known."""
        return cls(np.zeros((0, count)), np.ones(count), np.zeros(0), 1.0, np.zeros(0, bool))

    @property
    def stderr(self) -> Array:
        known = np.where(self.unknown, 1, np.diag(self.shape))
        return np.where(self.unknown, np.inf, np.sqrt(self.variance * known))

    @property
    def correlation(self) -> Array:
        size = np.where(self.idle | self.tangled, np.nan, np.sqrt(np.diag(self.shape)))
        return np.clip(self.shape / np.outer(size, size), -1, 1)

    def stderr_of(self, gradient: Array) -> float:
        """The standard error of a function of the values, given its derivatives.

        It is finite for tangled values too, if it stays the same as they undo each other.
        """
        drift = np.linalg.norm(self._flat @ gradient)
        cancels = drift <= 1e-3 * np.linalg.norm(np.abs(self._flat) @ np.abs(gradient))
        if self.freedom <= 0 or gradient[self.idle].any() or not cancels:
            return math.inf
        return math.sqrt(self.variance * max(gradient @ self.shape @ gradient, 0))

    def half_band(self, gradients: Array) -> Array:
        """Half the width of the 95% band, given the curve's derivatives at each point."""
        if self.freedom <= 0:
            return np.full(gradients.shape[:-1], np.inf)
        spread = np.einsum("...i,ij,...j", gradients, self.shape, gradients)
        return self.quantile * np.sqrt(self.variance * np.maximum(spread, 0))
