"""Bounds, linked values, and which values are left undetermined."""

import math

import numpy as np
import pytest
from scipy import optimize

from benchmarks.wells import C0, FREE, V, benzene, plume
from solvers import Model1, Model4, fit
from tests.solvers.fitting.experiments import FLOW, T, grades, noisy, step

C = noisy(step(T, 2, 1.5))
FOLLOWING = {"dispersion": lambda model: 0.75 * model.velocity}


@pytest.mark.parametrize(("ends", "bound"), [((None, 1.2), 1.2), ((1.8, math.inf), 1.8)])
def test_a_value_stops_at_its_bound_and_the_others_adapt(ends, bound):
    (velocity,), _ = optimize.curve_fit(lambda t, v: step(t, v, bound), T, C, 2)
    result = fit(Model1(), 10, T, C, bounds={"dispersion": ends})
    assert result.values == pytest.approx({"velocity": velocity, "dispersion": bound})
    assert grades(result, f"Dispersion stopped at its bound, {bound}") == ["caution"]
    assert result.undetermined == ["dispersion"]
    assert bound in result.intervals["dispersion"]


def test_bounds_that_are_not_reached_change_nothing():
    free, c = [*FLOW, "c0", "background", "time_zero"], 50 * C - 6
    bounds = {"velocity": (0.5, 4), "c0": (45, 55), "background": (-9, -2), "time_zero": (-2, 2)}
    bounded, unbounded = (fit(Model1(), 10, T, c, free, bounds=one) for one in (bounds, None))
    assert bounded.values == pytest.approx(unbounded.values, rel=1e-4)
    assert bounded.undetermined == []


def test_a_negative_bound_cuts_the_interval_off():
    result = fit(Model1(), 10, T, C - 0.2, [*FLOW, "background"], bounds={"background": (-0.1, 1)})
    assert result.values["background"] == result.intervals["background"][0] == -0.1


def test_a_bound_at_a_site_is_named():
    bounds = {"source.level": (None, C0 / 2)}
    result = fit(plume(), free=[*FREE, "level"], bounds=bounds, **benzene())
    assert (result.values["level"], result.undetermined) == (C0 / 2, ["level"])
    assert grades(result, "stopped at its bound, 5000") == ["caution"]


def test_a_linked_value_follows_and_counts_in_the_errors():
    (velocity,), covariance = optimize.curve_fit(lambda t, v: step(t, v, 0.75 * v), T, C, 2)
    start = Model1(velocity=100)
    result = fit(start, 10, T, C, ["velocity"], linked=FOLLOWING)
    assert result.values["velocity"] == pytest.approx(velocity)
    assert result.stderr["velocity"] == pytest.approx(math.sqrt(covariance[0, 0]), rel=1e-4)
    assert result.linked == {"dispersion": result.model.dispersion}
    assert result.model.dispersion == pytest.approx(0.75 * velocity)
    assert "dispersion" not in result.held
    assert (result.derived, result.warnings) == ({}, [])
    assert start.dispersion == Model1().dispersion


def test_links_may_follow_each_other_in_any_order():
    linked = {
        "transverse_dispersion": lambda model: model.dispersion / 10,
        "dispersion": lambda model: 8 * model.velocity,
    }
    result = fit(plume(velocity=3), free=["velocity", "decay"], linked=linked, **benzene())
    low, high = result.intervals["velocity"]
    assert low < V < high
    assert result.model.transverse_dispersion == pytest.approx(0.8 * result.model.velocity)
    assert result.warnings == []


def test_the_cause_of_a_misfit_is_found_with_links_and_bounds():
    bounds = {"velocity": (1, 3)}
    result = fit(Model1(), 10, T, C + 0.3, ["velocity"], linked=FOLLOWING, bounds=bounds)
    assert result.cause.name == "background"
    assert result.hypotheses[0].values["velocity"] == pytest.approx(2, rel=0.02)


def test_undetermined_names_the_tangled_and_the_idle():
    assert fit(Model1(), 10, T, C).undetermined == []
    trio = [*FLOW, "retardation"]
    result = fit(Model1(), 10, T, C, [*trio, "c0"])
    assert result.undetermined == trio
    assert np.isnan(result.covariance["velocity"]["c0"])
    assert result.covariance["c0"]["c0"] == pytest.approx(result.stderr["c0"] ** 2)
    lasting = Model4(velocity=2, decay=0, source_decay=0, duration=100)
    idle = fit(lasting, 10, T, C, ["dispersion", "duration"], bounds={"duration": (50, None)})
    assert idle.undetermined == ["duration"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": {"speed": (0, 1)}}, r"the free values \(velocity\), not 'speed'"),
        ({"bounds": {"dispersion": (0, 1)}}, "the free values"),
        ({"bounds": {"velocity": (2, 1)}}, "reversed: 2 is above 1"),
        ({"bounds": {"velocity": (2, 2)}}, "hold it there"),
        ({"bounds": {"velocity": 2}}, r"must be \(low, high\)"),
        ({"bounds": {"velocity": (math.nan, 2)}}, "each a number or None"),
        ({"bounds": [(0, 1)]}, "bounds must be a dictionary by name"),
        ({"bounds": {"dispersion": (-2, -1)}, "free": FLOW}, "leave nothing to fit"),
        ({"linked": {"speed": abs}}, "linked must name some of the model's numbers"),
        ({"linked": {"velocity": abs}}, "both free and linked"),
        ({"linked": {"dispersion": 3}}, "a function of the model, not 3"),
        ({"linked": {"dispersion": lambda model: -1}}, "must be greater than 0, but its function"),
        ({"linked": {"dispersion": lambda model: 2 * model.dispersion}}, "depends on itself"),
    ],
)
def test_constraints_that_make_no_sense_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(Model1(), 10, T, C, **{"free": ["velocity"], **arguments})
