"""Points that lack a value."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solvers._numerics.medium import Array
from solvers._units.values import plain


def stand_ins(columns: Mapping[str, Any], *, omits: bool) -> tuple[dict[str, Any], Array]:
    """The columns with a complete point in place of each incomplete one, and which those are.

    The stand-ins get no weight later. They keep every other point at the caller's own index.
    """
    try:
        shape = np.shape(columns["c"])
        given = {k: v for k, v in columns.items() if not (v is None or isinstance(v, str))}
        gaps = {name: np.broadcast_to(_gaps(name, one), shape) for name, one in given.items()}
    except ValueError:
        # The checks that follow say what is wrong with such shapes.
        return dict(columns), np.array(False)
    masks = [np.broadcast_to(np.ma.getmask(one), shape) for one in given.values()]
    masked = np.logical_or.reduce(masks)
    for name, own in gaps.items():
        if not omits and (rows := np.flatnonzero(own & ~masked)).size:
            wanted = "give each point the name of its well" if name == "wells" else "be finite"
            found = np.broadcast_to(np.asarray(given[name], object), shape).flat[rows[0]]
            raise ValueError(
                f"{name} must {wanted}, not {found} as at index {rows[0]}; pass "
                "nan_policy='omit' to leave out the points that lack a value"
            )
    missing = np.logical_or.reduce([masked, *gaps.values()])
    if not missing.any():
        return dict(columns), missing
    if missing.all():
        raise ValueError("every point lacks a value, so there are no points to fit")
    whole = {name: np.broadcast_to(one, shape) for name, one in given.items()}
    first = np.argmin(missing)
    filled = {name: np.where(missing, one.flat[first], one) for name, one in whole.items()}
    return {**columns, **filled}, missing.ravel()


def _gaps(name: str, values: Any) -> Array:
    array = np.asarray(values, object if name == "wells" else None)
    if array.dtype.kind == "O":
        cells = (plain(name, one, None, None) for one in array.flat)
        return np.reshape([one is None or one != one for one in cells], array.shape)
    return np.isnan(array) if array.dtype.kind == "f" else np.zeros(array.shape, bool)
