"""One short visit in Firefox and one in WebKit. All other tests of the page use Chromium."""

import base64
import csv
import io
import os
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests.browser.applet import MODEL, POINT
from tests.browser.hosting import engines
from tests.textbook import ogata_banks

SLIDER = "[type=range][aria-label^=Velocity]"
BOX = "[type=text][aria-label^=Velocity]"
BLUE = (11, 111, 164)
# The files stay in the page, since neither driver can follow a download.
WATCH = """
    window.faults = [];
    addEventListener("error", (event) => faults.push(event.message));
    addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
    window.saved = {};
    HTMLAnchorElement.prototype.click = async function () {
        const reader = new FileReader();
        reader.onload = () => (saved[this.download] = reader.result);
        reader.readAsDataURL(await (await fetch(this.href)).blob());
    };
"""


def needs(*programs):
    return pytest.mark.skipif(not (all(programs) or os.environ.get("CI")), reason="not installed")


@pytest.fixture(
    params=[
        pytest.param(engines.firefox, marks=needs(engines.FIREFOX)),
        pytest.param(engines.webkit, marks=needs(engines.WEBKIT, engines.XVFB)),
    ]
)
def engine(request, tmp_path):
    with request.param(tmp_path) as started:
        started.resize()
        yield started


def picture(data):
    return np.array(Image.open(io.BytesIO(data)).convert("RGB"), dtype=int)


def is_blue(pixels):
    return np.abs(pixels - BLUE).max(axis=-1) < 40


def assert_drawn(engine, v):
    """Both curves hold the textbook's values, and the screen shows them in their place."""
    engine.settle()
    screen = is_blue(picture(engine.screenshot()))
    for plot, along, exact in [
        ("profile", "x", lambda x: ogata_banks(x, 3, v=v)),
        ("breakthrough", "t", lambda t: ogata_banks(2, t, v=v)),
    ]:
        at, c = engine.run(
            f"return ['{along}', 'c'].map(key => Array.from(({MODEL})('{plot}').data[key]))"
        )
        assert len(at) > 50
        assert c == pytest.approx(exact(at), abs=1e-12)
        for place in (0.5, 1.5, 2.5, 3.5, 4.5):
            x, y = map(
                round,
                engine.run(
                    f"return ({POINT})(arguments)", f"{plot}_plot", place, float(exact(place))
                ),
            )
            assert screen[y - 2 : y + 3, x - 2 : x + 3].any(), (plot, place)


def exported(engine, button, name):
    engine.click(button)
    return base64.b64decode(engine.wait_for(f"saved['{name}']").partition(",")[2])


def test_a_student_reads_drags_and_exports(server, engine):
    engine.go(server + "?model=Model1&x=2&t=3&x_axis=0,6&t_axis=0,6")
    engine.run(WATCH)
    assert_drawn(engine, v=1)

    # Without a layout for MathML, the two halves of a fraction would stand side by side.
    engine.wait_for("[...document.fonts].some(f => /STIX/.test(f.family) && f.status == 'loaded')")
    half = "#reading .math.block mfrac"
    above, below = engine.box(f"{half} > :first-child"), engine.box(f"{half} > :last-child")
    assert above["top"] < above["bottom"] < below["top"] < below["bottom"]
    assert above["left"] == pytest.approx(below["left"], abs=1)

    track = engine.box(SLIDER)
    thumb = engine.run(f"const s = document.querySelector('{SLIDER}'); return s.value / s.max")
    start, y = track["x"] + thumb * track["width"], track["y"] + track["height"] / 2
    engine.drag([(round(start + step), round(y)) for step in range(0, 25, 4)])
    engine.settle()
    v = float(engine.run(f"return document.querySelector('{BOX}').value"))
    assert v > 1.2
    assert_drawn(engine, v)

    engine.click("#more")
    engine.click("[popovertarget=share]")
    text = exported(engine, "[data-send=DownloadCsv]", "solute-lab.csv").decode("utf-8-sig")
    rows = list(csv.reader(io.StringIO(text)))
    first = 1 + next(i for i, row in enumerate(rows) if row[0].startswith("t ["))
    t, c = np.array([row[:2] for row in rows[first:] if row[0]], dtype=float).T
    assert (t[0], t[-1]) == (0, 6)
    assert c == pytest.approx(ogata_banks(2, t, v=v), abs=1e-12)

    row = ".picture-row[data-plot=profile]"
    svg = ElementTree.fromstring(exported(engine, f"{row} [value=svg]", "solute-lab-profile.svg"))
    assert f"v = {v:g}" in "".join(svg.itertext())
    png = is_blue(picture(exported(engine, f"{row} [value=png]", "solute-lab-profile.png")))
    assert png.shape[1] == 2400
    # The curve runs across most of the picture.
    assert png.any(axis=0).mean() > 0.7
    assert engine.run("return faults") == []
