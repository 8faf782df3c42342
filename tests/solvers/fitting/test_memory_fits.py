"""Fitting an immobile phase, a fracture and a chain, and judging a tail."""

import numpy as np
import pytest
from scipy import stats

from solvers import Chain, Column, Constant, Daughter, Fracture, Nonequilibrium, compare_fits, fit
from tests.solvers.laplace import invert_model
from tests.sweeps import seeds

T = np.linspace(0.25, 12, 48)
STORE = ["dispersion", "equilibrium_fraction", "exchange"]
PULSE = {"inlet": "third", "source": Constant(duration=3), "retardation": 2}


def noisy(model, seed, size=0.005):
    return model.concentration(1, T, "flux") + np.random.default_rng(seed).normal(0, size, T.size)


def step_by_mpmath(model, t, species=0):
    return [invert_model(model, lambda s: 1 / s, 1, time, species=species, digits=15) for time in t]


@pytest.mark.parametrize("factor", [50, 1 / 50])
def test_two_regions_are_found_from_far_off(factor):
    t = np.geomspace(0.3, 12, 16)
    c = step_by_mpmath(Nonequilibrium(dispersion=0.05, equilibrium_fraction=0.6, exchange=0.7), t)
    share = min(0.6 * factor, 1)
    start = Nonequilibrium(dispersion=0.05 * factor, equilibrium_fraction=share, exchange=factor)
    result = fit(start, 1, t, c, STORE)
    assert list(result.values.values()) == pytest.approx([0.05, 0.6, 0.7], rel=1e-4)
    assert (result.derived["omega"], result.verdict.grade) == (pytest.approx(0.7, rel=1e-4), "good")


def test_a_fractures_uptake_is_found():
    t = np.geomspace(0.5, 40, 12)
    c = step_by_mpmath(Fracture(matrix_uptake=1.3), t)
    result = fit(
        Fracture(matrix_uptake=0.01, dispersion=5), 1, t, c, ["dispersion", "matrix_uptake"]
    )
    assert list(result.values.values()) == pytest.approx([0.1, 1.3], rel=1e-4)


def test_a_daughters_values_are_found_from_its_own_curve():
    t = np.geomspace(0.7, 9, 10)
    c = step_by_mpmath(Chain(decay=0.5, daughters=[Daughter(3, 0.2)]), t, species=1)
    start = Chain(decay=0.5, daughters=[Daughter(1, 4, name="TCE")])
    result = fit(start, 1, t, c, ["daughter1_retardation", "daughter1_decay"], species=1)
    assert list(result.values.values()) == pytest.approx([3, 0.2], rel=1e-4)
    assert (result.model.species()[1], start.daughters[0].decay) == ("TCE", 4)
    assert result.held["daughter1_mass_yield"] == 1


@pytest.mark.parametrize("exchange", [1e-4, 300])
@pytest.mark.parametrize("seed", range(2))
def test_a_store_that_is_too_slow_or_too_quick_to_show_is_not_determined(exchange, seed):
    c = noisy(Nonequilibrium(**PULSE, exchange=exchange), seed)
    result = fit(Nonequilibrium(**PULSE), 1, T, c, [*STORE, "retardation"], "flux")
    assert result.verdict.grade == "serious"
    assert any("show no exchange" in text for text in result.warnings)


@pytest.mark.parametrize("seed", seeds(3, quick=1))
@pytest.mark.parametrize("has_store", [True, False])
def test_a_tail_is_noticed_and_only_a_real_store_earns_its_place(has_store, seed):
    c = noisy(Nonequilibrium(**PULSE, dispersion=0.02, exchange=0.6 if has_store else 1e9), seed)
    simple = fit(Column(**PULSE), 1, T, c, ["dispersion", "retardation"], "flux")
    richer = fit(Nonequilibrium(**PULSE), 1, T, c, [*STORE, "retardation"], "flux")
    assert (simple.leaves_tail(), richer.leaves_tail()) == (has_store, False)
    comparison = compare_fits(simple, richer)
    assert comparison.earned == has_store
    assert ("not worth having" in comparison.text) != has_store
    assert comparison.gain == pytest.approx(simple.ssq / richer.ssq)


def test_a_gain_that_chance_would_often_give_does_not_earn_a_parameter():
    t, scatter = np.linspace(0.5, 2, 6), 0.01 * np.array([1, -1, 0.5, 1, -1, 1.5])
    c = Column().concentration(1, t) + scatter + 0.006
    simple, richer = (
        fit(Column(), 1, t, c, ["dispersion", *more]) for more in ([], ["background"])
    )
    comparison = compare_fits(simple, richer)
    assert comparison.chance == pytest.approx(stats.f.sf(4 * (simple.ssq / richer.ssq - 1), 1, 4))
    assert (comparison.gain > 1.25, 0.05 < comparison.chance < 0.5) == (True, True)
    assert (comparison.earned, "could be chance" in comparison.text) == (False, True)


def test_only_fits_to_the_same_points_are_compared():
    c = noisy(Column(), 0)
    one, other = fit(Column(), 1, T, c, ["velocity"]), fit(Column(), 1, T, 2 * c)
    with pytest.raises(ValueError, match="same points"):
        compare_fits(one, other)
    with pytest.raises(ValueError, match="more free values"):
        compare_fits(one, one)
