"""The finest cells that a grid may use."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import wrightomega

from solvers._numerics.medium import Array

# From the least length to beyond the greatest.
_MOST_FOLDS = 500


class Spacing(NamedTuple):
    """At x there are per_fold/(x + inner) + per_length cells in a unit of length.

    The first term follows a front that is as wide as its way is long, and the second one that the
    isotherm keeps sharp.
    """

    inner: float
    per_fold: float
    per_length: float

    def cells_to(self, x: float) -> float:
        return self.per_fold * math.log1p(x / self.inner) + self.per_length * x

    def places(self, cells: Array) -> Array:
        """The inverse of `cells_to`."""
        folds = cells / self.per_fold
        if (k := self.per_length * self.inner / self.per_fold) < 1e-100:
            return self.inner * np.expm1(np.minimum(folds, _MOST_FOLDS))
        return self.inner * (wrightomega(folds + k + math.log(k)) / k - 1)

    def faces(self, end: float, *, is_outlet: bool) -> Array:
        """Cells are finer at an outlet, where c takes the sharper shape of the flux."""
        extra = 8 * is_outlet
        to_end = np.arange(max(math.ceil(self.cells_to(end)), 4) + extra)[::-1]
        cells = np.append(0, np.cumsum(1 - is_outlet * 0.65 * np.exp(-to_end / 12)))
        faces = self.places(cells * (self.cells_to(end) / cells[-1]))
        faces[0], faces[-1] = 0, end
        return faces
