"""Numbers that a problem writes out, and that contradict its scene or give an answer away."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from markdown_it.token import Token

from app._course.exercise import Exercise
from app._course.keys import given_away
from app._course.numbers import ask
from app._scene.scene import Scene
from app._tutorial.body import QuestionText
from app._tutorial.files import Fault
from app._tutorial.formula import Word
from app._tutorial.surroundings import flat
from app._tutorial.tokens import marks_in
from app._tutorial.unit_words import literals
from app._words import quoted
from solvers._units.spellings import ratio
from solvers._units.typed import read_number

# The results that depend on each of these three.
_NEEDED_BY = {
    "x": ("c", "peak", "peak_time", "first_above", "last_above", "peclet", "travel_time"),
    "t": ("c", "reach", "plume_length", "plume_width", "plume_area"),
    "limit": ("first_above", "last_above", "reach", "plume_length", "plume_width", "plume_area"),
}


class _Literal(NamedTuple):
    written: str
    line: int
    value: float
    unit: Any

    def equals(self, value: float, unit: Any) -> bool:
        factor = ratio(unit, self.unit)
        return bool(factor and math.isclose(value * factor, self.value, rel_tol=0.005))


def contradictions(exercise: Exercise) -> Iterator[Fault]:
    """As in "after 100 days? {{c}}", in a scene whose t is 150 days."""
    for question in exercise.questions if exercise.page.scene else ():
        word = exercise.numbers[question.answer].braces.formula
        for key, words in _NEEDED_BY.items():
            if isinstance(word, Word) and word.name in words:
                yield from _contradiction(exercise, question, word._replace(name=key))


def _contradiction(exercise: Exercise, question: QuestionText, word: Word) -> Iterator[Fault]:
    """`word` is the x, the t or the limit for which the question's answer is worked out."""
    key, scene, numbers = word.name, exercise.scene, exercise.numbers
    asked, (source, line, *_) = ask(scene, word), numbers[question.answer]
    value = scene.limit if key == "limit" else getattr(asked.case, key)
    unit = asked.dimension.real(scene.units)
    # The question's own words count first, and then all that stands before them.
    for tokens in (question.words, exercise.page.body.asked()):
        said = [one for one in _literals_in(tokens) if one.line <= line and ratio(unit, one.unit)]
        shown = (numbers[mark].braces.formula for mark in marks_in(tokens))
        if Word(key) in shown or any(one.equals(value, unit) for one in said):
            return
        for other in (one for one in reversed(said) if not _is_given(one, scene)):
            yield exercise.page.fault(
                other.line,
                f"The text says {quoted(other.written)}, but {source} is worked out for "
                f"{key} = {scene.units.written(value, asked.symbol)}. Write {{{{{key}}}}} there, "
                f"or change {key} in the scene.",
            )
            return


def _is_given(literal: _Literal, scene: Scene) -> bool:
    numbers = (control for control in scene.settings.in_use().values() if control.is_number)
    return any(
        literal.equals(scene.settings.value(one) or 0, scene.units.real(one.declared.dimension))
        for one in numbers
    )


def answers_written_out(exercises: Sequence[Exercise]) -> Iterator[Fault]:
    """One that is the answer in only some variants is so by chance."""
    page = exercises[0].page
    for literal in _literals_in(page.body.asked()) if page.graded else ():
        for question in page.body.questions:
            answers = [one.worked[question.answer] for one in exercises]
            is_stated = page.body.numbers[question.answer].braces.stated
            if not (is_stated and literal.line <= question.line) and all(
                not one.is_given and literal.equals(one.value, one.shown.unit) for one in answers
            ):
                yield given_away(page, literal.line, quoted(literal.written), question)


def _literals_in(tokens: Sequence[Token]) -> list[_Literal]:
    found = []
    for token in tokens:
        text = flat([token], "\n")
        for digits, words in literals(text):
            line = token.meta.get("line", 1) + text.count("\n", 0, digits.start())
            with suppress(ValueError):
                if words and words.name:
                    written = digits[0] + words.written
                    found.append(_Literal(written, line, read_number(digits[1]), words.unit))
    return found
