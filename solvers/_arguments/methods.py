"""Lets a method that is written for plain arrays take quantities, times and labelled arrays."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from solvers._arguments.labels import Labels, without_labels
from solvers._units.values import UnitNames, is_plain, plain, unit_name

_Method = TypeVar("_Method", bound=Callable[..., Any])

# An argument of one of these names has that dimension, wherever it stands.
DIMENSIONS = {
    **dict.fromkeys(("x", "y", "z", "up_to"), "L"),
    **dict.fromkeys(("t", "times", "until", "age", "time_zero"), "T"),
    **dict.fromkeys(("c", "limit", "low", "high", "background"), "M/L³"),
    "darcy_flux": "L/T",
    "bulk_density": "g/cm³",
    "porosity": "",
}
_GIVING_C = ("concentration", "slow_concentration", "steady_state", "predict", "band")


def understood(
    values: Mapping[str, Any], units: UnitNames | None
) -> tuple[dict[str, Any], Labels | None]:
    """The arguments as plain numbers in `units`, and the labels that they had."""
    bare, labels = without_labels(values)
    for name in bare.keys() & DIMENSIONS:
        bare[name] = plain(name, bare[name], DIMENSIONS[name], units)
    return bare, labels


def understanding(method: _Method) -> _Method:
    """For a method of an object that has `_known_units`."""
    declared = list(inspect.signature(method).parameters.values())[1:]
    in_order = [one.name for one in declared if one.kind is one.POSITIONAL_OR_KEYWORD]
    places = {i: name for i, name in enumerate(in_order) if name in DIMENSIONS}
    if not any(one.name in DIMENSIONS for one in declared):
        return method

    @wraps(method)
    def converting(owner: Any, *values: Any, **named: Any) -> Any:
        given = {name: values[i] for i, name in places.items() if i < len(values)}
        if named:
            given |= {name: one for name, one in named.items() if name in DIMENSIONS}
        if all(map(is_plain, given.values())):
            return method(owner, *values, **named)
        units = owner._known_units()  # noqa: SLF001
        # A grid has its dimensions in the order of the signature, however it was called.
        given = dict(sorted(given.items(), key=lambda item: _rank(item[0], in_order)))
        bare, labels = understood(given, units)
        values = tuple(bare[places[i]] if i in places else one for i, one in enumerate(values))
        result = method(owner, *values, **{k: bare.get(k, one) for k, one in named.items()})
        unit = unit_name("M/L³", units) if method.__name__ in _GIVING_C else ""
        return labels.put_on(result, method.__name__, unit) if labels else result

    return cast(_Method, converting)


def _rank(name: str, in_order: list[str]) -> int:
    return in_order.index(name) if name in in_order else len(in_order)


def let_understand(cls: type) -> None:
    """Apply `understanding` to a class's own public methods.

    In a user's class, that holds only for those that override one of the package's.
    """
    ours = [base for base in cls.__mro__ if base.__module__.startswith("solvers.")]
    for name, own in list(vars(cls).items()):
        is_ours = any(name in vars(base) for base in ours)
        if is_ours and inspect.isfunction(own) and not name.startswith("_"):
            setattr(cls, name, understanding(own))
