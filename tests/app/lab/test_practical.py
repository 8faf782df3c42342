"""A tracer and then a sorbing solute on one column, and the causes of a poor fit."""

import base64
import math
from pathlib import Path

import numpy as np
import pytest

from app._lab.loading.baseline import obvious_baseline
from tests.app.lab.runs import T, as_csv, noise, pulse, step
from tests.app.student import Student

FILES = Path(__file__).parent / "files"
TRACER = {"solute": "tracer", "sampled": "outflow"}


def load(student, name):
    content = base64.b64encode((FILES / name).read_bytes()).decode()
    return student.do("OpenFile", name=name, base64=content)


def salt():
    """The true porosity is 0.380, and the true dispersivity 0.45 cm."""
    student = Student()
    load(student, "run1_salt.xlsx")
    student.describe("25 cm", inflow="pulse", **TRACER, duration=12, c0=2210)
    student.describe(discharge="4.2 mL/min", diameter=5)
    return student


def verdict(student):
    return student.view["result"]["outcomes"][0]["verdict"][0]


def check_salt(student):
    (outcome,) = student.scene.fit.outcomes
    found = {estimate.label: estimate.value for estimate in outcome.estimates}
    assert (found["Porosity"], verdict(student)) == (pytest.approx(0.38, abs=0.003), "good")
    assert found["Dispersivity"] == pytest.approx(0.45, abs=0.02)
    assert student.view["values"]["c0"] == pytest.approx(1900, abs=5)
    assert {one["role"]: one["value"] for one in student.view["fit_setup"]["known"]}["c0"] == 2210


def test_the_baseline_comes_off_the_inflow_as_well_as_off_the_points():
    student = salt()
    assert student.view["fit_setup"]["baseline"] == pytest.approx(310, abs=4)
    student.do("Prepare", key="background", text="310")
    assert student.view["fit_setup"]["baseline"] is None
    student.fit()
    check_salt(student)


def test_a_forgotten_background_is_named_and_one_button_mends_it():
    student = salt()
    student.fit()
    assert (verdict(student) != "good", student.view["fit_setup"]["remedies"]) == (
        True,
        [["Fit the background too"]],
    )
    student.do("ApplyRemedy")
    check_salt(student)
    student.fit()
    check_salt(student)


def dye():
    student = salt()
    student.do("Prepare", key="background", text="310")
    student.fit()
    load(student, "run2_dye.xlsx")
    return student


def test_the_second_run_keeps_the_column_and_takes_the_tracers_values():
    student = dye()
    plan = student.view["fit_setup"]
    assert (plan["experiment"]["kept_from"], student.scene.measured[0].where) == (
        "run1_salt.xlsx",
        25,
    )
    known = {one["role"]: one["value"] for one in plan["known"] if one["value"]}
    assert known == {"duration": 12, "discharge": 4.2, "diameter": 5}
    assert plan["tracer"].startswith("Use v = 0.56")
    student.do("UseTracer")
    student.describe(c0=20, bulk_density=1.62)
    student.do("Sign", key="author", text="Group <B>")
    (found,) = student.fit()
    assert found["Retardation"] == pytest.approx(2.6, abs=0.02)
    assert found["Distribution coefficient"] == pytest.approx(0.375, abs=0.005)
    assert ("Velocity" in found, "Dispersion" in found, verdict(student)) == (False, False, "good")
    report = student.report()
    for words in [
        "from run1_salt.xlsx and run2_dye.xlsx",
        "Group &lt;B&gt;",
        f"q = Q/A = 4.2/{math.pi * 6.25:.4g} = {4.2 / math.pi / 6.25:.4g} cm/min",
        "θ = q/v = ",
        "(R − 1)θ/ρ = (2.",
        "R ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x<",
    ]:
        assert words in report
    assert "Model 4" not in report
    other = Student()
    other.do("OpenWork", text=student.do("SaveWork", key="file")["downloads"]["SaveWork.file"])
    assert other.report() == report


def test_at_another_flow_rate_the_tracers_porosity_and_dispersivity_hold():
    student = dye()
    student.do("UseTracer")
    v, D = (student.view["values"][key] for key in ("velocity", "dispersion"))
    student.describe(discharge=8.4)
    values = student.view["values"]
    assert (values["velocity"], values["dispersion"]) == pytest.approx((2 * v, 2 * D))


def test_the_tracers_dispersivity_follows_a_change_of_the_unit_of_length():
    student = dye()
    student.set("length_unit", "m")
    student.do("UseTracer")
    values = student.view["values"]
    assert values["dispersion"] / values["velocity"] == pytest.approx(0.0045, abs=0.0002)


def test_a_second_file_in_hours_gets_the_same_pulse_and_another_column_gets_nothing():
    student = dye()
    student.upload(as_csv("Time (h),c", T, pulse(0.2)))
    assert (student.scene.units.time, student.view["values"]["duration"]) == ("h", 0.2)
    student.do("ForgetColumn")
    assert (
        student.view["fit_setup"]["experiment"]["column"],
        student.view["fit_setup"]["tracer"],
    ) == ({}, "")
    assert student.scene.measured[0].where is None


def test_a_value_is_given_by_typing_it_even_if_it_is_already_there():
    student = Student()
    student.upload(as_csv("t,c/c0", T, step()))
    student.describe(10, inflow="step", **TRACER)
    student.do("ChooseFree", roles=["velocity"])
    assert "would hold dispersion D" in student.view["fit_setup"]["obstacle"]
    student.type(dispersion=student.view["values"]["dispersion"])
    assert student.view["fit_setup"]["obstacle"] == ""


def test_a_stray_point_is_left_out_and_can_be_put_back():
    c = step() + noise(T.size, 0.005)
    c[45] = 0.2
    student = Student()
    student.upload(as_csv("t,c/c0", T, c))
    student.describe(10, inflow="step", **TRACER)
    student.fit()
    student.do("ApplyRemedy")
    assert student.view["fit_setup"]["left_out"] == "The stray point at t = 11.5 was left out."
    assert (verdict(student), student.view["data"]["count"]) == ("good", T.size - 1)
    assert "was left out" in student.report()
    other = Student()
    other.do("OpenWork", text=student.do("SaveWork", key="file")["downloads"]["SaveWork.file"])
    assert other.view["data"]["count"] == T.size - 1
    other.do("PutBack")
    assert other.view["data"]["count"] == T.size


def test_a_profile_gives_v_and_d_from_its_moments():
    x = np.linspace(0, 40, 161)
    student = Student()
    student.upload(as_csv("depth,c", x, np.exp(-((x - 20) ** 2) / 12)))
    student.describe(10, inflow="slug", solute="tracer")
    ((_, rows),) = student.view["fit_setup"]["moments"]
    assert [text for _, text in rows] == ["20 L", "6 L²", "2 L/T", "0.3 L²/T"]


@pytest.mark.parametrize(
    ("c", "baseline"),
    [
        (7 + 10 * pulse(2), 7),
        (-0.3 + step(), -0.3),
        (step(), None),
        (5 - 4 * step(), None),
        (3 + T, None),
        (np.full(T.size, 4.0), None),
    ],
)
def test_only_an_obvious_baseline_is_offered(c, baseline):
    found = obvious_baseline(c + noise(T.size, 0.005))
    assert found == (baseline and pytest.approx(baseline, abs=0.02))
