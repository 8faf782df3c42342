"""What the page does to a soil's layers: changing their number, and finding a control in each."""

from collections.abc import Iterator, Mapping
from typing import Any

from app._parameters.controls import Control, controls_of_part

Values = dict[str, Any]


def with_layer_count(
    parts: Control, before: int, count: int, values: Mapping[str, Any], ways: Mapping[str, str]
) -> tuple[Values, dict[str, str]]:
    """The values and the ways. A new layer is a copy of the one above, unless it was set aside."""
    values, ways = dict(values), dict(ways)
    for number in range(before + 1, count + 1):
        pairs = list(zip(_roles(parts, number - 1), _roles(parts, number), strict=True))
        if not any(own in values for _, own in pairs):
            for held in (values, ways):
                held |= {own: held[above] for above, own in pairs if above in held}
    # A soil with no end keeps none, but only its last layer may have no end.
    numbers = range(1, max(before, count) + 1)
    roles = [controls_of_part(parts, n)[parts.declared.thickness].role for n in numbers]
    if count < before and values.get(roles[before - 1]) is None:
        values[roles[count - 1]] = None
    thickness = 1.0
    for role in roles[: count - 1]:
        values[role] = thickness = values.get(role) or thickness
    return values, ways


def in_each_layer(controls: Mapping[str, Control], name: str) -> list[Control]:
    """The controls that are called `name` within their layers, from the first layer on."""
    return [one for one in controls.values() if one.layer and one.name.partition("_")[2] == name]


def _roles(parts: Control, number: int) -> Iterator[str]:
    for properties in (False, True):
        own = controls_of_part(parts, number, properties=properties).values()
        yield from (control.role for control in own if control.is_number)
