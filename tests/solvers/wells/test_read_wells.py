"""The reader of wells on the sample files, and its questions, preview and limits."""

import csv
import datetime
import pickle
from pathlib import Path

import numpy as np
import pytest

from solvers import AmbiguityError, DataFile, WellFile, Wells, read_observations, read_wells

FILES = Path(__file__).parent / "files"
SITE, POOLED = FILES / "w1_benzene_wells.csv", FILES / "m2_wells_and_analytes_pooled.csv"


def at(wells, name):
    return wells.concentration[np.array(wells.well) == name]


def test_a_long_table_is_read_as_the_csv_module_reads_it():
    rows = [r for r in csv.DictReader(SITE.read_text().splitlines()) if r["Analyte"] == "Benzene"]
    wells = read_wells(SITE, analyte="benzene")
    assert wells.well == tuple(row["Well"] for row in rows)
    assert wells.concentration.tolist() == [float(row["Result"].lstrip("<")) for row in rows]
    assert wells.non_detect.tolist() == [row["Result"][0] == "<" for row in rows]
    assert wells.time.tolist() == [np.datetime64(row["Sampled"]).astype(int) for row in rows]
    assert wells.places == {row["Well"]: (float(row["x (m)"]), float(row["y (m)"])) for row in rows}
    assert (wells.non_detect.sum(), wells.analyte, wells.unit) == (11, "Benzene", "µg/L")
    assert (wells.on_map, wells.length_unit, wells.has_dates) == (False, "m", True)


def test_a_column_for_each_well_keeps_its_negative_results():
    wells = read_wells(FILES / "w2_slug_at_two_wells.csv")
    assert (at(wells, "MW1")[0], at(wells, "MW2").max(), len(wells.well)) == (-0.096, 5.359, 80)
    assert (wells.has_dates, wells.time_unit, wells.time.max()) == (False, "d", 200)
    assert (wells.unit, wells.places) == ("mg/L", {})


def test_analytes_are_asked_for_and_water_levels_are_none_of_them():
    with pytest.raises(AmbiguityError) as asked:
        read_wells(POOLED)
    assert (asked.value.option, [*asked.value.choices]) == ("analyte", ["MTBE", "Chloride"])
    first = at(read_wells(POOLED, analyte="MTBE"), "P1")
    assert (first.size, first.max()) == (6, 53.9)
    with pytest.raises(ValueError, match="“Water level” is no concentration"):
        read_wells(POOLED, analyte="Water level")


def test_one_well_with_its_non_detects():
    wells = read_wells(FILES / "m3_non_detects_dropped.csv")
    assert wells.concentration.tolist() == [0.5, 0.5, 0.5, 2.4, 11, 38, 17, 3.1, 0.5]
    assert np.flatnonzero(wells.non_detect).tolist() == [0, 1, 2, 8]
    assert "took 0.5 µg/L, the commonest limit at the same well" in " ".join(wells.notes)
    clean = read_wells(FILES / "m3b_clean_well.csv")
    assert (clean.concentration.tolist(), clean.non_detect.all()) == ([2] * 6, True)
    assert (clean.analyte, clean.unit) == ("Benzene", "µg/L")


def test_dates_run_across():
    wells = read_wells(FILES / "m4_dates_run_across.xlsx")
    assert (at(wells, "B1").size, at(wells, "B1").max(), at(wells, "B2").max()) == (7, 52, 12.9)
    assert (wells.analyte, wells.unit, wells.elapsed("2012-03-06")[:2].tolist()) == (
        "PCE",
        "",
        [0, 180],
    )


def test_the_reader_of_curves_names_non_detects_and_pools_nothing():
    notes = read_observations(FILES / "m3_non_detects_dropped.csv").notes
    assert any(note.startswith("Skipped 4 rows with a non-detect") for note in notes)
    for columns in (None, (0, 1)):
        with pytest.raises(ValueError, match=r"Every sample in “Benzene \(ug/L\)” is a non-detect"):
            read_observations(FILES / "m3b_clean_well.csv", columns)
    with pytest.raises(AmbiguityError, match="BoreName"):
        read_observations(POOLED)
    with pytest.raises(AmbiguityError, match="Determinand"):
        read_observations(POOLED, where={"BoreName": "P1"})
    curve = read_observations(POOLED, where={"BoreName": "P1", "Determinand": "MTBE"})
    assert (curve.concentration.size, curve.concentration.max()) == (6, 53.9)
    assert len(DataFile(POOLED.read_bytes()).curves()) == 9


def test_a_preview_offers_every_column_before_its_question():
    preview = pickle.loads(pickle.dumps(WellFile(SITE.read_bytes()).preview()))
    names = ("well", "x", "y", "time", "analyte", "result", "unit", "flag", "z")
    assert [preview.chosen[f"{name}_column"] for name in names] == [*"0123456", "-1", "-1"]
    assert preview.possible["time_column"]["3"] == "Sampled"
    assert (preview.question.option, preview.wells, preview.refusal) == ("analyte", None, "")
    assert preview.rows[0][:2] == (1, "heading")


@pytest.mark.parametrize("path", sorted(FILES.iterdir()), ids=lambda path: path.name[:3])
def test_the_chosen_answers_can_be_sent_back(path):
    file = WellFile(path.read_bytes())
    first = file.preview()
    if first.question:
        first = file.preview(analyte=next(iter(first.question.choices)))
    second = pickle.loads(pickle.dumps(file)).preview(**first.chosen)
    assert all(answer in first.possible[option] for option, answer in first.chosen.items())
    assert (second.chosen, second.wells.well) == (first.chosen, first.wells.well)
    assert second.wells.concentration.tolist() == first.wells.concentration.tolist()


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"well_column": "Bore"}, "There is no column “Bore”"),
        ({"well_column": 0, "time_column": "0"}, "well_column and time_column are both “Well”"),
        ({"layout": "round"}, "layout cannot be “round”"),
        ({"layout": "across"}, "No row of dates"),
        ({"analyte": "Benzine"}, "“Benzine” is not in the table"),
        ({"result_column": "x (m)"}, r"“x \(m\)” holds no concentrations"),
        ({"analyte": "Benzene", "unit": "mmol/L"}, "cannot be converted to mmol/L"),
        ({"analyte": "Benzene", "unit": "feet"}, "“feet” is not a unit"),
        ({"analyte": "Benzene", "x_column": -1}, "no column has been chosen for x"),
    ],
)
def test_a_wrong_answer_is_refused(answers, cause):
    with pytest.raises(ValueError, match=cause):
        read_wells(SITE, **answers)
    assert WellFile(SITE.read_bytes()).preview(**answers).refusal


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(TypeError, match="'well' is not one of the options"):
        read_wells(SITE, well="MW-1")


def test_answers_convert_the_units():
    wells = read_wells(SITE, analyte="Benzene", unit="mg/l", length_unit="ft")
    assert (wells.concentration[0], wells.unit) == (10.5, "mg/L")
    assert wells.places["MW-1"] == pytest.approx((49.2126, 0))


def test_elapsed_days_and_offsets_from_the_source():
    site = read_wells(SITE, analyte="Benzene")
    # Three years with one leap day, and then 100 days to 11 April.
    assert site.elapsed("2014-01-01")[0] == site.elapsed(datetime.date(2014, 1, 1))[0] == 1196
    with pytest.raises(ValueError, match="a date like"):
        site.elapsed("1/2/2014")
    with pytest.raises(ValueError, match="already measured from the source"):
        site.offsets((0, 0), 90)
    places = {"north": (100, 210), "east": (110, 200)}
    mapped = Wells((), np.zeros(0), np.zeros(0), np.zeros(0, bool), places=places, on_map=True)
    assert mapped.offsets((100, 200), 0) == {"north": (10, 0), "east": (0, -10)}
    assert mapped.offsets((100, 200), 30)["north"] == pytest.approx((75**0.5, 5))
    with pytest.raises(ValueError, match="no dates"):
        mapped.elapsed("2014-01-01")


def test_the_limits_on_wells_and_results():
    def file(wells, days):
        rows = (f"MW-{well},{day},3" for well in range(wells) for day in range(days))
        return WellFile("\n".join(["Well,Day,TCE (ug/L)", *rows]).encode())

    assert len(file(100, 50).read().well) == 5000
    with pytest.raises(ValueError, match="101 wells"):
        file(101, 2).read()
    with pytest.raises(ValueError, match="more than 5,000 results"):
        file(3, 1667).read()
