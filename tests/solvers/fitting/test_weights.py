import numpy as np
import pytest
from scipy import optimize, stats

from solvers import Column, Impulse, Model1, fit
from tests.solvers.fitting.experiments import FLOW, T, noisy, slug, step

# Two thirds of this record lie below 1% of the peak.
LONG = np.linspace(0.5, 40, 80)
TRUTH = (2, 1.5, 7)


def fit_slug(c, **options):
    return fit(Column(source=Impulse()), 10, LONG, c, [*FLOW, "strength"], **options)


def measured(seed, baseline_noise=0.0, share=0.1):
    relative, absolute = np.random.default_rng(seed).standard_normal((2, LONG.size))
    return slug(LONG, *TRUTH) * (1 + share * relative) + baseline_noise * absolute


@pytest.mark.parametrize("factor", [1e-20, 1, 1e20])
def test_an_array_of_weights_matches_curve_fit_in_any_units(factor):
    sigma = np.geomspace(0.001, 0.1, T.size)
    c = step(T, 2, 1.5) + sigma * np.random.default_rng(0).standard_normal(T.size)
    values, covariance = optimize.curve_fit(step, T, c, (2, 1.5), sigma=sigma)
    result = fit(Model1(), 10, T, c, weights=factor / sigma**2)
    assert list(result.values.values()) == pytest.approx(values, rel=1e-6)
    assert list(result.stderr.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert result.residuals == pytest.approx(c - step(T, *values), abs=1e-6)
    assert result.ssq == pytest.approx(np.sum((c - step(T, *values)) ** 2))


def test_a_weight_of_zero_leaves_a_point_out_but_keeps_its_residual():
    c, kept = noisy(step(T, 2, 1.5)), np.arange(T.size) % 4 > 0
    c[~kept] = 99
    values, covariance = optimize.curve_fit(step, T[kept], c[kept], (2, 1.5))
    result = fit(Model1(), 10, T, c, weights=kept)
    assert list(result.stderr.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert result.residuals == pytest.approx(c - step(T, *values), abs=1e-6)
    assert result.warnings == []


def test_relative_weights_follow_the_fitted_curve_above_the_background():
    c, values = measured(0), TRUTH
    for _ in range(20):
        curve = slug(LONG, *values)
        sigma = np.hypot(curve, 0.01 * curve.max())
        values, _ = optimize.curve_fit(slug, LONG, c, values, sigma=sigma)
    result = fit_slug(c + 30, weights="relative", background=30)
    assert list(result.values.values()) == pytest.approx(values, rel=1e-5)


@pytest.mark.parametrize("baseline_noise", [0, 0.015])
@pytest.mark.exhaustive
def test_relative_intervals_and_bands_cover_the_truth_95_times_in_100(baseline_noise):
    covered, truths = [], (*TRUTH, *slug(np.array([4.0, 10.0]), *TRUTH))
    for seed in range(50):
        result = fit_slug(measured(seed, baseline_noise), weights="relative")
        spans = [*result.intervals.values(), result.band(10, 4), result.band(10, 10)]
        covered.append([low < true < high for (low, high), true in zip(spans, truths, strict=True)])
    low, _ = stats.binom.interval(0.99, 50, 0.95)
    assert np.sum(covered, axis=0).min() >= low
    assert np.mean(covered) < 0.99


def test_a_long_noisy_baseline_does_not_fail_a_good_relative_fit():
    t = np.linspace(0.1, 1500, 6000)
    c = noisy(slug(t, *TRUTH), size=0.03)
    result = fit(Column(source=Impulse()), 10, t, c, [*FLOW, "strength"], weights="relative")
    assert result.verdict.grade == "good"


def test_relative_weights_on_a_record_of_zeros_give_a_verdict():
    assert fit(Model1(c0=0), 10, T, 0 * T, weights="relative").verdict.grade == "serious"


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("sqrt", "weights must be 'equal', 'relative', 'log' or an array, not 'sqrt'"),
        (T[1:], r"the shape of c, \(40,\), not \(39,\)"),
        (-T, "weights must be 0 or more"),
        (0 * T, "weights are all 0"),
        (np.inf * T, "weights must be finite"),
        (None, "weights must be real numbers"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(ValueError, match=message):
        fit(Model1(), 10, T, T, weights=weights)
