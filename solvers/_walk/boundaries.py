"""What the ends of the column do to a step from x to y, which takes the moving time τ."""

import math

import numpy as np
from scipy.special import ndtr

from solvers._numerics.medium import Array, Medium

_CELLS, _AT_ONCE = np.linspace(0, 1, 65), 2000


def overshoot(medium: Medium, x: Array, y: Array, moving: Array, u: Array) -> Array:
    """How far the way from x to y reaches beyond the nearer of the two, on one side."""
    gap = np.abs(y - x)
    return (np.sqrt(gap * gap - 4 * medium.dispersion * moving * np.log(u)) - gap) / 2


def pushed_on(medium: Medium, x: Array, y: Array, moving: Array, u: Array) -> Array:
    """Where the step ends behind a third-type inlet, which lets nothing back."""
    return y - np.minimum(np.minimum(x, y) - overshoot(medium, x, y, moving, u), 0)


def stays_off_inlet(medium: Medium, x: Array, y: Array, moving: Array) -> Array:
    """The chance that the way does not touch x = 0, where a first-type inlet would take it back."""
    return np.where(y > 0, -np.expm1(-x * y / (medium.dispersion * moving)), 0.0)


def inflow(medium: Medium, moving: Array) -> Array:
    """The mass that is still in the column after the moving time τ, of a unit impulse at the inlet.

    A first-type inlet gives off without bound, and takes nearly all of it back at once.
    """
    if medium.inlet == "third":
        return np.full(moving.shape, medium.velocity)
    spreading = np.sqrt(2 * medium.dispersion / moving)
    drift = medium.velocity / spreading
    bell = np.exp(-drift * drift / 2) / math.sqrt(2 * math.pi)
    return np.maximum(medium.velocity * ndtr(drift) + spreading * bell, 0)


def beyond_fixed_inlet(medium: Medium, moving: Array, u: Array) -> Array:
    """Where that mass is behind a first-type inlet. Its density is x times the free one."""
    if u.size > _AT_ONCE:
        parts = zip(
            *(np.array_split(one, 1 + u.size // _AT_ONCE) for one in (moving, u)), strict=True
        )
        return np.concatenate([beyond_fixed_inlet(medium, *part) for part in parts])
    sigma = np.sqrt(2 * medium.dispersion * moving)
    drift = (medium.velocity * moving / sigma)[:, None]
    # In units of σ, and counted from the centre or from the inlet, whichever is further on.
    centre, behind = np.maximum(drift, 0), np.minimum(drift, 0)
    low, high = np.maximum(-centre, -5.5), 30 / (np.sqrt(behind**2 + 30) - behind)
    z = low + (high - low) * (_CELLS[1:] + _CELLS[:-1]) / 2
    masses = (centre + z) * np.exp(z * (behind - z / 2))
    passed = np.cumsum(masses, axis=1)
    wanted, rows = u * passed[:, -1], np.arange(u.size)
    cell = (passed < wanted[:, None]).sum(axis=1)
    share = _CELLS[1] * (cell + 1 - (passed[rows, cell] - wanted) / masses[rows, cell])
    return sigma * (centre + low + (high - low) * share[:, None]).ravel()
