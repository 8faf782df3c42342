"""The grid's value depends on the question alone, and its flux is right or warned of."""

import json
import os
import subprocess
import sys
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from solvers import (
    AccuracyWarning,
    Column,
    Constant,
    Freundlich,
    Langmuir,
    SteepFrontWarning,
    quickly,
)
from solvers._numerics.grid import column, record

UNIT = {"bulk_density": 1, "porosity": 1}
ACCURACY = 2e-3


def one_by_one(model, x, t):
    """The flux concentration at each point, and whether it came with a warning."""
    found = []
    for point in np.broadcast(x, t):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SteepFrontWarning)
            found.append((model.concentration(*point, "flux"), bool(caught)))
    c, warned = np.transpose(found)
    return c, warned.astype(bool)


@pytest.mark.filterwarnings("ignore::solvers.SteepFrontWarning")
@pytest.mark.parametrize("kind", ["resident", "flux"])
def test_a_value_does_not_depend_on_what_was_asked_before_or_beside_it(kind):
    model = Freundlich(coefficient=0.6, exponent=0.65, bulk_density=1.6, porosity=0.3)
    model.param.update(dispersion=0.8, inlet="third", source=Constant(10))
    column._kept.clear()
    alone = model.concentration(20, 38, kind)
    for x, t in [(1e-3, 1e-4), (200, 500), (20, 1e9), (np.linspace(0, 60, 9), 37.9)]:
        column._kept.clear()
        model.concentration(x, t, kind)
        assert model.concentration(20, 38, kind) == alone
        column._kept.clear()
        assert model.concentration([np.max(x), 20], [t, 38], kind)[1] == alone


@pytest.mark.parametrize("seed", range(6))
def test_an_array_holds_what_its_points_give_alone(seed):
    draw = np.random.default_rng(seed)
    model = Langmuir(
        affinity=draw.uniform(0.2, 5), velocity=[1, 0, -0.2][seed % 3], decay=seed // 3
    )
    model.source = Constant(1, duration=1)
    x, t = 10 ** draw.uniform(-4, 1, 12), 10 ** draw.uniform(-4, 2, 12)
    together = model.concentration(x, t)
    for i in draw.permutation(12):
        column._kept.clear()
        assert model.concentration(x[i], t[i]) == together[i]


def test_the_flux_near_the_foot_at_a_low_peclet_number():
    model = Freundlich(coefficient=0.025682, exponent=0.4, bulk_density=1.61, porosity=0.27)
    model.param.update(velocity=0.01166, dispersion=0.020512, inlet="third")
    model.source = Constant(0.022294)
    # The expected value is from SciPy's LSODA on 1,500 even cells.
    flux = model.concentration(6.4791, 877.16, "flux")
    assert flux == pytest.approx(0.00419, abs=ACCURACY * 0.022294)


@pytest.mark.parametrize("exponent", [0.3, 0.4, 0.5, 0.7])
def test_the_flux_of_the_travelling_wave_is_right_or_warned_of(exponent):
    n, peclet = exponent, 100
    model = Freundlich(**UNIT, coefficient=9, exponent=n, dispersion=1 / peclet, inlet="third")
    # D dc/dξ = v(c − u/R) with R = 10 has this solution, and its flux concentration is u/R.
    wave = lambda c: np.log(1 - c ** (1 - n)) / (0.9 * (1 - n))  # noqa: E731
    shift = quad(lambda c: wave(c) * (0.1 + 0.9 * n * c ** (n - 1)), 0, 1)[0]
    c = np.linspace(0, 0.99, 200) ** (1 / n)
    x = 1 + (np.append(wave(c), np.geomspace(1e-3, 1, 30)) - shift) / peclet
    right = np.append(0.1 * c + 0.9 * c**n, np.zeros(30))
    flux, warned = one_by_one(model, x, 10)
    assert flux[~warned] == pytest.approx(right[~warned], abs=ACCURACY)
    # Only the foot is in doubt: half of D/v, of a front that is several D/v wide.
    assert np.abs(x[warned] - x[0]).max(initial=0) < 0.5 / peclet
    assert warned.any() == (n < 0.6)


def test_a_limit_at_the_steep_foot_is_found_without_a_warning():
    model = Freundlich(**UNIT, coefficient=9, exponent=0.3, dispersion=0.01, inlet="third")
    ((start, _),) = model.exceedance(1, 0.01, "flux")
    ((_, reach),) = model.plume(start, 0.01, "flux")
    # The foot of the travelling wave is ahead of its mean place, which is t/R.
    lead = -quad(lambda c: np.log(1 - c**0.7) / 0.63 * (0.1 + 0.27 * c**-0.7), 0, 1)[0] / 100
    assert (start, reach) == pytest.approx((10 * (1 - lead), 1), rel=1e-3)


def test_a_quick_curve_is_good_to_its_bound_and_leaves_no_trace():
    model, x = Freundlich(**UNIT, coefficient=1, exponent=1 + 1e-9), np.linspace(0, 6, 50)
    column._kept.clear()
    before = model.concentration(x, 6)
    with quickly():
        assert model.concentration(x, 6) == pytest.approx(
            Column(retardation=2).concentration(x, 6), abs=2e-2
        )
    assert model.concentration(x, 6).tolist() == before.tolist()


def test_the_solutions_that_are_kept_take_no_more_memory_than_they_count(monkeypatch):
    monkeypatch.setattr(column, "_kept", column.LRUCache(2e6, lambda solution: solution.nbytes))
    monkeypatch.setattr(record, "_blocks", column.LRUCache(2e6, record._bytes))
    Freundlich().concentration(1, 1)
    tracemalloc.start()
    try:
        for coefficient in np.linspace(0.2, 2, 40):
            Freundlich(coefficient=coefficient).concentration(3, np.linspace(1, 40, 9))
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert 1 < len(column._kept) < 40
    # The isotherms' tables are kept apart, and take about 1 MB.
    assert held < 4e6 + 1.5e6


_VALUES = """
from solvers import *
with quickly():
    model = Langmuir(source=Sinusoid(1, 0.5, 2, duration=1), decay=0.1, dispersion=0.3, length=1)
    found = [model.concentration([0.3, 1], 1.2, kind) for kind in ("resident", "flux")]
    print([*map(float, [*found[0], *found[1], model.mass_balance(1.2).decayed])])
"""


def test_the_machine_code_does_what_its_python_does():
    """Numba has been seen to translate a `while True` loop wrongly, with no error."""
    compiled, plain = (
        subprocess.check_output(
            [sys.executable, "-W", "ignore", "-c", _VALUES],
            env=os.environ | {"NUMBA_DISABLE_JIT": flag},
            cwd=Path(__file__).parents[3],
        )
        for flag in "01"
    )
    assert json.loads(compiled) == pytest.approx(json.loads(plain), abs=1e-10)


def test_the_other_models_do_not_load_numba():
    script = "import sys, solvers; solvers.Plume().peak(1); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_point_that_is_out_of_reach_leaves_a_near_one_as_it_is():
    model = Freundlich(coefficient=1.5, exponent=0.6, velocity=0.5, inlet="third")
    with pytest.warns(AccuracyWarning, match="too wide from x = 400 on"):
        near, _ = model.concentration([6, 400], [100, 9000])
    assert 0.1 < near == model.concentration(6, 100) < 0.9


def test_a_column_with_decay_stops_marching_once_it_is_steady():
    model = Freundlich(**UNIT, coefficient=1, exponent=1 + 1e-9, decay=0.2, inlet="third")
    steady = Column(retardation=2, decay=0.2, inlet="third").steady_state(1, "flux")
    column._kept.clear()
    assert model.concentration(1, 1e40, "flux") == pytest.approx(steady, abs=ACCURACY)
    (solution,) = column._kept.values()
    assert solution._record._ends[-1] < 1e4
