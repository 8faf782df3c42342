"""One open page: it applies the browser's edits to the scene and answers with what changed."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from app import _export as export
from app._bench import Bench
from app._controls import pasted_table
from app._link import link_keys, read_link
from app._undo import Undo
from app._view import View
from app._workers import Job

_log = logging.getLogger(__name__)


class Session:
    def __init__(self, query: Mapping[str, str]) -> None:
        # Called from another thread when a worker has news, which `answer` then picks up.
        self.notify: Callable[[], object] = lambda: None
        self.scene, notes = read_link(query)
        self.bench = Bench(self.scene, lambda: self.notify())
        self.view = View(self.scene, self.bench, lambda: self.notify())
        self._undo = Undo(self.scene)
        self.opening = {"view": self._changes(), "notes": notes, "errors": {}, "gifts": {}}

    def answer(self, edits: list[tuple[str, Any]]) -> dict[str, Any]:
        """Always answers, or the browser would wait for ever and the controls would freeze."""
        scene = self.scene
        safe = scene.settings() | {"measured": scene.measured}
        reply: dict[str, Any] = {"notes": [], "errors": {}, "gifts": {}}
        try:
            before = scene.settings()
            if self.bench.collect():
                self._undo.record(before, object())
            for key, typed in edits:
                before = scene.settings()
                try:
                    reply["notes"] += self._apply(key, typed, reply["gifts"])
                except ValueError as error:
                    reply["errors"][key] = str(error)
                if key not in ("undo", "open"):
                    self._undo.record(before, key)
            return reply | {"view": self._changes()}
        except Exception:
            _log.exception("Could not apply %.200r", edits)
            scene.param.update(safe)
            notes = ["That change could not be drawn, so it was undone."]
            return reply | {"view": self._changes(afresh=True), "notes": notes}

    def jobs(self) -> list[Job]:
        return [*self.bench.jobs(), *self.view.jobs()]

    def close(self) -> None:
        self.notify = lambda: None
        for job in self.jobs():
            job.cancel()

    def _changes(self, *, afresh: bool = False) -> dict[str, Any]:
        return self.view.changes({"can_undo": bool(self._undo)}, afresh=afresh)

    def _apply(self, key: str, typed: Any, gifts: dict[str, str]) -> list[str]:
        """Apply one edit and return its notes. Text for the user to keep goes into `gifts`."""
        scene = self.scene
        match key.partition("."):
            case "data", _, rest:
                self.bench.apply(rest, typed)
            case "fit_view", _, _:
                scene.fit()
            case "undo", _, _:
                self._undo.step_back()
            case "tab", _, _:
                self.view.tab = str(typed)
            case "report", _, _:
                gifts[key] = self.bench.report()
            case "csv", _, _:
                gifts[key] = export.as_csv(scene)
            case "python", _, _:
                gifts[key] = export.as_python(scene)
            case "pin", _, _:
                scene.pin([scene.live], scene.pins)
            case "sweep", _, _:
                scene.sweep(str(typed))
            case "unpin", _, which:
                scene.pins = {n: pin for n, pin in scene.pins.items() if which not in (str(n), "")}
            case "restore", _, _ if typed in scene.pins:
                return scene.take(scene.pins[typed].beside(scene.live), refit=False)
            case "use_soil", _, _:
                return scene.change("retardation", f"{scene.setup.soil_retardation:.12g}")
            case "table", _, _:
                data = pasted_table(str(typed))
                scene.setup = scene.setup.with_table(data.coordinate, data.concentration)
                return data.notes
            case "open", _, _:
                return self._open(link_keys(str(typed)))
            case "set_scene", _, _:
                # A scene from the tutorial leaves the reader on the page that offered it.
                return self._open({"page": scene.page} | link_keys(str(typed)))
            case "reset", _, _:
                return self._open({"present": str(int("present" in scene.on))})
            case _:
                return scene.change(key, typed)
        return []

    def _open(self, keys: dict[str, str]) -> list[str]:
        opened, notes = read_link(keys)
        self.scene.param.update(opened.settings(), page=opened.page)
        return notes
