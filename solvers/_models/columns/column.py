"""The general column, and the unsaturated model that is a special case of it."""

from typing import Any

import param

from solvers._models.columns.equilibrium import EquilibriumModel
from solvers._models.interface.model import Caption, Model
from solvers._models.sources import Constant, Source
from solvers._numerics.history import History
from solvers._numerics.medium import Medium
from solvers._numerics.points import SMALLEST
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare
from solvers._parameters.quantity import Quantity


def any_source() -> Any:
    doc = "What is supplied at the inlet."
    return param.ClassSelector(class_=Source, default=Constant(), label="Source", doc=doc)


def check_inlet(inlet: str, velocity: float) -> None:
    if inlet == "third" and velocity < SMALLEST:
        raise ValueError(f"a third-type inlet needs a velocity above 0, not {velocity:g}")


class InletModel(Model):
    """What all models share that take any source and either inlet."""

    velocity = declare.velocity()
    dispersion = declare.dispersion()
    retardation = declare.retardation()
    decay = declare.decay()
    source = any_source()
    inlet = declare.inlet()

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._medium()

    def _medium(self) -> Medium:
        check_inlet(self.inlet, self.velocity)
        length = getattr(self, "length", None)
        return Medium(
            self.velocity, self.dispersion, self.retardation, self.decay, self.inlet, length
        )

    def history(self, until: float = 0.0) -> History:
        return self.source.history(until)

    def extent(self) -> tuple[float, float]:
        return 0.0, self._medium().outlet

    def _whole_history(self) -> History:
        return self.history(getattr(self.source, "duration", None) or 0.0)


class InletColumn(InletModel):
    """Such a model in a column, which may have an outlet."""

    length = declare.length()


class Column(InletColumn, EquilibriumModel):
    """Any inlet history, in a column that is semi-infinite or ends with ∂c/∂x = 0 at `length`.

    >>> from solvers import Table
    >>> column = Column(inlet="third", length=1, source=Table([0, 1, 2], [0, 3, 0]))
    >>> print(f"{column.mass_balance(3).entered:.3f}")
    3.000
    """

    caption = Caption(
        "Own column",
        "Build your own",
        "Choose the source, the inlet and the length below the sliders.",
    )

    initial = declare.initial_concentration()

    def initial_concentration(self) -> float:
        return self.initial


class Unsaturated(EquilibriumModel):
    """The model of Raji et al.: Model 1 in clean soil, with R = 1 and a sink λ = (1 − θ)k_u/θ.

    They write K_d for k_u, but it is a rate and not a distribution coefficient.

    >>> print(f"{Unsaturated(porosity=0.5, kd=1.1).concentration(x=1, t=100):.4f}")
    0.3679
    """

    caption = Caption(
        "Unsaturated",
        "Seeping down",
        "Solute seeps down from the surface, and the grains take it up for good.",
    )

    velocity = declare.velocity()
    dispersion = declare.dispersion()
    porosity = declare.porosity()
    kd = Quantity(
        0.1,
        label="Uptake rate",
        symbol="k_u",
        dimension="1/T",
        softbounds=(1e-3, 10),
        log=True,
        doc="How fast the grains remove solute for good.",
        bounds=(0, None),
        for_tracer=0.0,
    )
    c0 = declare.inlet_concentration()

    def _medium(self) -> Medium:
        sink = (1 - self.porosity) * self.kd / self.porosity
        return Medium(self.velocity, self.dispersion, decay=sink)

    def history(self, until: float = 0.0) -> History:
        return History([ExponentialTerm(self.c0)])
