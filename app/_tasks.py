"""What the workers do. They import this module, so it stays clear of Panel and Bokeh."""

from collections.abc import Callable
from typing import Any, NamedTuple

from solvers import AmbiguityError, FitResult, Model, Observations, fit
from solvers._medium import Array
from solvers._model import Kind
from solvers._reading.observations import open_table, read_columns

FIT_SECONDS = 20
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 4, 40

Progress = Callable[[float], None]


class Loaded(NamedTuple):
    """A file's points, if it has any, and a preview of its table."""

    preview: dict[str, Any]
    observations: Observations | None = None
    in_seconds: bool = False
    along: str = "t"


def warm_up(progress: Progress) -> None:
    """Starting a worker for this spares the first real job the wait."""


def load(data: bytes, options: dict[str, Any], progress: Progress) -> Loaded:
    preview: dict[str, Any] = {}
    try:
        table = open_table(data, options.get("sheet"))
        layout = table.layout
        shown = sorted(layout.looks)[:_PREVIEW_COLUMNS]
        rows = [row for row in layout.body[:100] if not row.comment][:_PREVIEW_ROWS]
        preview = {
            "sheets": table.sheets,
            "sheet": table.sheet,
            "columns": [(column, layout.name(column)[:60]) for column in shown],
            "rows": [[row.cell(column)[:30] for column in shown] for row in rows],
            "chosen": options.get("columns"),
        }
        choices = (options.get(name) for name in ("columns", "decimal", "date_order"))
        observations, columns, in_seconds = read_columns(table, *choices)
    except AmbiguityError as error:
        question = {"option": error.option, "choices": list(error.choices.items())}
        return Loaded(preview | {"problem": error.question, "question": question})
    except ValueError as error:
        return Loaded(preview | {"problem": str(error)})
    along = "x" if layout.runs_along_x(columns[0]) else "t"
    return Loaded(preview | {"chosen": columns}, observations, in_seconds, along)


def run_fit(
    model: Model, x: Array, t: Array, c: Array, free: list[str], kind: Kind, progress: Progress
) -> FitResult:
    return fit(model, x, t, c, free, kind, time_limit=FIT_SECONDS, progress=progress)
