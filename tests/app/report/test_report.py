import csv
import re
from html.parser import HTMLParser

import pytest

from app._lab.descriptions import estimate_cells
from app._scene.fit import Estimate
from app._scene.link import link_keys, read_link
from solvers import read_observations
from tests.app.lab.runs import T, as_csv, noise, step
from tests.app.student import Student

MEASURED = (step() + noise(T.size, 0.01)).round(4)


@pytest.fixture(scope="module")
def student():
    student = Student(length_unit="<i>cm")
    student.upload(as_csv("time (h),<script>c/c0", T, MEASURED), "=run<img src=x>.csv")
    student.describe(10, inflow="step", solute="tracer", sampled="outflow")
    student.fit()
    return student


class Parts(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data + " "


def test_the_report_holds_all_that_is_handed_in_and_needs_nothing_else(student):
    report = Parts(student.report())
    assert report.tags.isdisjoint({"script", "img", "link", "i"})
    for words in [
        "Held fixed",
        "Retardation R: 1",
        "<i>cm/h",
        "95% interval",
        "95% band",
        "Residual",
        "Dispersivity",
        "Mean arrival",
        "Warnings",
        "Water with 1 C/C₀ flows into clean soil for ever. Third-type inlet (fixed flux)",
        " ∂c/∂t = D ∂²c/∂x² − v ∂c/∂x ",
        "=run<img src=x>.csv",
        f"{MEASURED[25]:g}",
    ]:
        assert words in report.text
    assert not re.search(r"along =|divisor|None|<sub>|nan\b", report.text)
    (link,) = report.addresses
    scene = read_link(link_keys(link.removeprefix("https://lab.example/")))
    assert (scene.settings.model.velocity, scene.x) == (pytest.approx(2, rel=0.01), 10)


@pytest.mark.parametrize(
    "address",
    ["javascript:alert(1)", "http://localhost:5006/", "http://127.0.0.1:8/a", "http://[::1]:5006/"],
)
def test_only_an_address_that_others_can_open_is_printed(student, address):
    assert Parts(student.report(address)).addresses == []


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("kind", ["DownloadCsv", "DownloadPoints"])
def test_no_cell_is_a_formula_however_the_csv_is_split(kind, separator):
    student = Student(length_unit=";=1+1;", time_unit=',=2;"@3')
    student.upload(as_csv("t,c", T, MEASURED))
    text = student.do(kind)["downloads"][kind]
    cells = [cell for line in text.splitlines() for cell in line.split(separator)]
    assert "=2" in text
    assert [cell for cell in cells if cell.lstrip('" ').startswith(("=", "@", "+"))] == []


@pytest.mark.parametrize(
    ("value", "error", "cells"),
    [
        (2.6004, 0.0123, ("2.600", "0.012", "2.576 to 2.625")),
        (1234.56, 96.4, ("1235", "96", "1042 to 1427")),
        (1234.56, 99.9, ("1230", "100", "1030 to 1430")),
        (2.6004e-7, 3e-9, ("2.600e-7", "3.0e-9", "2.540e-7 to 2.660e-7")),
        (-0.0004, 0.3, ("0.00", "0.30", "−0.60 to 0.60")),
    ],
)
def test_the_digits_of_a_value_end_where_those_of_its_error_do(value, error, cells):
    estimate = Estimate("", "", "", value, error, (value - 2 * error, value + 2 * error))
    assert estimate_cells(estimate)[1:4] == cells


def test_the_points_as_csv(student, tmp_path):
    path = tmp_path / "points.csv"
    path.write_text(
        student.do("DownloadPoints")["downloads"]["DownloadPoints"], "utf-8", newline=""
    )
    assert read_observations(path).concentration.tolist() == MEASURED.tolist()
    fitted, residuals = (read_observations(path, (0, column)).concentration for column in (2, 3))
    assert fitted == pytest.approx(step(), abs=0.01)
    assert fitted + residuals == pytest.approx(MEASURED)
    cells = [cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row]
    assert [cell for cell in cells if cell.startswith(("=", "@", "+"))] == []
