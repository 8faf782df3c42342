"""Where a sheet's tables of wells lie.

The search for a curve's table counts numbers. Here a row may hold only names and non-detects, and
its headings may be dates, so a table is found by its headings.
"""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from solvers._observations.cells import Grid, Row, cell_type, spread_sample
from solvers._observations.formats.text import SPACES
from solvers._observations.numerals import marks_in
from solvers._observations.tables import DataTable, settle_commas
from solvers._wells.columns import WellColumn, columns_under, kind_of
from solvers._wells.headings import role_of
from solvers._wells.names import is_analyte, is_well
from solvers._wells.results import read_result
from solvers._wells.times import is_serial
from solvers._wording import quoted

_KEYS = {"well", "label", "time", "analyte"}
_TELLING = _KEYS | {"result", "unit", "x", "y"}
_NEW_PAGE = re.compile(r"\b(?:continued|cont'?d|page|seite)\b", re.IGNORECASE)
_TITLES = "Title above the rows"


@dataclass(frozen=True, eq=False)
class WellTable:
    above: list[Row]
    head: list[Row]
    body: list[Row]
    # The row of headings in which dates or times run across.
    time_row: Row | None
    separator: str

    @cached_property
    def columns(self) -> list[WellColumn]:
        head = _telling_rows(self.head, self.time_row) if self.time_row else self.head
        return columns_under(head, self.time_row, [*filter(_is_data, spread_sample(self.body))])

    @cached_property
    def plain(self) -> DataTable:
        """As the reader of curves has a table."""
        names = [column.name for column in self.columns]
        return DataTable(self.above, self.head, self.body, names, {}, self.separator)

    @cached_property
    def decimal_marks(self) -> set[str]:
        cells = (cell for c in self.columns if c.kind == "result" for cell in c.cells)
        return marks_in([read_result(cell).number for cell in cells])

    @property
    def captions(self) -> list[str]:
        """The titles above the table and the footnotes below it."""
        below = [row for row in self.body[-12:] if not _is_data(row)]
        return [row.text[:300] for row in self.above[-12:] + below]

    def headed(self, *roles: str) -> list[WellColumn]:
        return [column for column in self.columns if column.role in roles]

    def check_cells(self) -> None:
        """Refuses a text in which the cells may have slipped from under their headings."""
        if self.head:
            settle_commas(self.plain, ".")
        rows = [*self.head[:1], *filter(_is_data, self.body)] if self.separator in SPACES else []
        if odd := next((row for row in rows if len(row.cells) != len(rows[0].cells)), None):
            raise ValueError(
                f"Line {odd.line}, {quoted(odd.text)}, has {len(odd.cells)} cells between spaces, "
                f"and line {rows[0].line} has {len(rows[0].cells)}. Save the table as CSV or xlsx."
            )


@dataclass
class _Block:
    """A run of data, and the rows between it and the run before."""

    gap: list[Row]
    body: list[Row] = field(default_factory=list)


def find_tables(grid: Grid) -> list[WellTable]:
    """From top to bottom. A table goes on where its headings are only repeated."""
    blocks: list[_Block] = []
    gap: list[Row] = []
    for row in filter(_filled, grid.rows):
        if not _is_data(row) or (not blocks and _are_serial_dates(row)):
            gap.append(row)
            continue
        if not blocks or any(_begins_table(line, row, blocks[-1]) for line in gap):
            blocks.append(_Block(gap))
        else:
            blocks[-1].body += gap
        blocks[-1].body.append(row)
        gap = []
    tables: list[WellTable] = []
    for block in blocks:
        table = _table(block, grid.separator)
        table.body.extend(gap if block is blocks[-1] else [])
        if tables and _continues(tables[-1], table):
            tables[-1].body.extend(table.above + table.body)
        else:
            tables.append(table)
    return [part for table in tables for part in _side_by_side(_with_titles(table))]


def _label(row: Row) -> str:
    """The role of the row's first cell, if that is a heading and not a name such as E or Day 3."""
    first = next(filter(None, row.cells), "")
    return role_of(first) if first[1:] and not re.search(r"\d", first) else ""


def _is_data(row: Row) -> bool:
    if row.comment or len(row.cells) - row.cells.count("") < 2:
        return False
    if "result" not in map(kind_of, row.cells):
        return False
    # Under a heading such as "Parameter", pH is data. In the first column it may label a heading.
    if _label(row) not in ("", "result", "flag") and "time" not in map(kind_of, row.cells):
        return False
    # A column of flags may be headed ND.
    return any(map(str.isdecimal, "".join(row.cells))) or _known(row) < 2


def _known(row: Row) -> int:
    return len({role_of(cell) for cell in row.cells if cell[1:] or cell in "xyXY"} & _TELLING)


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _are_serial_dates(row: Row) -> bool:
    return not row.cell(0) and all(map(is_serial, filter(None, row.cells)))


def _times_over(row: Row, below: list[Row]) -> int:
    """How many of the row's cells are times with results below them, and no further times."""
    is_labelled = _label(row) in _KEYS or _are_serial_dates(row)
    count = 0
    for c, kind in enumerate(map(kind_of, row.cells)):
        if kind == "time" or (kind == "result" and is_labelled):
            kinds = {kind_of(line.cell(c)) for line in below}
            count += "result" in kinds and "time" not in kinds and not is_serial(below[0].cell(0))
    return count


def _begins_table(row: Row, below: Row, block: _Block) -> bool:
    kinds = set(map(kind_of, row.cells))
    if _filled(row) < 2:
        return False
    if _times_over(row, [below]) > 1 and "time" not in map(kind_of, below.cells):
        return True
    if kinds & {"time", "result"}:
        return _known(row) > 2
    # Details of the project may stand above the table, with numbers of their own.
    follows_details = len(block.body) < 12 and _filled(row) > max(map(_filled, block.body))
    return _label(row) in _KEYS or _known(row) > 1 or follows_details


def _table(block: _Block, separator: str) -> WellTable:
    near, data = block.gap[-15:], block.body[:50]
    wide = [row for row in near if _filled(row) > 1 or not row.cell(0)]
    has_dates = 2 * sum("time" in map(kind_of, row.cells) for row in data) > len(data)
    # Headings that name the time leave it in a column, beside wells that are only numbered.
    timed = [] if has_dates else [row for row in wide if _runs_across(row, data)]
    time_row = max(
        timed, key=lambda row: _times_over(row, data) + (_label(row) == "time"), default=None
    )
    worded = [row for row in reversed(wide) if "time" not in map(kind_of, row.cells)]
    main = time_row or max(worded, key=lambda row: _heading_merit(row, data), default=None)
    if main is None:
        return WellTable(block.gap, [], block.body, None, separator)
    gap = block.gap
    start = gap.index(main)
    end = start + 1
    while start and _is_upper_heading(gap[start - 1], gap[start], data, bool(time_row)):
        start -= 1
    while end < len(gap) and _is_lower_heading(gap[end], data):
        end += 1
    return WellTable(gap[:start], gap[start:end], gap[end:] + block.body, time_row, separator)


def _runs_across(row: Row, data: list[Row]) -> bool:
    count = _times_over(row, data)
    has_dates = "time" in map(kind_of, row.cells)
    if not has_dates and _label(row) == "time" and kind_of(data[0].cell(0)) == "result":
        return False
    # A title may give the date of the report.
    return count > 1 or (count == 1 and has_dates and _filled(row) >= _filled(data[0]))


def _heading_merit(row: Row, data: list[Row]) -> tuple[bool, int, int]:
    return 2 * _filled(row) > _filled(data[0]), _known(row), _filled(row)


def _over_results(row: Row, data: list[Row]) -> list[str]:
    return [
        cell
        for c, cell in enumerate(row.cells)
        if cell and any(kind_of(line.cell(c)) == "result" for line in data)
    ]


def _is_upper_heading(row: Row, below: Row, data: list[Row], is_across: bool) -> bool:
    if row.line != below.line - 1 or not (cells := _over_results(row, data)):
        return False
    if not row.cell(0):
        return True
    if is_across:
        return _filled(row) > 1
    is_worded = all(kind_of(cell) == "text" for cell in cells)
    is_detail = row.cell(0).endswith(":") or _label(row) == "label"
    return is_worded and _filled(row) > 1 and (_label(row) in _KEYS or _filled(row) > 2) > is_detail


def _is_lower_heading(row: Row, data: list[Row]) -> bool:
    kinds = set(map(kind_of, _over_results(row, data)))
    is_first_sample = "time" in map(kind_of, row.cells) or is_well(row.cell(0))
    is_title = _filled(row) == 1 and bool(row.cell(0))
    return kinds - {"empty"} == {"text"} and not (is_first_sample or is_title)


def _telling_rows(head: list[Row], time_row: Row) -> list[Row]:
    """Where dates run across, a row's first cell may say what that row holds, as "Lab ID" does."""
    first = next(c for c, cell in enumerate(time_row.cells) if kind_of(cell) in ("time", "result"))
    labels = {
        row.line: role_of(next(filter(None, reversed(row.cells[:first])), "")) for row in head
    }
    has_wells = "well" in (labels[row.line] for row in head if row is not time_row)
    kept = []
    for row in head:
        label, cells = labels[row.line], [*filter(None, row.cells[first:])]
        if row is time_row or not cells or any(map(is_analyte, cells)):
            kept.append(row)
        elif label in ("well", "label") and (label == "well" or not has_wells):
            kept.append(row._replace(cells=[""] * first + row.cells[first:]))
        elif label in ("", "unit", "analyte", "result", "flag"):
            kept.append(row)
    return kept


def _continues(table: WellTable, more: WellTable) -> bool:
    if not table.head or [row.cells for row in table.head] != [row.cells for row in more.head]:
        return False
    known = {row.text for row in table.above}
    return all(
        row.text in known or _NEW_PAGE.search(row.text) or is_well(_title(row))
        for row in more.above
    )


def _title(row: Row) -> str:
    """The text of a row that holds one name, as "MW-1" or "Well: MW-1" does."""
    cells = [cell for cell in row.cells if cell]
    if len(cells) == 2 and role_of(cells[0]) in ("well", "analyte"):
        return cells[1]
    text = cells[0] if len(cells) == 1 and cell_type(cells[0]) == "text" else ""
    return re.sub(r"^(?:monitoring )?well(?: id)?(?:: *| (?=[a-z]+[- ]?\d))", "", text, flags=re.I)


def _with_titles(table: WellTable) -> WellTable:
    """Where each block of rows has a title, the table with one more column that repeats it."""
    rows = table.above[-1:] + table.body
    last = next(row.line for row in reversed(rows) if _is_data(row))
    short = (row for row in rows if row.line < last and _filled(row) < 3 and not _is_data(row))
    titles = {row.line: text for row in short if (text := _title(row))}
    titles = {line: text for line, text in titles.items() if not _NEW_PAGE.search(text)}
    first = next(row.line for row in rows if _is_data(row))
    if not (table.head and titles and min(titles) < first < max(titles)):
        return table
    width, title, body = max(len(row.cells) for row in table.head + table.body), "", []
    for row in rows:
        title = titles.get(row.line, title)
        body.append(row if row.line in titles else _with_cell(row, width, title))
    head = [_with_cell(row, width, _TITLES * (row is table.head[-1])) for row in table.head]
    time_row = table.time_row and head[table.head.index(table.time_row)]
    return replace(table, head=head, time_row=time_row, body=body[len(table.above[-1:]) :])


def _with_cell(row: Row, column: int, cell: str) -> Row:
    return row._replace(cells=[*map(row.cell, range(column)), cell])


def _side_by_side(table: WellTable) -> list[WellTable]:
    """A table that names its wells again beyond an empty column is a second table."""
    wells = [column.number for column in table.headed("well")]
    gaps = [c.number for c in table.columns if not (c.cells or c.name) and wells[1:]]
    cut = next((gap for gap in gaps if wells[0] < gap < wells[-1]), None)
    if cut is None:
        return [table]
    parts = []
    for keep in (lambda c: c < cut, lambda c: c > cut):
        rows = [
            row._replace(cells=[cell * keep(c) for c, cell in enumerate(row.cells)])
            for row in table.above + table.head + table.body
        ]
        parts += find_tables(Grid(rows, table.separator))
    return parts
