"""The distances and times that a caller asks for: checking them, and working through them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers._arguments.labels import without_labels
from solvers._numerics.medium import Array, Field
from solvers._units.values import is_plain, plain

# Within these magnitudes no product in the numerics can overflow.
LARGEST = 1e50
SMALLEST = 1e-50
# Small enough for the temporaries to stay in the processor's cache.
_BLOCK = 12288


def in_blocks(
    solve: Callable[[Array, Array], Array], x: Array, t: Array, initial: float = 0.0
) -> Array:
    """`solve` over broadcast x and t, a block at a time, and `initial` where t ≤ 0."""
    blocks = np.nditer(
        [x, t, None],
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=[["readonly"], ["readonly"], ["writeonly", "allocate"]],
        buffersize=_BLOCK,
    )
    # A square that overflows only ever feeds e^(−∞) = 0.
    with blocks, np.errstate(over="ignore", under="ignore"):
        for distances, times, result in blocks:
            count = np.count_nonzero(started := times > 0)
            if count == times.size:
                result[...] = solve(distances, times)
                continue
            result[...] = initial
            if count:
                result[started] = solve(distances[started], times[started])
        whole = blocks.operands[2]
    return whole[()]


def without_unit(name: str, values: Any) -> Any:
    """For a caller that has no units, so that none is dropped in silence."""
    return plain(name, without_labels({name: values})[0][name], None, None)


def coordinates(
    name: str, values: ArrayLike, low: float = -math.inf, high: float = math.inf
) -> Array:
    """`values` as floats, or a ValueError that names the first one outside [low, high]."""
    values = values if is_plain(values) else without_unit(name, values)
    try:
        array = np.asarray(values)
        if array.dtype.kind == "c" or values is None:
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be real numbers, not {values!r:.60}") from None
    for value in _extremes(array):
        if not abs(value) <= LARGEST:
            raise ValueError(f"{name} must be finite and at most {LARGEST:g} in size, not {value}")
        # A sum of thicknesses may miss the end of its column by a rounding error.
        if high < value <= high * (1 + 1e-14):
            array = np.minimum(array, high)
        elif not low <= value <= high:
            allowed = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high}"
            raise ValueError(f"{name} must lie in the column ({allowed}), not {value}")
    return array


def coordinate(name: str, value: float, low: float = -math.inf, high: float = math.inf) -> float:
    """The same for one value."""
    array = coordinates(name, value, low, high)
    if array.size != 1:
        raise ValueError(f"{name} must be a single number here, not {array.size} of them")
    return array.item()


def field_for(kind: object, velocity: float) -> tuple[Field, float]:
    """The field that gives a kind of concentration, and what to divide it by."""
    if kind not in ("resident", "flux"):
        raise ValueError(f"kind must be 'resident' or 'flux', not {kind!r}")
    if kind == "resident":
        return "resident", 1.0
    if velocity < SMALLEST:
        raise ValueError(f"flux concentration needs a velocity above 0, not {velocity:g}")
    return "transport", velocity


def latest(t: Array) -> float:
    return max([0.0, *_extremes(t)])


def _extremes(array: Array) -> tuple[float, ...]:
    """On a short array, to find where they are takes a third of the time of `min` and `max`."""
    if array.size > _BLOCK:
        return float(array.min()), float(array.max())
    if array.size < 2:
        return (array.item(),) if array.size else ()
    return array.item(array.argmin()), array.item(array.argmax())
