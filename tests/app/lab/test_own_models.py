"""The answers about an experiment keep a model that no plain column could stand for."""

import numpy as np
import pytest

from solvers import Constant, Freundlich, Plume
from tests.app.student import Student

T = np.linspace(0.5, 20, 40)


def measured(student, model, x):
    student.upload(
        "\n".join(f"{t},{c:.6f}" for t, c in zip(T, model.concentration(x, T), strict=True))
    )


def test_a_plume_is_fitted_at_its_own_well():
    student = Student(model="Plume", source_width=3, transverse_dispersion=0.05, y=1.8)
    truth = Plume(velocity=0.7, dispersion=0.3, transverse_dispersion=0.05, source_width=3, y=1.8)
    measured(student, truth, 6)
    student.describe(6, inflow="step", solute="tracer", sampled="soil", c0=1)
    (found,) = student.fit()
    assert (student.view["model"], student.view["values"]["y"]) == ("Plume", 1.8)
    assert (found["Velocity"], found["Dispersion"]) == pytest.approx((0.7, 0.3), rel=1e-3)
    assert (
        "Plume cannot describe" in student.do("Describe", key="inflow", text="leaching")["notes"][0]
    )


def test_an_isotherm_is_fitted_in_place_of_r():
    student = Student(model="Freundlich", coefficient=5, inlet="third")
    measured(
        student, Freundlich(coefficient=0.8, exponent=0.6, inlet="third", source=Constant(2, 4)), 1
    )
    student.describe(
        1,
        solute="sorbs",
        inflow="pulse",
        sampled="soil",
        c0=2,
        duration=4,
        velocity=1,
        dispersion=0.1,
    )
    assert student.view["fit_setup"]["not_given"] == ["bulk_density", "porosity"]
    student.do("ConfirmHeld")
    (found,) = student.fit()
    assert (found["Coefficient"], found["Exponent"]) == pytest.approx((0.8, 0.6), rel=5e-3)
    assert "s = K cⁿ" in student.report()


def test_undo_leads_back_from_practice_data_to_what_was_typed():
    student = Student(model="Spill")
    student.type(mass=777)
    student.do("StartPractice", seed=1)
    student.do("Undo")
    assert (student.view["model"], student.view["values"]["mass"]) == ("Spill", 777)
