"""A scene as the keys of a link. docs/links.md describes the format."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from app._numbers import as_text, exact, read_number
from app._parameters.controls import known_controls, offered
from app._parameters.model_change import without_idle_values
from app._parameters.relations import CHOSEN_BY, DIRECT, FROM, NONEQUILIBRIUM, RELATIONS
from app._parameters.settings import MOST_TABLE_ROWS, Settings
from app._parameters.units import UNIT_KEYS
from app._scene.axes import Unfitted
from app._scene.case import Case
from app._scene.edits import Set, read_cut, setters
from app._scene.opening import FIRST_MODEL, FORMAT_2_KEYS, FORMAT_3_KEYS, defaults_for, start_of
from app._scene.pins import PIN_NUMBERS
from app._scene.scene import Scene
from app._tutorial import pages
from app._words import index_among, one_of, quoted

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


def example(model: str) -> dict[str, str]:
    """The scene that a model's tutorial page starts from, if it names one."""
    page = pages.pages()[pages.page_for(model)]
    return link_keys(page.start) if page.model == model else {}


def start_keys(model: str) -> dict[str, str]:
    """The scene that a model opens on."""
    return example(model) or start_of(model)


def read_link(query: Mapping[str, str]) -> Scene:
    """The scene, with a note on each key that could not be used. The other keys still apply."""
    items = tuple(item for item in query.items() if not _TRACKING.fullmatch(item[0]))
    read = _read_once(items, pages.course())
    scene = Scene(**read.snapshot(), page=read.page, variant=read.variant)
    scene.notes += read.notes
    # The page writes every value into its address, also those that nobody has changed.
    start, values = _start_values(read.settings.model_name), read.settings.all_values().items()
    own = {role for role, value in values if role not in start or value != start[role]}
    scene.given = read.given & own
    return scene


@lru_cache(maxsize=16)
def _read_once(items: tuple[tuple[str, str], ...], course: object) -> Scene:
    """Cached, because a whole class opens the same link."""
    scene = read_values(dict(items))
    missing = [name for name in scene.axes if name not in scene.own_axes]
    scene.param.update(dict.fromkeys(missing, _UNTIL_FITTED), own_axes=frozenset())
    if missing:
        scene.fit_axes(Unfitted(frozenset(missing)))
    if len(scene.notes) > _MOST_NOTES:
        scene.notes[_MOST_NOTES:] = [f"And {len(scene.notes) - _MOST_NOTES} more."]
    return scene


@cache
def _start_values(model: str) -> dict[str, Any]:
    return read_values(start_keys(model)).settings.all_values()


def read_values(query: dict[str, str]) -> Scene:
    """The scene without the axes that the link leaves out, which are costly to fit."""
    if list(query) == ["model"]:
        query = query | example(query["model"])
    keys = defaults_for(query) | {**query}
    # Starting from the link's own model keeps another model's defaults out of it.
    first = keys["model"] if keys["model"] in offered() else FIRST_MODEL
    scene = Scene(settings=Settings(first), page=pages.page_for(first))
    if keys.pop("format", "1") not in ("1", "2", "3", "4"):
        scene.notes.append(
            "This link is in a format newer than this applet. Some of it may be missing."
        )
    if "levels" in keys:
        keys.setdefault("times", "")
    order = [key for key in setters() if key in keys and key != "levels"]
    order += [key for key in keys if key not in setters()]
    overruled, refused = [], {}
    for key in order:
        if key in scene.settings.given_by:
            overruled += [key] if key in query else []
        elif why := _refusal(scene, key, keys):
            refused[key] = why
    for key, why in refused.items():
        # A value may have clashed only with a default, which a later key has replaced.
        if key not in known_controls() or _refusal(scene, key, keys):
            scene.notes.append(f"The link's {quoted(key)} was left out. {why}")
    for key in overruled:
        formula = scene.settings.relations[key].formula.replace("_", "")
        scene.notes.append(f"The link's {quoted(key)} was left out, since it also gives {formula}.")
    return scene


def _refusal(scene: Scene, key: str, keys: dict[str, str]) -> str:
    """Apply one key, or say why not."""
    try:
        with scene.all_or_nothing():
            if key == "times":
                series = (_read_series(keys.get(name, "")) for name in ("times", "levels"))
                scene.settings = scene.settings.with_table(*series)
                scene.given |= {"times", "levels"}
            elif FROM.get(key) in NONEQUILIBRIUM:
                # The values that make it fit come later.
                scene.settings = scene.settings.with_relation(key, keys[key])
            elif key in _PINS:
                scene.pins = scene.pins | {_PINS[key]: _read_pin(keys[key], scene)}
            else:
                Set(key, keys[key]).apply(scene)
    except ValueError as error:
        return str(error)
    return ""


def _read_series(text: str) -> list[float]:
    return [read_number(item) for item in text.split(",", MOST_TABLE_ROWS)]


def _read_pin(text: str, scene: Scene) -> Case:
    """A pin is written as its differences from the link's own scene."""
    keys = dict(item.partition(":")[::2] for item in text.split(";") if item)
    x, t = (read_cut(scene, k, keys.pop(k)) if k in keys else None for k in "xt")
    kind, species = keys.pop("kind", "resident"), keys.pop("species", "0")
    adapts = one_of(("0", "1"), keys.pop("adapts", "0")) == "1"
    model = one_of(offered(), keys.pop("model", scene.settings.model_name))
    settings = _pin_settings(model, keys, scene)
    settings.check_kind(kind)
    return Case(settings, kind, x, t, index_among(settings.model.species(), species), adapts)


def _pin_settings(model: str, keys: dict[str, str], scene: Scene) -> Settings:
    """A value that the pin does not mention keeps the scene's number, and if it can, its way."""
    live = scene.settings
    settings = Settings(model, live.all_values())
    ways = {FROM[key]: keys.pop(key) for key in FROM if key in keys}
    ways = dict(CHOSEN_BY[name] for name in keys if name in CHOSEN_BY) | ways
    rows = {name: _read_series(keys.pop(name)) for name in ("times", "levels") if name in keys}
    typed: set[str] = set()
    for name in sorted(keys, key=lambda name: name not in settings.form):
        if name not in known_controls():
            raise ValueError(f"{model} has no {quoted(name)}.")
        control = settings.control_for(name)
        values = {**settings.values, control.role: control.read(keys[name], scene.units)}
        settings, typed = replace(settings, values=values), {*typed, control.role}
    if len(rows) == 1:
        raise ValueError("A table needs both times and levels.")
    if rows:
        settings = settings.with_table(*rows.values())
    for role in filter(settings.controls.__contains__, RELATIONS):
        word = ways.get(role, DIRECT if role in typed else live.given_by.get(role, DIRECT))
        if one_of([DIRECT, *RELATIONS[role]], word) != DIRECT:
            values = {r: value for r, value in settings.values.items() if r != role}
            given = Settings(model, values, {**settings.given_by, role: word})
            is_meant = role in ways or typed.intersection(given.relations[role].inputs) - {
                *settings.controls
            }
            if is_meant or given.resolved[role] == settings.resolved[role]:
                settings = given
    if not settings.given_by.keys() >= {*NONEQUILIBRIUM}:
        settings = settings.given(NONEQUILIBRIUM[0], DIRECT)
    for role in typed - {*settings.declared, *settings.in_use()}:
        raise ValueError(f"{model} has no {quoted(role)}.")
    return without_idle_values(settings).checked()


def _pin_keys(pin: Case, live: Settings) -> dict[str, str]:
    own, values = pin.settings, live.all_values()
    keys = {"model": own.model_name} if own.model_name != live.model_name else {}
    changed = {r: c for r, c in own.in_use().items() if values.get(r, ()) != own.value(c)}
    if any(control.is_series for control in changed.values()):
        changed |= {role: control for role, control in own.controls.items() if control.is_series}
    keys |= {c.name: own.as_text(c) for role, c in changed.items() if role not in own.given_by}
    for role in filter(own.controls.__contains__, RELATIONS):
        word = own.given_by.get(role, DIRECT)
        if word == DIRECT and role in live.given_by:
            inherited = Settings(
                own.model_name, values | own.all_values(), {role: live.given_by[role]}
            )
            if inherited.resolved[role] == own.all_values()[role]:
                keys[role] = own.as_text(own.controls[role])
        elif word != DIRECT and (role in changed or word != live.given_by.get(role)):
            keys[f"{role}_from"] = word
    keys |= {name: exact(at) for name in "xt" if (at := getattr(pin, name)) is not None}
    flags = {"kind": pin.kind, "species": str(pin.species), "adapts": str(int(pin.adapts))}
    keys |= {key: text for key, text in flags.items() if text not in ("resident", "0")}
    # An empty value would not survive every server.
    return keys or {"model": own.model_name}


def write_link(scene: Scene) -> tuple[str, str]:
    """The query and the fragment that restore `scene`."""
    settings = scene.settings
    keys = settings_keys(settings) | {"x": exact(scene.x), "t": exact(scene.t)}
    if scene.limit:
        keys["limit"] = exact(scene.limit)
    if scene.kind != "resident":
        keys["kind"] = scene.kind
    if scene.species:
        keys["species"] = str(scene.species)
    keys |= dict.fromkeys(scene.switched_on, "1")
    keys |= {key: unit for key, which in UNIT_KEYS.items() if (unit := getattr(scene.units, which))}
    has_ways = False
    for number, pin in sorted(scene.pins.items()):
        own = _pin_keys(pin, settings)
        keys[f"pin{number}"] = ";".join(map(":".join, own.items()))
        has_ways |= any(
            k in FROM or k in pin.settings.in_use().keys() - pin.settings.controls for k in own
        )
    unfitted = scene.unfitted.certain if scene.unfitted else ()
    keys |= {name: as_text(span) for name, span in scene.axes.items() if name not in unfitted}
    if scene.page != pages.page_for(settings.model_name):
        keys["page"] = scene.page
    if scene.variant and pages.pages()[scene.page].vary:
        keys["variant"] = str(scene.variant)
    keys["format"] = "4" if has_ways else _format(scene, keys)
    bulky = {key: keys[key] for key in ("times", "levels", *_PINS) if key in keys}
    if sum(map(len, bulky.values())) <= _LONGEST_IN_QUERY:
        bulky = {}
    query = tuple(item for item in keys.items() if item[0] not in bulky)
    return _encoded(query), _encoded(tuple(bulky.items()))


def _format(scene: Scene, keys: dict[str, str]) -> str:
    """The oldest that can hold the scene, so that an older server opens it without a note."""
    cases = [scene.live, *scene.pins.values()]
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
    return keys | {role: as_text(value) for role, value in idle.items()}


@lru_cache(maxsize=32)
def _encoded(keys: tuple[tuple[str, str], ...]) -> str:
    return urlencode(keys, safe=",:;")
