import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.app.lab.test_fitting import CURVE, T
from tests.app.lab.test_questions import PEAK, RIVALS
from tests.textbook import ogata_banks


def upload(applet, text, name="run.csv"):
    applet.tab("Fit data")
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    applet.page.get_by_label("Choose a file").set_input_files(file)
    expect(applet.page.locator("#drop, #data-problem").filter(has_text=name)).to_be_visible(
        timeout=60_000
    )
    applet.settle()


def test_load_fit_download_and_undo(visit):
    applet = visit("?model=Model1&velocity=200&dispersion=0.015&x=10")
    page = applet.page
    upload(applet, CURVE.replace("t,c", "t,<img src=x>"), "<b>run.csv")
    expect(page.locator("#grid .heading td").last).to_have_text("<img src=x>")
    at, c = applet.columns("breakthrough_points", "at", "c")
    assert (at, c) == (pytest.approx(T), pytest.approx(ogata_banks(10, T, 2, 1.5)))
    assert 15 < applet.axes("breakthrough")[0][1] < 17
    page.get_by_text("Sliders, to fit by eye").click()
    applet.press("Fit to data")
    expect(applet.box("Velocity")).to_have_value("2")
    expect(applet.box("Dispersion")).to_have_value("1.5")
    assert applet.columns("residuals", "c")[0] == pytest.approx(0 * T, abs=1e-9)
    at, low = applet.columns("breakthrough_band", "at", "low")
    assert low == pytest.approx(ogata_banks(10, at, 2, 1.5), abs=1e-8)
    assert "95% interval" in applet.download("Download report").decode()
    applet.press("Undo the fit")
    expect(applet.box("Velocity")).to_have_value("200")
    assert applet.columns("breakthrough_band", "at")[0].size == 0


def test_an_ambiguous_paste_asks_and_columns_can_be_changed(visit):
    applet = visit()
    applet.tab("Fit data")
    applet.page.get_by_label("Measured points").fill("1\t1,250\t7\n2\t2,500\t8")
    applet.press("Use these points")
    expect(applet.page.locator("#data-problem")).to_contain_text("ambiguous")
    applet.press("Read as column 2 against column 1")
    applet.press("Read as 1.25")
    assert applet.columns("breakthrough_points", "c")[0].tolist() == [1.25, 2.5]
    applet.page.get_by_role("combobox", name="Concentration", exact=True).select_option("2")
    applet.settle()
    assert applet.columns("breakthrough_points", "c")[0].tolist() == [7, 8]


def test_a_question_shows_each_curve_and_columns_are_picked_in_the_grid(visit):
    applet = visit()
    page = applet.page
    upload(applet, RIVALS)
    plots = page.locator("#question button path")
    expect(plots).to_have_count(4)
    # The peak of 10 at the fourth of eight even times, on a raster of 80 by 30.
    assert "M34 0h0" in plots.first.get_attribute("d")
    end_time = page.get_by_role("button", name="take End time, column 2, as the time or distance")
    end_time.press("Enter")
    expect(page.locator("#question button")).to_have_text(
        [re.compile("Na"), re.compile("Cl"), re.compile("one curve for each")]
    )
    expect(end_time).to_be_focused()
    expect(end_time).to_have_attribute("aria-pressed", "true")
    page.locator("#grid td").filter(has_text=re.compile("^21$")).first.click()
    expect(page.locator("#question button")).to_have_count(0)
    applet.settle()
    at, c = applet.columns("breakthrough_points", "at", "c")
    assert (at.tolist(), c.tolist()) == (list(range(5, 45, 5)), [20, 21] * 4)
    page.locator("#grid .heading td").filter(has_text="Na").click()
    expect(page.locator("#grid .heading .chosen")).to_have_text(["End time", "Na"])
    applet.settle()
    assert applet.columns("breakthrough_points", "c")[0].tolist() == PEAK
    upload(applet, RIVALS, "second.csv")
    expect(plots).to_have_count(4)


def test_practice_then_reveal(visit):
    applet = visit()
    applet.tab("Fit data")
    applet.page.evaluate("Math.random = () => 0.5")
    applet.press("Practice data")
    expect(applet.page.locator("#data-name")).to_contain_text("Synthetic")
    applet.press("Fit to data")
    applet.press("Reveal the truth")
    truth = re.findall(r"\d+\.?\d*\d", applet.page.locator("#truth").inner_text())[1:]
    fitted = [float(applet.box(word).input_value()) for word in ("Velocity", "Dispersion")]
    assert fitted == pytest.approx([float(number) for number in truth], rel=0.2)


@pytest.mark.exhaustive
def test_a_day_of_readings_loads_and_fits_and_an_oversized_file_is_refused(visit):
    applet = visit("?model=Model1&x=10")
    upload(applet, "1,2\n" * 3_000_000, "huge.csv")
    expect(applet.page.locator("#data-problem")).to_contain_text("larger than 10 MB")
    t = np.arange(86400)
    c = np.interp(t, t[::100], ogata_banks(10, t[::100], 3e-4, 1e-4))
    rows = (f"2024-03-01 {s // 3600:02}:{s // 60 % 60:02}:{s % 60:02},{c[s]:.4f}" for s in t)
    upload(applet, "when,c\n" + "\n".join(rows))
    expect(applet.page.locator("#data-name")).to_contain_text("86,400 points")
    assert applet.columns("breakthrough_points", "at")[0].size <= 2000
    applet.type("Time zero", "0:00")
    applet.page.get_by_text("Sliders, to fit by eye").click()
    applet.press("Fit to data")
    assert float(applet.box("Velocity").input_value()) == pytest.approx(3e-4, rel=1e-4)
