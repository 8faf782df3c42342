"""Reading a file in a worker. Workers import this, so it stays clear of Panel and Bokeh."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app._lab.loading.questions import Question, columns_in, small_plot, with_column
from app._workers.pool import Progress
from solvers import AmbiguityError, DataFile, Observations, Preview
from solvers._units.typed import read_number

# The reader's options, and how each is read from the text that the page sends.
OPTIONS: dict[str, Callable[[str], Any]] = {
    "sheet": str,
    "table": int,
    "heading_row": int,
    "columns": columns_in,
    # One of the two columns, chosen while the other is still in question.
    "coordinate": int,
    "concentration": int,
    "by": int,
    "where": str,
    "interval": read_number,
    "downwards": lambda text: text == "1",
    "decimal": str,
    "date_order": str,
}
SIDES = ("coordinate", "concentration")
# Each small plot reads the whole file again, so a very large one gets fewer of them.
_PLOTTED_BYTES = 40 * 2**20


class Reading(NamedTuple):
    preview: Preview | None = None
    curves: list[Observations] | None = None
    problem: str = ""
    question: Question | None = None


def load(content: bytes, typed: dict[str, str], progress: Progress) -> Reading:
    try:
        options = {name: OPTIONS[name](text) for name, text in typed.items() if name in OPTIONS}
    except ValueError as error:
        return Reading(problem=str(error))
    wanted, sides = options.pop("where", ""), [options.pop(side, None) for side in SIDES]
    return _read(DataFile(content), options, wanted, sides, _PLOTTED_BYTES // (len(content) + 1))


def _read(
    file: DataFile, options: dict[str, Any], wanted: str, sides: list[int | None], most_plots: int
) -> Reading:
    preview = None
    try:
        preview = file.preview(**options)
        if wanted and preview.by is not None:
            options = options | {"where": {preview.by: wanted}}
            preview = file.preview(**options | {"by": preview.by})
        return Reading(preview, file.curves(**options))
    except AmbiguityError as error:
        option, choices, words = error.option, error.choices, error.question
    except ValueError as error:
        return Reading(preview, problem=str(error))
    for side, column in enumerate(sides):
        if preview and option == "columns" and column is not None:
            choices = with_column(choices, side, column, preview.headings)
            words = f"Which column holds the {'time or the distance' if side else SIDES[1]}?"
    answers = [options | {option: OPTIONS[option](choice)} for choice in choices]
    if len(answers) == 1:
        return _read(file, answers[0], wanted, sides, most_plots)
    plots = [small_plot(file, one) if i < most_plots else [] for i, one in enumerate(answers)]
    return Reading(preview, problem=words, question=Question(option, [*choices.items()], plots))
