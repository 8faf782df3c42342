"""Everything that one student has set. Messages and links write it; views only read it."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import param

from app._curves.cuts import Cut, Span
from app._curves.measured import Measured
from app._curves.plane import PlanFrame
from app._curves.tracing import Frame, Scale
from app._curves.wells import Wellfield
from app._parameters.controls import Control, known_controls
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._reactive import Reactive
from app._scene.axes import AXES, LEVEL_AXES, PLOTS, Unfitted, axes_in, is_costly_to_frame
from app._scene.case import Case
from app._scene.curves import CurveSet, MeasuredAt
from app._scene.draws import Band, Uncertain
from app._scene.fit import Fit
from app._scene.overlays import OVERLAYS
from app._scene.plan import PlanView
from app._scene.ranges import Ranges, centred_on
from app._tutorial import pages
from app._words import listed
from solvers import Choice, Quantity

LOOKS = ["log", "relative", "pore_volumes", "fill", "present", "section"]
LOOKS += ["downwards", "hectares"]
SWITCHES = [*LOOKS, *OVERLAYS]
# The axes that have to be fitted again when a switch changes.
RESCALES = {"log": LEVEL_AXES[:2], "relative": LEVEL_AXES, "pore_volumes": ["t_axis"]}
# By who has chosen t, how many times too early or too late it may be. A time that has already had
# to move belongs to a problem that is being typed, and follows that more closely.
_T_WITHIN = {"example": 5.0, "page": 2.2, "student": math.inf}


class Refused(NamedTuple):
    """An entry that is not in force, with its key in a link."""

    key: str
    text: str
    why: str


class Offer(NamedTuple):
    """A `better` model for the problem of `old`. It stands while the scene has `instead`."""

    label: str
    old: Settings
    better: Settings
    instead: Settings


class _Time(Quantity):
    """An infinite time is the steady state."""

    def requirement(self, value: Any) -> str:
        return "" if value == math.inf else super().requirement(value)


class Scene(Reactive):
    """No value is ever changed in place, so a dictionary of them is a snapshot."""

    settings = param.ClassSelector(class_=Settings, default=Settings("Model4"), instantiate=False)
    x = Quantity(2.0, label="Distance", symbol="x", dimension="L", doc="Where c(t) is observed.")
    t = _Time(
        4.0,
        label="Time",
        symbol="t",
        dimension="T",
        bounds=(0, None),
        none_means="steady state",
        doc="When c(x) is drawn; inf for the steady state.",
    )
    kind = Choice(
        {"resident": ("Resident", "in the soil"), "flux": ("Flux", "in the effluent")},
        label="Show",
        doc="A probe in the soil measures resident c. A sample of effluent holds flux c.",
    )
    species = param.Integer(0, doc="Which of the model's curves is the live one.")
    limit = Quantity(
        None,
        label="Limit",
        symbol="c_lim",
        dimension="M/L³",
        positive=True,
        none_means="none",
        doc="A concentration that must not be passed, such as a standard for drinking water.",
    )
    ranges = param.ClassSelector(
        class_=Ranges, default=Ranges(), instantiate=False, doc="As they were given."
    )
    t_from: Any = param.Selector(objects=["example", "page", "student"], doc="Who has chosen t.")
    chosen_x = param.Number(2.0, doc="The x that was asked for. x is there if the column allows.")
    units = param.ClassSelector(class_=Units, default=Units(), instantiate=False)
    has_example_units = param.Boolean(
        doc="Whether they came with an example, and nobody chose them."
    )
    given: Any = param.Parameter(frozenset(), doc="The roles whose values are not the page's own.")
    refused = param.Dict({}, doc="By role, the typed entries that are not in force.")
    offer = param.ClassSelector(class_=Offer)
    described: Any = param.Parameter(
        doc="The model and the controls that the lab’s answers are for."
    )

    is_site = param.Boolean(doc="Whether the model is that of the site whose wells are loaded.")

    log = param.Boolean(doc="Whether the c axes are logarithmic.")
    relative = param.Boolean(doc="Whether c is shown as c/C₀.")
    pore_volumes = param.Boolean(doc="Whether time is shown in pore volumes.")
    fill = param.Boolean(doc="Whether the area under the curves is filled.")
    present = param.Boolean(doc="Whether the page is laid out for a projector.")
    section = param.Boolean(doc="Whether a vertical section stands in place of the plan view.")
    downwards = param.Boolean(doc="Whether x is a depth, with the surface on top.")
    hectares = param.Boolean(doc="Whether masses are shown in kg/ha.")
    histogram = param.Integer(
        None, allow_None=True, doc="How many particles it counts, if it is on."
    )
    overlays: Any = param.Parameter((), doc="The names of those that are drawn too.")

    # In the units that the plots show. They are None only while a link is being read.
    x_axis = param.Range()
    cx_axis = param.Range()
    t_axis = param.Range()
    ct_axis = param.Range()
    y_axis = param.Range((-1.0, 1.0))
    z_axis = param.Range((-1.0, 1.0))
    colour_axis = param.Range((1e-3, 1.0))
    unfitted = param.ClassSelector(class_=Unfitted)
    own_axes: Any = param.Parameter(frozenset(), doc="Those that the student has set.")

    pins = param.Dict({}, doc="A `Case` for each pin's number, from 1.")
    swept = param.List([], item_type=int, doc="The pins that the last sweep made.")

    # A new scene leaves these as they are.
    work: Any = param.Parameter(doc="The laboratory’s state, which no link holds.")
    measured = param.List([], item_type=Measured, doc="The points that follow from it.")
    fit = param.ClassSelector(class_=Fit, doc="The last fit to those points.")
    wells = param.ClassSelector(class_=Wellfield, doc="A site's samples, in their own units.")

    # Undo leaves these as they are too.
    page = param.String(doc="The tutorial page.")
    variant = param.Integer(0, doc="Which numbers its problem has. 0 is the page's own.")
    tab = param.String("tutorial", doc="What the right-hand pane shows.")
    ranked = param.String("here", doc="The answer for which the forecast ranks the ranges.")
    sought = param.String(doc="The role whose value the forecast seeks, to just meet the limit.")

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        # What had to give way to an edit, until the student has been told.
        self.notes: list[str] = []
        # By role, the last text that set a number. It counts only while it still gives that number.
        self.typed: dict[str, str] = {}

    @property
    def live(self) -> Case:
        return Case(self.settings, self.kind, self.x, self.t, self.species)

    @property
    def axes(self) -> dict[str, Any]:
        """Those that the model has."""
        return {name: getattr(self, name) for name in axes_in(self.settings.model.directions())}

    @property
    def is_open(self) -> bool:
        """Whether its link has been read."""
        return all(getattr(self, name) for name in AXES)

    @property
    def switched_on(self) -> list[str]:
        return [*(name for name in LOOKS if getattr(self, name)), *self.overlays]

    def switch(self, name: str, on: bool) -> None:
        if name in OVERLAYS:
            wanted = {*self.overlays, name} - ({name} if not on else set())
            self.overlays = tuple(one for one in OVERLAYS if one in wanted)
        else:
            setattr(self, name, on)

    def numbers(self) -> dict[str, tuple[Control, float | None]]:
        """By role, those that are given and that count, each with its value."""
        settings = self.settings
        own = (
            c for r, c in settings.in_use().items() if c.is_number and r not in settings.given_by
        )
        found = {control.role: (control, settings.value(control)) for control in own}
        return found | {key: (control, getattr(self, key)) for key, control in OF_SCENE.items()}

    def ranges_in_force(self) -> Ranges:
        """A range moves with its value, for as long as both of its ends are possible."""
        if not self.ranges:
            return self.ranges
        numbers, ends = self.numbers(), {}
        for role in filter(numbers.__contains__, self.ranges.ends):
            control, value = numbers[role]
            is_finite = value is not None and value < math.inf
            moved = centred_on(self.ranges.ends[role], value or 0.0) if is_finite else None
            if moved and all(map(control.allows, moved)):
                ends[role] = moved
        return replace(self.ranges.without(self.ranges.ends.keys() - ends), ends=ends)

    def uncertain(self) -> Uncertain:
        return Uncertain(self.live, self.limit, self.ranges_in_force())

    def band(self, plot: str) -> Band | None:
        """It holds only what the plot depends on, so that an equal band is not drawn again."""
        along, case = PLOTS[plot].along, self.live
        case = replace(case, t=0.0) if along == "t" else replace(case, x=0.0)
        if ranges := self.ranges_in_force().without([along, "limit"]):
            return Band(Uncertain(case, None, ranges), plot, (self.relative, self.pore_volumes))
        return None

    def snapshot(self) -> dict[str, Any]:
        """All that Undo restores."""
        return {name: getattr(self, name) for name in _UNDOABLE}

    def without_work(self) -> dict[str, Any]:
        """All that a new scene replaces."""
        return {name: getattr(self, name) for name in _UNDOABLE if name not in _WORK}

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """An edit that is refused leaves nothing behind but the `refused` entry."""
        before, notes = self.snapshot() | {"page": self.page}, list(self.notes)
        try:
            yield
        except ValueError:
            self.show(**before | {"refused": self.refused})
            self.notes = notes
            raise

    def cut(self, plot: str) -> Cut:
        return self.live_curve(plot)[0]

    def scale(self, plot: str) -> Scale:
        return self.live_curve(plot)[1]

    def marker(self, plot: str) -> float:
        """Where along this plot the other one cuts it."""
        return self.live.marker(PLOTS[plot].along)

    def frame(self, plot: str) -> Frame:
        _, horizontal, vertical = PLOTS[plot]
        return Frame(getattr(self, horizontal), getattr(self, vertical), self.log)

    def unscaled_frame(self, plot: str) -> Frame:
        """A plot's axes in x, t and c themselves, whatever it shows."""
        return self.frame(plot).unscaled(self.scale(plot))

    def plan(self) -> PlanView | None:
        """What the plan view shows, if the model has one."""
        across = "z" if self.section else "y"
        if across not in self.settings.model.directions():
            return None
        frame = PlanFrame(self.x_axis, getattr(self, f"{across}_axis"), self.colour_axis)
        return PlanView(across, frame, self.limit)

    def points_on(self, plot: str) -> list[Measured]:
        return [curve for curve in self.measured if curve.along == PLOTS[plot].along]

    def placed_wells(self) -> Wellfield | None:
        """In the scene's units, for as long as the scene is a model of their site."""
        if not (self.wells and self.is_site and self.settings.model.directions()):
            return None
        factors = Units(*self.wells.units).factors_to(self.units)
        return self.wells.scaled(factors, self.units) if factors else None

    def current_fit(self) -> Fit | None:
        """The fit, for as long as the live model is the fitted one."""
        return self.fit if self.fit and self.fit.keys == self.live.keys() else None

    def curve_set(self) -> CurveSet:
        # Curves that were fitted one by one each have values of their own.
        outcomes = fit.outcomes if self.measured[1:] and (fit := self.current_fit()) else []
        own = {index: outcome.values for index, outcome in enumerate(outcomes) if index}
        sites = tuple(MeasuredAt(m.along, m.where, own.get(i)) for i, m in enumerate(self.measured))
        scales = self.relative, self.pore_volumes
        return CurveSet(self.live, self.pins, self.overlays, sites, *scales)

    def take(self, case: Case, *, refit: bool) -> None:
        """Make `case` the live one."""
        old, new = self.settings.all_values(), case.settings.all_values()
        self.given |= {role for role, value in new.items() if value != old.get(role)}
        self.t_from = self.t_from if case.t == self.t else "student"
        self.restore({name: getattr(case, name) for name in ("settings", "kind", "t", "species")})
        self.place_observer(case.x)
        self.settle(AXES if refit else [])

    def adopt(self, settings: Settings) -> None:
        """Put other values in force, with x and the species as near to theirs as these allow."""
        settings.check_kind(self.kind)
        same_model, x = settings.model_name == self.settings.model_name, self.x
        self.species = min(self.species, len(settings.model.species()) - 1) if same_model else 0
        self.settings = settings
        self.place_observer(self.chosen_x)
        if self.x not in (x, self.chosen_x) and x == self.chosen_x and self.is_open:
            moved = self.units.written(self.x, "L")
            self.notes.append(f"The distance x moved to {moved} to stay in the column.")

    def place_observer(self, x: float) -> None:
        """At `x`, or as near as the column allows until it has room again."""
        self.chosen_x, self.x = x, self.settings.nearest_x(x)

    def restore(self, snapshot: dict[str, Any]) -> None:
        """If a model's page is open, that of the restored model opens instead."""
        model = snapshot["settings"].model_name
        if model != self.settings.model_name and pages.pages()[self.page].model:
            self.page = pages.page_for(model)
        self.param.update(snapshot)

    def show_points(self, curves: list[Measured]) -> None:
        """The live curve goes to where the student has said that the first was measured."""
        self.measured, self.fit = curves, None
        if curves and curves[0].where is not None:
            if curves[0].along == "t":
                self.place_observer(curves[0].where)
            else:
                self.t = curves[0].where
        self.settle(AXES)

    def why_not(self, switch: str) -> str:
        """Why the live case does not allow a switch, if it does not."""
        if switch == "relative" and not self.live.inlet_concentration():
            return "c/C₀ needs an inlet concentration C₀ above 0."
        if switch == "pore_volumes" and not self.live.pore_volume():
            return "Pore volumes need water that flows from the inlet towards x."
        if switch == "section" and "z" not in self.settings.model.directions():
            return "A vertical section needs three dimensions."
        if switch == "downwards" and not self.settings.model.may_run_downwards:
            return "Only a model of a soil profile can be drawn downwards."
        if switch == "hectares" and self.settings.model.directions():
            return "A mass in kg/ha needs a column."
        if switch == "hectares" and not self.units.to_kg_per_hectare():
            return "A mass in kg/ha needs real units, such as m and mg/L."
        return self.live.why_no_overlay(switch) if switch in OVERLAYS else ""

    def settle(self, refit: Collection[str] = ()) -> None:
        """After an edit: take back what it has ruled out, and fit the axes in `refit`."""
        for switch in self.switched_on:
            if why := self.why_not(switch):
                self.switch(switch, False)
                what = "The axis is back in its own units" if switch in RESCALES else "It is off"
                self.notes.append(f"{why} {what}.")
                refit = [*refit, *RESCALES.get(switch, [])]
        if why := self.live.why_no_profile():
            self.t = float(f"{self.cut('breakthrough').natural_span()[1]:.2g}")
            self.notes.append(f"{why} So t is now {self.units.written(self.t, 'T')}.")
        if self.is_open:
            self.drop_idle_ranges()
        if refit and self.is_open:
            self.fit_axes(Unfitted(frozenset(refit)))

    def drop_idle_ranges(self) -> None:
        if idle := sorted(self.ranges.ends.keys() - self.ranges_in_force().ends):
            controls = known_controls() | OF_SCENE
            words = listed([f"the {controls[role].in_words}" for role in idle])
            self.notes.append(f"The range of {words} no longer applies, so it was removed.")
            self.ranges = self.ranges.without(idle)

    def keep_in_view(self) -> None:
        """Move t and the axes if they have lost the live curve, unless the student has set them."""
        within = math.inf if self.measured else _T_WITHIN[self.t_from]
        if free := frozenset(AXES) - self.own_axes:
            self.fit_axes(Unfitted(free, if_lost=free, moves_t=within < math.inf, t_within=within))

    def fit_axes(self, wanted: Unfitted) -> None:
        """Bands and costly curves leave the axes `unfitted`."""
        self.own_axes -= wanted.axes
        self.unfitted = wanted.after(self.unfitted) if self.unfitted else wanted
        if not (self.ranges or is_costly_to_frame(self.curve_set())):
            while self.unfitted:
                task, adopt = self.next_fit(self.unfitted)
                adopt(task())

    def next_fit(self, wanted: Unfitted) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        """The next calculation that the `unfitted` axes need, and what takes its result."""
        frames = {plot: self.frame(plot) for plot in PLOTS}
        bands = {plot: band.levels for plot in PLOTS if (band := self.band(plot))}
        task = wanted.task(self.curve_set(), frames, self.axes, self.measured, self.limit, bands)
        return task, self._adopt_time if wanted.moves_t else self._adopt_axes

    def set_axis(self, name: str, span: Span) -> None:
        setattr(self, name, span)
        self.own_axes |= {name}
        if self.unfitted:
            self.unfitted = replace(self.unfitted, axes=self.unfitted.axes - {name})

    def set_time(self, t: float) -> None:
        self.t = t
        if self.unfitted:
            self.unfitted = replace(self.unfitted, moves_t=False)

    def _adopt_time(self, t: float | None) -> None:
        if t:
            was, now = (self.units.written(one, "T") for one in (self.t, t))
            why = f"At t = {was} there was little to see along the column"
            self.notes.append(f"{why}, so t moved to {now}.")
            self.t_from = "student" if self.t_from == "student" else "page"
        self.set_time(t or self.t)

    def _adopt_axes(self, axes: dict[str, Span]) -> None:
        if wells := self.placed_wells():
            axes = wells.in_view(axes, self.scale("profile").c)
        self.param.update(axes, unfitted=None)

    def live_curve(self, plot: str) -> tuple[Cut, Scale]:
        curve = self.curve_set().drawable(plot, self.live)
        assert curve, "x stays in the column, and `settle` switches off a scale that is undefined"
        return curve


CUTS: dict[str, Any] = {name: Scene.param[name] for name in "xt"}
LIMIT: Any = Scene.param["limit"]
OF_SCENE = {key: Control(key, declared) for key, declared in {**CUTS, "limit": LIMIT}.items()}
_KEPT_BY_UNDO = ("name", "page", "variant", "tab", "ranked", "sought")
_WORK = ("work", "measured", "fit", "wells")
_UNDOABLE = [name for name in Scene.param if name not in _KEPT_BY_UNDO]
