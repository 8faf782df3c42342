"""The grid of cells that every file becomes and the type of each cell."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeVar

# A sample of a long table has so many rows in one piece.
FIRST_ROWS = 300

CellType = Literal["blank", "number", "date", "clock", "stamp", "text"]
VALUES: tuple[CellType, ...] = ("number", "date", "clock", "stamp")

_Item = TypeVar("_Item")
_POWER = r"(?:[eEdD][+-]?[0-9]+)?(?: ?%)?"


def _number(mark: str, groups: str, bare: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{groups}][0-9]{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole}){bare}|(?:{whole})?[{mark}][0-9]+){_POWER}")


# By decimal mark. "5." is a number, but the comma of "5," is a separator.
NUMBER = {".": _number(".", ", '", r"\.?"), ",": _number(",", ". '", "")}
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th|\.)?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|(?:{_DAY}[- /]?{_MONTH}|{_MONTH}[- /]{_DAY}),?[- /]?(?:\d{{4}}|\d\d)"
    rf"|\d{{4}}[- /]{_MONTH}[- /]\d\d?"
)
TIMESTAMP = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?:(?P<date>{_DATE})(?:$|T|,? +(?:at |- )?|[-_/:@,]))?"
    r"(?:(?P<clock>(?:^-)?\d{1,6}:[0-5]\d(?::[0-5]\d)?(?:[.,]\d+)?) ?(?P<half>[ap]\.?m\.?)?"
    r" ?(?P<zone>[a-z]{1,4})? ?(?P<offset>[+-]\d\d(?::?\d\d)?)?)?",
    re.IGNORECASE | re.ASCII,
)
_MISSING = re.compile(r"|[-–—?.]+|[+-]?(nan|inf|infinity)|n/?a|null|none|#[a-z/0]+[!?]?", re.I)
_NEGATIVE = re.compile(r"\(([0-9][0-9.,]+)\)|([0-9][0-9.,]*)-")
_STAMP_WITHOUT_COLONS = re.compile(
    rf"(?:(?P<date>{_DATE})|(?P<year>[12]\d{{3}})(?P<month>[01]\d)(?P<day>[0-3]\d))[-_T ]"
    r"(?P<hour>[0-2]\d)(?P<mark>[-.:]?)(?P<minute>[0-5]\d)(?P=mark)(?P<second>[0-5]\d)"
)
# As ods files and pandas write durations.
_DURATION = re.compile(r"(?:-?PT|(-?\d{1,3}) days?,? \+?)(\d{1,4})[H:](\d\d)[M:](\d\d(?:\.\d+)?)S?")
# Full-width forms, odd spaces and signs. Unicode's own folding would turn 10² into 102.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    **dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\ufeff\u200b"), None),
    ord("−"): "-",
    ord("’"): "'",
}


class Row(NamedTuple):
    line: int
    cells: list[str]
    comment: bool = False
    # The line as it was written, which shows where each cell of aligned text stands.
    source: str = ""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class Grid(NamedTuple):
    """The rows of a text or a sheet that hold something."""

    rows: list[Row]
    separator: str = ""
    notes: tuple[str, ...] = ()


def tidy(cell: str) -> str:
    cell = (cell if cell.isascii() else cell.translate(_PLAIN)).strip()
    # Accountants write −5.7 as (5.7) or 5.7-.
    if cell[-1:] in ")-" and (negative := _NEGATIVE.fullmatch(cell)):
        return "-" + (negative[1] or negative[2])
    if len(cell) > 14 and (stamp := _STAMP_WITHOUT_COLONS.fullmatch(cell)):
        date = stamp["date"] or "-".join(stamp.group("year", "month", "day"))
        return f"{date} {':'.join(stamp.group('hour', 'minute', 'second'))}"
    if len(cell) > 9 and (duration := _DURATION.fullmatch(cell)):
        days, hours, minutes, seconds = map(float, duration.groups(0))
        seconds += ((24 * days + hours) * 60 + minutes) * 60
        return as_duration(-seconds if cell.startswith("-P") else seconds)
    return cell


def as_duration(seconds: float) -> str:
    """Three digits of hours mark it as no time of day."""
    minutes, rest = divmod(round(abs(seconds), 3), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60:03.0f}:{minutes % 60:02.0f}:{rest:06.3f}"


@lru_cache(maxsize=4096)
def cell_type(cell: str) -> CellType:
    if len(cell) > 60:
        return "text"
    if NUMBER["."].fullmatch(cell):
        return "number"
    if _MISSING.fullmatch(cell):
        return "blank"
    if NUMBER[","].fullmatch(cell):
        return "number"
    stamp = TIMESTAMP.fullmatch(cell)
    if stamp and stamp["date"]:
        return "stamp" if stamp["clock"] else "date"
    return "clock" if stamp and stamp["clock"] else "text"


def unambiguous(value: float) -> str:
    """A number as a cell. A fourth decimal keeps 1.234 from being taken for a thousands group."""
    text = repr(float(value)).removesuffix(".0")
    return f"{text}0" if text[-4:-3] == "." and 1 <= abs(value) < 1000 else text


def rough_number(cell: str) -> float:
    """A cell's value for comparing it with its neighbours, before the decimal mark is known."""
    try:
        return float(cell.replace(",", ".")) if cell_type(cell) == "number" else math.nan
    except ValueError:
        return math.nan


def count_values(cells: Sequence[str]) -> int:
    return sum(cell_type(cell) in VALUES for cell in cells)


def spread_sample(items: Sequence[_Item]) -> list[_Item]:
    """The first items, where the headings are, and others throughout."""
    return [*items[:FIRST_ROWS], *items[FIRST_ROWS :: len(items) // FIRST_ROWS + 1]]
