"""What the models share in which solute also spreads across the flow."""

import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis.fronts import Front
from solvers._analysis.plume import Span
from solvers._analysis.region import Region, half_region
from solvers._analysis.search import summits
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model, Readout
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.points import coordinate, coordinates, field_for
from solvers._numerics.slab import Slab
from solvers._parameters import declare
from solvers._parameters.quantity import Choice
from solvers._problem import Problem

# A place across the flow. None is that of the model's own well.
Offset = ArrayLike | None
DIMENSIONS = {
    1: ("1-D", "along the flow"),
    2: ("2-D", "also sideways"),
    3: ("3-D", "also up and down"),
}


def dimensions(*allowed: int) -> Choice:
    captions = {count: DIMENSIONS[count] for count in allowed}
    return Choice(captions, default=2, label="Dimensions", doc="Where the solute can spread to.")


class AquiferModel(Model):
    """Uniform flow along x in an unbounded aquifer, with the source centred on y = z = 0.

    `y` and `z` place the well. Peaks, limits, arrivals and fits are for the line through it.

    >>> from solvers import Plume
    >>> Plume(dimensions=3, source_height=4, position="water_table").source_span("z")
    (0.0, 4.0)
    """

    family = "Spreading sideways"
    equations = ("R ∂c/∂t = D ∂²c/∂x² + D_y ∂²c/∂y² + D_z ∂²c/∂z² − v ∂c/∂x − λRc",)

    dimensions: Any = dimensions(1, 2, 3)
    velocity = declare.velocity()
    dispersion = declare.dispersion()
    transverse_dispersion = declare.log(
        0.01, "L²/T", (1e-5, 10), positive=True, counts_in=(2, 3)
    ).named("Transverse dispersion", "D_y", "How strongly mixing spreads the solute sideways.")
    vertical_dispersion = declare.log(
        0.001, "L²/T", (1e-6, 1), positive=True, counts_in=(3,)
    ).named("Vertical dispersion", "D_z", "How strongly mixing spreads it up and down.")
    retardation = declare.retardation()
    decay = declare.decay()
    source_width = declare.source_size("y", positive=False)
    source_height = declare.source_size("z", positive=False)
    position = Choice(
        {"inside": "Inside the aquifer", "water_table": "At the water table"},
        label="Position",
        doc="No solute crosses the water table, and z is the depth below it.",
        counts_in=(3,),
    )
    y = declare.linear(0.0, "L", (-10, 10), counts_in=(2, 3), bounds=None).named(
        "Well offset", "y", "How far to the side of the source's centre the well is."
    )
    z = declare.linear(0.0, "L", (-10, 10), counts_in=(3,), bounds=None).named(
        "Well depth",
        "z",
        "How far below the source's centre, or below the water table, the well is.",
    )

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._offsets(None, None)

    def concentration(
        self,
        x: ArrayLike,
        t: ArrayLike,
        kind: Kind = "resident",
        y: Offset = None,
        z: Offset = None,
        *,
        species: int = 0,
    ) -> Array:
        """As in `Model`. `y` and `z` [L] broadcast too, and are by default those of the well."""
        self._index(species)
        field, unit = field_for(kind, self.velocity)
        return self._field(x, t, field, self._offsets(y, z)) / unit

    def steady_state(
        self,
        x: ArrayLike,
        kind: Kind = "resident",
        *,
        species: int = 0,
        y: Offset = None,
        z: Offset = None,
    ) -> Array:
        """The concentration [M/L³] as t → ∞."""
        self._index(species)
        return self._steady(x, kind, self._offsets(y, z))

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        self._index(species)
        return self._field(x, t, "transport", self._offsets(None, None))

    def one_dimensional(self) -> Model:
        """The same source and soil, if the solute could not spread across the flow."""
        raise NotImplementedError

    def directions(self) -> tuple[str, ...]:
        return ("y", "z")[: self.dimensions - 1]

    def fronts(self) -> list[Front]:
        return [Front(self.velocity, self.dispersion, self.retardation, self.decay)]

    def span(self, direction: str) -> Span:
        """Where the aquifer starts and ends [L] along "x", "y" or "z"."""
        if direction == "x":
            return self.extent()
        is_bounded = direction == "z" and self.dimensions == 3 and self.position == "water_table"
        return 0.0 if is_bounded else -math.inf, math.inf

    def source_span(self, direction: str) -> Span:
        """Where the source starts and ends [L] along "x", "y" or "z"."""
        half = self._slab(direction).half_width
        return max(self.span(direction)[0], -half), half

    def spread(self, direction: str, age: float) -> float:
        """The standard deviation √(2Dt/R) [L] that dispersion gives in that direction."""
        return math.sqrt(self._slab(direction).spreading * age / 2)

    def front_times(self, x: float, until: float = 0.0) -> Array:
        return np.concatenate([Model.front_times(self, one, until) for one in self._distances(x)])

    def time_scale(self, x: float) -> float:
        return max(Model.time_scale(self, one) for one in self._distances(x))

    def readouts(self, x: float, t: float) -> list[Readout]:
        doc = "The standard deviation that dispersion has given solute of the age t."
        spreads = [
            Readout(f"Spread along {one}", f"√(2D{sign}t/R)", self.spread(one, t), "L", doc)
            for one, sign in zip(("x", *self.directions()), ("", "y·", "z·"), strict=False)
        ]
        return [*super().readouts(x, t), *spreads]

    def highest(self, t: float, kind: Kind = "resident", across: str = "y") -> tuple[float, float]:
        """The distance [L] and the value of the highest c at `t` [T], in the plane of `region`."""
        plane, marks = self._plane(t, kind, across)
        x = np.unique(np.clip([*marks, *self.source_span("x")], *self.extent()))
        c = plane(x, 0.0)
        tops = summits(lambda x: plane(x, 0.0), x, c, c.max(), self.rounding)
        x, c = np.append(tops.at, x), np.append(tops.value, c)
        # The top of a cloud in still water is at 0, and not at a search's rounding of that.
        at = float(x[c.argmax()])
        is_origin = t < math.inf and abs(at) < 1e-9 * self.spread("x", max(t, 0))
        return 0.0 if is_origin else at, float(c.max())

    def region(self, t: float, limit: float, kind: Kind = "resident", across: str = "y") -> Region:
        """Where c at `t` [T] is above `limit` [M/L³]. An infinite `t` is the steady state.

        It lies in the horizontal plane through the well, or with `across="z"` in the vertical one.
        """
        plane, marks = self._plane(t, kind, across)
        axis = self._with(**{across: 0.0})
        stretches = axis.plume(t, limit, kind) if t < math.inf else axis.steady_plume(limit, kind)
        half = half_region(plane, limit, stretches, marks)
        sides = 2 if self.span(across)[0] < 0 else 1
        return half._replace(width=sides * half.width, area=sides * half.area)

    def _field(self, x: ArrayLike, t: ArrayLike, field: Field, offsets: list[Array]) -> Array:
        raise NotImplementedError

    def _steady(self, x: ArrayLike, kind: Kind, offsets: list[Array]) -> Array:
        raise self._lacks("steady state")

    def _stated(self, medium: Medium, source: physics.AnySource | None, **others: Any) -> Problem:
        count = self.dimensions - 1
        across = (self.transverse_dispersion, self.vertical_dispersion)[:count]
        own = {
            "domain": physics.Domain(
                self.dimensions, position=self.position if count == 2 else None
            ),
            "dispersion": physics.Dispersion(self.dispersion, *across),
            "well": (self.y, self.z)[:count],
        }
        return super()._stated(medium, source, **own | others)

    def _source_sizes(self) -> dict[str, float]:
        """Those across the flow that count, by name."""
        names = ("source_width", "source_height")[: self.dimensions - 1]
        return {name: getattr(self, name) for name in names}

    def _plane(self, t: float, kind: Kind, across: str) -> tuple[Any, Array]:
        """c(x, offset), and distances between which it is smooth."""
        if across not in self.directions():
            raise ValueError(f"in {self.dimensions}-D the solute does not spread along {across!r}")
        if t == math.inf:
            return lambda x, at: self.steady_state(x, kind, **{across: at}), self._steady_places()
        t = coordinate("t", t)
        start, end = self.length_scale(max(t, 0))
        count = min(24 * (end - start) / self.wavelength(), 5000)
        marks = np.append(self.front_places(t), np.linspace(start, end, 9 + int(count)))
        return lambda x, at: self.concentration(x, t, kind, **{across: at}), marks

    def _with(self, **changes: Any) -> Self:
        return self._in_own_units(type(self)(**(self.param.values() | changes)))

    def _slab(self, direction: str) -> Slab:
        """At the water table it includes the source's mirror image."""
        size, dispersion = {
            "x": (getattr(self, "source_length", 0.0), self.dispersion),
            "y": (self.source_width, self.transverse_dispersion),
            "z": (self.source_height, self.vertical_dispersion),
        }[direction]
        is_mirrored = direction == "z" and self.span("z")[0] == 0
        return Slab(size if is_mirrored else size / 2, 4 * dispersion / self.retardation)

    def _offsets(self, y: Offset, z: Offset) -> list[Array]:
        """y and z, also where they do not count, since they still shape the result."""
        y = coordinates("y", self.y if y is None else y)
        z = coordinates("z", self.z if z is None else z)
        if self.span("z")[0] == 0 and (z < 0).any():
            raise ValueError(f"the depth z below the water table cannot be {z.min():g}")
        return [y, z]

    def _gaps(self) -> dict[str, float]:
        """How far the well is outside the source in each direction."""
        offsets = {one: abs(getattr(self, one)) for one in self.directions()}
        return {one: max(at - self._slab(one).half_width, 0.0) for one, at in offsets.items()}

    def _aside(self) -> float:
        """The well's distance from the source's shadow, stretched so that D holds for it too."""
        along, gaps = self._slab("x").spreading, self._gaps().items()
        stretched = (gap * math.sqrt(along / self._slab(one).spreading) for one, gap in gaps)
        return math.hypot(*stretched)

    def _distances(self, x: float) -> list[float]:
        """Solute reaches the well when a front in a column would have gone one of these."""
        half = self._slab("x").half_width
        asides = 0, self._aside()
        return sorted({math.hypot(x - end, aside) for end in (-half, half) for aside in asides})

    def _distance_to_well(self) -> float:
        aside = self._aside()
        return aside * max(1, aside * abs(self.velocity) / (2 * self.dispersion))

    def _check_tail(self) -> None:
        if self.directions() and not (self.velocity or self.decay):
            raise ValueError(
                "the moments of arrival do not exist, because in still water and without decay "
                "the tail falls off too slowly"
            )
