"""Starting values from the data, so that the model's own may be anything."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers._fitting.points import FitPoints
from solvers._fitting.problem import LINEAR, FitProblem, OutOfTime
from solvers._models.columns.isotherms import IsothermModel
from solvers._numerics.grid.plans import roughly
from solvers._numerics.medium import Array
from solvers._numerics.points import SMALLEST

_THINNED, _STRIDED = 240, 120
_DRAWS_PER_PARAMETER = 50
_DESCENTS = 8


class Search:
    """Tries fronts that pass where the data change, and descends from the most promising."""

    def __init__(self, problem: FitProblem) -> None:
        self.problem, self.random = problem, np.random.default_rng(0)
        points = problem.points
        self.sample, change = _thinned(points, problem.magnitude)
        self.odds = (change + 1e-12) / np.sum(change + 1e-12)
        self.reach = float(np.abs(points.x).max()) or 1.0
        self.time_zero = problem.offsets.time_zero
        elapsed = float(points.t.max()) - self.time_zero
        self.span = problem.duration if "time_zero" in problem.names or elapsed <= 0 else elapsed
        self.has_isotherm = isinstance(problem.model, IsothermModel)
        # The background adds to any model, but a curved isotherm is in proportion to no source.
        self.linear = np.array([item.dimension in LINEAR for item in problem.declared])
        self.linear &= problem.is_offset | (not self.has_isotherm)
        self.typical = np.array([self._typical(item.dimension) for item in problem.declared])

    def scale(self, values: Array) -> Array:
        """A size for each parameter against which its steps are small or large."""
        floor = np.where(self.problem.logarithmic, 0, 0.1 * self.typical)
        if amount := self._sorbed_amount():
            # It has no typical size, since its unit may be anything.
            floor[self.problem.names.index(amount)] = 1e-30
        return np.where(self.problem.is_offset, floor, np.maximum(np.abs(values), floor))

    def minima(self, progress: Callable[[float], None]) -> list[Array]:
        """Rough local minima, best first. If time runs out, the best points so far."""
        with roughly():
            return self._minima(progress)

    def _minima(self, progress: Callable[[float], None]) -> list[Array]:
        problem = self.problem
        own = [t if v is None else v for v, t in zip(problem.given, self.typical, strict=True)]
        tried = [(math.inf, np.clip(own, problem.low, problem.high))]
        found: list[tuple[float, Array]] = []
        draws = _DRAWS_PER_PARAMETER * int(np.count_nonzero(~self.linear))
        # A periodic source has a minimum at every slip of phase.
        draws *= 4 if problem.model.history().period() < math.inf else 1
        try:
            tried[0] = self._scored(tried[0][1])
            for i in range(draws):
                tried.append(self._scored(self._draw()))
                progress(0.5 * i / draws)
            for i, (_, start) in enumerate(sorted(tried, key=_score)[:_DESCENTS]):
                values, _ = problem.descend(start, self.scale(start), self.sample, finely=False)
                found.append((problem.ssq(values, self.sample), values))
                progress(0.5 + 0.5 * i / _DESCENTS)
                least = min(map(_score, found))
                agreeing = sum(ssq <= 1.001 * least + 1e-14 for ssq, _ in found)
                # An immobile phase has rival minima, which have to be found to be reported.
                if agreeing >= 2 + start.size // 2 and not problem.immobile_phase().any():
                    break
        except OutOfTime:
            found.append(min(tried, key=_score))
        return [values for _, values in sorted(found, key=_score)]

    def _typical(self, dimension: str) -> float:
        length, time, magnitude = self.reach, self.span, self.problem.magnitude
        sizes = {"L": length, "T": time, "1/T": 1 / time, "1/√T": time**-0.5, "L/T": length / time}
        sizes |= {"M/L³": magnitude, "MT/L³": magnitude * time, "M": magnitude * length}
        return (sizes | {"L³/M": 1 / magnitude, "M/L³T": magnitude / time}).get(dimension, 1)

    def _draw(self) -> Array:
        problem = self.problem
        guess = self._transport()
        for name, item, typical in zip(problem.names, problem.declared, self.typical, strict=True):
            if name == "period" and self.random.random() < 0.9:
                guess[name] = self._likely_period()
            elif name in guess:
                continue
            elif name == "darcy_flux":
                guess[name] = abs(guess["velocity"]) * self._decades(-1, 0)
            elif name == "length":
                guess[name] = typical * (1 + self._decades(-2, 1))
            elif item.dimension == "L":
                guess[name] = typical * self._decades(-3, 0)
            elif item.dimension == "L²/T":
                guess[name] = guess["dispersion"] * self._decades(-3, 0)
            elif item.dimension in ("M/L³", "L³/M"):
                guess[name] = typical * self._decades(
                    *((-0.1, 0.7) if item.dimension == "M/L³" else (-1, 1.5))
                )
            elif item.dimension == "T":
                guess[name] = typical * self._decades(-2.5, 0)
            elif item.dimension in ("1/T", "1/√T"):
                guess[name] = typical * self._decades(-1.5, 1.5)
            elif item.bounds == (0, 1):
                guess[name] = self.random.uniform(0.02, 1)
            else:
                low, high = item.softbounds
                guess[name] = self._decades(*np.log10([low or high / 100, high]))
        values = np.clip([guess[name] for name in problem.names], problem.low, problem.high)
        if amount := self._sorbed_amount():
            # That much sorption which gives the front the R that was drawn.
            values[index := problem.names.index(amount)] = 1
            at_one = problem.with_values(values).fronts()[0].retardation - 1
            values[index] = np.clip(
                max(guess["retardation"] - 1, 0.01) / max(at_one, 1e-50), 0, 1e50
            )
        return values

    def _sorbed_amount(self) -> str:
        """The free value that does for an isotherm what R does for a column, if there is one."""
        name = getattr(self.problem.model, "proportional_to", "")
        return name if name in self.problem.names else ""

    def _free(self) -> list[str]:
        return [*self.problem.names, *(["retardation"] if self._sorbed_amount() else [])]

    def _transport(self) -> dict[str, float]:
        """v, D, R and time zero for a front that passes a point where c changes."""
        free, front = self._free(), self.problem.model.fronts()[0]
        i = self.random.choice(self.odds.size, p=self.odds)
        x = abs(self.sample.x[i]) or self.reach * self._decades(-2, 0)
        t = self._travel_time(x, self.sample.t[i])
        peclet = self._decades(-1, 2.3 if self.has_isotherm else 3.7)
        spreading = x * x / (t * (peclet + 4))
        speed = peclet * spreading / x
        if "retardation" not in free:
            R = front.retardation
        elif "velocity" not in free and front.velocity:
            R = abs(front.velocity) / speed
        else:
            R = self._decades(0, 1.5) if "dispersion" in free else front.dispersion / spreading
        backwards = self.sample.x[i] < 0 or self.random.random() < 0.1
        may_reverse = "velocity" in free and self.problem.low[free.index("velocity")] < 0
        sign = -1 if backwards and may_reverse else 1
        return {
            "velocity": sign * speed * R,
            "dispersion": spreading * R,
            "retardation": R,
            "time_zero": self.sample.t[i] - t,
        }

    def _travel_time(self, x: float, arrival: float) -> float:
        """How long a front may have been on its way, if it passes `x` at the time `arrival`."""
        free, front = self._free(), self.problem.model.fronts()[0]
        if "time_zero" not in free:
            elapsed = arrival - self.time_zero
            return elapsed if elapsed > 0 else self.span * self._decades(-2, 0)
        if "velocity" in free or "retardation" in free or not front.velocity:
            return self.span * self._decades(-2, 0.5)
        return x * front.retardation / abs(front.velocity) * self._decades(-0.3, 0.1)

    def _likely_period(self) -> float:
        """A period drawn from the spectrum of the data's changes, which a step does not swamp."""
        t = self.sample.t
        cycles = np.arange(1, t.size / 6 + 2, 0.1) / (np.ptp(t) or self.span)
        c = self.sample.c / self.problem.magnitude
        changes = np.diff(c, prepend=c[0])
        power = np.abs(np.exp(2j * np.pi * np.outer(cycles, t)) @ changes) ** 6 + 1e-100
        return 1 / self.random.choice(cycles, p=power / power.sum())

    def _decades(self, low: float, high: float) -> float:
        return 10 ** self.random.uniform(low, high)

    def _scored(self, values: Array) -> tuple[float, Array]:
        """The sum of squares, once the linear parameters have been given their best values."""
        problem, linear = self.problem, self.linear
        # The linear parameters are measured from 0, or from the bound that is nearest to it.
        origin = np.where(linear, np.clip(0, problem.low, problem.high), values)
        up = np.minimum(self.typical, problem.high - origin)
        steps = linear * np.where(up > 0, up, np.maximum(-self.typical, problem.low - origin))
        if not self.sample.are_plain:
            values = self._scaled(origin, np.where(values > origin, values - origin, steps))
            return problem.ssq(values, self.sample), values
        values, misfit = origin.copy(), problem.misfit(origin, self.sample)
        if linear.any():
            basis = np.array(
                [
                    problem.misfit(origin + one, self.sample) - misfit
                    for one in np.diag(steps)[linear]
                ]
            )
            values[linear] += np.linalg.lstsq(basis.T, -misfit)[0] * steps[linear]
            values = np.clip(values, problem.low, problem.high)
            misfit = misfit + (values - origin)[linear] / steps[linear] @ basis
        return float(misfit @ misfit), values

    def _scaled(self, origin: Array, steps: Array) -> Array:
        """Where the misfit is not linear in them, they take their `steps` by one factor."""
        problem, detects = self.problem, self.sample[~self.sample.non_detect]
        # A background would hide the small results, so it starts below them all.
        is_background = self.linear & problem.is_offset
        origin = np.where(is_background, self.sample.c.min() / 2, origin)
        steps, factor = np.where(is_background, 0, steps), 1.0
        if steps.any():
            rest = problem.predict(origin, *detects.where)
            added, wanted = problem.predict(origin + steps, *detects.where) - rest, detects.c - rest
            usable = (added > SMALLEST) & (wanted > 0)
            added, wanted = added[usable], wanted[usable]
            if usable.any() and detects.in_logs:
                factor = math.exp(np.median(np.log(wanted / added)))
            elif usable.any():
                factor = float(added @ wanted / (added @ added))
        return np.clip(origin + factor * steps, problem.low, problem.high)


def _score(candidate: tuple[float, Array]) -> float:
    return candidate[0]


def _thinned(points: FitPoints, magnitude: float) -> tuple[FitPoints, Array]:
    """A few points, half spread evenly and half where c changes, and the change at each."""
    curves = points.curves()
    if not points.are_plain:
        return _strided(points, curves)
    # Importing it at the top would slow down every `import solvers`.
    from scipy.ndimage import uniform_filter1d

    smooth = [
        uniform_filter1d(points.c[curve], 1 + curve.size // 400, mode="nearest") for curve in curves
    ]
    ordered = replace(points[np.concatenate(curves)], c=np.concatenate(smooth))
    labels = np.repeat(np.arange(len(curves)), [curve.size for curve in curves])
    kept = np.arange(labels.size)
    if labels.size > _THINNED:
        change = np.cumsum(_change(ordered.c / magnitude, labels))
        walked = np.linspace(0, 1, labels.size) + change / (change[-1] or 1)
        kept = np.unique(np.searchsorted(walked, np.linspace(0, walked[-1], _THINNED)))
    return ordered[kept], _change(ordered.c[kept] / magnitude, labels[kept])


def _strided(points: FitPoints, curves: list[Array]) -> tuple[FitPoints, Array]:
    """Every nth point along the curves, since limits cannot be smoothed. Any detect is a front."""
    order, stride = np.concatenate(curves), math.ceil(points.c.size / _STRIDED)
    is_limit = points.non_detect[order]
    # A few detects among many non-detects must not be stepped over.
    detects = order[~is_limit][:: min(stride, math.ceil(2 * points.detects / _STRIDED))]
    sample = points[np.concatenate([detects, order[is_limit][::stride]])]
    return sample, np.where(sample.non_detect, 0.0, 1.0)


def _change(c: Array, labels: Array) -> Array:
    """The squared slope at each point. Squaring favours the front over the noise around it."""
    # The jump from the end of one curve to the start of the next is no front.
    steps = np.pad(np.diff(c) * (np.diff(labels) == 0), 1)
    return np.square((steps[1:] + steps[:-1]) / 2)
