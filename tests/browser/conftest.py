"""A real server and a real Chromium. A missing browser fails these tests; it never skips them."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import APPLET, serving
from tests.browser.applet import Applet

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
ALL_CONTROLS = "try { localStorage['solute-lab-all-controls'] = 1 } catch {}"
# No test here is one of speed, and on a busy machine a worker needs seconds to start.
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")
    for impostor in ("app.py", "solvers.py", "tutorial.py"):
        (folder / impostor).write_text("raise SystemExit('the wrong module was imported')")
    with serving(APPLET, folder) as running:
        yield running.url


@pytest.fixture
def visit(browser, server):
    """Opens the applet. Afterwards, no page may have raised an error or called another host.

    Unless the visitor `is_new`, all controls show, and the scene is the plain pulse with no units.
    """
    opened = []

    def open_applet(query="", url=server, size=(1366, 768), is_new=False, **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        page = browser.new_page(viewport=viewport, **options)
        if not is_new:
            page.add_init_script(ALL_CONTROLS)
        opened.append(Applet(page, url, query or ("" if is_new or "?" in url else "?format=1")))
        return opened[-1]

    yield open_applet
    for applet in opened:
        applet.page.context.close()
    assert [fault for applet in opened for fault in applet.faults] == []
