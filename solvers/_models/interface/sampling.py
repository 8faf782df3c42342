"""Where and how closely to sample a model's curves. None of this is physics."""

from typing import ClassVar

import numpy as np

from solvers._analysis import fronts, steady
from solvers._models.interface.definition import ModelDefinition
from solvers._numerics.medium import Array, Medium


class SamplingHints(ModelDefinition):
    """Each follows from the fronts. A model with a long tail or a coarse grid adjusts them."""

    # By what share rounding may move c. Peaks and fits treat smaller differences as rounding.
    rounding: ClassVar[float] = 1e-14
    # The highest Péclet number at which it resolves a front.
    highest_peclet: ClassVar[float] = 1e11

    def resolution(self) -> float:
        """The least difference in c [M/L³] that means something. It is 0 if all digits do."""
        return 0.0

    def front_places(self, t: float) -> Array:
        """Distances [L] across every front at the time `t`. Between them c(x) is smooth."""
        onsets, inlet = self.history(t).onsets(), self.extent()[0] == 0
        ages = t - onsets[onsets < t]
        return np.concatenate([fronts.places(front, ages, inlet=inlet) for front in self.fronts()])

    def front_times(self, x: float, until: float = 0.0) -> Array:
        """Times [T] across the passage of every front at `x`, at least up to `until`."""
        onsets = self.history(until).onsets()
        return np.concatenate([fronts.times(front, onsets, x) for front in self.fronts()])

    def length_scale(self, t: float) -> tuple[float, float]:
        """How far upstream and downstream [L] the solute has got by the time `t`."""
        reached, inlet = [0.0], self.extent()[0] == 0
        for front in self.fronts():
            edges = np.array([-2.2, 2.2])
            reached.extend(fronts.places_across(Medium(*front), np.array([t]), edges, inlet=inlet))
        return min(reached), max(reached)

    def time_scale(self, x: float) -> float:
        """How long [T] a change at the inlet takes until it has passed `x`."""
        passages = (fronts.passage(front, x) for front in self.fronts())
        # Where dispersion rules, the last few per cent take for ever.
        return max(min(passed, 30 * arriving) for arriving, passed in passages)

    def wavelength(self) -> float:
        """The least distance [L] between the crests that a periodic source sends, or infinity."""
        period = self.history().period()
        return min(fronts.wavelength(front, period) for front in self.fronts())

    def steady_length(self) -> float:
        """The distance [L] within which the steady state changes. It is 0 if that is uniform."""
        return 6 * max(steady.decay_lengths(self.fronts()), default=0.0)

    def _steady_places(self) -> Array:
        """Distances between which the steady state is smooth."""
        nearest = min(steady.decay_lengths(self.fronts()), default=1.0)
        return np.geomspace(1e-3 * nearest, self.steady_length() or 1.0, 100)

    def _distance_to_well(self) -> float:
        """About how far solute travels before it has spread to the line on which c is taken."""
        return 0.0

    def _is_at_source(self, x: float) -> bool:
        """Whether c at `x` takes on the source's jumps, and is unbounded after an impulse."""
        return x == 0
