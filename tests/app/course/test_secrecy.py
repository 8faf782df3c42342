"""However a graded problem is written, the check fails or its key is right and hidden."""

import json
import random
import re
from collections import Counter

import pytest

from app._course.check import Check
from app._course.export.formats import exported
from app._tutorial.files import Fault
from app._tutorial.pages import course
from app._views.tutorial import _described
from tests.app.course.test_reading import UNITS, key
from tests.app.student import Student

HEADER = f"""---
title: A well
graded: true
scene: ?model=Model1&darcy_flux=0.13&porosity=0.3&retardation=2.7&dispersion=0.9&x=61&{UNITS}
---
"""
V = 0.13 / 0.3
# By hand: each word's value in each way of writing its unit.
QUESTIONS = {
    "velocity": {"m/d": V, "cm/d": 100 * V, "cm per day": 100 * V, "m/y": 365 * V},
    "travel_time": {"d": 2.7 * 61 / V, "years": 2.7 * 61 / V / 365, "h": 24 * 2.7 * 61 / V},
    "dispersion / velocity": {"m": 0.9 / V, "cm": 90 / V, "metres": 0.9 / V},
}
SECRETS = [
    digits
    for values in QUESTIONS.values()
    for value in values.values()
    for digits in (f"{float(f'{value:.3g}'):g}", f"{value:.4g}")
]


def careless_problem(chance):
    def any_of(usual, *others):
        return chance.choice(others) if chance.random() < 0.2 else usual

    lines, right = (
        ["The flux is {{darcy_flux}} m/d, and the well is {{x}} m away.", any_of("\n", "")],
        [],
    )
    for word in chance.sample(list(QUESTIONS), chance.randint(1, 3)):
        unit, value = chance.choice(list(QUESTIONS[word].items()))
        right.append(value)
        mark = any_of(
            "- [?] ", "-[?] ", "* [?] ", "1. [?] ", "- [ ?] ", "[?] ", "- \\[?\\] ", "- [?]"
        )
        indent = any_of("", " ", "  ", "   ", "    ", "\t", "> ")
        number = any_of("{{%s}}", "**{{%s}}**", "{{ %s }}", "`{{%s}}`", "${{%s}}$", "{{%s}") % word
        words = any_of(
            "What is it? ",
            "Find it: ",
            "Find it. ",
            "At {{x}} m,\n  what? ",
            "What?\n  ",
            "What?\n",
        )
        beside = (
            any_of(" %s", "%s", " (%s)", " *%s*", " [%s]", "\n  %s", "\n%s", "\u00a0%s", ", in %s")
            % unit
        )
        if chance.random() < 0.15:
            words, beside = f"What is it in {unit}? ", ""
        end = any_of("", ".", ",", ";", "!", " (two decimals)", "  ", ". Solution: SECRET")
        lines.append(f"{indent}{mark}{words}{number}{beside}{end}\n")
        below = any_of(
            "",
            "\n",
            "  Hint: think.\n",
            "  The well is at {{x}} m.\n",
            "  SECRET\n",
            f"  > SECRET {{{{{word}}}}} {unit}\n",
            "\n  Solution: SECRET\n\n",
            f"\nSo it is {{{{{word}}}}} {unit}.\n\n",
            f"So it is {{{{{word}}}}} {unit}.\n",
            "\n**Answer.** SECRET\n\n",
            "\n<!-- SECRET -->\n\n",
        )
        lines.append(below)
    lines.append(any_of("\n", "", "\n  ", "\n---\n") + "The SECRET is {{travel_time}} d.\n")
    return HEADER + "".join(lines), right


def test_the_check_fails_or_the_key_is_right_and_hidden(folder):
    chance, ends = random.Random(26), Counter()
    for _ in range(400):
        source, right = careless_problem(chance)
        folder.save("mine.md", source)
        page, present = course().pages.get("mine"), course()
        shown = [_described(present, name, 0).html for name in ("mine", "contents")]
        is_sound = page is not None and not Check(page, present.pages).faults()
        if is_sound:
            (row,) = key(page)
            found = [float(value) for name, value in row.items() if name.startswith("answer")]
            assert found == pytest.approx(right), source
            shown.append(exported(page, "html", 1, 1).decode().partition("<body>")[2])
        text = re.sub("<[^>]*>", " ", " ".join(shown if is_sound else shown[1:]))
        assert {*re.findall(r"\d+(?:\.\d+)?|SECRET", text)}.isdisjoint([*SECRETS, "SECRET"]), source
        ends[is_sound] += 1
    assert min(ends[True], ends[False]) > 100


@pytest.mark.parametrize(
    "text",
    [
        "- [?] When? {{1,250}} d",
        "- [?] When? {{travel_time}} m",
        "- [?] When? {{travel_time}} d\n\nIt is {{travel_time}} y.\n\n- [?] Pe? {{peclet}}",
        "- [?] When? {{380 travel_time}} d\n  It is 380.",
    ],
)
def test_a_student_is_not_told_why_a_graded_page_is_faulty(folder, text):
    folder.save("mine.md", HEADER + text)
    student = Student(page="mine")
    sent = [student.opening, student.do("CheckAnswer", key="0", text="1")]
    sent = json.dumps([*sent, student.set("page", "contents")], ensure_ascii=False)
    assert "Its instructor can find out why" in sent
    assert re.findall(r"travel_time|1,250|\b380\b", sent) == []
    with pytest.raises(Fault):
        key(course().pages["mine"])
