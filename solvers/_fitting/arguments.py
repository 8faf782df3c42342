"""The caller's measurements as flat points, or a ValueError that says what is wrong with them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers._arguments.methods import understood
from solvers._fitting.missing import stand_ins
from solvers._fitting.points import FitPoints
from solvers._models.aquifers.aquifer import AquiferModel
from solvers._models.interface.model import Model
from solvers._numerics.medium import Array
from solvers._numerics.points import SMALLEST, coordinates


def checked_points(model: Model, columns: Mapping[str, Any], nan_policy: str) -> FitPoints:
    """`columns` are the arguments of `fit` that may have a value for each point."""
    if nan_policy not in ("raise", "omit"):
        raise ValueError(f"nan_policy must be 'raise' or 'omit', not {nan_policy!r}")
    try:
        bare, labels = understood(columns, model._known_units())  # noqa: SLF001
    except ValueError as error:
        if str(error).startswith("c:"):
            error.add_note(
                "Mark a result below its detection limit in non_detect. To leave out all text, "
                "use pd.to_numeric(c, errors='coerce') and nan_policy='omit'."
            )
        raise
    if labels and np.ndim(bare["weights"]) == np.ndim(bare["c"]) == len(labels.shape):
        bare["weights"] = np.broadcast_to(bare["weights"], labels.shape)
    filled, missing = stand_ins(bare, omits=nan_policy == "omit")
    points = _complete_points(model, **filled)
    if not missing.any():
        return points
    points = replace(points, precision=np.where(missing, 0, points.precision), missing=missing)
    _check_non_detects(points, "")
    return points


def _complete_points(
    model: Model,
    x: ArrayLike,
    t: ArrayLike,
    c: ArrayLike,
    y: ArrayLike | None,
    z: ArrayLike | None,
    weights: Any,
    non_detect: ArrayLike | None,
    wells: ArrayLike | None,
) -> FitPoints:
    arrays = coordinates("x", x, *model.extent()), coordinates("t", t), coordinates("c", c)
    shape = arrays[2].shape
    try:
        x, t, c = (np.broadcast_to(array, shape).ravel() for array in arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise ValueError(f"x, t and c must match in shape, not be {shapes}") from None
    if not c.size:
        raise ValueError("there are no points to fit")
    y, z = checked_offsets(model, y, z)
    scheme = weights if isinstance(weights, str) else ""
    points = FitPoints(
        x,
        t,
        c,
        np.sqrt(_checked_weights(weights, shape)).ravel(),
        _for_each_point("non_detect", _checked_flags(non_detect), shape),
        None if y is None else _for_each_point("y", y, shape),
        None if z is None else _for_each_point("z", z, shape),
        None if wells is None else _for_each_point("wells", _checked_names(wells), shape),
        in_logs=scheme == "log",
    )
    _check_non_detects(points, scheme)
    if points.in_logs:
        _check_logarithms(points)
    return points


def checked_offsets(
    model: Model, y: ArrayLike | None, z: ArrayLike | None
) -> tuple[Array | None, Array | None]:
    """y and z as arrays, if the model can tell points apart by them."""

    def checked(name: str, given: ArrayLike | None) -> Array | None:
        if given is None:
            return None
        if not isinstance(model, AquiferModel):
            raise ValueError(
                f"{type(model).__name__} has no {name}, because its solute does not spread across "
                f"the flow; leave {name} out, or use Plume or Spill"
            )
        array = coordinates(name, given)
        if name not in model.directions() and array.any():
            raise ValueError(
                f"in {model.dimensions}-D the solute does not spread along {name}; leave {name} "
                f"out, or give the model dimensions={'xyz'.index(name) + 1}"
            )
        return array

    return checked("y", y), checked("z", z)


def _for_each_point(name: str, array: Array, shape: tuple[int, ...]) -> Array:
    try:
        return np.broadcast_to(array, shape).ravel()
    except ValueError:
        raise ValueError(f"{name} must match c in shape, {shape}, not be {array.shape}") from None


def _checked_flags(non_detect: Any) -> Array:
    flags = np.asarray(False if non_detect is None else non_detect)
    if flags.dtype.kind not in "biufO" or not np.isin(flags, (0, 1)).all():
        raise ValueError(f"non_detect must be True or False for each point, not {non_detect!r:.60}")
    return flags.astype(bool)


def _checked_names(wells: Any) -> Array:
    names = np.asarray(wells, object)
    for name in names.flat:
        if not isinstance(name, str | int | np.integer) or not str(name).strip():
            raise ValueError(f"wells must give each point the name of its well, not {name!r:.60}")
    return names.astype(str)


def _check_non_detects(points: FitPoints, scheme: str) -> None:
    if points.non_detect[points.precision > 0].all():
        raise ValueError(
            "every result is a non-detect, so any model that stays below the limits fits as well "
            "as any other; at least one detected concentration is needed"
        )
    if scheme == "relative" and points.non_detect.any():
        raise ValueError(
            "relative weights take the noise from neighbouring results, and a non-detect does not "
            "show it; use weights='log' for noise that grows with the concentration"
        )


def _check_logarithms(points: FitPoints) -> None:
    if not (rows := np.flatnonzero(points.c < SMALLEST)).size:
        return
    found = f"c is {points.c[rows[0]]:g} at index {rows[0]}"
    if points.non_detect[rows[0]]:
        raise ValueError(f"the c of a non-detect is its detection limit, above 0, but {found}")
    raise ValueError(
        f"weights='log' needs concentrations above 0 (at least {SMALLEST:g}), but {found}; mark "
        "such a result in non_detect and give its detection limit as c, or use equal weights"
    )


def _checked_weights(weights: Any, shape: tuple[int, ...]) -> Array:
    if isinstance(weights, str):
        if weights not in ("equal", "relative", "log"):
            raise ValueError(
                f"weights must be 'equal', 'relative', 'log' or an array, not {weights!r}"
            )
        return np.ones(shape)
    array = coordinates("weights", weights)
    if array.shape != shape:
        raise ValueError(f"weights must have the shape of c, {shape}, not {array.shape}")
    if array.min() < 0:
        raise ValueError(f"weights must be 0 or more, not {array.min():g}")
    if not array.any():
        raise ValueError("the weights are all 0, so there are no points to fit")
    return array
