"""A soil's layers as they are drawn: in the live column, and behind c(x)."""

import math
from typing import Any

import numpy as np
from msgspec import Struct

from app._curves.tracing import Frame
from app._parameters.layers import in_each_layer
from app._parameters.settings import Settings
from solvers import physics

_COLOURS = ("#c9962e", "#6f5437", "#5f9c4f", "#7d8b99", "#c65f35", "#3f9c9c", "#b3b32a", "#96609c")
# The width of a letter, and the height of a line, as shares of the plot.
_LETTER, _LINE = 0.016, 0.05


class Stratum(Struct, frozen=True):
    name: str
    colour: str
    # Where it ends, unless it has no end, and the key that sets its thickness.
    bottom: float | None
    key: str
    velocity: float


def strata(settings: Settings) -> list[Stratum]:
    layers = settings.problem.layers
    names, thicknesses = (in_each_layer(settings.controls, one) for one in ("name", "thickness"))
    return [
        Stratum(
            settings.value(names[i]) or names[i].part_name,
            _COLOURS[i],
            bottom if bottom < math.inf else None,
            thicknesses[i].name,
            settings.problem.velocity * layers[0].porosity / layers[i].porosity,
        )
        for i, bottom in enumerate(physics.bottoms(layers))
    ]


def band_columns(layers: list[Stratum], frame: Frame) -> dict[str, Any]:
    ends = [one.bottom or 2 * abs(frame.span[1]) + 1e-50 for one in layers]
    starts = [0.0, *ends[:-1]]
    ends[-1] = max(ends[-1], starts[-1])
    return {"start": starts, "end": ends, "colour": [one.colour for one in layers]}


def name_columns(layers: list[Stratum], frame: Frame, *, is_downwards: bool) -> dict[str, Any]:
    """Each name stands at the high end of the c axis, if its layer has room for it."""
    bands = band_columns(layers, frame)
    start, end = (np.clip(bands[one], *frame.span) for one in ("start", "end"))
    needed = [_LINE if is_downwards else _LETTER * (len(one.name) + 1) for one in layers]
    (shown,) = np.nonzero(end - start > np.multiply(needed, frame.span[1] - frame.span[0]))
    alike = {"c": frame.levels[1], "align": "center", "baseline": "top"}
    alike |= {"align": "right", "baseline": "middle"} if is_downwards else {}
    columns: dict[str, Any] = {name: [value] * shown.size for name, value in alike.items()}
    return columns | {
        "at": ((start + end) / 2)[shown].tolist(),
        "name": [layers[i].name for i in shown],
    }
