"""Duhamel's integral c(t) = ∫ g(t − τ) G(τ) dτ, for a piecewise polynomial history g.

G is the response to an impulse. Wherever G is smooth across a whole cluster of pieces, 16 values
of it serve them all, so the work per point grows with the logarithm of the number of pieces.
"""

import numpy as np

from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.piecewise import WEIGHTS, Piecewise, interpolate, within
from solvers._numerics.superposition import ExponentialTerm, kernels, superpose

_BLOCK = 512
# G falls off as e^(−phase²), which is below rounding from here on.
NIL = 6.5
# The change of phase and the ratio of lags over which 16 nodes interpolate G, or integrate it.
_INTERPOLATES, _INTEGRATES = (1.5, 1.8), (3.5, 4.0)
# Offsets from a front between which G is smooth, down to where it underflows.
_TABULATED = np.append(np.arange(-7, 3, 0.7), np.sqrt(np.arange(9, 750, 5)))
# A rule on (0, 1) that closes in on 0.
_GRADES = np.append(0, 4.0 ** np.arange(-9, 1))
_GRADED = within(_GRADES[:-1], _GRADES[1:]).ravel()
_GRADED_WEIGHTS = np.outer(np.diff(_GRADES) / 2, WEIGHTS).ravel()


def convolve(medium: Medium, history: Piecewise, x: Array, t: Array, field: Field) -> Array:
    """The response of a clean column to `history`, for t > 0."""
    parts = (slice(start, start + _BLOCK) for start in range(0, t.size, _BLOCK))
    return np.concatenate([_Integral(medium, history, x[p], t[p], field).total() for p in parts])


def panels(
    medium: Medium, history: Piecewise, x: Array, t: Array, least: float
) -> tuple[Array, ...]:
    """The point, the lags and the masses of g on each panel, down to the `least` lag."""
    return _Integral(medium, history, x, t, "resident").panels(least)[0]


class _Integral:
    """Its methods take many intervals of lag at once, each with the index of its point."""

    def __init__(
        self, medium: Medium, history: Piecewise, x: Array, t: Array, field: Field
    ) -> None:
        self.medium, self.history, self.x, self.t, self.field = medium, history, x, t, field
        self.speed = abs(medium.root(0))
        # Far ahead of the front, the phase is counted from the largest G there has yet been.
        self.ahead = np.maximum(self._offset(np.arange(t.size), t), 0)
        self.point: list[Array] = []
        self.lags: list[Array] = []
        self.masses: list[Array] = []

    def panels(self, least: float | None = None) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
        """Also what is left next to lag 0: all below the `least`, or what `_by_parts` takes."""
        ends = self._subdivide(*self._descend(), least)
        return tuple(map(np.concatenate, (self.point, self.lags, self.masses))), ends

    def total(self) -> Array:
        (point, lags, masses), ends = self.panels()
        sums = (masses * self._impulse(point, lags)).sum(axis=1)
        return np.bincount(point, sums, self.t.size) + self._by_parts(*ends)

    def _impulse(self, point: Array, lags: Array) -> Array:
        def exact(x: Array, lags: Array) -> Array:
            distances = np.repeat(x, lags.size // max(x.size, 1))
            flat = kernels(self.medium).impulse(self.medium, distances, lags.ravel(), self.field)
            return flat.reshape(lags.shape)

        if self.medium.length is None or lags.size < 5000 or np.ptp(self.x):
            return exact(self.x[point], lags)
        # At one distance G depends on the lag alone, and a finite column's is worth tabulating.
        first, last = lags.min(), lags.max()
        even = np.geomspace(first, last, 2 + int(np.log(last / first) / np.log(1.5)))
        edges = np.unique(np.clip([*even, *self.medium.lag(self.x[0], _TABULATED)], first, last))
        table = interpolate(lambda lags: exact(self.x[:1], lags), edges)
        return table.on(np.searchsorted(edges[1:-1], lags), lags)

    def _descend(self) -> tuple[Array, Array]:
        """Collect the clusters over which G is smooth, and return the pieces left over."""
        point, index = np.arange(self.t.size), np.zeros(self.t.size, int)
        for depth, (edges, masses) in enumerate(reversed(self.history.clusters)):
            if depth:
                point, index = np.repeat(point, 2), (2 * index[:, None] + (0, 1)).ravel()
            real = index < len(masses)
            point, index = point[real], index[real]
            old, young = self.t[point] - edges[index], self.t[point] - edges[index + 1]
            smooth, rough = self._judge(point, young, old, _INTERPOLATES)
            self._collect(point[smooth], within(old[smooth], young[smooth]), masses[index[smooth]])
            point, index = point[rough], index[rough]
        return point, index

    def _subdivide(self, point: Array, piece: Array, least: float | None) -> tuple[Array, ...]:
        """Cut single pieces up until G is smooth, and return what remains next to lag 0."""
        old = self.t[point] - self.history.edges[piece]
        young = np.maximum(self.t[point] - self.history.edges[piece + 1], 0)
        last = np.maximum(1e-12 * old, 1e-150)
        ends = [(point[:0], piece[:0], old[:0])]
        while point.size:
            smooth, rough = self._judge(point, young, old, _INTEGRATES)
            lags = within(young[smooth], old[smooth])
            g = self.history.on(piece[smooth, None], self.t[point[smooth], None] - lags)
            self._collect(point[smooth], lags, g * WEIGHTS * (old - young)[smooth, None] / 2)
            # At the inlet, and too young for a front to have formed.
            calm = (self._offset(point, old) < 0.05 - self.speed * np.sqrt(old)) & (
                self.speed**2 * old < 0.25
            )
            final = rough & (young == 0) & (old <= least if least else calm | (old <= last))
            ends.append((point[final], piece[final], old[final]))
            cut = rough & ~final
            young, old = young[cut], old[cut]
            middle = np.where(young == 0, old / 4, np.sqrt(young) * np.sqrt(old))
            young, old = np.append(young, middle), np.append(middle, old)
            point, piece, last = (np.tile(values[cut], 2) for values in (point, piece, last))
        return tuple(map(np.concatenate, zip(*ends, strict=True)))

    def _by_parts(self, point: Array, piece: Array, old: Array) -> Array | float:
        """At the inlet G is singular at lag 0, but the step response H can stand in for it.

        ∫ g(t − τ) G dτ from 0 to b is g(t − b) H(b) + ∫ g′(t − τ) H dτ, taken with τ = b·s².
        """
        if not point.size:
            return 0.0
        lags = np.maximum(old[:, None] * np.append(_GRADED**2, 1), 1e-300)
        distances, times = np.repeat(self.x[point], lags.shape[1]), self.t[point, None] - lags
        step = superpose(self.medium, [ExponentialTerm(1.0)], distances, lags.ravel(), self.field)
        masses = self.history.derivative().on(piece[:, None], times)
        masses[:, :-1] *= old[:, None] * 2 * _GRADED * _GRADED_WEIGHTS
        masses[:, -1] = self.history.on(piece, times[:, -1])
        return np.bincount(point, (masses * step.reshape(lags.shape)).sum(axis=1), self.t.size)

    def _collect(self, point: Array, lags: Array, masses: Array) -> None:
        self.point.append(point)
        self.lags.append(lags)
        self.masses.append(masses)

    def _judge(
        self, point: Array, young: Array, old: Array, limits: tuple[float, float]
    ) -> tuple[Array, Array]:
        """Which intervals are smooth and which rough. Those that are neither contribute nothing."""
        first, second = self._phase(point, young), self._phase(point, old)
        # Flow towards the inlet can hold solute at the far end long after the front has gone.
        lingers = self.medium.velocity < 0 and self.medium.length is not None
        counts = (old > 0) & (second < NIL) & ((first > -NIL) | lingers)
        smooth = (first - second <= limits[0]) & (old <= limits[1] * young)
        # No interval can be cut finer than rounding.
        smooth |= old - young <= 1e-15 * young
        return counts & smooth, counts & ~smooth

    def _offset(self, point: Array, lag: Array) -> Array:
        return self.medium.offset(self.x[point], lag)

    def _phase(self, point: Array, lag: Array) -> Array:
        u = self._offset(point, lag)
        relative = np.sqrt(np.maximum(u * u - self.ahead[point] ** 2, 0))
        return np.where(u > 0, relative, np.maximum(u, -2 * NIL))
