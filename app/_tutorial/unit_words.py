"""Units as they stand in a sentence: "cm/d", "metres per day" or "mg of benzene per litre"."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from solvers._units.spellings import read_unit

_PREFIXES = {"": "", "kilo": "k", "deci": "d", "centi": "c", "milli": "m", "micro": "µ"}
_STEMS = {"metre": "m", "meter": "m", "gram": "g", "litre": "L", "liter": "L", "mole": "mol"}
_OTHER_NAMES = {
    "d": "tag tage tagen jour jours día días dia dias giorno giorni dag dagen",
    "y": "jahr jahre jahren ans année années año años ano anos anno anni jaar annum",
    "h": "stunde stunden heure heures hora horas",
    "week": "wk wks",
    "month": "mo mos monat monate monaten mois mes meses mesi",
    "%": "percent percentage",
    "ng": "nanogram nanograms",
}
_SYMBOLS = {
    f"{prefix}{stem}{plural}": short + symbol
    for prefix, short in _PREFIXES.items()
    for stem, symbol in _STEMS.items()
    for plural in ("", "s")
} | {name: symbol for symbol, names in _OTHER_NAMES.items() for name in names.split()}
_PHRASES = [
    (re.compile(r"per ?cent\b"), "%"),
    (re.compile(r"parts per million\b"), "ppm"),
    (re.compile(r"parts per billion\b"), "ppb"),
]
# Surely units, but none that can be converted.
_UNCONVERTED = re.compile(
    r"(?i:(?:mile|yard|decade|tonne|ton|gallon|hectare|acre|pound|fortnight|pore volume)s?"
    r"|centur(?:y|ies)|millenni(?:um|a)|thousand|million)|mi|yd|ha|gal|lb|ms|[µμu]m|[kM]a|[mµμun]M"
    r"|ppt|PV|‰"
)
_PLAIN = str.maketrans("⁻−¹²³⋅\u00a0\u2009\u202f", "--123·   ")
_NAME = r"(?:pore volumes?|[^\W\d_]+|[%‰])"
_FACTOR = re.compile(
    rf"(?:(?P<before>square|cubic|sq\.?) )?(?P<name>{_NAME})"
    r"(?:\^?(?P<power>-?[123])(?![.,]?\d)| (?P<after>squared|cubed))?(?![\w^])"
)
_POWERS = {"square": 2, "sq": 2, "sq.": 2, "squared": 2, "cubic": 3, "cubed": 3}
_ONE_OVER = re.compile(r"1? ?/ ?|per ")
_OVER = re.compile(r"\.? ?/ ?|\.? per | (?:in )?(?:an?|each|every) (?!second)(?=[^\W\d_]{3})")
_TIMES = re.compile(rf" ?[·*] ?|[ .](?={_NAME}\^?-[123])")
# As in "mg N/L" and "mg of benzene per litre".
_SUBSTANCE = re.compile(r"(?: of)?(?:[ -][^\W\d][\w+-]*){1,2}?(?= ?/| per )")
_POWER_OF_TEN = re.compile(r"[×x*·] ?10(?:\^-?\d+|-\d+|[-123]*[⁰⁴-⁹]+|[123]\b)|[eE]-?\d+")
# These two are units only where they cannot be everyday words.
_EVERYDAY = re.compile(r"(?:in|a)(?![/^\w]|\s*(?:$|[.,;:?!)\]]))")
_ANNOUNCED = re.compile(
    r"(?i:\b(?:in units of|in|as an?|as|how many|number of|units?:?) )|(?<![\w\\])[(\[]"
)
_LITERAL = re.compile(r"\{\{.*?\}\}|(?<![\w.,^{#-])(\d+(?:[.,]\d+)?(?:e-?\d+)?)(?![\d}])\$?[ -]?")
_PART = re.compile(r"(?i)(?:^|\b(?:parts?|questions?|from|in|of|to|and|with|see) )\($")


class UnitWords(NamedTuple):
    """A unit as it is written, and as `read_unit` takes it. One that is not known has no `name`."""

    written: str
    name: str = ""

    @property
    def unit(self) -> Any:
        return read_unit(self.name) if self.name else None


def unit_at(text: str, start: int = 0) -> UnitWords | None:
    """The unit that starts just there, if any does."""
    return _leading_unit(text[start : start + 80])


@lru_cache(maxsize=4096)
def _leading_unit(written: str) -> UnitWords | None:
    plain = written.translate(_PLAIN)
    for pattern, name in _PHRASES:
        if found := pattern.match(plain):
            return UnitWords(found[0], name)
    if found := _POWER_OF_TEN.match(plain):
        return UnitWords(written[: found.end()])
    if _EVERYDAY.match(plain):
        return None
    joint, sign, factors, end = _ONE_OVER.match(plain), -1, list[str](), 0
    while factor := _FACTOR.match(plain, joint.end() if joint else 0):
        if not (symbol := _symbol(factor["name"])):
            is_joined = bool(factors) and joint is not None and joint[0] == "/"
            over = (
                _FACTOR.match(plain, factor.end() + 1) if plain[factor.end() :][:1] == "/" else None
            )
            if (
                is_joined
                or _UNCONVERTED.fullmatch(factor["name"])
                or (over and _symbol(over["name"]))
            ):
                return UnitWords(written[: (over or factor).end()])
            break
        power = int(factor["power"] or _POWERS.get(factor["before"] or factor["after"], 1))
        factors.append(f"{symbol}^{power * (sign if joint else 1)}".removesuffix("^1"))
        end = factor.end()
        substance = symbol.endswith(("g", "mol")) and _SUBSTANCE.match(plain, end)
        joint = _OVER.match(plain, end) or (
            _OVER.match(plain, substance.end()) if substance else None
        )
        joint, sign = (joint, -1) if joint else (_TIMES.match(plain, end), 1)
        if not joint:
            break
    if not factors or re.match(r" ?=", plain[end:]):
        return None
    return UnitWords(written[:end], " ".join(factors))


@lru_cache(maxsize=4096)
def whole_unit(text: str) -> UnitWords | None:
    """The unit that a text consists of, in brackets or not."""
    text = text.strip().removeprefix("in ").strip("()[]. ")
    found = unit_at(text)
    return found if found and found.written == text else None


def announced(text: str) -> Iterator[tuple[int, UnitWords]]:
    """The units that a text names for some number, as in "in years" or "(cm/d)", and their ends."""
    for lead in _ANNOUNCED.finditer(text):
        if not (found := unit_at(text, lead.end())):
            continue
        end = lead.end() + len(found.written)
        if lead[0] in "([":
            before = text[max(lead.end() - 12, 0) : lead.end()]
            is_part = len(found.written) == 1 and (found.written == "a" or _PART.search(before))
            if text[end : end + 1] in (")", "]") and not is_part:
                yield end + 1, found
        # "In year 10" is a time, and names no unit for others.
        elif not re.match(r" [\d\U000f0000-\U000ffffd]", text[end : end + 2]):
            yield end, found


def mentioned(text: str) -> Iterator[UnitWords]:
    """All units in a text that belong to no number in it. A single letter may be anything."""
    end = 0
    for word in re.finditer(r"(?<![\w/])[^\W\d_]|%", text):
        if word.start() >= end and (found := unit_at(text, word.start())):
            end = word.start() + len(found.written)
            around = text[max(word.start() - 2, 0) : word.start()] + text[end : end + 2]
            if not re.search(r"[\d\U000f0000-\U000ffffd]", around) and (
                len(found.written) > 1 or found.written == "%"
            ):
                yield found


def literals(text: str) -> Iterator[tuple[re.Match[str], UnitWords | None]]:
    """The numbers that are written out, each with its unit. Their digits are the first group."""
    for found in _LITERAL.finditer(text):
        if found[1]:
            yield found, unit_at(text, found.end())


def _symbol(name: str) -> str:
    symbol = _SYMBOLS.get(name.lower(), name)
    return symbol if read_unit(symbol) is not None else ""
