"""The walk that the browser is sent is the scene's, and is sent only when it is asked for."""

import base64

import numpy as np
import pytest

from app._frames import turns
from app._frames.walks import Walks
from app._parameters.controls import offered
from tests.app.student import Student
from tests.textbook import ogata_banks


def walk_of(student, **thumb):
    Walks._next_for_held = 0
    return student.do("DrawWalk", **thumb)["tracks"]


def places(tracks, t):
    first, length, shares = (
        np.frombuffer(base64.b64decode(text), kind).astype(int)
        for text, kind in [
            (tracks["first"], "u1"),
            (tracks["length"], "u1"),
            (tracks["places"][0], "<u2"),
        ]
    )
    step = tracks["times"].index(t) - first
    index = (np.cumsum(length) - length + step)[(step >= 0) & (step < length)]
    return np.interp(shares[index], (0, 65535), tracks["spans"][0])


def test_the_tracks_build_the_curve_at_the_scenes_own_time():
    student = Student(model="Model1", c0=5, retardation=2, t=3.21, histogram=10_000, x_axis="0,4")
    tracks = walk_of(student)
    counts, edges = np.histogram(places(tracks, 3.21), np.linspace(0, 4, 17))
    expected = 5 * ogata_banks((edges[1:] + edges[:-1]) / 2, 3.21, R=2)
    assert counts * tracks["levels"][0] / 0.25 == pytest.approx(expected, abs=0.65)
    assert tracks["moving"] == [0.5]


def test_one_walk_serves_every_x_and_t():
    student = Student(page="welcome")
    identity = walk_of(student)["identity"]
    student.set("t", 70)
    student.set("x", 3)
    assert student.view["walk"] == identity
    assert student.set("retardation", 2)["tracks"] is None
    assert student.view["walk"] != identity


def test_a_held_thumb_gets_the_walk_that_the_scene_will_have():
    student = Student(page="welcome")
    ahead = walk_of(student, slider="retardation", value="4")
    assert student.view["values"]["retardation"] == 1
    student.set("retardation", 4)
    assert (ahead["identity"], ahead["moving"]) == (student.view["walk"], [0.25])


@pytest.mark.parametrize("thumb", [("retardation", "-1"), ("nothing", "1"), ("velocity", "x")])
def test_a_request_that_means_nothing_is_still_answered(thumb):
    assert walk_of(Student(), slider=thumb[0], value=thumb[1])["identity"] == ""


@pytest.mark.parametrize("model", offered())
def test_each_example_has_real_units_and_particles_or_the_reason_why_not(model):
    student = Student(page="welcome")
    student.choose(model)
    tracks = walk_of(student)
    assert all(student.scene.units.real(one) for one in ("L", "T", "M/L³"))
    assert (student.view["warnings"], student.view["trouble"]) == (
        {"profile": "", "breakthrough": ""},
        "",
    )
    without = ("Plume", "Fracture", "Freundlich", "Langmuir", "Layered")
    assert bool(tracks["why_none"]) == (model in without)
    if not tracks["why_none"]:
        assert 200 < max(places(tracks, t).size for t in tracks["times"]) < 350


@pytest.mark.parametrize("text", ["1", "99", "10001", "250.5", "many"])
def test_the_histogram_has_a_hundred_to_ten_thousand_particles(text):
    assert Student().set("histogram", text)["errors"]


def test_the_histogram_is_in_the_link():
    student = Student(page="welcome")
    student.set("histogram", 500)
    assert "histogram=500" in student.view["link"]
    assert student.view["link"].endswith("format=5")


@pytest.mark.parametrize("fast", [{"velocity": 50}, {"decay": 5}])
def test_particles_that_would_never_be_seen_leave_the_column_shaded(fast):
    student = Student(page="welcome")
    student.set(*fast.popitem())
    assert "too quickly" in walk_of(student)["why_none"]


def test_a_crowded_server_makes_shorter_walks_and_none_for_a_held_thumb(monkeypatch):
    monkeypatch.setattr(turns, "were_crowded", lambda: True)
    student = Student(page="welcome")
    student.set("retardation", 1.234)
    assert walk_of(student, slider="velocity", value="0.4")["identity"] == ""
    tracks = walk_of(student)
    assert (tracks["is_busy"], len(tracks["times"])) == (True, 25)
