"""The room in which data are fitted."""

import param
from msgspec import Struct

from app._lab import descriptions, obstacles, remedies
from app._lab.batch.summary import BatchSummary, summarise
from app._lab.cautions import cautions
from app._lab.experiment import COLUMN, READINGS, Experiment, declared, soil_of
from app._lab.fitting import FitPanel
from app._lab.loading import tasks
from app._lab.loading.clock import on_the_clock
from app._lab.loading.importer import Importer
from app._lab.loading.points import Points
from app._lab.loading.preparation import Preparation
from app._lab.moments import data_moments
from app._lab.working import Rows
from app._reactive import Reactive
from app._scene.fit import Fit
from app._views.state import CASE, on_scene
from solvers import Preview

_OF_SCENE = (*CASE, "units", "work", "fit", "given", "described", "refused")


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
    # The time of day at time zero, if the file has a clock.
    clock: str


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
    held: Rows
    obstacle: str
    # Whether it is only that some held values have to be confirmed, and the model's among those.
    can_confirm: bool
    not_given: list[str]
    cautions: list[str]
    moments: list[tuple[str, Rows]]
    # What the page can offer now, first for each cause of each outcome. Some may be empty.
    remedies: list[list[str]]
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
    # The text and the question of each possible cause, and which of the doubts names them.
    causes: list[tuple[str, str]]
    cause_index: int | None


class FitSummary(Struct):
    outcomes: list[OutcomeSummary]
    held: Rows
    shifted: bool
    has_ranges: bool


class LabState(Struct):
    """What the browser is told of the laboratory, beside the `PageState`."""

    data: LoadedData
    fitting: FitProgress
    points: str = ""  # As text.
    fit_setup: FitSetup | None = None
    result: FitSummary | None = None
    stale: bool = False  # Whether the scene has changed since that fit.
    batch: BatchSummary | None = None
    refused_entries: dict[str, tuple[str, str]] = {}  # By subject, each text and why.
    truth: str | None = None  # The hidden values of practice data; empty until revealed.


class LabView(Reactive):
    def __init__(self, importer: Importer, panel: FitPanel) -> None:
        self.importer, self.panel, self.lab, self.scene = (
            importer,
            panel,
            panel.lab,
            panel.lab.scene,
        )
        self.state = LabState(self._data(), FitProgress(None, ""))
        self._summarised: object = None
        super().__init__()

    @param.depends("scene.work", "lab.refused", watch=True)
    def _show_batch(self) -> None:
        self.state.refused_entries = refused = self.lab.refused
        if self._summarised != (self.lab.work.batch, refused):
            self._summarised = self.lab.work.batch, refused
            self.state.batch = summarise(self.lab.work.batch, refused)

    @param.depends("scene.work", "importer.param", watch=True)
    def _show_data(self) -> None:
        points, state = self.importer.points, self.state
        state.data, state.points = self._data(), points.text if points else ""
        hidden = points.file.truth if points else ""
        state.truth = (hidden if self.importer.revealed else "") if hidden else None

    def _data(self) -> LoadedData:
        importer, points, file = self.importer, self.importer.points, self.importer.file
        problem, steps = file.reading.problem, points.preparation if points else Preparation()
        earlier = self.lab.work.earlier
        rows = zip(points.data, points.places, points.used, strict=True) if points else ()
        marks = points.first.marks[:6] if points else []
        return LoadedData(
            name=points.file.name if points else "",
            count=sum(curve.at.size for curve in points.curves) if points else 0,
            earlier=earlier["work"].run.points.file.name if earlier else "",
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
            clock=on_the_clock(points, steps.zero / steps.factor) if points else "",
        )

    @param.depends("panel.job", "panel.share", "panel.problem", watch=True)
    def _show_progress(self) -> None:
        panel = self.panel
        self.state.fitting = FitProgress(panel.share if panel.job else None, panel.problem)

    @param.depends(*(f"scene.{name}" for name in _OF_SCENE), "lab.refused", watch=True)
    def _show_setup(self) -> None:
        fit, run = self.scene.current_fit(), self.lab.work.run
        self.state.fit_setup = self._setup(fit) if run else None
        # An older work file's fit may not know the θ and ρ of a model that the student chose.
        soils = (None, soil_of(self.lab.measures()), soil_of(run.measures)) if run else ()
        self.state.stale = bool(run and not (fit and fit.soil in soils))

    def _setup(self, fit: Fit | None) -> FitSetup:
        lab, scene, run, experiment = self.lab, self.scene, self.lab.run, self.lab.experiment
        points, steps, obstacle = run.points, run.points.preparation, obstacles.obstacle(lab)
        has_tracer = experiment.from_tracer or experiment.solute == "tracer"
        strays, can_confirm = points.strays(), obstacles.is_open_question(lab, obstacle)
        return FitSetup(
            experiment,
            self._known(),
            list(run.free),
            lab.work.weights,
            lab.work.jointly,
            model=f"{scene.settings.model.caption.title}, {scene.kind} concentration",
            held=descriptions.held(scene, points, run.free),
            obstacle=obstacle,
            can_confirm=can_confirm,
            not_given=[control.role for control in obstacles.not_given(lab)] * can_confirm,
            cautions=cautions(lab),
            moments=data_moments(scene, experiment, run.free),
            remedies=[
                [remedies.button(lab, remedy) for remedy in remedies.remedies_of(outcome)]
                for outcome in (fit.outcomes if fit else [])
            ],
            tracer=run.tracer.offer()
            if run.tracer and not (has_tracer or steps.in_pore_volumes)
            else "",
            baseline=_baseline(points, experiment) if "background" not in run.free else None,
            left_out=descriptions.left_out(strays, steps.along, scene.units) if strays else "",
            heading=lab.work.heading,
        )

    def _known(self) -> list[Known]:
        run, asked = self.lab.run, self.lab.asked()
        held = self.lab.held_values(asked)
        values = held | {role: run.as_read(c) for role, c in held.items() if role in READINGS}
        values |= self.lab.measures()
        units = (
            (role, self.scene.units.of(declared(role).dimension)) for role in (*asked, *COLUMN)
        )
        return [Known(role, values.get(role), unit) for role, unit in units]

    @on_scene("fit")
    def _show_result(self) -> None:
        self.state.result = _summary(self.scene.fit) if self.scene.fit else None


def _baseline(points: Points, experiment: Experiment) -> float | None:
    """In the file's own numbers, for as long as none is subtracted."""
    steps = points.preparation
    has_none = steps.along != "t" or experiment.inflow == "leaching" or points.curves[1:]
    return None if steps.background or has_none else points.baseline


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
            [(one.text, one.question) for one in remedies.remedies_of(outcome)],
            outcome.cause_index,
        )
        for outcome in fit.outcomes
    ]
    shifted = any(outcome.time_zero or outcome.background for outcome in fit.outcomes)
    return FitSummary(outcomes, fit.held, shifted, any(one.ranges for one in fit.outcomes))
