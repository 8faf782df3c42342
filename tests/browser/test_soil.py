"""The live column, as a student sees it."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.test_layout import heights
from tests.textbook import ogata_banks

# The page's own modules, and the moment that the soil shows.
SOIL = """async () => {
    const main = document.querySelector("script[src*='page/main.js']").src;
    const load = (name) => import(new URL(`../soil/${name}.js`, main));
    window.soil = {...await load("moment"), ...await load("histogram")};
}"""
PARTICLES = "soil.moment().particles().filter(one => !one.fading)"


def with_soil(applet):
    applet.page.evaluate(SOIL)
    applet.page.wait_for_function("soil.moment()?.isCurrent")
    applet.settle()
    return applet


def picture(applet):
    return with_soil(applet).page.evaluate("document.querySelector('#soil').toDataURL()")


def test_three_in_four_sit_and_those_stay_where_they_are(visit):
    applet = visit(is_new=True)
    applet.type("Retardation", "4")
    now = {one["label"]: one for one in with_soil(applet).page.evaluate(PARTICLES)}
    assert np.mean([one["sits"] for one in now.values()]) == pytest.approx(0.75, abs=0.04)
    expect(applet.page.locator("#soil-key")).to_contain_text("sorbed on a grain(75%)")
    applet.type("Time", "30.2")
    later = with_soil(applet).page.evaluate(PARTICLES)
    steps = {True: [], False: []}
    for one in later:
        if one["sits"] == now[one["label"]]["sits"]:
            steps[one["sits"]].append(one["place"][0] - now[one["label"]]["place"][0])
    assert np.abs(steps[True]).max() < 1e-9
    # Those that move keep up with the water, at 0.5 m/d.
    assert np.mean(steps[False]) == pytest.approx(0.1, abs=0.025)


def test_the_histogram_is_the_textbooks_curve(visit):
    applet = visit("?model=Model1&c0=5&retardation=2&t=3.21&x_axis=0,4")
    applet.page.get_by_label("Histogram").check()
    applet.slider("Number of particles").press("End")
    assert "histogram=10000" in applet.address()
    bars = with_soil(applet).page.evaluate("soil.concentrations(soil.moment(), 0, 4, 16)")
    x = np.arange(16) / 4 + 1 / 8
    assert bars == pytest.approx(5 * ogata_banks(x, 3.21, R=2), abs=0.65)


def test_a_spills_histogram_is_the_curve_along_the_wells_line(visit):
    applet = visit("?model=Spill&transverse_dispersion=0.02&y=0.3&t=4&histogram=10000&thickness=2")
    bars = with_soil(applet).page.evaluate("soil.concentrations(soil.moment(), 3, 5, 4)")
    x = 3.25 + np.arange(4) / 2
    exact = np.exp(-((x - 4) ** 2) / 1.6 - 0.09 / 0.32) / (16 * np.pi * np.sqrt(0.002) * 0.3 * 2)
    assert bars == pytest.approx(exact, rel=0.2)


def test_time_runs_both_ways_with_no_new_walk_and_then_the_page_rests(visit):
    applet = visit(is_new=True)
    before = picture(applet)
    applet.page.evaluate("void (window.first = soil.moment().walk)")
    applet.page.get_by_role("button", name="Play").click()
    expect(applet.box("Time")).not_to_have_value("30")
    applet.page.evaluate("document.querySelector('.playing #play')?.click()")
    applet.settle()
    assert picture(applet) != before
    applet.type("Time", "30")
    assert picture(applet) == before
    assert applet.page.evaluate("soil.moment().walk === first")
    applet.box("Time").blur()
    applet.page.mouse.move(0, 0)
    applet.page.wait_for_timeout(1000)
    frames = """async () => { let count = 0; const ask = requestAnimationFrame;
        window.requestAnimationFrame = (call) => { count++; return ask(call) };
        await new Promise(done => setTimeout(done, 700));
        return count + document.getAnimations().length }"""
    assert applet.page.evaluate(frames) == 0


def test_a_click_follows_a_particle(visit):
    applet = with_soil(visit("?model=Model0&retardation=4&t=8&x_axis=0,4&t_axis=0,10&time_unit=d"))
    box = applet.page.locator("#soil").bounding_box()
    applet.page.mouse.click(applet.point("profile", 2, 0)[0], box["y"] + box["height"] / 2)
    words = applet.page.locator("#soil-key p").inner_text().split()
    moved, sat = (float(words[i + 1]) for i, word in enumerate(words) if word == "for")
    assert (moved, sat) == (pytest.approx(2, abs=0.25), pytest.approx(6, abs=0.25))
    applet.press("Let go")
    expect(applet.page.locator("#soil-key")).to_contain_text("dissolved")


def test_a_scene_with_no_walk_says_why_and_the_particles_come_back(visit):
    applet, key = (one := visit(is_new=True)), one.page.locator("#soil-key")
    applet.type("Retardation", "0.8")
    expect(key).to_contain_text("No particles here. With R below 1")
    applet.press("Reset")
    expect(key).to_contain_text("dissolved")
    for model, words in [("Plume", "No particles"), ("Spill", "dissolved"), ("Chain", "TCE")]:
        applet.choose_more(model)
        expect(key).to_contain_text(words)
        expect(key).to_be_visible()


def test_the_first_screen_is_calm_and_one_step_shows_the_rest(visit):
    applet = visit(is_new=True, size=(1366, 650))
    controls = applet.page.locator(":is(button, input, select, a):visible")
    with_soil(applet)
    assert controls.count() < 45
    foot = applet.page.locator("#more").bounding_box()["y"]
    for word in ("Retardation", "Dispersion", "Velocity", "Decay", "Source decay", "Pulse"):
        assert applet.slider(word).bounding_box()["y"] < foot - 20
    assert min(heights(applet)) > 140
    expect(applet.box("Limit")).to_be_hidden()
    applet.page.get_by_role("button", name="More controls").click()
    applet.page.reload()
    expect(applet.box("Limit")).to_be_visible()


def test_play_does_not_end_on_empty_soil_and_stops_for_typing(visit):
    applet = visit(is_new=True)
    time = applet.box("Time t,")
    applet.press("Play")
    expect(applet.page.locator("#notes")).to_contain_text("t is back at 30 d", timeout=20_000)
    expect(time).to_have_value("30")
    applet.page.get_by_role("button", name="Play").click()
    time.click()
    expect(applet.page.locator("#play")).to_have_text("Play")
    applet.type("Time t,", "10")
    assert "&t=10&" in applet.address()
