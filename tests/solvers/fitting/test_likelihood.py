"""Fits in ln c, and fits with non-detects, against likelihoods that are minimised directly."""

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.wells import FREE, TRUTH, plume
from solvers import Model1, compare_fits, fit
from tests.solvers.fitting.experiments import FLOW, T, grades, noisy, step
from tests.solvers.fitting.sites import PLACES, sampled, strip

LATE = np.linspace(1.5, 14, 40)
C = 20 * step(LATE, 2, 1.5) * np.random.default_rng(3).lognormal(0, 0.2, LATE.size)


def likeliest(curve, measured, non_detect, start, sigma, spread=1):
    """The values and σ, and the negative log-likelihood as a function of their logarithms."""

    def cost(logs):
        *values, scale = np.exp(logs)
        normal = stats.norm(curve(*values), scale * spread)
        return -np.where(non_detect, normal.logcdf(measured), normal.logpdf(measured)).sum()

    options = {"xatol": 1e-7, "fatol": 1e-11, "maxfev": 5000}
    found = optimize.minimize(cost, np.log([*start, sigma]), method="Nelder-Mead", options=options)
    return np.exp(found.x), cost


def test_a_fit_in_logarithms_matches_curve_fit():
    def curve(t, v, D, c0):
        return np.log(c0 * step(t, v, D))

    values, covariance = optimize.curve_fit(curve, LATE, np.log(C), (2, 1.5, 20))
    residuals = np.log(C) - curve(LATE, *values)
    result = fit(Model1(velocity=100, c0=1e-3), 10, LATE, C, [*FLOW, "c0"], weights="log")
    assert list(result.values.values()) == pytest.approx(values, rel=1e-5)
    assert list(result.stderr.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert result.residuals == pytest.approx(residuals, abs=1e-5)
    assert result.ssq == pytest.approx(residuals @ residuals)
    assert result.scatter == pytest.approx(np.sqrt(np.mean(residuals**2)))
    assert result.r2 == pytest.approx(1 - np.mean(residuals**2) / np.var(np.log(C)))
    assert result.warnings == []

    slopes = optimize.approx_fprime(values, lambda values: curve(1.0, *values))
    half = stats.t.ppf(0.975, 37) * np.sqrt(slopes @ covariance @ slopes)
    edges = curve(1.0, *values) + np.array([-half, half])
    assert np.log(result.band(10, 1)) == pytest.approx(edges, abs=1e-3)
    assert result.band(10, 0) == (0, 0)


def test_fits_in_logarithms_are_compared_in_logarithms():
    simple, richer = (
        fit(Model1(c0=18), 10, LATE, C, free, weights="log") for free in (FLOW, [*FLOW, "c0"])
    )
    gain = simple.ssq / richer.ssq
    comparison = compare_fits(simple, richer)
    assert comparison.gain == pytest.approx(gain)
    assert comparison.chance == pytest.approx(stats.f.sf((gain - 1) * 37, 1, 37))
    with pytest.raises(ValueError, match="only with another that has weights='log'"):
        compare_fits(fit(Model1(c0=18), 10, LATE, C), richer)


def test_a_start_at_which_the_model_underflows_does_no_harm():
    start = Model1(velocity=1e-3, dispersion=1e-5, c0=20)
    assert not start.concentration(10, LATE).any()
    result = fit(start, 10, LATE, 20 * step(LATE, 2, 1.5), weights="log")
    assert result.values == pytest.approx({"velocity": 2, "dispersion": 1.5})


def test_a_background_is_fitted_in_logarithms():
    c = 20 * step(T, 2, 1.5) + 0.01
    result = fit(Model1(), 10, T, c, [*FLOW, "c0", "background"], weights="log")
    assert list(result.values.values()) == pytest.approx([2, 1.5, 20, 0.01])


def test_a_background_that_is_left_out_shows_as_a_pattern():
    result = fit(Model1(c0=20), 10, T, 20 * step(T, 2, 1.5) + 0.01, weights="log")
    assert grades(result, "follow a pattern") == ["caution"]


@pytest.mark.parametrize("limit", [5, 60])
def test_non_detects_in_wells_give_the_maximum_likelihood(limit):
    site = sampled(1, limit=limit)
    (*values, sigma), cost = likeliest(
        lambda *values: np.log(strip(site["x"], site["y"], site["t"], *values)),
        np.log(site["c"]),
        site["non_detect"],
        TRUTH.values(),
        0.25,
    )
    result = fit(plume(), free=FREE, **site)
    assert [*result.values.values(), result.scatter] == pytest.approx([*values, sigma], rel=1e-4)

    # The gain is the ratio of the likelihoods, to the power of 2 over the number of detects.
    held = fit(plume(decay=0.003), free=FREE[:2], **site)
    rise = cost(np.log([*held.values.values(), 0.003, held.scatter])) - cost(
        np.log([*values, sigma])
    )
    gain = np.exp(2 * rise / np.count_nonzero(~site["non_detect"]))
    assert compare_fits(held, result).gain == pytest.approx(gain, rel=1e-5)


@pytest.mark.parametrize("spread", [np.ones(T.size), np.linspace(0.5, 2, T.size)])
def test_non_detects_with_other_weights_are_censored_in_c(spread):
    c = step(T, 2, 1.5) + 0.03 * spread * np.random.default_rng(0).standard_normal(T.size)
    non_detect, c = c < 0.3, np.maximum(c, 0.3)
    best, cost = likeliest(lambda v, D: step(T, v, D), c, non_detect, (2, 1.5), 0.03, spread)
    result = fit(Model1(), 10, T, c, weights=spread**-2, non_detect=non_detect)
    assert [*result.values.values(), result.scatter] == pytest.approx(best, rel=1e-5)

    # The curvature of the likelihood gives the errors, but for the degrees of freedom.
    def gradient(logs):
        return optimize.approx_fprime(logs, cost, 1e-5)

    curvature = optimize.approx_fprime(np.log(best), gradient, 1e-5)
    detects = np.count_nonzero(~non_detect)
    errors = best * np.sqrt(np.diag(np.linalg.inv(curvature)) * detects / (detects - 2))
    assert list(result.stderr.values()) == pytest.approx(errors[:2], rel=0.05)
    half = stats.t.ppf(0.975, detects - 2) * result.stderr["velocity"]
    assert np.ptp(result.intervals["velocity"]) == pytest.approx(2 * half)


def test_the_summaries_leave_non_detects_out():
    site = sampled(1, limit=60)
    result, hidden = fit(plume(), free=FREE, **site), site["non_detect"]
    residuals = np.log(site["c"] / strip(site["x"], site["y"], site["t"], **result.values))
    assert result.residuals[~hidden] == pytest.approx(residuals[~hidden], abs=1e-6)
    assert result.residuals[hidden] == pytest.approx(np.minimum(residuals[hidden], 0), abs=1e-6)
    assert result.rmse**2 == pytest.approx(np.mean(residuals[~hidden] ** 2))
    assert result.r2 == pytest.approx(1 - result.rmse**2 / np.var(np.log(site["c"][~hidden])))


def test_a_well_that_is_always_clean_counts():
    site = sampled(places=[PLACES[0], PLACES[1], (60, 42)])
    assert site["non_detect"][-4:].all()
    start, free, limit = plume(transverse_dispersion=1), ["transverse_dispersion"], site["c"][-1]
    # By themselves, the two near wells then ask for a plume that is too wide.
    site["c"][:8] *= 0.6
    without = fit(start, free=free, **{k: v if k == "weights" else v[:8] for k, v in site.items()})
    assert without.predict(60, 3400, y=42) > 5 * limit
    assert fit(start, free=free, **site).predict(60, 3400, y=42) < 2 * limit


def test_exact_results_with_non_detects_are_met_exactly():
    result = fit(plume(decay=0.02), free=FREE, **sampled(scatter=0))
    assert result.values == pytest.approx(TRUTH, rel=1e-6)
    assert result.doubts == []


def test_flags_that_are_all_false_change_nothing():
    c = noisy(step(T, 2, 1.5))
    assert fit(Model1(), 10, T, c, non_detect=[0] * 40).report() == fit(Model1(), 10, T, c).report()


@pytest.mark.parametrize(
    ("c", "arguments", "message"),
    [
        ([1, 0, 2], {"weights": "log"}, "c is 0 at index 1; mark such a result in non_detect"),
        ([1, 2, -1], {"weights": "log"}, "needs concentrations above 0"),
        ([0, 1, 2], {"weights": "log", "non_detect": [1, 0, 0]}, "is its detection limit"),
        ([1, 1, 1], {"non_detect": True}, "every result is a non-detect"),
        ([1, 1, 2], {"non_detect": [1, 1, 0], "weights": [1, 1, 0]}, "every result is a non"),
        ([1, 1, 2], {"non_detect": [1, 0, 0], "weights": "relative"}, "use weights='log'"),
        ([1, 1, 2], {"non_detect": ["<", "", ""]}, "True or False for each point"),
        ([1, 1, 2], {"non_detect": [0, 2, 1]}, "True or False for each point"),
        ([1, 1, 2], {"non_detect": [True, False]}, "non_detect must match c in shape"),
    ],
)
def test_what_cannot_be_fitted_is_refused(c, arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(Model1(), 1, [1, 2, 3], c, **arguments)
