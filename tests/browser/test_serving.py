import http.client
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.applet import COMMAND, serving
from tests.textbook import ogata_banks


def test_panel_serve_needs_no_flags(visit):
    command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
    with serving(command) as (url, _):
        for route in ("app", "app/"):
            applet = visit("?model=Model1&t=2", url=url + route)
            applet.type("Velocity", "2")
            x, c = applet.curve("profile")
            assert c == pytest.approx(ogata_banks(x, 2, v=2), abs=1e-12)


def test_a_stopped_server_exits_cleanly_and_a_reload_loses_nothing(visit):
    with serving(COMMAND) as (url, process):
        applet = visit(url=url)
        applet.type("Velocity", "0.77")
    assert process.returncode == 0
    expect(applet.page.locator("#offline")).to_be_visible()
    with serving(COMMAND, port=urlsplit(url).port):
        with applet.page.expect_navigation(wait_until="load"):
            applet.page.get_by_role("button", name="Reload").click()
        applet.settle()
        expect(applet.box("Velocity")).to_have_value("0.77")


def test_a_busy_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        result = subprocess.run([*COMMAND, "--port", str(port)], capture_output=True, text=True)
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
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(server).port)
    headers = {
        "Host": host, "Origin": origin, "Connection": "Upgrade", "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "c29sdXRlIGxhYiB0ZXN0cw==",
    }  # fmt: skip
    connection.request("GET", "/ws", headers=headers)
    assert connection.getresponse().status == status
    connection.close()
