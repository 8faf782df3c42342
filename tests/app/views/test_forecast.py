"""Bands, ranges of the answers, rankings and the backward question, against closed forms."""

import math

import numpy as np
import pytest
from scipy import optimize, special, stats

from app._parameters.controls import offered
from app._scene.link import start_keys
from tests.app.student import Student, message
from tests.sweeps import models

SITE = {"model": "Plume", "conductivity": 6, "gradient": 0.005, "porosity": 0.25, "c0": 10000}
SITE |= {"retardation": 1.6, "dispersivity": 8, "transverse_dispersivity": 0.8, "half_life": 300}
SITE |= {"source_width": 15, "x": 250, "t": "inf", "limit": 5, "length_unit": "m"}
SITE |= {"time_unit": "d", "concentration_unit": "µg/L"}


def ogata_banks(x, t, v, D):
    root = 2 * np.sqrt(D * t)
    ahead, behind = (x - v * t) / root, (x + v * t) / root
    return (special.erfc(ahead) + np.exp(-(ahead**2)) * special.erfcx(behind)) / 2


def forecast(student):
    student.tab("forecast")
    return student.view["forecast"]


def row(student, label):
    return next(cells[1:] for cells in forecast(student)["rows"] if cells[0] == label)


def sought(student, role):
    student.tab("forecast")
    assert student.do("Seek", role=role)["errors"] == {}
    found = student.view["forecast"]
    return [float(text) for _, text in found["values"]], found["verdict"]


def test_the_band_of_a_front_lies_between_the_curves_for_the_ends_of_the_range():
    student = Student(model="Model1", velocity="0.5..2", dispersion=0.1, x=3, t=4)
    profile, breakthrough = (p.layers["spread"].columns for p in student.session.plots.values())
    for edge, v in ("low", 0.5), ("high", 2):
        assert profile[edge] == pytest.approx(ogata_banks(profile["at"], 4, v, 0.1), abs=0.01)
        exact = ogata_banks(3, breakthrough["at"][1:], v, 0.1)
        assert breakthrough[edge][1:] == pytest.approx(exact, abs=0.01)


def test_a_range_of_x_gives_only_the_curve_over_time_a_band():
    student = Student(model="Model1", x="2..8", t=4)
    bands = {name: bool(p.layers["spread"].columns) for name, p in student.session.plots.items()}
    assert bands == {"profile": False, "breakthrough": True}


def test_a_band_never_outlives_its_values():
    student = Student(model="Model1", velocity="0.5..2", x=3, t=4)
    student.answer(message("Set", key="dispersion", text="0.3123"))
    assert len(student.session.plots["profile"].layers["spread"].columns["at"]) == 0
    assert student.view["progress"][0] == "Drawing the band"
    student.wait(student.answer())
    assert student.view["progress"] is None


def test_the_axis_makes_room_for_the_band():
    student = Student(model="Model1", x=3, t=4)
    student.type(c0="0.2 to 5")
    assert 4.5 < student.view["axes"]["ct_axis"][1] < 8


def test_the_site_gives_the_forecast_that_quadratures_give():
    student = Student(**SITE)
    assert sought(student, "c0")[0] == pytest.approx([8570], 1e-3)
    student.put_off_forecasts()
    student.type(conductivity="3 to 12", half_life="200-450", transverse_dispersivity="0.4 to 1.6")
    student.forecast("here", "peak", "search", "ranking")
    assert list(map(float, row(student, "Steady c at x")[:3])) == pytest.approx(
        [0.017, 5.83, 144], 0.07
    )
    found = student.view["forecast"]
    assert (found["chance"], student.view["peak"]["value"]) == ("52%", "5.8")
    assert [label for label, _ in found["bars"]][:2] == ["Conductivity K", "Half-life t_½"]
    assert [share for _, share in found["bars"]] == pytest.approx([0.75, 0.27, 0.005], abs=0.02)
    assert "no margin of safety" in found["verdict"]


def test_a_range_of_the_limit_counts_in_the_chance():
    student = Student(model="Model1", c0="1..4", limit="2..8", x=1, t=4)
    # The logarithm of their ratio is normal, with the variance of both.
    spread = math.sqrt(2) * math.log(2) / stats.norm.ppf(0.95)
    exact = 100 * stats.norm.sf(math.log(2) / spread)
    assert float(student.view["forecast"]["chance"][:-1]) == pytest.approx(exact, abs=1.5)


def test_the_effluent_stays_at_the_outlet_of_a_column_whose_length_has_a_range():
    student = Student(model="Column", length="8..18", x=12, t=12, dispersion=0.01, limit=0.5)
    assert list(map(float, row(student, "First above the limit")[:3])) == pytest.approx(
        [8, 12, 18], 0.02
    )


def test_the_safe_distance_and_the_half_life_that_is_needed():
    student = Student(model="Column", inlet="first", dispersion=2, half_life=10, x=30, limit=0.01)

    def falls_at(half_life):
        return (math.sqrt(1 + 8 * math.log(2) / half_life) - 1) / 4

    values, words = sought(student, "x")
    # Each is rounded to four digits, on the side that meets the limit.
    assert values == [math.ceil(100 * math.log(100) / falls_at(10)) / 100]
    assert words == f"The limit is met at x if the distance x is at least {values[0]:.4g}."
    needed = optimize.brentq(lambda half_life: 30 * falls_at(half_life) - math.log(100), 1, 10)
    values, words = sought(student, "half_life")
    assert (values, "is at most" in words) == ([math.floor(1000 * needed) / 1000], True)


def test_it_says_when_no_value_meets_the_limit():
    values, words = sought(Student(model="Model1", x=3, limit=0.5), "dispersion")
    assert values == []
    assert words.startswith("No value just meets the limit. The peak at x is above it for every D")


def test_it_gives_both_values_even_if_they_lie_close_together():
    # Sideways mixing first brings the cloud to a well off its path, and then dilutes it.
    keys = {"model": "Spill", "dispersion": 0.001, "porosity": 1, "x": 100, "y": 2}
    keys |= {"transverse_dispersion": 0.013}

    def peak(across):
        return math.exp(-4 / (400 * across)) / (400 * math.pi * math.sqrt(0.001 * across))

    limit = 0.99 * peak(0.02)
    exact = [
        optimize.brentq(lambda D: peak(D) - limit, *ends) for ends in ((1e-3, 0.02), (0.02, 1))
    ]
    values, words = sought(Student(**keys, limit=limit), "transverse_dispersion")
    assert values == pytest.approx(exact, 5e-3)
    assert words.startswith("More than one value just meets the limit.")


def test_the_clean_up_time_runs_from_the_removal_of_the_source():
    student = Student(model="Model2", dispersion=0.5, duration=200, x=10, limit=0.01)
    exact = optimize.brentq(lambda t: ogata_banks(10, t, 1, 0.5) - 0.99, 1, 100)
    student.choose("Column")
    student.set("inlet", "first")
    assert float(row(student, "Clean-up time")[0]) == pytest.approx(exact, 1e-3)
    assert "removal, at t = 200," in student.view["forecast"]["remarks"][0]


def test_a_table_is_removed_where_it_reaches_zero_and_a_fading_source_never():
    student = Student(model="Column", source="Table", times="0,5,9,20", levels="1,1,0,0", limit=0.1)
    assert "removal, at t = 9," in forecast(student)["remarks"][0]
    student = Student(model="Model4", source_decay=0.1, duration="inf", limit=0.1)
    assert "is never removed" in forecast(student)["remarks"][0]


@pytest.mark.parametrize("model", models(offered()))
def test_every_model_has_a_band_and_a_range_of_its_answers(model):
    student = Student(**start_keys(model))
    numbers = student.scene.numbers()
    control, value = next(numbers[r] for r in ("c0", "mass", "strength") if r in numbers)
    here = student.view["here"] / student.view["c_factor"]
    student.type(**{control.name: f"{value / 2} to {value * 2}"})
    found = student.view["forecast"]
    assert found["troubles"] == []
    assert len(student.session.plots["profile"].layers["spread"].columns["at"]) > 100
    if student.scene.settings.problem.sorption.is_linear:
        ends = list(map(float, found["spans"]["here"].split(" to ")))
        assert ends == pytest.approx([here / 2, 2 * here], 0.05)


def fitted_column(places):
    t, noise = np.linspace(2, 30, 40), np.random.default_rng(2).normal(0, 0.01, (2, 40))
    columns = [ogata_banks(x, t, 1, 0.5) + own for x, own in zip(places, noise, strict=False)]
    rows = (",".join(f"{value:.5f}" for value in row) for row in zip(t, *columns, strict=True))
    student = Student()
    student.upload("\n".join([",".join(["t", "MW-1", "MW-2"][: 1 + len(places)]), *rows]))
    if places[1:]:
        student.do("ReadAs", key="columns", text="0,1,2")
    student.describe(places, inflow="step", solute="tracer", sampled="outflow", c0=1)
    return student, student.fit()


def test_a_columns_fit_hands_over_its_errors_on_request():
    student, _ = fitted_column([10])
    assert student.view["ranges"] == {}
    student.do("UseUncertainty")
    velocity = student.scene.fit.outcomes[0].estimates[0]
    half = stats.t.ppf(0.95, 38) * velocity.stderr
    ends = velocity.value - half, velocity.value + half
    assert student.view["ranges"]["velocity"] == pytest.approx(ends, abs=0.02 * half)
    assert not student.view["stale"]


def test_a_receptor_is_not_named_for_a_well_and_no_sweep_has_a_wells_colour():
    student, _ = fitted_column([10, 20])
    assert student.view["live_label"] == "MW-1"
    student.type(x=250)
    student.do("Sweep", role="velocity")
    legend = student.view["legend"]
    wells = {one["label"]: one["colour"] for one in legend if one["is_measured"]}
    assert (student.view["live_label"], list(wells)) == ("", ["MW-1", "MW-2"])
    assert len({one["colour"] for one in legend}) == len(legend) == 6
    points = student.session.plots["breakthrough"].layers["points"].columns
    assert {*points["colour"]} == {*wells.values()}
