"""The tutorial's pane, and the check of an answer that is typed into it."""

import logging
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from html import escape
from urllib.parse import urlencode

from app._course import slips
from app._course.exercise import Exercise
from app._course.problems import on_page
from app._parameters.controls import known_controls
from app._protocol import Message
from app._tutorial import markup
from app._tutorial.course import NUMBERED, Course, for_students
from app._tutorial.files import Fault
from app._tutorial.page import Page
from app._tutorial.pages import course, pages
from app._tutorial.tokens import CONTENTS, PARAMETERS, parse
from app._views.state import TutorialPage, View, on_scene
from app._words import index_among
from solvers._units.spellings import read_in

_log = logging.getLogger(__name__)
_GRADED = "This problem is graded. Your own numbers are on your sheet or in your course’s quiz."
_EDITED = (
    "This page was edited after you opened it, so your answer was not marked. "
    "It now shows the new text. Read it again, and then check your answer."
)


class TutorialView(View):
    @on_scene("page", "variant")
    def show_page(self) -> None:
        # The file as the student has it on the screen.
        self.source = pages()[self.scene.page].source
        self.state.page = _described(course(), self.scene.page, self.scene.variant)


class CheckAnswer(Message):
    """An answer to the open problem's question number `key`. An error says why it is not right."""

    feature = TutorialView
    key: str
    text: str

    def apply(self, view: TutorialView) -> None:
        page = pages()[view.scene.page]
        if page.source != view.source:
            view.show_page()
            raise ValueError(_EDITED)
        if page.graded:
            raise ValueError(_GRADED)
        problem = on_page(page, view.scene.variant)
        index = index_among(problem.questions, self.key)
        right, shown, *_ = problem.worked[problem.questions[index].answer]
        given = read_in(self.text, shown.name, shown.unit)
        if abs(given - right) <= page.tolerance * abs(right) * (1 + 1e-12):
            return
        is_near = abs(given - right) < 0.1 * abs(right)
        plain = f"That is {'a little ' * is_near}too {'high' if given > right else 'low'}."
        raise ValueError(f"{slips.explained(problem, index, given) or plain} Try again.")


@lru_cache(maxsize=128)
def _described(present: Course, name: str, variant: int) -> TutorialPage:
    page, order = present.pages[name], present.order
    position, before, after = page.group, "", ""
    if name in order:
        before, _, after = ["", *order, ""][order.index(name) :][:3]
        if page.group in NUMBERED:
            group = [other for other in order if present.pages[other].group == page.group]
            position = f"{NUMBERED[page.group]} {group.index(name) + 1} of {len(group)}"
    try:
        html = page_html(name, variant)
    except ValueError as error:
        _log.warning("A page of the course cannot be shown: %s", error)
        why = "" if page.graded and not isinstance(error, Fault) else for_students(error)
        refusal = f'<p class="problem">This page cannot be shown. {escape(why)}</p>'
        html = markup.titled(page, refusal)
    return TutorialPage(
        name, html, position, before, after, page.plot, page.has_question, page.is_problem, variant
    )


def page_html(name: str, variant: int = 0) -> str:
    page = pages()[name]
    problem = on_page(page, variant)
    if page.is_problem:
        return markup.titled(page, _graded(problem) if page.graded else _problem(problem))
    body = markup.lesson(page, problem.text)
    if PARAMETERS in body:
        row = re.compile(rf"(?s)<tr>\n<td[^>]*>{re.escape(PARAMETERS)}.*?</tr>\n")
        body = row.sub(lambda _: _parameter_rows(), body)
    if CONTENTS in body:
        body = body.replace(f"<p>{CONTENTS}</p>", markup.contents(course()))
    return markup.titled(page, body)


def _button(link: str, words: str) -> str:
    return f'<a href="{escape(link)}" class="scene">{words}</a>'


def _task(problem: Exercise) -> str:
    page = problem.page
    start = f"<p>{_button(page.start, 'Start this problem')} resets all values.</p>\n"
    return markup.render(page, problem.task()) + (start if page.start else "")


def _questions(problem: Exercise) -> Iterator[list[str]]:
    """What stands before each, its words and its unit."""
    for part in map(problem.part, range(len(problem.questions))):
        yield [markup.render(problem.page, text) for text in (part.lead, part.text, part.unit)]


def _graded(problem: Exercise) -> str:
    """Only the task and the questions' words."""
    items = "".join(
        f"<li>{lead}{words}{f' [{unit}]' if unit else ''}</li>"
        for lead, words, unit in _questions(problem)
    )
    note = _GRADED if problem.page.vary else "This problem is graded, so it is not checked here."
    return f"<blockquote><p>{note}</p></blockquote>{_task(problem)}<ol>{items}</ol>"


def _problem(problem: Exercise) -> str:
    """Each question gets a box. What follows the last is the worked solution."""
    page = problem.page
    forms = (
        f'{lead}<form class="question" data-key="{index}">'
        f'<label for="answer-{index}">{words}</label>'
        f'<input type="text" id="answer-{index}" autocomplete="off" spellcheck="false">'
        f'<span>{unit}</span><button>Check</button><p role="status"></p></form>'
        for index, (lead, words, unit) in enumerate(_questions(problem))
    )
    again = '<p><button id="new-numbers">New numbers</button></p>' if page.vary else ""
    link = f"?{urlencode(problem.keys, safe=',:;/')}"
    shown = f"<p>{_button(link, 'Show the solution')}</p>\n" if page.scene else ""
    solution = markup.render(page, problem.solution()) + shown
    worked = f"<details><summary>Worked solution</summary>{solution}</details>"
    return "".join([_task(problem), *forms, again, worked])


@cache
def _parameter_rows() -> str:
    rows: dict[str, str] = {}
    for control in known_controls().values():
        if control.is_number and control.part <= 1:
            item = control.declared
            meaning = f"**{item.label}.** {item.doc}"
            symbol = re.sub(r"_(\w\w+)", r"_{\1}", item.symbol)
            rows.setdefault(control.role, f"| ${symbol}$ | {meaning} | {item.dimension or '–'} |")
    table = parse("\n".join(["| | | |", "|-|-|-|", *rows.values()])).tokens
    return markup.render(Page(""), table).partition("<tbody>\n")[2].partition("</tbody>")[0]
