"""Opens every scene of a course and works out every number, and says what is wrong."""

import itertools
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from app._course import draws
from app._course.numbers import Asked, ask
from app._course.problems import Exercise
from app._curves.cuts import negligible
from app._numbers import rounded
from app._scene.edits import Set
from app._scene.link import link_keys, read_values
from app._tutorial import attachments, markup
from app._tutorial.course import Course
from app._tutorial.page import SCENE_LINK, STATED, WORKED, Fault, Page
from app._words import quoted, sentence

_DRAWS, _MOST_CORNERS = 30, 64
_LINK = re.compile(r"(?<!!)\[[^\]]*\]\(<?([^)>\s]+)")


def faults_of(course: Course, folder: Path) -> Iterator[str]:
    """Those of the pages in `folder`. A page's variants give only their first of each line."""
    yield from course.faults
    for page in course.pages.values():
        if page.root == folder:
            found = [*_in_links(page, course), *_in_prediction(page), *_in_numbers(page)]
            yield from map(str, found)


def _in_links(page: Page, course: Course) -> Iterator[Fault]:
    for key, link in {"start": page.start, "example": page.example}.items():
        if link:
            yield from (page.fault(key, note) for note in read_values(link_keys(link)).notes)
    for found in SCENE_LINK.finditer(page.text):
        yield from (
            page.fault(found.start(), note) for note in read_values(link_keys(found[1])).notes
        )
    for found in _LINK.finditer(page.text):
        target = found[1]
        try:
            if name := markup.linked_page(target):
                if name not in course.pages:
                    raise ValueError(f"There is no page {quoted(name)}.")
            elif target.startswith("#"):
                key, _, text = target[1:].partition("=")
                keys = {"model": page.model} if page.model else Exercise(page, {}).keys
                Set(key, text).apply(read_values(keys))
            elif not re.match(r"\?|https?:|mailto:", target):
                attachments.find(page.path, page.root, target)
        except ValueError as error:
            yield page.fault(found.start(), error)


def _in_prediction(page: Page) -> Iterator[Fault]:
    if not (first := re.search(r"(?m)^- \[[ xX]\] ", page.text)):
        return
    options = markup.options_of(page.text)
    if not options:
        yield page.fault(
            first.start(), "A prediction needs an empty line after it, and then a scene."
        )
    elif sum(is_right for is_right, *_ in options) != 1:
        yield page.fault(first.start(), "A prediction needs exactly one option marked [x].")


def _in_numbers(page: Page) -> Iterator[Fault]:
    if not page.scene and (
        word := WORKED.search(re.sub(r"\$[^$]*\$", lambda m: " " * len(m[0]), page.text))
    ):
        yield page.fault(word.start(), f"{word[0]} needs a “scene” in the header.")
    every = itertools.chain(
        itertools.islice(draws.corners(page.vary), _MOST_CORNERS),
        (draws.draw(page.vary, 1, number) for number in range(1, _DRAWS + 1) if page.vary),
    )
    first: dict[str, Fault] = {}
    for drawn in every:
        for fault in _in_variant(Exercise(page, drawn)):
            first.setdefault(str(fault).partition(":")[0], fault)
    yield from first.values()


def _in_variant(problem: Exercise) -> Iterator[Fault]:
    page = problem.page
    try:
        markup.render(page, problem.text())
        for index, item in enumerate(problem.questions):
            answer, asked = problem.part(index).answer, problem.asked(index)
            if asked and asked.word in ("c", "peak") and _is_nothing(asked):
                yield problem.fault(
                    item.start(), f"The answer is next to nothing: {rounded(answer)}."
                )
        for found in STATED.finditer(page.text):
            if found[2] and (why := _mismatch(problem, *found.groups())):
                yield problem.fault(found.start(), why)
    except Fault as fault:
        yield fault
    except ValueError as error:
        yield page.fault(0, sentence(error))


def _is_nothing(asked: Asked) -> bool:
    """So far out in a tail, a share of the value is no fair tolerance."""
    return abs(asked.value()) < negligible(asked.on("breakthrough"))


def _mismatch(problem: Exercise, stated: str, word: str, options: str) -> str:
    """A stated number has to be right to its last digit. A whole one may end in zeros."""
    scene = problem.scene
    try:
        value = ask(scene, word, options).value()
    except ValueError as error:
        return f"The scene has no {quoted(word)}. {sentence(error)}"
    digits = Decimal(stated) if "." in stated else Decimal(stated).normalize()
    if abs(value - float(stated)) > 0.5000001 * 10.0 ** int(digits.as_tuple().exponent):
        return f"The text says {stated}, but the scene gives {rounded(value, 5)}."
    return ""
