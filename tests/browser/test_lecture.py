"""A lesson from its prediction to its verdict, detours from it, and a clicker."""

import re

import pytest
from playwright.sync_api import expect

from tests.sweeps import sweep


def predict(applet, words):
    applet.page.get_by_label(words).check()
    applet.page.get_by_role("link", name="Play the scene").click()


def comes_to_rest(applet, t):
    expect(applet.page.locator("html")).not_to_have_class(re.compile("predicting|playing"))
    expect(applet.box("Time")).to_have_value(t)
    applet.settle()


@pytest.mark.parametrize("size", [(1366, 650), (390, 844)])
def test_a_prediction_is_settled_by_playing_and_its_verdict_is_in_view(visit, size):
    applet = visit("?page=lesson-advection", is_new=True, size=size)
    expect(applet.box("Time")).to_have_value("0")
    expect(applet.page.locator("#soil")).to_be_visible()
    expect(applet.page.locator("#plume dd small")).to_be_hidden()
    predict(applet, "After 5 days")
    comes_to_rest(applet, "12")
    verdict = applet.page.locator("#verdict")
    expect(verdict).to_contain_text(
        re.compile(r"You chose After 5 days, which is not right\. That")
    )
    expect(verdict).to_contain_text("The right answer is After 20 days.")
    box = verdict.bounding_box()
    for y in (box["y"] + 2, box["y"] + box["height"] - 2):
        on_top = f"document.elementFromPoint({box['x'] + 20}, {y}).closest('#verdict') !== null"
        assert applet.page.evaluate(on_top)


def test_play_waits_for_a_prediction_and_a_reload_keeps_the_verdict(visit):
    applet = visit("?page=lesson-kd", is_new=True)
    applet.press("Play")
    expect(applet.page.locator("#notes")).to_contain_text("Choose your prediction first")
    expect(applet.page.locator("#verdict")).to_be_empty()
    applet.page.get_by_label("40 days").check()
    applet.press("Play")
    comes_to_rest(applet, "30")
    applet.address()
    applet.page.reload()
    expect(applet.page.locator("#verdict")).to_contain_text("You chose 40 days")


def test_a_reload_keeps_typed_answers(visit):
    applet = visit("?page=problem-tank&variant=5")
    applet.page.locator("#answer-1").fill("3,5")
    applet.page.reload()
    expect(applet.page.locator("#answer-1")).to_have_value("3,5")


def test_with_reduced_motion_a_lesson_does_not_play_by_itself(visit):
    applet = visit("?page=lesson-kd", reduced_motion="reduce")
    applet.page.evaluate(
        """const root = document.documentElement;
        new MutationObserver(() => window.played ||= root.matches(".playing"))
            .observe(root, {attributes: true})"""
    )
    predict(applet, "60 days")
    comes_to_rest(applet, "30")
    assert not applet.page.evaluate("window.played")


@pytest.mark.parametrize("back", ["page", "browser"])
def test_back_returns_from_a_link_with_the_verdict_and_the_scene(visit, back):
    applet = visit("?page=lesson-kd")
    predict(applet, "40 days")
    comes_to_rest(applet, "30")
    applet.type("Velocity", "0.7")
    applet.page.get_by_role("link", name="look up").click()
    expect(applet.page.locator("#verdict")).to_have_count(0)
    applet.press("Back") if back == "page" else applet.page.go_back()
    expect(applet.page.locator("#verdict")).to_contain_text("You chose 40 days")
    expect(applet.box("Velocity")).to_have_value("0.7")
    assert "page=lesson-kd" in applet.address()


def test_back_returns_to_a_problem_with_its_numbers(visit):
    applet = visit("?page=problem-column&variant=77")
    reading = applet.page.locator("#reading")
    applet.page.locator("#answer-0").fill("12")
    text = reading.inner_text()
    reading.locator("a[data-page]:not(.onwards)").first.click()
    expect(applet.page.locator("#answer-0")).to_have_count(0)
    applet.press("Back")
    expect(applet.page.locator("#answer-0")).to_have_value("12")
    assert reading.inner_text() == text
    assert "variant=77" in applet.address()


def test_a_clicker_steps_through_a_lesson_beside_its_sliders(visit):
    applet = visit("?page=lesson-dispersion&present=1", size=(1024, 768))
    keys, title = applet.page.keyboard, applet.page.locator("#reading h2")
    expect(applet.slider("Dispersion")).to_be_in_viewport()
    expect(title).to_be_in_viewport()
    keys.press("PageDown")
    comes_to_rest(applet, "30")
    expect(applet.page.locator("#verdict")).to_be_in_viewport()
    for key, dispersion in [("PageDown", "0.05"), ("PageDown", "0.5"), ("PageUp", "0.05")]:
        keys.press(key)
        expect(applet.box("Dispersion")).to_have_value(dispersion)
        comes_to_rest(applet, "30")
    applet.box("Velocity").press("Escape")
    applet.settle()
    expect(applet.page.locator("html")).to_have_class(re.compile("present"))
    keys.press("PageDown")
    keys.press("PageDown")
    expect(title).not_to_have_text("What does dispersion change?")
    keys.press("PageUp")
    expect(applet.page.locator("#verdict")).to_contain_text("The right answer")
    expect(applet.box("Time")).to_have_value("30")
    keys.press("PageUp")
    expect(applet.box("Dispersion")).to_have_value("0.05")


def test_an_embedded_lesson_leaves_its_host_where_it_is(browser, server):
    page = browser.new_page(viewport={"width": 700, "height": 600})
    page.goto(f"{server}static/extensions/solute-lab/page/full.html")
    frame = f'<iframe src="{server}?page=lesson-kd" width="680" height="800"></iframe>'
    page.set_content(f'<div style="height: 2000px"></div>{frame}<div style="height: 900px"></div>')
    lesson = page.frame_locator("iframe")
    lesson.locator("body[data-state=ready]").wait_for(state="attached")
    lesson.get_by_role("link", name="Play the scene").dispatch_event("click")
    expect(lesson.locator("#verdict")).to_contain_text("right answer")
    lesson.locator("#next").dispatch_event("click")
    expect(lesson.locator("#reading h2")).to_have_text("Sorption or slower flow?")
    assert page.evaluate("scrollY") == 0
    page.context.close()


@pytest.mark.parametrize("size", sweep([(1024, 768), (1280, 800)], quick=[(1024, 768)]))
@pytest.mark.parametrize("more", ["", "&present=1", "&present=1&page=lesson-dilution"])
def test_a_plumes_headings_do_not_overlap(visit, size, more):
    applet = visit(f"?model=Plume&dimensions=3&limit=0.2{more}", size=size)
    clashes = """[...document.querySelectorAll(".plot-head")].flatMap(head => {
        const parts = [...head.querySelectorAll("h2, button, .tick, .cut .control > *")]
            .filter(part => part.checkVisibility() && part.offsetWidth)
            .map(part => [part, part.getBoundingClientRect()]);
        const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
        const meet = (a, b) =>
            a !== b && shared(a, b, "left", "right") > 1 && shared(a, b, "top", "bottom") > 3;
        const edge = head.getBoundingClientRect().right + 1;
        return parts.filter(([, a]) => a.right > edge || parts.some(([, b]) => meet(a, b)))
            .map(([part]) => part.outerHTML.slice(0, 70));
    })"""
    assert applet.page.evaluate(clashes) == []


def test_a_phones_picture_keeps_its_whole_caption(visit):
    applet = visit("?model=Plume&dimensions=3&length_unit=m&time_unit=d", size=(360, 740))
    applet.press("Share…")
    svg = applet.download("Plan view as SVG").decode()
    beyond = """svg => { const box = document.createElement("div");
        box.innerHTML = svg.replaceAll(/Source Sans Pro/g, "none");
        document.body.append(box);
        const edge = box.firstChild.getBoundingClientRect().right;
        return [...box.querySelectorAll("text")]
            .filter(one => one.getBoundingClientRect().right > edge)
            .map(one => one.textContent) }"""
    assert applet.page.evaluate(beyond, svg) == []
