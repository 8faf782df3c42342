"""What measured points say without a model."""

import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import numpy as np

from app._curves.cuts import Array
from app._curves.measured import Measured
from app._lab.experiment import Experiment
from app._lab.working import Rows, with_unit
from app._numbers import rounded
from app._parameters.units import Units
from app._scene.scene import Scene
from solvers import moments, spatial_moments

_ROUGH = ("Note", "The record misses part of the curve, so these values are rough.")


def data_moments(
    scene: Scene, experiment: Experiment, free: Collection[str]
) -> list[tuple[str, Rows]]:
    """By the label of each curve that has any."""
    held = {role: value for role, value in scene.settings.all_values().items() if role not in free}
    found = []
    for curve in scene.measured if experiment.inflow not in ("", "table") else ():
        describe = _in_time if curve.along == "t" else _in_space
        with suppress(ValueError):
            found.append((curve.label, describe(curve, experiment, held, scene.units)))
    return found


def _in_time(curve: Measured, experiment: Experiment, held: dict[str, Any], units: Units) -> Rows:
    steps = {
        "step": (0.0, held.get("c0") or _plateau(curve.c)),
        "leaching": (held.get("ci") or _plateau(curve.c[::-1]), 0.0),
    }
    area, mean, variance, complete = moments(curve.at, curve.c, step=steps.get(experiment.inflow))
    rows = [("Mean arrival time", with_unit(mean, units.of("T"), 4))]
    rows.append(("Variance", _spread(variance, units.of("T²"))))
    if not math.isnan(area):
        rows.append(("Area under the curve", with_unit(area, units.of("MT/L³"), 4)))
        supplied = (held.get("c0") or 0) * (held.get("duration") or 0)
        if experiment.inflow == "pulse" and supplied:
            rows.append(("Mass recovered", f"{rounded(100 * area / supplied)}%"))
    return rows if complete else [*rows, _ROUGH]


def _in_space(curve: Measured, experiment: Experiment, held: dict[str, Any], units: Units) -> Rows:
    if not curve.where:
        raise ValueError("the time of the profile is not known")
    steps = {
        "step": (held.get("c0") or _plateau(curve.c[::-1]), 0.0),
        "leaching": (0.0, held.get("ci") or _plateau(curve.c)),
    }
    duration = (held.get("duration") or 0.0) if experiment.inflow == "pulse" else 0.0
    step = steps.get(experiment.inflow)
    found = spatial_moments(curve.at, curve.c, curve.where, duration=duration, step=step)
    centre = "Middle of the front" if step else "Centre of mass"
    retarded = "/R" if experiment.sorbs else ""
    rows = [
        (centre, with_unit(found.centre, units.of("L"), 4)),
        ("Variance", _spread(found.variance, units.of("L²"))),
        (f"From these, v{retarded}", with_unit(found.velocity, units.of("L/T"), 3)),
        (f"From these, D{retarded}", _spread(found.dispersion, units.of("L²/T"))),
    ]
    return rows if found.complete else [*rows, _ROUGH]


def _spread(value: float, unit: str) -> str:
    return with_unit(value, unit, 3) if value > 0 else "lost in the noise"


def _plateau(c: Array) -> float:
    """The value that a rise ends on: the mean of the later half of the points near it."""
    top = np.argmax(c >= 0.95 * c[-3:].mean())
    return float(c[(top + c.size) // 2 :].mean())
