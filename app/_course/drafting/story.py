"""A number that stands in the story has to vary with the scene's, or the key would be wrong."""

import math
import re
from collections.abc import Collection

from app._course.drafting.choices import Given, givens
from app._scene.scene import Scene
from app._tutorial.unit_words import UnitWords, literals
from app._words import listed, lowered, quoted
from solvers._units.spellings import ONE, ratio
from solvers._units.typed import read_number


def with_varied_numbers(story: str, scene: Scene, varied: Collection[str]) -> tuple[str, list[str]]:
    """With notes on what was changed or looks odd. A ValueError names a number that is unclear."""
    notes, every = list[str](), givens(scene)

    def replaced(found: re.Match[str], unit: UnitWords | None) -> str:
        said = quoted(f"{found[0]}{unit.written if unit else ''}".strip())
        try:
            number = read_number(found[1])
        except ValueError as error:
            raise ValueError(f"In your story, {error}") from None
        sizes = {one: one.value * factor for one in every if (factor := _factor(scene, one, unit))}
        equal = [one for one, size in sizes.items() if math.isclose(size, number, rel_tol=5e-3)]
        names = listed([f"the {lowered(one.label)}" for one in equal or sizes or every], "or")
        if not any(one.key in varied for one in equal):
            if unit and sizes and not equal:
                notes.append(f"Your story says {said}, which is not {names} of the scene.")
            return found[0]
        if len(equal) > 1 or not (unit or _is_named(equal[0], story[: found.start()])):
            raise ValueError(
                f"Your story says {said}, which could be {names}. That varies, and the table gives "
                "it. Leave the number out, or write it in words if it is something else."
            )
        notes.append(f"{said} in your story is taken for {names}, and varies with it.")
        return f"{{{{{equal[0].key}}}}}{found[0][len(found[1]) :]}"

    pieces, at = [], 0
    for found, unit in literals(story):
        pieces += [story[at : found.start()], replaced(found, unit)]
        at = found.end()
    return "".join([*pieces, story[at:]]), notes


def _factor(scene: Scene, given: Given, words: UnitWords | None) -> float | None:
    """A number with no unit that is known could be any of them."""
    own = scene.units.real(given.dimension) if given.dimension else ONE
    return ratio(own, words.unit) if words and words.name and own is not None else 1


def _is_named(given: Given, before: str) -> bool:
    name = f"{re.escape(given.label)}( factor)?|{re.escape(given.symbol or given.label)}"
    return bool(re.search(rf"(?i)\b({name})\$? ?(=|is|of|:) ?\$?$", before[-40:]))
