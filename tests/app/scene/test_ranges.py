"""A range typed in place of a value: how it is read, kept, moved and lost."""

import math

import pytest

from app._scene.link import link_keys, read_link, write_link
from tests.app.student import Student, message

FIELD = {"length_unit": "m", "time_unit": "d", "concentration_unit": "mg/L"}


def entered(student, **entries):
    """Without waiting for the forecast."""
    return student.answer(*(message("Enter", key=key, text=text) for key, text in entries.items()))


@pytest.fixture
def student():
    made = Student(model="Model4", x=3, t=4, **FIELD)
    yield made
    made.session.close()


@pytest.mark.parametrize(
    "text",
    [
        *("0.5 to 2", "0.5-2", "0.5 - 2", "0,5–2", ".5..2", "0.5 ... 2", "0.5…2", "0.5to2"),
        *("from 0.5 to 2", "Between 0.5 and 2", "[0.5 - 2]", "5e-1-2e0", "5 x 10^-1 to 2"),
        *("0.5-2 m/d", "0.5 m/d - 2 m/d", "50 to 200 cm/d", "50 cm/d to 2", "0.5 to 2 m d-1"),
    ],
)
def test_a_range_is_read_however_it_is_written(student, text):
    assert entered(student, velocity=text)["errors"] == {}
    assert student.view["ranges"] == {"velocity": pytest.approx((0.5, 2))}
    assert student.view["values"]["velocity"] == 1


@pytest.mark.parametrize("text", ["1-10e-5 m/s", "1 to 10 x 10^-5 m/s", "10^-5 to 10^-4 m/s"])
def test_a_power_of_ten_may_stand_for_both_ends_or_alone(student, text):
    assert entered(student, velocity=text)["errors"] == {}
    assert student.view["ranges"] == {"velocity": pytest.approx((0.864, 8.64))}


@pytest.mark.parametrize(("text", "value"), [("1e-3", 1e-3), ("3 d-1", 3), ("2 x 10^-2", 0.02)])
def test_a_minus_in_one_value_makes_no_range(student, text, value):
    entered(student, decay=text)
    assert (student.view["ranges"], student.view["values"]["decay"]) == ({}, value)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("velocity", "2 to 0.5", "from its lower end to its higher one"),
        ("velocity", "10-5", "not from 10 to 5"),
        ("velocity", "2 to 2", "from its lower end"),
        ("velocity", "1 ± 0.5", "one standard deviation or two"),
        ("velocity", "1 +/- 0.5", "one standard deviation or two"),
        ("velocity", "1 to 2 kg", "wrong dimension"),
        ("velocity", "1 to 2 to 3", "not a known unit"),
        ("dispersion", "-1 to 2", "Dispersion must be"),
        ("duration", "2 to inf", "two finite ends"),
        ("x", "-2 to 5", "outside the column"),
        ("porosity", "0.2 to 0.4", "does not change the curves"),
    ],
)
def test_what_is_no_possible_range_is_refused_and_loses_nothing(student, key, text, words):
    entered(student, velocity="0.25 to 4")
    before = student.scene.live
    assert words in entered(student, **{key: text})["errors"][key]
    assert (student.scene.live, student.view["ranges"]) == (before, {"velocity": (0.25, 4)})
    assert [one["text"] for one in student.view["refused"]] == [text]


def test_a_range_with_an_end_at_zero_has_its_middle_halfway(student):
    entered(student, decay="0 to 0.1")
    assert student.view["values"]["decay"] == 0.05


def test_a_slider_takes_the_range_along_and_a_typed_value_ends_it(student):
    entered(student, velocity="0.5 to 2")
    student.answer(message("Set", key="velocity", text="3"))
    assert student.view["ranges"] == {"velocity": (1.5, 6)}
    entered(student, velocity="3")
    assert (student.view["ranges"], student.view["forecast"]) == ({}, None)
    student.answer(message("Undo"))
    assert student.view["ranges"] == {"velocity": (1.5, 6)}


def test_a_range_about_zero_keeps_its_width_and_its_median_when_it_moves():
    scene = read_link({"model": "Model0", "velocity": "-1..1"})
    scene.settings = scene.settings.with_value("velocity", "5")
    low, high = scene.ranges_in_force().ends["velocity"]
    assert (high - low, math.sqrt(low * high)) == pytest.approx((2, 5))


@pytest.mark.parametrize(
    "edit",
    [
        message("ChooseModel", key="model", text="Model1"),
        message("Set", key="decay", text="0"),
        message("Set", key="decay_from", text="half_life"),
    ],
)
def test_a_range_that_no_longer_applies_is_removed_with_a_note(student, edit):
    entered(student, decay="0.1 to 0.4", velocity="0.5 to 2")
    notes = student.answer(edit)["notes"]
    assert "The range of the decay λ no longer applies, so it was removed." in notes
    assert list(student.view["ranges"]) == ["velocity"]


def test_other_units_convert_the_ranges(student):
    entered(student, velocity="0.5 to 2", x="2 to 8", limit="1 to 4")
    student.answer(message("SetUnits", key="all", names={"length_unit": "cm", "time_unit": "h"}))
    expected = {"velocity": pytest.approx((50 / 24, 200 / 24)), "x": (200, 800), "limit": (1, 4)}
    assert student.view["ranges"] == expected


def test_a_link_holds_the_ranges_and_their_correlations():
    query = "model=Plume&conductivity=3..12&gradient=0.004..0.006&level=1..3&x=-0..9&half_life=300"
    scene = read_link(link_keys(f"{query}&correlations=conductivity:c0:-0.4"))
    scene.settings = scene.settings.with_value("conductivity", "7")
    again = read_link(keys := link_keys(write_link(scene)[0]))
    assert (keys["conductivity"], keys["format"], again.notes) == ("3.5..14", "7", [])
    assert (again.live.keys(), again.x) == (scene.live.keys(), 4.5)
    assert again.ranges_in_force() == scene.ranges_in_force()
    assert again.ranges.correlations == {("conductivity", "c0"): -0.4}


@pytest.mark.parametrize("text", ["velocity:decay:0.5", "velocity:dispersion:7", "velocity"])
def test_a_bad_correlation_in_a_link_is_named(text):
    keys = {"model": "Model4", "velocity": "1..2", "dispersion": "1..2", "correlations": text}
    scene = read_link(keys)
    assert scene.notes[0].startswith("The link's “correlations” was left out.")
    assert (len(scene.ranges.ends), scene.ranges.correlations) == (2, {})


def test_a_page_without_a_range_asks_no_worker(student):
    entered(student, velocity="2", limit="0.1")
    assert (student.session.jobs(), student.view["forecast"]) == ([], None)
