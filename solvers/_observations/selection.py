"""The columns that hold the coordinate and the concentration, as the user names them."""

import re
from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

from solvers._observations import headings
from solvers._observations.headings import Likelihood
from solvers._observations.messages import listed
from solvers._observations.non_detects import refuse_if_clean
from solvers._observations.tables import DataTable
from solvers._wording import quoted

Columns = Sequence[int | str | None]


class Selection(NamedTuple):
    # None if the times come from a sampling interval.
    coordinate: int | None
    concentrations: tuple[int, ...]
    notes: tuple[str, ...] = ()


def find_column(table: DataTable, wanted: int | str) -> int:
    """A column by its index from 0 or by its name."""
    if isinstance(wanted, Integral):
        matches = [int(wanted)] if 0 <= int(wanted) < len(table.names) else []
    else:
        matches = _called(table, str(wanted))
    if len(matches) > 1:
        raise ValueError(f"Several columns are called {quoted(wanted)}: {matches}. Give an index.")
    if not matches:
        known = listed([f"{i} {quoted(name)}" for i, name in enumerate(table.names)], 12)
        raise ValueError(f"There is no column {quoted(wanted)}. The columns are {known}.")
    return matches[0]


def _called(table: DataTable, wanted: str) -> list[int]:
    spellings = [
        [name, *(row.cell(i) for row in table.heading_rows)] for i, name in enumerate(table.names)
    ]
    for fold in (str.strip, _folded, lambda name: _folded(re.split(r"[(\[]", name)[0])):
        if matches := [i for i, names in enumerate(spellings) if fold(wanted) in map(fold, names)]:
            return matches
    return []


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def named_columns(table: DataTable, columns: Columns) -> Selection:
    if isinstance(columns, str) or len(columns) < 2 or None in columns[1:]:
        raise ValueError(f"columns must be (coordinate, concentration), not {columns!r}")
    found = [find_column(table, column) for column in columns if column is not None]
    if len(set(found)) < len(found):
        raise ValueError("The coordinate and the concentration must be different columns.")
    for column in found:
        if column not in table.types:
            refuse_if_clean(table.name(column), (row.cell(column) for row in table.rows))
            raise ValueError(f"The column {quoted(table.name(column))} holds no numbers.")
    coordinate = None if columns[0] is None else found.pop(0)
    for column in found:
        if table.types[column] != "number":
            raise ValueError(f"The column {quoted(table.name(column))} holds times, not numbers.")
    return Selection(coordinate, tuple(found))


def inflow_column(table: DataTable, selection: Selection) -> int | None:
    """The column of the concentration that enters, if there is just one."""
    found = [
        column
        for column, kind in table.types.items()
        if kind == "number"
        and column not in (selection.coordinate, *selection.concentrations)
        and headings.INFLOW.search(name := table.names[column])
        and headings.likelihood(name) > Likelihood.UNRELATED
        and not re.search(r"/ ?(min|[shd])\b", name)
    ]
    return found[0] if len(found) == 1 else None
