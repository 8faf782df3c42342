"""The numbers that sum up a scene."""

import math

from app._numbers import rounded
from app._scene import Scene


def readout(scene: Scene) -> list[dict[str, str]]:
    medium, x, t = scene.setup.model._medium(), scene.x, scene.t
    v, speed = medium.velocity, medium.velocity / medium.retardation
    downstream = x * speed > 0
    rows = [
        ("Péclet number", "vx/D", rounded(abs(v * x) / medium.dispersion), "",
         "Advection against dispersion on the way to x. The higher, the sharper the front."),
        ("Retarded velocity", "v/R", rounded(speed), "L/T", "How fast the solute moves."),
        ("Travel time", "Rx/v", rounded(x / speed) if downstream else "∞" if x else "0", "T",
         "When the flow alone would bring the solute to x."),
        ("Pore volumes", "vt/x", rounded(v * t / x) if downstream else "–", "",
         "How many times the water between the inlet and x has been replaced by the time t."),
        ("Half-life", "ln 2/λ", rounded(math.log(2) / medium.decay) if medium.decay else "∞", "T",
         "How long decay takes to remove half of the solute."),
    ]  # fmt: skip
    fields = ("label", "formula", "value", "dimension", "doc")
    return [dict(zip(fields, row, strict=True)) for row in rows]
