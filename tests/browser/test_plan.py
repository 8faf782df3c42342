"""The plan view in a browser: it is the main picture, and its well follows a mouse or a finger."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.applet import MODEL
from tests.browser.test_dragging import hold

ROUND = (
    "?model=Spill&dispersion=0.25&transverse_dispersion=0.25&porosity=1&mass=100&x=3&t=4&limit=2"
)
ROUND += "&x_axis=0,12&y_axis=-5,5"


def limit_line(applet):
    script = f"""() => {{
        const {{xs, ys, colour}} = ({MODEL})("plan_lines").data, i = colour.indexOf("#b3261e");
        return i >= 0 && [xs[i], ys[i]].map(column => Array.from(column));
    }}"""
    return np.array(applet.page.wait_for_function(script).json_value())


def finger(applet, start, end):
    touch = applet.page.context.new_cdp_session(applet.page)
    for kind, (x, y) in [
        ("touchStart", start),
        *(("touchMove", at) for at in np.linspace(start, end, 12)),
    ]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    applet.settle()


@pytest.mark.parametrize("size", [(1366, 650), (390, 844)])
def test_it_is_on_the_first_screen_only_for_a_model_that_has_one(visit, size):
    applet = visit(size=size)
    plan = applet.page.locator("#plan")
    expect(plan).to_be_hidden()
    applet.choose_more("Plume")
    limit_line(applet)
    expect(plan).to_be_in_viewport(ratio=1)
    expect(applet.page.locator("#stretch")).to_contain_text("not to scale")
    assert "20" in applet.columns("plan_labels", "text")[0]
    assert applet.page.evaluate("document.documentElement.scrollWidth") <= size[0]
    applet.press("Undo")
    expect(plan).to_be_hidden()


def test_the_contours_follow_a_thumb_that_is_still_in_hand(visit):
    applet = visit(ROUND)
    t = hold(applet, "Time", -20)
    applet.page.evaluate("new Promise(requestAnimationFrame)")
    x, y = limit_line(applet)
    assert t < 4
    assert np.hypot(x - t, y) == pytest.approx(np.sqrt(t * np.log(50 / (np.pi * t))), abs=0.03)


@pytest.mark.parametrize("touch", [False, True])
def test_the_curves_follow_the_well(visit, touch):
    applet = visit(ROUND, has_touch=touch)
    limit_line(applet)
    start, end = applet.point("plan", 3, 0), applet.point("plan", 5, 2)
    if touch:
        finger(applet, start, end)
    else:
        applet.page.mouse.move(*start)
        applet.page.mouse.down()
        applet.page.mouse.move(*end, steps=12)
        applet.page.mouse.up()
        applet.settle()
    x, y = (float(applet.box(word).input_value()) for word in ("Distance", "Well offset"))
    assert (x, y) == pytest.approx((5, 2), abs=0.11)
    t, c = (column[1:] for column in applet.curve("breakthrough"))
    assert c == pytest.approx(100 / (np.pi * t) * np.exp(-((x - t) ** 2 + y * y) / t))
    applet.press("Undo")
    assert [applet.box(word).input_value() for word in ("Distance", "Well offset")] == ["3", "0"]


def test_a_finger_drags_a_slider(visit):
    applet = visit(ROUND, has_touch=True)
    box = applet.slider("Time").bounding_box()
    share = applet.slider("Time").evaluate("slider => slider.value / slider.max")
    middle = box["y"] + box["height"] / 2
    finger(applet, (box["x"] + 8 + share * (box["width"] - 16), middle), (box["x"] + 25, middle))
    t = float(applet.box("Time").input_value())
    x, c = applet.curve("profile")
    assert 0 < t < 4
    assert c == pytest.approx(100 / (np.pi * t) * np.exp(-((x - t) ** 2) / t))


def test_a_section_has_depth_downwards_and_leaves_as_a_picture(visit):
    applet = visit("?model=Plume&dimensions=3&position=water_table&x=2&t=4&limit=0.2&z_axis=0,3")
    applet.page.get_by_label("Section").check()
    applet.page.wait_for_function(f"({MODEL})('plan_plot').y_range.start === 3")
    applet.settle()
    applet.press("Share…")
    picture = applet.download("Plan view as SVG").decode()
    assert ("Depth z" in picture, "Limit 0.2" in picture, " deep" in picture) == (True, True, True)
