"""From a grid to its tables: where each one lies, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from solvers._observations import headings
from solvers._observations.cells import (
    VALUES,
    CellType,
    Grid,
    Row,
    cell_type,
    count_values,
    rough_number,
    spread_sample,
)
from solvers._observations.formats.text import (
    SPACES,
    align_headings,
    align_tabs,
    align_values,
    column_spans,
    is_indented,
)
from solvers._observations.messages import AmbiguityError, listed
from solvers._observations.numerals import marks_in
from solvers._wording import quoted

# How far above the data a heading may stand, in rows.
_HEADING_REACH = 6


@dataclass(frozen=True)
class DataTable:
    # Titles and notes since the table before.
    above: list[Row]
    # The row of headings, and then any rows of units.
    heading_rows: list[Row]
    body: list[Row]
    names: list[str]
    # The commonest cell type of each column that holds values.
    types: dict[int, CellType]
    separator: str
    # There is one heading too few, and it may be the first or the last that is missing.
    unsure_headings: bool = False

    @cached_property
    def rows(self) -> list[Row]:
        return [row for row in self.body if not row.comment]

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def sample(self, column: int) -> list[str]:
        return [row.cell(column) for row in spread_sample(self.rows)]

    @cached_property
    def decimal_marks(self) -> set[str]:
        return marks_in([cell for column in self.types for cell in self.sample(column)])

    @cached_property
    def gaps(self) -> list[int]:
        """The empty columns, which part tables that stand side by side."""
        return [c for c, name in enumerate(self.names) if not (name or any(self.sample(c)))]

    def partner(self, column: int) -> int | None:
        """The clock column that goes with a date column, or the other way round."""
        for step in (1, -1):
            # The day of the week may stand between them.
            other = column + step if column + step in self.types else column + 2 * step
            if {self.types.get(column), self.types.get(other)} == {"date", "clock"}:
                return other
        return None

    def all_match(self, column: int, pattern: str) -> bool:
        """Whether the column's numbers and clock times are all written so."""
        cells = [cell for cell in self.sample(column) if cell_type(cell) in ("number", "clock")]
        return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)

    def with_cells(self, column: int, cells: list[str]) -> "DataTable":
        body, types = [], dict(self.types)
        for row, cell in zip(self.body, cells, strict=True):
            if cell != row.cell(column):
                row = row._replace(cells=[*row.cells[:column], cell, *row.cells[column + 1 :]])
                types[column] = cell_type(cell)
            body.append(row)
        return replace(self, body=body, types=dict(sorted(types.items())))

    @property
    def first_line(self) -> int:
        return (self.heading_rows or self.body)[0].line

    def describe(self, *, with_title: bool) -> str:
        names = listed([name for name in self.names if name], 4) or "no headings"
        title = f" under {quoted(self.above[-1].text)}" if with_title and self.above else ""
        return f"Lines {self.first_line} to {self.body[-1].line}: {names}{title}"

    def merit(self) -> tuple[bool, ...]:
        """How much the table looks like a measured curve, and not like settings or standards."""
        names = [self.names[column] for column in self.types]
        size = sum(_is_data(row, 1) for row in self.body[:20])
        timed = any(kind != "number" for kind in self.types.values())
        measured = [c for c in self.types if headings.is_concentration(self.names[c])]
        return (
            size > 2,
            timed or any(map(headings.is_coordinate, names)),
            bool(measured),
            size > 4,
            any(len(set(self.sample(column)) - {""}) > 2 for column in measured),
            size > 12,
        )


def find_tables(grid: Grid) -> list[DataTable]:
    """The grid's tables from top to bottom. Tables that stand side by side count as one."""
    rows = grid.rows
    counts = Counter(min(count_values(r.cells), 2) for r in spread_sample(rows) if not r.comment)
    # A long single column may stand under a few details of the run.
    least = 2 if counts[2] > 3 or counts[2] > counts[1] / 4 else 1
    blocks = _blocks(rows, least)
    tables: list[DataTable] = []
    top = 0
    for (start, end), (following, _) in pairwise([*blocks, (0, 0)]):
        if not following:
            end = len(rows)
        while end < following and _ends_a_table(rows[end - 1], rows[end]):
            end += 1
        table = _table(rows[top:start], rows[start:end], grid.separator, least)
        if tables and not any(table.names) and table.types == tables[-1].types:
            table = replace(table, names=tables[-1].names)
        # A lone row of numbers is a detail of the run, such as its date, unless headings say more.
        # Between spaces, the words of any title pass for headings.
        needed = 2 if grid.separator in SPACES else 0
        is_named = any(_known_words(row) >= needed for row in table.heading_rows)
        if end - start > 1 or is_named or not (following or tables):
            tables.append(table)
            top = end
    return tables


def without_headings(table: DataTable) -> DataTable:
    above = sorted(table.above + table.heading_rows)
    return DataTable(above, [], table.body, [""] * len(table.names), table.types, table.separator)


def table_under(grid: Grid, heading_row: int) -> DataTable:
    """The table whose headings the user has pointed out."""
    above = [row for row in grid.rows if row.line <= heading_row]
    if not above or above[-1].line != heading_row:
        raise ValueError(f"There are no headings on line {heading_row}, which is empty.")
    below = grid.rows[len(above) :]
    found = find_tables(grid._replace(rows=below))
    if not found:
        raise ValueError(f"There are no numbers below line {heading_row}.")
    rows = [row for row in below if row.line <= found[0].body[-1].line]
    least = 2 if len(found[0].types) > 1 and any(_is_data(row, 2) for row in rows) else 1
    start = next(i for i, row in enumerate(rows) if _is_data(row, least))
    return _table(above + rows[:start], rows[start:], grid.separator, least, heading_row)


def _is_data(row: Row, least: int) -> bool:
    values = (cell for cell in row.cells if cell_type(cell) in VALUES)
    return not row.comment and len([*islice(values, least)]) == least


def _ends_a_table(previous: Row, row: Row) -> bool:
    """Whether `row` is a last row whose reading is missing."""
    return row.line == previous.line + 1 and cell_type(row.cell(0)) in VALUES


def _value_columns(rows: list[Row]) -> set[int]:
    return {c for row in rows for c, cell in enumerate(row.cells) if cell_type(cell) in VALUES}


def _blocks(rows: list[Row], least: int) -> list[tuple[int, int]]:
    """The indices at which each table's data start and end."""
    runs: list[list[int]] = []
    for i, row in enumerate(rows):
        if not _is_data(row, least):
            continue
        if runs and runs[-1][1] == i and row.line == rows[i - 1].line + 1:
            runs[-1][1] = i + 1
        else:
            runs.append([i, i + 1])
    blocks: list[tuple[int, int]] = []
    heading = None
    for start, end in runs:
        first, last = blocks[-1] if blocks else (0, 0)
        gap, after = rows[last:start], rows[start : min(end, start + 5)]
        new_heading = _heading_among(gap, after)
        before = [row for row in rows[max(first, last - 5) : last] if _is_data(row, least)]
        if not blocks or _begins_anew(heading, before, new_heading, after):
            blocks.append((start, end))
            heading = new_heading or heading
        else:
            blocks[-1] = (first, end)
    return blocks


def _heading_among(gap: list[Row], below: list[Row]) -> Row | None:
    """A row that puts words over the values below it."""
    if not gap:
        return None
    columns = _value_columns(below)
    found = [
        row
        for row in reversed(gap[-_HEADING_REACH:])
        if sum(cell_type(row.cell(c)) == "text" for c in columns) >= min(2, len(columns))
    ]
    return max(found, key=_names_coordinate, default=None)


def _names_coordinate(row: Row | None) -> bool:
    return row is not None and any(map(headings.is_coordinate, row.cells))


def _known_words(row: Row | None) -> int:
    """How many of the coordinate and the concentration the row names."""
    return _names_coordinate(row) + bool(row and any(map(headings.is_concentration, row.cells)))


def _begins_anew(old: Row | None, before: list[Row], new: Row | None, after: list[Row]) -> bool:
    """Whether a gap ends a table. It may also hold a note, or the top of a new page."""
    same_heading = new is None or (old is not None and new.cells == old.cells)
    if same_heading and len(before) > 2 and _changes_label(before, after):
        return False
    columns, next_columns = _value_columns(before), _value_columns(after)
    named = [c for c in sorted(columns) if old and headings.is_coordinate(old.cell(c))]
    restarts = all(_restarts(before, after, c) for c in named or [min(columns)])
    if len(columns) == 1 == len(next_columns):
        restarts = False
    if new is None:
        shifted = min(columns) != min(next_columns) and len(before) < 3 and old is None
        return shifted or (restarts and len(before) > 2)
    if same_heading:
        return restarts
    if restarts or min(columns) != min(next_columns):
        return True
    apart = new.line > before[-1].line + 1 and not new.comment
    # Settings come in short blocks, and a note interrupts a long one.
    short = len(before) < 4
    if (apart and _names_coordinate(new)) or (short and _known_words(new) > _known_words(old)):
        return True
    other_types = cell_type(before[-1].cell(min(columns))) != cell_type(after[0].cell(min(columns)))
    return other_types or (columns != next_columns and (apart or short))


def _restarts(before: list[Row], after: list[Row], column: int) -> bool:
    """Whether a column that ran one way turns back."""
    values = [rough_number(row.cell(column)) for row in before]
    step = rough_number(after[0].cell(column)) - values[-1]
    if all(a < b for a, b in pairwise(values)):
        return step < 0
    return all(a > b for a, b in pairwise(values)) and step > 0


def _changes_label(before: list[Row], after: list[Row]) -> bool:
    """Whether one of the first columns tells the rows on either side of a gap apart."""
    for column in range(min(len(after[0].cells), 3) if len(after[0].cells) > 2 else 0):
        old, new = ({row.cell(column) for row in rows} for rows in (before, after))
        if len(old) == len(new) == 1 and old != new:
            return True
    return False


def _table(
    above: list[Row], body: list[Row], separator: str, least: int, heading_row: int = 0
) -> DataTable:
    """The table around `body`, which starts with a row of data."""
    data = [row for row in spread_sample(body) if _is_data(row, least)] or body[:1]
    if separator in SPACES and len(data) > 3 and is_indented(body[0], data[1:], separator):
        above, body, data = [*above, body[0]._replace(comment=True)], body[1:], data[1:]
    spans = column_spans(data, separator) if separator in SPACES else []
    aligned = [align_values(row, spans, separator) for row in data]
    if spans and _value_columns(aligned):
        body, data = [align_values(row, spans, separator) for row in body], aligned
    counts = Counter(c for row in data for c in _value_columns([row]))
    dense = sorted(c for c in counts if counts[c] >= 0.5 * max(counts.values()))
    # Rows such as "Length, 10, 2" or "Time, 10, 20" hold numbers without being data.
    start = next((i for i, row in enumerate(body) if cell_type(row.cell(dense[0])) != "text"), 0)
    above, body = above + body[:start], body[start:]
    while above and above[-1].line != heading_row and _lacks_a_reading(above[-1], body[0], dense):
        first = above.pop()
        body.insert(0, align_values(first, spans, separator))
    types = _column_types([row for row in spread_sample(body) if not row.comment], dense)
    width = 1 + max([*types, *(c for row in data for c, cell in enumerate(row.cells) if cell)])

    near = (
        [row for row in above if row.line >= heading_row]
        if heading_row
        else above[-_HEADING_REACH:]
    )
    if spans:
        near = [align_headings(row, spans) for row in near]
    elif separator == "\t":
        near = [align_tabs(row, data) for row in near]
    heading = near[0] if heading_row else _best_heading(near, dense, width)
    if heading is None:
        return DataTable(above, [], body, [""] * width, types, separator)
    below = [row for row in near if row.line > heading.line]
    units = [row for row in below if _are_units(row, dense) and not count_values(row.cells)]
    names = list(heading.cells)
    for row in near:
        if row.line == heading.line - 1:
            # The first word of "Pore volume" may stand on a line of its own.
            tops = (row.cell(c) for c in range(len(names)))
            names = [
                f"{top} {name}" if top.casefold() in ("pore", "relative") else name
                for top, name in zip(tops, names, strict=True)
            ]
    for row in units[:1]:
        names += [""] * (len(row.cells) - len(names))
        spelled = [row.cell(c).strip("()[]") for c in range(len(names))]
        # A name over a pair of columns, such as mL and mAU, is that of the second.
        for c in range(len(names) - 1):
            if heading.cell(c) and not names[c + 1] and spelled[c + 1]:
                is_axis = headings.is_coordinate(spelled[c]) or headings.VOLUME.search(spelled[c])
                if is_axis and not headings.is_coordinate(names[c]):
                    names[c : c + 2] = "", names[c]
        names = [f"{n} ({u})" if n and u else n or u for n, u in zip(names, spelled, strict=True)]
    unsure = False
    if len(names) == width - 1 and names[-1] and width - 1 in dense:
        unnamed, unsure = _unnamed_column(heading, data, types)
        if unnamed < len(names):
            names.insert(unnamed, "")
            cells = [*heading.cells[:unnamed], "", *heading.cells[unnamed:]]
            heading = heading._replace(cells=cells)
    while len(names) > width and not names[-1]:
        names.pop()
    names += [""] * (width - len(names))
    body = [
        row for row in above if row.line > heading.line and row.line not in {u.line for u in units}
    ] + body
    above = [row for row in above if row.line < heading.line]
    return DataTable(above, [heading, *units], body, names, types, separator, unsure)


def _are_units(row: Row, dense: list[int]) -> bool:
    """Words beside the numbers do not count."""
    return headings.are_units(row.cells[: dense[-1] + 1])


def _lacks_a_reading(row: Row, below: Row, dense: list[int]) -> bool:
    """Whether `row` is like the one below it, but with a gap or a word in place of a number."""
    if row.comment:
        return False
    if len(row.cells) < 2:
        return len(dense) == 1 and cell_type(row.cell(0)) == "blank" and row.text[:1] != "-"
    alike = [c for c in _value_columns([row]) if cell_type(row.cell(c)) == cell_type(below.cell(c))]
    return bool(alike) and cell_type(row.cell(dense[0])) != "text"


def _column_types(rows: list[Row], dense: list[int]) -> dict[int, CellType]:
    types: dict[int, CellType] = {}
    for column in sorted(_value_columns(rows)):
        tally = Counter[CellType](cell_type(row.cell(column)) for row in rows)
        best = max(VALUES, key=lambda kind: tally[kind])
        if column in dense or tally[best] > tally["text"]:
            types[column] = best
    return types


def _best_heading(rows: list[Row], dense: list[int], width: int) -> Row | None:
    """Of the rows above the data, the nearest that names the columns best."""

    def is_candidate(row: Row) -> bool:
        filled = sum(map(bool, row.cells))
        # A comment is a sentence, unless it has one word for each column.
        if row.comment and len(row.cells) not in (width, max(width - 1, 2)):
            return False
        # "Flow, 1.5" is a setting, but "Time, 10, 20" heads the curves of two depths.
        if 2 * count_values(row.cells) >= filled and not _known_words(row):
            return False
        worded = any(cell_type(row.cell(c)) == "text" for c in dense) or len(row.cells) == width - 1
        return worded and (filled > 1 or not row.cell(0) or len(dense) == 1) and filled > 0

    def merit(row: Row) -> tuple[bool, ...]:
        known = _known_words(row) > 0
        wordy = not count_values(row.cells)
        covers = all(row.cell(c) for c in dense if c) or len(row.cells) == width - 1
        fits = covers and not any(row.cells[width:])
        # Of a title and headings that both say "time", the nearer one wins.
        nearest = row is candidates[0] and known
        return (
            not _are_units(row, dense) or (known and all(len(c) < 2 for c in row.cells)),
            (fits or nearest) and known and (wordy or nearest),
            fits and wordy,
            known,
            wordy,
        )

    candidates = [row for row in reversed(rows) if is_candidate(row)]
    return max(candidates, key=merit, default=None)


def _unnamed_column(heading: Row, data: list[Row], types: dict[int, CellType]) -> tuple[int, bool]:
    """Which column has no heading if there is one too few, and whether that is in doubt."""
    for column, kind in types.items():
        if kind == "date" and types.get(column + 1) == "clock":
            return column + 1, False
    last = len(heading.cells)
    # R leaves its column of row names without a heading, and a heading "#" looks like a comment.
    if 0 not in types:
        return 0, False
    first, second = ([rough_number(row.cell(c)) for row in data[:50]] for c in (0, 1))
    if last < 2 or len(data) < 2 or any(b - a != 1 for a, b in pairwise(first)):
        return last, False
    if heading.comment or data[0].source.lstrip().startswith('"') or types.get(1) != "number":
        return 0, False
    if headings.COUNTER.fullmatch(heading.cell(0)) or any(a > b for a, b in pairwise(second)):
        return last, False
    return 0, True


def settle_commas(table: DataTable, decimal: str | None) -> DataTable:
    """The table, once it is clear that no comma inside a number was taken for a separator."""
    if table.separator != ",":
        return table
    rows = table.rows
    lines = (",".join(row.cells) for row in rows)
    if not table.heading_rows and all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in lines):
        if decimal == ",":
            joined = [row._replace(cells=[",".join(row.cells)]) for row in table.body]
            return _table(list(table.above), joined, "", 1)
        if decimal is None and (table.above or any(re.match(r"0\d", r.cell(1)) for r in rows)):
            line = quoted(",".join(rows[-1].cells))
            raise AmbiguityError(
                f"Lines such as {line} are ambiguous: do they hold one number or two?",
                "decimal",
                {".": "two numbers", ",": "one number"},
            )
    named = max((i + 1 for i, name in enumerate(table.names) if name), default=0)
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    width = max(
        named, usual if named < 2 or not table.heading_rows else len(table.heading_rows[0].cells)
    )
    for row in rows:
        if len(row.cells) <= width or "number" not in map(cell_type, row.cells[width:]):
            continue
        tail = r"\d{3}(\.\d*)?" if any("." in cell for cell in row.cells) else r"\d+"
        if any(
            re.fullmatch(r"[+-]?\d+", a) and re.fullmatch(tail, b) for a, b in pairwise(row.cells)
        ):
            raise ValueError(
                f"Line {row.line}, {quoted(','.join(row.cells))}, has too many cells, which "
                "is ambiguous: a decimal or thousands comma may be splitting a number. "
                "Save the file with semicolons or tabs, or name every column."
            )
    return table
