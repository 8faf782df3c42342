"""A problem's variants with all their numbers filled in, as the exports take them."""

from collections.abc import Callable
from typing import NamedTuple

from app._tutorial.tokens import Text


class WrongAnswer(NamedTuple):
    """What a usual slip gives. A student whose number is within `margin` of it gets `feedback`."""

    slip: str
    value: float
    feedback: str
    margin: float = 0.0


class Part(NamedTuple):
    """One question. A number within `tolerance` times the answer's size of it is right."""

    # Whole blocks before the question, such as a table. Its words and its unit are no blocks.
    lead: Text
    text: Text
    answer: float
    unit: Text
    tolerance: float
    wrong: tuple[WrongAnswer, ...] = ()


class Variant(NamedTuple):
    number: int
    # What was drawn for each varied key, in the scene's units.
    values: dict[str, str]
    task: Text
    parts: list[Part]
    solution: Text


class Homework(NamedTuple):
    name: str
    title: str
    seed: int
    variants: list[Variant]
    # The content of a picture or a data file that a text names. A ValueError says why not.
    attachment: Callable[[str], bytes]
