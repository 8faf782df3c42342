import re
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.servers import serving
from tests.browser.applet import ROOT
from tests.browser.test_data import upload
from tests.textbook import ogata_banks

SERVE = "import tests.browser.two_paths; from app._server.command import main; main()"


def mixed(x, t, v, slowing):
    return (ogata_banks(x, t, v, 0.01) + ogata_banks(x, t, v, 0.01, slowing)) / 2


def test_a_model_from_outside_the_package_is_drawn_linked_and_fitted(visit):
    with serving([sys.executable, "-c", SERVE, "--no-browser"], ROOT) as running:
        applet = visit("?model=Model1&x=2&t=3", url=running.url)
        applet.choose_more("TwoPaths")
        applet.type("Slowing", "4")
        applet.press("Fit view")
        t, c = applet.curve("breakthrough")
        assert t[-1] > 9
        assert c == pytest.approx(mixed(2, t, 1, 4), abs=1e-12)
        (x,), (slow,) = applet.columns("profile_overlays", "xs", "ys")
        assert slow == pytest.approx(ogata_banks(x, 3, 1, 0.01, 4), abs=1e-12)
        expect(applet.page.locator("#legend")).to_contain_text("Slow path")
        expect(applet.page.locator("#readout")).to_contain_text("Delay6 T")

        assert re.search("model=TwoPaths&velocity=1&slowing=4&.*t_axis=0,1", applet.address())
        again = visit(url=applet.address())
        assert np.array_equal(again.curve("breakthrough")[1], c)

        t = np.arange(1, 80) / 8
        rows = zip(t, mixed(2, t, 0.8, 2.5), strict=True)
        upload(again, "t,c\n" + "".join(f"{time},{value}\n" for time, value in rows))
        again.page.get_by_label("Fit slowing").check()
        again.press("Fit to data")
        again.tab("Tutorial")
        expect(again.box("Velocity")).to_have_value("0.8")
        expect(again.box("Slowing")).to_have_value("2.5")
