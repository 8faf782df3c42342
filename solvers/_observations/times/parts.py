"""A time that stands in several columns, such as Day and Time, or min and sec."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from solvers._observations.cells import as_duration, cell_type
from solvers._observations.messages import listed
from solvers._observations.tables import DataTable
from solvers._observations.times.timestamps import DAY
from solvers._wording import quoted


class _Part(NamedTuple):
    heading: str
    # How it is written after a larger part. The first part may be any whole number.
    cell: str
    follows: tuple[str, ...]
    seconds: float


_WHOLE, _SIXTY = r"\d{1,4}", r"[0-5]?\d"
# In other capitals, mM, mS and S are no times.
_PARTS = {
    "year": _Part(r"(?i:years?|yr|yyyy|jahr)", r"[12]\d{3}", (), 0),
    "month": _Part(r"(?i:months?|mon?|monat)|MM|mm", r"0?[1-9]|1[0-2]", ("year",), 0),
    "day": _Part(r"(?i:days?|dd?|doy|tag)", r"[0-3]?\d", ("month",), DAY),
    "clock": _Part(r".*", r"([01]?\d|2[0-4])(:[0-5]\d){1,2}", ("day",), 1),
    "hour": _Part(r"(?i:hours?|hh?|hrs?|stunden?)", r"[01]?\d|2[0-4]", ("day",), 3600),
    "minute": _Part(r"(?i:min(ute)?s?|minuten)|MM|mm", _SIXTY, ("hour",), 60),
    "second": _Part(r"(?i:ss|sec(ond)?s?|sekunden?)|s", rf"{_SIXTY}([.,]\d+)?", ("minute",), 1),
    "millisecond": _Part(r"(?i:msec|millisec(ond)?s?)|ms", r"\d{1,3}", ("second", "clock"), 1e-3),
}
_LEADING = {
    "year": _PARTS["year"].cell,
    "clock": _PARTS["clock"].cell,
    **dict.fromkeys(("day", "hour", "minute"), _WHOLE),
}


def parts_of_a_time(table: DataTable) -> dict[str, int]:
    """The columns by part, largest first, or nothing if each column stands for itself."""
    for column in table.types:
        for first, cell in _LEADING.items():
            if _holds(table, column, first, cell):
                parts = _with_smaller(table, {first: column})
                if len(parts) > (2 if first == "year" else 1) and _carries(table, parts):
                    return parts
    return {}


def joined(table: DataTable, parts: dict[str, int]) -> tuple[DataTable, str]:
    """With the whole time in the first of the parts' columns and the others empty, and a note."""
    first, *others = parts.values()
    named = listed([quoted(table.name(column)) for column in parts.values()], len(_PARTS))
    rows = [_values(row.cells, parts) for row in table.body]
    # A run does not begin at midnight of the day that is numbered 0.
    has_no_zero = list(parts)[:2] == ["day", "clock"]
    origin = min(map(_seconds, filter(None, rows))) if has_no_zero else 0.0
    # A row with a part missing keeps its words, but must not pass for a time.
    words = [row.cell(first) if cell_type(row.cell(first)) == "text" else "" for row in table.body]
    times = [_spelled(values, origin) if values else "" for values in rows]
    table = table.with_cells(first, [time or word for time, word in zip(times, words, strict=True)])
    for column in others:
        table = table.with_cells(column, [""] * len(times))
    types = {c: kind for c, kind in table.types.items() if c not in others}
    types[first] = cell_type(next(filter(None, times)))
    names = ["Time" if c == first else "" if c in others else n for c, n in enumerate(table.names)]
    counted = ", counted from the earliest row" if has_no_zero else ""
    note = f"{named} were put together as one time{counted}."
    return replace(table, types=types, names=names), note


def _holds(table: DataTable, column: int, part: str, cell: str) -> bool:
    if column not in table.types or not re.fullmatch(_PARTS[part].heading, table.names[column]):
        return False
    return table.all_match(column, cell)


def _with_smaller(table: DataTable, parts: dict[str, int]) -> dict[str, int]:
    last, column = list(parts.items())[-1]
    for name, part in _PARTS.items():
        if last in part.follows and _holds(table, column + 1, name, part.cell):
            return _with_smaller(table, parts | {name: column + 1})
    return parts


def _carries(table: DataTable, parts: dict[str, int]) -> bool:
    """Whether a smaller part starts again as a larger one goes up, and the whole never falls.

    The same time in two units rises in both.
    """
    if list(parts) == ["day", "hour"] and table.names[parts["hour"]] == "h":
        # A lone h beside the day is a pressure head.
        return False
    rows = (_values(row.cells, parts) for row in table.rows[:1000])
    steps = list(pairwise(tuple(values.values()) for values in rows if values))
    rising = [(old, new) for old, new in steps if new > old]
    wraps = any(b < a for old, new in rising for a, b in zip(old, new, strict=True))
    return (wraps or ("year" in parts and bool(rising))) and len(rising) >= 0.7 * len(steps)


def _values(cells: list[str], parts: dict[str, int]) -> dict[str, float]:
    """Each part's number, and a clock's seconds. Nothing if one of them is missing."""
    values: dict[str, float] = {}
    for part, column in parts.items():
        written = _PARTS[part].cell if values else _LEADING[part]
        if column >= len(cells) or not re.fullmatch(written, cells[column]):
            return {}
        numbers = map(float, cells[column].replace(",", ".").split(":"))
        units = (3600, 60, 1) if part == "clock" else (1,)
        values[part] = sum(number * unit for number, unit in zip(numbers, units, strict=False))
    return values


def _seconds(values: dict[str, float]) -> float:
    return sum(value * _PARTS[part].seconds for part, value in values.items())


def _spelled(values: dict[str, float], origin: float) -> str:
    date = ""
    if "year" in values:
        date = "{:.0f}-{:02.0f}-{:02.0f} ".format(*map(values.pop, ("year", "month", "day")))
    is_time_of_day = date or ("clock" in values and "day" not in values)
    return date + as_duration(_seconds(values) - origin).removeprefix("0" if is_time_of_day else "")
