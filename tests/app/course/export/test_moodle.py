import re
from base64 import b64decode
from xml.etree.ElementTree import fromstring

import pytest

from app._course.export.formats import WRITERS
from app._course.homework import WrongAnswer
from tests.app.course.export.examples import ANSWERS, ATTACHED, AWKWARD, FILES, Page, homework

NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
BOX = re.compile(rf"\{{1:NUMERICAL:=({NUMBER}):({NUMBER})\}}")


def questions(work):
    return fromstring(WRITERS["moodle"](work)).findall("question[@type='cloze']")


def accepts(box, number):
    answer, margin = map(float, box.groups())
    return abs(number - answer) <= margin


def test_each_variant_is_one_question_that_grades_every_part():
    found = questions(homework(answers=ANSWERS))
    assert len(found) == 3
    for number, question in enumerate(found, 1):
        text = question.findtext("questiontext/text")
        assert f"well is number {number}." in text
        for box, answer in zip(BOX.finditer(text), ANSWERS, strict=True):
            shares = (-1, 0, 0.977, 0.981, 1, 1.019, 1.023)
            right = [share for share in shares if accepts(box, share * number * answer)]
            assert right == [0.981, 1, 1.019], answer


def test_a_box_has_its_unit_and_asks_for_a_decimal_point():
    text = questions(homework(answers=[3e-9, -0.0], unit="m²/s"))[0].findtext("questiontext/text")
    assert "{1:NUMERICAL:=3e-09:6e-11} m²/s (within 2%)" in text
    assert "{1:NUMERICAL:=0:0} m²/s" in text
    assert "a decimal point and no comma" in text


def test_a_slip_is_a_wrong_answer_with_its_feedback():
    wrong = (WrongAnswer("r_minus_1", 40.0, "R = ρK_d/θ lacks its “1 +”.", 0.4),)
    text = questions(homework(answers=[120], wrong=wrong))[0].findtext("questiontext/text")
    assert "{1:NUMERICAL:=120:2.4~%0%40:0.4#R = ρK<sub>d</sub>/θ lacks its “1 +”.}" in text


def test_the_emoticon_filter_finds_nothing():
    task = "t (h), c (Y), (n) 8-) ;-) :( and $f(h)$"
    text = questions(homework(task, unit="(y)"))[0].findtext("questiontext/text")
    assert re.findall(r"(?i)\([hyn]\)|[8;]-\)|:\(", text) == []
    assert r"t (h), c (Y), (n) 8-) ;-) :( and \(f(h)\)" in Page(text).text


def test_the_category_comes_first_and_a_slash_does_not_split_it():
    first = fromstring(WRITERS["moodle"](homework(title="5 mg/L at x<L")))[0]
    assert first.get("type") == "category"
    assert first.findtext("category/text") == "$course$/top/5 mg//L at x< L (seed 7)"


def test_no_brace_of_the_instructors_reaches_the_cloze_parser():
    task = f"{AWKWARD} `{{2:MC:=a~b}}` $\\frac{{1:SA:=a}}{{x<2}}$\n\n$$\n\\sqrt{{t}}\n$$"
    question = questions(homework(task, text=AWKWARD, unit="{1:NM:=1}", solution=AWKWARD))[0]
    text, boxes = BOX.subn("", question.findtext("questiontext/text"))
    assert boxes == 1
    assert not set("{}") & set(text)
    assert Page(text).text.count(AWKWARD) == 2
    assert r"\(\frac{1:SA:=a}{x<2}\) \[\sqrt{t}\]" in Page(text).text
    assert Page(question.findtext("generalfeedback/text")).text == AWKWARD


@pytest.mark.parametrize(
    ("tag", "names"),
    [
        ("questiontext", ["well.svg", "day 1/run.csv", "day 2/run.csv"]),
        ("generalfeedback", ["solved.png"]),
    ],
)
def test_each_text_brings_its_own_files(tag, names):
    for question in questions(homework(ATTACHED, solution="![](solved.png)")):
        files = {
            f"@@PLUGINFILE@@{file.get('path')}{file.get('name')}": b64decode(file.text)
            for file in question.findall(f"{tag}/file")
        }
        page = Page(question.findtext(f"{tag}/text"))
        used = [img["src"] for img in page.all("img")] + [a["href"] for a in page.all("a")]
        assert [files.pop(address) for address in used] == [FILES[name] for name in names]
        assert not files
