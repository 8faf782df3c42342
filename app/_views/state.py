"""All that the browser is told, and the views that keep it up to date."""

from typing import Any

import param
from msgspec import Struct

from app._calculator import Calculator
from app._course.drafting.draft import Draft
from app._curves.cuts import Span
from app._curves.isotherm import IsothermSketch
from app._forecast.summary import Forecast
from app._reactive import Reactive
from app._scene.plan import Contours
from app._scene.scene import Scene
from app._views.specs import Spec
from app._views.strata import Stratum


class TutorialPage(Struct, frozen=True):
    name: str = ""
    html: str = ""
    # Such as "Lesson 3 of 14", and the names of the pages before and after it.
    position: str = ""
    previous: str = ""
    next: str = ""
    # The plot that the page talks about, if it is one more than the other.
    plot: str = ""
    has_question: bool = False
    is_problem: bool = False
    variant: int = 0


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
    is_measured: bool = False


class ReadoutRow(Struct):
    label: str
    formula: str
    value: str
    dimension: str
    doc: str


class BalanceCaption(Struct):
    """`rows` are each term's name, its colour in the plot if it has one, and its mass."""

    through: str
    passage: list[tuple[str, str]]
    unit: str
    rows: list[tuple[str, str | None, str]]
    error: str
    where: str
    is_deficit: bool
    # A table with a row for each layer, under its headings.
    by_layer: list[list[str]] = []


class Conditions(Struct):
    """The answers for each inlet and kind of concentration. The student's are in the row `own`."""

    rows: list[list[str]]
    own: int
    verdict: str


class WellMark(Struct):
    """A monitoring well. A sample is its t, its c, whether that is a non-detect, and its date."""

    name: str
    place: dict[str, float]
    samples: list[tuple[float, float, bool, str]]


class PageState(Struct):
    """What the browser is told of the scene. An answer carries the fields that have changed."""

    model: str = ""
    statement: str = ""
    boundaries: str = ""  # The names of its boundary conditions.
    offer: str = ""  # The button that leads to a model that holds the whole problem.
    refused: list[RefusedEntry] = []
    controls: list[Spec] = []
    values: dict[str, Any] = {}  # What each control shows, by its key.
    table: str = ""  # The inlet table as text.
    initial_profile: str = ""
    layers: list[Stratum] = []
    may_run_downwards: bool = False
    on: list[str] = []  # The switches that are on.
    overlays: list[str] = []  # Those that are offered.
    units: dict[str, str] = {}  # By their keys in a link.
    dimensions: dict[str, str] = {}  # The unit of each dimension.

    axes: dict[str, Span] = {}
    labels: dict[str, str] = {}  # Of x, t, c, y and z.
    short_labels: dict[str, str] = {}
    c_factor: float = 1  # What c is multiplied by on its axes.
    time_factor: float = 1
    domains: dict[str, Span] = {}  # Where each plot has a curve, and where y and z may lie.
    flow: int = 0  # The sign of the velocity.
    supply: str = ""  # The caption of the source's line.
    measured: str = ""  # x or t, if there are measured points along it.
    here: float = 0  # c where the two cuts meet, in the units shown.
    negligible: float = 0  # A concentration below this is next to nothing.
    resolution: float = 0
    isotherm: IsothermSketch | None = None
    warnings: dict[str, str] = {}  # By plot, what its view does not show.
    lost: dict[str, bool] = {}  # By plot, whether other axes would show it.
    summaries: dict[str, str] = {}  # By plot, its curve in a sentence.
    legend: list[LegendEntry] = []
    live_label: str = ""  # What the legend calls the live curve, if it has a name.
    species: str = ""  # The live curve's name, if the model has several.
    remark: str = ""  # Why a curve is 0 throughout.
    readout: list[ReadoutRow] = []
    peak: Finding | None = None
    periods: Finding | None = None  # When c at x is above the limit.
    plume: Finding | None = None  # Where c at t is above it.

    ranges: dict[str, Span] = {}  # By the key of each control that has one.
    digits: int = 4  # How many an answer is worth.
    forecast: Forecast | None = None
    progress: tuple[str, float] | None = None  # What is being calculated for it, and how far.

    walk: str = ""  # The identity of the scene's random walk.
    directions: list[str] = []
    contours: Contours | None = None
    shades: list[str] = []  # The colour of each of their levels.
    wells: list[WellMark] = []
    region: list[str] = []  # The plan view's highest point and its size above the limit.

    page: TutorialPage = TutorialPage()
    draft: Draft | None = None  # The problem that is being made of the scene.
    balance: BalanceCaption | None = None
    conditions: Conditions | None = None
    values_table: dict[str, list[list[str]]] = {}  # By plot.
    failures: dict[str, str] = {}  # Why the map, balance, conditions or region are missing.

    link: str = ""
    fragment: str = ""  # The bulky part of the link.
    can_undo: bool = False
    can_redo: bool = False
    working: bool = False  # Whether a worker is busy for this page.
    outdated: bool = False  # Whether the plots and the answers still show an earlier scene.
    trouble: str = ""  # Why the curves are missing or may be inexact.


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
OTHERS = ("pins", "overlays")
