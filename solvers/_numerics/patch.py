"""The plume of a strip or a patch at x = 0: c = ∫ g(t − τ) G(x, τ) Y(y, τ) Z(z, τ) dτ.

G depends on x and t, and Y Z on the line (y, z). Over a grid, c is therefore a matrix product.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array

from solvers._numerics.duhamel import NIL
from solvers._numerics.history import History
from solvers._numerics.lags import Rule, rule
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.piecewise import ORDER
from solvers._numerics.slab import NEWBORN, Slab

_POINTS_AT_ONCE, _SHARES_AT_ONCE = 256, 2**16
_LEAST_LAG = 1e-150
# Above this Péclet number, rounding is coarser than the change of Y Z across a front.
_SHARPEST = 1e16


@dataclass(frozen=True)
class Patch:
    medium: Medium
    # One for y, and in three dimensions one for z.
    slabs: Sequence[Slab]
    history: History
    field: Field

    def respond(self, x: Array, t: Array, offsets: Sequence[Array]) -> Array:
        """The field wherever x, t and the offsets from the patch's centre broadcast to."""
        shape = np.broadcast_shapes(x.shape, t.shape, *(one.shape for one in offsets))
        if not (size := math.prod(shape)):
            return np.zeros(shape)
        (places, times), cut = _distinct([x, t])
        lines, line = _distinct([np.abs(one) for one in offsets])
        cut, line = np.broadcast_to(cut, shape), np.broadcast_to(line, shape)
        with np.errstate(over="ignore", under="ignore"):
            if places.size * lines[0].size <= 4 * size:
                return self._table(places, times, [one[None] for one in lines])[cut, line][()]
            cut, own = cut.ravel(), [one[line.reshape(-1, 1)] for one in lines]
            return self._table(places[cut], times[cut], own).reshape(shape)

    def share(self, offsets: Sequence[Array], age: Array) -> Array:
        """Y Z."""
        first, *others = (s.share(at, age) for s, at in zip(self.slabs, offsets, strict=True))
        return math.prod(others, start=first)

    def _table(self, x: Array, t: Array, offsets: list[Array]) -> Array:
        """A row for each x and t. The offsets are one row for all, or a column with one each."""
        c = np.zeros((x.size, offsets[0].shape[1]))
        for rows in _blocks(np.flatnonzero(t > 0), _POINTS_AT_ONCE):
            is_near = self._is_near(x[rows], t[rows])
            is_sharp = self.medium.peclet(x[rows]) > _SHARPEST
            for way, chosen in (
                (self._integral, ~is_near & ~is_sharp),
                (self._near_inlet, is_near),
                (self._sharp, is_sharp & ~is_near),
            ):
                if (some := rows[chosen]).size:
                    own = [one if len(one) == 1 else one[some] for one in offsets]
                    c[some] = way(x[some], t[some], own)
        return c

    def _is_near(self, x: Array, t: Array) -> Array:
        """Where G is singular at τ = 0, or has two huge lobes that cancel."""
        reach = x * self.medium.stretch
        if self.field == "transport" and self.medium.inlet == "first":
            return reach < np.maximum(1e-3 / (self.medium.root(0) + 1 / np.sqrt(t)), 1e-60)
        return reach < 1e-60

    def _integral(self, x: Array, t: Array, offsets: list[Array]) -> Array:
        return self._summed(self._rule(x, t, offsets, 0.0), x.size, offsets, from_start=False)

    def _near_inlet(self, x: Array, t: Array, offsets: list[Array]) -> Array:
        """The plain column takes the singular part. The rest is nil until an edge is felt."""
        at_first = self._column(x, t) * self.share(offsets, NEWBORN)
        if not x.any() and (self.field == "resident") == (self.medium.inlet == "first"):
            # That is the inlet's own condition.
            return at_first
        felt = []
        for (half, spreading), at in zip(self.slabs, offsets, strict=True):
            to_edge = np.where(at == half, 2 * half, np.abs(at - half))
            felt.append((to_edge.min() / NIL) ** 2 / spreading)
        rest = self._summed(self._rule(x, t, offsets, min(felt)), x.size, offsets, from_start=True)
        return at_first + rest

    def _sharp(self, x: Array, t: Array, offsets: list[Array]) -> Array:
        age = x * self.medium.stretch / self.medium.root(0)
        return self._column(x, t) * self.share(offsets, age[:, None])

    def _rule(self, x: Array, t: Array, offsets: list[Array], least: float) -> Rule:
        gaps = (
            max(at.min() - half, 0) / (math.sqrt(spreading) * self.medium.stretch)
            for (half, spreading), at in zip(self.slabs, offsets, strict=True)
        )
        aside = math.hypot(*gaps)
        if self.medium.peclet(np.array(aside)) > _SHARPEST:
            aside = 0.0
        return rule(self.medium, self.history, x, t, self.field, max(least, _LEAST_LAG), aside)

    def _column(self, x: Array, t: Array) -> Array:
        return self.history.response(self.medium, x, t, self.field)[:, None]

    def _summed(self, panels: Rule, count: int, offsets: list[Array], *, from_start: bool) -> Array:
        """The rule applied to Y Z, or to its change since τ = 0."""

        def shares(at: list[Array], age: Array) -> Array:
            return self.share(at, age) - (self.share(at, NEWBORN) if from_start else 0)

        point, lags, masses = panels
        if len(offsets[0]) > 1:
            sums = (masses * shares([one[point] for one in offsets], lags)).sum(axis=1)
            return np.bincount(point, sums, count)[:, None]
        _, first, panel = np.unique(lags[:, 0] + 1j * lags[:, -1], True, True)
        ages, columns = lags[first].reshape(-1, 1), ORDER * panel[:, None] + np.arange(ORDER)
        where = np.repeat(point, ORDER), columns.ravel()
        weights = coo_array((masses.ravel(), where), shape=(count, ages.size))
        c = np.zeros((count, offsets[0].size))
        for some in _blocks(np.arange(c.shape[1]), _SHARES_AT_ONCE // (ages.size + 1) + 1):
            c[:, some] = weights @ shares([_collapsed(one[:, some]) for one in offsets], ages)
        return c


def _blocks(indices: Array, size: int) -> Iterator[Array]:
    return (indices[start : start + size] for start in range(0, indices.size, size))


def _collapsed(values: Array) -> Array:
    """With one entry along each axis on which nothing changes, as before a `meshgrid`."""
    for axis, length in enumerate(values.shape):
        if length > 1 and (values == (first := values.take([0], axis))).all():
            values = first
    return values


def _distinct(arrays: list[Array]) -> tuple[list[Array], Array]:
    """The different combinations of these values, and which of them each point has."""
    values: list[Array] = []
    index = np.zeros((), int)
    for array in map(_collapsed, arrays):
        if array.size == 1 and values:
            values.append(np.full(values[0].size, array.item()))
            continue
        own, which = np.unique(array, return_inverse=True)
        index = index * own.size + which.reshape(array.shape)
        if values and min(values[0].size, own.size) > 1:
            used, renumbered = np.unique(index, return_inverse=True)
            index = renumbered.reshape(index.shape)
        else:
            used = np.arange(own.size * (values[0].size if values else 1))
        values = [*(one[used // own.size] for one in values), own[used % own.size]]
    return values, index
