"""The curves that are fetched ahead of a thumb are true ones, and leave the scene alone."""

import base64
import random

import numpy as np
import pytest

from app._frames import motion
from app._parameters.controls import offered
from app._scene.axes import PLOTS
from solvers import Freundlich, Langmuir, quickly
from tests.app.student import Student, message, setting
from tests.sweeps import models
from tests.textbook import ogata_banks

STEP = {"model": "Model1", "x": 2, "t": 3, "x_axis": "1,5", "cx_axis": "0,2", "t_axis": "0,8"}


def points(student, still, plot, key="now"):
    _, horizontal, vertical = PLOTS[plot]
    (start, end), (_, top) = (student.view["axes"][axis] for axis in (horizontal, vertical))
    packed = base64.b64decode(still["curves"][plot][key])
    at, c = np.frombuffer(packed, "<f4").reshape(-1, 2).T.astype(float)
    return start + at * (end - start), c * top


def test_a_parameters_stills_have_both_plots_and_change_nothing():
    student = Student(**STEP, pin1="retardation:9", tracer=1)
    before = dict(student.view)
    for R, still in zip((2, 3), student.stills("retardation", 2, 3), strict=True):
        assert set(still["curves"]["breakthrough"]) == {"now", "tracer", "supply"}
        x, c = points(student, still, "profile")
        assert c == pytest.approx(ogata_banks(x, 3, 1, 0.1, R), abs=1e-6)
        t, c = points(student, still, "breakthrough")
        assert c[1:] == pytest.approx(ogata_banks(2, t[1:], 1, 0.1, R), abs=1e-6)
        assert still["here"] == pytest.approx(ogata_banks(2, 3, 1, 0.1, R), abs=1e-12)
    assert student.view == before


@pytest.mark.parametrize(("slider", "plot"), [("t", "profile"), ("x", "breakthrough")])
def test_x_and_t_move_the_other_plot_with_the_pins_that_follow(slider, plot):
    student = Student(**STEP, pin1="retardation:2", pin2=f"{slider}:1")
    (still,) = student.stills(slider, 2.5)
    assert (list(still["curves"]), set(still["curves"][plot]) - {"supply"}) == (
        [plot],
        {"now", "1"},
    )
    at, c = (column[1:] for column in points(student, still, plot, "1"))
    x, t = (at, 2.5) if slider == "t" else (2.5, at)
    assert c == pytest.approx(ogata_banks(x, t, 1, 0.1, 2), abs=1e-6)


def test_a_sharp_front_stays_sharp():
    student = Student(**STEP)
    x, c = points(student, *student.stills("dispersion", 1e-7), "profile")
    assert np.ptp(x[(c > 0.01) & (c < 0.99)]) == pytest.approx(4 * 1.645 * (3e-7) ** 0.5, rel=0.15)
    assert np.abs(np.diff(c)).max() < 0.11


def test_a_refused_value_has_no_still_and_no_message():
    student = Student(model="Column", inlet="third")
    assert [bool(still) for still in student.stills("velocity", 0, 1, "1+1")] == [
        False,
        True,
        False,
    ]
    assert student.stills("inlet", "first") == student.stills("t", "nan") == [None]


def test_stills_for_a_scene_that_has_changed_meanwhile_are_not_sent():
    student = Student(model="Nonequilibrium")
    student.answer(message("DrawAhead", slider="exchange", values=["0.123"]))
    answer = student.wait(student.answer(setting("velocity", 0.777)))
    assert not answer["stills"]


def test_students_in_one_scene_share_their_stills_and_others_do_not(monkeypatch):
    drawn, stills = [], motion.Motion.stills
    monkeypatch.setattr(motion.Motion, "stills", lambda *a: drawn.append(a[1]) or stills(*a))
    scene = STEP | {"dispersion": 0.0321}
    first = Student(**scene).stills("velocity", 2)
    assert Student(**scene, velocity=7).stills("velocity", 2) == first
    assert drawn == [["2"]]
    for change in ({"x": 1}, {"kind": "flux"}, {"tracer": 1}, {"t_axis": "0,9"}, {"c0": 2}):
        assert Student(**scene | change).stills("velocity", 2) != first


@pytest.mark.parametrize("model", models(offered()))
def test_a_still_is_what_the_scene_draws_once_it_has_that_value(model):
    chance = random.Random(model)
    for switches in ({"advection": 1}, {"log": 1, "tracer": 1, "pore_volumes": 1}):
        student = Student(model=model)
        for key, on in switches.items():
            student.set(key, on)
        specs = [spec for spec in student.view["controls"] if spec.get("range")]
        specs = [part for spec in specs for part in spec["inputs"][:1] or [spec]]
        for key in [
            *chance.sample([one["key"] for one in specs if not one["absent"]], 2),
            "x",
            "t",
        ]:
            value = f"{chance.uniform(0.5, 0.9) * (student.view['values'][key] or 1):.3g}"
            (still,) = student.stills(key, value)
            assert student.set(key, value)["errors"] == {}
            assert still["here"] == pytest.approx(drawn_here(student), rel=1e-6, abs=1e-7)
            for plot in still["curves"]:
                figure = student.session.plots[plot]
                others = {line.key: curve for line, curve in figure.overlaid}
                assert set(still["curves"][plot]) - {"supply"} == {"now", *others}
                for name, (at, c, _) in {"now": figure.curve, **others}.items():
                    check_close(figure.frame, (at, c), points(student, still, plot, name))


def drawn_here(student):
    """The page's value. On a linear axis, a grid's stills have a quick one, which is near it."""
    scene, exact = student.scene, student.view["here"]
    if scene.log or not isinstance(scene.settings.model, Freundlich | Langmuir):
        return exact
    cut, scale = scene.live_curve("profile")
    with quickly():
        quick = scale.c * float(cut(np.array(scene.x)))
    assert abs(quick - exact) < 2e-2 * scale.c * scene.settings.model.source.level
    return quick


def check_close(frame, traced, sketched):
    """Every traced point is within a pixel or two of the sketch's line, on 1000 by 300 pixels."""

    def on_screen(at, c):
        (low, high), scale = frame.levels, np.log if frame.log else np.asarray
        y = (scale(np.clip(c, low, high)) - scale(low)) / (scale(high) - scale(low))
        return 1000 * (at - frame.span[0]) / np.ptp(frame.span) + 300j * y

    wanted = on_screen(*traced)[:, None]
    dense = np.linspace(0, sketched[0].size - 1, 8 * sketched[0].size - 7)
    at, c = (np.interp(dense, np.arange(column.size), column) for column in sketched)
    if frame.log:
        c = np.exp(
            np.interp(dense, np.arange(sketched[1].size), np.log(np.maximum(sketched[1], 1e-60)))
        )
    line = on_screen(at, c)
    start, step = line[:-1], np.diff(line) + 1e-12
    share = np.clip(((wanted - start) / step).real, 0, 1)
    assert np.abs(wanted - start - share * step).min(axis=1).max() < 2


def test_a_drag_is_one_step_of_undo_however_long_it_rests(monkeypatch):
    monkeypatch.setattr("app._scene.undo._DRAG_SECONDS", -1)
    student = Student(model="Model1")
    for gesture, text in ((1, "2"), (1, "3"), (2, "4"), (2, "5")):
        student.do("Set", key="velocity", text=text, gesture=gesture)
    assert [student.do("Undo")["view"]["values"]["velocity"] for _ in range(2)] == [3, 1]
