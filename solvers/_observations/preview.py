"""A glimpse of a file's grid that shows what the reader takes from it."""

from dataclasses import dataclass

from solvers._observations.cells import Grid
from solvers._observations.tables import DataTable
from solvers._wording import shortened

_MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS = 60, 40, 40


@dataclass(frozen=True)
class Preview:
    """What `DataFile` makes of a file, to show before the choices are final. Cells are text.

    >>> from solvers import DataFile
    >>> preview = DataFile(b"Run 7\\nt,c\\n1,0.1\\n2,n/a").preview()
    >>> preview.headings, [role for line, role, cells in preview.rows]
    ({0: 't', 1: 'c'}, ['other', 'heading', 'taken', 'skipped'])
    """

    sheets: list[str]
    """The names of a workbook's sheets. A text has none."""
    sheet: str
    tables: list[str]
    """A short description of each table on the sheet."""
    table: int
    heading_row: int
    """The line of the headings, counted from 1, or 0 if there are none."""
    headings: dict[int, str]
    """Every column of the table, by its index in the grid."""
    columns: tuple[int | None, ...]
    """The coordinate [T or L] and then the concentrations [M/L³], or nothing if undecided."""
    by: int | None
    """The id column that tells the curves apart."""
    rows: list[tuple[int, str, list[str]]]
    """Up to 60 rows as (line, role, cells). A role is heading, taken, skipped or other."""


def preview_rows(
    grid: Grid, table: DataTable | None, taken: set[int]
) -> list[tuple[int, str, list[str]]]:
    """The top of the file, and the headings, start and end of the table. `taken` holds lines."""
    rows = {row.line: row for row in grid.rows}
    roles: dict[int, str] = {}
    wanted = grid.rows[:_MOST_ROWS]
    if table:
        # The table's own rows have their cells under the right headings.
        rows |= {row.line: row for row in table.heading_rows + table.body}
        roles = {row.line: "taken" if row.line in taken else "skipped" for row in table.body}
        roles |= {row.line: "heading" for row in table.heading_rows}
        used = [row for row in table.body if row.line in taken]
        ends = [*table.body[:12], *used[:12], *used[-5:], *table.body[-5:]]
        first = [*table.heading_rows, *ends, *grid.rows[:12], *table.above[-4:]]
        wanted = [*first, *table.body[:_MOST_ROWS], *wanted]
    lines = list(dict.fromkeys(row.line for row in wanted))[:_MOST_ROWS]
    return [
        (
            line,
            roles.get(line, "other"),
            [shortened(cell, _MOST_CHARACTERS) for cell in rows[line].cells[:_MOST_COLUMNS]],
        )
        for line in sorted(lines)
    ]
