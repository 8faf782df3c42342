"""The transform in the whole column. Two sweeps find its values at the edges of all segments.

The sweep upwards carries the relation G = Zc − S between c and the dispersive flux G = −Kc′.
For a real s it subtracts nothing, so it loses no digits at any time or Péclet number.
"""

from functools import partial
from typing import Any

import numpy as np

from solvers._numerics.layers import segment
from solvers._numerics.layers.segment import Loads, Modes, Observed, Terms
from solvers._numerics.layers.stack import Stack
from solvers._numerics.medium import Array


class LayerSweep:
    """`s` and the transform `source` of g have rows of values. Arrays here add an axis in front.

    `own` multiplies what the soil holds and produces, and is None for a clean column.
    """

    def __init__(self, stack: Stack, s: Array, source: Any, own: Any = None) -> None:
        self._stack, self._q = stack, stack.darcy_flux
        soil = stack.segments.at((slice(None), None, None))
        # The number of finite segments.
        self._count = count = len(soil.thickness) - int(stack.edges[-1] == np.inf)
        self._K, self._h = soil.conductance, soil.thickness[:count]
        self._u = soil.capacity * (s + soil.decay)
        self._modes = segment.modes(self._q, self._K[:count], self._h, self._u[:count])
        self._last = segment.rates(self._q, self._K[count:], self._u[count:])
        self._shallow = segment.is_shallow(self._q, self._K[:count], self._h, self._u[:count])
        self._supply = self._gradient = np.zeros(self._K.shape)
        if own is not None:
            self._supply = own * (soil.capacity * soil.initial + soil.production * (1 / s))
            if soil.slope.any():
                self._gradient = own * soil.capacity * soil.slope * np.ones(s.shape)
        self._c, self._Z, self._S = self._at_edges(source, self._outflows())

    def at(self, what: Observed, i: int, row: Array, y: Array, z: Array) -> Array:
        """One row of values for each place in the segment `i`, with that `row` of s."""
        q, K = self._q, self._K[i].item()
        if i == self._count:
            m, n, top, supply = _rows(row, *np.squeeze(self._last, 1), self._c[i], self._supply[i])
            return segment.observe_endless(what, q, K, m, n, top, supply, y[:, None])
        h, u, own = self._h[i].item(), self._u[i], Modes(*(one[i] for one in self._modes))
        loads = Loads(self._c[i], self._c[i + 1], self._supply[i], self._gradient[i])
        with np.errstate(all="ignore"):
            sizes = Terms(*_rows(row, *segment.terms(q, h, u, own, loads)))
            own = Modes(*_rows(row, *own))
            values = segment.observe(what, q, K, own, sizes, y[:, None], z[:, None])
        if self._shallow[i].any():
            places, columns = np.nonzero(self._shallow[i][row])
            u, entering, *given = (
                np.broadcast_to(one, u.shape)[row[places], columns]
                for one in (u, (self._Z[i] + q) * self._c[i] - self._S[i], *loads)
            )
            loads, way = Loads(*given), y[places]
            # The difference of two nearly equal c would lose digits, and the balance does not.
            wanted: Observed = "content" if what == "transport" else what
            found = segment.observe_shallow(wanted, q, (K, h, y, z), places, u, loads)
            if what == "transport":
                found = entering + (loads.supply + loads.gradient * way / 2) * way - u * found
            values[places, columns] = found
        return values

    def _outflows(self) -> tuple[Array, Array] | None:
        """What each finite segment's own supply sends up and down, with c = 0 at both its ends."""
        q, h, (m, n, *_) = self._q, self._h, self._modes
        K, u, supply, gradient = (
            one[: self._count] for one in (self._K, self._u, self._supply, self._gradient)
        )
        if not (supply.any() or gradient.any()):
            return None
        with np.errstate(all="ignore"):
            sizes = segment.terms(q, h, u, self._modes, Loads(0.0, 0.0, supply, gradient))
            # With c = 0 at an end, one exponential there follows from the other terms.
            (from_top, from_bottom, level, slope), both = sizes, m + n
            up = -K * (both * from_top + n * level - slope)
            down = -K * (both * from_bottom + m * (level + slope * h) + slope)
        if (shallow := self._shallow).any():
            loads = Loads(0, 0, *(np.broadcast_to(a, u.shape)[shallow] for a in (supply, gradient)))
            K, h, which = K.ravel(), h.ravel(), np.nonzero(shallow)[0]
            at_end = partial(segment.observe_shallow, "transport", q)
            up[shallow] = -at_end((K, h, 0, h), which, u[shallow], loads)
            down[shallow] = at_end((K, h, h, 0), which, u[shallow], loads)
        return up, down

    def _at_edges(self, source: Any, outflows: tuple[Array, Array] | None) -> Array:
        """c, Z and S at the top of each segment, and at the end of the last."""
        stack, q, count = self._stack, self._q, self._count
        m, n, fallen, risen, echoes = self._modes
        # The transport at the top is a·c_top − b·c_bottom, and at the bottom d·c_top − k·c_bottom.
        K = self._K[:count].astype(complex)
        Km, Kn = K * m, K * n
        across = (Km + Kn) * echoes
        d, b = across * fallen, across * risen
        reflected = b * fallen

        c, Z, S = found = np.zeros((3, count + 1, *self._u.shape[1:]), complex)
        if stack.edges[-1] == np.inf:
            Z[count], S[count] = self._K[-1] * self._last[0], self._supply[-1] / self._last[1]
        a, k, determinant, through = Kn + reflected, Km + reflected, Km * Kn, np.zeros_like(d)
        up, down = outflows or np.zeros((2, count))
        for i in reversed(range(count)):
            if stack.is_flushed and i == count - 1:
                Z[i], S[i] = k[i], up[i]
                continue
            through[i] = 1 / (a[i] + Z[i + 1])
            Z[i] = (determinant[i] + k[i] * Z[i + 1]) * through[i]
            # c at the bottom is this, and what comes down from the top.
            c[i + 1] = (down[i] + S[i + 1]) * through[i]
            S[i] = up[i] + b[i] * c[i + 1]
        c[0] = (q * source + S[0]) / (q + Z[0]) if stack.inlet == "third" else source
        for i, gain in enumerate(d * through):
            c[i + 1] += gain * c[i]
        return found


def _rows(rows: Array, *tables: Any) -> list[Any]:
    """A single row, or a number, is left to broadcast."""
    return [table[rows] if np.shape(table)[:1] > (1,) else table for table in tables]
