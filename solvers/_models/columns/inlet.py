"""What the models share that take any source and either inlet."""

from copy import deepcopy
from typing import Any, Self

import param

from solvers import physics
from solvers._models.interface.model import Model
from solvers._models.sources import Constant, Impulse, Source, source_for
from solvers._numerics.history import History
from solvers._numerics.medium import Medium
from solvers._numerics.points import SMALLEST
from solvers._parameters import declare
from solvers._problem import Problem


def source_parameter() -> Any:
    return param.ClassSelector(
        class_=Source,
        default=Constant(),
        label="Source",
        doc="What is supplied at the inlet.",
        instantiate=False,
        allow_refs=False,
    )


def _inflow_for(problem: Problem) -> dict[str, Any]:
    """The source that comes nearest to the problem's, and the inlet if that has to go with it."""
    spill = problem.source
    if isinstance(spill, physics.Release) and spill.area and spill.mass * problem.velocity > 0:
        # At a third-type inlet, this much enters as was spilled.
        strength = spill.mass / spill.area / spill.porosity / problem.velocity
        return {"source": Impulse(strength), "inlet": "third"}
    return {"source": source_for(spill)}


class SourceModel(Model):
    """A subclass declares the `source`, so that it has its place among that one's parameters."""

    source: Any

    def __init__(self, **parameters: Any) -> None:
        # Param would copy the default source even where another is given.
        if "source" not in parameters:
            parameters["source"] = deepcopy(type(self).source)
        super().__init__(**parameters)

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        return super().nearest_to(problem, **_inflow_for(problem) | parameters)

    def history(self, until: float = 0.0) -> History:
        return self.source.history(until)

    def _whole_history(self) -> History:
        return self.history(getattr(self.source, "duration", None) or 0.0)


class InletModel(SourceModel):
    """A subclass may declare a `retardation` and a `length`."""

    velocity = declare.velocity()
    dispersion = declare.dispersion()
    decay = declare.decay()
    source: Any = source_parameter()
    inlet = declare.inlet()

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._medium()

    def extent(self) -> tuple[float, float]:
        return 0.0, self._medium().outlet

    def _medium(self) -> Medium:
        if self.inlet == "third" and self.velocity < SMALLEST:
            raise ValueError(f"a third-type inlet needs a velocity above 0, not {self.velocity:g}")
        retardation, length = getattr(self, "retardation", 1.0), getattr(self, "length", None)
        return Medium(self.velocity, self.dispersion, retardation, self.decay, self.inlet, length)


class InletColumn(InletModel):
    """Such a model in a column that may have an outlet, and may start with solute."""

    length = declare.length()
    initial = declare.initial_concentration()

    def initial_concentration(self) -> float:
        return self.initial
