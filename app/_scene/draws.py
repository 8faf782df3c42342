"""A case whose values are drawn from their ranges, and the band that its curves then fill."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from app._curves.cuts import Array, Span, as_curve
from app._curves.tracing import grid
from app._numbers import rounded
from app._scene.case import Case
from app._scene.curves import CurveSet
from app._scene.ranges import Ranges
from app._words import lowered, sentence
from app._workers.progress import report
from solvers import Spread, propagate, quickly

# A model on a grid takes many times as long as the others.
_MOST_ON_GRID = 256
# How many draws and how many points a band takes, and the rough one to which an axis is fitted.
_FINE_BAND, _ROUGH_BAND = (512, 161), (32, 61)


@dataclass(frozen=True)
class Uncertain:
    """The live case and the limit, which have the middle values of the `ranges`."""

    case: Case
    limit: float | None
    ranges: Ranges

    def with_values(self, values: Mapping[str, Any], *, is_drawn: bool = False) -> "Uncertain":
        """By role, or by x, t and limit. What follows from a value moves with it."""
        own, case, settings = dict(values), self.case, self.case.settings
        x, t, limit = own.pop("x", None), own.pop("t", case.t), own.pop("limit", self.limit)
        if own:
            settings = replace(settings, values={**settings.values, **own}).checked()
            settings.check_kind(case.kind)
        start, end = settings.model.extent()
        if x is None:
            # Effluent comes from the outlet, wherever that is.
            x = end if case.x == case.settings.model.extent()[1] else case.x
        if not (start <= x <= end or is_drawn):
            raise ValueError(f"x = {rounded(x)} would lie outside the column.")
        # As with any bound, a draw beyond the end of the column is put on it.
        moved = replace(case, settings=settings, x=min(max(x, start), end), t=t)
        return Uncertain(moved, limit, Ranges())

    def check(self) -> None:
        """Each end of a range has to make a possible problem."""
        for role, ends in self.ranges.ends.items():
            for end in ends:
                try:
                    self.with_values({role: end})
                except ValueError as error:
                    raise ValueError(f"At one end of a range, {_within(error)}") from None

    def spread(
        self, answer: Callable[["Uncertain"], Any], count: int, *, ranked: bool = False
    ) -> Spread:
        """The `answer` to each of `count` draws. Every page gets the same draws."""
        self.check()
        is_on_grid = bool(self.case.model.resolution())
        try:
            with as_curve(), quickly() if is_on_grid else nullcontext():
                return propagate(
                    lambda **values: answer(self.with_values(values, is_drawn=True)),
                    self.ranges.ends,
                    count=min(count, _MOST_ON_GRID) if is_on_grid else count,
                    bounds={role: self._bounds(role) for role in self.ranges.ends},
                    correlations=self.ranges.correlations,
                    ranked=ranked,
                    progress=report,
                )
        except ValueError as error:
            raise ValueError(f"Narrow the ranges. For some draws, {_within(error)}") from None

    def _bounds(self, role: str) -> tuple[float | None, float | None]:
        model: Any = self.case.model
        if role in model.directions():
            return model.span(role)
        if control := self.case.settings.in_use().get(role):
            return control.declared.bounds or (None, None)
        return (None, None) if role == "x" else (0, None)


@dataclass(frozen=True)
class Band:
    """The 5% and 95% curves of one plot, in the units that it shows."""

    uncertain: Uncertain
    plot: str
    # As in a `CurveSet`.
    scales: tuple[bool, bool]

    def across(self, span: Span, size: tuple[int, int] = _FINE_BAND) -> tuple[Array, Array, Array]:
        """The places or the times, and the two edges there."""
        (cut, scale), (count, points) = self._curve(self.uncertain.case), size
        start, end = np.clip(np.divide(span, scale.along), *cut.domain())
        at = scale.along * np.sort(grid(start, end, cut.wavelength(), points))
        low, high = self.uncertain.spread(partial(self._drawn, at), count).percentile([5, 95])
        return at, low, high

    def levels(self, span: Span) -> Span:
        """Roughly how low and how high it reaches."""
        try:
            _, low, high = self.across(span, _ROUGH_BAND)
        except ValueError:
            # The band itself says why it cannot be drawn.
            return 0.0, 0.0
        return float(low.min()), float(high.max())

    def _curve(self, case: Case) -> Any:
        if curve := CurveSet(case, {}, (), (), *self.scales).drawable(self.plot, case):
            return curve
        raise ValueError(case.why_no_profile() or "the curve cannot be drawn on these axes")

    def _drawn(self, at: Array, draw: Uncertain) -> Array:
        cut, scale = self._curve(draw.case)
        return scale.c * cut(np.clip(at / scale.along, *cut.domain()))


def _within(error: ValueError) -> str:
    """A message as the end of a sentence. A symbol such as D keeps its capital."""
    text = sentence(error)
    return lowered(text) if text[1:3].isalpha() else str(error).rstrip(".") + "."
