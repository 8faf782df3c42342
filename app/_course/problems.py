"""A page's text with its numbers filled in, for one draw of those that vary."""

import re
import warnings
from functools import cached_property, lru_cache

from app._course import draws
from app._course.homework import Homework, Part, Variant
from app._course.numbers import Asked, ask, factor_to, has_number
from app._numbers import exact, rounded
from app._scene.link import link_keys, read_values
from app._scene.scene import Scene
from app._tutorial import attachments
from app._tutorial.page import QUESTION, SCENE_LINK, STATED, WORKED, Fault, Page
from app._units import read_unit
from app._words import quoted, sentence
from solvers import AccuracyWarning

_BRACES = re.compile(f"{STATED.pattern}|{WORKED.pattern}")
# What follows a number, and may be its unit. Two that are also everyday words are not taken so.
_NEXT_WORD = re.compile(r"\$?\s?(?!(?:in|a)\b)([^\s,;:.?!()*$]*)")
# On the page, a draw that has no answer gives way to another.
_SPARE_DRAWS = 20


class Exercise:
    """Any page can be one, though only some have questions. Its methods raise a `Fault`."""

    def __init__(self, page: Page, drawn: draws.Draw) -> None:
        self.page, self.drawn = page, drawn
        self.questions = list(QUESTION.finditer(page.text))

    @cached_property
    def keys(self) -> dict[str, str]:
        """Those of its header's scene, or else of the first link in its text."""
        first = SCENE_LINK.search(self.page.text)
        own = link_keys(self.page.scene or (first[1] if first else ""))
        return own | {key: exact(value) for key, value in self.drawn.items()}

    @cached_property
    def scene(self) -> Scene:
        scene = read_values(self.keys)
        if scene.notes:
            raise self.fault("scene", scene.notes[0])
        for key in self.drawn:
            if key not in ("x", "t", "limit") and not has_number(scene.live, key):
                raise self.page.fault(
                    "vary", f"{quoted(key)} is not a number that counts in this scene."
                )
        return scene

    def text(self, start: int = 0, end: int | None = None, *, bold: bool = True) -> str:
        """A stretch of the page. Stated numbers stand out, and with `bold` the worked ones too."""
        whole = self.page.text

        def filled(found: re.Match[str]) -> str:
            at = start + found.start()
            if not (found[1] or self.page.scene):
                return found[0]
            in_maths = len(re.findall(r"(?<!\\)\$+", whole[:at].rpartition("\n\n")[2])) % 2
            if found[1]:
                return found[1] if in_maths else f"**{found[1]}**"
            following = _NEXT_WORD.match(whole, start + found.end())
            asked, value = self._worked(at, found[4], found[5], following[1] if following else "")
            text = rounded(value, 9 if asked.is_given else 4 if 1e3 <= abs(value) < 1e6 else 3)
            if in_maths:
                return re.sub(r"e(-?\d+)", r"\\times10^{\1}", text.replace("−", "-"))
            return f"**{text}**" if bold and not asked.is_given else text

        return _BRACES.sub(filled, whole[start:end])

    def task(self) -> str:
        return self.text(0, self.questions[0].start(), bold=False)

    def solution(self) -> str:
        return self.text(self.questions[-1].end())

    def question(self, index: int) -> tuple[str, str]:
        """Its words and its answer's unit. No answer is worked out for these."""
        item, answer = self.questions[index], self._answer_in(index)
        # Anything that stands between two questions belongs to the later one.
        since = self.questions[index - 1].end() if index else item.start()
        words = self.text(since, item.start(), bold=False) + self.text(
            item.start(1), answer.start(), bold=False
        )
        return " ".join(words.split()), " ".join(self.page.text[answer.end() : item.end()].split())

    def part(self, index: int) -> Part:
        (words, unit), found = self.question(index), self._answer_in(index)
        if found[1]:
            return Part(words, float(found[1]), unit, self.page.tolerance)
        asked, value = self._worked(found.start(), found[4], found[5], unit)
        own = self.scene.units.of(asked.dimension)
        if read_unit(unit) and unit != own and not factor_to(self.scene, asked.dimension, unit):
            why = (
                f"The scene gives this in {own or 'no unit'}, which cannot be converted to {unit}."
            )
            raise self.page.fault(found.start(), why)
        return Part(words, value, unit, self.page.tolerance)

    def asked(self, index: int) -> Asked | None:
        """What a question is about, if its braces name that."""
        found = self._answer_in(index)
        word, options = (found[2], found[3]) if found[1] else (found[4], found[5])
        return ask(self.scene, word, options) if word and self.keys else None

    def variant(self, number: int) -> Variant:
        parts = [self.part(index) for index in range(len(self.questions))]
        values = {key: exact(value) for key, value in self.drawn.items()}
        return Variant(number, values, self.task().strip(), parts, self.solution().strip())

    def _answer_in(self, index: int) -> re.Match[str]:
        """The last braces of a question. Any before them are part of its words."""
        found = _BRACES.finditer(self.page.text, *self.questions[index].span())
        return [one for one in found if one[1] or self.page.scene][-1]

    def _worked(self, at: int, word: str, options: str, unit: str) -> tuple[Asked, float]:
        """The value is in the `unit` that follows it, if that is one of its kind."""
        scene = self.scene
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", AccuracyWarning)
                value = (asked := ask(scene, word, options)).value()
        except (ValueError, AccuracyWarning) as error:
            raise self.fault(at, f"{{{{{word}}}}} has no value. {sentence(error)}") from None
        return asked, value * (factor_to(scene, asked.dimension, unit) or 1)

    def fault(self, where: int | str, why: str) -> Fault:
        """One that names the numbers with which it arises."""
        drawn = ", ".join(f"{key} = {exact(value)}" for key, value in self.drawn.items())
        return self.page.fault(where, f"{why} That is with {drawn}." if drawn else why)


@lru_cache(maxsize=256)
def on_page(page: Page, number: int) -> Exercise:
    """Number 0 keeps the values that the scene itself has. A graded page has no other."""
    own = link_keys(page.scene) if not number or page.graded else {}
    faults = []
    for attempt in range(_SPARE_DRAWS if page.vary else 1):
        drawn = draws.draw(page.vary, 0, 0 if page.graded else number, attempt)
        problem = Exercise(page, {key: value for key, value in drawn.items() if key not in own})
        try:
            problem.text()
            return problem
        except Fault as fault:
            faults.append(fault)
    raise faults[0]


def homework(page: Page, count: int, seed: int) -> Homework:
    if not page.is_problem:
        raise page.fault(0, "It has no questions, which start with “- [?]”.")

    def attachment(name: str) -> bytes:
        return attachments.content_of(attachments.find(page.path, page.root, name))

    every = enumerate(draws.distinct(page.vary, seed, count), 1)
    variants = [Exercise(page, drawn).variant(number) for number, drawn in every]
    return Homework(page.path.stem, page.title, seed, variants, attachment)
