"""The response to an inlet history that is a sum of exponentials switched on and off."""

from collections import defaultdict
from collections.abc import Iterable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from solvers._numerics import finite, semi_infinite
from solvers._numerics.medium import Array, Field, Medium, Transient, flushed


class ExponentialTerm(NamedTuple):
    """The inlet history Re(amplitude · e^(rate · t)), from `start` until `stop`."""

    amplitude: complex
    rate: complex = 0.0
    stop: float | None = None
    start: float = 0.0


def kernels(medium: Medium) -> ModuleType:
    """The module whose `steady`, `transient` and `impulse` serve this column."""
    return semi_infinite if medium.length is None else finite


def superpose(
    medium: Medium,
    terms: Iterable[ExponentialTerm],
    x: Array,
    t: Array,
    field: Field,
    initial: float = 0.0,
) -> Array:
    """The response to `terms` of a column that starts at the concentration `initial`, for t > 0."""
    at_start = initial * medium.velocity if field == "transport" else initial
    settled: Any = at_start * np.exp(-medium.decay * t) if at_start and medium.decay else at_start
    passing: Any = 0.0
    noise: Any = 0.0
    for rate, amplitudes in switches([*terms, ExponentialTerm(-initial, -medium.decay)]).items():
        held: Any = 0.0
        transients = _switched_on(medium, x, t, list(amplitudes), rate, field)
        for (start, amplitude), (passed, rest, error) in zip(
            amplitudes.items(), transients, strict=True
        ):
            weight = amplitude * np.exp(rate * start) if rate and start else amplitude
            held = _plus(held, amplitude * passed)
            passing = _plus(passing, (rest if weight == 1 else weight * rest).real)
            noise = _plus(noise, abs(weight) * error)
        settled = _plus(settled, _steady(medium, x, t, held, rate, field))
    # The steady parts are summed first, so that a tiny transient survives their cancelling.
    total = settled + (passing if isinstance(passing, np.ndarray) else np.zeros(t.shape))
    return flushed(total, noise) if isinstance(noise, np.ndarray) else total


def _plus(total: Any, term: Any) -> Any:
    """A sum that spends no pass over the points on adding to nothing."""
    return total + term if isinstance(total, np.ndarray) or total else term


def _switched_on(
    medium: Medium, x: Array, t: Array, starts: list[float], rate: complex, field: Field
) -> list[Transient]:
    """The transient of each start. One call serves them all, since calls cost more than points."""
    transient = kernels(medium).transient
    if starts == [0]:
        return [transient(medium, x, t, rate, field)]
    ages = t - np.array(starts)[:, None]
    on = ages > 0
    passed, rest, error = transient(medium, np.array([x] * len(starts))[on], ages[on], rate, field)
    whole = Transient(*(np.zeros(on.shape, kind) for kind in (bool, rest.dtype, float)))
    # They are about to be subtracted from one another.
    whole.passed[on], whole.rest[on], whole.noise[on] = passed, rest, error + 1e-15 * np.abs(rest)
    return list(map(Transient, *whole))


def _steady(medium: Medium, x: Array, t: Array, held: Array, rate: complex, field: Field) -> Array:
    """The steady wave times `held`. Where that is 0 the wave could overflow, so it is left out."""
    if rate == medium.decay == 0 <= medium.velocity and medium.length is None:
        return held * medium.velocity if field == "transport" else held
    waves, on = np.zeros(t.shape), held != 0
    if np.count_nonzero(on):
        waves[on] = (held[on] * kernels(medium).steady(medium, x[on], t[on], rate, field)).real
    return waves


def switches(terms: Iterable[ExponentialTerm]) -> dict[complex, dict[float, complex]]:
    """The net amplitude switched on at each time, by rate, without those that cancel."""
    net: dict[tuple[complex, float], complex] = defaultdict(float)
    for amplitude, rate, stop, start in terms:
        net[rate, start] += amplitude
        if stop is not None:
            net[rate, stop] -= amplitude
    by_rate: dict[complex, dict[float, complex]] = defaultdict(dict)
    for (rate, start), amplitude in net.items():
        if amplitude:
            by_rate[rate][start] = amplitude
    return by_rate
