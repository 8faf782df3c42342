"""Axes, lines and markers for the figures that are written out as SVG."""

import math
from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import Array, Span
from app._numbers import round_up, rounded

# Each fits in a circle about (0, 0).
MARKERS = {
    "circle": "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "square": "m-2.7-2.7h5.4v5.4h-5.4z",
    "triangle": "m0-3.6l3.3 5.8h-6.6z",
    "diamond": "m0-3.8l3.4 3.8l-3.4 3.8l-3.4-3.8z",
    "non-detect": "m0 3.6l3.3-5.8h-6.6z",
}


def line_path(xs: Any, ys: Any) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in zip(xs, ys, strict=True))


def marker_path(xs: Any, ys: Any, marker: str) -> str:
    return "".join(f"M{x:.1f} {y:.1f}{marker}" for x, y in zip(xs, ys, strict=True))


class Axis(NamedTuple):
    """From values to places on the page."""

    span: Span
    ends: Span
    log: bool = False

    def __call__(self, values: Any) -> Array:
        if self.log:
            return np.interp(np.log(np.maximum(values, self.span[0])), np.log(self.span), self.ends)
        return np.interp(values, self.span, self.ends)

    def ticks(self, count: int) -> list[tuple[float, str]]:
        start, end = self.span
        if self.log:
            powers = np.arange(math.floor(math.log10(start)), math.ceil(math.log10(end)) + 1)
            digits = (1, 2, 5) if powers.size <= 4 else (1,)
            every = np.outer(10.0 ** powers[:: powers.size // (2 * count) + 1], digits).ravel()
            values = every[(every > 0.999 * start) & (every < 1.001 * end)]
        else:
            step = round_up((end - start) / count, (1, 2, 2.5, 5))
            values = np.arange(math.ceil(start / step), math.floor(end / step) + 1) * step
        return [(round(float(self(value)), 1), self._label(value)) for value in values]

    def _label(self, value: float) -> str:
        """A northing keeps all its digits."""
        is_place = not self.log and 1e6 <= abs(value) < 1e8 and value > 10 * np.ptp(self.span)
        return f"{value:.10g}" if is_place else rounded(value, 8)
