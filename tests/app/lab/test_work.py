import json
from pathlib import Path

import pytest

from tests.app.lab.runs import T, as_csv, noise, pulse, three_ports
from tests.app.student import Student

VERSION_1 = (Path(__file__).parent / "work_version_1.json").read_text("utf-8")


def saved(student):
    return student.do("SaveWork", key="file")["downloads"]["SaveWork.file"]


@pytest.mark.parametrize("several", [False, True])
def test_saved_work_opens_whole_on_another_page(several):
    student = Student()
    student.upload(
        three_ports((1, 2, 3))
        if several
        else as_csv("t,c/c0", T, pulse(2, T - 1) + 0.1 + noise(T.size, 0.01))
    )
    student.describe(
        [5, 10, 20] if several else 10,
        inflow="step" if several else "pulse",
        solute="tracer",
        sampled="outflow",
    )
    student.do("Prepare", key="end", text="14")
    student.do("ChooseFree", roles=["velocity", "dispersion", "duration", "background"])
    student.do("ChooseMethod", weights="equal", jointly=False)
    student.fit()

    other = Student(model="Model0", time_unit="y")
    other.tab("data")
    assert other.do("OpenWork", text=saved(student))["errors"] == {}
    for part in ("data", "fit_setup", "result", "stale", "link", "legend"):
        assert other.view[part] == student.view[part], part
    assert other.report() == student.report()
    assert saved(other) == saved(student)


def test_work_of_version_1_opens_whole():
    student = Student()
    assert student.do("OpenWork", text=VERSION_1)["errors"] == {}
    (points,) = student.scene.measured
    assert (points.at.tolist(), points.where) == ([2, 3, 4, 5, 6, 7, 8, 10], 10)
    assert student.scene.units == ("cm", "h", "C/C₀")
    assert student.view["fit_setup"]["experiment"]["inflow"] == "step"
    assert not student.view["stale"]
    shown = student.view["result"]["outcomes"][0]["rows"][0][0]
    assert (shown[0], float(shown[1]), shown[4]) == (
        "Velocity v",
        pytest.approx(2, abs=0.01),
        "cm/h",
    )
    assert student.fit()[0]["Velocity"] == pytest.approx(2, abs=0.01)


def spoilt(change):
    work = json.loads(VERSION_1)
    change(work)
    return json.dumps(work)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (VERSION_1[:900], "not a whole work file"),
        (spoilt(lambda work: work.update(version=5)), "newer"),
        (spoilt(lambda work: work["data"]["curves"][0]["coordinate"].pop()), "one concentration"),
        (spoilt(lambda work: work["data"]["preparation"].update(divisor=0)), "divided by 0"),
        (spoilt(lambda work: work["data"]["curves"][0].update(used=False)), "do not belong"),
        (spoilt(lambda work: work["experiment"]["known"].update(colour=1)), "no experiment"),
    ],
    ids=range(6),
)
def test_spoilt_work_is_refused_and_loses_nothing(text, problem):
    student = Student(model="Model1")
    student.upload("t,c\n1,2\n3,4\n")
    assert problem in student.do("OpenWork", text=text)["errors"]["OpenWork"]
    assert (student.view["model"], student.view["data"]["count"]) == ("Model1", 2)


def test_version_1_keeps_the_inlet_concentration_that_it_had_beside_a_background():
    student = Student()
    text = spoilt(lambda work: work["data"]["preparation"].update(background=0.25))
    student.do("OpenWork", text=text)
    assert student.view["fit_setup"]["known"][0]["value"] == 1.25
    student.fit()
    assert student.view["values"]["c0"] == 1


def test_a_work_file_may_come_in_pieces_up_to_its_limit(monkeypatch):
    student = Student()
    for index in range(2):
        student.do("WorkPiece", index=index, text=VERSION_1[100 * index : 100 * (index + 1)])
    assert student.do("OpenWork", text=VERSION_1[200:], pieces=2)["errors"] == {}
    monkeypatch.setattr("app._lab.work.MOST_BYTES", 500)
    assert "up to" in student.do("WorkPiece", index=0, text=VERSION_1)["errors"]["WorkPiece"]
    # What could not be opened again is not saved either.
    assert "larger than" in student.do("SaveWork", key="file")["errors"]["SaveWork.file"]


@pytest.mark.parametrize("version", [1, 3])
def test_a_deeply_nested_file_is_refused(version):
    nested = "[" * 100_000 + "]" * 100_000
    text = f'{{"format": "solute-lab-work", "version": {version}, "more": {nested}}}'
    assert "nested too deeply" in Student().do("OpenWork", text=text)["errors"]["OpenWork"]


def opened(name):
    student = Student()
    text = (Path(__file__).parent / name).read_text("utf-8")
    assert student.do("OpenWork", text=text)["errors"] == {}
    return student


def test_work_of_version_2_opens_with_its_tracer_and_its_batch_test():
    student = opened("work_version_2.json")
    known = {one["role"]: one["value"] for one in student.view["fit_setup"]["known"]}
    assert [known[role] for role in ("c0", "duration", "discharge", "diameter")] == [20, 12, 4.2, 5]
    assert (student.view["stale"], student.view["fit_setup"]["obstacle"]) == (False, "")
    for words in (
        "Group B",
        "run1_salt.xlsx and run2_dye.xlsx",
        "K<sub>F</sub> = 2 ",
        "100 mL/20 g",
    ):
        assert words in student.report()
    student.describe(diameter=4.8)
    assert student.fit()[0]["Retardation"] == pytest.approx(2.6, abs=0.02)
    student.do("DescribeBatch", key="soil_mass", text="10")
    assert student.view["batch"]["points"][1] == ["1", "4"]


def test_work_of_version_2_keeps_its_reading_and_its_button():
    student = opened("work_version_2_stray.json")
    assert student.view["fit_setup"]["known"][0]["value"] == pytest.approx(23, abs=1e-3)
    assert student.view["fit_setup"]["remedies"] == [["Leave that point out, and fit again"]]
    student.do("ApplyRemedy")
    assert student.scene.fit.outcomes[0].background == pytest.approx(3, abs=0.05)


def test_a_work_file_replaces_all_of_the_work_and_undo_brings_that_back():
    student = opened("work_version_2.json")
    before = student.report()
    student.do("OpenWork", text=VERSION_1)
    assert (student.view["batch"], "batch test" in student.report()) == (None, False)
    student.do("Undo")
    assert student.report() == before
