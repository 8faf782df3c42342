"""The labels of pandas and xarray. Neither is imported here: only a caller can have brought it."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from solvers._units.values import Annotated, InputWarning
from solvers._wording import all_of, warn


class Labels(NamedTuple):
    """Those that the arguments share, and that a result of this `shape` gets."""

    shape: tuple[int, ...]
    attach: Callable[[Any, str, str], Any]

    def put_on(self, result: Any, name: str, unit: str = "") -> Any:
        if type(result) is tuple:
            return tuple(self.put_on(one, name, unit) for one in result)
        if is_dataclass(result) and not isinstance(result, type):
            own = {f.name: self.put_on(getattr(result, f.name), f.name) for f in fields(result)}
            return replace(result, **own)
        fits = isinstance(result, np.ndarray) and result.shape == self.shape != ()
        return self.attach(result, name, unit) if fits else result


def without_labels(values: Mapping[str, Any]) -> tuple[dict[str, Any], Labels | None]:
    """The same values as arrays that broadcast as their labels say."""
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    tables = _of_type(values, (pandas.Series, pandas.DataFrame) if pandas else ())
    named = _of_type(values, xarray.DataArray if xarray else ())
    indexes = _of_type(
        values, (pandas.Index, pandas.api.extensions.ExtensionArray) if pandas else ()
    )
    bare = {**values, **{name: _numbers(one) for name, one in indexes.items()}}
    if xarray and any(one.ndim for one in named.values()):
        named |= {name: xarray.DataArray(one) for name, one in tables.items()}
        named = {name: named[name] for name in values if name in named}
        arrays, labels = _by_name(xarray, named)
    else:
        arrays, labels = _by_index(tables)
        arrays |= {name: _data(one, one.dims) for name, one in named.items()}
    return bare | arrays, labels


def _of_type(values: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    return {name: one for name, one in values.items() if isinstance(one, kind)}


def _by_name(xarray: Any, arrays: dict[str, Any]) -> tuple[dict[str, Any], Labels | None]:
    aligned = None
    with suppress(ValueError):
        aligned = xarray.align(*arrays.values(), join="inner", copy=False)
    if not aligned or [one.shape for one in aligned] != [one.shape for one in arrays.values()]:
        _pair_by_position(arrays, "coordinates")
        return {name: _data(one, one.dims) for name, one in arrays.items()}, None
    sizes = {dim: size for one in aligned for dim, size in one.sizes.items()}
    coords = aligned[0].coords
    for one in aligned[1:]:
        coords = coords.merge(one.coords).coords

    def attach(result: Any, name: str, unit: str) -> Any:
        return xarray.DataArray(result, coords, list(sizes), name, {"units": unit} if unit else {})

    bare = {name: _data(one, tuple(sizes)) for name, one in zip(arrays, aligned, strict=True)}
    return bare, Labels(tuple(sizes.values()), attach)


def _data(array: Any, dims: tuple[Any, ...]) -> Any:
    """With an axis of length 1 for each of the `dims` that it lacks."""
    data, unit = array.variable.set_dims(dims).data, array.attrs.get("units")
    is_bare = isinstance(data, np.ndarray) and data.dtype.kind in "fiu"
    return Annotated(data, unit) if is_bare and unit and isinstance(unit, str) else data


def _by_index(tables: dict[str, Any]) -> tuple[dict[str, Any], Labels | None]:
    if not tables:
        return {}, None
    first = max(tables.values(), key=lambda one: one.ndim)
    aligned = {name: _in_order_of(first, one) for name, one in tables.items()}
    if any(one is None for one in aligned.values()):
        _pair_by_position(tables, "indexes")
        return {name: _numbers(one) for name, one in tables.items()}, None

    def attach(result: Any, name: str, unit: str) -> Any:
        if first.ndim == 1:
            return sys.modules["pandas"].Series(result, first.index, name=name)
        return sys.modules["pandas"].DataFrame(result, first.index, first.columns)

    return aligned, Labels(first.shape, attach)


def _in_order_of(first: Any, table: Any) -> Any:
    """Its numbers in the order of the `first` table's labels, or None if it has other labels."""

    def same(own: Any, wanted: Any) -> bool:
        are_unique = own.is_unique and wanted.is_unique and len(own) == len(wanted)
        return bool(own.equals(wanted) or (are_unique and own.isin(wanted).all()))

    if table.ndim < first.ndim:
        # A Series beside a DataFrame belongs to its columns, as in pandas, or else to its rows.
        for labels, shape in [(first.columns, (1, -1)), (first.index, (-1, 1))]:
            if same(table.index, labels):
                return _numbers(table.reindex(labels)).reshape(shape)
        return None
    return _numbers(table.reindex_like(first)) if all(map(same, table.axes, first.axes)) else None


def _numbers(table: Any) -> Any:
    # A column of pint-pandas keeps its unit in its array.
    column: Any = getattr(table, "array", None)
    return column.quantity if hasattr(type(column), "quantity") else table.to_numpy()


def _pair_by_position(arrays: Mapping[str, Any], labels: str) -> None:
    found = f"{all_of(list(arrays))} have different {labels}"
    try:
        np.broadcast_shapes(*(one.shape for one in arrays.values()))
    except ValueError:
        raise ValueError(f"{found} and lengths. Select the same rows of each.") from None
    warn(
        f"{found}, so their values were paired by position. Align them first, or pass plain arrays "
        "if that is what you mean.",
        InputWarning,
    )


def in_one_order(**values: Any) -> list[Any]:
    """The values, with those that have labels matched by them."""
    return list(without_labels(values)[0].values())
