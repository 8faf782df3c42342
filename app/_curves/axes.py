"""Axes that show a curve well and leave it room to move."""

import math
from collections.abc import Sequence

import numpy as np

from app._curves.cuts import LARGEST, Breakthrough, Cut, Profile, Span
from app._curves.measured import Measured
from app._curves.tracing import Frame, trace
from app._numbers import exact, round_up
from app._words import quoted
from solvers import physics
from solvers._units.typed import read_number

_ROOM = 1.15
_DECADES = 6
# A plume that has covered less than this share of the way to x is too small to see beside it.
_SLIVER = 0.15
# Below this a level is no use as the end of an axis.
_FAINTEST = 1e-280
# An axis ends within this multiple of the last crossing of a limit, which is the answer.
_BEYOND_CROSSING = 3
_ANY_LEVEL = (-math.inf, math.inf)


def crossings(cut: Cut, limit: float) -> list[float]:
    """Where a curve passes a limit, unless that is very far out."""
    furthest = min(1e3 * cut.natural_span()[1], cut.domain()[1] / 1.3)
    above = cut.above(limit)
    if above.recurs:
        furthest = min(furthest, cut.natural_span()[1])
    return [end for span in above.spans for end in span if 0 < end < furthest]


def fit_span(cut: Cut, marker: float, passed: Sequence[float] = ()) -> Span:
    """The x or t axis: all that happens, the marker, and plainly where a limit is `passed`."""
    start, end = cut.natural_span()
    if isinstance(cut, Profile) and start < end:
        # Decay can end the plume well short of where the flow would have taken it.
        x, c, _ = trace(cut, Frame((start, end), _ANY_LEVEL), marker)
        visible = np.flatnonzero(np.abs(c - c[-1]) > 0.004 * np.ptp(c))
        end = x[visible[-1] + 1] if visible.size else end
    if isinstance(cut, Profile):
        # The boundaries of layers belong in the picture, unless they are far off.
        bottoms = physics.bottoms(cut.model.problem().layers)
        end = max([end, *(one for one in bottoms if one < 10 * max(end, marker))])
    if passed:
        end = float(np.clip(end, passed[-1], _BEYOND_CROSSING * passed[-1]))
    start, end = min(start, marker, 0), max(end, marker, 0)
    if end - start < _FAINTEST:
        start, end = (-1.0 if cut.domain()[0] < 0 else 0.0), 1.0
    low, high = cut.domain()
    # An outlet that is not far off belongs in the picture.
    end = high if high < 4 * end else end
    return max(round_up(_ROOM * start), low), min(round_up(_ROOM * end), high)


def span_of_points(cut: Cut, points: Measured) -> Span:
    """The x or t axis for measured points, from 0 unless they lie far from it."""
    first, last = float(points.at[0]), float(points.at[-1])
    margin = 0.03 * ((last - first) or abs(last) or 1)
    start = 0.0 if 0 <= first <= 0.6 * last or first == last > 0 else first - margin
    low, high = cut.domain()
    # Some of the column has to be in view, even if no point is in it.
    start, end = min(start, 0.9 * high), max(last + margin, low + margin)
    digits = 3 + max(0, math.ceil(math.log10(max(abs(start), abs(end)) / (end - start))))
    return float(f"{start:.{digits}g}"), float(f"{end:.{digits}g}")


def fit_levels(cut: Cut, span: Span, marker: float, points: Measured | None, *, log: bool) -> Span:
    """The c axis. It reaches the inlet concentration too, unless that would flatten the curve."""
    at, c, _ = trace(cut, Frame(span, _ANY_LEVEL), marker)
    supplied = max(cut.model.initial_concentration(), cut.model.history().highest())
    # Where solute is released all at once, c(t) starts unbounded, which must not set the scale.
    if isinstance(cut, Breakthrough) and cut.where == 0 and np.abs(c).max() > 10 * supplied:
        c = c[at >= 0.01 * at[-1]]
    if points:
        # A curve far larger than the points is not yet a model of them, and would flatten them.
        size = np.abs(points.c).max()
        c = np.append(c if np.abs(c).max() < 4 * size else [], points.c)
    top, bottom = float(c.max()), float(c.min())
    if top < max(_FAINTEST, cut.model.resolution()):
        top = supplied if supplied > _FAINTEST else 1.0
    if log:
        power = math.ceil(math.log10(top) + 0.05)
        resolved = min(round_up(cut.model.resolution()), 10.0 ** (power - 1))
        return max(float(f"1e{power - _DECADES}"), resolved), float(f"1e{power}")
    top = round_up(1.05 * supplied if 0.4 * supplied < top < 1.01 * supplied else _ROOM * top)
    return (round_up(_ROOM * bottom) if bottom < -1e-3 * top else 0.0), top


def scaled_out(spans: list[tuple[Span, float]], *, log: bool = False) -> Span:
    """One axis that holds each span once it is multiplied by its factor."""
    start = min(span[0] * factor for span, factor in spans)
    end = max(span[1] * factor for span, factor in spans)
    if log:
        top = math.ceil(math.log10(end) - 1e-9)
        return max(float(f"1e{top - _DECADES}"), round_up(start * (1 - 1e-9))), float(f"1e{top}")
    if all(factor == 1 for _, factor in spans):
        return start, end
    return round_up(start * (1 - 1e-9)), round_up(end * (1 - 1e-9))


def better_time(
    profile: Cut, breakthrough: Cut, limit: float | None, within: float
) -> float | None:
    """A time at which the solute passes x, if the profile is now only a sliver or is empty.

    The present time also gives way unless it is `within` that factor of the better one.
    """
    x = breakthrough.where
    at, c, _ = trace(breakthrough, Frame(breakthrough.natural_span(), _ANY_LEVEL), 0)
    change = np.abs(c - breakthrough(np.array(0.0)))
    if not x or change.max() < _FAINTEST or profile.where == math.inf:
        return None
    # The peak of a pulse, or else halfway up the front.
    is_pulse = change[-1] < 0.5 * change.max()
    t = at[np.argmax(change >= (0.999 if is_pulse else 0.5) * change.max())]
    if limit and (passed := crossings(breakthrough, limit)):
        t = min(t, _BEYOND_CROSSING * passed[-1])
    if t and not t / within <= profile.where <= t * within:
        return float(f"{t:.3g}")
    start, end = profile.natural_span()
    places, shown, _ = trace(profile, Frame((start, end), _ANY_LEVEL), x)
    if profile.where < t:
        # Under strong dispersion a faint edge reaches far beyond what can be seen.
        risen = np.abs(shown - profile.concentration(places, 0.0))
        is_dull = np.abs(places[risen >= 0.1 * risen.max()]).max() < _SLIVER * abs(x)
    else:
        is_dull = is_pulse and np.ptp(shown) < 1e-3 * change.max()
    return float(f"{t:.3g}") if is_dull else None


def with_band(levels: Span, band: Span, *, log: bool) -> Span:
    """A c axis that holds the band of the ranges too."""
    (low, high), (bottom, top) = levels, band
    if log:
        return low, float(f"1e{math.ceil(math.log10(top) + 0.05)}") if top > high else high
    high = round_up(_ROOM * top) if top > high else high
    return round_up(_ROOM * bottom) if bottom < low - 1e-3 * high else low, high


def with_limit(levels: Span, limit: float, *, log: bool) -> Span:
    """A c axis that shows the limit too, unless that would flatten the curve."""
    low, high = levels
    if log:
        power = math.log10(limit)
        below, above = float(f"1e{math.floor(power - 0.3)}"), float(f"1e{math.ceil(power + 0.05)}")
        return min(low, below) if below > 1e-20 * high else low, max(
            high, above
        ) if above < 1e3 * high else high
    return low, max(high, round_up(_ROOM * limit)) if limit < 3 * high else high


def read_span(typed: object, domain: Span | None, *, log: bool) -> Span:
    """An axis set by hand. A c axis has no `domain`, and may be logarithmic."""
    ends = typed if isinstance(typed, list) else str(typed).split(",")
    if len(ends) != 2:
        raise ValueError(f"An axis needs two ends, such as 0,10, not {quoted(typed)}.")
    start, end = map(read_number, ends)
    if max(abs(start), abs(end)) > LARGEST**4:
        raise ValueError(f"An axis must end within {exact(LARGEST**4)} of 0.")
    if not end - start > max(1e-12 * abs(end), 1e-290):
        raise ValueError("An axis must end above where it starts.")
    if domain and (end <= domain[0] or start >= domain[1]):
        raise ValueError("There is nothing to draw in that range.")
    if not domain and log and start < max(1e-300, 1e-200 * end):
        raise ValueError("A log axis must start above 0, and span at most 200 decades.")
    return start, end
