import pytest

from tests.app.student import Student
from tests.textbook import ogata_banks

FIELD = {"length_unit": "m", "time_unit": "d", "concentration_unit": "mg/L"}


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("duration", "1 y", 365),
        ("duration", "36h", 1.5),
        ("duration", "6 Months", 182.5),
        ("velocity", "73 m/a", 0.2),
        ("velocity", "2.5 x 10^-4 cm/s", 0.216),
        ("velocity", "2.5×10⁻⁴", 2.5e-4),
        ("velocity", "35 cm/d", 0.35),
        ("velocity", "1e-5 m/s", 0.864),
        ("velocity", "1 ft per day", 0.3048),
        ("velocity", "0,5 m d⁻¹", 0.5),
        ("dispersion", "1 cm²/s", 8.64),
        ("dispersion", "1 cm^2/s", 8.64),
        ("dispersion", "730 m2/yr", 2),
        ("decay", "0.5 1/h", 12),
        ("decay", "0.5/h", 12),
        ("decay", "0.5 h-1", 12),
        ("decay", "0.5 per hour", 12),
        ("c0", "5 ug/L", 0.005),
        ("c0", "2 ppm", 2),
        ("mass", "2 kg", 2000),
        ("strength", "1 g/L·h", 1000 / 24),
        ("bulk_density", "1700 kg/m³", 1.7),
        ("distribution", "0.4 L/kg", 0.4),
        ("foc", "0.2%", 0.002),
    ],
)
def test_a_box_takes_other_units(key, typed, value):
    student = Student(model="Model4", **FIELD)
    assert student.set(key, typed)["errors"] == {}
    assert student.scene.settings.values[key] == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("key", "typed", "problem"),
    [
        ("velocity", "35 cm", "wrong dimension. This value has a unit like m/d"),
        ("retardation", "2 m", "wrong dimension. This value has no unit"),
        ("c0", "2 mmol/L", "wrong dimension"),
        (
            "velocity",
            "3 furlongs/d",
            "“furlongs/d” is not a known unit. Write a number",
        ),
        ("velocity", "1 m**9**9**9", "not a known unit"),
        ("velocity", "1 m/d; import os", "not a known unit"),
        ("velocity", "1/2", "not a number"),
        ("velocity", "2*3 m/d", "not a number"),
        ("duration", "1,000 d", "ambiguous"),
        ("duration", "-1 y", "greater than 0"),
    ],
)
def test_what_is_no_such_unit_is_refused(key, typed, problem):
    student = Student(model="Model4", **FIELD)
    before = student.scene.snapshot()
    assert problem in student.set(key, typed)["errors"][key]
    assert student.scene.snapshot() == before


def test_a_free_name_only_labels():
    student = Student(model="Model1", x=2, length_unit="paces", time_unit="d")
    assert student.set("x", "3 paces")["errors"] == {}
    assert "cannot be converted to paces" in student.set("x", "3 m")["errors"]["x"]
    assert "were not converted" in student.set("length_unit", "m")["notes"][0]
    assert student.scene.x == 3


def test_a_change_of_units_converts_the_whole_scene():
    student = Student(
        model="Column",
        source="Table",
        times="0,730",
        levels="2,0",
        interpolation="step",
        velocity=0.01,
        dispersivity=0.5,
        x=4,
        t=365,
        limit=1,
        t_axis="0,1460",
        pin1="velocity:0.02;dispersion:0.01;t:73",
        **FIELD,
    )
    names = {"length_unit": "cm", "time_unit": "years", "concentration_unit": "µg/L"}
    (note,) = student.do("SetUnits", key="all", names=names)["notes"]
    assert "from d to years" in note
    scene, pin = student.scene, student.scene.pins[1]
    model = scene.settings.model
    assert (model.velocity, model.dispersion, model.source.times) == (365, 18250, (0, 2))
    assert (scene.x, scene.t, scene.limit, scene.t_axis) == (400, 1, 1000, (0, 4))
    assert (pin.settings.model.velocity, pin.t) == (730, 0.2)
    assert student.view["here"] == pytest.approx(2000 * ogata_banks(4, 365, 0.01, 0.005))


def test_the_unit_of_mass_follows_from_the_others():
    student = Student(model="Model0", mass=5, **FIELD)
    here = student.view["here"]
    assert student.view["dimensions"]["M"] == "g"
    student.set("length_unit", "cm")
    assert (student.view["dimensions"]["M"], student.view["values"]["mass"]) == ("µg", 5e6)
    assert student.view["here"] == pytest.approx(here)


def test_a_scene_that_does_not_fit_other_units_stays_as_it_is():
    student = Student(model="Model1", velocity="1e49", **FIELD)
    assert "does not fit" in student.set("time_unit", "y")["errors"]["time_unit"]
    assert student.scene.units.time == "d"
