"""What models, sources and their parts share: they are their declared parameters."""

import inspect
import math
import sys
from collections.abc import Iterator
from typing import Any, ClassVar

import param

from solvers._arguments.labels import without_labels
from solvers._display import Tabular, call
from solvers._models.interface import lookalikes
from solvers._parameters.quantity import (
    Parts,
    Quantity,
    TableColumn,
    document_parameters,
    own_parameters,
)
from solvers._units.values import InputWarning, UnitNames, unit_name
from solvers._wording import warn


class Declared(Tabular, param.Parameterized):
    # The parameters that may also be given in this order, without their names.
    _in_order: ClassVar[tuple[str, ...]] = ()
    _has_index = True

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        document_parameters(cls)
        _show_signature(cls)
        if cls.__module__.startswith("solvers."):
            lookalikes.learn(cls)

    def __init__(self, *values: Any, **named: Any) -> None:
        named = with_columns_matched(self._by_name(values, named), type(self).param)
        try:
            super().__init__(**named)
        except TypeError:
            if unknown := [name for name in named if name not in type(self).param]:
                raise TypeError(lookalikes.explained(type(self), unknown[0])) from None
            raise

    @classmethod
    def _by_name(cls, values: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
        names = cls._in_order
        if not (values or names):
            return named
        if len(values) > len(names):
            allowed = f"at most {', '.join(names)}" if names else "its parameters by name"
            raise TypeError(f"{cls.__name__} takes {allowed}")
        given = dict(zip(names, values, strict=False))
        for name in given.keys() & named:
            raise TypeError(f"{cls.__name__} was given {name} twice")
        # Param would make up a name of its own.
        return ({"name": ""} if "name" in names else {}) | given | named

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name.startswith("_") or hasattr(type(self), name)):
            self._warn_if_like_a_parameter(name)
        super().__setattr__(name, value)

    def _warn_if_like_a_parameter(self, name: str) -> None:
        caller: Any = sys._getframe(1)  # noqa: SLF001
        while caller.f_code.co_name == "__setattr__":
            caller = caller.f_back
        # A subclass knows what it does with attributes of its own.
        if caller.f_locals.get("self") is not self and lookalikes.is_lookalike(name):
            why = lookalikes.explained(type(self), name, getattr(self, "source", None))
            warn(f"Setting {name} changes nothing. {why}", InputWarning)

    def _known_units(self) -> UnitNames | None:
        return None

    def _counting(self) -> dict[str, Any]:
        """By name, the declarations of the parameters that have an effect."""
        dimensions = getattr(self, "dimensions", None)
        return {
            name: declared
            for name, declared in own_parameters(type(self)).items()
            if dimensions not in (1, 2, 3)
            or dimensions in getattr(declared, "counts_in", (1, 2, 3))
        }

    def _shown(self) -> dict[str, Any]:
        """The arguments that its repr shows. A process that is off by default is left out."""
        values = ((name, getattr(self, name), one) for name, one in self._counting().items())
        return {name: v for name, v, one in values if v != one.default or (v and not _is_off(one))}

    def __repr__(self) -> str:
        return call(self, self._shown())

    __str__ = __repr__

    def _rows(self) -> Iterator[tuple[str, Any, Any]]:
        """Each value with its declaration, under its name in a link and in a fit."""
        for name, declared in self._counting().items():
            value = getattr(self, name)
            if isinstance(value, Declared):
                yield name, type(value).__name__, declared
                yield from value._rows()  # noqa: SLF001
            elif isinstance(declared, Parts):
                for number, part in enumerate(value, 1):
                    for key, own, item in part._rows() if isinstance(part, Declared) else ():  # noqa: SLF001
                        numbered, item = Parts.numbered(type(part), number, key, item)
                        yield numbered, own, item
            elif not (isinstance(value, str | tuple) and not value):
                is_endless = value is None and isinstance(declared, Quantity)
                yield name, math.inf if is_endless else value, declared

    def _columns(self) -> dict[str, Any]:
        names, values, declared = [*zip(*self._rows(), strict=True)] or [(), (), ()]
        units, dimensions = self._known_units(), [getattr(one, "dimension", "") for one in declared]
        return {
            "parameter": list(names),
            "value": list(values),
            "unit": [unit_name(one, units) or one for one in dimensions],
            "meaning": [one.doc or "" for one in declared],
        }

    def __panel__(self) -> Any:
        """Panel would otherwise prefer the table to the widgets that it makes for parameters."""
        return sys.modules["panel"].Param(self)


def with_columns_matched(values: dict[str, Any], declared: Any) -> dict[str, Any]:
    """The columns of a table belong together by their labels, if they have any."""
    labelled = (n for n, one in values.items() if hasattr(one, "to_numpy") and n in declared)
    columns = {name: values[name] for name in labelled if isinstance(declared[name], TableColumn)}
    return values | without_labels(columns)[0] if columns else values


def _is_off(declared: Any) -> bool:
    return declared.default == getattr(declared, "for_tracer", None)


def _show_signature(cls: Any) -> None:
    """Give the constructor the class's parameters, unless a user has written it."""
    if not cls.__init__.__module__.startswith("solvers."):
        return
    if "__init__" not in vars(cls):

        def __init__(self: Any, *values: Any, **named: Any) -> None:
            super(cls, self).__init__(*values, **named)

        cls.__init__ = __init__
    kind, declared = inspect.Parameter, own_parameters(cls)
    defaults = {name: one.default for name, one in declared.items()}
    defaults |= {"units": None} if hasattr(cls, "units") else {}
    names = [name for name in cls._in_order if name in defaults]
    in_order = [kind(n, kind.POSITIONAL_OR_KEYWORD, default=defaults.pop(n)) for n in names]
    by_name = [kind(name, kind.KEYWORD_ONLY, default=value) for name, value in defaults.items()]
    cls.__init__.__signature__ = inspect.Signature(
        [kind("self", kind.POSITIONAL_ONLY), *in_order, *by_name]
    )
