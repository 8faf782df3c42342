"""A student without a browser, who speaks Bokeh's websocket protocol to a server on loopback."""

import asyncio
import itertools
import json
import re
import time
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE = 180
# As it stands in an answer, which is JSON within JSON.
_UNASKED = r"\"unasked\": true"
_STILLS = r"\"stills\": {"
_BUSY = r"\"is_busy\": true"
_PROGRESS = re.compile(r'\\"(working|outdated)\\": (true|false)')
_TRACKS = '\\"tracks\\": {'


class Visitor:
    def __init__(self, port: int, query: str = "") -> None:
        self._query = query
        self._address = f"127.0.0.1:{port}"
        self._ids = itertools.count()
        self.answers_unasked, self._spared_until = 0, 0.0
        self.is_working = self.is_outdated = False

    async def join(self, *, fetch_files: bool = False) -> "Visitor":
        """Get the page, its files too if asked, open the websocket and pull the document."""
        http = AsyncHTTPClient(max_clients=1000)
        patience: dict[str, Any] = {"request_timeout": _PATIENCE, "connect_timeout": _PATIENCE}
        page = (await http.fetch(f"http://{self._address}/{self._query}", **patience)).body.decode()
        self.opening = "".join(re.findall(r'id="opening">(.*?)</script>', page))
        files = re.findall(r'"(?:\./)?(static/[^"?]*\.\w+)(\?v=\w+)?"', page) if fetch_files else []
        for name, version in dict(files).items():
            await http.fetch(
                f"http://{self._address}/{name}{version}",
                headers={"Accept-Encoding": "gzip"},
                decompress_response=False,
                **patience,
            )
        (token,) = re.findall(r'"token":"([^"]+)"', page)
        request = HTTPRequest(f"ws://{self._address}/ws", **patience)
        socket: Any = await websocket_connect(request, subprotocols=["bokeh", token])
        self._socket = socket
        # As browsers do.
        self._socket.protocol.set_nodelay(True)
        await self._receive("ACK")
        self._write("PULL-DOC-REQ", {})
        document = json.loads(await self._receive("PULL-DOC-REPLY"))["doc"]
        self._bridge = next((r["id"] for r in document["roots"] if r["name"].endswith("ESM")), None)
        self._event("document_ready")
        await self._receive("OK")
        view = json.loads(self.opening)["answer"]["view"] if self.opening else {}
        self.is_working, self.is_outdated = view.get("working", False), view.get("outdated", False)
        if self.is_working:
            # The page's first ping.
            self._event("data_event", ["model", {"id": self._bridge}], ["data", "[]"])
            await self._receive("PATCH-DOC")
        if view.get("walk"):
            await self.walk()
        return self

    async def walk(self, slider: str = "", value: str = "") -> None:
        if slider and time.monotonic() < self._spared_until:
            return
        self._tell("DrawWalk", slider=slider, value=value)
        while _TRACKS not in (answer := await self._receive("PATCH-DOC")):
            pass
        if _BUSY in answer:
            self._spared_until = time.monotonic() + 8

    async def set(self, key: str, text: str) -> tuple[float, str]:
        return await self.send("Set", key=key, text=text)

    async def send(self, kind: str, **fields: object) -> tuple[float, str]:
        """The seconds until the applet has answered a message, and its answer."""
        began = time.perf_counter()
        self._tell(kind, **fields)
        while True:
            answer = await self._receive("PATCH-DOC")
            if _UNASKED in answer:
                self.answers_unasked += 1
            elif "esm_event" in answer:
                break
        return time.perf_counter() - began, answer

    async def stills(self, slider: str, values: list[str]) -> tuple[float, str]:
        began = time.perf_counter()
        self._tell("DrawAhead", slider=slider, values=values)
        while _STILLS not in (answer := await self._receive("PATCH-DOC")):
            pass
        return time.perf_counter() - began, answer

    async def finish(self, kind: str, **fields: object) -> None:
        """Send a message, and wait for the workers too if it needs them."""
        await self.send(kind, **fields)
        await self.settle()

    async def settle(self, *, only_curves: bool = False) -> None:
        """Wait for the workers, without asking again."""
        while self.is_outdated if only_curves else self.is_working:
            await self._receive("PATCH-DOC")

    def leave(self) -> None:
        self._socket.close()

    def _tell(self, kind: str, **fields: object) -> None:
        batch = json.dumps([{"type": kind, **fields}])
        self._event("data_event", ["model", {"id": self._bridge}], ["data", batch])

    def _event(self, name: str, *entries: list[Any]) -> None:
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._write("PATCH-DOC", {"events": [message]})

    def _write(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _receive(self, kind: str) -> str:
        async with asyncio.timeout(_PATIENCE):
            while True:
                header, _, content = [await self._frame() for _ in range(3)]
                fields = json.loads(header)
                for _ in range(2 * fields.get("num_buffers", 0)):
                    await self._frame()
                for state, value in _PROGRESS.findall(content):
                    setattr(self, f"is_{state}", value == "true")
                if fields["msgtype"] == kind:
                    return content
                if fields["msgtype"] == "ERROR":
                    raise RuntimeError(content)

    async def _frame(self) -> Any:
        if (frame := await self._socket.read_message()) is None:
            raise ConnectionError("the server closed the websocket")
        return frame
