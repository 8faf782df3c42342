"""The controls as plain data for the browser, made from the parameters' declarations."""

from functools import cache
from typing import Any

from app._scene import Scene
from app._setup import SOIL_DIALS, Dial, Setup, dials_of, known_dials
from solvers._model import offered

# These keep their places whichever model is chosen.
_MAIN = ("retardation", "dispersion", "velocity", "decay", "source_decay", "duration")


def model_choices() -> list[dict[str, str]]:
    return [
        dict(zip(("name", "title", "words", "sentence"), (name, *model._caption), strict=True))
        for name, model in offered().items()
    ]


def fixed_controls() -> dict[str, Any]:
    return {
        "soil": [_describe(dial) for dial in SOIL_DIALS],
        "cuts": {name: _describe(Dial(name, Scene.param[name])) for name in "xt"},
    }


def controls(setup: Setup) -> list[dict[str, Any]]:
    return [_describe(dial) | _absence(setup, dial) for dial in _shown(setup)]


def values(scene: Scene) -> dict[str, Any]:
    setup = scene.setup
    dialled = {dial.name: setup.value(dial) for dial in [*_shown(setup), *SOIL_DIALS]}
    return dialled | {"x": scene.x, "t": scene.t, "soil": setup.soil.retardation}


def _shown(setup: Setup) -> list[Dial]:
    return list(({role: known_dials()[role] for role in _MAIN} | setup.dials).values())


def _describe(dial: Dial) -> dict[str, Any]:
    declared = dial.declared
    return {
        "key": dial.name,
        "role": dial.role,
        "label": declared.label,
        "symbol": declared.symbol,
        "dimension": declared.dimension,
        "doc": declared.doc,
        "range": declared.softbounds,
        "log": declared.log,
        "zero": not declared.complaint(0),
        "endless": declared.endless,
    }


def _absence(setup: Setup, dial: Dial) -> dict[str, str]:
    return {} if dial.role in setup.dials else {"absent": _where_to_find(dial.role)}


@cache
def _where_to_find(role: str) -> str:
    titles = [model._caption[0] for name, model in offered().items() if role in dials_of(name)]
    listed = " and ".join(filter(None, [", ".join(titles[:-1]), titles[-1]]))
    return f"Only in {listed}."
