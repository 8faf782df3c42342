"""The units of concentrations and of lengths, as tables of wells spell them."""

import re
from functools import lru_cache

from solvers._batch.units import BatchUnit, unit_in

CONCENTRATIONS = ("µg/L", "mg/L", "ng/L", "g/L", "mmol/L", "µmol/L")
METRES = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "km": 1000.0}

_LENGTH = re.compile(
    r"(?<![^\W_])(?:(?P<m>m|met(?:re|er)s?|mbgs?l?)|(?P<ft>ft|feet|foot)|(?P<cm>cm)|(?P<km>km))"
    r"(?![^\W_])",
    re.IGNORECASE,
)
_OTHER_QUANTITY = re.compile(
    r"(?:[cmk]?m|met(?:re|er)s?|ft|feet|in|inch(?:es)?)(?:[ ._]+[a-z. ]+)?|m[ab][a-z]{2,3}"
    r"|level|ph(?: units?)?|s\.? ?u\.?|std\.? units?|(?:[°º]|deg\w*\.?) ?[cf]?|mv|[nf][tn]u|%.*"
    r"|[mµμud]?(?:s|mhos?) ?/ ?c?m|k?pa|psi|m?bar|m?l|gal|(?:m?l|m[3³]?|gal) ?/ ?(?:[shd]|min)|gpm",
    re.IGNORECASE,
)
# What is left of a µ that did not survive a change of encoding.
_DAMAGED = re.compile(r"[?\ufffd] ?(?:g|mol)")
_BRACKETED = re.compile(r"[(\[]([^()[\]]*)[)\]]")


@lru_cache(maxsize=1024)
def concentration_unit(text: str) -> BatchUnit | None:
    """The unit of a concentration in water that the text holds."""
    unit = None if _DAMAGED.search(text) else unit_in(f"({text})")[0]
    return unit if unit and unit.measure == "concentration" and unit.factor == 1 else None


@lru_cache(maxsize=1024)
def is_other_quantity(unit: str) -> bool:
    """Whether the unit is that of a level, a field parameter or a content of the soil."""
    if concentration_unit(unit):
        return False
    of_soil = (known := unit_in(f"({unit})")[0]) and known.measure == "sorbed"
    return bool(of_soil or _OTHER_QUANTITY.fullmatch(unit))


@lru_cache(maxsize=1024)
def split_unit(heading: str) -> tuple[str, str]:
    """The words and the unit of a heading such as "TCE (ug/L)", "Cl_mg_L", "DTW [m]" or "mV"."""
    for found in reversed([*_BRACKETED.finditer(heading)]):
        inside = found[1].strip()
        is_ratio = re.fullmatch(r"\S{1,5} ?/ ?\d* ?m?l", inside, re.IGNORECASE)
        if concentration_unit(inside) or is_other_quantity(inside) or is_ratio:
            return _trimmed(heading[: found.start()] + heading[found.end() :]), inside
    if unit := concentration_unit(heading):
        return _trimmed(re.sub(r"\bin\s*$", "", unit_in(f" {heading}")[1])), unit.name
    # Capitals may be an analyte or a well, as In or M.
    is_unit = is_other_quantity(heading) and not re.fullmatch(r"[A-Z][a-zA-Z]*|pH", heading)
    return ("", heading) if is_unit else (" ".join(heading.split()), "")


def length_unit(text: str) -> str:
    found = _LENGTH.search(text)
    return found.lastgroup or "" if found else ""


def _trimmed(words: str) -> str:
    return " ".join(re.sub(r"[(\[]\s*[)\]]", "", words).split()).strip(" _,;:/")
