"""From a table in any layout to one analyte's samples, each with its well and its time."""

from collections.abc import Iterable
from typing import NamedTuple

from solvers._observations.cells import Row, cell_type
from solvers._observations.messages import listed, plural, skip_notes
from solvers._wells.analytes import chosen_analyte
from solvers._wells.columns import WellColumn, kind_of
from solvers._wells.headings import role_of
from solvers._wells.interview import WellsInterview
from solvers._wells.layouts import Layout, ResultColumn
from solvers._wells.names import WELL, is_no_well, one_spelling, well_key
from solvers._wells.results import LabResult, flagged
from solvers._wells.roles import clock_column, fraction_column
from solvers._wells.times import Times, read_times
from solvers._wells.units import is_other_quantity, split_unit
from solvers._wording import quoted

MOST_WELLS, MOST_RESULTS = 100, 5000


class Sample(NamedTuple):
    row: Row
    well: str
    time: float
    result: LabResult
    # As the cell, its row or its column spells it.
    unit: str
    # The detection limit that the table gives beside the result, and where.
    limit: str
    limit_source: str


class Samples(NamedTuple):
    samples: list[Sample]
    analyte: str
    times: Times


class _Line(NamedTuple):
    """A row with the names that hold for all its results."""

    row: Row
    well: str
    analyte: str
    time: str
    unit: str
    fraction: str


def samples_of(layout: Layout, columns: list[ResultColumn], ask: WellsInterview) -> Samples:
    table = layout.choices.table
    lines, limits = _lines(layout, columns, ask)
    if layout.column("analyte"):
        ask.notes += skip_notes([line.row for line in lines if not line.analyte], "of no analyte")
        lines = [line for line in lines if line.analyte]
    labels = [*dict.fromkeys((line.analyte, line.fraction, line.unit) for line in lines)]
    analyte, wanted = chosen_analyte(labels, columns, ask)
    found = _results(
        ((line, c) for line in lines for c in wanted[line.analyte, line.fraction]), ask
    )
    # The dates of all analytes help to tell the day from the month.
    cells = [c.column.time for c in columns] if table.time_row else [line.time for line in lines]
    heading = _time_heading(layout)
    times = read_times(dict.fromkeys(cells), heading, table.decimal_marks, table.separator, ask)
    only_well = (
        "" if layout.column("well") or any(c.well for c in columns) else _only_well(layout, ask)
    )
    samples = []
    undated: list[Row] = []
    unnamed: list[Row] = []
    for line, column, result in found:
        well, time = line.well or column.well or only_well, column.column.time or line.time
        if not well or time not in times.values:
            (undated if well else unnamed).append(line.row)
            continue
        unit = result.unit or line.unit or column.column.unit
        limit, source = limits.get(column.column.number, ("", ""))
        if column.limit and line.row.cell(column.limit.number):
            limit, source = line.row.cell(column.limit.number), column.limit.spelled
        samples.append(Sample(line.row, well, times.values[time], result, unit, limit, source))
    ask.notes += skip_notes(_once(undated), "without a date or a time that is understood")
    ask.notes += skip_notes(_once(unnamed), "without a well")
    if not samples:
        raise ValueError(" ".join(["No result has both a well and a time.", *ask.notes[-1:]]))
    wells = one_spelling((sample.well for sample in samples), well_key, "well", ask.notes)
    return Samples([s._replace(well=wells[s.well]) for s in samples], analyte, times)


def check_wells(samples: list[Sample]) -> None:
    if (count := len({sample.well for sample in samples})) > MOST_WELLS:
        raise ValueError(f"The table has {count:,} wells, and at most {MOST_WELLS} are read.")


def _lines(
    layout: Layout, columns: list[ResultColumn], ask: WellsInterview
) -> tuple[list[_Line], dict[int, tuple[str, str]]]:
    """The rows of samples, and by column the detection limits that a row of their own gives."""
    table = layout.choices.table
    rows = table.body
    wells, analytes = (_filled_down(rows, layout.column(r), ask) for r in ("well", "analyte"))
    times = _times(layout, list(zip(wells, analytes, strict=True)), ask)
    units = _cells(rows, layout.column("unit"))
    fractions = _cells(rows, fraction_column(layout.choices))
    numbers = [c.column.number for c in columns] + [c.flag.number for c in columns if c.flag]
    lines, others, words, limits = [], [], [], {}
    cells = zip(rows, wells, analytes, times, units, fractions, strict=True)
    for row, well, analyte, time, unit, fraction in cells:
        label = next(filter(None, row.cells))
        if row.comment or not (any(map(row.cell, numbers)) or (time and (well or analyte))):
            words.append(row)
        elif is_no_well(well) or (is_no_well(label) and label != analyte):
            others.append(row)
            if role_of(label) == "limit":
                limits = {c: (row.cell(c), f"line {row.line}") for c in numbers}
        else:
            name, own_unit = split_unit(analyte)
            lines.append(_Line(row, well, name or analyte, time, unit or own_unit, fraction))
    ask.notes += skip_notes(table.above, "above the table")
    ask.notes += skip_notes(words, "without results")
    ask.notes += skip_notes(others, "of blanks, standards or summaries")
    return lines, limits


def _cells(rows: list[Row], column: WellColumn | None) -> list[str]:
    cells = [row.cell(column.number) for row in rows] if column else [""] * len(rows)
    blank = {cell for cell in set(cells) if cell_type(cell) == "blank" and not cell.isalpha()}
    return ["" if cell in blank else cell for cell in cells]


def _filled_down(
    rows: list[Row],
    column: WellColumn | None,
    ask: WellsInterview,
    keys: list[object] | None = None,
) -> list[str]:
    """A merged cell is saved in its first row. A time holds only while the rows' `keys` differ."""
    cells = _cells(rows, column)
    filled = [cell for cell in cells if cell]
    if not column or len(filled) > 0.75 * len(cells):
        return cells
    if keys is None and any(map(str.__eq__, filled, filled[1:])):
        return cells
    last, seen = "", set[object]()
    for i, key in enumerate(keys or range(len(cells))):
        if cells[i]:
            last, seen = cells[i], set()
        elif last and key not in seen and "result" in map(kind_of, rows[i].cells):
            cells[i] = last
            ask.notes.append(f"Empty cells in {column.spelled} were filled from the row above.")
        seen.add(key)
    return cells


def _times(layout: Layout, keys: list[object], ask: WellsInterview) -> list[str]:
    table, column = layout.choices.table, layout.column("time")
    dates = _filled_down(table.body, column, ask, keys)
    clocks = _cells(table.body, clock_column(table, column))
    return [
        f"{date} {clock}"
        if clock and (cell_type(date), cell_type(clock)) == ("date", "clock")
        else date
        for date, clock in zip(dates, clocks, strict=True)
    ]


def _time_heading(layout: Layout) -> str:
    if column := layout.column("time"):
        return column.name
    cells = (cell for row in layout.choices.table.head for cell in row.cells)
    return next((cell for cell in cells if kind_of(cell) == "text" and role_of(cell) == "time"), "")


def _results(
    cells: Iterable[tuple[_Line, ResultColumn]], ask: WellsInterview
) -> list[tuple[_Line, ResultColumn, LabResult]]:
    found, skipped = [], []
    for line, column in cells:
        cell = line.row.cell(column.column.number)
        flag = line.row.cell(column.flag.number) if column.flag else ""
        # The reader of cells takes (5) for −5, as accountants write it.
        if cell[:1] == "-" and f"({cell[1:]})" in line.row.source:
            cell = f"({cell[1:]})"
        result = flagged(cell, flag, column.flag.name if column.flag else "")
        if result.status == "none":
            text = f"{cell} {flag}".strip()
            skipped.append((quoted(text) if text else "an empty cell", line.row.line))
        elif is_other_quantity(result.unit or line.unit):
            skipped.append((f"a value in {quoted(result.unit or line.unit)}", line.row.line))
        else:
            found.append((line, column, result))
        if len(found) > MOST_RESULTS:
            raise ValueError(
                f"The analyte has more than {MOST_RESULTS:,} results. Keep fewer wells or years."
            )
    kinds: dict[str, list[str]] = {}
    for text, number in skipped:
        kinds.setdefault(text, []).append(str(number))
    shown = listed(
        [f"{text} (line {listed([*dict.fromkeys(at)])})" for text, at in kinds.items()], 12
    )
    if not found:
        raise ValueError(f"No result is a concentration or a non-detect: {shown}.")
    ask.notes += [f"Skipped {plural(len(skipped), 'result')}: {shown}."] * bool(skipped)
    return found


def _only_well(layout: Layout, ask: WellsInterview) -> str:
    titles = " ".join(row.text[:300] for row in layout.choices.table.above[-12:])
    named = {found[0] for found in WELL.finditer(titles)}
    name = named.pop() if len(named) == 1 else "Well"
    ask.notes.append(
        f"No column names the wells, so all results are of one, called {quoted(name)}."
    )
    return name


def _once(rows: list[Row]) -> list[Row]:
    return [*{row.line: row for row in rows}.values()]
