"""A course in a browser: predictions, new numbers, and an instructor's own folder."""

import io
import random
import re
import shutil

from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from app._course.export.formats import exported
from app._tutorial.page import read_page
from benchmarks.servers import serving
from tests.app.course.test_problems import SLOW
from tests.browser.applet import COLD_APPLET, ROOT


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
    with serving([*COLD_APPLET, "--course", str(folder)]) as running:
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


def test_a_problem_is_made_of_a_scene_and_its_file_is_served(visit, tmp_path):
    applet = visit("?model=Model1&velocity=0.5&retardation=2&x=40&length_unit=m&time_unit=d")
    page = applet.page
    applet.press("Share…")
    applet.press("Make a problem of this scene")
    expect(page.locator("#draft-status")).to_have_text("Give it a title.", timeout=30_000)
    page.get_by_role("textbox", name="Title").fill("Week 3: a well")
    page.get_by_role("textbox", name="Story").fill("A well stands 40 m from a leak.")
    page.get_by_role("checkbox", name="Graded").uncheck()
    page.get_by_role("textbox", name="Distance, from").fill("70")
    expect(page.locator("#draft-faults")).to_contain_text("lower one first", timeout=30_000)
    expect(page.locator("#download-problem")).to_be_disabled()
    page.get_by_role("textbox", name="Distance, to").fill("0.09 km")
    expect(page.locator("#draft-status")).to_have_text("It passes the check.", timeout=30_000)
    assert 70 <= float(re.search(r"stands ([\d.]+)", page.locator("#sample").inner_text())[1]) <= 90
    applet.press("Close")
    applet.type("Retardation", "4")
    applet.press("Share…")
    applet.press("Make a problem of this scene")
    expect(page.get_by_role("textbox", name="Distance, to")).to_have_value(
        "0.09 km", timeout=30_000
    )
    expect(page.locator("#draft-status")).to_have_text("It passes the check.", timeout=30_000)
    file = tmp_path / "mine.md"
    file.write_bytes(applet.download("Download the page"))

    with serving([*COLD_APPLET, "--course", str(tmp_path)]) as running:
        applet = visit("?page=mine", url=running.url)
        verdict = applet.page.locator(".question p").first
        applet.type("What is the travel time", "320")
        expect(verdict).to_have_text("That is right.")
        file.write_text(file.read_text("utf-8").replace("x=40", "x=50"), "utf-8")
        applet.page.wait_for_timeout(300)
        applet.type("What is the travel time", "320")
        expect(verdict).to_contain_text("edited after you opened it")
        expect(applet.page.locator("#reading")).to_contain_text("stands 50")
        expect(applet.box("What is the travel time")).to_have_value("320")


def test_every_printed_page_has_its_variants_number_and_its_picture(browser, tmp_path):
    noise = random.Random(1).randbytes(3 * 120 * 120)
    Image.frombytes("RGB", (120, 120), noise).save(tmp_path / "site.png")
    (tmp_path / "long.md").write_text(
        SLOW.replace("Water", "![](site.png)\n\n" + "Long.\n\n" * 50 + "Water")
    )
    (tmp_path / "long.html").write_bytes(
        exported(read_page(tmp_path / "long.md", tmp_path), "html", 3, 1)
    )
    with browser.new_page() as page:
        page.goto((tmp_path / "long.html").as_uri())
        page.wait_for_function("[...document.images].every(one => one.naturalWidth === 120)")
        printed = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    numbers = [re.findall(r"V\s?ariant (\d)", one.extract_text()) for one in printed]
    assert len(numbers) >= 6
    assert numbers == [[number] for number in "123" for _ in range(len(numbers) // 3)]
