"""What a heading says of a column of a batch test. Its unit counts before its words."""

import re
from typing import Literal, NamedTuple

from solvers._batch.units import BatchUnit, unit_in
from solvers._observations import headings

Meaning = Literal[
    "final", "start", "sorbed", "mass", "volume", "time", "condition", "label", "other", "unknown"
]


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_START = _words(
    r"ini\w*|start\w*|added|spiked?|nominal|before|anfang\w*|ausgang\w*|c ?(?:0|o|i|in|₀)(?!\d)"
)
_FINAL = _words(
    r"final|end\w*|equil\w*|eq|after|remaining|gleichgew\w*|supernatant|dissolved|aqueous"
    r"|c ?(?:e|eq|w|aq|f|l|t)|^c|[ck]on[cz]\w*"
)
_SORBED = _words(r"(?:ad|ab)?sor(?:bed|biert|ption)|uptake|loading|^[sq] ?(?:e|eq|t)?|c ?s|x ?/ ?m")
_SOIL = _words(
    r"soil|solids?|sediment|(?:ad|bio)?sorbent|mass[ea]?|weight|wt|boden|einwaage|^[mw]s?"
)
_DOSE = _words(r"dos(?:e|age)|(?:ad|bio)?sorbent|solids?|ratio|s ?/ ?l")
_WATER = _words(r"vol\w*|^v")
# These are worked out from the measurements, or are measured beside them.
_OTHER = re.compile(
    _words(
        r"log\w*|ln|sd|se|sem|std\w*|stdev|err\w*|fit\w*|pred\w*|model\w*|resid(?:uals?)$|langmuir"
        r"|freundlich|blank|remov\w*|recover\w*|percent|k ?[dfl]|k ?oc|f ?oc|t?oc|diff\w*|delta|cec"
        r"|abs|absorbance|od|area|signal|counts|[cd]pm|tare|aliquot|stock|native|lod"
    ).pattern
    + r"|[%Δ∆]|\b1 ?/|\bc ?\w{0,2} ?[-/] ?[cqs] ?\w{0,2}\b",
    re.IGNORECASE,
)
DILUTION = _words(r"dil|dilut\w*|df|verd[üu]\w*")
_DURATION = re.compile(r"\S +(?:h|hrs?|hours|min|minutes|d|days)$")
_NOT_SOIL = _words(r"tube|vial|bottle|flask|water|solution|total|solute")
TEMPERATURE, PH = _words(r"temp\w*|^t(?=.*(?:°|deg|\bk\b))|°[cf]"), _words("ph")
_ELECTROLYTE = _words(r"ionic|salinity|electrolyte|background|cacl2?")
_CONDITION = _words(rf"{TEMPERATURE.pattern}|ph|{_ELECTROLYTE.pattern}|depth")
REMARK = _words(r"remarks?|notes?|comments?|flags?|bemerkung\w*")
# Bottles that differ only in these belong to one isotherm.
REPLICATE = _words(rf"rep\w*|dup\w*|trial|{REMARK.pattern}")


class BatchColumn(NamedTuple):
    number: int
    name: str
    meaning: Meaning
    unit: BatchUnit | None


def column_called(number: int, name: str) -> BatchColumn:
    spaced = name.replace("_", " ")
    unit, words = unit_in(name, in_soil=bool(_SORBED.search(spaced) or "soil" in spaced.lower()))
    words = re.sub(r"[_()\[\],]|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", words).strip()
    return BatchColumn(number, name, _meaning(words, unit), unit)


def _meaning(words: str, unit: BatchUnit | None) -> Meaning:
    if _OTHER.search(words) or (DILUTION.search(words) and not unit):
        return "other"
    if not unit:
        return _by_words(words)
    # A unit of concentration may also be that of the background electrolyte.
    return "condition" if _ELECTROLYTE.search(words) else _by_unit(words, unit)


def _by_unit(words: str, unit: BatchUnit) -> Meaning:
    if unit.measure == "sorbed":
        return "other" if _START.search(words) else "sorbed"
    if unit.measure == "volume":
        return "volume"
    if _SORBED.search(words):
        # An amount for each bottle or litre is not yet one for each mass of soil.
        return "other"
    if unit.measure == "mass":
        is_soil = _SOIL.search(words) or unit.name != "mg"
        return "mass" if is_soil and not _NOT_SOIL.search(words) else "other"
    if _START.search(words):
        return "start"
    return "mass" if _DOSE.search(words) and not _FINAL.search(words) else "final"


def _by_words(words: str) -> Meaning:
    if headings.COUNTER.fullmatch(words) or REPLICATE.search(words):
        return "label"
    if _CONDITION.match(words) or _CONDITION.fullmatch(words.rpartition(" ")[2]):
        return "condition"
    if (headings.TIME.search(words) and words not in ("s", "T")) or _DURATION.search(words):
        return "time"
    if _WATER.search(words):
        return "volume"
    if _SORBED.search(words):
        return "sorbed"
    if _SOIL.search(words) and not _FINAL.search(words):
        return "mass"
    if _START.search(words):
        return "start"
    return "final" if _FINAL.search(words) else "unknown"
