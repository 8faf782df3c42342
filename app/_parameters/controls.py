"""The parameters that the page offers, read from the declarations in `solvers`."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import param

from app._parameters.tables import TABLE_OF
from app._parameters.units import Units
from app._words import lowered, one_of
from solvers import Choice, Model, Parts, Properties, Quantity, Source

_LONGEST_NAME = 20


def _captioned(base: Any) -> dict[str, Any]:
    found = {cls.__name__: cls for cls in base.__subclasses__() if "caption" in vars(cls)}
    for cls in base.__subclasses__():
        found |= _captioned(cls)
    return found


@cache
def offered() -> dict[str, type[Model]]:
    """Every model that has a caption of its own, by class name. The simple ones come first."""

    def rank(model: type[Model]) -> tuple[Any, ...]:
        return -model.highest_peclet, model.family, model.precedence, model.caption.title

    return {model.__name__: model for model in sorted(_captioned(Model).values(), key=rank)}


@cache
def sources() -> dict[str, type[Source]]:
    return _captioned(Source)


class Control(NamedTuple):
    """A declared parameter. Controls of the same role share one control and one value."""

    name: str
    # A Param parameter. Named as one, mypy would take it for a descriptor of this class.
    declared: Any
    # If it belongs to a part: its number, a name such as "Daughter 1", and its own label there.
    part: int = 0
    part_name: str = ""
    short_label: str = ""
    # The same number, if that part is a layer.
    layer: int = 0

    @property
    def role(self) -> str:
        return getattr(self.declared, "role", "") or self.name

    @property
    def in_words(self) -> str:
        """Its name within a sentence."""
        symbol = f" {self.declared.symbol}" if self.is_number else ""
        if self.is_series:
            return f"the {TABLE_OF[self.name].name}"
        return f"{lowered(self.declared.label)}{symbol}"

    @property
    def unique_symbol(self) -> str:
        """With its layer, if the symbol has no room for that number."""
        symbol = self.declared.symbol
        return (
            f"{symbol} in layer {self.layer}" if self.layer and not symbol[-1].isdigit() else symbol
        )

    @property
    def is_number(self) -> bool:
        return isinstance(self.declared, Quantity)

    @property
    def is_series(self) -> bool:
        return isinstance(self.declared.default, tuple)

    @property
    def is_source(self) -> bool:
        return isinstance(self.declared, param.ClassSelector)

    @property
    def is_parts(self) -> bool:
        """Its value is how many parts there are, and each has controls of its own."""
        return isinstance(self.declared, Parts)

    @property
    def is_layers(self) -> bool:
        return self.is_parts and bool(self.declared.thickness)

    @property
    def is_text(self) -> bool:
        return isinstance(self.declared, param.String)

    @property
    def options(self) -> dict[str, str]:
        """The words to choose from, with their captions. A number or a series has none."""
        if self.is_source:
            return {name: source.caption for name, source in sources().items()}
        if self.is_parts:
            kind, most = self.declared.item_type.__name__.lower(), self.declared.on_page
            return {str(n): f"{n} {kind}{'s' if n > 1 else ''}" for n in range(1, most + 1)}
        captions = self.declared.captions if isinstance(self.declared, Choice) else {}
        return {str(option): caption for option, caption in captions.items()}

    @property
    def default(self) -> Any:
        if self.is_parts:
            return str(len(self.declared.default))
        if isinstance(self.declared, Choice):
            return str(self.declared.default)
        return type(self.declared.default).__name__ if self.is_source else self.declared.default

    def argument(self, value: Any) -> Any:
        """One of its values as the model takes it. On the page every option is a word."""
        if isinstance(self.declared, Choice):
            return next((one for one in self.declared.captions if str(one) == value), value)
        return value

    def allows(self, value: Any) -> bool:
        if self.is_number:
            return not self.declared.requirement(value)
        return not self.options or value in self.options

    def written(self, value: Any, units: Units) -> str:
        """One of its values within a sentence."""
        if self.is_number:
            return units.written(value, self.declared.dimension)
        words = self.declared.words if isinstance(self.declared, Choice) else self.options
        return lowered(words[self.argument(value)])

    def read(self, typed: str, units: Units) -> Any:
        if self.is_text:
            return _name(typed)
        return units.read(self.declared, typed) if self.is_number else one_of(self.options, typed)


def _name(typed: str) -> str:
    name = " ".join(typed.split())
    # A pin in a link is divided at semicolons, and a label would take _ for a subscript.
    if len(name) > _LONGEST_NAME or re.search(r"[;_$\\]", name) or not name.isprintable():
        raise ValueError(f"A name has up to {_LONGEST_NAME} characters, and none of ; _ $ \\.")
    return name


@cache
def declared_by(owner: type[param.Parameterized]) -> list[Control]:
    declared = owner.param.objects(instance=False)
    return [Control(name, item) for name, item in declared.items() if name != "name"]


@cache
def controls_of_part(
    parts: Control, number: int, *, properties: bool = False
) -> dict[str, Control]:
    """One part's controls, or those of its `properties`, by their names within the part."""
    kind, controls = parts.declared.item_type, {}
    start = (parts.declared.default[number - 1 :] or [kind()])[0]
    for name, item in (parts.declared.properties if properties else kind.param.objects()).items():
        if not item.constant:
            key, own = Parts.numbered(kind, number, name, item)
            own.default = getattr(start, name, own.default)
            words = f"{kind.__name__} {number}", item.label
            controls[name] = Control(key, own, number, *words, number * parts.is_layers)
    return controls


def _of_every_part(*, properties: bool) -> Iterator[Control]:
    for parts in (c for model in offered().values() for c in declared_by(model) if c.is_parts):
        for number in parts.options:
            yield from controls_of_part(parts, int(number), properties=properties).values()


@cache
def controls_of(model: str, source: str, count: int = 0, dimensions: int = 0) -> dict[str, Control]:
    """A model's controls by role, with those of `source` and of `count` parts if it takes them.

    Given its number of `dimensions`, those that have no effect there are left out.
    """
    controls: list[Control] = []
    for control in declared_by(offered()[model]):
        controls.append(control)
        for number in range(1, count + 1 if control.is_parts else 0):
            controls += controls_of_part(control, number).values()
    if any(control.is_source for control in controls):
        at = 1 + max(i for i, control in enumerate(controls) if control.role in ("source", "inlet"))
        controls[at:at] = declared_by(sources()[source])
    counts = (
        c for c in controls if dimensions in (0, *getattr(c.declared, "counts_in", [dimensions]))
    )
    return {control.role: control for control in counts}


@cache
def relation_inputs() -> list[Control]:
    """What can be given in place of a model's own parameters."""
    return [*declared_by(Properties), *_of_every_part(properties=True)]


@cache
def known_controls() -> dict[str, Control]:
    """Every control by name, as the first class to have it declares it."""
    owners: list[Any] = [*offered().values(), *sources().values()]
    controls = [control for owner in owners for control in declared_by(owner)]
    known: dict[str, Control] = {}
    for control in [*controls, *_of_every_part(properties=False), *relation_inputs()]:
        known.setdefault(control.name, control)
    return known
