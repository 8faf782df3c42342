"""A table's columns, each with its headings and the kind of its cells."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from solvers._observations.cells import Row, cell_type, spread_sample
from solvers._wells.headings import Role, name_in, role_of
from solvers._wells.results import is_flag, is_not_measured, read_result
from solvers._wells.times import is_time
from solvers._wells.units import split_unit
from solvers._wording import quoted

Kind = Literal["time", "result", "text", "empty"]


@lru_cache(maxsize=8192)
def kind_of(cell: str) -> Kind:
    if cell_type(cell) == "number":
        return "result"
    if is_not_measured(cell):
        return "empty"
    if is_time(cell):
        return "time"
    return "text" if read_result(cell).status == "none" else "result"


@dataclass(frozen=True, eq=False)
class WellColumn:
    number: int
    # The headings from the top down. One that spans several columns is a part of each.
    parts: tuple[str, ...]
    # Where dates run across, this column's. It is not among the parts.
    time: str
    # A sample of the cells that are filled.
    cells: list[str]

    @cached_property
    def name(self) -> str:
        return " ".join(filter(None, [*self.parts, self.time]))

    @property
    def spelled(self) -> str:
        return quoted(self.name) if self.name else f"column {self.number + 1}"

    @cached_property
    def role(self) -> Role:
        """The lowest heading that is more than a unit says most."""
        worded = [part for part in self.parts if split_unit(part)[0]]
        role = role_of(worded[-1]) if worded else ""
        if role in ("", "result", "label") and len(self.parts) > 1:
            # A heading may be broken over two lines, as in "Depth to" over "water".
            whole = role_of(f"{' '.join(worded[-2:])} ({self.unit})")
            role = whole if whole in ("well", "limit") or role_of(f"({self.unit})") else role
        is_marks = self.cells and all(map(is_flag, self.cells))
        # Under a heading, a column of ND alone is that of a clean well.
        is_unnamed = not self.name or self.kind == "text"
        return "flag" if is_marks and not role and is_unnamed else role

    @cached_property
    def unit(self) -> str:
        return next(filter(None, (split_unit(part)[1] for part in reversed(self.parts))), "")

    @cached_property
    def words(self) -> list[str]:
        """The names of wells or analytes among the headings."""
        return [name for part in self.parts if (name := name_in(part))]

    @cached_property
    def kind(self) -> Kind:
        counts = Counter(map(kind_of, self.cells))
        kinds: tuple[Kind, ...] = ("time", "result", "text")
        # Remarks such as "well destroyed" may outnumber the results, and serial dates the others.
        weights = {"time": 4, "result": 3, "text": 1}
        best = max(kinds, key=lambda kind: weights[kind] * counts[kind])
        return best if counts[best] else "empty"

    @property
    def may_hold_results(self) -> bool:
        return self.kind == "result" and self.role in ("", "result")

    def mostly(self, test: Callable[[str], object]) -> bool:
        distinct = set(self.cells)
        return 2 * sum(map(bool, map(test, distinct))) > len(distinct)

    def varies(self) -> bool:
        return len(set(self.cells)) > 1


def columns_under(head: list[Row], time_row: Row | None, data: list[Row]) -> list[WellColumn]:
    sample = spread_sample(data)
    width = max(c + 1 for row in head + sample for c, cell in enumerate(row.cells) if cell)
    lines = _with_merged_cells([[row.cell(c) for c in range(width)] for row in head])
    times = lines[head.index(time_row)] if time_row else [""] * width
    columns = []
    for c in range(width):
        time = times[c] if kind_of(times[c]) in ("time", "result") else ""
        parts = tuple(line[c] for line in lines if line[c] and not (time and line is times))
        cells = [cell for row in sample if cell_type(cell := row.cell(c)) != "blank"]
        columns.append(WellColumn(c, parts, time, cells))
    return columns


def _with_merged_cells(lines: list[list[str]]) -> list[list[str]]:
    """A merged heading is saved in its first cell, and spans the columns with headings below."""
    for depth, line in enumerate(lines[:-1]):
        for c in range(1, len(line)):
            has_lower = all(any(lower[i] for lower in lines[depth + 1 :]) for i in (c - 1, c))
            is_same_group = all(upper[c] == upper[c - 1] for upper in lines[:depth])
            spans = role_of(line[c - 1]) in ("", "result") or re.search(r"\d", line[c - 1])
            if not line[c] and has_lower and is_same_group and spans:
                line[c] = line[c - 1]
    return lines
