"""What the words and the factors beside a bottle's numbers mean for it."""

import re

import numpy as np

from solvers._batch.meanings import DILUTION, REMARK, BatchColumn
from solvers._batch.questions import Interview
from solvers._batch.table import BatchTable
from solvers._numerics.medium import Array
from solvers._observations.cells import cell_type, rough_number
from solvers._observations.messages import listed
from solvers._wording import quoted

_NO_BOTTLE = re.compile(
    r"(?:blank|blk|blind\w*|no[ _-]?soil|soil[ _-]?free"
    r"|mean|average|avg|mittel\w*|sd|stdev)(?![a-z])",
    re.IGNORECASE,
)
_CONTROL = re.compile(r"(?:control|ctrl|ck|kontrolle)(?![a-z])", re.IGNORECASE)
_FACTOR = re.compile(r"(?:1 ?[:/] ?|[x×] ?)?(\d+(?:[.,]\d+)?) ?[x×]?|none|no|-|", re.IGNORECASE)
_DILUTED = {"0": "The final c allows for it already", "1": "Multiply the final c by it"}


def are_bottles(table: BatchTable) -> Array:
    """Not blanks, controls or means. Many controls are the soil that was not treated."""
    others, controls = (
        np.array([any(map(words.match, row.cells)) for row in table.table.rows])
        for words in (_NO_BOTTLE, _CONTROL)
    )
    are_few = controls.sum() <= min(max(2, controls.size / 4), 3)
    return ~((others & ~others.all()) | (controls & are_few))


def remarks(table: BatchTable, rows: list[int]) -> list[str]:
    """A note on them, since a remark may say that a bottle went wrong."""
    columns = [column.number for column in table.columns if REMARK.search(column.name)]
    cells = ((table.table.rows[i].line, table.table.rows[i].cell(c)) for i in rows for c in columns)
    found = [f"line {line} {quoted(text)}" for line, text in cells if cell_type(text) != "blank"]
    return [f"Bottles with a remark were used like the others: {listed(found, 6)}."] * bool(found)


def dilutions(table: BatchTable, used: list[BatchColumn], ask: Interview) -> Array | float:
    """What each final c still has to be multiplied by."""
    found = [c for c in table.columns if DILUTION.search(c.name) and c not in used and not c.unit]
    cells = [row.cell(found[0].number) for row in table.table.rows] if found else []
    matches = [_FACTOR.fullmatch(cell) for cell in cells]
    factors = np.array([rough_number(m[1] or "1") if m else np.nan for m in matches])
    if (factors == 1).all():
        return 1.0
    name = table.spelled(found[0])
    if (answer := ask.offer("diluted", _DILUTED)) is None:
        answer = ask.only(
            "diluted", f"What is to be done with the dilution in {name}?", [*_DILUTED]
        )
    ask.settle("diluted", answer := int(answer))
    used.append(found[0])
    if answer and (odd := np.flatnonzero(~(factors >= 1))).size:
        raise ValueError(f"{quoted(cells[odd[0]])} in {name} is no dilution such as 10 or 1:10.")
    ask.notes += [f"The final c was multiplied by the dilution in {name}."] * answer
    return factors if answer else 1.0
