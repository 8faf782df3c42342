"""Models of one solute that sorbs at once. Each is a medium and an inlet history."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers._analysis.arrival import Arrival, entry, is_source_at_inlet, travel
from solvers._analysis.balance import MassBalance, balance
from solvers._analysis.fronts import Front, passage
from solvers._analysis.search import Curve
from solvers._analysis.steady import AT_REST
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._numerics import finite
from solvers._numerics.history import History
from solvers._numerics.medium import Array, Field, Medium
from solvers._numerics.points import coordinate, coordinates, field_for, in_blocks, latest
from solvers._numerics.superposition import ExponentialTerm, kernels


class EquilibriumModel(Model):
    """A solution of R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − λRc."""

    def _medium(self: Any) -> Medium:
        return Medium(self.velocity, self.dispersion, self.retardation)

    def concentration(
        self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident", species: int = 0
    ) -> Array:
        self._index(species)
        return self._field(x, t, *self._field_for(kind))

    def mass_flux(self, x: ArrayLike, t: ArrayLike, species: int = 0) -> Array:
        self._index(species)
        return self._field(x, t, "transport", 1.0)

    def _field(self, x: ArrayLike, t: ArrayLike, field: Field, unit: float) -> Array:
        x, t = coordinates("x", x, *self.extent()), coordinates("t", t)
        history, initial = self.history(latest(t)), self.initial_concentration()

        def solve(x: Array, t: Array) -> Array:
            response = self._respond(history, x, t, field, initial)
            return response if unit == 1 else response / unit

        carried = self._medium().velocity / unit if field == "transport" else 1
        return in_blocks(solve, x, t, carried * initial)

    def fronts(self) -> list[Front]:
        medium = self._medium()
        return [Front(medium.velocity, medium.dispersion, medium.retardation, medium.decay)]

    def time_scale(self, x: float) -> float:
        medium = self._medium()
        arriving, passed = passage(self.fronts()[0], x)
        if medium.inlet == "first":
            passed = super().time_scale(x)
        if medium.length is not None and medium.velocity >= 0:
            passed = min(passed, arriving + 4 / finite.slowest_rate(medium))
        return passed

    def mass_balance(
        self, t: ArrayLike, up_to: float | None = None, species: int = 0
    ) -> MassBalance:
        t, end = self._balance_range(t, up_to, species)
        return balance(
            self._medium(), self.history(latest(t)), self.initial_concentration(), t, end
        )

    def arrival(self, x: float, kind: Kind = "resident", species: int = 0) -> Arrival:
        self._index(species)
        place = np.array(coordinate("x", x, *self.extent()))
        field, _ = self._field_for(kind)
        medium, history = self._medium(), self._whole_history()
        # Water at the initial concentration (Model 2 after its pulse) is no arrival.
        terms = [
            term for term in history.terms if term != ExponentialTerm(self.initial_concentration())
        ]
        mean, variance = entry(replace(history, terms=terms))
        if place == 0 and self.extent()[0] == 0 and is_source_at_inlet(medium.inlet, kind):
            return Arrival(mean, variance)

        def respond(x: Array, t: Array) -> Array:
            return self._respond(History(impulse=1.0), x, t, field, 0.0)

        way = travel(medium, [float(place)], lambda t: in_blocks(respond, place, t))
        return Arrival(mean + way.mean, variance + way.variance)

    def _field_for(self, kind: object) -> tuple[Field, float]:
        return field_for(kind, self._medium().velocity if kind == "flux" else 0.0)

    def steady_state(self, x: ArrayLike, kind: Kind = "resident", *, species: int = 0) -> Array:
        def gain(x: Array) -> Array:
            medium, (field, unit) = self._medium(), self._field_for(kind)
            return kernels(medium).steady(medium, x, 0.0, AT_REST, field).real / unit

        return self._steady_by_gain(x, species, gain)

    def _slope(self, x: float, kind: Kind, species: int) -> Curve | None:
        """The response to g′, in which each jump of g is an impulse."""
        history, initial = self.history(), self.initial_concentration()
        if not history.terms or history.pieces or (initial and self._medium().decay):
            return None
        field, _ = self._field_for(kind)

        def respond(history: History, t: Array) -> Array:
            return in_blocks(lambda x, t: self._respond(history, x, t, field, 0.0), np.array(x), t)

        def slope(t: Array) -> Array:
            total = np.zeros(t.shape)
            for amplitude, rate, stop, start in [*history.terms, ExponentialTerm(-initial)]:
                total += respond(History([ExponentialTerm(amplitude * rate, rate, stop, start)]), t)
                for time, sign in [(start, 1)] if stop is None else [(start, 1), (stop, -1)]:
                    jump = sign * (amplitude * np.exp(rate * time)).real
                    total += respond(History(impulse=jump), t - time)
            return total

        return slope

    def _respond(self, history: History, x: Array, t: Array, field: Field, initial: float) -> Array:
        """The field at points given as two flat arrays, all with t > 0."""
        return history.response(self._medium(), x, t, field, initial)
