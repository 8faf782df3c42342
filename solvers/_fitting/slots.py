"""The numbers of a model that can be fitted, wherever in it they are kept."""

from typing import Any, NamedTuple

import param

from solvers._models.interface.units import WithUnits
from solvers._parameters.quantity import Parts, quantities
from solvers.physics import Unknown


class Slot(NamedTuple):
    holder: Any
    attribute: str
    # A Quantity. Named as one, mypy would take it for a descriptor of this class.
    declared: Any

    def get(self) -> Any:
        return getattr(self.holder, self.attribute)

    def set(self, value: float) -> None:
        setattr(self.holder, self.attribute, value)


def slots(owner: param.Parameterized) -> dict[str, Slot]:
    """By name: its own numbers, its source's, and those of its parts, such as daughter1_decay."""
    found = {name: Slot(owner, name, item) for name, item in quantities(owner).items()}
    for value in owner.param.values().values():
        if isinstance(value, param.Parameterized):
            found |= slots(value)
        for number, part in enumerate(value if isinstance(value, list) else [], 1):
            for name, slot in slots(part).items() if isinstance(part, param.Parameterized) else ():
                key, declared = Parts.numbered(type(part), number, name, slot.declared)
                found[key] = slot._replace(declared=declared)
    return found


def copy_of(original: param.Parameterized) -> Any:
    """A model that shares no parameter with this one, and none of its watchers."""
    copy = Unknown.of(original).build()
    return original._in_own_units(copy) if isinstance(original, WithUnits) else copy  # noqa: SLF001
