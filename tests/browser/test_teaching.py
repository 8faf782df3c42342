import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.browser.test_controls import MAIN
from tests.browser.test_data import upload
from tests.sweeps import sweep
from tests.textbook import ogata_banks

STEP = "?model=Model1&dispersion=0.01&x=2&t=3&x_axis=0,6&t_axis=0,6"


def darkness(applet, x):
    """The share of the soil around x that is dark blue."""
    soil = applet.page.locator("#soil")
    pixel = applet.point("profile", x, 0)[0] - soil.bounding_box()["x"]
    script = "(soil, x) => [...soil.getContext('2d').getImageData(x - 20, 20, 40, 50).data]"
    red, _, blue, _ = np.reshape(soil.evaluate(script, pixel), (-1, 4)).T
    return np.mean((red < 90) & (blue > 130))


@pytest.mark.parametrize("retardation", [1, 0.999], ids=["particles", "shading"])
def test_play_moves_the_soil_the_profile_and_the_marker_together(visit, retardation):
    applet = visit(f"{STEP.replace('t=3', 't=1')}&retardation={retardation}")
    applet.page.wait_for_selector("body[data-soil=ready]", state="attached")
    applet.settle()
    assert darkness(applet, 0.5) > 0.03 > 0.002 > darkness(applet, 1.7)
    applet.page.get_by_role("button", name="Play").click()
    applet.page.wait_for_function(
        "Number(document.querySelector('#cut-t [type=text]').value) > 2.5"
    )
    applet.press("Pause")
    t = float(applet.box("Time t,").input_value())
    x, c = applet.curve("profile")
    assert c == pytest.approx(ogata_banks(x, t, D=0.01, R=retardation), abs=1e-12)
    assert applet.columns("breakthrough_marker", "at")[0] == [t]
    assert darkness(applet, 1.7) > 0.03


def test_the_cursor_reads_every_curve(visit):
    applet = visit(STEP)
    applet.press("Pin")
    applet.type("Retardation", "1.1")
    expect(applet.page.locator("#legend li")).to_have_text(["Now", "1R = 1×"])
    text = applet.hover("profile", 2.8, 0.2)
    x, now, pinned = map(float, re.findall(r"[xc] = ([\d.]+)", text))
    assert [now, pinned] == pytest.approx(ogata_banks(x, 3, D=0.01, R=[1.1, 1]), abs=3e-3)
    applet.page.locator("#legend").get_by_role("button", name="Remove pin 1").click()
    expect(applet.page.locator("#legend")).to_be_hidden()


def test_a_copied_link_restores_the_whole_scene(visit):
    applet = visit(STEP, permissions=["clipboard-read", "clipboard-write"])
    applet.turn_to("flux")
    applet.tab("Compare")
    applet.press("Sweep dispersion")
    applet.press("Units…")
    applet.page.get_by_label("Unit of length").fill("<b>m")
    applet.press("Axes…")
    applet.page.get_by_label("Show time in pore volumes").check()
    applet.press("Share…")
    applet.press("Copy link")
    again = visit(url=applet.page.evaluate("navigator.clipboard.readText()"))
    assert again.page.locator("#legend").inner_text() == applet.page.locator("#legend").inner_text()
    assert again.axes("breakthrough") == applet.axes("breakthrough")
    expect(again.page.locator("#reading h2")).to_contain_text("Resident and flux")
    expect(again.page.locator("[data-key=dispersion] .dimension")).to_have_text("<b>m²/T")
    label = "Bokeh.documents[0].get_model_by_name('profile_plot').below[0].axis_label"
    assert again.page.evaluate(label) == "Distance x  [<b>m]"


@pytest.mark.parametrize("plot", ["Along the column", "Over time", "Map"])
def test_pictures(visit, plot):
    applet = visit(STEP + "&pin1=retardation:2")
    applet.tab("More views")
    applet.press("Share…")
    png = Image.open(io.BytesIO(applet.download(f"{plot} as PNG"))).convert("RGB")
    assert sum(count for count, (r, _, b) in png.getcolors(10**6) if b > r + 100) > 500
    svg = ElementTree.fromstring(applet.download(f"{plot} as SVG"))
    assert png.width >= 2400
    assert "#1c2b36" not in {path.get("stroke") for path in svg.iter()}, "the cursor is drawn"
    words = " ".join(svg.itertext())
    assert "Model 1" in words
    assert ("1: R = 2" in words) == (plot != "Map")
    assert len(list(svg.iter("{http://www.w3.org/2000/svg}path"))) > 10


def test_a_lesson_keeps_its_answer_until_the_scene_is_set(visit):
    applet = visit("?page=lesson-sorption")
    page = applet.page
    expect(page.locator("#explanation")).to_be_hidden()
    page.get_by_label("They are identical").check()
    page.get_by_role("link", name="Play the scene").press("Enter")
    expect(page.locator("#verdict")).to_contain_text(
        "You chose They are identical, which is not right"
    )
    expect(page.locator("#legend")).to_contain_text("v = 0.5 m/d, R = 1")
    expect(page.locator("#explanation")).to_be_visible()


def test_a_reload_keeps_measured_points(visit):
    applet = visit(STEP)
    applet.type("Velocity", "0.7")
    upload(applet, "t,c\n1,2\n2,4\n3,8\n")
    applet.page.get_by_text("Which points to keep").click()
    applet.type("Then divide", "8")
    assert "velocity=0.7" in applet.address()
    applet.page.reload()
    applet.settle()
    assert applet.columns("breakthrough_points", "c")[0].tolist() == [0.25, 0.5, 1]
    applet.tab("Tutorial")
    expect(applet.box("Velocity")).to_have_value("0.7")


@pytest.mark.parametrize("scheme", sweep(["light", "dark"], quick=["light"]))
def test_axe_finds_nothing_serious(visit, scheme):
    applet = visit("?page=lesson-inlets&pin1=retardation:4&bogus=1", color_scheme=scheme)
    faults = []

    def check():
        found = Axe().run(applet.page).response["violations"]
        serious = (v for v in found if v["impact"] in ("serious", "critical"))
        faults.extend((v["id"], node["target"]) for v in serious for node in v["nodes"])

    check()
    applet.turn_to("problem-tank")
    applet.select("Calculate retardation", "koc")
    applet.type("Limit", "0.1")
    applet.choose_more("Column")
    applet.page.get_by_role("combobox", name="Source", exact=True).select_option("Table")
    for tab, button in [("Tutorial", "Units…"), ("Compare", "Axes…"), ("More views", "Share…")]:
        applet.tab(tab)
        applet.press(button)
        check()
    applet.tab("Fit data")
    applet.press("Practice data")
    applet.press("Fit to data")
    check()
    assert faults == []


def test_each_plot_has_a_summary_and_tabs_work_by_keyboard(visit):
    applet = visit("?model=Model0&dispersion=0.25&porosity=1&t=1")
    # The peak is 1/√(4πDt), at vt.
    expect(applet.page.get_by_role("img", name="peaks at 0.564 at x = 1")).to_be_visible()
    applet.page.get_by_role("tab", name="Tutorial").press("ArrowRight")
    expect(applet.page.get_by_role("button", name="Pin these curves")).to_be_visible()


def test_on_a_phone_a_plot_stays_in_view_above_every_slider(visit):
    applet = visit(size=(390, 844), has_touch=True, is_mobile=True)
    plot = applet.page.locator("#profile")
    for word in MAIN:
        applet.slider(word).focus()
        applet.page.wait_for_timeout(100)
        applet.slider(word).tap()
        expect(plot).to_be_in_viewport(ratio=0.99)
        assert applet.slider(word).bounding_box()["y"] > sum(
            plot.bounding_box()[k] for k in ("y", "height")
        )


def test_the_presenter_view(visit):
    applet = visit()
    applet.press("Present")
    expect(applet.page.locator("aside")).to_be_hidden()
    for part in [*map(applet.slider, MAIN), applet.page.locator("#tools")]:
        expect(part).to_be_in_viewport(ratio=1)
    size, width = applet.page.evaluate("""() => {
        const plot = Bokeh.documents[0].get_model_by_name('profile_plot');
        const line = plot.renderers.find(r => r.data_source.name == 'profile').glyph;
        return [parseFloat(plot.below[0].major_label_text_font_size), line.line_width.value];
    }""")
    assert size > 19
    assert width > 5


def test_the_presenter_view_can_show_a_lessons_question(visit):
    applet = visit("?page=lesson-darcy")
    applet.press("Present")
    for part in ("#reading fieldset", "#breakthrough"):
        expect(applet.page.locator(part)).to_be_in_viewport(ratio=1)
    applet.press("Question")
    expect(applet.page.locator("aside")).to_be_hidden()


def test_the_course_leads_on_and_remembers_what_is_done(visit):
    applet = visit()
    page = applet.page
    page.get_by_role("link", name="Lesson 1").click()
    expect(page.locator("#position")).to_contain_text("Lesson 1 of")
    page.get_by_label("After 20 days").check()
    page.get_by_role("link", name="Play the scene").click()
    page.get_by_role("link", name="Next").click()
    expect(page.locator("#position")).to_contain_text("Lesson 2 of")
    applet.turn_to("problem-distance")
    for index, text, verdict in [
        (0, "1", "too high"),
        (0, "37.7 µg/L", "right"),
        (1, "86", "right"),
    ]:
        page.locator(f"#answer-{index}").fill(text)
        page.locator(f"#answer-{index}").press("Enter")
        expect(page.locator(".question p").nth(index)).to_contain_text(verdict)
    page.reload()
    applet.settle()
    applet.turn_to("contents")
    done = page.locator(".contents li:has(.done) a")
    expect(done).to_have_text(["When does the solute arrive?", "How far away is safe?"])
