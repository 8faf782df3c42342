"""Closed forms for a clean semi-infinite column, written with erfcx so that nothing overflows.

The response to g = e^(pt) is split into a steady part, present once the front has passed,
and a transient. Steady parts then cancel exactly behind a pulse, and its tail keeps its digits.
"""

import numpy as np
from scipy.special import erfcx

from solvers._erfcx import ROOT_PI, secant, slope
from solvers._medium import Array, Field, Medium, Transient


def steady(medium: Medium, x: Array, t: Array, p: complex, field: Field) -> Array:
    """The wave e^(pt + 2ξ(η − q)) that g = e^(pt) leaves behind its front."""
    minus, plus = medium.root_gaps(p)
    gain = medium.conductance * plus if field == "transport" else 1.0
    if medium.inlet == "third":
        gain *= 2 * medium.drift / plus
    return gain * np.exp(p * t - 2 * medium.stretch * minus * x)


def transient(medium: Medium, x: Array, t: Array, p: complex, field: Field) -> Transient:
    root_t, xi, envelope = medium.scaled(x, t)
    q = medium.root(p) * root_t
    if medium.inlet == "third" and field == "resident":
        passed, shape = _third_type(medium, xi, root_t, q, p)
        return Transient(passed, envelope * shape)
    # Behind the front erfcx(ξ − q) would overflow: erfcx(−z) = 2e^(z²) − erfcx(z) turns it round.
    passed = q.real > xi
    sign = 1.0 - 2.0 * passed
    leading, trailing = sign * erfcx(sign * (xi - q)), erfcx(xi + q)
    if field == "resident":
        return Transient(passed, envelope * (leading + trailing) / 2)
    if medium.inlet == "third":
        # The flux concentration behind a third-type inlet solves the first-type problem.
        return Transient(passed, medium.velocity * envelope * (leading + trailing) / 2)
    minus, plus = medium.root_gaps(p)
    shape = 1 / (ROOT_PI * root_t) + (plus * leading - minus * trailing) / 2
    return Transient(passed, medium.conductance * envelope * shape)


def impulse(medium: Medium, x: Array, t: Array, field: Field) -> Array:
    """The response to g = δ(t)."""
    root_t, xi, envelope = medium.scaled(x, t)
    eta = medium.drift * root_t
    if medium.inlet == "third" and field == "resident":
        return envelope * eta * (2 * xi * erfcx(xi + eta) - slope(xi + eta)) / t
    if medium.inlet == "first" and field == "transport":
        return medium.conductance / ROOT_PI * envelope * (xi * (xi + eta) - 0.5) / root_t / t
    return (medium.velocity if field == "transport" else 1) / ROOT_PI * envelope * xi / t


def _third_type(
    medium: Medium, xi: Array, root_t: Array, q: Array, p: complex
) -> tuple[Array, Array]:
    """The textbook's three terms, regrouped as two divided differences of erfcx.

    Their poles at q = ±η (α = λ in Model 4) then never appear.
    """
    eta = medium.drift * root_t
    # Turning round later than at the front keeps the digits of a small early response.
    passed = q.real > xi + 1
    leading = np.empty_like(q)
    ahead = ~passed
    leading[ahead] = secant((xi - q)[ahead], (xi + eta)[ahead])
    leading[passed] = (erfcx((xi + eta)[passed]) + erfcx((q - xi)[passed])) / (q + eta)[passed]
    trailing = slope(xi + eta) if medium.decay + p == 0 else secant(xi + q, xi + eta)
    return passed, -eta * (leading + trailing)
