"""What a model has to define, and what more it can say of its physics."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, ClassVar, Literal, Self

from numpy.typing import ArrayLike

from solvers import physics
from solvers._analysis.fronts import Front
from solvers._models.interface.units import WithUnits
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium
from solvers._parameters.quantity import by_role
from solvers._problem import Problem

Kind = Literal["resident", "flux"]


class ModelDefinition(WithUnits):
    """The first three methods are all that a new model needs."""

    # What it takes for granted that another model has as a `Choice`.
    assumes: ClassVar[Mapping[str, str]] = {}

    @abstractmethod
    def concentration(
        self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident", *, species: int = 0
    ) -> Array:
        """The concentration [M/L³] at distances `x` [L] and times `t` [T], which broadcast.

        `kind` is "resident" for c, or "flux" for c − (D/v) ∂c/∂x, which needs v > 0. `species`
        is an index into `species()`. For t ≤ 0 the result is the initial state.
        """
        raise NotImplementedError("a model has to define `concentration`")

    @abstractmethod
    def history(self, until: float = 0.0) -> History:
        """What the source supplies, good at least up to the time `until` [T]."""
        raise NotImplementedError("a model has to define `history`")

    @abstractmethod
    def fronts(self) -> list[Front]:
        """The fronts that a change at the inlet sends off, that of the solute itself first."""
        raise NotImplementedError("a model has to define `fronts`")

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
        """The name of each curve."""
        return ["Solute"]

    def is_linear(self) -> bool:
        """Whether c is in proportion to the source, so that solutions can be added."""
        return True

    def problem(self) -> Problem:
        """What it solves. Unless a model says so, that is `unknown` beyond its first front."""
        is_third = getattr(self, "inlet", self.assumes.get("inlet")) == "third"
        medium = Medium(*self.fronts()[0], "third" if is_third else "first")
        return self._stated(medium, None, unknown=physics.Unknown.of(self))

    @classmethod
    def from_problem(cls, problem: Problem, **parameters: Any) -> Self:
        """The model that solves `problem`, or a ValueError that names the parts it cannot hold.

        `parameters` give what the problem leaves open, such as the porosity of `Unsaturated`.
        """
        if not isinstance(problem, Problem):
            raise TypeError(f"give a Problem, such as model.problem(), not {problem!r:.60}")
        model = cls.nearest_to(problem, **parameters)
        if lost := problem.differences(model.problem()):
            raise ValueError(f"{cls.__name__} differs from this problem in its {', '.join(lost)}")
        return model

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        """The model with these `parameters`, and with as much of `problem` as it can hold."""
        if problem.unknown and problem.unknown.form is cls:
            model = problem.unknown.build()
            model.param.update(parameters)
            return model
        values = problem.checked().values() | problem.simplest().values()
        return cls(**by_role(cls, values) | parameters)

    def _stated(self, medium: Medium, source: physics.AnySource | None, **others: Any) -> Problem:
        """The problem of a plain column, with the `others` in place of its parts."""
        start, end = self.extent()
        plain = Problem(
            domain=physics.Domain(1 + len(self.directions()), end if end < math.inf else None),
            velocity=medium.velocity,
            dispersion=physics.Dispersion(medium.dispersion),
            sorption=physics.Sorption(medium.retardation),
            reactions=physics.Reactions(medium.decay),
            source=source,
            inlet=physics.Inlet(medium.inlet) if start == 0 else None,
            initial=self.initial_concentration(),
        )
        return replace(plain, **others)

    def _whole_history(self) -> History:
        """The history to its end, which matters for one that is only sampled on demand."""
        return self.history()

    def _index(self, species: Any) -> int:
        count = len(self.species())
        if not isinstance(species, Integral) or not 0 <= int(species) < count:
            names = f"; they are {', '.join(self.species())}" * (count > 1)
            raise ValueError(
                f"species must be an index from 0 to {count - 1}, not {species!r}{names}"
            )
        return int(species)
