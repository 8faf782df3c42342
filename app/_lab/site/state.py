"""What has been read, said and found of a site. All of it is in the work file."""

import datetime
import math
from typing import Literal

from msgspec import Struct, field

from app._curves.wells import EPOCH
from app._parameters.units import Units
from app._scene.fit import FittedRanges, Grade

MOST_WELLS, MOST_RESULTS = 100, 5000


class SiteFile(Struct, frozen=True):
    name: str = ""
    content: bytes = b""


class SiteReading(Struct, frozen=True):
    """It is kept, so that the work does not depend on how a later reader takes the file."""

    # As in a `WellsPreview`.
    possible: dict[str, dict[str, str]] = {}
    chosen: dict[str, str] = {}
    first_rows: list[list[str]] = []
    # Why there are no results. If that is a question, also the option asked for and its answers.
    problem: str = ""
    asked: str = ""
    choices: dict[str, str] = {}
    # As in `Wells`, but each result has the index of its well.
    names: list[str] = []
    well: list[int] = []
    time: list[float] = []
    c: list[float] = []
    non_detect: list[bool] = []
    has_dates: bool = False
    analyte: str = ""
    units: tuple[str, str, str] = ("", "", "")
    # By well, those of "x", "y" and "z" that the file has.
    places: dict[str, dict[str, float]] = {}
    on_map: bool = False
    notes: list[str] = []

    def __post_init__(self) -> None:
        sizes = {len(column) for column in (self.well, self.time, self.c, self.non_detect)}
        if sizes != {len(self.c)} or {*self.well} != {*range(len(self.names))}:
            raise ValueError("a site's results and its wells do not belong together")
        if len(self.c) > MOST_RESULTS or len(self.names) > MOST_WELLS:
            raise ValueError(f"a site has up to {MOST_WELLS} wells and {MOST_RESULTS:,} results")
        if self.has_dates and not all(abs(day) < 700_000 for day in self.time):
            raise ValueError("a sample's date is in no calendar")


class SiteFit(Struct, frozen=True):
    """Its concentrations and times are in the units of the reading."""

    verdict: tuple[Grade, str]
    doubts: list[tuple[Grade, str]]
    # The name, the value, its 5% to 95% range and the unit of each fitted value.
    estimates: list[tuple[str, str, str, str]]
    quality: str
    is_log: bool
    # For each result, unless it was left out, and for each well at the times `line_at`.
    modelled: list[float | None]
    line_at: list[float]
    lines: dict[str, list[float]]
    # By role, the fitted values in the units of the scene.
    values: dict[str, float | None]
    ranges: FittedRanges
    # The fitted scene.
    link: str = ""

    def __post_init__(self) -> None:
        if any(len(line) != len(self.line_at) for line in self.lines.values()):
            raise ValueError("a fitted line's columns differ in length")


class Site(Struct, frozen=True):
    results: SiteFile = field(default_factory=SiteFile)
    places: SiteFile = field(default_factory=SiteFile)
    # The student's answers to the reader. There is no reading while a worker makes it.
    options: dict[str, str] = {}
    reading: SiteReading | None = None
    # By well, what the student has typed in place of the file's coordinates, and in what unit.
    typed_places: dict[str, dict[str, float]] = {}
    typed_unit: str = "m"
    left_out: list[str] = []
    # For map coordinates: the source's "east" and "north", and the flow's "bearing".
    layout: dict[str, float] = {}
    # When the solute first got in: a date, or a time on the clock of a file that has none.
    start_date: datetime.date | None = None
    start_time: float = 0.0
    # The roles to fit. The weights are empty until the student chooses them.
    free: tuple[str, ...] = ("dispersion", "transverse_dispersion", "vertical_dispersion", "decay")
    weights: Literal["", "log", "equal"] = ""
    is_fitting: bool = False
    fit: SiteFit | None = None
    # By role, what a fit put into a box, and what had been typed there before, if anything.
    overwritten: dict[str, tuple[str, str]] = {}
    # Whether a fit has put the receptor at the plume's last well, from where the student moves it.
    has_receptor: bool = False
    # Why the last fit gave no result.
    problem: str = ""

    def __post_init__(self) -> None:
        if self.fit and len(self.fit.modelled) != len(self.read.c):
            raise ValueError("a site's results and its fit do not belong together")

    @property
    def read(self) -> SiteReading:
        return self.reading or SiteReading()

    @property
    def units(self) -> Units:
        length, time, concentration = self.read.units
        return Units(length or self.typed_unit, time, concentration)

    @property
    def start(self) -> float | None:
        """On the clock of the reading."""
        if not self.read.has_dates:
            return self.start_time
        return (self.start_date - EPOCH).days if self.start_date else None

    @property
    def in_logs(self) -> bool:
        """Results are fitted in ln c, unless some are below 0, as a probe's noise may be."""
        return self.weights == "log" if self.weights else min(self.read.c, default=1) >= 0

    def place_of(self, well: str) -> list[float]:
        """Its three coordinates as they were given, with NaN for those that were not."""
        given = self.read.places.get(well, {}) | self.typed_places.get(well, {})
        return [given.get(axis, math.nan) for axis in "xyz"]
