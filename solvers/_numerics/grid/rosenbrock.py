"""One step in time, by the three-stage Rosenbrock method that is known as ROS3.

Its coefficients are those of Sandu et al. (1997). The state is u in each cell, between the mass
that has not yet entered and the mass that has left. A Rosenbrock step keeps their sum to rounding.
"""

import numpy as np

from solvers._numerics.grid.cells import Cells
from solvers._numerics.grid.compiling import compiled
from solvers._numerics.grid.lookup import Inverse, dissolved
from solvers._numerics.medium import Array

GAMMA = 0.43586652150845899941
_C21, _C31, _C32 = -1.0156171083877702092, 4.0759956452537699825, 9.2076794298330791242
_OF_SLOPE = (GAMMA, 0.24291996454816804367, 2.1851380027664058512)
# From the three stages to the step, and to the estimate of its error.
_STEP = (1.0, 6.1697947043828245593, -0.42772256543218573326)
_ERROR = (0.5, -2.9079558716805469822, 0.22354069897811569627)


@compiled
def stepped(
    table: Inverse,
    cells: Cells,
    decay: float,
    profile: tuple[Array, Array, Array],
    h: float,
    g: tuple[float, float],
) -> tuple[Array, Array, float]:
    """The state after the time `h`, the estimate of its error, and the mass that has decayed.

    The `profile` is the state, c and dc/du. `g` is the source at γh, and h times its slope at 0.
    """
    (state, c, slope), widths, count = profile, cells.widths, cells.widths.size
    factors, inflow = _factored(cells, decay, slope, 1 / (GAMMA * h)), g[1] * cells.from_left[0]
    first = _solved(factors, _rate(cells, decay, state, c), _OF_SLOPE[0] * inflow)
    middle, third = np.empty(count), np.empty(count)
    for i in range(count):
        middle[i] = state[i] + first[i]
    second = _rate(cells, decay, middle, dissolved(table, middle, g[0])[0])
    for i in range(count):
        third[i] = second[i] + _C31 / h * widths[i] * first[i]
        second[i] += _C21 / h * widths[i] * first[i]
    second = _solved(factors, second, _OF_SLOPE[1] * inflow)
    for i in range(count):
        third[i] += _C32 / h * widths[i] * second[i]
    third = _solved(factors, third, _OF_SLOPE[2] * inflow)
    new, error = np.empty(count), np.empty(count)
    for i in range(count):
        new[i] = state[i] + _STEP[0] * first[i] + _STEP[1] * second[i] + _STEP[2] * third[i]
        error[i] = _ERROR[0] * first[i] + _ERROR[1] * second[i] + _ERROR[2] * third[i]
    if not decay:
        return new, error, 0.0
    # What decays is one more unknown of the same method.
    held = _mass(widths, middle)
    one = GAMMA * h * decay * held
    two = GAMMA * (h * decay * (held + _mass(widths, second)) + _C21 * one)
    three = GAMMA * (h * decay * (held + _mass(widths, third)) + _C31 * one + _C32 * two)
    return new, error, _STEP[0] * one + _STEP[1] * two + _STEP[2] * three


@compiled
def _rate(cells: Cells, decay: float, state: Array, c: Array) -> Array:
    """How fast the mass in each cell grows."""
    (widths, from_left, from_right), rate, entering = cells, np.empty(state.size), 0.0
    for i in range(state.size - 1):
        leaving = from_left[i] * c[i] - from_right[i] * c[i + 1]
        rate[i] = entering - leaving - (decay * widths[i] * state[i] if i else 0.0)
        entering = leaving
    rate[-1] = entering
    return rate


@compiled
def _factored(cells: Cells, decay: float, slope: Array, inertia: float) -> Array:
    """The tridiagonal matrix of all three stages. A row is below, 1/diagonal and above."""
    (widths, from_left, from_right), last = cells, slope.size - 1
    factors = np.empty((slope.size, 3))
    factors[0, 1], factors[0, 2] = 1 / inertia, -from_right[0] * slope[1] / inertia
    for i in range(1, last):
        below = -from_left[i - 1] * slope[i - 1]
        diagonal = widths[i] * (inertia + decay) + (from_left[i] + from_right[i - 1]) * slope[i]
        inverse = 1 / (diagonal - below * factors[i - 1, 2])
        factors[i, 0], factors[i, 1] = below * inverse, inverse
        factors[i, 2] = -from_right[i] * slope[i + 1] * inverse
    factors[last, 0], factors[last, 1] = -from_left[-1] * slope[-2] / inertia, 1 / inertia
    return factors


@compiled
def _solved(factors: Array, stage: Array, inflow: float) -> Array:
    """In place, by the Thomas algorithm. `inflow` is what a changing source adds."""
    stage[1] += inflow
    stage[0] = known = (stage[0] - inflow) * factors[0, 1]
    for i in range(1, stage.size):
        stage[i] = known = stage[i] * factors[i, 1] - factors[i, 0] * known
    for i in range(stage.size - 2, -1, -1):
        stage[i] = known = stage[i] - factors[i, 2] * known
    return stage


@compiled
def _mass(widths: Array, state: Array) -> float:
    total = 0.0
    for i in range(1, state.size - 1):
        total += widths[i] * state[i]
    return total
