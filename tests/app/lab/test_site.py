"""A site on the page, from its table of wells to the forecast, the report and the work file."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

from app._lab.site.entries import read_bearing, read_date
from tests.app.lab.sites import KNOWN, described, fitted, load, report, say
from tests.app.student import Student, message

# From quadratures that do not use the project.
BEST = {"dispersivity": 7.44, "transverse_dispersivity": 0.716, "half_life": 310}
EXAMPLE = (Path(__file__).parents[3] / "app/_lab/site/example.csv").read_text("utf-8")
BENZENE = [line.split(",") for line in EXAMPLE.splitlines() if "Benzene" in line]


def form(student):
    return student.view["site_form"]


def saved(student):
    return student.do("SaveWork", key="file")["downloads"]["SaveWork.file"]


@pytest.fixture
def student():
    made = described()
    fitted(made)
    return made


def test_the_wells_are_fitted_together_and_the_typed_values_stay():
    student = described()
    student.set("retardation_from", "koc")
    student.type(koc=50, foc=0.002, bulk_density=1.5)
    assert fitted(student) == pytest.approx(BEST, 2e-3)
    typed = {"conductivity": 6, "gradient": 0.005, "koc": 50, "foc": 0.002, "level": 10000}
    assert {key: student.view["values"][key] for key in typed} == typed
    assert "11 count only as being below" in student.view["site"]["quality"]
    assert "σ = 0.246" in student.view["site"]["quality"]


def test_nothing_is_fitted_with_a_value_that_nobody_gave():
    student = Student(page="welcome")
    student.do("OpenExampleSite")
    assert student.view["site"]["question"][0] == "analyte"
    say(student, analyte="Benzene")
    assert form(student)["obstacle"] == "Say how the solute got in, in step 2."
    say(student, release="Plume")
    assert form(student)["obstacle"].startswith("Give the date")
    say(student, start="1 Jan 2014")
    student.type(**{key: text for key, text in KNOWN.items() if key != "porosity"})
    assert student.do("FitSite")["errors"] == {"FitSite": "Give the porosity θ, in step 2."}
    student.type(porosity="25")
    assert form(student)["obstacle"] == "First mend or clear “25”, which was refused."


def test_the_fit_hands_its_uncertainty_to_the_forecast(student):
    ranges = student.view["ranges"]
    assert ranges.keys() == BEST.keys()
    # The truth from which the site was made.
    for key, truth in ("dispersivity", 8), ("transverse_dispersivity", 0.8), ("half_life", 300):
        assert ranges[key][0] < truth < ranges[key][1] < 3 * ranges[key][0]
    student.type(x=250, limit=5)
    low, high = map(float, student.forecast()["spans"]["peak"].split(" to "))
    assert 4 < low < 5.833 < high < 10
    assert "correlations=" in student.view["link"]


def test_a_range_of_a_held_value_keeps_the_fit_and_gets_a_caution(student):
    student.type(conductivity="3 to 12")
    assert form(student)["is_as_fitted"]
    assert form(student)["cautions"][0].startswith("The fit held K at the middle")
    student.type(conductivity="3 to 30")
    assert not form(student)["is_as_fitted"]
    assert "has been changed since the fit" in report(student)


def test_what_the_wells_cannot_determine_gets_no_range_and_is_named():
    student = described()
    say(student, **{"free velocity": 1, "free retardation": 1})
    fitted(student)
    assert "conductivity" not in student.view["ranges"]
    assert "not determined" in [row[2] for row in student.view["site"]["estimates"]]
    assert "The data do not determine the conductivity K" in form(student)["cautions"][0]


def test_a_held_dispersivity_stays_while_the_flow_is_fitted():
    student = described()
    say(student, **{"free velocity": 1, "free dispersion": 0})
    student.type(dispersivity=7.44, conductivity=2)
    assert fitted(student)["conductivity"] == pytest.approx(6, 0.1)
    assert student.view["values"]["dispersivity"] == 7.44


def test_a_removal_after_the_last_sample_keeps_the_fit_and_gives_a_clean_up_time(student):
    student.type(x=100, limit=5)
    say(student, removal="2026-01-01")
    assert (student.view["values"]["duration"], form(student)["is_as_fitted"]) == (4383, True)
    assert "clean_up" in student.forecast("above")["spans"]
    say(student, start="2015-01-01")
    assert form(student)["fields"]["removal"] == "2026-01-01"
    assert student.view["site"]["verdict"] is None


def test_map_coordinates_from_a_second_file_give_the_same_fit():
    # The water flows to the south-west, from a source far from the map's origin.
    along, left = np.array([-1, -1]) / math.sqrt(2), np.array([1, -1]) / math.sqrt(2)
    places = {w: (500_000, 4e6) + float(x) * along + float(y) * left for w, x, y, *_ in BENZENE}
    student = Student().put_off_forecasts()
    rows = (f"{well},{date},{c}" for well, _, _, date, _, c, _ in BENZENE)
    load(student, "\n".join(["Well,Date,Benzene (ug/L)", *rows]))
    assert form(student)["obstacle"].startswith("Give the place of “MW-1”")
    rows = (f"{well},{east:.3f},{north:.3f}" for well, (east, north) in places.items())
    load(student, "\n".join(["Well,Easting (m),Northing (m)", *rows]), key="places")
    assert "the bearing of the flow" in form(student)["obstacle"]
    say(student, east=500000, north="4000 km", bearing="NE", release="Plume", start="2014-01-01")
    student.type(**KNOWN)
    assert "check the source’s place and the flow’s direction" in form(student)["remarks"][0]
    assert form(student)["obstacle"].startswith("No sample is left")
    say(student, bearing="south-west")
    assert fitted(student) == pytest.approx(BEST, 2e-3)


def test_a_spill_is_fitted_at_typed_places_with_results_below_zero():
    t, rng, columns = np.arange(5, 160, 5), np.random.default_rng(1), []
    for x, y in (20, 0), (35, 3):
        cloud = np.exp(-((x - 0.4 * t) ** 2) / (2.4 * t) - y**2 / (0.24 * t))
        exact = 500 / 0.3 / (4 * math.pi * t * math.sqrt(0.6 * 0.06)) * cloud
        columns.append(exact + rng.normal(0, 0.05, t.size))
    rows = (f"{day},{a:.3f},{b:.3f}" for day, a, b in zip(t, *columns, strict=True))
    student = Student().put_off_forecasts()
    load(student, "\n".join(["Day,MW1 (mg/L),MW2 (mg/L)", *rows]))
    say(student, release="Spill", **{"x 0": 20, "y 0": 0, "x 1": "35 m", "y 1": 3})
    student.set("velocity_from", "direct")
    say(student, **{"free velocity": 1, "free mass": 1, "free decay": 0})
    student.type(porosity=0.3, thickness=1, retardation=1, half_life="inf")
    assert form(student)["fields"]["weights"] == "equal"
    truth = {"mass": 500, "velocity": 0.4, "dispersivity": 1.5, "transverse_dispersivity": 0.15}
    assert fitted(student) == pytest.approx(truth, 0.03)


def test_the_wells_follow_the_scenes_units_and_leave_with_the_sites_model(student):
    student.do("SetUnits", key="all", names={"length_unit": "ft", "concentration_unit": "mg/L"})
    first = student.view["wells"][0]
    assert (first["name"], first["place"]["x"]) == ("MW-1", pytest.approx(15 / 0.3048))
    assert list(first["samples"][0]) == [1196, pytest.approx(10.5), False, "2017-04-11"]
    assert form(student)["is_as_fitted"]
    student.do("SetScene", link="?model=Plume")
    assert (student.view["wells"], form(student)["is_as_fitted"]) == ([], False)
    student.do("BackToSite")
    assert (len(student.view["wells"]), form(student)["is_as_fitted"]) == (10, True)


def test_what_was_typed_of_the_aquifer_comes_along_from_another_model():
    student = Student(page="welcome")
    student.type(conductivity="600 cm/d", dispersion=3)
    student.do("OpenExampleSite")
    say(student, analyte="Benzene", release="Plume")
    boxes = {box["spec"]["key"]: box for group in form(student)["groups"] for box in group["boxes"]}
    assert [key for key, box in boxes.items() if box["is_given"]] == ["conductivity"]
    assert student.view["values"]["conductivity"] == 6


def test_another_analyte_does_not_get_the_first_ones_values(student):
    say(student, analyte="Sulfate")
    assert student.view["site"]["verdict"] is None
    assert "the retardation R and the inlet concentration" in form(student)["obstacle"]


def test_a_file_with_no_table_leaves_the_site_and_undo_takes_back_a_fit(student):
    load(student, "\x00\x01")
    assert student.view["site_refusal"].startswith("results.csv: ")
    assert student.view["site"]["verdict"][0] == "good"
    student = described()
    fitted(student)
    student.do("Undo")
    assert (student.view["site"]["verdict"], student.view["ranges"]) == (None, {})
    student.do("Redo")
    assert form(student)["is_as_fitted"]


def test_more_wells_than_the_limit_are_refused():
    student = Student().put_off_forecasts()
    load(student, "\n".join(["Well,Day,c (mg/L)", *(f"W{n},1,2" for n in range(101))]))
    assert "100" in student.view["site"]["problem"]


def test_a_wells_name_stays_text_in_the_figures_and_the_report():
    student = Student().put_off_forecasts()
    load(student, EXAMPLE.replace("MW-3", "<img src=x>"))
    say(student, analyte="Benzene", release="Plume", start="2014-01-01")
    student.type(**KNOWN)
    fitted(student)
    site = student.view["site"]
    for text in (site["map"], "".join(site["series"]), report(student)):
        assert ("<img" in text, "&lt;img" in text) == (False, True)


def test_the_report_has_the_forecast_the_map_the_fit_and_what_was_assumed(student):
    student.type(x=250, limit=5, conductivity="3 to 12")
    text = report(student)
    headings = ["The forecast", "The map", "The fit", "What was assumed", "The wells"]
    assert re.findall("<h2>(.*)</h2>", text)[:5] == headings
    assert f"The chance is {student.forecast()['chance']} that the limit" in text
    assert "<td>3 to 12 m/d</td>" in text
    assert "conductivity=3..12" in text


def test_the_work_file_keeps_it_all_and_fits_nothing_again(student):
    student.type(x=250, limit=5, conductivity="3 to 12")
    text, again = saved(student), Student()
    again.answer(message("OpenWork", text=text))
    assert json.loads(text)["version"] == 4
    for part in ("site", "site_form", "wells", "ranges", "values"):
        assert json.dumps(again.view[part]) == json.dumps(student.view[part]), part
    again.session.close()


def test_the_released_work_file_of_a_site_opens():
    student = Student().put_off_forecasts()
    text = Path(__file__).with_name("work_version_4.json").read_text("utf-8")
    assert student.do("OpenWork", text=text)["errors"] == {}
    assert (form(student)["is_as_fitted"], student.view["ranges"]["conductivity"]) == (
        True,
        (3, 12),
    )
    assert "The chance is" in report(student)


@pytest.mark.parametrize("text", ["2014-03-04", "4 March 2014", "Mar 4, 2014", "2014/3/4"])
def test_a_date_is_read(text):
    assert read_date(text).isoformat() == "2014-03-04"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("03/04/2014", "ambiguous"),
        ("2014", "not a whole date"),
        ("March 2014", "not a whole date"),
        ("4.3.14", "not a date"),
        ("2014-02-30", "not a date"),
    ],
)
def test_a_date_that_is_unclear_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        read_date(text)


def test_a_bearing_is_read_in_degrees_or_by_the_compass():
    assert [read_bearing(one) for one in ("135°", "se", "North", "west-south-west")] == [
        135,
        135,
        0,
        247.5,
    ]


def test_a_result_of_0_is_asked_about_and_a_plain_fit_of_it_gets_a_caution():
    student = described()
    load(student, EXAMPLE.replace("<5", "0", 1))
    say(student, analyte="Benzene")
    assert "write it as ND" in student.do("FitSite")["errors"]["FitSite"]
    say(student, weights="equal")
    fitted(student)
    assert any("highest results decide" in text for _, text in student.view["site"]["doubts"])


def test_a_value_that_is_no_longer_fitted_is_the_typed_one_again_or_is_asked_for(student):
    say(student, **{"free velocity": 1, "free retardation": 1})
    fitted(student)
    student.set("time_unit", "y")
    fitted(student)
    say(student, **{"free velocity": 0, "free retardation": 0, "free decay": 0})
    values = student.view["values"]
    assert (values["conductivity"], values["retardation"]) == (pytest.approx(6 * 365), 1.6)
    assert "Give the half-life" in form(student)["obstacle"]


def test_another_sites_wells_do_not_get_this_ones_values(student):
    say(student, removal="2030-01-01")
    load(student, "Well,x (m),y (m),Date,Benzene (ug/L)\nB1,5,0,2020-01-31,9\nB2,9,0,2020-01-31,3")
    assert (form(student)["fields"]["start"], form(student)["fields"]["removal"]) == ("", "")
    say(student, start="2019-01-01")
    assert "conductivity" in form(student)["obstacle"]


def test_the_way_back_to_the_fit_keeps_a_planned_removal(student):
    say(student, removal="2026-01-01")
    student.type(c0=9000)
    student.do("BackToSite")
    assert (form(student)["fields"]["removal"], student.view["values"]["level"]) == (
        "2026-01-01",
        1e4,
    )


def test_t_may_be_a_date_and_a_far_receptor_gets_a_caution(student):
    student.type(t="2015-01-31", x=451412)
    assert student.scene.t == 365 + 30
    assert "t = 395 d is 2015-01-31" in form(student)["clock"]
    assert "counted from the source" in form(student)["cautions"][-1]
    assert "site" in Student().do("Enter", key="t", text="2015-01-31")["errors"]["t"]


def test_a_misspelt_analyte_and_a_slip_in_a_year_are_named():
    student = Student().put_off_forecasts()
    load(student, EXAMPLE.replace("Benzene", "Benzen", 1).replace("2023-", "2203-", 1))
    say(student, analyte="Benzene")
    notes = " ".join(student.view["site"]["notes"])
    assert ("“Benzen” were left out" in notes, "180 years from any other" in notes) == (True, True)
