"""A batch test's file is read rightly or asked about. Here s = 2√c, from 100 mL and 20 g."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from solvers import AmbiguityError, BatchFile, fit_isotherm, read_batch

FILES = Path(__file__).with_name("files")
START, FINAL, SORBED = [1.4, 4.8, 10.2, 17.6, 27], [1, 4, 9, 16, 25], [2, 4, 6, 8, 10]
STRONGER = [5 * s for s in SORBED]
TYPED = {"volume": 100, "soil_mass": 20}


def sample(number):
    (path,) = FILES.glob(f"b{number}_*")
    return path


def table(heading, *columns):
    columns = [column if isinstance(column, list) else [column] * 5 for column in columns]
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([heading, *rows]).strip() + "\n"


def read(text, **options):
    return BatchFile(text.encode() if isinstance(text, str) else text).read(**options)


def question(text, **options):
    with pytest.raises(AmbiguityError) as asked:
        read(text, **options)
    return asked.value.option, list(asked.value.choices)


@pytest.mark.parametrize(
    ("number", "count", "highest", "units"),
    [
        (1, 6, (71, 357), ("mg/L", "mg/kg")),
        (2, 7, (95, 16.5), ("mg/L", "mg/g")),
        (3, 6, (119, (160 - 119) * 40 / 2), ("mg/L", "mg/kg")),
        (7, 6, (66, 118), ("mg/L", "mg/kg")),
        (8, 5, (33, 7.54), ("mg/L", "mg/g")),
        (10, 8, (70.922, (100 - 70.922) * 40 / 10.01), ("mg/L", "mg/kg")),
    ],
)
def test_a_plain_file_needs_no_answers(number, count, highest, units):
    bottles = read_batch(sample(number))
    assert (bottles.concentration.size, bottles.units) == (count, units)
    assert (bottles.concentration.max(), bottles.sorbed.max()) == pytest.approx(highest)


def test_each_bottle_has_its_own_mass_whatever_is_given_for_all():
    bottles = read_batch(sample(9), volume=40, soil_mass=10)
    found = fit_isotherm(bottles.concentration, bottles.sorbed).values
    assert found == pytest.approx({"coefficient": 6, "exponent": 0.7}, rel=0.02)
    assert "The mass of soil is that in “m (g)”." in bottles.notes


def test_two_temperatures_are_told_apart():
    assert question(sample(4).read_bytes()) == ("where", ["283", "308"])
    for where in ({"Temperature": 283}, {0: "283"}, "283"):
        bottles = read_batch(sample(4), where=where)
        assert (bottles.sorbed.size, bottles.sorbed.max()) == (5, 67.5)
    assert read_batch(sample(4), where={}).sorbed.size == 10
    with pytest.raises(ValueError, match="only “283”, “308”"):
        read_batch(sample(4), where={0: 300})


def test_an_absorbance_is_no_sorbed_mass():
    with pytest.raises(ValueError, match="No column seems to hold the sorbed s"):
        read_batch(sample(5))


def test_all_that_bare_headings_leave_open_is_asked_in_turn():
    answers = {"columns": "1,3", "concentration_unit": "mg/L", "volume": 40, "mass_unit": "g"}
    given = {}
    for option, answer in answers.items():
        asked, choices = question(sample(6).read_bytes(), **given)
        assert (asked, answer in choices or not choices) == (option, True)
        given[option] = answer
    assert read_batch(sample(6), **given).sorbed[2] == pytest.approx((10 - 7.9) * 40 / 4.05)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("q (mg/kg),Ce (mg/L)", SORBED, FINAL), {}),
        (table("Ce [mg L-1],qe [mg kg^-1]", FINAL, SORBED), {}),
        (table("Ce.mg.L.1,qe.mg.kg.1", FINAL, SORBED), {}),
        (table("Solution P (mg P/L),Sorbed P (mg P/kg soil)", FINAL, SORBED), {}),
        (table("Ce (ppm),Mass sorbed (mg),S (ppm)", FINAL, [s / 50 for s in SORBED], SORBED), {}),
        (table("Ce (mg/l),S (mg/100 g)", FINAL, [s / 10 for s in SORBED]), {}),
        (
            table(
                "Ce (mg/L),qe (mg/kg),log Ce,Ce/qe (kg/L),SD (mg/kg)", FINAL, SORBED, *[START] * 3
            ),
            {},
        ),
        (table("Contact time (h),Ce (mg/L),q (mg/kg)", [1, 2, 3, 5, 8], FINAL, SORBED), {}),
        (
            table("C0 (mg/L),Ce (mg/L),C0-Ce (mg/L),Removal (%)", START, FINAL, SORBED, SORBED),
            TYPED,
        ),
        (table("Conc before (g/L),Conc after (mg/L)", [c / 1000 for c in START], FINAL), TYPED),
        (
            table("InitialConc,FinalConc (mg/L),Final pH", START, FINAL, [6.1, 6.2, 6, 6.3, 6]),
            TYPED,
        ),
        (table("Ci (mg/L),Cf (mg/L),V/L,W (kg)", START, FINAL, 0.1, 0.02), {}),
        (
            table(
                "Co (mg/L),Ce (mg/L),Kaolinite (g),Tube (g),Water (cm3)", START, FINAL, 20, 9, 100
            ),
            {},
        ),
        (
            table(
                "Ce (10⁻³ mg/L),q (x10^-2 mg/kg)",
                [1e3 * c for c in FINAL],
                [100 * s for s in SORBED],
            ),
            {},
        ),
        (
            table(
                "C0 (mg/L),Ce (mg/L),dil.", START, [1, 4, 9, 8, 1.25], [1, "", "none", "2x", "1:20"]
            ),
            {"diluted": True, **TYPED},
        ),
        (table("C0 (mg/L),Ce (mg/L),DF", START, FINAL, 10), {"diluted": False, **TYPED}),
        (table("C0 (mg/L),Ce (mg/L),remark", START, FINAL, "") + "0,0.02,blank\n", TYPED),
        (table("Rep,C0 (mg/L),Ce (mg/L)", 1, START, FINAL) + "mean,5,4\nCK,9,8.9\n", TYPED),
        (table("Ausgangskonz. [mg/l],Gleichgewichtskonz. [mg/l]", START, FINAL), TYPED),
        (table("C0 (mg/L),Ce (mg/L),V (m L)", START, FINAL, 100), {"soil_mass": 20}),
        (table("Co (mg/L),Ce (mg/L),Adsorbent dose (g/L)", START, FINAL, 200), {}),
        (table("C0 (mg/L),Ce (mg/L),m (g)", START, FINAL, [20, *[""] * 4]), {"volume": 100}),
        (
            table("No,C0 (mg/L),Ce (mg/L),m (g)", "A", START, FINAL, 20) + "B,9,9,0\n",
            {"volume": 100},
        ),
        (table("Id,C0 (mg/L),Ce (mg/L)", [*"ABCDE"], START, FINAL) + "control,9,8.9\n", TYPED),
        (table("Id,C0 (mg/L),Ce (mg/L)", [*"ABCDE"], START, FINAL) + "Blank,9,8.9\n", TYPED),
        (table("C0 (mg/L),Ce (mg/L)", START, FINAL), {"columns": (0, 1), **TYPED}),
        (table("C0 (mg/L),Ce (mg/L)", START, FINAL), {"columns": ("Ce", "C0"), **TYPED}),
    ],
    ids=lambda value: value.partition("\n")[0] if isinstance(value, str) else "",
)
def test_the_same_bottles_however_they_are_written(text, options):
    bottles = read(text, **options)
    assert (bottles.concentration, bottles.units) == (pytest.approx(FINAL), ("mg/L", "mg/kg"))
    assert bottles.sorbed == pytest.approx(SORBED)


@pytest.mark.parametrize(
    ("heading", "units"),
    [
        ("Cw (ng/L),Cs (ng/g)", ("ng/L", "ng/g")),
        ("Ce mM,q mmol/g", ("mmol/L", "mmol/g")),
        ("c_eq_uM,sorbed_umol_per_kg", ("µmol/L", "µmol/kg")),
        ("C (μg mL⁻¹),S (μg·g⁻¹)", ("µg/mL", "µg/g")),
        ("Water (Bq/mL),Soil (Bq/g)", ("Bq/mL", "Bq/g")),
    ],
)
def test_the_numbers_keep_the_units_of_their_headings(heading, units):
    bottles = read(table(heading, FINAL, SORBED))
    assert (bottles.sorbed.tolist(), bottles.units) == (SORBED, units)


def test_s_is_worked_out_in_the_unit_that_is_wanted():
    text = table("C0 (mg/mL),Ce (mg/mL)", START, FINAL)
    assert read(text, **TYPED).sorbed == pytest.approx(1000 * np.array(SORBED))
    assert read(text, **TYPED, sorbed_unit="mg/g").sorbed == pytest.approx(SORBED)
    with pytest.raises(ValueError, match="cannot give"):
        read(text, **TYPED, sorbed_unit="mmol/kg")


@pytest.mark.parametrize(
    ("text", "options", "asked"),
    [
        (table("", FINAL, SORBED), {}, ("given", ["sorbed", "start"])),
        (table("", FINAL, SORBED), {"given": "sorbed"}, ("columns", ["0,1", "1,0"])),
        (table("", [1, 2, 3, 4, 5], START, FINAL), {"given": "start"}, ("columns", ["2,1"])),
        (table("A,B", FINAL, SORBED), {"columns": (0, 1)}, ("given", ["sorbed", "start"])),
        (table("Ce (mg/L),qe", FINAL, SORBED), {}, ("sorbed_unit", "mg/g")),
        (table("Ce (meq/L),qe (mg/kg)", FINAL, SORBED), {}, ("concentration_unit", "mmol/L")),
        (table("Ce x 1000 (g/L),qe (mg/kg)", FINAL, SORBED), {}, ("concentration_unit", "mg/L")),
        (table("C0 (mg/L),Ce (mg/L),Dilution", START, FINAL, 10), TYPED, ("diluted", ["0", "1"])),
        (
            table("Ce Cu,Ce Zn,qe Zn,qe Cu", FINAL, FINAL, SORBED, SORBED),
            {},
            ("columns", ["0,3", "1,2"]),
        ),
        (table("Ce (mg/L),Sand", FINAL, SORBED), {}, ("given", "sorbed")),
        (table("C0 (mg/L),Ce (mg/L)", START, FINAL), {"soil_mass": 2}, ("volume", [])),
        (table("C0 (mg/L),Ce (mg/L),Sand", START, FINAL, 20), {}, ("mass_column", ["2", "-1"])),
        (
            table("C0 (mg/L),Ce (mg/L),Wet (g),Dry (g)", START, FINAL, 22, 20),
            {},
            ("mass_column", ["2", "3"]),
        ),
        (
            table("C0 (mg/L),Sand (mg/L),Clay (mg/L)", START, FINAL, FINAL),
            {},
            ("columns", ["1,0", "2,0"]),
        ),
        (
            table("Ce (mg/L),q (mg/g),Ce (mg/L),q (mg/g)", *[FINAL, SORBED] * 2),
            {},
            ("columns", ["0,1", "2,3"]),
        ),
    ],
    ids=range(15),
)
def test_what_is_not_certain_is_asked(text, options, asked):
    option, choices = question(text, **options)
    assert option == asked[0]
    assert choices == asked[1] if isinstance(asked[1], list) else asked[1] in choices


@pytest.mark.parametrize(
    ("heading", "labels", "choices"),
    [
        ("Soil", ["sand"] * 5 + ["clay"] * 5, ["sand", "clay"]),
        ("Soil", ["sand", *[""] * 4, "clay", *[""] * 4], ["sand", "clay"]),
        (
            "Sample",
            [f"{soil} {i}" for soil in ("Sand", "Clay") for i in range(5)],
            ["Sand", "Clay"],
        ),
        ("Treatment", ["control"] * 5 + ["biochar"] * 5, ["control", "biochar"]),
        ("T (°C)", [9.9, 10.1, 10, 10.2, 9.8, 35.1, 35, 34.8, 35, 35.2], ["10", "35"]),
        ("pH", [4] * 5 + [7] * 5, ["4", "7"]),
        ("Ionic strength (mM)", [1] * 5 + [10] * 5, ["1", "10"]),
        ("Bottle", list(range(1, 11)), ["1", "2"]),
    ],
)
def test_several_isotherms_are_never_pooled(heading, labels, choices):
    text = table(f"{heading},Ce (mg/L),q (mg/kg)", labels, FINAL * 2, SORBED + STRONGER)
    assert question(text) == ("where", choices)
    assert read(text, where=choices[1]).sorbed.tolist() == STRONGER


def test_soils_and_temperatures_together_are_one_question():
    soils, degrees = ["A"] * 10 + ["B"] * 10, ([10] * 5 + [25] * 5) * 2
    text = table("Soil,Temp,Ce (mg/L),q (mg/kg)", soils, degrees, FINAL * 4, SORBED * 3 + STRONGER)
    assert question(text) == ("where", ["A, 10", "A, 25", "B, 10", "B, 25"])
    assert question(text, where={"Soil": "B"}) == ("where", ["10", "25"])
    assert read(text, where={"Soil": "B", "Temp": 25}).sorbed.tolist() == STRONGER


@pytest.mark.parametrize(
    ("heading", "labels"),
    [("Rep", [1] * 5 + [2] * 5), ("Vial", [f"{c}{i}" for i in (1, 2) for c in "ABCDE"])],
)
def test_replicates_stay_together(heading, labels):
    assert (
        read(table(f"{heading},Ce (mg/L),q (mg/kg)", labels, FINAL * 2, SORBED * 2)).sorbed.size
        == 10
    )


def test_two_sheets_or_two_tables_of_bottles_are_a_question():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, sorbed in {"sand": SORBED, "clay": STRONGER}.items():
        sheet = book.create_sheet(name)
        for row in [("Ce (mg/L)", "q (mg/kg)"), *zip(FINAL, sorbed, strict=True)]:
            sheet.append(row)
    book.save(content)
    assert question(content.getvalue()) == ("sheet", ["sand", "clay"])
    assert read(content.getvalue(), sheet="clay").sorbed.tolist() == STRONGER
    text = "\n".join(table("Ce (mg/L),q (mg/kg)", FINAL, one) for one in (SORBED, STRONGER))
    assert question(text) == ("table", ["0", "1"])
    assert read(text, table=1).sorbed.tolist() == STRONGER


@pytest.mark.parametrize(
    ("text", "options", "why"),
    [
        (table("t (min),Ct (mg/L),qt (mg/g)", START, FINAL[::-1], SORBED), {}, "gives a rate"),
        (table("shaking (h),C0 (mg/L),Ce (mg/L)", START, 80, FINAL[::-1]), TYPED, "gives a rate"),
        (table("Vial,C0 (mg/L),Ce (mg/L)", [*"ABCDE"], 80, FINAL), TYPED, "start alike"),
        (table("Time,qt", START, SORBED), {}, "gives a rate"),
        (table("C0 (mg/L),Ce (mg/L)", FINAL, START), TYPED, "right way round"),
        (table("C0 (mM),Ce (mg/L)", START, FINAL), TYPED, "not concentrations of one kind"),
        (table("C0 (mg/L),q (mg/kg)", START, SORBED), {}, "hold the final c"),
        (table("Ce (mg/L),m (g)", FINAL, START), {"columns": (0, 1), "given": "sorbed"}, "is in g"),
        (table("C0 (mg/L),Ce (mg/L)", START, FINAL), {"volume": 0, "soil_mass": 1}, "above 0"),
        ("C0,1.4,4.8,10.2,17.6,27\nCe,1,4,9,16,25", {}, "run across"),
        ("only words", {}, "No table"),
    ],
    ids=range(11),
)
def test_what_is_no_batch_test_is_refused_with_its_cause(text, options, why):
    with pytest.raises(ValueError, match=why):
        read(text, **options)


def test_a_starting_c_may_be_written_once_for_its_replicates_and_a_remark_is_named():
    text = "C0 (mg/L),Ce (mg/L),Note\n2,1,\n,1.2,spilled\n8,5,\n,5.2,\n16,12,\n,11.8,\n"
    bottles = read(text, volume=10, soil_mass=10)
    assert bottles.sorbed == pytest.approx([1, 0.8, 3, 2.8, 4, 4.2])
    assert any("line 3 “spilled”" in note for note in bottles.notes)
