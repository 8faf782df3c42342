"""Starts servers for the benchmarks and the browser tests. All traffic stays on loopback."""

import asyncio
import socket
import sys
import threading
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

APPLET = [str(Path(sys.executable).with_name("solute-lab")), "--no-browser"]
PLAIN = [sys.executable, "-m", "benchmarks.plain_page"]


class Server(NamedTuple):
    port: int
    process: psutil.Popen
    host: str

    @property
    def url(self) -> str:
        return f"http://{self.host}:{self.port}/"

    def cpu_seconds(self) -> float:
        return sum(self.process.cpu_times()[:2])

    def workers_seconds(self) -> float:
        return sum(sum(child.cpu_times()[:2]) for child in self.process.children())


def command_in(checkout: Path) -> list[str]:
    """The applet's command for another checkout, to be run from its folder."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    module, function = project["scripts"]["solute-lab"].split(":")
    return [sys.executable, "-c", f"from {module} import {function}; {function}()", "--no-browser"]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_port(port: int, process: psutil.Popen, host: str = "127.0.0.1") -> None:
    for _ in range(600):
        if process.poll() is not None:
            raise RuntimeError("the server stopped")
        with socket.socket() as probe:
            if probe.connect_ex((host, port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError(f"nothing listens on port {port}")


@contextmanager
def serving(
    command: list[str], folder: Path | None = None, port: int = 0, host: str = "127.0.0.1"
) -> Iterator[Server]:
    """`host` is where the command listens, if it has been told another address."""
    port = port or free_port()
    with psutil.Popen([*command, "--port", str(port)], cwd=folder) as process:
        try:
            wait_for_port(port, process, host)
            yield Server(port, process, host)
        finally:
            process.terminate()


@contextmanager
def delayed(port: int, round_trip: float) -> Iterator[int]:
    """A port that passes everything on to `port`, each way half a round trip late."""
    loop, front = asyncio.new_event_loop(), free_port()

    async def pump(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ConnectionError):
            while data := await reader.read(2**20):
                loop.call_later(round_trip / 2, writer.write, data)
        loop.call_later(round_trip, writer.close)

    async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(pump(reader, far_writer), pump(far_reader, writer))

    threading.Thread(target=loop.run_forever, daemon=True).start()
    starting = asyncio.start_server(relay, "127.0.0.1", front)
    listener = asyncio.run_coroutine_threadsafe(starting, loop).result()
    yield front
    loop.call_soon_threadsafe(listener.close)
