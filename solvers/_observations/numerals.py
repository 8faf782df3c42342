"""Columns of numbers, with a decimal point or comma and with or without thousands separators."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solvers._numerics.medium import Array
from solvers._observations.cells import NUMBER
from solvers._observations.messages import AmbiguityError
from solvers._wording import quoted

_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Such as −99, −999.25, −888 and a logger's 7999.
_CODE = re.compile(r"-(?:9{2,}|8{3,}|[67]999)(?:\.(?:9+|25))?|9{4,}(?:\.9+)?|[67]999")
# Programs mark a dry or inactive cell with 1e30.
_HUGE = 1e29
_TO_PLAIN = {
    mark: str.maketrans(
        {other: None, " ": None, "'": None, mark: ".", "%": None, "d": "e", "D": "e"}
    )
    for mark, other in (".,", ",.")
}


def marks_in(cells: Sequence[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    point, comma = NUMBER["."].fullmatch, NUMBER[","].fullmatch
    marked = [cell for cell in cells if "." in cell or "," in cell]
    proofs = {"." if any(point(c) and not comma(c) for c in marked) else ""}
    return (proofs | {"," if any(comma(c) and not point(c) for c in marked) else ""}) - {""}


def read_numbers(
    cells: Sequence[str], elsewhere: set[str], separator: str, decimal: str | None
) -> tuple[Array, list[str]]:
    """The cells as numbers, NaN where they are none, and notes on what was assumed.

    A cell such as 1,250 is settled by `decimal`, else by its column, else by the marks used
    `elsewhere` in the table.
    """
    marks = {decimal} if decimal else marks_in(cells) or elsewhere
    doubtful = next((cell for cell in cells if _TWO_WAYS.fullmatch(cell)), None)
    notes = []
    if doubtful and len(marks) != 1:
        commas = next((cell for cell in cells if "," in cell and _TWO_WAYS.fullmatch(cell)), None)
        if marks or commas or separator == ";":
            doubtful = commas or doubtful
            raise AmbiguityError(
                f"The number {quoted(doubtful)} is ambiguous: "
                "is the decimal mark a point or a comma?",
                "decimal",
                {mark: f"{_value(doubtful, mark):g}" for mark in ".,"},
            )
        notes.append(f"The point in {quoted(doubtful)} was taken as a decimal point.")
    mark = "," if marks == {","} else "."
    if doubtful and mark not in doubtful and not decimal:
        notes.append(f"{quoted(doubtful)} was read as {_value(doubtful, mark):g}.")
    if any(cell.endswith("%") for cell in cells):
        notes.append("Percentages were kept as written: 12% is 12.")
    other = "." if mark == "," else ","
    usual, unusual = NUMBER[mark].fullmatch, NUMBER[other].fullmatch
    own = (mark if usual(cell) else other if unusual(cell) else "" for cell in cells)
    values = np.array([_value(c, m) if m else math.nan for c, m in zip(cells, own, strict=True)])
    return np.where(np.isfinite(values), values, np.nan), notes


def without_codes(
    values: Array, declared: list[float], notes: list[str], *, may_leap: bool
) -> Array:
    """NaN for a code for a missing value: one that is `declared`, or one far from the real values.

    A column that `may_leap`, as times do at the end of a table, has no positive codes.
    """
    large = np.unique(values[np.abs(values) >= 99])
    extremes = np.union1d(large[:10], large[-10:])
    suspects = [v for v in extremes if abs(v) > _HUGE or _CODE.fullmatch(f"{v:.10g}")]
    real = np.unique(values[np.isfinite(values) & ~np.isin(values, suspects + declared)])
    lowest = real.min(initial=0)
    highest = math.inf if may_leap or real.size < 3 else real.max(initial=0)
    codes = [v for v in suspects if not 10 * lowest <= v <= 10 * highest]
    codes += [code for code in declared if code in values and code not in codes]
    notes += [f"{code:g} was taken to mean a missing value." for code in codes[:3]]
    return np.where(np.isin(values, codes), np.nan, values)


def _value(cell: str, mark: str) -> float:
    return float(cell.translate(_TO_PLAIN[mark]))
