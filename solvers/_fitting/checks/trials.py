"""Rough fits to the same points, in each of which one usual cause of a misfit is mended."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers._fitting.checks.residuals import has_pattern, systematic_share
from solvers._fitting.errors import Errors
from solvers._fitting.problem import EXACT, LINEAR, TRIO, FitProblem, Offsets
from solvers._fitting.slots import slots
from solvers._fitting.starts import Search
from solvers._models.interface.model import Model
from solvers._numerics.medium import Array
from solvers._parameters.quantity import Quantity

OFFSETS = ("background", "time_zero")
# The slopes must promise to remove this many points' worth of variance, or no second fit is made.
_PROMISING = 4
_NEGLIGIBLE = 0.002
_MOST_POINTS = 3000


class _WithFactor(Offsets):
    factor = Quantity(1.0, label="Factor", symbol="f", softbounds=(0.9, 1.5))


@dataclass(frozen=True, eq=False)
class Trial:
    """A fit under the name of the cause that it mends. The original fit has no name."""

    name: str
    problem: FitProblem
    values: Array
    # The numbers that were freed, or the indices of the points that were left out, worst first.
    freed: tuple[str, ...] = ()
    points: tuple[int, ...] = ()

    @cached_property
    def misfit(self) -> Array:
        return self.problem.misfit(self.values, self.problem.points)

    def ssq(self) -> float:
        """Weighted, in units that all trials share."""
        misfit, problem = self.misfit, self.problem
        unit = problem.magnitude / problem.points.precision.max()
        return float(max(misfit @ misfit, EXACT**2 * misfit.size) * unit**2)

    def has_pattern(self) -> bool:
        return has_pattern(self.problem, self.misfit) and self.misses_by() > _NEGLIGIBLE

    def misses_by(self) -> float:
        """As a share of the data's range."""
        return systematic_share(self.problem, self.misfit)

    def value(self, name: str) -> float:
        return float(self.values[self.problem.names.index(name)])

    def errors(self) -> Errors:
        return self.problem.errors(self.values, Search(self.problem).scale(self.values))


def thinned(problem: FitProblem, values: Array) -> tuple[Array, Trial]:
    """The rows on which causes are tried, and the fit on those."""
    misfit = problem.misfit(values, problem.points)
    some = np.arange(0, misfit.size, math.ceil(misfit.size / _MOST_POINTS))
    rows = np.union1d(some, np.argmax(np.abs(misfit)))
    return rows, Trial("", problem.freeing(problem.names, values, problem.points[rows]), values)


def amounts(problem: FitProblem) -> list[str]:
    """The concentrations and masses of the source and the soil that are not 0."""
    numbers = slots(problem.model).items()
    return [name for name, slot in numbers if slot.declared.dimension in LINEAR and slot.get()]


def held_names(start: Trial) -> list[str]:
    """The held values that are often wrong, and that the data could tell."""
    problem = start.problem
    numbers = slots(problem.model)
    # A table has no one concentration to free.
    names = [*OFFSETS, *(amounts(problem) or ([] if start.freed else ["factor"]))]
    if not start.freed:
        # One curve gives no more than two of v, D and R.
        names += TRIO if len({*TRIO} & {*problem.names}) < 2 else []
        has_pulse = "duration" in numbers and numbers["duration"].get()
        names += ["duration"] if has_pulse and {*problem.names}.isdisjoint(amounts(problem)) else []
    known = {*numbers, *OFFSETS, "factor"} - {*problem.names, *problem.constraints.linked}
    return [name for name in names if name in known]


def held_values(start: Trial, names: Iterable[str], *, afresh: bool) -> Iterator[Trial]:
    """With each of these held values free as well.

    A fit that is far off may sit in another valley, so it can be searched `afresh`.
    """
    problem = start.problem
    for name in names:
        wider = widened(start, problem.with_values(start.values), [*problem.names, name])
        search, given = Search(wider), np.array(wider.given)
        if afresh:
            found = search.minima(lambda share: None)[0]
        elif _is_promising(search, given):
            found, _ = wider.descend(given, search.scale(given), search.sample, finely=False)
        else:
            continue
        freed = (*start.freed, name)
        named = (one for one in (*OFFSETS, *TRIO, "duration") if one in freed)
        yield Trial(next(named, "inlet_concentration"), wider, found, freed)


def widened(start: Trial, model: Model, free: list[str]) -> FitProblem:
    old = start.problem
    offsets = _WithFactor(**{name: getattr(old.offsets, name) for name in (*OFFSETS, "factor")})
    # The links were written for the caller's own class of model.
    linked = old.constraints.linked if type(model) is type(old.model) else {}
    constraints = old.constraints._replace(linked=linked)
    problem = FitProblem(model, offsets, free, old.points, old.kind, old.species, constraints)
    problem.deadline, problem.units = old.deadline, old.units
    return problem


def _is_promising(search: Search, values: Array) -> bool:
    problem, sample, scale = search.problem, search.sample, search.scale(values)
    misfit = problem.misfit(values, sample)
    slopes = problem.sensitivities(values, scale, *sample.where) * sample.precision[:, None]
    removed = slopes @ np.linalg.lstsq(slopes, misfit)[0]
    return bool(removed @ removed > _PROMISING * np.mean(np.square(misfit)))
