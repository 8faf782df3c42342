"""A course in a browser: predictions, new numbers, and an instructor's own folder."""

import re
import shutil

from playwright.sync_api import expect

from benchmarks.servers import APPLET, serving
from tests.browser.applet import ROOT


def test_a_lesson_hides_its_answer_and_counts_only_after_a_prediction(visit):
    applet = visit("?model=Model1")
    page, plot = applet.page, applet.page.locator("#here small")
    for predicts in (False, True):
        applet.turn_to("lesson-sorption")
        expect(plot).to_be_hidden()
        if predicts:
            page.locator("[name=prediction][value='0']").first.check()
        page.locator("#try a").click()
        expect(plot).to_be_visible()
        expect(page.locator("#position.done")).to_have_count(int(predicts))
        expect(page.locator("[name=prediction]").first).to_be_disabled()
    assert len(page.locator("#verdict > span").inner_text()) > 30


def test_the_options_are_shuffled(visit):
    applet, places = visit(), set()
    for _ in range(25):
        applet.turn_to("lesson-sorption")
        places.add(
            applet.page.locator("[name=prediction]").evaluate_all(
                "all => all.findIndex(one => one.value == 1)"
            )
        )
        if len(places) > 1:
            break
    assert len(places) > 1


def test_an_instructors_course_is_served_and_follows_a_saved_edit(visit, tmp_path):
    folder = shutil.copytree(ROOT / "app" / "_course" / "example", tmp_path / "course")
    with serving([*APPLET, "--course", str(folder)]) as running:
        applet = visit("?page=first-lesson", url=running.url)
        page = applet.page
        assert page.locator("#reading img").evaluate("image => image.naturalWidth") == 360
        page.locator("#try a").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="some made-up samples").click()
        assert download.value.path().read_bytes() == (folder / "samples.csv").read_bytes()

        applet.press("Next")
        applet.press("New numbers")
        v, R = map(
            float,
            re.search(
                r"at ([\d.]+)\s.*?= ([\d.]+)\.", page.locator("#reading").inner_text(), re.S
            ).groups(),
        )
        for typed, verdict in [(20 / v, "forget R"), (20 * R / v, "That is right")]:
            applet.type("What is the travel time", f"{typed:.4g}")
            expect(page.locator(".question p")).to_contain_text(verdict)

        applet.address()
        text = (folder / "practice.md").read_text("utf-8")
        (folder / "practice.md").write_text(
            text.replace("A slow solute", "A very slow solute"), "utf-8"
        )
        page.wait_for_timeout(300)
        page.reload()
        expect(page.locator("#reading h2")).to_have_text("A very slow solute")
        expect(page.locator("#reading")).to_contain_text(f"moves at {v:g}")
