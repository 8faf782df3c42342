"""A soil in layers: the physics that it has to obey, an oracle, and three worked problems."""

import math
import random

import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.special import erf

import solvers
from solvers import Column, Constant, Layer, Layered, NegativeConcentrationWarning, fit
from tests.solvers.layers import inverted
from tests.sweeps import seeds

pytestmark = pytest.mark.filterwarnings("error")

SOURCES = [
    Constant(2, duration=0.6),
    solvers.Exponential(1, rate=0.4, base=0.5, duration=3),
    solvers.Sinusoid(1, 0.5, period=0.3),
    solvers.Impulse(3),
    solvers.Table([0, 1, 2], [0, 3, 1]),
    solvers.Function(lambda t: 1 / (1 + t), duration=2),
]


def some_soil(seed, *, flows=(0.3, 0.3, 0.02, 0, -0.1)):
    chance = random.Random(seed)

    def now_and_then(value):
        return chance.choice([0, value * chance.uniform(0.2, 1)])

    layers = [
        Layer(
            round(10 ** chance.uniform(-2, 0.2), 3),
            *(chance.uniform(0.1, 0.5), chance.uniform(0.05, 0.3), 10 ** chance.uniform(-2.5, -1)),
            *(chance.uniform(0.8, 5), now_and_then(now_and_then(1)), now_and_then(2)),
            now_and_then(3) * bool(seed % 3),
        )
        for _ in range(chance.randint(1, 3))
    ]
    flow, end = chance.choice(flows), chance.choice([None, "zero_gradient", "zero_concentration"])
    layers[-1].thickness = end and layers[-1].thickness
    inlet = chance.choice(["first", "third"]) if flow > 0 else "first"
    profile = {} if seed % 3 else {"initial_depths": [0.05, 0.4], "initial_levels": [3, 0.5]}
    return Layered(flow, layers, Constant(1.5), inlet, end or "zero_gradient", **profile)


def boundaries(model):
    return np.cumsum([0.0, *(layer.thickness or 1 for layer in model.layers)])


def liner():
    clay, silt = Layer(0.6, 0.35, 0, 0.02, retardation=3), Layer(2, 0.3, 0.1, 0.025, 1.2)
    return Layered(0.005, [clay, silt], Constant(1500), outlet="zero_concentration")


def nitrate():
    topsoil = Layer(0.3, 0.3, 0.05, initial=80, production=40)
    layers = [topsoil, Layer(0.5, 0.25, 0.05, initial=30), Layer(None, 0.15, 0.1, initial=5)]
    return Layered(0.3, layers, Constant(0), inlet="third")


def barrier():
    iron = Layer(1, 0.45, 0.05, decay=math.log(2) / 0.5)
    layers = [Layer(20, 0.3, 1, retardation=2), iron, Layer(None, 0.3, 1, retardation=2)]
    return Layered(0.06, layers, Constant(2000), inlet="third")


def test_the_three_worked_problems():
    assert liner().concentration(0.6, 30) == pytest.approx(768.4, abs=0.05)
    assert liner().mass_flux(2.6, 50) == pytest.approx(3.975, abs=5e-4)
    assert nitrate().peak(1.5, "flux") == pytest.approx((0.782, 48.15), rel=7e-4)
    assert nitrate().steady_state(1.5, "flux") == pytest.approx(0.3 * 40 * 0.3 / 0.3)
    assert barrier().steady_state(30) == pytest.approx(0.975, abs=5e-4)


@pytest.mark.parametrize("seed", seeds(15, quick=4))
def test_the_oracle_agrees_on_boundaries_and_at_very_early_and_very_late_times(seed):
    model, chance = some_soil(seed), random.Random(seed)
    edges = boundaries(model)
    for t in (
        chance.choice([1e-12, 1e-5]),
        chance.uniform(0.1, 9),
        chance.choice([1e3, 1e6, 1e12]),
    ):
        x = chance.choice([*edges, edges[-1] * chance.random()])
        assert model.concentration(x, t) == pytest.approx(inverted(model, x, t), rel=1e-8, abs=1e-8)
    for t in (0.7, 1e4):
        expected = inverted(model, x, t, "flux")
        assert model.mass_flux(x, t) == pytest.approx(expected, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: type(source).__name__)
@pytest.mark.parametrize(("inlet", "end"), [("first", None), ("third", 1.0)])
def test_equal_layers_are_a_column(source, inlet, end):
    own = {"retardation": 2, "decay": 0.1, "initial": 0.4}
    layers = [Layer(h, 0.25, 0.04, 0.02, **own) for h in (0.3, 0.7, end)]
    layered = Layered(0.5, layers, source, inlet)
    column = Column(velocity=2, dispersion=0.1, source=source, inlet=inlet, length=end and 2, **own)
    x, t = np.array([0, 0.2, 0.3, 1, 2])[:, None], [-1, 0.05, 0.7, 2.5, 30]
    assert layered.problem() == column.problem()
    for kind in ("resident", "flux"):
        expected = column.concentration(x, t, kind)
        assert layered.concentration(x, t, kind) == pytest.approx(expected, rel=1e-7, abs=1e-7)
    assert layered.arrival(1.5) == pytest.approx(column.arrival(1.5), rel=1e-6)
    # A column counts its masses for each unit of the pores' cross-section.
    mine, theirs = layered.mass_balance(1.7, up_to=1.2), column.mass_balance(1.7, up_to=1.2)
    for term in ("initial", "entered", "dissolved", "sorbed", "decayed", "left"):
        assert getattr(mine, term) == pytest.approx(0.25 * getattr(theirs, term), abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_a_layer_cut_in_two_changes_nothing(seed):
    whole, cut = some_soil(seed), some_soil(seed)
    first = cut.layers[0]
    skin = Layer(**first.param.values() | {"thickness": 1e-6})
    first.thickness = first.thickness and first.thickness - 1e-6
    cut.layers = [skin, *cut.layers]
    x, t = np.linspace(0, boundaries(whole)[-1], 9)[:, None], np.geomspace(1e-3, 1e9, 13)
    assert cut.concentration(x, t) == pytest.approx(whole.concentration(x, t), rel=1e-8, abs=2e-8)


@pytest.mark.parametrize("seed", range(20))
def test_mass_balances_in_each_layer_with_production(seed):
    model, t = some_soil(seed), np.array([0, 0.3, 5, 2000])
    edges = boundaries(model)
    edges[-1] -= 0.004
    layers = model.mass_balance_by_layer(t, up_to=edges[-1])
    assert len(layers) == len(model.layers)
    for balance, layer, top, bottom in zip(layers, model.layers, edges, edges[1:], strict=False):
        size = 1 + np.abs(balance.entered) + np.abs(balance.left) + balance.produced
        assert np.abs(balance.error / size).max() < 1e-7
        x = np.linspace(top, bottom, 401)
        present = layer.porosity * simpson(model.concentration(x, 5), x=x)
        assert balance.dissolved[2] == pytest.approx(present, rel=1e-6)
        assert balance.produced[2] == pytest.approx(
            layer.porosity * layer.production * np.ptp(x) * 5
        )
    whole = model.mass_balance(t, up_to=edges[-1])
    assert whole.sorbed == pytest.approx(sum(one.sorbed for one in layers))
    assert whole.left == pytest.approx(model.mass_passed(edges[-1], t), rel=1e-9, abs=1e-8)


def test_the_mass_that_passes_is_the_integral_of_the_flux():
    leached = quad(lambda t: nitrate().mass_flux(1.5, t), 0, 3)[0]
    assert nitrate().mass_passed(1.5, 3) == pytest.approx(leached, rel=1e-7)
    assert barrier().mass_balance(5, up_to=0).left == pytest.approx(0.06 * 2000 * 5)
    assert abs(liner().mass_balance(50).error) < 1e-6
    assert barrier().mass_balance(500).entered == pytest.approx(0.06 * 2000 * 500)
    assert abs(barrier().mass_balance(500).error) < 1e-3


@pytest.mark.parametrize("seed", range(20))
def test_the_steady_state_is_the_late_curve(seed):
    model = some_soil(seed, flows=(0.3, 0.02))
    x = np.linspace(0, boundaries(model)[-1], 7)
    for kind in ("resident", "flux"):
        late = model.concentration(x, [[1e5], [1e30]], kind)
        assert late == pytest.approx(
            np.tile(model.steady_state(x, kind), (2, 1)), rel=1e-8, abs=1e-8
        )


def test_in_still_water_resistances_add_and_production_makes_a_parabola():
    layers = [Layer(1, 0.5, 0, 0.2), Layer(3, 0.25, 0, 0.4)]
    model = Layered(0, layers, Constant(8), outlet="zero_concentration")
    assert model.steady_state([0, 1, 4]) == pytest.approx([8, 6, 0])
    producing = Layered(
        0, [Layer(2, 0.3, 0, 0.5, production=3)], Constant(0), "first", model.outlet
    )
    assert producing.steady_state(0.5) == pytest.approx(3 * 0.5 * 1.5 / (2 * 0.5))


def test_a_step_in_the_initial_profile_diffuses_as_an_error_function():
    profile = {"initial_depths": [5, 5], "initial_levels": [0, 2]}
    model = Layered(0, [Layer(None, 0.3, 0, 0.1)], Constant(0), **profile)
    x = np.linspace(4, 6, 9)
    assert model.concentration(x, 0.5) == pytest.approx(1 + erf((x - 5) / 0.2**0.5), abs=1e-8)
    assert model.concentration([4, 6], 0).tolist() == [0, 2]


def test_what_does_not_exist_is_refused_with_the_reason():
    gathering = Layered(0, [Layer(1, 0.3, 0, 0.1), Layer(None, 0.3, 0, 0.1, production=1)])
    with pytest.raises(ValueError, match="no steady state, since the last layer has no end"):
        gathering.steady_state(1)
    assert gathering.peak(1) == (math.inf, math.inf)
    with pytest.raises(ValueError, match="holds or produces solute needs up_to"):
        nitrate().mass_balance(1)
    with pytest.raises(ValueError, match="flushed outlet holds no solute"):
        liner().arrival(2.6)
    with pytest.raises(ValueError, match="across the boundaries of layers"):
        solvers.random_walk(liner(), [0, 1])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"layers": []}, "at least 1 Layer"),
        ({"layers": [Layer(1)] * 201}, "at most 200 layers, not 201"),
        ({"layers": [Layer(None), Layer(1)]}, "layer 1 needs a thickness"),
        ({"layers": [Layer(1), Layer(1, dispersivity=0)]}, "layer 2 would have no dispersion"),
        ({"darcy_flux": 0}, "needs diffusion in still water"),
        ({"darcy_flux": -1, "inlet": "third"}, "third-type inlet needs a Darcy flux above 0"),
        ({"outlet": "zero_concentration"}, "flushed outlet needs a last layer that ends"),
        ({"initial_depths": [2, 1], "initial_levels": [1, 1]}, "1 follows 2"),
        ({"initial_depths": [1], "initial_levels": [1, 1]}, "one concentration for each depth"),
        ({"initial_depths": [-1], "initial_levels": [1]}, "cannot have a negative depth"),
        ({"layers": [Layer(initial=1)], "initial_depths": [1], "initial_levels": [1]}, "only one"),
    ],
)
def test_a_soil_that_means_nothing_is_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        Layered(**parameters)


def test_the_end_of_the_column_is_where_its_thicknesses_add_up_to():
    for pair, end in (((0.1, 0.7), 0.8), ((0.1, 0.2), 0.1 + 0.2)):
        model = Layered(layers=[Layer(h) for h in pair])
        assert model.concentration(end, 1e3) == pytest.approx(1)


def test_a_negative_production_is_said_to_drive_c_below_0():
    model = Layered(0.3, [Layer(None, production=-0.5)], inlet="third")
    # At steady state c = C₀ + γx/v + γD/v².
    assert model.concentration(0.5, 50) == pytest.approx(1 - 0.25 - 0.05)
    with pytest.warns(NegativeConcentrationWarning, match="below 0 at x = 3"):
        assert model.concentration([0.5, 3], 50)[1] == pytest.approx(1 - 1.5 - 0.05)


def test_limits_find_solute_that_starts_in_a_thin_layer_far_down():
    layers = [Layer(50, 0.3, 0.01), Layer(0.05, 0.3, 0.01, initial=9), Layer(None, 0.3, 0.01)]
    model = Layered(0.3, layers, Constant(0), "third")

    def slab(x, t):
        edges = (np.array([50, 50.05]) + t - x) / np.sqrt(4 * 0.01 * t)
        return 4.5 * (erf(edges[1]) - erf(edges[0]))

    ((start, end),) = model.plume(4, 0.3)
    ((first, last),) = model.exceedance(54, 0.3)
    assert [slab(start, 4), slab(end, 4), slab(54, first), slab(54, last)] == pytest.approx(
        [0.3] * 4
    )
    reach = model.furthest_reach(0.3)
    highest = max(slab(reach, t) for t in np.linspace(reach - 51, reach - 49, 2001))
    assert highest == pytest.approx(0.3, rel=1e-5)


def test_the_furthest_reach_may_lie_within_a_layer_that_produces():
    layers = [Layer(2, 0.3, 0, 0.5, production=3)]
    model = Layered(0, layers, Constant(0), outlet="zero_concentration")
    # The steady parabola is 3x(2 − x).
    assert model.furthest_reach(2.25) == pytest.approx(1.5)
    assert model.furthest_reach(3.1) == 0
    assert nitrate().furthest_reach(11) == math.inf


def test_the_travel_time_is_the_mean_arrival_in_the_effluent():
    layers = [Layer(1, 0.2, 0.05, retardation=3), Layer(0.5, 0.4, 0.2)]
    model = Layered(0.1, layers, inlet="third")
    assert model.problem().travel_time(1.5) == pytest.approx((0.6 + 0.2) / 0.1)
    assert model.arrival(1.5, "flux").mean == pytest.approx(8)
    assert model.uniform(1.5).arrival(1.5, "flux").mean == pytest.approx(8)
    assert model.uniform(1.5).problem().peclet(1.5) == pytest.approx(1 / 0.05 + 0.5 / 0.2)


def test_the_uniform_soil_keeps_each_layers_own_solute():
    own, uniform = (
        one.mass_balance_by_layer(2, up_to=3) for one in (nitrate(), nitrate().uniform(1.5))
    )
    assert [one.initial for one in uniform] == pytest.approx([7.2, 3.75, 1.65])
    assert uniform[0].produced == pytest.approx(own[0].produced)


def test_sorbed_mass_takes_each_layers_own_values():
    c = liner().concentration([0.3, 1], 30)
    expected = c * [2 * 0.35, 0.2 * 0.3] / 1.6
    assert liner().sorbed([0.3, 1], 30, bulk_density=1.6) == pytest.approx(expected)


@pytest.mark.parametrize(
    "truth",
    [
        {"layer1_production": 40, "layer2_initial": 30},
        {"darcy_flux": 0.3, "layer3_dispersivity": 0.1},
        {"layer1_thickness": 0.3, "layer2_porosity": 0.25},
    ],
)
def test_a_layers_values_are_fitted_by_name(truth):
    t, start = np.linspace(0.1, 4, 25), nitrate()
    c = start.concentration(1.5, t)
    for name, value in truth.items():
        layer, _, own = name.partition("_")
        holder, own = (
            (start, name) if name == "darcy_flux" else (start.layers[int(layer[-1]) - 1], own)
        )
        setattr(holder, own, 2 * value)
    found = fit(start, 1.5, t, c, free=list(truth))
    assert found.values == pytest.approx(truth, rel=1e-4)
