"""Curved isotherms on the page: what carries over, what is shown, and what does not apply."""

import pytest

from app._scene.link import link_keys
from tests.app.student import Student


def test_a_linear_problem_becomes_the_same_problem_with_an_isotherm_to_bend():
    student = Student(model="Model3")
    student.type(retardation=6, c0=4)
    before, notes = student.view["here"], " ".join(student.choose("Freundlich")["notes"])
    assert ("still straight" in notes, "cannot hold" in notes) == (True, False)
    assert (student.view["values"]["coefficient"], student.view["here"]) == pytest.approx(
        (1, before)
    )
    student.type(exponent=0.5)
    assert (
        student.view["isotherm"]["by_chord"],
        student.view["isotherm"]["by_tangent"],
    ) == pytest.approx((3.5, 2.25))
    assert "the isotherm is no longer that of Freundlich" in student.choose("Model3")["notes"][0]
    student.do("TakeOffer")
    assert (student.view["model"], student.view["values"]["exponent"]) == ("Freundlich", 0.5)


def test_a_spill_can_be_left_for_an_isotherm_although_its_impulse_cannot():
    student = Student(model="Model0")
    student.type(mass=3)
    assert "cannot hold" in " ".join(student.choose("Langmuir")["notes"])
    assert "short pulse" in student.set("source", "Impulse")["errors"]["source"]


def test_only_what_the_grid_resolves_is_shown():
    student = Student(model="Freundlich")
    student.type(limit=1)
    assert len(student.view["peak"]["value"].partition(".")[2]) <= 2
    assert all(
        len(end.replace(".", "")) <= 3 for end in student.view["periods"]["value"].split(" to ")
    )
    student.set("log", 1)
    assert student.view["axes"]["ct_axis"][0] == 0.01
    student.do("SetAxis", key="ct_axis", ends=["1e-6", "10"])
    assert "lower than the grid resolves" in student.view["warnings"]["breakthrough"]
    student.type(limit="1e-4")
    assert "least that the grid resolves" in student.view["trouble"]


def test_what_needs_a_linear_model_says_so():
    student = Student(model="Langmuir")
    assert "needs a linear isotherm" in student.set("first_term", 1)["errors"]["first_term"]
    assert "cannot do without dispersion" in student.set("advection", 1)["errors"]["advection"]
    assert "retardation" not in [spec["key"] for spec in student.view["controls"]]


def test_pins_sweeps_stills_and_exports_work():
    student = Student(model="Freundlich")
    student.do("Sweep", role="exponent")
    student.set("concentration_unit", "µg/L")
    again = Student(**link_keys(student.view["link"]))
    assert (again.opening["notes"], len(again.scene.pins)) == ([], 4)
    for pin in again.scene.pins.values():
        model = pin.settings.model
        assert model.fronts()[0].retardation == pytest.approx(1 + 7.5 * 10 ** (model.exponent - 1))
    student.do("Unpin")
    (still,) = student.stills("level", 40_000)
    assert still["isotherm"]["by_chord"] == pytest.approx(1 + 7.5 * 40**-0.4)
    names = {}
    exec(student.do("CopyPython")["downloads"]["CopyPython"], names)
    assert names["breakthrough"].max() == pytest.approx(
        float(student.view["peak"]["value"]), abs=20
    )
    assert "exponent,0.6" in student.do("DownloadCsv")["downloads"]["DownloadCsv"]


@pytest.mark.parametrize("unit", ["µg/L", "g/L"])
def test_langmuir_takes_over_alike_in_any_unit(unit):
    def as_langmuir(unit):
        student = Student(model="Freundlich")
        student.type(velocity=0.6)
        student.set("concentration_unit", unit)
        student.choose("Langmuir")
        return student.view["here"] / student.view["values"]["level"]

    assert as_langmuir(unit) == pytest.approx(as_langmuir("mg/L"), abs=4e-3)
    assert as_langmuir(unit) > 0.1


def test_the_table_and_the_csv_call_an_overlay_as_the_legend_does():
    student = Student(model="Freundlich", linear_isotherm=1)
    student.tab("values")
    assert student.view["values_table"]["profile"][0][-1] == "c Linear isotherm"
    text = student.do("DownloadCsv")["downloads"]["DownloadCsv"]
    assert ("c(x) Linear isotherm" in text, "linear_isotherm" in text) == (True, False)


def test_an_isotherm_comes_back_whole_if_part_of_it_was_typed():
    student = Student(page="welcome")
    student.type(retardation=3)
    student.choose("Freundlich")
    student.type(exponent=0.7)
    before = student.scene.settings.problem
    student.choose("Langmuir")
    student.type(capacity=10)
    student.choose("Freundlich")
    assert student.scene.settings.problem == before


def test_a_chains_usual_decay_is_not_said_to_be_left_out():
    (note,) = Student(model="Chain", decay=0.1, format=2).choose("Model4")["notes"]
    assert ("daughter" in note, "decays" in note) == (True, False)
