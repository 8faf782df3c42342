"""Which column holds what: the caller's answer, or else the best guess."""

import re
from collections.abc import Sequence

from solvers._observations.cells import cell_type
from solvers._observations.selection import find_column
from solvers._wells import headings
from solvers._wells.columns import WellColumn
from solvers._wells.interview import NONE, WellsInterview
from solvers._wells.names import is_analyte, is_well
from solvers._wells.results import flagged, is_flag
from solvers._wells.tables import WellTable
from solvers._wells.times import is_serial
from solvers._wells.units import concentration_unit, length_unit
from solvers._wording import shortened

_FRACTION = re.compile(r"fraction|(?:un)?filt|dissolved|total$", re.IGNORECASE)


class ColumnChoices:
    """The columns of one table that have been given a use, by option."""

    def __init__(self, table: WellTable, ask: WellsInterview) -> None:
        self.table, self._ask = table, ask
        self.used: dict[str, WellColumn] = {}

    def free(self, columns: Sequence[WellColumn]) -> list[WellColumn]:
        return [column for column in columns if column not in self.used.values()]

    def reserve(self, options: Sequence[str]) -> None:
        """Sets the caller's columns aside, so that no guess takes one of them."""
        for option in options:
            try:
                column = self._answered(option)
            except ValueError as error:
                self._ask.waiting.append(error)
                continue
            if column and (other := next((o for o, c in self.used.items() if c is column), None)):
                both = f"{other} and {option} are both {column.spelled}"
                self._ask.waiting.append(ValueError(f"{both}. Choose another for one of them."))
            if column:
                self.used[option] = column

    def pick(
        self, option: str, what: str, likely: Sequence[WellColumn], *, is_sure: bool = True
    ) -> WellColumn | None:
        """The first of several `likely` columns stands as the best guess, and a question waits."""
        labels = {str(c.number): _label(c) for c in self.table.columns if c.name or c.cells}
        if self._ask.offer(option, {NONE: "none"} | labels) is None and (
            found := self.free(likely)
        ):
            self.used[option] = found[0]
            if found[1:] or not is_sure:
                choices = [str(column.number) for column in found] + [NONE] * (not is_sure)
                self._ask.ask_later(option, f"Which column holds {what}?", choices)
            elif not found[0].role and option != "result_column":
                self._ask.notes.append(f"By its cells, {found[0].spelled} holds {what}.")
        column = self.used.get(option)
        self._ask.settle(option, column.number if column else NONE)
        return column

    def _answered(self, option: str) -> WellColumn | None:
        answer = self._ask.options.get(option, NONE)
        if str(answer) == NONE:
            return None
        wanted = int(answer) if re.fullmatch(r"[0-9]{1,9}", str(answer)) else answer
        return self.table.columns[find_column(self.table.plain, wanted)]


def _label(column: WellColumn) -> str:
    example = "".join(f" ({shortened(cell, 15)})" for cell in column.cells[:1])
    return shortened(column.name, 40) or f"Column {column.number + 1}{example}"


def unexplained(table: WellTable) -> list[WellColumn]:
    """Columns of words whose headings do not say what they are."""
    roles = ("", "label", "time") if table.time_row else ("", "label")
    words = (column for column in table.headed(*roles) if column.kind == "text" and not column.time)
    return [column for column in words if not _FRACTION.search(column.name)]


def well_columns(table: WellTable) -> list[WellColumn]:
    # Where dates run across, "Well" may label the row above the analytes' names.
    columns = [
        c for c in table.columns if c.cells and not (table.time_row and c.mostly(is_analyte))
    ]
    named = [column for column in columns if column.role == "well"]
    # Lists of a laboratory's sample numbers look like wells too, but never repeat.
    alike = [c for c in unexplained(table) if c.mostly(is_well)]
    fewest = min((len(set(column.cells)) for column in alike), default=0)
    labels = [c for c in columns if c.role == "label" and not c.mostly(is_analyte)]
    found = named or [c for c in alike if len(set(c.cells)) == fewest]
    return _rivals(found or [c for c in labels if c.varies()] or labels)


def time_columns(table: WellTable) -> list[WellColumn]:
    named = [column for column in table.headed("time") if column.kind in ("time", "result")]
    dates = [c for c in named if c.kind == "time" or c.mostly(is_serial)]
    dates = dates or [c for c in table.columns if c.kind == "time" and c.role != "other"]
    found = dates or [c for c in named if not length_unit(c.unit)]
    return _rivals([c for c in found if re.search("sampl|collect", c.name, re.I)] or found)


def clock_column(table: WellTable, dates: WellColumn | None) -> WellColumn | None:
    """The times of day that stand next to the dates."""
    beside = table.columns[dates.number + 1 :][:1] if dates and dates.kind == "time" else []
    return next((c for c in beside if c.mostly(lambda cell: cell_type(cell) == "clock")), None)


def analyte_columns(table: WellTable) -> list[WellColumn]:
    def is_measured(name: str) -> bool:
        return is_analyte(name) or headings.is_no_concentration(name)

    named = [c for c in table.headed("analyte") if c.cells and not c.time]
    others = unexplained(table) + (table.headed("well") if table.time_row else [])
    alike = [c for c in others if c.mostly(is_measured) and not c.mostly(_is_unit)]
    return _rivals([column for column in named if column.kind == "text"] or named or alike)


def fraction_column(choices: ColumnChoices) -> WellColumn | None:
    """Total and dissolved iron are two analytes, which a column of their own may tell apart."""
    words = (c for c in choices.free(choices.table.columns) if c.kind == "text" and c.varies())
    return next((c for c in words if _FRACTION.search(c.name) or c.mostly(_FRACTION.match)), None)


def unit_columns(table: WellTable) -> list[WellColumn]:
    found = [
        column
        for column in table.headed("unit") + unexplained(table)
        if any(map(_is_unit, column.cells))
    ]
    named = [c for c in table.headed("unit") if c.cells and not is_about_places(c)]
    found = found or named[:1]
    return _rivals([c for c in found if re.search("result", c.name, re.IGNORECASE)] or found)


def flag_columns(table: WellTable) -> list[WellColumn]:
    """Of several, those that mark a non-detect matter."""

    def marks(column: WellColumn) -> tuple[bool, ...]:
        flags = [row.cell(column.number) for row in table.body]
        undetected = {flag for flag in set(flags) if _marks_non_detect(flag, column.name)}
        return tuple(flag in undetected for flag in flags)

    found = table.headed("flag")
    found += [c for c in table.headed("other") if c.cells and all(map(is_flag, c.cells))]
    if not found[1:]:
        return found
    telling = {marks(column): column for column in reversed(found)}
    return [c for marked, c in reversed(telling.items()) if any(marked)] or found[:1]


def is_about_places(column: WellColumn) -> bool:
    return bool(re.search(r"coord|length|dist|depth|xy", column.name, re.IGNORECASE))


def _marks_non_detect(flag: str, heading: str) -> bool:
    try:
        return flagged("1", flag, heading).status == "non-detect"
    except ValueError:
        return False


def _is_unit(cell: str) -> bool:
    return bool(concentration_unit(cell)) and not headings.name_in(cell)


def _rivals(columns: list[WellColumn]) -> list[WellColumn]:
    """A copy of an earlier column is no rival."""
    return [*{tuple(column.cells): column for column in reversed(columns)}.values()][::-1]
