"""A scene's units of length, time and concentration, from which those of all values follow."""

import math
import re
from itertools import product

from app._numbers import exact, rounded
from solvers import Quantity
from solvers._units.spellings import ratio, read_in, read_unit, split_unit, symbols_in
from solvers._units.system import MASSES, UnitSystem, base_unit, powers_of
from solvers._units.typed import is_endless

_LONGEST = 12
# For what a typed unit leaves open, as kg does the length.
_USUAL = ("m", "d", "mg/L", "mmol/L", "Bq/L")


class Units(UnitSystem):
    """A scene may also have a free name such as "paces" for a unit."""

    __slots__ = ()

    def renamed(self, which: str, typed: object) -> "Units":
        name = " ".join(str(typed).split())
        # Bokeh would typeset what stands between dollars or backslashes.
        if len(name) > _LONGEST or re.search(r"[$\\]", name) or not name.isprintable():
            raise ValueError(f"A unit's name has up to {_LONGEST} characters, and no $ or \\.")
        return self._replace(**{which: name})

    def factor_to(self, other: "Units", dimension: str, n: float = 1.0) -> float:
        """What a value is multiplied by in the `other` units. A mere change of name leaves it.

        `n` is the exponent of a dimension that has one.
        """
        if "ⁿ" in dimension:
            return self.factor_to(other, "M/L³") ** (1 - n)
        factor = 1.0
        for which, power in powers_of(dimension).items():
            old, new = (base_unit(which, getattr(units, which)) for units in (self, other))
            factor *= (ratio(old, new) or 1.0) ** power
        return factor

    def factors_to(self, other: "Units") -> list[float] | None:
        """Those for length, time and concentration, if each unit is the same or converts."""
        factors = [
            1.0 if old == new else ratio(base_unit(which, old), base_unit(which, new)) or 0.0
            for which, old, new in zip(self._fields, self, other, strict=True)
        ]
        return factors if all(factors) else None

    def to_kg_per_hectare(self) -> float | None:
        """The factor from c times a length, if both have real units and c is a mass."""
        return ratio(self.real("M/L²"), read_unit("kg/ha"))

    def mass_per(self, power: int = 2, *, in_hectares: bool = False) -> tuple[str, float]:
        """A unit such as g/m², g/m or g, and the factor to it from c times lengths."""
        if in_hectares and (per_hectare := self.to_kg_per_hectare()):
            return "kg/ha", per_hectare
        per, lengths = {2: ("/{}²", "{}"), 1: ("/{}", "{}²"), 0: ("", "{}³")}[power]
        if (mass := self.real("M")) is None:
            named = f"{self.of('M/L³')}·{lengths.format(self.of('L'))}"
            return named if any(self) else "M" + per.format("L"), 1.0
        factors = {name: factor for name in MASSES if (factor := ratio(mass, read_unit(name)))}
        nearest = min(factors, key=lambda name: abs(math.log(factors[name])))
        return nearest + per.format(self.length), factors[nearest]

    def completed_by(self, dimension: str, typed: str) -> "Units":
        """With real units in place of the unnamed ones, as far as the unit in `typed` needs."""
        own = split_unit(typed)[1]
        unnamed = [which for which in powers_of(dimension) if not getattr(self, which)]
        if not (own and unnamed):
            return self
        # A flow in mL/min belongs to a column that is measured in centimetres.
        fitting = ["cm"] if dimension == "L³/T" else []
        names = [n for n in (*symbols_in(own), own, *fitting, *_USUAL) if len(n) <= _LONGEST]
        choices = (
            [name for name in names if base_unit(which, name) is not None] for which in unnamed
        )
        tried = (self._replace(**dict(zip(unnamed, one, strict=True))) for one in product(*choices))
        return next((one for one in tried if ratio(read_unit(own), one.real(dimension))), self)

    def written(self, value: float | None, dimension: str) -> str:
        """A value for a sentence. It has a unit only if the scene names one."""
        if value is None or value == math.inf:
            return "∞"
        is_named = all(getattr(self, which) for which in powers_of(dimension))
        return f"{rounded(value, 5)} {self.of(dimension) if is_named else ''}".rstrip()

    def days_in_one(self) -> float:
        """How long the unit of time is, or 0 if it is no real one."""
        return ratio(self.real("T"), read_unit("d")) or 0.0

    def also_in_years(self, t: float) -> str:
        """A time that is hard to picture in seconds or hours, in years or days and in brackets."""
        days = self.days_in_one() or 1
        if days >= 1 or not 1e5 <= t < math.inf:
            return ""
        return f" ({rounded(t * days / 365)} y)" if t * days > 730 else f" ({rounded(t * days)} d)"

    def read(self, quantity: Quantity, typed: str) -> float | None:
        """A value that `quantity` allows, typed with or without a unit."""
        if quantity.none_means and is_endless(typed):
            return None
        value = read_in(typed, self.of(quantity.dimension), self.real(quantity.dimension))
        if requirement := quantity.requirement(value):
            raise ValueError(f"{quantity.label} must be {requirement}, not {exact(value)}.")
        return value


UNIT_KEYS = {f"{which}_unit": which for which in Units._fields}


def time_symbol(name: str) -> str:
    """s, min, h, d or y for a name such as "hours", and nothing for any other."""
    unit = read_unit(name.lower())
    return next((symbol for symbol in ("s", "min", "h", "d", "y") if read_unit(symbol) == unit), "")
