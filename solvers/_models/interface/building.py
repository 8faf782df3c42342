"""A model from the values that a problem gives, under the names that they have in a link."""

import re
from collections.abc import Mapping
from typing import Any

from solvers._models.interface import lookalikes
from solvers._models.interface.declared import with_columns_matched
from solvers._models.interface.units import as_parameter
from solvers._models.sources import Constant, Exponential, Impulse, Sinusoid, Source, Table
from solvers._parameters import declare
from solvers._parameters.quantity import Choice, Parts, Quantity, TableColumn, own_parameters
from solvers._properties.properties import Properties
from solvers._properties.relations import RELATIONS, TO_DARCY_FLUX, Relation, of_layers
from solvers._units.values import NO_UNITS, InputWarning, UnitNames, checked_units
from solvers._wording import all_of, warn

_SOURCES = {one.__name__: one for one in (Constant, Exponential, Sinusoid, Impulse, Table)}
_UNIT_KEYS = ("length_unit", "time_unit", "concentration_unit")
# Molecular diffusion is nearly always left out beside a dispersivity.
_OPTIONAL = {"diffusion": 0.0}
# Above these values, a number was almost surely meant in another unit.
_NO_SOIL_HAS = {
    "bulk_density": (5, 'A plain number is in g/cm³, so write "1500 kg/m³" if you mean that.'),
    "foc": (0.6, 'A plain number is a fraction, so write "1 %" if you mean that.'),
}


def built(cls: Any, units: Any, given: Mapping[str, Any]) -> Any:
    given = dict(given)
    units = _units(units, given)
    layout = _Layout(cls, given)
    ways = {role: given.pop(f"{role}_from") for role in layout.relations if f"{role}_from" in given}
    values = layout.read(given, units)
    used = {name for name in values if name in layout.declared}
    for role, relations in layout.relations.items():
        if relation := _chosen(role, relations, values, ways.get(role)):
            values[role] = _calculated(role, relation, values, layout.declared)
            used |= {*relation.inputs}
    for name in sorted(values.keys() - used - layout.declared.keys()):
        _say_unused(name, layout)
    model = layout.assembled(values, units)
    model._has_dispersivity = "dispersivity" in values  # noqa: SLF001
    for name in (name for name in values if name in layout.own.keys() - model._counting()):  # noqa: SLF001
        warn(f"{name} has no effect with dimensions={model.dimensions}.", InputWarning)
    return model


def _units(units: Any, given: dict[str, Any]) -> UnitNames | None:
    keys = tuple(given.pop(key, "") for key in _UNIT_KEYS)
    if units is not None and keys != NO_UNITS:
        raise ValueError("give either units, or length_unit, time_unit and concentration_unit")
    return None if units is None and keys == NO_UNITS else checked_units(units or keys)


class _Layout:
    """Every name that a model takes, once its source and the number of its parts are known.

    It takes those two out of `given`, and puts in the values of parts that are given as a list.
    """

    def __init__(self, cls: Any, given: dict[str, Any]) -> None:
        self.cls, self.own = cls, own_parameters(cls)
        self.declared = dict(self.own)
        self.inputs = own_parameters(Properties) | {"porosity": declare.porosity()}
        self.source = _source(given.pop("source", Constant)) if "source" in self.own else None
        if isinstance(self.source, type):
            self.declared |= own_parameters(self.source)
        self.parts_name = next((n for n, one in self.own.items() if isinstance(one, Parts)), "")
        # For each part, the name that each of its parameters has in a link.
        self.parts: list[dict[str, str]] = []
        if self.parts_name:
            self._add_parts(self.own[self.parts_name], given)
        relations = RELATIONS | of_layers(len(self.parts)) | {"darcy_flux": TO_DARCY_FLUX}
        self.relations = {role: ways for role, ways in relations.items() if role in self.declared}
        useful = {n for ways in self.relations.values() for w in ways.values() for n in w.inputs}
        self.inputs = {name: one for name, one in self.inputs.items() if name in useful}

    def _add_parts(self, parts: Any, given: dict[str, Any]) -> None:
        kind = parts.item_type
        pattern = re.compile(rf"{kind.__name__.lower()}(\d{{1,3}})_")
        numbers = [int(found[1]) for name in given if (found := pattern.match(name))]
        items = given.pop(self.parts_name, max(numbers, default=len(parts.default)))
        if str(items).isdigit() and int(items) <= parts.bounds[1]:
            items = [{}] * int(items)
        if not (
            isinstance(items, list | tuple)
            and all(isinstance(one, Mapping | kind) for one in items)
        ):
            raise ValueError(
                f"{self.parts_name} must be a number up to {parts.bounds[1]}, or a list of "
                f"dictionaries or {kind.__name__}s, not {items!r:.60}"
            )
        for number, item in enumerate(items, 1):
            keys = {}
            for name, declared in (own_parameters(kind) | parts.properties).items():
                key, own = Parts.numbered(kind, number, name, declared)
                if name in parts.properties:
                    self.inputs[key] = own
                else:
                    self.declared[key], keys[name] = own, key
            for name, value in item.items() if isinstance(item, Mapping) else ():
                _give(given, f"{kind.__name__.lower()}{number}_{name}", value)
            if isinstance(item, kind):
                for name, key in keys.items():
                    if (value := getattr(item, name)) != self.declared[key].default:
                        _give(given, key, value)
            self.parts.append(keys)

    def read(self, given: Mapping[str, Any], units: UnitNames | None) -> dict[str, Any]:
        """The values as plain numbers, under the names that this model has for them."""
        known = self.inputs | self.declared
        by_role = {lookalikes.role_named(name): name for name in known}
        values: dict[str, Any] = {}
        for key, value in with_columns_matched(dict(given), known).items():
            name = key if key in known else by_role.get(lookalikes.role_named(key))
            if name is None:
                raise ValueError(lookalikes.explained(self.cls, key, as_property=True))
            _give(values, name, _read(key, value, known[name], units))
        return values

    def assembled(self, values: Mapping[str, Any], units: UnitNames | None) -> Any:
        def arguments(keys: Mapping[str, str]) -> dict[str, Any]:
            return {name: values[key] for name, key in keys.items() if key in values}

        named = arguments({name: name for name in self.own})
        if isinstance(self.source, type):
            named["source"] = self.source(**arguments({n: n for n in own_parameters(self.source)}))
        elif self.source:
            named["source"] = self.source
        if self.parts_name:
            kind = self.own[self.parts_name].item_type
            named[self.parts_name] = [kind(**arguments(keys)) for keys in self.parts]
        model = self.cls(**named)
        model._units = units  # noqa: SLF001
        return model


def _give(values: dict[str, Any], name: str, value: Any) -> None:
    if name in values:
        raise ValueError(f"{name} is given twice")
    values[name] = value


def _source(source: Any) -> Any:
    """A source that is complete, or the class of one whose values are still to come."""
    if isinstance(source, Source) or source in _SOURCES.values():
        return source
    if source not in _SOURCES:
        raise ValueError(f"source must be a Source or one of {', '.join(_SOURCES)}, not {source!r}")
    return _SOURCES[source]


def _read(name: str, value: Any, declared: Any, units: UnitNames | None) -> Any:
    if isinstance(declared, Choice):
        return next((one for one in declared.captions if str(one) == value), value)
    if isinstance(declared, TableColumn) and isinstance(value, str):
        value = value.split(",")
    value = as_parameter(name, value, declared, units)
    if isinstance(declared, Quantity) and (requirement := declared.requirement(value)):
        raise ValueError(f"{name} must be {requirement}, not {value!r:.60}")
    for ending, (most, advice) in _NO_SOIL_HAS.items():
        if name.endswith(ending) and value > most:
            warn(f"No soil has {name}={value:g}. {advice}", InputWarning)
    return value


def _chosen(
    role: str, relations: Mapping[str, Relation], values: Mapping[str, Any], word: Any
) -> Relation | None:
    """The one way in which a parameter is given, if it is not given directly."""
    ways = {word: one.inputs[0] for word, one in relations.items()} | {"direct": role}
    if word is not None and word not in ways:
        raise ValueError(f"{role}_from must be one of {', '.join(ways)}, not {word!r}")
    found = [one for one, name in ways.items() if name in values or one == word]
    if found[1:]:
        names = all_of([ways[one] for one in found])
        raise ValueError(f"{names} each give the {role}, so keep only one of them")
    return relations.get(found[0]) if found else None


def _calculated(
    role: str, relation: Relation, values: Mapping[str, Any], declared: Mapping[str, Any]
) -> Any:
    formula, known = relation.formula.replace("_", ""), {**_OPTIONAL, **values}
    # A default porosity would be a guess at the soil, where a default R or λ means "none".
    wanted = [*relation.inputs, *(name for name in relation.needs if name.endswith("porosity"))]
    if missing := [name for name in wanted if name not in known]:
        raise ValueError(f"{formula} also needs {all_of(missing)}")
    arguments = (
        known[n] if n in known else declared[n].default for n in relation.inputs + relation.needs
    )
    value = relation.forward(*arguments)
    if requirement := declared[role].requirement(value):
        raise ValueError(f"{formula} would be {value:g}, but {role} must be {requirement}")
    return value


def _say_unused(name: str, layout: _Layout) -> None:
    relations = (one for ways in layout.relations.values() for one in ways.values())
    firsts = list(dict.fromkeys(one.inputs[0] for one in relations if name in one.inputs))
    why = f"{name} has no effect without {all_of(firsts, 'or')}"
    # A porosity describes any soil, so it is no sign that another value was forgotten.
    if name != "porosity":
        raise ValueError(why)
    warn(f"{why}. The velocity is that of the pore water.", InputWarning)
