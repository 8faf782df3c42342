"""All the wells of a site are fitted together."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize

from benchmarks.wells import C0, FREE, TRUTH, V, benzene, large_site, plume
from solvers import Model1, Plume, Spill, compare_fits, fit
from tests.solvers.fitting.experiments import columns
from tests.solvers.fitting.sites import sampled, strip


def cloud(where, mass, v, D, Dy):
    """A point spill in two dimensions, with a porosity of 0.3."""
    x, y, t = where
    exponent = -((x - v * t) ** 2) / (4 * D * t) - y**2 / (4 * Dy * t)
    return mass / (0.3 * 4 * np.pi * t * np.sqrt(D * Dy)) * np.exp(exponent)


def test_the_benzene_site_gives_the_values_that_quadrature_gave():
    result = fit(plume(), free=FREE, **benzene())
    assert result.derived["dispersivity"] == pytest.approx(7.44, abs=0.005)
    assert result.derived["transverse_dispersivity"] == pytest.approx(0.716, abs=0.0005)
    assert result.derived["half_life"] == pytest.approx(310, abs=0.5)
    assert result.scatter == pytest.approx(0.246, abs=0.0005)
    assert (result.doubts, result.undetermined) == ([], [])
    error = result.stderr["transverse_dispersion"] / V
    assert result.derived_stderr["transverse_dispersivity"] == pytest.approx(error)
    assert "40 points (11 not detected)" in result.report()


@pytest.fixture(scope="module")
def best_with_the_source():
    return fit(plume(), free=[*FREE, "level"], **benzene()).values


@pytest.mark.parametrize("off", list(itertools.product([0.1, 10], repeat=3)))
def test_poor_starting_values_lead_to_the_same_fit(off, best_with_the_source):
    changes = {name: TRUTH[name] * factor for name, factor in zip(FREE, off, strict=True)}
    start = plume(level=C0 * (1000 if math.prod(off) > 1 else 0.001), **changes)
    result = fit(start, free=[*FREE, "level"], **benzene())
    assert result.values == pytest.approx(best_with_the_source, rel=1e-4)


def test_a_spill_at_two_wells_matches_curve_fit():
    t, *c = columns("w2_slug_at_two_wells.csv")
    x, y = np.array([[20], [35]]), np.array([[0], [3]])
    free = ["mass", "velocity", "dispersion", "transverse_dispersion"]
    result = fit(Spill(porosity=0.3), x, t, c, free, y=y)
    where = np.reshape(np.broadcast_arrays(x, y, t), (3, -1))
    values, covariance = optimize.curve_fit(cloud, where, np.ravel(c), (500, 0.4, 0.6, 0.06))
    assert list(result.values.values()) == pytest.approx(values, rel=1e-5)
    assert result.values["mass"] == pytest.approx(500, rel=0.01)
    by_name = [[result.covariance[a][b] for b in free] for a in free]
    assert by_name == pytest.approx(covariance, rel=1e-3)
    assert result.residuals == pytest.approx(np.ravel(c) - cloud(where, *values), abs=1e-4)
    assert result.predict(28, 60, y=2) == pytest.approx(cloud((28, 2, 60), *values), rel=1e-5)
    low, high = result.band(35, t, y=3)
    assert (low + high) / 2 == pytest.approx(cloud((35, 3, t), *values), abs=1e-4)
    assert result.scatter == pytest.approx(result.rmse)
    assert result.warnings == []


def test_depths_give_the_vertical_dispersivity():
    shape = {"dimensions": 3, "source_height": 3, "position": "water_table"}
    truth = plume(vertical_dispersion=0.05 * V, **shape)
    x, z = np.array([[20], [60], [120]]), np.array([0, 2, 5, 9])
    c = truth.concentration(x, 3000, y=4, z=z)
    result = fit(plume(**shape), x, 3000, c, ["vertical_dispersion"], y=4, z=z, weights="log")
    assert result.derived == pytest.approx({"vertical_dispersivity": 0.05})
    assert result.predict(x, 3000, 4, z) == pytest.approx(c)


def test_a_hundred_wells_are_fitted_from_a_poor_start():
    result = fit(plume(dispersion=10, decay=0.02), free=FREE, **large_site())
    assert result.values == pytest.approx(TRUTH, rel=0.03)
    assert result.warnings == []


@pytest.mark.exhaustive
def test_intervals_and_bands_cover_the_truth_as_often_as_they_should():
    covered, serious = [], 0
    for seed in range(100):
        result = fit(plume(), free=FREE, **sampled(seed))
        spans = [*result.intervals.values(), result.band(200, 3000, y=10)]
        truths = [*TRUTH.values(), strip(200, 10, 3000, **TRUTH)]
        covered.append([low < true < high for (low, high), true in zip(spans, truths, strict=True)])
        serious += result.verdict.grade == "serious"
    # 99% of all honest runs of 100 fall between these counts.
    assert all(89 <= count <= 99 for count in np.sum(covered, axis=0))
    assert serious <= 2


def test_decay_earns_its_place_and_a_source_width_does_not():
    results = benzene()
    without, usual, wider = (
        fit(plume(decay=0), free=free, **results)
        for free in (FREE[:2], FREE, [*FREE, "source_width"])
    )
    assert compare_fits(without, usual).earned
    assert not compare_fits(usual, wider).earned
    for other in ({"y": -results["y"] + 1}, {"non_detect": None}):
        with pytest.raises(ValueError, match="same points"):
            compare_fits(without, fit(plume(), free=FREE, **results | other))


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (Model1(), {"y": 0}, "Model1 has no y, because its solute does not spread across"),
        (Plume(), {"z": [0, 1, 2]}, "in 2-D the solute does not spread along z.*dimensions=3"),
        (Spill(dimensions=1), {"y": 1}, "in 1-D the solute does not spread along y"),
        (Plume(), {"y": [1, 2]}, r"y must match c in shape, \(3,\), not be \(2,\)"),
        (Plume(), {"y": [1, 2, math.nan]}, "y must be finite"),
        (Plume(), {"y": 1, "free": ["y"]}, "y is given for each point"),
        (Plume(dimensions=3, position="water_table"), {"z": -1}, "below the water table"),
        (Plume(), {"wells": ["A", "B"]}, "wells must match c in shape"),
        (Plume(), {"wells": ["A", None, "B"]}, "the name of its well, not None"),
    ],
)
def test_places_that_make_no_sense_are_refused(model, arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(model, 1, [1, 2, 3], [0.1, 0.2, 0.3], **arguments)


def test_a_column_predicts_nothing_to_its_side():
    result = fit(Model1(), 1, [1, 2, 3], [0.5, 0.8, 0.9])
    for method in (result.predict, result.band):
        with pytest.raises(ValueError, match="Model1 has no y"):
            method(1, 2, y=3)
