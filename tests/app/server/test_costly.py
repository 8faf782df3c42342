"""Costly curves are left to the workers, and the page ends up right all the same."""

import csv
import io

import numpy as np
import pytest

from app._scene.axes import AXES
from app._server.session import Session
from app._workers import shared, worker
from app._workers.pool import pool
from solvers import Column
from tests.app.student import Student, message, setting
from tests.textbook import ogata_banks

# A step, written as a table, whose curves are known.
STEP = {"model": "Column", "source": "Table", "times": "0,500", "levels": "1,1", "x": 2, "t": 3}
PINS = {f"pin{number}": f"retardation:{number + 1}" for number in range(1, 9)}


@pytest.fixture(autouse=True)
def _nothing_calculated_yet():
    shared._results.clear()


def drawn(student, plot="breakthrough"):
    return student.session.plots[plot].curve


def test_no_link_or_click_evaluates_a_costly_model_in_the_server(monkeypatch):
    def refuse(self, x, t, kind="resident", species=0):
        assert np.size(x) == 0, "the server evaluated the model itself"

    # The workers are other processes, so they keep the real one.
    monkeypatch.setattr(Column, "concentration", refuse)
    student = Student(**STEP, **PINS, length=50, limit=0.5, tracer=1)
    student.upload("t,c\n1,0.1\n2,0.5\n3,0.9\n")
    student.describe(place=2)
    for command in ["FitView", "DownloadPoints", "RemovePoints", "Undo", "Redo", "CopyPython"]:
        assert student.do(command)["notes"] == []
    for key, text in [("velocity", 2), ("x", 3), ("t", 1), ("log", 1), ("kind", "flux")]:
        assert student.set(key, text)["notes"] == []
    student.set("kind", "resident")
    student.tab("values")
    assert all(student.stills("t", 1, 2) + student.stills("velocity", 3))
    rows = list(csv.reader(io.StringIO(student.do("DownloadCsv")["downloads"]["DownloadCsv"])))
    t, c = map(float, rows[60][:2])
    assert c == pytest.approx(ogata_banks(3, t, 2, 0.1), abs=1e-9)
    assert student.view["here"] == pytest.approx(ogata_banks(3, 1, 2, 0.1), abs=1e-9)


def test_a_costly_link_opens_at_once_and_gets_its_axes_and_curves_later():
    session = Session({key: str(value) for key, value in STEP.items()})
    opening = session.opening.view
    assert (opening["working"], opening["outdated"]) == (True, True)
    assert "axis" not in opening["link"]
    student = Student(**STEP)
    assert (student.view["working"], student.view["outdated"]) == (False, False)
    t, c, _ = drawn(student)
    assert 500 < t[-1] <= 600
    assert c[1:] == pytest.approx(ogata_banks(2, t[1:], 1, 0.1), abs=1e-9)


def test_newer_edits_replace_older_ones():
    student = Student(**STEP)
    for tenths in range(11, 41):
        student.answer(setting("velocity", tenths / 10))
        assert len(student.session.jobs()) == 1
    student.wait(student.answer())
    x, c, _ = drawn(student, "profile")
    assert c == pytest.approx(ogata_banks(x, 3, 4, 0.1), abs=1e-9)


def test_a_late_result_does_not_replace_a_cheap_curve_that_came_after_it():
    student = Student(**STEP)
    student.answer(setting("velocity", 3))
    (job,) = student.session.jobs()
    student.answer(setting("model", "Model1"), setting("velocity", 2))
    assert job.finished.wait(60)
    student.wait(student.answer())
    x, c, _ = drawn(student, "profile")
    assert c == pytest.approx(ogata_banks(x, 3, 2, 0.1), abs=1e-9)


def test_what_is_set_while_the_axes_are_being_fitted_stays():
    student = Student(**STEP | {"t": 1e-5}, time_unit="d", **dict.fromkeys(AXES, "0,7"))
    student.answer(message("FitView"))
    student.answer(message("SetAxis", key="x_axis", ends=["0", "9"]), setting("t", 48))
    student.set("time_unit", "h")
    assert (student.scene.x_axis, student.scene.t) == ((0, 9), 48 * 24)
    assert 500 * 24 < student.scene.t_axis[1] <= 650 * 24


def test_curves_that_could_not_be_calculated_stay_faded_until_they_can(monkeypatch):
    student = Student(**STEP)
    with monkeypatch.context() as patch:
        patch.setattr(worker, "_LONGEST_SECONDS", 0)
        student.set("velocity", 2)
    assert student.view["outdated"]
    assert "was stopped" in student.view["trouble"]
    student.set("velocity", 3)
    assert (student.view["outdated"], student.view["trouble"]) == (False, "")


def test_curves_that_are_under_way_when_the_axes_are_fitted_are_still_drawn():
    student = Student(**STEP)
    student.answer(setting("velocity", 3))
    student.answer(message("FitView"))
    student.wait(student.answer())
    t, c, _ = drawn(student)
    assert c[1:] == pytest.approx(ogata_banks(2, t[1:], 3, 0.1), abs=1e-9)


def test_a_slow_job_gives_way_to_the_axes_and_its_curves_are_drawn_afterwards():
    student = Student(**STEP)
    student.answer(setting("velocity", 3))
    (slow,) = student.session.jobs()
    # As if it were still running, and had been for long.
    assert slow.finished.wait(60)
    slow.finished.clear()
    slow._job.is_slow = True
    student.answer(message("FitView"))
    assert slow not in student.session.jobs()
    student.wait(student.answer())
    t, c, _ = drawn(student)
    assert c[1:] == pytest.approx(ogata_banks(2, t[1:], 3, 0.1), abs=1e-9)
    assert student.view["here"] == pytest.approx(ogata_banks(2, student.scene.t, 3, 0.1), abs=1e-9)


def test_a_scene_that_many_share_is_calculated_once(monkeypatch):
    begun, real = [], shared.Job
    monkeypatch.setattr(shared, "Job", lambda *a, **k: begun.append(len(a[2])) or real(*a, **k))
    lone = Student(**STEP)
    tasks, link = sum(begun), {key: str(value) for key, value in STEP.items()}
    shared._results.clear()
    begun.clear()
    early = [Session(link) for _ in range(3)]
    # One who leaves does not take the calculation from the others.
    early[0].close()
    for student in (Student(**STEP), Student(**STEP)):
        assert drawn(student).c.tolist() == drawn(lone).c.tolist()
    assert sum(begun) == tasks
    # From then on, the curves come with the page.
    late = Session(link)
    assert (late.opening.view["outdated"], late.jobs(), sum(begun)) == (False, [], tasks)
    t, c, _ = late.plots["breakthrough"].curve
    assert c[1:] == pytest.approx(ogata_banks(2, t[1:], 1, 0.1), abs=1e-9)


def test_a_shared_result_is_not_given_for_another_table():
    Student(**STEP, x_axis="0,5", t_axis="0,9", cx_axis="0,3", ct_axis="0,3")
    other = Student(
        **STEP | {"levels": "2,2"}, x_axis="0,5", t_axis="0,9", cx_axis="0,3", ct_axis="0,3"
    )
    assert other.view["here"] == pytest.approx(2 * ogata_banks(2, 3, 1, 0.1), abs=1e-9)


def test_a_full_room_gets_fewer_stills_without_contours_and_a_calm_one_all_again(monkeypatch):
    student = Student(model="Plume", x=2, t=4)
    with monkeypatch.context() as patch:
        patch.setattr(pool, "queueing_seconds", lambda: 0.1)
        (hurried,) = student.stills("velocity", 1.37)
        assert student.do("DrawAhead", slider="velocity", values=["1.37"])["stride"] == 4
    monkeypatch.setattr(pool, "queueing_seconds", lambda: 0.0)
    (whole,) = student.stills("velocity", 1.37)
    assert (hurried["lacks_plan"], hurried["contours"]) == (True, None)
    assert (whole["lacks_plan"], bool(whole["contours"]["bands"])) == (False, True)
    assert hurried["curves"] == whole["curves"]
