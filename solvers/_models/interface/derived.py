"""What follows from a model's curves, and refusals of what only the model itself can know."""

import math
from functools import partial

import numpy as np
import param
from numpy.typing import ArrayLike

from solvers._analysis import steady
from solvers._analysis.arrival import Arrival
from solvers._analysis.balance import MassBalance
from solvers._analysis.breakthrough import Peak, SampledBreakthrough
from solvers._analysis.plume import Span, stretches_above
from solvers._analysis.search import EQUAL, Curve
from solvers._models.interface.definition import Kind
from solvers._models.interface.sampling import SamplingHints
from solvers._numerics.accuracy import AccuracyWarning
from solvers._numerics.medium import Array
from solvers._numerics.points import LARGEST, coordinate, coordinates
from solvers._parameters import declare
from solvers._problem import Problem
from solvers._wording import warn


class _Soil(param.Parameterized):
    bulk_density = declare.bulk_density()
    porosity = declare.porosity()


class _BeyondReach(ValueError):
    """The plume gets at least to the distance `beyond` [L]."""

    def __init__(self, beyond: float) -> None:
        super().__init__(beyond)
        self.beyond = beyond

    def __str__(self) -> str:
        return f"the plume gets beyond x = {self.beyond:.3g}, and cannot be followed"


class DerivedQuantities(SamplingHints):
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
    ) -> list[Span]:
        """The start and the end [T] of each period in which c at `x` [L] is above `limit` [M/L³].

        The last end may be infinite. A periodic source that never stops can pass the limit in
        every cycle, and then needs `until`, the last time that is searched.
        """
        return self._breakthrough(x, kind, until, species).exceedance(self._checked_limit(limit))

    def plume(
        self, t: float, limit: float, kind: Kind = "resident", *, species: int = 0
    ) -> list[Span]:
        """The start and the end [L] of each stretch in which c at `t` [T] is above `limit`."""
        t, above = coordinate("t", t), self._checked_limit(limit) * (1 + EQUAL * self.rounding)
        at_t = partial(self._concentration_of, kind, species, t=t)
        reach, edges = self.length_scale(max(t, 0)), self.front_places(t)
        return stretches_above(at_t, above, self.extent(), reach, edges, self.wavelength())

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        """The concentration [M/L³] at distances `x` [L] as t → ∞."""
        raise self._lacks("steady state")

    def steady_plume(
        self, limit: float, kind: Kind = "resident", *, species: int = 0
    ) -> list[Span]:
        """The start and the end [L] of each stretch in which the steady state is above `limit`."""
        above = self._checked_limit(limit) * (1 + EQUAL * self.rounding)
        profile = partial(self.steady_state, kind=kind, species=species)
        reach, places = (0.0, self.steady_length() or 1.0), self._steady_places()
        return stretches_above(profile, above, self.extent(), reach, places, math.inf)

    def furthest_reach(self, limit: float, kind: Kind = "resident", *, species: int = 0) -> float:
        """The furthest distance [L] at which c is ever above `limit` [M/L³], or 0 if there is none.

        It is infinite for a plume that never stops growing, and negative for a spill that the
        flow carries towards negative x.
        """
        limit, (first, last) = self._checked_limit(limit), self.extent()
        history, problem = self._whole_history(), self.problem()
        if not species and problem.initial > limit:
            return last
        settles = not history.open_ended and history.period() == math.inf
        if settles and (steady.final_value(history) or _kept(problem)):
            stretches = self.steady_plume(limit, kind, species=species)
            reach = stretches[-1][1] if stretches else 0.0
            # Under a source that never falls, a clean column only ever rises to its steady state.
            rises = history.highest() == steady.final_value(history) and not history.impulse
            if reach == last or (rises and kind == "resident" and not problem.initial):
                return reach
        sign = -1 if problem.velocity < 0 and first < 0 else 1
        mixing = 1 / problem.peclet(1) if problem.peclet(1) else LARGEST
        resolved = min(self.highest_peclet * mixing, LARGEST)
        spread = self.length_scale(history.onsets()[-1] or 1.0)[1]
        reach = steady.furthest_above(
            lambda x: self.peak(sign * x, kind, species=species).concentration,
            limit,
            max(min(mixing, spread or 1.0), self._distance_to_well()),
            min(last, resolved),
        )
        if reach == resolved < last:
            raise _BeyondReach(sign * resolved)
        return sign * reach

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        """v c − D ∂c/∂x [M/(L²T)]: the mass flux for each unit of the pores' cross-section."""
        return self.problem().velocity * self.concentration(x, t, "flux", species=species)

    def mass_discharge(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        """The rate at which `mass_passed` grows. In a column it is the mass flux."""
        if self.directions():
            raise self._lacks("mass discharge")
        return self.mass_flux(x, t, species=species)

    def mass_passed(self, x: float, t: ArrayLike, species: int = 0) -> Array:
        """The net mass [M/L²] that has passed `x` [L] by `t` [T], for that same area."""
        return self.mass_balance(t, up_to=x, species=species).left

    def sorbed(self, x: ArrayLike, t: ArrayLike, *, bulk_density: float, porosity: float) -> Array:
        """The sorbed mass per mass of soil, K_d c = (R − 1)θc/ρ, for a bulk density [M/L³]."""
        soil = _Soil(bulk_density=bulk_density, porosity=porosity)
        distribution = (self.problem().sorption.retardation - 1) * soil.porosity / soil.bulk_density
        return distribution * self.concentration(x, t)

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        """Where the solute is at times `t` [T], in the whole column or `up_to` a distance [L]."""
        raise self._lacks("mass balance")

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        """The mean and variance of the time at which solute from the source arrives at `x` [L].

        For a source that comes to an end they are the moments of its breakthrough curve. For one
        that does not, they are those of the front: of the solute that enters first.
        """
        raise self._lacks("moments of arrival")

    def _concentration_of(self, kind: Kind, species: int, x: ArrayLike, t: ArrayLike) -> Array:
        return self.concentration(x, t, kind, species=species)

    def _lacks(self, quantity: str) -> ValueError:
        return ValueError(f"{type(self).__name__} does not give its {quantity}")

    def _steady_by_gain(self, x: ArrayLike, species: int, gain: Curve) -> Array:
        """`gain` is what a unit source leaves in a clean column, for a column of distances."""
        self._index(species)
        x = coordinates("x", x, *self.extent())
        final, kept = steady.final_value(self._whole_history()), _kept(self.problem())
        if final == kept:
            return np.full(x.shape, float(kept))[()]
        with np.errstate(over="ignore", under="ignore"):
            return (kept + (final - kept) * gain(x.reshape(-1, 1)).reshape(x.shape))[()]

    def _least_limit(self) -> tuple[float, str]:
        """The lowest that it resolves, and that in words."""
        return 0.0, ""

    def _checked_limit(self, limit: float) -> float:
        limit, (least, words) = _positive("limit", limit), self._least_limit()
        if limit < least:
            warn(f"a limit of {limit:g} is below {words}", AccuracyWarning)
        return limit

    def _balance_range(
        self, t: ArrayLike, up_to: float | None, species: int
    ) -> tuple[Array, float]:
        """The times of a mass balance, and the distance at which its account ends."""
        self._index(species)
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
        horizon = history.onsets()[-1]
        at_x = partial(self._concentration_of, kind, species, x)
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


def _kept(problem: Problem) -> float:
    """What is left of the initial concentration in the end, where the source does not reach."""
    return 0.0 if problem.reactions.decay else problem.initial


def _positive(name: str, value: float) -> float:
    if not (number := coordinate(name, value)) > 0:
        raise ValueError(f"{name} must be greater than 0, not {value!r}")
    return number
