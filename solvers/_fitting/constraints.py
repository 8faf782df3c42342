"""What the caller knows of the parameters: bounds on some, and others that follow the fitted."""

import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from solvers._fitting.slots import Slot, copy_of, slots
from solvers._models.interface.model import Model
from solvers._numerics.points import LARGEST, SMALLEST
from solvers._units.values import plain

Bounds = Mapping[str, tuple[float | None, float | None]]
Links = Mapping[str, Callable[[Any], float]]


class Constraints(NamedTuple):
    # An end that is open is infinite.
    bounds: Mapping[str, tuple[float, float]]
    linked: Links

    def narrowed(self, name: str, low: float, high: float) -> tuple[float, float]:
        """The part of what the model allows that the caller allows too."""
        if name not in self.bounds:
            return low, high
        least, most = self.bounds[name]
        if max(low, least) >= min(high, most):
            allowed = f"{0 if low == SMALLEST else low:g} to {high:g}"
            raise ValueError(
                f"the bounds of {name}, {least:g} to {most:g}, leave nothing to fit, because the "
                f"model allows only {allowed}"
            )
        return max(low, least), min(high, most)

    def follow(self, model: Model, numbers: Mapping[str, Slot]) -> None:
        """Set the linked ones among the model's `numbers`. They may follow each other."""
        for _ in range(len(self.linked) + 1):
            before = [numbers[name].get() for name in self.linked]
            for name, link in self.linked.items():
                _set_linked(name, numbers[name], link(model))
            if before == [numbers[name].get() for name in self.linked]:
                return
        raise ValueError(
            f"the linked values ({', '.join(self.linked)}) never settle, because one depends on "
            "itself; let each follow only from other parameters"
        )

    def least(self, model: Model, name: str) -> float:
        """How low a free value can go before a link fails, as D = αv does at v = 0."""
        if not self.linked:
            return -LARGEST
        for value, least in ((0.0, SMALLEST), (-1e10, 0.0)):
            numbers = slots(trial := copy_of(model))
            try:
                numbers[name].set(value)
                self.follow(trial, numbers)
            except (ValueError, ArithmeticError):
                return least
        return -LARGEST


def _set_linked(name: str, slot: Slot, value: Any) -> None:
    if isinstance(value, float) and 0 < value < math.inf:
        # A search may go to the end of the numerics' range, and a multiple then lies beyond it.
        value = min(max(value, SMALLEST), LARGEST)
    if requirement := slot.declared.requirement(value):
        raise ValueError(
            f"the linked {name} must be {requirement}, but its function gave {value!r:.60}; "
            "correct the function, or give bounds within which it holds"
        )
    slot.set(value)


def checked_constraints(
    model: Model, free: Sequence[str], bounds: Bounds | None, linked: Links | None
) -> Constraints:
    """The caller's `bounds` and `linked`, or a ValueError that says what is wrong with them."""
    ends = _by_name("bounds", bounds, free, "the free values")
    numbers = slots(model)
    links = _by_name("linked", linked, list(numbers), "the model's numbers")
    for name, link in links.items():
        if name in free:
            raise ValueError(f"{name} cannot be both free and linked, so leave it out of one")
        if not callable(link):
            raise ValueError(f"linked must give {name} a function of the model, not {link!r:.60}")
    if units := model._known_units():  # noqa: SLF001
        for name in ends.keys() & numbers:
            ends[name] = plain(name, ends[name], numbers[name].declared.dimension, units)
    constraints = Constraints({name: _ends(name, pair) for name, pair in ends.items()}, links)
    trial = copy_of(model)
    constraints.follow(trial, slots(trial))
    return constraints


def _by_name(argument: str, given: Any, known: Sequence[str], what: str) -> dict[str, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise ValueError(f"{argument} must be a dictionary by name, not {given!r:.60}")
    found = {str(name).removeprefix("source."): item for name, item in given.items()}
    for name in found:
        if name not in known:
            raise ValueError(
                f"{argument} must name some of {what} ({', '.join(known)}), not {name!r}"
            )
    return found


def _ends(name: str, pair: Any) -> tuple[float, float]:
    wrong = f"the bounds of {name} must be (low, high), each a number or None, not {pair!r:.60}"
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise ValueError(wrong) from None
    low, high = -math.inf if low is None else low, math.inf if high is None else high
    if not all(isinstance(end, Real) and not math.isnan(end) for end in (low, high)):
        raise ValueError(wrong)
    if low > high:
        raise ValueError(f"the bounds of {name} are reversed: {low:g} is above {high:g}")
    if low == high:
        raise ValueError(f"both bounds of {name} are {low:g}, so hold it there and do not fit it")
    return float(low), float(high)
