"""Problems as they are set, worked from a freshly opened page with no calculator."""

import pytest
from playwright.sync_api import expect


def start(visit, units):
    applet = visit(size=(1366, 650))
    applet.press("Units…")
    applet.page.get_by_role("button", name=units).click()
    applet.settle()
    return applet


def test_when_a_well_passes_its_limit(visit):
    applet = start(visit, "Field")
    page = applet.page
    for parameter, way in [
        ("dispersion", "dispersivity"),
        ("retardation", "kd"),
        ("decay", "half_life"),
    ]:
        applet.select(f"Calculate {parameter}", way)
    given = {
        "Velocity": "0.35 m/d",
        "Dispersivity": "2 m",
        "Sorption": "0.4 mL/g",
        "Bulk density": "1.7 g/cm³",
        "Porosity": "0.3",
        "Half-life": "400 d",
        "Inlet concentration": "50 mg/L",
        "Pulse length": "1 year",
        "Distance": "120 m",
        "Limit": "0.005 mg/L",
    }
    for word, text in given.items():
        applet.type(word, text)
    expect(page.locator("#peak")).to_have_text("Peak (t = 1221.1 d)5.027 mg/L")
    expect(page.locator("#periods")).to_have_text("Above it for 1598.2 d604.7 to 2202.9 d")
    expect(applet.box("Retardation")).to_have_value("3.267")

    # Nobody has set t, so it has followed the problem to where the solute passes x.
    assert 550 < float(applet.box("Time t,").input_value()) < 2700
    expect(page.locator(".warning:visible")).to_have_count(0)
    for plot in ("profile", "breakthrough"):
        assert applet.columns(f"{plot}_limit", "c")[0].tolist() == [0.005]
    (start_,), (end,) = applet.columns("breakthrough_above", "start", "end")
    assert [start_, end] == pytest.approx([604.7, 2202.9], abs=0.05)

    velocity = float(applet.drag("Velocity", 0.6))
    assert float(applet.box("Dispersion").input_value()) == pytest.approx(2 * velocity)
    expect(page.locator("#peak")).not_to_contain_text("5.027")
    applet.press("Undo")
    applet.press("Units…")
    page.get_by_role("button", name="Long term").click()
    expect(page.locator("#periods dd")).to_have_text("1.657 to 6.035 y")
    expect(page.locator("#peak dd")).to_have_text("5026.8 µg/L")


def test_a_refused_entry_stays_in_sight_and_can_be_sent_again(visit):
    applet = visit(size=(1366, 650))
    refused, box = applet.page.locator("#refused"), applet.box("Velocity")
    applet.type("Velocity", "0.9 ft/day")
    expect(applet.page.locator("#notes")).to_contain_text("length in ft and time in d")
    applet.type("Velocity", "35 cm")
    expect(applet.page.locator("[data-key=velocity] > .problem")).to_contain_text("wrong dimension")
    applet.type("Velocity", "-0.5")
    applet.select("Calculate retardation", "kd")
    applet.choose("Model 1")
    expect(refused).to_contain_text("These answers do not include velocity v = “-0.5”")
    expect(box).to_have_value("-0.5")
    expect(box).to_have_attribute("aria-invalid", "true")
    box.press("Enter")
    expect(refused).to_be_hidden()
    assert "velocity=-0.5" in applet.address()
    applet.type("Limit", "20 cm/d")
    applet.press("Withdraw")
    expect(applet.box("Limit")).to_have_value("")
    applet.type("Limit", "20 cm/d")
    applet.press("Reset")
    expect(applet.box("Limit")).to_have_value("")
    expect(refused).to_be_hidden()


def test_decay_is_added_to_a_steady_source_with_a_background(visit):
    applet = visit(size=(1366, 650))
    page = applet.page
    applet.choose("Model 3")
    top = applet.slider("Retardation").bounding_box()["y"]
    applet.type("Inlet concentration", "40 mg/L")
    applet.type("Initial concentration", "5")
    applet.choose("Model 4")
    expect(page.locator("#notes")).to_contain_text("went from 5 mg/L to 0 mg/L")
    applet.press("Keep it all in Own column")
    expect(page.locator("#sentence")).to_contain_text("into soil at 5 mg/L for ever")
    applet.press("Undo")
    applet.press("Undo")
    page.locator("[data-key=decay]").click()
    expect(applet.box("Decay")).to_be_focused()
    page.keyboard.type("0.2\n")
    applet.type("Limit", "6")
    applet.press("ever?")
    # Behind a third-type inlet the steady state is 40·2v/(v + u)·exp((v − u)x/(2D)).
    expect(page.locator("#plume")).to_have_text("Plume ever reaches9.503 L")
    assert applet.slider("Retardation").bounding_box()["y"] == top


def test_the_longest_statement_fits_its_box(visit):
    link = "?model=Column&source=Sinusoid&mean=123.45&amplitude=12.345&period=365.25&inlet=first"
    link += "&duration=1234.5&initial=1.2345&length=123.45&retardation=2&decay=0.01"
    applet = visit(
        f"{link}&length_unit=cm&time_unit=min&concentration_unit=mmol/L", size=(1366, 650)
    )
    assert applet.page.locator("#sentence").evaluate("e => e.scrollHeight - e.clientHeight") <= 1
