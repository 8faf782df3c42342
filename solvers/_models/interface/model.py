"""The interface between a model and all that uses one: the page, the fit and the analysis."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Integral
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import param
from numpy.typing import ArrayLike

from solvers._analysis import fronts, steady
from solvers._analysis.arrival import Arrival
from solvers._analysis.balance import MassBalance
from solvers._analysis.breakthrough import Peak, SampledBreakthrough
from solvers._analysis.fronts import Front
from solvers._analysis.plume import stretches_above
from solvers._analysis.search import EQUAL, Curve
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium
from solvers._numerics.points import LARGEST, coordinate, coordinates
from solvers._parameters import declare
from solvers._parameters.quantity import Quantity, document_parameters

Kind = Literal["resident", "flux"]


class Caption(NamedTuple):
    """How the page offers a model: a short title, two or three plain words, and one sentence.

    A model without its `own_tab` is listed under "More models".

    >>> Caption("Model 1", "Fixed inlet", "The inlet is held at one concentration.").title
    'Model 1'
    """

    title: str
    words: str
    sentence: str
    own_tab: bool = False


class Readout(NamedTuple):
    """A number that sums up a model at one distance and time. It is NaN where it does not exist.

    >>> Readout("Péclet number", "vx/D", 20.0, "", "Advection against dispersion.").value
    20.0
    """

    label: str
    formula: str
    value: float
    dimension: str
    doc: str


class _Soil(param.Parameterized):
    bulk_density = Quantity(1.5, label="Bulk density", symbol="ρ", positive=True)
    porosity = declare.porosity()


class Model(param.Parameterized):
    """A concentration c(x, t) in a column, in any consistent units.

    A new model declares each parameter as a `Quantity`, and defines `concentration`, `history`
    and `fronts`. The other methods have defaults that follow from those three. With a `caption`
    of its own, it is offered on the page.

    >>> from solvers import Constant, Front, Model1, Quantity
    >>> class Diluted(Model):
    ...     velocity = Quantity(1, label="Velocity", symbol="v", dimension="L/T")
    ...     def concentration(self, x, t, kind="resident"):
    ...         return Model1(velocity=self.velocity, c0=0.5).concentration(x, t, kind)
    ...     def history(self, until=0):
    ...         return Constant(0.5).history()
    ...     def fronts(self):
    ...         return [Front(self.velocity, dispersion=0.1)]
    >>> Diluted(velocity=2).readouts(x=3, t=1)[0].value
    60.0
    """

    caption: ClassVar[Caption]
    # The heading under which "More models" lists it, and its place there, ahead of its title.
    family: ClassVar[str] = "Columns"
    precedence: ClassVar[int] = 0
    # What it takes for granted that another model has as a `Choice`, which then starts so.
    assumes: ClassVar[Mapping[str, str]] = {}
    # Its equations as plain text, unless it has only the advection–dispersion equation.
    equations: ClassVar[tuple[str, ...]] = ()
    # By what share rounding may move c. Peaks and fits take smaller differences for none.
    rounding: ClassVar[float] = 1e-14
    # The highest Péclet number at which it resolves a front.
    highest_peclet: ClassVar[float] = 1e11

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        document_parameters(cls)

    def concentration(self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident") -> Array:
        """The concentration [M/L³] at distances `x` [L] and times `t` [T], which broadcast.

        `kind` is "resident" for c, or "flux" for c − (D/v) ∂c/∂x, which needs v > 0.
        For t ≤ 0 the result is the initial state.
        """
        raise NotImplementedError

    def history(self, until: float = 0.0) -> History:
        """What the source supplies, good at least up to the time `until` [T]."""
        raise NotImplementedError

    def fronts(self) -> list[Front]:
        """The fronts that a change at the inlet sends off, that of the solute itself first."""
        raise NotImplementedError

    def extent(self) -> tuple[float, float]:
        """Where the column starts and ends [L]."""
        return 0.0, math.inf

    def directions(self) -> tuple[str, ...]:
        """Those of "y" and "z" in which the solute spreads too. A column has neither."""
        return ()

    def initial_concentration(self) -> float:
        """The uniform concentration [M/L³] at t = 0."""
        return 0.0

    def species(self) -> list[str]:
        """The name of each curve. With several, `concentration` takes `species`, from 0."""
        return ["Solute"]

    def species_labels(self) -> list[str]:
        """What the page calls each curve. Unlike `species`, these words may change."""
        return self.species()

    def is_costly(self) -> bool:
        """Whether a curve takes so long that a server should leave it to a worker."""
        return self.history().tabulated

    def is_linear(self) -> bool:
        """Whether c is in proportion to the source, so that solutions can be added."""
        return True

    def resolution(self) -> float:
        """The least difference in c [M/L³] that means something. It is 0 if all digits do."""
        return 0.0

    def front_places(self, t: float) -> Array:
        """Distances [L] across every front at the time `t`. Between them c(x) is smooth."""
        onsets, inlet = self.history(t).onsets(), self.extent()[0] == 0
        ages = t - onsets[onsets < t]
        return np.concatenate([fronts.places(front, ages, inlet=inlet) for front in self.fronts()])

    def front_times(self, x: float, until: float = 0.0) -> Array:
        """Times [T] across the passage of every front at `x`, at least up to `until`."""
        onsets = self.history(until).onsets()
        return np.concatenate([fronts.times(front, onsets, x) for front in self.fronts()])

    def length_scale(self, t: float) -> tuple[float, float]:
        """How far upstream and downstream [L] the solute has got by the time `t`."""
        reached, inlet = [0.0], self.extent()[0] == 0
        for front in self.fronts():
            edges = np.array([-2.2, 2.2])
            reached.extend(fronts.places_across(Medium(*front), np.array([t]), edges, inlet=inlet))
        return min(reached), max(reached)

    def time_scale(self, x: float) -> float:
        """How long [T] a change at the inlet takes until it has passed `x`."""
        passages = (fronts.passage(front, x) for front in self.fronts())
        # Where dispersion rules, the last few per cent take for ever.
        return max(min(passed, 30 * arriving) for arriving, passed in passages)

    def wavelength(self) -> float:
        """The least distance [L] between the crests that a periodic source sends, or infinity."""
        period = self.history().period()
        return min(fronts.wavelength(front, period) for front in self.fronts())

    def readouts(self, x: float, t: float) -> list[Readout]:
        """The numbers that sum up the model at `x` and `t`, those that matter most first."""
        velocity, dispersion, retardation, decay = self.fronts()[0]
        speed = velocity / retardation
        if x * speed > 0:
            travel_time, pore_volumes = x / speed, velocity * t / x
        else:
            travel_time, pore_volumes = math.inf if x else 0.0, math.nan
        return [
            Readout(
                "Péclet number",
                "vx/D",
                abs(velocity * x) / dispersion,
                "",
                "Advection against dispersion on the way to x. The higher, the sharper the front.",
            ),
            Readout(
                "Travel time",
                "Rx/v",
                travel_time,
                "T",
                "When the flow alone would bring the solute to x.",
            ),
            Readout("Retarded velocity", "v/R", speed, "L/T", "How fast the solute moves."),
            Readout(
                "Pore volumes",
                "vt/x",
                pore_volumes,
                "",
                "How many times the water between the inlet and x has been replaced by the time t.",
            ),
            Readout(
                "Half-life",
                "ln 2/λ",
                math.log(2) / decay if decay else math.inf,
                "T",
                "How long decay takes to remove half of the solute.",
            ),
        ]

    def peak(
        self, x: float, kind: Kind = "resident", *, until: float | None = None, species: int = 0
    ) -> Peak:
        """The time [T] and the value [M/L³] of the highest concentration at `x` [L].

        The time is infinite for a curve that only approaches its highest value. `until` leaves
        out all later times.
        """
        return self._breakthrough(x, kind, until, species).peak(self._slope(x, kind, species))

    def exceedance(
        self,
        x: float,
        limit: float,
        kind: Kind = "resident",
        *,
        until: float | None = None,
        species: int = 0,
    ) -> list[tuple[float, float]]:
        """The start and the end [T] of each period in which c at `x` [L] is above `limit` [M/L³].

        The last end may be infinite. A periodic source that never stops can pass the limit in
        every cycle, and then needs a time `until` which to list.
        """
        return self._breakthrough(x, kind, until, species).exceedance(self._checked_limit(limit))

    def plume(
        self, t: float, limit: float, kind: Kind = "resident", *, species: int = 0
    ) -> list[tuple[float, float]]:
        """The start and the end [L] of each stretch in which c at `t` [T] is above `limit`."""
        t, limit = coordinate("t", t), self._checked_limit(limit)
        reach, edges = self.length_scale(max(t, 0)), self.front_places(t)
        concentration = concentration_of(self, kind, species)
        return stretches_above(
            lambda x: concentration(x, t),
            limit * (1 + EQUAL * self.rounding),
            self.extent(),
            reach,
            edges,
            self.wavelength(),
        )

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        """The concentration [M/L³] at distances `x` [L] as t → ∞."""
        x = coordinates("x", x, *self.extent())
        final = steady.final_value(self._whole_history())
        kept = 0.0 if self.fronts()[0].decay else self.initial_concentration()
        if final == kept:
            return np.full(x.shape, float(kept))[()]
        with np.errstate(over="ignore", under="ignore"):
            gain = self._steady_gain(x.reshape(-1, 1), kind, self._index(species))
        return (kept + (final - kept) * gain.reshape(x.shape))[()]

    def steady_length(self) -> float:
        """The distance [L] within which the steady state changes. It is 0 if that is uniform."""
        return 6 * max(steady.decay_lengths(self.fronts()), default=0.0)

    def steady_plume(
        self, limit: float, kind: Kind = "resident", *, species: int = 0
    ) -> list[tuple[float, float]]:
        """The start and the end [L] of each stretch in which the steady state is above `limit`."""
        return stretches_above(
            partial(self.steady_state, kind=kind, species=species),
            self._checked_limit(limit) * (1 + EQUAL * self.rounding),
            self.extent(),
            (0.0, self.steady_length() or 1.0),
            self._steady_places(),
            math.inf,
        )

    def furthest_reach(self, limit: float, kind: Kind = "resident", *, species: int = 0) -> float:
        """The furthest distance [L] at which c is ever above `limit` [M/L³], or 0 if there is none.

        It is infinite for a plume that never stops growing, and negative for a spill that the
        flow carries towards negative x.
        """
        limit, (first, last) = self._checked_limit(limit), self.extent()
        history, (velocity, dispersion, *_) = self._whole_history(), self.fronts()[0]
        if not species and self.initial_concentration() > limit:
            return last
        if not history.open_ended and history.period() == math.inf:
            stretches = self.steady_plume(limit, kind, species=species)
            reach = stretches[-1][1] if stretches else 0.0
            # Under a source that never falls, a clean column only ever rises to its steady state.
            rises = history.highest() == steady.final_value(history) and not history.impulse
            if reach == last or (rises and kind == "resident" and not self.initial_concentration()):
                return reach
        sign = -1 if velocity < 0 and first < 0 else 1
        mixing = dispersion / abs(velocity) if velocity else LARGEST
        resolved = min(self.highest_peclet * mixing, LARGEST)
        spread = self.length_scale(history.onsets()[-1] or 1.0)[1]
        reach = steady.furthest_above(
            lambda x: self.peak(sign * x, kind, species=species).concentration,
            limit,
            max(min(mixing, spread or 1.0), self._distance_to_well()),
            min(last, resolved),
        )
        if reach == resolved < last:
            raise ValueError(f"the plume gets beyond x = {resolved:.3g}, and cannot be followed")
        return sign * reach

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        """v c − D ∂c/∂x [M/(L²T)]: the mass flux for each unit of the pores' cross-section."""
        return self.fronts()[0].velocity * concentration_of(self, "flux", species)(x, t)

    def mass_discharge(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        """The rate at which `mass_passed` grows. In a column it is the mass flux."""
        return self.mass_flux(x, t, species)

    def mass_passed(self, x: float, t: ArrayLike, species: int = 0) -> Array:
        """The net mass [M/L²] that has passed `x` [L] by `t` [T], for that same area."""
        which: dict[str, Any] = {"species": species} if species else {}
        return self.mass_balance(t, up_to=x, **which).left

    def sorbed(self, x: ArrayLike, t: ArrayLike, *, bulk_density: float, porosity: float) -> Array:
        """The sorbed mass per mass of soil, K_d c = (R − 1)θc/ρ, for a bulk density [M/L³]."""
        soil = _Soil(bulk_density=bulk_density, porosity=porosity)
        distribution = (self.fronts()[0].retardation - 1) * soil.porosity / soil.bulk_density
        return distribution * self.concentration(x, t)

    def mass_balance(self, t: ArrayLike, up_to: float | None = None) -> MassBalance:
        """Where the solute is at times `t` [T], in the whole column or `up_to` a distance [L]."""
        raise ValueError(f"{type(self).__name__} has no mass balance")

    def arrival(self, x: float, kind: Kind = "resident") -> Arrival:
        """The mean and variance of the time at which solute from the source arrives at `x` [L].

        For a source that comes to an end they are the moments of its breakthrough curve. For one
        that does not, they are those of the front: of the solute that enters first.
        """
        raise ValueError(f"{type(self).__name__} has no moments of arrival")

    def _whole_history(self) -> History:
        """The history to its end, which matters for one that is only sampled on demand."""
        return self.history()

    def _steady_gain(self, x: Array, kind: Kind, species: int) -> Array:
        """The steady state that a unit source leaves in a clean column, for a column of `x`."""
        raise ValueError(f"{type(self).__name__} has no steady state")

    def _steady_places(self) -> Array:
        """Distances between which the steady state is smooth."""
        nearest = min(steady.decay_lengths(self.fronts()), default=1.0)
        return np.geomspace(1e-3 * nearest, self.steady_length() or 1.0, 100)

    def _distance_to_well(self) -> float:
        """About how far solute travels before it has spread to the line on which c is taken."""
        return 0.0

    def _is_at_source(self, x: float) -> bool:
        """Whether c at `x` takes on the source's jumps, and is unbounded after an impulse."""
        return x == 0

    def _index(self, species: Any) -> int:
        count = len(self.species())
        if not isinstance(species, Integral) or not 0 <= int(species) < count:
            raise ValueError(f"species must be an index from 0 to {count - 1}, not {species!r}")
        return int(species)

    def _checked_limit(self, limit: float) -> float:
        return _positive("limit", limit)

    def _balance_range(self, t: ArrayLike, up_to: float | None) -> tuple[Array, float]:
        """The times of a mass balance, and the distance at which its account ends."""
        start, end = self.extent()
        if up_to is not None:
            end = coordinate("up_to", up_to, start, end)
        if self.initial_concentration() and end == math.inf:
            raise ValueError("a semi-infinite column that starts with solute needs up_to")
        return np.asarray(np.maximum(coordinates("t", t), 0)), end

    def _slope(self, x: float, kind: Kind, species: int) -> Curve | None:
        """∂c/∂t at `x` up to a factor, if it is known better than differences of c give it."""
        return None

    def _breakthrough(
        self, x: float, kind: Kind, until: float | None, species: int
    ) -> SampledBreakthrough:
        x, history = coordinate("x", x, *self.extent()), self._whole_history()
        end = math.inf if until is None else _positive("until", until)
        horizon, at_x = history.onsets()[-1], partial(concentration_of(self, kind, species), x)
        if history.open_ended:
            horizon = until or self._settling_time(x, at_x)
            history = self.history(horizon)

        def curve(t: Array) -> Array:
            return at_x(np.minimum(t, horizon) if history.open_ended else t)

        times, at_inlet = self.front_times(x, horizon), self._is_at_source(x) and not species
        return SampledBreakthrough(curve, history, times, end, self.rounding, at_inlet=at_inlet)

    def _settling_time(self, x: float, at_x: Curve) -> float:
        """A time from which c at `x` seems to stay as it is, under a source of unknown future."""
        scale = min(self.time_scale(x), 1e40) or 1.0
        for horizon in (100 * scale, 1e4 * scale):
            c = at_x(horizon * np.geomspace(1e-5, 1, 300))
            if np.ptp(c[-20:]) <= 1e-9 * np.abs(c).max():
                return horizon
        raise ValueError("the source never settles, so give it a duration, or give `until`")


def concentration_of(model: Model, kind: Kind, species: int) -> Callable[[Any, Any], Array]:
    """c(x, t) of one species. A model that has only one need not take that argument."""
    which: dict[str, Any] = {"species": model._index(species)} if species else {}  # noqa: SLF001
    return lambda x, t: model.concentration(x, t, kind, **which)


def _positive(name: str, value: float) -> float:
    if not (number := coordinate(name, value)) > 0:
        raise ValueError(f"{name} must be greater than 0, not {value!r}")
    return number
