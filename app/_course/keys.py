"""Whether a problem's answers are the ones that its author meant, and right, and out of sight."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from app._course.exercise import Exercise
from app._course.numbers import worked_out
from app._numbers import rounded
from app._tutorial.body import QuestionText
from app._tutorial.files import Fault
from app._tutorial.page import Page
from app._tutorial.tokens import marks_in

# Nobody types more digits than these.
_MOST_DIGITS = 10


def unsafe_to_show(exercise: Exercise) -> Iterator[Fault]:
    """It raises the fault of any number that cannot be worked out."""
    if not exercise.worked:
        return
    for question in exercise.questions:
        yield from _second_answers(exercise, question)
    if exercise.page.graded:
        yield from answers_in_sight(exercise)


def unsafe_to_export(exercise: Exercise) -> Iterator[Fault]:
    yield from unsafe_to_show(exercise)
    for question in exercise.questions:
        yield from misstated(exercise, question.answer)
        yield from _too_fine(exercise, question)
        source, line, _, beside = exercise.numbers[question.answer]
        is_in_sentence = re.fullmatch(r"(?!is$|are$|equals$)\w+|,", beside.follows)
        if is_in_sentence and exercise.worked[question.answer].is_given:
            yield exercise.page.fault(
                line,
                f"{source} is taken for the answer, though it is given and stands within a "
                "sentence. End the question with its answer, as in “How long? {{travel_time}} d”.",
            )


def untold_numbers(exercise: Exercise) -> Iterator[Fault]:
    """Two variants that read alike have to have the same answers."""
    page, shown = exercise.page, marks_in(exercise.page.body.asked())
    for key, values in page.vary:
        ends = [Exercise(page, exercise.drawn | {key: end(values)}) for end in (min, max)]
        with suppress(Fault):
            if any(ends[0].number(mark) != ends[1].number(mark) for mark in shown):
                continue
            for question in exercise.questions:
                low, high = (one.number(question.answer).value for one in ends)
                if not math.isclose(low, high, rel_tol=page.tolerance / 2):
                    yield page.fault(
                        f"vary.{key}",
                        f"The answer in line {question.line} changes with {key}, which students "
                        f"are not told. Write {{{{{key}}}}} in place of its fixed value.",
                    )
                    break


def answers_in_sight(exercise: Exercise) -> Iterator[Fault]:
    numbers, worked = exercise.numbers, exercise.worked
    for mark in marks_in(exercise.page.body.asked()):
        for question in exercise.questions:
            seen, answer = worked[mark], worked[question.answer]
            one, other = numbers[mark].braces, numbers[question.answer].braces
            sizes = (each.value / each.shown.factor for each in (seen, answer))
            is_equal = seen.value and seen.dimension == answer.dimension and math.isclose(*sizes)
            if one.stated or other.stated:
                # An equal number before the question is as likely to be given by chance.
                is_same = numbers[mark].line > question.line and seen.value == answer.value
            elif seen.is_given or answer.is_given:
                is_same = one == other and seen.value == answer.value
            else:
                is_same = one == other or bool(is_equal)
            if is_same:
                yield given_away(exercise.page, numbers[mark].line, numbers[mark].source, question)


def given_away(page: Page, line: int, what: str, question: QuestionText) -> Fault:
    return page.fault(
        line,
        f"{what} shows students the answer to the question in line {question.line}. "
        "Only what follows the last question is the worked solution.",
    )


def misstated(exercise: Exercise, mark: str) -> Iterator[Fault]:
    """A stated number has to be right to its last digit. A whole one may end in zeros."""
    source, line, (stated, formula), _ = exercise.numbers[mark]
    if not (stated and formula):
        return
    if not exercise.keys:
        raise exercise.page.fault(line, f"{source} needs a scene to be checked against.")
    value, shown, *_ = exercise.from_scene(mark)
    digits = Decimal(stated.replace(",", "."))
    last = (digits if "." in str(digits) else digits.normalize()).as_tuple().exponent
    if abs(value - float(digits)) > 0.5000001 * 10.0 ** int(last):
        gives = f"{rounded(value, 5)} {shown.name}".rstrip()
        yield exercise.fault(line, f"The text says {stated}, but the scene gives {gives}.")


def _second_answers(exercise: Exercise, question: QuestionText) -> Iterator[Fault]:
    """The last number of a question is its answer. One before it may look more like that."""
    answer, is_given = exercise.numbers[question.answer], exercise.worked[question.answer].is_given
    for mark in question.others:
        source, _, _, beside = exercise.numbers[mark]
        is_set_off = beside.follows == "?" or (beside.ends_line and beside.follows in (":", "."))
        is_likelier = not exercise.worked[mark].is_given and (beside.ends_line or is_given)
        if is_set_off or (is_likelier and answer.beside.follows != "?"):
            yield exercise.page.fault(
                answer.line,
                f"The question in line {question.line} could have {source} or {answer.source} "
                "for its answer. Its one answer has to be its last braces, so move any other "
                "number in braces into the question’s words, or into the solution.",
            )


def _too_fine(exercise: Exercise, question: QuestionText) -> Iterator[Fault]:
    source, line, braces, _ = exercise.numbers[question.answer]
    if not (braces.formula and braces.needs_scene):
        return
    scene, tolerance = exercise.scene, exercise.page.tolerance
    value, shown, *_ = exercise.worked[question.answer]
    error = abs(value - float(f"{value:.{_MOST_DIGITS}g}"))
    cases = (scene.live, *scene.pins.values())
    # The model's stated accuracy is twice the least difference that means something.
    if off := 2 * max(case.settings.model.resolution() for case in cases):
        for sign in (-1, 1):
            try:
                other = worked_out(scene, braces.formula, error=sign * off).number * shown.factor
            except ValueError:
                other = 2 * value
            error = max(error, abs(other - value))
    if error > (tolerance + 1e-14) * abs(value):
        share = f"only to {rounded(100 * error / abs(value), 2)}%" if value else "not at all"
        yield exercise.fault(
            line,
            f"{source} is asked for within {100 * tolerance:g}%, which is finer than the model’s "
            f"accuracy: it is sure {share}. Raise the tolerance, or ask where c is higher.",
        )
