"""From an equilibrium fit that leaves a tail to a non-equilibrium one beside it."""

import pytest

from app._lab.nonequilibrium import as_nonequilibrium
from app._parameters.settings import Settings
from tests.app.lab.runs import T, as_csv, noise, step, tailing
from tests.app.student import Student


def fitted(c):
    student = Student()
    student.upload(as_csv("t,c/c0", T, c + noise(T.size, 0.002)))
    student.describe(10, inflow="step", solute="tracer", sampled="outflow")
    student.fit()
    return student


def test_a_good_fit_offers_no_remedy():
    student = fitted(step())
    assert student.view["fit_setup"]["remedies"] == [[]]
    assert "no cause to apply" in student.do("ApplyRemedy")["errors"]["ApplyRemedy"]


def test_a_tail_leads_to_the_true_values_and_a_comparison_that_is_kept():
    student = fitted(tailing())
    assert student.view["fit_setup"]["remedies"][0]
    assert student.do("ApplyRemedy")["errors"] == {}
    (outcome,) = student.scene.fit.outcomes
    truth = {"velocity": 2, "dispersion": 0.4, "equilibrium_fraction": 0.6, "exchange": 0.15}
    assert outcome.values == pytest.approx(truth, rel=0.05)
    (shown,) = student.view["result"]["outcomes"]
    assert shown["comparison"][0]
    assert shown["beside"][0] == ("", "Equilibrium", "Non-equilibrium")
    assert (student.view["fit_setup"]["obstacle"], list(student.scene.pins)) == ("", [1])
    assert "are justified" in student.report()

    other = Student()
    other.do("OpenWork", text=student.do("SaveWork", key="file")["downloads"]["SaveWork.file"])
    assert (other.view["result"], other.view["stale"]) == (student.view["result"], False)

    other.fit()
    assert other.view["result"]["outcomes"][0]["comparison"] == shown["comparison"]

    student.do("UndoFit")
    assert (student.view["model"], student.scene.pins) == ("Model3", {})
    assert (student.view["fit_setup"]["remedies"][0][0], student.view["fit_setup"]["obstacle"]) == (
        "Fit non-equilibrium, and compare",
        "",
    )


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("Model1", {"ci": 0.2, "decay": 3, "duration": 1, "length": 9}),
        ("Model2", {"retardation": 2}),
        ("Model3", {"c0": 0.0, "ci": 1.0, "inlet": "first"}),
        ("Model4", {"source_decay": 0.3, "decay": 0.1, "ci": 0.5}),
        ("Column", {"source": "Sinusoid", "length": 3, "inlet": "third"}),
        ("Unsaturated", {"retardation": 4}),
    ],
)
def test_the_counterpart_is_the_same_column_once_its_store_is_removed(model, values):
    plain = Settings(model, values)
    richer = as_nonequilibrium(plain, ["velocity"]).model
    richer.equilibrium_fraction = 1
    assert richer.concentration(2, T) == pytest.approx(plain.model.concentration(2, T), abs=1e-8)


def test_a_model_without_a_counterpart_is_offered_none():
    assert as_nonequilibrium(Settings("Model0"), []) is None
    assert as_nonequilibrium(Settings("Model2", {"ci": 0.5}), ["duration"]) is None
    assert as_nonequilibrium(Settings("Unsaturated"), ["kd"]) is None
