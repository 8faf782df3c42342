"""The private parts of Panel and Bokeh that app/_server uses are not needed to work."""

import sys

import pytest

from benchmarks.servers import serving
from tests.browser.applet import ROOT
from tests.textbook import ogata_banks


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        pytest.param("_process_bokeh_event", "panel.reactive", marks=pytest.mark.exhaustive),
        pytest.param("_process_event", "panel.custom", marks=pytest.mark.exhaustive),
        pytest.param(
            "_subscribed_connections", "bokeh.server.session", marks=pytest.mark.exhaustive
        ),
        ("_socket", "bokeh.server.connection"),
        pytest.param("_held_events", "bokeh.document.callbacks", marks=pytest.mark.exhaustive),
        pytest.param("_tornado", "bokeh.server.server", marks=pytest.mark.exhaustive),
    ],
)
def test_the_applet_works_without(visit, capfd, name, owner):
    command = [sys.executable, "-m", "tests.browser.hosting.renaming", name, "--no-browser"]
    with serving(command, ROOT) as running:
        applet = visit("?model=Model1&t=2", url=running.url)
        applet.type("Velocity", "2")
        x, c = applet.curve("profile")
        applet.page.goto("about:blank")
    assert len(x) > 50
    assert c == pytest.approx(ogata_banks(x, 2, v=2), abs=1e-12)
    log = capfd.readouterr()
    assert f"renamed in {owner}\n" in log.out
    assert "AttributeError" not in log.err
