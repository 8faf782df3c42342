"""Ranges and a site in a real browser, each from a freshly opened page."""

import pytest
from playwright.sync_api import expect

from tests.browser.applet import ROOT

EXAMPLE = ROOT / "app/_lab/site/example.csv"
KNOWN = {"It began": "1 Jan 2014", "Source width at": "15", "Inlet concentration at": "10 mg/L"}
KNOWN |= {"Gradient at": "0.005", "Porosity at": "0.25", "Retardation at": "1.6"}
# The range comes last, since every entry after it waits for a new forecast.
KNOWN |= {"Conductivity at": "3 to 12"}


def fitted_site(visit, **options):
    applet = visit(is_new=True, **options)
    applet.tab("Fit data")
    applet.choose("A site")
    applet.page.set_input_files("#site-file", EXAMPLE)
    applet.press("Benzene")
    expect(applet.page.locator("#site-plot .series svg")).to_have_count(10)
    applet.choose("A leak")
    for words, text in KNOWN.items():
        applet.type(words, text)
    applet.press("Fit the wells")
    return applet


def test_a_range_gives_a_band_that_a_drag_takes_away_and_brings_back(visit):
    applet = visit("?model=Model1&x=3&t=4&limit=0.5")
    page = applet.page
    expect(page.locator("#spread")).to_be_hidden()
    applet.type("Inlet concentration", "0.25-1")
    expect(applet.box("Inlet concentration")).to_have_value("0.25 to 1")
    expect(page.locator("#chance b")).to_have_text("50%")
    expect(page.locator("#peak .span")).to_have_text("0.25 to 1")
    low, high = applet.columns("profile_spread", "low", "high")
    assert (low[0], high[0]) == pytest.approx((0.25, 1), 0.01)

    ends = [float(end) for end in applet.drag("Inlet concentration", 0.6).split(" to ")]
    assert ends[1] / ends[0] == pytest.approx(4, 0.01)
    assert applet.columns("profile_spread", "low")[0][0] == pytest.approx(ends[0], 0.02)
    applet.address()
    page.reload()
    applet.press("What matters most?")
    expect(page.locator("#bars tr")).to_have_count(1)
    applet.press("Use 0.5")
    expect(page.locator("#spread")).to_be_hidden()
    assert applet.columns("profile_spread", "at")[0].size == 0


@pytest.mark.exhaustive
def test_a_site_goes_from_its_file_to_its_report_and_survives_a_reload(visit):
    applet = fitted_site(visit)
    page = applet.page
    expect(page.locator("#site-result table")).to_contain_text("7.44")
    applet.type("Receptor’s distance", "250")
    applet.type("Limit there", "5")
    chance = page.locator("#chance b").inner_text()
    expect(page.locator("#site #bars tr").first).to_contain_text("Conductivity")
    report = applet.download("Download report of the site").decode()
    assert f"The chance is {chance} that the limit is ever passed" in report

    x, colours, markers = applet.columns("plan_wells", "x", "colour", "marker")
    shades = page.locator("#plan-key li[style]").evaluate_all(
        "steps => steps.map(step => step.style.getPropertyValue('--shade'))"
    )
    # MW-1 has thousands of µg/L, and MW-10 has never had any.
    assert (colours[x == 15], markers[x == 380]) == ([shades[-1]], ["inverted_triangle"])

    applet.address()
    page.reload()
    expect(page.locator("#site-result table")).to_contain_text("7.44")
    applet.settle()
    expect(page.locator("#site-changed")).to_be_hidden()
    expect(applet.box("Conductivity at")).to_have_value("3 to 12")
    expect(page.locator("#wells-key")).to_contain_text("2023-05-02")


def test_a_figure_can_leave_without_its_caption(visit):
    applet = visit("?model=Model1&velocity=0.5..2")
    applet.press("Share…")
    assert b"v = 0.5 to 2" in applet.download("Over time as SVG")
    applet.page.get_by_label("Pictures with a caption").uncheck()
    picture = applet.download("Over time as SVG")
    assert (b"v = " in picture, b"5% to 95%" in picture) == (False, True)


def test_a_site_fits_a_phone(visit):
    page = fitted_site(visit, size=(390, 844)).page
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate("(p => p.scrollWidth <= p.clientWidth)(document.querySelector('#data'))")
