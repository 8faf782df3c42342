"""The tutorial's pane, and the check of an answer that is typed into it."""

import logging
import re
from functools import cache, lru_cache
from html import escape
from urllib.parse import urlencode

from app._course import slips
from app._course.numbers import factor_to
from app._course.problems import Exercise, on_page
from app._parameters.controls import known_controls
from app._protocol import Message
from app._scene.scene import Scene
from app._tutorial import markup
from app._tutorial.course import NUMBERED, Course
from app._tutorial.pages import course, pages
from app._units import ONE, read_in, read_unit
from app._views.state import TutorialPage, View, on_scene
from app._words import index_among

_log = logging.getLogger(__name__)
_GRADED = "This problem is graded. Your own numbers are on your sheet or in your course’s quiz."


class TutorialView(View):
    @on_scene("page", "variant")
    def _show_page(self) -> None:
        self.state.page = _described(course(), self.scene.page, self.scene.variant)


class CheckAnswer(Message):
    """An answer to the open problem's question number `key`. An error says why it is not right."""

    feature = Scene
    key: str
    text: str

    def apply(self, scene: Scene) -> None:
        page = pages()[scene.page]
        if page.graded:
            raise ValueError(_GRADED)
        problem = on_page(page, scene.variant)
        _, right, unit, tolerance = problem.part(index := index_among(problem.questions, self.key))
        given = read_in(self.text, unit, read_unit(unit) if unit else ONE)
        if abs(given - right) <= tolerance * abs(right) * (1 + 1e-12):
            return
        is_near = abs(given - right) < 0.1 * abs(right)
        plain = f"That is {'a little ' * is_near}too {'high' if given > right else 'low'}."
        raise ValueError(f"{_slip(problem, index, given, unit) or plain} Try again.")


def _slip(problem: Exercise, index: int, given: float, unit: str) -> str:
    try:
        asked = problem.asked(index)
    except ValueError:
        # A stated answer stands on its own, whatever the scene beside it can give.
        return ""
    if not asked:
        return ""
    factor = factor_to(problem.scene, asked.dimension, unit) or 1
    tolerance = min(problem.page.tolerance, 0.02)
    return slips.explain(
        asked, lambda value: abs(given - factor * value) <= tolerance * abs(factor * value)
    )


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
        # The reason could give an answer away.
        advice = "Its instructor can find out why with “solute-lab course check”."
        why = advice if page.graded else error
        refusal = f'<p class="problem">This page cannot be shown. {escape(str(why))}</p>'
        html = markup.titled(page, refusal)
    return TutorialPage(
        name, html, position, before, after, page.plot, page.has_question, page.is_problem, variant
    )


def page_html(name: str, variant: int = 0) -> str:
    page = pages()[name]
    problem = on_page(page, variant)
    if page.is_problem:
        return markup.titled(page, _graded(problem) if page.graded else _problem(problem))
    body = markup.lesson(page, problem.text().replace("{{ parameters }}", _parameter_rows()))
    if "{{ contents }}" in page.text:
        body = body.replace("<p>{{ contents }}</p>", markup.contents(course()))
    return markup.titled(page, body)


def _task(problem: Exercise) -> str:
    page = problem.page
    start = f"\n\n[Start this problem](<{page.start}>) resets all values." if page.start else ""
    return markup.render(page, problem.task() + start)


def _graded(problem: Exercise) -> str:
    """Only the task and the questions' words."""
    questions = map(problem.question, range(len(problem.questions)))
    items = "".join(
        f"<li>{markup.render(problem.page, words, inline=True)}"
        f"{f' [{escape(unit)}]' if unit else ''}</li>"
        for words, unit in questions
    )
    note = _GRADED if problem.page.vary else "This problem is graded, so it is not checked here."
    return f"<blockquote><p>{note}</p></blockquote>{_task(problem)}<ol>{items}</ol>"


def _problem(problem: Exercise) -> str:
    """Each question gets a box. What follows the last is the worked solution."""
    page, forms = problem.page, []
    for index in range(len(problem.questions)):
        words, unit = problem.question(index)
        forms.append(
            f'<form class="question" data-key="{index}"><label for="answer-{index}">'
            f"{markup.render(page, words, inline=True)}</label>"
            f'<input type="text" id="answer-{index}" autocomplete="off" spellcheck="false">'
            f'<span>{escape(unit)}</span><button>Check</button><p role="status"></p></form>'
        )
    again = '<p><button id="new-numbers">New numbers</button></p>' if page.vary else ""
    link = urlencode(problem.keys, safe=",:;/")
    shown = f"\n\n[Show the solution](<?{link}>)" if page.scene else ""
    solution = markup.render(page, problem.solution() + shown)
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
    return "\n".join(rows.values())
