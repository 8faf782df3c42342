"""The models that are found by Laplace inversion: their limits, their edges and their sources."""

import itertools
import math
import tracemalloc
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.special import erfc, i0e

from solvers import (
    AccuracyWarning,
    Chain,
    Column,
    Constant,
    Daughter,
    Exponential,
    Fracture,
    Function,
    Impulse,
    Nonequilibrium,
    Sinusoid,
    Table,
)
from solvers._parameters.quantity import quantities
from tests.solvers.laplace import invert_model
from tests.solvers.models.test_interface import allowed

RANDOM = np.random.default_rng(1)
SOURCES = {
    "pulse": Constant(2, duration=1.5),
    "fading": Exponential(1, 0.7, 0.2, duration=4),
    "periodic": Sinusoid(1, 0.8, 0.9),
    "impulse": Impulse(0.3),
    "steps": Table([0.2, 1, 1.1, 3], [1, 0.2, 2, 0.5], "step"),
    "steep table": Table([0, 1, 1 + 1e-9, 2, 2.5], [0, 0, 1, 1, 0.3]),
    "long table": Table(np.cumsum(RANDOM.random(1000)) / 60, RANDOM.random(1000)),
    "function": Function(lambda t: math.sin(t * t) ** 2 + (t > 2), duration=5),
}
PLAIN = [
    (Nonequilibrium, {"equilibrium_fraction": 1}),
    (Nonequilibrium, {"equilibrium_fraction": 1, "exchange": 0}),
    (Nonequilibrium, {"exchange": 1e14}),
    (Fracture, {"matrix_uptake": 0}),
    (Chain, {}),
]
MEMORY = [
    Nonequilibrium(retardation=3, decay=0.1, equilibrium_fraction=0.3, exchange=0.8),
    Fracture(retardation=1.5, decay=0.05, matrix_uptake=0.7),
    Chain(retardation=3, decay=0.4, daughters=[Daughter(1, 0.2, 0.7), Daughter(2, 0.1, 0.9)]),
]
each_model = pytest.mark.parametrize("model", MEMORY, ids=lambda model: type(model).__name__)


def changed(model, **values):
    return type(model)(**{k: v for k, v in model.param.values().items() if k != "name"} | values)


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize("dispersion", [3, 0.02, 2e-4])
def test_without_memory_each_model_is_the_plain_column(name, dispersion):
    x, t = np.array([[0], [1e-3], [0.7], [2]]), np.append(np.linspace(-0.1, 9.3, 23), [1, 4.01, 90])
    columns = itertools.product(["first", "third"], [None, 2], ["resident", "flux"])
    for (inlet, length, kind), (cls, own) in zip(columns, itertools.cycle(PLAIN)):
        shared = {"dispersion": dispersion, "retardation": 2, "decay": 0.05, "inlet": inlet}
        shared |= {"length": length, "source": SOURCES[name]}
        expected = Column(**shared).concentration(x, t, kind)
        got = cls(**shared, **own).concentration(x, t, kind)
        assert got == pytest.approx(expected, abs=1e-8, rel=1e-7), (cls, inlet, length, kind)


@pytest.mark.parametrize("velocity", [1, 0, -0.7])
@pytest.mark.parametrize("length", [None, 2])
def test_without_exchange_only_the_quick_share_retards(velocity, length):
    shared = {"velocity": velocity, "length": length, "decay": 0.1, "initial": 0.4}
    model = Nonequilibrium(**shared, retardation=4, equilibrium_fraction=0.25, exchange=0)
    x, t = np.linspace(0, 2, 9)[:, None], np.geomspace(1e-3, 50, 30)
    assert model.concentration(x, t) == pytest.approx(
        Column(**shared).concentration(x, t), abs=1e-8
    )
    assert model.slow_concentration(1, t) == pytest.approx(0.4 * np.exp(-0.1 * t), abs=1e-12)


@each_model
@pytest.mark.parametrize("inlet", ["first", "third"])
def test_at_the_inlet_itself(model, inlet):
    species = len(model.species()) - 1
    for kind, length in [("resident", None), ("flux", 1.5)]:
        for source, transform in [(Constant(), lambda s: 1 / s), (Impulse(), lambda s: 1)]:
            own = changed(model, inlet=inlet, length=length, source=source)
            for index in {0, species}:
                expected = invert_model(own, transform, 0, 0.8, kind, index, digits=30)
                assert own.concentration(0, 0.8, kind, index) == pytest.approx(expected, abs=1e-8)


@each_model
def test_a_table_is_the_sum_of_its_ramps(model):
    model = changed(model, source=Table([0.5, 1, 3], [0, 2, 1]), inlet="third", length=2)
    species = len(model.species()) - 1
    for t in (0.9, 3.3, 8):
        ramps = [(0.5, 4), (1, -4.5), (3, 0.5)]
        expected = sum(
            slope * invert_model(model, lambda s: s**-2, 1, t - start, species=species, digits=30)
            for start, slope in ramps
        )
        assert model.concentration(1, t, species=species) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("dispersion", [1, 1e-2, 1e-4])
@pytest.mark.parametrize("period", [1e-3, 0.03, 0.3])
def test_a_periodic_source_after_any_number_of_periods(dispersion, period):
    shared = {"dispersion": dispersion, "source": Sinusoid(1, 1, period)}
    x, t = np.array([[0], [0.01], [1]]), np.append(np.linspace(0.1, 8, 40), [100, 1e4])
    got = Fracture(**shared, matrix_uptake=0).concentration(x, t)
    assert got == pytest.approx(Column(**shared).concentration(x, t), abs=1e-8)


def test_without_dispersion_two_sites_follow_goldsteins_function():
    model = Nonequilibrium(dispersion=1e-5, retardation=3, equilibrium_fraction=0.4, exchange=2)
    for t in (1.5, 3, 8):
        a, b = 2.0, 2 * (t - 1.2) / 1.8
        lost = quad(
            lambda u, b=b: i0e(2 * (b * u) ** 0.5) * np.exp(-((b**0.5 - u**0.5) ** 2)), 0, a
        )
        assert model.concentration(1, t) == pytest.approx(1 - lost[0], abs=2e-5)


@pytest.mark.parametrize("decay", [0, 0.2])
def test_a_fracture_follows_tangs_solution(decay):
    v, D, R, kappa, x = 1.3, 0.05, 2, 0.8, 1.5

    def tang(t):
        """The water's time of travel is inverse Gaussian, and each path has the slabs' erfc."""

        def path(u):
            density = (
                x / math.sqrt(4 * math.pi * D * u**3) * math.exp(-((x - v * u) ** 2) / (4 * D * u))
            )
            a, b = kappa * u / (2 * math.sqrt(t - R * u)), math.sqrt(decay * (t - R * u))
            slabs = math.exp(-2 * a * b) * erfc(a - b) + math.exp(2 * a * b) * erfc(a + b)
            return density * math.exp(-decay * R * u) * slabs / 2

        return quad(path, 0, min(t / R, 20), epsabs=1e-12, limit=200)[0]

    model = Fracture(velocity=v, dispersion=D, retardation=R, decay=decay, matrix_uptake=kappa)
    for t in (1.5, 3, 10, 300):
        assert model.concentration(x, t) == pytest.approx(tang(t), abs=1e-8)


@pytest.mark.parametrize(
    "rates",
    [
        (0.5, 0.2, 1.1, 0.05, 0),
        (0.3, 0.3, 0.3, 0.3, 0.3),
        (0.3, 0.3 + 1e-9, 0.3001, 0.31, 0),
        (2, 2, 1e-3, 1e-3, 2),
    ],
)
def test_with_equal_retardation_a_chain_follows_batemans_solution(rates):
    """Each species is a tracer's curve times its share by Bateman's equations at that age."""
    yields, shared = [0.8, 1, 1.5, 0.5], {"retardation": 2, "inlet": "third", "source": Impulse()}
    daughters = [Daughter(2, rate, y) for rate, y in zip(rates[1:], yields, strict=True)]
    chain = Chain(**shared, decay=rates[0], daughters=daughters)
    x, t = np.array([[0], [0.3], [4]]), np.geomspace(0.05, 60, 25)
    matrix = np.diag(np.multiply(yields, rates[:-1]), -1) - np.diag(rates)
    shares = np.array([expm(matrix * time)[:, 0] for time in t]).T
    tracer = Column(**shared).concentration(x, t)
    for species, share in enumerate(shares):
        assert chain.concentration(x, t, species=species) == pytest.approx(tracer * share, abs=1e-8)


def test_five_equal_species_under_a_step():
    chain = Chain(decay=1, daughters=[Daughter(1, 1)] * 4, dispersion=1)
    for x, t in [(0.05, 3), (3, 8), (0.5, 4000)]:
        expected = invert_model(chain, lambda s: 1 / s, x, t, species=4, digits=25)
        assert chain.concentration(x, t, species=4) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("peclet", [1e5, 1e6, 1e7, 1e9, 1e12])
@pytest.mark.parametrize("name", ["pulse", "periodic", "steps"])
def test_beyond_the_promised_peclet_number_it_is_right_or_warns(peclet, name):
    shared = {"dispersion": 1 / peclet, "source": SOURCES[name]}
    for t in 1.2 if name == "steps" else 1.0, 1 + 2 * peclet**-0.5, 1.01, 1.3:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            got = Fracture(**shared, matrix_uptake=0).concentration(1, t)
        assert peclet > 1e5 or not caught
        assert caught or got == pytest.approx(Column(**shared).concentration(1, t), abs=1e-8)


def test_a_front_that_is_too_sharp_warns():
    with pytest.warns(AccuracyWarning, match="did not converge"):
        Nonequilibrium(dispersion=1e-12).concentration(1, 0.5001)


@pytest.mark.filterwarnings("ignore::solvers.AccuracyWarning")
@pytest.mark.parametrize("cls", [Nonequilibrium, Fracture, Chain])
@settings(max_examples=60)
@given(data=st.data())
def test_nothing_overflows_anywhere_in_the_allowed_range(cls, data):
    def drawn(cls, **more):
        return st.builds(cls, **{k: allowed(q) for k, q in quantities(cls).items()}, **more)

    more = {"daughters": st.lists(drawn(Daughter), max_size=2)} if cls is Chain else {}
    model = data.draw(drawn(cls, **more))
    sizes = np.array([0, 5e-324, 1e-40, 1e-2, 30, 1e50])
    x = np.minimum(sizes, model.length or np.inf)[:, None]
    assert np.isfinite(model.concentration(x, sizes, species=len(model.species()) - 1)).all()


@each_model
@pytest.mark.parametrize("name", ["pulse", "long table"])
def test_memory_stays_of_the_order_of_the_result(model, name):
    model = changed(model, source=SOURCES[name])
    x, t = np.linspace(0, 3, 100)[:, None], np.linspace(0, 9, 400 if name == "pulse" else 20)
    tracemalloc.start()
    c = model.concentration(x, t)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < c.nbytes + 15e6


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: Nonequilibrium(equilibrium_fraction=1.2),
            "equilibrium_fraction must be at most 1",
        ),
        (lambda: Fracture(matrix_uptake=-1), "matrix_uptake must be 0 or more"),
        (lambda: Fracture(inlet="third", velocity=0), "needs a velocity above 0"),
        (lambda: Chain(daughters=[Daughter()] * 5), "at most 4 daughters, not 5"),
        (lambda: Chain(daughters=[2]), "daughters must be a list of Daughters"),
        (lambda: Chain(decays_in="solids"), "decays_in must be 'both' or 'water'"),
        (lambda: Daughter(mass_yield=-1), "mass_yield must be 0 or more"),
        (lambda: Chain().concentration(1, 1, species=2), "species must be an index from 0 to 1"),
        (lambda: Chain().concentration(1, 1, species=-1), "species must be an index"),
        (lambda: Column().peak(1, species=1), "species must be an index from 0 to 0"),
    ],
)
def test_what_is_refused_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
