"""One open page: it applies the browser's edits to the scene and answers with what changed."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from app import _tutorial as tutorial
from app._bench import Bench
from app._controls import controls, pasted_table, table_text, values
from app._link import link_keys, read_link, write_link
from app._plots import Plot
from app._readout import readout
from app._scene import PLOTS
from app._side_plots import Residuals
from app._undo import Undo

_log = logging.getLogger(__name__)


class Session:
    def __init__(self, query: Mapping[str, str]) -> None:
        # Called from another thread when a worker has news, which `answer` then picks up.
        self.notify: Callable[[], object] = lambda: None
        self.scene, notes = read_link(query)
        self.bench = Bench(self.scene, lambda: self.notify())
        self.plots = {name: Plot(name, self.scene) for name in PLOTS}
        self.residuals = Residuals()
        self._undo = Undo(self.scene)
        self._tab = "tutorial"
        self._sent: dict[str, Any] = {}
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
            before = scene.settings()
            for key, typed in edits:
                try:
                    reply["notes"] += self._apply(key, typed, reply["gifts"])
                except ValueError as error:
                    reply["errors"][key] = str(error)
            if (keys := {key for key, _ in edits}) and not keys & {"undo", "open"}:
                self._undo.record(before, keys)
            return reply | {"view": self._changes()}
        except Exception:
            _log.exception("Could not apply %.200r", edits)
            scene.param.update(safe)
            self._sent = {}
            notes = ["That change could not be drawn, so it was undone."]
            return reply | {"view": self._changes(tab=False), "notes": notes}

    def close(self) -> None:
        self.notify = lambda: None
        for job in self.bench.jobs():
            job.cancel()

    def _apply(self, key: str, typed: Any, gifts: dict[str, str]) -> list[str]:
        """Apply one edit and return its notes. Text for the user to keep goes into `gifts`."""
        scene = self.scene
        match key:
            case "fit_view":
                scene.fit()
            case "undo":
                self._undo.step_back()
            case "tab":
                self._tab = str(typed)
            case "report":
                gifts[key] = self.bench.report()
            case "use_soil":
                return scene.change("retardation", f"{scene.setup.soil.retardation:.12g}")
            case "table":
                data = pasted_table(str(typed))
                scene.setup = scene.setup.with_table(data.coordinate, data.concentration)
                return data.notes
            case "open" | "set_scene":
                keys = link_keys(str(typed))
                # A scene from the tutorial leaves the reader on the page that offered it.
                opened, notes = read_link(keys if key == "open" else {"page": scene.page} | keys)
                scene.param.update(opened.settings(), page=opened.page)
                return notes
            case _ if key.startswith("data."):
                self.bench.apply(key.removeprefix("data."), typed)
            case _:
                return scene.change(key, typed)
        return []

    def _changes(self, *, tab: bool = True) -> dict[str, Any]:
        """Redraw, and return the parts of the view that the browser has not seen."""
        scene = self.scene
        for name, plot in self.plots.items():
            plot.draw(scene, self.bench.band(name))
        link, fragment = write_link(scene)
        view = {
            "model": scene.setup.model_name,
            "controls": controls(scene.setup),
            "values": values(scene),
            "table": table_text(scene.setup),
            "log": scene.log,
            "supply": not scene.setup.model._history().impulse,
            "axes": scene.axes,
            "domains": {name: scene.cut(name).domain() for name in PLOTS},
            "here": float(scene.cut("profile")(np.array(scene.x))),
            "warnings": {name: plot.curve.warning for name, plot in self.plots.items()},
            "readout": readout(scene),
            "page": {"name": scene.page, "html": tutorial.html(scene.page)},
            "link": link,
            "fragment": fragment,
            "can_undo": bool(self._undo),
            "working": bool(self.bench.jobs()),
        }
        if tab and self._tab == "data":
            self.bench.warm_up()
            view |= self.bench.view()
            if residuals := self.bench.residuals():
                self.residuals.draw(residuals)
        changes = {k: v for k, v in view.items() if k not in self._sent or self._sent[k] != v}
        self._sent |= changes
        return changes
