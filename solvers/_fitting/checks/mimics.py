"""A fitted time zero, a lower inflow and a tail can mimic each other, and then fit well."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers._fitting.checks import other_models, trials
from solvers._fitting.checks.hypotheses import hypothesis, question
from solvers._fitting.checks.ranking import moving, rivals
from solvers._fitting.checks.strays import stray_points
from solvers._fitting.checks.trials import Trial
from solvers._fitting.errors import Errors
from solvers._fitting.problem import FitProblem
from solvers._fitting.starts import Search
from solvers._numerics.medium import Array


def mimicked_causes(problem: FitProblem, values: Array, errors: Errors) -> dict[str, str]:
    """By name, a caution about each cause that would fit as well in place of a fitted value."""
    rows, fit = trials.thinned(problem, values)
    found = {}
    for name, held in _suspects(problem, values, errors) if rows.size > values.size + 3 else ():
        if len(held) == values.size:
            continue
        plain, mended = _holding(fit, held), replace(fit, name=name, freed=tuple(held))
        others = [other for other in trials.held_names(plain) if other not in held]
        tried = [*trials.held_values(plain, others, afresh=False), *stray_points(plain)]
        for rival in rivals(plain, mended, [*tried, *other_models.immobile_phase(plain)])[:1]:
            caution = hypothesis(plain, rival, moving(mended, [rival], plain)).caution
            found[rival.name] = (
                f"{question(plain, mended)} If not, these values are wrong. {caution}"
            )
    return found


def _suspects(
    problem: FitProblem, values: Array, errors: Errors
) -> Iterator[tuple[str, dict[str, float]]]:
    """Each fitted cause, with the values at which it would be absent."""
    amounts, immobile = trials.amounts(problem), {}
    for i, name in enumerate(problem.names):
        given, value, half = problem.given[i], values[i], errors.quantile * errors.stderr[i]
        # A value that is further off was never meant as that of the inflow.
        is_lower = name in amounts and given / 2 < value < given
        if (is_lower or name == "time_zero") and abs(value - given) > half:
            yield name, {name: given}
        if name in other_models.IMMOBILE:
            immobile[name] = problem.declared[i].at_equilibrium or value
    if other_models.IMMOBILE[0] in immobile:
        yield "nonequilibrium", immobile


def _holding(fit: Trial, held: dict[str, float]) -> Trial:
    names = fit.problem.names
    start = np.array([held.get(name, fit.value(name)) for name in names])
    fewer = fit.problem.freeing([name for name in names if name not in held], start)
    return Trial("", fewer, Search(fewer).minima(lambda share: None)[0])
