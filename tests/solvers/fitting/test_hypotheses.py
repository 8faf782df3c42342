"""Advice is a hypothesis. The files f6 to f8 come from v = 0.536 and D = 0.241 at x = 30."""

import numpy as np
import pytest

from benchmarks.diagnosis import score
from solvers import Column, Constant, Model1, Model3, Model4, fit
from tests.solvers.fitting.experiments import FLOW, T, columns, grades, noisy, step

PULSE = Model4(c0=100, duration=20)


def effluent(model, name, free=FLOW, x=30, **options):
    return fit(model, x, *columns(name), free, "flux", **options)


def test_a_tail_and_a_late_start_are_both_shown_with_their_values_and_a_question():
    result = effluent(Model3(c0=100), "f6_tail_or_late_start.csv", units={"T": "min"})
    tail, late = result.hypotheses
    assert (tail.name, late.name, result.cause.name) == ("nonequilibrium", "time_zero", tail.name)
    assert tail.values["velocity"] == pytest.approx(0.536, rel=0.02)
    assert late.values["velocity"] == pytest.approx(0.8, rel=0.02)
    assert "pump really start only at 19.4 min" in late.question
    assert all(words in result.warnings[0] for words in (tail.text, late.text, late.question))


@pytest.mark.parametrize(
    ("model", "name", "freed"),
    [
        (Model3(c0=100), "f6_tail_or_late_start.csv", "time_zero"),
        (PULSE, "f7_tail_or_less_solute.csv", "c0"),
    ],
)
def test_the_tail_stays_as_a_caution_once_its_rival_is_fitted(model, name, freed):
    assert effluent(model, name).leaves_tail()
    assert grades(effluent(model, name, [*FLOW, freed]), "A tail") == ["caution"]


def test_a_late_start_that_is_known_and_held_is_good():
    c = noisy(step(T - 2, 2, 1.5), size=0.01)
    assert fit(Model1(), 10, T, c, time_zero=2).verdict.grade == "good"


def test_a_held_dispersion_is_the_cause_and_its_rivals_can_be_passed_on():
    model, name = Model3(velocity=0.4, dispersion=0.12), "f4_r_alone_gets_time_zero.csv"
    first, *others = effluent(model, name, ["retardation"]).hypotheses
    assert (first.free, first.values["retardation"]) == (
        ("dispersion",),
        pytest.approx(2.4, rel=0.03),
    )
    rivals = {one.name: one.caution for one in others}
    refit = effluent(model, name, ["retardation", "dispersion"], rivals=rivals)
    assert grades(refit, "Another velocity would") == ["caution"]


def test_a_held_velocity_is_the_cause():
    result = fit(Model1(velocity=1.5), 10, T, noisy(step(T, 2, 1.5), size=0.005), ["dispersion"])
    assert result.cause.name == "velocity"
    assert result.hypotheses[0].values["velocity"] == pytest.approx(2, rel=0.01)


def test_neighbouring_strays_are_named_together():
    result = effluent(PULSE, "f8_two_neighbouring_strays.csv")
    (found,) = result.hypotheses
    assert (sorted(found.points), result.cause.point in found.points) == ([20, 21], True)
    weights = ~np.isin(np.arange(50), found.points)
    mended = effluent(PULSE, "f8_two_neighbouring_strays.csv", weights=weights)
    assert mended.values == pytest.approx({"velocity": 0.536, "dispersion": 0.241}, rel=0.05)
    assert mended.verdict.grade == "good"


@pytest.mark.parametrize("model", [Model3(), Column(source=Constant(1), inlet="third")])
def test_a_pulse_that_was_entered_as_a_step(model):
    c = noisy(step(T, 2, 1.5) - step(T - 3, 2, 1.5), size=0.005)
    (found,) = fit(model, 10, T, c, FLOW, "flux").hypotheses
    truth = {"velocity": 2, "dispersion": 1.5, "duration": 3}
    assert (found.name, found.values) == ("duration", pytest.approx(truth, rel=0.03))


def test_a_cause_does_not_hide_a_porosity_above_1_and_tubing_is_named():
    result = effluent(Model3(), "f5_porosity_above_one_hidden.csv", x=12, darcy_flux=0.07)
    assert result.cause.name == "nonequilibrium"
    assert grades(result, "porosity of 1.37") == grades(result, "delay of about 170") == ["serious"]


@pytest.mark.parametrize(
    ("flux", "grade"), [(0.01, ["caution"]), (1.2, []), (1.7, ["note"]), (2.6, ["serious"])]
)
def test_a_held_velocity_gives_a_porosity_too(flux, grade):
    c = noisy(step(T, 2, 1.5), size=0.005)
    result = fit(Model1(velocity=2), 10, T, c, ["dispersion"], darcy_flux=flux)
    assert grades(result, "give a porosity") == grade


def test_a_cause_is_still_four_values():
    name, _, free, point = fit(Model1(), 10, T, step(T, 2, 1.5) + 0.2).cause
    assert (name, free, point) == ("background", ("background",), None)


@pytest.mark.parametrize(("fault", "seed"), [("time_zero", 9), ("nonequilibrium", 1)])
def test_no_button_leads_to_a_good_fit_that_is_far_off(fault, seed):
    assert score(fault, seed).misleads == (False, False, False)
