"""The usual causes of a misfit. Each file was made from the values that are expected of it."""

import re
from itertools import islice

import numpy as np
import pytest

from benchmarks.diagnosis import FAULTS, score
from solvers import Column, Constant, Impulse, Model1, Model3, Table, fit
from tests.solvers.fitting.experiments import FLOW, T, columns, grades, noisy, step
from tests.sweeps import sweep

PULSE = step(T, 2, 1.5) - step(T - 3, 2, 1.5)
# Other tests here name the same causes.
SLOW_FAULTS = {"inlet_concentration", "time_zero", "nonequilibrium", "neighbouring_strays"}


def test_a_tail_is_not_blamed_on_the_time_zero():
    result = fit(Model3(), 25, *columns("f1_tail_step.csv"), FLOW, "flux")
    assert (result.cause.name, result.leaves_tail()) == ("nonequilibrium", True)
    assert result.warnings == [result.cause.text]
    assert "time zero" not in result.report()


def test_a_time_zero_that_is_fitted_up_to_the_front_is_not_good():
    result = fit(Model3(), 25, *columns("f1_tail_step.csv"), [*FLOW, "time_zero"], "flux")
    assert grades(result, "just before the solute arrives") == ["serious"]


def test_a_record_that_starts_long_before_the_source_still_gets_its_time_zero():
    t = np.linspace(0.2, 30, 150)
    result = fit(Model1(), 10, t, noisy(step(t - 15, 2, 1), size=0.001))
    assert result.cause.name == "time_zero"


def test_a_forgotten_background_is_the_only_warning():
    model, data = Column(source=Impulse()), columns("f2_background_not_named.csv")
    result = fit(model, 100, *data, [*FLOW, "strength"], "flux")
    assert (result.cause.name, result.warnings) == ("background", [result.cause.text])
    mended = fit(model, 100, *data, [*result.values, *result.cause.free], "flux")
    assert mended.values["velocity"] == pytest.approx(0.4, abs=0.006)
    assert (mended.verdict.grade, mended.cause) == ("good", None)


def test_a_background_that_is_also_in_the_inflow_is_named_with_it():
    result = fit(Model1(c0=13), 10, T, 3 + 10 * noisy(step(T, 2, 1.5), size=0.003))
    assert (result.cause.name, set(result.cause.free)) == ("background", {"background", "c0"})


def test_one_stray_point_is_named():
    t, c = columns("f3_one_stray_point.csv")
    free = [*FLOW, "c0", "background"]
    result = fit(Model3(), 250, t, c, free, "flux")
    assert (result.cause.point, result.warnings) == (t.size - 1, [result.cause.text])
    assert "125 at t = 150" in result.cause.text
    weights = np.arange(t.size) != result.cause.point
    mended = fit(Model3(), 250, t, c, free, "flux", weights=weights)
    assert (mended.values["velocity"], mended.verdict.grade) == (pytest.approx(3, abs=0.01), "good")


@pytest.mark.parametrize("count", [40, 7000])
def test_a_stray_point_keeps_the_callers_index(count):
    t = np.linspace(0.5, 14, count)
    c, weights = noisy(step(t, 2, 1.5), size=0.005), np.ones(count)
    c[29], weights[:5] = 9, 0
    assert fit(Model1(), 10, t, c, weights=weights).cause.point == 29


def test_missing_mass_is_laid_to_the_inlet_concentration():
    model = Column(source=Constant(1, duration=3))
    result = fit(model, 10, T, noisy(0.87 * PULSE, size=0.005))
    assert (result.cause.free, result.verdict.grade) == (("level",), "caution")
    assert "you get about 0.8" in result.cause.text


def test_missing_mass_behind_a_table_is_not_taken_for_a_tail():
    result = fit(
        Column(source=Table([0, 3], [1, 0], "step")), 10, T, noisy(0.9 * PULSE, size=0.003)
    )
    assert (result.cause.name, result.cause.free) == ("inlet_concentration", ())
    assert float(re.search(r"With (\S+) times", result.cause.text)[1]) == pytest.approx(
        0.9, abs=0.005
    )


def test_missing_mass_rules_out_good_even_where_no_cause_explains_it():
    t = np.linspace(0.5, 14, 120)
    c = 0.92 * (step(t, 2, 1.5) - step(t - 3, 2, 1.5)) * (1 + 0.06 * np.sin(5 * t))
    result = fit(Column(source=Constant(1, duration=3)), 10, t, c)
    assert (grades(result, "less solute"), result.cause) == (["caution"], None)


def test_no_cause_is_named_for_a_misfit_that_none_of_them_mends():
    result = fit(Model1(), 10, T, step(T, 2, 1.5) + 0.1 + 0.4 * np.sin(3 * T))
    assert (result.cause, result.verdict.grade) == (None, "serious")


@pytest.mark.parametrize("fault", sweep(FAULTS, quick=FAULTS.keys() - SLOW_FAULTS))
def test_most_synthetic_runs_get_their_own_cause(fault):
    right = (seed for seed in range(5) if FAULTS[fault] in score(fault, seed, steps=0).named)
    # The fifth run is only made if one of the first four has failed.
    assert len(list(islice(right, 4))) == 4
