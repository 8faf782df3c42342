"""A change of model keeps the problem, or says what had to give and where it would not."""

import pytest

from app._parameters.controls import offered
from tests.app.student import Student

FIELD = {"length_unit": "m", "time_unit": "d", "concentration_unit": "mg/L"}


def with_background():
    student = Student()
    student.choose("Model3")
    student.type(c0="40 mg/L", ci="5 mg/L", limit="20")
    return student


def test_a_steady_source_stays_steady_and_a_lost_background_is_offered_back():
    student = with_background()
    (note,) = student.choose("Model4")["notes"]
    assert note.endswith("whole problem: initial concentration C_i went from 5 mg/L to 0 mg/L.")
    assert student.view["statement"].startswith("Water with 40 mg/L flows into clean soil")
    assert student.view["periods"]["label"] == "Always above it after"
    assert student.view["offer"] == "Keep it all in Own column"
    assert student.do("TakeOffer")["notes"] == []
    assert student.view["statement"] == ("Water with 40 mg/L flows into soil at 5 mg/L for ever.")
    assert (student.view["model"], student.view["offer"]) == ("Column", "")


def test_what_was_typed_comes_back_and_what_was_not_does_not():
    student = Student()
    student.type(decay=0.3)
    student.choose("Model3")
    assert student.choose("Model4")["notes"] == [
        "What was set aside is in force again: decay λ = 0.3."
    ]
    assert [student.view["values"][key] for key in ("decay", "duration")] == [0.3, None]


def test_the_own_column_takes_over_a_fixed_inlet_without_a_word():
    student = Student()
    student.choose("Model1")
    student.type(c0=7, ci=2)
    before = student.view["statement"], student.view["here"]
    assert student.choose("Column")["notes"] == []
    assert (student.view["statement"], student.view["here"]) == before


def test_a_pulse_that_returns_to_the_background_becomes_a_table():
    student = Student(model="Model2", c0=7, ci=2, duration=1, x=1, t=3)
    here = student.view["here"]
    assert "given by the table" in " ".join(student.choose("Column")["notes"])
    assert student.view["here"] == pytest.approx(here, rel=1e-9)


def test_browsing_shows_each_example_and_keeps_the_looks():
    student = Student()
    student.set("fill", 1)
    for model in offered():
        assert (student.choose(model)["notes"], student.scene.fill) == ([], True)
    student.choose("Model2")
    assert student.view["values"]["duration"] == 24


@pytest.mark.parametrize(
    ("link", "role", "model"),
    [
        ({"model": "Model3"}, "decay", "Model4"),
        ({"model": "Model3", "ci": 0.2}, "decay", "Column"),
        ({"model": "Model1"}, "decay", "Column"),
        ({"model": "Model1"}, "duration", "Model2"),
        ({"model": "Model1"}, "source_decay", "Column"),
        ({"model": "Fracture", "x": 1}, "source_decay", "Fracture"),
        ({"model": "Unsaturated"}, "retardation", "Column"),
    ],
)
def test_a_fixed_row_leads_to_a_model_that_has_it_with_the_same_curve(link, role, model):
    student = Student(**link)
    here = student.view["here"]
    student.do("FreeParameter", role=role)
    assert (student.view["model"], role in student.scene.settings.controls) == (model, True)
    assert student.view["here"] == pytest.approx(here, rel=1e-8)


def test_fixed_rows_come_after_all_real_inputs():
    controls = Student(model="Model1").view["controls"]
    assert [spec["role"] for spec in controls if spec.get("absent")] == [
        spec["role"] for spec in controls[-3:]
    ]


@pytest.mark.parametrize(
    ("link", "statement"),
    [
        (
            {"model": "Model4", "c0": 725, "duration": 2},
            "Water with 725 mg/L flows into clean soil for 2 d. "
            "Third-type inlet (fixed flux), no outlet.",
        ),
        (
            {"model": "Model2", "ci": 0.5, "duration": 2, "retardation": 2},
            "The inlet is held at 1 mg/L for 2 d and then 0.5 mg/L, next to soil at 0.5 mg/L. "
            "The solute sorbs. First-type inlet (fixed concentration), no outlet.",
        ),
        (
            {"model": "Column", "source": "Sinusoid", "inlet": "third", "length": 9, "decay": 1},
            "Water with 1 ± 0.5 mg/L (period 2 d) flows into clean soil for ever. "
            "The solute decays. Third-type inlet (fixed flux), outlet at x = 9 m.",
        ),
        (
            {"model": "Column", "source": "Exponential", "base": 2},
            "The inlet is held at 3 mg/L (fading to 2 mg/L) for ever, next to clean soil. "
            "First-type inlet (fixed concentration), no outlet.",
        ),
        (
            {"model": "Model0", "mass": 30},
            "A mass of 30 g is released at once at x = 0, in an infinite column.",
        ),
    ],
)
def test_the_statement_of_the_problem(link, statement):
    view = Student(**link, **FIELD).view
    assert f"{view['statement']} {view['boundaries']}".strip() == statement
