"""From a file's numbers to the model's: units, time zero, a window and a background."""

import math
from typing import Any, Literal, get_args

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from app._curves.cuts import LARGEST
from app._curves.measured import Measured
from app._words import one_of
from solvers import Observations
from solvers._units.typed import read_number

PORE_VOLUMES = "PV"
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "y": 365 * 86400.0}
FileUnit = Literal["", "s", "min", "h", "d", "y", "pore volumes", "volume"]
_POSITIVE = ("flow_rate", "coordinate_scale", "concentration_scale")
_NUMBERS = ("zero", "start", "end", "background", "divisor", *_POSITIVE)


class Preparation(Struct, frozen=True):
    """`zero`, `start` and `end` are in the unit shown. This type is part of the work file."""

    along: Literal["t", "x"] = "t"
    file_unit: FileUnit = ""
    shown_unit: str = ""
    # What turns a volume of effluent into a time.
    flow_rate: float | None = None
    zero: float = 0.0
    start: float | None = None
    end: float | None = None
    background: float = 0.0
    divisor: float = 1.0
    # Applied last. They keep the points in step when the scene is converted to other units.
    coordinate_scale: float = 1.0
    concentration_scale: float = 1.0
    # Whether the student has given the zero, even if it is 0.
    has_zero: bool = False

    def __post_init__(self) -> None:
        if self.divisor == 0:
            raise ValueError("Nothing can be divided by 0.")
        if any(value is not None and value <= 0 for value in (getattr(self, n) for n in _POSITIVE)):
            raise ValueError("That value must be greater than 0.")

    def changed(self, name: str, typed: str) -> "Preparation":
        choices = {
            "along": ("t", "x"),
            "file_unit": get_args(FileUnit),
            "shown_unit": ("", *SECONDS),
        }
        value: Any
        if one_of([*choices, *_NUMBERS], name) in choices:
            value = one_of(choices[name], typed)
        else:
            value = read_number(typed) if typed.strip() else getattr(Preparation(), name)
        prepared = replace(self, **{name: value})
        if name == "zero":
            prepared = replace(prepared, has_zero=bool(typed.strip()))
        # The same times stay chosen when the unit changes.
        ratio = prepared.factor / self.factor
        times: dict[str, Any] = {key: getattr(prepared, key) for key in ("zero", "start", "end")}
        return replace(
            prepared, **{k: at and float(f"{at * ratio:.12g}") for k, at in times.items()}
        )

    @property
    def in_pore_volumes(self) -> bool:
        return self.along == "t" and self.file_unit == "pore volumes"

    @property
    def in_volumes(self) -> bool:
        return self.along == "t" and self.file_unit == "volume"

    @property
    def factor(self) -> float:
        """What the file's coordinate is multiplied by to be in the unit shown."""
        if self.in_volumes:
            return 1 / (self.flow_rate or 1)
        converts = self.along == "t" and self.file_unit in SECONDS and self.shown_unit in SECONDS
        return SECONDS[self.file_unit] / SECONDS[self.shown_unit] if converts else 1.0

    def convert(self, coordinate: Any, concentration: Any) -> tuple[Any, Any]:
        with np.errstate(over="ignore"):
            at = (coordinate * self.factor - self.zero) * self.coordinate_scale
            return at, (concentration - self.background) / self.divisor * self.concentration_scale

    def as_modelled(self, reading: float) -> float:
        """A reading of the instrument in the scene's unit, prepared as the points are."""
        return (reading - self.background * self.concentration_scale) / self.divisor

    def as_read(self, c: float) -> float:
        return c * self.divisor + self.background * self.concentration_scale

    def apply(self, data: Observations, where: float | None) -> Measured:
        at, c = self.convert(data.coordinate, data.concentration)
        start = -math.inf if self.start is None else self.start * self.coordinate_scale
        end = math.inf if self.end is None else self.end * self.coordinate_scale
        inside = (at >= start) & (at <= end)
        if not inside.any():
            raise ValueError(f"No point is in that window. They run from {at[0]:g} to {at[-1]:g}.")
        if not max(np.abs(at[inside]).max(), np.abs(c[inside]).max()) <= LARGEST:
            raise ValueError(f"Some of the numbers are larger than {LARGEST:g}.")
        return Measured(self.along, at[inside], c[inside], data.label, where)
