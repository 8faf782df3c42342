"""What is being solved, in the parts in which a textbook states it."""

import math
from dataclasses import dataclass, is_dataclass, replace
from typing import Any

import numpy as np

from solvers._problem import physics

_IN_WORDS = {
    "velocity": "flow",
    "inlet": "boundary condition",
    "initial": "initial condition",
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """A transport problem. Two are equal if they state the same physics, whatever solves them.

    `velocity` [L/T] is that of the pore water, and `initial` [M/L³] is c at t = 0. A domain with
    no `inlet` is infinite. The `well` is the y and z [L] of the line on which c is taken. For a
    model that does not state its problem, `unknown` is set, and the other parts are incomplete.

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

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and not self.differences(other)

    def __hash__(self) -> int:
        return hash(self.domain.dimensions)

    def differences(self, other: "Problem") -> list[str]:
        """The parts, in words, in which the two differ by more than rounding."""
        mine, theirs = vars(self.simplest()), vars(other.simplest())
        return [_IN_WORDS.get(name, name) for name in mine if not _same(mine[name], theirs[name])]

    def simplest(self) -> "Problem":
        """Without what has no effect, such as kinetic sites that hold nothing."""
        source = self.source
        if isinstance(source, physics.ContinuousSource | physics.TabulatedSource):
            source = source.simplest()
        return replace(self, sorption=self.sorption.simplest(), source=source)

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

    def peclet(self, x: float) -> float:
        """|vx|/D."""
        return abs(self.velocity * x) / self.dispersion.longitudinal

    def travel_time(self, x: float) -> float:
        """Rx/v [T]. It is infinite if the flow does not lead to `x` [L]."""
        speed = self.velocity / self.sorption.retardation
        return x / speed if x * speed > 0 else math.inf if x else 0.0


def _same(one: Any, other: Any) -> bool:
    if is_dataclass(one) and type(one) is type(other):
        return _same(tuple(vars(one).values()), tuple(vars(other).values()))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, float | int) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-12)
    return np.array_equal(one, other) if isinstance(one, np.ndarray) else bool(one == other)
