"""A connection that never opens, dies in silence, or is only slow."""

import asyncio
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect
from tornado.httpclient import AsyncHTTPClient

from benchmarks.servers import serving
from benchmarks.visitor import Visitor
from tests.browser.applet import COLD_APPLET, NO_WARM_UP, ROOT
from tests.browser.test_data import CURVE, upload
from tests.browser.test_laboratory import estimates, fitted

NOTICED_MS = 20_000


@pytest.mark.exhaustive
def test_a_websocket_that_never_opens_is_explained(browser, server):
    page = browser.new_page()
    page.add_init_script(
        "WebSocket = class extends WebSocket {"
        " constructor(url, protocols) { super(url.replace('/ws', '/nothing'), protocols) } }"
    )
    page.goto(server)
    expect(page.get_by_text("its websocket has not opened")).to_be_visible(timeout=NOTICED_MS)
    page.close()


def test_a_silent_drop_is_noticed_and_the_work_comes_back_with_the_edits_made_meanwhile(visit):
    applet = fitted(visit, "A step")
    page, found = applet.page, estimates(applet)
    page.evaluate("WebSocket.prototype.send = () => {}")
    page.get_by_role("checkbox", name="Log c").check()
    with page.expect_event("load"):
        expect(page.get_by_text("will come back by itself")).to_be_visible(timeout=NOTICED_MS)
    applet.settle()
    expect(page.locator("#offline")).to_be_hidden()
    expect(page.get_by_role("checkbox", name="Log c")).to_be_checked()
    expect(page.locator(".verdict.good")).to_be_visible()
    assert estimates(applet) == found


@pytest.mark.exhaustive
def test_an_idle_page_notices_a_drop_and_waits_for_a_half_typed_number(visit):
    applet = visit()
    page = applet.page
    page.evaluate("WebSocket.prototype.send = () => {}")
    applet.box("Velocity").fill("0.4")
    expect(page.get_by_text("will come back by itself")).to_be_visible(timeout=NOTICED_MS)
    page.wait_for_timeout(4000)
    with page.expect_event("load"):
        page.keyboard.type("5\n")
    applet.settle()
    expect(applet.box("Velocity")).to_have_value("0.45")


@pytest.mark.exhaustive
def test_a_server_that_was_only_busy_keeps_its_pages(visit):
    with serving(COLD_APPLET) as running:
        applet = visit(url=running.url)
        applet.type("Velocity", "2")
        running.process.suspend()
        try:
            applet.box("Velocity").fill("3")
            applet.box("Velocity").press("Enter")
            expect(applet.page.locator("#offline")).to_be_visible(timeout=NOTICED_MS)
        finally:
            running.process.resume()
        expect(applet.page.locator("#offline")).to_be_hidden(timeout=NOTICED_MS)
        # A page that had been loaded again would have nothing to undo.
        applet.press("Undo")
        expect(applet.box("Velocity")).not_to_have_value("3")


@pytest.mark.exhaustive
def test_a_closed_page_gives_up_its_worker(visit, tmp_path):
    endless_map = (
        "from functools import partial; from app._server import command;"
        "from app._views import tasks; from tests.app.test_workers import spin_while_marked;"
        f"tasks.field = partial(spin_while_marked, {str(tmp_path / 'busy')!r}); command.main()"
    )

    def wait_until(is_busy):
        # Left alone it would be killed after a minute, and so keep its mark.
        for _ in range(450):
            if (tmp_path / "busy").exists() == is_busy:
                return True
            time.sleep(0.1)
        return False

    with serving([sys.executable, "-c", NO_WARM_UP + endless_map, "--no-browser"], ROOT) as running:
        page = visit(url=running.url).page
        page.get_by_role("tab", name="More views").click()
        assert wait_until(is_busy=True)
        page.close()
        assert wait_until(is_busy=False)


@pytest.mark.exhaustive
def test_a_server_that_is_short_of_files_serves_a_class_and_says_when_it_is_full(visit):
    limited = (
        "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100));"
        "from app._server import command; command.main()"
    )

    async def come_and_stay(port, count):
        visitors = await asyncio.gather(*(Visitor(port).join() for _ in range(count)))
        # A burst of connections that ask for nothing takes every file that may be taken.
        idle = [await asyncio.open_connection("127.0.0.1", port) for _ in range(100)]
        await asyncio.sleep(0.5)
        await visitors[0].finish("OpenText", text="1 2\n3 4")
        for _, writer in idle:
            writer.close()
        reply = await AsyncHTTPClient().fetch(f"http://127.0.0.1:{port}/")
        for visitor in visitors:
            visitor.leave()
        await asyncio.sleep(0.5)
        return reply.body.decode()

    with serving([sys.executable, "-c", limited, "--no-browser"], ROOT) as running:
        applet = visit(url=running.url)
        with ThreadPoolExecutor() as pool:
            page = pool.submit(asyncio.run, come_and_stay(running.port, 9)).result()
        assert "The server is full" in page
        upload(applet, CURVE)
        expect(applet.page.locator("#data-name")).to_contain_text("30 points")
        assert visit(url=running.url).curve("profile")[0].size > 100


def test_the_soft_limit_on_files_is_raised():
    script = (
        "import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (256, 1000));"
        "from app._server.capacity import most_files;"
        "print(most_files(), r.getrlimit(r.RLIMIT_NOFILE))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert printed == "1000 (1000, 1000)\n"


def test_an_old_browser_is_told_so_and_a_course_page_can_embed_the_applet(browser, server):
    page = browser.new_page()
    page.set_content(f'<iframe src="{server}?model=Model1" width="100%" height="700"></iframe>')
    frame = page.frame_locator("iframe")
    expect(frame.locator("body")).to_have_attribute("data-state", "ready", timeout=NOTICED_MS)
    expect(frame.locator("#too-old")).to_be_hidden()
    page.add_init_script("delete HTMLElement.prototype.popover")
    page.goto(server)
    expect(page.locator("#too-old")).to_be_visible()
    page.close()
