"""The particles' density is the exact solution, which the reference cases hold in their turn."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid

import solvers
from solvers import (
    Chain,
    Column,
    Constant,
    Daughter,
    Exponential,
    Function,
    Impulse,
    Model0,
    Model1,
    Model2,
    Model3,
    Model4,
    Nonequilibrium,
    Sinusoid,
    Spill,
    Table,
    Unsaturated,
    random_walk,
)  # fmt: skip
from tests.solvers.producing import Producing
from tests.textbook import ogata_banks

COUNT = 20_000
CHAIN = {"decay": 0.8, "retardation": 3, "daughters": [Daughter(1, 0.4, 0.7), Daughter(6, 0.2, 1)]}
SLOW = {"retardation": 3, "equilibrium_fraction": 0.3}
MODELS = [
    Model1(),
    Model1(velocity=0, dispersion=1, retardation=4),
    Model1(velocity=-2, dispersion=0.01),
    Model1(velocity=-0.3, c0=0.2, ci=1),
    Model1(dispersion=1e-6),
    Model2(duration=0.7, ci=0.3, retardation=2),
    Model3(dispersion=1, ci=0.4),
    Model4(dispersion=0.002, duration=1, decay=0.5, source_decay=1, retardation=2),
    Model4(source_decay=200),
    Model4(decay=300),
    Unsaturated(kd=0.5),
    *(
        Column(inlet=inlet, **values)
        for inlet in ("first", "third")
        for values in (
            {"length": 1, "dispersion": 1},
            {"length": 1, "dispersion": 0.03, "initial": 0.5, "source": Constant(1, 2.5)},
            {"length": 2.9, "dispersion": 0.002, "source": Impulse(2)},
            {"source": Impulse(2), "retardation": 2, "dispersion": 1},
            {"source": Sinusoid(1, 1, period=0.3), "dispersion": 0.002},
            {"source": Exponential(-1, 2, base=1), "decay": 1},
            {"source": Table([0.5, 1, 2], [0, 3, 1])},
            {"source": Function(lambda t: t * t)},
        )
    ),
    Column(length=1, velocity=0, initial=1, source=Constant(0)),
    *(
        model
        for inlet in ("first", "third")
        for model in (
            Nonequilibrium(inlet=inlet, exchange=0.5, **SLOW, source=Constant(1, 1), decay=0.2),
            Nonequilibrium(inlet=inlet, exchange=30, **SLOW, dispersion=1),
            Nonequilibrium(inlet=inlet, exchange=0, **SLOW, initial=0.2),
            Nonequilibrium(inlet=inlet, exchange=1e3, equilibrium_fraction=0.1),
            Chain(inlet=inlet, **CHAIN, dispersion=0.5),
            Chain(inlet=inlet, **CHAIN, decays_in="water", source=Impulse()),
            Chain(inlet=inlet, decay=20, daughters=[Daughter(2, 0.3, 1.8)]),
        )
    ),
    Column(length=1, velocity=-1, dispersion=0.01),
    Column(source=Function(lambda t: float(t < 0.7))),
    Nonequilibrium(velocity=-3, exchange=2),
    Nonequilibrium(velocity=0, exchange=20, decay=0.3),
    Model0(retardation=2, mass=3),
    Model0(velocity=-1),
    Spill(dimensions=1, source_length=2, decay=0.3),
]


def capacities(model):
    if isinstance(model, Nonequilibrium):
        share = model.equilibrium_fraction
        return [share * model.retardation, (1 - share) * model.retardation]
    return [getattr(one, "retardation", 1) for one in [model, *getattr(model, "daughters", [])]]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "times",
    [pytest.param(np.linspace(0, 3, 61), marks=pytest.mark.exhaustive), [3, 1.1]],
    ids=["fine", "coarse"],
)
def test_the_mass_up_to_any_distance_is_the_exact_one(model, times):
    walk = random_walk(model, times, COUNT, seed=1)
    assert walk.capacity == pytest.approx(capacities(model))
    first, last = max(model.extent()[0], -12), min(walk.up_to, 16)
    x = np.union1d(np.linspace(first, last, 1500), np.geomspace(1e-7, last, 300))
    for row in (-1, len(times) // 3):
        t = times[row]
        x = np.union1d(x, np.clip(model.front_places(t), first, last))
        for species, capacity in enumerate(capacities(model)):
            exact = cumulative_trapezoid(capacity * model.concentration(x, t, species=species), x)
            places = np.sort(walk.x[row, walk.species[row] == species])
            found = np.searchsorted(places, x[1:], "right")
            # Independent particles stray by more than 3.5√N once in a thousand times.
            allowed = 3.5 * np.sqrt(exact[-1] / walk.mass) + 2
            assert np.abs(found - exact / walk.mass).max() < allowed


@pytest.mark.parametrize("model", [Nonequilibrium(velocity=-1), Nonequilibrium(velocity=0)])
def test_no_two_particles_share_a_place(model):
    places = random_walk(model, [50], 5000).x[0]
    assert np.unique(places).size == places.size


def test_it_builds_the_textbooks_formula():
    walk = random_walk(Model1(velocity=2, dispersion=0.8, retardation=3, c0=5), [4], 100_000)
    counts, edges = np.histogram(walk.x, np.linspace(0, 8, 17))
    expected = 5 * ogata_banks((edges[1:] + edges[:-1]) / 2, 4, 2, 0.8, 3)
    assert counts * walk.mass / (3 * 0.5) == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("model", MODELS)
def test_the_count_is_about_the_most_that_are_in_the_soil(model):
    there = np.isfinite(random_walk(model, np.linspace(0, 3, 41), 400).x)
    assert 300 < there.sum(axis=1).max() < 560
    # No particle comes back once it is gone.
    assert (np.diff(there.astype(int), axis=0, prepend=0) == 1).sum(axis=0).max() == 1


@pytest.mark.parametrize("position", ["inside", "water_table"])
def test_a_spill_spreads_in_every_direction(position):
    sizes = {"source_length": 1, "source_width": 3, "source_height": 2}
    spill = Spill(dimensions=3, retardation=2, position=position, mass=6, porosity=0.25, **sizes)
    walk = random_walk(spill, [4], COUNT)
    assert walk.mass * COUNT == pytest.approx(24)
    axes = np.linspace(-4, 8, 121), np.linspace(-5, 5, 101), np.linspace(-4, 4, 161)
    for axis, places, name in zip(axes, (walk.x, walk.y, walk.z), "xyz", strict=True):
        axis = axis[axis >= (spill.span(name)[0] if name != "x" else -9)]
        line = spill.concentration(**{"x": 2, "t": 4, "y": 0, "z": 0} | {name: axis})
        passed = cumulative_trapezoid(line, axis, initial=0)
        shares = np.interp(places[0], axis, passed / passed[-1])
        assert stats.kstest(shares, "uniform").pvalue > 1e-3


def test_a_small_change_moves_each_particle_a_little():
    one, other = (random_walk(Model4(retardation=R), np.linspace(0, 8, 41)) for R in (2, 2.02))
    _, mine, theirs = np.intersect1d(one.label, other.label, return_indices=True)
    assert mine.size > 480
    assert np.nanquantile(np.abs(one.x[:, mine] - other.x[:, theirs]), 0.95) < 0.06
    assert not np.allclose(random_walk(Model0(), [1], seed=1).x, random_walk(Model0(), [1]).x)


def test_decay_is_told_from_leaving():
    decaying = random_walk(Spill(decay=0.5), [0, 2], COUNT)
    assert decaying.decayed.mean() == pytest.approx(1 - np.exp(-1), abs=0.015)
    assert not random_walk(Column(length=1), np.arange(9)).decayed.any()


def test_nothing_is_missing_short_of_up_to():
    walk = random_walk(Model3(dispersion=0.05, ci=1), [30], COUNT, up_to=2)
    assert np.histogram(walk.x, [0, 1, 2])[0] * walk.mass == pytest.approx([1, 1], abs=0.04)
    assert np.nanmax(walk.x) < 3


def test_no_more_enter_than_are_allowed():
    assert random_walk(Model4(decay=50), np.linspace(0, 5, 99), in_all=900).x.shape[1] <= 900


def test_the_start_and_a_clean_column():
    assert random_walk(Model1(), [-1, 0]).x.shape == (2, 0)
    assert random_walk(Model1(c0=0), 2).mass == 0
    assert np.isfinite(random_walk(Column(initial=1, length=2), 0).x).sum() == 500


@pytest.mark.parametrize(
    ("model", "why"),
    [
        (solvers.Freundlich(), "isotherm"),
        (solvers.Langmuir(), "isotherm"),
        (solvers.Fracture(), "matrix"),
        (solvers.Plume(), "part of the inlet"),
        (solvers.FirstTerm(), "does not state"),
        (Producing(), "does not state"),
        (Model1(retardation=0.8), "R below 1"),
        (Chain(daughters=[Daughter(0.5)]), "R below 1"),
        (Column(source=Sinusoid(0, 1)), "below 0"),
        (Chain(decay=1, daughters=[Daughter(mass_yield=1e9)]), "so high a yield"),
        (Column(length=1, velocity=-1, initial=1), "enters by the outlet"),
        (Column(length=1e-3, dispersion=100), "mixes so quickly"),
    ],
)
def test_a_model_with_no_honest_walk_says_why(model, why):
    with pytest.raises(ValueError, match=why):
        random_walk(model, [1, 2])


@pytest.mark.parametrize(
    "bad",
    [{"times": []}, {"times": [np.inf]}, {"times": [[1], [2]]}, {"count": 0}, {"count": 2.5},
     {"count": 10**9}, {"seed": -1}, {"up_to": 0}],
)  # fmt: skip
def test_a_bad_argument_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        random_walk(Model1(), **{"times": [1]} | bad)
