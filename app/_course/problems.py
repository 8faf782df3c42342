"""The variants of a problem, for the page and for an export."""

import itertools
from functools import lru_cache

from app._course import draws, keys, slips
from app._course.exercise import Exercise
from app._course.homework import Homework, Variant
from app._numbers import exact
from app._scene.link import link_keys
from app._tutorial import attachments
from app._tutorial.files import Fault
from app._tutorial.page import Page

# On the page, a draw that has no answer gives way to another.
_SPARE_DRAWS = 20


@lru_cache(maxsize=256)
def on_page(page: Page, number: int) -> Exercise:
    """Number 0 keeps the values that the scene itself has. A graded page has no other."""
    own = link_keys(page.scene) if not number or page.graded else {}
    faults = []
    for attempt in range(_SPARE_DRAWS if page.vary else 1):
        drawn = draws.draw(page.vary, 0, 0 if page.graded else number, attempt)
        exercise = Exercise(page, {key: value for key, value in drawn.items() if key not in own})
        try:
            for fault in keys.unsafe_to_show(exercise):
                raise fault
            return exercise
        except Fault as fault:
            faults.append(fault)
    raise faults[0]


def homework(page: Page, count: int, seed: int, *, with_slips: bool = True) -> Homework:
    if not page.is_problem:
        raise page.fault("title", "It has no questions, which start with “- [?]”.")

    def attachment(name: str) -> bytes:
        return attachments.content_of(attachments.find(page.path, page.root, name))

    every = enumerate(draws.distinct(page.vary, seed, count), 1)
    variants = [_variant(Exercise(page, drawn), number, with_slips) for number, drawn in every]
    return Homework(page.path.stem, page.title, seed, variants, attachment)


def _variant(exercise: Exercise, number: int, with_slips: bool) -> Variant:
    untold = keys.untold_numbers(exercise) if number == 1 else ()
    for fault in itertools.chain(keys.unsafe_to_export(exercise), untold):
        raise fault
    parts = [
        exercise.part(index)._replace(
            wrong=slips.wrong_answers(exercise, index) if with_slips else ()
        )
        for index in range(len(exercise.questions))
    ]
    values = {key: exact(value) for key, value in exercise.drawn.items()}
    return Variant(number, values, exercise.task(), parts, exercise.solution())
