import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.applet import MODEL
from tests.textbook import ogata_banks

STEP = "?model=Model1&x=2&t=3&x_axis=0,6&t_axis=0,6"


def test_the_link_of_the_worked_example(visit):
    applet = visit("?model=Model4&retardation=2&decay=0.1&source_decay=0.05&x=1&t=2")
    for plot, at in [("profile", 1), ("breakthrough", 2)]:
        along, c = applet.curve(plot)
        assert c[along == at] == pytest.approx([0.4145237873], abs=1e-10)
        marker = applet.columns(f"{plot}_marker", "at", "c")
        assert [column[0] for column in marker] == pytest.approx([at, 0.4145237873], abs=1e-10)


def test_a_click_moves_the_cut_of_the_other_plot(visit):
    applet = visit(STEP)
    applet.page.mouse.click(*applet.point("profile", 4, 0.6))
    expect(applet.box("Distance")).to_have_value("4")
    applet.page.mouse.click(*applet.point("breakthrough", 1, 0.6))
    expect(applet.box("Time t,")).to_have_value("1")
    applet.settle()
    t, c = applet.curve("breakthrough")
    assert c == pytest.approx(ogata_banks(4, t), abs=1e-12)
    x, c = applet.curve("profile")
    assert c == pytest.approx(ogata_banks(x, 1), abs=1e-12)


def test_hovering_reads_the_curve(visit):
    applet = visit(STEP)
    text = applet.hover("profile", 3, 0.2)
    x, c = map(float, re.findall(r"\d+\.?\d*", text))
    assert x == pytest.approx(3, abs=0.05)
    assert c == pytest.approx(ogata_banks(x, 3), abs=1e-3)


def test_the_page_says_when_the_curve_has_left_and_fit_view_finds_it(visit):
    applet = visit(STEP.replace("Model1", "Model2&duration=1"))
    warning = applet.page.locator("#profile .warning")
    expect(warning).to_be_hidden()
    v = float(applet.drag("Velocity", 0.8))
    expect(warning).to_contain_text("left the view to the right")
    assert (
        sum(warning.bounding_box()[k] for k in ("y", "height"))
        <= applet.page.locator("#soil").bounding_box()["y"]
    )
    applet.press("Fit view")
    expect(warning).to_be_hidden()
    assert 3 * v < applet.axes("profile")[0][1] <= 5 * v


def test_pan_and_zoom_recompute_the_curve_and_fit_view_returns(visit):
    applet = visit("?model=Model1")
    fitted, mouse = applet.axes("profile"), applet.page.mouse
    mouse.move(*applet.point("profile", 5, 0.5))
    mouse.down()
    mouse.move(*applet.point("profile", 1, 0.5), steps=12)
    mouse.up()
    applet.settle()
    (start, end), _ = applet.axes("profile")
    assert start == pytest.approx(4, abs=0.5)
    assert applet.curve("profile")[0][[0, -1]] == pytest.approx([start, end])
    mouse.wheel(0, -300)
    applet.settle()
    x, c = applet.curve("profile")
    assert x[-1] - x[0] < 0.9 * (end - start)
    assert c == pytest.approx(ogata_banks(x, 4), abs=1e-12)
    applet.press("Fit view")
    assert applet.axes("profile") == fitted


def test_axes_by_hand(visit):
    applet = visit(STEP)
    applet.press("Axes…")
    applet.type("Distance x axis, to", "2,5")
    assert applet.axes("profile")[0] == [0, 2.5]
    assert applet.curve("profile")[0][-1] == 2.5
    applet.type("Distance x axis, from", "9")
    expect(applet.page.locator("#axes")).to_contain_text("must end above where it starts")
    assert applet.axes("profile")[0] == [0, 2.5]


def test_log_c_spaces_decades_evenly_and_switches_back(visit):
    applet = visit(STEP)
    for log, levels in [(True, [1e-4, 1e-2, 1]), (False, [0, 0.5, 1])]:
        applet.page.get_by_label("Log c").set_checked(log)
        applet.settle()
        low, middle, high = (applet.point("profile", 1, c)[1] for c in levels)
        assert low - middle == pytest.approx(middle - high)
        assert low - middle > 30


def test_no_warning_for_a_front_that_has_filled_the_view_nor_during_play(visit):
    applet = visit(STEP)
    applet.type("Retardation", "0.2")
    expect(applet.page.locator("#profile .warning")).to_be_hidden()
    applet = visit("?model=Model2&duration=1&t=20&x_axis=0,3&t_axis=0,50")
    expect(applet.page.locator("#profile .warning")).to_be_visible()
    applet.page.get_by_role("button", name="Play").click()
    expect(applet.page.locator("#profile .warning")).to_be_hidden()


def test_play_draws_right_frames_of_its_own_and_ends_on_the_servers_curve(visit):
    applet = visit("?model=Model1&x=2&t=0&x_axis=0,10&t_axis=0,8&pin1=retardation:2&fill=1")
    page = applet.page
    page.get_by_role("button", name="Play").click()
    # A frame has far fewer points than a curve from the server.
    (t,), x, c, pin_x, pin_c = page.wait_for_function(
        f"""() => {{
            const data = name => ({MODEL})(name).data, live = data("profile");
            const {{at}} = data("breakthrough_marker"), {{xs, ys}} = data("profile_pins");
            return at[0] > 1 && live.x.length < 250
                && [at, live.x, live.c, xs[0], ys[0]].map(column => Array.from(column));
        }}"""
    ).json_value()
    assert c == pytest.approx(ogata_banks(np.array(x), t, 1, 0.1), abs=1e-5)
    assert pin_c == pytest.approx(ogata_banks(np.array(pin_x), t, 1, 0.1, 2), abs=1e-5)
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    applet.settle()
    x, c = applet.curve("profile")
    assert c == pytest.approx(ogata_banks(x, 8, 1, 0.1), abs=1e-12)
