"""The approximations with which many courses work."""

from dataclasses import replace
from typing import Any, Self, cast

import numpy as np
import param
from numpy.typing import ArrayLike
from scipy.special import erfc

from solvers._analysis.fronts import Front
from solvers._analysis.steady import AT_REST
from solvers._models.aquifers.aquifer import Offset
from solvers._models.aquifers.plume import Plume
from solvers._models.columns.classic import Model1
from solvers._models.columns.column import Column
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Medium
from solvers._numerics.points import LARGEST, SMALLEST, coordinates, field_for, in_blocks
from solvers._numerics.semi_infinite import steady
from solvers._numerics.superposition import switches
from solvers._problem import Problem


def _exact(default: Model, doc: str) -> Any:
    return param.ClassSelector(class_=cast(Any, Model), default=default, instantiate=False, doc=doc)


class FirstTerm(Model):
    """The first term alone of the solution of Ogata and Banks, with the values of a `model`.

        c = (C₀/2) exp((v − u)x/(2D)) erfc((Rx − ut)/(2√(DRt))),   u = √(v² + 4λRD)

    A pulse is the difference of two such steps. The formula has no outlet, and is the same
    for both inlets and both kinds of concentration.

    >>> exact = Model1(c0=725, velocity=2.6e-7, dispersion=2.4e-7)
    >>> print(f"{FirstTerm(model=exact).concentration(x=15, t=3.15e7):.2f}")
    28.96
    """

    model = _exact(Model1(), "Its source has to be constant, or a constant pulse.")
    _in_words, _approximates = "the first term of Ogata and Banks", cast(type[Model], Column)

    def __init__(self, **parameters: Model) -> None:
        super().__init__(**parameters)
        self._steps()
        self.model._in_own_units(self)  # noqa: SLF001

    @classmethod
    def from_properties(cls, *, units: Any = None, **values: Any) -> Self:
        """It approximates the exact model with these values."""
        return cls(model=cls._approximates.from_properties(units=units, **values))

    @classmethod
    def nearest_to(cls, problem: Problem, **parameters: Any) -> Self:
        """It approximates the exact model that comes nearest."""
        if not problem.unknown and "model" not in parameters:
            parameters["model"] = cls._approximates.nearest_to(problem)
        return super().nearest_to(problem, **parameters)

    def _steps(self) -> dict[float, complex]:
        """By how much the source jumps at each time."""
        history = self.model.history()
        if not self.model.is_linear():
            raise ValueError(f"{self._in_words} needs a linear isotherm")
        if self.model.problem().layers:
            raise ValueError(f"{self._in_words} needs a soil without layers")
        by_rate = switches(history.terms)
        if history.impulse or history.tabulated or history.open_ended or any(by_rate):
            raise ValueError(f"{self._in_words} needs a constant source or a pulse")
        return by_rate.get(0.0, {})

    def concentration(
        self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident", *, species: int = 0
    ) -> Array:
        self._index(species)
        field_for(kind, velocity=1.0)
        x, t = coordinates("x", x, *self.extent()), coordinates("t", t)
        medium, initial = Medium(*self.fronts()[0]), self.initial_concentration()
        steps = self._steps()

        def solve(x: Array, t: Array) -> Array:
            untouched = 1 - _step(replace(medium, decay=0.0), x, t)
            c = initial * np.exp(-medium.decay * t) * untouched
            for start, jump in steps.items():
                on = t > start
                c[on] += jump.real * _step(medium, x[on], t[on] - start)
            return c

        return in_blocks(solve, x, t, initial)

    def history(self, until: float = 0.0) -> History:
        return self.model.history(until)

    def fronts(self) -> list[Front]:
        return self.model.fronts()[:1]

    def extent(self) -> tuple[float, float]:
        return self.model.extent()

    def initial_concentration(self) -> float:
        return self.model.initial_concentration()

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        field_for(kind, velocity=1.0)
        return self._steady_by_gain(x, species, self._steady_gain)

    def _steady_gain(self, x: Array) -> Array:
        medium = Medium(*self.fronts()[0])
        # In still water without decay, erfc tends to 1 and not to 2.
        share = 1.0 if medium.root(0.0) else 0.5
        return share * steady(medium, x, np.zeros(1), AT_REST.item().real, "resident").real


class Domenico(FirstTerm):
    """The approximation of Domenico (1987) for a `Plume`, by default at that model's well.

    It is `FirstTerm` times the dilution across the flow at the age Rx/v, as if all the solute at
    x had that one age.

    >>> from solvers import Constant
    >>> plume = Plume(dimensions=3, dispersion=1, transverse_dispersion=0.1, source=Constant(10),
    ...               vertical_dispersion=0.01, source_width=6, source_height=6)
    >>> print(f"{Domenico(model=plume).steady_state(200):.3f}, {plume.steady_state(200):.3f}")
    3.160, 3.175
    """

    model = _exact(Plume(), "A `Plume` whose source is constant, or a constant pulse.")
    _in_words, _approximates = "Domenico’s approximation", Plume

    def _steps(self) -> dict[float, complex]:
        if not isinstance(self.model, Plume):
            raise ValueError("Domenico’s approximation is for the plume of a strip or a patch")
        if self.model.velocity < SMALLEST:
            raise ValueError("Domenico’s approximation needs a velocity above 0")
        return super()._steps()

    @np.errstate(under="ignore")
    def concentration(
        self,
        x: ArrayLike,
        t: ArrayLike,
        kind: Kind = "resident",
        y: Offset = None,
        z: Offset = None,
        *,
        species: int = 0,
    ) -> Array:
        return super().concentration(x, t, kind, species=species) * self._dilution(x, y, z)

    def steady_state(
        self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0, **well: Offset
    ) -> Array:
        """`y` and `z` are as in `Plume`."""
        return super().steady_state(x, kind, species=species) * self._dilution(x, **well)

    def front_places(self, t: float) -> Array:
        return self.model.front_places(t)

    def steady_length(self) -> float:
        return self.model.steady_length()

    def _steady_places(self) -> Array:
        return self.model._steady_places()  # noqa: SLF001

    def _distance_to_well(self) -> float:
        return self.model._distance_to_well()  # noqa: SLF001

    def _dilution(self, x: ArrayLike, y: Offset = None, z: Offset = None) -> Array:
        plume = cast(Plume, self.model)
        age = np.minimum(plume.retardation / plume.velocity * coordinates("x", x), LARGEST)
        return plume.dilution(age, y, z)


def _step(medium: Medium, x: Array, t: Array) -> Array:
    root_t, xi, _ = medium.scaled(x, t)
    attenuation = np.exp(-2 * medium.stretch * medium.root_gaps(0.0)[0] * x)
    return attenuation * erfc(xi - medium.root(0.0) * root_t) / 2
