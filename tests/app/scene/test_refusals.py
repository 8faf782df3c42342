"""A refused edit changes nothing, and no link gives an empty page."""

import random

import pytest

from app._parameters.controls import known_controls, offered
from app._scene.edits import setters
from app._server import session
from app._server.session import Session
from tests.app.student import Student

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


@pytest.mark.parametrize("seed", range(6))
def test_careless_links_open_without_the_last_resort(seed):
    chance = random.Random(seed)
    for _ in range(40):
        link = careless_link(chance)
        assert Session(link).opening.view["model"] == link["model"], link
