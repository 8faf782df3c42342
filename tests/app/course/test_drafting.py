"""“Make a problem of this scene”."""

import re
from pathlib import Path

import pytest

from app._course.check import Check
from app._course.drafting.choices import askables
from app._course.drafting.draft import Wishes, drafted
from app._course.drafting.writing import scene_keys
from app._parameters.controls import offered
from app._scene.link import link_keys, read_link, read_values, start_keys
from app._tutorial.page import page_from
from app._tutorial.pages import pages
from tests.app.course.test_reading import UNITS, key
from tests.app.student import Student
from tests.textbook import ogata_banks

SCENE = f"?model=Model1&darcy_flux=0.1&porosity=0.25&retardation=2&dispersivity=3&c0=10&{UNITS}"
SCENE += "&x=40&t=180&limit=1"


def draft(**wishes):
    return drafted(scene_keys(read_link(link_keys(SCENE))), Wishes(**{"title": "A well"} | wishes))


def test_the_downloaded_page_passes_the_check_and_has_the_right_key():
    student = Student(**link_keys(SCENE))
    wishes = {
        "title": 'Homework #3: "salt"',
        "story": "A well stands 40 m from a tank.",
        "vary": {"darcy_flux": ["8 cm/d", "0,12"], "x": ["", ""]},
        "asked": ["velocity", "c"],
        "tolerance": "1 %",
    }
    student.do("DraftProblem", wishes=wishes)
    made = student.view["draft"]
    page = page_from(made["file"], Path(made["name"]))
    assert (made["faults"], Check(page, pages()).faults()) == ([], [])
    assert (page.title, page.graded, page.tolerance) == (wishes["title"], True, 0.01)
    assert (made["name"], page.vary[0]) == (
        "homework-homework-3-salt.md",
        ("darcy_flux", (0.08, 0.12)),
    )
    assert "A well stands {{x}} m from" in page.text
    for row in key(page, 20):
        v = float(row["darcy_flux"]) / 0.25
        right = [v, 10 * ogata_banks(float(row["x"]), 180, v, 3 * v, 2)]
        assert [float(row["answer1"]), float(row["answer2"])] == pytest.approx(right)


@pytest.mark.parametrize("is_plain", [False, True])
@pytest.mark.parametrize("model", offered())
def test_every_models_example_makes_a_problem_of_the_same_scene(model, is_plain):
    scene = read_link(start_keys(model, is_plain=is_plain))
    keys = scene_keys(scene)
    assert read_values(keys).settings.problem == scene.settings.problem
    made = drafted(keys, Wishes("A title", vary={}))
    assert (made.faults, bool(made.file)) == ([], True)


def test_an_open_range_narrows_until_every_variant_has_an_answer():
    keys = scene_keys(read_link(link_keys(f"{SCENE}&limit=8")))
    made = drafted(keys, Wishes("A", vary={"c0": ("", "")}, asked=["first_above"]))
    assert (made.faults, "c0: [8.5, 12]" in made.file) == ([], True)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"asked": []}, "at least one question"),
        ({"vary": {"c0": ("0.5", "10")}, "asked": ["first_above"]}, "Question 1: “First above"),
        ({"vary": {"x": ("50", "20")}}, "range of the distance: .* lower one first"),
        ({"vary": {"porosity": ("20", "30")}}, "range of the porosity: Porosity must be"),
        ({"vary": {"x": ("5 d", "")}}, "wrong dimension"),
        ({"vary": {"t": ("", "")}, "asked": ["travel_time"]}, "No question uses the time"),
        ({"tolerance": "0.02"}, "For 5%, type 5"),
        (
            {"vary": {"retardation": ("", "")}, "story": "It has 2 wells."},
            "could be the retardation",
        ),
        ({"story": "[Read me](pyproject.toml)"}, "after the download"),
        ({"story": "![](column.svg)"}, "after the download"),
        ({"story": "It takes {{travel_time}} d."}, "shows students the answer"),
    ],
)
def test_a_draft_that_would_be_wrong_has_no_file(wishes, message):
    made = draft(**wishes)
    assert (made.file, bool(re.search(message, made.faults[0]))) == ("", True), made.faults


def test_the_story_stays_text():
    sample = draft(title="<i>A", story="<script>1</script> costs $5 or $7").sample
    assert ("<script" in sample, "<i>" in sample, "$5 or $7" in sample) == (False, False, True)


def test_a_source_that_never_stops_is_not_asked_for_its_peak():
    why_not = {one.key: one.why_not for one in askables(read_link(link_keys(SCENE)))}
    assert "never falls" in why_not["peak_time"]
    assert "inlet concentration" in why_not["peak"]
