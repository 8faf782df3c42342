"""Coordinates respelled: times that look like numbers, and intervals such as 0-5."""

import datetime
import re
from collections.abc import Callable
from dataclasses import replace

from solvers._observations import headings
from solvers._observations.cells import rough_number, unambiguous
from solvers._observations.tables import DataTable
from solvers._observations.times.timestamps import may_be_clock, with_colons
from solvers._wording import quoted

_SERIAL, _FRACTION = r"[2-7]\d{4}([.,]0+)?", r"0([.,]\d+)?"
_COMPACT = r"(19\d\d|20\d\d)([01]\d)([0-3]\d)([0-2]\d)([0-5]\d)([0-5]\d)?"
_INTERVAL = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:[-–—]|to|bis) ?(\d+(?:[.,]\d+)?) ?([a-z]*)")
_EPOCH = datetime.date(1899, 12, 30)


def spell_out_times(table: DataTable) -> tuple[DataTable, list[str]]:
    """The table with those times respelled, and notes."""
    notes = []
    for column, name in enumerate(table.names):
        kind, clock = table.types.get(column), column + 1
        if kind is None and (found := _middles(table, column)):
            table = found
            notes.append(f"The intervals in {quoted(name)} were read as their middles.")
        elif re.search("date|datum", name, re.I) and table.all_match(column, _SERIAL):
            fractions = clock in table.types and headings.TIME.search(table.names[clock])
            if fractions and table.all_match(clock, _FRACTION):
                table = _days_as(table, clock, _FRACTION, lambda day: str(datetime.timedelta(day)))
            if "clock" in (table.types.get(column - 1), table.types.get(clock)):
                table = _days_as(
                    table, column, _SERIAL, lambda day: str(_EPOCH + datetime.timedelta(day))
                )
        elif headings.TIME_WORD.search(name) and table.all_match(column, _COMPACT):
            cells = [re.sub(_COMPACT, r"\1-\2-\3 \4:\5:\6", row.cell(column)) for row in table.body]
            table = table.with_cells(column, [cell.removesuffix(":") for cell in cells])
        elif kind in ("number", "date", None) and headings.TIME.search(name):
            beside_date = table.types.get(column - 1) == "date"
            cells = [row.cell(column) for row in table.body]
            if clocks := with_colons(cells, name, beside_date=beside_date):
                old, new = next((a, b) for a, b in zip(cells, clocks, strict=True) if a != b)
                notes.append(f"Times such as {quoted(old)} were read as the clock time {new}.")
                table = table.with_cells(column, clocks)
            elif may_be_clock(cells, name):
                notes.append(
                    f"The numbers in {quoted(name)} were read as decimals, but may be clock times. "
                    "If so, head the column “Time of day”."
                )
    return table, notes


def _middles(table: DataTable, column: int) -> DataTable | None:
    cells, names = [row.cell(column) for row in table.body], list(table.names)
    found = {cell: match for cell in set(cells) if (match := _INTERVAL.fullmatch(cell))}
    units = {match[3] for match in found.values()}
    names[column] += "".join(f" ({u})" for u in units if u and not headings.unit(names[column]))
    are_most = 2 * sum(map(found.__contains__, cells)) > len(cells)
    if not (are_most and len(units) == 1 and headings.is_coordinate(names[column])):
        return None
    middles = {cell: sum(map(rough_number, m.group(1, 2))) / 2 for cell, m in found.items()}
    cells = [unambiguous(middles[cell]) if cell in middles else cell for cell in cells]
    return replace(table.with_cells(column, cells), names=names)


def _days_as(
    table: DataTable, column: int, pattern: str, spell: Callable[[float], str]
) -> DataTable:
    cells = (row.cell(column) for row in table.body)
    spelled = [spell(float(c.replace(",", "."))) if re.fullmatch(pattern, c) else c for c in cells]
    return table.with_cells(column, spelled)
