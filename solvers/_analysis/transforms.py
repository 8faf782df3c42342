"""The arrival and the mass balance of a model that is known by its Laplace transform."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from solvers._analysis.arrival import Arrival
from solvers._analysis.balance import MassBalance
from solvers._numerics.history import History
from solvers._numerics.laplace.response import Transfer, plain_column, respond, waves_under_way
from solvers._numerics.medium import Array, Medium
from solvers._numerics.points import in_blocks
from solvers._numerics.superposition import ExponentialTerm

OfRate = Callable[[Array], Array]
_LOBATTO = chebyshev.chebpts2(17)


class Solute(NamedTuple):
    """One species. Its capacities are masses for each unit of its concentration in the water."""

    # Takes a function of the plain column's q, and s, to this species' transform.
    transform: Callable[[OfRate, Array], Array]
    decay: float
    in_water: float
    # Dissolved and sorbed at once; as a transform, with the immobile phase; and that at rest.
    equilibrium_capacity: float
    capacity: OfRate
    full_capacity: float


def travel(transform: OfRate, scale: float) -> Arrival:
    """The moments of an impulse's response, which are the derivatives of ln F at s = 0.

    They come from a polynomial through ln F, on the widest stretch of s on which one matches it.
    """
    widths = 4.0 ** np.arange(5, -30, -1) / scale
    s = widths[:, None] * np.maximum((1 + _LOBATTO) / 2, 1e-40)
    with np.errstate(all="ignore"):
        logarithms = np.log(transform(s.astype(complex)).real)
    if not (usable := (logarithms > -660).all(axis=1)).any():
        raise ValueError("no solute arrives there, so it has no arrival time")
    widths, logarithms = widths[usable], logarithms[usable]
    series = chebyshev.chebfit(_LOBATTO, logarithms.T, _LOBATTO.size - 1)
    change, misfit = np.ptp(logarithms, axis=1), np.abs(series[-3:]).max(axis=0)
    for tolerance in (1e-12, 1e-9):
        if (matched := (misfit <= tolerance * change) & (change > 1e-7)).any():
            i = int(matched.argmax())
            first, second = (
                chebyshev.chebval(-1, chebyshev.chebder(series[:, i], order, 2 / widths[i]))
                for order in (1, 2)
            )
            return Arrival(float(-first), float(second))
    if change.max() < 1e-13:
        return Arrival(0.0, 0.0)
    if logarithms.max() < -30:
        raise ValueError("no solute arrives there, so it has no arrival time")
    raise ValueError(
        "the moments of arrival cannot be found: x is too near the inlet, or the tail is too long"
    )


def balance(
    column: Medium,
    fronts: Sequence[Medium],
    solute: Solute,
    history: History,
    initial: float,
    t: Array,
    end: float,
) -> MassBalance:
    """The balance from the inlet to `end`. `column` has R = 1 and no decay."""
    decay, velocity = solute.decay, column.velocity
    disturbance = replace(history, terms=[*history.terms, ExponentialTerm(-initial, -decay)])
    # Masses are inverted in units of the way that the solute has come by the earliest time.
    earliest = t[t > 0].min(initial=1e50)
    unit = min(abs(velocity) * earliest + math.sqrt(column.dispersion * earliest), end) or 1.0

    under_way = partial(waves_under_way, fronts)

    def transport(x: float) -> OfRate:
        return plain_column(column, np.array(x), "transport") if x < math.inf else np.zeros_like

    def along(q: Array) -> Array:
        """∫F dx, by the equation that F solves."""
        return (transport(0.0)(q) - transport(end)(q)) / q

    def mass(plain: OfRate, weight: OfRate = np.ones_like) -> Array:
        transfer = Transfer(lambda _, s: solute.transform(plain, s) * weight(s) / unit, under_way)
        far = np.array(end if end < math.inf else 0.0)
        return unit * in_blocks(lambda x, t: respond(transfer, disturbance, x, t), far, t)

    # The initial concentration fades in place, and the flow carries it through both ends alike.
    at_start = initial * end if initial else 0.0
    remaining = at_start * np.exp(-decay * t)
    carried = velocity * initial * (-np.expm1(-decay * t) / decay if decay else t)
    at_once, full = solute.equilibrium_capacity, solute.full_capacity
    in_column = mass(along) + remaining
    return MassBalance(
        initial=np.full(t.shape, full * at_start)[()],
        entered=mass(transport(0.0), np.reciprocal) + carried,
        dissolved=solute.in_water * in_column,
        sorbed=(at_once - solute.in_water) * in_column,
        stored=mass(along, lambda s: solute.capacity(s) - at_once) + (full - at_once) * remaining,
        decayed=mass(along, lambda s: decay * solute.capacity(s) / s)
        + full * (at_start - remaining),
        left=mass(transport(end), np.reciprocal) + carried,
    )
