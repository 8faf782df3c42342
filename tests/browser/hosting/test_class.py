"""A class that comes at once: each page gets its result, and the server keeps to its limits."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.servers import serving
from benchmarks.visitor import Visitor
from tests.browser.applet import NO_WARM_UP, ROOT
from tests.sweeps import sweep

# As on a full network, a write takes a while to be reported as done.
SLOW_WRITES = """
import asyncio
from tornado.websocket import WebSocketHandler
from app._server import command

real = WebSocketHandler.write_message

def write_message(*arguments, **options):
    return asyncio.gather(real(*arguments, **options), asyncio.sleep(0.05))

WebSocketHandler.write_message = write_message
command.main()
"""
# Windows's limit, made smaller. There the event loop fails for good if it has too many sockets.
FEW_SOCKETS = """
import os, selectors, sys, types
from app._server import capacity

capacity.sys, capacity._ON_WINDOWS = types.SimpleNamespace(platform="win32"), 120
real = selectors.DefaultSelector.select

def select(self, timeout=None):
    if len(self.get_map()) > 120:
        os._exit(1)
    return real(self, timeout)

selectors.DefaultSelector.select = select
"""
COMMANDS = {
    "solute-lab": ("from app._server import command; command.main()", "--no-browser"),
    "panel serve": (
        "from panel.command import main; main()",
        *("serve", "app", "--address", "127.0.0.1"),
    ),
}


def run(coroutine):
    """Playwright's own event loop may be running in this thread."""
    with ThreadPoolExecutor() as pool:
        return pool.submit(asyncio.run, coroutine).result()


@pytest.mark.exhaustive
def test_a_result_that_comes_while_the_socket_is_busy_needs_no_ping(monkeypatch):
    monkeypatch.setattr("benchmarks.visitor._PATIENCE", 60)

    async def student(port, number):
        visitor = await Visitor(port, "?model=Freundlich&x=2&t=4").join()
        for step in range(4):
            # The curves come while Bokeh's receipt holds the socket, and the page at once asks on.
            await visitor.finish("Set", key="velocity", text=f"1.{number}{step}1")
            await visitor.send("ShowTab", name="tutorial")
        visitor.leave()
        return visitor.is_working

    async def everyone(port):
        return await asyncio.gather(*(student(port, number) for number in range(3)))

    with serving([sys.executable, "-c", SLOW_WRITES, "--no-browser"], ROOT) as server:
        assert run(everyone(server.port)) == [False] * 3


@pytest.mark.parametrize("command", sweep(COMMANDS, quick=["solute-lab"]))
def test_on_windows_more_connections_than_it_can_watch_wait_their_turn(command):
    async def ask(port):
        """It keeps its connection open, as a browser does."""
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(b"GET /static/js/bokeh-api.min.js HTTP/1.1\r\nHost: localhost\r\n\r\n")
        return await reader.readline(), writer

    async def burst(port):
        replies = await asyncio.wait_for(asyncio.gather(*(ask(port) for _ in range(180))), 90)
        for _, writer in replies:
            writer.close()
        return {line for line, _ in replies}

    start, *arguments = COMMANDS[command]
    script = NO_WARM_UP + FEW_SOCKETS + start
    with serving([sys.executable, "-c", script, *arguments], ROOT) as server:
        assert run(burst(server.port)) == {b"HTTP/1.1 200 OK\r\n"}
