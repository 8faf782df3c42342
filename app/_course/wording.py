"""What opens as it is written, but is hardly what its author meant."""

import re
from collections.abc import Iterator

from app._course.exercise import Exercise
from app._course.numbers import RESULTS
from app._parameters.controls import known_controls
from app._tutorial.body import tick_boxes
from app._tutorial.files import Fault
from app._tutorial.page import Page
from app._tutorial.surroundings import flat
from app._tutorial.tokens import walk
from app._words import quoted

_ONE_PAIR = re.compile(r"(?<!\{)\{ ?(\w+)[^{}]{0,40}\}|\(\((\w+)\)\)|\[\[(\w+)\]\]")
_WORD = re.compile(r"[^\W\d][\w/]*|['′’]")
_NO_UNIT = re.compile(
    "(?i)a|after|again|also|and|are|as|at|because|before|but|by|downstream|for|from|has|here|if|in"
    "|instead|into|is|it|later|now|of|on|or|so|than|that|the|then|there|times|to|was|when|where"
    "|which|while|will|with"
)
_UNREAD_LINK = re.compile(r"\] ?\((?:\?|https?:|[^)]*\.\w{2,4}\))")
_HEADER_KEY = re.compile(r"(?im)^ *(graded|vary|tolerance): *(?:true|yes|$|[\d.]+%?$)")


def faults(page: Page) -> Iterator[Fault]:
    yield from _outside_header(page)
    yield from _in_prediction(page)
    for token in walk(page.body.whole):
        text = token.content if token.type == "text" else ""
        for found in _ONE_PAIR.finditer(text) if page.scene or page.is_problem else ():
            if (word := found[found.lastindex or 1]) in RESULTS or word in known_controls():
                why = f"{quoted(found[0])} is shown as it is. For its number, write {{{{{word}}}}}."
                yield page.fault(token.meta["line"], why)
        if _UNREAD_LINK.search(text):
            why = "This link is shown as text. Close its bracket, and write %20 for a space in it."
            yield page.fault(token.meta["line"], why)
    if page.graded:
        yield from _between_questions(page)


def unknown_units(exercise: Exercise) -> Iterator[Fault]:
    """Any word after a number could be a unit, in some language."""
    for mark, (source, line, _, beside) in exercise.numbers.items():
        _, shown, dimension, _ = exercise.worked[mark]
        word = _WORD.match(beside.following)
        is_bare = shown.name and any(dimension) and not (shown.is_written or beside.is_operand)
        if (
            is_bare
            and word
            and not (beside.unit or beside.named)
            and not _NO_UNIT.fullmatch(word[0])
        ):
            yield exercise.page.fault(
                line,
                f"{source} is in {shown.name}, and {quoted(word[0])} after it is not a unit that "
                f"is known. Write {shown.name} or another unit right after the braces.",
            )


def cautions(exercise: Exercise) -> Iterator[Fault]:
    page = exercise.page
    for question in page.body.questions:
        source, line, braces, beside = exercise.numbers[question.answer]
        shown = exercise.worked[question.answer].shown
        if shown.name and not (shown.is_written or beside.named):
            yield page.fault(line, f"{source} has no unit, so it is asked for in {shown.name}.")
        if page.vary and not braces.formula:
            yield page.fault(line, f"{source} is the answer in every variant.")
    for question in page.body.questions if page.graded else ():
        for token in [one for one in question.between if one.type == "inline"][:1]:
            why = "Students see this text. Only what follows the last question stays hidden."
            yield page.fault(token.meta["line"], why)


def _outside_header(page: Page) -> Iterator[Fault]:
    in_text = len(page.source) - len(page.text)
    before_code = page.source[:in_text] + page.text.partition("```")[0]
    for found in _HEADER_KEY.finditer(before_code):
        if (line := 1 + before_code.count("\n", 0, found.start())) not in page.lines.values():
            yield page.fault(line, f"“{found[1]}” counts only between the two lines of ---.")


def _in_prediction(page: Page) -> Iterator[Fault]:
    body = page.body
    if prediction := body.prediction:
        if sum(option.is_right for option in prediction.options) != 1:
            yield page.fault(prediction.line, "A prediction needs exactly one option marked [x].")
    elif (boxes := tick_boxes(body.whole)) and (first := body.whole[boxes[0][0]]).markup == "-":
        why = "A prediction needs a scene after it, as in [Play the scene](?model=Model1)."
        both = "A prediction needs exactly one option marked [x], and a page with no [?] on it."
        yield page.fault(first.meta["line"], both if page.is_problem else why)


def _between_questions(page: Page) -> Iterator[Fault]:
    """A stated answer may be given away in plain digits."""
    numbers, answered = page.body.numbers, list[str]()
    for question in page.body.questions:
        answered += [stated] if len(stated := numbers[question.answer].braces.stated) > 1 else []
        for token in (*question.hint, *question.between):
            for digits in set(re.findall(r"\d+(?:[.,]\d+)?", flat([token]))) & set(answered):
                why = f"{digits} is an earlier question’s answer, and students would see it here."
                yield page.fault(token.meta["line"], why)
