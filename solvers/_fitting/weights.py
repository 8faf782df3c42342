"""Relative weights, which follow the fitted curve and so are found together with it."""

import numpy as np

from solvers._fitting.problem import FitProblem
from solvers._numerics.medium import Array

# As shares of the curve's peak. An error is taken to be in proportion to √(signal² + floor²).
_FLOORS = np.geomspace(0.01, 0.3, 16)
_ROUNDS = 30
# After these the floor stays, or it could swap between two neighbours for ever.
_ROUNDS_FOR_FLOOR = 3


def reweighted(problem: FitProblem, values: Array, scale: Array) -> tuple[Array, bool]:
    """Weigh the points by the curve and fit again until it stays. Say too whether it settled.

    Weights from the data would favour the points that happen to be low, and pull the curve down.
    """
    points, curves = problem.points, problem.points.curves()
    for done in range(_ROUNDS):
        fitted = problem.predict(values, *points.where)
        signal = np.abs(fitted - problem.offsets.background)
        if not signal.any():
            return values, True
        signal /= signal.max()
        if done < _ROUNDS_FOR_FLOOR:
            floor = _floor(signal, (points.c - fitted) / problem.magnitude, curves)
        before = problem.points.precision
        problem.weigh(1 / np.hypot(signal, floor))
        problem.above_floor = signal >= 2 * floor
        if np.allclose(problem.points.precision, before, rtol=1e-5, atol=0):
            return values, True
        if done >= _ROUNDS_FOR_FLOOR:
            # Half steps stop the weights on a steep front from oscillating.
            problem.weigh(np.sqrt(before * problem.points.precision))
        values, converged = problem.descend(values, scale, problem.points, finely=True)
        if not converged:
            return values, False
    return values, bool(np.allclose(problem.points.precision, before, rtol=1e-2, atol=0))


def _floor(signal: Array, residuals: Array, curves: list[Array]) -> float:
    """The likeliest concentration below which the noise stops shrinking with the signal.

    Differences between neighbours show the noise even where the model misses the tail.
    """
    first = np.concatenate([curve[:-1] for curve in curves])
    second = np.concatenate([curve[1:] for curve in curves])
    scatter = np.square(residuals[first] - residuals[second])
    if not scatter.any():
        return float(_FLOORS[0])

    def deviance(floor: float) -> float:
        variance = signal**2 + floor**2
        expected = variance[first] + variance[second]
        return float(np.log(np.mean(scatter / expected)) + np.mean(np.log(expected)))

    return float(min(_FLOORS, key=deviance))
