"""Everything that one student has set. Controls and links write it; views only read it."""

from collections.abc import Sequence
from typing import Any

import param

from app import _tutorial as tutorial
from app._curves import Frame
from app._dials import known_dials, one_of
from app._framing import fit_levels, fit_span, span_of_points
from app._measured import Measured
from app._numbers import exact, read_number, read_quantity
from app._setup import Setup
from solvers._cuts import Breakthrough, Cut, Profile, Span
from solvers._model import KINDS
from solvers._quantity import LARGEST, Choice, Quantity, quantities
from solvers._reading.cells import quoted

# For each plot: the coordinate it runs along, and the names of its two axes.
PLOTS = {"profile": ("x", "x_axis", "cx_axis"), "breakthrough": ("t", "t_axis", "ct_axis")}
PLOT_ALONG = {along: plot for plot, (along, *_) in PLOTS.items()}
AXES = [name for _, *names in PLOTS.values() for name in names]


class Scene(param.Parameterized):
    setup = param.ClassSelector(class_=Setup, default=Setup("Model4"), instantiate=False)
    x = Quantity(2.0, label="Place", symbol="x", dimension="L", doc="Where c(t) is observed.")
    t = Quantity(
        4.0, label="Time", symbol="t", dimension="T", doc="When c(x) is drawn.", bounds=(0, None)
    )
    kind: Any = Choice(
        {"resident": "Resident: in the soil", "flux": "Flux: in the outflow"}, label="Show",
        doc="A probe in the soil measures resident c. A sample of outflow holds flux c.",
    )  # fmt: skip
    log = param.Boolean(default=False)
    axes = param.Dict(default={}, doc="Spans by name. Replaced whole, never changed in place.")
    page = param.String(default="", doc="The tutorial page.")
    measured: Any = param.Parameter(doc="The student's own points, which no link holds.")

    def settings(self) -> dict[str, Any]:
        """All that undo restores and a new scene replaces. No value is changed in place."""
        values = self.param.values()
        return {name: values[name] for name in values.keys() - {"name", "page", "measured"}}

    def take_model(self, other: "Scene") -> None:
        """Take another scene's model and cuts, and fit the view to them."""
        self.param.update(setup=other.setup, kind=other.kind, x=other.x, t=other.t)
        self.fit()

    def show_points(self, measured: Measured | None) -> None:
        self.measured = measured
        if measured and not measured.at[0] <= getattr(self, measured.along) <= measured.at[-1]:
            # The marker would otherwise lie off the plot, and cut the other where nothing happens.
            domain = self.cut(PLOT_ALONG[measured.along]).domain()
            middle = float(f"{measured.at[measured.at.size // 2]:.3g}")
            setattr(self, measured.along, min(max(middle, domain[0]), domain[1]))
        self.fit()

    def cut(self, plot: str) -> Cut:
        if plot == "profile":
            return Profile(self.setup.model, self.t, self.kind)
        return Breakthrough(self.setup.model, self.x, self.kind)

    def marker(self, plot: str) -> float:
        """Where along this plot the other one cuts it."""
        return getattr(self, PLOTS[plot][0])

    def frame(self, plot: str) -> Frame:
        _, along, up = PLOTS[plot]
        return Frame(self.axes[along], self.axes[up], self.log)

    def change(self, key: str, typed: Any) -> list[str]:
        """Set one thing by its name in a link, and return notes on what else had to give.

        A ValueError says why not, and leaves the scene as it was.
        """
        if key in known_dials():
            refit = known_dials()[key].is_source
            return self._adopt(*self.setup.with_value(key, typed), refit=refit)
        if key in AXES:
            self.axes = self.axes | {key: self._read_axis(key, typed)}
        elif key == "model":
            return self._choose_model(str(typed))
        elif key in ("x", "t"):
            self._move(key, typed)
        elif key == "kind":
            self._check_kind(self.setup, one_of(KINDS, typed))
            self.kind = typed
        elif key == "log":
            self._choose_log(one_of(["0", "1"], typed) == "1")
        elif key == "page":
            self.page = one_of(list(tutorial.pages()), typed)
        else:
            raise ValueError("There is no such setting.")
        return []

    def fit(self, names: Sequence[str] = AXES) -> None:
        """Fit the named axes to the curves."""
        axes = dict(self.axes)
        for plot, (coordinate, along, up) in PLOTS.items():
            cut, marker = self.cut(plot), self.marker(plot)
            points = self.measured if self.measured and self.measured.along == coordinate else None
            if along in names:
                axes[along] = span_of_points(cut, points) if points else fit_span(cut, marker)
            if up in names:
                axes[up] = fit_levels(cut, axes[along], marker, points, log=self.log)
        self.axes = axes

    def _choose_model(self, name: str) -> list[str]:
        x = self.x
        notes = self._adopt(*self.setup.with_model(name), refit=True)
        self.page = tutorial.page_for(name)
        moved = [f"The place x moved to {exact(self.x)} to stay in the column."]
        return notes + moved * (self.x != x)

    def _adopt(self, setup: Setup, notes: list[str], *, refit: bool) -> list[str]:
        self._check_kind(setup, self.kind)
        low, high = setup.model._extent()
        # An observer at the outlet stays there when the column's length changes.
        follows = bool(self.axes) and self.x == self.setup.model._extent()[1] and high < LARGEST
        if follows or not low <= self.x <= high:
            self.x = high if follows else min(abs(self.x), high)
        self.setup = setup
        if refit and self.axes:
            self.fit()
        return notes

    def _move(self, key: str, typed: object) -> None:
        value = read_quantity(quantities(self)[key], typed)
        low, high = self.setup.model._extent()
        if key == "x" and value is not None and not low <= value <= high:
            ends = f"starts at {exact(low)}" if value < low else f"ends at {exact(high)}"
            raise ValueError(f"The column {ends}, so x cannot be {exact(value)}.")
        setattr(self, key, value)

    def _choose_log(self, log: bool) -> None:
        if log != self.log:
            self.log = log
            if self.axes:
                self.fit([up for _, _, up in PLOTS.values()])

    def _read_axis(self, name: str, typed: object) -> Span:
        ends = typed if isinstance(typed, list) else str(typed).split(",")
        if len(ends) != 2:
            raise ValueError(f"An axis needs two ends, such as 0,10, not {quoted(typed)}.")
        start, end = map(read_number, ends)
        if max(abs(start), abs(end)) > LARGEST**4:
            raise ValueError(f"An axis must end within {exact(LARGEST**4)} of 0.")
        if not end - start > max(1e-12 * abs(end), 1e-290):
            raise ValueError("An axis must end above where it starts.")
        for plot, (_, along, up) in PLOTS.items():
            low, high = self.cut(plot).domain()
            if name == along and (end <= low or start >= high):
                raise ValueError("There is nothing to draw in that range.")
            if name == up and self.log and start < max(1e-300, 1e-200 * end):
                raise ValueError("A log axis must start above 0, and span at most 200 decades.")
        return start, end

    @staticmethod
    def _check_kind(setup: Setup, kind: str) -> None:
        try:
            setup.model._field_for(kind)
        except ValueError:
            raise ValueError("Flux concentration needs a velocity above 0.") from None
