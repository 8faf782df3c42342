"""The transform within one segment, given its values at both ends.

With K = θD and the uptake u = θR(s + λ), it solves

    K c″ − q c′ − uc = −(σ₀ + σ₁y)

as c = p₀ + p₁y + α e^(−my) + β e^(−nz). y is the way from the top and z that to the bottom,
so neither exponential exceeds 1.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from solvers._numerics.medium import Array

# "content" is ∫c dy from the top of the segment.
Observed = Literal["resident", "transport", "content"]

# As shares of the uptake that matters, K/h² + |q|/h. The nearest pole lies beyond 2.6 times that.
_SMALL, _RADIUS = 0.06, 0.4
_CIRCLE = _RADIUS * np.exp(2j * np.pi * (np.arange(20) + 0.5) / 20)
_TO_SERIES = _CIRCLE[:, None] ** -np.arange(10) / _CIRCLE.size


class Loads(NamedTuple):
    """c at both ends, and σ₀ and σ₁."""

    top: Any
    bottom: Any
    supply: Any
    gradient: Any


class Modes(NamedTuple):
    """m and n, and what is left of each exponential at the far end: e^(−mh) and e^(−nh)."""

    m: Array
    n: Array
    down: Array
    up: Array
    # 1/(1 − down·up), which sums the echoes between the two ends.
    echoes: Array


class Terms(NamedTuple):
    """α, β, p₀ and p₁."""

    from_top: Array
    from_bottom: Array
    level: Any
    slope: Any


def rates(q: float, K: Any, u: Array) -> tuple[Array, Array]:
    """m and n. The one that would cancel comes from their product."""
    large = np.sqrt(q * q / 4 + K * u) + abs(q) / 2
    pair = u / large, large * (1 / K)
    return pair if q > 0 else pair[::-1]


def modes(q: float, K: Any, h: Any, u: Array) -> Modes:
    m, n = rates(q, K, u)
    # The two rates differ by q/K, which spares one complex exponential.
    slower = np.exp((m if q > 0 else n) * -h)
    quicker = slower * np.exp(-abs(q) * h / K)
    gap = 1 - slower * quicker
    if (near := gap.real < _SMALL).any():
        gap[near] = -np.expm1(((m + n) * -h)[near])
    down, up = (slower, quicker) if q > 0 else (quicker, slower)
    return Modes(m, n, down, up, 1 / gap)


def terms(q: float, h: Any, u: Array, own: Modes, loads: Loads) -> Terms:
    top, bottom, level, slope = loads.top, loads.bottom, 0.0, 0.0
    if np.count_nonzero(loads.gradient):
        slope = loads.gradient / u
        level = (loads.supply - q * slope) / u
        top, bottom = top - level, bottom - level - slope * h
    elif np.count_nonzero(loads.supply):
        level = loads.supply / u
        top, bottom = top - level, bottom - level
    from_top = (top - own.up * bottom) * own.echoes
    return Terms(from_top, bottom - own.down * from_top, level, slope)


def observe(what: Observed, q: float, K: Any, own: Modes, sizes: Terms, y: Any, z: Any) -> Array:
    (m, n, *_), (from_top, from_bottom, level, slope) = own, sizes
    if what == "content":
        ends = from_top / m * np.expm1(-m * y) + from_bottom / n * np.exp(-n * z) * np.expm1(-n * y)
        return (level + slope * y / 2) * y - ends
    if what == "transport":
        from_top, from_bottom = K * n * from_top, -K * m * from_bottom
        level, slope = q * level - K * slope, q * slope
    fallen = np.exp(m * -y)
    if np.abs(own.down).min() > 1e-100:
        # A division is several times as quick as a second exponential.
        values = from_bottom * own.down * np.exp(-q * z / K) / fallen
    else:
        values = from_bottom * np.exp(n * -z)
    values += from_top * fallen + level
    return values + slope * y if np.count_nonzero(slope) else values


def is_shallow(q: float, K: Any, h: Any, u: Array) -> Array:
    """Where the uptake is so slight that the terms would cancel one another."""
    return u.real + np.abs(u.imag) < _SMALL * _uptake_scale(q, K, h)


def observe_shallow(
    what: Observed, q: float, place: tuple[Any, ...], which: Array, u: Array, loads: Loads
) -> Array:
    """The same for slight uptakes, as a Taylor series in u whose terms come from a circle.

    `place` is K, h, y and z, with one entry for each place. `which` gives the place of each of
    the flat `u` and `loads`.
    """
    K, h, y, z = (one[:, None] for one in np.broadcast_arrays(*place))
    scale = _uptake_scale(q, K, h)
    circle, units = scale * _CIRCLE, Loads(*np.eye(4)[:, :, None, None])
    own = modes(q, K, h, circle)
    around = observe(what, q, K, own, terms(q, h, circle, own, units), y, z)
    series = np.einsum("lpc,ck->lkp", around, _TO_SERIES).real
    share, total = u / scale[which, 0], np.zeros(u.shape, complex)
    for load, powers in zip(loads, series, strict=True):
        if np.any(load):
            total += load * polyval(share, powers[:, which], tensor=False)
    return total


def observe_endless(
    what: Observed, q: float, K: Array, m: Array, n: Array, top: Array, supply: Any, y: Array
) -> Array:
    """In a semi-infinite segment, where c = top·e^(−my) + σ₀(1 − e^(−my))/u.

    A content is only taken of one with no supply, since that is the only finite one.
    """
    if what == "content":
        return top / m
    exponent, level = m * -y, supply / (K * n) / m
    if what == "transport":
        top, level = K * n * top - supply / n, q * level
    fallen = np.exp(exponent)
    if not np.any(supply):
        return top * fallen
    risen = 1 - fallen
    near = np.abs(exponent) < _SMALL
    risen[near] = -np.expm1(exponent[near])
    return top * fallen + level * risen


def _uptake_scale(q: float, K: Any, h: Any) -> Array:
    return (K / h + abs(q)) / h
