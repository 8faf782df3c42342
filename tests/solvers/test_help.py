"""`help()` on each public name says what it takes, and shows an example that runs."""

import doctest
import inspect
import pydoc
import warnings

import pytest

import solvers
from solvers._parameters.quantity import quantities

RELEASED = """AccuracyWarning AmbiguityError Arrival Column Constant Exponential FitResult Function
Impulse MassBalance Model Model0 Model1 Model2 Model3 Model4 Observations Sinusoid Source Table
Unsaturated fit read_observations"""


def test_every_released_name_is_still_public():
    assert set(RELEASED.split()) <= set(solvers.__all__)


@pytest.mark.parametrize("name", solvers.__all__)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = getattr(solvers, name)
    names = dict(vars(inspect.getmodule(public)))
    example = doctest.DocTestParser().get_doctest(public.__doc__, names, name, None, None)
    with warnings.catch_warnings():
        failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("cls", [solvers.Model0, solvers.Model4, solvers.Column, solvers.Sinusoid])
def test_parameters_are_listed_with_their_dimensions(cls):
    text = pydoc.render_doc(cls)
    for name, quantity in quantities(cls).items():
        assert f"{name} : {quantity.symbol} [{quantity.dimension or '–'}]" in text
