"""The work file, which keeps the scene, the data, the choices and the fit. See docs/links.md."""

from typing import Literal

import msgspec
import numpy as np
from msgspec import Struct

from app._lab import older_work
from app._lab.batch.bottles import Batch
from app._lab.experiment import Experiment
from app._lab.lab import CHOSEN, Lab, LabMessage, form_of
from app._lab.loading.importer import Import, Importer
from app._lab.loading.points import File, Points
from app._lab.loading.preparation import Preparation
from app._lab.site.modelling import keep_site
from app._lab.site.state import Site, SiteFile
from app._lab.state import LabWork, Run, Shift, Weights
from app._lab.tracer import Tracer
from app._parameters.units import Units
from app._scene.fit import Fit
from app._scene.link import link_keys, read_values, write_link
from app._scene.starts import OpenLink
from solvers import Observations

# Work without a site is saved as version 3, which older releases open too.
VERSION, _WITHOUT_SITE = 4, 3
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
    clock: float | None = None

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
    # What that fit has taken off each curve, and off the reading of the inflow.
    shifts: list[Shift] = []
    off_reading: float = 0.0
    rivals: dict[str, str] = {}
    # The link has every value. These roles have theirs from nobody.
    not_given: list[str] = []
    # Whether the student has chosen the model, in place of answering the questions.
    has_model: bool = False
    sized: list[str] = []
    tracer: Tracer | None = None
    heading: dict[str, str] = {}
    batch: Batch | None = None
    site: Site | None = None
    # Whether the link is a model of that site.
    is_site: bool = False


class SaveWork(LabMessage):
    """`key` says what the browser wants it for: a "file", or the "tab" across a reload."""

    key: str

    def apply(self, lab: Lab) -> str:
        scene, state, run = lab.scene, lab.work, lab.work.run
        count = sum(data.coordinate.size for data in run.points.data) if run else 0
        if self.key == "tab" and count > _MOST_IN_A_TAB:
            raise ValueError("These data are too large for the browser to keep.")
        work = Work(
            "solute-lab-work",
            VERSION if state.site else _WITHOUT_SITE,
            "#".join(write_link(scene)),
            lab.experiment if run else Experiment(),
            list(run.free if run else Run.free),
            state.weights,
            state.jointly,
            _saved(run.points) if run else None,
            scene.fit,
            not_given=sorted(scene.settings.in_use().keys() - lab.given),
            has_model=lab.has_chosen_model,
            heading=state.heading,
            batch=state.batch if state.batch.content else None,
            site=_saved_site(state.site) if state.site else None,
            is_site=scene.is_site,
        )
        if run:
            work.shifts, work.off_reading = list(run.shifts), run.off_reading
            work.rivals, work.tracer, work.sized = run.rivals, run.tracer, sorted(run.sized)
        if len(content := msgspec.json.encode(work)) > MOST_BYTES:
            raise ValueError(
                f"The work would be larger than {MOST_BYTES >> 20} MB. Thin the data out."
            )
        return content.decode(errors="replace")


class WorkPiece(Import):
    """The next piece of a work file that is too long for one message. `OpenWork` has the last."""

    index: int
    text: str

    def apply(self, importer: Importer) -> None:
        pieces, importer.pieces = [*importer.pieces[: self.index], self.text], []
        if sum(map(len, pieces)) > MOST_BYTES:
            raise ValueError(f"A work file has up to {MOST_BYTES >> 20} MB.")
        importer.pieces = pieces


class OpenWork(Import):
    """A tab that is loaded again has its scene already, from its own address."""

    text: str
    with_scene: bool = True
    pieces: int = 0

    @property
    def undoable(self) -> bool:  # type: ignore[override]
        return self.with_scene

    def apply(self, importer: Importer) -> None:
        lab, scene = importer.lab, importer.lab.scene
        text, importer.pieces = "".join([*importer.pieces[: self.pieces], self.text]), []
        work, points = _read(text)
        earlier = lab.moment() if lab.work.run else lab.work.earlier
        if self.with_scene:
            OpenLink(work.link).apply(scene)
        run = _run(work, points, scene.units) if points else None
        method = work.weights, work.jointly
        scene.work = LabWork(run, work.batch or Batch(), *method, work.heading, earlier)
        scene.measured, scene.fit, lab.refused = run.curves if run else [], run and work.fit, {}
        keep_site(lab, work.site)
        scene.is_site = bool(work.site and work.is_site)
        if run or scene.is_site:
            # A tab's address may be newer than its work, and only the student changes a value.
            saved, now = (
                read_values(link_keys(work.link)).settings.all_values(),
                scene.settings.all_values(),
            )
            not_given = [role for role in work.not_given if saved.get(role) == now.get(role)]
            scene.given = frozenset(scene.settings.in_use().keys() - not_given)
        if run:
            scene.described = CHOSEN if work.has_model else form_of(scene.settings)
        if points and points.file.content:
            importer.read(points.file, wants_points=False)


def _run(work: Work, points: Points, units: Units) -> Run:
    return Run(
        points,
        units,
        experiment=work.experiment,
        free=tuple(work.free[:20]),
        tracer=work.tracer,
        shifts=tuple(work.shifts),
        off_reading=work.off_reading,
        rivals=work.rivals,
        sized=frozenset(work.sized),
    )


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


def _saved_site(site: Site) -> Site:
    if not site.reading:
        raise ValueError("The site’s file is still being read.")
    if len(site.results.content) + len(site.places.content) > _LARGEST_ORIGINAL:
        names = SiteFile(site.results.name), SiteFile(site.places.name)
        site = msgspec.structs.replace(site, results=names[0], places=names[1])
    return msgspec.structs.replace(site, is_fitting=False)


def _read(text: str) -> tuple[Work, Points | None]:
    content = text.removeprefix("\ufeff").encode(errors="replace")
    try:
        if (version := msgspec.json.decode(content, type=Header).version) > VERSION:
            raise ValueError("This work was saved by a newer Solute Lab. Open it there.")
        if version < _WITHOUT_SITE:
            content = msgspec.json.encode(older_work.as_version_3(msgspec.json.decode(content)))
        work = msgspec.json.decode(content, type=Work)
    except msgspec.MsgspecError as error:
        raise ValueError(f"This is not a whole work file of Solute Lab: {error}.") from None
    except RecursionError:
        raise ValueError(
            "This is not a work file of Solute Lab: it is nested too deeply."
        ) from None
    data = work.data
    if not data:
        return work, None
    used = tuple(curve.used for curve in data.curves)
    is_other_fit = work.fit and len(work.fit.per_curve()) != sum(used)
    if (
        is_other_fit
        or len(work.shifts) not in (0, sum(used))
        or not any(used)
        or len(used) > _MOST_CURVES
    ):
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
