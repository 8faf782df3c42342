from xml.etree.ElementTree import fromstring

import pytest

from app._course.export.formats import WRITERS
from app._course.export.prose import Prose
from app._tutorial.tokens import parse
from tests.app.course.export.examples import ATTACHED, Page, homework


def html(text):
    prose = Prose(lambda latex, _: f"«{latex}»", lambda name: {"href": f"sent/{name}"})
    return prose.html(parse(text).tokens).replace("\n", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("See [this](?x=1), [*x*](#x=2), [it](a.md#top).", "<p>See this, <em>x</em>, it.</p>"),
        ("Done.\n\n[Show the solution](?x=1)", "<p>Done.</p>"),
        ("**[Show](?x=1)**", ""),
        ("- one\n- [Show](?x=1)", "<ul><li>one</li></ul>"),
        ("- [Show](?x=1)", ""),
        ("[One](?x=1) or [two](?x=2)", "<p>One or two</p>"),
        ("[Theory](theory.md)", "<p>Theory</p>"),
        ("[It](https://example.org/a.md)", '<p><a href="https://example.org/a.md">It</a></p>'),
        ("[![](a.png)](b.csv)", '<p><a href="sent/b.csv"><img src="sent/a.png" alt="" /></a></p>'),
        ("&nbsp;", "<p>\u00a0</p>"),
    ],
)
def test_only_links_that_work_outside_the_applet_stay(text, expected):
    assert html(text) == expected


def test_mathjax_finds_no_delimiter_in_prose():
    page = Page(html(r"Pay \$\$ or $5, \\(a\\) and \\[b\\], for $x$."))
    assert page.text == r"Pay $$ or $5, \(a\) and \[b\], for «x»."
    assert not any(mark in run for run in page.runs for mark in ("$$", r"\(", r"\["))


def test_prices_are_told_from_formulas():
    page = Page(html("$5 or $10 for $2 R$, 10$^{-9}$ m$^2$/s and $ x $"))
    assert page.text == "$5 or $10 for «2 R», 10«^{-9}» m«^2»/s and «x»"


def test_a_table_is_a_table():
    assert len(Page(html("| t | c |\n|---|---|\n| 1 | [2](?x=2) |")).all("td")) == 2


def test_a_control_character_does_not_break_the_xml():
    quiz = fromstring(WRITERS["moodle"](homework("one\x08two", title="a\x1bb")))
    assert "one two" in quiz.findtext(".//questiontext/text")


@pytest.mark.parametrize("name", WRITERS)
def test_the_same_homework_gives_the_same_bytes(name):
    assert WRITERS[name](homework(ATTACHED)) == WRITERS[name](homework(ATTACHED))


@pytest.mark.parametrize("name", ["moodle", "qti", "html"])
def test_a_missing_file_is_reported(name):
    with pytest.raises(ValueError, match="There is no lost"):
        WRITERS[name](homework("![](lost.png)"))
