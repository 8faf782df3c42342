"""One student's file, from its arrival through a worker to the laboratory."""

import base64
import binascii
from collections.abc import Callable
from dataclasses import replace

import param

from app._lab.lab import Lab
from app._lab.loading import tasks
from app._lab.loading.points import File, Points, is_corrected
from app._lab.loading.runs import take_in
from app._protocol import Message
from app._reactive import Reactive
from app._workers.pool import Job
from solvers import DataFile


class Importer(Reactive):
    """A file that cannot be read leaves the earlier points in place."""

    pending = param.ClassSelector(
        class_=File, doc="One that is being read, or has given no points."
    )
    job = param.ClassSelector(class_=Job)
    revealed = param.Boolean(doc="Whether the truth behind practice data is shown.")

    def __init__(self, lab: Lab, notify: Callable[[], object]) -> None:
        super().__init__()
        self.lab, self._notify = lab, notify
        # The file of the points that were on show when the pending one came.
        self._beside: File | None = None
        self._wants_points = True
        # Of a work file that is on its way in.
        self.pieces: list[str] = []

    @property
    def points(self) -> Points | None:
        return self.lab.work.run.points if self.lab.work.run else None

    @property
    def file(self) -> File:
        """The one whose grid is shown."""
        pending = self.pending if self._is_wanted() else None
        return pending or (self.points.file if self.points else File())

    def read(self, file: File, *, wants_points: bool = True) -> None:
        if len(file.content) > DataFile.MOST_BYTES:
            megabytes = DataFile.MOST_BYTES >> 20
            raise ValueError(f"The file is larger than {megabytes} MB. Cut it shorter.")
        if self.job:
            self.job.cancel()
        self.pending, self._wants_points = file, wants_points
        self._beside = self.points.file if self.points else None
        self.job = Job(self._notify, tasks.load, file.content, file.options)

    def collect(self) -> None:
        """Take in a finished reading."""
        if not (self.job and self.job.finished.is_set()):
            return
        job, self.job = self.job, None
        if not (self.pending and self._is_wanted()):
            return
        known = isinstance(job.error, ValueError)
        problem = str(job.error) if known else "The file could not be read. Save it as CSV."
        reading = tasks.Reading(problem=problem) if job.error else job.result
        if not self._wants_points:
            reading = tasks.Reading(reading.preview)
        self.pending = file = replace(self.pending, reading=reading._replace(curves=None))
        if not reading.curves:
            return
        try:
            with self.lab.scene.all_or_nothing():
                take_in(self.lab, file, reading.curves)
            self.pending = None
        except ValueError as error:
            self.pending = replace(file, reading=tasks.Reading(reading.preview, problem=str(error)))

    def _is_wanted(self) -> bool:
        return self._beside is (self.points.file if self.points else None)


class Import(Message):
    feature = Importer
    is_drag = False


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
        if importer.file.options and is_corrected(importer.file.content, file.content):
            file = replace(file, options=importer.file.options)
        if old and not set(self.text.splitlines()[1:]).isdisjoint(old.text.splitlines()):
            name = f"{old.file.name.removesuffix(' (edited)')} (edited)"
            file = replace(file, name=name, is_edit=True, truth=old.file.truth)
        importer.read(file)
