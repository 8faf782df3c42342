"""One student's file: reading it in a worker, and putting its points on the plots."""

import base64
import binascii
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import param

from app._lab.loading import tasks
from app._lab.loading.points import File, Points
from app._lab.loading.preparation import SECONDS, Preparation
from app._numbers import exact
from app._parameters.units import UNIT_KEYS, time_symbol
from app._protocol import Message
from app._reactive import Reactive
from app._scene.conversion import SetUnits, units_from
from app._scene.scene import CUTS, Scene
from app._scene.starts import leave_example
from app._units import ratio, read_unit
from app._words import index_among, one_of
from app._workers import Job
from solvers import DataFile, Observations

PORE_VOLUMES, RELATIVE = "PV", "C/C₀"


class Importer(Reactive):
    """A file that cannot be read leaves the earlier points in place."""

    points = param.ClassSelector(class_=Points)
    earlier = param.ClassSelector(class_=Points, doc="The points that these replaced.")
    file = param.ClassSelector(class_=File, default=File(), doc="The file whose grid is shown.")
    job = param.ClassSelector(class_=Job)
    revealed = param.Boolean(doc="Whether the truth behind practice data is shown.")

    def __init__(
        self, scene: Scene, notify: Callable[[], object], given: Mapping[str, float]
    ) -> None:
        """`given` holds the x and the t of the page's link, unless they are only the opening's."""
        super().__init__()
        self.scene, self._notify, self._given = scene, notify, given
        # The units in which the points stand.
        self.units = scene.units
        self._wants_points = True
        # The units that the last file named, which must not pass on to the next.
        self._named_by_file: dict[str, str] = {}

    @property
    def preparation(self) -> Preparation:
        return self.points.preparation if self.points else Preparation()

    def read(self, file: File, *, wants_points: bool = True) -> None:
        if len(file.content) > DataFile.MOST_BYTES:
            megabytes = DataFile.MOST_BYTES >> 20
            raise ValueError(f"The file is larger than {megabytes} MB. Cut it shorter.")
        self._cancel()
        self.file, self._wants_points = file, wants_points
        self.job = Job(self._notify, tasks.load, file.content, file.options)

    def replace_points(self, points: Points | None, *, earlier: Points | None) -> None:
        self.change(points)
        self.set_aside(earlier, points)

    def set_aside(self, earlier: Points | None, points: Points | None) -> None:
        """Hold `points`, which are in the scene's units, without drawing them."""
        self._cancel()
        self.points, self.earlier, self.units = points, earlier, self.scene.units
        self.file = points.file if points else File()

    def change(self, points: Points | None) -> None:
        """A ValueError, such as for an empty window, leaves the points as they were."""
        self.scene.show_points(points.curves if points else [])
        self.points = points

    def collect(self) -> None:
        """Take in a finished reading."""
        if not (self.job and self.job.finished.is_set()):
            return
        job, self.job = self.job, None
        known = isinstance(job.error, ValueError)
        problem = str(job.error) if known else "The file could not be read. Save it as CSV."
        reading = tasks.Reading(problem=problem) if job.error else job.result
        if not self._wants_points:
            self.file = replace(self.file, reading=tasks.Reading(reading.preview))
            return
        self.file = replace(self.file, reading=reading._replace(curves=None))
        try:
            if reading.curves:
                self._adopt(reading.curves)
        except ValueError as error:
            self.file = replace(
                self.file, reading=tasks.Reading(reading.preview, problem=str(error))
            )

    def follow_units(self) -> None:
        """Convert the points along with the scene, also when that is undone."""
        old, self.units = self.units, self.scene.units
        if old == self.units:
            return
        if self.points and (points := self.points.converted(old, self.units)) is not self.points:
            self.points, self.scene.measured = points, points.curves

    def forget_places(self) -> None:
        if self.points:
            self.change(replace(self.points, places=(None,) * len(self.points.data)))

    def name_unit(self, which: str, name: str) -> None:
        """Say what the numbers are in. Unlike a change of units, this converts none of them."""
        self.scene.units = self.units = self.scene.units.renamed(which, name)

    def _cancel(self) -> None:
        if self.job:
            self.job.cancel()
        self.job = None

    def _adopt(self, data: list[Observations]) -> None:
        file, old = self.file, self.points
        if not old:
            leave_example(self.scene)
            self.units = self.scene.units
        preparation = self.preparation if file.is_edit else self._prepare(data[0])
        places: tuple[float | None, ...] = (None,) * len(data)
        used = (True,) * len(data)
        if old and file.is_edit and len(data) == len(old.data):
            places, used = old.places, old.used
        elif old and file.is_edit:
            by_name = {
                c.label or c.names[1]: at for c, at in zip(old.data, old.places, strict=True)
            }
            places = tuple(by_name.get(curve.label or curve.names[1]) for curve in data)
        elif old and _is_next_run(old, file, data, preparation):
            places = old.places
        elif len(data) == 1:
            places = (
                float(file.scene["x"]) if file.scene else self._known_place(preparation.along),
            )
        replaces = old and not file.is_edit and file.content is not old.file.content
        points = Points(file, data, preparation, places, used)
        self.replace_points(points, earlier=old if replaces else self.earlier)

    def _known_place(self, along: str) -> float | None:
        across = "x" if along == "t" else "t"
        given = self._given.get(across)
        return given if given == getattr(self.scene, across) else None

    def _prepare(self, data: Observations) -> Preparation:
        """Times come in the scene's unit if both are known. Other units follow the file's."""
        file_unit: Any = data.time_unit if data.along == "t" else ""
        for which, name in self._named_by_file.items():
            if getattr(self.units, which) == name:
                self.name_unit(which, "")
        self._named_by_file = {}
        named = {
            "length": data.units[0] if data.along == "x" else "",
            "time": {"pore volumes": PORE_VOLUMES, "volume": ""}.get(file_unit, file_unit),
            "concentration": RELATIVE if data.relative else data.units[1],
        }
        for which, name in named.items():
            # A unit of the same kind stays, and the page says that the two differ.
            if name and not ratio(read_unit(name), read_unit(getattr(self.units, which))):
                with suppress(ValueError):
                    self.name_unit(which, name)
                    self._named_by_file[which] = name
        shown = (time_symbol(self.units.time) or file_unit) if file_unit in SECONDS else ""
        return Preparation("x" if data.along == "x" else "t", file_unit, shown)


def _is_next_run(old: Points, file: File, data: list[Observations], steps: Preparation) -> bool:
    """Whether these may be the same ports of the same column, so that their distances hold."""
    return (
        steps.along == old.preparation.along == "t"
        and not (file.scene or old.file.scene or None in old.places)
        and [curve.label for curve in data] == [curve.label for curve in old.data]
    )


class Import(Message):
    feature = Importer


class OpenFile(Import):
    name: str
    base64: str

    def apply(self, importer: Importer) -> None:
        try:
            importer.read(File(" ".join(self.name.split())[:120], base64.b64decode(self.base64)))
        except binascii.Error:
            raise ValueError("The file did not arrive whole. Please try again.") from None


class OpenText(Import):
    """Typed or pasted points. Changing the points on show keeps how they are prepared."""

    text: str

    def apply(self, importer: Importer) -> None:
        file, old = File("Typed data", self.text.encode(errors="replace")), importer.points
        shown, lines = importer.file.content.splitlines(), file.content.splitlines()
        # The same table with a number corrected keeps the answers that were given for it.
        if importer.file.options and len({*shown} & {*lines}) > len(shown) / 2:
            file = replace(file, options=importer.file.options)
        if old and not set(self.text.splitlines()[1:]).isdisjoint(old.text.splitlines()):
            name = f"{old.file.name.removesuffix(' (edited)')} (edited)"
            file = replace(file, name=name, is_edit=True, truth=old.file.truth)
        importer.read(file)


class Prepare(Import):
    """Sets the field `key` of the points' `Preparation`."""

    key: str
    text: str

    def apply(self, importer: Importer) -> None:
        steps, points = importer.preparation.changed(self.key, self.text), importer.points
        if not points:
            return
        if self.key == "file_unit" and self.text in SECONDS:
            steps = steps.changed("shown_unit", time_symbol(importer.units.time) or self.text)
        if steps.along != points.preparation.along:
            points = replace(points, places=(None,) * len(points.data))
        importer.change(replace(points, preparation=steps))
        if self.key in ("file_unit", "shown_unit") and steps.file_unit in SECONDS:
            if time_symbol(importer.units.time) != steps.shown_unit:
                importer.name_unit("time", steps.shown_unit or steps.file_unit)
        elif steps.in_pore_volumes != (importer.units.time == PORE_VOLUMES):
            importer.name_unit("time", PORE_VOLUMES if steps.in_pore_volumes else "")


class NameUnit(Import):
    """Says which unit the measurements are in. If the file names its times, they convert."""

    key: str
    text: str

    def apply(self, importer: Importer) -> None:
        which, points = UNIT_KEYS[one_of(UNIT_KEYS, self.key)], importer.points
        if points and which == "time" and points.preparation.shown_unit and time_symbol(self.text):
            SetUnits(self.key, {self.key: self.text}).apply(importer.scene)
            return
        importer.name_unit(which, self.text)
        # A fit would keep the name that has just been corrected.
        importer.change(points)


class SetPlace(Import):
    """Says where, or for a profile when, the curve with the index `key` was measured."""

    key: str
    text: str

    def apply(self, importer: Importer) -> None:
        points, index = _curve(importer, self.key)
        scene, across = importer.scene, "x" if points.preparation.along == "t" else "t"
        with units_from(scene, CUTS[across], self.text):
            where = scene.units.read(CUTS[across], self.text) if self.text.strip() else None
            start, end = scene.settings.model.extent()
            if across == "x" and where is not None and not start <= where <= end:
                raise ValueError(f"The column runs from {exact(start)} to {exact(end)}.")
        places = (*points.places[:index], where, *points.places[index + 1 :])
        importer.change(replace(points, places=places))


class UseCurve(Import):
    key: str
    used: bool

    def apply(self, importer: Importer) -> None:
        points, index = _curve(importer, self.key)
        used = (*points.used[:index], self.used, *points.used[index + 1 :])
        if not any(used):
            raise ValueError("At least one curve has to stay.")
        importer.change(replace(points, used=used))


class PutBack(Import):
    """Takes the stray points in again."""

    def apply(self, importer: Importer) -> None:
        if importer.points:
            importer.change(replace(importer.points, left_out=frozenset()))


class RemovePoints(Import):
    def apply(self, importer: Importer) -> None:
        importer.replace_points(None, earlier=importer.points or importer.earlier)


class BringBack(Import):
    """Swaps the points with those that they replaced."""

    def apply(self, importer: Importer) -> None:
        if importer.earlier:
            importer.replace_points(importer.earlier, earlier=importer.points)


def _curve(importer: Importer, key: str) -> tuple[Points, int]:
    if not importer.points:
        raise ValueError("Load some data first.")
    return importer.points, index_among(importer.points.data, key)
