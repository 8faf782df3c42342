"""Rough fits to the same points, in each of which one usual cause of a misfit is mended."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers._fitting.checks.residuals import has_pattern, noise, systematic_share
from solvers._fitting.problem import EXACT, LINEAR, FitProblem, Offsets
from solvers._fitting.slots import slots
from solvers._fitting.starts import Search
from solvers._models.columns.equilibrium import EquilibriumModel
from solvers._models.interface.model import Model
from solvers._models.tails.nonequilibrium import Nonequilibrium
from solvers._numerics.medium import Array
from solvers._parameters.quantity import Quantity

_OFFSETS = ("background", "time_zero")
# The slopes must promise to remove this many points' worth of variance, or no second fit is made.
_PROMISING = 4
# A stray point lies this many times further from the curve than its neighbours do.
_STRAY = 5
_NEIGHBOURS = 4
_SHARED = ("velocity", "dispersion", "retardation", "decay", "background", "time_zero")
_SECONDS = 3
_NEGLIGIBLE = 0.002


class _WithFactor(Offsets):
    factor = Quantity(1.0, label="Factor", symbol="f", softbounds=(0.9, 1.5))


class Trial(NamedTuple):
    """A fit under the name of the cause that it mends. The original fit has no name."""

    name: str
    problem: FitProblem
    values: Array
    # The numbers that were freed, or the index of the point that was left out.
    freed: tuple[str, ...] = ()
    point: int | None = None

    def misfit(self) -> Array:
        return self.problem.misfit(self.values, self.problem.points)

    def ssq(self) -> float:
        """Weighted, in units that all trials share."""
        misfit, problem = self.misfit(), self.problem
        unit = problem.magnitude / problem.points.precision.max()
        return float(max(misfit @ misfit, EXACT**2 * misfit.size) * unit**2)

    def has_pattern(self) -> bool:
        return has_pattern(self.problem, self.misfit()) and self.misses_by() > _NEGLIGIBLE

    def misses_by(self) -> float:
        """As a share of the data's range."""
        return systematic_share(self.problem, self.misfit())

    def value(self, name: str) -> float:
        return float(self.values[self.problem.names.index(name)])


def held_values(start: Trial, *, afresh: bool) -> Iterator[Trial]:
    """With the time zero, the background or a concentration of the source free as well.

    A fit that is far off may sit in another valley, so it can be searched `afresh`.
    """
    problem = start.problem
    numbers = slots(problem.model).items()
    amounts = [name for name, slot in numbers if slot.declared.dimension in LINEAR and slot.get()]
    # A table has no one concentration to free.
    amounts = amounts or ([] if start.freed else ["factor"])
    for name in (name for name in [*_OFFSETS, *amounts] if name not in problem.names):
        wider = _widened(start, problem.with_values(start.values), [*problem.names, name])
        search, given = Search(wider), np.array(wider.given)
        if afresh:
            found = search.minima(lambda share: None)[0]
        elif _is_promising(search, given):
            found, _ = wider.descend(given, search.scale(given), search.sample, finely=False)
        else:
            continue
        freed = (*start.freed, name)
        cause = next((offset for offset in _OFFSETS if offset in freed), "inlet_concentration")
        yield Trial(cause, wider, found, freed)


def _widened(start: Trial, model: Model, free: list[str]) -> FitProblem:
    old = start.problem
    offsets = _WithFactor(**{name: getattr(old.offsets, name) for name in (*_OFFSETS, "factor")})
    problem = FitProblem(model, offsets, free, old.points, old.kind, old.species)
    problem.deadline = old.deadline
    return problem


def _is_promising(search: Search, values: Array) -> bool:
    problem, sample, scale = search.problem, search.sample, search.scale(values)
    misfit = problem.misfit(values, sample)
    slopes = problem.sensitivities(values, scale, sample.x, sample.t) * sample.precision[:, None]
    removed = slopes @ np.linalg.lstsq(slopes, misfit)[0]
    return bool(removed @ removed > _PROMISING * np.mean(np.square(misfit)))


def stray_points(start: Trial) -> Iterator[Trial]:
    """Without the worst point, or without the one that breaks the run of the residuals most."""
    problem, values, points = start.problem, start.values, start.problem.points
    misfit, curves = start.misfit(), points.curves()
    # A fit bends towards a stray point, which then need not have the largest residual.
    jumps = np.zeros(misfit.size)
    for curve in curves:
        padded = np.pad(misfit[curve], 1, mode="reflect" if curve.size > 1 else "edge")
        jumps[curve] = np.abs(misfit[curve] - (padded[2:] + padded[:-2]) / 2)
    suspects = {int(np.argmax(np.abs(misfit))), *np.argsort(jumps)[-2:].tolist()}
    for point in sorted(suspects):
        if jumps[point] < 2 * noise(misfit, curves):
            continue
        fewer = problem.freeing(problem.names, values, points[np.arange(misfit.size) != point])
        found, _ = fewer.descend(values, Search(fewer).scale(values), fewer.points, finely=False)
        left = problem.misfit(found, points)
        (curve,) = (curve for curve in curves if point in curve)
        away = np.abs(np.arange(curve.size) - np.flatnonzero(curve == point))
        beside = left[curve[(away > 0) & (away <= _NEIGHBOURS)]]
        if beside.size and left[point] ** 2 > _STRAY**2 * np.mean(np.square(beside)):
            yield Trial("stray_point", fewer, found, point=point)


def immobile_phase(start: Trial) -> Iterator[Trial]:
    """With `Nonequilibrium` in place of an equilibrium model that has an inlet."""
    problem = start.problem
    model = problem.with_values(start.values)
    stated = model.problem()
    if not isinstance(model, EquilibriumModel) or stated.unknown or not stated.inlet:
        return
    freed = ("equilibrium_fraction", "exchange")
    free = [*(name for name in problem.names if name in _SHARED), *freed]
    fitted = zip(problem.names, problem.declared, strict=True)
    if any(item.dimension in LINEAR and name != "background" for name, item in fitted):
        free.append("factor")
    twin = Nonequilibrium.nearest_to(stated, equilibrium_fraction=0.5)
    richer = _widened(start, twin, free)
    richer.deadline = min(time.thread_time() + _SECONDS, problem.deadline)
    found = Search(richer).minima(lambda share: None)[0]
    richer.deadline = math.inf
    yield Trial("nonequilibrium", richer, found, freed)
