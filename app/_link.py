"""A scene as the query of a link. docs/links.md describes the format."""

from collections.abc import Mapping
from urllib.parse import urlencode

from app import _tutorial as tutorial
from app._numbers import exact, quoted
from app._scene import AXES, Scene
from app._setup import Setup, known_dials
from solvers._model import offered

FORMAT = 1

# What a link that names no model starts from: every slider is live and visibly matters.
_OPENING = {
    "model": "Model4", "retardation": "2", "dispersion": "0.02", "duration": "3.5", "decay": "0.02",
    "source_decay": "0.06", "x": "2", "t": "5",
}  # fmt: skip


def read_link(query: Mapping[str, str]) -> tuple[Scene, list[str]]:
    """The scene, and a note on each key that could not be used. The other keys still apply."""
    keys = dict(query) if "model" in query else _OPENING | {**query}
    # Starting from the link's own model keeps another model's defaults out of it.
    first = keys["model"] if keys["model"] in offered() else _OPENING["model"]
    scene, notes = Scene(setup=Setup(first), page=tutorial.page_for(first)), []
    if keys.pop("format", str(FORMAT)) != str(FORMAT):
        notes.append("This link is in a format newer than this applet. Some of it may be missing.")
    for key in sorted(keys, key=_turn):
        try:
            notes += scene.change(key, keys[key])
        except ValueError as error:
            notes.append(f"The link's {quoted(key)} was left out. {error}")
    scene.fit([name for name in AXES if name not in scene.axes])
    return scene, notes


def _turn(key: str) -> int:
    """Each key is judged by those before it: x by the column, an axis by its scale."""
    return 0 if key == "model" else 1 if key in known_dials() else 3 if key in AXES else 2


def write_link(scene: Scene) -> str:
    """The query that restores `scene`. Values are all spelt out, so defaults are free to change."""
    setup = scene.setup
    keys = {"model": setup.model_name}
    keys |= {dial.name: exact(setup.value(dial)) for dial in setup.dials.values()}
    keys |= {role: exact(value) for role, value in setup.values.items() if role not in setup.dials}
    keys |= {"x": exact(scene.x), "t": exact(scene.t)}
    if scene.kind != "resident":
        keys["kind"] = scene.kind
    if scene.log:
        keys["log"] = "1"
    keys |= {name: ",".join(map(exact, scene.axes[name])) for name in AXES}
    if scene.page != tutorial.page_for(setup.model_name):
        keys["page"] = scene.page
    return urlencode(keys | {"format": FORMAT}, safe=",")
