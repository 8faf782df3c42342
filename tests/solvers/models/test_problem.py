"""A model gives its problem, and is built from one or names what it cannot hold."""

import copy
import dataclasses
import itertools
import pickle
import random

import numpy as np
import pytest

import solvers
from solvers import Choice, Column, Constant, Daughter, Model4, Problem, Quantity, Table, physics
from tests.solvers.exported import MODELS, SOLVING
from tests.textbook import ogata_banks

X, T = np.array([0.1, 0.4])[:, None], np.array([0.3, 1.1, 4.2])
SOURCES = [
    Constant(2),
    Constant(2, duration=0.6),
    solvers.Exponential(1, rate=0.4, duration=0.6),
    solvers.Exponential(-1, rate=0.4, base=2),
    solvers.Exponential(1, rate=0, base=2),
    solvers.Sinusoid(1, 0.5, period=2),
    solvers.Impulse(3),
    Table([0, 0.6], [2, 0.5], "step"),
    Table([0, 1, 2], [0, 3, 1]),
    solvers.Function(lambda t: 1 / (1 + t), duration=2),
]


def some(cls, chance):
    """Half of its values stay at their defaults, so that other models can often hold it."""
    while True:
        values = {}
        for name, item in cls.param.objects().items():
            if chance.random() < 0.5:
                continue
            if isinstance(item, Quantity):
                tried = [one for one in (0, 0.5, 0.8, 1, 1.5) if not item.requirement(one)]
                values[name] = chance.choice(tried)
            elif isinstance(item, Choice):
                values[name] = chance.choice(list(item.captions))
            elif name == "source":
                values[name] = chance.choice(SOURCES)
            elif name == "daughters":
                values[name] = [some(Daughter, chance) for _ in range(chance.randrange(3))]
            elif name == "model":
                values[name] = some(type(item.default), chance)
        try:
            return cls(**values)
        except ValueError:
            continue


def check_same_curves(one, other):
    for species in range(min(len(one.species()), len(other.species()))):
        if one.species()[species] == other.species()[species] or not species:
            expected = one.concentration(X, T, species=species)
            found = other.concentration(X, T, species=species)
            assert found == pytest.approx(expected, rel=1e-7, abs=1e-7 + 2 * one.resolution())


@pytest.mark.parametrize("cls", MODELS)
@pytest.mark.parametrize("seed", range(12))
def test_from_a_problem_to_a_model_and_back(cls, seed):
    model = some(cls, random.Random(seed))
    again = cls.from_problem(model.problem())
    assert again.problem() == model.problem()
    assert hash(again.problem()) == hash(model.problem())
    check_same_curves(model, again)


def test_another_model_gives_the_same_curves_or_says_what_it_cannot_hold():
    chance, held, refusals = random.Random(0), set(), []
    for first, second, _ in itertools.product(SOLVING, SOLVING, range(6)):
        model = some(first, chance)
        try:
            other = second.from_problem(model.problem())
        except ValueError as error:
            refusals.append((second.__name__, str(error)))
            continue
        held.add((first, second))
        check_same_curves(model, other)
    assert len(held) > 3 * len(SOLVING)
    assert all(why.startswith(f"{name} differs from this problem in its") for name, why in refusals)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (solvers.Model0(mass=2), solvers.Spill(dimensions=1, mass=2)),
        (solvers.Model1(c0=3), Column(source=solvers.Exponential(1, rate=0, base=2))),
        (solvers.Model2(c0=3, ci=1), Column(source=Table([0, 5], [3, 1], "step"), initial=1)),
        (solvers.Model3(), Model4(duration=None)),
        (solvers.Unsaturated(porosity=0.25, kd=0.1), Column(decay=0.3)),
        (solvers.Nonequilibrium(equilibrium_fraction=1), solvers.Fracture(matrix_uptake=0)),
        (solvers.Freundlich(coefficient=0.2, exponent=1), Column(retardation=2)),
        (
            solvers.Chain(daughters=[], retardation=2, decay=1, decays_in="water"),
            Column(retardation=2, decay=0.5),
        ),
    ],
)
def test_the_same_physics_is_the_same_problem(one, other):
    assert one.problem() == other.problem()
    assert type(one).from_problem(other.problem()).problem() == other.problem()
    assert type(other).from_problem(one.problem()).problem() == one.problem()


@pytest.mark.parametrize(
    ("model", "part"),
    [
        (solvers.Model3(ci=0.2), "initial condition"),
        (solvers.Model1(), "boundary condition"),
        (Column(inlet="third", length=4), "domain"),
        (Column(inlet="third", source=solvers.Sinusoid()), "source"),
        (solvers.Nonequilibrium(inlet="third"), "sorption"),
        (solvers.Langmuir(inlet="third"), "sorption"),
        (solvers.Chain(inlet="third"), "reactions"),
    ],
)
def test_the_part_that_cannot_be_held_is_named(model, part):
    with pytest.raises(ValueError, match=f"Model4 differs from this problem in its {part}$"):
        Model4.from_problem(model.problem())


def test_a_problem_can_be_written_out_and_is_frozen():
    problem = Problem(
        velocity=2,
        dispersion=physics.Dispersion(0.8),
        sorption=physics.Sorption(3),
        source=physics.ContinuousSource(5),
        inlet=physics.Inlet("first"),
    )
    column = Column.from_problem(problem)
    assert column.concentration(X, T) == pytest.approx(5 * ogata_banks(X, T, 2, 0.8, 3))
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.velocity = 1
    stated, column.source.level = column.problem(), 6
    assert problem == stated == pickle.loads(pickle.dumps(copy.deepcopy(stated)))
    assert stated != column.problem()


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
def test_a_langmuir_isotherm_suits_the_size_of_the_concentrations(unit):
    def nearest(unit):
        freundlich = solvers.Freundlich(coefficient=unit**0.3, source=Constant(10 * unit))
        return solvers.Langmuir.nearest_to(freundlich.problem())

    assert nearest(unit).affinity * 10 * unit == pytest.approx(2)
    # R = 1 + (ρ/θ) K cⁿ⁻¹, for the chord.
    assert nearest(unit).retardation_between(0, 10 * unit) == pytest.approx(1 + 5 * 10**-0.3)


@pytest.mark.parametrize(
    ("part", "error", "message"),
    [
        ({"dispersion": 0.1}, TypeError, "dispersion must be Dispersion, not 0.1"),
        ({"inlet": "third"}, TypeError, "inlet must be"),
        ({"velocity": "2"}, TypeError, "velocity must be Real"),
        ({"source": Constant(2)}, TypeError, "source must be"),
        ({"velocity": np.nan}, ValueError, "velocity must be a finite number, not nan"),
        ({"dispersion": physics.Dispersion(-1)}, ValueError, "dispersion must be above 0"),
        ({"sorption": physics.Sorption("3")}, ValueError, "retardation must be above 0"),
        ({"reactions": physics.Reactions(-1)}, ValueError, "decay must be 0 or more"),
        ({"inlet": physics.Inlet("flux")}, ValueError, "inlet must be 'first' or 'third'"),
    ],
)
def test_a_problem_that_means_nothing_never_becomes_a_default(part, error, message):
    with pytest.raises(error, match=message):
        Column.nearest_to(dataclasses.replace(Column().problem(), **part))


def test_what_a_written_problem_leaves_out_has_its_plain_meaning():
    plume = solvers.Plume(dimensions=3).problem()
    assert dataclasses.replace(plume, domain=physics.Domain(3), well=()) == plume
    listed = physics.TabulatedSource([0, 1], np.array([1, 2]))
    problem = dataclasses.replace(Column().problem(), source=listed)
    assert Column.from_problem(problem).source.levels == (1, 2)


@pytest.mark.parametrize("cls", [solvers.FirstTerm, solvers.Domenico])
def test_an_approximation_takes_the_values_of_the_problem(cls):
    assert cls.nearest_to(Column(velocity=3).problem()).model.velocity == 3
    with pytest.raises(ValueError, match="kind must be"):
        cls().concentration(1, 1, "Flux")
