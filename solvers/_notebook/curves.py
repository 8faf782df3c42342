"""Which curves a plot has, and points that draw each of them well."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from solvers import physics
from solvers._arguments.methods import understood
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._numerics.accuracy import by_position
from solvers._numerics.medium import Array
from solvers._numerics.points import coordinates
from solvers._units.values import InputWarning, UnitNames, unit_name
from solvers._wording import warn

# More values of x or t than this are an axis, and not one curve each.
_MOST_CUTS = 8
_EVEN_POINTS, _MOST_EVEN_POINTS = 200, 4000
_DIMENSIONS = {"x": "L", "t": "T"}
OTHER = {"x": "t", "t": "x"}


class Curve(NamedTuple):
    """A model for `plot` that has an `x`, a `t`, a `kind` or a `species` of its own.

    Whatever is left as None is taken from the arguments of `plot`.

    >>> from solvers import Model3, plot
    >>> figure = plot({"soil": Model3(), "effluent": Curve(Model3(), kind="flux")}, x=2)
    """

    model: Model
    x: Any = None
    t: Any = None
    kind: Kind | None = None
    species: int | None = None


class Trace(NamedTuple):
    """c along x or along t, at one value `where` of the other."""

    label: str
    model: Model
    along: str
    where: float
    kind: Kind
    species: int

    @by_position()
    def at(self, points: Array, **across: Array) -> Array:
        own: dict[str, Any] = {"species": self.species, **across}
        if self.where == math.inf:
            return self.model.steady_state(points, self.kind, **own)
        x, t = (points, self.where) if self.along == "x" else (self.where, points)
        return self.model.concentration(x, t, self.kind, **own)

    def span(self) -> tuple[float, float]:
        """The stretch in which all of note happens."""
        model, history = self.model, self.model.history()
        if self.along == "t":
            goes_on = history.period() < math.inf and history.end() == math.inf
            last_change = 2.5 * history.period() if goes_on else history.onsets()[-1]
            return 0.0, 1.1 * float(last_change + model.time_scale(self.where)) or 1.0
        first, last = model.extent()
        is_steady = self.where == math.inf
        start, end = (0.0, model.steady_length()) if is_steady else model.length_scale(self.where)
        # The ends of layers and of the column belong in the picture, unless they are far off.
        ends = (last, *physics.bottoms(model.problem().layers))
        end = max([1.1 * end, *(one for one in ends if one < (5 * end or math.inf))]) or 1.0
        return max(1.1 * start, first), min(end, last)

    def sampled(self, span: tuple[float, float]) -> tuple[Array, Array]:
        """Even points across the span, and more across each front, however sharp it is."""
        model = self.model
        if self.along == "t":
            (start, end), wavelength = span, model.history().period()
            marks = model.front_times(self.where, end)
        else:
            (start, end), wavelength = np.clip(span, *model.extent()), model.wavelength()
            is_steady = self.where == math.inf
            marks = end * np.geomspace(1e-4, 1, 40) if is_steady else model.front_places(self.where)
        count = int(np.clip(8 * (end - start) / wavelength, _EVEN_POINTS, _MOST_EVEN_POINTS))
        knots = np.unique(np.clip([*np.linspace(start, end, count), *marks], start, end))
        steps = np.arange(3 * knots.size - 2) / 3
        points = np.interp(steps, np.arange(knots.size), knots)
        return points, self.at(points)


class Cuts(NamedTuple):
    """The traces of one figure, and its axis if the caller has given one."""

    along: str
    traces: list[Trace]
    axis: Array | None
    title: str

    def span(self) -> tuple[float, float]:
        if self.axis is not None:
            return float(self.axis.min()), float(self.axis.max())
        starts, ends = zip(*(one.span() for one in self.traces), strict=True)
        return min(starts), max(ends)


def usual_place(model: Model) -> tuple[float, float]:
    """An x and a t that show a front: the outlet or a Péclet number of 20, and halfway there."""
    problem, front = model.problem(), model.fronts()[0]
    ends = [one for one in (model.extent()[1], *physics.bottoms(problem.layers)) if one < math.inf]
    speed = abs(front.velocity)
    x = max(ends, default=float(f"{20 * front.dispersion / speed if speed else 1:.2g}"))
    travel = problem.travel_time(x)
    t = travel if 0 < travel < math.inf else x * x * front.retardation / front.dispersion / 4
    return x, float(f"{t / 2 if ends else t:.2g}")


def units_of(models: list[Model]) -> UnitNames | None:
    found = {units for one in models if (units := one._known_units())}  # noqa: SLF001
    if len(found) > 1:
        raise ValueError(f"the models have different units, {' and '.join(map(str, found))}")
    return next(iter(found), None)


def written(name: str, value: float, units: UnitNames | None) -> str:
    if value == math.inf:
        return "steady state"
    return f"{name} = {value:g} {unit_name(_DIMENSIONS[name], units)}".rstrip()


def axis_label(name: str, units: UnitNames | None) -> str:
    words = {"x": "Distance x", "y": "Offset y", "t": "Time t", "c": "Concentration c"}[name]
    unit = unit_name({"t": "T", "c": "M/L³"}.get(name, "L"), units)
    return f"{words} [{unit}]" if unit else words


def values_of(name: str, given: Any, units: UnitNames | None) -> Array:
    """As a flat array. An infinite time stands for the steady state."""
    if given is None:
        return np.empty(0)
    bare = np.ravel(understood({name: given}, units)[0][name])
    is_steady = (bare == math.inf) & (name == "t")
    return np.where(is_steady, math.inf, coordinates(name, np.where(is_steady, 0, bare)))


def cuts_for(
    curves: Mapping[str, Curve], shared: Curve, units: UnitNames | None, **axes: Any
) -> list[Cuts]:
    """c(x) if any time is given, and then c(t) if any distance is."""
    given = {name: values_of(name, getattr(shared, name), units) for name in "xt"}
    found = []
    for along, other in OTHER.items():
        axis = given[along] if given[along].size > _MOST_CUTS else None
        if axes.get(along) is not None:
            axis = values_of(along, axes[along], units)
        if axis is not None and not (axis.size and axis.min() < axis.max() < math.inf):
            raise ValueError(f"the axis of {along} needs a start and a finite end that differ")
        wheres = given[other] if given[other].size <= _MOST_CUTS else given[other][:0]
        traces = [
            trace
            for label, curve in curves.items()
            for trace in _traces(label, curve, shared, along, wheres, units)
        ]
        title = "Along the flow" if along == "x" else "Over time"
        title += f", at {written(other, wheres[0], units)}" if wheres.size == 1 else ""
        title += " (flux concentration)" * (shared.kind == "flux")
        found += [Cuts(along, traces, axis, title)] if traces else []
    if not found:
        raise ValueError(
            f"give up to {_MOST_CUTS} distances x for curves of c(t), or up to {_MOST_CUTS} times "
            "t for curves of c(x). A longer list is the axis for the other."
        )
    return found


def _traces(
    label: str, curve: Curve, shared: Curve, along: str, wheres: Array, units: UnitNames | None
) -> Iterator[Trace]:
    model, other = curve.model, OTHER[along]
    own = (
        wheres if getattr(curve, other) is None else values_of(other, getattr(curve, other), units)
    )
    names, chosen = (
        model.species_labels(),
        shared.species if curve.species is None else curve.species,
    )
    # Of several models, one may end before the distance at which the others are compared.
    start, end = model.extent()
    is_beyond = label and along == "t" and not ((start <= own) & (own <= end)).all()
    if is_beyond:
        warn(f"{label!r} has no c(t) outside its column, {start:g} to {end:g}.", InputWarning)
    for where in own[(start <= own) & (own <= end)].tolist() if is_beyond else own.tolist():
        for species in range(len(names)) if chosen is None else [model._index(chosen)]:  # noqa: SLF001
            words = [label, names[species] * (len(names) > 1)]
            words.append(
                written(other, where, units) * (own.size > 1 or [where] != wheres.tolist())
            )
            kind = curve.kind or shared.kind or "resident"
            # A label may have said so already.
            text = ", ".join(one for i, one in enumerate(words) if one and not (i and one in label))
            yield Trace(text, model, along, where, kind, species)
