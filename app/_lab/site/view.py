"""What the browser is told of a site."""

import datetime
import math
from collections import Counter

import param
from msgspec import Struct

from app._curves.wells import as_date
from app._lab.handover import left_open
from app._lab.site import modelling, pictures
from app._lab.site.messages import removal_date
from app._lab.site.panel import SitePanel
from app._lab.site.placing import unplaced, within
from app._lab.site.reading import OPTIONS
from app._lab.site.state import Site, SiteFit
from app._numbers import rounded
from app._parameters.relations import DIRECT, RELATIONS
from app._parameters.settings import Settings
from app._reactive import Reactive
from app._scene.ranges import in_words
from app._scene.scene import Scene
from app._views.controls import spec_of
from app._views.specs import NumberSpec

# A receptor this many times as far away as any well is probably a slip.
_FAR = 10
# The form's headings, each with the parameter whose way can be chosen and those that it holds.
_GROUPS = {
    "The flow": ("velocity",),
    "Sorption": ("retardation",),
    "Dispersion and decay": ("dispersion", "transverse_dispersion", "vertical_dispersion", "decay"),
}


class SiteMenu(Struct):
    """One of the reader's options. With no `choices`, it takes a number."""

    key: str
    label: str
    choices: list[tuple[str, str]]
    chosen: str


class WellRow(Struct):
    name: str
    results: int
    non_detects: int
    place: list[float | None]
    is_used: bool


class SiteData(Struct):
    """All that the site alone decides."""

    files: list[str]
    is_reading: bool
    problem: str
    # The option that is asked for, and its answers.
    question: tuple[str, list[tuple[str, str]]] | None
    menus: list[SiteMenu]
    first_rows: list[list[str]]
    taken: str
    notes: list[str]
    wells: list[WellRow]
    lacks_places: bool
    on_map: bool
    has_dates: bool
    # The units of length and of time, and whether the first is the student's to choose.
    units: tuple[str, str]
    asks_unit: bool
    map: str
    series: list[str]
    agreement: str
    verdict: tuple[str, str] | None
    doubts: list[tuple[str, str]]
    estimates: list[tuple[str, str, str, str]]
    quality: str


class SiteBox(Struct):
    spec: NumberSpec
    # The role that its tick frees, if it can be fitted.
    frees: str
    is_free: bool
    is_given: bool


class SiteGroup(Struct):
    heading: str
    boxes: list[SiteBox]
    # The key that chooses how the group is given, the ways, and the one that is chosen.
    key: str = ""
    ways: list[tuple[str, str]] = []
    way: str = ""


class SiteForm(Struct):
    """All that rests on the scene too."""

    fields: dict[str, str | float | None]
    groups: list[SiteGroup]
    obstacle: str
    remarks: list[str]
    is_fitting: bool
    is_as_fitted: bool
    cautions: list[str]
    # What the scene's t is in the calendar.
    clock: str
    heading: dict[str, str]


class SiteState(Struct):
    site: SiteData | None = None
    site_form: SiteForm | None = None
    # How much of the running fit is done, and why a file or a fit gave nothing.
    site_share: float = 0
    site_refusal: str = ""
    site_failure: str = ""


class SiteView(Reactive):
    def __init__(self, panel: SitePanel) -> None:
        self.panel, self.lab, self.scene = panel, panel.lab, panel.scene
        self.state = SiteState()
        self._shown: tuple[object, ...] = ()
        super().__init__()

    @param.depends(
        *(f"scene.{name}" for name in ("work", "settings", "kind", "units", "ranges", "given")),
        *("scene.x", "scene.t"),
        *("scene.refused", "scene.is_site", "lab.refused"),
        watch=True,
    )
    def _show(self) -> None:
        if not (site := self.lab.work.site):
            self.state, self._shown = SiteState(), ()
            return
        # The figures of thousands of results are drawn again only if they change.
        drawn: tuple[object, ...] = (
            site.reading,
            site.fit,
            site.typed_places,
            site.layout,
            site.left_out,
        )
        drawn = (*drawn, site.typed_unit, site.in_logs, site.results.name, site.places.name)
        if drawn != self._shown:
            self.state.site, self._shown = _data(site), drawn
        self.state.site_form = self._form(site)

    def show_news(self) -> None:
        """Once for each answer, since a failure or a step of progress changes no state."""
        calculator, site, state = self.panel.calculator, self.lab.work.site, self.state
        state.site_share = round(calculator.job.share, 2) if calculator.job else 0
        failure = calculator.failures.get("site", "")
        is_reading = bool(site and not site.reading)
        state.site_refusal = failure if is_reading else self.panel.refusal
        state.site_failure = "" if is_reading else failure or (site.problem if site else "")

    def _form(self, site: Site) -> SiteForm:
        scene, is_modelled = self.scene, modelling.is_modelled(self.scene)
        wells, removal = scene.placed_wells(), removal_date(self.lab, site)
        date = site.start_date.isoformat() if site.start_date else ""
        fields: dict[str, str | float | None] = {
            **{key: site.layout.get(key) for key in ("east", "north", "bearing")},
            "typed_unit": site.typed_unit,
            "release": scene.settings.model_name if is_modelled else "",
            "start": date if site.read.has_dates else site.start_time,
            "weights": "log" if site.in_logs else "equal",
        }
        if is_modelled and "duration" in scene.settings.controls:
            fields["removal"] = _removal(scene, removal)
        return SiteForm(
            fields,
            _groups(scene, site) if is_modelled else [],
            modelling.obstacle(self.lab),
            within(wells, scene.settings.model)[1] if wells else [],
            site.is_fitting,
            bool(site.fit and modelling.is_as_fitted(scene, site.fit)),
            cautions(scene, site.fit) if site.fit and is_modelled else [],
            _clock(scene),
            self.lab.work.heading,
        )


def _clock(scene: Scene) -> str:
    wells, days = scene.placed_wells(), scene.units.days_in_one()
    if not wells or wells.start is None:
        return ""
    since = f"Times count from {as_date(wells.start)}"
    if not 0 < scene.t * days < 1e6:
        return f"{since}."
    then = as_date(wells.start + scene.t * days)
    return (
        f"{since}, so t = {scene.units.written(scene.t, 'T')} is {then}. You can type a date for t."
    )


def _removal(scene: Scene, date: datetime.date | None) -> str:
    if ends := scene.ranges_in_force().ends.get("duration"):
        return f"{in_words(ends)} {scene.units.time}"
    duration = scene.settings.value(scene.settings.controls["duration"])
    return (
        date.isoformat()
        if date
        else f"{rounded(duration, 6)} {scene.units.time}"
        if duration
        else ""
    )


def cautions(scene: Scene, fit: SiteFit) -> list[str]:
    """What the forecast's range does not allow for."""
    found, numbers = [left_open(scene, fit.ranges)], scene.numbers()
    elsewhere = {*fit.values, "x", "y", "z", "t", "limit", "duration"}
    if held := [role for role in scene.ranges_in_force().ends if role not in elsewhere]:
        symbols = ", ".join(numbers[role][0].declared.symbol for role in held)
        found.append(
            f"The fit held {symbols} at the middle of the range. The forecast varies that without "
            "fitting again, so some of its outcomes would not match the wells."
        )
    wells = scene.placed_wells()
    if wells and abs(scene.x) > _FAR * (furthest := abs(wells.places[:, 0]).max()) > 0:
        found.append(
            f"The receptor is {rounded(abs(scene.x) / furthest, 2)} times as far away as the "
            "furthest well. Its distance is counted from the source along the flow, also if the "
            "wells have map coordinates."
        )
    return list(filter(None, found))


def _groups(scene: Scene, site: Site) -> list[SiteGroup]:
    settings, lacking = scene.settings, {box.role for box in modelling.not_given(scene)}
    asked, fittable = modelling.asked_for(settings), modelling.fittable(settings)

    def boxes(roles: list[str]) -> list[SiteBox]:
        found = []
        for role in filter(asked.__contains__, roles):
            for control in asked[role]:
                is_first = role in fittable and control == modelling.first_input(settings, role)
                spec = spec_of(control)
                assert isinstance(spec, NumberSpec), "only numbers are asked for"
                tick = (role, role in site.free) if is_first else ("", False)
                found.append(SiteBox(spec, *tick, control.role not in lacking))
        return found

    of_source = [role for role in asked if not any(role in own for own in _GROUPS.values())]
    groups = [SiteGroup("The source", boxes(of_source), *_dimensions(settings))]
    for heading, (role, *others) in _GROUPS.items():
        group = SiteGroup(heading, boxes([role, *others]))
        if not others:
            label = settings.controls[role].declared.symbol
            ways = [(word, f"From {way.caption}") for word, way in RELATIONS[role].items()]
            group.key, group.ways = f"{role}_from", [(DIRECT, f"{label} itself"), *ways]
            group.way = settings.given_by.get(role, DIRECT)
        groups.append(group)
    return groups


def _dimensions(settings: Settings) -> tuple[str, list[tuple[str, str]], str]:
    control = settings.controls["dimensions"]
    ways = [(count, words) for count, words in control.options.items() if count != "1"]
    return control.name, ways, settings.value(control)


def taken_from(site: Site) -> str:
    read = site.read
    results = f"{len(read.c):,} result{'s' * (len(read.c) > 1)}"
    of = f" of {read.analyte}" if read.analyte else ""
    wells = f"{len(read.names)} well{'s' * (len(read.names) > 1)}"
    count = sum(read.non_detect)
    number = f"{count:,}" if count else "no"
    return f"{results}{of} at {wells}, with {number} non-detect{'s' * (count != 1)}"


def well_rows(site: Site) -> list[WellRow]:
    read = site.read
    results = Counter(read.well)
    non_detects = Counter(
        well for well, is_so in zip(read.well, read.non_detect, strict=True) if is_so
    )
    return [
        WellRow(
            name,
            results[index],
            non_detects[index],
            [None if math.isnan(at) else at for at in site.place_of(name)],
            name not in site.left_out,
        )
        for index, name in enumerate(read.names)
    ]


def _data(site: Site) -> SiteData:
    read, fit = site.read, site.fit
    menus = [
        SiteMenu(key, label, list(read.possible[key].items()), read.chosen.get(key, ""))
        for key, label in OPTIONS.items()
        if key in read.possible
    ]
    return SiteData(
        [site.results.name or "Typed table", *filter(None, [site.places.name])],
        not site.reading,
        read.problem,
        (read.asked, list(read.choices.items())) if read.asked else None,
        menus,
        read.first_rows,
        taken_from(site) if read.c else "",
        read.notes,
        well_rows(site),
        bool(unplaced(site)),
        read.on_map,
        read.has_dates,
        site.units[:2],
        not read.units[0],
        pictures.map_of_results(site) if read.c else "",
        pictures.wells_over_time(site) if read.c else [],
        pictures.measured_against_modelled(site, fit) if fit else "",
        *(
            (fit.verdict, list(fit.doubts), fit.estimates, fit.quality)
            if fit
            else (None, [], [], "")
        ),
    )
