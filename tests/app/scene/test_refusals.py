"""A refused edit changes nothing, and no link gives an empty page."""

import random
from contextlib import closing

import pytest

from app._parameters.controls import known_controls, offered
from app._scene.edits import setters
from app._server import session
from app._server.session import Session
from tests.app.student import Student
from tests.sweeps import seeds

NEGATIVE = {"source": "Table", "times": "0,1,2", "levels": "1,-0.01,0"}


def test_a_table_that_the_model_refuses_is_left_out_of_a_link():
    student = Student(model="Freundlich", **NEGATIVE)
    assert "source of 0 or more, but this falls to -0.01" in student.opening["notes"][0]
    assert student.view["model"] == "Freundlich"
    assert [entry["text"] for entry in student.view["refused"]] == ["0\t1\n1\t-0.01\n2\t0"]
    assert student.session.plots["profile"].curve.c.max() > 0


def test_such_a_table_stays_in_sight_when_it_is_pasted():
    student, text = Student(model="Freundlich", source="Table"), "0\t1\n1\t-0.01\n2\t0"
    before = student.scene.settings
    assert "source of 0 or more" in student.do("SetTable", text=text)["errors"]["SetTable"]
    assert student.scene.settings is before
    assert [entry["text"] for entry in student.view["refused"]] == [text]


def test_a_well_that_cannot_go_there_does_not_move_at_all():
    student = Student(model="Plume")
    before = student.scene.snapshot()
    answer = student.do("MoveWell", x="-5", direction="y", offset="3")
    assert "cannot be -5" in answer["errors"]["MoveWell"]
    assert (student.scene.snapshot(), student.view["can_undo"]) == (before, False)


def test_a_link_that_cannot_be_drawn_opens_the_first_scene_and_says_why(monkeypatch):
    def read_link(query, real=session.read_link):
        if query:
            raise ValueError("this is the cause")
        return real(query)

    monkeypatch.setattr(session, "read_link", read_link)
    opening = Session.opening_on({"model": "Model1"}).opening
    assert opening.view["model"] == "Model4"
    assert opening.notes[0].endswith("so this is the opening scene. This is the cause.")


def careless_link(chance):
    texts = ["0", "1", "-1", "0.5", "3", "1e-45", "1e45", "inf", "", "abc", "2 m", "0,1", "1,-1"]

    def entry():
        key = chance.choice([*setters(), *["times", "levels", "source", "length", "t"] * 9])
        options = known_controls()[key].options if key in known_controls() else {}
        return key, chance.choice([*options] * 5 + texts)

    link = dict(entry() for _ in range(chance.randrange(1, 7)))
    link |= NEGATIVE if chance.random() < 0.2 else {}
    if chance.random() < 0.5:
        link["pin1"] = ";".join(":".join(entry()) for _ in range(chance.randrange(1, 4)))
    return link | {"model": chance.choice(list(offered()))}


@pytest.mark.parametrize("seed", seeds(6, quick=2))
def test_careless_links_open_without_the_last_resort(seed):
    chance = random.Random(seed)
    for _ in range(40):
        link = careless_link(chance)
        with closing(Session(link)) as session:
            assert session.opening.view["model"] == link["model"], link


FIELD = {"length_unit": "m", "time_unit": "d", "concentration_unit": "mg/L"}


@pytest.mark.parametrize(
    ("units", "times", "levels"),
    [(FIELD, (0, 2, 4), (0.1, 0.5, 0)), ({}, (0, 48, 96), (100, 500, 0))],
)
def test_the_units_of_a_pasted_table_count(units, times, levels):
    student = Student(model="Column", source="Table", **units)
    answer = student.do("SetTable", text="time (h)\tconc (µg/L)\n0\t100\n48\t500\n96\t0")
    source = student.scene.settings.model.source
    assert (source.times, source.levels) == (times, levels)
    assert any("µg/L" in note for note in answer["notes"])


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("0\t5\n2\t10\n5\t<0.1", "Every row needs two numbers"),
        ("0 h\t100 µg/L\n24 h\t300 µg/L", "more than two entries"),
        ("time (h)\tc (NTU)\n0\t1\n2\t3", "not a known unit"),
    ],
)
def test_a_table_is_never_taken_in_part(text, why):
    student = Student(model="Column", source="Table", **FIELD)
    before = student.scene.settings
    assert why in student.do("SetTable", text=text)["errors"]["SetTable"]
    assert student.scene.settings == before
    assert student.view["refused"][0]["text"] == text


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"model": "Model4", "distribution": 0.4}, "retardation_from=kd"),
        ({"model": "Model4", "kd": 0.4}, "“kd” has no effect"),
        ({"model": "Model1", "half_life": 100}, "“half_life” has no effect"),
        ({"model": "Column", "times": "0,2", "levels": "1,0"}, "have no effect"),
        ({"model": "Model4", "koc": 100}, "the page took"),
    ],
)
def test_a_written_link_is_told_what_it_left_open_or_gave_in_vain(link, words):
    assert words in " ".join(Student(**link).opening["notes"])


@pytest.mark.parametrize("model", ["Freundlich", "Langmuir"])
def test_an_isotherm_that_nobody_gave_does_not_overrule_a_typed_retardation(model):
    student = Student(model="Model4", retardation=3)
    for retardation in (12, 6):
        student.choose(model)
        student.choose("Model4")
        student.type(retardation=retardation)
    student.choose(model)
    assert student.scene.settings.problem.sorption.retardation == pytest.approx(6)
