"""How a laboratory writes that a concentration was below its detection limit."""

import re
from collections.abc import Iterable

from solvers._observations.cells import cell_type
from solvers._wording import quoted

LIMIT_NAMES = r"lod|loq|lor|mdl|mrl|pql|eql|dl|rl|bg|nwg|(?:detection|reporting) limit"
_WORD = (
    r"n[./]? ?d\.?|n\.n\.?|b\.?[dqr]\.?l\.?|bl[dq]|bmdl|not? detect(?:ed)?|non[- ]?detect(?:ed)?"
    rf"|(?:<|below) ?(?:{LIMIT_NAMES}|detection)"
)
_BELOW = r"<=?|≤|less than"
MARK = re.compile(rf"{_WORD}|{_BELOW}", re.IGNORECASE)
# A laboratory's codes follow the number, and a U among them stands for "undetected".
UNDETECTED = re.compile(r"(?-i:[BDHJ]?U[BDHJ]?)|u|nd", re.IGNORECASE)
_BEFORE = re.compile(rf"(?:{_WORD}) ?[(\[]? ?(?:{_BELOW}|[@=])?|[(\[]? ?(?:{_BELOW})", re.I)
_NUMERAL = re.compile(r"[+-]?(?:[0-9]+(?:[.,' ][0-9]+)*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_LONGEST = 60


def around_number(cell: str) -> tuple[str, str, str]:
    """What stands before the cell's first number, that number, and what follows it."""
    found = _NUMERAL.search(cell) if len(cell) <= _LONGEST else None
    if not found or cell_type(found[0]) != "number":
        return cell, "", ""
    return cell[: found.start()].strip(), found[0], cell[found.end() :].strip()


def is_non_detect(cell: str) -> bool:
    """Whether the cell is like <5, ND<10, ND (10), 5 U, n.d. or <LOD."""
    before, number, after = around_number(cell)
    if not number:
        return bool(MARK.fullmatch(cell.rstrip("* ")))
    if before:
        return bool(_BEFORE.fullmatch(before))
    return any(map(UNDETECTED.fullmatch, re.split(r"[ ,()*]+", after)))


def refuse_if_clean(name: str, cells: Iterable[str]) -> None:
    """Names the cause if the column called `name` has no numbers because nothing was found."""
    filled = [cell for cell in cells if cell_type(cell) != "blank"]
    if filled and all(map(is_non_detect, filled)):
        raise ValueError(
            f"Every sample in {quoted(name)} is a non-detect, such as {quoted(filled[0])}, so "
            "there is no curve. Read the file as a site's wells, where non-detects count."
        )
