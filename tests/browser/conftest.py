"""A real server and a real Chromium. A missing browser fails these tests; it never skips them."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import APPLET, serving
from tests.browser.applet import Applet

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# The first two are the hidden pop-ups of the address bar, which cost a second for each new window.
# This switch replaces Playwright's own, so the others repeat that one.
UNWANTED = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,"
    "OptimizationHints,PaintHolding,PreconnectToSearch,SuppressFullscreenFromUnfocusedView,"
    "TcpPortRandomizationWin,ThirdPartyStoragePartitioning"
)
QUICK = [f"--disable-features={UNWANTED}", "--process-per-site"]
ALL_CONTROLS = "try { localStorage['solute-lab-all-controls'] = 1 } catch {}"
# No test here is one of speed, and on a busy machine a worker needs seconds to start.
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path, args=QUIET + QUICK)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")
    for impostor in ("app.py", "solvers.py", "tutorial.py"):
        (folder / impostor).write_text("raise SystemExit('the wrong module was imported')")
    with serving(APPLET, folder) as running:
        yield running.url


@pytest.fixture(scope="session")
def spare_tab(browser, server):
    """While it is open, new tabs beside it share its process and find the scripts compiled."""
    page = browser.new_context().new_page()
    page.goto(f"{server}static/extensions/solute-lab/page/main.js")
    return page


@pytest.fixture
def visit(browser, server, spare_tab):
    """Opens the applet. Afterwards, no page may have raised an error or called another host.

    Unless the visitor `is_new`, all controls show, and the scene is the plain pulse with no units.
    Each visitor starts with nothing stored, and shares nothing with the test's other visitors.
    """
    opened, pages, warm = [], [], spare_tab.context

    def open_applet(query="", url=server, size=(1366, 768), is_new=False, **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        if pages or options or not url.startswith(server):
            pages.append(page := browser.new_page(viewport=viewport, **options))
        else:
            spare_tab.evaluate("localStorage.clear()")
            pages.append(page := warm.new_page())
            page.set_viewport_size(viewport)
        if not is_new:
            page.add_init_script(ALL_CONTROLS)
        opened.append(Applet(page, url, query or ("" if is_new or "?" in url else "?format=1")))
        return opened[-1]

    yield open_applet
    for page in {*pages, *warm.pages} - {spare_tab}:
        page.close()
    assert [fault for applet in opened for fault in applet.faults] == []
