"""What stands beside, below or among the numbers must not change how they are read."""

from pathlib import Path

import pytest

from solvers import AmbiguityError, DataFile, read_observations

FILES = Path(__file__).with_name("files")
PEAK = [0, 0, 1, 5, 9, 4, 2, 0.5]


def read(text, **options):
    return DataFile(text.encode()).read(**options)


def choices(source, **options):
    with pytest.raises(AmbiguityError) as asked:
        read((FILES / source).read_text() if source.endswith(".csv") else source, **options)
    return asked.value.choices


@pytest.mark.parametrize(
    ("name", "count", "ends", "peak_at"),
    [
        ("m1_semicolon_in_remarks.csv", 10, [0, 90], 80),
        ("m6_depth_intervals.csv", 7, [2.5, 70], 25),
        ("m8_elapsed_time_held_at_zero.csv", 22, [0, 165], 60),
    ],
)
def test_the_curve_is_found_unaided(name, count, ends, peak_at):
    data = read_observations(FILES / name)
    assert (data.coordinate.size, data.coordinate[[0, -1]].tolist()) == (count, ends)
    assert data.coordinate[data.concentration.argmax()] == peak_at


@pytest.mark.parametrize("remark", ["filtered; cold", "bottle; 20", "a; b; 3", "a | b"])
def test_a_remark_may_hold_any_other_separator(remark):
    rows = "".join(f"{t},{c},{remark}\n" for t, c in enumerate(PEAK))
    assert read(f"t (min),c (mg/L),remark\n{rows}").concentration.tolist() == PEAK


@pytest.mark.parametrize(
    ("heading", "interval"),
    [
        ("Depth (cm)", "{}-{}"),
        ("Tiefe [cm]", "{} - {}"),
        ("Depth", "{}–{} cm"),
        ("Layer", "{} to {}cm"),
    ],
)
def test_an_interval_stands_for_its_middle(heading, interval):
    edges = [("0", "2,5"), ("2,5", "5"), ("5", "10"), ("10", "30")]
    rows = "".join(f"{interval.format(*pair)};{c}\n" for pair, c in zip(edges, "1842", strict=True))
    data = read(f"{heading};Br (mg/L)\n{rows}")
    assert (data.coordinate.tolist(), data.units[0]) == ([1.25, 3.75, 7.5, 20], "cm")


@pytest.mark.parametrize("unused", ["0,,", "-615,,", "0,,0"])
def test_rows_that_a_formula_has_left_below_the_data_do_not_count(unused):
    rows = [f"{max(i - 1, 0) * 5},10:{5 * i:02},{c}" for i, c in enumerate(PEAK)]
    data = read("\n".join(["elapsed (min),clock,Cl (mg/L)", *rows, *[unused] * 20]))
    assert data.coordinate.tolist() == [0, 0, 5, 10, 15, 20, 25, 30]
    assert any("left over below the data" in note for note in data.notes)


def test_an_id_is_not_offered_as_a_solute():
    name = "m5_ids_offered_as_solutes.csv"
    assert list(choices(name)) == ["2,3", "2,4"]
    assert list(choices(name, columns=(2, 3)))[:3] == ["402", "406", "408"]


@pytest.mark.parametrize("units", ["m,ug/L,ug/L,ug/L\n", ""])
def test_the_word_concentration_does_not_silence_named_solutes(units):
    text = (FILES / "m7_word_beats_named_solutes.csv").read_text()
    assert list(choices(text.replace("m,ug/L,ug/L,ug/L\n", units))) == ["0,1", "0,2", "0,3"]


def test_words_beside_a_table_leave_it_its_headings():
    assert choices("m9_well_names_lost.csv") == {"0,1": "“W1 (ug/l)”", "0,2": "“W2 (ug/l)”"}


def test_serial_dates_are_converted_or_named():
    text = (FILES / "v1_serial_dates_kept_raw.csv").read_text()
    assert "serial dates" in read(text).notes[0]
    assert read(text.replace("Sampled", "Datum")).coordinate[-1] == 8_467_200
    assert read(text.replace("Sampled", "Time (s)")).notes == []


@pytest.mark.parametrize(
    ("stamp", "clock"),
    [
        ("10:1{}", 36_600),
        ("2026-11-03 22:1{}:30", 79_830),
        ("2026-11-03T10:1{}+02:00", None),
        ("{}", None),
    ],
)
def test_the_time_of_day_of_the_first_row_is_kept(stamp, clock):
    rows = "".join(f"{stamp.format(i)},{c}\n" for i, c in enumerate(PEAK))
    assert read(f"time,c\n{rows}").clock == clock


def test_unused_rows_may_still_be_numbered():
    rows = [f"{i + 1},{5 * i + 5},{c}" for i, c in enumerate(PEAK)]
    data = read("\n".join(["Vial,t (min),C/C0", *rows, "9,0,#DIV/0!", "10,0,0", "11,0,0"]))
    assert data.concentration.tolist() == PEAK
