"""From a freshly opened page, the answers about an experiment lead to its true values."""

import numpy as np
import pytest

from tests.app.lab.runs import T, as_csv, noise, pulse, step, three_ports
from tests.app.student import Student
from tests.solvers.laplace import invert

TRACER = {"solute": "tracer", "sampled": "outflow"}


def loaded(text, **link):
    student = Student(**link)
    student.upload(text)
    assert student.view["data"]["problem"] == ""
    return student


def near(**values):
    return pytest.approx(
        {name.replace("_", " "): value for name, value in values.items()}, rel=1e-4
    )


def some(found, *labels):
    return {label: found[label] for label in labels}


def test_no_fit_starts_before_the_experiment_and_its_place_are_known():
    student = loaded(as_csv("t,c", T, step()))
    for answers, wanted in [
        ({}, "how the solute went in"),
        ({"inflow": "step"}, "what kind of solute"),
        ({"solute": "tracer"}, "in the effluent or in the soil"),
        ({"sampled": "outflow"}, "how far from the inlet"),
    ]:
        student.describe(**answers)
        assert wanted in student.do("StartFit")["errors"]["StartFit"]
    assert student.view["data"]["curves"] == [{"label": "", "where": None, "used": True}]


def test_nothing_is_left_of_the_scene_before_and_what_is_held_is_said():
    student = loaded(as_csv("t,c/c0", T, step()), retardation=2, decay=0.1, source_decay=0.06)
    student.describe(10, inflow="step", **TRACER, darcy_flux=0.7)
    held = dict(student.view["fit_setup"]["held"])
    assert (held["Retardation R"], held["Decay λ"], held["Inlet concentration C_0"]) == (
        "1",
        "0 1/T",
        "1",
    )
    (found,) = student.fit()
    assert found == near(
        Velocity=2, Dispersion=0.8, Dispersivity=0.4, Péclet_number=25, Porosity=0.35
    )
    assert dict(student.view["result"]["held"]) == held


def test_a_pulse_of_a_solute_that_sorbs():
    student = loaded(as_csv("t,c", T, 50 * pulse(1.5, v=4, R=2.5)))
    student.describe(10, inflow="pulse", solute="sorbs", sampled="outflow", c0=50, duration=1.5)
    assert "velocity" in student.view["fit_setup"]["free"]
    student.describe(velocity=4, porosity=0.4, bulk_density=1.5)
    ((_, moments),) = student.view["fit_setup"]["moments"]
    # The travel time and half the pulse; 2DR²x/v³ and the pulse's own variance.
    assert [
        dict(moments)[name] for name in ("Mass recovered", "Mean arrival time", "Variance")
    ] == ["100%", "7 T", "1.75 T²"]
    (found,) = student.fit()
    assert some(found, "Retardation", "Dispersion", "Distribution coefficient") == near(
        Retardation=2.5, Dispersion=0.8, Distribution_coefficient=0.4
    )


@pytest.mark.parametrize("inflow", ["step", "leaching", "slug"])
def test_a_solute_that_decays_measured_in_the_soil(inflow):
    column, t = {"v": 2, "D": 0.8, "decay": 0.1, "inlet": "third"}, T[::3]
    sources = {"step": lambda s: 3 / s, "slug": lambda s: 3, "leaching": lambda s: -3 / (s + 0.1)}
    c = np.array([float(invert(sources[inflow], 10, time, 30, **column)) for time in t])
    if inflow == "leaching":
        c += 3 * np.exp(-0.1 * t)
    student = loaded(as_csv("t,c", t, c))
    known = {"step": {"c0": 3}, "leaching": {"ci": 3}, "slug": {}}[inflow]
    student.describe(10, inflow=inflow, solute="decays", sampled="soil", **known)
    if inflow == "slug":
        # From one curve, a stronger slug cannot be told from a slower decay.
        student.set("strength", 3)
        student.do("ChooseFree", roles=["velocity", "dispersion", "decay"])
    (found,) = student.fit()
    assert some(found, "Velocity", "Dispersion", "Decay") == near(
        Velocity=2, Dispersion=0.8, Decay=0.1
    )


def test_a_fitted_background_and_time_zero_are_taken_off_the_points_until_the_fit_is_undone():
    student = loaded(as_csv("t,c", T, 20 * pulse(2, T - 1.5) - 6))
    student.describe(10, inflow="pulse", **TRACER, c0=14, duration=2)
    student.do("ChooseFree", roles=["velocity", "dispersion", "time_zero", "background"])
    (found,) = student.fit()
    assert some(found, "Velocity", "Time zero", "Background") == near(
        Velocity=2, Time_zero=1.5, Background=-6
    )
    (points,) = student.scene.measured
    assert points.c == pytest.approx(20 * pulse(2, points.at), abs=1e-4)
    student.do("UndoFit")
    assert (student.scene.measured[0].at.tolist(), student.view["result"]) == (T.tolist(), None)


def test_three_depths_jointly_and_one_by_one():
    student = loaded(three_ports())
    student.describe([5, 10, 20], inflow="step", **TRACER)
    (found,) = student.fit()
    assert some(found, "Velocity", "Dispersion") == near(Velocity=2, Dispersion=0.8)
    assert found["Péclet number at the largest x"] == pytest.approx(2 * 20 / 0.8, rel=1e-3)

    student = loaded(three_ports((1, 2, 3)))
    student.describe([5, 10, 20], inflow="step", **TRACER)
    student.do("ChooseMethod", weights="equal", jointly=False)
    assert [one["Velocity"] for one in student.fit()] == pytest.approx([1, 2, 3], rel=1e-4)
    lines = student.session.plots["breakthrough"].layers["overlays"].columns
    assert lines["ys"][1] == pytest.approx(step(20, lines["xs"][1], v=3), abs=1e-4)
    student.do("UseCurve", key="0", used=False)
    assert [one["Velocity"] for one in student.fit()] == pytest.approx([2, 3], rel=1e-4)


def test_rows_of_inflow_are_the_source():
    kinds = ["in"] * 3 + ["out"] * T.size
    times, c = [0, 2, 2.000001, *T], [5, 5, 0, *(5 * pulse(2))]
    student = loaded(as_csv("kind,time,conc", kinds, times, c))
    student.describe(10, inflow="table", **TRACER)
    assert some(student.fit()[0], "Velocity", "Dispersion") == near(Velocity=2, Dispersion=0.8)


def test_pore_volumes_give_r_and_the_dispersivity():
    student = loaded(as_csv("Pore volumes,C/C0", T / 5, step(R=1.4)))
    student.describe(10, inflow="step", solute="sorbs", sampled="outflow")
    assert some(student.fit()[0], "Retardation", "Dispersivity", "Péclet number") == near(
        Retardation=1.4, Dispersivity=0.4, Péclet_number=25
    )


def test_volumes_of_outflow_need_a_flow_rate():
    student = loaded(as_csv("Volume (mL),C/C0", 30 * T, step()))
    student.describe(10, inflow="step", **TRACER)
    assert "flow rate" in student.do("StartFit")["errors"]["StartFit"]
    student.do("Prepare", key="flow_rate", text="30")
    assert student.fit()[0]["Velocity"] == pytest.approx(2, rel=1e-4)


def test_to_name_the_units_of_the_measurements_converts_only_times_that_have_one():
    student = loaded(as_csv("t,c", [30, 90], [1, 2]), time_unit="d", concentration_unit="mg/L")
    student.do("NameUnit", key="time_unit", text="min")
    student.do("NameUnit", key="concentration_unit", text="µg/L")
    assert [*student.scene.measured[0].at, *student.scene.measured[0].c] == [30, 90, 1, 2]
    student.upload(as_csv("Time (min),c", [30, 90], [1, 2]))
    student.do("NameUnit", key="time_unit", text="h")
    assert student.scene.measured[0].at.tolist() == [0.5, 1.5]


def test_a_links_own_x_is_taken_but_never_the_openings():
    for link, where in [({"model": "Model3", "x": 10}, 10), ({"model": "Model4", "x": 3}, None)]:
        student = loaded("depth,c\n1,1\n2,0.5\n3,0\n", **link)
        student.upload(as_csv("t,c", T, step()))
        assert student.scene.measured[0].where == where


def test_no_unit_is_left_over_from_the_file_before():
    student = Student()
    for heading, unit in [
        ("C/C0", "C/C₀"),
        ("c", ""),
        ("c (mg/L)", "mg/L"),
        ("EC (mS/cm)", "mS/cm"),
    ]:
        student.upload(as_csv(f"t,{heading}", [1, 2], [3, 4]))
        assert student.scene.units.concentration == unit


def described():
    student = loaded(as_csv("time (h),c/c0", T, step()))
    student.describe(10, inflow="step", **TRACER)
    return student


def test_the_place_of_the_practice_data_is_not_that_of_the_next_file():
    student = Student()
    student.do("StartPractice", seed=1)
    assert (student.scene.measured[0].where, student.view["fit_setup"]["obstacle"]) == (10, "")
    student.upload(as_csv("t,c", T, step()))
    assert student.scene.measured[0].where is None


def test_no_value_is_held_that_was_never_given():
    student = described()
    student.describe(solute="sorbs")
    student.do("ChooseFree", roles=["retardation", "dispersion"])
    assert "would hold velocity v" in student.do("StartFit")["errors"]["StartFit"]
    student.describe(darcy_flux=1.2, porosity=0.3)
    assert student.fit()[0]["Retardation"] == pytest.approx(2, rel=1e-4)
    student.describe(velocity=1)
    student.fit()
    assert "faster than the water" in str(student.view["result"]["outcomes"][0]["doubts"])


@pytest.mark.parametrize("kinds", [["Reset"], ["Undo"] * 4])
def test_answers_that_no_longer_describe_the_model_are_taken_back(kinds):
    student = described()
    for kind in kinds:
        student.do(kind)
    assert student.view["fit_setup"]["experiment"]["inflow"] == ""
    assert "how the solute went in" in student.do("StartFit")["errors"]["StartFit"]


def test_a_model_that_is_chosen_stands_in_for_the_answers():
    student = loaded(as_csv("t,c", T, step()))
    student.describe(10)
    student.set("model", "Model1")
    assert student.fit()[0]["Velocity"] == pytest.approx(2, rel=1e-4)


def test_a_corrected_unit_leaves_no_fit_in_the_wrong_one():
    student = described()
    student.do("NameUnit", key="length_unit", text="m")
    student.fit()
    student.do("NameUnit", key="length_unit", text="cm")
    assert (student.view["result"], student.scene.measured[0].where) == (None, 10)


def test_a_pulse_keeps_its_length_when_the_files_times_are_converted():
    student = described()
    student.describe(inflow="pulse", duration=2)
    student.do("NameUnit", key="time_unit", text="min")
    assert (student.view["values"]["duration"], student.scene.measured[0].at[0]) == (120, 15)
    student.describe(sampled="soil")
    assert student.view["values"]["duration"] == 120


def test_pore_volumes_cannot_pass_for_days():
    student = loaded(as_csv("Pore volumes,C/C0", T / 5, step()))
    student.describe(10, inflow="step", **TRACER)
    student.do("NameUnit", key="time_unit", text="d")
    assert "has to be PV" in student.do("StartFit")["errors"]["StartFit"]


def test_a_file_comes_back_with_its_units_its_answers_and_its_fit():
    student = described()
    student.fit()
    before = {part: student.view[part] for part in ("fit_setup", "result", "link", "stale")}
    student.upload(as_csv("t,c (mg/L)", [1, 2], [3, 4]))
    assert student.scene.units == ("", "", "mg/L")
    student.do("BringBack")
    assert {part: student.view[part] for part in before} == before


def test_noise_on_a_long_plateau_leaves_the_variance_of_a_front():
    t = np.arange(1, 400) / 8
    student = loaded(as_csv("t,c", t, 7 * (step(t=t) + noise(t.size, 0.01))))
    student.describe(10, inflow="step", **TRACER)
    ((_, moments),) = student.view["fit_setup"]["moments"]
    # 2Dx/v³. What noise hides of the tail is missing from it.
    assert float(dict(moments)["Variance"].split()[0]) == pytest.approx(2, rel=0.15)
