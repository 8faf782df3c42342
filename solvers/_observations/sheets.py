"""A file's sheets with their tables. A text is one sheet with no name."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from solvers._observations import limits
from solvers._observations.cells import Grid
from solvers._observations.formats import workbooks
from solvers._observations.formats.text import text_grid
from solvers._observations.messages import listed
from solvers._observations.tables import DataTable, find_tables
from solvers._wording import quoted


@dataclass(frozen=True)
class DataSheet:
    name: str
    grid: Grid

    @cached_property
    def tables(self) -> list[DataTable]:
        return find_tables(self.grid)

    def no_table(self) -> ValueError:
        place = f"Sheet {quoted(self.name)}: " if self.name else ""
        examples = self.grid.rows[1:2] or self.grid.rows[:1]
        seen = "".join(f" Line {row.line} reads {quoted(row.text)}." for row in examples)
        return ValueError(f"{place}No table with two columns of numbers was found.{seen}")


class Sheets:
    """Each is parsed once, when it is first wanted."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._parsed: dict[str, DataSheet] = {}
        self.refusals: dict[str, str] = {}

    @cached_property
    def names(self) -> list[str]:
        if len(self._content) > limits.MOST_BYTES:
            raise ValueError(limits.TOO_MANY_BYTES)
        return workbooks.sheet_names(self._content) if workbooks.is_workbook(self._content) else []

    def named(self, wanted: int | str) -> DataSheet:
        found = [name for index, name in enumerate(self.names) if wanted in (index, name)]
        if self.names and not found:
            names = listed([*map(quoted, self.names)], 12)
            raise ValueError(f"There is no sheet {wanted!r}, only {names}.")
        name, content = "".join(found[:1]), self._content
        if name not in self._parsed and name not in self.refusals:
            try:
                grid = workbooks.sheet_grid(content, name) if name else text_grid(content)
                self._parsed[name] = DataSheet(name, grid)
            except ValueError as error:
                self.refusals[name] = str(error)
        if name in self.refusals:
            raise ValueError(self.refusals[name])
        return self._parsed[name]

    def with_curve(self, wanted: int | str | None) -> DataSheet:
        """The sheet asked for, or else the first of those that look most like a curve."""
        if wanted is not None or not self.names:
            return self.named(wanted or 0)
        merits: dict[str, tuple[bool, ...]] = {}
        for name in self.names:
            with suppress(ValueError):
                merits[name] = max((t.merit()[:3] for t in self.named(name).tables), default=())
                if merits[name] and all(merits[name]):
                    break
        if self.refusals and not any(merits.values()):
            raise ValueError(next(iter(self.refusals.values())))
        return self.named(max(merits, key=merits.__getitem__))
