"""A file, and the curves that were taken from it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import msgspec
import numpy as np

from app._curves.cuts import Array
from app._curves.measured import Measured
from app._lab.loading.baseline import obvious_baseline
from app._lab.loading.preparation import Preparation
from app._lab.loading.tasks import Reading
from app._numbers import as_cell
from app._parameters.units import Units, time_symbol
from solvers import Observations
from solvers._units.spellings import times

_MOST_EDITABLE = 2000


@dataclass(frozen=True, eq=False)
class File:
    """A file or a text, how it is to be read, and what came of that once it has been."""

    name: str = ""
    content: bytes = b""
    options: dict[str, str] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)
    # Whether it only amends the points on show, which then stay prepared as they are.
    is_edit: bool = False
    # For practice data: what they were made with, as a sentence, and the link to start from.
    truth: str = ""
    scene: dict[str, str] = field(default_factory=dict)


def is_corrected(old: bytes, new: bytes) -> bool:
    """Whether it is the same table with a few numbers changed, which keeps its answers."""
    lines = old.splitlines()
    return len({*lines} & {*new.splitlines()}) > len(lines) / 2


@dataclass(frozen=True, eq=False)
class Points:
    """`places` has the x of each breakthrough curve, or the t of each profile, once it is known."""

    file: File
    data: list[Observations]
    preparation: Preparation
    places: tuple[float | None, ...]
    used: tuple[bool, ...]
    # Stray points, each as the index of its curve and its own.
    left_out: frozenset[tuple[int, int]] = frozenset()

    @cached_property
    def curves(self) -> list[Measured]:
        return [self.preparation.apply(self._kept(i), self.places[i]) for i in self._in_use]

    @property
    def _in_use(self) -> list[int]:
        return [index for index, used in enumerate(self.used) if used]

    def _kept(self, index: int) -> Observations:
        data = self.data[index]
        if not (rows := [row for curve, row in self.left_out if curve == index]):
            return data
        at, c = (np.delete(column, rows) for column in (data.coordinate, data.concentration))
        return replace(data, coordinate=at, concentration=c)

    def without(self, curve: int, at: float, c: float) -> "Points":
        """Less a point of one of the `curves`."""
        index = self._in_use[curve]
        data = self.data[index]
        prepared = self.preparation.convert(data.coordinate, data.concentration)
        rows = np.flatnonzero((prepared[0] == at) & (prepared[1] == c)).tolist()
        found = sorted({(index, row) for row in rows} - self.left_out)
        return replace(self, left_out=self.left_out.union(found[:1]))

    def strays(self) -> list[float]:
        """The prepared coordinate of each point that is left out."""
        at = np.array([self.data[i].coordinate[row] for i, row in self.left_out if self.used[i]])
        return sorted(self.preparation.convert(at, at)[0].tolist())

    @property
    def first(self) -> Observations:
        return self.data[self.used.index(True)]

    @cached_property
    def inflow(self) -> tuple[Array, Array] | None:
        """The file's rows of inflow, prepared like its points."""
        return self.preparation.convert(*self.first.inflow) if self.first.inflow else None

    @cached_property
    def baseline(self) -> float | None:
        return obvious_baseline(self.first.concentration)

    @cached_property
    def text(self) -> str:
        """The points to edit, if they are one curve of a modest size."""
        if len(self.data) > 1 or self.first.coordinate.size > _MOST_EDITABLE:
            return ""
        rows = zip(self.first.coordinate, self.first.concentration, strict=True)
        return "".join(f"{as_cell(at)}\t{as_cell(c)}\n" for at, c in rows)

    def converted(self, old: Units, new: Units) -> "Points":
        steps = self.preparation
        length, time, c = (old.factor_to(new, dimension) for dimension in ("L", "T", "M/L³"))
        if length == time == c == 1:
            return self
        along, across = (time, length) if steps.along == "t" else (length, time)
        is_converted = steps.along == "t" and time != 1 and steps.shown_unit
        if is_converted and (unit := time_symbol(new.time)):
            steps, along = steps.changed("shown_unit", unit), 1.0
        steps = msgspec.structs.replace(
            steps,
            coordinate_scale=steps.coordinate_scale * along,
            concentration_scale=steps.concentration_scale * c,
        )
        places = tuple(where and times(where, across) for where in self.places)
        return replace(self, preparation=steps, places=places)
