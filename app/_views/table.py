"""The scene's curves as tables of values."""

from functools import partial

import numpy as np

from app._curves.cuts import are_costly
from app._numbers import round_up, rounded
from app._scene.axes import AXES, PLOTS
from app._scene.scene import Scene
from app._views import tasks
from app._views.captions import axis_label
from app._views.state import CASE, OTHERS, SCALES, CalculatedView, on_scene


class TableView(CalculatedView):
    @on_scene(*CASE, *AXES, *SCALES, *OTHERS, "units", "tab")
    def _show_tables(self) -> None:
        if self.scene.tab != "values":
            return self.calculator.drop("tables")
        listings = {plot: _listing(self.scene, plot) for plot in PLOTS}
        costly = are_costly(cut for cut, _ in listings["profile"].curves.values())
        task = partial(tasks.tables, listings)
        return self.calculator.ask("tables", task, self._show, costly=costly)

    def _show(self, tables: dict[str, list[list[str]]]) -> None:
        self.state.values_table = tables


def _listing(scene: Scene, plot: str) -> tasks.Listing:
    """Every curve at round places or times across the view, in the units that the plot shows."""
    span, quantity = scene.frame(plot).span, "c/C₀" if scene.relative else "c"
    start, end = np.clip(span, *scene.cut(plot).domain())
    step = round_up((span[1] - span[0]) / 24, (1, 2, 2.5, 5))
    at = np.arange(np.ceil(start / step - 1e-9), end / step + 1e-9) * step
    at = np.clip([float(f"{value:.12g}") for value in at], start, end)
    first = {axis_label(scene, PLOTS[plot].along): [rounded(value, 12) for value in at]}
    drawn = scene.curve_set()
    curves = {
        f"{quantity} {name}": curve
        for name, case in drawn.by_heading().items()
        if (curve := drawn.drawable(plot, case))
    }
    return tasks.Listing(first, at, curves)
