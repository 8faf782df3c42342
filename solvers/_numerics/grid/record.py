"""The rows of a march, in blocks. Those that find no room are made again when they are needed."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from cachetools import LRUCache

from solvers._numerics.grid.march import MarchSetup, Rows, Snapshot, march
from solvers._numerics.medium import Array

_VALUES_IN_BLOCK, _ROWS_IN_BLOCK = 200_000, 2048
_MOST_BYTES = 112 * 2**20
# They take five seconds or more.
_MOST_VALUES = 100_000_000


def _bytes(rows: Rows) -> int:
    return sum(one.nbytes for one in rows)


# Of all marches together, by a march's key and the block's number.
_blocks: LRUCache[tuple[object, int], Rows] = LRUCache(_MOST_BYTES, _bytes)


@lru_cache(maxsize=1)
def _room(size: int) -> Rows:
    """It is used again and again, since fresh memory would cost as much as a short march."""
    times, masses = np.empty(_ROWS_IN_BLOCK), np.empty((_ROWS_IN_BLOCK, 3))
    starts = np.zeros(_ROWS_IN_BLOCK + 1, np.int64)
    return Rows(times, masses, starts, np.empty(size, np.uint16), np.empty(size))


class Record:
    def __init__(self, setup: MarchSetup, first: Snapshot) -> None:
        self._setup, self._values = setup, 0
        # Where each block starts, and one more for the next. A block serves times up to its end.
        self._starts, self._ends = [first], np.zeros(0)
        self._key = object()

    @property
    def nbytes(self) -> int:
        """Without its blocks."""
        return sum(2 * row.state.nbytes for row in self._starts)

    def serving(self, t: Array) -> Iterator[tuple[Rows, Array]]:
        """Blocks, each with the indices of those of the flat times `t` that it serves."""
        numbers, pending = np.searchsorted(self._ends, t), len(self._ends)
        known = np.unique(numbers[numbers < pending]).tolist()
        for number in sorted(known, key=lambda number: (self._key, number) not in _blocks):
            yield self._block(number), np.flatnonzero(numbers == number)
        (later,) = np.nonzero(numbers == pending)
        while later.size:
            rows = self._extend(t[later].max())
            if (is_served := t[later] <= self._ends[-1]).any():
                yield rows, later[is_served]
                later = later[~is_served]

    def up_to(self, until: float) -> Iterator[Rows]:
        """All blocks in order. Each begins with the last three rows of the one before it."""
        number = 0
        while not number or self._ends[number - 1] < until:
            yield self._block(number) if number < len(self._ends) else self._extend(until)
            number += 1

    def _extend(self, until: float) -> Rows:
        if self._values > _MOST_VALUES:
            raise ValueError(
                "the source changes too often for a grid to follow it beyond "
                f"t = {self._ends[-1]:.3g}"
            )
        rows, following = self._marched(len(self._ends), until)
        self._starts.append(
            following._replace(cuts=following.cuts.copy(), state=following.state.copy())
        )
        self._ends = np.append(self._ends, rows.times[-2])
        self._values += rows.values.size
        return rows

    def _block(self, number: int) -> Rows:
        return _blocks.get((self._key, number)) or self._marched(number, self._ends[number])[0]

    def _marched(self, number: int, until: float) -> tuple[Rows, Snapshot]:
        room = _room(max(_VALUES_IN_BLOCK, 4 * self._setup.grid.faces.size))
        count, following = march(self._setup, self._starts[number], float(until), room)
        filled = room.starts[count]
        lengths = count, count, count + 1, filled, filled
        rows = Rows(*(one[:length].copy() for one, length in zip(room, lengths, strict=True)))
        _blocks[self._key, number] = rows
        return rows, following
