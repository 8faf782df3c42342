"""The room in which data are fitted."""

import math

import param
from msgspec import Struct

from app._lab import descriptions
from app._lab.batch.summary import BatchSummary, summarise
from app._lab.experiment import COLUMN, READINGS, Experiment, declared
from app._lab.fitting import FitPanel
from app._lab.loading import tasks
from app._lab.loading.points import Points
from app._lab.loading.preparation import SECONDS, Preparation
from app._lab.moments import data_moments
from app._parameters.units import Units, time_symbol
from app._reactive import Reactive
from app._scene.axes import PLOT_ALONG
from app._scene.fit import Fit
from app._scene.scene import Scene
from app._views.state import CASE, on_scene
from app._workers import Job
from solvers import Preview

_REMEDIES = {
    "background": "Fit the background too",
    "inlet_concentration": "Fit that concentration too",
    "time_zero": "Fit time zero too",
    "stray_point": "Leave that point out, and fit again",
    "nonequilibrium": "Fit non-equilibrium, and compare",
}
_SETUP_FOLLOWS = [
    *(f"questionnaire.{name}" for name in ("experiment", "free", "tracer")),
    *(f"panel.{name}" for name in ("heading", "weights", "jointly")),
    *(f"scene.{name}" for name in (*CASE, "units", "measured", "fit")),
]


class CurveRow(Struct):
    label: str
    where: float | None
    used: bool


class LoadedData(Struct):
    name: str
    count: int
    earlier: str
    reading: bool
    problem: str
    question: tasks.Question | None
    preview: Preview | None
    read_as: dict[str, str]
    notes: list[str]
    preparation: Preparation
    curves: list[CurveRow]
    # Times in the unit shown at which the file has a remark, and whether it has rows of inflow.
    marks: list[tuple[float, str]]
    has_inflow: bool


class Known(Struct):
    """A value that the student may know. It is empty if it is to be fitted."""

    role: str
    value: float | None
    unit: str


class FitSetup(Struct):
    """The experiment as it has been described, and the fit that the button would start."""

    experiment: Experiment
    known: list[Known]
    free: list[str]
    weights: str
    jointly: bool
    model: str
    held: descriptions.Rows
    obstacle: str
    cautions: list[str]
    moments: list[tuple[str, descriptions.Rows]]
    # What the page can offer now. Each is empty if it does not apply.
    remedy: str
    tracer: str
    baseline: float | None
    left_out: str
    heading: dict[str, str]


class FitProgress(Struct):
    share: float | None
    problem: str


class OutcomeSummary(Struct):
    title: str
    verdict: tuple[str, str]
    doubts: list[tuple[str, str]]
    # The cells of each row, and whether it only follows from the fitted values.
    rows: list[tuple[tuple[str, ...], bool]]
    quality: list[str]
    correlations: list[str]
    # Beside the equilibrium fit: the table, whether the immobile phase earns its place, and why.
    beside: list[tuple[str, ...]]
    comparison: tuple[bool, str] | None


class FitSummary(Struct):
    outcomes: list[OutcomeSummary]
    held: descriptions.Rows
    shifted: bool


class LabState(Struct):
    """What the browser is told of the laboratory, beside the `PageState`."""

    data: LoadedData
    fitting: FitProgress
    points: str = ""  # As text.
    fit_setup: FitSetup | None = None
    result: FitSummary | None = None
    stale: bool = False  # Whether the scene has changed since that fit.
    batch: BatchSummary | None = None
    truth: str | None = None  # The hidden values of practice data; empty until revealed.


class LabView(Reactive):
    def __init__(self, panel: FitPanel) -> None:
        self.panel, self.importer, self.questionnaire = panel, panel.importer, panel.questionnaire
        self.scene, self.state = panel.scene, LabState(self._data(), FitProgress(None, ""))
        super().__init__()

    @param.depends("panel.batch", watch=True)
    def _show_batch(self) -> None:
        self.state.batch = summarise(self.panel.batch)

    @param.depends("importer.param", watch=True)
    def _show_data(self) -> None:
        points, state = self.importer.points, self.state
        state.data, state.points = self._data(), points.text if points else ""
        hidden = points.file.truth if points else ""
        state.truth = (hidden if self.importer.revealed else "") if hidden else None

    def _data(self) -> LoadedData:
        importer, points, file = self.importer, self.importer.points, self.importer.file
        problem, steps = file.reading.problem, importer.preparation
        rows = zip(points.data, points.places, points.used, strict=True) if points else ()
        marks = points.first.marks[:6] if points else []
        return LoadedData(
            name=points.file.name if points else "",
            count=sum(curve.at.size for curve in points.curves) if points else 0,
            earlier=importer.earlier.file.name if importer.earlier else "",
            reading=bool(importer.job),
            problem=problem and f"{file.name}: {problem}",
            question=file.reading.question,
            preview=file.reading.preview,
            read_as=file.options,
            notes=points.first.notes if points and not problem else [],
            preparation=steps,
            curves=[CurveRow(curve.label, where, used) for curve, where, used in rows],
            marks=[(at * steps.factor, text) for at, text in marks],
            has_inflow=bool(points and points.inflow),
        )

    @param.depends("panel.job", "panel.share", "panel.problem", watch=True)
    def _show_progress(self) -> None:
        panel = self.panel
        self.state.fitting = FitProgress(panel.share if panel.job else None, panel.problem)

    @param.depends(*_SETUP_FOLLOWS, watch=True)
    def _show_setup(self) -> None:
        scene, panel, points = self.scene, self.panel, self.importer.points
        if not points:
            self.state.fit_setup = None
            return
        answers, along = self.questionnaire, points.preparation.along
        experiment = answers.experiment
        known = [self._known(points, role) for role in (*experiment.asked(points), *COLUMN)]
        has_tracer = experiment.from_tracer or experiment.solute == "tracer"
        wants_tracer = not (has_tracer or points.preparation.in_pore_volumes)
        caption, strays = scene.settings.model.caption, points.strays()
        setup = FitSetup(
            experiment,
            known,
            answers.free,
            panel.weights,
            panel.jointly,
            model=f"{caption.title}, {scene.kind} concentration",
            held=descriptions.held(scene, points, answers.free),
            obstacle=answers.obstacle(),
            cautions=_cautions(points, scene),
            moments=data_moments(scene, experiment, answers.free),
            remedy=_REMEDIES[cause.name] if (cause := panel.remedy()) else "",
            tracer=tracer.offer() if (tracer := answers.tracer) and wants_tracer else "",
            baseline=_baseline(points, experiment) if "background" not in answers.free else None,
            left_out=descriptions.left_out(strays, along, scene.units) if strays else "",
            heading=panel.heading,
        )
        fit = scene.current_fit()
        is_current = fit and fit.soil in (None, experiment.soil(points, scene.units))
        self.state.fit_setup = setup
        self.state.stale = not is_current

    def _known(self, points: Points, role: str) -> Known:
        answers, scene = self.questionnaire, self.scene
        value = answers.experiment.known.get(role)
        if role in answers.free or role in answers.unknown():
            value = value if role in READINGS else None
        elif role not in COLUMN and role not in answers.readings(points):
            value = scene.settings.all_values().get(role)
            if value is not None and role in READINGS:
                value = answers.as_read(points, value)
        return Known(role, value, scene.units.of(declared(role).dimension))

    @on_scene("fit")
    def _show_result(self) -> None:
        self.state.result = _summary(self.scene.fit) if self.scene.fit else None

    @on_scene("tab")
    def _warm_up(self) -> None:
        if self.scene.tab == "data" and not self.importer.points:
            Job(lambda: None, tasks.warm_up)


def _baseline(points: Points, experiment: Experiment) -> float | None:
    """In the file's own numbers, for as long as none is subtracted."""
    steps = points.preparation
    has_none = steps.along != "t" or experiment.inflow == "leaching" or points.curves[1:]
    return None if steps.background or has_none else points.baseline


def _cautions(points: Points, scene: Scene) -> list[str]:
    """Where the points and the scene do not speak the same units."""
    data, steps, units, found = points.first, points.preparation, scene.units, []
    unit = steps.shown_unit or steps.file_unit
    if steps.file_unit in SECONDS and steps.along == "t" and units.time:
        needed = Units(time=unit).factor_to(units, "T")
        if not (time_symbol(units.time) and math.isclose(needed, steps.coordinate_scale)):
            found.append(f"The points' times are in {unit}, but the axis is named {units.time}.")
    own = Units(data.units[0] if steps.along == "x" else "", "", data.units[1])
    for dimension, scale in (("L", steps.coordinate_scale), ("M/L³", steps.concentration_scale)):
        factor = own.factor_to(units, dimension)
        if factor != 1 and not math.isclose(factor, scale):
            found.append(
                f"The file says {own.of(dimension)}, but your unit is {units.of(dimension)}."
            )
    if steps.in_pore_volumes:
        found.append(
            "These are pore volumes (PV), not times, so they cannot give v. The fit gives R, the "
            "dispersivity and the Péclet number. Give the length of a pulse in pore volumes too."
        )
    elif data.from_timestamps and not steps.zero and data.coordinate[0] == 0:
        found.append("Time 0 is the first row. If the source started later, say when, or fit it.")
    drawn = scene.cut(PLOT_ALONG[steps.along]).where
    if scene.measured and scene.measured[0].where not in (None, drawn):
        measured = descriptions.where_measured(scene.measured[0], units)
        found.append(f"The curve is drawn for {drawn:g}, but the fit will use {measured}.")
    c0, wanted = scene.live.inlet_concentration(), steps.concentration_scale
    if (steps.divisor != 1 or data.relative) and c0 and not math.isclose(c0, wanted):
        found.append(f"The points are divided by C₀, so C₀ should be {wanted:g}, not {c0:g}.")
    return found


def _summary(fit: Fit) -> FitSummary:
    outcomes = [
        OutcomeSummary(
            outcome.title,
            outcome.verdict,
            list(outcome.doubts),
            [(descriptions.estimate_cells(item), item.derived) for item in outcome.estimates],
            outcome.quality,
            outcome.correlations,
            descriptions.side_by_side(outcome),
            (outcome.simpler.earned, outcome.simpler.verdict) if outcome.simpler else None,
        )
        for outcome in fit.outcomes
    ]
    shifted = any(outcome.time_zero or outcome.background for outcome in fit.outcomes)
    return FitSummary(outcomes, fit.held, shifted)
