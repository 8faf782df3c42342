"""A cut through c(x, t) as it appears within a plot's axes."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from app._curves.cuts import Array, Cut, Span, as_curve
from app._curves.sampling import refine

# Enough that a gentle curve needs no second round, which costs more than the extra points.
_EVEN_POINTS, _MOST_EVEN_POINTS = 281, 2400
# A curve has left the view if all that is in view is below this share of its height.
_REMNANT = 0.03


class OutOfView(StrEnum):
    """The warnings that other axes would put right."""

    LEFT = "The curve has left the view to the left."
    RIGHT = "The curve has left the view to the right."
    TOP = "The curve has left the view at the top."
    BOTTOM = "The curve has left the view at the bottom."
    LOW = "The curve is too low to see in this view."


class Scale(NamedTuple):
    """What a plot's coordinate and concentration are multiplied by for display."""

    along: float = 1.0
    c: float = 1.0


class Frame(NamedTuple):
    """A plot's axes."""

    span: Span
    levels: Span
    log: bool = False

    def unscaled(self, scale: Scale) -> "Frame":
        """The same frame before its two axes were multiplied by `scale`."""
        (start, end), (low, high) = self.span, self.levels
        span = start / scale.along, end / scale.along
        return Frame(span, (low / scale.c, high / scale.c), self.log)


class TracedCurve(NamedTuple):
    at: Array
    c: Array
    warning: str = ""

    @property
    def is_aside(self) -> bool:
        return self.warning in (OutOfView.LEFT, OutOfView.RIGHT)


@as_curve()
def trace(cut: Cut, frame: Frame, marker: float) -> TracedCurve:
    """The curve across the frame, with a point at `marker`, and a warning if it has left."""
    start, end = np.clip(frame.span, *cut.domain())
    marker = np.clip(marker, *cut.domain())
    first, last = cut.natural_span()
    at = np.unique(
        np.concatenate([grid(start, end, cut.wavelength()), cut.landmarks(), (first, last, marker)])
    )
    at = at[(at >= min(start, first)) & (at <= max(end, last))]
    c = cut(at)
    inside = (at >= start) & (at <= end)
    *drawn, jagged = refine(cut, at[inside], c[inside], heights(frame, c[inside]))
    if jagged:
        warning = "The curve oscillates too fast to draw here. Zoom in."
        return TracedCurve(drawn[0], drawn[1], warning)
    warning = _aside(at, c, start, end) or out_of_level(drawn[1], frame)
    resolution = cut.model.resolution()
    if 0 < np.abs(c).max() < resolution:
        warning = "The curve is lower than the grid resolves."
    elif frame.log and frame.levels[0] < 0.99 * resolution:
        warning = warning or "The axis goes lower than the grid resolves."
    return TracedCurve(drawn[0], drawn[1], warning)


def trace_scaled(cut: Cut, scale: Scale, frame: Frame, marker: float = 0.0) -> TracedCurve:
    """The same in the units that the plot shows."""
    at, c, warning = trace(cut, frame.unscaled(scale), marker)
    return TracedCurve(at * scale.along, c * scale.c, warning)


def grid(start: float, end: float, wavelength: float, even: int = _EVEN_POINTS) -> Array:
    """Points across a span, with more of them for a periodic curve."""
    wanted = 12 * (end - start) / wavelength
    if wanted <= _MOST_EVEN_POINTS:
        return np.linspace(start, end, max(int(wanted), even))
    # Too few even points would show a slow wave that is not there; uneven ones show a blur.
    uneven = np.sort(np.random.default_rng(0).random(_MOST_EVEN_POINTS))
    return np.append(start + (end - start) * uneven, (start, end))


def heights(frame: Frame, c: Array) -> Callable[[Array], Array]:
    """Map values to shares of the plot, or of the curve's own height if that is smaller."""
    low, high = frame.levels
    if frame.log:
        return lambda c: np.log(np.clip(c, low / 10, high * 10)) / np.log(high / low)
    own = max(np.ptp(c), 1e-6 * np.abs(c).max(), 1e-290)
    if high < math.inf:
        own = max(own, 1e-6 * (high - low))
    return lambda c: np.clip(c, 2 * low - high, 2 * high - low) / min(own, high - low)


def _aside(at: Array, c: Array, start: float, end: float) -> str:
    size, inside = np.abs(c), (at >= start) & (at <= end)
    if size[inside].max() >= _REMNANT * size.max():
        return ""
    return OutOfView.RIGHT if at[size.argmax()] > end else OutOfView.LEFT


def out_of_level(c: Array, frame: Frame) -> str:
    low, high = frame.levels
    margin = 0 if frame.log else 0.005 * (high - low)
    if high == math.inf:
        return ""
    if c.max() > high + margin:
        return OutOfView.TOP
    if c.max() < low - margin or (not frame.log and c.min() < low - margin):
        return OutOfView.BOTTOM
    if frame.log and c.min() < -max(low, 1e-9 * c.max()):
        return "The curve goes below 0, which a log axis cannot show."
    return OutOfView.LOW if 0 < np.abs(c).max() < margin else ""
