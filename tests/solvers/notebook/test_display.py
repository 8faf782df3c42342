"""How models and results show themselves, and what importing the package costs."""

import inspect
import subprocess
import sys

import numpy as np
import panel as pn
import pytest

import solvers
from solvers import (
    BatchFile,
    Chain,
    Column,
    DataFile,
    Daughter,
    Layer,
    Layered,
    Model1,
    Model4,
    Table,
    WellFile,
    fit,
    fit_isotherm,
    propagate,
    random_walk,
)
from tests.solvers.exported import MODELS
from tests.textbook import ogata_banks

T = np.linspace(0.5, 6, 200)
RESULTS = {
    "fit": lambda: fit(Model1(), 2, T, ogata_banks(2, T, v=0.8)),
    "isotherm": lambda: fit_isotherm([1, 4, 9, 16], [2, 4, 6, 8]),
    "balance": lambda: Model4().mass_balance(T),
    "walk": lambda: random_walk(Model1(), [1, 2]),
    "spread": lambda: propagate(lambda velocity: T / velocity, {"velocity": (1, 2)}, count=64),
    "curve": lambda: DataFile(b"Time (min),c (mg/L)\n30,0.1\n90,0.4").read(),
    "bottles": lambda: BatchFile(b"Ce (mg/L),s (mg/kg)\n1,4\n4,8\n9,14").read(),
    "wells": lambda: WellFile(b"Well,Date,TCE (ug/L)\nA,2020-01-31,12\nB,2020-01-31,<5").read(),
    "table": lambda: Column(source=Table(T, T)),
}


def test_importing_needs_no_optional_package():
    check = "import solvers, sys; solvers.Model4().peak([1]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", check], capture_output=True, text=True).stdout
    assert "scipy" in loaded.split()
    assert {"bokeh", "panel", "pandas", "xarray", "pint", "numba"}.isdisjoint(loaded.split())


def test_the_version_is_that_of_a_release():
    assert [part.isdigit() for part in solvers.__version__.split(".")] == [True] * 3


@pytest.mark.parametrize("cls", MODELS)
def test_a_models_repr_builds_it_again(cls):
    model = cls(units=("m", "d", "mg/L"))
    again = eval(repr(model), vars(solvers))
    assert (again.concentration(1, 2), again.units) == (model.concentration(1, 2), model.units)


def test_a_repr_leaves_out_only_processes_that_are_off():
    assert repr(Model4()) == "Model4(velocity=1, dispersion=0.1, c0=1, duration=5)"
    assert repr(Model4(duration=None, decay=0.5)).endswith("duration=None, decay=0.5)")
    assert repr(Layer(2, name="Clay")).startswith("Layer(name='Clay', thickness=2, porosity=0.3")


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_short_and_has_a_table(name):
    result = RESULTS[name]()
    assert (len(repr(result)) < 250, "\n" in repr(result)) == (True, False)
    assert 1 < result._repr_html_().count("<tr>") <= 41
    assert not result.to_frame().empty


def test_tables_hold_the_numbers():
    soil = Layered(0.1, [Layer(1, porosity=0.2), Layer()], units=("m", "d", "mg/L")).to_frame()
    assert soil.loc["layer1_porosity", "value"] == 0.2
    assert soil.loc["darcy_flux", ["value", "unit"]].tolist() == [0.1, "m/d"]
    assert RESULTS["fit"]().to_frame().loc["velocity", "value"] == pytest.approx(0.8)
    wells = RESULTS["wells"]().to_frame()
    assert (str(wells.date[0].date()), wells.non_detect.tolist()) == ("2020-01-31", [False, True])


def test_a_users_text_stays_text():
    assert "<b>x" not in Chain(daughters=[Daughter(name="<b>x")])._repr_html_()


@pytest.mark.parametrize("cls", [*MODELS, Table, Layer, Daughter])
def test_a_signature_shows_every_parameter_with_its_default(cls):
    shown = inspect.signature(cls).parameters
    assert {name: shown[name].default for name in cls.param if name != "name"} == {
        name: cls.param[name].default for name in cls.param if name != "name"
    }


def test_a_users_constructor_keeps_its_signature_and_panel_still_makes_widgets():
    class Own(Model1):
        def __init__(self, site):
            super().__init__()

    assert list(inspect.signature(Own).parameters) == ["site"]
    assert isinstance(pn.panel(Model4()), pn.Param)


def test_a_subclass_may_fix_a_parameter_as_a_plain_attribute():
    class Clay(Layer):
        porosity = 0.5

    assert ("porosity" in inspect.signature(Clay).parameters, Clay(2).thickness) == (False, 2)
