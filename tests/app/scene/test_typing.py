"""A typed value brings its unit, comes into view, or stays in sight as refused."""

import math

import pytest
from scipy.optimize import brentq

from app._parameters.controls import known_controls
from app._scene.link import link_keys
from tests.app.student import Student
from tests.textbook import ogata_banks

YEAR = 365 * 86400


def liner():
    student = Student()
    student.choose("Model1")
    student.type(velocity=0, dispersion="5e-10 m²/s", retardation=4, c0="1000 mg/L")
    student.type(x="1 m", t="100 y")
    return student


def test_a_typed_unit_names_the_units_and_says_what_else_that_means():
    student = Student()
    student.type(dispersion=3, t=4)
    (note,) = student.type(velocity="0.9 feet per day")["notes"]
    assert "length in ft and time in d" in note
    assert "such as your dispersion D = 3 ft²/d" in note
    assert (student.scene.units, student.view["values"]["velocity"]) == (("ft", "d", ""), 0.9)
    assert student.type(x="30.48 m")["notes"] == []
    assert student.scene.x == 100
    student.do("Undo")
    student.do("Undo")
    assert student.scene.units == ("", "", "")


@pytest.mark.parametrize(
    ("key", "text", "units", "value"),
    [
        ("mass", "2 kg", ("m", "", "mg/L"), 2000),
        ("mass", "2 mol", ("m", "", "mmol/L"), 2),
        ("area", "3 cm2", ("cm", "", ""), 3),
        ("limit", "5 ppb", ("", "", "ppb"), 5),
        ("velocity", "3 kg", ("", "", ""), 1),
        ("dispersion", "-1 m2/d", ("", "", ""), 0.1),
    ],
)
def test_only_the_units_that_an_accepted_entry_needs_come_in(key, text, units, value):
    student = Student(model="Model0")
    student.type(**{key: text})
    assert (student.scene.units, student.view["values"][key]) == (units, value)


def test_a_refused_entry_stays_until_it_is_mended_or_withdrawn():
    student = Student(model="Model3")
    student.type(velocity="-2", limit="much")
    student.set("dispersion_from", "dispersivity")
    student.choose("Model1")
    assert [(one["name"], one["text"]) for one in student.view["refused"]] == [
        ("velocity v", "-2"),
        ("limit c_lim", "much"),
    ]
    student.type(velocity="-2")
    student.do("Withdraw", key="limit")
    assert (student.view["refused"], student.view["values"]["velocity"]) == ([], -2)


def test_typed_values_stay_in_view_and_a_drag_never_rescales():
    student = Student()
    opening = student.scene.axes
    student.type(dispersion=0.03)
    student.set("velocity", 0.01)
    assert student.scene.axes == opening
    student.type(velocity="0.35 m/d", dispersion=0.7, c0=725, duration=30, x=120, t=300)
    assert student.view["warnings"] == {"profile": "", "breakthrough": ""}
    axes = student.scene.axes
    assert 120 < axes["x_axis"][1] < 400
    assert 450 < axes["t_axis"][1] < 1500


def test_an_axis_that_the_student_has_set_stays_until_fit_view():
    student = Student()
    student.do("SetAxis", key="t_axis", ends=["0", "7"])
    student.type(x=50)
    assert (student.scene.t_axis, student.scene.x_axis[1] > 50) == ((0, 7), True)
    student.do("FitView")
    student.type(x=500)
    assert student.scene.t_axis[1] > 500


def test_the_crossing_of_a_limit_is_plain_to_see():
    student = liner()
    student.type(t="10 y", limit=10)
    crossing = brentq(lambda t: 1000 * ogata_banks(1, t, 0, 5e-10, 4) - 10, YEAR, 99 * YEAR)
    assert student.view["periods"]["unit"] == f"s ({crossing / YEAR:.1f} y)" == "s (19.1 y)"
    assert crossing < student.scene.t_axis[1] < 5 * crossing
    student.do("FitView")
    assert crossing < student.scene.t_axis[1] < 5 * crossing


def test_the_mass_that_has_passed_asks_for_the_porosity():
    student = liner()
    student.tab("balance")
    (_, passed), _ = student.view["balance"]["passage"]
    assert (passed, student.view["values"]["porosity"]) == ("462.7·θ g/m²", None)
    assert "left" not in [name for name, *_ in student.view["balance"]["rows"]]
    student.type(porosity=0.4)
    student.do("SetUnits", key="all", names={"time_unit": "y", "length_unit": "ft"})
    # 185.1 g/m², and θC₀√(DR/(πt))·exp(−Rx²/(4Dt)) = 3.006 g/m² in a year.
    assert [text for _, text in student.view["balance"]["passage"]] == [
        "17190 mg/ft²",
        "279.3 mg/ft² per y",
    ]


def test_the_steady_state_and_the_furthest_reach():
    student = Student(model="Column", decay=0.2, dispersion=0.5, level=100, limit=1, x=3, t=2)
    student.type(t="inf")
    rate = (math.sqrt(1 + 4 * 0.5 * 0.2) - 1) / (2 * 0.5)
    assert student.view["here"] == pytest.approx(100 * math.exp(-3 * rate))
    assert float(student.view["plume"]["value"]) == pytest.approx(math.log(100) / rate, abs=0.005)
    assert student.scene.x_axis[1] > math.log(100) / rate
    again = Student(**link_keys(student.view["link"]))
    assert (again.opening["notes"], again.view["plume"]) == ([], student.view["plume"])
    assert "model.steady_state(x)" in student.do("CopyPython")["downloads"]["CopyPython"]
    assert "has no steady state. So t is now" in student.set("source", "Sinusoid")["notes"][-1]
    assert "no steady state" in student.type(t="inf")["errors"]["t"]


def test_the_first_term_and_the_other_inlets_stand_beside_the_answer():
    link = {"c0": 725, "velocity": 2.6e-7, "dispersion": 2.4e-7, "x": 15, "t": 3.15e7}
    student = Student(model="Model1", concentration_unit="mg/L", first_term=1, **link)
    assert student.view["legend"][0]["label"].endswith("Banks: 28.96 mg/L at x and t")
    student.tab("conditions")
    rows, own = student.view["conditions"]["rows"], student.view["conditions"]["own"]
    found = {label: c for label, c, _ in rows[1:]}
    assert rows[own][:2] == ["First type, resident", "39.15"]
    assert (found["Third type, flux"], found["First term of Ogata and Banks"]) == ("39.15", "28.96")
    assert len(found) == 5
    assert "needs a constant source" in student.choose("Model0")["notes"][-1]


def test_next_to_nothing_reads_as_that():
    student = Student(model="Model4", decay=40, x=9)
    assert student.view["peak"]["value"] == "≈ 0"
    assert 0 < student.view["here"] < student.view["negligible"]


def test_no_symbol_means_two_things():
    roles = {}
    for control in known_controls().values():
        if control.is_number and not control.part:
            roles.setdefault(control.declared.symbol, set()).add(control.role)
    assert [symbol for symbol, meanings in roles.items() if len(meanings) > 1] == []
