"""Tables of wells as consultants and students save them."""

import datetime
import io

import numpy as np
import openpyxl
import pytest

from solvers import AmbiguityError, WellFile

DAY = datetime.date(2020, 1, 1)
TWO_WELLS = "Well,Day,Br (mg/L)\nP1,1,3\nP2,1,4"


def read(content, places="", **answers):
    content = content if isinstance(content, bytes) else content.encode()
    return WellFile(content, places.encode()).read(**answers)


def written(wells):
    """The results as "well time value", parted by semicolons."""
    times = wells.time.astype(int).astype("M8[D]" if wells.has_dates else int)
    results = zip(wells.well, times, wells.non_detect, wells.concentration, strict=True)
    return "; ".join(f"{well} {t} {'<' * int(below)}{c:g}" for well, t, below, c in results)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


REPORT = """Table 3. Groundwater analytical results,,,,
Project No:,20417,,,
Report date:,03/15/2021,,,
,,,,
Well ID,Sample Date,Depth to Water,VOCs,
,,,Benzene,Toluene
,,(ft),(ug/L),(ug/L)
MCL,,,5,"1,000"
MW-1,03/14/2019,12.3,"1,200",45 J
,06/12/2019,12.9,980 D,ND
,09/11/2019,DRY,NS,NS
MW-2,03/14/2019,10.1,ND (0.5),<1
,06/12/2019,10.4,0.7 J,<1
mw 2 (DUP),06/12/2019,10.4,0.8 J,<1
Trip Blank,06/12/2019,,<0.5,<1
,,,,
J = estimated value,,,,"""
TABLES = {
    "a report with titles, merged cells, a standard and a blank": (
        REPORT,
        {"analyte": "Benzene"},
        "MW-1 2019-03-14 1200; MW-1 2019-06-12 980; MW-2 2019-03-14 <0.5; MW-2 2019-06-12 0.7; "
        "MW-2 2019-06-12 0.8",
    ),
    "semicolons, decimal commas and two units": (
        "Messstelle;Datum;Parameter;Messwert;Einheit\nGWM 1;04.01.2019;Benzol;<0,5;µg/l\n"
        "GWM 2;04.01.2019;Benzol;n.n.;µg/l\nGWM 2;05.04.2019;Benzol;0,012;mg/l\n"
        "GWM 2;05.04.2019;pH-Wert;7,1;",
        {},
        "GWM 1 2019-01-04 <0.5; GWM 2 2019-01-04 <0.5; GWM 2 2019-04-05 12",
    ),
    "months across, and a row of maxima": (
        "Benzene (µg/L)\nWell,Jan-19,Apr-19\nMW-1,120,NS\nMW-2,<1,ND\nMax,120,0",
        {},
        "MW-1 2019-01-15 120; MW-2 2019-01-15 <1; MW-2 2019-04-15 <1",
    ),
    "a laboratory's samples across, one of them all non-detects": (
        "Location,,,MW-1,,MW-2\nLab ID,,,1901-01,1906-01,1901-02\nSample depth (ft),,,15,15,20\n"
        "Date sampled,,,1/14/2019,6/3/2019,1/14/2019\nAnalyte,Units,MCL,,,\nVOCs,,,,,\n"
        "Benzene,ug/L,5,12,9.5,1.0 U\npH,SU,,7.1,7.0,",
        {},
        "MW-1 2019-01-14 12; MW-1 2019-06-03 9.5; MW-2 2019-01-14 <1",
    ),
    "a round in which nothing was found": (
        "Well,Q1 2020,Q2 2020\n1,4,ND\n2,5,ND",
        {"detection_limit": "0,5"},
        "1 2020-02-15 4; 1 2020-05-15 <0.5; 2 2020-02-15 5; 2 2020-05-15 <0.5",
    ),
    "a block for each well": (
        "Well: MW-1\nDate,TCE (ug/L)\n2019-01-14,5\n\nWell: MW-2\nDate,TCE (ug/L)\n2019-01-14,<1",
        {},
        "MW-1 2019-01-14 5; MW-2 2019-01-14 <1",
    ),
    "a block for each analyte": (
        "Well,Day,Result\nBenzene,,\nMW-1,1,4\nMW-2,1,5\nToluene,,\nMW-1,1,6\nMW-2,1,7",
        {"analyte": "Toluene"},
        "MW-1 1 6; MW-2 1 7",
    ),
    "a database's export": (
        "sys_loc_code,sample_date,analysis_date,chemical_name,result_value,result_unit,detect_flag,"
        "lab_qualifiers,method_detection_limit,reporting_detection_limit,dilution_factor\n"
        "MW-1,1/22/2019,1/25/2019,Benzene,0.5,ug/l,Y,J,0.2,1,1\n"
        "MW-2,1/22/2019,1/25/2019,Benzene,,ug/l,N,U,0.2,1,1",
        {},
        "MW-1 2019-01-22 0.5; MW-2 2019-01-22 <1",
    ),
    "a qualifier beside each result": (
        "Well,Date,Benzene,,Toluene,\n,,Result,Q,Result,Q\nMW-1,14-Jan-19,5,U,3,J\n"
        "MW-1,15-Apr-19,7,,1,U\nMW-1,15-Jul-19,8,R,1,U\nAll results in mg/L",
        {"analyte": "Benzene"},
        "MW-1 2019-01-14 <5; MW-1 2019-04-15 7",
    ),
    "signs before the results, and a row of limits": (
        "Bore,Day,,Nitrate (mg/L),,Zinc (mg/L),EC (uS/cm)\nDetection limit,,,0.2,,0.005,\n"
        "1,7,<,0.1,,0.02,300\n2,7,,4,<,0.005,320\n3,7,,ND,,0.1,320",
        {"analyte": "Nitrate"},
        "1 7 <0.1; 2 7 4; 3 7 <0.2",
    ),
    "wells over analytes, and short years in two centuries": (
        ",MW-1,,MW-2,\nDate,Nitrate,Chloride,Nitrate,Chloride\n,mg/L,mg/L,mg/L,mg/L\n"
        "13/01/98,5,50,<0.1,30\n13/07/01,6,55,0.3,31",
        {"analyte": "Chloride"},
        "MW-1 1998-01-13 50; MW-2 1998-01-13 30; MW-1 2001-07-13 55; MW-2 2001-07-13 31",
    ),
    "wells called by letters": (
        "tracer test\ntime (h)\tA\tB\tC\n2\t1.5\t0\t-0.01",
        {"layout": "wells"},
        "A 2 1.5; B 2 0; C 2 -0.01",
    ),
    "wells that look like symbols": (
        "Well,Day,Br (mg/L)\nC1,1,3\nC2,1,4\nK,1,5\nDL-1,1,6",
        {},
        "C1 1 3; C2 1 4; K 1 5; DL-1 1 6",
    ),
    "more spaces than commas": (
        "Well,Date,Benzene (ug/L)\nMW 1,14 Jan 2019,5 U\nMW 11,14 Jan 2019,2 U",
        {},
        "MW 1 2019-01-14 <5; MW 11 2019-01-14 <2",
    ),
    "total and dissolved": (
        "Well,Day,Analyte,Fraction,Result\nMW-1,1,Iron,Total,3\nMW-1,1,Iron,Dissolved,1",
        {"analyte": "Iron (Dissolved)"},
        "MW-1 1 1",
    ),
    "serial dates, a water level and free product": (
        "WellName,Constituent,SampleDate,Result,Units,Flags\nA,TCE,43831,ND<10,ug/l,\n"
        "A,GW,43831,92.2,Level,\nA,NAPL,43831,30,mm,\nB,TCE,43831,40000,ug/l,\n"
        "C,TCE,43831,7,ug/l,Omit",
        {},
        "A 2020-01-01 <10; B 2020-01-01 40000",
    ),
    "line breaks in the headings": (
        'Well,"Sample\nDate","Benzene\n(ug/L)","Depth to\nwater\n(ft)"\nMW-1,2020-01-01,3,12',
        {},
        "MW-1 2020-01-01 3",
    ),
    "an empty row in quotes": ('Day,MW-1\n1,3\n"",""\n2,4', {}, "MW-1 1 3; MW-1 2 4"),
    "days across": ("Well,Day 0,Day 30\nP1,0,3", {}, "P1 0 0; P1 30 3"),
    "weeks": ("Week,MW-1\n2,3\n3,4", {}, "MW-1 14 3; MW-1 21 4"),
    "no headings": (
        "MW-1,2020-01-01,Benzene,3,ug/L\nMW-2,2020-01-01,Benzene,<1,ug/L",
        {},
        "MW-1 2020-01-01 3; MW-2 2020-01-01 <1",
    ),
    "the ports of one well": (
        "Well,Depth (m),Day,Br (mg/L)\nML1,2,1,3\nML1,3,1,4\nML2,2,1,0",
        {},
        "ML1 at 2 1 3; ML1 at 3 1 4; ML2 1 0",
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_read(name):
    text, answers, expected = TABLES[name]
    assert written(read(text, **answers)) == expected


def test_the_notes_name_what_was_skipped_or_assumed():
    notes = " ".join(read(REPORT, analyte="Benzene").notes)
    for part in ("“NS” (line 11)", "Trip Blank", "“mw 2 (DUP)” as “MW-2”", "month first", "“J”"):
        assert part in notes


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *(
            (cell, "<5")
            for cell in ("<5", "< 5", "ND<5", "ND (5)", "ND(<5.0)", "5 U", "5.0UJ", "≤5")
        ),
        *((cell, "<2") for cell in ("ND", "n.d.", "BDL", "<LOD", "not detected", "U", "<0")),
        *((cell, "5") for cell in ("5 J", "5J", "5*", "5 (a)", "0.005 mg/L", "5e0")),
        ("<0.005 mg/L", "<5"),
    ],
)
def test_a_result_is_understood(cell, expected):
    wells = read(f"Day;TCE (ug/L)\n1;<2\n2;3\n3;{cell}")
    assert written(wells).endswith(f"Well 3 {expected}")


@pytest.mark.parametrize("cell", [">100", "NS", "dry", "5 R", "3 / 4", "1-2", "(4)", "-999", "5%"])
def test_what_is_no_result_is_skipped_and_named(cell):
    wells = read(f"Day;TCE (ug/L)\n1;2\n2;3\n3;{cell}")
    assert (wells.concentration.tolist(), cell in " ".join(wells.notes)) == ([2, 3], True)


def test_a_bare_non_detect_takes_its_own_wells_limit_unless_one_is_given():
    text = "Well,Day,TCE (ug/L)\nA,1,<1\nA,2,<1\nB,1,<50\nB,2,ND\nC,1,ND"
    assert read(text).concentration.tolist() == [1, 1, 50, 50, 1]
    assert read(text, detection_limit=2).concentration.tolist() == [1, 1, 50, 2, 2]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Date,TCE\n03/04/2020,3", "date_order"),
        ('Day,TCE\n1,"1,250"\n2,3', "decimal"),
        ("Time,TCE\n1,3\n2,4", "time_unit"),
        ("Day,MW1,MW2\n1,ND,3", "detection_limit"),
        ("Day,A,B\n1,2,3", "layout"),
        ("Day,TCE (?g/L)\n1,3", "unit"),
        ("Day,Result,Unit\n1,3,mg/L\n2,3,ug/L\n3,3,", "unit"),
        ("Buis,Day,TCE\nNoord,1,3\nZuid,1,4", "well_column"),
        ("No.,Day,TCE\n1,1,3\n2,1,4\n1,2,5\n2,2,6", "well_column"),
        ("Well,Day,Stof,Result\nA,1,aa,3\nA,1,bb,4", "analyte_column"),
        ("Well,Day,Analyte,Result,Final result\nA,1,TCE,3,4", "result_column"),
        ("Well,x (m),y (m),Day,TCE\nA,310,420,1,3\nB,330,450,1,4", "coordinates"),
        ("Well,x,y,Day,TCE\nA,10,0,1,3", "length_unit"),
        ("TCE\nWell,Day,Result\nA,1,3\n\nPCE\nWell,Day,Result\nA,1,4", "table"),
    ],
)
def test_what_is_open_is_asked(text, option):
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert asked.value.option == option
    assert option in WellFile(text.encode()).preview().possible


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Well,Latitude,Longitude,Day,TCE\nA,52.12,4.32,1,3", "latitudes and longitudes"),
        ("Well,x,y,Day,TCE\nA,4.3211,52.1234,1,3\nB,4.3215,52.1236,1,3", "latitudes"),
        ("Groundwater levels\nDay,MW-1,MW-2\n1,3.2,4.4", "no concentrations"),
        ("Well,Day,DTW (m),pH\nA,1,3.2,7", "No column seems to hold concentrations"),
        ("Well,Day,Analyte,Result,Unit\nA,1,TCE,3,mg/kg", "no concentrations in water"),
        ("Well,Day,TCE\nA,1,1,200\nB,1,12\nC,1,12", "too many cells"),
        ("Well,x,y,Benzene\nA,1,2,3\nB,4,5,6", "No column holds dates"),
        ("Date,TCE\n13/01/2020,3\n01/14/2020,4", "in one order"),
        ("Day,Result,Unit\n1,3,mg/L\n2,3,mmol/L", "cannot be converted"),
        ("Day,Result,Unit\n1,3,mg/L as N\n2,3,mg/L as NO3", "cannot be converted"),
        ("Day,Result,Flag\n1,3,Y\n2,3,N", "does not say whether"),
        ("Well,x (m),y (m),Day,TCE\nA,1 ft,0,1,3", "mixes ft and m"),
        ("Well,x (m),y (m),Day,TCE\nA,1,0,1,3\nA,9,0,2,3", "“A” stands in two places"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause) as refused:
        read(text)
    assert not isinstance(refused.value, AmbiguityError)


def test_places_from_a_second_file():
    wells = read(TWO_WELLS, "WellName,XCoord,YCoord,Aquifer,CoordUnits\np 01,97.4,57.8,,metres")
    assert (wells.places, wells.on_map, wells.length_unit) == ({"P1": (97.4, 57.8)}, True, "m")
    assert "No place was found for “P2”." in wells.notes
    preview = WellFile(TWO_WELLS.encode(), b"name;a;b\nP1;1,5;2\nP2;3;4").preview()
    assert preview.question.option == "x_column"
    assert [preview.chosen[f"{name}_column"] for name in ("places_well", "x", "y")] == [*"012"]


def test_places_from_another_sheet_among_levels_and_notes():
    content = workbook(
        Notes=[["Read me"]],
        Levels=[["Well", "Date", "DTW (m)"], ["MW-1", DAY, 3.2]],
        Results=[["Well", "Date", "TCE (µg/L)"], ["MW-1", DAY, 1.234]],
        Survey=[["Well", "Easting (m)", "Northing (m)", "Depth (ft)"], ["MW01", 5123, 4123, 10]],
    )
    wells = read(content)
    assert (written(wells), wells.places) == ("MW-1 2020-01-01 1.234", {"MW-1": (5123, 4123)})
    assert wells.depths == {"MW-1": 3.048}
    assert read(content, places_sheet="-1").places == {}


def test_places_beside_the_results_go_by_their_own_names():
    rows = "Well,Day,TCE,,Well,x (m),y (m)\nA,1,4,,B,5,0\nB,1,5,,A,7,8"
    assert read(rows).places == {"A": (7, 8), "B": (5, 0)}


def test_places_may_carry_their_unit():
    wells = read("Well,x,y,Day,TCE\nA,15 ft,0 ft,1,3\nB,40 ft,-2 ft,1,3")
    assert (wells.places, wells.length_unit) == ({"A": (15, 0), "B": (40, -2)}, "ft")


def test_a_clock_beside_the_date_counts():
    wells = read("Well,Date,Time,Br (mg/L)\nA,2020-01-01,06:00,1\nA,2020-01-01,18:00,2")
    np.testing.assert_allclose(wells.elapsed(DAY), [0.25, 0.75], atol=1e-9)
