"""The public way in to a table of monitoring wells."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from solvers._observations import limits
from solvers._observations.cells import Grid
from solvers._observations.messages import AmbiguityError
from solvers._observations.preview import preview_rows
from solvers._wells.choosing import Book, chosen_sheet, chosen_table
from solvers._wells.concentrations import concentrations
from solvers._wells.interview import WellsInterview
from solvers._wells.layouts import chosen_layout, result_columns
from solvers._wells.places import by_depth, place_columns, read_places
from solvers._wells.preview import WellsPreview
from solvers._wells.repeats import check_repeats
from solvers._wells.samples import check_wells, samples_of
from solvers._wells.tables import WellTable
from solvers._wells.wells import Wells


@dataclass
class _Progress:
    """What a reading has found so far, which a preview shows even if the reading stops."""

    grid: Grid = field(default_factory=lambda: Grid([]))
    table: WellTable | None = None
    taken: set[int] = field(default_factory=set)


class WellFile:
    """A file's `content`, and perhaps that of a second file with the wells' `places`.

    The methods take the answers of `read_wells`. Each sheet is parsed once.

    >>> results, places = b"Day,MW1 (mg/L),MW2 (mg/L)\\n5,2,<1", b"Well,x (m),y (m)\\nMW1,20,0"
    >>> wells = WellFile(results, places).read()
    >>> wells.well, wells.places
    (('MW1', 'MW2'), {'MW1': (20.0, 0.0)})
    """

    MOST_BYTES = limits.MOST_BYTES

    def __init__(self, content: bytes, places: bytes = b"") -> None:
        self._book = Book(content)
        self._places = Book(places) if places else None

    def read(self, **answers: Any) -> Wells:
        """One analyte's results."""
        return self._wells(WellsInterview(answers), _Progress())

    def preview(self, **answers: Any) -> WellsPreview:
        """The first rows and the choices, with the results or else the question or refusal."""
        ask, progress = WellsInterview(answers), _Progress()
        wells, question, refusal = None, None, ""
        try:
            wells = self._wells(ask, progress)
        except AmbiguityError as error:
            question = error.with_traceback(None)
        except ValueError as error:
            refusal = str(error)
        table = progress.table.plain if progress.table else None
        rows = preview_rows(progress.grid, table, progress.taken)
        if not progress.taken:
            # Nothing has been skipped before the reading is complete.
            rows = [(line, role.replace("skipped", "other"), cells) for line, role, cells in rows]
        return WellsPreview(
            rows, ask.preview.possible, ask.preview.chosen, question, refusal, wells
        )

    def _wells(self, ask: WellsInterview, progress: _Progress) -> Wells:
        sheet = chosen_sheet(self._book, ask)
        progress.grid = self._book.grid(sheet)
        progress.table = table = chosen_table(self._book, sheet, ask)
        table.check_cells()
        layout = chosen_layout(table, ask)
        where = place_columns(self._book, self._places, layout, ask)
        ask.raise_waiting()
        samples, analyte, times = samples_of(layout, result_columns(layout, ask), ask)
        samples = by_depth(samples, where, ask)
        check_wells(samples)
        values, unit = concentrations(samples, table, sheet, ask)
        samples = [s for s, value in zip(samples, values, strict=True) if np.isfinite(value)]
        if not samples:
            raise ValueError("Every result is a code for a missing value.")
        check_repeats(samples, layout, ask)
        places = read_places(samples, where, ask)
        progress.taken = {sample.row.line for sample in samples}
        return Wells(
            well=tuple(sample.well for sample in samples),
            time=np.array([sample.time for sample in samples], dtype=float),
            concentration=values[np.isfinite(values)],
            non_detect=np.array([sample.result.status == "non-detect" for sample in samples]),
            has_dates=times.has_dates,
            time_unit=times.unit,
            analyte=analyte,
            unit=unit,
            notes=[*dict.fromkeys(ask.notes)],
            **places._asdict(),
        )


def read_wells(
    path: str | os.PathLike[str], places: str | os.PathLike[str] | None = None, **answers: Any
) -> Wells:
    """Read one analyte's results at monitoring wells from CSV, TSV, text, xlsx, xls or ods.

    A result is a concentration [M/L³] or a non-detect such as <5, with its well and its date or
    time [T]. What the file leaves open raises an `AmbiguityError`, which names the argument to
    pass. docs/well-files.md lists these `answers`.

    places : a second file, with the wells' names and coordinates [L]

    >>> rows = ["Well,Date,Analyte,Result,Unit", "A,2020-01-31,TCE,ND<2,ug/L"]
    >>> _ = Path("site.csv").write_text("\\n".join([*rows, "A,2020-01-31,Chloride,48,mg/L"]))
    >>> wells = read_wells("site.csv", analyte="TCE")
    >>> wells.concentration, wells.non_detect
    (array([2.]), array([ True]))
    """
    second = b"" if places is None else _content(places)
    if places is not None and not second:
        raise ValueError("The file of places is empty.")
    return WellFile(_content(path), second).read(**answers)


def _content(path: str | os.PathLike[str]) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(limits.MOST_BYTES + 1)
