"""All that the browser is told, and the views that keep it up to date."""

from typing import Any

import param
from msgspec import Struct

from app._calculator import Calculator
from app._reactive import Reactive
from app._scene.case import OVERLAYS
from app._scene.scene import Scene


class TutorialPage(Struct):
    name: str
    html: str
    # Such as "Lesson 3 of 14", and the names of the pages before and after it.
    position: str
    previous: str
    next: str
    # The plot that the page talks about, if it is one more than the other.
    plot: str
    has_question: bool


class Finding(Struct):
    """An answer to what problems ask, in words that are ready to show."""

    label: str
    value: str
    unit: str
    doc: str


class RefusedEntry(Struct):
    role: str
    key: str
    text: str
    # Such as "velocity v".
    name: str
    why: str


class LegendEntry(Struct):
    key: str
    label: str
    colour: str
    dash: tuple[int, ...]
    # Its index, if it is a species of the live model.
    species: int | None = None
    pin: int | None = None


class ReadoutRow(Struct):
    label: str
    formula: str
    value: str
    dimension: str
    doc: str


class PageState(Reactive):
    """The `View` of web/connection/protocol.js. An answer carries those that have changed."""

    model = param.String()
    statement = param.String(doc="The problem in a sentence.")
    offer = param.String(doc="The button that leads to a model that holds the whole problem.")
    refused = param.List(doc="The typed entries that are not in force.")
    controls = param.List(doc="The column of controls, in order.")
    values = param.Dict(doc="What each control shows, by its key.")
    table = param.String(doc="The inlet table as text.")
    on = param.List(doc="The switches that are on.")
    units = param.Dict(doc="The units' names, by their keys in a link.")
    dimensions = param.Dict(doc="The unit of each dimension.")

    axes = param.Dict(doc="The ends of each axis.")
    labels = param.Dict(doc="The axis labels of x, t, c, y and z.")
    c_factor = param.Number(1, doc="What c is multiplied by on its axes.")
    time_factor = param.Number(1, doc="What t is multiplied by on its axis.")
    domains = param.Dict(doc="Where each plot has a curve, and where y and z may lie.")
    flow = param.Integer(doc="The sign of the velocity.")
    supply = param.String(doc="The caption of the source's line.")
    measured = param.String(doc="x or t, if there are measured points along it.")
    here = param.Number(doc="c where the two cuts meet, in the units shown.")
    negligible = param.Number(doc="A concentration below this is next to nothing.")
    resolution = param.Number(0, doc="The least difference in c that the model resolves, or 0.")
    isotherm = param.ClassSelector(class_=Struct, doc="Its small plot, if the model has one.")
    warnings = param.Dict({}, doc="By plot, what its view does not show.")
    summaries = param.Dict({}, doc="By plot, its curve in a sentence.")
    legend = param.List()
    live_label = param.String(doc="What the legend calls the live curve.")
    species = param.String(doc="The live curve's name, if the model has several.")
    remark = param.String(doc="Why a curve is 0 throughout.")
    has_immobile_phase = param.Boolean(
        doc="Whether the model has an immobile phase to compare with."
    )
    readout = param.List(doc="The model's own read-outs.")
    peak = param.ClassSelector(class_=Finding)
    periods = param.ClassSelector(
        class_=Finding, doc="When c at x is above the limit, if one is set."
    )
    plume = param.ClassSelector(class_=Finding, doc="Where c at t is above it.")

    directions = param.List(doc="y and z, as far as the solute spreads along them.")
    contours = param.ClassSelector(class_=Struct, doc="The plan view, if the model has one.")
    shades = param.List(doc="The colour of each of its levels.")
    region = param.List(doc="Its highest point and its size above the limit, in words.")

    page = param.ClassSelector(class_=TutorialPage)
    map = param.Dict(doc="The map's caption.")
    balance = param.Dict(doc="The mass balance's caption.")
    conditions = param.Dict(doc="The answers for each inlet and each kind of concentration.")
    values_table = param.Dict(doc="By plot, the rows of its table.")

    data = param.ClassSelector(class_=Struct, doc="The loaded file.")
    points = param.String(doc="Its points as text.")
    fit_setup = param.ClassSelector(
        class_=Struct, doc="The experiment, and the fit that would be run."
    )
    fitting = param.ClassSelector(class_=Struct, doc="The fit under way.")
    result = param.ClassSelector(class_=Struct, doc="The last fit.")
    stale = param.Boolean(doc="Whether the scene has changed since that fit.")
    batch = param.ClassSelector(class_=Struct, doc="The batch test and its isotherms.")
    truth = param.String(None, doc="The hidden values of practice data; empty until revealed.")

    link = param.String()
    fragment = param.String(doc="The bulky part of the link.")
    can_undo = param.Boolean()
    can_redo = param.Boolean()
    working = param.Boolean(doc="Whether a worker is busy for this page.")
    outdated = param.Boolean(doc="Whether the plots and the answers still show an earlier scene.")
    trouble = param.String(doc="Why the curves are missing or may be inexact.")


class View(Reactive):
    """Each method marked with `param.depends` runs once for a batch of edits that concerns it."""

    name: str

    def __init__(self, scene: Scene, state: PageState, **values: Any) -> None:
        self.scene, self.state = scene, state
        super().__init__(**values)


class CalculatedView(View):
    """A view of something that a worker may have to calculate."""

    def __init__(
        self, scene: Scene, state: PageState, calculator: Calculator, **values: Any
    ) -> None:
        self.calculator = calculator
        super().__init__(scene, state, **values)


def on_scene(*names: str, on_init: bool = True) -> Any:
    """Marks a view's method as depending on these parameters of its scene."""
    return param.depends(*(f"scene.{name}" for name in names), watch=True, on_init=on_init)


# What fixes the live curves, and what fixes how and beside which others they are drawn.
CASE = ("settings", "kind", "species", "x", "t")
SCALES = ("log", "relative", "pore_volumes")
OTHERS = ("pins", *OVERLAYS)
