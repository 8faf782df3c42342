"""What a whole breakthrough curve does: its peak, and its periods above a limit."""

import math
from typing import NamedTuple

import numpy as np

from solvers._analysis.search import EQUAL, Curve, spans_above, summits
from solvers._numerics.history import History
from solvers._numerics.medium import Array
from solvers._numerics.points import LARGEST

MOST_PERIODS = 1000
_ONE_PERIOD = np.arange(-2, 15) / 12
# From the last feature to the end of time, as multiples of the time of that feature.
_LATER = np.concatenate([1.5 ** np.arange(12), np.logspace(2.5, 8, 12), np.logspace(10, 98, 12)])


class Peak(NamedTuple):
    """The highest `concentration` [M/L³] at a distance, and its `time` [T].

    The time is infinite for a curve that only approaches its highest value.

    >>> from solvers import Model1
    >>> Model1(c0=2).peak(x=1)
    Peak(time=inf, concentration=2.0)
    """

    time: float
    concentration: float


class SampledBreakthrough:
    """c(t) at one distance, sampled so closely from 0 to `until` that no feature lies between."""

    def __init__(
        self,
        curve: Curve,
        history: History,
        front_times: Array,
        until: float,
        rounding: float,
        *,
        at_inlet: bool,
    ) -> None:
        self._curve, self._history, self._until = curve, history, until
        self._rounding = rounding
        self._at_inlet, self._period = at_inlet, history.period()
        t = _times(history, front_times[front_times < LARGEST])
        if at_inlet and history.impulse:
            # There the curve falls from infinity, so a high limit is passed very early.
            t = np.union1d(t, t[t > 1e-99][0] * np.logspace(-14, -1, 14))
        # Up to this time every cycle of a periodic source is followed.
        self._followed = math.inf
        if self._period < math.inf:
            t = self._with_cycles(t, front_times.max())
        end = min(until, t[-1])
        self.t = np.append(t[t < end], end)
        self.c = curve(self.t)

    def peak(self, slope: Curve | None) -> Peak:
        """`slope` is ∂c/∂t, which tells the top of a plateau when c itself cannot."""
        t, c = self.t, self.c
        if (unbounded := self._unbounded()) is not None:
            return Peak(unbounded, math.inf)
        tops = summits(self._curve, t, c, c.max(), self._rounding)
        times, values = np.append(t, tops.at), np.append(c, tops.value)
        highest = float(values.max())
        as_high = highest - EQUAL * self._rounding * abs(highest)
        reached = times[values >= as_high]
        copies_source = self._at_inlet and np.allclose(c, self._history(t), 1e-9, 1e-9 * highest)
        if reached.min() == 0 or copies_source:
            return Peak(float(reached.min()) if reached.min() > 1e-99 else 0.0, highest)
        last_cycle = 1.5 * self._period if self._period < math.inf else 0
        if self._until == math.inf and reached.max() >= t[-1] - last_cycle:
            return Peak(math.inf, highest)
        if not tops.at.size or tops.value.max() < as_high:
            return Peak(float(times[values.argmax()]), highest)
        # Of several equal tops the first is the answer.
        first = np.argmax(tops.value >= as_high)
        time = float(tops.at[first])
        if tops.uncertainty[first] > 1e-7 * time:
            time = self._on_plateau(time, highest, slope)
        return Peak(time, highest)

    def exceedance(self, limit: float) -> list[tuple[float, float]]:
        spans = spans_above(self._curve, self.t, self.c, limit * (1 + EQUAL * self._rounding))
        if spans and self._until == math.inf and spans[-1][1] == self.t[-1]:
            spans[-1] = spans[-1][0], math.inf
        late = [time for span in spans for time in span if self._followed < time < self.t[-1]]
        if late and self._oscillates_across(late[0], limit):
            raise ValueError(
                f"the limit is passed in every cycle after t = {self._followed:g}, and only "
                f"{MOST_PERIODS:,} cycles can be listed; give an earlier `until`"
            )
        return spans

    def _with_cycles(self, t: Array, settled: float) -> Array:
        """Every cycle until the curve has settled, and after that one cycle at each time."""
        period, last_onset = self._period, self._history.onsets()[-1]
        wanted = max(settled, last_onset) + 2 * period if self._until == math.inf else self._until
        self._followed = min(wanted, MOST_PERIODS * period)
        followed = np.arange(0, self._followed, period / 12)
        if self._history.end() == math.inf:
            # Much later, rounding would lose the phase.
            t = t[t < 1e9 * period]
        later = t[(t > self._followed - period) & (t < self._history.end() + settled)]
        cycles = (later[:, None] + period * _ONE_PERIOD).ravel()
        return _distinct(np.concatenate([t, followed, cycles[cycles > 0]]))

    def _oscillates_across(self, time: float, limit: float) -> bool:
        """Whether the crossing at `time` is one of many."""
        above = (
            self._curve(np.maximum(time + self._period * np.linspace(-1.5, 1.5, 601), 0)) > limit
        )
        return bool(np.count_nonzero(above[1:] != above[:-1]) > 1)

    def _unbounded(self) -> float | None:
        """The time just after which c at the inlet is infinite, if there is one."""
        if not self._at_inlet:
            return None
        if self._history.impulse:
            return 0.0
        best = int(self.c.argmax())
        onset, age = self.t[best - 1], self.t[best] - self.t[best - 1]
        is_instant = best > 0 and age <= 2e-10 * onset + 1e-99
        # The flux through a first-type inlet falls from infinity as 1/√t after a step.
        falls = is_instant and self.c[best] > 2 * abs(self._curve(onset + 1e4 * age))
        return float(onset) if falls else None

    def _on_plateau(self, time: float, highest: float, slope: Curve | None) -> float:
        """Halfway between the last rise and the first fall that can be made out."""
        spans = spans_above(self._curve, self.t, self.c, highest - 1e-6 * abs(highest))
        if not spans:
            return time
        start, end = min(spans, key=lambda span: max(span[0] - time, time - span[1]))
        # A plateau that never ends has no middle.
        if end == self.t[-1] and self._until == math.inf:
            return time
        if slope:
            t = np.linspace(start, end, 65)
            rate = slope(t)
            rising = spans_above(slope, t, rate, 0.0)
            falling = spans_above(lambda t: -slope(t), t, -rate, 0.0)
            if rising and falling:
                start, end = rising[0][1], falling[-1][0]
        return (start + end) / 2


def _times(history: History, front_times: Array) -> Array:
    """The passage of each front, ever longer steps after it, and a point between each two."""
    onsets, faded = history.onsets(), history.end()
    last = max(front_times.max(initial=0), onsets[-1], faded if faded < math.inf else 0) or 1.0
    first = front_times[front_times > 1e-99].min(initial=last)
    first = min(max(first, 1e-30 * last), 1e-2 * last)
    ages = first * 1.5 ** np.arange(math.log(last / first, 1.5))
    recent = onsets if onsets.size <= 8 else onsets[[0, -1]]
    later = np.minimum(last * _LATER, LARGEST)
    t = _distinct(np.concatenate([[0], front_times, (recent[:, None] + ages).ravel(), later]))
    apart = np.diff(t) > 2e-10 * t[1:] + 1e-99
    return np.sort(np.append(t, (t[1:] + t[:-1])[apart] / 2))


def _distinct(t: Array) -> Array:
    """In order, without twins, between which only rounding would decide the higher."""
    t = np.unique(t)
    return t[np.append(True, np.diff(t) > 1e-11 * t[1:])]
