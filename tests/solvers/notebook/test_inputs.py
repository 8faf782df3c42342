"""Quantities, time differences and labelled arrays as x and t, and names that are no parameters."""

import copy
import datetime
import pickle
import warnings

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

from solvers import (
    Chain,
    Column,
    Constant,
    InputWarning,
    Layered,
    Model1,
    Model4,
    Plume,
    Table,
    fit,
    fit_isotherm,
    moments,
    random_walk,
)
from tests.solvers.exported import MODELS
from tests.textbook import ogata_banks

FIELD = ("m", "d", "mg/L")
Q = pint.UnitRegistry().Quantity
DAYS = np.array([0.5, 1, 2])
DATES = pd.Series(pd.to_datetime(["2024-03-01 12:00", "2024-03-02 00:00", "2024-03-03 00:00"]))
ELAPSED = DATES - pd.Timestamp("2024-03-01")
pytestmark = pytest.mark.filterwarnings("error::solvers.InputWarning")


@pytest.fixture
def model():
    return Model1(units=FIELD)


@pytest.mark.parametrize("x", [Q(50, "cm"), Q(0.5, "m"), "50 cm", [Q(500, "mm")], Q([50], "cm")])
@pytest.mark.parametrize(
    "t",
    [
        ELAPSED,
        pd.TimedeltaIndex(ELAPSED),
        ELAPSED.to_numpy().astype("m8[h]"),
        list(ELAPSED),
        [datetime.timedelta(days=one) for one in DAYS],
        Q(24 * DAYS, "hour"),
        xr.DataArray(ELAPSED.to_numpy(), dims="time"),
        xr.DataArray(24 * DAYS, dims="time", attrs={"units": "hours"}),
        xr.DataArray(Q(24 * DAYS, "hour"), dims="time"),
    ],
)
def test_a_model_with_units_converts(model, x, t):
    assert np.asarray(model.concentration(x, t)) == pytest.approx(ogata_banks(0.5, DAYS))


def test_every_argument_with_a_dimension_is_converted(model):
    plain, plume = Model1(), Plume(units=FIELD)
    assert model.exceedance("50 cm", "200 µg/L", until="1 week") == plain.exceedance(
        0.5, 0.2, until=7
    )
    assert model.mass_balance("48 h", up_to="50 cm") == plain.mass_balance(2, 0.5)
    assert plume.steady_state("1 km", y=Q(30, "cm")) == Plume().steady_state(1000, y=0.3)
    assert random_walk(model, ELAPSED, 10).times.tolist() == DAYS.tolist()
    model.velocity = Q(1, "m/week")
    assert model.velocity == pytest.approx(1 / 7)


@pytest.mark.parametrize(
    ("x", "t", "words"),
    [
        (Q(2, "day"), 1, "x cannot be in day"),
        (ELAPSED, 1, "x cannot be in s"),
        (1, DATES, "Subtract the date"),
        (1, DATES.dt.tz_localize("UTC"), "Subtract the date"),
        (1, datetime.date(2024, 3, 1), "Subtract the date"),
        (1, pd.Series([pd.NaT, pd.Timedelta(1)]), "must be finite"),
        (xr.DataArray([1], attrs={"units": "furlongs"}), 1, "not a known unit"),
    ],
)
def test_what_cannot_be_converted_is_refused(model, x, t, words):
    with pytest.raises(ValueError, match=words):
        model.concentration(x, t)


def test_a_model_without_units_warns_and_gives_what_it_always_gave():
    with pytest.warns(InputWarning, match="x is given in centimeter.*Give the model units") as seen:
        assert Model1().concentration(Q(2, "cm"), 3) == pytest.approx(ogata_banks(2, 3))
    assert [one.filename for one in seen] == [__file__]
    with pytest.warns(InputWarning, match="time differences"):
        c = Model1().concentration(2, np.timedelta64(3, "h"))
    assert c == pytest.approx(ogata_banks(2, 3))
    with pytest.raises(ValueError, match="Give the model units"):
        Model1().concentration(2, datetime.timedelta(3))


@pytest.mark.parametrize(
    "call",
    [
        lambda: moments(ELAPSED, [0, 1, 0]),
        lambda: Constant().concentration(Q(2, "hour")),
        lambda: Table(Q([0, 1], "hour"), [1, 2]),
    ],
)
def test_what_has_no_units_drops_none_in_silence(call):
    with pytest.warns(InputWarning):
        call()


@pytest.mark.parametrize("cls", MODELS)
def test_data_arrays_broadcast_by_name(cls):
    depth = xr.DataArray([0.5, 1, 2], coords={"depth": [0.5, 1, 2]})
    time = xr.DataArray([1.0, 2, 4], coords={"time": [1, 2, 4]})
    c = cls(units=FIELD).concentration(t=time, x=depth)
    assert (c.dims, c.attrs) == (("depth", "time"), {"units": "mg/L"})
    assert c.sel(depth=2, time=1) == pytest.approx(cls().concentration(2, 1), abs=1e-9)


def test_a_series_keeps_its_index_and_is_matched_by_it():
    t, x = pd.Series(DAYS, [*"abc"]), pd.Series([3.0, 2, 1], [*"cba"])
    c = Model1().concentration(x, t)
    assert c.to_dict() == pytest.approx(
        dict(zip("abc", ogata_banks(x[::-1].values, DAYS), strict=True))
    )
    assert Model1().mass_balance(t).to_frame().index.tolist() == [*"abc"]
    wide = Model1().concentration(pd.DataFrame({"near": 1, "far": 2}, t.index), t)
    assert wide.loc["b", "far"] == pytest.approx(ogata_banks(2, 1))
    assert Model1().concentration(np.ones((2, 1)), t).shape == (2, 3)


@pytest.mark.parametrize("wrap", [pd.Series, lambda v, at: xr.DataArray(v, coords={"n": at})])
def test_labels_that_differ_are_paired_by_position_with_a_warning(wrap):
    with pytest.warns(InputWarning, match="paired by position"):
        c = Model1().concentration(wrap([1, 2], [0, 1]), wrap([2, 3], [5, 6]))
    assert c == pytest.approx(ogata_banks(np.array([1, 2]), np.array([2, 3])))


def test_a_users_model_understands_them_too():
    class Halved(Model1):
        def concentration(self, x, t, kind="resident"):
            return super().concentration(np.asarray(x), np.asarray(t), kind) / 2

    c = Halved(units=FIELD).concentration("50 cm", ELAPSED)
    assert c.to_numpy() == pytest.approx(ogata_banks(0.5, DAYS) / 2)


@pytest.mark.parametrize("again", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_copy_has_the_units(model, again):
    assert again(model).concentration("50 cm", 1) == pytest.approx(ogata_banks(0.5, 1))


@pytest.mark.parametrize(
    ("owner", "name", "advice"),
    [
        (Model4(), "half_life", "Set decay, or build the model with from_properties"),
        (Model4(), "velocty", "Did you mean velocity"),
        (Model4(), "R", "Did you mean retardation"),
        (Model4(), "decay_rate", "Did you mean decay"),
        (Model4(), "Kd", "Set retardation"),
        (Model1(), "decay", "use Model4 or Column"),
        (Model1(), "length", "Its parameters are"),
        (Column(), "c0", "set source.level"),
        (Column(), "ci", "Did you mean initial"),
        (Layered(), "porosity", r"layers\[0\].porosity"),
        (Chain(), "daughter1_decay", r"daughters\[0\].decay"),
        (Constant(), "c0", "Did you mean level"),
    ],
)
def test_a_name_that_looks_like_a_parameter_warns(owner, name, advice):
    with pytest.warns(InputWarning, match=f"changes nothing.*{advice}") as seen:
        setattr(owner, name, 60)
    assert (getattr(owner, name), seen[0].filename) == (60, __file__)


def test_other_attributes_are_the_users_own():
    class Own(Model1):
        def __init__(self):
            super().__init__()
            self.half_life = 60

    model = Own()
    for name in (
        "label",
        "notes",
        "site",
        "calls",
        "colour",
        "run",
        "data",
        "title",
        "source_file",
    ):
        setattr(model, name, 1)
    with warnings.catch_warnings(action="ignore"):
        model.units = "cm and days"
    assert model.concentration(0.5, 1) == pytest.approx(ogata_banks(0.5, 1))


def test_new_units_do_not_convert_the_numbers_and_say_so(model):
    with pytest.warns(InputWarning, match="not converted"):
        model.units = ("cm", "d", "mg/L")


T = np.linspace(0.5, 6, 24)
C = ogata_banks(2, T, v=0.8, D=0.15)
TRUTH = pytest.approx({"velocity": 0.8, "dispersion": 0.15}, 1e-5)


def test_a_fit_converts_and_its_model_keeps_the_units(model):
    t = pd.Series(pd.to_timedelta(T, "D"))
    result = fit(model, "200 cm", t, Q(1000 * C, "ug/L"), bounds={"velocity": ("1 cm/d", None)})
    assert (result.values, result.model.units) == (TRUTH, FIELD)
    assert result.predict("2 m", t).index.equals(t.index)


def test_a_fit_matches_data_arrays_by_name():
    x = np.linspace(0.5, 3, T.size)
    c = xr.DataArray(ogata_banks(x[:, None], T, v=0.8, D=0.15), coords={"depth": x, "time": T})
    assert fit(Model1(), c.depth, c.time, c.T).values == TRUTH


@pytest.mark.parametrize(
    "column", [np.array, list, pd.Series, lambda c: pd.Series(c, dtype="Float64")]
)
def test_a_fit_can_leave_out_missing_values(column):
    c, t = C.copy(), T.copy()
    c[3] = t[7] = np.nan
    with pytest.raises(ValueError, match="nan_policy='omit'"):
        fit(Model1(), 2, t, column(c))
    result = fit(Model1(), 2, t, column(c), nan_policy="omit")
    assert (result.values, result.left_out) == (TRUTH, [3, 7])
    assert np.flatnonzero(np.isnan(result.residuals)).tolist() == [3, 7]
    assert "left out 2 of 24 points" in result.report()
    assert ("22 points" in result.report(), "left_out=2" in repr(result)) == (True, True)


def test_a_fit_leaves_out_what_is_masked():
    c = np.ma.masked_equal(np.where(np.arange(T.size) == 5, -999, C), -999)
    result = fit(Model1(), 2, T, c)
    assert (result.values, result.left_out) == (TRUTH, [5])


def test_whatever_takes_two_columns_matches_them_by_their_labels():
    t, c = pd.Series([0.0, 1, 2, 3]), pd.Series([0.0, 2, 1, 0])[::-1]
    assert moments(t, c).mean == pytest.approx(4 / 3)
    built = Column.from_properties(source=Table, times=t, levels=c)
    assert Table(t, c).levels == built.source.levels == (0, 2, 1, 0)
    assert fit_isotherm(t[1:], (2 * t)[:0:-1], "linear").ssq == pytest.approx(0)
    with pytest.raises(ValueError, match="same rows"):
        moments(t, c[1:])


def test_a_fit_takes_units_only_if_they_agree_with_the_models(model):
    assert fit(Model1(), "200 cm", T, C, units=FIELD).model.units == FIELD
    for units in ({"T": "min"}, ("m", "h", "mg/L")):
        with pytest.raises(ValueError, match="converts nothing"):
            fit(model, 2, T, C, units=units)


def test_a_fit_says_that_it_does_not_hold_a_dispersivity():
    with pytest.warns(InputWarning, match="linked="):
        fit(Model1.from_properties(dispersivity=0.15), 2, T, C, free=["velocity"])


def test_a_part_says_where_a_value_with_a_unit_belongs():
    with pytest.raises(ValueError, match="from_properties"):
        Constant(duration=np.timedelta64(3, "h"))
