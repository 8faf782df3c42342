"""Where every particle of a walk is at each time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers._display import Tabular, call
from solvers._numerics.medium import Array
from solvers._walk.run import Simulation
from solvers._walk.steps import Particles

_MOST_ENTRIES = 200_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Walk(Tabular):
    """`x` [L] has a row for each of the `times` [T], and a column for each particle.

    It is NaN where the particle has not entered or is gone. `y` and `z` are alike, or None without
    those directions. `species` is the index into the model's `species()`, and −1 where `x` is NaN.
    Each particle carries the same `mass`, dissolved and sorbed together, in the units of the
    model's `mass_balance`. A species' mass for each unit of length, divided by its `capacity`, is
    its concentration in a column. The walk is complete for all x `up_to` that distance [L].

    For each particle, `entry` is the time [T] at which it entered, and `decayed` says whether it
    was lost to decay. With one seed, particles of the same `label` draw the same random numbers.

    >>> from solvers import Model0, random_walk
    >>> walk = random_walk(Model0(mass=3, porosity=0.3), times=[1, 2], count=100)
    >>> walk.x.shape, round(walk.mass, 9)
    ((2, 100), 0.1)
    """

    times: Array
    mass: float
    x: Array
    y: Array | None
    z: Array | None
    species: Array
    entry: Array
    decayed: Array
    label: Array
    capacity: Array
    up_to: float

    def __repr__(self) -> str:
        return call(self, {"times": self.times, "particles": self.label.size, "mass": self.mass})

    def _columns(self) -> dict[str, Any]:
        """A row for each particle at each time at which it is in the soil."""
        at = row, column = np.nonzero(np.isfinite(self.x))
        places = {"x": self.x, "y": self.y, "z": self.z, "species": self.species}
        own = {name: one[at] for name, one in places.items() if one is not None}
        return {"t": self.times[row], "particle": self.label[column], **own}


def gathered(
    times: Array, seen: list[Particles], decayed: Array, mass: float, run: Simulation
) -> Walk:
    """From the particles that are `seen` at each of the `times`."""
    everyone = Particles(*(np.concatenate(one, -1) for one in zip(*seen, strict=True)))
    is_seen = np.bincount(everyone.label) > 0
    labels, column = np.flatnonzero(is_seen), (np.cumsum(is_seen) - 1)[everyone.label]
    if times.size * labels.size > _MOST_ENTRIES:
        raise ValueError(
            f"{labels.size:,} particles at {times.size:,} times are more than {_MOST_ENTRIES:,} "
            "places, so ask for fewer of either"
        )
    row = np.repeat(np.arange(times.size), [one.label.size for one in seen])
    place = np.full((len(everyone.place), times.size, labels.size), np.nan)
    species, entry = np.full(place.shape[1:], -1, np.int8), np.zeros(labels.size)
    place[:, row, column], species[row, column] = everyone.place, everyone.species
    entry[column] = np.maximum(everyone.entry, 0)
    x, y, z = [*place, None, None][:3]
    assert x is not None, "every domain has an x"
    has_decayed = np.isin(labels, decayed)
    return Walk(
        times, mass, x, y, z, species, entry, has_decayed, labels, run.capacities, run.up_to
    )
