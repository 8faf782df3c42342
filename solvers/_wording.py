"""What the package's messages share."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType


def shortened(text: str, most: int) -> str:
    return f"{text[: most - 1]}…" if len(text) > most else text


def quoted(text: object) -> str:
    """Somebody's text, cut short for a message."""
    return f"“{shortened(str(text), 35)}”"


def all_of(words: Sequence[str], joint: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {joint} {last}" if others else last


def warn(message: str, category: type[Warning]) -> None:
    """A warning that points at the caller's own line, however deep in the package it arises."""
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("solvers.", "param.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
