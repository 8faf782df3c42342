import gzip
import http.client
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlsplit

import pytest
from bokeh.client import pull_session
from bokeh.models import ImportedStyleSheet
from bokeh.util.token import get_token_payload
from playwright.sync_api import expect
from tornado.ioloop import IOLoop

from benchmarks.servers import APPLET, serving
from tests.browser.applet import COLD_APPLET, NO_WARM_UP, ROOT
from tests.browser.test_data import CURVE, upload
from tests.textbook import ogata_banks


def test_panel_serve_needs_no_flags(visit):
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with serving(command, ROOT) as running:
        url = running.url
        for route in ("app", "app/"):
            applet = visit("?model=Model1&t=2", url=url + route)
            applet.type("Velocity", "2")
            x, c = applet.curve("profile")
            assert c == pytest.approx(ogata_banks(x, 2, v=2), abs=1e-12)
        upload(applet, CURVE)
        expect(applet.page.locator("#data-name")).to_contain_text("30 points")


@pytest.mark.exhaustive
def test_a_stopped_server_exits_cleanly_and_its_pages_come_back_with_the_next(visit):
    with serving(APPLET) as running:
        url = running.url
        applet = visit(url=url)
        applet.type("Velocity", "0.77")
    assert running.process.returncode == 0
    expect(applet.page.locator("#offline")).to_be_visible()
    applet.box("Retardation").fill("3")
    applet.box("Retardation").press("Enter")
    with serving(COLD_APPLET, port=urlsplit(url).port):
        expect(applet.page.locator("#offline")).to_be_hidden()
        applet.settle()
        expect(applet.box("Velocity")).to_have_value("0.77")
        expect(applet.box("Retardation")).to_have_value("3")


def test_a_busy_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        result = subprocess.run([*APPLET, "--port", str(port)], capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith(f"Port {port} is already in use.")


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("localhost:8080", "http://localhost:8080", 101),
        ("127.0.0.1:80", "http://127.0.0.1:80", 101),
        ("localhost:8080", "http://other.example", 403),
    ],
)
def test_only_the_servers_own_pages_may_connect(server, host, origin, status):
    assert handshake(server, host, origin) == status


def get(url, path, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", urlsplit(url).port)) as connection:
        connection.request("GET", path, headers=headers)
        reply = connection.getresponse()
        return reply, reply.read()


def handshake(url, host, origin, prefix=""):
    headers = {
        "Host": host, "Origin": origin, "Connection": "Upgrade", "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "c29sdXRlIGxhYiB0ZXN0cw==",
    }  # fmt: skip
    return get(url, f"{prefix}/ws", **headers)[0].status


def test_the_environment_configures_the_server_and_its_log_explains_a_refusal(monkeypatch, capfd):
    monkeypatch.setenv("SOLUTE_LAB_PREFIX", "lab/")
    monkeypatch.setenv("SOLUTE_LAB_PUBLIC_HOST", "lab.example")
    with serving(COLD_APPLET) as running:
        url = running.url
        assert handshake(url, "inner:5006", "https://lab.example", "/lab") == 101
        assert handshake(url, "inner:5006", "https://other.example", "/lab") == 403
        monkeypatch.setenv("SOLUTE_LAB_PORT", str(urlsplit(url).port))
        assert subprocess.run([*APPLET, "--check"]).returncode == 0
    assert "--allow-websocket-origin=other.example" in capfd.readouterr().err


def assert_keeps_secrets(url, path):
    secret = "sign-on" + "x" * 6000
    page = get(url, path, Cookie=f"campus={secret}", Authorization=secret)[1].decode()
    payload = get_token_payload(re.search(r'"token": ?"([^"]+)"', page)[1])
    assert "arguments" in payload
    assert "sign-on" not in str(payload)


def test_cookies_and_headers_stay_out_of_the_page(server):
    assert_keeps_secrets(server, "/")


def test_each_process_of_panel_serve_has_the_scripts_and_the_documented_flags_keep_secrets():
    flags = re.search(r"^panel serve app (.*)", (ROOT / "docs/hosting.md").read_text(), re.M)[1]
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with serving([*command, *flags.split()], ROOT) as running:
        # Before any page has been built, as in the second of two processes.
        assert get(running.url, "/static/extensions/solute-lab/page/main.js")[0].status == 200
        assert_keeps_secrets(running.url, "/app")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
@pytest.mark.exhaustive
def test_one_process_of_panel_serve_has_all_the_files_of_a_page_that_the_other_built():
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with serving([*command, "--num-procs", "2"], ROOT) as running:
        while len(running.process.children()) < 2:
            assert running.process.poll() is None
            time.sleep(0.1)
        first, second = running.process.children()
        try:
            # They share the port, so the one that is awake takes every request.
            second.suspend()
            page = get(running.url, "/app")[1].decode()
            first.suspend()
            second.resume()
            files = set(re.findall(r'"\.?/?(static/[^"]+)"', page))
            assert sum(".js" in file for file in files) > 25
            assert [file for file in files if get(running.url, f"/{file}")[0].status != 200] == []
        finally:
            # The parent first, or it would replace them.
            for process in (running.process, first, second):
                process.kill()


@pytest.mark.exhaustive
def test_panel_serve_starts_cleanly_for_development(capfd):
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1", "--dev"]
    with serving(command, ROOT) as running:
        assert b'id="opening"' in get(running.url, "/app")[1]
    assert "Traceback" not in capfd.readouterr().err


def test_every_public_host_that_is_named_may_connect():
    flags = ["--allow-websocket-origin", "lab.example:443", "--public-host", "b.example"]
    with serving([*COLD_APPLET, *flags]) as running:
        origins = ("https://lab.example", "https://b.example", "https://c.example")
        assert [handshake(running.url, "inner:5006", o) for o in origins] == [101, 101, 403]


def test_the_health_check_fails_when_the_applet_cannot_be_built():
    broken = "from app._server import command, page; page.Session = None; command.main()"
    with serving([sys.executable, "-c", NO_WARM_UP + broken, "--no-browser"]) as running:
        url = running.url
        check = [*APPLET, "--check", "--port", str(urlsplit(url).port)]
        assert "could not build" in subprocess.run(check, capture_output=True, text=True).stderr
    assert "No server answers" in subprocess.run(check, capture_output=True, text=True).stderr


def test_static_files_are_compressed_cacheable_and_confined(server):
    addresses = re.findall(r'"\.?/?(static/[^"]*\?v=\w+)"', get(server, "/")[1].decode())
    assert len(addresses) > 25
    for address in addresses:
        reply, packed = get(server, f"/{address}", **{"Accept-Encoding": "gzip"})
        assert gzip.decompress(packed) == get(server, f"/{address}")[1]
        assert reply.headers["Cache-Control"] == "public, max-age=31536000"
    for outside in ("solute-lab/../main.py", "solute-lab/%2E%2E%2Fmain.py", "none/README.md"):
        assert get(server, f"/static/extensions/{outside}")[0].status == 404


def test_a_websocket_that_comes_without_its_page_names_no_other_host(server):
    def pull():
        with pull_session(url=server, io_loop=IOLoop()) as session:
            return [sheet.url for sheet in session.document.select({"type": ImportedStyleSheet})]

    # Playwright's event loop has this thread.
    with ThreadPoolExecutor() as pool:
        styles = pool.submit(pull).result()
    assert styles
    assert [url for url in styles if urlsplit(url).netloc] == []
