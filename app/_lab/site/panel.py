"""Has a worker read and fit the site, whenever its state waits for that."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from app._calculator import Calculator, Task
from app._lab.handover import hand_over
from app._lab.lab import Lab
from app._lab.site import least_squares, reading
from app._lab.site.modelling import as_typed, free_roles, holds_fitted, keep_site, obstacle, site_of
from app._lab.site.placing import within
from app._lab.site.state import Site, SiteFit, SiteReading
from app._reactive import Reactive
from app._scene.axes import AXES
from app._scene.edits import Enter
from app._scene.link import write_link
from app._scene.ranges import Ranges
from app._views.state import on_scene

# Another analyte has other values for these.
_OF_ANALYTE = {"c0", "mass", "retardation", "distribution", "koc", "decay", "half_life"}


class SitePanel(Reactive):
    """A state that waits is a step of Undo like any other, so its result needs no step."""

    def __init__(self, lab: Lab, notify: Callable[[], object]) -> None:
        self.lab, self.scene = lab, lab.scene
        self.calculator = Calculator(notify, lengthy=True)
        # The last site that had results, which a file with no table leaves in place, and why.
        self._earlier: Site | None = None
        self.refusal = ""
        self._asked: object = None
        super().__init__()

    @on_scene("work", "settings", "kind", "units", "is_site")
    def _follow_scene(self) -> None:
        scene, site = self.scene, self.lab.work.site
        if not site or site.read.c:
            self._earlier = site
        is_waiting = bool(site and (site.is_fitting or not site.reading))
        wanted = (id(site), scene.settings, scene.kind) if is_waiting else None
        if wanted == self._asked:
            return
        self._asked, self.refusal = wanted, "" if wanted else self.refusal
        self.calculator.drop("site")
        if site and not site.reading:
            read = partial(reading.read, site.results.content, site.places.content, site.options)
            self.calculator.ask("site", read, self._take_reading, costly=True)
        elif site and site.is_fitting:
            self._fit(site)

    def _take_reading(self, read: SiteReading) -> None:
        lab, site, earlier = self.lab, site_of(self.lab), self._earlier
        if earlier and not (read.possible or read.c):
            self.refusal = f"{site.results.name or 'The text'}: {read.problem}"
            return keep_site(lab, earlier)
        is_new = earlier and read.c and earlier.results != site.results and self.scene.is_site
        if earlier and is_new and _is_elsewhere(earlier.read, read):
            self.scene.param.update(given=frozenset(), limit=None, ranges=Ranges())
            if "duration" in self.scene.settings.controls:
                Enter("duration", "inf").apply(self.scene)
            self.scene.notes.append("These are the wells of another site. Give its values again.")
            return keep_site(lab, replace(site, reading=read, start_date=None))
        if is_new:
            self.scene.notes.append("Step 2 keeps what you gave for the earlier file. Check it.")
        is_other = earlier and read.c and earlier.read.analyte != read.analyte
        if is_other and self.scene.is_site and (own := self.scene.given & _OF_ANALYTE):
            self.scene.param.update(given=self.scene.given - own, limit=None)
            self.scene.ranges = self.scene.ranges.without([*own, "limit"])
            self.scene.notes.append(
                "Another analyte has its own source, sorption, decay and limit. Give them again."
            )
        return keep_site(lab, replace(site, reading=read))

    def _fit(self, site: Site) -> None:
        scene, wells = self.scene, self.scene.placed_wells()
        if (why := obstacle(self.lab)) or not wells:
            task: Task = partial(str, why)
        else:
            settings, free = scene.settings, free_roles(site, scene.settings)
            problem = settings, scene.kind, within(wells, settings.model)[0], free, site.in_logs
            origin = site.units, len(site.read.c), site.start or 0.0
            task = partial(least_squares.run, least_squares.SiteTask(*problem, *origin))
        self.calculator.ask("site", task, self._take_fit, costly=True)

    def _take_fit(self, fit: SiteFit | str) -> None:
        site = replace(site_of(self.lab), is_fitting=False)
        try:
            if isinstance(fit, str):
                raise ValueError(fit)
            typed = {role: self._typed(site, role) for role in fit.values}
            with self.scene.all_or_nothing():
                self._adopt(fit, is_first=not site.has_receptor)
        except ValueError as error:
            return keep_site(self.lab, replace(site, problem=str(error)))
        fit = replace(fit, link="#".join(filter(None, write_link(self.scene))))
        found = {role: (as_typed(self.scene, role, ranged=False), typed[role]) for role in typed}
        site = replace(site, fit=fit, overwritten=site.overwritten | found, has_receptor=True)
        return keep_site(self.lab, site)

    def _typed(self, site: Site, role: str) -> str:
        """What the student last gave for a value that is about to be fitted."""
        if holds_fitted(self.scene, site, role):
            return site.overwritten[role][1]
        return as_typed(self.scene, role) if role in self.scene.given else ""

    def _adopt(self, fit: SiteFit, *, is_first: bool) -> None:
        """The plan view shows the time of the last samples, so that they can be set beside it."""
        scene, wells = self.scene, self.scene.placed_wells()
        scene.adopt(least_squares.with_fitted(scene.settings, fit))
        scene.given |= {*fit.values}
        scene.ranges = scene.ranges.without(fit.values)
        hand_over(scene, fit.ranges)
        if wells and "t" not in scene.ranges.ends:
            scene.set_time(float(f"{wells.t.max():.12g}"))
        if wells and is_first:
            scene.place_observer(
                float(f"{wells.places[wells.well[~wells.non_detect], 0].max():.3g}")
            )
        scene.ranked = "peak"
        scene.settle(AXES)


def _is_elsewhere(old: SiteReading, new: SiteReading) -> bool:
    """Whether no well is in both. Wells of one name are told apart by their places, if known."""
    places = ((old.places.get(name), new.places.get(name)) for name in {*old.names} & {*new.names})
    return bool(old.names) and all(one and other and one != other for one, other in places)
