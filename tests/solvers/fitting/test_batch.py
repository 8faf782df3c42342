"""Batch tests, against SciPy's own regressions and against known truths."""

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

from solvers import compare_isotherms, fit_isotherm

C = np.array([0.4, 1.1, 2.3, 4.9, 9.5, 17.0, 31.0])
NOISE = 1 + 0.03 * np.random.default_rng(3).standard_normal(C.size)
FORMS = {
    "linear": (lambda c, kd: kd * c, [2.5]),
    "freundlich": (lambda c, K, n: K * c**n, [3.0, 0.6]),
    "langmuir": (lambda c, top, K: top * K * c / (1 + K * c), [20.0, 0.25]),
}


@pytest.mark.parametrize("form", FORMS)
def test_least_squares_is_that_of_scipy(form):
    curve, truth = FORMS[form]
    s = curve(C, *truth) * NOISE
    values, covariance = curve_fit(curve, C, s, truth, xtol=1e-14, ftol=1e-14)
    found = fit_isotherm(C, s, form)
    assert list(found.values.values()) == pytest.approx(values, rel=1e-7)
    assert list(found.stderr.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-5)
    assert (found.method, found.warnings) == ("least_squares", [])
    # The fit does not depend on the units.
    assert fit_isotherm(1e-9 * C, 1e6 * s, form).predict(1e-9 * C) == pytest.approx(
        1e6 * curve(C, *values)
    )


def test_the_straight_line_forms_are_regressions():
    s = FORMS["langmuir"][0](C, 20, 0.25) * NOISE
    line, found = (
        linregress(np.log10(C), np.log10(s)),
        fit_isotherm(C, s, "freundlich", "linearised"),
    )
    assert found.values == pytest.approx(
        {"coefficient": 10**line.intercept, "exponent": line.slope}
    )
    assert found.stderr["exponent"] == pytest.approx(line.stderr)
    line, found = linregress(C, C / s), fit_isotherm(C, s, "langmuir", "linearised")
    assert found.values == pytest.approx(
        {"capacity": 1 / line.slope, "affinity": line.slope / line.intercept}
    )
    assert found.stderr["capacity"] == pytest.approx(line.stderr / line.slope**2)
    line, found = linregress(C, s), fit_isotherm(C, s, "linear", intercept=True)
    assert found.values == pytest.approx({"distribution": line.slope, "intercept": line.intercept})
    assert found.r2 == pytest.approx(line.rvalue**2)


def test_retardation_is_by_the_chord_or_the_tangent():
    found = fit_isotherm(C, 3 * np.sqrt(C))
    assert found.retardation(9, 1.5, 0.3) == pytest.approx(6)
    assert found.retardation(9, 1.5, 0.3, tangent=True) == pytest.approx(3.5)


@pytest.mark.parametrize("form", FORMS)
def test_the_verdict_seldom_rules_out_the_true_form(form):
    (curve, truth), noise = FORMS[form], np.random.default_rng(0).standard_normal((60, C.size))
    exact = curve(C, *truth)
    found = [compare_isotherms(C, exact + 0.01 * exact.max() * row).forms for row in noise]
    assert np.mean([form in forms for forms in found]) >= 0.9
    assert np.mean([forms == [form] for forms in found]) >= 0.8


@pytest.mark.parametrize(
    ("c", "s", "arguments", "message"),
    [
        ([1, 2], [1, 2], ["freundlich"], "too few points: this isotherm needs at least 3"),
        ([2, 2, 2], [1, 2, 3], ["langmuir"], "two different concentrations"),
        (
            [0, 1, 2],
            [0, 1, 2],
            ["freundlich", "linearised"],
            "logarithm needs every concentration above 0",
        ),
        (
            [1, 2, 3],
            [-1, 1, 2],
            ["langmuir", "linearised"],
            "every sorbed mass above 0, but one is -1",
        ),
        ([1, 2, 3], [-1, -2, -3], ["linear"], "no sorption to fit"),
        ([1, 2, 3], [2, 4, 6], ["langmuir"], "never bend"),
        ([1, 2, 3], [1, 4, 9], ["langmuir", "linearised"], "never bend"),
        ([1, 2, 3], [3, 2, 1], ["freundlich"], "does not rise"),
        ([1, -2, 3], [1, 2, 3], ["linear"], "cannot be negative"),
        ([1, 2, 3], [1, np.nan, 3], ["linear"], "sorbed must be finite"),
        ([1, 2, 3], [1, 2], ["linear"], "one length"),
        ([1, 2, 3], [1, 2, 3], ["bet"], "form must be"),
    ],
)
def test_what_cannot_be_fitted_is_said_plainly(c, s, arguments, message):
    with pytest.raises(ValueError, match=message):
        fit_isotherm(c, s, *arguments)


def test_least_squares_takes_a_blank_and_names_a_negative_mass():
    found = fit_isotherm([0, 0.1, 1, 2, 4, 8], [0, -0.05, 1, 1.5, 2, 2.9])
    assert "negative at 1 of the points" in found.warnings[0]


def test_a_porosity_in_per_cent_is_refused():
    with pytest.raises(ValueError, match="porosity between 0 and 1"):
        fit_isotherm(C, 2 * C, "linear").retardation(1, bulk_density=1.6, porosity=30)


def test_no_form_is_supported_by_points_that_only_scatter():
    assert compare_isotherms([1, 2, 3, 4, 5, 6], [4, 1, 30, 2, 5, 14]).forms == []
