"""The size of the region in which a plume is above a limit."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from solvers._analysis.plume import Span
from solvers._analysis.search import summits
from solvers._numerics.medium import Array
from solvers._numerics.piecewise import WEIGHTS, within
from solvers._numerics.points import LARGEST

_PANELS, _MOST_PANELS = 4, 200


class Region(NamedTuple):
    """Where c is above a limit, in one plane. All is 0 if it is nowhere.

    It lies between x = `start` and x = `end` [L]. Its greatest `width` [L] is across the flow, and
    its `area` [L²] leaves out any gaps.

    >>> from solvers import Spill
    >>> round_cloud = Spill(dispersion=0.25, transverse_dispersion=0.25, mass=np.pi, porosity=1)
    >>> region = round_cloud.region(t=1, limit=1 / np.e)
    >>> print(f"{region.length:.3f}, {region.width:.3f}, {region.area:.3f}")
    2.000, 2.000, 3.142
    """

    start: float = 0.0
    end: float = 0.0
    width: float = 0.0
    area: float = 0.0

    @property
    def length(self) -> float:
        """From its start to its end [L]."""
        return self.end - self.start


def half_region(
    c: Callable[[Array, Array], Array], limit: float, stretches: list[Span], marks: Array
) -> Region:
    """The part on one side of the axis, from which c(x, offset) falls.

    On the axis c is above `limit` in the `stretches`, and it is smooth between the `marks`.
    """
    if not stretches:
        return Region()
    start, end = stretches[0][0], stretches[-1][1]
    if end - start == math.inf:
        return Region(start, end, math.inf, math.inf)
    x, weights = map(np.concatenate, zip(*(_rule(*one, marks) for one in stretches), strict=True))

    def width(x: Array) -> Array:
        return _edge(c, limit, x.ravel(), end - start).reshape(x.shape)

    at = np.concatenate([[start], x, [end]])
    widths = width(at)
    widest = summits(width, at, widths, widths.max(), rounding=1e-9).value.max(initial=widths.max())
    return Region(start, end, float(widest), float(widths[1:-1] @ weights))


def _rule(start: float, end: float, marks: Array) -> tuple[Array, Array]:
    """Gauss's rule in the angle θ of x = middle − radius·cos θ, in which a round end is smooth."""
    middle, radius = (start + end) / 2, (end - start) / 2
    inside = np.unique(marks[(marks > start) & (marks < end)])
    inside = inside[:: max(6, inside.size // _MOST_PANELS)]
    angles = np.arccos(np.clip((middle - inside) / radius, -1, 1))
    edges = np.union1d(np.linspace(0, np.pi, _PANELS + 1), angles)
    angle = within(edges[:-1], edges[1:])
    weights = radius * np.sin(angle) * WEIGHTS * np.diff(edges)[:, None] / 2
    return np.clip(middle - radius * np.cos(angle), start, end).ravel(), weights.ravel()


def _edge(c: Callable[[Array, Array], Array], limit: float, x: Array, guess: float) -> Array:
    """The offset at which c falls to the limit, or 0 where it is below that on the axis."""
    # A ladder of offsets is one cheap table, and leaves the search a narrow bracket.
    ladder = np.minimum(np.append(0, guess * 2.0 ** np.arange(-30, 31)), LARGEST)
    is_above = c(x[:, None], ladder) > limit
    rung = ladder.size - np.argmax(is_above[:, ::-1], axis=1)
    offsets, some = np.zeros(x.size), is_above.any(axis=1)
    rung = np.minimum(rung[some], ladder.size - 1)
    found = find_root(
        lambda offset, x: np.log(np.maximum(c(x, offset) / limit, 1e-30)),
        (ladder[rung - 1], ladder[rung]),
        args=(x[some],),
        tolerances={"xrtol": 1e-9, "xatol": 1e-12 * guess},
    )
    # Only rounding spoils a bracket, and then one of its ends is the answer.
    (low, high), (above, below) = found.bracket, np.abs(found.f_bracket)
    offsets[some] = np.where(above < below, low, high)
    return offsets
