"""Pages as people write them. Each is understood, or refused with its line and the likely mend."""

import csv
import io
import math
import re
from html import unescape
from pathlib import Path

import pytest

from app._course.check import Check
from app._course.export.formats import exported
from app._course.problems import homework
from app._tutorial.course import read_course
from app._tutorial.files import Fault
from app._tutorial.page import page_from, read_page
from app._tutorial.pages import course, pages
from tests.app.student import Student

SAMPLES = Path(__file__).with_name("pages")
UNITS = "length_unit=m&time_unit=d&concentration_unit=mg/L"
SCENE = f"?model=Model4&velocity=0.5&retardation=3&dispersivity=2&half_life=200&c0=10&{UNITS}"
SCENE += "&duration=inf&x=73&t=365&limit=1"
# Rx/v in days, and in years.
DAYS, YEARS = 438, 1.2


def written(text, header=""):
    """Its text starts in line 5, if no more is added to the header."""
    return f"---\ntitle: Mine\nscene: {SCENE}\n{header}---\n{text}\n"


def read(text, header=""):
    return page_from(written(text, header), Path("mine.md"))


def faults(text, header=""):
    try:
        return " ".join(map(str, Check(read(text, header), pages()).faults()))
    except Fault as fault:
        return str(fault)


def key(page, count=1):
    return list(csv.DictReader(io.StringIO(exported(page, "csv", count, 1).decode())))


def answers(text):
    return [part.answer for part in homework(read(text), 1, 1).variants[0].parts]


def seen(folder, source):
    folder.save("mine.md", source)
    html = Student(page="mine").view["page"]["html"]
    return " ".join(unescape(re.sub("<[^>]*>", "", html.replace("</t", " </t"))).split())


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("When? {{travel_time}} years.", YEARS),
        ("When? {{travel_time}} y (two decimals)", YEARS),
        ("When? **{{travel_time}}** *years*", YEARS),
        ("When? **{{travel_time}} years**!", YEARS),
        ("When? {{travel_time}} [a]", YEARS),
        ("When? {{ travel\\_time }}\n  Jahre", YEARS),
        ("When, in years? {{travel_time}}", YEARS),
        ("How many weeks does it take? {{travel_time}}", DAYS / 7),
        ("Travel time (h): {{travel_time}}", DAYS * 24),
        ("(d) When? {{travel_time}} y", YEARS),
        ("With v from (a), when is it at {{x}} m,\nin theory? {{travel_time}} y", YEARS),
        ("When? {{travel_time}}", DAYS),
        ("Find the time {{travel_time}} d\n\n  Solution: v = {{velocity}} m/d", DAYS),
        ("A well is at {{x}} m.\n\n  $$t = Rx/v$$\n\n  Find t: {{travel_time}} d", DAYS),
        ("How fast? {{velocity}} centimetres per day", 50),
        ("How fast? {{velocity}} cm d$^{-1}$", 50),
        ("How fast? {{velocity}} m a year", 182.5),
        ("How fast? ${{velocity}}\\,\\mathrm{cm/d}$", 50),
        ("And D? {{dispersion}} cm$^2$/s", 1e4 / 86400),
        ("How much? {{c0}} µg N/L", 10_000),
        ("How fast? {{0,25}} m/d", 0.25),
        ("How fast? {{velocity}} ft./day", 0.5 / 0.3048),
        ("How much, in parts per billion? {{c0}}", 10_000),
        ("How far yet? {{x-velocity*100 d/retardation}} m", 73 - 50 / 3),
        ("How many half-lives? {{travel_time / half_life}}", DAYS / 200),
        ("How far? {{velocity * half_life / retardation}} cm", 100 * 0.5 * 200 / 3),
        ("What is left? {{exp(-ln(2) * travel_time / half_life)}} %", 100 * 0.5 ** (DAYS / 200)),
        ("How wide? {{sqrt(2 * dispersion * t / retardation)}} m", math.sqrt(2 * 365 / 3)),
        ("And 50 ft on? {{retardation * (x + 50 ft) / velocity}} d", 6 * (73 + 15.24)),
        ("And there? {{travel_time(x=146) - travel_time}} y", YEARS),
        ("Which is less? {{min(x, 1 km)² / (2^2 × pi)}} m²", 73**2 / 4 / math.pi),
    ],
)
def test_an_answer_is_in_the_unit_that_a_student_reads(question, answer):
    assert answers(f"- [?] {question}") == pytest.approx([answer])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It takes {{travel_time}} years.", "1.2 years."),
        ("It takes **{{travel_time}}** years", "1.2 years"),
        ("a {{x}}-cm column", "7300-cm"),
        ("from {{half_life}} to {{travel_time}} years", "from 0.547945205 to 1.2 years"),
        ("in year {{travel_time}}, and on day {{t}}", "year 1.2, and on day 365"),
        ("Velocity (cm/d): {{velocity}}", ": 50"),
        ("{{travel_time}} (in years)", "1.2 (in"),
        ("{{retardation}} × {{x}}/{{velocity}} days", "3 × 73/0.5 days"),
        ("R = {{retardation}} and {{limit / c0}}%", "3 and 10%"),
        ("| What | Value | Unit |\n|-|-|-|\n| v | {{velocity}} | cm/d |", "v 50 cm/d"),
        ("| What | Unit | Value |\n|-|-|-|\n| v | cm/d | {{velocity}} |", "cm/d 50"),
        ("| v [cm/d] | t / y |\n|-|-|\n| {{velocity}} | {{t}} |", "50 1"),
        ("| a | b |\n|-|-|\n| Velocity, cm/d | {{velocity}} |", "cm/d 50"),
        ("| v | t |\n|-|-|\n| cm/d | y |\n| {{velocity}} | {{t}} |", "50 1"),
        ("$$\n\\frac{{x}}{{velocity}}\n$$", "730.5"),
        ("$\\frac{{\\partial c}}{{\\partial t}}$ and `[?]`", "∂c∂t and [?]"),
    ],
)
def test_a_number_in_the_text_is_in_the_unit_beside_it(folder, text, expected):
    assert expected in seen(folder, written(text))
    assert faults(text) == ""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("It moves at {{velocity}} m.", "5: .* in m/d, which cannot be converted to m"),
        ("It is {{x}} miles off.", "5: .*“miles” is not a unit"),
        ("K is {{velocity}} × 10⁻³ m/d", "5: .* is not a unit"),
        ("All times are in years.\n\nIt leaks for {{t}}.", "7: .* also speaks of years"),
        ("| a | Unit |\n|-|-|\n| {{t}} | yeras |", "7: .*“yeras”"),
        ("| a |\n|-|\n| b | {{t}} |", "7: {{t}} stands where Markdown shows nothing"),
        ("- [?] When, in years? {{travel_time}} d", "5: .* its question asks for years"),
        ("- [?] When? {{travel_time}} vuotta", "5: .*“vuotta”"),
        ("- [?] Years until then? {{travel_time}}", "5: .* also speaks of Years"),
        ("- [?] When? {{travel_time / 365}} y", "5: .* converted to y twice"),
        ("- [?] Share? {{100 * c / c0}} %", "5: .* converted to % twice"),
        ("- [?] When? {{1,250}} d", "5: .*ambiguous. Write 1250 or 1.250"),
        ("- [?] When? {{120 d}}", "5: .*Put the unit after the braces"),
        ("- [?] When? {{438 travel_time}} y", "5: The text says 438, but the scene gives 1.2 y"),
        ("- [?] When is it at {{x}} m?", "5: .* the question goes on"),
        ("- [?] Find the time to {{x}} m.", "5: .* stands within a sentence"),
        ("- [?] When? {{travel_time}} d or {{travel_time}} y", "5: .* could have"),
        ("- [?] When? {travel_time} d", "5: Each question needs its answer"),
        ("One\n{{c\nt=9}} and\n{{velocity} m/d", "8: .* do not pair up"),
        ("It is {velocity} m/d.", "5: .* write {{velocity}}"),
        ("{{K}}", "5: .*“K” is not a number that counts .* Its key is conductivity"),
        ("{{R}}", "Write retardation"),
        ("{{travel_time / half-life}}", "“half-life” .* Write half_life"),
        ("{{travel time}}", "Write travel_time"),
        ("{{lambda}}", "Write decay"),
        ("{{velocty}}", "Write velocity"),
        ("{{x + t}}", "one is in m and another in d"),
        ("{{exp(t)}}", "can have no unit"),
        ("{{log(c0 / limit)}}", "Write ln or log10"),
        ("{{x * 0,5}}", "decimal point"),
        ("{{c / c0 t=9}}", r"c\(t=9\)"),
        ("{{x / (t - t)}}", "divides by 0"),
        ("{{9^9^9}}", "not a finite number"),
        ("{{x.real}}", "no meaning"),
        ("{{__import__('os')}}", "no meaning"),
        ("It is {{x}} км off.", "5: .*“км” after it is not a unit"),
        ("It is {{x}}' off.", "5: .* after it is not a unit"),
        ("- [?] How many miles? {{velocity * t}}", "5: .*“miles”"),
        ("- [?] What is c after 100 days? {{c}} mg/L", "5: .*“100 days”.* t = 365 d"),
        ("The well is 25 m away.\n\n- [?] When? {{travel_time}} d", "5: .*“25 m”.* x = 73 m"),
        ("Text [?] more", "5: This .* is not read as a question"),
        ("[Go](?model=Model1 &x=2)", "5: This link is shown as text"),
        ("graded: true\n\n- [?] When? {{travel_time}} d", "5: .* counts only between"),
    ],
)
def test_what_is_not_understood_is_a_fault(text, message):
    assert re.search(message, faults(text))


def test_a_line_that_looks_like_a_key_of_the_header_does_not_keep_a_page_from_opening(folder):
    assert "Tolerance: 2%" in seen(folder, written("Tolerance: 2%\n\n- [?] When? {{t}} d"))


def test_a_plain_zero_suits_any_dimension_but_a_zero_with_a_unit_does_not():
    assert answers("- [?] Where? {{max(0, x)}} m") == answers("- [?] Where? {{max(x, 0)}} m")
    assert "values of one kind" in faults("- [?] Where? {{x + 0 d}} m")


def test_a_scene_without_units_is_not_read_in_two():
    page = page_from(
        "---\ntitle: A\nscene: ?model=Model1&limit=1\n---\n{{c0}} mg/L\n{{limit}} µg/L"
    )
    (fault,) = Check(page, pages()).faults()
    assert (fault.line, "concentration_unit" in fault.why) == (6, True)


def test_written_numbers_that_agree_with_the_scene_are_no_fault():
    text = "The half-life is 200 d, and the well is 73 m away.\n\n"
    text += "- [?] And c after 1 year? {{c}} mg/L\n- [?] And at 30 m? {{c x=30}} mg/L"
    assert faults(text) == ""


def test_an_answer_is_neither_written_out_nor_fixed_while_its_numbers_vary():
    hinted = "- [?] When? {{travel_time}} ans\n  Hint: about 438 days."
    assert "line 7: “438 days” shows students" in faults(hinted, "graded: true\n")
    fixed = "It moves at {{velocity}} m/d.\n\n- [?] When? {{438}} d"
    assert "every answer is fixed" in faults(fixed, "vary:\n  velocity: [0.2, 0.8]\n")


def test_a_slip_leaves_the_given_numbers_as_they_are():
    source = written("- [?] q? {{conductivity * gradient}} m/d\n- [?] v? {{velocity}} m/d")
    darcy = "conductivity=9&gradient=0.008&porosity=0.25"
    (row,) = key(page_from(source.replace("velocity=0.5", darcy)))
    assert list(row)[1:] == ["answer1", "answer2", "slip2_darcy_flux"]
    assert list(map(float, row.values()))[1:] == pytest.approx([0.072, 0.288, 0.072])


def test_a_number_that_varies_has_to_be_told():
    text = "It moves at 0.5 m/d.\n\n- [?] When? {{travel_time}} d"
    assert "line 5: The answer in line 9 changes with velocity" in faults(
        text, "vary:\n  velocity: [0.2, 0.8]\n"
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("p3_number_under_a_question", "line 13: The question in line 12 could have"),
        ("p4_nested_question", "line 13: This .* is not read as a question"),
        ("p5_feedback_under_a_question", "line 13: A question takes no feedback"),
        ("p6_no_space", "line 12: This .* is not read as a question"),
        ("p9_commas", "line 8: .*ambiguous"),
        ("p10_header", "line 5: “velocity” may have decimal commas"),
        ("p11_solution_after_each_part", "line 10: Students would see “Solution"),
        ("p12_finer_than_the_grid", "line 11: .* finer than the model’s accuracy"),
    ],
)
def test_a_faulty_sample_is_not_exported(name, message):
    with pytest.raises(Fault, match=message):
        key(read_page(SAMPLES / f"{name}.md", SAMPLES), 10)


def test_the_sound_samples_have_the_right_keys():
    def sample(name):
        page = read_page(next(SAMPLES.glob(f"{name}_*.md")), SAMPLES)
        assert Check(page, pages()).faults() == []
        return page

    for row in key(sample("p1"), 5):
        v = float(row["darcy_flux"]) / 0.3
        years = float(row["retardation"]) * float(row["x"]) / v / 365
        assert [float(row[f"answer{n}"]) for n in (1, 2)] == pytest.approx([100 * v, years])
        assert 0.5 * years < float(row["answer3"]) < years
    assert [row["answer1"] for row in key(sample("p2"), 5)] == [
        row["answer3"] for row in key(sample("p1"), 5)
    ]
    (row,), sheet = key(sample("p8")), exported(sample("p8"), "html", 1, 1).decode()
    assert f"<td>{100 * float(row['velocity']):g}</td>\n<td>cm/d" in sheet
    assert ("<td>5</td>\n<td>µg/L" in sheet, "<td>drinking</td>" in sheet) == (True, True)


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("title: Homework #3", "title", "Homework #3"),
        ("title: Week 2: sorption  # a remark", "title", "Week 2: sorption"),
        ("title: 3.10", "title", "3.10"),
        ("title: [Draft] no", "title", "[Draft] no"),
        ("title: A\ntolerance: 5%", "tolerance", 0.05),
        ("title: A\ntolerance: 0,05", "tolerance", 0.05),
        ("title: A\nscene: ?x=1\nvary:\n  x: [010, 020]", "vary", (("x", (10, 20)),)),
        (
            "title: A\nscene: ?x=1\nvary: {x: [1,2,5], t: [2,5]}",
            "vary",
            (("x", (1, 2, 5)), ("t", (2, 5))),
        ),
        ("title: A\nstart: http://a.example/?x=1&page=contents&format=1", "start", "?x=1&format=1"),
    ],
)
def test_a_header_is_read_as_it_is_written(header, name, value):
    assert getattr(page_from(f"---\n{header}\n---\n"), name) == value


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("vary:\n  x: [0,2,0,8]", "line 5: .*decimal commas"),
        ("vary:\n  x: [1,000, 2,000]", "line 5: .*thousands"),
        ("vary:\n  x: [20 cm, 50 cm]", "line 5: .* with no unit"),
        ("vary:\n  x: [1:30, 2:00]", "line 5: .* needs a number"),
        ("vary:\n  x: [1, 2]\n  x: [3, 4]", "line 6: .* stands in line 5 too"),
        ("vary:\n  x: [1, 2\n  t: [3, 4]", "line 5: .*Close the bracket"),
        ("vary:\n\tx: [1, 2]", "line 5: .*tab"),
        ("tolerance:0.05\nplot: plan", "line 4: .*space after the colon"),
        ("tolerance: 5", "line 4: .* such as 0.05 or 5%"),
        ("grade: true", "line 4: .*Write “graded”"),
        ("group: !!binary aGk=", "line 4: .* is a tag"),
    ],
)
def test_a_trap_in_the_header_names_its_line(header, message):
    assert re.search(message, faults("", f"{header}\n"))


@pytest.mark.parametrize(
    ("outline", "message"),
    [
        ("  - title: A\n    pages: [typo]\n  - title: No typo\n    pages: []", "line 3: “typo”"),
        ("  - title: A\n    pages: []\n  - title: B\n    page: []", "line 5: “page” is not one"),
        ("  - title: A\n    pages: []\n  - pages: []", "line 4: This chapter needs .*title"),
    ],
)
def test_a_fault_in_the_outline_names_its_own_line(tmp_path, outline, message):
    (tmp_path / "course.yaml").write_text(f"chapters:\n{outline}")
    (fault,) = read_course(tmp_path).faults
    assert re.search(message, fault)


def test_a_line_at_the_margin_starts_the_solution_and_a_table_stands_anywhere(folder):
    table = "| a |\n  |---|\n  | b |"
    text = f"* [?] Use this.\n\n  {table}\n\n  When? {{{{travel_time}}}} d\nIt is a secret."
    folder.save("mine.md", written(text, "graded: true\n"))
    html = Student(page="mine").view["page"]["html"]
    assert ("<td>b</td>" in html, "When? [d]" in html, "secret" in html) == (True, True, False)


def test_a_copied_link_leaves_the_student_on_the_lesson(folder):
    source = (SAMPLES / "p7_copied_link.md").read_text("utf-8-sig")
    for start in ("?", "http://localhost:5006/?"):
        folder.save("mine.md", source.replace("](?", f"]({start}"))
        student = Student(page="mine")
        link = unescape(re.search(r'href="(.*?)" class="scene"', student.view["page"]["html"])[1])
        student.do("SetScene", link=link)
        student.do("Reset")
        assert (student.scene.page, student.scene.x, student.scene.t) == ("mine", 10, 4)


def test_an_edit_is_told_before_an_answer_is_marked(folder):
    text = written("A well stands at {{x}} m.\n\n- [?] When? {{travel_time}} d")
    folder.save("mine.md", text)
    student = Student(page="mine")
    folder.save("other.md", text)
    assert student.do("CheckAnswer", key="0", text="438")["errors"] == {}
    folder.save("mine.md", text.replace("x=73", "x=100"))
    assert "not marked" in student.do("CheckAnswer", key="0", text="438")["errors"]["CheckAnswer.0"]
    assert "at 100" in student.view["page"]["html"]
    assert student.do("CheckAnswer", key="0", text="600")["errors"] == {}


def test_a_long_checklist_is_an_ordinary_list(folder):
    assert seen(folder, written("- [ ] one more thing\n\n" * 1000)).count("one more") == 1000
    assert course().faults == []
