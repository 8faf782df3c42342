"""Naming a scene's units, and changing them, which converts every number if both are real."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from app._parameters.controls import known_controls
from app._parameters.settings import Settings
from app._parameters.statement import with_value
from app._parameters.tables import TABLES
from app._parameters.units import UNIT_KEYS, Units
from app._protocol import Message
from app._scene.axes import LEVEL_AXES
from app._scene.case import Case
from app._scene.scene import Scene
from app._words import listed, one_of, sentence
from solvers import Quantity
from solvers._units.spellings import split_unit, times

_BASES = ("L", "T", "M/L³")
_TABLE = {
    name: dimension
    for kind in TABLES.values()
    for name, dimension in zip(kind.series, (kind.dimension, "M/L³"), strict=True)
}


class SetUnits(Message):
    feature = Scene
    # Which box was used, or "all".
    key: str
    # By their keys in a link.
    names: dict[str, str]

    def apply(self, scene: Scene) -> None:
        old = new = scene.units
        for key, name in self.names.items():
            new = new.renamed(UNIT_KEYS[one_of(UNIT_KEYS, key)], name)
        try:
            if any(old.factor_to(new, dimension) != 1 for dimension in _BASES):
                scene.show(**_converted_scene(scene, new))
        except ValueError as error:
            raise ValueError(f"The scene does not fit those units. {sentence(error)}") from None
        scene.units, scene.has_example_units = new, False
        # What a worker finds for the axes now would be in the old units.
        if scene.unfitted:
            scene.fit_axes(replace(scene.unfitted))
        scene.settle()
        changes = [
            (f"from {before} to {after}", old.factor_to(new, dimension) != 1)
            for before, after, dimension in zip(old, new, _BASES, strict=True)
            if before and after and before != after
        ]
        if conversions := [words for words, is_real in changes if is_real]:
            scene.notes.append(f"Every value was converted {listed(conversions)}.")
        if renamings := [words for words, is_real in changes if not is_real]:
            scene.notes.append(
                f"The unit was renamed {listed(renamings)}. Its numbers were not converted."
            )


@contextmanager
def units_from(scene: Scene, quantity: Quantity, typed: str) -> Iterator[None]:
    """While a value is read. Its unit names those that the scene lacks."""
    old = scene.units
    scene.has_example_units &= not split_unit(typed)[1]
    if (new := old.completed_by(quantity.dimension, typed)) == old:
        yield
        return
    in_use, scene.units = scene.settings.in_use(), new
    earlier = [
        with_value(control, scene.settings.value(control), new)
        for role, control in in_use.items()
        if role in scene.given
        and control.is_number
        and control.declared is not quantity
        and old.of(control.declared.dimension) != new.of(control.declared.dimension)
    ]
    yield
    named = [f"{w} in {b}" for w, a, b in zip(Units._fields, old, new, strict=True) if a != b]
    also = f", such as your {listed(earlier)}" if earlier else ""
    scene.notes.append(
        f"The page now has {listed(named)}. That holds for numbers without a unit too{also}."
    )


def _converted_scene(scene: Scene, new: Units) -> dict[str, Any]:
    def convert(value: Any, dimension: str, n: float = 1.0) -> Any:
        return _converted(value, scene.units.factor_to(new, dimension, n))

    def settings(old: Settings) -> Settings:
        values, n = {}, old.value(known_controls()["exponent"])
        for role, value in old.all_values().items():
            control = old.controls.get(role) or known_controls()[role]
            if role not in old.given_by:
                dimension = getattr(control.declared, "dimension", _TABLE.get(role, ""))
                values[role] = convert(value, dimension, n)
        return replace(old, values=values).checked()

    def case(old: Case) -> Case:
        x, t = convert(old.x, "L"), convert(old.t, "T")
        return replace(old, settings=settings(old.settings), x=x, t=t)

    dimensions = {"x_axis": "L", "t_axis": "" if scene.pore_volumes else "T"}
    dimensions |= dict.fromkeys(LEVEL_AXES, "" if scene.relative else "M/L³")
    dimensions |= {"y_axis": "L", "z_axis": "L"}
    dimensions |= {"x": "L", "chosen_x": "L", "t": "T", "limit": "M/L³"}
    values = {name: convert(getattr(scene, name), kind) for name, kind in dimensions.items()}
    pins = {number: case(pin) for number, pin in scene.pins.items()}
    ranges, numbers = scene.ranges_in_force(), scene.numbers()
    n = scene.settings.value(known_controls()["exponent"])
    if "exponent" in ranges.ends and scene.units.factor_to(new, "M/L³") != 1:
        raise ValueError("the unit of K_F rests on the exponent, so first remove its range")
    ends = {r: convert(e, numbers[r][0].declared.dimension, n) for r, e in ranges.ends.items()}
    values["ranges"] = replace(ranges, ends=ends)
    return values | {"settings": settings(scene.settings), "pins": pins}


def _converted(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(times(item, factor) for item in value)
    return value if value is None else times(value, factor)
