"""What a student has said of a batch test, and what was read from it. Both are in the work file."""

from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from app._numbers import rounded
from solvers import AmbiguityError, BatchFile, Bottles
from solvers._units.spellings import ratio, read_unit, times

MOST_BYTES, _MOST_BOTTLES = 200_000, 500
# The numbers that may be given, with their units. That of the last is the concentrations' own.
KNOWABLE = {
    "volume": "mL",
    "soil_mass": "g",
    "bulk_density": "g/cm³",
    "porosity": "",
    "concentration": "",
}
OF_BOTTLE = ("volume", "soil_mass")
# The reader's options in the order in which it meets them.
OPTIONS = (
    *("sheet", "table", "decimal", "given", "columns", "diluted", "where"),
    *("concentration_unit", "mass_column", "volume_column", "volume_unit", "mass_unit"),
    "sorbed_unit",
)


class BatchReading(Struct, frozen=True):
    """It is kept, so that the work does not depend on how a later reader takes the file."""

    # As in a `BatchPreview`.
    possible: dict[str, dict[str, str]] = {}
    chosen: dict[str, str] = {}
    # Why there are no bottles. If that is a question, also the option asked for and its answers.
    problem: str = ""
    asked: str = ""
    choices: dict[str, str] = {}
    c: list[float] = []
    s: list[float] = []
    units: tuple[str, str] = ("", "")
    notes: list[str] = []
    # How s was worked out.
    working: str = ""

    def __post_init__(self) -> None:
        if not len(self.c) == len(self.s) <= _MOST_BOTTLES:
            raise ValueError(
                f"A batch test has up to {_MOST_BOTTLES} bottles, each with two numbers."
            )


class Batch(Struct, frozen=True):
    name: str = ""
    content: bytes = b""
    # The student's answers to the reader.
    options: dict[str, str] = {}
    reading: BatchReading = BatchReading()
    known: dict[str, float] = {}
    # That in which the student's own concentration stands.
    own_unit: str = ""
    method: Literal["least_squares", "linearised"] = "least_squares"
    intercept: bool = False
    log: bool = False

    def __post_init__(self) -> None:
        if not all(key in KNOWABLE and 1e-50 < value < 1e50 for key, value in self.known.items()):
            raise ValueError("A batch test's values must be above 0, and of a size that can be.")

    def litres_per_kg(self) -> float:
        """What s/c is multiplied by to be in L/kg, which is mL/g."""
        of_c, of_s = map(read_unit, self.reading.units)
        is_known = of_c is not None and of_s is not None
        if not (factor := is_known and ratio(of_s / of_c, read_unit("L/kg"))):
            units = " and ".join(self.reading.units)
            raise ValueError(f"{units} do not count the solute alike. Choose two units that agree.")
        return factor

    def read(self) -> "Batch":
        """With its file read afresh. The student's own concentration stays as high as it was."""
        if len(self.content) > MOST_BYTES:
            raise ValueError(f"A batch test's file has up to {MOST_BYTES // 1000} kB.")
        options: dict[str, Any] = {k: text for k, text in self.options.items() if k in OPTIONS}
        options |= {key: self.known[key] for key in OF_BOTTLE if key in self.known}
        reading, known = _reading(BatchFile(self.content), options), dict(self.known)
        unit = reading.chosen.get("concentration_unit", self.own_unit)
        if self.own_unit not in ("", unit) and (own := known.pop("concentration", None)):
            factor = ratio(read_unit(self.own_unit), read_unit(unit))
            known |= {"concentration": times(own, factor)} if factor else {}
        return replace(self, reading=reading, known=known, own_unit=unit)


def _reading(file: BatchFile, options: dict[str, Any]) -> BatchReading:
    preview = file.preview(**options)
    met = BatchReading(preview.possible, preview.chosen)
    try:
        found = file.read(**options)
    except AmbiguityError as error:
        return replace(met, problem=error.question, asked=error.option, choices=error.choices)
    except ValueError as error:
        if not preview.possible:
            raise
        return replace(met, problem=str(error))
    c, s = found.concentration.tolist(), found.sorbed.tolist()
    return replace(met, c=c, s=s, units=found.units, notes=found.notes, working=_working(found))


def _working(bottles: Bottles) -> str:
    if bottles.volume is None or bottles.soil_mass is None:
        return ""
    water, soil = (
        " to ".join(dict.fromkeys(rounded(end, 5) for end in (values.min(), values.max())))
        for values in (bottles.volume, bottles.soil_mass)
    )
    return f"s = (starting c − final c) × V/m, with V = {water} mL and m = {soil} g."
