"""What is being solved, in the parts in which a textbook states it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass, replace
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from solvers import physics
from solvers._display import without_defaults

_IN_WORDS = {
    "velocity": "flow",
    "inlet": "boundary condition",
    "initial": "initial condition",
    "initial_profile": "initial profile",
    "unknown": "unstated physics",
}
# The fields that a model's parameters name otherwise.
_ROLES = {
    "longitudinal": "dispersion",
    "transverse": "transverse_dispersion",
    "vertical": "vertical_dispersion",
    "condition": "inlet",
}
# The values with which a process is absent.
_WITHOUT = {"source_decay": 0.0, "base": 0.0, "amplitude": 0.0}
_WITHOUT |= {"equilibrium_fraction": 1.0, "matrix_uptake": 0.0}
_NO_PROFILE = physics.InitialProfile()
_POSITIVE = {"dispersion", "retardation", "length", "duration", "period", "porosity"}
_SIGNED = {"velocity", "y", "z", "c0", "ci", "base", "amplitude", "source_decay", "strength"}
_CHOICES: dict[str, tuple[Any, ...]] = {"dimensions": (1, 2, 3), "inlet": ("first", "third")}
_CHOICES |= {"position": ("inside", "water_table"), "interpolation": ("linear", "step")}
_CHOICES |= {"outlet": ("zero_gradient", "zero_concentration")}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem:
    """A transport problem. Two are equal if their parts are, whatever model states them.

    `velocity` [L/T] is that of the pore water, and `initial` [M/L³] is c at t = 0. A domain with
    no `inlet` is infinite. The `well` is the y and z [L] of the line on which c is taken. For a
    model that does not state its problem, `unknown` is set, and the other parts are incomplete.

    A soil with `layers` has the velocity, dispersion, sorption, reactions and initial
    concentration of the first layer. An `initial_profile` stands in place of all the layers' own.

    >>> from solvers import Column, Model1, Model3
    >>> Column(inlet="third").problem() == Model3().problem()
    True
    >>> Model1().problem().differences(Model3(ci=0.2).problem())
    ['boundary condition', 'initial condition']
    """

    domain: physics.Domain = physics.Domain()
    velocity: float
    dispersion: physics.Dispersion
    sorption: physics.Sorption = physics.Sorption()
    reactions: physics.Reactions = physics.Reactions()
    source: physics.AnySource | None
    inlet: physics.Inlet | None
    initial: float = 0.0
    well: tuple[float, ...] = ()
    unknown: physics.Unknown | None = None
    layers: tuple[physics.SoilLayer, ...] = ()
    initial_profile: physics.InitialProfile = _NO_PROFILE

    def __post_init__(self) -> None:
        plain = {"velocity": Real, "initial": Real, "well": tuple, "layers": tuple}
        for name, kind in (Problem.__annotations__ | plain).items():
            if not isinstance(part := getattr(self, name), kind):
                raise TypeError(f"{name} must be {getattr(kind, '__name__', kind)}, not {part!r}")

    def __repr__(self) -> str:
        return without_defaults(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and not self.differences(other)

    def __hash__(self) -> int:
        return hash(self.domain.dimensions)

    def differences(self, other: "Problem") -> list[str]:
        """The parts, in words, in which the two differ by more than rounding."""
        if not isinstance(other, Problem):
            raise TypeError(f"give a Problem, such as model.problem(), not {other!r:.60}")
        mine, theirs = vars(self.simplest()), vars(other.simplest())
        return [_IN_WORDS.get(name, name) for name in mine if not _same(mine[name], theirs[name])]

    def simplest(self) -> "Problem":
        """Without what has no effect, such as kinetic sites that hold nothing."""
        source, domain = self.source, self.domain
        if isinstance(source, physics.ContinuousSource | physics.TabulatedSource):
            source = source.simplest()
        if domain.dimensions == 3:
            domain = replace(domain, position=domain.position or "inside")
        sorption, well = self.sorption.simplest(), self.well or (0.0,) * len(domain.directions)
        # One layer that produces nothing is a plain column, and so are several equal ones.
        kinds = {one[1:] for one in self.layers}
        is_plain = len(kinds) == 1 and not self.layers[0].production
        layers = () if is_plain else self.layers
        return replace(
            self, domain=domain, sorption=sorption, source=source, well=well, layers=layers
        )

    def values(self) -> dict[str, Any]:
        """Its numbers and choices, by the roles of the parameters that can hold them."""
        found = {"velocity": self.velocity, "ci": self.initial, **_WITHOUT}
        found |= {"exponent": 1.0} if self.sorption.is_linear else {}
        found |= zip("yz", self.well, strict=False)
        found |= getattr(self.sorption, "parameters", ())
        for part in filter(is_dataclass, vars(self).values()):
            for name, value in vars(part).items():
                is_value = name not in ("form", "parameters", "is_linear", "daughters", "after")
                if is_value and (value is not None or name in ("length", "duration")):
                    found[_ROLES.get(name, name)] = value
        return found

    def checked(self) -> "Problem":
        """Itself, unless it has a value that no model could mean."""
        skipped = {"times", "levels", *dict(getattr(self.sorption, "parameters", ()))}
        for name, value in self.values().items():
            if name in _CHOICES:
                needs, is_met = " or ".join(map(repr, _CHOICES[name])), value in _CHOICES[name]
            else:
                needs = "above 0" if name in _POSITIVE else "" if name in _SIGNED else "0 or more"
                is_met = isinstance(value, Real) and math.isfinite(value)
                is_met = is_met and (value > 0 if name in _POSITIVE else value >= 0 or not needs)
            if not (is_met or value is None or name in skipped or self.unknown):
                raise ValueError(f"{name} must be {needs or 'a finite number'}, not {value!r}")
        return self

    def peclet(self, x: float) -> float:
        """|vx|/D, summed over the layers above `x` [L]."""
        if self.layers:
            return abs(self._flux()) * self._summed(
                x, lambda one: 1 / one.porosity / one.dispersion
            )
        return abs(self.velocity * x) / self.dispersion.longitudinal

    def travel_time(self, x: float) -> float:
        """Rx/v [T], summed over the layers. It is infinite if the flow does not lead to `x` [L]."""
        if self.layers:
            return _time(self._summed(x, lambda one: one.porosity * one.retardation), self._flux())
        return _time(x, self.velocity / self.sorption.retardation)

    def water_travel_time(self, x: float) -> float:
        """The same for the water, which is the time of one pore volume."""
        if self.layers:
            return _time(self._summed(x, lambda one: one.porosity), self._flux())
        return _time(x, self.velocity)

    def _flux(self) -> float:
        return self.velocity * self.layers[0].porosity

    def _summed(self, x: float, density: Callable[[physics.SoilLayer], float]) -> float:
        spans = pairwise([0, *physics.bottoms(self.layers)])
        within = (max(min(x, bottom) - top, 0) for top, bottom in spans)
        return sum(h * density(one) for h, one in zip(within, self.layers, strict=True))


def _time(way: float, speed: float) -> float:
    return way / speed if way * speed > 0 else math.inf if way else 0.0


def _same(one: Any, other: Any) -> bool:
    if is_dataclass(one) and type(one) is type(other):
        return _same(tuple(vars(one).values()), tuple(vars(other).values()))
    one, other = (it.tolist() if isinstance(it, np.ndarray) else it for it in (one, other))
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, Real) and isinstance(other, Real):
        return math.isclose(one, other, rel_tol=1e-12)
    return one is other or bool(np.all(one == other))
