"""Units of length, time and concentration, from which the units of all other values follow."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from solvers._units.spellings import ONE, ratio, read_unit

# A soil's properties have these units whatever the others are, since only their product counts.
_FIXED = ("g/cm³", "mL/g")
_OF_ISOTHERM = ("M/M", "L³/M", "(M/M)/(M/L³)ⁿ")
_EXAMPLES = {"length": ["m"], "time": ["s"], "concentration": ["g/L", "mol/L", "Bq/L"]}
MASSES = ("ng", "µg", "mg", "g", "kg", "µmol", "mmol", "mol", "Bq")


class UnitSystem(NamedTuple):
    """Each is the name of a unit, such as m, or empty."""

    length: str = ""
    time: str = ""
    concentration: str = ""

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
            equal = (m for m in MASSES if abs((ratio(mass, read_unit(m)) or 0) - 1) < 1e-9)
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
            if (base := base_unit(which, getattr(self, which))) is None:
                return None
            unit *= base**power
        return unit


@lru_cache(maxsize=256)
def base_unit(which: str, name: str) -> Any:
    """The unit for Pint, if `name` is a real one of length, time or concentration."""
    unit = read_unit(name)
    return unit if any(ratio(unit, read_unit(example)) for example in _EXAMPLES[which]) else None


@cache
def powers_of(dimension: str) -> dict[str, float]:
    """A dimension in the three units. A mass is a concentration times a volume."""
    if dimension in _FIXED:
        return {}
    if dimension.startswith(("M/M", "(M/M)")):
        return {"concentration": 1.0}
    letters = dict.fromkeys("LTM", 0.0)
    for sign, part in zip((1, -1), dimension.split("/"), strict=False):
        for root, letter, power in re.findall("(√?)([LTM])([²³]?)", part):
            letters[letter] += sign * {"": 1, "√": 0.5, "²": 2, "³": 3}[root or power]
    powers = letters["L"] + 3 * letters["M"], letters["T"], letters["M"]
    return {which: power for which, power in zip(UnitSystem._fields, powers, strict=True) if power}
