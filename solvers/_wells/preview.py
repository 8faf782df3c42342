"""What a page shows of a table of wells while its reading is being settled."""

from dataclasses import dataclass, field

from solvers._observations.messages import AmbiguityError
from solvers._wells.wells import Wells


@dataclass(frozen=True)
class WellsPreview:
    """What `WellFile` makes of a file, as far as it got. All answers are text.

    Exactly one of `question`, `refusal` and `wells` is set.

    >>> from solvers import WellFile
    >>> preview = WellFile(b"Well,Day,TCE (ug/L),PCE (ug/L)\\nA,7,12,3\\nB,7,<5,1").preview()
    >>> preview.chosen["well_column"], preview.question.option, list(preview.question.choices)
    ('0', 'analyte', ['TCE', 'PCE'])
    """

    rows: list[tuple[int, str, list[str]]] = field(default_factory=list)
    """The first rows as (line, role, cells). A role is heading, taken, skipped or other."""
    possible: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each option that applies, its answers with their labels. A number is asked for by {}."""
    chosen: dict[str, str] = field(default_factory=dict)
    """The answer in force for each option that has one. A column's is its index, or "-1"."""
    question: AmbiguityError | None = None
    """What has to be answered next."""
    refusal: str = ""
    """Why the file cannot be read with these answers."""
    wells: Wells | None = None
