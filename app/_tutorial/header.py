"""The keys at the top of a page."""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from app._tutorial.entries import Entry, read_entries
from app._tutorial.files import Fault
from app._tutorial.links import without_place
from app._words import nearest

_PLOTS = ("profile", "breakthrough", "plan")
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def read_header(path: Path, text: str, first_line: int) -> tuple[dict[str, Any], dict[str, int]]:
    """Its values, and the line of each key. A key that varies is listed as "vary.x"."""
    entries = read_entries(path, text, first_line, "title: Sorption")
    values, lines = {}, {}
    for key, entry in entries.items():
        if key not in _KEYS:
            raise entry.fault(f"is not one of {', '.join(_KEYS)}{_mend(key)}")
        values[key], lines[key] = _KEYS[key](entry), entry.line
    if "title" not in values:
        raise Fault(path, first_line, "The header needs a line such as “title: Sorption”.")
    if "vary" in entries:
        lines |= {f"vary.{key}": one.line for key, one in entries["vary"].keys("").items()}
    return values, lines


def _mend(key: str) -> str:
    if meant := nearest(key, _KEYS):
        return f". Write “{meant}”"
    return ". A number that varies is indented under “vary”"


def _link(entry: Entry) -> str:
    """A whole address, as it is copied from the page, counts from its question mark."""
    _, mark, keys = entry.text().removesuffix(">").partition("?")
    if not mark:
        raise entry.fault("needs a link with a ? in it, as Share… → Copy link gives it")
    return without_place(mark + keys)


def _plot(entry: Entry) -> str:
    if (plot := entry.text()) not in ("", *_PLOTS):
        raise entry.fault(f"is one of {', '.join(_PLOTS)}")
    return plot


def _share(entry: Entry) -> float:
    number, percent, rest = entry.text().partition("%")
    share = entry.number(number + rest) / (100 if percent else 1)
    if not 0 <= share < 1:
        raise entry.fault("is a share below 1, such as 0.05 or 5%")
    return share


def _switch(entry: Entry) -> bool:
    if (value := _SWITCHES.get(entry.text().lower())) is None:
        raise entry.fault("is true or false")
    return value


def _ranges(entry: Entry) -> tuple[tuple[str, tuple[float, ...]], ...]:
    ranges = entry.keys("indented lines such as “velocity: [0.2, 0.8]”")
    return tuple((key, _range(one)) for key, one in ranges.items())


def _range(entry: Entry) -> tuple[float, ...]:
    wanted = "two ends or a list of values, such as [0.2, 0.8]"
    if not 2 <= len(items := entry.items(wanted)) <= 1000:
        raise entry.fault(f"needs {wanted}")
    numbers = tuple(item.number() for item in items)
    if _has_decimal_comma(items, numbers):
        raise entry.fault(
            "may have decimal commas or thousands separators, which divide a list. Write "
            "decimal points, and a space after each comma, as in [0.2, 1500]"
        )
    if len(numbers) == 2 and not numbers[0] < numbers[1]:
        raise entry.fault("needs the lower end first")
    return numbers


def _has_decimal_comma(items: list[Entry], numbers: tuple[float, ...]) -> bool:
    """[2,5] and [1,2,5] are lists. In [0,2, 0,8] and [0,2,0,8] some commas are not like others."""
    pairs = list(pairwise(items))
    tight = [b.node.start_mark.index - a.node.end_mark.index == 1 for a, b in pairs]
    joined = (f"{a.text()},{b.text()}" for a, b in pairs)
    could_be = [re.fullmatch(r"-?\d+,\d+(\.\d+)?([eE][-+]?\d+)?", one) for one in joined]
    is_plain = all(tight) and all(a < b for a, b in pairwise(numbers))
    return len(items) > 2 and not is_plain and any(map(all, zip(tight, could_be, strict=True)))


_KEYS: dict[str, Callable[[Entry], Any]] = {
    **dict.fromkeys(("title", "group", "model"), Entry.text),
    "order": Entry.number,
    "plot": _plot,
    "start": _link,
    "example": _link,
    "tolerance": _share,
    "scene": _link,
    "vary": _ranges,
    "graded": _switch,
}
