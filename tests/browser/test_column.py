import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.textbook import ogata_banks


def paste(applet, text):
    applet.page.get_by_label("Inlet table").fill(text)
    applet.press("Apply")


def test_a_typed_table_drives_the_curve_and_is_drawn(visit):
    applet = visit("?model=Model1&x=2")
    applet.choose_more("Column")
    applet.select("Source", "Table")
    applet.select("Join", "step")
    paste(applet, "time\tlevel\n0,5\t0,8\n1,5\t0")
    t, c = applet.curve("breakthrough")
    assert c == pytest.approx(0.8 * (ogata_banks(2, t - 0.5) - ogata_banks(2, t - 1.5)), abs=1e-10)
    t, g = applet.columns("breakthrough_supply", "t", "g")
    assert g == pytest.approx(0.8 * ((t > 0.5) & (t <= 1.5)))
    paste(applet, "0 alert(1)")
    expect(applet.page.locator("[data-key=table] .problem")).to_contain_text("No table")
    assert np.array_equal(applet.curve("breakthrough")[1], c)


@pytest.mark.exhaustive
def test_a_long_table_survives_a_reload(visit):
    applet = visit("?model=Column&source=Table&length=3")
    paste(applet, "\n".join(f"{i / 100}\t{np.sin(i / 30) ** 2:.6f}" for i in range(1000)))
    applet.drag("Dispersion", 0.4)
    assert re.search(f"dispersion={applet.box('Disp').input_value()}&.*#", applet.address())
    again = visit(url=applet.address())
    assert np.array_equal(again.curve("profile"), applet.curve("profile"))


def test_flux_behind_a_third_type_inlet_is_the_first_type_solution(visit):
    applet = visit("?model=Column&x=1")
    applet.select("Inlet", "third")
    applet.select("Show", "flux")
    t, c = applet.curve("breakthrough")
    assert c == pytest.approx(ogata_banks(1, t), abs=1e-12)


def test_a_scene_from_the_papers_is_one_click(visit):
    applet = visit("?page=papers")
    applet.page.get_by_role("link", name="After 1 day").click()
    applet.settle()
    x, c = applet.curve("profile")
    assert c[x == 1] == pytest.approx([0.239872], abs=1e-6)
    expect(applet.page.locator("#reading h2")).to_have_text("Scenes from the papers")
    applet.page.get_by_role("link", name="Reversed flow").click()
    expect(applet.box("Velocity")).to_have_value("-3e-5")


def test_a_slider_carries_on_from_a_value_beyond_its_range(visit):
    applet = visit("?model=Column&dispersion=7e-6")
    applet.slider("Dispersion").press("ArrowRight")
    expect(applet.box("Dispersion")).to_have_value("7.2e-6")
