"""The layered soil on the page: three problems from a fresh start, the soil itself, and depth."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.applet import MODEL
from tests.textbook import ogata_banks

EQUAL = "?model=Layered&layers=3&layer1_thickness=1&layer2_thickness=1&x=2.5&t=2&x_axis=0,4"


def start(visit, layers):
    applet = visit("")
    applet.choose_more("Layered")
    applet.select("Layers", str(layers))
    return applet


def fill(applet, number, **values):
    applet.press(f"Layer {number}")
    for word, text in values.items():
        applet.type(f"Layer {number} {word}", text)


@pytest.mark.exhaustive
def test_the_liner(visit):
    applet = start(visit, 2)
    applet.type("Darcy flux", "5 mm/y")
    fill(
        applet,
        1,
        thickness="0.6",
        porosity="0.35",
        diffusion="0.02",
        retardation="3",
        dispersivity="0",
    )
    fill(
        applet,
        2,
        thickness="2",
        porosity="0.3",
        dispersivity="0.1",
        diffusion="0.025",
        retardation="1.2",
    )
    applet.select("Outlet", "zero_concentration")
    for word, text in (("Inlet concentration", "1500"), ("Distance", "0.6"), ("Time", "30")):
        applet.type(word, text)
    expect(applet.page.locator("#here dd")).to_have_text("768.4 mg/L")
    applet.type("Distance", "2.6")
    applet.type("Time", "50")
    applet.tab("More views")
    applet.choose("Mass balance")
    expect(applet.page.locator("#passage")).to_contain_text("3.975 g/m² per y")


def test_the_nitrate(visit):
    applet = start(visit, 3)
    fill(applet, 1, thickness="0.3", porosity="0.3", initial="80", production="40")
    fill(applet, 2, thickness="0.5", porosity="0.25", initial="30")
    fill(applet, 3, dispersivity="10 cm", initial="5")
    applet.select("Inlet", "third")
    applet.type("Inlet concentration", "0")
    applet.select("Show", "flux")
    expect(applet.page.locator("#peak")).to_contain_text("48.15")
    expect(applet.page.locator("#peak")).to_contain_text("0.782")
    applet.type("Time", "inf")
    expect(applet.page.locator("#here dd")).to_have_text("12 mg/L")


@pytest.mark.exhaustive
def test_the_barrier(visit):
    applet = start(visit, 3)
    applet.type("Darcy flux", "0.06 m/d")
    fill(applet, 1, thickness="20", porosity="0.3", dispersivity="1", retardation="2")
    fill(applet, 2, thickness="1", porosity="0.45")
    applet.select("Calculate layer 2 decay", "half_life")
    applet.type("Layer 2 half-life", "0.5 d")
    fill(applet, 3, porosity="0.3", dispersivity="1", retardation="2")
    applet.select("Inlet", "third")
    for word, text in (("Inlet concentration", "2000 µg/L"), ("Distance", "30"), ("Time", "inf")):
        applet.type(word, text)
    expect(applet.page.locator("#here dd")).to_contain_text("0.000974")


def in_soil(applet, x, *, downwards):
    box = applet.page.locator("#soil").bounding_box()
    if downwards:
        return box["x"] + box["width"] / 2, applet.point("profile", 0, x)[1]
    return applet.point("profile", x, 0)[0], box["y"] + box["height"] / 2


@pytest.mark.parametrize("downwards", [False, True])
def test_a_click_shows_a_layers_controls_and_a_drag_moves_its_boundary(visit, downwards):
    applet = visit(f"{EQUAL}&downwards={int(downwards)}")
    mouse = applet.page.mouse
    expect(applet.box("Layer 2 porosity")).to_be_hidden()
    mouse.click(*in_soil(applet, 1.5, downwards=downwards))
    expect(applet.box("Layer 2 porosity")).to_be_visible()
    expect(applet.box("Layer 1 porosity")).to_be_hidden()
    mouse.move(*in_soil(applet, 2, downwards=downwards))
    mouse.down()
    mouse.move(*in_soil(applet, 3.2, downwards=downwards), steps=12)
    mouse.up()
    applet.settle()
    assert float(applet.box("Layer 2 thickness").input_value()) == pytest.approx(2.2, abs=0.03)
    assert applet.columns("profile_strata", "start")[0] == pytest.approx([0, 1, 3.2], abs=0.03)
    applet.press("Undo")
    expect(applet.box("Layer 2 thickness")).to_have_value("1")


@pytest.mark.parametrize("link", [EQUAL, "?model=Unsaturated&kd=0&x=2.5&t=2&x_axis=0,4"])
def test_depth_runs_downwards_and_back_with_the_same_curve(visit, link):
    applet = visit(f"{link}&log=1&limit=0.1")
    upright = applet.axes("profile")
    scales = f"() => ['x_scale', 'y_scale'].map(one => ({MODEL})('profile_plot')[one].type)"
    applet.page.get_by_role("checkbox", name="Depth").check()
    applet.settle()
    assert applet.axes("profile") == [upright[1], [4, 0]]
    assert applet.page.evaluate(scales) == ["LogScale", "LinearScale"]
    x, c = applet.curve("profile")
    assert c == pytest.approx(ogata_banks(x, 2), abs=1e-8)
    shown = applet.hover("profile", 0.3, 2)
    assert float(shown.split()[2]) == pytest.approx(2, abs=0.03)
    applet.page.mouse.click(*applet.point("profile", 0.01, 1.2))
    expect(applet.box("Distance")).not_to_have_value("2.5")
    assert float(applet.box("Distance").input_value()) == pytest.approx(1.2, abs=0.03)
    applet.choose("Fixed inlet")
    assert np.sign(np.diff(applet.axes("profile"))).ravel().tolist() == [1, 1]
    assert applet.page.evaluate(scales) == ["LinearScale", "LogScale"]
    expect(applet.page.get_by_role("checkbox", name="Depth")).to_be_hidden()
