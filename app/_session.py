"""One open page: it applies the browser's edits to the scene and answers with what changed."""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np

from app import _tutorial as tutorial
from app._controls import controls, table_text, values
from app._link import link_keys, read_link, write_link
from app._plots import Plot
from app._readout import readout
from app._scene import PLOTS
from app._setup import MOST_TABLE_ROWS
from solvers import AmbiguityError
from solvers._reading.observations import open_table, read_columns

_log = logging.getLogger(__name__)


class Session:
    def __init__(self, query: Mapping[str, str]) -> None:
        self.scene, notes = read_link(query)
        self.plots = {name: Plot(name, self.scene) for name in PLOTS}
        self._sent: dict[str, Any] = {}
        self.opening = {"view": self._changes(), "notes": notes, "errors": {}}

    def answer(self, edits: list[tuple[str, Any]]) -> dict[str, Any]:
        """Always answers, or the browser would wait for ever and the controls would freeze."""
        before = self.scene.param.values()
        notes, errors = [], {}
        try:
            for key, typed in edits:
                try:
                    notes += self._apply(key, typed)
                except ValueError as error:
                    errors[key] = str(error)
            return {"view": self._changes(), "notes": notes, "errors": errors}
        except Exception:
            _log.exception("Could not apply %.200r", edits)
            self.scene.param.update({key: before[key] for key in before.keys() - {"name"}})
            notes = ["That change could not be drawn, so it was undone."]
            self._sent = {}
            return {"view": self._changes(), "notes": notes, "errors": errors}

    def _apply(self, key: str, typed: Any) -> list[str]:
        scene = self.scene
        if key == "fit_view":
            scene.fit()
            return []
        if key == "use_soil":
            return scene.change("retardation", f"{scene.setup.soil.retardation:.12g}")
        if key == "table":
            return self._paste_table(str(typed))
        if key in ("open", "set_scene"):
            keys = link_keys(str(typed))
            # A scene from the tutorial leaves the reader on the page that offered it.
            self.scene, notes = read_link(keys if key == "open" else {"page": scene.page} | keys)
            return notes
        return scene.change(key, typed)

    def _paste_table(self, text: str) -> list[str]:
        if len(text) > 100 * MOST_TABLE_ROWS:
            raise ValueError(f"The page takes up to {MOST_TABLE_ROWS:,} rows.")
        if not text.strip():
            raise ValueError("The table needs at least one row: a time and a level.")
        table = open_table(text.encode(errors="replace"))
        plain = not any(table.layout.names) and len(table.layout.looks) == 2
        try:
            data = read_columns(table, list(table.layout.looks) if plain else None).observations
        except AmbiguityError as error:
            raise ValueError(f"{error.question} Write it so that it reads one way only.") from None
        self.scene.setup = self.scene.setup.with_table(data.coordinate, data.concentration)
        return data.notes

    def _changes(self) -> dict[str, Any]:
        """Redraw, and return the parts of the view that the browser has not seen."""
        scene = self.scene
        for plot in self.plots.values():
            plot.draw(scene)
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
            **dict(zip(("link", "fragment"), write_link(scene), strict=True)),
        }
        changes = {part: value for part, value in view.items() if self._sent.get(part) != value}
        self._sent = view
        return changes
