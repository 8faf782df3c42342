"""Pieces of the sentences that the page shows."""

import difflib
import re
from collections.abc import Collection, Sequence, Sized


def quoted(typed: object) -> str:
    """Somebody's text, cut short for a message."""
    text = str(typed)
    return f"“{text[:34]}…”" if len(text) > 35 else f"“{text}”"


def listed(words: Sequence[str], joint: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {joint} {last}" if others else last


def lowered(label: str) -> str:
    """A label as it stands within a sentence."""
    return label if label.startswith("Darcy") else label[:1].lower() + label[1:]


def sentence(error: object) -> str:
    """One of the solvers' messages as a sentence for the page, with 1e-05 as 1e-5."""
    text = re.sub(r"(?<=\de)(?:\+|(-))0?(?=\d)", r"\1", str(error))
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def one_of(choices: Collection[str], typed: object) -> str:
    if not isinstance(typed, str) or typed not in choices:
        raise ValueError(f"{quoted(typed)} is not one of {', '.join(choices)}.")
    return typed


def nearest(typed: str, choices: Collection[str]) -> str:
    """The choice that was probably meant, to suggest it. There may be none."""
    return next(iter(difflib.get_close_matches(typed.lower(), list(choices), 1, 0.7)), "")


def index_among(items: Sized, typed: object) -> int:
    """An index from 0 that has come as text."""
    return int(one_of([str(index) for index in range(len(items))], typed))


def without_formulas(cell: str, *, at_start: bool = False) -> str:
    """A spreadsheet may split a cell at other separators than ours. No formula is to follow one.

    The cell's own start counts only `at_start`, since a negative number has to stay a number.
    """
    place = r"(?:^|[;,\t\r\n|])" if at_start else r"[;,\t\r\n|]"
    return re.sub(place + r"""(?=[\s"]*[=+\-@])""", r"\g<0>'", cell)
