"""The names of wells and of analytes: what they look like, and which spellings are one name."""

import re
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache

from solvers._observations import headings
from solvers._observations.messages import listed
from solvers._wording import quoted

# As in MW-1, BH 12a and Well C, but not in NO3 or Cs-137.
WELL = re.compile(
    r"(?<![^\W_])(?:(?:[a-z]?[mo]w|[egiprt]w|bh|pz|gwm|mp|ml|sb|obs|[bpw]|well|bore(?:hole)?)"
    r"[-_ #]{0,2}\d+[a-z]{0,2}(?:[-./]\d+)?|well (?-i:[A-Z]))(?![^\W_])",
    re.IGNORECASE,
)
_ANALYTE = re.compile(
    r"(?<![a-z])(?:[a-z]{3,}(?:[ae]nes?|[ai]tes?|ides?|[aeiou]ol|[lnz]ol|ium|form)|arsenic|iron|lead"
    r"|zinc|nickel|copper|manganese|oxygen|ammonia|[me]tbe|[tpd]ce|vc|btex|tph|pahs?|pf[a-z]{2,3}"
    r"|[cv]ocs?|tds|ch4|no2|o2)(?![a-z])",
    re.IGNORECASE,
)
_MAY_BE_WELL = re.compile(r"^(?:c|obs)[-_ ]?\d*$|^[a-z]{1,2}[- ]\d\d?$|si[dt]e\b", re.IGNORECASE)
_DUPLICATE = re.compile(r"[-_ ]*(?:[-_ (]|(?<=\d))(?:field )?(?:dup(?:licate)?\.?|fd)\)?$", re.I)
_FOOTNOTE = "*†‡¹²³ "
_NO_WELL = re.compile(
    r"(?:(?:trip|field|equip\w*|method|lab\w*|rins\w+)[ _-]?blank|blank|rinsate"
    r"|(?:.* )?(?:mcls?|standards?|guidelines?|criteri\w+|limits?|grenzwert|(?:action|screening"
    r"|cleanup) levels?)|(?:mdl|rl|dl|lo[dqr]|pql)(?![- ]?\d)"
    r"|(?:total|mean|average|median|max|min)(?:imum)?\W*$)"
    r"(?![a-z])",
    re.IGNORECASE,
)


def is_well(name: str) -> bool:
    return bool(WELL.match(name))


def is_analyte(name: str) -> bool:
    if _MAY_BE_WELL.search(name):
        return False
    return bool(_ANALYTE.search(name)) or headings.likelihood(name) >= headings.Likelihood.SOLUTE


@lru_cache(maxsize=1024)
def is_no_well(name: str) -> bool:
    """Whether a row or a column is that of a blank, a standard or a summary."""
    return bool(_NO_WELL.match(name))


@lru_cache(maxsize=1024)
def well_key(name: str) -> Hashable:
    """The same for MW-1, mw 1, MW01 and MW-1 (dup), but not for MW-1-1 and MW-11."""
    pieces = re.findall(r"\d+|[^\d\s_.#‐-―-]", _bare(name).casefold())
    return tuple(piece.lstrip("0") for piece in pieces)


def analyte_key(name: str) -> str:
    return "".join(name.rstrip(f"{_FOOTNOTE}.").casefold().split())


def one_spelling(
    names: Iterable[str], key: Callable[[str], Hashable], what: str, notes: list[str]
) -> dict[str, str]:
    """For each name, the first spelling of the same well or analyte."""
    first: dict[Hashable, str] = {}
    spelled = {name: first.setdefault(key(name), _bare(name)) for name in dict.fromkeys(names)}
    if changed := [f"{quoted(old)} as {quoted(new)}" for old, new in spelled.items() if old != new]:
        notes.append(f"Some names were taken for the same {what}: {listed(changed, 8)}.")
    return spelled


def _bare(name: str) -> str:
    return _DUPLICATE.sub("", name.rstrip(_FOOTNOTE)) or name
