"""A pin as it stands in a link: its differences from the link's own scene."""

from dataclasses import replace

from app._numbers import exact
from app._parameters.controls import known_controls, offered
from app._parameters.model_change import without_idle_values
from app._parameters.relations import DIRECT, FROM, NONEQUILIBRIUM, RELATIONS
from app._parameters.settings import Settings
from app._parameters.tables import SOURCE_TABLE, TABLE_OF, TABLES, TableKind
from app._scene.case import Case
from app._scene.edits import read_cut
from app._scene.scene import Scene
from app._words import index_among, one_of, quoted
from solvers._units.typed import read_number


def read_series(text: str, kind: TableKind) -> list[float]:
    """Only the source's table cannot do without rows."""
    items = text.split(",", SOURCE_TABLE.most_rows) if text or kind is SOURCE_TABLE else []
    return [read_number(item) for item in items]


def read_pin(text: str, scene: Scene) -> Case:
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
    ways = dict(filter(None, map(settings.chosen_by, keys))) | ways
    rows = {
        name: read_series(keys.pop(name), kind) for name, kind in TABLE_OF.items() if name in keys
    }
    typed: set[str] = set()
    for name in sorted(keys, key=lambda name: name not in settings.form):
        if name not in known_controls():
            raise ValueError(f"{model} has no {quoted(name)}.")
        control = settings.control_for(name)
        values = {**settings.values, control.role: control.read(keys[name], scene.units)}
        settings, typed = replace(settings, values=values), {*typed, control.role}
    # Only both tables together with all else have to make a model.
    settings = replace(
        settings, values={**settings.values, **{k: tuple(v) for k, v in rows.items()}}
    )
    for kind in (one for one in TABLES.values() if rows.keys() & one.series):
        if not rows.keys() >= {*kind.series}:
            raise ValueError(f"A table needs both {' and '.join(kind.series)}.")
        settings = settings.with_table(rows[kind.series[0]], rows[kind.series[1]], kind)
    for role in typed & {role for role, word in ways.items() if word != DIRECT}:
        raise ValueError(f"It gives {quoted(role)} in two ways.")
    for role in filter(settings.controls.__contains__, RELATIONS):
        word = ways.get(role, DIRECT if role in typed else live.given_by.get(role, DIRECT))
        if one_of([DIRECT, *RELATIONS[role]], word) != DIRECT:
            values = {r: value for r, value in settings.values.items() if r != role}
            given = Settings(model, values, {**settings.given_by, role: word})
            inputs = {*given.relations[role].inputs} - {*settings.controls}
            is_meant = role in ways or typed & inputs
            if is_meant or given.resolved[role] == settings.resolved[role]:
                settings = given
    if not settings.given_by.keys() >= {*NONEQUILIBRIUM}:
        settings = settings.given(NONEQUILIBRIUM[0], DIRECT)
    for role in {*typed, *ways} - {*settings.declared, *settings.in_use()}:
        raise ValueError(f"{model} has no {quoted(role)}.")
    return without_idle_values(settings).checked()


def pin_keys(pin: Case, live: Settings) -> dict[str, str]:
    own, values = pin.settings, live.all_values()
    merged = values | own.all_values()
    keys = {"model": own.model_name} if own.model_name != live.model_name else {}
    changed = {r: c for r, c in own.in_use().items() if values.get(r, ()) != own.value(c)}
    for name in changed.keys() & TABLE_OF:
        changed |= {role: own.controls[role] for role in TABLE_OF[name].series}
    keys |= {c.name: own.as_text(c) for role, c in changed.items() if role not in own.given_by}
    for role in filter(own.controls.__contains__, RELATIONS):
        word = own.given_by.get(role, DIRECT)
        if word == DIRECT and role in live.given_by:
            inherited = Settings(own.model_name, merged, {role: live.given_by[role]})
            if inherited.resolved[role] == merged[role]:
                keys[role] = own.as_text(own.controls[role])
        elif word != DIRECT and (role in changed or word != live.given_by.get(role)):
            keys[f"{role}_from"] = word
    keys |= {name: exact(at) for name in "xt" if (at := getattr(pin, name)) is not None}
    flags = {"kind": pin.kind, "species": str(pin.species), "adapts": str(int(pin.adapts))}
    keys |= {key: text for key, text in flags.items() if text not in ("resident", "0")}
    # An empty value would not survive every server.
    return keys or {"model": own.model_name}
