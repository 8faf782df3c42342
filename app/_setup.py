"""A choice of model and the values dialled in for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

from app._numbers import exact, quoted, read_quantity
from solvers._model import Model, offered
from solvers._quantity import quantities
from solvers._soil import Soil


class Dial(NamedTuple):
    """A declared parameter. Dials of the same role share one control and one value."""

    name: str
    # A Quantity. Named as one, mypy would take it for a descriptor of this class.
    declared: Any

    @property
    def role(self) -> str:
        return self.declared.role or self.name


SOIL_DIALS = [Dial(*item) for item in quantities(Soil).items()]


@cache
def dials_of(model: str) -> dict[str, Dial]:
    dials = (Dial(*item) for item in quantities(offered()[model]).items())
    return {dial.role: dial for dial in dials}


@cache
def known_dials() -> dict[str, Dial]:
    """Every model's dials by name, as the first model to have each declares it."""
    known: dict[str, Dial] = {}
    for dial in [*(dial for model in offered() for dial in dials_of(model).values()), *SOIL_DIALS]:
        known.setdefault(dial.name, dial)
    return known


@dataclass(frozen=True)
class Setup:
    """`values` are by role, and outlive a change to a model that has no use for them."""

    model_name: str
    values: Mapping[str, Any] = field(default_factory=dict)

    @property
    def dials(self) -> dict[str, Dial]:
        return dials_of(self.model_name)

    def value(self, dial: Dial) -> Any:
        return self.values.get(dial.role, dial.declared.default)

    @cached_property
    def model(self) -> Model:
        arguments = {dial.name: self.value(dial) for dial in self.dials.values()}
        return offered()[self.model_name](**arguments)

    @property
    def soil(self) -> Soil:
        return Soil(**{dial.name: self.value(dial) for dial in SOIL_DIALS})

    def with_value(self, name: str, typed: object) -> "Setup":
        known = known_dials()[name]
        dial = self.dials.get(known.role, known)
        return replace(self, values={**self.values, dial.role: read_quantity(dial.declared, typed)})

    def with_model(self, name: str) -> tuple["Setup", list[str]]:
        """The same values under another model, and a note on each that it could not take."""
        if name not in offered():
            raise ValueError(f"There is no model {quoted(name)}. Choose {', '.join(offered())}.")
        values = {role: self.value(dial) for role, dial in self.dials.items()} | {**self.values}
        notes = []
        for role, (_, declared) in dials_of(name).items():
            if role in values and (complaint := declared.complaint(values[role])):
                notes.append(
                    f"{declared.label} must be {complaint} here, so it went from "
                    f"{exact(values[role])} to {exact(declared.default)}."
                )
                values[role] = declared.default
        return Setup(name, values), notes
