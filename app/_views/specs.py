"""How the controls are described to the browser."""

from msgspec import Struct

from app._parameters.relations import DIRECT


class TableSpec(Struct, tag="table"):
    key: str
    role: str


class LayersSpec(Struct, tag="layers"):
    """The buttons that choose whose controls are shown."""

    key: str = "shown_layer"
    role: str = "shown_layer"


class IsothermSpec(Struct, tag="isotherm"):
    key: str = "isotherm"
    role: str = "isotherm"


class ChoiceSpec(Struct, tag="choice"):
    key: str
    role: str
    label: str
    doc: str
    options: list[tuple[str, str]]


class TextSpec(Struct, tag="text"):
    key: str
    role: str
    label: str
    # What stands beside its box.
    heading: str
    layer: int = 0


class NumberSpec(Struct, tag="number"):
    key: str
    role: str
    label: str
    doc: str
    symbol: str
    dimension: str
    range: tuple[float, float] | None
    log: bool
    zero: bool
    none_means: str
    # What stands beside its box, if there is no room or no need for the whole label.
    short: str = ""
    of_part: bool = False
    # The layer that it belongs to, from 1.
    layer: int = 0
    # What a click on it does, if the chosen model lacks it.
    absent: str = ""
    # The other ways to give it, the one that is chosen, and that one's formula and inputs.
    ways: list[tuple[str, str]] = []
    way: str = DIRECT
    formula: str = ""
    inputs: "list[NumberSpec]" = []


Spec = TableSpec | LayersSpec | IsothermSpec | ChoiceSpec | TextSpec | NumberSpec
