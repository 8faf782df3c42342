"""Models from what a problem gives, against sums done by hand and against the page."""

import datetime
import math

import numpy as np
import pint
import pytest

from solvers import (
    Chain,
    Column,
    Constant,
    Domenico,
    InputWarning,
    Layer,
    Layered,
    Model1,
    Model4,
    Nonequilibrium,
    Plume,
    Table,
    Unsaturated,
)
from tests.solvers.exported import MODELS

FIELD = ("m", "d", "mg/L")
Q = pint.UnitRegistry().Quantity


@pytest.mark.parametrize(
    ("conductivity", "half_life", "porosity"),
    [
        (8, 1825, 0.28),
        ("8 m/d", "5 y", "28 %"),
        ("800cm/day", "60 months", "0,28"),
        (Q(800 / 24, "cm/hour"), datetime.timedelta(days=1825), Q(28, "percent")),
        (Q(8000, "mm/day"), np.timedelta64(1825, "D"), 0.28),
    ],
)
def test_a_value_may_be_a_number_a_text_or_a_quantity(conductivity, half_life, porosity):
    given = {"conductivity": conductivity, "half_life": half_life, "porosity": porosity}
    soil = {"gradient": 0.004, "dispersivity": 6, "koc": "0.06 m3/kg", "foc": "0.2 %"}
    model = Model4.from_properties(**given, **soil, bulk_density="1600 kg/m3", units=FIELD)
    v = 8 * 0.004 / 0.28
    expected = [v, 6 * v, 1 + 1.6 * 60 * 0.002 / 0.28, math.log(2) / 1825]
    found = [model.velocity, model.dispersion, model.retardation, model.decay]
    assert (found, model.units) == (pytest.approx(expected, 1e-12), FIELD)


@pytest.mark.parametrize("cls", MODELS)
def test_every_model_can_be_built_and_then_converts(cls):
    model = cls.from_properties(units=("cm", "h", "µg/L"))
    assert model.concentration("5 mm", "90 min") == cls().concentration(0.5, 1.5)


def test_a_source_takes_the_names_of_a_link():
    model = Column.from_properties(
        source="Exponential", c0="2 g/L", source_decay="1/week", units=FIELD
    )
    assert (model.source.level, model.source.rate) == (2000, pytest.approx(1 / 7))
    table = {"times": ["0 d", "2 week"], "levels": Q([1, 3], "g/L")}
    model = Column.from_properties(source=Table, **table, length="inf", units=FIELD)
    assert (model.source.times, model.source.levels, model.length) == ((0, 14), (1e3, 3e3), None)
    assert Column.from_properties(source=Constant(3)).source.level == 3


def test_parts_are_numbered_or_listed():
    top = {"thickness": "30 cm", "porosity": 0.4, "distribution": 0.5, "bulk_density": 1.2}
    flow = {"conductivity": 2, "gradient": 0.01, "units": FIELD}
    listed = Layered.from_properties(layers=[top, Layer(None, 0.2)], layer2_half_life="1 y", **flow)
    numbered = Layered.from_properties(
        **{f"layer1_{name}": value for name, value in top.items()},
        layer2_porosity=0.2,
        layer2_half_life=365,
        **flow,
    )
    layers = [Layer(0.3, 0.4, retardation=2.5), Layer(None, 0.2, decay=math.log(2) / 365)]
    assert listed.problem() == numbered.problem() == Layered(0.02, layers).problem()
    chain = Chain.from_properties(half_life=10, daughter1_half_life=5, daughter1_branching=0.5)
    assert chain.daughters[0].mass_yield == pytest.approx(0.5 * 10 / 5)


def test_mobile_water_gives_beta_and_k():
    soil = {"mobile_fraction": 0.6, "mobile_sites": 0.25, "transfer_rate": 0.2, "porosity": 0.4}
    model = Nonequilibrium.from_properties(retardation=3, **soil)
    assert (model.equilibrium_fraction, model.exchange) == pytest.approx((1.1 / 3, 0.5))


@pytest.mark.parametrize(
    ("cls", "values", "words"),
    [
        (Model4, {"conductivity": 8, "gradient": 0.004}, "also needs porosity"),
        (Model4, {"gradient": 0.004}, "no effect without conductivity"),
        (Model4, {"decay": 0.1, "half_life": 60}, "keep only one"),
        (Model4, {"c0": 1, "level": 2}, "given twice"),
        (Model4, {"halflife": 60}, "Did you mean half_life"),
        (Model4, {"Kd": 0.5}, "Did you mean distribution"),
        (Model4, {"velocity": "3 kg"}, "cannot be in kg. It has a unit like m/d"),
        (Model4, {"velocity": Q(3, "kg")}, "cannot be in kilogram"),
        (Model4, {"velocity": "3 to 12"}, "Give one value"),
        (Model4, {"velocity": "1,500"}, "ambiguous"),
        (Model4, {"velocity": "__import__('os')"}, "not a number"),
        (Model4, {"velocity": "3 m/d", "units": None}, "Give the model units"),
        (Model4, {"units": ("d", "m", "mg/L")}, "not a known unit of length"),
        (Model4, {"darcy_flux": 1, "porosity": 28}, "porosity must be at most 1"),
        (Model4, {"darcy_flux": -1, "porosity": 0.3}, "velocity must be greater than 0"),
        (Model1, {"half_life": 60}, "Model1 has no parameter half_life"),
        (Column, {"source_decay": 0.1}, "source=Exponential"),
        (Unsaturated, {"kd": "0.5 mL/g"}, "a unit like 1/d"),
        (Layered, {"half_life": 60}, "layer1_half_life"),
        (Layered, {"porosity": 0.2}, "layer1_porosity"),
        (Layered, {"layers": 1, "layer2_porosity": 0.2}, "fewer layers"),
        (Layered, {"layer1_distribution": 1, "layer1_bulk_density": 1.5}, "needs layer1_porosity"),
    ],
)
def test_what_is_not_understood_is_refused(cls, values, words):
    with pytest.raises(ValueError, match=words):
        cls.from_properties(**{"units": FIELD} | values)


def test_a_value_that_does_not_count_is_named():
    with pytest.warns(InputWarning, match="source_height has no effect with dimensions=2"):
        Plume.from_properties(source_height=3)
    with pytest.warns(InputWarning, match="porosity has no effect without"):
        Model4.from_properties(velocity=1, porosity=0.3)


def test_models_that_follow_from_one_keep_its_units():
    plume = Plume.from_properties(units=FIELD)
    others = plume.one_dimensional(), Domenico(model=plume), Layered(units=FIELD).uniform("50 cm")
    assert [one.units for one in others] == [FIELD] * 3


def test_a_value_that_no_soil_has_is_questioned():
    soil = {"distribution": 0.5, "porosity": 0.3}
    with pytest.warns(InputWarning, match="g/cm³"):
        Model1.from_properties(bulk_density=1500, **soil)
    for density in ("1.5 Mg/m3", "1.5 Mg m-3", "1.5 g/cm**3", "1.5 g/centimeters^3"):
        assert Model1.from_properties(bulk_density=density, **soil).retardation == 3.5
