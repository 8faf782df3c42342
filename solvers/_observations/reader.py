"""The public way in, which runs the reader's stages in order."""

import math
import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from solvers._observations import checks, limits
from solvers._observations.cells import cell_type
from solvers._observations.columns import (
    Coordinate,
    coordinate_column,
    number_column,
    sampled_times,
)
from solvers._observations.curves import (
    Concentration,
    Observations,
    counted_downwards,
    from_origin,
    make_curve,
    taken_rows,
)
from solvers._observations.groups import Group, Grouping, Where, group_rows, with_curve_numbers
from solvers._observations.guessing.choice import select_columns
from solvers._observations.messages import AmbiguityError, listed
from solvers._observations.preview import Preview, preview_rows
from solvers._observations.samples import only_samples, without_unused_rows
from solvers._observations.selection import Columns, Selection, find_column, inflow_column
from solvers._observations.sheets import DataSheet, Sheets
from solvers._observations.tables import DataTable, settle_commas, table_under, without_headings
from solvers._observations.times.parts import joined, parts_of_a_time
from solvers._observations.times.spellings import spell_out_times
from solvers._observations.times.timestamps import DAY, ORDERS
from solvers._wording import quoted

_MOST_CURVES = 12


@dataclass(frozen=True)
class _Options:
    columns: Columns | None = None
    sheet: int | str | None = None
    table: int | None = None
    heading_row: int | None = None
    where: Where | None = None
    interval: float | None = None
    downwards: bool | None = None
    decimal: str | None = None
    date_order: str | None = None

    def check(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.date_order not in (None, *ORDERS):
            raise ValueError(
                f"date_order must be one of {', '.join(ORDERS)}, not {self.date_order!r}"
            )
        interval: object = self.interval
        if interval is not None and not (
            isinstance(interval, Real) and 0 < float(interval) < math.inf
        ):
            raise ValueError(f"interval must be a positive number, not {interval!r}")
        for name, index in (("table", self.table), ("heading_row", self.heading_row)):
            if index is not None and not (isinstance(index, Integral) and int(index) >= 0):
                raise ValueError(f"{name} must be a whole number from 0, not {index!r}")
        if self.where is not None and not hasattr(self.where, "items"):
            raise ValueError(f"where must be like {{'port': 'B'}}, not {self.where!r}")
        if self.downwards not in (None, True, False):
            raise ValueError(f"downwards must be True, False or None, not {self.downwards!r}")


class _Reading(NamedTuple):
    """A table with its columns chosen and its rows sorted into curves."""

    table: DataTable
    selection: Selection
    coordinate: Coordinate
    grouping: Grouping
    notes: list[str]


class DataFile:
    """A file's `content`, to look at and to read in several ways. Each sheet is parsed once.

    The methods take the keyword options of `read_observations`. The curves hold times [T] or
    distances [L], and concentrations [M/L³], in the file's units.

    >>> file = DataFile(b"port,t,c\\nA,1,0.1\\nA,2,0.4\\nB,1,0.0\\nB,2,0.2")
    >>> [curve.label for curve in file.curves()]
    ['port A', 'port B']
    >>> file.read(where={"port": "B"}).concentration
    array([0. , 0.2])
    """

    MOST_BYTES = limits.MOST_BYTES

    def __init__(self, content: bytes) -> None:
        self._sheets = Sheets(content)

    def read(self, **options: Any) -> Observations:
        """The one curve. If an id column tells several apart, `where` must choose."""
        chosen = _Options(**options)
        if chosen.columns is not None and len(chosen.columns) != 2:
            raise ValueError(f"columns must be (coordinate, concentration), not {chosen.columns!r}")
        reading = self._reading(None, chosen)
        if len(reading.grouping.groups) > 1:
            raise _which_curve(reading, chosen)
        return _curves(reading, chosen)[0]

    def curves(self, by: int | str | None = None, **options: Any) -> list[Observations]:
        """Every curve, up to 12: one for each value of the id column and each concentration.

        `by` is the id column's index or name. None guesses it, and -1 keeps the rows together.
        `columns` may be (coordinate, first concentration, second concentration, …).
        """
        chosen = _Options(**options)
        reading = self._reading(by, chosen)
        count = len(reading.grouping.groups) * len(reading.selection.concentrations)
        if count > _MOST_CURVES:
            raise ValueError(
                f"The table holds {count:,} curves, and at most {_MOST_CURVES} are read at once. "
                "Choose among them with where= or columns=."
            )
        return _curves(reading, chosen)

    def preview(self, by: int | str | None = None, **options: Any) -> Preview:
        """The grid and what `curves` would take from it, as far as that can be decided."""
        chosen = _Options(**options)
        sheet = self._sheets.with_curve(chosen.sheet)
        index, table, id_column = 0, None, None
        columns: tuple[int | None, ...] = ()
        taken: set[int] = set()
        # Each step that succeeds adds to the picture. Reading reports the one that fails.
        with suppress(ValueError):
            if sheet.tables:
                index, table = _choose_table(sheet, _Options())
            chosen.check()
            index, table = _choose_table(sheet, chosen)
            table = settle_commas(table, chosen.decimal)
            typed = _tidied(table, chosen.columns)[0]
            selection = select_columns(typed, chosen.columns, has_interval=bool(chosen.interval))
            columns = (selection.coordinate, *selection.concentrations)
            first = selection.concentrations[0]
            taken = {row.line for row in table.rows if cell_type(row.cell(first)) == "number"}
            reading = self._reading(by, chosen)
            id_column = reading.grouping.by
            table = replace(table, names=table.names + reading.table.names[len(table.names) :])
            taken = _taken_lines(reading, chosen)
        alike = Counter(tuple(found.names) for found in sheet.tables)
        return Preview(
            sheets=list(self._sheets.names),
            sheet=sheet.name,
            tables=[
                found.describe(with_title=alike[tuple(found.names)] > 1) for found in sheet.tables
            ],
            table=index,
            heading_row=table.heading_rows[0].line if table and table.heading_rows else 0,
            headings=dict(enumerate(table.names)) if table else {},
            columns=columns,
            by=id_column,
            rows=preview_rows(sheet.grid, table, taken),
        )

    def _reading(self, by: int | str | None, options: _Options) -> _Reading:
        options.check()
        sheet = self._sheets.with_curve(options.sheet)
        table = _choose_table(sheet, options)[1]
        notes = list(sheet.grid.notes)
        if len(self._sheets.names) > 1:
            notes.append(f"Of {len(self._sheets.names)} sheets, {quoted(sheet.name)} was read.")
        if options.sheet is None:
            notes += [
                f"Sheet {quoted(name)} was passed over. {why}"
                for name, why in self._sheets.refusals.items()
            ]
        if len(sheet.tables) > 1 and options.table is None and not options.heading_row:
            notes.append(
                f"The file holds {len(sheet.tables)} tables. Only the one from line "
                f"{table.first_line} to {table.body[-1].line} was read."
            )
        table, respelled = _tidied(settle_commas(table, options.decimal), options.columns)
        selection = select_columns(table, options.columns, has_interval=bool(options.interval))
        table, set_aside = only_samples(table, selection)
        notes += [*selection.notes, *respelled, *set_aside]
        if selection.coordinate is None:
            coordinate = sampled_times(table, selection.concentrations[0], options.interval)
        else:
            coordinate = coordinate_column(
                table, selection.coordinate, options.decimal, options.date_order
            )
            if options.interval:
                notes.append("The interval was not used, since a column holds the coordinate.")
        if np.isnan(coordinate.values).all():
            raise ValueError("No row has a number in both of the chosen columns.")
        at = coordinate.values
        # A clock with no date starts again every day.
        is_daily = coordinate.undated and np.ptp(checks.known(at)) > DAY / 2
        starts = [] if is_daily else checks.restarts(at)
        if starts and len(group_rows(table, selection, at, None, None).series) == 1:
            signal = _concentration(table, selection.concentrations[0], options).values
            if not checks.are_replicates(at, signal, starts):
                table = with_curve_numbers(table, starts)
        grouping = group_rows(table, selection, at, by, options.where)
        return _Reading(table, selection, coordinate, grouping, notes)


def read_observations(
    path: str | os.PathLike[str],
    columns: Columns | None = None,
    *,
    sheet: int | str | None = None,
    table: int | None = None,
    heading_row: int | None = None,
    where: Where | None = None,
    interval: float | None = None,
    downwards: bool | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Observations:
    """Read a measured curve from CSV, TSV, aligned text, xlsx, xls or ods.

    The numbers keep the file's units, whether times [T], distances [L] or concentrations [M/L³].
    Dates and clock times become seconds since the earliest row. What is not given is guessed, and
    a guess that is not safe raises an `AmbiguityError`, which names the argument to pass.

    columns : (coordinate, concentration), each an index from 0 or a name
    sheet : a workbook's sheet, by index from 0 or by name
    table : which of the sheet's tables, from 0
    heading_row : the line of the headings, from 1, or 0 if there are none
    where : {column: value} keeps only the rows with that value
    interval : the time [T] between rows if no column holds it; the coordinate may then be None
    downwards : whether to negate the coordinate; by default only a negative depth is negated
    decimal : the decimal mark, "." or ","
    date_order : "dmy", "mdy" or "ymd"

    >>> _ = Path("run.csv").write_text("time;c\\n1;0,25\\n2;0,5")
    >>> read_observations("run.csv").concentration
    array([0.25, 0.5 ])
    """
    with Path(path).open("rb") as file:
        content = file.read(DataFile.MOST_BYTES + 1)
    place: dict[str, Any] = {"sheet": sheet, "table": table, "heading_row": heading_row}
    place |= {"columns": columns, "where": where}
    return DataFile(content).read(
        **place, interval=interval, downwards=downwards, decimal=decimal, date_order=date_order
    )


def _choose_table(sheet: DataSheet, options: _Options) -> tuple[int, DataTable]:
    tables = sheet.tables
    if not tables:
        raise sheet.no_table()
    if options.heading_row:
        table = table_under(sheet.grid, options.heading_row)
        return sum(found.body[-1].line < table.body[-1].line for found in tables[:-1]), table
    index = options.table
    if index is None:
        index = max(range(len(tables)), key=lambda i: tables[i].merit())
    if index >= len(tables):
        raise ValueError(
            f"There is no table {index}. They are counted from 0 to {len(tables) - 1}."
        )
    return index, without_headings(tables[index]) if options.heading_row == 0 else tables[index]


def _tidied(table: DataTable, columns: Columns | None) -> tuple[DataTable, list[str]]:
    """The parts of a time are put together, unless one of the smaller ones has been asked for."""
    table, unused = without_unused_rows(table)
    table, notes = spell_out_times(table)
    if parts := parts_of_a_time(table):
        asked = {find_column(table, column) for column in columns or () if column is not None}
        if asked.isdisjoint(list(parts.values())[1:]):
            table, note = joined(table, parts)
            notes.append(note)
    return table, notes + unused


def _which_curve(reading: _Reading, options: _Options) -> AmbiguityError:
    table, groups = reading.table, reading.grouping.groups
    column = next(c for c in groups[0].ids if len({group.ids.get(c) for group in groups}) > 1)
    values = list(dict.fromkeys(group.ids[column] for group in groups))
    name = table.names[column]
    key = name if name and table.names.count(name) == 1 else column
    example = dict([*(options.where or {}).items(), (key, values[0])])
    return AmbiguityError(
        f"The column {quoted(table.name(column))} tells {len(values):,} curves apart "
        f"({listed(values, _MOST_CURVES)}), so the table is ambiguous: which one is wanted?",
        "where",
        {value: f"{table.name(column)} {value}" for value in values[:100]},
        f"where={example!r} or another of these values",
    )


def _concentration(table: DataTable, column: int, options: _Options) -> Concentration:
    return Concentration(column, *number_column(table, column, options.decimal))


def _taken_lines(reading: _Reading, options: _Options) -> set[int]:
    table, groups = reading.table, reading.grouping.groups
    columns = [_concentration(table, c, options).values for c in reading.selection.concentrations]
    return {table.rows[i].line for c in columns for group in groups for i in taken_rows(group, c)}


def _curves(reading: _Reading, options: _Options) -> list[Observations]:
    table, selection, coordinate, grouping, notes = reading
    coordinate, along = from_origin(coordinate, grouping.series), selection.coordinate
    if along is None:
        coordinate = _each_from_zero(coordinate, grouping.series, options.interval or 0)
    else:
        coordinate = counted_downwards(coordinate, table.names[along], options.downwards)
    concentrations = [_concentration(table, c, options) for c in selection.concentrations]
    inflow = None
    if (column := inflow_column(table, selection)) is not None:
        # Doubt about a column that was not asked for is no reason to refuse the file.
        with suppress(AmbiguityError):
            inflow = _concentration(table, column, options)
    curves = []
    for group in grouping.groups:
        for concentration in concentrations:
            curve = make_curve(table, group, along, coordinate, concentration, inflow)
            label = _label(table, group, concentration.column, selection)
            curves.append(replace(curve, label=label, notes=[*dict.fromkeys(notes + curve.notes)]))
    return curves


def _each_from_zero(coordinate: Coordinate, series: list[list[int]], interval: float) -> Coordinate:
    """Each curve of a long table counts its own readings."""
    values = coordinate.values.copy()
    for rows in series:
        values[rows] = float(interval) * np.arange(len(rows))
    return coordinate._replace(values=values)


def _label(table: DataTable, group: Group, column: int, selection: Selection) -> str:
    parts = [f"{table.names[c]} {value}".strip() for c, value in group.ids.items()]
    if len(selection.concentrations) > 1:
        name = table.name(column)
        parts.append(f"{name} (column {column + 1})" if table.names.count(name) > 1 else name)
    return ", ".join(parts)
