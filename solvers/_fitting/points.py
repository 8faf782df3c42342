"""The measured points, and the curves that they make up."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers._fitting.checks.grades import Doubt
from solvers._numerics.medium import Array

_SHORTEST_CURVE = 4
_MOST_REPLICATES = 5


@dataclass(frozen=True)
class FitPoints:
    x: Array
    t: Array
    c: Array
    # Each residual is multiplied by this, which is the square root of its weight.
    precision: Array
    # Where this is true, c is the detection limit.
    non_detect: Array
    # Without them, the points lie on the line through the model's own well.
    y: Array | None = None
    z: Array | None = None
    well_names: Array | None = None
    # Whether residuals are taken in ln c.
    in_logs: bool = False
    # Where this is true, the caller's point lacked a value. A stand-in has its place, at no weight.
    missing: Array | None = None

    def __getitem__(self, which: Any) -> "FitPoints":
        arrays = {name: one for name, one in vars(self).items() if isinstance(one, np.ndarray)}
        return replace(self, **{name: one[which] for name, one in arrays.items()})

    @property
    def where(self) -> tuple[Array, Array, Array | None, Array | None]:
        return self.x, self.t, self.y, self.z

    @property
    def detects(self) -> int:
        return int(np.count_nonzero(~self.non_detect))

    @property
    def are_wells(self) -> bool:
        return any(one is not None for one in (self.y, self.z, self.well_names))

    @property
    def are_plain(self) -> bool:
        """Whether every residual is a weighted difference of two concentrations."""
        return not (self.in_logs or self.non_detect.any())

    @property
    def present(self) -> Array:
        return np.ones(self.c.size, bool) if self.missing is None else ~self.missing

    def on_missing(self) -> list[Doubt]:
        if not (rows := np.flatnonzero(~self.present)).size:
            return []
        where = ", ".join(map(str, rows[:5])) + ", …" * (rows.size > 5)
        found = f"The fit left out {rows.size} of {self.c.size} points for a missing value"
        return [Doubt("note", f"{found} (at index {where}).")]

    def places(self) -> Array:
        """For each point, a number that it shares with the others at its place."""
        known = [one for one in (self.x, self.y, self.z) if one is not None]
        return np.unique(np.column_stack(known), axis=0, return_inverse=True)[1].ravel()

    def wells(self) -> list[Array]:
        """The indices of each well's results, in order of time."""
        labels = self.places() if self.well_names is None else self.well_names
        order = np.lexsort((self.t, labels))
        return np.split(order, np.flatnonzero(labels[order][1:] != labels[order][:-1]) + 1)

    def curves(self) -> list[Array]:
        """The indices of each breakthrough curve or profile, in order along it."""
        if self.are_wells:
            return self.wells()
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
