"""What every model does with its arguments, at the edges of the allowed range and past them."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import Column, Model0, Model1, Model2, Model3, Model4, Unsaturated
from solvers._parameters.quantity import quantities

each_model = pytest.mark.parametrize(
    "cls", [Model0, Model1, Model2, Model3, Model4, Column, Unsaturated]
)


def allowed(quantity):
    sizes = [0.0, 5e-324, 1e-40, 1e-17, 1e-7, 0.003, 0.3, 1.0, 40.0, 1e6, 1e19, 1e40]
    values = [sign * size for size in sizes for sign in (1, -1)]
    return st.sampled_from([value for value in values if not quantity.requirement(value)])


@each_model
@settings(max_examples=150)
@given(data=st.data())
def test_nothing_overflows_anywhere_in_the_allowed_range(cls, data):
    model = data.draw(st.builds(cls, **{k: allowed(q) for k, q in quantities(cls).items()}))
    sizes = np.array([0, 5e-324, 1e-200, 1e-40, 1e-8, 1e-2, 1, 30, 1e8, 1e50])
    x = np.minimum(sizes, getattr(model, "length", None) or np.inf)[:, None]
    with np.errstate(all="raise"):
        assert np.isfinite(model.concentration(x, sizes)).all()
        if model.velocity > 1e-40:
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
