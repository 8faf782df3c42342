"""What is known of each column before one is chosen."""

import re
from collections import Counter

import numpy as np

from solvers._numerics.medium import Array
from solvers._observations import checks, headings
from solvers._observations.cells import FIRST_ROWS
from solvers._observations.columns import glimpse
from solvers._observations.headings import Likelihood
from solvers._observations.tables import DataTable


class Candidate:
    """A column that holds values, judged by its heading and a sample of its rows."""

    def __init__(self, table: DataTable, index: int, values: Array) -> None:
        self.index, self.name, self.values = index, table.names[index], values
        self.is_number = table.types[index] == "number"
        self.is_place, self.unit = headings.is_distance(self.name), headings.unit(self.name)
        may_be = index == min(table.types) or not headings.is_concentration(self.name)
        self.names_coordinate = not self.is_number or (headings.is_coordinate(self.name) and may_be)

        known, top = checks.known(values), checks.known(values[:FIRST_ROWS])
        self.size, self.distinct = known.size, np.unique(known).size
        # A time since the injection may be zero until then.
        started = np.trim_zeros(known, "f") if self.is_number and self.distinct > 5 else known
        self.is_varied = self.distinct > started.size / 2
        self.runs, self.advances = checks.runs_one_way(top), checks.advances(top)
        self.has_peak = known.size > 2 and 0 <= max(known[0], known[-1]) < known.max() / 2
        self.is_wide = bool(known.size and np.abs(known).min() < np.abs(known).max() / 2)

        # T may be a temperature, h a pressure head, a date the lab's, and a depth the sonde's.
        self.is_doubtful = bool(
            (self.is_number and re.match(r"[Thds]( \(|$)", self.name))
            or headings.OTHER_TIME.search(self.name)
            or (self.is_place and not (self.runs or self.is_wide))
        )
        # R and pandas number the rows in a first column with no heading.
        is_spare = index == 0 and not self.name and any(table.names) and checks.counts(values)
        self.counts_rows = (is_spare and (len(table.types) > 2 or "x" in table.names)) or bool(
            headings.COUNTER.fullmatch(self.name) and not (known % 1).any()
        )
        self.likelihood = Likelihood.UNRELATED if self.counts_rows else _likelihood(table, index)


def candidates(table: DataTable) -> list[Candidate]:
    return [Candidate(table, index, values) for index, values in glimpse(table).items()]


def _likelihood(table: DataTable, column: int) -> Likelihood:
    name = table.names[column]
    # Among A, B and C, the last is no more a concentration than the others.
    if name == "C" and {"A", "B"} <= set(table.names):
        return Likelihood.UNKNOWN
    if headings.likelihood(name) == Likelihood.UNKNOWN:
        # A meter writes "Value", and in the next columns what it measured.
        for beside in range(column + 1, len(table.names)):
            word, count = Counter(cells := table.sample(beside)).most_common(1)[0]
            if beside in table.types or not word or count < len(cells) / 3:
                break
            name = f"{name or 'value'} {word}"
    return headings.likelihood(name)
