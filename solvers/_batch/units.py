"""The units of a batch test, as headings spell them."""

import re
from typing import Literal, NamedTuple

Measure = Literal["concentration", "sorbed", "mass", "volume"]

_PREFIXES = {"n": 1e-9, "µ": 1e-6, "m": 1e-3, "c": 1e-2, "": 1.0}
_LITRES = {"L": 1.0, "mL": 1e-3, "m³": 1e3}
_KILOGRAMS = {"kg": 1.0, "g": 1e-3, "mg": 1e-6}
_SPELLINGS = {"l": "L", "ml": "mL", "dm3": "L", "cm3": "mL", "cc": "mL", "m3": "m³", "bq": "Bq"}
_PLAIN = str.maketrans("μ⁻−¹²³⁴⁵⁶⁹·*", "µ--1234569  ")
_LETTER = r"[^\W\d_]"
_PER = r"(?P<per>ml|l|dm3|cm3|m3|kg|mg|100 ?g|g)"
# As in mg/L, mg_L, mg P/kg, mg per g and mg kg-1.
_RATIO = re.compile(
    rf"(?<!{_LETTER})(?P<prefix>[nµum]?|c(?=mol))(?P<amount>g|mol|(?<![nµum])bq)(?:es?)?"
    rf"(?:(?:[ -]\w{{1,4}})? ?(?:/|[ _]per[ _]) ?|[ _.]?){_PER}(?!{_LETTER})",
    re.IGNORECASE,
)
_MOLAR = re.compile(rf"(?<=[ _(\[,])(?P<prefix>[nµum])M(?!{_LETTER})|(?<=[(\[])M(?=[)\]])")
_PARTS = re.compile(rf"(?<!{_LETTER})pp([mb])(?!{_LETTER})", re.IGNORECASE)
# As in "Soil (g)", "m_g" and "V/mL", but not in "meq/L".
_SINGLE = re.compile(
    r"(?:(?<!/)[ _(\[,.]|(?:(?<=\b[vmw])|(?<=volume)|(?<=mass)) ?/ ?)"
    r"(?P<name>[mk]?g|grams?|m?l|cm3|cc|lit(?:re|er)s?)(?: dry| dw)?[)\].]?$",
    re.IGNORECASE,
)
_POWER = re.compile(r"(?<=[(\[]) ?(?:[x×] ?)?(?:10 ?|1e)(-\d\d?) ")
# Whether such a factor has been applied or is still to be applied is anybody's guess.
_FACTOR = re.compile(r"(?<![a-z])[x×] ?10|[(\[] ?10|[ /]100+\b(?! ?(?:g|ml))", re.IGNORECASE)


class BatchUnit(NamedTuple):
    name: str
    measure: Measure
    # In what it `counts` for each litre or kilogram, or else in g or mL.
    size: float
    counts: str = "g"
    # What a number is multiplied by to be in this unit, as with mg/100 g or 10^-3 mol/L.
    factor: float = 1.0

    def per_kilogram(self) -> "BatchUnit":
        """The unit of s that goes with this concentration."""
        return named(f"{self.name.partition('/')[0]}/kg", "sorbed")


def unit_in(heading: str, *, in_soil: bool = False) -> tuple[BatchUnit | None, str]:
    """A heading's unit, and its words without that. ppm are in water unless they are `in_soil`."""
    text = re.sub(r"\^(?=-?\d)", "", heading[:200].translate(_PLAIN)).strip()
    text = re.sub(r"(?<=[(\[][nµumk]) (?=[gGlL]\b|mol)", "", text)
    power = _POWER.search(text)
    text = _POWER.sub("", text)
    for pattern in (_RATIO, _MOLAR, _PARTS, _SINGLE):
        if found := [*pattern.finditer(text)][-1:]:
            unit = _unit(found[0], in_soil=in_soil)
            unit = unit._replace(factor=unit.factor * 10.0 ** int(power[1] if power else 0))
            words = text[: found[0].start()] + " " + text[found[0].end() :]
            return None if _FACTOR.search(text) else unit, words
    return None, text


def named(name: object, measure: Measure) -> BatchUnit:
    unit, rest = unit_in(f"({name})", in_soil=measure == "sorbed")
    if not unit or unit.measure != measure or re.search(_LETTER, rest):
        raise ValueError(f"{name!r} is not a unit like {' or '.join(USUAL[measure][:2])}.")
    return unit


def _unit(found: re.Match[str], *, in_soil: bool) -> BatchUnit:
    if found.re is _SINGLE:
        name = {"gr": "g", "li": "l"}.get(found["name"].lower()[:2], found["name"].lower())
        if name in _KILOGRAMS:
            return BatchUnit(name, "mass", 1e3 * _KILOGRAMS[name])
        return BatchUnit(name := _SPELLINGS[name], "volume", 1e3 * _LITRES[name])
    if found.re is _PARTS:
        return _ratio("m" if found[1] in "mM" else "µ", "g", "kg" if in_soil else "l")
    if found.re is _MOLAR:
        return _ratio(found["prefix"] or "", "mol", "l")
    return _ratio(*(found[part].lower() for part in ("prefix", "amount", "per")))


def _ratio(prefix: str, counts: str, per: str) -> BatchUnit:
    per, factor = ("kg", 10.0) if per.startswith("100") else (_SPELLINGS.get(per, per), 1.0)
    prefix, counts = prefix.replace("u", "µ"), _SPELLINGS.get(counts, counts)
    measure: Measure = "concentration" if per in _LITRES else "sorbed"
    size = _PREFIXES[prefix] / (_LITRES | _KILOGRAMS)[per]
    return BatchUnit(f"{prefix}{counts}/{per}", measure, size, counts, factor)


# What a question offers.
USUAL: dict[Measure, tuple[str, ...]] = {
    "concentration": ("mg/L", "µg/L", "g/L", "mmol/L", "µmol/L"),
    "sorbed": ("mg/kg", "mg/g", "µg/g", "µg/kg", "g/kg", "mmol/kg", "µmol/g"),
    "mass": ("g", "mg", "kg"),
    "volume": ("mL", "L"),
}
