"""The opening, a lesson's own scene, and a time that nobody has set."""

import pytest

from app._scene.link import link_keys, read_link
from app._tutorial.pages import pages
from tests.app.student import Student, message

LESSONS = [name for name, page in pages().items() if page.is_lesson]
PROBLEM = {"velocity": 0.02, "dispersion": 0.02, "duration": 100, "x": 300}


def test_a_fresh_page_has_a_named_situation_in_real_units():
    scene = read_link({"utm_source": "mail"})
    model = scene.settings.model
    assert (scene.page, scene.units, scene.notes) == ("welcome", ("m", "d", "mg/L"), [])
    assert (model.retardation, model.decay, model.source_decay) == (1, 0, 0)


@pytest.mark.parametrize(
    ("link", "dispersion", "x"),
    [
        ("model=Model4", 0.1, 2),
        ("model=Model1", 0.1, 2),
        ("log=1", 0.02, 3),
        ("limit=0.5", 0.02, 3),
    ],
)
def test_a_released_link_gets_nothing_of_the_examples(link, dispersion, x):
    scene = read_link(link_keys(link))
    model = scene.settings.model
    assert (model.velocity, model.dispersion, model.c0, scene.x, scene.t) == (
        1,
        dispersion,
        1,
        x,
        4,
    )
    assert not any(scene.units)


def test_no_units_is_one_choice_and_stays_chosen():
    student = Student(page="welcome")
    student.do("SetUnits", key="all", names=dict.fromkeys(student.view["units"], ""))
    student.choose("Model1")
    assert (student.view["values"]["c0"], student.view["dimensions"]["L/T"]) == (500, "L/T")
    student.do("Reset")
    assert not any(student.scene.units)


def test_reset_brings_the_salt_back_while_its_page_is_open():
    student = Student(page="welcome")
    student.do("SetUnits", key="all", names=dict.fromkeys(student.view["units"], ""))
    student.do("Reset")
    assert student.view["link"] == Student(page="welcome").view["link"]


@pytest.mark.parametrize("drags", [False, True])
def test_a_file_is_not_given_the_examples_units(drags):
    student = Student(page="welcome")
    if drags:
        student.set("retardation", 2)
    student.upload("t,c\n1,0\n2,0.3\n3,0.8\n4,1")
    assert not any(student.scene.units)
    assert student.scene.measured[0].where is None


def test_units_that_the_student_chose_stay_for_a_file():
    student = Student(page="welcome")
    student.type(velocity="30 cm/d")
    student.upload("t,c\n1,0\n2,0.3\n3,0.8\n4,1")
    assert student.scene.units == ("m", "d", "mg/L")


@pytest.mark.parametrize("has_played", [False, True])
def test_a_time_that_nobody_set_moves_to_where_something_happens(has_played):
    student = Student(page="welcome")
    if has_played:
        student.do("Set", key="t", text="80", is_passing=True)
    student.type(**PROBLEM)
    # The travel time is 15,000 d.
    assert 3000 < student.scene.t < 16_000
    student.type(x=0.3, duration=2)
    assert student.scene.t < 80


@pytest.mark.parametrize("how", ["Set", "Enter", "link"])
def test_a_time_that_the_student_set_stays(how):
    student = Student(model="Model4", t=7) if how == "link" else Student(page="welcome")
    if how != "link":
        student.do(how, key="t", text="7")
    student.type(**PROBLEM)
    assert student.scene.t == 7


def test_a_reload_does_not_make_the_openings_time_the_students():
    student = Student(**link_keys(Student(page="welcome").view["link"]))
    student.type(**PROBLEM)
    assert student.scene.t > 3000


def test_a_plume_that_cannot_be_followed_says_how_far_it_gets_at_least():
    view = Student(model="Model2", limit=1e-9, t="inf").view
    assert view["plume"]["value"].startswith("beyond 1")


def test_a_millionth_of_the_source_is_next_to_nothing_except_on_a_log_axis():
    student = Student(model="Model1", x=8.8, t=4)
    assert 1e-9 < student.view["here"] < student.view["negligible"]
    student.set("log", 1)
    assert student.view["here"] > student.view["negligible"]


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_on_its_own_scene_at_the_start(name):
    own, turned = read_link(link_keys(pages()[name].first_scene)), Student(page="welcome")
    assert turned.do("TurnTo", page=name)["notes"] == []
    for student in (turned, Student(page=name)):
        scene = student.scene
        assert (scene.settings, scene.x, scene.t, scene.pins) == (own.settings, own.x, 0, {})
        assert (student.opening["notes"], student.view["trouble"]) == ([], "")


def test_a_lesson_does_not_lose_the_students_own_scene():
    student = Student(page="welcome")
    student.type(velocity=0.77)
    assert "Undo" in student.answer(message("TurnTo", page="lesson-kd"))["notes"][0]
    student.do("Undo")
    assert student.view["values"]["velocity"] == 0.77
