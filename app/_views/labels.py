"""Where to write each species' name, so that it stands by its own curve and on no other."""

import numpy as np

from app._curves.cuts import Array
from app._curves.tracing import Frame, TracedCurve

# All of these are shares of the plot.
_PLACES = np.linspace(0.02, 0.98, 49)
_HEIGHT, _LETTER = 0.11, 0.02


def label_places(
    named: list[tuple[str, TracedCurve]], others: list[TracedCurve], frame: Frame, cursor: float
) -> list[tuple[float, float]]:
    """The middle of each name's label. It stands just above or just below its curve."""
    curves = [*(curve for _, curve in named), *others]
    widths = [_LETTER * (len(name) + 1) for name, _ in named]
    start, end = frame.span
    from_cursor = abs(_PLACES - (cursor - start) / (end - start))
    placed: dict[int, tuple[float, float]] = {}
    # The lowest curves have the least choice.
    for i in np.argsort([curve.c.max() for _, curve in named]).tolist():
        under_label = _PLACES + np.linspace(-0.5, 0.5, 13)[:, None] * widths[i]
        heights = np.array([_heights(curve, under_label, frame) for curve in curves])
        tops, bottoms = heights.max(axis=1), heights.min(axis=1)
        y = np.array([tops[i] + _HEIGHT / 2, bottoms[i] - _HEIGHT / 2])
        near = (tops[:, None] > y - 0.7 * _HEIGHT) & (bottoms[:, None] < y + 0.7 * _HEIGHT)
        outside = (abs(y - 0.5) > 0.52 - _HEIGHT / 2) | (abs(_PLACES - 0.5) > 0.5 - widths[i] / 2)
        # A curve is best known where it is high and level. Of equal places, the upper is taken.
        score = 2 * heights[i, 6] / max(tops[i].max(), 1e-9) - 4 * (tops[i] - bottoms[i])
        near[i] = False
        # On another species' curve, a name would be taken for that one's.
        crossed = 1.5 * near[: len(named)].sum(axis=0) + 0.5 * near[len(named) :].sum(axis=0)
        score = score - crossed - 9 * outside - [[0], [0.2]]
        # Where its curve has left the plot, or under the cursor, a name is of little use.
        score -= 4 * (bottoms[i] >= 1)
        score -= 1.5 * (from_cursor < widths[i] / 2 + _LETTER)
        for j, (other_x, other_y) in placed.items():
            abreast = abs(_PLACES - other_x) < (widths[i] + widths[j]) / 2
            score -= 5 * (abreast & (abs(y - other_y) < _HEIGHT))
        side, place = np.unravel_index(score.argmax(), score.shape)
        placed[i] = float(_PLACES[place]), float(y[side, place])
    return [_in_units(*placed[i], frame) for i in range(len(named))]


def _heights(curve: TracedCurve, places: Array, frame: Frame) -> Array:
    (start, end), (low, high) = frame.span, frame.levels
    c = np.clip(np.interp(start + (end - start) * places, curve.at, curve.c), low, high)
    return np.log(c / low) / np.log(high / low) if frame.log else (c - low) / (high - low)


def _in_units(x: float, y: float, frame: Frame) -> tuple[float, float]:
    (start, end), (low, high) = frame.span, frame.levels
    c = low * (high / low) ** y if frame.log else low + (high - low) * y
    return start + (end - start) * x, c
