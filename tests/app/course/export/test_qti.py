import io
import re
from decimal import Decimal
from urllib.parse import unquote
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import pytest

from app._course.export.formats import WRITERS
from app._course.homework import WrongAnswer
from tests.app.course.export.examples import ANSWERS, ATTACHED, AWKWARD, FILES, Page, homework


def opened(work):
    archive = ZipFile(io.BytesIO(WRITERS["qti"](work)))
    manifest = fromstring(archive.read("imsmanifest.xml"))
    listed = [file.get("href") for file in manifest.findall(".//{*}file")]
    assert sorted(archive.namelist()) == sorted(["imsmanifest.xml", *listed])
    quiz = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
    return archive, fromstring(archive.read(quiz))


def asked(item):
    return Page(item.findtext("{*}presentation/{*}material/{*}mattext"))


def accepts(item, number):
    """As Canvas grades: four decimals are kept, and the upper limit gives the margin."""
    power = re.search(r"in units of 10−(\d+)", asked(item).text)
    typed = Decimal(f"{number * 10.0 ** int(power[1] if power else 0):.4f}")
    exact, low, high = (
        Decimal(item.findtext(f".//{{*}}or//{{*}}{tag}"))
        for tag in ("varequal", "vargte", "varlte")
    )
    assert exact - low == high - exact
    return abs(typed - exact) <= high - exact


def test_each_part_is_a_group_that_draws_one_variant_with_all_its_numbers():
    _, quiz = opened(homework(answers=ANSWERS))
    groups = quiz.findall("{*}assessment/{*}section/{*}section")
    for group, answer in zip(groups, ANSWERS, strict=True):
        assert group.findtext("{*}selection_ordering/{*}selection/{*}selection_number") == "1"
        for number, item in zip((1, 2, 3), group.findall("{*}item"), strict=True):
            assert item.findtext(".//{*}fieldentry") == "numerical_question"
            assert f"well is number {number}." in asked(item).text
            shares = (-1, 0, 0.977, 0.982, 1, 1.018, 1.023)
            right = [share for share in shares if accepts(item, share * number * answer)]
            assert right == [0.982, 1, 1.018], answer
    assert len({item.get("ident") for item in quiz.findall(".//{*}item")}) == 3 * len(ANSWERS)


def test_the_question_says_what_to_enter():
    items = opened(homework(answers=[0.0, 3e-9], unit="m²/s"))[1].findall(".//{*}item")
    assert asked(items[0]).text.count("How far? Enter a number in m²/s, within 2%. Type") == 1
    assert accepts(items[0], 0)
    assert not accepts(items[0], 0.001)
    assert "Enter a number in units of 10−9 m²/s" in asked(items[3]).text
    assert items[3].findtext(".//{*}varequal") == "3"
    # The first part is repeated, since the second may refer to it.
    assert asked(items[3]).text.count("How far?") == 2


def test_text_and_formulas_survive():
    latex = r'\frac{a+b}{c} < 5\% "'
    _, quiz = opened(homework(f"{AWKWARD} ${latex}$", solution=AWKWARD, title=AWKWARD))
    item = quiz.find(".//{*}item")
    assert quiz[0].get("title") == AWKWARD
    assert AWKWARD in asked(item).text
    (formula,) = asked(item).all("img")
    assert formula["data-equation-content"] == latex
    address = re.fullmatch(r"/equation_images/([\w%.~-]+)\?scale=1", formula["src"])
    assert unquote(unquote(address[1])) == latex
    name = item.find(".//{*}displayfeedback").get("linkrefid")
    assert Page(item.findtext(f"{{*}}itemfeedback[@ident='{name}']//{{*}}mattext")).text == AWKWARD


def test_files_are_in_the_package_once():
    archive, quiz = opened(homework(ATTACHED, solution="![](solved.png)"))
    page = Page("".join(text.text for text in quiz.findall(".//{*}item[1]//{*}mattext")))
    used = [img["src"] for img in page.all("img")] + [a["href"] for a in page.all("a")]
    paths = [unquote(address).removeprefix("$IMS-CC-FILEBASE$/") for address in used]
    assert sorted(map(archive.read, paths)) == sorted(FILES.values())
    assert len(archive.namelist()) == 3 + len(FILES)


def test_the_quiz_is_graded_with_a_point_for_each_part():
    archive, quiz = opened(homework(answers=[1, 2]))
    settings = fromstring(archive.read(f"{quiz[0].get('ident')}/assessment_meta.xml"))
    assert settings.findtext("{*}quiz_type") == "assignment"
    assert settings.findtext("{*}points_possible") == "2"


def test_another_homework_does_not_replace_this_one_and_no_date_is_kept():
    (archive, one), (_, other) = opened(homework()), opened(homework(answers=[2.0]))
    assert one[0].get("ident") != other[0].get("ident")
    assert {member.date_time[0] for member in archive.infolist()} == {1980}


def test_a_slip_is_explained_but_is_no_answer_since_canvas_would_mark_that_right():
    wrong = (WrongAnswer("no_sorption", 1e-9, "Did you forget R?"),)
    item = opened(homework(answers=[3e-9], wrong=wrong))[1].find(".//{*}item")
    comment = item.findtext("{*}itemfeedback[@ident='general_incorrect_fb']//{*}mattext")
    assert Page(comment).text == "If you entered about 1: Did you forget R?"
    assert [len(item.findall(f".//{{*}}{tag}")) for tag in ("varequal", "vargte")] == [1, 1]


def test_a_question_that_canvas_would_drop_is_refused():
    with pytest.raises(ValueError, match="more than 16 kB"):
        opened(homework("Long. " * 3000))
