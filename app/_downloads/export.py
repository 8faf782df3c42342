"""The scene's curves to take away: as CSV."""

from functools import partial

from app._curves.cuts import are_costly
from app._downloads import tasks
from app._downloads.downloads import Downloads
from app._numbers import exact
from app._protocol import Message
from app._scene.axes import PLOTS
from app._scene.case import Case
from app._scene.scene import Scene


class DownloadCsv(Message):
    """c(t) and then c(x) side by side, each curve under its parameters."""

    feature = Downloads

    def apply(self, downloads: Downloads) -> None:
        sheets = [_sheet(downloads.scene, plot) for plot in ("breakthrough", "profile")]
        cuts = [cut for cut in sheets[1].cuts if cut]
        if downloads.scene.ranges:
            downloads.scene.notes.append("The file has the curves for the middle of each range.")
        # Every curve is evaluated at the points of all the others too.
        costly = len(cuts) > 2 or are_costly(cuts * 2)
        downloads.prepare(self, partial(tasks.curves_as_csv, sheets), costly=costly)


class DownloadPlan(Message):
    """The plan view as a row for each point of a grid, under its parameters."""

    feature = Downloads

    def apply(self, downloads: Downloads) -> None:
        scene, units = downloads.scene, downloads.scene.units
        if not ((plan := scene.plan()) and (plane := scene.live.plane(plan.direction))):
            raise ValueError("This model has no plan view.")
        above = [["format", "Solute Lab plan view, version 1"]]
        above += [*map(list, parameters(scene.live).items()), [""]]
        head = [f"{one} [{units.of('L')}]" for one in ("x", plan.direction)]
        head.append(f"c [{units.of('M/L³')}]")
        task = partial(tasks.plane_as_csv, [*above, head], plane, plan.frame)
        downloads.prepare(self, task, costly=True)


def _sheet(scene: Scene, plot: str) -> tasks.Sheet:
    """A user's text only ever follows our own in a cell, so no spreadsheet evaluates it."""
    cases, along = scene.curve_set().by_heading(), PLOTS[plot].along
    settings = [parameters(case) for case in cases.values()]
    names = dict.fromkeys(name for setting in settings for name in setting)
    above = [[name, *(setting.get(name, "") for setting in settings)] for name in names]
    unit = scene.units.of("L" if along == "x" else "T")
    head = [f"{along} [{unit}]", *(f"c({along}) {n} [{scene.units.of('M/L³')}]" for n in cases)]
    cuts = [case.cut(plot) for case in cases.values()]
    rows = [*above, [""] * len(head), head]
    return tasks.Sheet(rows, cuts, scene.unscaled_frame(plot), scene.marker(plot))


def parameters(case: Case) -> dict[str, str]:
    texts = case.keys()
    for control in case.settings.controls.values():
        if control.is_series:
            texts[control.name] = f"list: {texts[control.name].replace(',', ' ')}"
        elif control.is_text:
            texts[control.name] = f"name: {texts[control.name]}"
    cuts = {"place of c(t)": exact(case.x), "time of c(x)": exact(case.t)}
    return texts | cuts
