"""The two cuts through c(x, t), each knowing where its own features lie."""

from dataclasses import dataclass

import numpy as np

from solvers._balance import front_places
from solvers._medium import Array
from solvers._model import Kind, Model
from solvers._quantity import LARGEST

Span = tuple[float, float]

# Positions within a front, in units of its width.
_ACROSS = np.linspace(-4.5, 4.5, 28)


@dataclass(frozen=True)
class Profile:
    """c(x) at the time `t`."""

    model: Model
    t: float
    kind: Kind = "resident"

    def __call__(self, x: Array) -> Array:
        return self.model.concentration(x, self.t, self.kind)

    def domain(self) -> Span:
        low, high = self.model._extent()
        return max(low, -LARGEST), min(high, LARGEST)

    def landmarks(self) -> Array:
        """Places across every front."""
        return self._places(_ACROSS)

    def natural_span(self) -> Span:
        """The stretch of column that the solute has reached."""
        reached = np.clip([0, *self._places(np.array([-2.2, 2.2]))], *self.domain())
        return reached.min(), reached.max()

    def _places(self, offsets: Array) -> Array:
        ages = self.t - self.model._history().onsets()
        return front_places(self.model._medium(), ages, offsets, inlet=self.domain()[0] == 0)


@dataclass(frozen=True)
class Breakthrough:
    """c(t) at the place `x`."""

    model: Model
    x: float
    kind: Kind = "resident"

    def __call__(self, t: Array) -> Array:
        return self.model.concentration(self.x, t, self.kind)

    def domain(self) -> Span:
        return 0.0, LARGEST

    def landmarks(self) -> Array:
        """The times at which the source changes, and times across the arrival of each change."""
        lags = self.model._medium().lag(self.x, _ACROSS)
        return (self.model._history().onsets()[:, None] + np.append(lags, 0)).ravel()

    def natural_span(self) -> Span:
        """From the start until the last change of the source has passed."""
        medium = self.model._medium()
        passed, arriving = medium.lag(self.x, np.array([-1.8, 0.5]))
        if medium.inlet == "first":
            # Where dispersion rules, the last few per cent take for ever.
            passed = min(passed, 30 * arriving)
        return 0.0, min(self.model._history().onsets()[-1] + passed, LARGEST)


Cut = Profile | Breakthrough
