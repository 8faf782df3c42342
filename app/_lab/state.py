"""The laboratory's one state. It is never changed in place, and the scene carries it for Undo."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import msgspec

from app._curves.measured import Measured
from app._lab.batch.bottles import Batch
from app._lab.experiment import Experiment, Measures, converted, soil_of
from app._lab.loading.points import Points
from app._lab.modelling import SetAside
from app._lab.site.state import Site
from app._lab.tracer import Tracer
from app._parameters.units import Units
from solvers._units.spellings import split_unit, times

Weights = Literal["equal", "relative"]
Snapshot = dict[str, Any]


class Shift(NamedTuple):
    """What a fit has found in a curve beyond the model."""

    time_zero: float
    background: float


@dataclass(frozen=True, eq=False)
class Run:
    """One file's points, and all that has been said of them."""

    points: Points
    # Those in which its numbers stand, and which of them only the file has named.
    units: Units
    named_by_file: frozenset[str] = frozenset()
    experiment: Experiment = field(default_factory=Experiment)
    # The roles to fit.
    free: tuple[str, ...] = ("velocity", "dispersion")
    # The last tracer's run before this one.
    tracer: Tracer | None = None
    # What the last fit has taken off each curve, and off the reading of the inflow.
    shifts: tuple[Shift, ...] = ()
    off_reading: float = 0.0
    # By name, the cautions about the causes that were set aside for the one that was applied.
    rivals: dict[str, str] = field(default_factory=dict)
    # The roles, and the curves by `place_key`, whose values came with a unit of their own.
    sized: frozenset[str] = frozenset()
    # What an answer has ruled out, such as the K_oc of a tracer, until another allows it again.
    set_aside: SetAside = field(default_factory=dict)

    @cached_property
    def curves(self) -> list[Measured]:
        """As the model sees them: less the fitted background, and from the fitted time zero."""
        curves = self.points.curves
        return [*map(_shifted, curves, self.shifts)] if self.shifts else curves

    @property
    def measures(self) -> Measures:
        return self.experiment.measures(self.points, self.units)

    def as_read(self, c: float) -> float:
        """A concentration of the model as the instrument would read it."""
        return float(f"{self.points.preparation.as_read(c + self.off_reading):.12g}")

    def as_modelled(self, reading: float) -> float:
        c = self.points.preparation.as_modelled(reading) - self.off_reading
        if c <= 0:
            raise ValueError(
                f"The reading of {reading:g} would not be above the background. Give it as the "
                "instrument reads it, background included."
            )
        return c

    def flow(self) -> Measures:
        """v and D, as far as they follow from the tracer's run or from q and θ."""
        if "velocity" not in self.experiment.asked(self.points):
            return {}
        if self.tracer and self.experiment.from_tracer:
            return self.tracer.flow_at(self.measures, self.units)
        q, porosity = (soil_of(self.measures).get(role) for role in ("darcy_flux", "porosity"))
        return {"velocity": q / porosity} if q and porosity else {}

    def sizing(self, key: str, typed: str) -> "Run":
        has_unit = bool(split_unit(typed)[1])
        return replace(self, sized=self.sized | {key} if has_unit else self.sized - {key})

    def renamed(self, new: Units) -> "Run":
        """Its bare numbers are in the `new` units. What came with a unit keeps its size."""
        old, points, column = self.units, self.points, self.experiment.column
        column = column | converted({r: column[r] for r in self.sized & column.keys()}, old, new)
        factor = old.factor_to(new, "L" if points.preparation.along == "t" else "T")
        places = tuple(
            times(where, factor) if where and place_key(index) in self.sized else where
            for index, where in enumerate(points.places)
        )
        return replace(
            self._in_name_of(new),
            points=points if places == points.places else replace(points, places=places),
            experiment=msgspec.structs.replace(self.experiment, column=column),
        )

    def in_units(self, new: Units) -> "Run":
        old, experiment = self.units, self.experiment
        time, c = (old.factor_to(new, dimension) for dimension in ("T", "M/L³"))
        column = converted(experiment.column, old, new)
        return replace(
            self._in_name_of(new),
            points=self.points.converted(old, new),
            experiment=msgspec.structs.replace(experiment, column=column),
            shifts=tuple(Shift(times(t, time), times(b, c)) for t, b in self.shifts),
            off_reading=times(self.off_reading, c),
        )

    def _in_name_of(self, new: Units) -> "Run":
        """A unit that changes is no longer the one that the file has named."""
        old = self.units
        same = (which for which in Units._fields if getattr(old, which) == getattr(new, which))
        aside = {
            r: (way, converted(inputs, old, new)) for r, (way, inputs) in self.set_aside.items()
        }
        return replace(
            self, units=new, named_by_file=self.named_by_file.intersection(same), set_aside=aside
        )


@dataclass(frozen=True, eq=False)
class LabWork:
    run: Run | None = None
    batch: Batch = field(default_factory=Batch)
    weights: Weights = "equal"
    # Whether several curves share one set of values.
    jointly: bool = True
    # The report's `title` and its `author`, if they have been given.
    heading: dict[str, str] = field(default_factory=dict)
    # The scene as it was with the file before this one, and as it was before the last fit.
    earlier: Snapshot | None = None
    before_fit: Snapshot | None = None
    site: Site | None = None

    @property
    def files(self) -> tuple[int, int]:
        """The identities of the files that it holds on to."""
        of_run = self.run.points.file.content if self.run else b""
        return id(of_run), id(self.site.results.content if self.site else b"")


def place_key(curve: int) -> str:
    return f"place {curve}"


def _shifted(curve: Measured, shift: Shift) -> Measured:
    curve = replace(curve, c=curve.c - shift.background)
    if curve.along == "t":
        return replace(curve, at=curve.at - shift.time_zero)
    return replace(curve, where=max((curve.where or 0) - shift.time_zero, 0))
