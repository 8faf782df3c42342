"""A pin keeps its values and the way in which they were given, and is named by what was changed."""

import pytest

from app._scene.link import link_keys
from tests.app.student import Student


def reloaded(student):
    again = Student(**link_keys(f"{student.view['link']}#{student.view['fragment']}"))
    assert again.opening["notes"] == []
    return again


def labels(student):
    return [entry["label"] for entry in student.view["legend"] if entry["pin"]]


def test_the_dispersivities_come_back_with_a_pin_after_a_reload():
    student, fresh = Student(model="Plume"), Student(model="Plume")
    student.do("Pin")
    student.type(retardation=2)
    student = reloaded(student)
    student.do("RestorePin", number=1)
    for one in (student, fresh):
        one.type(velocity=0.6)
    assert student.view["values"] == fresh.view["values"]
    assert student.view["here"] == pytest.approx(40.67, abs=0.005)


@pytest.mark.parametrize(
    ("start", "edits", "label", "version"),
    [
        ({"dispersivity": 2}, {"velocity": 3}, "v = 1 m/d", "4"),
        ({"dispersivity": 2}, {"dispersivity": 5}, "α_L = 2 m", "4"),
        ({"dispersivity": 2}, {"dispersion": 5}, "D = 2 m²/d", "4"),
        ({"dispersivity": 2}, {"retardation": 5}, "R = 1", "3"),
        ({"dispersion": 2}, {"dispersion_from": "dispersivity"}, "same as now", "3"),
        ({"half_life": 30}, {"half_life": "1 y"}, "t_½ = 30 d", "4"),
        ({"conductivity": 8, "dispersivity": 2}, {"gradient": 0.02}, "i = 0.01", "4"),
        ({"koc": 80}, {"model": "Model3"}, "Model 4, t_c = 5 d", "3"),
    ],
)
def test_a_pin_is_the_same_after_a_link_and_names_what_was_typed(start, edits, label, version):
    student = Student(model="Model4", length_unit="m", time_unit="d", **start)
    student.do("Pin")
    pinned = student.scene.settings
    for key, text in edits.items():
        student.set(key, text)
    again = reloaded(student)
    assert labels(student) == labels(again) == [label]
    assert link_keys(student.view["link"])["format"] == version
    for one in (student, again):
        one.do("RestorePin", number=1)
        restored = one.scene.settings
        assert restored.given_by == pinned.given_by
        assert [restored.value(c) for c in pinned.in_use().values()] == [
            pinned.value(c) for c in pinned.in_use().values()
        ]


def test_a_released_pin_keeps_the_scenes_numbers_where_it_says_nothing():
    student = Student(model="Model1", velocity=1, dispersivity=2, koc=50, pin1="velocity:3")
    pin = student.scene.pins[1].settings
    assert (pin.model.velocity, pin.model.dispersion) == (3, 2)
    assert pin.given_by == {"retardation": "koc"}


def test_restore_gives_the_curve_that_is_shown():
    student = Student(model="Model1", x=2, t=3)
    student.do("Pin")
    student.type(retardation=2, t=1.5, x=1)
    student.do("RestorePin", number=1)
    assert (student.scene.x, student.scene.t, labels(student)) == (1, 1.5, ["same as now"])
    assert student.view["here"] == Student(model="Model1", x=1, t=1.5).view["here"]


def test_restore_keeps_what_was_set_aside():
    student = Student(model="Model3", decay=0.3)
    student.do("Pin")
    student.do("RestorePin", number=1)
    assert "decay λ = 0.3" in student.choose("Model4")["notes"][0]


def test_a_pinned_chain_names_its_species():
    student = Student(model="Chain", decay=0.2, parent_name="PCE", daughter1_name="TCE")
    student.do("Pin")
    student.type(decay=0.5)
    assert labels(student) == ["PCE, λ = 0.2"]
    assert student.session.plots["profile"].layers["names"].columns["name"] == [
        "PCE",
        "TCE",
        "1: TCE",
    ]


@pytest.mark.parametrize(
    ("pin", "why"),
    [("dispersion:2;dispersivity:3", "in two ways"), ("model:Model1;decay_from:half_life", "no")],
)
def test_a_pin_whose_ways_cannot_be_followed_is_refused(pin, why):
    student = Student(model="Model4", pin1=pin)
    assert labels(student) == []
    assert any("pin1" in note and why in note for note in student.opening["notes"])
