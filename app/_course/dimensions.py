"""The dimension of a number in braces, and the unit that it has in a scene."""

from typing import Any, NamedTuple

from app._parameters.units import Units
from solvers._units.spellings import ONE
from solvers._units.system import powers_of

# A soil's properties have fixed units, in which a density is a fourth base.
_DENSITY = {"g/cm³": 1, "mL/g": -1, "M/M": -1}
_BASES = ("L", "T", "M/L³", "g/cm³")
_USUAL = (*_BASES, "", "L²", "L/T", "L²/T", "1/T", "M", "MT/L³", "M/M", "mL/g", "L³/M", "1/√T")
_RAISED = str.maketrans("-0123456789.", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹·")


class Dimension(NamedTuple):
    """Powers of the scene's units."""

    length: float = 0
    time: float = 0
    concentration: float = 0
    density: float = 0

    @classmethod
    def of(cls, symbol: str, exponent: float = 1) -> "Dimension":
        """`symbol` is such as L²/T. Freundlich's coefficient needs the isotherm's `exponent`."""
        if "ⁿ" in symbol:
            return cls(concentration=round(1 - exponent, 9), density=-1)
        return cls(**powers_of(symbol), density=_DENSITY.get(symbol, 0))

    @classmethod
    def of_unit(cls, unit: Any) -> "Dimension":
        """An amount of anything is taken for a concentration times a volume."""
        powers = unit.dimensionality
        amount = powers["[mass]"] + powers["[substance]"]
        return cls(powers["[length]"] + 3 * amount, powers["[time]"], amount)

    def times(self, other: "Dimension", power: float = 1) -> "Dimension":
        return Dimension(*(round(a + power * b, 9) for a, b in zip(self, other, strict=True)))

    @property
    def symbol(self) -> str | None:
        return next((symbol for symbol in _USUAL if Dimension.of(symbol) == self), None)

    def real(self, units: Units) -> Any:
        """Its unit for Pint, or None if that rests on one that is not real."""
        unit = ONE
        for base, power in zip(_BASES, self, strict=True):
            if power and (own := units.real(base)) is None:
                return None
            unit *= own**power if power else ONE
        return unit

    def name(self, units: Units) -> str:
        if self.symbol is not None:
            return units.of(self.symbol)
        factors = []
        for base, power in zip(_BASES, self, strict=True):
            own = units.of(base)
            if power and power != 1:
                own = f"({own})" if "/" in own else own
                factors.append(own + f"{power:g}".translate(_RAISED))
            elif power:
                factors.insert(0, own)
        return "·".join(factors)


def in_words(dimension: Dimension, units: Units) -> str:
    return f"in {name}" if (name := dimension.name(units)) else "without a unit"
