"""A source's table as it is typed or pasted. Every row and every unit in it counts."""

import re

from app._parameters.controls import known_controls
from app._parameters.settings import MOST_TABLE_ROWS
from app._scene.conversion import units_from
from app._scene.scene import CUTS, Scene
from app._units import times
from solvers import AmbiguityError, DataFile, Observations

LONGEST_TABLE = 100 * MOST_TABLE_ROWS
_STARTS_WITH_NUMBER = re.compile(r"(?m)^[ \t\"]*[-+−]?[.,]?\d")


def set_table(scene: Scene, text: str) -> None:
    rows = _rows(text)
    columns = []
    for declared, unit, values in zip(
        (CUTS["t"], known_controls()["c0"].declared),
        (rows.time_unit or rows.units[0], rows.units[1]),
        (rows.coordinate, rows.concentration),
        strict=True,
    ):
        one = f"1 {unit}" if any(map(str.isalpha, unit)) else "1"
        with units_from(scene, declared, one):
            factor = scene.units.read(declared, one) or 1
        if factor != 1:
            own = scene.units.of(declared.dimension)
            scene.notes.append(f"The table was converted from {unit} to {own}.")
        columns.append([times(value, factor) for value in values.tolist()])
    scene.settings = scene.settings.with_table(*columns)
    scene.notes += rows.notes


def _rows(text: str) -> Observations:
    if len(text) > LONGEST_TABLE:
        raise ValueError(f"The page takes up to {MOST_TABLE_ROWS:,} rows.")
    if not text.strip():
        raise ValueError("The table needs at least one row: a time and a concentration.")
    file = DataFile(text.encode(errors="replace"))
    try:
        rows, headings = file.read(), list(file.preview().headings.values())
        if headings == ["", ""]:
            # Two bare columns need no note on which is which.
            rows = file.read(columns=rows.columns)
    except AmbiguityError as error:
        if error.option == "interval":
            raise ValueError(
                "No table of times and concentrations was found. Write two columns."
            ) from None
        raise ValueError(f"{error.question} Write it so that it reads one way only.") from None
    if headings[2:] and not any(headings):
        raise ValueError(
            "A row has more than two entries. Write units in a first row, such as “time (h)”."
        )
    # Without its last row, a source that stops would go on for ever.
    if len(_STARTS_WITH_NUMBER.findall(text)) > rows.coordinate.size:
        raise ValueError(" ".join(["Every row needs two numbers.", *rows.notes]))
    return rows
