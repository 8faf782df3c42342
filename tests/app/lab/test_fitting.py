import re

import numpy as np
import pytest

from app._curves.measured import Measured
from tests.app.student import Student, message, setting
from tests.textbook import ogata_banks

T = np.arange(1, 31) / 2
CURVE = "t,c\n" + "".join(f"{t},{c}\n" for t, c in zip(T, ogata_banks(10, T, 2, 1.5), strict=True))


def test_preparing_points():
    student = Student()
    student.upload("time,c\n10:00:00,1\n10:02:00,3\n10:04:00,5\n10:06:00,9\n")
    steps = {"zero": "60 s", "shown_unit": "min", "start": "0", "end": "3,5"}
    for name, text in (steps | {"background": "1", "divisor": "8"}).items():
        assert student.do("Prepare", key=name, text=text)["errors"] == {}
    points = student.scene.measured[0]
    assert (points.at.tolist(), points.c.tolist()) == ([1, 3], [0.25, 0.5])
    for name, text, problem in [("start", "99", "No point"), ("divisor", "0", "divided by 0")]:
        assert problem in student.do("Prepare", key=name, text=text)["errors"][f"Prepare.{name}"]
    assert student.scene.measured[0] is points


def test_a_bad_file_is_explained_and_the_earlier_points_stay():
    student = Student()
    student.upload(CURVE)
    student.upload("no numbers here", "notes.txt")
    assert student.view["data"]["problem"].startswith("notes.txt: No table")
    assert (student.view["data"]["name"], student.view["data"]["count"]) == ("run.csv", 30)
    assert "larger than 10 MB" in student.upload("1" * 11_000_000)["errors"]["OpenFile"]


def test_editing_points_keeps_their_preparation():
    student = Student()
    student.upload("t,c\n1,1.125\n2,2.125\n3,3.125\n")
    student.do("Prepare", key="divisor", text="2")
    student.do("OpenText", text=student.view["points"].replace("3.125", "9.125"))
    assert student.scene.measured[0].c.tolist() == [0.5625, 1.0625, 4.5625]
    assert student.view["data"]["name"] == "run.csv (edited)"


def test_a_profile_is_known_by_its_heading_and_fitted_at_the_time_t():
    x = np.arange(25)
    student = Student(model="Model1", t=5)
    student.upload("depth,c\n" + "".join(f"{i},{ogata_banks(i, 5, 2, 1.5)}\n" for i in x))
    student.do("StartFit")
    assert student.scene.measured[0].along == "x"
    assert (student.view["values"]["velocity"], student.view["values"]["dispersion"]) == (2, 1.5)


def test_a_fit_belongs_to_the_scene_it_was_asked_for():
    student = Student(model="Model1", x=10)
    student.upload(CURVE, "<b>=cmd()\n.csv")
    student.answer(message("StartFit"), setting("retardation", 7), setting("x", 3))
    student.tab("data")
    values = student.view["values"]
    assert (values["velocity"], values["retardation"], values["x"]) == (2, 1, 10)
    report = student.report()
    assert "&lt;b&gt;=cmd() .csv" in report
    assert re.search(r"Velocity v</td><td>2\.0+</td>", report)
    assert not student.view["stale"]
    student.set("velocity", "3")
    assert student.view["stale"]


def test_thinning_keeps_every_extreme():
    c = np.zeros(100_000)
    c[[5, 77_777]] = 9, -4
    few = Measured("t", np.arange(c.size), c).thinned((0, 1e9), 500)
    assert few.c.size <= 500
    assert (few.c.max(), few.c.min()) == (9, -4)


def test_replaced_or_removed_points_can_be_brought_back():
    student = Student()
    student.upload("t,c\n1,2\n3,4\n")
    student.do("Prepare", key="divisor", text="2")
    for kind, fields in [("StartPractice", {"seed": 1}), ("RemovePoints", {})]:
        student.do(kind, **fields)
        assert student.view["data"]["earlier"] == "run.csv"
        student.do("BringBack")
        assert student.scene.measured[0].c.tolist() == [1, 2]
    student.do("ReadAs", key="columns", text="1,0")
    assert student.scene.measured[0].c.tolist() == [1, 3]


def test_times_come_in_the_scenes_unit_and_a_mismatch_is_named():
    student = Student(model="Model1", time_unit="hours", c0=50)
    student.upload("Time (min),C/C0\n30,0.1\n90,0.4\n")
    assert student.scene.measured[0].at.tolist() == [0.5, 1.5]
    assert student.view["fit_setup"]["cautions"] == [
        "The points are divided by C₀, so C₀ should be 1, not 50."
    ]
    # By way of no unit at all, so that only the name changes.
    student.set("time_unit", "")
    student.set("time_unit", "y")
    assert "times are in h, but the axis is named y" in student.view["fit_setup"]["cautions"][0]
    student.upload("Pore volumes,c\n1,2\n3,4\n")
    assert "cannot give v" in student.view["fit_setup"]["cautions"][0]


def test_points_on_only_the_rise_of_a_pulse_do_not_make_it_a_missing_curve():
    student = Student(model="Model2", velocity=2, dispersion=1.5, duration=50, x=10)
    student.upload(CURVE)
    assert student.view["warnings"]["breakthrough"] == ""
    student.set("velocity", "0.001")
    student.set("dispersion", "0.001")
    assert "to the right" in student.view["warnings"]["breakthrough"]


def test_points_are_converted_with_the_scene_and_back_with_its_undo():
    student = Student(model="Model1", time_unit="h", concentration_unit="mg/L")
    student.upload("t,c\n12,1\n48,2\n")
    student.do("SetUnits", key="all", names={"time_unit": "d", "concentration_unit": "µg/L"})
    points = student.scene.measured[0]
    assert [*points.at, *points.c] == pytest.approx([0.5, 2, 1000, 2000], rel=1e-15)
    student.do("Undo")
    assert student.scene.measured[0].at == pytest.approx([12, 48], rel=1e-15)


def test_loading_points_moves_neither_x_nor_t():
    student = Student(model="Model3", x=10, t=99)
    for text in ("depth,c\n1,1\n2,0.5\n3,0\n", CURVE):
        student.upload(text)
        assert (student.scene.x, student.scene.t) == (10, 99)


def test_a_dispersivity_that_is_held_lets_d_follow_the_fitted_v():
    student = Student(model="Model1", velocity=1, dispersivity=0.75, x=10)
    student.upload(CURVE)
    student.do("ChooseFree", roles=["velocity"])
    student.do("StartFit")
    found = [student.view["values"][name] for name in ("velocity", "dispersion", "dispersivity")]
    assert found == pytest.approx([2, 1.5, 0.75], rel=1e-4)
