"""Ranges carried through a function, against distributions and indices that are known exactly."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from solvers import Constant, Model1, Plume, fit, propagate

Z = stats.norm.ppf(0.95)


def test_two_ends_above_zero_are_the_percentiles_of_a_lognormal():
    spread = propagate(lambda a: a, {"a": (3, 12)})
    exact = stats.lognorm(math.log(2) / Z, scale=6)
    percents = np.array([5, 25, 50, 95])
    assert spread.percentile(percents) == pytest.approx(exact.ppf(percents / 100), 3e-3)
    assert spread.chance_above(8) == pytest.approx(exact.sf(8), abs=2e-3)


def test_any_other_range_is_normal():
    spread = propagate(lambda a: a, {"a": (-1, 5)})
    exact = stats.norm(2, 3 / Z)
    assert spread.percentile([5, 25, 95]) == pytest.approx(exact.ppf([0.05, 0.25, 0.95]), abs=0.02)


@pytest.mark.parametrize(
    ("name", "ends", "bounds", "extremes"),
    [
        ("decay", (0, 0.1), None, (0, math.inf)),
        ("porosity", (0.2, 0.95), None, (0, 1)),
        ("a", (1, 4), {"a": (0.9, 4.5)}, (0.9, 4.5)),
    ],
)
def test_draws_stay_within_the_bounds_and_the_ends_stay_percentiles(name, ends, bounds, extremes):
    spread = propagate(lambda **drawn: drawn[name], {name: ends}, bounds=bounds)
    assert extremes[0] <= spread.answers.min() < spread.answers.max() <= extremes[1]
    assert spread.percentile([5, 95]) == pytest.approx(ends, rel=5e-3, abs=5e-4)


def test_a_product_is_ranked_by_the_variances_of_its_logarithms():
    spread = propagate(lambda a, b, c: a**2 * b, {"b": (1, 9), "c": (1, 100), "a": (1, 9)})
    assert list(spread.importance) == ["a", "b", "c"]
    assert spread.importance == pytest.approx({"a": 0.8, "b": 0.2, "c": 0}, abs=0.02)


def test_an_answer_of_either_sign_is_ranked_as_it_is_with_its_interactions():
    # For standard normal a and b, a + ab has the variance 2, of which b has a part in one half.
    spread = propagate(lambda a, b: a + a * b, {"a": (-Z, Z), "b": (-Z, Z)}, count=8192)
    assert spread.importance == pytest.approx({"a": 1, "b": 0.5}, abs=0.03)


def test_an_array_is_treated_element_by_element():
    spread = propagate(lambda a, b: [[a, b, 7]], {"a": (1, 4), "b": (10, 40)})
    assert spread.percentile([5, 95]) == pytest.approx(np.array([[[1, 10, 7]], [[4, 40, 7]]]), 5e-3)
    a, b = stats.lognorm(math.log(2) / Z, scale=np.array([2, 20])).sf(7)
    assert spread.chance_above(7) == pytest.approx(np.array([[a, b, 0]]), abs=2e-3)
    assert spread.importance["a"] == pytest.approx(np.array([[1, 0, 0]]), abs=0.02)


def test_an_answer_may_be_infinite():
    spread = propagate(lambda a, b: a if a < 3 else math.inf, {"a": (1, 4), "b": (1, 2)})
    assert spread.percentile([5, 95]) == pytest.approx([1, math.inf], 5e-3)
    assert spread.importance == pytest.approx({"a": 1, "b": 0}, abs=0.03)


def test_the_draws_depend_on_the_seed_and_not_on_the_order():
    def answers(ranges, seed):
        return propagate(lambda a, b: a / b, ranges, seed, count=16).answers.tolist()

    ranges = {"a": (1, 2), "b": (3, 9)}
    assert answers(ranges, 0) == answers(dict(reversed(ranges.items())), 0) != answers(ranges, 1)


def test_correlated_inputs_vary_together_and_are_ranked_together():
    ranges = dict.fromkeys("abc", (-Z, Z))
    spread = propagate(lambda a, b, c: a + b + c, ranges, correlations={("a", "c"): 0.5})
    assert spread.percentile(95) == pytest.approx(2 * Z, 0.03)
    assert spread.importance == pytest.approx({"a + c": 0.75, "b": 0.25}, abs=0.02)


def test_a_fit_hands_over_its_covariance():
    t = np.linspace(4, 20, 40)
    c = Model1(velocity=1, dispersion=0.5, c0=2).concentration(10, t)
    c += np.random.default_rng(3).normal(0, 0.02, t.size)
    result = fit(Model1(c0=2), 10, t, c, ["velocity", "dispersion", "c0"])
    spread = propagate(lambda **values: Model1(**values).concentration(10, 14), {}, fitted=result)
    low, high = result.band(10, 14)
    # The fit's own band is linear, and reaches Student's 97.5th percentile.
    half = (high - low) / 2 * stats.t.ppf(0.95, 37) / stats.t.ppf(0.975, 37)
    assert np.diff(spread.percentile([5, 95])) / 2 == pytest.approx(half, 0.04)


def test_a_value_that_the_fit_left_open_needs_a_range():
    t = np.linspace(4, 20, 40)
    c = Model1(velocity=1).concentration(10, t) + np.random.default_rng(3).normal(0, 0.01, 40)
    result = fit(Model1(), 10, t, c, ["velocity", "dispersion", "retardation"])
    with pytest.raises(ValueError, match="did not determine velocity"):
        propagate(lambda **values: 1, {}, fitted=result)


def test_the_site_whose_forecast_is_known_from_quadratures():
    def at_well(conductivity, half_life, transverse):
        v = conductivity * 0.005 / 0.25
        flow = {"velocity": v, "dispersion": 8 * v, "transverse_dispersion": transverse * v}
        soil = {"retardation": 1.6, "decay": math.log(2) / half_life}
        return Plume(**flow, **soil, source_width=15, source=Constant(1e4)).steady_state(250)

    ranges = {"conductivity": (3, 12), "half_life": (200, 450), "transverse": (0.4, 1.6)}
    spread = propagate(at_well, ranges)
    assert spread.percentile([5, 50, 95]) == pytest.approx([0.017, 5.83, 144], 0.1)
    assert spread.chance_above(5) == pytest.approx(0.52, abs=0.01)
    exact = {"conductivity": 0.75, "half_life": 0.27, "transverse": 0.005}
    assert spread.importance == pytest.approx(exact, abs=0.03)


@pytest.mark.parametrize(
    ("ranges", "options", "words"),
    [
        ({}, {}, "at least one range"),
        ({"a": (2, 1)}, {}, "the lower first"),
        ({"a": (1, math.inf)}, {}, "two finite ends"),
        ({"a": (1, None)}, {}, "two finite ends"),
        ({"a": 3}, {}, "must be two numbers"),
        ({"a": "12"}, {}, "must be two numbers"),
        ({"a": (1, 2, 3)}, {}, "must be two numbers"),
        ({"porosity": (20, 40)}, {}, "within its bounds, 0 to 1"),
        ({"a": (1, 2)}, {"count": 1000}, "power of 2"),
        ({"a": (1, 2)}, {"bounds": {"b": (0, 1)}}, "b has bounds but no range"),
        ({"a": (1, 2)}, {"correlations": {("a", "b"): 0.5}}, "two names that have ranges"),
        (dict.fromkeys("ab", (1, 2)), {"correlations": {("a", "b"): 2}}, "from -1 to 1"),
        (
            dict.fromkeys("abc", (1, 2)),
            {"correlations": {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}},
            "contradict",
        ),
    ],
)
def test_what_is_no_range_is_refused(ranges, options, words):
    with pytest.raises(ValueError, match=words):
        propagate(lambda **drawn: 1, ranges, **options)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda a: None, "a number or an array"),
        (lambda a: math.nan, "returned NaN"),
        (lambda a: [1] * int(a), "changed its shape"),
    ],
)
def test_a_bad_answer_is_refused_with_its_draw(function, words):
    with pytest.raises(ValueError, match=words) as refusal:
        propagate(function, {"a": (1, 9)})
    assert refusal.value.__notes__[0].startswith("The draw was a=")


def test_the_package_is_imported_without_scipys_statistics():
    code = "import solvers, sys; sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
