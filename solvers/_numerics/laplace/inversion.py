"""Hosono's sum on the Bromwich line, with a smooth taper and a check of its own convergence.

    f(t) = 1/T · Σ Re[f̄(sₙ) e^(sₙt)] · ½ erfc(11 (n/N − ½)),     sₙ = (A + iπ(n + ½))/T

It holds for any t up to T that is not far below it, so the times of one curve share a few values
of T, and with them the values of the transform.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import erfc

from solvers._numerics.accuracy import AccuracyWarning
from solvers._numerics.medium import Array
from solvers._wording import warn

# A transform at distances x, as a column, and at values of s, as one row or as a row for each x.
Transform = Callable[[Array, Array], Array]
# A factor of the transform that differs from point to point, given their indices and the sₙT.
Factor = Callable[[Array, Array], Array]

# Later times leak in as e^(−2A), and rounding grows as e^A. Here both are near 1e-11.
_A = 12.0
FEWEST_TERMS = 96
_MOST_TERMS = 128 * FEWEST_TERMS
_TOLERANCE = 1e-9
_TERMS_AT_ONCE = 40_000


def span_for(t: Array) -> Array:
    """The power of two that serves as T for each time."""
    return np.exp2(np.ceil(np.log2(t)))


def invert(
    transform: Transform,
    x: Array,
    t: Array,
    span: Array,
    magnitude: Array | float,
    *,
    fewest: Array | int = FEWEST_TERMS,
    factor: Factor | None = None,
    or_relative: bool = False,
) -> Array:
    """f at flat arrays of distances and times, to 1e-9 of `magnitude`. `span` is each point's T.

    `or_relative` also accepts 1e-9 of f itself, for a caller that cannot bound f.
    The terms are doubled, from at least the `fewest`, until a quarter fewer give the same sum.
    """
    f, pending = np.zeros(t.shape), np.ones(t.shape, bool)
    allowed = np.broadcast_to(_TOLERANCE * magnitude, t.shape)
    order, count = np.lexsort((x, span)), FEWEST_TERMS
    while pending.any() and count <= _MOST_TERMS:
        ready = pending & (np.minimum(fewest, _MOST_TERMS) <= count)
        points, step = order[ready[order]], max(_TERMS_AT_ONCE // count, 1)
        for start in range(0, points.size, step):
            some = points[start : start + step]
            own = factor(some, _nodes(count)) if factor else None
            f[some], error = _sum(transform, x[some], t[some], span[some], count, own)
            pending[some] = ~(error <= allowed[some] + or_relative * _TOLERANCE * np.abs(f[some]))
        count *= 2
    if (failed := pending | (np.asarray(fewest) > _MOST_TERMS)).any():
        warn(
            f"the Laplace inversion did not converge at x = {x[failed][0]:g}: a front is too "
            "sharp there, so the result may be off near it. More dispersion cures that.",
            AccuracyWarning,
        )
    return f


def _sum(
    transform: Transform, x: Array, t: Array, span: Array, count: int, factor: Array | None
) -> tuple[Array, Array]:
    """The sum of `count` terms, and how far that of a quarter fewer is from it beyond rounding."""
    is_new = np.append(True, (x[1:] != x[:-1]) | (span[1:] != span[:-1]))
    spans = span[is_new] if span[0] != span[-1] else span[:1]
    values = transform(x[is_new, None], _nodes(count) / spans[:, None])
    shared, share = np.cumsum(is_new) - 1, t / span
    terms = values[shared] * _phases(share if np.ptp(share) else share[:1], count)
    if factor is None:
        size = np.abs(values).sum(axis=1)[shared]
    else:
        terms *= factor
        size = np.abs(terms).sum(axis=1)
    # A matrix product would start threads, which on a busy machine take longer than the sum.
    total, difference = np.vecdot(_tapers(count)[:, None], terms)
    growth = np.exp(_A * share) / span
    # The complex difference has no zeros, at which the two sums could agree by chance.
    return growth * total.real, growth * (np.abs(difference) - 1e-14 * size)


def _phases(share: Array, count: int) -> Array:
    """e^(iπ(n + ½)t/T), by a running product, which is far quicker than exponentials."""
    phases = np.repeat(np.exp(1j * np.pi * share)[:, None], count, axis=1)
    phases[:, 0] = np.exp(0.5j * np.pi * share)
    return np.cumprod(phases, axis=1, out=phases)


@cache
def _nodes(count: int) -> Array:
    return _A + 1j * np.pi * (np.arange(count) + 0.5)


@cache
def _tapers(count: int) -> Array:
    """The taper over all terms, and its difference from that over three quarters of them."""
    whole, fewer = (erfc(11 * (np.arange(count) / n - 0.5)) / 2 for n in (count, 0.75 * count))
    return np.array([whole, whole - fewer], complex)
