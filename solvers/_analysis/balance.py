"""Where the solute is. Each term is integrated on its own, so their sum is a real check."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers._analysis.fronts import places_across
from solvers._display import Tabular, call
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.piecewise import resolve
from solvers._numerics.points import in_blocks
from solvers._numerics.superposition import ExponentialTerm

if TYPE_CHECKING:
    import pandas as pd

_ACROSS = np.array([-7.0, -3.0, 0.0, 3.0, 7.0])


@dataclass(frozen=True, repr=False)
class MassBalance(Tabular):
    """Masses per unit cross-section of pore water [M/L²]: multiply by θA for the whole column.

    In two dimensions they are for a unit of thickness [M/L], and in three for the whole aquifer
    [M]. They still have to be multiplied by θ.

    >>> from solvers import Model3
    >>> balance = Model3(retardation=4).mass_balance(t=6)
    >>> print(f"{balance.entered:.1f} = {balance.dissolved:.1f} + {balance.sorbed:.1f}")
    6.0 = 1.5 + 4.5
    """

    initial: Array
    """Dissolved and sorbed at t = 0."""
    entered: Array
    """Net through the inlet."""
    dissolved: Array
    sorbed: Array
    decayed: Array
    left: Array
    """Net through the outlet."""
    stored: Array | float = 0.0
    """In immobile water or on kinetic sites, or in the matrix beside a fracture."""
    produced: Array | float = 0.0
    """Formed by the decay of the species before it in a chain."""

    def __repr__(self) -> str:
        return call(self, {name: mass for name, mass in vars(self).items() if np.any(mass)})

    def _columns(self) -> dict[str, Any]:
        masses = vars(self) | {"error": self.error}
        return dict(zip(masses, map(np.ravel, np.broadcast_arrays(*masses.values())), strict=True))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each time. If the times were a Series, the rows have its index."""
        frame, index = super().to_frame(), getattr(self.dissolved, "index", None)
        return frame if index is None else frame.set_axis(index)

    @property
    def error(self) -> Array:
        """What came in less what is accounted for. Only numerical error makes it differ from 0."""
        supplied = self.initial + self.entered + self.produced
        return supplied - self.dissolved - self.sorbed - self.stored - self.decayed - self.left


def along(f: Callable[[Array], Array], marks: Array) -> float:
    """∫f dx from the least of the marks to the greatest. No feature of f may hide between two."""
    edges = np.unique(marks)
    return resolve(f, edges, 1e-9)[0].quadrature()[1].sum() if edges.size > 1 else 0.0


def balance(medium: Medium, history: History, initial: float, t: Array, end: float) -> MassBalance:
    """The balance of the column from the inlet to `end`."""
    R, decay, onsets = medium.retardation, medium.decay, history.onsets()
    # As in `superpose`: the initial solute fades, and a clean column responds to the rest.
    disturbance = replace(history, terms=[*history.terms, ExponentialTerm(-initial, -decay)])
    summed = disturbance.integrated(t.max(initial=0.0) or 1.0)
    background = initial * (-np.expm1(-decay * t) / decay if decay else t)

    def exposure(x: Array, t: Array, field: Field) -> Array:
        return in_blocks(lambda x, t: summed.response(medium, x, t, field), x, t)

    def crossed(x: float) -> Array:
        return exposure(np.array(x), t, "transport") + medium.velocity * background

    def present(x: Array, t: Array) -> Array:
        return in_blocks(
            lambda x, t: history.response(medium, x, t, "resident", initial), x, t, initial
        )

    def marks(time: float) -> Array:
        ages = time - onsets
        distances = places_across(medium, ages, _ACROSS if onsets.size < 50 else np.zeros(1))
        reach = places_across(medium, ages[:1], _ACROSS)
        return np.clip([0, *distances, *reach, *([end] if np.isfinite(end) else [])], 0, end)

    dissolved, decayed = np.zeros(t.shape), np.zeros(t.shape)
    for index, time in np.ndenumerate(t):
        dissolved[index] = along(partial(present, t=np.array(time)), marks(time))
        if decay:
            exposed = along(partial(exposure, t=np.array(time), field="resident"), marks(time))
            decayed[index] = decay * R * (exposed + (end * background[index] if initial else 0))
    return MassBalance(
        initial=np.full(t.shape, R * initial * end if initial else 0.0)[()],
        entered=crossed(0.0),
        dissolved=dissolved[()],
        sorbed=(R - 1) * dissolved[()],
        decayed=decayed[()],
        left=crossed(end) if np.isfinite(end) else np.zeros(t.shape)[()],
    )
