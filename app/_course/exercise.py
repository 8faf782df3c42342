"""A page with its numbers worked out, for one draw of those that vary."""

from functools import cached_property
from typing import NamedTuple

from markdown_it.token import Token

from app._course import draws
from app._course.arithmetic import Value, evaluate
from app._course.conversion import Converter, Shown
from app._course.dimensions import Dimension
from app._course.filling import filled
from app._course.homework import Part
from app._course.numbers import RESULTS, ask, has_number, unknown_word, worked_out
from app._numbers import exact, rounded
from app._parameters.units import Units
from app._scene.link import link_keys, read_values
from app._scene.scene import Scene
from app._tutorial.cutting import inline
from app._tutorial.files import Fault
from app._tutorial.formula import Formula, Word, leaves_of
from app._tutorial.page import Page
from app._tutorial.surroundings import flat
from app._tutorial.tokens import Text
from app._words import sentence
from solvers._units.spellings import ONE
from solvers._units.typed import read_number


class Worked(NamedTuple):
    """A number in the unit in which it is shown."""

    value: float
    shown: Shown
    dimension: Dimension
    # Whether the scene holds it as it was typed, and does not calculate it.
    is_given: bool = False


class Exercise:
    """Any page can be one, though only some have questions. Its methods raise a `Fault`."""

    def __init__(self, page: Page, drawn: draws.Draw) -> None:
        self.page, self.drawn = page, drawn
        self.numbers, self.questions = page.body.numbers, page.body.questions
        self._values: dict[Formula, Value] = {}

    @cached_property
    def keys(self) -> dict[str, str]:
        drawn = {key: exact(value) for key, value in self.drawn.items()}
        return link_keys(self.page.own_scene) | drawn

    @cached_property
    def scene(self) -> Scene:
        scene = read_values(self.keys)
        for key in self.drawn:
            if key not in ("x", "t", "limit") and not has_number(scene.live, key):
                raise self.page.fault(f"vary.{key}", unknown_word(scene.live, key))
        if scene.notes:
            raise self.fault("scene", scene.notes[0])
        return scene

    @cached_property
    def worked(self) -> dict[str, Worked]:
        """Every number of the page, by its mark."""
        return {mark: self.number(mark) for mark in self.numbers}

    def number(self, mark: str) -> Worked:
        _, _, braces, beside = self.numbers[mark]
        if braces.formula and braces.needs_scene:
            return self.from_scene(mark)
        value = read_number(braces.stated) if braces.stated else self._value(mark).number
        # Nothing says what it is, so it is in whatever unit stands beside it.
        unit = beside.unit or next(iter(beside.named), None)
        if not unit:
            return Worked(value, Shown(1, "", ONE, True), Dimension())
        return Worked(value, Shown(1, unit.written, unit.unit, True), Dimension())

    def from_scene(self, mark: str) -> Worked:
        """What the scene gives for a number, also if the page states it."""
        source, line, braces, beside = self.numbers[mark]
        value, is_answer = self._value(mark), any(one.answer == mark for one in self.questions)
        try:
            shown = self._converter.shown(value, beside, is_answer=is_answer)
        except ValueError as error:
            raise self.page.fault(line, f"{source} {error}") from None
        is_given = isinstance(braces.formula, Word) and ask(self.scene, braces.formula).is_given
        return Worked(value.number * shown.factor, shown, value.dimension, is_given)

    def text(self, tokens: Text, *, bold: bool = True) -> Text:
        """Stated numbers stand out, and with `bold` the calculated ones too."""

        def digits(mark: str) -> tuple[str, bool]:
            if stated := self.numbers[mark].braces.stated:
                return stated, True
            value, _, _, is_given = self.worked[mark]
            count = 9 if is_given else 4 if 1e3 <= abs(value) < 1e6 else 3
            return rounded(value, count), bold and not is_given

        return filled(tokens, digits)

    def task(self) -> Text:
        return self.text(self.page.body.task, bold=False)

    def solution(self) -> Text:
        return self.text(self.page.body.solution)

    def part(self, index: int) -> Part:
        question = self.questions[index]
        value, shown, *_ = self.worked[question.answer]
        below = [Token("hardbreak", "br", 0), *_words(question.hint)] if question.hint else []
        words = inline([*_words(question.words), *below])
        unit = question.tail
        if not shown.is_written and shown.name not in flat(unit).split():
            unit = inline([Token("text", "", 0, content=f"{shown.name} "), *_words(unit)])
        lead, words, unit = (self.text(one, bold=False) for one in (question.lead, words, unit))
        return Part(lead, words, value, unit, self.page.tolerance)

    def fault(self, where: int | str, why: str) -> Fault:
        """One that names the numbers with which it arises."""
        drawn = ", ".join(f"{key} = {exact(value)}" for key, value in self.drawn.items())
        return self.page.fault(where, f"{why} That is with {drawn}." if drawn else why)

    @cached_property
    def _converter(self) -> Converter:
        return Converter(self.scene.units)

    def _value(self, mark: str) -> Value:
        source, line, (_, formula), _ = self.numbers[mark]
        assert formula
        words = [leaf for leaf in leaves_of(formula) if isinstance(leaf, Word)]
        scene = self.scene if words or self.page.scene else None
        try:
            for word in words:
                case = ask(self.scene, word).case
                if word.name not in RESULTS and not has_number(case, word.name):
                    why = unknown_word(case, word.name, source)
                    raise self.page.fault(line, f"{source} has no value. {why}")
            if formula not in self._values:
                self._values[formula] = (
                    worked_out(scene, formula) if scene else evaluate(formula, _no_word, Units())
                )
        except Fault:
            raise
        except ValueError as error:
            raise self.fault(line, f"{source} has no value. {sentence(error)}") from None
        return self._values[formula]


def _words(run: Text) -> list[Token]:
    return [child for token in run for child in token.children or ()]


def _no_word(word: Word) -> Value:
    raise ValueError(f"{word.name} needs a scene.")
