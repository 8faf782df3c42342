"""Problems whose numbers vary: their draws, their answers, their slips and their secrets."""

import itertools
import json
import math
import re

import pytest

from app._course.draws import distinct
from app._course.problems import homework, on_page
from app._scene.link import link_keys
from app._tutorial.pages import pages
from app._tutorial.surroundings import flat
from tests.app.student import Student
from tests.textbook import ogata_banks

RANGES = (("velocity", (0.2, 0.8)), ("retardation", (2.0, 5.0)))
SLOW = """---
title: A slow solute
scene: ?model=Model1&x=20&length_unit=m&time_unit=d&concentration_unit=mg/L
vary:
  velocity: [0.2, 0.8]
  retardation: [2, 5]
---
Water moves at {{velocity}} m/d, and a solute has R = {{retardation}}. A well is 20 m downstream.

- [?] What is the travel time? {{travel_time}} d
"""


def given(html):
    return map(float, re.search(r"moves at ([\d.]+).*R = ([\d.]+)\.", html).groups())


def test_the_draws_of_a_seed_never_change():
    # Homework that has been handed out depends on these.
    assert [tuple(one.values()) for one in distinct(RANGES, 1, 4)] == [
        (0.2, 2.2),
        (0.65, 4.8),
        (0.8, 4.4),
        (0.8, 3.4),
    ]
    wide = [("conductivity", (1e-6, 1e-3)), ("x", (10.0, 25.0, 40.0))]
    assert [tuple(one.values()) for one in distinct(wide, 7, 3)] == [
        (2.5e-06, 10.0),
        (5e-06, 40.0),
        (3e-05, 40.0),
    ]
    assert [one["x"] for one in distinct([("x", (1.0, 2.0))], 1, 14)][-3:] == [1.66, 1.72, 1.24]


def test_draws_are_round_distinct_and_within_their_ranges():
    many = distinct(RANGES, 1, 60)
    assert len({tuple(one.values()) for one in many}) == 60
    assert all(0.2 <= one["velocity"] <= 0.8 and len(repr(one["velocity"])) <= 4 for one in many)
    assert many[:20] == distinct(RANGES, 1, 20) != distinct(RANGES, 2, 20)
    assert len({one["velocity"] for one in distinct(RANGES[:1], 1, 300)}) == 300
    with pytest.raises(ValueError, match="only 3 different variants"):
        distinct([("x", (1.0, 2.0, 4.0))], 1, 4)


def test_new_numbers_bring_their_own_answer_and_stay_in_the_link(folder):
    folder.save(
        "slow.md",
        SLOW + "\nIt takes {{travel_time}} d, or {{travel_time}} years, in {{x}} in a row.",
    )
    student, seen = Student(page="slow"), set()
    for variant in (0, 5, 6):
        student.set("variant", variant)
        html = student.view["page"]["html"]
        v, R = given(html)
        seen.add((v, R))
        assert student.do("CheckAnswer", key="0", text=str(20 * R / v))["errors"] == {}
        days, years = map(float, re.findall("<strong>(.*?)<", html))
        assert (days, 365 * years) == pytest.approx((20 * R / v,) * 2, rel=6e-3)
        assert (f"velocity={v:g}" in html, "in 20 in a row" in html) == (True, True)
    assert len(seen) == 3
    student.do("Reset")
    assert Student(**link_keys(student.view["link"])).view["page"]["html"] == html
    student.set("page", "problem-tank")
    assert "variant" not in student.view["link"]


def test_a_homeworks_answers_are_in_the_units_that_it_asks_for(folder):
    text = (
        SLOW.replace("x=20", "x=20&t=100&dispersion=0.4")
        + "- [?] And c after {{t}} d? {{c}} µg/L\n"
    )
    folder.save("slow.md", text.replace("{{velocity}} m/d", "{{velocity}} cm/d"))
    for variant in homework(pages()["slow"], 20, seed=3).variants:
        v, R = map(float, variant.values.values())
        assert tuple(given(flat(variant.task))) == pytest.approx((100 * v, R))
        right = [20 * R / v, 1000 * ogata_banks(20, 100, v, 0.4, R)]
        assert [part.answer for part in variant.parts] == pytest.approx(right, rel=1e-9)
        assert (
            flat((*variant.parts[1].text, *variant.parts[1].unit)) == "And c after 100 d?\nµg/L\n"
        )


def test_a_graded_problem_sends_neither_answers_nor_solution(folder):
    text = SLOW.replace("vary:", "graded: true\nvary:").replace(
        "x=20", "x=20&velocity=0.37&retardation=4.1"
    )
    folder.save("slow.md", text + "\nThe secret is {{travel_time}}.")
    student = Student(page="slow", variant=3)
    answers = [student.do("CheckAnswer", key="0", text=guess) for guess in ("1", "221.6", "1e6")]
    assert len({answer["errors"]["CheckAnswer.0"] for answer in answers}) == 1
    sent = json.dumps([student.opening, student.do("Reset"), answers])
    assert "What is the travel time?" in sent
    assert re.findall(r"secret|221\.6|\b222\b|velocity=0\.37", sent) == []


def test_a_number_that_cannot_be_worked_out_names_its_line(folder):
    folder.save("slow.md", SLOW.replace("travel_time", "first_above"))
    html = Student(page="slow").view["page"]["html"]
    assert "slow.md, line 10: {{first_above}} has no value. The scene has no limit." in html


@pytest.mark.parametrize(
    ("page", "question", "typed", "words"),
    [
        ("problem-chloride", 0, 12 * 0.005, "Darcy flux"),
        ("problem-chloride", 1, 40 / 0.06, "Darcy flux"),
        ("problem-chloride", 2, 17.6, "Ogata and Banks). Here water"),
        ("problem-chloride", 2, 50 * math.erfc(10 / math.sqrt(180)), "first term"),
        ("problem-column", 0, 1.6 * 0.5 / 0.4, "lacks its “1 +”"),
        ("problem-distance", 0, 0.2, "without decay"),
        ("problem-spill", 0, 10.4 * 0.25, "divide by θ"),
        ("problem-batch", 1, 50, "without sorption"),
        ("problem-chloride", 1, 31, "too low"),
        ("slow", 0, 40, "forget R"),
    ],
)
def test_a_usual_slip_is_recognised_from_its_number(folder, page, question, typed, words):
    folder.save("slow.md", SLOW.replace("x=20", "x=20&velocity=0.5&retardation=3"))
    errors = Student(page=page).do("CheckAnswer", key=str(question), text=f"{typed:.3g}")["errors"]
    assert words in errors[f"CheckAnswer.{question}"]


def test_a_small_error_is_not_taken_for_a_slip():
    verdicts = []
    for variant in range(1, 7):
        student, problem = (
            Student(page="problem-column", variant=variant),
            on_page(pages()["problem-column"], variant),
        )
        for index, share in itertools.product((1, 2), (0.97, 0.975, 1.025, 1.03)):
            typed = f"{share * problem.part(index).answer:.4g}"
            verdicts += student.do("CheckAnswer", key=str(index), text=typed)["errors"].values()
    assert len(verdicts) == 48
    assert all("a little too" in verdict for verdict in verdicts)
