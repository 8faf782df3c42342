"""The plume of a source that covers only a strip or a patch of the inlet."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis import steady
from solvers._analysis.arrival import Arrival, entry, is_source_at_inlet, travel
from solvers._analysis.balance import MassBalance
from solvers._models.aquifers.aquifer import AquiferModel, Offset, dimensions
from solvers._models.columns.column import Column
from solvers._models.columns.inlet import InletModel
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Caption, Model
from solvers._models.sources import stated
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field
from solvers._numerics.patch import Patch
from solvers._numerics.points import LARGEST, coordinate, coordinates, field_for, latest
from solvers._numerics.slab import NEWBORN
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare
from solvers._problem import Problem

# By this time even the slowest front has passed the furthest distance.
_FOR_EVER = np.array(1e250)
_BEHIND = np.geomspace(1e-4, 1, 24)


class Plume(InletModel, AquiferModel):
    """Any inlet history on a strip or a patch at x = 0. The rest of that plane supplies nothing.

    With a constant source and a first-type inlet, it is STRIPI and PATCHI of Wexler (1992).

    >>> print(f"{Plume(source_width=1, y=0.5).concentration(x=0.01, t=9):.2f}")
    0.50
    """

    caption = Caption(
        "Plume",
        "Strip or patch",
        "Solute enters through a strip or a patch, and spreads sideways as it flows.",
    )
    precedence = 1
    rounding = 1e-12

    dimensions: Any = dimensions(2, 3)
    source_width = declare.source_size("y", positive=True)
    source_height = declare.source_size("z", positive=True)

    def problem(self) -> Problem:
        inlet = physics.Inlet(self.inlet, **self._source_sizes())
        return self._stated(self._medium(), stated(self.source), inlet=inlet)

    def _field(self, x: ArrayLike, t: ArrayLike, field: Field, offsets: list[Array]) -> Array:
        t = coordinates("t", t)
        return self._respond(self.history(latest(t)), x, t, field, offsets)

    def _steady(self, x: ArrayLike, kind: Kind, offsets: list[Array]) -> Array:
        field, unit = field_for(kind, self.velocity)
        lasting = History([ExponentialTerm(steady.final_value(self._whole_history()) / unit)])
        return self._respond(lasting, x, _FOR_EVER, field, offsets)

    def one_dimensional(self) -> Model:
        shared = {*InletModel.param, "retardation"} - {"name"}
        return self._in_own_units(Column(**{name: getattr(self, name) for name in shared}))

    def dilution(self, age: ArrayLike, y: Offset = None, z: Offset = None) -> Array:
        """Y Z: the share that spreading across the flow leaves at the well, after an `age` [T]."""
        age = np.maximum(coordinates("age", age, 0), NEWBORN)
        with np.errstate(over="ignore", under="ignore"):
            return math.prod(
                self._slab(one).share(at, age) if one in self.directions() else np.ones(at.shape)
                for one, at in zip("yz", self._offsets(y, z), strict=True)
            )  # type: ignore[return-value]

    def is_costly(self) -> bool:
        return True

    def front_places(self, t: float) -> Array:
        # The source's edges are felt at any distance behind the fronts.
        behind = self.length_scale(max(t, 0))[1] * _BEHIND
        return np.append(super().front_places(t), behind)

    def steady_length(self) -> float:
        """Within it dispersion has diluted the plume several times, or decay has ended it."""
        diluted = 4 * max(min(self._dilution_lengths()), self._distance_to_well())
        return min(diluted, super().steady_length() or math.inf, LARGEST)

    def mass_discharge(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        return self._cross_section() * self.one_dimensional().mass_flux(x, t, species)

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        """Summed across the flow, a plume is a column with the cross-section of its source."""
        column, size = self.one_dimensional().mass_balance(t, up_to, species), self._cross_section()
        return replace(column, **{name: size * mass for name, mass in vars(column).items()})

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        self._index(species)
        x, (field, _) = coordinate("x", x, *self.extent()), field_for(kind, self.velocity)
        mean, variance = entry(self._whole_history())
        if x == 0 and is_source_at_inlet(self.inlet, kind) and self._is_at_source(x):
            return Arrival(mean, variance)
        self._check_tail()
        impulse, well = History(impulse=1.0), self._offsets(None, None)
        response = partial(self._respond, impulse, x, field=field, offsets=well)
        way = travel(self._medium(), self._distances(x), response)
        return Arrival(mean + way.mean, variance + way.variance)

    def _cross_section(self) -> float:
        return math.prod(self._source_sizes().values())

    def _dilution_lengths(self) -> list[float]:
        """In each direction, the distance at which the source's edges are felt on its axis."""
        along = self._slab("x").spreading
        slabs = map(self._slab, self.directions())
        halves = (half * math.sqrt(along / spreading) for half, spreading in slabs)
        return [half * max(1, half * self.velocity / self.dispersion) for half in halves]

    def _steady_places(self) -> Array:
        # Dilution alone lowers c only as a power of x, so a low limit is passed very far out.
        nearest = min(self._dilution_lengths() + steady.decay_lengths(self.fronts()))
        return np.minimum(np.geomspace(1e-4 * nearest, 1e16 * self.steady_length(), 200), LARGEST)

    def _is_at_source(self, x: float) -> bool:
        return x == 0 and not any(self._gaps().values())

    def _respond(
        self, history: History, x: ArrayLike, t: Array, field: Field, offsets: list[Array]
    ) -> Array:
        x, count = coordinates("x", x, *self.extent()), self.dimensions - 1
        # A z that does not count still shapes the result.
        x = np.broadcast_to(x, np.broadcast(x, *offsets[count:]).shape)
        patch = Patch(self._medium(), list(map(self._slab, self.directions())), history, field)
        return patch.respond(x, t, offsets[:count])
