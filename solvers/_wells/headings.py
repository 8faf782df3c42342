"""What the heading of a column in a table of wells says that it holds."""

import re
from functools import lru_cache
from typing import Literal

from solvers._observations import headings
from solvers._observations.non_detects import LIMIT_NAMES
from solvers._wells.names import is_analyte, is_no_well
from solvers._wells.units import is_other_quantity, split_unit

# A "label" may name the wells if nothing else does. "" may be an analyte's or a well's name.
Role = Literal[
    "well", "label", "time", "analyte", "result", "unit", "flag", "limit", "x", "y", "z",
    "other", "",
]  # fmt: skip


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{pattern})(?!\w)")


_ID = r"(?: ?(?:id|name|no|nr|number|code|ref|#))*"
LONGITUDE, LATITUDE = _words(r"lon|long(?:itude)?$|longitude|lng"), _words(r"lat|latitude")
ON_MAP = _words(r"(?:east|north)(?:ing)?s?|^[en]$|(?:rechts|hoch|ost|nord)wert|[xy]?coord\w*|utm")
FROM_SOURCE = _words(r"dist(?:ance)?|along|across|down ?gradient|offset|source|transverse|lateral")
LEVEL = _words(
    r"(?:ground ?)?water ?(?:levels?|table)|gw (?:level|elev)\w*|elev(?:ations?)?|heads?|depths?"
    r"|dt[wp]|[sr]?wl|gw[el]|[ld]?napl|thickness|product|drawdown|\w*wasserstand|abstich"
)
_OTHER_QUANTITY = _words(
    rf"{LEVEL.pattern}|^(?:gw|water|ground ?water|level)$|ph|eh|orp|redox|temp\w*|^ec|sp ?cond\w*"
    r"|cond(?:uct\w+)?|leitf\w+|turb\w*|pressure|flow|rate|volume|purge\w*|rain\w*|casing|screen\w*"
)
_BOOKKEEPING = _words(
    r"^(?:lab\w*|job|batch|project|report|cas)(?! (?:result|value|conc))|dilution|df|method|round"
    r"|event|type|matrix|comments?|remarks?|notes?|error|uncertainty|sd|^(?:no|nr|n|#|row|index)$"
)
_RESULT = _words(
    r"results?|values?|[ck]on[cz](?:entra[tc]i[oó]ns?)?|^c$|readings?|(?:mess)?wert|ergebnis"
    r"|valeur|résultat|valor|resultado|measured|measurement"
)
_UNIT = _words(r"units?$|^units?|uom|einheit|unité|unidad")
_LIMIT = _words(rf"{LIMIT_NAMES}|(?:det|rep|quant)\w* limits?|(?:nachweis|best\w+)grenze")
_FLAG = _words(
    r"flags?|qual|qualifiers?|prefix|operator|sign|(?:non)?detect(?:ed)?|censored|^(?:q|nd|bdl|<)$"
)
_Y = _words(
    r"^(?!time|t )(?:\w+ )?y(?: ?coord\w*)?$|^y|norths?$|northings?|(?:hoch|nord)wert|utm n"
    rf"|{LATITUDE.pattern}|across|offset|transverse|lateral|cross ?gradient"
)
_X = _words(
    r"^(?:\w+ )?x(?: ?coord\w*)?$|^x|easts?$|eastings?|(?:rechts|ost)wert|utm e"
    rf"|{LONGITUDE.pattern}|along|dist(?:ance)?"
)
_Z = _words(r"^(?:z(?: ?coord\w*)?|(?:sampl\w+ |screen |port )?(?:mid )?depth|tiefe)(?: m| ft)?$")
_OTHER_DATE = _words(
    r"(?=.*\b(?:date|on)\b).*(?:analy|receiv|report|install|drill|extract|prep)\w*"
    r"|^(?:analy[sz]ed|received|reported|installed|drilled)$"
)
_TIME = _words(
    rf"\w*date|\w*datum|fecha|sampled|collected|serial|{headings.TIME_WORD.pattern}"
    r"|^(?:t(?: (?:[shdy]|min))?|tage?|jahr)$|^(?:minute|hour|day|week|month|year)s?(?! ?\d)"
)
_WELL = _words(
    r"^(?:(?:monitoring|observation|sampl\w+|sys) )?(?:wells?|bore(?: ?hole)?|bh|mw|piezometer"
    rf"|loc|location|station|point|messstelle|brunnen|pegel|puits|pozo){_ID}$"
)
_LABEL = _words(rf"^(?:(?:field |client )?sample|site|probe|id|name|field){_ID}$")
_ANALYTE = _words(
    r"^(?:analytes?|constituents?|determinan[dt]s?|param(?:eters?)?|compounds?|chemical"
    rf"|substance|contaminant|species|solute|stoff|paramètre|parámetro){_ID}$"
)
# The first that suits a heading holds, so that "Result unit" is a unit.
_ROLES: dict[Role, re.Pattern[str]] = {
    "unit": _UNIT,
    "limit": _LIMIT,
    "flag": _FLAG,
    "y": _Y,
    "x": _X,
    "z": _Z,
    "other": _OTHER_DATE,
    "time": _TIME,
    "well": _WELL,
    "label": _LABEL,
    "analyte": _ANALYTE,
}


def plain(heading: str) -> str:
    """The heading's words, in small letters and with spaces between them."""
    words = re.sub(r"[(\[].*?[)\]]", " ", split_unit(heading[:200])[0])
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", words)
    return " ".join(re.sub(r"[_.,:?*/-]", " ", words).casefold().split())


@lru_cache(maxsize=4096)
def role_of(heading: str) -> Role:
    words, unit = plain(heading), split_unit(heading[:200])[1]
    role = next((role for role, pattern in _ROLES.items() if pattern.search(words)), None)
    # DL-1 is a well, and T (°C) a temperature.
    if role and not (re.fullmatch(r"[a-z]{1,3} \d+[a-z]?", words) or (words == "t" and unit)):
        return role
    if is_no_concentration(heading) or _BOOKKEEPING.search(words) or is_no_well(heading):
        return "other"
    return "result" if _RESULT.search(words) else ""


@lru_cache(maxsize=4096)
def is_no_concentration(name: str) -> bool:
    """Whether a heading or an analyte's name is that of a water level, pH or the like."""
    words, unit = plain(name), split_unit(name[:200])[1]
    is_level = "level" in words.split() and not (unit or is_analyte(words))
    return bool(_OTHER_QUANTITY.search(words)) or is_other_quantity(unit) or is_level


def name_in(heading: str) -> str:
    """The analyte or the well that a heading names, without its unit or words such as "result"."""
    words = split_unit(heading[:200])[0]
    generic = r"lab|final|numeric|reported|text|of|in"
    kept = [
        word
        for word in re.split(r"[ _]+", words)
        if not (role_of(word) == "result" or re.fullmatch(generic, word, re.IGNORECASE))
    ]
    if role_of(heading) == "result":
        return " ".join(kept).strip(" ,:-")
    return words
