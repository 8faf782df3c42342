"""One state: nothing is held that nobody gave, and no step loses or leaves anything behind.

The files f9 and f10 come from a column 30 cm long and 5 cm across, at 4 mL/min, with θ = 0.38,
v = 0.536 cm/min and a dispersivity of 0.45 cm.
"""

import json
import random
import re
from pathlib import Path

import numpy as np
import pytest

from solvers import Spill
from tests.app.lab.runs import T, as_csv, noise, pulse, step
from tests.app.lab.test_practical import TRACER, load, verdict
from tests.app.lab.test_work import saved
from tests.app.student import Student, message, setting
from tests.sweeps import seeds

FITS = Path(__file__).parents[2] / "solvers" / "fitting" / "files"


def salt():
    student = Student()
    load(student, "f9_salt_by_the_clock.xlsx")
    student.do("NameUnit", key="time_unit", text="min")
    student.describe("30 cm", inflow="step", **TRACER, c0=2150, discharge=4, diameter=5)
    prepare(student, background=352)
    return student


def prepare(student, **entries):
    answers = [student.do("Prepare", key=key, text=str(text)) for key, text in entries.items()]
    return " ".join(answers[-1]["errors"].values())


def obstacle(student):
    return student.view["fit_setup"]["obstacle"]


@pytest.mark.parametrize("zero", ["10:20", "10:20:00", "10:20 am", "8 min", "480 s", "8"])
def test_time_zero_takes_a_clock_time_or_a_unit(zero):
    student = salt()
    assert "time zero at the file’s first row" in obstacle(student)
    assert prepare(student, zero=zero) == ""
    assert student.view["data"]["clock"] == "10:20"
    (found,) = student.fit()
    assert (found["Velocity"], verdict(student)) == (pytest.approx(0.536, rel=0.01), "good")
    assert "10:20, 8 min after the first row" in student.report()


@pytest.mark.parametrize(
    ("zero", "why"),
    [
        ("22:20", "from 10:12 to"),
        ("10.20", "Write 10:20"),
        ("8 cm", "wrong dimension"),
        ("soon", "not a number"),
        ("9 h", "after the last"),
    ],
)
def test_no_fit_runs_over_a_refused_entry(zero, why):
    student = salt()
    prepare(student, zero="10:20")
    assert why in prepare(student, zero=zero)
    assert f"“{zero}”, which was refused" in student.do("StartFit")["errors"]["StartFit"]
    prepare(student, zero="10:20")
    assert obstacle(student) == ""


def test_a_bare_number_is_not_taken_for_the_seconds_that_only_the_page_chose():
    student = Student()
    load(student, "f9_salt_by_the_clock.xlsx")
    assert ("8 min or 8 s" in prepare(student, zero=8), prepare(student, zero=0)) == (True, "")


def test_a_clock_time_needs_a_clock_and_one_day():
    student = Student()
    student.upload(as_csv("t (min),c", T, step()))
    assert "no times of day" in prepare(student, zero="10:20")
    student.upload(as_csv("date,c", [f"2026-03-{day} 08:00" for day in range(13, 17)], range(4)))
    assert "2 h or 26 h" in prepare(student, zero="10:00")


def test_a_refused_entry_stops_counting_with_its_box_and_one_among_the_sliders_counts_too():
    student = Student()
    student.upload(as_csv("t,c/c0", T, step()))
    student.describe(10, inflow="pulse", **TRACER)
    student.do("Describe", key="duration", text="long")
    assert "“long”" in obstacle(student)
    student.describe(inflow="step")
    assert obstacle(student) == ""
    student.type(retardation="two")
    assert "“two”" in obstacle(student)


def dye():
    student = salt()
    prepare(student, zero="10:20")
    student.fit()
    load(student, "f10_dye.csv")
    student.do("UseTracer")
    student.describe(inflow="pulse", c0=10, duration=30, bulk_density=1.64)
    return student


def test_a_corrected_diameter_moves_the_porosity_of_both_runs_and_not_r():
    student = dye()
    (before,) = student.fit()
    assert list(before.values()) == pytest.approx([2.81, 0.42], rel=0.01)
    student.describe(diameter=4.8)
    assert student.view["stale"]
    (after,) = student.fit()
    narrower = (5 / 4.8) ** 2
    assert after["Retardation"] == pytest.approx(before["Retardation"], rel=1e-6)
    assert after["Distribution coefficient"] == pytest.approx(0.42 * narrower, rel=0.01)
    report = student.report()
    assert re.findall(r"Inner diameter</th><td>(.*?)<", report) == ["4.8 cm"] * 2
    porosities = re.findall(r"θ</td><td>([\d.]+)|θ = q/v = .*? = ([\d.]+)", report)
    assert [float("".join(one)) for one in porosities] == pytest.approx(
        [0.38 * narrower] * 3, rel=0.01
    )


def test_each_of_the_two_runs_follows_a_correction_of_the_other():
    student = dye()
    student.describe(diameter=4.8)
    student.do("BringBack")
    assert student.view["fit_setup"]["experiment"]["column"]["diameter"] == 4.8
    student.describe(25)
    student.fit()
    student.do("BringBack")
    student.describe(25)
    assert student.view["values"]["velocity"] == pytest.approx(0.536 * 25 / 30, rel=0.01)
    assert student.fit()[0]["Retardation"] == pytest.approx(2.81, rel=0.01)
    assert (student.view["fit_setup"]["cautions"], "x = 30" in student.report()) == ([], False)


def test_a_value_that_came_with_its_unit_keeps_its_size_when_the_unit_is_corrected():
    student = Student()
    student.upload(as_csv("t (min),c/c0", T, step()))
    student.describe("0.1 m", inflow="step", **TRACER, discharge="8 mL/min", diameter=5)
    student.do("NameUnit", key="length_unit", text="cm")
    column = student.view["fit_setup"]["experiment"]["column"]
    assert (column, student.scene.x) == (pytest.approx({"discharge": 8, "diameter": 5}), 10)
    student = dye()
    student.do("NameUnit", key="length_unit", text="mm")
    assert list(student.fit()[0].values()) == pytest.approx([2.81, 0.42], rel=0.01)


def test_another_flow_or_distance_than_the_tracers_is_named():
    student = dye()
    assert student.view["fit_setup"]["cautions"] == []
    student.describe(25, discharge=8)
    flow, distance = student.view["fit_setup"]["cautions"]
    assert ("2 times the tracer’s" in flow, "x = 30 cm" in distance) == (True, True)


def test_the_flow_is_held_in_whichever_order_the_questions_are_answered():
    student = Student()
    student.upload(as_csv("t,c/c0", T, step()))
    student.describe(
        10, solute="sorbs", darcy_flux=1.2, porosity=0.3, sampled="outflow", inflow="step"
    )
    assert student.fit()[0]["Retardation"] == pytest.approx(2, rel=1e-4)


def test_a_typed_velocity_is_not_overruled_by_the_porosity():
    student = Student()
    student.upload(as_csv("t,c/c0", T, step()))
    student.describe(10, inflow="step", solute="sorbs", sampled="outflow", velocity=4)
    student.describe(darcy_flux=1.2, porosity=0.4)
    assert student.view["values"]["velocity"] == 4


SITE = {"conductivity": "8 m/d", "gradient": 0.01, "porosity": 0.25, "koc": 50, "foc": 0.002}
SITE |= {"bulk_density": 1.6, "half_life": "200 d"}


@pytest.mark.parametrize("model", ["Model4", "Plume"])
def test_the_answers_keep_what_was_typed_of_the_site(model):
    student = Student(page="welcome")
    student.choose(model)
    student.type(**SITE)
    typed = {name: student.view["values"][name] for name in SITE}
    student.upload(as_csv("time (d),c", 20 * T, step()))
    student.describe(10, inflow="step", solute="both", sampled="soil")
    assert {name: student.view["values"][name] for name in SITE} == typed
    assert student.view["values"]["velocity"] == pytest.approx(0.32)
    assert student.view["fit_setup"]["free"] == ["dispersion", "c0"]
    (note,) = student.do("Describe", key="solute", text="decays")["notes"]
    assert ("K_oc" in note, student.view["values"]["retardation"]) == (True, 1)
    student.describe(solute="both")
    assert {name: student.view["values"][name] for name in SITE} == typed
    student.describe(porosity=0.5, bulk_density=1.8)
    assert [student.view["values"][name] for name in ("velocity", "bulk_density")] == [0.16, 1.8]
    assert "8 m/d" in dict(student.view["fit_setup"]["held"]).values()


def test_a_spill_is_not_fitted_with_a_transverse_dispersion_that_nobody_gave():
    truth = Spill(velocity=0.4, dispersion=0.6, transverse_dispersion=0.06, mass=500, porosity=0.3)
    student = Student(model="Spill")
    student.upload(as_csv("t,c", 8 * T, truth.concentration(20, 8 * T)))
    student.describe(20, inflow="slug", solute="tracer", sampled="soil")
    assert "transverse dispersivity" in student.do("StartFit")["errors"]["StartFit"]
    student.type(transverse_dispersivity=0.15, porosity=0.3, thickness=1)
    other = Student()
    other.do("OpenWork", text=saved(student))
    assert other.view["fit_setup"]["not_given"] == student.view["fit_setup"]["not_given"] != []
    student.describe(y=0)
    assert student.fit()[0]["Mass"] == pytest.approx(500, rel=1e-3)
    assert student.view["values"]["transverse_dispersivity"] == 0.15


def tail(name="f6_tail_or_late_start.csv", **inflow):
    student = Student()
    student.upload((FITS / name).read_text())
    student.describe("30 cm", **{"inflow": "step", **TRACER, "c0": 100, **inflow})
    student.fit()
    return student


def test_two_causes_have_a_button_each_and_the_rival_stays():
    student = tail()
    assert student.view["fit_setup"]["remedies"] == [
        ["Fit non-equilibrium, and compare", "Fit time zero too"]
    ]
    text, question = student.view["result"]["outcomes"][0]["causes"][1]
    assert ("velocity is 0.8 cm/min" in text, "only at 19.4 min" in question) == (True, True)
    student.do("ApplyRemedy", index=1)
    for _ in range(2):
        assert (verdict(student), "A tail from" in student.report()) == ("caution", True)
        student.fit()


def test_the_rival_of_a_fitted_inflow_outlasts_a_second_fit_and_the_work_file():
    student = tail("f7_tail_or_less_solute.csv", inflow="pulse", duration=20)
    student.do("ApplyRemedy")
    other = Student()
    other.do("OpenWork", text=saved(student))
    other.fit()
    assert (verdict(other), "A tail from" in other.report()) == ("caution", True)


def test_a_pulse_that_was_called_a_step_and_its_strays_are_mended_by_buttons():
    student = tail("f8_two_neighbouring_strays.csv")
    for words in ("Fit the length of the pulse too", "Leave those points out, and fit again"):
        assert student.view["fit_setup"]["remedies"] == [[words]]
        student.do("ApplyRemedy")
    found = student.scene.fit.outcomes[0].values
    assert (found["velocity"], found["duration"]) == pytest.approx((0.536, 20), rel=0.02)
    assert (student.view["fit_setup"]["experiment"]["inflow"], verdict(student)) == (
        "pulse",
        "good",
    )
    student.do("UndoFit")
    assert student.view["data"]["count"] == 50


def test_the_report_prints_no_number_that_means_0():
    student, t = Student(), np.linspace(0.1, 12, 60)
    student.upload(as_csv("t,c/c0", t, step(t=t, D=0.05) + noise(t.size, 0.003) * (t > 2)))
    student.describe(10, inflow="step", **TRACER)
    student.fit()
    assert re.findall(r"\de-\d\d+", student.report(address="")) == []


def some_step(chance):
    text = chance.choice(["", "0.3", "2", "25", "x", "3 min"])
    data = as_csv(chance.choice(["t (h),c/c0", "t (min),c (mg/L)", "depth,c", "PV,c"]), T, pulse(2))
    keys = ["c0", "ci", "duration", "velocity", "discharge", "diameter", "porosity", "darcy_flux"]
    answers = {"inflow": ["step", "pulse", "slug", "leaching"], "sampled": ["soil", "outflow"]}
    question, choices = chance.choice([*answers.items(), ("solute", ["tracer", "sorbs", "both"])])
    commands = ["RemovePoints", "BringBack", "Reset", "ForgetColumn", "ConfirmHeld", "UseTracer"]
    return chance.choice(
        [
            message("OpenText", text=data + f"99,{chance.random()}"),
            *[message("Describe", key=question, text=chance.choice(choices))] * 4,
            *[message("Describe", key=chance.choice(keys), text=text)] * 2,
            message("Prepare", key=chance.choice(["zero", "background", "divisor"]), text=text),
            message("SetPlace", key="0", text=text),
            message("ChooseFree", roles=chance.sample([*keys[:4], "dispersion", "background"], 2)),
            message(chance.choice(commands)),
            setting("model", chance.choice(["Model1", "Plume", "Column"])),
            setting(*chance.choice([("time_unit", "d"), ("c0", 7), ("koc", 9), ("kind", "flux")])),
        ]
    )


@pytest.mark.parametrize("seed", seeds(6, quick=1))
def test_every_step_can_be_undone_and_saved(seed, caplog):
    chance, student = random.Random(seed), Student()
    student.upload(as_csv("t,c", T, step()))

    def shown(one):
        parts = {part: one.view[part] for part in ("fit_setup", "values", "units")}
        # A refused entry is neither saved nor undone.
        refusal = dict.fromkeys(["obstacle", "can_confirm", "not_given"])
        setup = parts["fit_setup"] and parts["fit_setup"] | refusal
        return json.dumps(
            parts | {"fit_setup": setup, "points": [c.at[0] for c in one.scene.measured]}
        )

    for _ in range(60):
        before, snapshot, sent = shown(student), student.scene.snapshot(), some_step(chance)
        # Edits of one control that follow each other closely would be one step.
        student.session._undo._last = None, 0
        student.wait(student.answer(sent))
        after = shown(student)
        if student.scene.snapshot() != snapshot:
            student.do("Undo")
            assert shown(student) == before, sent
            student.do("Redo")
        assert shown(student) == after, sent
        other = Student()
        other.do("OpenWork", text=saved(student))
        assert json.loads(shown(other))["fit_setup"] == json.loads(after)["fit_setup"], sent
    assert caplog.text == ""
