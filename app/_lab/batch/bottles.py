"""What a student has said of a batch test. `Batch` is part of the work file."""

import re
from typing import Literal

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from app._curves.cuts import Array
from app._lab.batch.headings import (
    CONCENTRATION_UNITS,
    SORBED_UNITS,
    meaning_of,
    offered_as,
    unit_in,
)
from app._numbers import rounded
from app._units import ratio, read_unit, times
from app._words import listed, quoted
from solvers import DataFile

MOST_BYTES, _MOST_POINTS = 200_000, 500
# The numbers that may be given, with their units. That of the last is the concentrations' own.
KNOWABLE = {
    "volume": "mL",
    "soil_mass": "g",
    "bulk_density": "g/cm³",
    "porosity": "",
    "concentration": "",
}
Rows = list[tuple[int, str, list[str]]]


class Batch(Struct, frozen=True):
    name: str = ""
    content: bytes = b""
    # The table's columns, which of them hold c and the other quantity, and those two as read.
    headings: dict[int, str] = {}
    columns: tuple[int, int] = (0, 1)
    c: list[float] = []
    other: list[float] = []
    notes: list[str] = []
    # Why these columns cannot be what they are taken for.
    doubt: str = ""
    # Whether the other column is s, or the concentration at the start.
    given: Literal["sorbed", "start"] = "sorbed"
    concentration_unit: str = "mg/L"
    sorbed_unit: str = "mg/kg"
    known: dict[str, float] = {}
    method: Literal["least_squares", "linearised"] = "least_squares"
    intercept: bool = False
    log: bool = False

    def __post_init__(self) -> None:
        if (
            self.concentration_unit not in CONCENTRATION_UNITS
            or self.sorbed_unit not in SORBED_UNITS
        ):
            raise ValueError("a batch test's unit is not one that the page offers")
        if not len(self.c) == len(self.other) <= _MOST_POINTS:
            raise ValueError(
                f"A batch test has up to {_MOST_POINTS} bottles, each with two numbers."
            )
        if not all(key in KNOWABLE and 1e-50 < value < 1e50 for key, value in self.known.items()):
            raise ValueError("A batch test's values must be above 0, and of a size that can be.")

    def litres_per_kg(self) -> float:
        """What s/c is multiplied by to be in L/kg, which is mL/g."""
        own = read_unit(self.sorbed_unit) / read_unit(self.concentration_unit)
        if not (factor := ratio(own, read_unit("L/kg"))):
            raise ValueError("One unit counts moles and the other grams. Choose two that agree.")
        return factor

    def sorbed(self) -> Array:
        if self.doubt:
            raise ValueError(self.doubt)
        if self.given == "sorbed":
            return np.array(self.other)
        if not {"volume", "soil_mass"} <= self.known.keys():
            raise ValueError("Give the volume of water and the mass of soil in each bottle.")
        lost = np.subtract(self.other, self.c)
        if (lost <= 0).all():
            raise ValueError(
                "No bottle has lost any solute, so the sorbed masses would be negative. Are the "
                "starting and the final concentrations the right way round?"
            )
        return lost * self.known["volume"] / self.known["soil_mass"] / self.litres_per_kg()

    def working(self) -> str:
        if self.given == "sorbed":
            return ""
        volume, mass = (rounded(self.known[key], 5) for key in ("volume", "soil_mass"))
        return f"s = (starting c − final c) × {volume} mL/{mass} g."

    def with_file(self, name: str, content: bytes) -> "Batch":
        """Its columns and their meaning come from its headings, as far as those say."""
        if len(content) > MOST_BYTES:
            raise ValueError(f"A batch test's file has up to {MOST_BYTES // 1000} kB.")
        preview = DataFile(content).preview(by=-1)
        numeric = [i for i in preview.headings if _numbers(preview.rows, i)]
        if len(numeric) < 2:
            raise ValueError(
                "No table with two columns of numbers was found. Write a bottle to a line."
            )
        headings = {index: preview.headings[index] for index in numeric}
        meanings = set(map(meaning_of, headings.values()))
        given = next((what for what in ("sorbed", "start") if what in meanings), self.given)
        return replace(self, name=name, content=content, headings=headings).having(given)

    def having(self, given: str) -> "Batch":
        """With the columns that are headed as the final c and as `given`, or else the last two."""
        if not self.headings:
            return replace(self, given=given)
        meant = {meaning_of(heading): index for index, heading in reversed(self.headings.items())}
        final, other = meant.get("final"), meant.get(given)
        spare = [index for index in self.headings if index not in (final, other)]
        if other is None and given == "sorbed":
            other = spare.pop()
        final = spare.pop() if final is None else final
        return replace(self, given=given).reading((final, spare.pop() if other is None else other))

    def reading(self, columns: tuple[int, int]) -> "Batch":
        if columns[0] == columns[1]:
            columns = columns if self.columns[0] == self.columns[1] else self.columns[::-1]
        file = DataFile(self.content)
        data = file.curves(by=-1, columns=columns, downwards=False)[0]
        notes = [note for note in data.notes if note not in data.curve_notes]
        c, other = data.coordinate.tolist(), data.concentration.tolist()
        batch = replace(self, columns=columns, c=c, other=other, notes=notes, doubt="")
        batch = batch.in_units("c", columns[0]).in_units("other", columns[1])
        return batch.with_unused(file.preview(by=-1).rows).keeping_concentration_of(self)

    def in_units(self, values: str, column: int) -> "Batch":
        """With one of its two columns converted from the unit in its heading."""
        heading = self.headings[column]
        if not (written := unit_in(heading)):
            return self
        key, what = "concentration_unit", "concentration"
        offered: tuple[str, ...] = CONCENTRATION_UNITS
        if values == "other" and self.given == "sorbed":
            key, what, offered = "sorbed_unit", "sorbed mass per mass of soil", SORBED_UNITS
        elif values == "other" and read_unit(unit_in(self.headings[self.columns[0]])) is not None:
            what, offered = "concentration like the final one", (self.concentration_unit,)
        if found := offered_as(written, offered):
            unit, factor = found
            converted = [times(value, factor) for value in getattr(self, values)]
            said = [f"{quoted(heading)} has been converted to {unit}."] * (factor != 1)
            return replace(self, **{key: unit, values: converted}, notes=[*self.notes, *said])
        if read_unit(written) is None:
            said = [f"{quoted(heading)} has no unit that the page knows. Choose it in step 2."]
            return replace(self, notes=[*self.notes, *said])
        why = f"The column {quoted(heading)} is no {what}. Choose the right columns in step 2."
        return replace(self, doubt=self.doubt or why)

    def with_unused(self, rows: Rows) -> "Batch":
        unused = {i: text for i, text in self.headings.items() if text and i not in self.columns}
        for index, heading in unused.items():
            differs = len({*_numbers(rows, index)}) > 1
            if self.given == "start" and differs and meaning_of(heading) == "amount":
                why = (
                    f"{quoted(heading)} differs between the bottles, but the page takes one volume "
                    "and one mass for all. Work out each bottle’s s, and bring the final c and s."
                )
                return replace(self, doubt=self.doubt or why)
        said = [f"Not used: {listed(list(map(quoted, unused.values())))}."] if unused else []
        return replace(self, notes=[*self.notes, *said])

    def keeping_concentration_of(self, old: "Batch") -> "Batch":
        """A heading's new unit leaves the student's own concentration as high as it was."""
        known = dict(self.known)
        factor = ratio(read_unit(old.concentration_unit), read_unit(self.concentration_unit))
        if (own := known.pop("concentration", None)) and factor:
            known["concentration"] = times(own, factor)
        return replace(self, known=known)


def _numbers(rows: Rows, column: int) -> list[str]:
    body = (cells[column : column + 1] for _, role, cells in rows if role in ("taken", "skipped"))
    return [text for text in map("".join, body) if re.fullmatch(r"[-+−\d.,eE ]*\d", text)]
