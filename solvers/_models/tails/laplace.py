"""Columns that are the plain one at another argument, and are found by Laplace inversion."""

from dataclasses import replace
from functools import partial
from math import inf, sqrt

import numpy as np
from numpy.typing import ArrayLike

from solvers._analysis import transforms
from solvers._analysis.arrival import Arrival, entry, is_source_at_inlet
from solvers._analysis.balance import MassBalance
from solvers._analysis.fronts import Front
from solvers._analysis.search import Curve
from solvers._analysis.steady import AT_REST
from solvers._analysis.transforms import OfRate, Solute
from solvers._models.columns.inlet import InletModel
from solvers._models.interface.definition import Kind
from solvers._numerics.history import History
from solvers._numerics.laplace.response import (
    FLOOR,
    Transfer,
    plain_column,
    respond,
    waves_under_way,
)
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.points import coordinate, coordinates, field_for, in_blocks, latest
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare


class LaplaceModel(InletModel, declare.Transport):
    """A column whose transform solves D c″ − v c′ = qc. A subclass gives q as its `_uptake`."""

    family = "Tails and decay chains"
    rounding = 1e-11
    highest_peclet = 2e5

    length = declare.length()

    def _uptake(self, z: Array) -> Array:
        """q at z = s + λ. At equilibrium it is Rz."""
        return self.retardation * z

    def _least_uptake(self, s: Array) -> Array:
        """q at real s, for the species that gets furthest."""
        return self._uptake(s + self.decay)

    def _transform(self, plain: OfRate, s: Array, species: int) -> Array:
        """The transform of one species, given that of the plain column as a function of q."""
        return plain(self._uptake(s + self.decay))

    def _solute(self, species: int) -> Solute:
        """How the mass balance counts one species."""
        return Solute(
            partial(self._transform, species=species),
            self.decay,
            in_water=1.0,
            equilibrium_capacity=self.retardation,
            capacity=lambda s: self._uptake(s + self.decay) / (s + self.decay),
            full_capacity=self.retardation,
        )

    def concentration(
        self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident", species: int = 0
    ) -> Array:
        return self._inverted(self._transfer(kind, species), x, t, self.initial_concentration())

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        # The inversion's tolerance suits a concentration, so the flux is inverted in such units.
        earliest = float(np.min(times := coordinates("t", t), where=times > 0, initial=1e50))
        speed = abs(self.velocity) + sqrt(self.dispersion * self.retardation / earliest)
        transfer = self._field_transfer("transport", speed, self._index(species))
        carried = self.initial_concentration() * self.velocity / speed
        return speed * self._inverted(transfer, x, t, carried)

    def _inverted(self, transfer: Transfer, x: ArrayLike, t: ArrayLike, initial: float) -> Array:
        x, t = coordinates("x", x, *self.extent()), coordinates("t", t)
        disturbance = self._disturbance(latest(t))

        def solve(x: Array, t: Array) -> Array:
            return respond(transfer, disturbance, x, t, initial * np.exp(-self.decay * t))

        return in_blocks(solve, x, t, initial)

    def is_costly(self) -> bool:
        return True

    def fronts(self) -> list[Front]:
        return [Front(self.velocity, self.dispersion, self.retardation, self.decay)]

    def front_places(self, t: float) -> Array:
        # What an immobile phase holds back may lie anywhere behind the fronts.
        behind = self.length_scale(max(t, 0))[1] * np.geomspace(1e-3, 1, 24)
        return np.append(super().front_places(t), behind)

    def length_scale(self, t: float) -> tuple[float, float]:
        start, reach = super().length_scale(t)
        # For every s > 0, a step's response is at most e^(st) F(x, s).
        s = np.geomspace(1, 1e4, 13) / max(t, 1e-100)
        column = self._plain()
        falling = 2 * column.stretch * column.root_gaps(self._least_uptake(s) + 0j)[0].real
        return start, min(reach, float(np.min((s * t + 7) / np.maximum(falling, 1e-200))))

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        t, end = self._balance_range(t, up_to, species)
        solute, history = self._solute(species), self.history(latest(t))
        initial = self.initial_concentration()
        return transforms.balance(self._plain(), self._media(), solute, history, initial, t, end)

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        place = np.array(coordinate("x", x, *self.extent()))
        transform = self._transfer(kind, species).transform
        mean, variance = entry(self._whole_history())
        if place == 0 and not species and is_source_at_inlet(self.inlet, kind):
            return Arrival(mean, variance)
        scale = min(self.time_scale(float(place)), 1e50) or 1.0
        way = transforms.travel(partial(transform, place), scale)
        return Arrival(mean + way.mean, variance + way.variance)

    def _plain(self) -> Medium:
        return replace(self._medium(), retardation=1.0, decay=0.0)

    def _media(self) -> list[Medium]:
        return [Medium(*front) for front in self.fronts()]

    def _crossing_time(self, x: float) -> float:
        """About how long the water takes to bring anything to `x`, by flow or by dispersion."""
        return x * x / (abs(self.velocity) * x + self.dispersion)

    def _transfer(self, kind: Kind, species: int) -> Transfer:
        return self._field_transfer(*field_for(kind, self.velocity), self._index(species))

    def _field_transfer(self, field: Field, unit: float, species: int) -> Transfer:
        column = self._plain()

        def transform(x: Array, s: Array) -> Array:
            values = self._transform(plain_column(column, x, field), s, species)
            return values if unit == 1 else values / unit

        return Transfer(transform, partial(waves_under_way, self._media()))

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        return self._steady_by_gain(
            x, species, lambda x: self._transfer(kind, species).transform(x, AT_REST).real
        )

    def _disturbance(self, until: float) -> History:
        """The initial concentration fades in place, and a clean column responds to the rest."""
        history = self.history(until)
        start = ExponentialTerm(-self.initial_concentration(), -self.decay)
        return replace(history, terms=[*history.terms, start])

    def _slope(self, x: float, kind: Kind, species: int) -> Curve | None:
        if self.initial_concentration() and self.decay:
            return None
        (transform, under_way), scale = self._transfer(kind, species), self.time_scale(x)
        if not 0 < scale < inf:
            return None
        transfer = Transfer(lambda x, s: scale * s * transform(x, s), under_way)
        return lambda t: in_blocks(
            partial(respond, transfer, self._disturbance(latest(t))), np.array(x), t
        )

    def _least_limit(self) -> tuple[float, str]:
        least = 10 * FLOOR * max(self._whole_history().highest(), self.initial_concentration())
        return least, "1e-8 of the inlet concentration, which this model does not resolve"
