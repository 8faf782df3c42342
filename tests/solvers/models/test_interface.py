"""What every model does with its arguments, at the edges of the allowed range and past them."""

import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erf

from solvers import (
    AccuracyWarning,
    Domenico,
    FirstTerm,
    Fracture,
    Layer,
    Layered,
    Model,
    Model0,
    Model1,
    Model2,
    Model3,
    Model4,
    NegativeConcentrationWarning,
    Plume,
)
from solvers._parameters.quantity import quantities
from tests.solvers.exported import MODELS, SOLVING

each_model = pytest.mark.parametrize("cls", MODELS)
ON_A_GRID = [cls for cls in MODELS if cls().resolution()]


def allowed(quantity):
    sizes = [0.0, 5e-324, 1e-40, 1e-17, 1e-7, 0.003, 0.3, 1.0, 40.0, 1e6, 1e19, 1e40]
    values = [sign * size for size in sizes for sign in (1, -1)]
    return st.sampled_from([value for value in values if not quantity.requirement(value)])


def extreme(cls):
    """A model with any allowed values. An approximation gets a model with such values."""
    if issubclass(cls, FirstTerm):
        exact = extreme(type(cls().model)).filter(lambda model: model.velocity > 1e-40)
        return exact.map(lambda model: cls(model=model))
    values = {name: allowed(quantity) for name, quantity in quantities(cls).items()}
    if cls is Layered:
        own = {name: allowed(quantity) for name, quantity in quantities(Layer).items()}
        own["diffusion"] = own["diffusion"].filter(lambda value: value > 1e-50)
        layers = st.lists(st.builds(Layer, **own), min_size=1, max_size=3)
        values["layers"] = layers
    return st.builds(cls, **values)


@pytest.mark.filterwarnings("ignore::solvers.AccuracyWarning")
@pytest.mark.parametrize("cls", ON_A_GRID)
def test_a_grid_stays_within_the_source_at_the_ends_of_each_slider(cls):
    """The rest of the allowed range can take a grid many minutes."""
    for name, quantity in quantities(cls).items():
        for end in quantity.softbounds:
            c = cls(**{name: end}).concentration([[0], [5e-324], [0.1]], [0, 5e-324, 0.01, 0.3])
            assert ((c >= 0) & (c <= max(1, end) * (1 + 1e-9))).all(), (name, end)


@pytest.mark.parametrize("cls", [cls for cls in MODELS if cls not in ON_A_GRID])
@settings(max_examples=150)
@given(data=st.data())
def test_nothing_overflows_anywhere_in_the_allowed_range(cls, data):
    model = data.draw(extreme(cls))
    sizes = np.array([0, 5e-324, 1e-200, 1e-40, 1e-8, 1e-2, 1, 30, 1e8, 1e50])
    x = np.minimum(sizes, model.extent()[1])[:, None]
    with np.errstate(all="raise"), warnings.catch_warnings():
        warnings.simplefilter("ignore", NegativeConcentrationWarning)
        if model.highest_peclet < Model.highest_peclet:
            # Beyond its own Péclet number, such a model only promises to warn.
            warnings.simplefilter("ignore", AccuracyWarning)
        assert np.isfinite(model.concentration(x, sizes)).all()
        if model.problem().velocity > 1e-40:
            assert np.isfinite(model.concentration(x, sizes[3:], "flux")).all()


@each_model
def test_arguments_broadcast(cls):
    model = cls()
    x, t = np.linspace(0, 3, 131)[:, None], np.linspace(-1, 9, 97)
    grid = model.concentration(x, t)
    assert grid.shape == (131, 97)
    for i, j in [(0, 0), (40, 20), (90, 60), (130, 96)]:
        assert grid[i, j] == pytest.approx(model.concentration(x[i, 0], t[j]), rel=1e-12)
    assert isinstance(model.concentration(1, 2), float)
    assert model.concentration([], 1).shape == (0,)


def test_no_model_is_left_out():
    assert len(MODELS) >= 16


@each_model
@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("concentration", (1, 2)),
        ("peak", (1,)),
        ("exceedance", (1, 0.1)),
        ("plume", (1, 0.1)),
        ("steady_state", (1,)),
        ("mass_flux", (1, 2)),
    ],
)
def test_every_model_takes_a_species_and_refuses_one_that_it_lacks(cls, method, arguments):
    call = getattr(cls(), method)
    assert np.allclose(call(*arguments, species=0), call(*arguments), rtol=1e-2)
    with pytest.raises(ValueError, match="species must be an index from 0 to"):
        call(*arguments, species=2)


@pytest.mark.parametrize("cls", SOLVING)
def test_the_balance_and_the_arrival_take_a_species_too(cls):
    model = cls(decay=0.1) if cls is Fracture else cls()
    assert abs(model.mass_balance(2, species=0).error) < 1e-6
    assert model.arrival(3, species=0).mean > 0
    for call in (model.mass_balance, model.arrival):
        with pytest.raises(ValueError, match="species must be an index from 0 to"):
            call(2, species=2)


def test_domenico_takes_y_and_z_as_a_plume_does():
    plume = Plume(dimensions=3, source_width=2, source_height=1, dispersion=1e-6, y=9, z=9)
    x, y, z = 5.0, np.array([0, 0.8, 1.4])[:, None], np.array([0, 0.55])
    across = erf((y + 1) / (2 * np.sqrt(0.01 * x))) - erf((y - 1) / (2 * np.sqrt(0.01 * x)))
    down = erf((z + 0.5) / (2 * np.sqrt(0.001 * x))) - erf((z - 0.5) / (2 * np.sqrt(0.001 * x)))
    domenico = Domenico(model=plume)
    assert domenico.concentration(x, 50, "resident", y, z) == pytest.approx(across * down / 4)
    assert domenico.steady_state(x, y=y, z=z) == pytest.approx(across * down / 4)


@each_model
def test_single_precision_parameters_do_not_cost_digits(cls):
    single = {name: np.float32(0.3) for name in quantities(cls)}
    double = {name: float(value) for name, value in single.items()}
    assert cls(**single).concentration(0.2, 0.7) == cls(**double).concentration(0.2, 0.7)


@each_model
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 10**400, "1", 1j, True])
def test_parameters_must_be_finite_numbers(cls, value):
    for name in quantities(cls):
        with pytest.raises(ValueError, match=f"{name} must be"):
            cls(**{name: value})


@pytest.mark.parametrize(
    ("cls", "name", "value", "message"),
    [
        (Model1, "dispersion", 0, "dispersion must be greater than 0, not 0"),
        (Model1, "retardation", -2, "retardation must be greater than 0, not -2"),
        (Model2, "duration", 0, "duration must be greater than 0, not 0"),
        (Model3, "velocity", 0, "velocity must be greater than 0, not 0"),
        (Model4, "decay", -0.1, "decay must be 0 or more, not -0.1"),
        (Model0, "porosity", 1.5, "porosity must be at most 1, not 1.5"),
    ],
)
def test_a_refused_value_is_named_and_changes_nothing(cls, name, value, message):
    model = cls()
    with pytest.raises(ValueError, match=message):
        setattr(model, name, value)
    assert getattr(model, name) == cls.param[name].default


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -0.5], 1), r"x must lie in the column \(0 or more\), not -0.5"),
        (([1, np.nan], 1), "x must be finite"),
        ((1, np.inf), "t must be finite"),
        ((1, "soon"), "t must be real numbers, not 'soon'"),
        ((1j, 1), "x must be real numbers"),
        ((1, 1, "total"), "kind must be 'resident' or 'flux', not 'total'"),
        ((1, 1, "flux"), "flux concentration needs a velocity above 0, not 0"),
    ],
)
def test_a_refused_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        Model1(velocity=0).concentration(*arguments)


@each_model
def test_each_parameter_is_fully_declared(cls):
    for quantity in quantities(cls).values():
        assert all([quantity.symbol, quantity.label, quantity.doc])
        assert not any(quantity.requirement(end) for end in quantity.softbounds)


def test_the_solvers_need_no_user_interface():
    code = "import solvers, sys; print({'panel', 'bokeh'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_slider_steps_are_round_and_hold_the_ends_and_the_present_value():
    model = Model4(dispersion=0.123)
    steps = model.param.dispersion.slider_steps()
    assert (steps[:4], steps[-1]) == ([1e-4, 1.2e-4, 1.5e-4, 2e-4], 100)
    assert steps[30:33] == [0.1, 0.12, 0.123]
    assert model.param.decay.slider_steps()[:2] == [0, 1e-3]
    assert model.param.duration.slider_steps()[-2:] == [100, None]
