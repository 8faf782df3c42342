"""An instructor's own pages, beside the built-in ones."""

import base64
import re

import pytest

from app._tutorial.pages import course
from tests.app.student import Student

LESSON = """---
title: Does sorption lower the plateau?
---
A steady source feeds a column. You double $R$, and $x^{{n}}$ stays.
The steady-state concentration is

- [ ] halved
- [x] the same

[Set the scene](?model=Model1&retardation=2&x=1&t=20&pin1=retardation:1)

It takes twice as long, but it still reaches {{1.00 c}}.
"""
PROBLEM = """---
title: A slow solute
tolerance: 0.05
---
Water moves at 0.5 m/d, and a solute has $R = 3$. A well stands 20 m downstream.

- [?] What is the travel time? {{120}} d

It is $Rx/v$, which is 120 days.
"""


def shown(name):
    return Student(page=name).view["page"]["html"]


def page(text, header="title: Mine"):
    return f"---\n{header}\n---\n{text}"


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_files_of_the_first_format_open_whole(folder, encoding, newline):
    folder.save("mine.md", LESSON.replace("\n", newline).encode(encoding))
    folder.save("week 2/task.md", PROBLEM.replace("\n", newline).encode(encoding))
    html = shown("mine")
    assert re.findall(r'value="(\d)"><span>(.*?)<', html) == [("0", "halved"), ("1", "the same")]
    assert "<strong>1.00</strong>" in html.partition('id="explanation"')[2]
    student = Student(page="task")
    assert [
        bool(student.do("CheckAnswer", key="0", text=t)["errors"]) for t in ("125", "0.33 y", "127")
    ] == [False, False, True]
    assert student.view["page"]["position"].startswith("Problem")
    assert course().faults == []
    assert {"mine", "task", "lesson-advection"} <= set(
        re.findall('data-page="(.*?)"', shown("contents"))
    )


def test_a_saved_edit_shows_and_a_removed_page_harms_nobody(folder):
    assert "no page" in Student(page="mine").opening["notes"][0]
    folder.save("mine.md", page("First"))
    student = Student(page="mine")
    folder.save("mine.md", page("Second draft"))
    assert ("First" in student.view["page"]["html"], "Second draft" in shown("mine")) == (
        True,
        True,
    )
    folder.save("mine.md", "broken")
    for answer in (student.do("Reset"), student.choose("Model1"), student.set("page", "contents")):
        assert answer["errors"] == {}
    assert "mine.md, line 1" in student.view["page"]["html"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("No header", "line 1: A page starts"),
        (page("", "title: A\nauthor: B"), "line 3: “author” is not one of"),
        (page("", "title: A\nplot: a: b"), "line 3: This cannot be read"),
        (page("", "order: 3"), "needs a line such as “title"),
        (page("", "title: A\norder: soon"), "line 3: “order” needs a number"),
        (page("", "title: A\nscene: ?x=1\nvary:\n  x: [3, 1]"), "line 5: .* the lower end first"),
        (page("", "title: A\nvary:\n  x: [1, 3]"), "line 3: Numbers that vary need a “scene”"),
        (page("Text\n\n- [?] How far?"), "line 6: Each question needs its answer"),
        (page("\n![A](missing.png)"), "line 5: There is no file “missing.png”"),
        (page("![A](https://example.org/a.png)"), "not a file in the course’s folder"),
        (page("One\ntwo $\\frac{a}{\\left( b$ $x_1_2$"), "line 5: The formula"),
        (page("caf").encode() + b"\xe9", "line 4: This is not UTF-8"),
        (page("", "title: !!python/object/apply:os.getcwd []"), "line 2: .* is a tag"),
        (page("x" * 300_000), "larger than 200 kB"),
    ],
    ids=range(14),
)
def test_a_faulty_file_is_left_out_with_its_name_and_line(folder, content, message):
    folder.save("good.md", page("Fine"))
    folder.save("bad.md", content)
    (fault,) = course().faults
    assert fault.startswith("bad.md, line ")
    assert re.search(message, fault)
    assert ("bad" in course().pages, "Fine" in shown("good")) == (False, True)


def test_a_course_chooses_and_orders_its_pages(folder):
    folder.save("mine.md", LESSON)
    folder.save("extra.md", LESSON)
    outline = "chapters:\n  - title: <Week> 1\n    aim: Begin.\n    pages:\n"
    outline += "      - lesson-decay\n      - mine.md\n      - typo\n"
    folder.save("course.yaml", outline)
    html = shown("contents")
    listed = re.findall('<li>.*?data-page="(.*?)"', html.partition("&lt;Week&gt; 1")[2])
    assert listed[:3] == ["lesson-decay", "mine", "extra"]
    assert ("lesson-sorption" in listed, "model1" in listed) == (False, True)
    assert course().faults == ["course.yaml, line 7: “typo” is not a page that could be read."]
    view = Student(page="mine").view["page"]
    assert (view["previous"], view["position"], view["next"]) == (
        "lesson-decay",
        "Lesson 2 of 3",
        "extra",
    )
    assert Student(page="lesson-sorption").opening["notes"] == []
    folder.save("course.yaml", "chapters: 3")
    assert "lesson-sorption" in shown("contents")


def test_nothing_outside_the_folder_is_handed_out(folder, tmp_path):
    (tmp_path / "private.png").write_text("private")
    (tmp_path / "private.md").write_text(page("private"))
    (folder.path / "linked.png").symlink_to(tmp_path / "private.png")
    (folder.path / "linked.md").symlink_to(tmp_path / "private.md")
    folder.save(".hidden/a.csv", "private")
    folder.save("course.yaml", "version: 1 # private")
    folder.save("data/run 1.csv", "t,c\n1,2")
    targets = [
        "../private.png",
        "%2e%2e/private.png",
        "linked.png",
        tmp_path / "private.png",
        ".hidden/a.csv",
        "course.yaml",
    ]
    folder.save("links.md", page(" ".join(f"[a]({one})" for one in [*targets, "data/run%201.csv"])))
    folder.save("picture.md", page("![a](linked.png)"))
    handed = re.findall('base64,(.*?)"', shown("links"))
    assert list(map(base64.b64decode, handed)) == [b"t,c\n1,2"]
    assert {"linked", "picture"}.isdisjoint(course().pages)


def test_nothing_in_it_is_run(folder):
    folder.save("a.svg", '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>')
    text = "<script>1</script> ![<b>](a.svg) [a](javascript:alert(1)) {% raw %}\n\n"
    text += r"$\text{<img src=x onerror=alert(1)>}$ $\href{javascript:alert(1)}{x}$ $a<b$"
    folder.save("mine.md", page(text, "title: <i>Mine"))
    html = shown("mine")
    assert set(re.findall(r"<(\w+)", html)) <= {
        "h2",
        "p",
        "img",
        "span",
        "math",
        "mrow",
        "mi",
        "mo",
        "mtext",
    }
    assert (html.count("<img"), "href=" in html, "{% raw %}" in html) == (
        1,
        False,
        True,
    )
