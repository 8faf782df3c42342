"""The work file, which keeps the scene, the data, the choices and the fit. See docs/links.md."""

from typing import Literal

import msgspec
import numpy as np
from msgspec import Struct

from app._lab.batch.bottles import Batch
from app._lab.experiment import KNOWABLE, READINGS, Experiment
from app._lab.fitting import FitPanel, Fitting, Weights, without_offsets
from app._lab.loading.points import File, Points
from app._lab.loading.preparation import Preparation
from app._lab.questionnaire import Questionnaire
from app._lab.tracer import Tracer
from app._scene.fit import Fit
from app._scene.link import write_link
from app._scene.starts import OpenLink
from solvers import Observations

VERSION = 2
# Above all that the reader's limits allow. web/lab/work.js sends a file in pieces.
MOST_BYTES = 160 * 2**20
# Beyond this many points a browser's storage is sure to be too small.
_MOST_IN_A_TAB = 400_000
# A larger file is kept only as its points, so that the work can still be sent back to a server.
_LARGEST_ORIGINAL = 2 * 2**20
_MOST_CURVES = 12


class SavedCurve(Struct):
    """As it was read, so that the work does not depend on how a later reader takes the file."""

    label: str
    names: tuple[str, str]
    coordinate: list[float]
    concentration: list[float]
    where: float | None
    used: bool
    notes: list[str] = []
    from_timestamps: bool = False
    marks: list[tuple[float, str]] = []
    inflow: tuple[list[float], list[float]] | None = None
    left_out: list[int] = []

    def __post_init__(self) -> None:
        if not all(0 <= row < len(self.coordinate) for row in self.left_out):
            raise ValueError("a point that is left out is not among those of its curve")
        for at, c in filter(None, [(self.coordinate, self.concentration), self.inflow]):
            if not len(at) == len(c) > 0 or (np.diff(at) < 0).any():
                raise ValueError("a curve needs one concentration for each rising coordinate")


_AS_READ = set(SavedCurve.__struct_fields__) - {"where", "used", "left_out"}


class Data(Struct):
    name: str
    preparation: Preparation
    curves: list[SavedCurve]
    read_as: dict[str, str] = {}
    truth: str = ""
    original: bytes = b""


class Header(Struct):
    format: Literal["solute-lab-work"]
    version: int


class Work(Header):
    link: str
    experiment: Experiment
    free: list[str]
    weights: Weights
    jointly: bool
    data: Data | None
    fit: Fit | None
    # Whether the points are drawn less the fit's background and time zero.
    shifted: bool = False
    tracer: Tracer | None = None
    heading: dict[str, str] = {}
    batch: Batch | None = None


class SaveWork(Fitting):
    """`key` says what the browser wants it for: a "file", or the "tab" across a reload."""

    key: str

    def apply(self, panel: FitPanel) -> str:
        scene, points = panel.scene, panel.importer.points
        count = sum(data.coordinate.size for data in points.data) if points else 0
        if self.key == "tab" and count > _MOST_IN_A_TAB:
            raise ValueError("These data are too large for the browser to keep.")
        work = Work(
            "solute-lab-work",
            VERSION,
            "#".join(write_link(scene)),
            panel.questionnaire.experiment,
            panel.questionnaire.free,
            panel.weights,
            panel.jointly,
            _saved(points) if points else None,
            scene.fit,
            shifted=bool(points and scene.measured is not points.curves),
            tracer=panel.questionnaire.tracer,
            heading=panel.heading,
            batch=panel.batch if panel.batch.c else None,
        )
        if len(content := msgspec.json.encode(work)) > MOST_BYTES:
            raise ValueError(
                f"The work would be larger than {MOST_BYTES >> 20} MB. Thin the data out."
            )
        return content.decode(errors="replace")


class WorkPiece(Fitting):
    """The next piece of a work file that is too long for one message. `OpenWork` has the last."""

    index: int
    text: str

    def apply(self, panel: FitPanel) -> None:
        pieces, panel.pieces = [*panel.pieces[: self.index], self.text], []
        if sum(map(len, pieces)) > MOST_BYTES:
            raise ValueError(f"A work file has up to {MOST_BYTES >> 20} MB.")
        panel.pieces = pieces


class OpenWork(Fitting):
    """A tab that is loaded again has its scene already, from its own address."""

    text: str
    with_scene: bool = True
    pieces: int = 0

    def apply(self, panel: FitPanel) -> None:
        scene, importer = panel.scene, panel.importer
        text, panel.pieces = "".join([*panel.pieces[: self.pieces], self.text]), []
        work, points = _read(text)
        curves = points.curves if points else []
        if work.fit and work.shifted:
            curves = without_offsets(curves, work.fit)
        if self.with_scene:
            OpenLink(work.link).apply(scene)
        panel.cancel()
        panel.questionnaire.take_over(points, work.experiment, work.free[:20])
        scene.measured, scene.fit = curves, work.fit
        panel.questionnaire.tracer, panel.heading = work.tracer, work.heading
        panel.batch = work.batch or panel.batch
        if points and work.version == 1:
            _with_readings(panel.questionnaire, points)
        panel.weights, panel.jointly, panel.before_fit = work.weights, work.jointly, None
        if points and points.file.content:
            importer.read(points.file, wants_points=False)


def _with_readings(questionnaire: Questionnaire, points: Points) -> None:
    """Version 1 held C₀ and C_i as the model has them, and not as the instrument reads them."""
    values, experiment = questionnaire.scene.settings.all_values(), questionnaire.experiment
    modelled = experiment.known | {
        role: values[role] for role in questionnaire.readings(points) if role in values
    }
    read = {r: questionnaire.as_read(points, c) for r, c in modelled.items() if r in READINGS}
    questionnaire.experiment = experiment.knowing(**read)


def _saved(points: Points) -> Data:
    curves = []
    for index, data in enumerate(points.data):
        fields = {name: getattr(data, name) for name in _AS_READ}
        fields |= {"where": points.places[index], "used": points.used[index]}
        fields["left_out"] = sorted(row for curve, row in points.left_out if curve == index)
        plain = msgspec.to_builtins(fields, enc_hook=lambda array: array.tolist())
        curves.append(msgspec.convert(plain, SavedCurve))
    file = points.file
    original = file.content if len(file.content) <= _LARGEST_ORIGINAL else b""
    return Data(file.name, points.preparation, curves, file.options, file.truth, original)


def _read(text: str) -> tuple[Work, Points | None]:
    content = text.removeprefix("\ufeff").encode(errors="replace")
    try:
        if msgspec.json.decode(content, type=Header).version > VERSION:
            raise ValueError("This work was saved by a newer Solute Lab. Open it there.")
        work = msgspec.json.decode(content, type=Work)
    except msgspec.MsgspecError as error:
        raise ValueError(f"This is not a whole work file of Solute Lab: {error}.") from None
    data, known = work.data, work.experiment.known
    if not all(
        role in KNOWABLE and (value > 0 or role in READINGS) for role, value in known.items()
    ):
        raise ValueError("The work file holds values that no experiment has.")
    if not data:
        return work, None
    used = tuple(curve.used for curve in data.curves)
    is_other_fit = work.fit and len(work.fit.per_curve()) != sum(used)
    if is_other_fit or not any(used) or len(used) > _MOST_CURVES:
        raise ValueError("The work file's curves and its fit do not belong together.")
    file = File(data.name[:120], data.original, data.read_as, truth=data.truth)
    places = tuple(curve.where for curve in data.curves)
    left_out = frozenset((i, row) for i, curve in enumerate(data.curves) for row in curve.left_out)
    curves = list(map(_observations, data.curves))
    return work, Points(file, curves, data.preparation, places, used, left_out)


def _observations(curve: SavedCurve) -> Observations:
    fields = {name: getattr(curve, name) for name in _AS_READ}
    fields |= {name: np.array(fields[name]) for name in ("coordinate", "concentration")}
    fields["inflow"] = curve.inflow and tuple(map(np.array, curve.inflow))
    return Observations(**fields)
