"""A model's units, if it has any, and the values that it can then convert."""

import math
from typing import Any, TypeVar

from solvers._arguments.labels import without_labels
from solvers._models.interface.declared import Declared
from solvers._parameters.quantity import Quantity, TableColumn
from solvers._units.values import InputWarning, UnitNames, checked_units, is_plain, plain
from solvers._wording import warn

_Other = TypeVar("_Other", bound="WithUnits")


def as_parameter(name: str, value: Any, declared: Any, units: UnitNames | None) -> Any:
    """A value for the `declared` parameter, without its unit."""
    if not isinstance(declared, Quantity | TableColumn):
        return value
    bare = without_labels({name: value})[0][name]
    number = plain(name, bare, declared.dimension, units, strict=True)
    is_endless = getattr(declared, "none_means", "") and is_plain(number) and number == math.inf
    return None if is_endless else number


class WithUnits(Declared):
    # It is private, because public attributes count as part of a model's physics.
    _units: UnitNames | None = None
    # Whether `from_properties` calculated its D from its v.
    _has_dispersivity = False

    def __init__(self, *values: Any, **named: Any) -> None:
        is_ours = "units" in named and "units" not in type(self).param
        if is_ours and (units := named.pop("units")) is not None:
            self._units = checked_units(units)
        super().__init__(*values, **named)

    @property
    def units(self) -> Any:
        """The units of length, time and concentration, such as ("m", "d", "mg/L"), or None.

        With units, a model converts quantities, texts such as "50 cm" and time differences. Plain
        numbers and all results are in these units. Setting them converts no parameter.
        """
        return self._units or vars(self).get("units")

    @units.setter
    def units(self, value: Any) -> None:
        old, self._units = self._units, None
        vars(self).pop("units", None)
        try:
            self._units = None if value is None else checked_units(value)
        except ValueError as error:
            # A program may have kept anything under this name.
            vars(self)["units"] = value
            warn(f"These units will convert nothing, because {error}", InputWarning)
        if old and self._units not in (None, old):
            warn(
                f"The model’s numbers were not converted from {old} to {self._units}. To convert "
                "them, build it again with from_properties, from values that have units.",
                InputWarning,
            )

    def __setattr__(self, name: str, value: Any) -> None:
        if self._units and not is_plain(value) and name in type(self).param:
            value = as_parameter(name, value, type(self).param[name], self._units)
        super().__setattr__(name, value)

    def _known_units(self) -> UnitNames | None:
        return self._units

    def _in_own_units(self, other: _Other) -> _Other:
        """For a model that was made from this one's numbers."""
        other._units = other._units or self._units  # noqa: SLF001
        return other

    def _shown(self) -> dict[str, Any]:
        return super()._shown() | ({"units": self._units} if self._units else {})
