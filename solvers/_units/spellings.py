"""Units as people type them. Pint converts them, but only ever sees names from the list here."""

import re
from functools import lru_cache
from typing import Any

import pint

from solvers._units.typed import NUMBER, plain_digits, read_number
from solvers._wording import quoted

_registry: Any = pint.UnitRegistry()
_registry.define("twelfth = common_year / 12")

# Each of Pint's units with its spellings. A year has 365 days, as it has in a homework problem.
_SPELLINGS = {
    "millimeter": "mm millimetre millimetres millimeter millimeters",
    "centimeter": "cm centimetre centimetres centimeter centimeters",
    "decimeter": "dm decimetre decimetres decimeter decimeters",
    "meter": "m metre metres meter meters",
    "kilometer": "km kilometre kilometres kilometer kilometers",
    "inch": "in inch inches",
    "foot": "ft foot feet",
    "hectare": "ha hectare hectares",
    "second": "s sec secs second seconds",
    "minute": "min mins minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d day days",
    "week": "week weeks",
    "twelfth": "month months",
    "common_year": "y a yr yrs year years",
    "nanogram": "ng",
    "microgram": "µg μg ug",
    "milligram": "mg",
    "gram": "g",
    "kilogram": "kg",
    "milliliter": "mL ml",
    "liter": "L l",
    "nanomole": "nmol",
    "micromole": "µmol μmol umol",
    "millimole": "mmol",
    "centimole": "cmol",
    "mole": "mol",
    "becquerel": "Bq",
    "percent": "%",
    # In water, as problems mean them.
    "milligram / liter": "ppm",
    "microgram / liter": "ppb",
}
_NAMED = {
    spelling: _registry.Unit(unit)
    for unit, names in _SPELLINGS.items()
    for spelling in names.split()
}
_SYMBOLS = {name: names.split()[0] for names in _SPELLINGS.values() for name in names.split()}
_PLAIN_DIGITS = str.maketrans("⁻−¹²³", "--123")
_FACTOR = re.compile(r"([^\W\d_]+|%)(?:\^?(-?[123]))?")
# Only in a density, since anywhere else Mg is a slip for mg.
_MEGAGRAMS = re.compile(r"^(Mg|t)( ?/ ?m\^?3|[ ·]m\^?-3)$")
_LONGEST = 40
ONE = _registry.Unit("dimensionless")


@lru_cache(maxsize=256)
def read_unit(text: str) -> Any:
    """A unit such as m/d, cm²/s, 1/y or mg L-1, or None for anything else."""
    spelt = _MEGAGRAMS.sub("g/cm3", text.translate(_PLAIN_DIGITS).strip().replace("**", "^"))
    parts = spelt.replace("per ", "/").split("/")
    if len(text) > _LONGEST or len(parts) > 3 or not parts[-1]:
        return None
    unit = ONE
    for position, part in enumerate(part.strip() for part in parts):
        if position == 0 and part in ("", "1") and len(parts) > 1:
            continue
        for index, factor in enumerate(re.split(r" *[ ·*] *", part)):
            match = _FACTOR.fullmatch(factor)
            if not (match and (named := _NAMED.get(_folded(match[1])))):
                return None
            # In mg/L·d, as the page writes it, only what follows the stroke directly divides.
            divides = position > 0 and index == 0
            unit *= named ** (int(match[2] or 1) * (-1 if divides else 1))
    return unit


def symbols_in(text: str) -> list[str]:
    """The symbols of the units that a text is made of, such as ft and d for feet per day."""
    names = (_folded(match[1]) for match in _FACTOR.finditer(text.translate(_PLAIN_DIGITS)))
    return [_SYMBOLS[name] for name in names if name in _SYMBOLS]


def _folded(name: str) -> str:
    """Case tells mg from Mg, but not days from Days."""
    return name.lower() if len(name) > 2 else name


def ratio(old: Any, new: Any) -> float | None:
    """What a number in the unit `old` is multiplied by to be in `new`, if they are of one kind."""
    if old is None or new is None or old.dimensionality != new.dimensionality:
        return None
    return float(_registry.convert(1.0, old, new))


def foreign_ratio(old: Any, new: Any) -> float | None:
    """The same for a unit `old` of another Pint registry, with which ours cannot compute."""
    base = (1.0 * new).to_base_units()
    try:
        return float(f"{(1.0 * old).m_as(str(base.units)) / base.magnitude:.15g}")
    except pint.DimensionalityError:
        return None


def times(value: float, factor: float) -> float:
    """A converted value, without the dust that would turn 0.35 into 0.35000000000000003."""
    return value if factor == 1 else float(f"{value * factor:.14g}")


def split_unit(typed: str) -> tuple[str, str]:
    """The number and the unit in a text such as 35 cm/d. Anything else counts as a number."""
    text = plain_digits(typed)
    number = NUMBER.match(text) if len(text) <= 2 * _LONGEST else None
    unit = text[number.end() :].strip() if number else ""
    is_unit = re.match(r"1? ?/ ?[^\W\d_]|[^\W\d_]|%", unit)
    return (number[0], unit) if number and is_unit else (typed, "")


def read_in(typed: str, name: str, unit: Any) -> float:
    """A number in `unit`, which is called `name`. If it was typed with another, it is converted."""
    number, own = split_unit(typed)
    value = read_number(number)
    if own in ("", name):
        return value
    if read_unit(own) is None:
        example = f" Write a number and a unit such as {name}." if unit is not None and name else ""
        raise ValueError(f"{quoted(own)} is not a known unit.{example}")
    if unit is None:
        raise ValueError(f"{quoted(own)} cannot be converted to {name}, which this value is in.")
    if (factor := ratio(read_unit(own), unit)) is None:
        wanted = f"a unit like {name}" if name else "no unit"
        raise ValueError(f"{quoted(own)} has the wrong dimension. This value has {wanted}.")
    return times(value, factor)
