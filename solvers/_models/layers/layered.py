"""The layered column's concentrations, and all that follows from them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from solvers import physics
from solvers._analysis import steady, transforms
from solvers._analysis.arrival import Arrival, entry, is_source_at_inlet
from solvers._analysis.balance import MassBalance
from solvers._analysis.breakthrough import Peak
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Caption, Readout
from solvers._models.layers import masses
from solvers._models.layers.column import LayeredColumn
from solvers._models.sources import stated
from solvers._numerics.accuracy import NegativeConcentrationWarning
from solvers._numerics.laplace.response import FLOOR
from solvers._numerics.layers.response import response, transform
from solvers._numerics.layers.segment import Observed
from solvers._numerics.layers.stack import Stack
from solvers._numerics.medium import Array, Medium, flushed
from solvers._numerics.points import LARGEST, coordinates, field_for, in_blocks, latest
from solvers._parameters import declare
from solvers._problem import Problem
from solvers._wording import warn


class Layered(LayeredColumn):
    """A soil in layers, each of which may hold solute at the start and may produce some.

        R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − λRc + γ,     v = q/θ,     D = α|v| + D*

    c and the mass flux are continuous where two layers meet. Since θ differs from layer to layer,
    all masses and mass fluxes are for a unit of the whole cross-section, grains included.

    >>> from solvers import Layer
    >>> soil = Layered(0.1, [Layer(1, porosity=0.2), Layer(None, porosity=0.4, retardation=2)])
    >>> print(f"{soil.problem().travel_time(2):.0f}, {soil.concentration(2, 10):.3f}")
    10, 0.513
    """

    caption = Caption(
        "Layered soil",
        "Layers",
        "A soil profile, a liner or a barrier. Each layer may hold solute and may produce some.",
    )
    equations = (
        "R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − λRc + γ in each layer, with v = q/θ and D = α_L·|v| + D*",
        "c and θD ∂c/∂x are continuous where two layers meet",
    )
    may_run_downwards = True

    def problem(self) -> Problem:
        layers, profile = self._stated_soil()
        top, end = layers[0], self.extent()[1]
        velocity = self.darcy_flux / top.porosity
        medium = Medium(velocity, top.dispersion, top.retardation, top.decay, self.inlet)
        return self._stated(
            medium,
            stated(self.source),
            domain=physics.Domain(1, end if end < math.inf else None, outlet=self.outlet),
            initial=top.initial,
            layers=layers,
            initial_profile=profile,
        )

    def concentration(
        self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident", *, species: int = 0
    ) -> Array:
        self._index(species)
        stack, (field, _) = self._stack(), self._field(kind)
        x, t = coordinates("x", x, 0, stack.edges[-1]), coordinates("t", t)
        if field == "resident":
            c = self._inverted(stack, field, x, t, lambda s: 1.0)
        else:
            c = self._transport(stack, x, t) / stack.darcy_flux
        if stack.has_own_solute().any() and not (t > 0).all():
            c = np.where(t > 0, c, stack.initial(x))[()]
        return self._said_if_negative(stack, c, x, kind)

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        self._index(species)
        stack, (field, unit) = self._stack(), self._field(kind)
        x, final = coordinates("x", x, *self.extent()), steady.final_value(self._whole_history())
        if self._endless_production():
            raise ValueError(
                "there is no steady state, since the last layer has no end, and nothing carries "
                "off or decays what it produces"
            )
        with np.errstate(over="ignore", under="ignore"):
            values = transform(stack, field, x, steady.AT_REST, lambda s: final, lambda s: s)
        noise = 1e-13 * (abs(final) + self.initial_concentration())
        c = flushed(values.real.reshape(x.shape) / unit, np.array(noise))[()]
        return self._said_if_negative(stack, c, x, kind)

    def peak(
        self, x: float, kind: Kind = "resident", *, until: float | None = None, species: int = 0
    ) -> Peak:
        found = super().peak(x, kind, until=until, species=species)
        grows = until is None and self._endless_production() > 0 and x > 0
        return Peak(math.inf, math.inf) if grows else found

    def furthest_reach(self, limit: float, kind: Kind = "resident", *, species: int = 0) -> float:
        limit, stack = self._checked_limit(limit), self._stack()
        last, end = stack.segments.at(-1), float(stack.edges[-1])

        def highest(x: float) -> float:
            return min(self.peak(x, kind, species=species).concentration, LARGEST)

        if end == math.inf and (
            last.production > last.capacity * last.decay * limit or last.initial > limit
        ):
            return end
        history = self._whole_history()
        if end == math.inf and not history.open_ended and history.period() == math.inf:
            stretches = [] if self._endless_production() else self.steady_plume(limit, kind)
            if stretches and stretches[-1][1] == end:
                return end
        *above, deepest = _origins(stack, limit)
        if highest(deepest) > limit or not above:
            # Below the deepest origin of solute, the highest concentration only falls.
            first = self.length_scale(history.onsets()[-1])[1] or min(float(last.thickness), 1.0)
            far = min(end, LARGEST) - deepest
            further = far and steady.furthest_above(
                lambda y: highest(deepest + y), limit, first, far
            )
            return end if further == far else deepest + further
        for below, x in pairwise([deepest, *reversed(above)]):
            if highest(x) > limit:
                return brentq(lambda at: highest(at) - limit, x, below, rtol=1e-8)
        return 0.0

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        """The mean and variance of the time at which solute from the source arrives at `x` [L].

        What the soil holds at the start and what it produces are left out.
        """
        self._index(species)
        x, stack, (field, unit) = self._distance("x", x), self._stack(), self._field(kind)
        mean, variance = entry(self._whole_history())
        if x == 0 and is_source_at_inlet(self.inlet, kind):
            return Arrival(mean, variance)
        if stack.is_flushed and x == stack.edges[-1] and field == "resident":
            raise ValueError("a flushed outlet holds no solute, so it has no arrival time")
        response = partial(transform, stack, field, np.array(x), source=lambda s: 1 / unit)
        way = transforms.travel(response, min(self.time_scale(x), LARGEST) or 1.0)
        return Arrival(mean + way.mean, variance + way.variance)

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        """qc − θD ∂c/∂x [M/(L²T)]: the mass flux for each unit of the whole cross-section."""
        self._index(species)
        stack = self._stack()
        x, t = coordinates("x", x, *self.extent()), coordinates("t", t)
        return np.where(t > 0, self._transport(stack, x, t), stack.darcy_flux * stack.initial(x))[
            ()
        ]

    def mass_passed(self, x: float, t: ArrayLike, species: int = 0) -> Array:
        self._index(species)
        stack, place = self._stack(), np.array(self._distance("x", x))
        return masses.passed(stack, partial(self._inverted, stack), place, coordinates("t", t))

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        self._index(species)
        segments, edges = self._by_segment(t, up_to)
        whole = masses.summed(segments, 0, edges.size)
        if edges.size > 1:
            return whole
        return replace(whole, **dict.fromkeys(("entered", "left"), self.mass_passed(0, t)))

    def mass_balance_by_layer(self, t: ArrayLike, up_to: float | None = None) -> list[MassBalance]:
        """One balance for each layer that begins above `up_to` [L]. Their sum is `mass_balance`."""
        segments, edges = self._by_segment(t, up_to)
        ends = np.searchsorted(edges[:-1], [0, *physics.bottoms(self._stated_soil()[0])])
        return [masses.summed(segments, i, j) for i, j in pairwise(ends) if i < edges.size - 1]

    def sorbed(  # type: ignore[override]
        self, x: ArrayLike, t: ArrayLike, *, bulk_density: float
    ) -> Array:
        """The sorbed mass per mass of soil, (R − 1)θc/ρ, with the R and θ of the layer at `x`."""
        if why := declare.bulk_density().requirement(bulk_density):
            raise ValueError(f"bulk_density must be {why}, not {bulk_density!r}")
        c, stack = self.concentration(x, t), self._stack()
        soil = stack.segments.at(stack.index(coordinates("x", x)))
        return (soil.capacity - soil.porosity) * c / bulk_density

    def is_costly(self) -> bool:
        return True

    def readouts(self, x: float, t: float) -> list[Readout]:
        peclet, travel, speed, volumes, half_life = super().readouts(x, t)
        stack, flux = self._stack(), self.darcy_flux
        own = stack.segments.at(stack.index(np.array(x)))
        return [
            peclet._replace(formula="Σ vh/D"),
            travel._replace(formula="Σ Rθh/q"),
            speed._replace(value=float(flux / own.capacity), doc="How fast the solute moves at x."),
            volumes._replace(formula="qt/Σ θh"),
            half_life._replace(
                value=math.log(2) / float(own.decay) if own.decay else math.inf,
                doc="How long decay takes to remove half of the solute at x.",
            ),
        ]

    def _field(self, kind: Kind) -> tuple[Observed, float]:
        if kind == "flux" and not self.darcy_flux > 0:
            raise ValueError(
                f"flux concentration needs a Darcy flux above 0, not {self.darcy_flux:g}"
            )
        return field_for(kind, self.darcy_flux)

    def _transport(self, stack: Stack, x: Array, t: Array) -> Array:
        unit = masses.speed(stack, latest(t))
        return unit * self._inverted(stack, "transport", x, t, lambda s: 1 / unit)

    def _inverted(
        self, stack: Stack, what: Observed, x: Array, t: Array, weight: Callable[[Array], Any]
    ) -> Array:
        """It is 0 for t ≤ 0."""
        return in_blocks(partial(response, stack, what, self.history(latest(t)), weight), x, t)

    def _by_segment(self, t: ArrayLike, up_to: float | None) -> tuple[MassBalance, Array]:
        end = self.extent()[1] if up_to is None else self._distance("up_to", up_to)
        stack = self._stack(cut=0.0 if up_to is None else end)
        if end == math.inf and stack.has_own_solute()[-1]:
            raise ValueError("a last layer with no end that holds or produces solute needs up_to")
        times = np.asarray(np.maximum(coordinates("t", t), 0))
        found = masses.by_segment(stack, partial(self._inverted, stack), times, end)
        edges = stack.edges[stack.edges <= end]
        self._said_if_negative(stack, np.asarray(found.dissolved), edges[:-1], "resident")
        return found, edges

    def _endless_production(self) -> float:
        """What the last layer produces, if that gathers without limit."""
        stack = self._stack()
        last = stack.segments.at(-1)
        is_kept = stack.edges[-1] == math.inf and stack.darcy_flux <= 0 and not last.decay
        return float(last.production) if is_kept else 0.0

    def _least_limit(self) -> tuple[float, str]:
        least = 10 * FLOOR * max(self._whole_history().highest(), self.initial_concentration())
        return least, "1e-8 of the highest concentration, which this model does not resolve"

    @staticmethod
    def _said_if_negative(stack: Stack, c: Array, x: Array, kind: Kind) -> Array:
        if kind == "resident" and (stack.segments.production < 0).any() and np.any(c < 0):
            where = np.broadcast_to(x, np.shape(c)).flat[np.argmin(c)]
            warn(
                f"the negative production drives c below 0 at x = {where:.3g}. It goes on removing "
                "solute where none is left, which no soil does. A decay rate would stop at 0.",
                NegativeConcentrationWarning,
            )
        return c


def _origins(stack: Stack, limit: float) -> list[float]:
    """In order, the distances at which c may pass the limit although it does not just above."""
    soil, (top, bottom), edges = stack.segments, stack.initial_ends(), stack.edges
    places = [0.0]
    for i in np.flatnonzero(np.maximum(top, bottom) > limit):
        share = 1.0 if bottom[i] > limit else (top[i] - limit) / (top[i] - bottom[i])
        # Just inside the segment, since an edge belongs to the one below it.
        places.append(edges[i] + share * (1 - 1e-12) * soil.thickness[i])
    for i in np.flatnonzero(soil.production > 0):
        places.extend(
            np.linspace(edges[i], edges[i + 1], 9) if edges[i + 1] < np.inf else [edges[i]]
        )
    return np.unique(places).tolist()
