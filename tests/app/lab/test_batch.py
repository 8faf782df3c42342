"""A batch test on the page, from its bottles to the column, the report and the work file."""

import base64
import io
import json
from pathlib import Path

import openpyxl
import pytest

from tests.app.student import Student

# s = 2√c in mg/kg, from 100 mL and 20 g.
START, FINAL, SORBED = [1.4, 4.8, 10.2, 17.6, 27], [1, 4, 9, 16, 25], [2, 4, 6, 8, 10]
PLAIN = "Ce (mg/L),s (mg/kg)\n"
SOIL = {"bulk_density": 1.6, "porosity": "32%", "concentration": 16}


def table(*columns, head="", gap=" "):
    return head + "\n".join(gap.join(map(str, row)) for row in zip(*columns, strict=True))


def bring(student, content, name=""):
    content = content.encode() if isinstance(content, str) else content
    return student.do("OpenBatch", name=name, base64=base64.b64encode(content).decode())["errors"]


def say(student, **entries):
    for key, text in entries.items():
        assert student.do("DescribeBatch", key=key, text=str(text))["errors"] == {}
    return student.view["batch"]


def tested(**link):
    student = Student(**link)
    assert bring(student, table(FINAL, SORBED, head=PLAIN, gap=",")) == {}
    say(student, **SOIL)
    return student


tested.__test__ = False


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ["Sand, 20 g"],
        ["Bottle", "Initial conc. (mg/L)", "Final conc. (mg/L)"],
        *zip("ABCDE", START, FINAL, strict=True),
    ]:
        book.active.append(list(row))
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        table(FINAL * 2, SORBED * 2, head=PLAIN, gap=","),
        table(SORBED, FINAL, head="q (mg/kg),Ce (mg/L)\n", gap=","),
        table(START, FINAL, SORBED, head="C0 [mg/L],C [mg/L],S [µg/g]\n", gap=","),
        table(START, FINAL, head="c_start_mg_L;c_final_mg_L\n", gap=";").replace(".", ","),
        table(FINAL, START, head="Equilibrium c, ppm\tInitial c, ppm\n", gap="\t").encode("utf-16"),
        workbook(),
    ],
    ids=range(6),
)
def test_the_same_bottles_are_read_however_they_are_written(content):
    student = Student()
    assert bring(student, content) == {}
    batch = say(student, volume="0.1 L", soil_mass=20, **SOIL)
    freundlich = batch["rows"][1]
    assert [text.partition(" ±")[0] for text in freundlich["values"]] == ["K_F = 2", "n = 0.5"]
    assert freundlich["retardation"] == "R = 3.5 for a front, 2.25 by the tangent"
    assert [row["is_supported"] for row in batch["rows"]] == [False, True, False]


def test_bare_columns_are_not_fitted_until_all_is_answered():
    student = Student()
    bring(student, table(START, FINAL))
    for key, answer in {"given": "start", "columns": "1,0", "concentration_unit": "mg/L"}.items():
        _, asked, choices = student.view["batch"]["question"]
        assert (asked, answer in dict(choices), student.view["batch"]["rows"]) == (key, True, [])
        say(student, **{key: answer})
    assert "volume of water" in student.view["batch"]["problem"]
    assert say(student, volume=100, soil_mass=20)["points"][1] == ["1", "2"]
    assert "right way round" in say(student, c_column=0, concentration_unit="mg/L")["problem"]


def test_the_columns_of_a_refused_table_can_be_chosen_one_by_one():
    student = Student()
    bring(student, table(FINAL, SORBED, head="c (mg/L),Signal\n", gap=","))
    assert "No column seems" in say(student, c_column=0)["problem"]
    assert say(student, other_column=1)["question"][1] == "given"
    assert say(student, given="sorbed", sorbed_unit="mg/g")["points"][1] == ["1", "2"]


def test_a_corrected_number_keeps_the_answers_and_other_bottles_do_not():
    student = Student()
    text = table(START, FINAL, head="C0,Ce\n", gap=",")
    bring(student, text)
    say(student, concentration_unit="mg/L", volume=100, soil_mass=20, **SOIL)
    bring(student, text.replace("1.4", "1.5"))
    assert student.view["batch"]["points"][1] == ["1", "2.5"]
    bring(student, table(SORBED, [1, 2, 3, 4, 5], head="C0 (mg/L),Ce (mg/L)\n", gap=","))
    batch = student.view["batch"]
    assert (batch["rows"], batch["fields"]["volume"], batch["fields"]["porosity"]) == (
        [],
        None,
        0.32,
    )


def test_remove_can_be_undone():
    student = tested()
    before = student.view["batch"]
    student.do("RemoveBatch")
    assert student.view["batch"] is None
    student.do("Undo")
    assert student.view["batch"] == before


@pytest.mark.parametrize(
    ("c", "s", "method", "where", "words"),
    [
        ([1, 2], [1, 2], "least_squares", 1, "Too few points"),
        ([0, 1, 2, 4], [0, 1, 1.5, 2], "linearised", 1, "logarithm needs every concentration"),
        ([1, 2, 3, 4], [2, 4, 6, 8], "least_squares", 2, "never bend"),
        (
            [0.1, 2, 3, 4, 6],
            [-0.1, 2, 3, 3.5, 4],
            "least_squares",
            None,
            "negative at 1 of the points",
        ),
    ],
)
def test_what_is_wrong_with_the_data_is_said_and_the_rest_is_fitted(c, s, method, where, words):
    student = Student()
    assert bring(student, table(c, s, head=PLAIN, gap=",")) == {}
    batch = say(student, method=method, log=1)
    assert words in (batch["rows"][where]["problem"] if where else " ".join(batch["notes"]))
    assert batch["rows"][0]["values"]
    assert "nan" not in batch["picture"]


def test_a_refused_entry_loses_nothing():
    student = tested()
    before = student.view["batch"]
    for content in (
        "just words",
        "1\n2\n3",
        b"\0\1" * 50,
        table(range(600), range(600), head=PLAIN, gap=","),
        "1 " * 150_000,
    ):
        assert "OpenBatch" in bring(student, content)
    for key, text in [("porosity", "32"), ("volume", "5 g"), ("soil_mass", "-1"), ("given", "x")]:
        assert student.do("DescribeBatch", key=key, text=text)["errors"]
    assert (student.view["batch"]["rows"], "“32”" in student.view["batch"]["problem"]) == ([], True)
    assert "refused" in student.do("UseIsotherm", form="linear")["errors"]["UseIsotherm"]
    assert say(student, porosity=0.32) == before


@pytest.mark.parametrize("unit", ["", "mg/L", "µg/L"])
@pytest.mark.parametrize(
    ("of_c", "of_s", "chord"), [("mg/L", "mg/kg", 3.5), ("µg/L", "µg/g", 2501)]
)
def test_the_column_gets_the_same_r_in_any_units(unit, of_c, of_s, chord):
    student = tested(
        **{"model": "Model3", "velocity": 7, "concentration_unit": unit} if unit else {}
    )
    say(student, concentration_unit=of_c, sorbed_unit=of_s)
    assert student.do("UseIsotherm", form="freundlich")["errors"] == {}
    assert (student.view["model"], student.view["values"]["velocity"]) == (
        "Freundlich",
        7 if unit else 0.5,
    )
    assert student.view["isotherm"]["by_chord"] == pytest.approx(chord, rel=1e-4)
    student.set("concentration_unit", "g/L")
    assert student.view["isotherm"]["by_chord"] == pytest.approx(chord, rel=1e-4)
    assert student.view["dimensions"]["(M/M)/(M/L³)ⁿ"] == "(g/kg)/(g/L)ⁿ"


def test_each_form_can_be_carried_and_taken_back():
    student = tested(model="Model1", velocity=3, concentration_unit="µg/L")
    rows = student.view["batch"]["rows"]
    for row, model in [(rows[0], "Model1"), (rows[2], "Langmuir")]:
        student.do("UseIsotherm", form=row["form"])
        assert student.view["model"] == model
        retardation = student.scene.settings.model.fronts()[0].retardation
        assert retardation == pytest.approx(float(row["retardation"].split()[2]), rel=1e-3)
        student.do("Undo")
        assert student.view["values"]["retardation"] == 1
    say(student, porosity="")
    assert (
        "First give the porosity"
        in student.do("UseIsotherm", form="linear")["errors"]["UseIsotherm"]
    )


def test_it_is_in_the_report_and_in_the_work_file():
    student = Student()
    bring(student, table(FINAL, SORBED, head=PLAIN, gap=","), name="<b>sand</b>.csv")
    say(student, method="linearised", **SOIL)
    report = student.report()
    for words in (
        "&lt;b&gt;sand",
        "n = 0.5",
        "log s against log c",
        "R = 3.5 for a front",
        "<polyline",
    ):
        assert words in report
    work = student.do("SaveWork", key="file")["downloads"]["SaveWork.file"]
    again = Student()
    assert again.do("OpenWork", text=work)["errors"] == {}
    assert again.view["batch"] == student.view["batch"]
    damaged = json.loads(work)
    damaged["batch"]["reading"]["s"].pop()
    assert "OpenWork" in again.do("OpenWork", text=json.dumps(damaged))["errors"]
    assert (
        again.do("OpenWork", text=Path(__file__).with_name("work_version_1.json").read_text())[
            "errors"
        ]
        == {}
    )


@pytest.mark.parametrize(
    ("head", "columns"),
    [
        ("C0 (mg/L),Ce (ug/L)", [START, [1000 * c for c in FINAL]]),
        ("Conc before (g/L),Conc after (mg/L)", [[c / 1000 for c in START], FINAL]),
        ("Equilibration time (h),Ce (mg/L),q (mg/kg)", [[1, 2, 3, 5, 8], FINAL, SORBED]),
        ("Ce (ppm),Mass sorbed (mg),S (ppm)", [FINAL, [s / 50 for s in SORBED], SORBED]),
        ("Cw (ng/L),Cs (ng/g)", [[1e6 * c for c in FINAL], [1e3 * s for s in SORBED]]),
        ("C0 (mg/L),Ce (mg/L),Soil (g)", [START, FINAL, [20] * 5]),
    ],
)
def test_the_units_in_the_headings_count(head, columns):
    student = tested()
    assert bring(student, table(*columns, head=head + "\n", gap=",")) == {}
    say(student, volume=100, soil_mass=20)
    # The student's 16 mg/L, from before this table, is still as high.
    assert student.view["batch"]["rows"][1]["retardation"].startswith("R = 3.5 for a front")


def test_molar_units_and_unused_columns():
    student = Student()
    bring(student, table(FINAL, SORBED, SORBED, head="Ce mM,q mmol/g,Area\n", gap=","))
    batch = student.view["batch"]
    assert batch["points"][:2] == [["Final c [mmol/L]", "Sorbed s [mmol/g]"], ["1", "2"]]
    assert "Not used: “Area”." in batch["notes"]


def test_the_columns_follow_their_headings_when_the_other_way_is_chosen():
    student = Student()
    bring(student, table(START, FINAL, [9] * 5, head="C0 (mg/L),Ce (mg/L),q (mg/kg)\n", gap=","))
    assert say(student, given="start", volume=100, soil_mass=20)["points"][1] == ["1", "2"]
    assert "not concentrations of one kind" in say(student, other_column=2)["problem"]


def test_each_bottle_may_have_its_own_mass_of_soil():
    student, masses = Student(), [5, 10, 20, 5, 10]
    bring(student, table(START, FINAL, masses, head="C0 (mg/L),Ce (mg/L),Soil (g)\n", gap=","))
    batch = say(student, volume=100)
    assert [s for _, s in batch["points"][1:]] == ["8", "8", "6", "32", "20"]
    assert ("soil_mass" in batch["fields"], "m = 5 to 20 g" in batch["method"]) == (False, True)


def test_the_inlet_stays_from_one_isotherm_to_the_next():
    student = tested()
    for form in ("freundlich", "linear", "langmuir"):
        assert student.do("UseIsotherm", form=form)["errors"] == {}
        assert student.scene.settings.model.inlet == "third"
