"""From typed columns to curves, with a note on everything skipped or assumed."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from solvers._display import Tabular, call
from solvers._numerics.medium import Array
from solvers._observations import checks, headings, limits
from solvers._observations.cells import TIMESTAMP, Row, cell_type, count_values
from solvers._observations.columns import Coordinate, in_one_unit
from solvers._observations.groups import Group
from solvers._observations.messages import listed, plural, skip_notes
from solvers._observations.non_detects import is_non_detect, refuse_if_clean
from solvers._observations.tables import DataTable
from solvers._observations.times.timestamps import DAY, past_midnights
from solvers._wording import quoted

_MOST_MARKS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Observations(Tabular):
    """Measured points in rising order of `coordinate`, which is a time [T] or a distance [L].

    `concentration` [M/L³] holds the values. `notes` says what was skipped or assumed.

    >>> from solvers import DataFile
    >>> data = DataFile(b"Time (min),c (mg/L)\\n30,0.1\\n90,0.4").read()
    >>> data.coordinate, data.time_unit, data.units
    (array([30., 90.]), 'min', ('min', 'mg/L'))
    """

    coordinate: Array
    concentration: Array
    notes: list[str]
    names: tuple[str, str]
    """The two columns' headings."""
    label: str = ""
    """The curve's name, such as "port B", if the file has several."""
    columns: tuple[int | None, int] = (0, 1)
    """The two columns' indices. The first is None if the times came from an interval."""
    from_timestamps: bool = False
    """Whether dates or clock times were turned into seconds."""
    inflow: tuple[Array, Array] | None = None
    """The times [T] and concentrations [M/L³] of the inflow, if the file gives them."""
    marks: list[tuple[float, str]] = field(default_factory=list)
    """Words amid the data, such as "inject", each after the time [T] that it stands for."""
    curve_notes: list[str] = field(default_factory=list, repr=False)
    """Those of the `notes` that hold only if the points are a curve, as on their order."""
    clock: float | None = None
    """The time of day at the coordinate 0, in seconds after midnight, if the file has a clock."""

    def __repr__(self) -> str:
        return call(self, {"count": self.coordinate.size, "names": self.names, "notes": self.notes})

    def _columns(self) -> dict[str, Any]:
        return {self.along: self.coordinate, "c": self.concentration}

    def _remarks(self) -> list[str]:
        units = (
            f"{name} is in {unit}."
            for name, unit in zip(self._columns(), self.units, strict=True)
            if unit
        )
        return [*units, *self.notes]

    @property
    def along(self) -> Literal["t", "x"]:
        """The coordinate by its heading: "x" for a distance, and otherwise "t"."""
        return "x" if headings.is_distance(self.names[0]) and not self.from_timestamps else "t"

    @property
    def time_unit(self) -> str:
        """The unit of the times if the file tells it: s, min, h, d, y, pore volumes or volume."""
        if self.from_timestamps:
            return "s"
        return headings.time_unit(self.names[0]) if self.along == "t" else ""

    @property
    def units(self) -> tuple[str, str]:
        """The units as the two headings spell them. Timestamps have become seconds."""
        first, second = map(headings.unit, self.names)
        return "s" if self.from_timestamps else first, second

    @property
    def relative(self) -> bool:
        """Whether the heading says that the concentrations are divided by C₀."""
        return bool(headings.RELATIVE.search(self.names[1]))


class Concentration(NamedTuple):
    """A value for each row of a table, NaN where it has none."""

    column: int
    values: Array
    notes: list[str]


def from_origin(coordinate: Coordinate, series: list[list[int]]) -> Coordinate:
    """Timestamps as seconds since the table's earliest, so that all its curves share one zero."""
    if coordinate.stamps is None:
        return coordinate
    values, notes = coordinate.values.copy(), list(coordinate.notes)
    if coordinate.undated:
        for rows in series:
            values[rows] = past_midnights(values[rows], [coordinate.stamps[i] for i in rows], notes)
    origin = np.nanargmin(values)
    notes.append(f"Times are in seconds since {quoted(coordinate.stamps[origin])}.")
    # A stamp with an offset has been counted in another zone than the one on the wall.
    stamp, zero = TIMESTAMP.fullmatch(coordinate.stamps[origin]), float(values[origin])
    clock = None if stamp and stamp["offset"] else zero % DAY
    return coordinate._replace(values=np.round(values - zero, 6), notes=notes, clock=clock)


def counted_downwards(coordinate: Coordinate, name: str, downwards: bool | None) -> Coordinate:
    values, notes = coordinate.values, coordinate.notes
    if downwards is None:
        is_depth = headings.DEPTH.search(name) and headings.is_distance(name)
        downwards = bool(is_depth and np.nanmax(values) <= 0 and np.nanmin(values) < 0)
        if downwards:
            notes = [*notes, f"{quoted(name)} is negative, and was counted downwards instead."]
    # Subtracting from zero, unlike negating, leaves no −0.
    return coordinate._replace(values=0.0 - values, notes=notes) if downwards else coordinate


def taken_rows(group: Group, concentration: Array) -> list[int]:
    """The group's rows that have both numbers."""
    return np.array(group.rows)[np.isfinite(concentration[group.rows])].tolist()


def make_curve(
    table: DataTable,
    group: Group,
    column: int | None,
    coordinate: Coordinate,
    concentration: Concentration,
    inflow_column: Concentration | None,
) -> Observations:
    at, c = coordinate.values, concentration.values
    taken = taken_rows(group, c)
    name = table.name(concentration.column)
    if not taken:
        refuse_if_clean(name, (table.rows[i].cell(concentration.column) for i in group.rows))
        raise ValueError(f"No row has a number both as the coordinate and in {quoted(name)}.")
    if len(taken) > limits.MOST_ROWS:
        raise ValueError(limits.TOO_MANY_ROWS)
    c, unit_notes = in_one_unit(table, concentration.column, c, taken + group.inflow)
    rows = table.rows
    unused = {*group.rows} - {*taken} | set(np.flatnonzero(np.isnan(at)).tolist())
    undetected = {i for i in unused if is_non_detect(rows[i].cell(concentration.column))}
    skipped = [row for row in table.body if row.comment] + [rows[i] for i in unused - undetected]
    notes = [*coordinate.notes, *concentration.notes, *unit_notes]
    notes += skip_notes(table.above, "above the table")
    notes += skip_notes(sorted(skipped), "without two numbers")
    notes += skip_notes([rows[i] for i in sorted(undetected)], "with a non-detect")
    of_curve = _order_notes(at[taken])
    names = ("time" if column is None else table.name(column), name)
    faults = checks.coordinate_fault(at[taken]), checks.signal_fault(at[group.rows], c[group.rows])
    for heading, fault in zip(names, faults, strict=True):
        notes += [f"{quoted(heading)} {fault}. Check that it is the right column."] * bool(fault)
    inflow, marks = None, []
    if coordinate.in_seconds or not headings.is_distance(names[0]):
        if group.inflow:
            inflow = _points(at, c, group.inflow)
            of_curve.append(
                f"Kept {plural(len(group.inflow), 'row')} of inflow apart from the curve."
            )
        elif inflow_column:
            inflow = _points(at, inflow_column.values, group.rows)
            of_curve.append(f"{quoted(table.name(inflow_column.column))} was taken as the inflow.")
        marks = _marks(table, group, at, taken)
    if marks:
        shown = listed([f"{quoted(text)} at {time:g}" for time, text in marks])
        notes.append(f"A mark amid the data may be time zero: {shown}.")
    return Observations(
        *_points(at, c, taken),
        notes + of_curve,
        names,
        columns=(column, concentration.column),
        from_timestamps=coordinate.in_seconds,
        inflow=inflow if inflow and inflow[0].size else None,
        marks=marks,
        curve_notes=of_curve,
        clock=coordinate.clock,
    )


def _points(at: Array, c: Array, rows: list[int]) -> tuple[Array, Array]:
    chosen = np.array(rows)[np.isfinite(c[rows])]
    chosen = chosen[np.argsort(at[chosen], kind="stable")]
    return at[chosen], c[chosen]


def _marks(table: DataTable, group: Group, at: Array, taken: list[int]) -> list[tuple[float, str]]:
    """A row of words stands for the time of the next row, and a remark for that of its own."""
    has_words = len(table.body) > len(taken) or len(table.types) < len(table.names)
    if not has_words or (np.diff(at[taken]) < 0).any():
        return []
    rows = table.rows
    times = {rows[i].line: float(at[i]) for i in group.rows}
    timed = {rows[i].line for i in np.flatnonzero(np.isfinite(at))}
    heading_texts = {row.text.replace(" ", "") for row in table.heading_rows}
    marks: list[tuple[float, str]] = []
    waiting: list[str] = []
    remarks: set[str] = set()
    for row in table.body:
        if row.line in timed:
            if row.line in times:
                # Only a remark's first row can be the start of something.
                words = [cell for cell in row.cells if cell[:1].isalpha() and cell not in remarks]
                remarks.update(words)
                waiting += [
                    w for w in words if headings.START.search(w) and w not in group.ids.values()
                ]
                marks += [(times[row.line], text) for text in waiting]
            waiting = []
        elif _is_mark(row) and row.text.replace(" ", "") not in heading_texts:
            waiting.append(row.text)
    return marks[:_MOST_MARKS]


def _is_mark(row: Row) -> bool:
    if count_values(row.cells):
        return bool(headings.START.search(row.text))
    return "text" in map(cell_type, row.cells) and any(map(str.isalpha, row.text))


def _order_notes(at: Array) -> list[str]:
    notes = []
    if (np.diff(at) < 0).any():
        notes.append("The rows were not in rising order, and were sorted.")
    if starts := checks.restarts(at):
        notes.append(
            f"The coordinate starts again, so these may be {len(starts) + 1} curves. "
            "An id column would tell them apart."
        )
    if repeats := at.size - np.unique(at).size:
        notes.append(f"Kept {plural(repeats, 'row')} with the same coordinate as another.")
    if at.size > 5 and repeats > 0.3 * at.size:
        notes.append("So many repeats may mean several curves in one table. If so, keep only one.")
    return notes
