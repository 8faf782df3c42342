"""Spills and plumes: their limits, their symmetry, and the places that a formula finds hard."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import erf, erfc

from solvers import (
    Column,
    Constant,
    Domenico,
    Exponential,
    Function,
    Impulse,
    Model0,
    Plume,
    Sinusoid,
    Spill,
    Table,
)
from solvers._parameters.quantity import quantities
from tests.solvers.models.test_interface import allowed

SOIL = {"velocity": 0.7, "dispersion": 0.3, "retardation": 1.6, "decay": 0.04}
PATCH = {"dimensions": 3, "transverse_dispersion": 0.05, "vertical_dispersion": 0.01}
PATCH |= {"source_width": 1.0, "source_height": 0.4}
SOURCES = [
    Constant(2),
    Constant(2, duration=1.5),
    Exponential(2, rate=40, base=0.3),
    Sinusoid(1, 0.8, period=0.07),
    Impulse(3),
    Table([0, 1, 2.5, 3], [0, 3, 1, 0.5]),
    Function(lambda t: np.sqrt(1 + t), duration=4),
]
each_source = pytest.mark.parametrize("source", SOURCES, ids=lambda one: type(one).__name__)
each_condition = pytest.mark.parametrize(
    ("inlet", "kind"),
    [(inlet, kind) for inlet in ("first", "third") for kind in ("resident", "flux")],
)


def across(model, y, z, age):
    """Y Z, as the textbook prints it."""
    sizes = [(y, model.source_width, model.transverse_dispersion)]
    sizes += [(z, model.source_height, model.vertical_dispersion)] * (model.dimensions == 3)
    share = 1.0
    for at, size, dispersion in sizes:
        s = 2 * np.sqrt(dispersion * age / model.retardation)
        share *= (erf((at + size / 2) / s) - erf((at - size / 2) / s)) / 2
    return share


def by_quadrature(model, x, t, y, z):
    """Wexler's integral for a first-type inlet, in ln τ."""
    v, D = model.velocity / model.retardation, model.dispersion / model.retardation

    def integrand(log_age):
        age = np.exp(log_age)
        front = np.exp(-((x - v * age) ** 2) / (4 * D * age) - model.decay * age)
        g = model.source.concentration(t - age) if t > age else 0
        return g * x / np.sqrt(4 * np.pi * D * age) * front * across(model, y, z, age)

    edges = np.union1d(t * np.geomspace(1e-7, 1, 30), np.linspace(0, t, 30)[1:])
    edges = np.log(np.union1d(edges, [t - on for on in (1, 1.5, 2.5, 3, 4) if on < t]))
    return sum(quad(integrand, a, b, epsabs=1e-13)[0] for a, b in pairwise(edges))


@pytest.mark.parametrize(
    "source", [SOURCES[i] for i in (1, 2, 3, 5)], ids=lambda s: type(s).__name__
)
@pytest.mark.parametrize("velocity", [0.7, 0, -0.2])
def test_a_plume_is_the_printed_integral(source, velocity):
    plume = Plume(**PATCH, **SOIL | {"velocity": velocity}, source=source)
    for x, y, z in [(0.02, 0.5, 0.1), (1.1, 0.8, -0.3)]:
        right = by_quadrature(plume, x, 3.7, y, z)
        assert plume.concentration(x, 3.7, y=y, z=z) == pytest.approx(right, rel=1e-8, abs=1e-11)


@each_source
@each_condition
def test_a_wide_source_is_a_column_and_half_of_one_at_its_edge(source, inlet, kind):
    plume = Plume(**SOIL, source=source, inlet=inlet, source_width=1e4)
    x, t = np.array([0, 1e-9, 1e-4, 0.3, 2, 6])[:, None], np.array([-1, 0.4, 2.2, 7, 60])
    column = Column(**SOIL, source=source, inlet=inlet).concentration(x, t, kind)
    for y, share in [(0, 1), (-5e3, 0.5), (6e3, 0)]:
        got = plume.concentration(x, t, kind, y=y)
        assert got == pytest.approx(share * column, rel=1e-7, abs=1e-9)


@each_source
@each_condition
def test_the_inlet_is_the_limit_of_what_is_near_it(source, inlet, kind):
    plume, y = Plume(**SOIL, **PATCH, source=source, inlet=inlet), np.array([0, 0.4, 0.5, 0.7])
    x = 4e-4 * np.arange(1, 7)[:, None] * (3 if kind == "flux" else 1)
    extrapolated = np.polyfit(x[:, 0], plume.concentration(x, 2.2, kind, y=y), 5)[-1]
    assert plume.concentration(0, 2.2, kind, y=y) == pytest.approx(extrapolated, rel=1e-5, abs=1e-6)


def test_a_well_far_aside_keeps_its_digits():
    plume = Plume(velocity=0.2, dispersion=0.6, transverse_dispersion=0.06, source_width=10, y=300)

    def arriving(age):
        s = np.sqrt(0.24 * age)
        front = (
            150 / np.sqrt(2.4 * np.pi * age**3) * np.exp(-((150 - 0.2 * age) ** 2) / (2.4 * age))
        )
        return front * (erfc(295 / s) - erfc(305 / s)) / 2

    right = quad(arriving, 1e3, 2e4, epsabs=0)[0]
    assert plume.steady_state(150) == pytest.approx(right, rel=1e-7, abs=0)


def test_a_first_type_inlet_holds_the_source_on_the_patch_alone():
    plume = Plume(**PATCH, source=Constant(8))
    y, z = [0, 0.5, 0.5, 0.51, 0], [0, 0, -0.2, 0, 0.3]
    assert plume.concentration(0, 3, y=y, z=z).tolist() == pytest.approx([8, 4, 2, 0, 0], abs=1e-13)


@pytest.mark.parametrize(
    "model", [Plume(**SOIL, **PATCH, inlet="third"), Spill(**SOIL, **PATCH, source_length=0.6)]
)
def test_the_equation_holds_and_so_does_the_definition_of_flux(model):
    point, h = np.array([1.2, 2.5, 0.3, 0.1]), 1e-3

    def c(shift=0.0, kind="resident"):
        x, t, y, z = point + shift
        return model.concentration(x, t, kind, y, z)

    slope = [(c(step) - c(-step)) / (2 * h) for step in h * np.eye(4)]
    bend = [(c(step) - 2 * c() + c(-step)) / h**2 for step in h * np.eye(4)]
    spreading = 0.3 * bend[0] + 0.05 * bend[2] + 0.01 * bend[3]
    assert 1.6 * (slope[1] + 0.04 * c()) == pytest.approx(spreading - 0.7 * slope[0], rel=1e-4)
    assert c(kind="flux") == pytest.approx(c() - 0.3 / 0.7 * slope[0], rel=1e-6)


def test_a_spill_in_one_dimension_is_model_0():
    values = {"velocity": -0.4, "retardation": 2, "mass": 3, "area": 5, "porosity": 0.2}
    x, t = np.linspace(-3, 2, 21)[:, None], np.array([-1, 0, 0.3, 4])
    spill, classic = Spill(dimensions=1, **values), Model0(**values)
    assert spill.concentration(x, t) == pytest.approx(classic.concentration(x, t), rel=1e-12)
    for place in (-1, 0, 0.2):
        assert spill.mass_passed(place, t) == pytest.approx(classic.mass_passed(place, t), rel=1e-8)


@pytest.mark.parametrize("size", [1e-300, 1e-12, 1e-7])
def test_a_tiny_box_is_a_point(size):
    x, sizes = np.linspace(0, 3, 7), {f"source_{n}": size for n in ("length", "width", "height")}
    for kind in ("resident", "flux"):
        point = Spill(dimensions=3).concentration(x, 1, kind, y=0.1)
        box = Spill(dimensions=3, **sizes).concentration(x, 1, kind, y=0.1)
        assert box == pytest.approx(point, rel=1e-11)


def test_a_box_starts_evenly_filled():
    spill = Spill(**PATCH, source_length=2, mass=6, porosity=0.25, retardation=3)
    for t in (0, 1e-12):
        assert spill.concentration([0.9, 1.1], t) == pytest.approx([6 / (0.8 * 0.25 * 3), 0])


@pytest.mark.parametrize(("cls", "more"), [(Plume, {}), (Spill, {"mass": 2})])
def test_the_water_table_is_a_mirror(cls, more):
    shallow = cls(**PATCH, position="water_table")
    whole = cls(**PATCH | {"source_height": 0.8}, **more)
    z = np.array([0, 0.3, 0.6])
    assert shallow.concentration(1, 1.2, y=0.2, z=z) == pytest.approx(
        whole.concentration(1, 1.2, y=-0.2, z=-z), rel=1e-13
    )
    with pytest.raises(ValueError, match="the depth z below the water table"):
        shallow.concentration(1, 1, z=-0.1)


@pytest.mark.parametrize("position", ["inside", "water_table"])
@pytest.mark.parametrize(("cls", "start"), [(Spill, -7), (Plume, 0)])
def test_the_mass_in_the_aquifer_is_that_of_the_balance(cls, start, position):
    more = {"inlet": "third"} if cls is Plume else {"mass": 5, "source_length": 0.5}
    model = cls(**SOIL, **PATCH, **more, position=position)
    nodes, weights = np.polynomial.legendre.leggauss(150)
    spans = [(start, 8), (-3, 3), (0 if position == "water_table" else -1.5, 1.5)]
    x, y, z = ((a + b + (b - a) * nodes) / 2 for a, b in spans)
    c = model.concentration(x[:, None, None], 2, y=y[:, None], z=z)
    mass = c @ weights @ weights @ weights * np.prod(np.diff(spans) / 2)
    balance, R, kept = model.mass_balance(2), 1.6, np.exp(-0.08)
    right = 5 / 0.3 * kept / R if cls is Spill else 0.7 * 0.4 * (1 - kept) / 0.04 / R
    assert mass == pytest.approx(right, rel=1e-4)
    assert balance.dissolved == pytest.approx(right, rel=1e-8)
    assert abs(balance.error) < 1e-8 * balance.entered


def test_late_times_give_the_known_steady_states():
    # In still water the steady state is the angle under which the strip is seen.
    still = Plume(velocity=0, dispersion=0.1, transverse_dispersion=0.1, source_width=2)
    x = np.array([0.01, 1, 300])
    for c in (still.steady_state(x), still.concentration(x, 1e40)):
        assert c == pytest.approx(2 / np.pi * np.arctan(1 / x), rel=1e-9)
    waves = Plume(**PATCH, source=Sinusoid(1, 0.5, period=2))
    late = waves.concentration(1.5, 2e8 + np.arange(5) / 4)
    assert late == pytest.approx(waves.concentration(1.5, 200 + np.arange(5) / 4), rel=1e-6)


@pytest.mark.parametrize("peclet", [1e9, 1e15, 1e17, 1e30])
def test_without_dispersion_along_the_flow_all_solute_has_one_age(peclet):
    plume = Plume(**PATCH, dispersion=5 / peclet)
    right = [0, across(plume, 0.7, 0.1, 5)]
    assert plume.concentration(5, [4.99, 5.01], y=0.7, z=0.1) == pytest.approx(right, rel=1e-7)


@pytest.mark.parametrize(
    "model", [Plume(**PATCH, source=SOURCES[5]), Plume(), Spill(**PATCH), Spill()]
)
def test_all_four_coordinates_broadcast_however_they_are_laid_out(model):
    axes = np.linspace(0, 3, 6), np.array([-1, 1, 2.5]), np.linspace(-1, 1, 5), np.array([0, 0.3])
    grid = np.meshgrid(*axes, indexing="ij")

    def c(x, t, y, z):
        return model.concentration(x, t, y=y, z=z)

    right = pytest.approx(np.vectorize(c)(*grid), rel=1e-11, abs=1e-14)
    assert c(*grid) == right
    assert c(*np.ix_(*axes)) == right
    assert c(*(one.ravel() for one in grid)).reshape(grid[0].shape) == right
    scattered = np.random.default_rng(1).random((4, 300))
    assert c(*scattered)[::29] == pytest.approx(np.vectorize(c)(*scattered[:, ::29]), rel=1e-11)
    assert isinstance(model.concentration(1, 2), float)
    assert model.concentration([], 1).shape == (0,)


@pytest.mark.parametrize("cls", [Spill, Plume])
@settings(max_examples=60)
@given(data=st.data())
def test_nothing_overflows_anywhere_in_the_allowed_range(cls, data):
    values = {name: allowed(quantity) for name, quantity in quantities(cls).items()}
    model = data.draw(st.builds(cls, dimensions=st.sampled_from([2, 3]), **values))
    sizes = np.array([0, 5e-324, 1e-40, 1e-2, 30, 1e50])
    assert np.isfinite(model.concentration(sizes[:, None], sizes)).all()
    if model.velocity > 1e-40:
        assert not np.isnan(model.concentration(sizes[:, None], sizes[2:], "flux")).any()


@pytest.mark.parametrize(
    ("cls", "values", "message"),
    [
        (Plume, {"dimensions": 1}, "dimensions must be 2 or 3, not 1"),
        (Spill, {"dimensions": True}, "dimensions must be 1 or 2 or 3, not True"),
        (Plume, {"source_width": 0}, "source_width must be greater than 0"),
        (Plume, {"inlet": "third", "velocity": 0}, "needs a velocity above 0"),
        (Spill, {"dimensions": 3, "position": "water_table", "z": -1}, "cannot be -1"),
    ],
)
def test_a_refused_value_is_named(cls, values, message):
    with pytest.raises(ValueError, match=message):
        cls(**values)


def test_domenico_is_the_printed_formula():
    plume, x, t = Plume(**PATCH, **SOIL, y=0.3, z=0.1), np.array([0.5, 2, 4]), 6
    v, alpha = 0.7 / 1.6, 0.3 / 0.7
    root = np.sqrt(1 + 4 * 0.04 * alpha / v)
    along = np.exp(x / (2 * alpha) * (1 - root)) * erfc(
        (x - v * t * root) / np.sqrt(4 * alpha * v * t)
    )
    right = along / 2 * across(plume, 0.3, 0.1, x / v)
    assert Domenico(model=plume).concentration(x, t) == pytest.approx(right, rel=1e-12)
    for model, why in [(Spill(), "strip or a patch"), (Plume(source=Impulse()), "constant source")]:
        with pytest.raises(ValueError, match=why):
            Domenico(model=model)
