"""Differences of erfcx(z) = e^(z²) erfc(z) that keep their digits. All need Re z ≥ −1."""

import math

import numpy as np
from scipy.special import erfcx, factorial2

from solvers._medium import Array

ROOT_PI = math.sqrt(math.pi)

_FAR = 12.0
_ASYMPTOTIC = factorial2(2 * np.arange(11) + 1)[::-1]
_NEAR = 0.02
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def slope(z: Array) -> Array:
    """The derivative 2z erfcx(z) − 2/√π.

    The two terms agree to 1/(2z²), so far from 0 the asymptotic series takes over.
    """
    result = 2 * z * erfcx(z) - 2 / ROOT_PI
    far = np.abs(z) > _FAR
    if far.any():
        inverse_square = np.square(1 / z[far])
        result[far] = -inverse_square / ROOT_PI * np.polyval(_ASYMPTOTIC, -inverse_square / 2)
    return result


def secant(a: Array, b: Array) -> Array:
    """The divided difference (erfcx(b) − erfcx(a))/(b − a).

    As b nears a the numerator cancels, so there it is the mean slope between the two instead.
    """
    gap = b - a
    near = np.abs(gap) < _NEAR * np.maximum(1, np.abs(b))
    result = (erfcx(b) - erfcx(a)) / np.where(near, 1, gap)
    if near.any():
        between = a[near, None] + gap[near, None] * (1 + _NODES) / 2
        result[near] = slope(between) @ (_WEIGHTS / 2)
    return result
