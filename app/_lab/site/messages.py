"""The messages that load a site's wells, describe the site and fit it."""

import base64
import datetime
import math
import re
from pathlib import Path

from msgspec.structs import replace

from app._lab.lab import SITE_ENTRY, Lab, LabEntry, LabMessage
from app._lab.loading.points import is_corrected
from app._lab.site.entries import read_bearing, read_date
from app._lab.site.modelling import (
    RELEASES,
    as_typed,
    choose_release,
    first_input,
    fittable,
    fitted_scene,
    holds_fitted,
    is_modelled,
    keep_site,
    obstacle,
    site_of,
)
from app._lab.site.placing import some
from app._lab.site.reading import AFRESH, OF_PLACES, OPTIONS
from app._lab.site.state import Site, SiteFile
from app._numbers import exact
from app._scene.edits import Enter
from app._scene.starts import SetScene
from app._words import index_among, one_of, quoted
from solvers import Quantity
from solvers._units.spellings import read_in, read_unit, split_unit
from solvers._units.typed import is_endless

LENGTH_UNITS = ("m", "ft", "cm", "km")
_EXAMPLE = Path(__file__).with_name("example.csv")


class OpenSite(LabMessage):
    """The results, or with the `key` "places" the wells' places. Typed text has no name."""

    key: str
    name: str
    base64: str

    def apply(self, lab: Lab) -> None:
        file = SiteFile(" ".join(self.name.split())[:120], base64.b64decode(self.base64))
        old = lab.work.site or Site()
        if self.key == "places":
            options = {name: text for name, text in old.options.items() if name not in OF_PLACES}
            new = replace(site_of(lab), places=file, options=options, typed_places={}, fit=None)
        elif is_corrected(old.results.content, file.content):
            new = replace(old, results=file, fit=None)
        else:
            # The wells of another file may have the same names and stand elsewhere.
            new = Site(file, free=old.free, start_date=old.start_date)
        keep_site(lab, _to_be_read(new))
        lab.forget_refusals(SITE_ENTRY)


class OpenExampleSite(LabMessage):
    def apply(self, lab: Lab) -> None:
        keep_site(lab, Site(SiteFile("example-site.csv", _EXAMPLE.read_bytes())))
        lab.forget_refusals(SITE_ENTRY)
        lab.scene.notes.append(
            "In this made-up site, a strip 15 m wide has leaked 10 mg/L of benzene since "
            "2014-01-01. K is 3 to 12 m/d, the gradient is 0.005, θ is 0.25 and R is 1.6."
        )


class RemoveSite(LabMessage):
    def apply(self, lab: Lab) -> None:
        keep_site(lab, None)
        lab.scene.is_site = False
        lab.forget_refusals(SITE_ENTRY)


class DescribeSite(LabEntry):
    """A well's keys, such as "x 3", and a tick's, such as "free decay", have two words."""

    def enter(self, lab: Lab) -> None:
        site, (key, _, which), text = site_of(lab), self.key.partition(" "), self.text.strip()
        if key == "release":
            return choose_release(lab, one_of(RELEASES, text))
        if key == "removal":
            return _remove_source(lab, site, text)
        if key == "free":
            role = one_of(fittable(lab.scene.settings), which)
            free = [one for one in site.free if one != role] + [role] * (text == "1")
            if text != "1":
                _take_back_fitted(lab, site, first_input(lab.scene.settings, role).role)
            return keep_site(lab, replace(site, free=tuple(free), problem=""))
        if key == "weights":
            return keep_site(lab, replace(site, weights=one_of(("log", "equal"), text), problem=""))
        # All else moves the samples, so that a fit no longer belongs to them.
        new = replace(site, fit=None, problem="")
        if key in OPTIONS:
            new = _answered(new, key, text)
        elif key == "start":
            new = _started(lab, new, text)
        elif key == "typed_unit":
            new = replace(new, typed_unit=one_of(LENGTH_UNITS, text))
        elif which:
            new = _with_well(new, key, site.read.names[index_among(site.read.names, which)], text)
        else:
            new = _laid_out(new, one_of(("east", "north", "bearing"), key), text)
        is_same = new == replace(site, fit=None, problem="")
        if site.fit and not is_same:
            lab.scene.notes.append("That changes the samples, so fit the wells again.")
        return keep_site(lab, site if is_same else new)


class FitSite(LabMessage):
    def apply(self, lab: Lab) -> None:
        if why := obstacle(lab):
            raise ValueError(why)
        keep_site(lab, replace(site_of(lab), is_fitting=True, problem=""))


class StopSiteFit(LabMessage):
    def apply(self, lab: Lab) -> None:
        keep_site(lab, replace(site_of(lab), is_fitting=False))


class BackToSite(LabMessage):
    """Brings back the fitted scene. A receptor and a limit that belong to the site stay."""

    def apply(self, lab: Lab) -> None:
        scene, fit = lab.scene, site_of(lab).fit
        if not fit:
            raise ValueError("The site has no fit yet.")
        fitted = fitted_scene(fit.link)
        keeps = is_modelled(scene) and scene.units == fitted.units
        x, limit = (scene.x, scene.limit) if keeps else (fitted.x, fitted.limit)
        wells, source = scene.placed_wells(), scene.settings.controls.get("duration")
        # A removal after the last sample belongs to the forecast, and not to the fit.
        lasts = scene.settings.value(source) if keeps and source else None
        removal = as_typed(scene, "duration") if wells and lasts and lasts >= wells.t.max() else ""
        if lab.work.run:
            lab.keep(earlier=lab.moment(), before_fit=None)
            lab.put(None)
        SetScene(fit.link).apply(scene)
        scene.param.update(is_site=True, limit=limit, given=frozenset(scene.settings.in_use()))
        scene.place_observer(x)
        if removal and (control := fitted.settings.controls.get("duration")):
            before = fitted.settings.value(control)
            if wells and (before or math.inf) >= wells.t.max():
                Enter("duration", removal).apply(scene)
        scene.keep_in_view()


def _take_back_fitted(lab: Lab, site: Site, role: str) -> None:
    """A value that is held has to be the student's own, and not what an earlier fit left."""
    scene = lab.scene
    if not holds_fitted(scene, site, role):
        return
    control, (fitted, typed) = scene.settings.in_use()[role], site.overwritten[role]
    if typed:
        Enter(control.name, typed).apply(scene)
        scene.notes.append(f"The {control.in_words} is {typed} again, as you gave it.")
    else:
        scene.param.update(given=scene.given - {role}, ranges=scene.ranges.without([role]))
        scene.notes.append(f"Give the {control.in_words} to hold. The fit had found {fitted}.")


def _to_be_read(site: Site) -> Site:
    if not site.results.content and site.reading:
        raise ValueError("The work file does not hold so large a file. Choose the file again.")
    return replace(site, reading=None, is_fitting=False, problem="")


def _answered(site: Site, option: str, text: str) -> Site:
    read = site.read
    possible = read.possible.get(option, {}) | (read.choices if option == read.asked else {})
    # To answer a question takes nothing back.
    stale = AFRESH.get(option, ()) if option != read.asked else ()
    options = {name: one for name, one in site.options.items() if name not in stale}
    answer = one_of(possible, text) if possible else text[:40]
    return _to_be_read(replace(site, options=options | {option: answer}))


def _started(lab: Lab, site: Site, text: str) -> Site:
    """The source's removal keeps its date."""
    if not site.read.has_dates:
        unit = site.units.time
        return replace(site, start_time=_bounded(read_in(text or "0", unit, read_unit(unit))))
    start, removal = read_date(text) if text else None, removal_date(lab, site)
    new = replace(site, start_date=start)
    if start and removal:
        _remove_source(lab, new, removal.isoformat())
    return new


def removal_date(lab: Lab, site: Site) -> datetime.date | None:
    scene = lab.scene
    control, days = scene.settings.controls.get("duration"), scene.units.days_in_one()
    if not (is_modelled(scene) and control and site.start_date and site.read.has_dates and days):
        return None
    try:
        return site.start_date + datetime.timedelta(round(days * scene.settings.value(control)))
    except (TypeError, OverflowError):
        return None


def _remove_source(lab: Lab, site: Site, text: str) -> None:
    """On a date, or after a time such as 12 y."""
    scene, days = lab.scene, lab.scene.units.days_in_one()
    if not (is_modelled(scene) and "duration" in scene.settings.controls and days):
        raise ValueError("Only a leak can be removed.")
    if not text or is_endless(text):
        return Enter("duration", "inf").apply(scene)
    is_time = read_unit(split_unit(re.split(r" to |\.\.", text)[-1])[1]) is not None
    if is_time or not site.read.has_dates:
        return Enter("duration", text).apply(scene)
    if not site.start_date:
        raise ValueError("First give the date on which the leak began.")
    if (lasts := (read_date(text) - site.start_date).days) <= 0:
        raise ValueError("The source can be removed only after the leak has begun.")
    return Enter("duration", exact(float(f"{lasts / days:.14g}"))).apply(scene)


def _with_well(site: Site, key: str, name: str, text: str) -> Site:
    if one_of(("use", "x", "y", "z"), key) == "use":
        left_out = [one for one in site.left_out if one != name] + [name] * (text != "1")
        return replace(site, left_out=left_out)
    own = {axis: at for axis, at in site.typed_places.get(name, {}).items() if axis != key}
    own |= {key: _length(site, text)} if text else {}
    return replace(site, typed_places=site.typed_places | {name: own})


def _laid_out(site: Site, key: str, text: str) -> Site:
    """A well's name stands for its place."""
    layout = {name: value for name, value in site.layout.items() if name != key}
    wells = [name for name in site.read.names if _letters(name) == _letters(text)]
    if key != "bearing" and text[:1].isalpha():
        if len(wells) != 1:
            raise ValueError(
                f"{quoted(text)} is no number, and not one of {some(site.read.names)}."
            )
        east, north, _ = site.place_of(wells[0])
        if math.isnan(east + north):
            raise ValueError("That well has no place yet.")
        layout |= {"east": east, "north": north}
    elif text:
        layout[key] = read_bearing(text) if key == "bearing" else _length(site, text)
    return replace(site, layout=layout)


def _letters(name: str) -> list[str]:
    """The same for MW-1, mw 1 and MW01."""
    return [piece.lstrip("0") for piece in re.findall(r"\d+|[^\W\d_]", name.casefold())]


def _length(site: Site, text: str) -> float:
    return _bounded(read_in(text, site.units.length, read_unit(site.units.length)))


def _bounded(value: float) -> float:
    if abs(value) > Quantity.LARGEST**0.5:
        raise ValueError(f"{exact(value)} is too large.")
    return value
