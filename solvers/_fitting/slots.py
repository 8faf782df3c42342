"""The numbers of a model that can be fitted, wherever in it they are kept."""

from typing import Any, NamedTuple

import param

from solvers._parameters.quantity import Parts, quantities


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
            for name, slot in slots(part).items() if _is_part(part) else ():
                key, declared = Parts.numbered(type(part), number, name, slot.declared)
                found[key] = slot._replace(declared=declared)
    return found


def copy_of(original: Any) -> Any:
    """A model, or a value of one, that shares nothing changeable with it, not even watchers."""
    if isinstance(original, list):
        return [copy_of(item) for item in original]
    if not _is_part(original):
        return original
    given = original.param.values().items()
    # Param's own name is only a serial number.
    own_name = not original.param["name"].constant
    return type(original)(**{k: copy_of(v) for k, v in given if k != "name" or own_name})


def _is_part(value: object) -> bool:
    return isinstance(value, param.Parameterized)
