"""What a subclass may take over from a model whose physics it changes."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from solvers._parameters.quantity import quantities

Method = Callable[..., Any]


def outdated(cls: type, causes: tuple[str, ...], names: tuple[str, ...]) -> list[str]:
    """Those of `names` that `cls` inherits from before one of the `causes` was redefined."""

    def depth(name: str) -> int:
        return next(i for i, base in enumerate(cls.__mro__) if name in vars(base))

    return [name for name in names if depth(name) > min(map(depth, causes))]


def unless_changed(cls: type, name: str, general: Method) -> Method:
    """The `general` method, or the inherited one if c is only passed on, as for a log."""
    inherited = getattr(cls, name)
    parent = next(base for base in cls.__mro__[1:] if getattr(base, name, None) is inherited)

    @wraps(inherited)
    def method(model: Any, *arguments: Any, **named: Any) -> Any:
        if _only_passes_on(model, parent):
            return inherited(model, *arguments, **named)
        # Only a steady state takes y and z, and the general one refuses.
        return general(model, *arguments, **{k: v for k, v in named.items() if k not in ("y", "z")})

    return method


def _only_passes_on(model: Any, parent: Any) -> bool:
    """It has no parameter of its own, and gives the same c to the last digit across its fronts."""
    if quantities(model).keys() - quantities(parent).keys():
        return False
    t = model.history().onsets()[-1] + model.time_scale(min(1.0, model.extent()[1]))
    x = np.clip(model.front_places(t), *model.extent())
    try:
        return np.array_equal(model.concentration(x, t), parent.concentration(model, x, t))
    except NotImplementedError:
        return False


def taking_species(own: Method) -> Method:
    """A model with one species need not declare that argument."""
    declared = inspect.signature(own, follow_wrapped=False).parameters
    if "species" in declared or any(one.kind is one.VAR_KEYWORD for one in declared.values()):
        return own

    @wraps(own)
    def method(model: Any, *arguments: Any, species: int = 0, **named: Any) -> Any:
        if model._index(species):  # noqa: SLF001
            raise ValueError(f"{own.__qualname__} has to take `species`, since there are several")
        return own(model, *arguments, **named)

    return method
