"""A value that comes with a unit, as a plain number in a model's units."""

import datetime
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from solvers._wording import warn

if TYPE_CHECKING:
    from solvers._units.system import UnitSystem

# The names of the units of length, time and concentration.
UnitNames = tuple[str, str, str]
NO_UNITS = ("", "", "")
_PLAIN = frozenset({float, int, bool, type(None), np.float64})
_ADVICE = 'Give the model units, as in units=("m", "d", "mg/L"), or pass plain numbers.'
_WITHOUT_MODEL = (
    "Only a model converts units. Give the values of a source or a layer to from_properties, and "
    "pass plain numbers anywhere else."
)


class InputWarning(UserWarning):
    """An input was taken in a way that may not be what was meant. The text says what to do.

    >>> import warnings
    >>> warnings.simplefilter("error", InputWarning)
    """


class Annotated(NamedTuple):
    """Numbers whose unit is only written beside them, as in the attributes of a DataArray."""

    numbers: Any
    unit: str


def is_plain(value: Any) -> bool:
    kind = type(value)
    return kind in _PLAIN or (kind is np.ndarray and value.dtype.kind in "fiub")


def checked_units(units: Any) -> UnitNames:
    """The three names, or a ValueError that says which is wrong."""
    from solvers._units.system import base_unit

    if isinstance(units, str) or not (isinstance(units, Sequence) and len(units) in (2, 3)):
        raise ValueError(
            "units must be those of length, time and concentration, such as "
            f'("m", "d", "mg/L"), not {units!r:.60}'
        )
    names = [f"{one:~}" if hasattr(one, "dimensionality") else one or "" for one in units]
    length, time, concentration = [*names, ""][:3]
    for which, name, like in [
        ("length", length, "m, cm or ft"),
        ("time", time, "s, h, d or y"),
        ("concentration", concentration, 'mg/L or mmol/L, or "" for a relative one'),
    ]:
        if name and not (isinstance(name, str) and base_unit(which, name) is not None):
            raise ValueError(
                f"{name!r} is not a known unit of {which}, such as {like}. The order of the units "
                "is length, time, concentration."
            )
    return length, time, concentration


def unit_name(dimension: str, units: UnitNames | None) -> str:
    """Such as m²/d for L²/T. It is empty if a unit that it needs is not named."""
    if not (units and dimension):
        return ""
    from solvers._units.system import powers_of

    system = _system(units)
    is_named = all(getattr(system, which) for which in powers_of(dimension))
    return system.of(dimension) if is_named else ""


def plain(
    name: str, value: Any, dimension: Any, units: UnitNames | None, *, strict: bool = False
) -> Any:
    """`value` in `units`. It may be a quantity, a time difference, a text, or a list of those.

    If `units` cannot convert it, it is refused when `strict`, and otherwise only warned of. What
    has no unit is handed back as it is, for the caller to check. The `dimension` may be None if
    there are no units.
    """
    if is_plain(value):
        return value
    if isinstance(value, str):
        return _from_text(name, value, dimension, units) if strict or units else value
    if isinstance(value, Annotated):
        factor = _target(dimension, units) and _factor(name, value.unit, dimension, units)
        return _times(value.numbers, factor) if factor else value.numbers
    if hasattr(type(value), "m_as"):
        return _scaled(name, value.magnitude, value.units, dimension, units, strict)
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "mM":
        return _from_clock(name, np.asarray(value), dimension, units, strict)
    if isinstance(value, datetime.timedelta):
        return _scaled(name, value.total_seconds(), "s", dimension, units, strict=True)
    if type(value).__name__ in ("NAType", "NaTType"):
        return math.nan
    if isinstance(value, datetime.date):
        raise ValueError(_not_dates(name))
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        items = plain(name, value.ravel().tolist(), dimension, units, strict=strict)
        return np.array(items, object).reshape(value.shape)
    if isinstance(value, list | tuple) and not _PLAIN.issuperset(map(type, value)):
        return [plain(name, item, dimension, units, strict=strict) for item in value]
    # The arrays of Astropy and of unyt.
    unit = getattr(value, "unit", None) or getattr(value, "units", None)
    if unit and isinstance(value, np.ndarray):
        return _scaled(name, np.asarray(value), str(unit), dimension, units, strict)
    return value


def _advice(dimension: str | None) -> str:
    return _WITHOUT_MODEL if dimension is None else _ADVICE


def _system(units: UnitNames | None) -> "UnitSystem":
    from solvers._units.system import UnitSystem

    return UnitSystem(*units or NO_UNITS)


def _target(dimension: str | None, units: UnitNames | None) -> Any:
    return None if dimension is None else _system(units).real(dimension)


def _from_text(name: str, text: str, dimension: Any, units: UnitNames | None) -> float:
    from solvers._units.spellings import split_unit
    from solvers._units.typed import is_endless, read_number

    if is_endless(text):
        return math.inf
    number, unit = split_unit(text)
    try:
        value = read_number(number)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return _scaled(name, value, unit, dimension, units, strict=True) if unit else value


def _from_clock(
    name: str, times: Any, dimension: Any, units: UnitNames | None, strict: bool
) -> Any:
    step, count = np.datetime_data(times.dtype)
    is_date = times.dtype.kind == "M"
    if is_date and (strict or _target("T", units)):
        raise ValueError(_not_dates(name))
    if not (strict or _target(dimension, units)):
        how = "Subtract the start from the dates. " * is_date
        warn(
            f"{name} holds {'dates' if is_date else 'time differences'}, but there is no unit of "
            f"time to convert them to, so they were counted in their own steps of {count} {step}. "
            f"{how}{_advice(dimension)} For days, divide by np.timedelta64(1, 'D').",
            InputWarning,
        )
        return np.where(np.isnat(times), np.nan, times.astype(float))[()]
    if step in ("Y", "M"):
        # NumPy cannot say how long these are.
        numbers, unit = times / np.array(1, f"m8[{step}]"), {"Y": "y", "M": "month"}[step]
    else:
        numbers, unit = times / np.timedelta64(1, "s"), "s"
    return _scaled(name, numbers, unit, dimension, units, strict=True)


def _not_dates(name: str) -> str:
    return f"{name} cannot be a date. Subtract the date on which the source began."


def _scaled(
    name: str, numbers: Any, unit: Any, dimension: Any, units: UnitNames | None, strict: bool
) -> Any:
    from solvers._units.spellings import times

    if _target(dimension, units) is not None:
        factor = _factor(name, unit, dimension, units)
        return times(float(numbers), factor) if np.ndim(numbers) == 0 else _times(numbers, factor)
    if dimension and "ⁿ" in dimension:
        raise ValueError(f"{name} has a unit that depends on the exponent, so give a plain number.")
    found = f"{name} is given in {unit}, but there is no unit to convert it to"
    if strict:
        raise ValueError(f"{found}. {_advice(dimension)}")
    warn(f"{found}, so its number was taken as it is. {_advice(dimension)}", InputWarning)
    return numbers


def _times(numbers: Any, factor: float) -> Any:
    """Dividing by 86,400 keeps whole days whole, which multiplying by its inverse does not."""
    divisor = round(1 / factor)
    return numbers / float(divisor) if abs(divisor * factor - 1) < 1e-14 else numbers * factor


def _factor(name: str, unit: Any, dimension: Any, units: UnitNames | None) -> float:
    from solvers._units.spellings import foreign_ratio, ratio, read_unit

    target, system = _target(dimension, units), _system(units)
    wanted = f"a unit like {system.of(dimension)}" if dimension else "no unit"
    if isinstance(unit, str) and read_unit(unit) is None:
        raise ValueError(f"{name}: {unit!r} is not a known unit. Give one value, with {wanted}.")
    factor = (
        ratio(read_unit(unit), target) if isinstance(unit, str) else foreign_ratio(unit, target)
    )
    if factor is None:
        raise ValueError(f"{name} cannot be in {unit}. It has {wanted}.")
    return factor
