"""Results that share a well and a time: field duplicates, or a sign of pooled wells."""

from collections import Counter

from solvers._observations.messages import listed, plural
from solvers._wells.columns import WellColumn
from solvers._wells.interview import NONE, WellsInterview
from solvers._wells.layouts import Layout
from solvers._wells.samples import Sample
from solvers._wording import quoted


def check_repeats(samples: list[Sample], layout: Layout, ask: WellsInterview) -> None:
    """Notes them. If most results repeat and a column tells them apart, asks about that column."""
    counts = Counter((sample.well, sample.time) for sample in samples)
    repeated = [sample for sample in samples if counts[sample.well, sample.time] > 1]
    if not repeated:
        return
    free = layout.choices.free([c for c in layout.choices.table.columns if c.cells])
    labels = [c for c in free if not (c.unit or c.time) and _parts(c, repeated, len(counts))]
    for role in ("well", "analyte") if labels and 2 * len(repeated) > len(samples) else ():
        option = f"{role}_column"
        if ask.preview.chosen.get(option) == NONE and option not in ask.options:
            ask.settle(option, labels[0].number)
            question = f"Most results share their time with others. Which column holds the {role}s?"
            ask.ask_later(option, question, [*(str(c.number) for c in labels), NONE])
            ask.raise_waiting()
    lines = listed([f"{quoted(s.well)} on line {s.row.line}" for s in repeated], 4)
    differ = f" They differ in {listed([c.spelled for c in labels])}." * bool(labels)
    ask.notes.append(
        f"Kept {plural(len(repeated), 'result')} that share a well and a time: {lines}.{differ}"
    )


def _parts(column: WellColumn, repeated: list[Sample], occasions: int) -> bool:
    """Whether the column tells the repeats apart with labels that recur, as measurements do not."""
    cells = [sample.row.cell(column.number) for sample in repeated]
    keys = {(s.well, s.time, cell) for s, cell in zip(repeated, cells, strict=True)}
    recurs = 2 * len(set(cells)) <= len(cells) or (column.kind == "text" and occasions == 1)
    return recurs and len(keys) > len({key[:2] for key in keys}) and column.role != "flag"
