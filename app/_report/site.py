"""The report of a site: its forecast, its map, its fit and what was assumed."""

import datetime
import logging
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from app._calculator import Calculator
from app._curves.plane import levels_within
from app._curves.wells import Wellfield, as_date
from app._forecast.enquiry import Call, Enquiry, Findings
from app._forecast.outcomes import Found
from app._forecast.summary import summary
from app._lab import working
from app._lab.lab import Lab
from app._lab.site import modelling, pictures
from app._lab.site.pictures import LEFT, RIGHT, ModelOnMap, Sampled
from app._lab.site.placing import within
from app._lab.site.state import Site, SiteFit
from app._lab.site.view import cautions, taken_from, well_rows
from app._numbers import round_up, rounded
from app._parameters.statement import statement
from app._protocol import Answer, Message
from app._report import site_tasks
from app._report.report import is_public, template
from app._scene.link import write_link
from app._scene.ranges import in_words
from app._scene.scene import Scene
from app._views.svg import Axis, line_path

_log = logging.getLogger(__name__)
_DECADES = 6


class SiteReports:
    """A report waits for the whole forecast, of which the page has mostly calculated a part."""

    def __init__(self, lab: Lab, notify: Callable[[], object]) -> None:
        self.lab, self.calculator = lab, Calculator(notify, lengthy=True, can_wait=True)
        self._findings = Findings(self.calculator)
        self._write: Callable[[Found, list[str]], str] | None = None

    def prepare(self, address: str) -> None:
        scene, site = self.lab.scene, modelling.site_of(self.lab)
        if not (site.fit and modelling.is_modelled(scene) and (wells := scene.placed_wells())):
            raise ValueError("The report needs the site’s fit. Fit it, or go back to it.")
        if scene.refused:
            raise ValueError("First mend or withdraw the entry that was refused.")
        # The student may go on while it is being made.
        kept = Scene(**scene.snapshot(), page=scene.page, ranked=scene.ranked, sought=scene.sought)
        enquiry = Enquiry.about(kept, is_full=True)
        self._findings.follow(enquiry.calls() | _figure_calls(kept, wells))
        self._write = partial(_written, kept, site, site.fit, wells, enquiry, address)

    def hand_over(self, answer: Answer) -> None:
        if self._write and not self.calculator.is_busy:
            write, self._write = self._write, None
            subject, findings = DownloadSiteReport.__name__, self._findings
            try:
                answer.downloads[subject] = write(findings.found(), findings.troubles())
            except Exception:
                _log.exception("Could not write a site's report")
                answer.errors[subject] = "The report could not be made of these values."
            self._findings.follow({})


class DownloadSiteReport(Message):
    """`address` is the page's own without its keys, which only the browser knows."""

    feature = SiteReports
    undoable = False
    address: str

    def apply(self, reports: SiteReports) -> None:
        reports.prepare(self.address)


def _figure_calls(scene: Scene, wells: Wellfield) -> dict[str, Call]:
    live, last = scene.live, float(wells.t.max())
    spans = wells.in_view({"x_axis": scene.x_axis, "y_axis": scene.y_axis})
    span = scene.unscaled_frame("breakthrough").span
    return {
        "plane": (site_tasks.plane, live, last, spans["x_axis"], spans["y_axis"]),
        "curve": (site_tasks.curve, scene.uncertain(), (0.0, max(span[1], last))),
    }


def _written(
    scene: Scene,
    site: Site,
    fit: SiteFit,
    wells: Wellfield,
    enquiry: Enquiry,
    address: str,
    found: Found,
    troubles: list[str],
) -> str:
    settings, units, heading = scene.settings, scene.units, scene.work.heading
    place = {
        "x": scene.x,
        **{one: getattr(settings.model, one) for one in settings.model.directions()},
    }
    about = " ".join(
        filter(None, [site.read.analyte, "at the wells of", site.results.name or "a site"])
    )
    return template("site.html").render(
        title=heading.get("title") or about[0].upper() + about[1:],
        author=heading.get("author"),
        date=datetime.date.today().isoformat(),
        fit=fit,
        is_as_fitted=modelling.is_as_fitted(scene, fit),
        forecast=summary(enquiry, found, troubles),
        cautions=cautions(scene, fit),
        receptor=", ".join(f"{k} = {_given(scene, k, at, 'L')}" for k, at in place.items()),
        limit=scene.limit and _given(scene, "limit", scene.limit, "M/L³"),
        time=units.written(scene.t, "T"),
        start=site.start_date if site.read.has_dates else None,
        curve="curve" in found and _curve_picture(scene, *found["curve"]),
        map="plane" in found and _map_picture(scene, site, wells, *found["plane"]),
        agreement=pictures.measured_against_modelled(site, fit),
        series=pictures.wells_over_time(site),
        problem=statement(settings, units).whole(),
        values=_values(scene, fit),
        equations=working.equations(settings, scene.kind, units)[:-1],
        taken=taken_from(site),
        site=site,
        wells=well_rows(site),
        notes=[*within(wells, settings.model)[1], *site.read.notes],
        link=f"{address}?{'#'.join(filter(None, write_link(scene)))}" if is_public(address) else "",
    )


def _given(scene: Scene, role: str, value: float | None, dimension: str) -> str:
    if ends := scene.ranges_in_force().ends.get(role):
        return f"{in_words(ends)} {scene.units.of(dimension)}".strip()
    return scene.units.written(value, dimension)


def _values(scene: Scene, fit: SiteFit) -> list[tuple[str, str, str]]:
    """Each of the model's numbers, and where it comes from."""
    settings, rows = scene.settings, []
    fitted = modelling.fitted_scene(fit.link)
    for role, control in settings.in_use().items():
        declared, value = control.declared, settings.value(control)
        if not control.is_number or role in ("y", "z"):
            continue
        origin = "given" if role in scene.given else "assumed"
        if way := settings.relations.get(role):
            origin = way.formula
        elif role in fit.values:
            then = (fit.values[role] or 0) * fitted.units.factor_to(scene.units, declared.dimension)
            origin = (
                "fitted" if math.isclose(then, value or 0, rel_tol=1e-6) else "given after the fit"
            )
        text = (
            declared.none_means if value is None else _given(scene, role, value, declared.dimension)
        )
        rows.append((f"{declared.label} {declared.symbol}", text, origin))
    return rows


def _curve_picture(scene: Scene, t: Any, c: Any, band: Any) -> str:
    """On a log axis, since a range of a factor of two can move the answer by decades."""
    limit, units = scene.limit, scene.units
    highest = max(c.max(), band[2].max() if band else 0, limit or 0, 1e-280)
    lowest = min(c.max(), limit or highest) / 100
    top = round_up(1.3 * highest, (1,))
    up = Axis((round_up(max(lowest, top / 10**_DECADES), (1,)), top), (248, 8), log=True)
    along = Axis((0.0, float(t[-1])), (LEFT, RIGHT))
    area = band and line_path(along([*band[0], *band[0][::-1]]), up([*band[1], *band[2][::-1]]))
    labels = f"Time t  [{units.of('T')}]", f"c at the receptor  [{units.of('M/L³')}]"
    seen = np.flatnonzero(c >= up.span[0])
    some = slice(max(seen[0] - 1, 0), seen[-1] + 2) if seen.size else slice(None)
    line = line_path(along(t[some]), up(c[some]))
    return str(
        pictures.drawings().forecast(along, up, labels, area, line, limit and float(up(limit)))
    )


def _map_picture(scene: Scene, site: Site, wells: Wellfield, x: Any, y: Any, c: Any) -> str:
    """At the time of the last samples. Each well has its own last result."""
    model: Any = scene.settings.model
    marks = []
    for index, (name, place) in enumerate(zip(wells.names, wells.places.tolist(), strict=True)):
        own = np.flatnonzero(wells.well == index)
        last = own[wells.t[own].argmax()]
        marks.append(Sampled(name, place[0], place[1], wells.c[last], wells.non_detect[last]))
    top = round_up(0.999 * max(c.max(), 1e-280), (1, 3))
    levels = levels_within(*wells.in_view({"colour_axis": (top / 1000, top)})["colour_axis"])
    source = model.source_span("x"), model.source_span("y")
    drawn = ModelOnMap(x, y, c, levels, scene.limit, source, (scene.x, model.y))
    units, latest = scene.units, float(wells.t.max())
    when = f"at t = {units.written(latest, 'T')}"
    if site.read.has_dates:
        when = f"on {as_date(max(site.read.time[row] for row in wells.row))}"
    caption = (
        f"In {units.of('M/L³')}, {when}. Each well has its last result, and ▽ is a non-detect."
    )
    caption += f" Red: the limit, {rounded(scene.limit)}." if scene.limit else ""
    labels = f"Distance x  [{units.of('L')}]", f"Offset y  [{units.of('L')}]"
    north = ("North", 90 - site.layout["bearing"]) if site.read.on_map else None
    return pictures.map_picture(marks, labels, caption, north, model=drawn)
