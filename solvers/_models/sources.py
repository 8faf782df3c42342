"""Inlet histories g(t) for a `Column`."""

import math
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
import param
from numpy.typing import ArrayLike

from solvers import physics
from solvers._arguments.methods import understanding
from solvers._models.interface.declared import Declared
from solvers._numerics.accuracy import AccuracyWarning
from solvers._numerics.history import History
from solvers._numerics.medium import Array
from solvers._numerics.piecewise import Piecewise, resolve
from solvers._numerics.points import LARGEST, coordinates, latest
from solvers._numerics.superposition import ExponentialTerm
from solvers._parameters import declare
from solvers._parameters.quantity import Choice, TableColumn, by_role, own_parameters, role_of
from solvers._wording import warn


class Source(Declared):
    """The concentration g(t) supplied at the inlet. Arguments may also be given in order.

    >>> Constant(2, duration=5).concentration([1, 6])
    array([2., 0.])
    """

    # How the page offers the source. One without a caption is for Python alone.
    caption: ClassVar[str] = ""

    def __init_subclass__(cls, **options: Any) -> None:
        cls._in_order = tuple(name for name in own_parameters(cls) if name != "name")
        super().__init_subclass__(**options)

    def __init__(self, *in_order: Any, **named: Any) -> None:
        super().__init__(*in_order, **named)
        self.history()

    @understanding
    def concentration(self, t: ArrayLike) -> Array:
        """g [M/L³] at times `t` [T], which is 0 for t ≤ 0. An impulse shows as 0 throughout."""
        t = coordinates("t", t)
        return self.history(latest(t))(t.ravel()).reshape(t.shape)[()]

    def history(self, until: float = 0.0) -> History:
        """The source as a model hands it on, good at least up to the time `until` [T]."""
        raise NotImplementedError


class Constant(Source):
    """g = level, until `duration`.

    >>> Constant(level=2, duration=5).concentration([1, 6])
    array([2., 0.])
    """

    caption = "Constant"

    level = declare.inlet_concentration()
    duration = declare.duration()

    def history(self, until: float = 0.0) -> History:
        return History([ExponentialTerm(self.level, stop=self.duration)])


class Exponential(Source):
    """g = base + level·e^(−rate·t), until `duration`. A negative level rises towards the base.

    >>> Exponential(level=2, rate=1, base=1).concentration([1, 50]).round(3)
    array([1.736, 1.   ])
    """

    caption = "Fading"

    level = declare.inlet_concentration(signed=True)
    rate = declare.source_decay(0.5)
    base = declare.linear(0.0, "M/L³", (0, 2)).named(
        "Base concentration", "C_b", "What is left when the source has faded."
    )
    duration = declare.duration()

    def history(self, until: float = 0.0) -> History:
        fading = ExponentialTerm(self.level, -self.rate, self.duration)
        return History([ExponentialTerm(self.base, 0.0, self.duration), fading])


class Sinusoid(Source):
    """g = mean + amplitude·sin(2πt/period), until `duration`.

    >>> Sinusoid(mean=1, amplitude=0.5, period=4).concentration([1, 3])
    array([1.5, 0.5])
    """

    caption = "Periodic"

    mean = declare.inlet_concentration()
    amplitude = declare.linear(0.5, "M/L³", (0, 2), bounds=None).named(
        "Amplitude", "C_a", "How far the source oscillates about its mean."
    )
    period = declare.log(2.0, "T", (0.1, 1000), positive=True).named(
        "Period", "P", "The time from one crest to the next."
    )
    duration = declare.duration()

    def history(self, until: float = 0.0) -> History:
        swing = ExponentialTerm(-1j * self.amplitude, 2j * math.pi / self.period, self.duration)
        return History([ExponentialTerm(self.mean, stop=self.duration), swing])


class Impulse(Source):
    """g = strength·δ(t).

    >>> Impulse(strength=3).history().impulse
    3.0
    """

    caption = "Impulse"

    strength = declare.log(1.0, "MT/L³", (0.01, 100)).named(
        "Strength", "m_0", "The area under an infinitely short pulse."
    )

    def history(self, until: float = 0.0) -> History:
        return History(impulse=self.strength)


class Table(Source):
    """g from rows of times and levels: 0 before the first time, the last level after the last.

    >>> Table(times=[0, 2], levels=[0, 4]).concentration([1, 9])
    array([2., 4.])
    """

    caption = "Tabulated"

    times = TableColumn((0.0, 1.0, 2.0, 3.0, 5.0), "T", doc="Times [T], rising from 0 or later.")
    levels = TableColumn((0.0, 1.0, 0.3, 0.7, 0.0), "M/L³", doc="g [M/L³] at each of the times.")
    interpolation = Choice(
        {"linear": "By straight lines", "step": "By steps"},
        label="Join",
        doc="Whether each value runs on to the next or holds.",
    )

    def history(self, until: float = 0.0) -> History:
        return _tabulated(self.times, self.levels, self.interpolation)


@lru_cache(maxsize=32)
def _tabulated(times: tuple[float, ...], levels: tuple[float, ...], interpolation: str) -> History:
    """Cached, because a slider rebuilds the model many times around one table."""
    if len(times) != len(levels):
        raise ValueError(
            f"a table needs one level for each time, not {len(levels)} for {len(times)}"
        )
    if times[0] < 0:
        raise ValueError(f"times must start at 0 or later, not at {times[0]:g}")
    if (stuck := np.flatnonzero(np.diff(times) <= 0)).size:
        earlier, later = times[stuck[0] : stuck[0] + 2]
        raise ValueError(f"times must rise from row to row, but {later:g} follows {earlier:g}")
    rise = np.diff(levels) / 2 * (interpolation == "linear")
    pieces = Piecewise(np.array(times), np.array([levels[:-1] + rise, rise])) if rise.size else None
    return History([ExponentialTerm(levels[-1], start=times[-1])], pieces=pieces)


class Function(Source):
    """g from any Python callable, until `duration`. It is called with one float at a time.

    It is sampled closely enough to find jumps, and features down to 1/2000 of the latest time
    asked for. If it cannot be followed to 1e-8, an `AccuracyWarning` says so.

    >>> Function(lambda t: t**2).concentration([1, 3]).round(6)
    array([1., 9.])
    """

    g: Any = param.Callable(default=lambda t: 1.0, allow_None=False, doc="g [M/L³] of t [T].")
    duration = declare.duration()

    def history(self, until: float = 0.0) -> History:
        end = min(until, self.duration or math.inf)
        open_ended = end != self.duration
        if end < 1e-250:
            return History(open_ended=open_ended)
        # Sources tend to do their quickest things first.
        edges = end * np.unique([*np.linspace(0, 1, 257), *np.geomspace(1e-9, 1 / 16, 160)])
        pieces, misfit = resolve(self._sample, edges)
        if misfit > 1e-11:
            warn(
                f"g could not be followed to 1e-8 up to t = {end:g}: it is noisy, singular or "
                f"too rapid. The mean misfit is about {misfit:.0e} of its size.",
                AccuracyWarning,
            )
        return History(pieces=pieces, open_ended=open_ended)

    def _sample(self, times: Array) -> Array:
        values = np.empty(times.size)
        for i, t in enumerate(times.ravel().tolist()):
            value = self.g(t)
            try:
                values[i] = math.nan if np.iscomplexobj(value) else float(value)
            except (TypeError, ValueError):
                values[i] = math.nan
            if not abs(values[i]) <= LARGEST:
                raise ValueError(f"g must return a finite number, not {value!r:.60} at t = {t:g}")
        return values.reshape(times.shape)


_STATED_AS: dict[type, type] = dict.fromkeys(
    (Constant, Exponential, Sinusoid), physics.ContinuousSource
)
_STATED_AS |= {Impulse: physics.ImpulseSource, Table: physics.TabulatedSource}


def stated(source: Source) -> physics.AnySource:
    """A source as the part of a problem. A subclass may supply anything, so it is unknown."""
    if not (part := _STATED_AS.get(type(source))):
        return physics.Unknown.of(source)
    declared = source.param.objects(instance=False).items()
    return part(**{role_of(one): getattr(source, name) for name, one in declared if name != "name"})


def source_for(part: physics.AnySource | None) -> Source:
    """The other way. Where the part is no inflow, it is the default source."""
    match part:
        case physics.Unknown():
            return part.build()
        case physics.ImpulseSource():
            return Impulse(part.strength)
        case physics.TabulatedSource():
            return Table(part.times, part.levels, part.interpolation)
        case physics.ContinuousSource() if part.after and part.duration:
            return Table((0, part.duration), (part.c0, part.after), "step")
        case physics.ContinuousSource():
            fades = part.source_decay or part.base or part.c0 < 0
            kind = Sinusoid if part.amplitude else Exponential if fades else Constant
            return kind(**by_role(kind, vars(part)))
    return Constant()
