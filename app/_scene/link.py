"""A scene as the keys of a link. docs/links.md describes the format."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import groupby, takewhile, zip_longest
from urllib.parse import parse_qsl, urlencode

from app._numbers import as_text, exact
from app._parameters.controls import known_controls, offered
from app._parameters.model_change import differs
from app._parameters.relations import FROM, NONEQUILIBRIUM
from app._parameters.settings import Settings
from app._parameters.statement import with_value
from app._parameters.tables import TABLE_OF, TABLES
from app._parameters.units import UNIT_KEYS
from app._scene.axes import Unfitted
from app._scene.edits import Set, remembering_refusal, setters
from app._scene.opening import (
    FIRST_MODEL,
    FIRST_PAGE,
    FORMAT_2_KEYS,
    FORMAT_3_KEYS,
    defaults_for,
    start_of,
)
from app._scene.pin_keys import pin_keys, read_pin, read_series
from app._scene.pins import PIN_NUMBERS
from app._scene.ranges import in_link
from app._scene.scene import Scene
from app._tutorial import pages
from app._tutorial.page import Page
from app._words import listed, quoted

# Servers and proxies refuse long addresses, but never see what follows the #.
_LONGEST_IN_QUERY = 1500
_LONGEST = 1_000_000
_MOST_NOTES = 8
# Good for a linear and for a log axis.
_UNTIL_FITTED = (1e-6, 1.0)
# What mail programs and social networks add to any link that passes through them.
_TRACKING = re.compile(r"(utm|mc|pk|mtm)_\w+|\w+clid|[gw]braid|igshid|_g[al]")
_PINS = {f"pin{number}": number for number in PIN_NUMBERS}


def link_keys(link: str) -> dict[str, str]:
    """The keys of `?query#fragment`, which count alike."""
    if len(link) > _LONGEST:
        raise ValueError(f"The link is longer than {_LONGEST:,} characters.")
    return dict(parse_qsl(link.removeprefix("?").replace("#", "&"), keep_blank_values=True))


def _model_page(model: str) -> Page:
    page = pages.pages()[pages.page_for(model)]
    return page if page.model == model else Page("")


def _example(model: str) -> dict[str, str]:
    """The scene that a model's tutorial page names, if it names one."""
    page = _model_page(model)
    return link_keys(page.example or page.start)


def start_keys(model: str, *, is_plain: bool = False) -> dict[str, str]:
    """The scene that a model opens on. The plain one has no units, unless the model needs them."""
    return (link_keys(_model_page(model).start) if is_plain else _example(model)) or start_of(model)


def own_cuts(query: Mapping[str, str]) -> list[str]:
    """Those of x and t that a link gives, unless the page has only written its opening's there."""
    openings = start_of(FIRST_MODEL), link_keys(_model_page(query.get("model", "")).example)
    given = (name for name in "xt" if name in query)
    return [name for name in given if all(query[name] != keys.get(name) for keys in openings)]


def _opened(query: dict[str, str]) -> tuple[dict[str, str], bool]:
    """A link that holds no scene has that of its page. The flag is for a lesson's, at t = 0."""
    page, others = pages.pages()[query.get("page", FIRST_PAGE)], query.keys() - {"page", "variant"}
    if page.has_question and others <= {"present"}:
        return (link_keys(page.first_scene) or start_of(FIRST_MODEL)) | query, page.is_lesson
    if others:
        return query, False
    model = page.model if page.model in offered() else FIRST_MODEL
    return start_keys(model) | {"page": FIRST_PAGE} | query, False


def read_link(query: Mapping[str, str]) -> Scene:
    """The scene, with a note on each key that could not be used. The other keys still apply."""
    keys, is_predicting = _opened({k: v for k, v in query.items() if not _TRACKING.fullmatch(k)})
    read = _read_once(tuple(keys.items()), pages.course())
    scene = Scene(**read.without_work(), page=read.page, variant=read.variant)
    scene.notes += read.notes
    scene.typed |= read.typed
    # The page writes every value into its address, also those that nobody has changed.
    model, values = read.settings.model_name, read.settings.all_values().items()
    starts = _starts(model, pages.course())
    own = [{*dict(values - one.settings.all_values().items())} for one in starts]
    scene.given = read.given & min(own, key=len)
    if any(read.t == one.t for one in starts):
        scene.t_from = "example"
    is_example = not own[0] and _model_page(model).example and read.units == starts[0].units
    scene.has_example_units = bool(is_example)
    if is_predicting:
        # What would be drawn beside the live curve could give the answer away.
        scene.param.update(t=0.0, t_from="student", pins={}, overlays=())
    return scene


@lru_cache(maxsize=16)
def _read_once(items: tuple[tuple[str, str], ...], course: object) -> Scene:
    """Cached, because a whole class opens the same link."""
    scene = read_values(query := dict(items))
    if "format" not in query and list(query) != ["model"]:
        scene.notes += _loose_ends(scene, {*query})
    missing = [name for name in scene.axes if name not in scene.own_axes]
    scene.param.update(dict.fromkeys(missing, _UNTIL_FITTED), own_axes=frozenset())
    if missing:
        scene.fit_axes(Unfitted(frozenset(missing)))
    if len(scene.notes) > _MOST_NOTES:
        scene.notes[_MOST_NOTES:] = [f"And {len(scene.notes) - _MOST_NOTES} more."]
    return scene


@lru_cache(maxsize=32)
def _starts(model: str, course: object) -> list[Scene]:
    return [read_values(start_keys(model, is_plain=one)) for one in (False, True)]


def read_values(query: dict[str, str]) -> Scene:
    """The scene without the axes that the link leaves out, which are costly to fit."""
    if list(query) == ["model"]:
        query = query | link_keys(_model_page(query["model"]).start)
    keys = defaults_for(query) | {**query}
    # Starting from the link's own model keeps another model's defaults out of it.
    first = keys["model"] if keys["model"] in offered() else FIRST_MODEL
    scene = Scene(settings=Settings(first), page=pages.page_for(first))
    if keys.pop("format", "1") not in ("1", "2", "3", "4", "5", "6", "7"):
        scene.notes.append(
            "This link is in a format newer than this applet. Some of it may be missing."
        )
    # A table is read whole, under the key of its first series.
    seconds = {second: first for first, second in (kind.series for kind in TABLES.values())}
    keys = {first: "" for second, first in seconds.items() if second in keys} | keys
    order = [key for key in setters() if key in keys and key not in seconds]
    order += [key for key in keys if key not in setters()]
    overruled: list[str] = []
    # x and the pins rest on the model's values, so those have to be complete first.
    of_model = {*takewhile(lambda key: key != "x", setters())}
    for _, some in groupby(order, of_model.__contains__):
        refused = {}
        for key in some:
            if key in scene.settings.given_by:
                overruled += [key] if key in query else []
            elif why := _refusal(scene, key, keys):
                refused[key] = why
        for key, why in refused.items():
            # A value may have clashed only with a default, which a later key has replaced.
            if key not in known_controls() or _refusal(scene, key, keys):
                what = TABLE_OF[key].name if key in TABLE_OF else quoted(key)
                scene.notes.append(f"The link's {what} was left out. {why}")
    for key in overruled:
        formula = scene.settings.relations[key].formula.replace("_", "")
        scene.notes.append(f"The link's {quoted(key)} was left out, since it also gives {formula}.")
    scene.drop_idle_ranges()
    return scene


def _loose_ends(scene: Scene, keys: set[str]) -> Iterator[str]:
    """In a link that was written by hand: values with no effect, and inputs that are missing."""
    settings, used = scene.settings, scene.settings.in_use()
    roles = {known_controls()[key].role: key for key in sorted(keys & known_controls().keys())}
    # Some count in another number of dimensions, and θ counts for the mass balance.
    ways = (way for role, way in settings.relations.items() if role in settings.declared)
    useful = {*settings.declared, *(name for way in ways for name in way.inputs), "porosity"}
    idle = [
        quoted(key)
        for role, key in roles.items()
        if role not in useful and differs(settings.in_force.get(role), settings.values.get(role))
    ]
    if idle:
        has_kd = "distribution" in roles.keys() - useful
        advice = " K_d sets R only with retardation_from=kd." * has_kd
        yield f"The link's {listed(idle)} {'have' if idle[1:] else 'has'} no effect here.{advice}"
    inputs = (one for role, one in used.items() if role not in (*settings.controls, *roles))
    if taken := [with_value(one, v, scene.units) for one in inputs if (v := settings.value(one))]:
        yield f"The link does not give these, so the page took {listed(taken)}."


def _refusal(scene: Scene, key: str, keys: dict[str, str]) -> str:
    """Apply one key, or say why not."""
    try:
        with scene.all_or_nothing():
            if kind := TABLE_OF.get(key):
                along, levels = (keys.get(name, "") for name in kind.series)
                rows = zip_longest(along.split(","), levels.split(","), fillvalue="")
                with remembering_refusal(scene, kind.key, "\n".join(map("\t".join, rows))):
                    series = read_series(along, kind), read_series(levels, kind)
                    scene.settings = scene.settings.with_table(*series, kind)
                scene.given |= {*kind.series}
            elif FROM.get(key) in NONEQUILIBRIUM:
                # The values that make it fit come later.
                scene.settings = scene.settings.with_relation(key, keys[key])
            elif key in _PINS:
                scene.pins = scene.pins | {_PINS[key]: read_pin(keys[key], scene)}
            else:
                Set(key, keys[key]).apply(scene)
    except ValueError as error:
        return str(error)
    return ""


def write_link(scene: Scene) -> tuple[str, str]:
    """The query and the fragment that restore `scene`."""
    settings = scene.settings
    keys = settings_keys(settings) | {"x": exact(scene.x), "t": exact(scene.t)}
    if scene.limit:
        keys["limit"] = exact(scene.limit)
    if ranges := scene.ranges_in_force():
        numbers = scene.numbers()
        keys |= {numbers[role][0].name: in_link(ends) for role, ends in ranges.ends.items()}
    if ranges.correlations:
        keys["correlations"] = ranges.correlations_in_link()
    if scene.histogram:
        keys["histogram"] = str(scene.histogram)
    if scene.kind != "resident":
        keys["kind"] = scene.kind
    if scene.species:
        keys["species"] = str(scene.species)
    keys |= dict.fromkeys(scene.switched_on, "1")
    keys |= {key: unit for key, which in UNIT_KEYS.items() if (unit := getattr(scene.units, which))}
    has_ways = False
    for number, pin in sorted(scene.pins.items()):
        own = pin_keys(pin, settings)
        keys[f"pin{number}"] = ";".join(map(":".join, own.items()))
        inputs = pin.settings.in_use().keys() - pin.settings.controls
        has_ways |= not own.keys().isdisjoint([*FROM, *inputs])
    unfitted = scene.unfitted.certain if scene.unfitted else ()
    keys |= {name: as_text(span) for name, span in scene.axes.items() if name not in unfitted}
    if scene.page != pages.page_for(settings.model_name):
        keys["page"] = scene.page
    if scene.variant and pages.pages()[scene.page].vary:
        keys["variant"] = str(scene.variant)
    keys["format"] = _format(scene, keys, has_ways=has_ways)
    bulky = {key: keys[key] for key in (*TABLE_OF, *_PINS) if key in keys}
    if sum(map(len, bulky.values())) <= _LONGEST_IN_QUERY:
        bulky = {}
    query = tuple(item for item in keys.items() if item[0] not in bulky)
    return _encoded(query), _encoded(tuple(bulky.items()))


def _format(scene: Scene, keys: dict[str, str], *, has_ways: bool) -> str:
    """The oldest that can hold the scene, so that an older server opens it without a note."""
    if scene.ranges:
        return "7"
    cases = [scene.live, *scene.pins.values()]
    has_layers = any("layers" in case.settings.all_values() for case in cases)
    if has_layers or scene.downwards or scene.hectares:
        return "6"
    if scene.histogram:
        return "5"
    if has_ways:
        return "4"
    is_new = any(FORMAT_3_KEYS & case.settings.controls.keys() for case in cases)
    is_new |= "variant" in keys
    if "first_term" in keys or is_new or any(case.adapts or case.t == math.inf for case in cases):
        return "3"
    return "1" if FORMAT_2_KEYS.isdisjoint(keys) else "2"


def settings_keys(settings: Settings) -> dict[str, str]:
    """Every value is written out, so that a link does not depend on defaults."""
    keys = {"model": settings.model_name}
    own = (control for role, control in settings.controls.items() if role not in settings.given_by)
    keys |= {control.name: settings.as_text(control) for control in own}
    keys |= {f"{role}_from": word for role, word in settings.given_by.items()}
    idle = {role: value for role, value in settings.values.items() if role not in settings.controls}
    keys |= {role: as_text(value) for role, value in idle.items()}
    return {key: text for key, text in keys.items() if text or key not in TABLE_OF}


@lru_cache(maxsize=32)
def _encoded(keys: tuple[tuple[str, str], ...]) -> str:
    return urlencode(keys, safe=",:;")
