"""The parameters of a layered column, and where to sample it."""

import math
from typing import Any, Self

import numpy as np

from solvers import physics
from solvers._analysis import layer_fronts, steady
from solvers._analysis.fronts import Front
from solvers._models.columns.inlet import SourceModel, source_parameter
from solvers._models.layers import layer
from solvers._models.layers.layer import Layer
from solvers._numerics.layers.stack import Stack
from solvers._numerics.medium import Array
from solvers._numerics.points import SMALLEST, coordinate
from solvers._parameters import declare
from solvers._parameters.quantity import Choice, Parts, TableColumn
from solvers._problem import Problem

_PROPERTIES = {"half_life": declare.half_life(), **declare.sorption_properties()}


class LayeredColumn(SourceModel):
    rounding = 1e-11
    highest_peclet = 2e5

    darcy_flux = declare.darcy_flux()
    layers = Parts(
        [Layer()],
        Layer,
        least=1,
        most=200,
        on_page=declare.LAYERS_ON_PAGE,
        thickness="thickness",
        label="Layers",
        doc="From the inlet onwards. The same water passes through them all.",
        properties=_PROPERTIES,
    )
    outlet = Choice(
        {
            "zero_gradient": ("Free", "∂c/∂x = 0"),
            "zero_concentration": ("Flushed", "c = 0"),
        },
        label="Outlet",
        doc="The boundary condition at the end of the last layer, if it has one.",
    )
    source: Any = source_parameter()
    inlet = declare.inlet()
    initial_depths = TableColumn(
        (), "L", least=0, most=1000, doc="The depths [L] of a measured profile."
    )
    initial_levels = TableColumn(
        (),
        "M/L³",
        least=0,
        most=1000,
        doc="c [M/L³] there at t = 0. It is linear between two depths, and level beyond the ends.",
    )

    _in_order = ("darcy_flux", "layers", "source", "inlet", "outlet")

    def __init__(self, *values: Any, **named: Any) -> None:
        super().__init__(**self._by_name(values, named))
        self._stack()

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        """A uniform column becomes one layer. A `darcy_flux` among the parameters gives its θ."""
        velocity, layers = problem.velocity, problem.layers
        if not layers:
            porosity = parameters.get("darcy_flux", 0) / velocity if velocity else 0
            porosity = _tidy(porosity) if 0 < porosity <= 1 else Layer.porosity
            own = (
                problem.sorption.retardation,
                problem.reactions.decay,
                0.0,
                max(problem.initial, 0),
            )
            dispersion = problem.dispersion.longitudinal
            layers = (physics.SoilLayer(problem.domain.length, porosity, dispersion, *own),)
        flux = _tidy(velocity * layers[0].porosity)
        soil = {"darcy_flux": flux, "layers": [_mixing_by(flux, one) for one in layers]}
        soil |= zip(("initial_depths", "initial_levels"), problem.initial_profile, strict=True)
        return super().nearest_to(problem, **soil | parameters)

    def uniform(self, x: float) -> Self:
        """The same layers, all of one soil with this travel time and Péclet number to `x` [L].

        Each layer keeps the mass that it holds and produces, and an initial profile stays as it is.
        """
        stack = self._stack()
        x = self._distance("x", x) or float(min(stack.edges[1], 1.0))
        soil = stack.segments
        densities = soil.porosity, soil.capacity, 1 / soil.conductance, soil.capacity * soil.decay
        water, capacity, resistance, lost = (float(stack.integral(one, x)) for one in densities)
        porosity, retardation = min(water / x, 1), capacity / water
        mean = porosity, 0, x * x / (resistance * water), retardation, lost / capacity
        layers = []
        for one in self.layers:
            wetter, fuller = one.porosity / porosity, one.retardation / retardation
            own = one.production * wetter, one.initial * wetter * fuller
            layers.append(Layer(one.thickness, *mean, *own, one.name))
        kept = ("darcy_flux", "source", "inlet", "outlet", "initial_depths", "initial_levels")
        alike = type(self)(layers=layers, **{name: getattr(self, name) for name in kept})
        return self._in_own_units(alike)

    def extent(self) -> tuple[float, float]:
        return 0.0, float(self._stack().edges[-1])

    def initial_concentration(self) -> float:
        """The highest concentration [M/L³] at t = 0."""
        return float(self._stack().initial_ends().max())

    def fronts(self) -> list[Front]:
        """The front as it moves in each layer."""
        q, (layers, _) = self.darcy_flux, self._stated_soil()
        return [
            Front(q / one.porosity, one.dispersion, one.retardation, one.decay) for one in layers
        ]

    def front_places(self, t: float) -> Array:
        onsets = self.history(t).onsets()
        return layer_fronts.places(self._stack(), t - onsets[onsets < t], t)

    def front_times(self, x: float, until: float = 0.0) -> Array:
        return layer_fronts.times(self._stack(), self.history(until).onsets(), x)

    def length_scale(self, t: float) -> tuple[float, float]:
        stack = self._stack()
        return 0.0, layer_fronts.reach(stack, layer_fronts.deepest_start(stack), max(t, 0))

    def time_scale(self, x: float) -> float:
        return layer_fronts.time_scale(self._stack(), x)

    def steady_length(self) -> float:
        top, end = self._stack().edges[-2:].tolist()
        last = 6 * max(steady.decay_lengths(self.fronts()[-1:]), default=0.0)
        return top + max(last, top / 2) if end == math.inf else end

    def _steady_places(self) -> Array:
        edges = np.minimum(self._stack().edges, self.steady_length() or 1.0)
        within = np.linspace(edges[:-1], edges[1:], 12).ravel()
        return np.concatenate([super()._steady_places(), within])

    def _distance(self, name: str, x: float) -> float:
        return coordinate(name, x, *self.extent())

    def _stated_soil(self) -> tuple[tuple[physics.SoilLayer, ...], physics.InitialProfile]:
        profile = physics.InitialProfile(self.initial_depths, self.initial_levels)
        return layer.stated(self.darcy_flux, self.layers), profile

    def _stack(self, cut: float = 0.0) -> Stack:
        (layers, profile), flux = self._stated_soil(), self.darcy_flux
        if self.inlet == "third" and flux < SMALLEST:
            raise ValueError(f"a third-type inlet needs a Darcy flux above 0, not {flux:g}")
        if (is_flushed := self.outlet == "zero_concentration") and layers[-1].thickness is None:
            raise ValueError(
                "a flushed outlet needs a last layer that ends, so give that a thickness"
            )
        layer.check_profile(profile, layers)
        return layer.stack_of(flux, layers, profile, self.inlet, is_flushed, cut)


def _mixing_by(darcy_flux: float, own: physics.SoilLayer) -> Layer:
    """A problem has only D. It is put down to a dispersivity wherever the water flows."""
    dispersivity = own.dispersion * own.porosity / abs(darcy_flux) if darcy_flux else math.inf
    mixing = (_tidy(dispersivity), 0.0) if SMALLEST < dispersivity < 1e40 else (0.0, own.dispersion)
    return Layer(own.thickness, own.porosity, *mixing, *own[3:])


def _tidy(value: float) -> float:
    return float(f"{value:.14g}")
