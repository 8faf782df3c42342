import itertools
import time

import numpy as np
import pytest
from scipy import optimize, stats

from solvers import (
    Column,
    Function,
    Impulse,
    Model0,
    Model1,
    Model2,
    Model3,
    Model4,
    Sinusoid,
    Table,
    Unsaturated,
    fit,
)
from solvers._fitting.slots import copy_of, slots
from tests.solvers.fitting.experiments import T, noisy, step


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("off", list(itertools.product([0.01, 100], repeat=2)))
def test_values_and_errors_match_curve_fit_from_starts_100_times_off(off):
    c = noisy(step(T, 2, 1.5))
    values, covariance = optimize.curve_fit(step, T, c, (2, 1.5))
    errors, residuals = np.sqrt(np.diag(covariance)), c - step(T, *values)
    start = Model1(velocity=2 * off[0], dispersion=1.5 * off[1])
    result = fit(start, 10, T, c, ["velocity", "dispersion"])
    assert list(result.values.values()) == pytest.approx(values, rel=1e-6)
    assert list(result.stderr.values()) == pytest.approx(errors, rel=1e-4)
    assert result.correlation[0, 1] == pytest.approx(covariance[0, 1] / errors.prod(), abs=1e-4)
    interval = stats.t.interval(0.95, 38, values[0], errors[0])
    assert result.intervals["velocity"] == pytest.approx(interval, rel=1e-5)
    assert result.residuals == pytest.approx(residuals, abs=1e-6)
    assert (result.ssq, result.rmse**2) == pytest.approx(np.sum(residuals**2) / np.array([1, 40]))
    assert result.r2 == pytest.approx(1 - np.mean(residuals**2) / np.var(c))
    assert result.warnings == []
    assert result.model.velocity == result.values["velocity"]
    assert start.velocity == 2 * off[0]


FLOW = {"velocity": 2, "dispersion": 0.5}


@pytest.mark.parametrize(
    ("truth", "free"),
    [
        (Model0(**FLOW, mass=3e-4), "velocity dispersion mass"),
        (Model0(velocity=-1, dispersion=9), "velocity dispersion"),
        (Model2(**FLOW, retardation=1.3, duration=2), "retardation dispersion duration"),
        (Model3(**FLOW, c0=20, ci=300), "velocity dispersion c0 ci"),
        (Model4(**FLOW, decay=0.1, source_decay=0.3), "velocity decay source_decay duration"),
        (Unsaturated(**FLOW, kd=0.1), "velocity dispersion kd"),
        (Column(**FLOW, inlet="third", length=10, source=Impulse(7)), "velocity strength"),
        (Column(**FLOW, source=Sinusoid(1, 0.6, 4)), "velocity period amplitude"),
        (Column(**FLOW, source=Table([0, 2, 5], [1, 3, 0])), "velocity dispersion"),
        (Column(**FLOW, source=Function(np.sqrt)), "velocity"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_any_model_and_source_is_recovered(truth, free):
    free, start = free.split(), copy_of(truth)
    for name, factor in zip(free, itertools.cycle([100, 0.01])):
        slots(start)[name].set(slots(truth)[name].get() * factor)
    result = fit(start, 10, T, truth.concentration(10, T), free)
    expected = {name: slots(truth)[name].get() for name in free}
    assert result.values == pytest.approx(expected, rel=1e-6)


def test_a_profile_and_flux_concentration():
    x = np.linspace(0, 25, 30)
    result = fit(Model3(), x, 5, step(5, 2, 1.5, x), kind="flux")
    assert result.values == pytest.approx({"velocity": 2, "dispersion": 1.5})


def test_a_narrow_pulse_in_a_long_record_is_found():
    t = np.arange(86400.0)
    c = noisy(Model2(velocity=2e-4, dispersion=2e-8, duration=400).concentration(10, t), size=0.05)
    result = fit(Model2(), 10, t, c, ["velocity", "dispersion", "duration"])
    assert list(result.values.values()) == pytest.approx([2e-4, 2e-8, 400], rel=0.03)


@pytest.mark.exhaustive
def test_95_per_cent_intervals_and_bands_cover_the_truth_that_often():
    covered, alarms = [], 0
    for seed in range(200):
        result = fit(Model1(), 10, T, noisy(step(T, 2, 1.5), seed))
        spans = [*result.intervals.values(), result.band(10, 4)]
        truths = (2, 1.5, step(4, 2, 1.5))
        covered.append([low < true < high for (low, high), true in zip(spans, truths, strict=True)])
        alarms += bool(result.warnings)
    # 99% of all honest runs of 200 fall between these counts.
    low, high = stats.binom.interval(0.99, 200, 0.95)
    assert all(low <= count <= high for count in np.sum(covered, axis=0))
    assert alarms <= 5


def test_one_curve_gives_only_the_ratios():
    free = ["velocity", "dispersion", "retardation"]
    result = fit(Model1(retardation=3), 10, T, step(T, 2, 1.5), free)
    assert warned(result, "only the ratios v/R = 2 and D/R = 1.5")
    assert result.values == pytest.approx(dict(zip(free, (6, 4.5, 3), strict=True)))
    assert set(result.stderr.values()) == {np.inf}
    assert "not determined" in result.report()


def test_parameters_that_undo_each_other_leave_the_rest_determined():
    c = noisy(Model0(**FLOW).concentration(10, T))
    result = fit(Model0(**FLOW), 10, T, c, ["velocity", "mass", "area"])
    assert warned(result, "cannot determine mass and area separately")
    assert result.stderr["mass"] == np.inf > result.stderr["velocity"]


def test_a_parameter_at_its_bound():
    c = 1.05 * Model3(**FLOW).concentration(10, T)
    result = fit(Model4(**FLOW, duration=None, decay=1), 10, T, c, ["decay"])
    assert result.values == {"decay": 0}
    assert warned(result, "Decay stopped at its bound")


@pytest.mark.parametrize("count", [1, 2, 4])
def test_too_few_points(count):
    t = np.linspace(4, 6, count)
    result = fit(Model1(), 10, t, noisy(step(t, 2, 1.5)))
    assert warned(result, "Too few points")
    assert (result.stderr["velocity"] == np.inf) == (count <= 2)


def test_data_above_the_source_are_the_first_thing_named():
    result = fit(Model1(), 10, T, 50 * step(T, 2, 1.5))
    assert result.warnings[0].startswith("The data reach 49.9, but the source supplies only 1")


def test_the_wrong_model_leaves_a_pattern():
    c = noisy(0.6 * step(T, 3, 0.3) + 0.4 * step(T, 1, 0.3), size=0.005)
    assert warned(fit(Model1(), 10, T, c), "residuals follow a pattern")


@pytest.mark.parametrize(
    "c",
    [0 * T, 0 * T + 1, noisy(0 * T + 1) - 1, 1.0 * (T > 5), noisy(1.0 * (T > 5), 3), 1.0 * (T < 5)],
    ids=["zero", "flat", "noise", "a front between two points", "the same with noise", "backwards"],
)
def test_data_that_say_nothing_of_dispersion_get_a_warning(c):
    assert fit(Model1(), 10, T, c).warnings


def test_a_fit_that_runs_out_of_time_says_so(monkeypatch):
    ticks, shares = itertools.count(), []
    monkeypatch.setattr(time, "thread_time", lambda: next(ticks))
    result = fit(Model1(), 10, T, step(T, 2, 1.5), time_limit=20, progress=shares.append)
    assert warned(result, "ran out of time")
    assert next(ticks) < 30
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_time_spent_waiting_for_the_processor_does_not_cut_a_fit_short(monkeypatch):
    hours = itertools.count(step=3600)
    monkeypatch.setattr(time, "monotonic", lambda: next(hours))
    result = fit(Model1(), 10, T, step(T, 2, 1.5))
    assert not warned(result, "ran out of time")
    assert result.values == pytest.approx({"velocity": 2, "dispersion": 1.5})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((10, T, T, ["decay"]), "free must name some of velocity.*not 'decay'"),
        ((10, T, T, []), "free must name"),
        ((10, T, T[1:]), "must match in shape"),
        ((10, T, T * np.nan), "c must be finite"),
        ((-1, T, T), "x must lie in the column"),
        ((10, [], []), "no points"),
    ],
)
def test_what_fit_refuses(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(Model1(), *arguments)
