"""The results of one analyte at a site's wells, and where the wells stand."""

import datetime
import math
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers._display import Tabular, call
from solvers._numerics.medium import Array

EPOCH = datetime.date(1970, 1, 1)


@dataclass(frozen=True, eq=False, repr=False)
class Wells(Tabular):
    """One analyte's results, each with its `well`, `time` [T] and `concentration` [M/L³].

    The results keep the file's order. A non-detect has its detection limit as its concentration.

    >>> from solvers import WellFile
    >>> wells = WellFile(b"Well,Date,TCE (ug/L)\\nA,2020-01-31,12\\nB,2020-01-31,<5").read()
    >>> wells.well, wells.concentration, wells.non_detect, wells.unit
    (('A', 'B'), array([12.,  5.]), array([False,  True]), 'µg/L')
    """

    well: tuple[str, ...]
    """The well's name for each result."""
    time: Array
    """Days since 1970-01-01 if `has_dates`, and otherwise the elapsed time in `time_unit`."""
    concentration: Array
    non_detect: NDArray[np.bool_]
    has_dates: bool = False
    time_unit: str = "d"
    """One of s, min, h, d and y. It is d if the file has dates."""
    analyte: str = ""
    """As the file spells it, or "" if the file does not name it."""
    unit: str = ""
    """That of all concentrations, such as "µg/L", or "" if it is not known."""
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Each well's (x, y) [L], or (east, north) if `on_map`. Wells may be missing."""
    depths: dict[str, float] = field(default_factory=dict)
    """Each well's z [L]. Wells may be missing."""
    on_map: bool = False
    """Whether the places are map coordinates, and not measured from the source along the flow."""
    length_unit: str = ""
    """That of the places and the depths: m, cm, km or ft. It is "" if there are none."""
    notes: list[str] = field(default_factory=list)
    """Everything that was skipped, converted or assumed."""

    def __repr__(self) -> str:
        counts = {"wells": len({*self.well}), "results": len(self.well)}
        counts["non_detects"] = int(self.non_detect.sum())
        return call(self, {"analyte": self.analyte, "unit": self.unit, **counts})

    def _columns(self) -> dict[str, Any]:
        """A row for each result, with the place of its well. What is not known is NaN."""
        columns: dict[str, Any] = {"well": self.well}
        if self.places:
            places = np.array([self.places.get(one, (math.nan, math.nan)) for one in self.well])
            columns |= zip(("east", "north") if self.on_map else "xy", places.T, strict=True)
        if self.depths:
            columns["z"] = [self.depths.get(one, math.nan) for one in self.well]
        if self.has_dates:
            columns["date"] = np.round(self.time * 86400).astype("datetime64[s]")
        else:
            columns["t"] = self.time
        return columns | {"c": self.concentration, "non_detect": self.non_detect}

    def _remarks(self) -> list[str]:
        units = {"c": self.unit, "t": "" if self.has_dates else self.time_unit}
        units["Each place"] = self.length_unit
        return [*(f"{name} is in {unit}." for name, unit in units.items() if unit), *self.notes]

    def elapsed(self, start: datetime.date | str) -> Array:
        """Each result's time [T] in days since the date `start`, such as "2014-01-01".

        >>> from solvers import WellFile
        >>> WellFile(b"Date,TCE (ug/L)\\n2020-01-31,12\\n2020-03-01,9").read().elapsed("2020-01-01")
        array([30., 60.])
        """
        if not self.has_dates:
            raise ValueError("The file has elapsed times and no dates, so `time` needs no start.")
        if not isinstance(start, datetime.date):
            try:
                start = datetime.date.fromisoformat(start.strip())
            except (AttributeError, ValueError):
                raise ValueError(f"start must be a date like 2014-01-31, not {start!r}") from None
        return self.time - (start.toordinal() - EPOCH.toordinal())

    def offsets(
        self, source: tuple[float, float], bearing: float
    ) -> dict[str, tuple[float, float]]:
        """Each well's x [L] along the flow and y [L] to the left of it, from its place on the map.

        source : the source's (east, north) [L], in `length_unit`
        bearing : where the groundwater flows to, in degrees clockwise from north

        >>> from solvers import WellFile
        >>> file = WellFile(b"Well,Easting (m),Northing (m),Day,c (mg/L)\\nA,530,210,7,1.5")
        >>> file.read().offsets(source=(500, 200), bearing=90)
        {'A': (30.0, 10.0)}
        """
        if self.places and not self.on_map:
            raise ValueError("The places are already measured from the source, along the flow.")
        given = (*source, bearing)
        if len(given) != 3 or not all(isinstance(v, Real) and math.isfinite(v) for v in given):
            raise ValueError("source must be two numbers, (east, north), and bearing the degrees.")
        sine, cosine = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        apart = {name: (e - source[0], n - source[1]) for name, (e, n) in self.places.items()}
        # Rounding keeps a well that is due east of the source on the axis, and + 0.0 avoids −0.
        return {
            name: (round(e * sine + n * cosine, 9) + 0.0, round(n * sine - e * cosine, 9) + 0.0)
            for name, (e, n) in apart.items()
        }
