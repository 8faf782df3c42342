"""How many connections a process can hold. Each is an open file, and the system limits those."""

import gc
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream
from tornado.netutil import add_accept_handler

# macOS refuses a soft limit above the second.
_WANTED = (65536, 10240)
# There Tornado watches its sockets by `select`, which fails for good when it is given more.
_ON_WINDOWS = 512
# Kept free for the workers' pipes and the server's own files, and then for pages that are loading.
_FOR_FILES, _FOR_LOADING = 40, 50


@cache
def most_files() -> int:
    """Raises this process's limit as far as it may, and says what it is then."""
    if sys.platform == "win32":
        return _ON_WINDOWS
    import resource

    soft, hard = (n if n >= 0 else _WANTED[0] for n in resource.getrlimit(resource.RLIMIT_NOFILE))
    for wanted in (min(wanted, hard) for wanted in _WANTED if wanted > soft):
        with suppress(ValueError, OSError):
            limits = wanted, resource.getrlimit(resource.RLIMIT_NOFILE)[1]
            resource.setrlimit(resource.RLIMIT_NOFILE, limits)
            return wanted
    return soft


def most_pages() -> int:
    return max(most_files() - _FOR_FILES - _FOR_LOADING, 1)


def is_tight() -> bool:
    """Whether a class that joins at once could take all the files."""
    return most_files() < 2048


def guard_servers() -> None:
    """Gives this process's web server a `Door`. Under `panel serve`, nothing else leads to it."""
    for server in [one for one in gc.get_objects() if type(one) is HTTPServer]:
        # Should Tornado's private list of sockets go away, the server is only left unguarded.
        with suppress(AttributeError):
            Door(server, list(server._sockets.values()))


class Door:
    """Accepts connections only while there is room. The others wait in the system's queue."""

    def __init__(self, server: HTTPServer, listeners: list[socket.socket]) -> None:
        self._server, self._listeners = server, [listener.dup() for listener in listeners]
        self._closers: list[Callable[[], None]] = []
        self._admitted: list[socket.socket] = []
        # A browser would keep six connections open for minutes after it has loaded the page.
        server.conn_params.header_timeout = 2 if is_tight() else 15
        server.stop()
        self._open()

    def _has_room(self) -> bool:
        self._admitted = [one for one in self._admitted if one.fileno() >= 0]
        return len(self._admitted) < most_files() - _FOR_FILES

    def _open(self) -> None:
        if self._has_room():
            self._closers = [add_accept_handler(one, self._admit) for one in self._listeners]
        else:
            IOLoop.current().call_later(0.05, self._open)

    def _admit(self, connection: socket.socket, address: Any) -> None:
        self._admitted.append(connection)
        self._server.handle_stream(IOStream(connection), address)
        if not self._has_room():
            for close in self._closers:
                close()
            self._open()
