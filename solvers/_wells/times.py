"""When the samples were taken: dates, a spreadsheet's serial dates, or elapsed times."""

import calendar
import datetime
import math
import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from solvers._observations import headings
from solvers._observations.cells import TIMESTAMP, cell_type, rough_number
from solvers._observations.times.timestamps import DAY, ORDERS, clock_seconds, day_number
from solvers._wells.interview import WellsInterview
from solvers._wells.wells import EPOCH
from solvers._wording import quoted

_UNITS = {"d": "days", "y": "years", "h": "hours", "min": "minutes", "s": "seconds"}
_IN_DAYS = {"weeks": 7.0, "months": 365 / 12}
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_ONLY = re.compile(
    rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?[-/ ']+(?P<year>\d\d|\d{{4}})"
    r"|(?P<first>(?:19|20)\d\d)-(?P<second>0\d|1[0-2])|(?P<month>0?\d|1[0-2])/(?P<last>\d{4})",
    re.IGNORECASE,
)
_QUARTER = re.compile(
    r"q(?P<a>[1-4])[-/ ']+(?P<A>(?:\d\d){1,2})|(?P<B>\d{4})[-/ ]?q(?P<b>[1-4])"
    r"|(?P<c>[1-4])q[-/ ']?(?P<C>(?:\d\d){1,2})",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(
    r"(day|week|month|year)s? ?(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?) ?(d|day|week|month|year)s?", re.I
)
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)")
_REMARK = re.compile(r" ?(?:[*†‡]+|\((?:dup\w*\.?|\w)\)|dup\w*)$", re.IGNORECASE)


class Times(NamedTuple):
    # By cell, for the cells that hold a time.
    values: dict[str, float]
    has_dates: bool
    unit: str


@lru_cache(maxsize=4096)
def is_time(cell: str) -> bool:
    """Whether the cell is a date, or a time such as "Day 30". A bare number is neither."""
    return _is_date(cell) or bool(_WITH_UNIT.fullmatch(cell))


def is_serial(cell: str) -> bool:
    """Whether a number may be a date from 1954 to 2119, as spreadsheets count or as 20190114."""
    return 20_000 < rough_number(cell) < 80_000 or bool(_COMPACT.fullmatch(cell))


def read_times(
    cells: Collection[str], heading: str, marks: set[str], separator: str, ask: WellsInterview
) -> Times:
    """The times in the distinct `cells` under a `heading`."""
    numbers = [cell for cell in cells if cell_type(cell) == "number"]
    if any(map(_is_date, cells)):
        return Times(_dates(cells, ask), True, "d")
    worded = {cell: found for cell in cells if (found := _WITH_UNIT.fullmatch(cell))}
    if not (numbers or worded):
        example = "".join(f", such as {quoted(cell)}" for cell in [*filter(None, cells)][:1])
        raise ValueError(f"The times{example} are not understood. Write dates like 2019-01-31.")
    stated = {_unit_in(found[1] or found[4]) for found in worded.values()} or {_unit_in(heading)}
    if len(stated) > 1:
        raise ValueError(f"The times mix {' and '.join(sorted(stated))}. Write all in one unit.")
    possible, likely = _UNITS | {name: name for name in _IN_DAYS}, [*filter(None, stated)]
    if numbers and all(map(is_serial, numbers)):
        possible = {"dates": "dates, as a spreadsheet counts them"} | possible
        if re.search(r"dat[eu]|fecha|sampled|collected|serial", heading, re.IGNORECASE):
            likely = ["dates"]
    elif numbers and all(1900 < rough_number(cell) < 2100 for cell in numbers):
        possible = {"calendar years": "calendar years"} | possible
        likely = ["calendar years"] if likely == ["y"] else likely
    question = f"In what unit are the times, such as {quoted([*worded, *numbers][0])}?"
    unit = ask.choose("time_unit", possible, likely or [*possible], question)
    if unit == "dates":
        return Times(_dates(numbers, ask), True, "d")
    written = numbers + [found[2] or found[3] for found in worded.values()]
    values = dict(zip([*numbers, *worded], ask.numbers(written, marks, separator), strict=True))
    if unit == "calendar years":
        ask.notes.append("The times were read as calendar years, and a whole year as its middle.")
        return Times(_years(values), True, "d")
    if unit in _IN_DAYS:
        ask.notes.append(f"The {unit} were converted to days, at {_IN_DAYS[unit]:.4g} days each.")
        return Times({cell: t * _IN_DAYS[unit] for cell, t in values.items()}, False, "d")
    return Times(values, False, unit)


def _unit_in(text: str) -> str:
    longer = [name for name in _IN_DAYS if name[:-1] in text.casefold()]
    unit = headings.time_unit(text)
    return "".join(longer[:1]) or (unit if unit in _UNITS else "")


def _is_date(cell: str) -> bool:
    cell = _REMARK.sub("", cell[:80])
    return cell_type(cell) in ("date", "stamp") or any(
        p.fullmatch(cell) for p in (_MONTH_ONLY, _QUARTER)
    )


def _dates(cells: Collection[str], ask: WellsInterview) -> dict[str, float]:
    """Days since 1970. A column may mix the spellings, since spreadsheets convert only some."""
    ordinals: dict[str, float] = {}
    stamps: dict[str, re.Match[str]] = {}
    for cell in cells:
        text = _REMARK.sub("", cell[:80])
        if month := _MONTH_ONLY.fullmatch(text):
            ordinals[cell] = _middle_of(month)
            ask.notes.append("Dates that give only a month were taken as the 15th of that month.")
        elif quarter := _QUARTER.fullmatch(text):
            number, year = (next(filter(None, quarter.group(*names))) for names in ("abc", "ABC"))
            ordinals[cell] = day_number(f"15/{3 * int(number) - 1}/{year}", "dmy")
            ask.notes.append("Dates that give only a quarter were taken as its middle.")
        elif compact := _COMPACT.fullmatch(text):
            ordinals[cell] = day_number("-".join(compact.groups()), "ymd")
        elif is_serial(text):
            ordinals[cell] = _SERIAL_ZERO + rough_number(text)
            ask.notes.append(
                "Numbers for dates were read as a spreadsheet's days since 1899-12-30."
            )
        elif (stamp := TIMESTAMP.fullmatch(text)) and stamp["date"]:
            stamps[cell] = stamp
    order = _order([*dict.fromkeys(stamp["date"] for stamp in stamps.values())], ask)
    for cell, stamp in stamps.items():
        clock = clock_seconds(stamp) / DAY if stamp["clock"] else 0
        ordinals[cell] = day_number(stamp["date"], order) + clock
    days = {cell: day - EPOCH.toordinal() for cell, day in ordinals.items() if math.isfinite(day)}
    ask.notes += _strays(days)
    return days


def _strays(days: dict[str, float]) -> list[str]:
    """A first or a last date that lies far from all others probably has a slip in its year."""
    cells = sorted(days, key=days.__getitem__)
    if len(cells) < 4:
        return []
    inner = days[cells[-2]] - days[cells[1]]
    gaps = {one: abs(days[one] - days[next_to]) for one, next_to in (cells[:2], cells[:-3:-1])}
    return [
        f"The date {quoted(cell)} is {gap / 365.25:.0f} years from any other. Check its year."
        for cell, gap in gaps.items()
        if gap > max(2 * inner, 3650)
    ]


def _order(dates: list[str], ask: WellsInterview) -> str:
    """The one order that suits all dates. Sampling rounds are too uneven for steps to tell it."""
    dates = [date for date in dates if re.fullmatch(r"\d\d?[-/.]\d+[-/.]\d+", date)]
    if not dates:
        return "ymd"
    if given := ask.given("date_order", ORDERS):
        return given
    # Dates with dots never put the month first, and only those with dashes a short year.
    ways = ["dmy"] + ["mdy"] * ("." not in dates[0]) + ["ymd"] * ("-" in dates[0])
    readings = {way: tuple(day_number(date, way) for date in dates) for way in ways}
    faults = {
        way: [date for date, day in zip(dates, days, strict=True) if math.isnan(day)]
        for way, days in readings.items()
    }
    if all(faults.values()) and "mdy" in ways and faults["dmy"][0] not in faults["mdy"]:
        first, second = (quoted(faults[way][0]) for way in ("mdy", "dmy"))
        raise ValueError(
            f"The dates {first} and {second} do not have the day and the month in one order. "
            "Write all dates alike, as in 2019-01-31."
        )
    ways = [way for way in ways if len(faults[way]) == min(map(len, faults.values()))]
    if len({readings[way] for way in ways}) == 1:
        ways = ways[:1]
    question = f"Dates such as {quoted(dates[-1])} are ambiguous: which part is the day?"
    order = ask.choose("date_order", ORDERS, ways, question)
    ask.notes.append(f"Dates such as {quoted(dates[0])} were read {ORDERS[order]}.")
    return order


def _middle_of(found: re.Match[str]) -> float:
    month = _MONTHS.index(found["name"].lower()) + 1 if found["name"] else 0
    year = found["year"] or found["first"] or found["last"]
    return day_number(f"15/{month or found['second'] or found['month']}/{year}", "dmy")


def _years(years: dict[str, float]) -> dict[str, float]:
    middle = 0.5 if all(year % 1 == 0 for year in years.values()) else 0.0
    return {
        cell: (datetime.date(int(year), 1, 1) - EPOCH).days
        + (year % 1 + middle) * (365 + calendar.isleap(int(year)))
        for cell, year in years.items()
    }
