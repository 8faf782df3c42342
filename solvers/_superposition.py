"""The response to an inlet history that is a sum of exponentials switched on and off."""

from collections import defaultdict
from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple

import numpy as np

from solvers import _finite, _semi_infinite
from solvers._medium import Array, Field, Medium, flushed


class Wave(NamedTuple):
    """The inlet history Re(amplitude · e^(rate · t)), from `start` until `stop`."""

    amplitude: complex
    rate: complex = 0.0
    stop: float | None = None
    start: float = 0.0


def kernels(medium: Medium) -> ModuleType:
    """The module whose `steady`, `transient` and `impulse` serve this column."""
    return _semi_infinite if medium.length is None else _finite


def superpose(
    medium: Medium, waves: Iterable[Wave], x: Array, t: Array, field: Field, initial: float = 0.0
) -> Array:
    """The response to `waves` of a column that starts at the level `initial`, for t > 0."""
    level = initial * medium.velocity if field == "transport" else initial
    settled = level * np.exp(-medium.decay * t) if level else np.zeros(t.shape)
    passing, noise, kernel = np.zeros(t.shape), np.zeros(t.shape), kernels(medium)
    for rate, switches in _switches([*waves, Wave(-initial, -medium.decay)]).items():
        held = np.zeros(t.shape, np.result_type(*switches.values()))
        for start, amplitude in switches.items():
            on = t > start if start else slice(None)
            passed, rest, error = kernel.transient(medium, x[on], t[on] - start, rate, field)
            held[on] += amplitude * passed
            weight = amplitude * np.exp(rate * start)
            passing[on] += (weight * rest).real
            noise[on] += abs(weight) * (error + 2e-15 * np.abs(rest) if start else error)
        if (on := held != 0).any():
            settled[on] += (held[on] * kernel.steady(medium, x[on], t[on], rate, field)).real
    # The steady parts are summed first, so that a tiny transient survives their cancelling.
    return flushed(settled + passing, noise)


def _switches(waves: Iterable[Wave]) -> dict[complex, dict[float, complex]]:
    """The net amplitude switched on at each time, by rate, without those that cancel."""
    net: dict[tuple[complex, float], complex] = defaultdict(float)
    for amplitude, rate, stop, start in waves:
        net[rate, start] += amplitude
        if stop is not None:
            net[rate, stop] -= amplitude
    switches: dict[complex, dict[float, complex]] = defaultdict(dict)
    for (rate, start), amplitude in net.items():
        if amplitude:
            switches[rate][start] = amplitude
    return switches
