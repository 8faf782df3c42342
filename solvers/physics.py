"""The parts of a `Problem`. Where one has `simplest`, that is the plainest part that acts alike.

>>> KineticSorption(2, equilibrium_fraction=1, exchange=0.5).simplest()
Sorption(retardation=2)
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, Literal, NamedTuple

import param


@dataclass(frozen=True)
class Domain:
    """A column, which may end at a `length` [L], or an aquifer in 2-D or 3-D.

    At its `outlet` a column has ∂c/∂x = 0, or c = 0 where something flushes it.
    """

    dimensions: int = 1
    length: float | None = None
    position: Literal["inside", "water_table"] | None = None
    outlet: Literal["zero_gradient", "zero_concentration"] = "zero_gradient"

    @property
    def directions(self) -> tuple[str, ...]:
        return ("y", "z")[: self.dimensions - 1]


class SoilLayer(NamedTuple):
    """One layer, with its whole `dispersion` [L²/T]. The last one may have no `thickness` [L]."""

    thickness: float | None
    porosity: float
    dispersion: float
    retardation: float = 1.0
    decay: float = 0.0
    production: float = 0.0
    initial: float = 0.0


def bottoms(layers: Sequence[SoilLayer]) -> list[float]:
    """Where each layer ends [L], without the rounding that makes 0.1 + 0.7 less than 0.8."""
    depths = accumulate(one.thickness or math.inf for one in layers)
    return [float(f"{depth:.15g}") for depth in depths]


class InitialProfile(NamedTuple):
    """c [M/L³] at t = 0 at some depths [L]. It is linear between them, and level beyond them."""

    depths: tuple[float, ...] = ()
    levels: tuple[float, ...] = ()


@dataclass(frozen=True)
class Dispersion:
    """The dispersion coefficients [L²/T], as far as the domain has those directions."""

    longitudinal: float
    transverse: float | None = None
    vertical: float | None = None


@dataclass(frozen=True)
class Sorption:
    """Linear sorption at equilibrium, and the base of the other kinds."""

    retardation: float = 1.0
    is_linear = True

    def simplest(self) -> "Sorption":
        return self


@dataclass(frozen=True, kw_only=True)
class KineticSorption(Sorption):
    """Kinetic sites or immobile water, with the β and k [1/T] of `Nonequilibrium`."""

    equilibrium_fraction: float
    exchange: float

    def simplest(self) -> Sorption:
        return self if self.equilibrium_fraction < 1 else Sorption(self.retardation)


@dataclass(frozen=True, kw_only=True)
class MatrixDiffusion(Sorption):
    """Diffusion into rock or clay beside the flow, with the κ [1/√T] of `Fracture`."""

    matrix_uptake: float

    def simplest(self) -> Sorption:
        return self if self.matrix_uptake else Sorption(self.retardation)


@dataclass(frozen=True, kw_only=True)
class Isotherm(Sorption):
    """The isotherm of the class `form`, with its `parameters`. R is that of the first front."""

    form: type
    parameters: tuple[tuple[str, Any], ...]
    bulk_density: float
    porosity: float
    is_linear: bool = False

    def simplest(self) -> Sorption:
        return Sorption(self.retardation) if self.is_linear else self


@dataclass(frozen=True)
class Reactions:
    """The rate [1/T] at which the solute decays, dissolved and sorbed together.

    Each of the `daughters` is its R, its rate in the same sense, and its yield.
    """

    decay: float = 0.0
    daughters: tuple[tuple[float, float, float], ...] = ()


@dataclass(frozen=True)
class Inlet:
    """The boundary condition at x = 0. In an aquifer, the source covers only a strip or a patch."""

    condition: Literal["first", "third"] = "first"
    source_width: float | None = None
    source_height: float | None = None


@dataclass(frozen=True)
class ContinuousSource:
    """base + c0·e^(−source_decay·t) + amplitude·sin(2πt/period) to `duration`; then `after`."""

    c0: float
    duration: float | None = None
    source_decay: float = 0.0
    base: float = 0.0
    amplitude: float = 0.0
    period: float | None = None
    after: float = 0.0

    def simplest(self) -> "ContinuousSource":
        source = replace(self, period=self.period if self.amplitude else None)
        if not (self.c0 and self.source_decay):
            source = replace(source, c0=self.c0 + self.base, source_decay=0.0, base=0.0)
        is_level = not (source.source_decay or self.amplitude) and source.c0 == self.after
        return (
            replace(source, duration=None, after=0.0) if is_level or not self.duration else source
        )


@dataclass(frozen=True)
class TabulatedSource:
    """g from the rows of a `Table`."""

    times: tuple[float, ...]
    levels: tuple[float, ...]
    interpolation: str = "linear"

    def simplest(self) -> "TabulatedSource | ContinuousSource":
        is_pulse = self.interpolation == "step" and len(self.times) == 2
        if self.times[0] or not (is_pulse or len(set(self.levels)) == 1):
            return self
        return ContinuousSource(self.levels[0], self.times[-1], after=self.levels[-1]).simplest()


@dataclass(frozen=True)
class ImpulseSource:
    """g = strength·δ(t)."""

    strength: float


@dataclass(frozen=True)
class Release:
    """A `mass` [M] that is in the soil at t = 0, with those sizes of a `Spill` that count."""

    mass: float
    porosity: float
    area: float | None = None
    thickness: float | None = None
    source_length: float = 0.0
    source_width: float | None = None
    source_height: float | None = None


class _FrozenList(tuple[Any, ...]):
    """Stands for a list, and is one again when it is built."""


class Unknown(NamedTuple):
    """A model or a source that does not state its physics. Only its like is the same as it."""

    form: type
    parameters: tuple[tuple[str, Any], ...]

    @classmethod
    def of(cls, owner: Any) -> Any:
        """Its parameters and public attributes. Sources and lists among them are frozen too."""
        if isinstance(owner, list):
            return _FrozenList(map(cls.of, owner))
        if not isinstance(owner, param.Parameterized):
            return owner
        declared = type(owner).param.objects()
        # Param's own name is only a serial number.
        names = [k for k, v in declared.items() if not (v.constant if k == "name" else v.readonly)]
        names += sorted(name for name in vars(owner) if not name.startswith("_"))
        return cls(type(owner), tuple((name, cls.of(getattr(owner, name))) for name in names))

    def build(self) -> Any:
        values = {name: _thawed(value) for name, value in self.parameters}
        declared = self.form.param.objects()  # type: ignore[attr-defined]
        built = self.form(**{name: values.pop(name) for name in declared if name in values})
        vars(built).update(values)
        return built


def _thawed(value: Any) -> Any:
    if isinstance(value, _FrozenList):
        return list(map(_thawed, value))
    return value.build() if isinstance(value, Unknown) else value


AnySource = ContinuousSource | TabulatedSource | ImpulseSource | Release | Unknown
