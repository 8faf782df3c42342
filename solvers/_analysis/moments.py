"""The moments of a measured curve in time or in space, from the data alone."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers._arguments.labels import in_one_order
from solvers._numerics.medium import Array
from solvers._numerics.points import coordinates

# A record is cut short if an end is further than this share of the signal from its baseline.
_CUT_SHORT = 0.05


class Moments(NamedTuple):
    """The `area` [MT/L³] under a measured curve, its `mean` time [T] and its `variance` [T²].

    A step has no area, so it is NaN. `complete` is false if the record misses the start or the
    end of the curve, and then all three describe only the part that was measured.

    >>> moments([0, 1, 2, 3, 4], [0, 1, 2, 1, 0])
    Moments(area=4.0, mean=2.0, variance=0.5, complete=True)
    """

    area: float
    mean: float
    variance: float
    complete: bool


def moments(t: ArrayLike, c: ArrayLike, step: tuple[float, float] | None = None) -> Moments:
    """The moments of a measured pulse or front, by the trapezoid rule over t ≥ 0.

    Subtract the background and the time zero first. Noise on a long baseline weighs heavily on
    the variance, and can even make it negative.

    Parameters
    ----------
    t : array [T]
    c : array [M/L³]
    step : (before, after) [M/L³]
        For a step or a leaching run, the concentrations between which the front passes. The
        concentration is taken to be `before` up to the first point.

    >>> moments([1, 2, 3], [8, 4, 0], step=(8, 0)).mean
    2.0
    """
    t, c = map(coordinates, "tc", in_one_order(t=t, c=c))
    if t.ndim != 1 or t.shape != c.shape:
        raise ValueError(f"t and c must be lists of one length, not {t.shape} and {c.shape}")
    # Readings that share a time count as their mean, whatever their order.
    times, which = np.unique(t[t >= 0], return_inverse=True)
    if times.size < 2:
        raise ValueError("moments need points at two or more times from t = 0 on")
    means = np.bincount(which, c[t >= 0]) / np.bincount(which)
    return _of_pulse(times, means) if step is None else _of_front(times, means, step)


class SpatialMoments(NamedTuple):
    """The `area` [M/L²] under a measured profile, its `centre` [L] and its `variance` [L²].

    The `velocity` [L/T] and the `dispersion` [L²/T] follow from them. For a solute that sorbs
    they are v/R and D/R. `area` and `complete` are as in `Moments`.

    >>> spatial_moments([0, 1, 2, 3, 4], [0, 1, 2, 1, 0], t=4).velocity
    0.5
    """

    area: float
    centre: float
    variance: float
    velocity: float
    dispersion: float
    complete: bool


def spatial_moments(
    x: ArrayLike,
    c: ArrayLike,
    t: float,
    *,
    duration: float = 0.0,
    step: tuple[float, float] | None = None,
) -> SpatialMoments:
    """The moments of a profile of resident concentrations, for a source at x = 0.

    The centre is taken to be v t and the variance 2 D t, which holds once the solute is many
    dispersivities from the inlet. Subtract the background first.

    Parameters
    ----------
    x : array [L]
    c : array [M/L³]
    t : float [T]
        When the profile was measured, counted from the start of the source.
    duration : float [T]
        Of a pulse, which has to have ended by `t`. It is 0 for a spill.
    step : (behind, ahead) [M/L³]
        For a step or a leaching run, the concentrations on the two sides of the front.

    >>> spatial_moments([0, 1, 2, 3, 4], [0, 1, 2, 1, 0], t=4).dispersion
    0.0625
    """
    x, c = in_one_order(x=x, c=c)
    x = coordinates("x", x)
    if x.ndim != 1 or x.shape != np.shape(c) or np.unique(x).size < 2:
        raise ValueError("x and c must be lists of one length, with two or more distances")
    if not 0 <= duration < t < math.inf:
        raise ValueError(f"t must be later than the end of the source, {duration:g}, not {t!r}")
    # A spill also spreads upstream, and `moments` counts from 0 on.
    origin = min(float(x.min()), 0.0)
    area, mean, variance, complete = moments(x - origin, c, step)
    age = t - duration / 2
    velocity = (mean + origin) / age
    # A pulse enters with a length of its own, which is not dispersion.
    dispersion = (variance - (velocity * duration) ** 2 / 12) / (2 * age)
    return SpatialMoments(area, mean + origin, variance, velocity, dispersion, complete)


def _of_pulse(t: Array, c: Array) -> Moments:
    area = float(np.trapezoid(c, t))
    if not area > 0:
        raise ValueError(
            "there is no signal: the area under the curve is not above 0, so check the background"
        )
    mean = float(np.trapezoid(t * c, t)) / area
    variance = float(np.trapezoid((t - mean) ** 2 * c, t)) / area
    return Moments(area, mean, variance, bool(max(c[0], c[-1]) <= _CUT_SHORT * c.max()))


def _of_front(t: Array, c: Array, step: tuple[float, float]) -> Moments:
    ends = coordinates("step", step)
    if ends.shape != (2,) or ends[0] == ends[1]:
        raise ValueError(f"step must be two different concentrations, not {step!r}")
    to_come = (ends[1] - c) / (ends[1] - ends[0])
    if np.ptp(to_come) <= _CUT_SHORT or to_come.min() >= 1 - _CUT_SHORT:
        raise ValueError(
            f"there is no signal: the concentration does not move from {ends[0]:g} towards "
            f"{ends[1]:g}"
        )
    complete = to_come[0] >= 1 - _CUT_SHORT and to_come[-1] <= _CUT_SHORT
    # Beyond the points at which it first touches either plateau, a front has only noise to add.
    middle = int(np.argmax(to_come < 0.5))
    (before,), (after,) = np.nonzero(to_come[:middle] >= 1), np.nonzero(to_come[middle:] <= 0)
    front = slice(before[-1] if before.size else 0, middle + after[0] + 1 if after.size else None)
    t, to_come = t[front], np.clip(to_come[front], 0, 1)
    # Counting from the first point keeps a late front's variance from cancelling away.
    since = t - t[0]
    delay = float(np.trapezoid(to_come, since))
    square = 2 * float(np.trapezoid(since * to_come, since))
    return Moments(math.nan, float(t[0]) + delay, square - delay**2, bool(complete))
