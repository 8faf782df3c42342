"""A site's samples in the model's own coordinates, which start at the source and the release."""

import datetime
import math
from dataclasses import dataclass, replace

import numpy as np

from app._curves.cuts import Array, Span
from app._numbers import round_up

EPOCH = datetime.date(1970, 1, 1)
_ROOM = 1.15
# The ratio of the ends of the colour scale.
_WIDEST = 1e5


def as_date(day: float) -> str:
    """A day that is counted from 1970, as 2014-01-31."""
    return (EPOCH + datetime.timedelta(math.floor(day + 1e-6))).isoformat()


@dataclass(frozen=True, eq=False)
class Wellfield:
    """`names` and `places` have a row for each well, and the other arrays one for each sample."""

    names: list[str]
    # x, y and z. A z that is not known is NaN.
    places: Array
    # The index of each sample among the site's results, and that of its well among the names.
    row: Array
    well: Array
    t: Array
    c: Array
    non_detect: Array
    # Those of length, time and concentration.
    units: tuple[str, str, str]
    # The day of the release, counted from 1970, if the samples have dates.
    start: int | None

    def scaled(self, factors: list[float], units: tuple[str, str, str]) -> "Wellfield":
        length, time, c = factors
        return replace(
            self, places=length * self.places, t=time * self.t, c=c * self.c, units=units
        )

    def only(self, kept: Array) -> "Wellfield":
        """With those of the samples."""
        arrays = ("row", "well", "t", "c", "non_detect")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    def in_view(self, axes: dict[str, Span], c_factor: float = 1.0) -> dict[str, Span]:
        """The axes, made long enough for the plan view to hold and to colour every well."""
        found, detected = dict(axes), c_factor * self.c[~self.non_detect & (self.c > 0)]
        if "colour_axis" in axes and detected.size:
            low, high = axes["colour_axis"]
            faintest = 10.0 ** math.floor(math.log10(max(detected.min(), high / _WIDEST)))
            found["colour_axis"] = min(low, faintest), high
        for name, at in zip(("x_axis", "y_axis", "z_axis"), self.places.T, strict=True):
            if name in axes and (at := at[np.isfinite(at)]).size:
                (start, end), room = axes[name], (_ROOM - 1) * np.abs(at).max()
                low, high = float(at.min()), float(at.max())
                start = round_up(low - room) if low < min(start + room, 0) else start
                found[name] = start, round_up(high + room) if high > end - room else end
        return found
