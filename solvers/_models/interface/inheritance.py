"""What a subclass may take over from a model whose physics it changes."""

import copy
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from types import SimpleNamespace
from typing import Any

Method = Callable[..., Any]


def outdated(cls: type, causes: tuple[str, ...], names: tuple[str, ...]) -> list[str]:
    """Those of `names` that `cls` inherits from before one of the `causes` was redefined."""

    def depth(name: str) -> int:
        return next(i for i, base in enumerate(cls.__mro__) if name in vars(base))

    return [name for name in names if depth(name) > min(map(depth, causes))]


def unless_changed(cls: type, name: str, general: Method) -> Method:
    """The `general` method, or the inherited one if `concentration` only passes c on."""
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
    """It hands back its parent's answer untouched, even for an x and a t that are no numbers."""
    twin, asked = copy.copy(model), {"x": object(), "t": object(), "kind": "flux"}
    twin.__class__ = _over_an_echo(model.__class__, parent)
    # Whatever computes with them fails, in a way of its own.
    with suppress(Exception):
        return bool(vars(twin.concentration(*asked.values())) == asked)
    return False


@cache
def _over_an_echo(cls: type, parent: type) -> type:
    def echo(_: Any, x: Any, t: Any, kind: str = "resident", *more: Any, **named: Any) -> Any:
        return SimpleNamespace(x=x, t=t, kind=kind)

    return type("_Twin", (cls, type("_Echo", (parent,), {"concentration": echo})), {})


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
