"""A scene as the keys of a link. docs/links.md describes the format."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from app import _tutorial as tutorial
from app._dials import known_dials
from app._numbers import exact, read_number, spelt
from app._scene import AXES, Scene
from app._setup import MOST_TABLE_ROWS, Setup
from solvers._model import offered
from solvers._reading.cells import quoted

FORMAT = 1
# Servers and proxies refuse long addresses, but never see what follows the #.
_LONGEST_IN_QUERY = 600
_LONGEST = 1_000_000
_MOST_NOTES = 8

# What a link that names no model starts from: every slider is live and visibly matters.
_OPENING = {
    "model": "Model4", "retardation": "2", "dispersion": "0.02", "duration": "3.5",
    "decay": "0.02", "source_decay": "0.06", "x": "2", "t": "5",
}  # fmt: skip


def link_keys(link: str) -> dict[str, str]:
    """The keys of `?query#fragment`, which count alike."""
    if len(link) > _LONGEST:
        raise ValueError(f"The link is longer than {_LONGEST:,} characters.")
    return dict(parse_qsl(link.removeprefix("?").replace("#", "&"), keep_blank_values=True))


def read_link(query: Mapping[str, str]) -> tuple[Scene, list[str]]:
    """The scene, and a note on each key that could not be used. The other keys still apply."""
    keys: dict[str, Any] = dict(query) if "model" in query else _OPENING | {**query}
    # Starting from the link's own model keeps another model's defaults out of it.
    first = keys["model"] if keys["model"] in offered() else _OPENING["model"]
    scene, notes = Scene(setup=Setup(first), page=tutorial.page_for(first)), []
    if keys.pop("format", str(FORMAT)) != str(FORMAT):
        notes.append("This link is in a format newer than this applet. Some of it may be missing.")
    if "levels" in keys or "times" in keys:
        keys["times"] = keys.get("times", ""), keys.pop("levels", "")
    for key in sorted(keys, key=_turn):
        try:
            if key == "times":
                scene.setup = scene.setup.with_table(*map(_read_series, keys[key]))
            else:
                notes += scene.change(key, keys[key])
        except ValueError as error:
            notes.append(f"The link's {quoted(key)} was left out. {error}")
    scene.fit([name for name in AXES if name not in scene.axes])
    more = [f"And {len(notes) - _MOST_NOTES} more."] * (len(notes) > _MOST_NOTES)
    return scene, notes[:_MOST_NOTES] + more


def _turn(key: str) -> int:
    """Each key is judged by those before it: x by the column, an axis by its scale."""
    if dial := known_dials().get(key):
        return 1 if dial.options else 2
    return 0 if key == "model" else 4 if key in AXES else 3


def _read_series(text: str) -> list[float]:
    return [read_number(item) for item in text.split(",", MOST_TABLE_ROWS)]


def write_link(scene: Scene) -> tuple[str, str]:
    """The query and the fragment that restore `scene`."""
    setup = scene.setup
    keys = setup_keys(setup) | {"x": exact(scene.x), "t": exact(scene.t)}
    if scene.kind != "resident":
        keys["kind"] = scene.kind
    if scene.log:
        keys["log"] = "1"
    keys |= {name: spelt(scene.axes[name]) for name in AXES}
    if scene.page != tutorial.page_for(setup.model_name):
        keys["page"] = scene.page
    keys["format"] = str(FORMAT)
    bulky = {key: keys[key] for key in ("times", "levels") if key in keys}
    if sum(map(len, bulky.values())) <= _LONGEST_IN_QUERY:
        bulky = {}
    query = tuple(item for item in keys.items() if item[0] not in bulky)
    return _encoded(query), _encoded(tuple(bulky.items()))


def setup_keys(setup: Setup) -> dict[str, str]:
    """Every value is spelt out, so that a link does not depend on defaults."""
    keys = {"model": setup.model_name}
    keys |= {dial.name: setup.spelt(dial) for dial in setup.dials.values()}
    idle = {role: value for role, value in setup.values.items() if role not in setup.dials}
    return keys | {role: spelt(value) for role, value in idle.items()}


@lru_cache(maxsize=32)
def _encoded(keys: tuple[tuple[str, str], ...]) -> str:
    return urlencode(keys, safe=",")
