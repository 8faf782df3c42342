"""From a table's cells to typed columns: numbers, or seconds where there are dates and clocks."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers._numerics.medium import Array
from solvers._observations import headings
from solvers._observations.cells import cell_type, spread_sample
from solvers._observations.messages import AmbiguityError, listed
from solvers._observations.numerals import read_numbers, without_codes
from solvers._observations.tables import DataTable
from solvers._observations.times.timestamps import DAY, are_durations, day_zero, read_timestamps
from solvers._wording import quoted

_PREFIXES = {"": 1, "d": 0.1, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_PREFIXED = re.compile(rf"([{''.join(_PREFIXES)}]?)((?:g|mol|eq|S)/\w+|M|V)")
_DECLARED_CODE = re.compile(
    r"(?:missing|no[ _-]?data|fehl\w+)[^\d+-]{0,30}(?<!\w)(-\d+(?:\.\d+)?|9{3,})(?![\d,])",
    re.IGNORECASE,
)


class Coordinate(NamedTuple):
    """A value for each row of a table, NaN where it has none."""

    values: Array
    notes: list[str]
    # Dates or clock times were turned into seconds.
    in_seconds: bool = False
    # Each row's time as it was written, if the values count from no zero of their own.
    stamps: list[str] | None = None
    # The clock may have passed midnight with no date to show it.
    undated: bool = False
    # The time of day at which the values are 0.
    clock: float | None = None


def number_column(table: DataTable, column: int, decimal: str | None) -> tuple[Array, list[str]]:
    """A number for each row, NaN where it has none, and notes on what was assumed."""
    cells = [row.cell(column) for row in table.rows]
    values, notes = read_numbers(cells, table.decimal_marks, table.separator, decimal)
    declared = [_DECLARED_CODE.search(row.text[:200]) for row in table.above[-100:]]
    codes = [float(match[1]) for match in declared if match]
    is_time = headings.is_coordinate(table.names[column]) or column == min(table.types)
    return without_codes(values, codes, notes, may_leap=is_time), notes


def glimpse(table: DataTable) -> dict[int, Array]:
    """Each column's values in a sample of the rows, before any question has been answered."""
    small = replace(table, body=spread_sample(table.rows))

    def values(column: int, **answers: str) -> Array:
        try:
            if table.types[column] == "number":
                return number_column(small, column, answers.get("decimal"))[0]
            times = coordinate_column(small, column, None, answers.get("date_order"))
        except AmbiguityError as error:
            return values(column, **{error.option: next(iter(error.choices))})
        except ValueError:
            return np.arange(len(small.rows), dtype=float)
        seconds, timed = times.values, np.isfinite(times.values)
        if times.undated:
            seconds[timed] = np.unwrap(seconds[timed], period=DAY)
        return seconds - seconds[timed].min() if times.stamps and timed.any() else seconds

    return {column: values(column) for column in table.types}


def in_one_unit(
    table: DataTable, column: int, values: Array, rows: list[int]
) -> tuple[Array, list[str]]:
    """A meter that changes its range writes each reading's unit in the next column."""
    beside = column + 1
    if beside == len(table.names) or not headings.UNIT_COLUMN.fullmatch(table.names[beside]):
        return values, []
    units = {i: unit for i in rows if (unit := table.rows[i].cell(beside))}
    if len(spellings := list(dict.fromkeys(units.values()))) < 2:
        return values, []
    changes = f"The unit changes among {listed([*map(quoted, spellings)])}"
    scaled = {unit: _PREFIXED.fullmatch(unit) for unit in spellings}
    factors = {unit: _PREFIXES[match[1]] for unit, match in scaled.items() if match}
    if len({match and match[2].casefold() for match in scaled.values()}) > 1 or not factors:
        return values, [f"{changes}, but the numbers were kept as they are."]
    values = values.copy()
    values[list(units)] *= [factors[unit] / factors[spellings[0]] for unit in units.values()]
    return values, [f"{changes}. All readings were converted to the first."]


def sampled_times(table: DataTable, concentration: int, interval: float | None) -> Coordinate:
    """Times for a table that has none. A missing reading takes its turn, and a note does not."""
    if interval is None:
        raise AmbiguityError(
            "The table has no column of times or distances. How long is the sampling interval?",
            "interval",
            {},
            "interval= with the time between two rows, or columns= to name the coordinate",
        )
    rows = table.rows
    is_reading = [
        cell_type(cell := row.cell(concentration)) == "number"
        or (cell_type(cell) == "blank" and bool(cell))
        or cell[:1] in ("<", ">")
        or any(cell_type(row.cell(c)) == "number" for c in table.types)
        for row in rows
    ]
    times = np.where(is_reading, (np.cumsum(is_reading) - 1) * float(interval), np.nan)
    notes = [f"The readings were taken to be {interval:g} apart, starting at 0."]
    lines = [row.line for row in rows]
    if lines[-1] - lines[0] >= len(table.body):
        notes.append("Empty lines among the readings were not counted as missing readings.")
    return Coordinate(times, notes)


def coordinate_column(
    table: DataTable, column: int, decimal: str | None, date_order: str | None
) -> Coordinate:
    name = table.names[column]
    if table.types[column] == "number":
        values, notes = number_column(table, column, decimal)
        if not _counts_days(values, name, notes):
            return Coordinate(values, notes)
        seconds = np.round((values - np.floor(np.nanmin(values))) * DAY, 4)
        return Coordinate(seconds, notes, True, [row.cell(column) for row in table.rows], True)
    cells, stamps = _timestamp_cells(table, column)
    seconds, notes = read_timestamps(cells, name, date_order)
    sample = spread_sample(cells)
    undated = not any(cell_type(cell) in ("date", "stamp") for cell in sample)
    if (
        are_durations(sample, name)
        if undated
        else headings.ELAPSED.search(name) and day_zero(cells)
    ):
        notes.append("The times were read as time elapsed, and are in seconds.")
        return Coordinate(seconds, notes, True)
    return Coordinate(seconds, notes, True, stamps, undated)


def _timestamp_cells(table: DataTable, column: int) -> tuple[list[str], list[str]]:
    """The cells to read and to quote, with dates and clock times in two columns put together."""
    rows, other = table.rows, table.partner(column)
    dated, clock = (column, other) if table.types[column] == "date" else (other, column)
    if dated is None or clock is None:
        cells = [row.cell(column) for row in rows]
        return cells, cells
    stamps, date = [], ""
    for row in rows:
        date = row.cell(dated) if cell_type(row.cell(dated)) == "date" else date
        stamps.append(f"{date} {row.cell(clock)}".strip() if row.cell(clock) else "")
    if len({cell for row in rows if cell_type(cell := row.cell(dated)) == "date"}) == 1:
        # Often only the day on which the run began.
        return [row.cell(clock) for row in rows], stamps
    return stamps, stamps


def _counts_days(values: Array, name: str, notes: list[str]) -> bool:
    """Whether plain numbers are a spreadsheet's dates, or an instrument's fractions of a day."""
    known = values[np.isfinite(values)]
    serial = bool(known.size and known.min() > 20_000 and known.max() < 80_000)
    if (known.size and re.search(r"day fraction|fraction of (a |the )?day", name, re.I)) or (
        serial and re.search(r"dat[eu]|stamp|serial", name, re.I)
    ):
        notes.append(f"{quoted(name)} was read as a count of days.")
        return True
    if serial and not headings.is_distance(name) and headings.time_unit(name) in ("", "d"):
        notes.append("The times look like a spreadsheet's serial dates, in days. They were kept.")
    return False
