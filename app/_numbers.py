"""Numbers as people read them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any


def exact(value: float | None) -> str:
    """The shortest text that reads back as `value`."""
    if value is None:
        return "inf"
    return re.sub(r"e\+?(-?)0*", r"e\1", repr(float(value)).removesuffix(".0"))


@lru_cache(maxsize=256)
def as_text(value: Any) -> str:
    """A number, a word or a series as it stands in a link."""
    if isinstance(value, tuple):
        return ",".join(map(exact, value))
    return value if isinstance(value, str) else exact(value)


@lru_cache(maxsize=1024)
def rounded(value: float, digits: int = 3) -> str:
    """`value` for reading, such as 0.25, 1200 or 1.5e6. `typed` in dom.js has the same notation."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    mantissa, power = f"{abs(value):.{digits - 1}e}".split("e")
    if -5 < int(power) < 6:
        text = exact(float(f"{mantissa}e{power}"))
    else:
        text = f"{exact(float(mantissa))}e{int(power)}"
    return f"−{text}" if value < 0 else text


def to_place(value: float, place: int) -> str:
    """`value` as far as the digit for 10^`place`, with any zeros before that, as in 2.600."""
    mantissa, power = f"{abs(round(value, -place)):e}".split("e")
    if not float(mantissa):
        return f"{0:.{-place}f}" if -7 < place < 0 else "0"
    if -5 < int(power) < 6:
        text = f"{abs(round(value, -place)):.{max(-place, 0)}f}"
    else:
        text = f"{float(mantissa):.{int(power) - place}f}e{int(power)}"
    return f"−{text}" if value < 0 else text


def round_up(value: float, steps: Sequence[float] = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)) -> float:
    """The next round number away from zero, for the end of an axis."""
    if not value:
        return 0.0
    power = math.floor(math.log10(abs(value)))
    ends = (float(f"{step}e{power + more}") for more in (0, 1) for step in steps)
    return math.copysign(next(end for end in ends if end >= abs(value)), value)


def as_cell(value: float) -> str:
    """A number for a table. A fourth decimal keeps 1.234 from being read as a thousands group."""
    text = repr(float(value)).removesuffix(".0")
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def answer(value: float, digits: int = 4) -> str:
    """Four digits or more, and a tenth of a day in thousands of days."""
    return rounded(value, max(digits, 5 if 1e3 <= abs(value) < 1e5 else 4))
