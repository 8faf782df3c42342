"""Columns whose solute sorbs by a curved isotherm. They are solved on a grid."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis import fronts, steady
from solvers._analysis.arrival import Arrival
from solvers._analysis.balance import MassBalance
from solvers._analysis.breakthrough import Peak
from solvers._analysis.fronts import Front
from solvers._analysis.plume import Span
from solvers._models.columns.column import Column
from solvers._models.columns.inlet import InletColumn
from solvers._models.interface.definition import Kind
from solvers._models.interface.inheritance import outdated
from solvers._models.interface.model import Caption, Readout
from solvers._models.sources import Constant, stated
from solvers._numerics.accuracy import by_position
from solvers._numerics.grid.column import ACCURACY, GridColumn, grid_column
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.piecewise import WEIGHTS, within
from solvers._numerics.points import LARGEST, coordinate, coordinates, field_for, in_blocks, latest
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare
from solvers._parameters.quantity import quantities
from solvers._problem import Problem

# A tail counts for the axes down to this share of the highest concentration.
_TAIL = 0.03
_PROBES = np.geomspace(1e-6, 1, 25)


class IsothermModel(InletColumn):
    """A column with ∂u/∂t = D ∂²c/∂x² − v ∂c/∂x − λu, where u = c + (ρ/θ) s(c).

    A subclass only has to give the rising function s as its `isotherm`. Only ρs counts, so ρ and
    s may be in any units whose product is that of c. It is solved on a grid, to 2e-3 of the highest
    concentration, unless `is_linear` says that the isotherm is straight.

    >>> print(f"{Freundlich(coefficient=0.4, exponent=0.5).retardation_between(0, 4):.2f}")
    2.00
    """

    family = "Curved isotherms"
    equations: ClassVar[tuple[str, ...]] = (
        "∂u/∂t = D ∂²c/∂x² − v ∂c/∂x − λu, with u = c + (ρ/θ) s(c)",
    )
    rounding = 1e-9
    highest_peclet = 1e3
    # The parameter to which s is in proportion, if there is one.
    proportional_to: ClassVar[str] = ""

    bulk_density = declare.bulk_density()
    porosity = declare.porosity()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in outdated(cls, ("isotherm",), ("is_linear", "proportional_to", "equations")):
            setattr(cls, name, getattr(IsothermModel, name))

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self.history()

    @abstractmethod
    def isotherm(self, c: ArrayLike) -> Array:
        """The sorbed mass s for each mass of soil, at concentrations `c` [M/L³] of 0 or more."""
        raise NotImplementedError("an IsothermModel has to define `isotherm`")

    def is_linear(self) -> bool:
        return False

    def problem(self) -> Problem:
        own = physics.Unknown.of(self).parameters
        sorption = physics.Isotherm(
            self.retardation_between(*self.front_levels()),
            form=type(self),
            parameters=tuple(one for one in own if one[0] not in IsothermModel.param),
            bulk_density=self.bulk_density,
            porosity=self.porosity,
            is_linear=self.is_linear(),
        )
        return self._stated(self._medium(), stated(self.source), sorption=sorption)

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        """In place of other sorption, it has as much as gives the first front the same R."""
        try:
            model = super().nearest_to(problem, **parameters)
        except ValueError:
            # An isotherm takes neither an impulse nor a source below 0.
            model = super().nearest_to(problem, **{"source": Constant()} | parameters)
        if getattr(problem.sorption, "form", None) is not cls:
            model.param.update(cls._scaled_defaults(model.front_levels()[1]) | parameters)
            if (name := cls.proportional_to) and name not in parameters:
                own = max(model.problem().sorption.retardation - 1, 1e-40) / getattr(model, name)
                amount = max(problem.sorption.retardation - 1, 0) / own
                setattr(model, name, min(float(f"{amount:.14g}"), LARGEST))
        return model

    @classmethod
    def _scaled_defaults(cls, c: float) -> dict[str, float]:
        """Values that bend the isotherm at this concentration as the defaults do at c = 1."""
        return {}

    def retardation_between(self, low: float, high: float) -> float:
        """R by the chord of the isotherm, as for a front. For equal ends it is by the tangent."""
        if not (low >= 0 and high >= 0):
            raise ValueError(f"both concentrations must be 0 or more, not {low!r} and {high!r}")
        if abs(high - low) <= 1e-6 * high:
            low, high = (1 - 1e-6) * high, (1 + 1e-6) * high or 1e-100
        first, second = self._total(np.array([low, high]))
        return min(float(second - first) / (high - low), LARGEST)

    def front_levels(self) -> tuple[float, float]:
        """The lower and the higher concentration [M/L³] of the first front."""
        highest = self._whole_history().range()[1]
        if highest == self.initial:
            return 0.0, highest or 1.0
        return min(highest, self.initial), max(highest, self.initial)

    def linearised(self) -> Column:
        """The column whose linear isotherm gives the first front the same R."""
        shared = set(Column.param) - {"name", "retardation"}
        values = {name: getattr(self, name) for name in shared}
        retardation = self.retardation_between(*self.front_levels())
        return self._in_own_units(Column(**values, retardation=retardation))

    @np.errstate(under="ignore")
    def concentration(
        self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident", species: int = 0
    ) -> Array:
        self._index(species)
        field, unit = field_for(kind, self.velocity)
        return self._field(x, t, field) / unit

    def history(self, until: float = 0.0) -> History:
        history = self.source.history(until)
        if history.impulse:
            raise ValueError(
                "an isotherm has no meaning at an impulse’s infinite concentration, so use a "
                "short pulse"
            )
        lowest, highest = history.range()
        if lowest < -1e-9 * abs(highest):
            raise ValueError(
                f"an isotherm needs a source of 0 or more, but this falls to {lowest:g}"
            )
        return history

    def is_costly(self) -> bool:
        return True

    def resolution(self) -> float:
        return ACCURACY / 2 * self.front_levels()[1]

    def fronts(self) -> list[Front]:
        """The chord's, and then those of single concentrations that run ahead or lag behind."""
        low, high = self.front_levels()
        single = [low + _TAIL * (high - low), *([high] if self.initial else [])]
        return [self._front(low, high), *(self._front(c, c) for c in single)]

    def time_scale(self, x: float) -> float:
        """A short pulse gets lower as it goes, and then moves as a low concentration does."""
        history, scale = self.history(), super().time_scale(x)
        if not (x and self.velocity > 0 and 0 < history.end() < math.inf):
            return scale
        highest = self.front_levels()[1]
        c = highest * np.geomspace(1e-6, 1, 61)
        tangent = (self._total(1.001 * c) - self._total(c)) / (0.001 * c)
        # Without dispersion, this much solute lies behind a peak of the height c.
        behind = x * np.abs(self._total(c) - c * tangent)
        peak = c[behind <= self.velocity * highest * history.end()].max(initial=c[0])
        return max(scale, fronts.passage(self._front(peak / 4, peak / 4), x)[0])

    def readouts(self, x: float, t: float) -> list[Readout]:
        low, high = self.front_levels()
        chord = "By the isotherm’s chord: how many times slower than the water the first front is."
        tangent = "By the isotherm’s tangent: how many times slower its highest concentration is."
        step = "When the front of a lasting source reaches x. A short pulse can take far longer."
        peclet, travel_time, *others = super().readouts(x, t)
        return [
            Readout("Front’s R", "Δu/Δc", self.retardation_between(low, high), "", chord),
            travel_time._replace(label="Step’s arrival", doc=step),
            Readout("Tangent’s R", "du/dc", self.retardation_between(high, high), "", tangent),
            peclet,
            *others,
        ]

    def peak(
        self, x: float, kind: Kind = "resident", *, until: float | None = None, species: int = 0
    ) -> Peak:
        with by_position():
            found = self._peak(x, kind, until, species)
        if kind == "flux" and found.time < math.inf:
            # This warns if the peak itself stands where the flux is too steep.
            self.concentration(x, found.time, kind)
        return found

    def _peak(self, x: float, kind: Kind, until: float | None, species: int) -> Peak:
        if until is not None:
            return super().peak(x, kind, until=until, species=species)
        if not self._is_always_periodic():
            found, history = super().peak(x, kind, species=species), self._whole_history()
            lowest, highest = history.range()
            # A step into a clean column only ever rises, whatever a grid's last digits say.
            rises = lowest == highest > 0 and history.onsets().size == 1 and not self.initial
            return found._replace(time=math.inf) if rises and x > 0 else found
        period = self.history().period()
        settled = 3 * period + 2 * self.time_scale(coordinate("x", x, *self.extent()))
        early = super().peak(x, kind, until=settled, species=species)
        late = np.max(self.concentration(x, settled - period * np.linspace(0, 1, 200), kind))
        is_kept_up = late > early.concentration - self.resolution()
        return Peak(math.inf, early.concentration) if is_kept_up else early

    @by_position()
    def exceedance(
        self, x: float, limit: float, kind: Kind = "resident", **options: Any
    ) -> list[Span]:
        if options.get("until") is None and self._is_always_periodic():
            if self.peak(x, kind, **options).concentration <= self._checked_limit(limit):
                return []
            raise ValueError("a grid cannot follow a periodic source for ever, so give `until`")
        return super().exceedance(x, limit, kind, **options)

    @by_position()
    def plume(
        self, t: float, limit: float, kind: Kind = "resident", *, species: int = 0
    ) -> list[Span]:
        return super().plume(t, limit, kind, species=species)

    @by_position()
    def steady_plume(
        self, limit: float, kind: Kind = "resident", *, species: int = 0
    ) -> list[Span]:
        return super().steady_plume(limit, kind, species=species)

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        if not self.decay or self.is_linear():
            # Once nothing changes, sorption only matters for how much there is to decay.
            return self.linearised().steady_state(x, kind, species=species)
        self._index(species)
        lasting = History([ExponentialTerm(steady.final_value(self._whole_history()))])
        field, unit = field_for(kind, self.velocity)
        x = coordinates("x", x, *self.extent())
        return self._solved(lasting, 0.0, x, np.array(40 / self.decay), field) / unit

    def sorbed(self, x: ArrayLike, t: ArrayLike, **soil: float | None) -> Array:
        """s(c). The model has its own bulk density and porosity, so those are not needed."""
        return self.isotherm(self.concentration(x, t))

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        self._index(species)
        return self._field(x, t, "transport")

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        if self.is_linear():
            return self.linearised().mass_balance(t, up_to, species)
        t, end = self._balance_range(t, up_to, species)
        column = self._column(self.history(latest(t)), self.initial)
        masses = column.masses(t.ravel(), end)
        if end == math.inf:
            # The grid ends where next to nothing has arrived, and the column does not.
            masses["dissolved"] += masses["left"]
            masses["left"] *= 0
        return MassBalance(**{name: mass.reshape(t.shape)[()] for name, mass in masses.items()})

    @by_position()
    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        """The moments of the front of a step up. A tail is too long for a grid to give them."""
        self._index(species)
        x, history = coordinate("x", x, *self.extent()), self._whole_history()
        low, high = history.range()
        is_step = low == high > self.initial and history.onsets().size == 1
        if not is_step or self.decay or self.velocity <= 0:
            raise ValueError(
                "with a curved isotherm, moments of arrival are only given for a constant source "
                "that never stops and is above the initial concentration, in flowing water and "
                "without decay"
            )
        if x == 0:
            raise ValueError("with a curved isotherm, moments of arrival need an x above 0")
        end = max(Medium(*front).lag(x, np.array(-5.0)) for front in self.fronts())
        edges = math.sqrt(end) * np.linspace(0, 1, 400)
        root = within(edges[:-1], edges[1:])
        waiting = (high - self.concentration(x, root**2, kind)) / (high - self.initial)
        shares = waiting * root * WEIGHTS * edges[1]
        mean = float(shares.sum())
        return Arrival(mean, max(2 * float((shares * root**2).sum()) - mean**2, 0.0))

    def _front(self, low: float, high: float) -> Front:
        return Front(
            self.velocity, self.dispersion, self.retardation_between(low, high), self.decay
        )

    def _total(self, c: Array) -> Array:
        with np.errstate(over="ignore", under="ignore"):
            return np.minimum(c + self.bulk_density / self.porosity * self.isotherm(c), 1e300)

    def _is_always_periodic(self) -> bool:
        return self.history().period() < math.inf == self.history().end()

    def _column(self, history: History, initial: float) -> GridColumn:
        # A subclass may shape its isotherm by more than its declared numbers.
        shape = self._total(_PROBES * (max(history.highest(), initial) or 1.0))
        name = type(self), shape.tobytes(), *(getattr(self, one) for one in quantities(self))
        return grid_column(
            replace(self._medium(), retardation=1.0), self._total, name, history, initial
        )

    def _field(self, x: ArrayLike, t: ArrayLike, field: Field) -> Array:
        if self.is_linear():
            exact = self.linearised()
            return exact.concentration(x, t) if field == "resident" else exact.mass_flux(x, t)
        x, t = coordinates("x", x, *self.extent()), coordinates("t", t)
        return self._solved(self.history(latest(t)), self.initial, x, t, field)

    def _solved(self, history: History, initial: float, x: Array, t: Array, field: Field) -> Array:
        at_start = initial * (self.velocity if field == "transport" else 1)
        if not (x.size and latest(t)):
            return np.full(np.broadcast(x, t).shape, at_start)[()]
        column = self._column(history, initial)
        return in_blocks(lambda x, t: column.field(x, t, field), x, t, at_start)

    def _least_limit(self) -> tuple[float, str]:
        least = self.resolution()
        return least, f"{least:.2g}, which is the least that the grid resolves"


class Freundlich(IsothermModel):
    """The isotherm s = K cⁿ. With n < 1 a rising front sharpens, and a falling one spreads.

    >>> print(f"{Freundlich(coefficient=0.4, dispersion=0.01).concentration(x=1, t=2.5):.3f}")
    0.000
    """

    caption = Caption(
        "Freundlich", "Power law", "The sorbed mass grows as a power of the concentration."
    )
    equations = (*IsothermModel.equations, "s = K cⁿ")
    proportional_to = "coefficient"

    coefficient = declare.log(0.4, "(M/M)/(M/L³)ⁿ", (0.01, 100), for_tracer=0.0).named(
        "Coefficient", "K_F", "The sorbed mass s at c = 1, in s = K_F·cⁿ."
    )
    exponent = declare.linear(0.7, "", (0.3, 1.6), bounds=(0, 20), positive=True).named(
        "Exponent", "n", "Below 1 the isotherm flattens. Some write 1/n."
    )

    def isotherm(self, c: ArrayLike) -> Array:
        return self.coefficient * np.minimum(np.power(np.asarray(c, float), self.exponent), 1e200)

    def is_linear(self) -> bool:
        return self.exponent == 1 or not self.coefficient


class Langmuir(IsothermModel):
    """The isotherm s = s_max K c/(1 + K c), of sites that fill up. A rising front sharpens.

    >>> print(f"{Langmuir(capacity=0.8, affinity=1).retardation_between(0, 1):.2f}")
    3.00
    """

    caption = Caption(
        "Langmuir",
        "Sites that fill up",
        "The grains have a limited number of sites, which fill up as the concentration rises.",
    )
    equations = (*IsothermModel.equations, "s = s_max K c/(1 + K c)")
    proportional_to = "capacity"

    capacity = declare.log(0.6, "M/M", (0.01, 1000), for_tracer=0.0).named(
        "Capacity", "s_max", "The sorbed mass when all sites are full."
    )
    affinity = declare.log(2.0, "L³/M", (1e-3, 100), positive=True).named(
        "Affinity", "K_L", "Half of the sites are full at c = 1/K_L."
    )

    def isotherm(self, c: ArrayLike) -> Array:
        filling = self.affinity * np.asarray(c, float)
        return self.capacity * filling / (1 + filling)

    def is_linear(self) -> bool:
        return not self.capacity

    @classmethod
    def _scaled_defaults(cls, c: float) -> dict[str, float]:
        affinity = cls.param["affinity"].default / c
        return {"affinity": float(f"{np.clip(affinity, 1 / LARGEST, LARGEST):.3g}")}
