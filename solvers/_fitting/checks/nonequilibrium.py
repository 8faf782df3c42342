"""Whether the data show the immobile phase that has been fitted."""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy.special import fdtri

from solvers._fitting.checks.grades import Doubt
from solvers._fitting.errors import Errors
from solvers._fitting.problem import EXACT, FitProblem
from solvers._fitting.starts import Search
from solvers._numerics.medium import Array


def no_immobile_phase(
    problem: FitProblem, values: Array, errors: Errors, ssq: float
) -> Iterator[Doubt]:
    """Near equilibrium the intervals mislead, so the equilibrium fit is really made."""
    if not (immobile := problem.immobile_phase()).any() or errors.freedom <= 0:
        return
    removed = [item.at_equilibrium for item in problem.declared]
    start = np.where(immobile, np.array(removed, float), values)
    least = problem.ssq(start, problem.points)
    if others := list(itertools.compress(problem.names, ~immobile)):
        plain = problem.freeing(others, start)
        search = Search(plain)
        rough = search.minima(lambda share: None)[0]
        best, _ = plain.descend(rough, search.scale(rough), plain.points, finely=False)
        least = plain.ssq(best, plain.points)
    variance = max(ssq / errors.freedom, EXACT**2)
    if least < ssq + 2 * fdtri(2, errors.freedom, 0.95) * variance:
        yield Doubt(
            "serious",
            "The data show no exchange with immobile water, kinetic sites or a matrix: the curve "
            "fits as well without it. So they cannot determine its parameters. Use an equilibrium "
            "model, or measure further into the tail.",
        )
