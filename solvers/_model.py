"""What every model shares: checking x, t and kind, and evaluating in blocks."""

import math
from collections.abc import Callable
from typing import ClassVar, Literal

import numpy as np
import param
from numpy.typing import ArrayLike

from solvers._medium import Array, Field, Medium
from solvers._quantity import LARGEST, SMALLEST
from solvers._superposition import Wave, superpose

Kind = Literal["resident", "flux"]
KINDS: tuple[Kind, ...] = ("resident", "flux")

# Small enough for the temporaries to stay in the processor's cache.
_BLOCK = 8192


class Model(param.Parameterized):
    """A solution of R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x − λRc, in any consistent units."""

    # How the page offers the model: a short name, a few plain words, and one sentence.
    _caption: ClassVar[tuple[str, str, str]]

    def concentration(self, x: ArrayLike, t: ArrayLike, kind: Kind = "resident") -> Array:
        """The concentration at places `x` and times `t`, which broadcast as in NumPy.

        `kind` is "resident" for c, or "flux" for c − (D/v) ∂c/∂x, which needs v > 0.
        For t ≤ 0 the result is the initial state.
        """
        x, t = coordinates("x", x, *self._extent()), coordinates("t", t)
        field, unit = self._field_for(kind)
        return in_blocks(lambda x, t: self._solve(x, t, field) / unit, x, t, self._initial())

    def _field_for(self, kind: object) -> tuple[Field, float]:
        """The field that gives `kind`, and what to divide it by."""
        if kind not in KINDS:
            raise ValueError(f"kind must be 'resident' or 'flux', not {kind!r}")
        if kind == "resident":
            return "resident", 1.0
        if (velocity := self._medium().velocity) < SMALLEST:
            raise ValueError(f"flux concentration needs a velocity above 0, not {velocity:g}")
        return "transport", velocity

    def _medium(self) -> Medium:
        raise NotImplementedError

    def _waves(self) -> list[Wave]:
        """The inlet history."""
        return []

    def _initial(self) -> float:
        return 0.0

    def _extent(self) -> tuple[float, float]:
        return 0.0, self._medium().length or math.inf

    def _onsets(self) -> Array:
        """The times at which the source changes abruptly. Each sends a front down the column."""
        return np.unique([0.0, *(wave.stop for wave in self._waves() if wave.stop is not None)])

    def _typical_level(self) -> float:
        """The concentration against which the curves are judged, or 0 if there is none."""
        return max(self._initial(), sum(wave.amplitude.real for wave in self._waves()))

    def _solve(self, x: Array, t: Array, field: Field) -> Array:
        """The field at points given as two flat arrays, all with t > 0."""
        return superpose(self._medium(), self._waves(), x, t, field, self._initial())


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
        for places, times, result in blocks:
            if (started := times > 0).all():
                result[...] = solve(places, times)
                continue
            result[...] = initial
            if started.any():
                result[started] = solve(places[started], times[started])
        whole = blocks.operands[2]
    return whole[()]


def coordinates(
    name: str, values: ArrayLike, low: float = -math.inf, high: float = math.inf
) -> Array:
    """`values` as floats, or a ValueError that names the first one outside [low, high]."""
    try:
        if np.iscomplexobj(values) or values is None:
            raise TypeError
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be real numbers, not {values!r:.60}") from None
    for value in (array.min(), array.max()) if array.size else ():
        if not abs(value) <= LARGEST:
            raise ValueError(f"{name} must be finite and at most {LARGEST:g} in size, not {value}")
        if not low <= value <= high:
            allowed = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high}"
            raise ValueError(f"{name} must lie in the column ({allowed}), not {value}")
    return array


def offered() -> dict[str, type[Model]]:
    """The package's models by class name, in the order in which they are defined."""
    return {
        model.__name__: model
        for model in Model.__subclasses__()
        if model.__module__.startswith("solvers.")
    }
