"""A fit as a function of a vector of free parameters, and its solution from one start."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import param
from scipy.optimize import least_squares

from solvers._fitting import likelihood
from solvers._fitting.constraints import Constraints
from solvers._fitting.errors import Errors
from solvers._fitting.points import FitPoints
from solvers._fitting.slots import copy_of, slots
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._models.layers.layer import Layer
from solvers._numerics.medium import Array
from solvers._numerics.points import LARGEST, SMALLEST
from solvers._parameters.quantity import Quantity

# Residuals below this share of the data's magnitude are rounding, and say nothing.
EXACT = 1e-7
# The concentration is proportional to a parameter of one of these dimensions.
LINEAR = ("M/L³", "M", "MT/L³", "M/L³T")
# One solute's curves give only their ratios.
TRIO = ("velocity", "dispersion", "retardation")
# These may be 0 on their own, and yet be refused at 0 beside the other values.
_MAY_BE_NEEDED = ("velocity", "darcy_flux", "dispersivity", "diffusion")


class OutOfTime(Exception):
    pass


class Offsets(param.Parameterized):
    """What the instrument and the clock add: data = c(x, t − time_zero) + background."""

    background = Quantity(0.0, label="Background", symbol="C_b", dimension="M/L³")
    time_zero = Quantity(0.0, label="Time zero", symbol="t_0", dimension="T")
    # On the model's concentrations. Only a trial of the diagnosis fits it.
    factor: Any = 1.0


class FitProblem:
    def __init__(
        self,
        model: Model,
        offsets: Offsets,
        free: Sequence[str],
        points: FitPoints,
        kind: Kind,
        species: int,
        constraints: Constraints,
    ) -> None:
        self.model, self.offsets = copy_of(model), copy_of(offsets)
        self.names, self.points, self.kind, self.species = list(free), points, kind, species
        self.constraints, self._numbers = constraints, slots(self.offsets) | slots(self.model)
        self._slots = [self._numbers[name] for name in free]
        self.declared: list[Any] = [slot.declared for slot in self._slots]
        self.given = [slot.get() for slot in self._slots]
        never_0 = self._needed()
        bounds = [self._bounds(i, is_needed=name in never_0) for i, name in enumerate(free)]
        # What must be positive is searched by its logarithm.
        self.logarithmic = np.array(bounds)[:, 0] > 0
        bounds = [constraints.narrowed(n, *ends) for n, ends in zip(free, bounds, strict=True)]
        self.low, self.high = np.array(bounds).T
        baseline = points.c.min() if "background" in free else offsets.background
        self._signal = points.c - baseline
        highest = float(np.abs(self._signal).max())
        self.magnitude = highest if highest > SMALLEST else 1.0
        # What a misfit of 1 is, in c or in ln c.
        self.unit = 1.0 if points.in_logs else self.magnitude
        # The zero of an offset is arbitrary, so its size comes from the record.
        self.is_offset = np.array([slot.holder is self.offsets for slot in self._slots])
        self.duration = float(np.ptp(points.t) or np.abs(points.t).max()) or 1.0
        self.offset_size = np.where(np.isin(free, "time_zero"), self.duration, self.magnitude)
        # Under relative weights, the points whose error is in proportion to the curve.
        self.above_floor = np.ones(points.c.size, bool)
        # In processor time, so that a busy server gives the same fit as an idle one.
        self.deadline = math.inf
        # By dimension, the names of the units. They serve only for the warnings.
        self.units: Mapping[str, str] = {}
        self.weigh(points.precision)

    @property
    def exact(self) -> float:
        """Residuals below this share of the magnitude are only the model's own error."""
        return max(EXACT, 0.3 * self.model.resolution() / self.magnitude)

    @property
    def is_site(self) -> bool:
        """Whether the points are results from wells, and not curves from an experiment."""
        return self.points.are_wells or bool(self.model.directions() and not self.points.are_plain)

    def weigh(self, precision: Array) -> None:
        """Weigh the points, in such units that the weighted data keep their magnitude."""
        precision = precision / precision.max()
        size = np.abs(precision * self._signal).max() / self.magnitude
        size = size if size > SMALLEST else 1.0
        self.points = replace(self.points, precision=precision / size)

    def freeing(
        self, names: Sequence[str], values: Array, points: FitPoints | None = None
    ) -> "FitProblem":
        """The same problem, set to `values`, with these `names` free in place of its own."""
        model, points = self.with_values(values), points or self.points
        other = FitProblem(
            model, self.offsets, names, points, self.kind, self.species, self.constraints
        )
        other.deadline, other.units = self.deadline, self.units
        return other

    def immobile_phase(self) -> Array:
        """Which of the free values can remove an immobile phase or a matrix from the model."""
        return np.array([item.at_equilibrium is not None for item in self.declared])

    def held(self) -> dict[str, float | None]:
        """The model's and the source's numbers that stay, and offsets other than 0."""
        offsets = {name: slot.get() for name, slot in slots(self.offsets).items()}
        numbers = {name: slot.get() for name, slot in slots(self.model).items()}
        numbers |= {name: value for name, value in offsets.items() if value}
        moving = {*self.names, *self.constraints.linked}
        return {name: value for name, value in numbers.items() if name not in moving}

    def linked(self, values: Array) -> dict[str, float]:
        self.with_values(values)
        return {name: self._numbers[name].get() for name in self.constraints.linked}

    def on_bound(self, values: Array) -> Array:
        return (values == self.low) | (values == self.high)

    def written(self, value: float, dimension: str) -> str:
        return f"{value:.6g} {self.units.get(dimension, '')}".rstrip()

    def _bounds(self, index: int, *, is_needed: bool) -> tuple[float, float]:
        name, slot = self.names[index], self._slots[index]
        low, high = slot.declared.bounds or (None, None)
        if name == "length":
            low = max(self.points.x.max(), SMALLEST)
        elif isinstance(slot.holder, Layer) and slot.attribute == "thickness":
            low = self._least_thickness(slot.get())
        elif is_needed or slot.declared.requirement(0):
            low = SMALLEST
        if slot.holder is not self.offsets and (low is None or low <= 0):
            low = max(-LARGEST if low is None else low, self.constraints.least(self.model, name))
        return -LARGEST if low is None else low, LARGEST if high is None else high

    def _least_thickness(self, given: float | None) -> float:
        """The column has to hold all points. Its free layers share what it has to spare."""
        if given is None:
            raise ValueError(
                "a layer that has no end has no thickness to fit, so give it one first"
            )
        count = sum(slot.attribute == "thickness" for slot in self._slots)
        return max(given - (self.model.extent()[1] - self.points.x.max()) / count, SMALLEST)

    def _needed(self) -> set[str]:
        """The free values that the model refuses at 0, such as v under a third-type inlet."""
        trial, needed = copy_of(self.model), set()
        for name, slot in slots(trial).items():
            if (
                name in self.names
                and slot.attribute in _MAY_BE_NEEDED
                and not slot.declared.requirement(0)
            ):
                before = slot.get()
                try:
                    slot.set(0)
                    trial.concentration([], [], self.kind)
                except ValueError:
                    slot.set(before or 1.0)
                    needed.add(name)
        return needed

    def with_values(self, values: Array) -> Model:
        """The working model, which the next call changes again."""
        for slot, value in zip(self._slots, np.clip(values, self.low, self.high), strict=True):
            slot.set(value)
        self.constraints.follow(self.model, self._numbers)
        return self.model

    def predict(
        self, values: Array, x: Array, t: Array, y: Array | None = None, z: Array | None = None
    ) -> Array:
        if time.thread_time() > self.deadline:
            raise OutOfTime
        model, offsets = self.with_values(values), self.offsets
        across = {name: at for name, at in (("y", y), ("z", z)) if at is not None}
        c = model.concentration(x, t - offsets.time_zero, self.kind, species=self.species, **across)
        return offsets.factor * c + offsets.background

    def differences(self, modelled: Array, points: FitPoints) -> Array:
        """Model less data, in ln c, or else weighted and in units of the data's magnitude."""
        if points.in_logs:
            return likelihood.log_ratio(modelled, points.c)
        return np.clip((modelled - points.c) * points.precision / self.magnitude, -1e100, 1e100)

    def misfit(self, values: Array, points: FitPoints) -> Array:
        """What least squares works on. Without non-detects, these are the `differences`."""
        return self.misfit_of(self.predict(values, *points.where), points)

    def misfit_of(self, modelled: Array, points: FitPoints) -> Array:
        residuals = likelihood.as_residuals(self.differences(modelled, points), points.non_detect)
        return np.clip(residuals, -1e100, 1e100)

    def ssq(self, values: Array, points: FitPoints) -> float:
        return float(np.square(self.misfit(values, points)).sum())

    def descend(
        self, start: Array, scale: Array, points: FitPoints, *, finely: bool
    ) -> tuple[Array, bool]:
        """The nearest least-squares minimum, or the best point when time ran out, and which."""
        origin = np.where(self.is_offset, start - scale, 0)

        def to_values(u: Array) -> Array:
            values = np.where(self.logarithmic, scale * np.exp(u * self.logarithmic - 1), scale * u)
            return np.clip(origin + values, self.low, self.high)

        def to_search(values: Array) -> Array:
            # Starting from 1, not 0, gives the first trust region a sensible size.
            ratio = (values - origin) / scale
            return np.where(self.logarithmic, np.log(np.maximum(ratio, 1e-300)) + 1, ratio)

        best = (math.inf, start)

        def residuals(u: Array) -> Array:
            nonlocal best
            misfit = self.misfit(values := to_values(u), points)
            if (ssq := float(misfit @ misfit)) < best[0]:
                best = ssq, values
            return misfit

        low, high = to_search(self.low), to_search(self.high)
        # SciPy scales its steps by the distance to any finite bound, however remote.
        bounds = np.where(low < -40, -np.inf, low), np.where(high > 40, np.inf, high)
        # On a grid, a tiny change of a value would show only how the steps in time have moved.
        on_grid = bool(self.model.resolution())
        tolerance = (1e-6 if finely else 1e-3) if on_grid else (1e-12 if finely else 1e-6)
        try:
            with np.errstate(all="ignore"):
                found = least_squares(
                    residuals,
                    np.clip(to_search(start), *bounds),
                    bounds=bounds,
                    jac="3-point" if finely and not on_grid else "2-point",
                    diff_step=(3e-3 if finely else 2e-2) if on_grid else None,
                    max_nfev=200 if finely else 40,
                    ftol=tolerance,
                    xtol=tolerance,
                    gtol=tolerance**1.2,
                )
                return to_values(found.x), found.status > 0
        except OutOfTime:
            return best[1], False

    def nudged(self, values: Array, scale: Array) -> Iterator[tuple[Array, Array]]:
        """For each parameter, the values with that one a little lower and a little higher."""
        share = 1e-6 * (self.model.rounding / Model.rounding) ** (2 / 3)
        for step in np.diag(np.maximum(share * scale, np.abs(np.spacing(values)))):
            yield np.maximum(values - step, self.low), np.minimum(values + step, self.high)

    def sensitivities(self, values: Array, scale: Array, *where: Any) -> Array:
        """∂c/∂value times `scale` at x, t, y and z, one column to a parameter."""
        return self._slopes(lambda nudged: self.predict(nudged, *where), values, scale)

    def _slopes(self, curve: Callable[[Array], Array], values: Array, scale: Array) -> Array:
        columns = []
        for i, (below, above) in enumerate(self.nudged(values, scale)):
            columns.append((curve(above) - curve(below)) * scale[i] / (above[i] - below[i]))
        return np.stack(columns, axis=-1)

    def errors(self, values: Array, scale: Array) -> Errors:
        points = self.points

        def differences(values: Array) -> Array:
            return self.differences(self.predict(values, *points.where), points)

        if points.in_logs:
            slopes = self._slopes(differences, values, scale)
        else:
            slopes = self.sensitivities(values, scale, *points.where) * points.precision[:, None]
        residuals, detected = differences(values), ~points.non_detect
        if not detected.all():
            sigma = likelihood.scatter(residuals, points.non_detect)
            slopes *= np.sqrt(likelihood.information(residuals, points.non_detect, sigma))[:, None]
            # The non-detects have a say in σ, but only the detects are degrees of freedom.
            residuals = np.full(points.detects, sigma)
        return Errors(slopes, scale, residuals * self.unit, self.unit, self.above_floor[detected])
