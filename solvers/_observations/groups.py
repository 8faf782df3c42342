"""Which rows of a long table belong to which curve, and which are inflow."""

from bisect import bisect
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers._numerics.medium import Array
from solvers._observations import checks, headings
from solvers._observations.cells import cell_type, count_values, rough_number
from solvers._observations.messages import listed
from solvers._observations.selection import Selection, find_column
from solvers._observations.tables import DataTable
from solvers._wording import quoted

Where = Mapping[int | str, object] | Mapping[int, object] | Mapping[str, object]


class Group(NamedTuple):
    """One curve, by indices into the table's rows."""

    # The value that its rows have in each id column.
    ids: dict[int, str]
    rows: list[int]
    inflow: list[int]


class Grouping(NamedTuple):
    groups: list[Group]
    # The id column that split the table, or that would have but for `where`.
    by: int | None
    # Every row of the table, in series that each follow one clock.
    series: list[list[int]]


def group_rows(
    table: DataTable, selection: Selection, at: Array, by: int | str | None, where: Where | None
) -> Grouping:
    """The curves among the rows. `at` is each row's coordinate, and `by=-1` keeps them together."""
    known = np.flatnonzero(np.isfinite(at)).tolist()
    wanted = {find_column(table, column): str(value) for column, value in (where or {}).items()}
    taken = {selection.coordinate, *selection.concentrations}
    if selection.coordinate is not None:
        taken.add(table.partner(selection.coordinate))
    free = [c for c in range(len(table.names)) if c not in taken]
    free = [c for c in free if _may_be_id(table, c)]
    forced = None if by is None or by == -1 else find_column(table, by)
    labels = {c: _labels(table, c, known) for c in {*free, *wanted, forced} if c is not None}

    flow = next((c for c in free if _marks_inflow(labels[c], known)), None)
    inflow = []
    if flow is not None and not headings.INFLOW_ROW.fullmatch(wanted.get(flow, "")):
        inflow = [i for i in known if headings.INFLOW_ROW.fullmatch(labels[flow][i])]
    outflow = sorted(set(known) - set(inflow))
    rows = outflow
    for column, value in wanted.items():
        parts = _parts(labels[column], rows)
        rows = sorted(i for label, part in parts.items() if _same(label, value) for i in part)
        if not rows:
            values = listed([quoted(label) for label in parts], 12)
            raise ValueError(
                f"No row has {quoted(value)} in {quoted(table.name(column))}, only {values}."
            )

    def guess(among: list[int]) -> int | None:
        found = [c for c in free if _is_id(table, c, labels[c], at, among)]
        named = [c for c in found if headings.IDENTIFIER.search(table.names[c])]
        return next(iter(named or found), None)

    def split(ids: dict[int, str], among: list[int], column: int | None) -> list[Group]:
        if column is None:
            return [Group(ids, among, _inflow_of(ids, inflow, outflow, labels, flow))]
        return [
            group
            for label, part in _parts(labels[column], among).items()
            for group in split(ids | {column: label}, part, guess(part) if by is None else None)
        ]

    first = guess(rows) if by is None else forced
    groups = split({column: labels[column][rows[0]] for column in wanted}, rows, first)
    if first is None and by is None and wanted:
        first = guess(outflow)
    id_columns = {flow, first, *(column for group in groups for column in group.ids)}
    series = [known]
    for id_column in id_columns:
        if id_column is not None:
            series = [part for old in series for part in _parts(labels[id_column], old).values()]
    return Grouping(groups, first, series)


def _may_be_id(table: DataTable, column: int) -> bool:
    """A quick look that spares reading the whole of a column of measurements."""
    name, cells = table.names[column], table.sample(column)
    is_named_id = headings.is_coordinate(name) or headings.IDENTIFIER.search(name)
    is_quantity = column in table.types and headings.likelihood(name) != headings.Likelihood.UNKNOWN
    # A setting such as the flow rate tells curves apart only if it comes in blocks.
    if is_quantity and not is_named_id and not checks.comes_in_blocks(cells):
        return False
    return any(cells) and len(set(cells)) <= max(0.6 * len(cells), 2)


def _labels(table: DataTable, column: int, known: list[int]) -> list[str]:
    """The column's cells. An id that is written only at the top of its rows is filled down."""
    cells = [row.cell(column) for row in table.rows]
    filled = [cells[i] for i in known if cells[i]]
    if known and cells[known[0]] and len(filled) == len(set(filled)) <= len(known) / 2:
        for previous, i in pairwise(known):
            cells[i] = cells[i] or cells[previous]
    return cells


def _parts(labels: list[str], rows: list[int]) -> dict[str, list[int]]:
    parts: dict[str, list[int]] = {}
    for i in rows:
        parts.setdefault(labels[i], []).append(i)
    return parts


def _same(label: str, value: str) -> bool:
    is_spelled_alike = label.casefold() == value.strip().casefold()
    return is_spelled_alike or rough_number(label) == rough_number(value)


def _marks_inflow(labels: list[str], rows: list[int]) -> bool:
    written = filter(None, {labels[i] for i in rows})
    return len({bool(headings.INFLOW_ROW.fullmatch(label)) for label in written}) == 2


def _inflow_of(
    ids: dict[int, str],
    inflow: list[int],
    outflow: list[int],
    labels: dict[int, list[str]],
    flow: int | None,
) -> list[int]:
    """The inflow rows with a curve's own ids, or with ids that no curve has."""
    for column, label in ids.items():
        if column != flow and inflow:
            curves = {labels[column][i] for i in outflow}
            own = [i for i in inflow if labels[column][i] == label]
            inflow = own or [i for i in inflow if labels[column][i] not in curves]
    return inflow


def _is_id(table: DataTable, column: int, cells: list[str], at: Array, rows: list[int]) -> bool:
    parts, labels, name = _parts(cells, rows), [cells[i] for i in rows], table.names[column]
    curves = [at[p] for label, p in parts.items() if len(p) > 1 and cell_type(label) != "blank"]
    if len(curves) < 2 or sum(map(len, curves)) < 0.7 * len(rows):
        return False
    is_word, is_long = column not in table.types, len(rows) >= 3 * len(parts)
    is_named = is_long and bool(headings.IDENTIFIER.search(name))
    # A sonde's own depth wavers by a little.
    places = np.abs([*map(rough_number, parts)])
    wavers = places.min() > 0.8 * places.max() or not checks.comes_in_blocks(labels)
    if is_named and not (headings.is_distance(name) and wavers):
        return True
    ranges = sorted((curve.min(), curve.max()) for curve in curves)
    if not any(later[0] < earlier[1] for earlier, later in pairwise(ranges)):
        return False
    # A logger may go round its sensors, but the last digit of a reading goes round as well.
    if (is_word or is_named or headings.INSTRUMENT.search(name)) and checks.takes_turns(labels):
        return True
    in_blocks = headings.is_coordinate(name) and checks.comes_in_blocks(labels)
    return in_blocks or checks.untangles(labels, at[rows], curves)


def with_curve_numbers(table: DataTable, starts: list[int]) -> DataTable:
    """The table with one more column, which numbers the curves that begin at the rows `starts`."""
    width, lines = len(table.names), [table.rows[i].line for i in starts]
    body = [
        row._replace(cells=[*map(row.cell, range(width)), str(bisect(lines, row.line) + 1)])
        if count_values(row.cells)
        else row
        for row in table.body
    ]
    return replace(table, body=body, names=[*table.names, "curve"])
