"""A table as it is typed or pasted. Every row and every unit in it counts."""

import re
from dataclasses import replace

from app._parameters.controls import known_controls
from app._parameters.layers import in_each_layer
from app._parameters.tables import INITIAL_PROFILE, SOURCE_TABLE, TableKind
from app._scene.conversion import units_from
from app._scene.scene import CUTS, Scene
from app._words import quoted
from solvers import AmbiguityError, DataFile, Observations
from solvers._units.spellings import times

LONGEST_TABLE = 100 * SOURCE_TABLE.most_rows
_STARTS_WITH_NUMBER = re.compile(r"(?m)^[ \t\"]*[-+−]?[.,]?\d")
# A sample from 0 to 30, and the rest of its row.
_RANGE = re.compile(
    r'(?m)^[ \t"]*(\d+(?:[.,]\d+)?) *(?:[-–—]|to) *(\d+(?:[.,]\d+)?)([ \t;,"].*\d.*)$'
)
_NAMES_UNIT = re.compile(r"(?i)(?<![a-z])([mµμunk]?g|[mµμu]?mol)_?(l|kg|m3|ha)(?![a-z])")


def set_table(scene: Scene, kind: TableKind, text: str) -> None:
    if kind is INITIAL_PROFILE and not text.strip():
        scene.settings = scene.settings.with_table((), (), kind)
        return
    if kind is INITIAL_PROFILE:
        # A sample's value holds from its top to its bottom, which keeps its mass.
        text, count = _RANGE.subn(r"\1\3\n\2\3", text)
        scene.notes += ["Each range of depths holds its value from top to bottom."] * bool(count)
    rows = _rows(kind, text)
    columns = []
    for declared, unit, values in zip(
        (CUTS["t" if kind.dimension == "T" else "x"], known_controls()["c0"].declared),
        (rows.time_unit or rows.units[0], rows.units[1]),
        (rows.coordinate, rows.concentration),
        strict=True,
    ):
        one = f"1 {unit}" if any(map(str.isalpha, unit)) else "1"
        with units_from(scene, declared, one):
            factor = scene.units.read(declared, one) or 1
        if factor != 1:
            own = scene.units.of(declared.dimension)
            scene.notes.append(f"The {kind.name} was converted from {unit} to {own}.")
        columns.append([times(value, factor) for value in values.tolist()])
    if kind is INITIAL_PROFILE:
        _empty_layers(scene)
    scene.settings = scene.settings.with_table(columns[0], columns[1], kind)
    scene.notes += rows.notes if kind is SOURCE_TABLE else [_as_understood(scene, *columns)]


def _as_understood(scene: Scene, depths: list[float], levels: list[float]) -> str:
    """With the scene's units, which hold wherever the headings name none."""
    first, last = (scene.units.written(one, "L") for one in (depths[0], depths[-1]))
    highest, below = (scene.units.written(one, "M/L³") for one in (max(levels), levels[-1]))
    return (
        f"The initial profile has {len(depths)} {'points' if depths[1:] else 'point'} from {first} "
        f"to {last}, with up to {highest} in the pore water. Further down it stays at {below}."
    )


def _empty_layers(scene: Scene) -> None:
    settings = scene.settings
    if own := [
        one.role for one in in_each_layer(settings.controls, "initial") if settings.value(one)
    ]:
        scene.settings = replace(settings, values={**settings.values, **dict.fromkeys(own, 0.0)})
        scene.notes.append(
            "The initial profile has replaced the layers’ own initial concentrations."
        )


def _rows(kind: TableKind, text: str) -> Observations:
    if len(text) > LONGEST_TABLE:
        raise ValueError(f"The page takes up to {kind.most_rows:,} rows.")
    if not text.strip():
        raise ValueError(f"The table needs at least one row: a {kind.along} and a concentration.")
    file = DataFile(text.encode(errors="replace"))
    try:
        headings = list(file.preview().headings.values())
        if headings[2:] and kind is INITIAL_PROFILE:
            raise ValueError(
                "A row has more than two entries. Give one depth, such as the middle of a sample, "
                "and one concentration. Units go in a first row, such as “depth (cm)”."
            )
        rows = file.read()
        if headings == ["", ""]:
            # Two bare columns need no note on which is which.
            rows = file.read(columns=rows.columns)
    except AmbiguityError as error:
        if error.option == "interval":
            raise ValueError(
                f"No table of {kind.along}s and concentrations was found. Write two columns of "
                "numbers, with any units in a first row."
            ) from None
        raise ValueError(f"{error.question} Write it so that it reads one way only.") from None
    if headings[2:] and not any(headings):
        raise ValueError(
            "A row has more than two entries. Write units in a first row, such as “time (h)”."
        )
    # Without its last row, a source that stops would go on for ever.
    if len(_STARTS_WITH_NUMBER.findall(text)) > rows.coordinate.size:
        notes = (note.replace("Skipped", "It could not read") for note in rows.notes)
        raise ValueError(" ".join(["Every row needs two numbers.", *notes]))
    for heading in headings if not rows.units[1] else ():
        if _NAMES_UNIT.search(heading):
            raise ValueError(
                f"The unit in {quoted(heading)} is not clear. Write it as in “c (µg/L)”."
            )
    is_sorted = any("sorted" in note.lower() for note in rows.notes)
    if kind is INITIAL_PROFILE and is_sorted and len({*rows.coordinate}) < rows.coordinate.size:
        raise ValueError(
            "A depth that comes twice makes a step, so these rows have to run from the top down."
        )
    return rows
