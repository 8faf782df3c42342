"""From a batch test to a front, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_dragging import hold


def test_a_batch_test_survives_a_reload_and_goes_to_the_column(visit):
    applet = visit(size=(1366, 650))
    page = applet.page
    applet.tab("Fit data")
    page.get_by_role("radio", name="A batch test").check()
    applet.box("Bottles").fill("1.4 1\n4.8 4\n10.2 9\n17.6 16\n27 25")
    applet.press("Use these bottles")
    for answer in ("starting c, final c", "column 2 as the final c and column 1 as the starting c"):
        applet.press(answer)
    expect(page.locator("#batch-plot polyline")).to_have_count(0)
    applet.press("mg/L")
    for word, text in [("Water in", "0.1 L"), ("Soil in", "20"), ("Bulk density of", "1.6")]:
        applet.type(word, text)
    expect(page.locator("#batch-plot polyline")).to_have_count(3)
    applet.press("Use the Freundlich isotherm in the column")
    expect(page.locator("#carry-problem")).to_be_in_viewport()
    expect(page.locator("#carry-problem")).to_contain_text("the porosity and your concentration")
    applet.type("Porosity of", "0.32")
    applet.type("Your concentration", "16")
    assert b"R = 3.5 for a front" in applet.download("Download report of the batch test")

    page.reload()
    expect(page.locator("#batch .verdict")).to_contain_text("support Freundlich")
    applet.press("Use the Freundlich isotherm in the column")
    expect(page.locator("#readout")).to_contain_text("3.5")
    expect(page.locator(".isotherm .by-tangent")).to_contain_text("2.25")
    expect(page.locator("#notes")).to_contain_text("From the batch test")


def test_the_small_plot_follows_a_thumb_that_is_still_in_hand(visit):
    applet = visit("?model=Freundlich")
    exponent = hold(applet, "Exponent", 30)
    shown = float(applet.page.locator(".isotherm .by-chord b").inner_text())
    assert exponent > 0.6
    assert shown == pytest.approx(1 + 7.5 * 10 ** (exponent - 1), abs=0.005)


def test_the_batch_chooser_opens_a_table_and_saved_work(visit):
    applet = visit()
    page = applet.page

    def choose(name, content):
        file = {"name": name, "mimeType": "text/plain", "buffer": content}
        page.get_by_label("File of the batch test").set_input_files(file)
        expect(page.locator("#batch .verdict")).to_be_visible()

    applet.tab("Fit data")
    page.get_by_role("radio", name="A batch test").check()
    choose("sand.csv", b"Ce (mg/L),q (mg/kg)\n1,2\n4,4\n9,6\n16,8\n25,10")
    for word, text in [("Bulk density of", "1.6"), ("Porosity of", "0.3"), ("Porosity of", "35")]:
        applet.type(word, text)
    expect(page.locator("#batch-problem")).to_contain_text("“35”, which was refused")
    expect(page.locator("#batch .verdict")).to_be_hidden()
    applet.type("Porosity of", "0.3")
    work = applet.download("Save this work, with the batch test")
    remove = page.locator("#batch").get_by_role("button", name="Remove")
    remove.click()
    applet.press("Bring the bottles back")
    expect(page.locator("#batch .verdict")).to_be_visible()
    remove.click()
    expect(page.locator("#batch .verdict")).to_be_hidden()
    choose("work.json", work)
    expect(applet.box("Porosity of")).to_have_value("0.3")
