"""One table as a batch test may be in it, and the search for that among a file's sheets."""

import re
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

from solvers._batch.meanings import BatchColumn, Meaning, column_called
from solvers._batch.units import unit_in
from solvers._numerics.medium import Array
from solvers._observations import checks
from solvers._observations.columns import glimpse
from solvers._observations.sheets import Sheets
from solvers._observations.tables import DataTable
from solvers._wording import quoted

Second = Literal["sorbed", "start"]
Pair = tuple[BatchColumn, BatchColumn]


class BatchTable:
    def __init__(self, table: DataTable) -> None:
        self.table = table
        self.columns = [column_called(*column) for column in enumerate(table.names)]
        self.numbers = [c for c in self.columns if table.types.get(c.number) == "number"]

    @cached_property
    def values(self) -> dict[int, Array]:
        """Before any question has been answered."""
        return glimpse(self.table)

    def spelled(self, column: BatchColumn) -> str:
        place = f"column {column.number + 1}"
        if self.table.names.count(column.name) > 1 and column.name:
            return f"{quoted(column.name)} in {place}"
        return quoted(column.name) if column.name else place

    def headed(self, *meanings: Meaning) -> list[BatchColumn]:
        return [column for column in self.numbers if column.meaning in meanings]

    def unknown(self) -> list[BatchColumn]:
        """Those whose headings say nothing, and that do not just number the bottles."""
        may_count = self.numbers[:1] if self.numbers[2:] else []
        counting = [c for c in may_count if checks.counts(self.values[c.number])]
        return [column for column in self.headed("unknown") if column not in counting]

    def varies(self, column: BatchColumn) -> bool:
        return np.unique(checks.known(self.values[column.number])).size > 1

    def seconds(self) -> list[Second]:
        """What may stand beside the final c. A heading that says so leaves one answer."""
        both: list[Second] = ["sorbed", "start"]
        possible = [second for second in both if self.pairs(second)]
        return [second for second in possible if self.headed(second)][:1] or possible

    def pairs(self, second: Second) -> list[Pair]:
        """The final c with s or with the starting c. Headings that say so come first."""
        unknown = self.unknown()
        finals = [c for c in self.headed("final") or unknown if self.varies(c)]
        others = self.headed(second) or unknown + (finals if second == "start" else [])
        are_several = len(finals) > 1 < len(others) and not set(finals) & set(others)
        if are_several and len(finals) == len(others) and len({c.name for c in finals}) == 1:
            # Tables with the same headings stand side by side.
            return list(zip(finals, others, strict=True))
        pairs = [
            (final, other)
            for final, other in product(finals, others)
            if final != other and (other.meaning == second or self._may_be(second, final, other))
        ]
        # "Ce Zn" goes with "qe Zn", and not with "qe Cu".
        shared = [len(_words_of(final) & _words_of(other)) for final, other in pairs]
        least = max(shared) if are_several and shared else 0
        return [pair for pair, count in zip(pairs, shared, strict=True) if count >= least]

    def is_plain(self) -> bool:
        """Whether its headings name the final c and what goes with it."""
        return bool(self.headed("final") and self.headed("sorbed", "start"))

    def rate_column(self) -> BatchColumn | None:
        """The time, if the rows follow one bottle, in which s can only rise as c falls."""
        times = [c for c in self.columns if c.meaning == "time" and c.number in self.values]
        for time in times:
            at = checks.known(self.values[time.number])
            if np.unique(at).size < max(3, 0.6 * at.size):
                continue
            if not self.is_plain() or not any(self._rise_together(*p) for p in self._plain_pairs()):
                return time
        return None

    def _plain_pairs(self) -> list[Pair]:
        return list(product(self.headed("final"), self.headed("sorbed", "start")))

    def _rise_together(self, first: BatchColumn, second: BatchColumn) -> bool:
        x, y = self.values[first.number], self.values[second.number]
        both = np.isfinite(x + y)
        return bool(both.sum() > 1 and self.varies(second) and np.cov(x[both], y[both])[0, 1] > 0)

    def _may_be(self, second: Second, final: BatchColumn, other: BatchColumn) -> bool:
        if second == "sorbed":
            return self.varies(other)
        lost = checks.known(self.values[other.number] - self.values[final.number])
        return bool(np.count_nonzero(lost > 0) > lost.size / 2)


def _words_of(column: BatchColumn) -> set[str]:
    return set(re.findall(r"[^\W_]+", unit_in(column.name)[1].casefold()))


def likeliest(tables: list[DataTable]) -> tuple[int, list[int]]:
    """How much the best of them look like a batch test, from 0 to 3, and which those are."""
    merits = [_merit(BatchTable(table)) for table in tables]
    best = max(merits, default=0)
    return best, [index for index, merit in enumerate(merits) if merit == best]


def likeliest_sheets(sheets: Sheets) -> list[str]:
    merits = {}
    for name in sheets.names:
        with suppress(ValueError):
            merits[name] = likeliest(sheets.named(name).tables)[0]
    best = max(merits.values(), default=0)
    # If none has a table, the first says why.
    return [name for name, merit in merits.items() if merit == best > 0] or sheets.names[:1]


def _merit(table: BatchTable) -> int:
    if len(table.numbers) < 2:
        return 0
    if table.rate_column() or not table.seconds() or len(table.table.rows) < 3:
        return 1
    return 3 if table.is_plain() else 2
