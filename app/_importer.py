"""One student's file: reading it in a worker, and preparing its points."""

import base64
import binascii
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from app import _tasks as tasks
from app._measured import Measured, Preparation
from app._workers import Job
from solvers._reading import headings
from solvers._reading.cells import unambiguous
from solvers._reading.files import check_size

_MOST_EDITABLE = 2000
_KEPT = ("name", "text", "measured", "preparation", "_loaded", "_source")


class Importer:
    """A file that cannot be read leaves the earlier points in place."""

    def __init__(self, notify: Callable[[], object]) -> None:
        self._notify = notify
        self.job: Job | None = None
        self.measured: Measured | None = None
        self._earlier: dict[str, Any] = {}
        self.clear()

    def clear(self) -> None:
        self.cancel()
        self._set_aside()
        self.name = self.problem = self.text = ""
        self.measured = None
        self.preparation = Preparation()
        self._loaded = tasks.Loaded({})
        # The file whose preview is shown, which may not be the one the points came from.
        self._bytes, self._candidate, self._is_edit = b"", "", False
        self._options: dict[str, Any] = {}
        self._preview: dict[str, Any] = {}
        # Those attributes as they were for the file that the points did come from.
        self._source: dict[str, Any] = {}

    def bring_back(self) -> None:
        """Swap the points with those that they replaced."""
        earlier = self._earlier
        self.cancel()
        self._earlier, self.problem = {}, ""
        self._set_aside()
        vars(self).update(earlier)

    def _set_aside(self) -> None:
        if self.measured:
            self._earlier = {name: getattr(self, name) for name in _KEPT} | self._source

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()
        self.job = None

    def open_file(self, name: str, encoded: str) -> None:
        check_size(len(encoded) * 3 // 4 - 2)
        try:
            self._open(base64.b64decode(encoded), " ".join(name.split())[:120], is_edit=False)
        except binascii.Error:
            raise ValueError("The file did not arrive whole. Please try again.") from None

    def open_text(self, text: str, name: str = "") -> None:
        """Typed or pasted points. Changing the points on show keeps how they are prepared."""
        data = text.encode(errors="replace")
        check_size(len(data))
        kept = set(text.splitlines()[1:]) & set(self.text.splitlines())
        edited = f"{self.name.removesuffix(' (edited)')} (edited)"
        self._open(
            data, name or (edited if kept else "Typed data"), is_edit=bool(kept and not name)
        )

    def choose(self, option: str, value: Any) -> None:
        if option not in ("sheet", "columns", "decimal", "date_order") or not self._bytes:
            raise ValueError("There is no such choice to make.")
        # Choosing another concentration column is no reason to set time zero again.
        chosen = self._loaded.preview.get("chosen") if self.name == self._candidate else None
        self._is_edit = option == "columns" and bool(chosen and chosen[0] == value[0])
        # Another sheet has other columns.
        self._options = {**({} if option == "sheet" else self._options), option: value}
        self._read()

    def prepare(self, name: str, typed: object) -> None:
        preparation = self.preparation.changed(name, typed)
        if self._loaded.observations:
            self.measured = preparation.apply(self._loaded.observations)
        self.preparation = preparation

    def collect(self, time_unit: str) -> bool:
        """Take in a finished reading, in `time_unit` if it can be; say whether points came."""
        if not (self.job and self.job.finished.is_set()):
            return False
        job, self.job = self.job, None
        if job.error:
            known = isinstance(job.error, ValueError)
            self.problem = (
                str(job.error) if known else "The file could not be read. Save it as CSV."
            )
            self._preview = {}
            return False
        self._preview = job.result.preview
        self.problem = self._preview.get("problem", "")
        try:
            return self._adopt(job.result, time_unit)
        except ValueError as error:
            self.problem = str(error)
            return False

    def view(self) -> dict[str, Any]:
        data = self._loaded.observations
        return {
            "name": self.name,
            "count": self.measured.at.size if self.measured else 0,
            "earlier": self._earlier.get("name", ""),
            "reading": bool(self.job),
            "problem": self.problem and f"{self._candidate}: {self.problem}",
            "preview": self._preview,
            "notes": data.notes if data and not self.problem else [],
            "preparation": asdict(self.preparation),
        }

    def cautions(self, time_unit: str, inlet_level: float | None) -> list[str]:
        """Where the points and the scene do not speak the same units."""
        if not (self.measured and (data := self._loaded.observations)):
            return []
        steps, found = self.preparation, []
        unit = (
            (steps.shown_unit or steps.file_unit) if steps.file_unit and steps.along == "t" else ""
        )
        if unit and time_unit and headings.time_unit(time_unit) != unit:
            found.append(f"The points' times are in {unit}, but the axis is named {time_unit}.")
        if headings.PORE_VOLUMES.search(data.names[0]):
            found.append(
                "These are pore volumes, not times, so they cannot give v. Set x and v to 1 and "
                "fit R and D; D is then 1/Pe."
            )
        elif self._loaded.in_seconds and not steps.zero and data.coordinate[0] == 0:
            found.append(
                "Time 0 is the first row. If the source started at another time, say so below."
            )
        relative = steps.divisor != 1 or headings.RELATIVE.search(data.names[1])
        if relative and inlet_level not in (None, 1):
            found.append(f"The points are divided by C₀, so C₀ should be 1, not {inlet_level:g}.")
        return found

    def _open(self, data: bytes, name: str, *, is_edit: bool) -> None:
        self._bytes, self._candidate, self._is_edit, self._options = data, name, is_edit, {}
        self._read()

    def _read(self) -> None:
        self.cancel()
        self.job = Job(self._notify, tasks.load, self._bytes, self._options)

    def _adopt(self, loaded: tasks.Loaded, time_unit: str) -> bool:
        if not (data := loaded.observations):
            return False
        preparation = self.preparation
        if not self._is_edit:
            unit = "s" if loaded.in_seconds else headings.time_unit(data.names[0])
            shown = unit and (headings.time_unit(time_unit) or unit)
            preparation = Preparation(loaded.along, file_unit=unit, shown_unit=shown)
        measured = preparation.apply(data)
        if not self._is_edit and self._bytes is not self._source.get("_bytes"):
            self._set_aside()
        self.measured = measured
        self._source = {
            name: getattr(self, name) for name in ("_bytes", "_candidate", "_options", "_preview")
        }
        self.preparation, self._loaded, self.name = preparation, loaded, self._candidate
        rows = zip(data.coordinate, data.concentration, strict=True)
        few = data.coordinate.size <= _MOST_EDITABLE
        self.text = "".join(f"{unambiguous(a)}\t{unambiguous(c)}\n" for a, c in rows) if few else ""
        return True
