"""Opens every scene of a course and works out every number, and says what is wrong."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from app._course import draws, keys, literals, slips, wording
from app._course.exercise import Exercise
from app._course.numbers import ask
from app._curves.cuts import negligible
from app._numbers import rounded
from app._scene.edits import Set
from app._scene.link import link_keys, read_values
from app._tutorial import attachments
from app._tutorial.course import Pages
from app._tutorial.files import Fault
from app._tutorial.formula import Word, leaves_of
from app._tutorial.links import linked_page
from app._tutorial.page import Page
from app._tutorial.tokens import marks_in, walk
from app._words import listed, quoted

_DRAWS, _MOST_CORNERS = 30, 64
# Slips need many more solutions than the answers do.
_DRAWS_FOR_SLIPS = 10


class Check:
    """A fault makes a page wrong. A caution is for its author to weigh."""

    def __init__(self, page: Page, pages: Pages) -> None:
        self.page, self._pages = page, pages
        corners = itertools.islice(draws.corners(page.vary), _MOST_CORNERS)
        drawn = (draws.draw(page.vary, 1, number) for number in range(1, _DRAWS + 1) if page.vary)
        self._exercises = [Exercise(page, one) for one in (*corners, *drawn)]

    def faults(self) -> list[Fault]:
        """Of all variants, only the first fault of each line."""
        found = [*wording.faults(self.page), *self._in_links()]
        first: dict[int, Fault] = {}
        for exercise in self._exercises:
            for fault in _in_variant(exercise):
                first.setdefault(fault.line, fault)
        found += first.values() or self._across_variants()
        return sorted(found, key=lambda fault: fault.line)

    def cautions(self) -> list[Fault]:
        """For a page that has no faults."""
        found = [*wording.cautions(self._exercises[0]), *self._slip_cautions()]
        found += keys.answers_in_sight(self._exercises[0])
        return sorted(found, key=lambda fault: fault.line)

    def _across_variants(self) -> Iterator[Fault]:
        page, last = self.page, self._exercises[-1]
        yield from list(keys.untold_numbers(last)) or literals.contradictions(last)
        yield from literals.answers_written_out(self._exercises)
        yield from wording.unknown_units(last)
        answers = [last.numbers[question.answer].braces for question in last.questions]
        if page.vary and answers and not any(one.formula for one in answers):
            why = "Numbers vary, but every answer is fixed. Let the page work them out"
            yield page.fault("vary", f"{why}, as in {{{{travel_time}}}}.")

    def _in_links(self) -> Iterator[Fault]:
        page, exercise, tokens = self.page, self._exercises[0], self.page.body.whole
        for key, link in {"start": page.start, "example": page.example}.items():
            if link:
                yield from (page.fault(key, note) for note in read_values(link_keys(link)).notes)
        with suppress(Fault):
            tokens = exercise.text(tokens)
        for token in walk(tokens):
            target = str(token.attrs.get("href", ""))
            try:
                if token.type == "link_open" and not marks_in([token]):
                    self._follow(target)
            except ValueError as error:
                yield page.fault(token.meta["line"], error)

    def _follow(self, target: str) -> None:
        page = self.page
        if name := linked_page(target):
            if name not in self._pages:
                raise ValueError(f"There is no page {quoted(name)}.")
        elif target.startswith("?"):
            if notes := read_values(link_keys(target)).notes:
                raise ValueError(" ".join(notes))
        elif target.startswith("#"):
            key, _, text = target[1:].partition("=")
            scene = {"model": page.model} if page.model else link_keys(page.own_scene)
            Set(key, text).apply(read_values(scene))
        elif not re.match(r"https?:|mailto:", target):
            attachments.find(page.path, page.root, target)

    def accepted_slips(self) -> list[dict[str, bool]]:
        """For each question, whether it mostly accepts each slip that changes its answer."""
        sample, found = self._exercises[-_DRAWS_FOR_SLIPS:], []
        for index, question in enumerate(self.page.body.questions):
            counts = Counter[str]()
            for one in sample:
                right = one.worked[question.answer].value
                for wrong in slips.outcomes(one, index):
                    counts[wrong.slip] += abs(wrong.value - right) <= self.page.tolerance * abs(
                        right
                    )
            found.append({slip: 2 * count > len(sample) for slip, count in counts.items()})
        return found

    def _slip_cautions(self) -> Iterator[Fault]:
        every = self.accepted_slips()
        for question, own in zip(self.page.body.questions, every, strict=True):
            if accepted := [slip for slip, is_accepted in own.items() if is_accepted]:
                untold = [s for s in accepted if all(one.get(s, True) for one in every)]
                others = "Another question catches that."
                if untold:
                    which = "that" if untold == accepted else _named(untold, "or")
                    others = f"No other question catches {which}."
                yield self.page.fault(
                    question.line,
                    "This question cannot tell the right answer from a usual slip. It accepts "
                    f"{_named(accepted, 'and')}{' in most draws' * bool(self.page.vary)}. {others}",
                )


def _named(keys: list[str], joint: str) -> str:
    return listed([slips.NAMES[key] for key in keys], joint)


def _in_variant(exercise: Exercise) -> Iterator[Fault]:
    failed = False
    for mark in exercise.numbers:
        try:
            exercise.number(mark)
            yield from keys.misstated(exercise, mark)
        except Fault as fault:
            failed = True
            yield fault
    if not failed:
        yield from keys.unsafe_to_export(exercise)
        yield from _next_to_nothing(exercise)
        yield from _steps_in_sight(exercise) if exercise.page.graded else ()


def _steps_in_sight(exercise: Exercise) -> Iterator[Fault]:
    for mark in marks_in([token for one in exercise.questions for token in one.between]):
        source, line, braces, _ = exercise.numbers[mark]
        if not (exercise.worked[mark].is_given or (braces.stated and not braces.formula)):
            yield exercise.page.fault(
                line,
                f"{source} is calculated, and students would see it here. Move it after the last "
                "question if it is part of the solution, and else into the words of a question.",
            )


def _next_to_nothing(exercise: Exercise) -> Iterator[Fault]:
    for question in exercise.questions:
        _, line, braces, _ = exercise.numbers[question.answer]
        value = exercise.worked[question.answer].value
        for word in leaves_of(braces.formula) if braces.formula and exercise.keys else ():
            if isinstance(word, Word) and word.name in ("c", "peak"):
                asked = ask(exercise.scene, word)
                # So far out in a tail, a share of the value is no fair tolerance.
                if abs(asked.value()) < negligible(asked.on("breakthrough")):
                    yield exercise.fault(line, f"The answer is next to nothing: {rounded(value)}.")
