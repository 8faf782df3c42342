"""The rows of a march. A long one keeps only some blocks of them, and makes others again."""

import numpy as np

from solvers._numerics.grid.march import March, Snapshot
from solvers._numerics.medium import Array

_VALUES_IN_BLOCK, _MOST_BLOCKS = 1_000_000, 8
# Either takes ten seconds or more.
_MOST_ROWS, _MOST_VALUES = 60_000, 200_000_000


class Record:
    def __init__(self, march: March, first: Snapshot) -> None:
        self._march, self._last, self._columns = march, first, first.state.size
        self._height = min(_VALUES_IN_BLOCK // self._columns + 1, 4096)
        # The first row of each block, and the blocks that are at hand, the last used at the end.
        self._starts: list[Snapshot] = []
        self._blocks: dict[int, Array] = {}
        self._scalars: list[tuple[float, float, float]] = []
        self._add(first)
        self.times, self.supplied, self.decayed = np.transpose(self._scalars)

    @property
    def size(self) -> int:
        """About how many numbers it holds."""
        return min(self.times.size, len(self._blocks) * self._height) * self._columns

    def extend(self, until: float) -> None:
        """One row beyond that time, so that a cubic stays the same if the march goes on."""
        rows = self._scalars
        while len(rows) < 3 or rows[-2][0] < until:
            if len(rows) > min(_MOST_ROWS, _MOST_VALUES / self._columns):
                raise ValueError(
                    "the source changes too often for a grid to follow it beyond "
                    f"t = {rows[-1][0]:.3g}"
                )
            self._add(self._march.after(self._last))
        if len(rows) > self.times.size:
            self.times, self.supplied, self.decayed = np.array(rows).T.copy()

    def states(self, rows: Array, columns: Array) -> Array:
        """For indices that broadcast."""
        if len(self._starts) == 1:
            return self._block(0)[rows, columns]
        rows, columns = np.broadcast_arrays(rows, columns)
        found, (block, within) = np.empty(rows.shape), np.divmod(rows, self._height)
        for number in sorted(np.unique(block).tolist(), key=lambda n: n not in self._blocks):
            own = block == number
            found[own] = self._block(number)[within[own], columns[own]]
        return found

    def _add(self, row: Snapshot) -> None:
        number, within = divmod(len(self._scalars), self._height)
        if not within:
            self._starts.append(row)
        self._block(number)[within], self._last = row.state, row
        self._scalars.append((row.time, row.supplied, row.decayed))

    def _block(self, number: int) -> Array:
        if (block := self._blocks.pop(number, None)) is None:
            block, row = np.empty((self._height, self._columns)), self._starts[number]
            for within in range(min(self._height, len(self._scalars) - number * self._height)):
                block[within] = (row := self._march.after(row) if within else row).state
        self._blocks[number] = block
        if len(self._blocks) > _MOST_BLOCKS:
            del self._blocks[next(iter(self._blocks))]
        return block
