"""How far a model lies from the data: in c or in ln c, and where a result is only a limit.

A `difference` is model less data. At a non-detect the data are the detection limit, and the point
adds −ln Φ(−difference/σ) to the negative log-likelihood.
"""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfcx, log_ndtr

from solvers._numerics.medium import Array

# A model that is further below a result than this, or is 0, counts as this far below it.
LEAST_RATIO = 1e-12
# Exact data would drive σ to 0.
_LEAST_SCATTER = 1e-14


def log_ratio(modelled: Array, measured: Array) -> Array:
    return np.log(np.maximum(modelled, LEAST_RATIO * measured)) - np.log(measured)


def scatter(differences: Array, non_detect: Array) -> float:
    """The likeliest σ. Without non-detects it is the root mean square."""
    detected, censored = differences[~non_detect], differences[non_detect]
    ssq = float(detected @ detected)
    if not censored.size:
        return math.sqrt(ssq / detected.size)

    def slope(log_sigma: float) -> float:
        """Of the negative log-likelihood. It rises through 0 once."""
        sigma = math.exp(log_sigma)
        z = -censored / sigma
        return detected.size - ssq / sigma**2 + float(z @ _mills(z))

    # The root lies between these, since z φ(z)/Φ(z) is never above 0.3.
    low = math.log(max(math.sqrt(ssq / differences.size), _LEAST_SCATTER))
    if slope(low) >= 0:
        return math.exp(low)
    high = math.log(2 * np.abs(differences).sum())
    return math.exp(brentq(slope, low, high, xtol=1e-15))


def as_residuals(differences: Array, non_detect: Array) -> Array:
    """Residuals whose least squares are the maximum likelihood, with σ fitted too.

    With n detects, n ln(SSQ) is −2 ln(likelihood) at the likeliest σ, but for a constant. That is
    also so without non-detects, so sums of squares can be compared in the usual way.
    """
    if not non_detect.any():
        return differences
    sigma, detects = scatter(differences, non_detect), np.count_nonzero(~non_detect)
    standard = differences / sigma
    standard[non_detect] = np.sqrt(-2 * log_ndtr(-standard[non_detect]))
    if not (mean := float(standard @ standard) / detects):
        return standard
    return standard * (sigma * math.exp(min(mean - 1, 200) / 2) / math.sqrt(mean))


def information(differences: Array, non_detect: Array, sigma: float) -> Array:
    """What each point tells, as a share of a detect. A limit far above the model tells nothing."""
    # Further out the sum loses its digits, and the share is 1 to six of them.
    z = np.maximum(-differences / sigma, -1e3)
    return np.where(non_detect, _mills(z) * (z + _mills(z)), 1)


def expected(differences: Array, non_detect: Array, sigma: float) -> Array:
    """The differences, with the mean of those that a non-detect allows in place of its own."""
    return np.where(non_detect, sigma * _mills(-differences / sigma), differences)


def _mills(z: Array) -> Array:
    """The inverse Mills ratio φ(z)/Φ(z), without the underflow of either."""
    return math.sqrt(2 / math.pi) / erfcx(-z / math.sqrt(2))
