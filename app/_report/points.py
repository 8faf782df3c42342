"""The measured points as CSV, each with the model's value and its residual."""

from functools import partial

from app._curves.cuts import are_costly
from app._downloads import tasks
from app._downloads.downloads import Downloads
from app._downloads.export import parameters
from app._numbers import exact
from app._protocol import Message
from app._scene.axes import PLOT_ALONG

VERSION = 1
_MANY_POINTS = 5000


class DownloadPoints(Message):
    feature = Downloads

    def apply(self, downloads: Downloads) -> None:
        """A user's text only ever follows our own in a cell, so no spreadsheet evaluates it."""
        scene = downloads.scene
        if not scene.measured:
            raise ValueError("Load some data first.")
        along, fit = scene.measured[0].along, scene.current_fit()
        cases = scene.curve_set().measured_cases()
        names = [f"curve {curve.label or number}" for number, curve in enumerate(scene.measured, 1)]
        other_cut = "time of c(x)" if along == "t" else "place of c(t)"
        settings = [{k: v for k, v in parameters(case).items() if k != other_cut} for case in cases]
        if fit:
            for setting, (outcome, _) in zip(settings, fit.per_curve(), strict=True):
                setting["fitted time zero, taken off"] = exact(outcome.time_zero)
                setting["fitted background, taken off"] = exact(outcome.background)
        unit, model = scene.units.of("M/L³"), "fitted" if fit else "model"
        rows = [["format", f"Solute Lab points, version {VERSION}"]]
        rows += [[key, *(setting[key] for setting in settings)] for key in settings[0]]
        coordinate = f"{along} [{scene.units.of('T' if along == 't' else 'L')}]"
        rows += [[], [coordinate, *(f"{c} [{unit}]" for c in ("c", model, "residual")), "curve"]]
        cuts = [case.cut(PLOT_ALONG[along]) for case in cases]
        curves = list(zip(names, scene.measured, cuts, strict=True))
        task = partial(tasks.points_as_csv, rows, curves)
        many = sum(curve.at.size for curve in scene.measured) > _MANY_POINTS
        downloads.prepare(self, task, costly=many or are_costly(filter(None, cuts)))
