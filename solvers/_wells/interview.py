"""The caller's answers, and the questions that wait until every column has been offered."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from solvers._batch.questions import Interview
from solvers._numerics.medium import Array
from solvers._observations.messages import AmbiguityError, listed
from solvers._observations.numerals import read_numbers
from solvers._wording import quoted

NONE = "-1"
_OPTIONS = (
    *("sheet", "table", "layout", "well_column", "time_column", "analyte_column", "result_column"),
    *("unit_column", "flag_column", "analyte", "decimal", "date_order", "unit", "time_unit"),
    *("detection_limit", "places_sheet", "places_well_column", "x_column", "y_column", "z_column"),
    *("coordinates", "length_unit"),
)
_DECIMALS = {".": "a point", ",": "a comma"}


class WellsInterview(Interview):
    def __init__(self, answers: Mapping[str, Any]) -> None:
        if unknown := [name for name in answers if name not in _OPTIONS]:
            raise TypeError(f"{unknown[0]!r} is not one of the options {', '.join(_OPTIONS)}")
        # An empty box on a page is no answer.
        super().__init__({name: value for name, value in answers.items() if value != ""})
        self.waiting: list[ValueError] = []

    def given(self, option: str, possible: dict[str, str]) -> str | None:
        """The caller's answer, which has to be among the `possible` ones."""
        if (answer := self.offer(option, possible)) is None:
            return None
        if str(answer) not in possible:
            known = listed([*map(quoted, possible)], 12)
            raise ValueError(f"{option} cannot be {quoted(answer)}, only {known}.")
        self.settle(option, answer)
        return str(answer)

    def choose(
        self, option: str, possible: dict[str, str], likely: Sequence[str], question: str
    ) -> str:
        """The caller's answer, or else the one `likely` answer, or else the question."""
        answer = self.given(option, possible) or self.only(option, question, [*likely])
        self.settle(option, answer)
        return answer

    def ask_later(self, option: str, question: str, likely: Sequence[str]) -> None:
        choices = {value: self.preview.possible[option][value] for value in likely}
        self.waiting.append(AmbiguityError(question, option, choices))

    def raise_waiting(self) -> None:
        if self.waiting:
            raise self.waiting[0]

    def numbers(self, cells: Sequence[str], marks: set[str], separator: str) -> Array:
        """The cells as numbers, where the rest of the table has used the decimal `marks`."""
        decimal = self.given("decimal", _DECIMALS) if "decimal" in self.options else None
        try:
            values, notes = read_numbers(cells, marks, separator, decimal)
        except AmbiguityError:
            self.offer("decimal", _DECIMALS)
            raise
        self.notes += notes
        return values

    def positive_number(self, option: str) -> float | None:
        if (answer := self.offer(option, {})) is None:
            return None
        value = read_numbers([str(answer).strip()], set(), "", None)[0][0]
        if not 0 < value < math.inf:
            raise ValueError(f"{option} must be a number above 0, not {quoted(answer)}.")
        self.settle(option, answer)
        return float(value)
