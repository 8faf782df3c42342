"""Dates and clock times as seconds."""

import datetime
import math
import re
from collections.abc import Sequence

import numpy as np
from dateutil import parser

from solvers._numerics.medium import Array
from solvers._observations import checks, headings
from solvers._observations.cells import TIMESTAMP
from solvers._observations.messages import AmbiguityError
from solvers._wording import quoted

DAY = 86400.0
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_DAYS_ZERO = {"1900-": "1899-12-31", "1904-": "1904-01-01"}
_DOTTED_CLOCK = re.compile(
    r"(?P<hours>[01]?\d|2[0-4])(?:[.,h](?P<minutes>[0-5]\d?)(?:\.(?P<seconds>[0-5]\d))?)?"
)
_FRENCH_CLOCK = re.compile(r"\d\d?h\d\d")
_DOTTED_MINUTES = re.compile(r"(\d{1,4})(?:[.,]([0-5]\d?))?")
_MINUTES_AND_SECONDS = re.compile(r"(?<![a-z:.])m(?:m|in)?[:.]s(?:s|ec)\b", re.IGNORECASE)
_BARE_CLOCK = re.compile(r"(?P<hours>[01]?\d|2[0-4])(?P<minutes>[0-5]\d)(?P<seconds>[0-5]\d)?")


def read_timestamps(cells: Sequence[str], name: str, order: str | None) -> tuple[Array, list[str]]:
    """Seconds from an arbitrary origin, NaN where a cell is no time, and notes."""
    matches = [TIMESTAMP.fullmatch(cell) if len(cell) <= 80 else None for cell in cells]
    dates = [match["date"] if match else None for match in matches]
    if zero := day_zero(cells):
        dates = [m["date"] or zero if m and m[0] else None for m in matches]
    dated = bool(zero) or sum(map(bool, dates)) > sum(
        bool(m and m["clock"] and not m["date"]) for m in matches
    )
    timed = [match for match in matches if match and match["clock"]]
    if len(zones := {(m["zone"] or "").upper() for m in timed if not m["offset"]} - {""}) > 1:
        raise ValueError(f"The times mix the zones {' and '.join(sorted(zones))}. Use offsets.")
    notes: list[str] = []
    scale = 1 if dated else _scale(timed, name, notes)
    seconds = np.array([clock_seconds(m, scale) if m and m["clock"] else math.nan for m in matches])
    if not dated:
        return seconds, notes
    # Spreadsheets leave the time off a stamp that falls on midnight.
    seconds, distinct = np.nan_to_num(seconds), [date for date in dict.fromkeys(dates) if date]
    readings = {
        way: seconds + DAY * np.array([days.get(date or "", math.nan) for date in dates])
        for way, days in _days(distinct, order).items()
    }
    return readings[order or _order(readings, distinct, notes)], notes


def day_zero(cells: Sequence[str]) -> str:
    """A spreadsheet's clock that runs past 24 hours turns into the first dates of its calendar."""
    year = next((cell[:5] for cell in cells if cell[:5] in _DAYS_ZERO), "")
    return _DAYS_ZERO.get(year, "")


def with_colons(cells: list[str], name: str, *, beside_date: bool) -> list[str] | None:
    """Clock times written as 9.30, 9.30.00 or 0930, respelled. None if the cells are not such."""
    if _MINUTES_AND_SECONDS.search(name):
        return _as_minutes_and_seconds(cells)
    written = [cell for cell in cells if cell[:1].isdecimal()]
    told = bool(headings.TIME_OF_DAY.search(name)) or all(map(_FRENCH_CLOCK.fullmatch, written))
    clocks = _as_clocks(cells, bare=told) if told or _says_only_time(name) else {}
    if all(cell.isdecimal() and len(cell) <= 2 for cell in clocks):
        return None
    # With a thirteenth month, 09.13.00 is no date.
    no_date = any(re.fullmatch(r"\d+\.(00|1[3-9]|[2-5]\d)\.\d\d", cell) for cell in clocks)
    if told or (_are_in_full(clocks) and (beside_date or no_date or _tick_evenly(clocks))):
        return [clocks.get(cell, cell) for cell in cells]
    return None


def _as_minutes_and_seconds(cells: list[str]) -> list[str] | None:
    matches = {cell: _DOTTED_MINUTES.fullmatch(cell) for cell in cells if cell[:1].isdecimal()}
    clocks = {cell: f"{m[1]}:{(m[2] or '').ljust(2, '0')}" for cell, m in matches.items() if m}
    return [clocks.get(cell, cell) for cell in cells] if 0 < len(clocks) == len(matches) else None


def may_be_clock(cells: list[str], name: str) -> bool:
    """Whether no decimal reaches .60, among so many that chance is an unlikely cause."""
    clocks = _as_clocks(cells, bare=False) if _says_only_time(name) else {}
    minutes = {clock.split(":")[1] for clock in clocks.values()}
    hours = {clock.split(":")[0] for clock in clocks.values()}
    return _are_in_full(clocks) and len(minutes) > 4 and len(hours) > 1


def _says_only_time(name: str) -> bool:
    said = re.search("time|zeit", name, re.I) and not re.search("date|datum", name, re.I)
    return bool(said) and not headings.time_unit(name) and not headings.ELAPSED.search(name)


def _as_clocks(cells: list[str], *, bare: bool) -> dict[str, str]:
    """Each cell as a clock time, or nothing if one of the numbers cannot be one."""
    clocks = {}
    for cell in cells:
        if not cell[:1].isdecimal():
            continue
        match = _DOTTED_CLOCK.fullmatch(cell) or (bare and _BARE_CLOCK.fullmatch(cell))
        if not match:
            return {}
        # A spreadsheet drops the last zeros of 9.30 and 10.00.
        minutes = (match["minutes"] or "").ljust(2, "0")
        clocks[cell] = f"{match['hours']}:{minutes}:{match['seconds'] or '00'}"
    return clocks


def _are_in_full(clocks: dict[str, str]) -> bool:
    return all(re.fullmatch(r"\d+([.,]\d\d){1,2}", cell) for cell in clocks)


def _tick_evenly(clocks: dict[str, str]) -> bool:
    """Whether the steps are all equal on a clock, across a change of the hour."""
    parts = np.array([clock.split(":") for clock in clocks.values()], dtype=int)
    steps = set(np.diff(parts @ (3600, 60, 1)) % DAY)
    changes = np.count_nonzero(np.diff(parts[:, 0]))
    # Whole hours are as even when they are read as decimals.
    return len(parts) > 3 and len(steps) == 1 and steps.pop() % 3600 > 0 and bool(changes)


def are_durations(cells: Sequence[str], name: str) -> bool:
    """Whether clock-like times count from a zero of their own, instead of from midnight."""
    timed = [m for cell in cells if (m := TIMESTAMP.fullmatch(cell[:80])) and m["clock"]]
    if any(match["half"] for match in timed):
        return False
    hours = [match["clock"].partition(":")[0] for match in timed]
    no_time_of_day = any(not re.fullmatch(r"[01]?\d|2[0-4]", text) for text in hours)
    return bool(headings.ELAPSED.search(name)) or no_time_of_day or _scale(timed, name, []) == 60


def _scale(timed: list[re.Match[str]], name: str, notes: list[str]) -> int:
    """1 if times such as 10:30 are hours and minutes, 60 if they are minutes and seconds."""
    if not timed or any(match["half"] for match in timed):
        return 1
    example = f"Times such as {quoted(timed[-1]['clock'])} were read as"
    if any(match["clock"].count(":") == 2 for match in timed):
        # A spreadsheet stores a typed 1:30 as 1:30:00, whatever was meant.
        if not all(re.search(r":00([.,]0+)?$", match["clock"]) for match in timed):
            return 1
        if _MINUTES_AND_SECONDS.search(name):
            notes.append(f"{example} minutes and seconds, as the heading says.")
            return 60
        if headings.time_unit(name) == "min":
            notes.append(f"{example} hours and minutes. If they are not, head them “mm:ss”.")
        return 1
    past_a_day = any(int(m["clock"].partition(":")[0]) > 24 or m["clock"][-3] != ":" for m in timed)
    says_minutes = re.search(r"m+:ss|min", name, re.I)
    short = bool(says_minutes or past_a_day) and not re.search(r"h+:m|hour|\bh\b", name, re.I)
    units = "minutes and seconds" if short else "hours and minutes"
    notes.append(f"{example} {units}.")
    return 60 if short else 1


def clock_seconds(match: re.Match[str], scale: int = 1) -> float:
    parts = [abs(float(part)) for part in match["clock"].replace(",", ".").split(":")]
    if match["half"]:
        parts[0] = parts[0] % 12 + 12 * (match["half"][0] in "pP")
    seconds = sum(part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False)) / scale
    if offset := match["offset"]:
        minutes = int(offset[1:3]) * 60 + int(offset[3:].lstrip(":") or 0)
        seconds -= 60 * minutes * (-1 if offset[0] == "-" else 1)
    return -seconds if match["clock"][0] == "-" else seconds


def past_midnights(seconds: Array, cells: Sequence[str], notes: list[str]) -> Array:
    """Times of day that have no date, with a day added for each midnight between them."""
    valid = np.flatnonzero(np.isfinite(seconds))
    if valid.size < 2 or seconds[valid].max() > DAY:
        return seconds
    steps = np.diff(seconds[valid])
    # Some loggers put the newest row first.
    direction = -1 if np.count_nonzero(steps < 0) > 2 * np.count_nonzero(steps > 0) + 1 else 1
    back = -direction * steps
    if (unclear := np.flatnonzero((back > 3600) & (back <= DAY / 2))).size:
        earlier, later = (quoted(cells[i]) for i in valid[unclear[0] : unclear[0] + 2])
        raise ValueError(
            f"The time {later} follows {earlier}, which is ambiguous: it may be another day, the "
            "afternoon, or a row out of order. Add the dates, or AM and PM, or sort the rows."
        )
    if (passed := back > DAY / 2).any():
        notes.append("The clock runs past midnight, which was taken as the next day.")
    seconds = seconds.copy()
    seconds[valid[1:]] += direction * DAY * np.cumsum(passed)
    return seconds


def _days(dates: list[str], order: str | None) -> dict[str, dict[str, float]]:
    """Each date's day number, under each order of day and month that suits the most of them."""
    readings = {
        way: [day_number(date, way) for date in dates] for way in ([order] if order else ORDERS)
    }
    fewest = min(np.isnan(days).sum() for days in readings.values())
    # Counting from the first date leaves the digits for fractions of a second.
    return {
        way: dict(zip(dates, np.array(days) - np.fmin.reduce(days), strict=True))
        for way, days in readings.items()
        if np.isnan(days).sum() == fewest
    }


def _order(readings: dict[str, Array], dates: list[str], notes: list[str]) -> str:
    """The order of day and month that even steps favour, or else the only one in common use."""
    first, *others = readings.values()
    if others and all(np.array_equal(first, other, equal_nan=True) for other in others):
        return next(iter(readings))
    ways = [even] if (even := checks.only_even(readings)) else list(readings)
    if "dmy" in ways and all(re.fullmatch(r"\d+\.\d+\.\d+", date) for date in dates):
        # Dates with dots never put the month first.
        ways = [way for way in ways if way != "mdy"]
    spans = [np.nanmax(readings[way], initial=0) for way in ways]
    # A short year seldom comes first, unless that is what keeps a run from lasting for years.
    if ways[1:] and ways[-1] == "ymd" and "-" not in dates[0] and spans[-1] > min(spans[:-1]) / 20:
        ways.pop()
    if len(ways) > 1:
        raise AmbiguityError(
            f"The dates {quoted(dates[0])} to {quoted(dates[-1])} are ambiguous: "
            "which part is the day?",
            "date_order",
            {way: ORDERS[way] for way in ways},
        )
    notes.append(f"Dates such as {quoted(dates[0])} were read {ORDERS[ways[0]]}.")
    return ways[0]


def day_number(date: str, order: str) -> float:
    """The date's ordinal, or NaN if there is no such day. Short years run from 1969 to 2068."""
    parts = re.split(r"[-/.]", date)
    try:
        if not all(map(str.isdecimal, parts)):
            return parser.parse(date, dayfirst=not date[:4].isdecimal()).toordinal()
        # dateutil swaps day and month when it has to, which would hide the wrong order.
        given = dict(zip("ymd" if len(parts[0]) == 4 else order, map(int, parts), strict=True))
        year = given["y"] + (2000 if given["y"] < 69 else 1900 if given["y"] < 100 else 0)
        return datetime.date(year, given["m"], given["d"]).toordinal()
    except (ValueError, OverflowError):
        return math.nan
