"""While a thumb moves, the browser draws true curves by itself. At rest all is exact."""

from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.servers import delayed
from tests.browser.applet import MODEL
from tests.sweeps import sweep
from tests.textbook import ogata_banks

STEP = "?model=Model1&x=2&t=3&retardation=2&x_axis=0,6&t_axis=0,12&cx_axis=0,1.2&ct_axis=0,1.2"
# Keeps a thumb from ever resting, so that the server is not told of it.
HOLD = """slider => {
    clearInterval(window.holding);
    const stir = () => slider.dispatchEvent(new Event("input", {bubbles: true}));
    window.holding = setInterval(stir, 30);
}"""
SENT = """() => {
    window.sent = [];
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
        sent.push(...[...String(data).matchAll(/type\\":\\"(\\w+)/g)].map(match => match[1]));
        send.call(this, data);
    };
}"""


def hold(applet, word, steps):
    """Move a thumb, and keep it in hand until its own still is shown."""
    slider = applet.slider(word)
    slider.evaluate("(slider, steps) => slider.valueAsNumber += steps", steps)
    slider.evaluate(HOLD)
    applet.page.wait_for_timeout(100)
    expect(applet.page.locator("html.ahead:not(.between)")).to_be_attached()
    return float(applet.box(word).input_value())


def let_go(applet, word):
    applet.page.evaluate("clearInterval(holding)")
    applet.slider(word).dispatch_event("change")
    applet.settle()
    expect(applet.page.locator("html.ahead")).not_to_be_attached()


@pytest.mark.parametrize("word", sweep(["Retardation", "Distance", "Time"], quick=["Retardation"]))
def test_a_held_thumb_has_its_curves_before_the_scene_is_set(visit, word):
    applet = visit(STEP + "&tracer=1&fill=1&limit=0.5&pin1=velocity:2")
    applet.page.evaluate(SENT)
    values = {"Retardation": 2, "Distance": 2, "Time": 3} | {word: hold(applet, word, 17)}
    R, at, now = values.values()

    def check(tolerance):
        x, c = applet.curve("profile")
        assert c == pytest.approx(ogata_banks(x, now, 1, 0.1, R), abs=tolerance)
        t, c = applet.curve("breakthrough")
        assert c[1:] == pytest.approx(ogata_banks(at, t[1:], 1, 0.1, R), abs=tolerance)
        script = f"name => ['xs', 'ys'].map(key => Array.from(({MODEL})(name).data[key][0]))"
        for layer, (v, own) in {"overlays": (1, 1), "pins": (2, 2), "fill": (1, R)}.items():
            x, c = (np.array(a[1:-1]) for a in applet.page.evaluate(script, f"profile_{layer}"))
            assert c == pytest.approx(ogata_banks(x, now, v, 0.1, own), abs=tolerance)
        ((edge,),) = applet.columns("profile_above", "end")
        assert ogata_banks(edge, now, 1, 0.1, R) == pytest.approx(0.5, abs=0.003)
        here = float(applet.page.locator("#here dd").inner_text().split()[0])
        assert here == pytest.approx(ogata_banks(at, now, 1, 0.1, R), rel=1e-3)

    check(1e-5)
    expect(applet.page.locator("#peak dd")).to_have_css("opacity", "0.4")
    let_go(applet, word)
    check(1e-12)
    assert applet.page.evaluate("sent.filter(type => type == 'Set').length") <= 2


def test_stills_of_an_earlier_scene_are_never_drawn(visit):
    applet = visit(STEP)
    hold(applet, "Retardation", 5)
    let_go(applet, "Retardation")
    for change, v in (
        (lambda: applet.type("Velocity", "1.5"), 1.5),
        (lambda: applet.press("Undo"), 1),
    ):
        change()
        R = hold(applet, "Retardation", -2)
        x, c = applet.curve("profile")
        assert c == pytest.approx(ogata_banks(x, 3, v, 0.1, R), abs=1e-5)
        let_go(applet, "Retardation")
        applet.press("Undo")


def test_a_drag_that_rests_on_its_way_is_one_step_of_undo(visit):
    applet = visit(STEP)
    box, mouse = applet.slider("Velocity").bounding_box(), applet.page.mouse
    mouse.move(box["x"] + 0.5 * box["width"], y := box["y"] + box["height"] / 2)
    mouse.down()
    for share in (0.6, 0.7, 0.8):
        mouse.move(box["x"] + share * box["width"], y, steps=4)
        applet.settle()
        applet.page.wait_for_timeout(800)
    mouse.up()
    applet.press("Undo")
    expect(applet.box("Velocity")).to_have_value("1")
    expect(applet.page.locator("#undo")).to_be_disabled()


def test_a_costly_model_and_a_distant_server_go_by_the_same_road(visit, server):
    step_as_table = STEP.replace("Model1", "Column") + "&source=Table&times=0,500&levels=1,1"
    with delayed(urlsplit(server).port, 0.2) as port:
        applet = visit(step_as_table, url=f"http://127.0.0.1:{port}/")
        R = hold(applet, "Retardation", 9)
        x, c = applet.curve("profile")
        assert c == pytest.approx(ogata_banks(x, 3, 1, 0.1, R), abs=1e-5)
        let_go(applet, "Retardation")
        v = float(applet.drag("Velocity", 0.6))
        x, c = applet.curve("profile")
        assert c == pytest.approx(ogata_banks(x, 3, v, 0.1, R), abs=1e-9)
        applet.page.close()


def test_a_thumb_that_comes_home_leaves_the_servers_curve(visit):
    applet = visit(STEP)
    before = applet.curve("profile")
    hold(applet, "Retardation", 9)
    hold(applet, "Retardation", -9)
    let_go(applet, "Retardation")
    assert np.array_equal(applet.curve("profile"), before)
