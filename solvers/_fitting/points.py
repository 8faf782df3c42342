"""The measured points, and the curves that they make up."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers._models.interface.model import Model
from solvers._numerics.medium import Array
from solvers._numerics.points import coordinates

_SHORTEST_CURVE = 4
_MOST_REPLICATES = 5


@dataclass(frozen=True)
class FitPoints:
    x: Array
    t: Array
    c: Array
    # Each residual is multiplied by this, which is the square root of its weight.
    precision: Array

    def __getitem__(self, which: Any) -> "FitPoints":
        return FitPoints(self.x[which], self.t[which], self.c[which], self.precision[which])

    def curves(self) -> list[Array]:
        """The indices of each breakthrough curve or profile, in order along it."""
        in_time = np.unique(self.x).size <= np.unique(self.t).size
        fixed, along = (self.x, self.t) if in_time else (self.t, self.x)
        order = np.argsort(fixed, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(fixed[order])) + 1)
        if len(groups) * _SHORTEST_CURVE > order.size:
            return [np.lexsort((along, fixed))]
        return [group[curve] for group in groups for curve in _replicates(along[group])]


def _replicates(along: Array) -> list[Array]:
    """Tell apart curves that share a distance, whether they follow each other or take turns."""
    steps = np.sign(np.diff(along))
    restarts = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1)) + 1
    runs = np.split(np.arange(along.size), restarts)
    if len(runs) > 1 and min(map(len, runs)) >= _SHORTEST_CURVE:
        return runs
    order = np.argsort(along, kind="stable")
    repeats = np.unique(along, return_counts=True)[1]
    if repeats.min() == repeats.max() <= _MOST_REPLICATES:
        return list(order.reshape(-1, repeats[0]).T)
    return [order]


def checked_points(
    model: Model, x: ArrayLike, t: ArrayLike, c: ArrayLike, weights: Any
) -> FitPoints:
    """The caller's arrays as flat points, or a ValueError that says what is wrong with them."""
    arrays = coordinates("x", x, *model.extent()), coordinates("t", t), coordinates("c", c)
    shape = arrays[2].shape
    try:
        x, t, c = (np.broadcast_to(array, shape).ravel() for array in arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise ValueError(f"x, t and c must match in shape, not be {shapes}") from None
    if not c.size:
        raise ValueError("there are no points to fit")
    return FitPoints(x, t, c, np.sqrt(_checked_weights(weights, shape)).ravel())


def _checked_weights(weights: Any, shape: tuple[int, ...]) -> Array:
    if isinstance(weights, str):
        if weights not in ("equal", "relative"):
            raise ValueError(f"weights must be 'equal', 'relative' or an array, not {weights!r}")
        return np.ones(shape)
    array = coordinates("weights", weights)
    if array.shape != shape:
        raise ValueError(f"weights must have the shape of c, {shape}, not {array.shape}")
    if array.min() < 0:
        raise ValueError(f"weights must be 0 or more, not {array.min():g}")
    if not array.any():
        raise ValueError("the weights are all 0, so there are no points to fit")
    return array
