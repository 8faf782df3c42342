"""How models and results show themselves: as a short line, as a table in a notebook, in pandas."""

import html
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers._wording import shortened

if TYPE_CHECKING:
    import pandas as pd

_MOST_ITEMS = 6
_MOST_ROWS = 40


def short(value: Any) -> str:
    """A repr with six digits, in which a long list is cut."""
    if isinstance(value, float | np.floating):
        return f"{value:.6g}"
    if isinstance(value, Mapping):
        return "{" + _items([*value.items()], lambda item: ": ".join(map(short, item))) + "}"
    if hasattr(value, "_asdict"):
        return call(value, value._asdict())
    if isinstance(value, tuple):
        return f"({_items(value, short)}{',' * (len(value) == 1)})"
    if isinstance(value, list):
        return f"[{_items(value, short)}]"
    if np.ndim(value) if hasattr(value, "shape") else False:
        shape = " × ".join(map(str, value.shape))
        is_list = value.ndim == 1 and value.size <= _MOST_ITEMS
        return short(np.asarray(value).tolist()) if is_list else f"<{shape} values>"
    if isinstance(value, np.ndarray | np.generic):
        return short(value.item())
    if is_dataclass(value) and type(value).__module__ == "solvers.physics":
        return without_defaults(value)
    return repr(shortened(value, 60) if isinstance(value, str) else value)


def _items(items: Any, text: Any) -> str:
    if len(items) <= _MOST_ITEMS:
        return ", ".join(map(text, items))
    return ", ".join([*map(text, items[:3]), f"… {len(items) - 4} more …", text(items[-1])])


def call(owner: Any, arguments: Mapping[str, Any]) -> str:
    """Such as Constant(level=2, duration=5)."""
    listed = ", ".join(f"{name}={short(value)}" for name, value in arguments.items())
    return f"{type(owner).__name__}({listed})"


def without_defaults(owner: Any) -> str:
    """The same for a dataclass, with only the fields that differ from their defaults."""
    values = ((one, getattr(owner, one.name)) for one in fields(owner))
    return call(owner, {f.name: v for f, v in values if f.default is MISSING or v != f.default})


class Tabular:
    """A subclass gives its `_columns`. The first is the index, if `_has_index`."""

    _has_index = False

    def _columns(self) -> dict[str, Any]:
        raise NotImplementedError

    def _remarks(self) -> list[str]:
        """Sentences that belong beneath the table."""
        return []

    def to_frame(self) -> "pd.DataFrame":
        """The table that a notebook shows for this object, whole, as a pandas DataFrame."""
        import pandas as pd

        frame = pd.DataFrame(self._columns())
        return frame.set_index(frame.columns[0]) if self._has_index else frame

    def _repr_html_(self) -> str:
        return as_html(type(self).__name__, self._columns(), self._remarks())


def as_html(title: str, columns: Mapping[str, Any], remarks: list[str], digits: int = 5) -> str:
    count = len(next(iter(columns.values())))
    shown = count if count <= _MOST_ROWS else 8
    rows = zip(*(one[:shown] for one in columns.values()), strict=True)
    lines = [f"<table><caption style='text-align: left'><b>{html.escape(title)}</b></caption>"]
    sides = ["left" if count and isinstance(one[0], str) else "right" for one in columns.values()]
    lines += ["<thead>", _row("th", columns, sides, digits), "</thead><tbody>"]
    lines += [*(_row("td", row, sides, digits) for row in rows), "</tbody></table>"]
    if shown < count:
        remarks = [f"These are the first {shown} of {count:,} rows. to_frame() has all.", *remarks]
    return "".join([*lines, *(f"<p>{html.escape(one)}</p>" for one in remarks)])


def _row(tag: str, cells: Any, sides: list[str], digits: int) -> str:
    def cell(value: Any, side: str) -> str:
        if isinstance(value, float):
            text = f"{float(f'{value:.{digits}g}'):g}"
        else:
            text = short(value) if isinstance(value, tuple) else str(value)
            text = text.removesuffix("T00:00:00") if isinstance(value, np.datetime64) else text
        return f"<{tag} style='text-align: {side}'>{html.escape(text)}</{tag}>"

    return f"<tr>{''.join(map(cell, cells, sides))}</tr>"
