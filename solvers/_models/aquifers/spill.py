"""A mass that is released at once, in one, two or three dimensions."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis.arrival import Arrival, travel
from solvers._analysis.balance import MassBalance, along
from solvers._models.aquifers.aquifer import AquiferModel
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Caption, Model, Readout
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.points import coordinate, coordinates
from solvers._numerics.slab import NEWBORN
from solvers._parameters import declare
from solvers._problem import Problem


class Spill(AquiferModel):
    """A mass M, dissolved and sorbed together, released at t = 0 from a point or a box.

    For t ≤ 0 the result is the filled box. A source with no volume cannot be drawn, and gives 0.

    >>> spill = Spill(dispersion=0.25, transverse_dispersion=0.25, porosity=1)
    >>> print(f"{spill.concentration(x=1, t=1):.4f}")
    0.3183
    """

    caption = Caption(
        "Spill",
        "Drifting cloud",
        "A mass of solute is released all at once, and spreads as it drifts.",
    )

    source_length = declare.source_size("x", positive=False)
    mass = declare.mass()
    porosity = declare.porosity()
    area = declare.area()
    thickness = declare.log(1.0, "L", (0.1, 100), positive=True, counts_in=(2,)).named(
        "Thickness", "b", "The solute is mixed over this depth of aquifer."
    )

    def problem(self) -> Problem:
        mixed_over = {1: {"area": self.area}, 2: {"thickness": self.thickness}, 3: {}}
        sizes = {"source_length": self.source_length, **self._source_sizes()}
        release = physics.Release(self.mass, self.porosity, **sizes, **mixed_over[self.dimensions])
        return self._stated(Medium(*self.fronts()[0]), release)

    def _steady(self, x: ArrayLike, kind: Kind, offsets: list[Array]) -> Array:
        return np.zeros(np.broadcast(coordinates("x", x), *offsets).shape)[()]

    def one_dimensional(self) -> Model:
        if not self.directions():
            return self
        area = self.source_width * (self.thickness if self.dimensions == 2 else self.source_height)
        if self.param["area"].requirement(area):
            sizes = "a width" if self.dimensions == 2 else "a width and a height"
            raise ValueError(f"one dimension needs a cross-section, so give the source {sizes}")
        return self._with(dimensions=1, area=area)

    def extent(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def history(self, until: float = 0.0) -> History:
        """Its impulse is the mass in the units of `mass_balance`."""
        mixed_over = {1: self.area, 2: self.thickness, 3: 1.0}[self.dimensions]
        return History(impulse=self.mass / self.porosity / mixed_over)

    def front_places(self, t: float) -> Array:
        edges = np.unique(self.source_span("x"))
        around = super().front_places(t) if t > 0 else 1e-9 * np.array(self.source_span("x"))
        return (edges[:, None] + around).ravel()

    def length_scale(self, t: float) -> tuple[float, float]:
        start, end = np.add(super().length_scale(t), self.source_span("x"))
        return float(start), float(end)

    def readouts(self, x: float, t: float) -> list[Readout]:
        centre = self.velocity * t / self.retardation if self.velocity else 0.0
        doc = "Where the middle of the cloud is at the time t."
        return [Readout("Centre", "vt/R", centre, "L", doc), *super().readouts(x, t)]

    def mass_discharge(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        self._index(species)
        return self._field(x, t, "transport", [])

    def mass_passed(self, x: float, t: ArrayLike, species: int = 0) -> Array:
        """Through the whole plane at `x`. Upstream of the spill it is negative."""
        x = coordinate("x", x)
        passages = np.sqrt(np.append(0, self._with(dimensions=1).front_times(x)))
        # Half of a point source is beyond x = 0 at once.
        at_once = self.history().impulse / 2 if x == self.source_length == 0 else 0.0

        def by(time: float) -> float:
            if time <= 0:
                return 0.0
            end = math.sqrt(time)
            marks = np.minimum([*passages, *(end * np.geomspace(1e-12, 1, 41))], end)
            return at_once + along(lambda s: 2 * s * self.mass_discharge(x, s * s, species), marks)

        return np.vectorize(by, otypes=[float])(coordinates("t", t))[()]

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        """Where the solute is at times `t`. What has `entered` is the spill."""
        self._index(species)
        if up_to is not None:
            raise ValueError("a spill has no inlet to count from, so up_to must be None")
        t = coordinates("t", t)

        def in_water(time: float) -> float:
            if time <= 0:
                return 0.0
            centre, reach = self.velocity * time / self.retardation, 2 * self.spread("x", time)
            marks = centre + np.add.outer(self.source_span("x"), reach * np.arange(-5, 6))
            return along(lambda x: self._field(x, time, "resident", []), marks)

        dissolved, none = np.vectorize(in_water, otypes=[float])(t)[()], 0 * t
        entered = self.history().impulse * (t > 0)
        decayed = -entered * np.expm1(-self.decay * np.maximum(t, 0))
        sorbed = (self.retardation - 1) * dissolved
        return MassBalance(none, entered, dissolved, sorbed, decayed, none)

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        x = coordinate("x", x)
        self._check_tail()
        if self._is_at_source(x) and self._sizes().count(0) > 1:
            raise ValueError("the well is on the source, where c is too high to have moments")
        medium = Medium(*self.fronts()[0])
        return travel(medium, self._distances(x), partial(self._concentration_of, kind, species, x))

    def _sizes(self) -> list[float]:
        return [self._slab(one).half_width for one in ("x", *self.directions())]

    def _is_at_source(self, x: float) -> bool:
        is_inside = abs(x) <= self.source_length / 2 and not any(self._gaps().values())
        return is_inside and not all(self._sizes())

    def _field(self, x: ArrayLike, t: ArrayLike, field: Field, offsets: list[Array]) -> Array:
        """Without `offsets`, its integral over the whole plane at x."""
        x, t = coordinates("x", x), coordinates("t", t)
        age, along_flow = np.where(t > 0, t, NEWBORN), self._slab("x")
        level = self.history().impulse / self.retardation * ((t > 0) | all(self._sizes()))
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            past_centre = x - self.velocity / self.retardation * np.maximum(t, 0)
            c = along_flow.density(past_centre, age)
            if field == "transport":
                gradient = np.where(t > 0, along_flow.gradient(past_centre, age), 0)
                c = self.velocity * c - self.dispersion * gradient
            c = c * (level * np.exp(-self.decay * age))
            for direction, offset in zip("yz", offsets, strict=False):
                if direction in self.directions():
                    images = 1 if self.span(direction)[0] < 0 else 2
                    c = c * (images * self._slab(direction).density(offset, age))
                elif offset.ndim:
                    c = c * np.ones(offset.shape)
        # Just after the release one factor can overflow, where another is exactly 0.
        return c[()] if np.isfinite(c).all() else np.nan_to_num(c)[()]
