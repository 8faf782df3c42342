"""Which sheet and which table hold the results."""

from contextlib import suppress

from solvers._observations.cells import Grid
from solvers._observations.sheets import Sheets
from solvers._wells.interview import WellsInterview
from solvers._wells.roles import time_columns
from solvers._wells.tables import WellTable, find_tables
from solvers._wording import quoted


class Book:
    """A file's sheets with their tables of wells. A text is one sheet, called ""."""

    def __init__(self, content: bytes) -> None:
        self._sheets = Sheets(content)
        self._tables: dict[str, list[WellTable]] = {}

    @property
    def names(self) -> list[str]:
        return self._sheets.names or [""]

    def name_of(self, wanted: int | str) -> str:
        return self._sheets.named(wanted).name

    def grid(self, name: str) -> Grid:
        return self._sheets.named(name).grid

    def tables(self, name: str) -> list[WellTable]:
        if name not in self._tables:
            self._tables[name] = find_tables(self.grid(name))
        return self._tables[name]

    def readable(self) -> dict[str, list[WellTable]]:
        """The tables of all sheets that are not refused."""
        found = {}
        for name in self.names:
            with suppress(ValueError):
                found[name] = self.tables(name)
        return found


def chosen_sheet(book: Book, ask: WellsInterview) -> str:
    if not book.names[1:]:
        return book.name_of(ask.options.get("sheet", 0))
    if (wanted := ask.offer("sheet", {name: quoted(name) for name in book.names})) is None:
        merits = {
            name: max(map(_merit, found), default=0) for name, found in book.readable().items()
        }
        best = max(merits.values(), default=0)
        # A sheet that is refused may be the one that was meant, and then it says why.
        likely = [name for name in book.names if merits.get(name, best) == best]
        wanted = ask.only("sheet", "Which sheet has the results?", likely if best else likely[:1])
    name = book.name_of(wanted)
    ask.settle("sheet", name)
    ask.notes.append(f"Of {len(book.names)} sheets, {quoted(name)} was read.")
    return name


def chosen_table(book: Book, sheet: str, ask: WellsInterview) -> WellTable:
    grid, tables = book.grid(sheet), book.tables(sheet)
    ask.notes += grid.notes
    if not tables:
        seen = "".join(f" Line {r.line} reads {quoted(r.text)}." for r in grid.rows[:2][-1:])
        raise ValueError(f"No table of results was found.{seen}")
    if not tables[1:] and "table" not in ask.options:
        return tables[0]
    described = {str(i): t.plain.describe(with_title=True) for i, t in enumerate(tables)}
    merits = [*map(_merit, tables)]
    likely = [str(i) for i, merit in enumerate(merits) if merit == max(merits)]
    table = tables[int(ask.choose("table", described, likely, "Which table has the results?"))]
    if tables[1:]:
        ask.notes.append(
            f"Of {len(tables)} tables, that from line {table.plain.first_line} was read."
        )
    return table


def _merit(table: WellTable) -> int:
    """How much it looks like a table of results, from 1 to 4."""
    has_times = bool(table.time_row or time_columns(table))
    has_results = any(column.may_hold_results for column in table.columns)
    return 1 + has_times + (has_times and has_results) + bool(table.head)
