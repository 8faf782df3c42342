"""A scene's units of length, time and concentration, from which those of all values follow."""

import math
import re
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from app._numbers import exact, is_endless, rounded
from app._units import ONE, ratio, read_in, read_unit, split_unit, symbols_in
from solvers import Quantity

_LONGEST = 12
# A soil's properties have these units whatever the scene's are, since only their product counts.
_FIXED = ("g/cm³", "mL/g")
_OF_ISOTHERM = ("M/M", "L³/M", "(M/M)/(M/L³)ⁿ")
_EXAMPLES = {"length": ["m"], "time": ["s"], "concentration": ["g/L", "mol/L", "Bq/L"]}
# For what a typed unit leaves open, as kg does the length.
_USUAL = ("m", "d", "mg/L", "mmol/L", "Bq/L")
_MASSES = ("ng", "µg", "mg", "g", "kg", "µmol", "mmol", "mol", "Bq")


class Units(NamedTuple):
    """Each is a real unit such as m, a free name such as "paces", or empty."""

    length: str = ""
    time: str = ""
    concentration: str = ""

    def renamed(self, which: str, typed: object) -> "Units":
        name = " ".join(str(typed).split())
        # Bokeh would typeset what stands between dollars or backslashes.
        if len(name) > _LONGEST or re.search(r"[$\\]", name) or not name.isprintable():
            raise ValueError(f"A unit's name has up to {_LONGEST} characters, and no $ or \\.")
        return self._replace(**{which: name})

    def of(self, dimension: str) -> str:
        """The unit of a dimension such as L²/T, with its letters kept where no unit is named."""
        concentration = self.concentration or "M/L³"
        if dimension in _FIXED:
            return dimension
        if dimension == "M/L³":
            return concentration
        if dimension in _OF_ISOTHERM and self.concentration:
            # With ρ in g/cm³, a sorbed mass is a concentration times L/kg.
            amount, _, volume = concentration.partition("/")
            sorbed = f"{amount}/kg" if volume == "L" else f"{concentration}·L/kg"
            per_c = f"L/{amount}" if volume == "L" else f"1/({concentration})"
            return (sorbed, per_c, f"({sorbed})/({concentration})ⁿ")[_OF_ISOTHERM.index(dimension)]
        if dimension == "M/L³T" and (self.concentration or self.time):
            return f"{concentration}/{self.of('T')}"
        if dimension == "MT/L³" and (self.concentration or self.time):
            return f"{concentration}·{self.of('T')}"
        if dimension == "M" and (mass := self.real("M")) is not None:
            equal = (m for m in _MASSES if abs((ratio(mass, read_unit(m)) or 0) - 1) < 1e-9)
            return next(equal, f"{concentration}·{self.length}³")
        if "M" in dimension:
            return dimension
        names = {"L": self.length, "T": self.time}
        return "".join(names.get(letter) or letter for letter in dimension)

    def real(self, dimension: str) -> Any:
        """That unit for Pint, or None if it rests on one that is not real."""
        if dimension in _FIXED:
            return read_unit(dimension)
        if "ⁿ" in dimension:
            return None
        unit = read_unit("L/kg") if dimension == "M/M" else ONE
        for which, power in powers_of(dimension).items():
            if (base := _real(which, getattr(self, which))) is None:
                return None
            unit *= base**power
        return unit

    def factor_to(self, other: "Units", dimension: str, n: float = 1.0) -> float:
        """What a value is multiplied by in the `other` units. A mere change of name leaves it.

        `n` is the exponent of a dimension that has one.
        """
        if "ⁿ" in dimension:
            return self.factor_to(other, "M/L³") ** (1 - n)
        factor = 1.0
        for which, power in powers_of(dimension).items():
            old, new = (_real(which, getattr(units, which)) for units in (self, other))
            factor *= (ratio(old, new) or 1.0) ** power
        return factor

    def factors_to(self, other: "Units") -> list[float] | None:
        """Those for length, time and concentration, if each unit is the same or converts."""
        factors = [
            1.0 if old == new else ratio(_real(which, old), _real(which, new)) or 0.0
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
        factors = {name: factor for name in _MASSES if (factor := ratio(mass, read_unit(name)))}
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
        choices = ([name for name in names if _real(which, name) is not None] for which in unnamed)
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


@lru_cache(maxsize=256)
def _real(which: str, name: str) -> Any:
    unit = read_unit(name)
    return unit if any(ratio(unit, read_unit(example)) for example in _EXAMPLES[which]) else None


@cache
def powers_of(dimension: str) -> dict[str, float]:
    """A dimension in the scene's three units. A mass is a concentration times a volume."""
    if dimension in _FIXED:
        return {}
    if dimension.startswith(("M/M", "(M/M)")):
        return {"concentration": 1.0}
    letters = dict.fromkeys("LTM", 0.0)
    for sign, part in zip((1, -1), dimension.split("/"), strict=False):
        for root, letter, power in re.findall("(√?)([LTM])([²³]?)", part):
            letters[letter] += sign * {"": 1, "√": 0.5, "²": 2, "³": 3}[root or power]
    powers = letters["L"] + 3 * letters["M"], letters["T"], letters["M"]
    return {which: power for which, power in zip(Units._fields, powers, strict=True) if power}
