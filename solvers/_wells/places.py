"""Where the wells stand: from the table of results, another table or a second file."""

from typing import NamedTuple

import numpy as np

from solvers._numerics.medium import Array
from solvers._observations.cells import Row, cell_type
from solvers._observations.messages import listed
from solvers._observations.non_detects import around_number
from solvers._wells import headings, roles
from solvers._wells.choosing import Book
from solvers._wells.columns import WellColumn
from solvers._wells.interview import NONE, WellsInterview
from solvers._wells.layouts import Layout
from solvers._wells.names import well_key
from solvers._wells.roles import ColumnChoices
from solvers._wells.samples import Sample
from solvers._wells.tables import WellTable
from solvers._wells.units import METRES, length_unit
from solvers._wording import quoted

_COORDINATES = {
    "source": "x along the flow and y across it, from the source",
    "map": "map coordinates, east and north",
}
_LENGTHS = {"m": "metres", "ft": "feet", "cm": "centimetres", "km": "kilometres"}
_AXES = {"x": "x, or the easting", "y": "y, or the northing", "z": "the depth z"}
_DEGREES = (
    "The places are latitudes and longitudes, which are angles and not lengths. Convert them to "
    "metres, as in UTM, or choose no columns for x and y."
)


class Places(NamedTuple):
    places: dict[str, tuple[float, float]]
    depths: dict[str, float]
    on_map: bool = False
    length_unit: str = ""


def place_columns(
    book: Book, second: Book | None, layout: Layout, ask: WellsInterview
) -> ColumnChoices:
    """Offers the columns of the places, in whichever table has them."""
    own = layout.choices
    table = _other_table(second or book, None if second else own.table, ask)
    choices = ColumnChoices(table, ask) if table else own
    choices.reserve(["places_well_column"] * bool(table) + [f"{axis}_column" for axis in _AXES])
    if table:
        wells = roles.well_columns(table)
        others = roles.unexplained(table) or table.columns
        if not choices.pick(
            "places_well_column", "the wells", wells or others, is_sure=bool(wells)
        ):
            ask.waiting.append(
                ValueError("The table of places needs a column of the wells' names.")
            )
    for axis, what in _AXES.items():
        likely = _axis_columns(choices.table, axis)
        # The file was given for its places, so what its headings leave open is asked.
        is_needed = second is not None and axis != "z" and not choices.table.headed("x", "y")
        others = [c for c in choices.table.columns if c.may_hold_results and is_needed]
        choices.pick(f"{axis}_column", what, likely or others, is_sure=bool(likely))
    return choices


def _axis_columns(table: WellTable, axis: str) -> list[WellColumn]:
    found = [c for c in table.headed(axis) if c.kind == "result" or _is_angle(c)]
    if not found and axis != "z" and _called(table, "e") and _called(table, "n"):
        found = _called(table, "e" if axis == "x" else "n")
    lengths = [column for column in found if not _is_angle(column)]
    coordinates = [c for c in lengths if not headings.FROM_SOURCE.search(headings.plain(c.name))]
    return coordinates or lengths or found


def _called(table: WellTable, letter: str) -> list[WellColumn]:
    return [column for column in table.columns if headings.plain(column.name) == letter]


def _is_angle(column: WellColumn) -> bool:
    words = headings.plain(column.name)
    is_named = headings.LATITUDE.search(words) or headings.LONGITUDE.search(words)
    return bool(column.cells and (is_named or column.unit.lower().startswith(("°", "deg"))))


def _other_table(book: Book, results: WellTable | None, ask: WellsInterview) -> WellTable | None:
    """The table of places in a second file, or else beside the table of `results`."""
    found = {
        name: [t for t in tables if t is not results and _axis_columns(t, "x")]
        for name, tables in book.readable().items()
    }
    likely = [name for name in found if found[name]]
    if results and _axis_columns(results, "x"):
        likely = []
    elif not results:
        likely = likely or book.names
    name = "".join(likely[:1])
    if book.names[1:]:
        possible = {NONE: "none"} if results else {}
        wanted = ask.offer("places_sheet", possible | {name: quoted(name) for name in book.names})
        if wanted is None:
            wanted = ask.only("places_sheet", "Which sheet has the places?", likely or [NONE])
        if results and str(wanted) == NONE:
            ask.settle("places_sheet", NONE)
            return None
        ask.settle("places_sheet", name := book.name_of(wanted))
    elif not likely:
        return None
    tables = found.get(name) or book.tables(name)
    if results in tables:
        return None
    if len(tables) != 1:
        count = "several tables, and only one can be read" if tables else "no table with numbers"
        raise ValueError(f"The {'sheet' if name else 'file'} of places has {count}.")
    tables[0].check_cells()
    return tables[0]


def by_depth(samples: list[Sample], choices: ColumnChoices, ask: WellsInterview) -> list[Sample]:
    """Each port of a well that is sampled at several depths at once becomes a well of its own."""
    column = choices.used.get("z_column")
    if "places_well_column" in choices.used:
        return samples
    # An interval such as 5-10 is no z, but it tells the ports apart.
    if not (column := column or next(iter(choices.table.headed("z")), None)):
        return samples
    depths: dict[tuple[str, float], set[str]] = {}
    for sample in samples:
        depths.setdefault((sample.well, sample.time), set()).add(sample.row.cell(column.number))
    nests = dict.fromkeys(well for (well, _), cells in depths.items() if len(cells - {""}) > 1)
    if nests:
        names = listed([*map(quoted, nests)], 8)
        ask.notes.append(f"Each depth of {names} was taken as a well of its own.")
    return [
        s._replace(well=f"{s.well} at {s.row.cell(column.number) or '?'}") if s.well in nests else s
        for s in samples
    ]


def read_places(samples: list[Sample], choices: ColumnChoices, ask: WellsInterview) -> Places:
    x, y, z = columns = [choices.used.get(f"{axis}_column") for axis in _AXES]
    if any(column and _is_angle(column) for column in (x, y)):
        raise ValueError(_DEGREES)
    if y and not x:
        raise ValueError(f"{y.spelled} holds y, but no column has been chosen for x.")
    if not (x or z):
        return Places({}, {})
    table, rows = choices.table, _rows_of_wells(samples, choices, ask)
    east, north, down = (_numbers(table, rows, column, ask) for column in columns)
    if x and y and _look_like_degrees(east, north):
        raise ValueError(_DEGREES)
    on_map = bool(x) and _is_on_map([*filter(None, (x, y))], east, north, ask)
    if x and not y:
        if on_map:
            raise ValueError(f"{x.spelled} holds the easting, but no column the northing.")
        ask.notes.append("No column holds y, so the wells were put on the plume's axis, at y = 0.")
        north = np.zeros(len(rows))
    unit, factors = _length_unit(table, columns, ask)
    places = _one_each(rows, np.column_stack([east * factors[0], north * factors[1]]))
    if twice := next((name for name, found in places.items() if len(found) > 1), None):
        first, second = [*places[twice].values()][:2]
        is_named = choices.used.keys() & {"well_column", "places_well_column"}
        which = (
            f"{quoted(twice)} stands" if is_named else "No column names the wells, but they stand"
        )
        raise ValueError(f"{which} in two places, on lines {first} and {second}.")
    depths = _one_each(rows, (down * factors[2])[:, None])
    if varying := [quoted(name) for name, found in depths.items() if len(found) > 1]:
        ask.notes.append(f"The depth of {listed(varying, 8)} varies, and was not taken.")
    wells = dict.fromkeys(sample.well for sample in samples)
    if x and (lacking := [quoted(name) for name in wells if name not in places]):
        ask.notes.append(f"No place was found for {listed(lacking, 8)}.")
    return Places(
        {name: (a, b) for name in wells for a, b in places.get(name, ())},
        {name: min(depths[name])[0] for name in wells if len(depths.get(name, ())) == 1},
        on_map,
        unit,
    )


def _rows_of_wells(
    samples: list[Sample], choices: ColumnChoices, ask: WellsInterview
) -> list[tuple[str, Row]]:
    """The rows that may give a place, each with its well's name among the results."""
    rows = [(sample.well, sample.row) for sample in samples]
    own = choices.used.get("places_well_column")
    if not own and len({row.line for _, row in rows}) < len({(w, row.line) for w, row in rows}):
        raise ValueError("Each line holds several wells, so it cannot give their places.")
    if not (column := own or choices.used.get("well_column")):
        return rows
    names = {well_key(sample.well): sample.well for sample in samples}
    written = ((row.cell(column.number), row) for row in choices.table.body if not row.comment)
    found = [(names[well_key(text)], text, row) for text, row in written if well_key(text) in names]
    if not own:
        # A place may be written only once, on the line of another analyte.
        firsts = {name: row for name, _, row in reversed(found)}
        return [*firsts.items(), *rows]
    if changed := [f"{quoted(text)} as {quoted(name)}" for name, text, _ in found if text != name]:
        ask.notes.append(f"Among the places, took {listed(changed, 8)}.")
    return [(name, row) for name, _, row in found]


def _numbers(
    table: WellTable, rows: list[tuple[str, Row]], column: WellColumn | None, ask: WellsInterview
) -> Array:
    cells = [_with_unit(row.cell(column.number))[0] if column else "" for _, row in rows]
    if column and (odd := [quoted(c) for c in cells if cell_type(c) not in ("number", "blank")]):
        ask.notes.append(f"In {column.spelled}, skipped {listed([*dict.fromkeys(odd)])}.")
    return ask.numbers(cells, table.decimal_marks, table.separator)


def _with_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of a cell such as "15 m", or else the cell as it is."""
    before, number, after = around_number(cell)
    return (number, after) if number and not before and after in METRES else (cell, "")


def _one_each(
    rows: list[tuple[str, Row]], values: Array
) -> dict[str, dict[tuple[float, ...], int]]:
    """Each well's distinct values, with a line on which they stand."""
    found: dict[str, dict[tuple[float, ...], int]] = {}
    for (name, row), value in zip(rows, values, strict=True):
        if np.isfinite(value).all():
            found.setdefault(name, {}).setdefault(tuple(value.tolist()), row.line)
    return found


def _look_like_degrees(x: Array, y: Array) -> bool:
    """No site is a tenth of a metre across and lies so far from its origin."""
    points = np.column_stack([x, y])[np.isfinite(x + y)]
    if len(np.unique(points, axis=0)) < 2:
        return False
    return bool(np.ptp(points, axis=0).max() < 0.1 and 2 < np.abs(points).max() <= 180)


def _is_on_map(columns: list[WellColumn], x: Array, y: Array, ask: WellsInterview) -> bool:
    words = " ".join(headings.plain(column.name) for column in columns)
    x, y = x[np.isfinite(x)], y[np.isfinite(y)]
    likely = [*_COORDINATES]
    if headings.FROM_SOURCE.search(words):
        likely = ["source"]
    elif headings.ON_MAP.search(words) or words == "e n" or (x.size and np.abs(x).min() > 1e5):
        likely = ["map"]
    elif not y.size or y.min() <= 0 <= y.max():
        # Wells on the axis or on both sides of it.
        likely = ["source"]
    question = f"What do {' and '.join(column.spelled for column in columns)} hold?"
    answer = ask.choose("coordinates", _COORDINATES, likely, question)
    ask.notes.append(f"The places were read as {_COORDINATES[answer]}.")
    return answer == "map"


def _length_unit(
    table: WellTable, columns: list[WellColumn | None], ask: WellsInterview
) -> tuple[str, list[float]]:
    """The unit of the places, and the factors that bring x, y and z to it."""
    stated = [length_unit(column.unit or column.name) if column else "" for column in columns]
    is_own = not table.time_row and not roles.time_columns(table)
    beside = [c for c in table.headed("unit") if is_own or roles.is_about_places(c)]
    written = {length_unit(cell) for column in beside for cell in column.cells} - {""}
    for i, column in enumerate(columns):
        cells = [row.cell(column.number) for row in table.body] if column else []
        if column and len(found := {stated[i], *(_with_unit(c)[1] for c in cells)} - {""}) > 1:
            raise ValueError(f"{column.spelled} mixes {' and '.join(sorted(found))}. Use one unit.")
        stated[i] = "".join(found) if column else ""
    if len(written) > 1:
        raise ValueError(f"The places mix {' and '.join(sorted(written))}. Write all in one unit.")
    # A depth in feet says nothing of a map's unit.
    own = next(filter(None, [*stated[: 2 if columns[0] else 3], *written]), "")
    unit = ask.choose(
        "length_unit", _LENGTHS, [own] if own else [*_LENGTHS], "In what unit are the places?"
    )
    units = [name or own or unit for name in stated]
    for column, name, old in zip(columns, stated, units, strict=True):
        if column and old != unit:
            ask.notes.append(f"{column.spelled} was converted from {old} to {unit}.")
        elif column and not name and own and not written:
            ask.notes.append(f"{column.spelled} was taken to be in {unit}.")
    return unit, [METRES[old] / METRES[unit] for old in units]
