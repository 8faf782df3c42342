"""Strategies and finite differences for stating the physics."""

import numpy as np
from hypothesis import strategies as st


def decades(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda power: 10.0**power)


def zero_or(strategy):
    return st.one_of(st.just(0.0), strategy)


def derivative(f, at, step, order=1, side=0):
    """A derivative from nine points: centred, or all on one `side` (±1) of `at`."""
    offsets = np.arange(-4, 5) + 4 * side
    polynomial = np.polynomial.Polynomial.fit(offsets, f(at + step * offsets), 8)
    return polynomial.deriv(order)(0) / step**order


def equation_terms(model, x, t, kind, dx, dt):
    """The four terms of the differential equation, signed so that they sum to zero."""
    v, D = model.velocity, model.dispersion
    R, decay = getattr(model, "retardation", 1), getattr(model, "decay", 0)

    def along(places):
        return model.concentration(places, t, kind)

    return np.array([
        R * derivative(lambda times: model.concentration(x, times, kind), t, dt),
        -D * derivative(along, x, dx, order=2),
        v * derivative(along, x, dx),
        decay * R * along(x),
    ])  # fmt: skip
