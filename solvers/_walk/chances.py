"""Random numbers that belong to a particle and a step, whichever other particles there are.

A small change of a parameter then moves each particle only a little. NumPy's generators give
their numbers in sequence, so these come from the SplitMix64 hash (Steele, Lea and Flood 2014).
"""

import numpy as np

from solvers._numerics.medium import Array

_GOLDEN = 0x9E3779B97F4A7C15
_MOST_IN_A_STEP = 16


class Chances:
    def __init__(self, seed: int) -> None:
        # For rare draws that no particle needs to keep.
        self.loose = np.random.default_rng(seed)
        self._salt = self.loose.integers(2**63, dtype=np.uint64)

    def keys(self, labels: Array) -> Array:
        return _mixed(labels.astype(np.uint64) * np.uint64(_GOLDEN) + self._salt)

    def uniform(self, keys: Array, step: int, rows: int) -> Array:
        """Rows of numbers strictly between 0 and 1, with a column for each particle's key."""
        first = step * _MOST_IN_A_STEP + 1
        offsets = np.arange(first, first + rows, dtype=np.uint64) * np.uint64(_GOLDEN)
        return ((_mixed(offsets[:, None] + keys) >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52


def _mixed(bits: Array) -> Array:
    bits ^= bits >> np.uint64(30)
    bits *= np.uint64(0xBF58476D1CE4E5B9)
    bits ^= bits >> np.uint64(27)
    bits *= np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
