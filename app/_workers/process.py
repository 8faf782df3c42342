"""What runs inside a worker. It takes (task, arguments) to start one, and None to drop it."""

import _thread
import gc
import math
import os
import queue
import signal
import threading
import time
import traceback
from importlib import import_module
from typing import Any

# Of processor time, so that a short task on a busy machine does not count as slow.
_SLOW_SECONDS = 0.5
# What the tasks of a page's curves need.
_PRELOADED = ("app._forecast.enquiry", "app._frames.motion", "app._views.tasks")


class _Dropped(BaseException):
    """No `except Exception` within a task catches it."""


class _Runner:
    def __init__(self, connection: Any) -> None:
        self._connection, self._sending = connection, threading.Lock()
        self._tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._slow_from = math.inf
        self._is_unwanted = self._may_drop = False
        # This also makes it deaf to the Ctrl+C that is meant for the server.
        signal.signal(signal.SIGINT, self._drop_if_unwanted)
        threading.Thread(target=self._listen, daemon=True).start()

    def run(self) -> None:
        while work := self._tasks.get():
            self._slow_from = time.process_time() + _SLOW_SECONDS
            outcome = self._outcome(*work)
            with self._sending:
                self._slow_from = math.inf
                self._connection.send(outcome)

    def _outcome(self, task: Any, arguments: tuple[Any, ...]) -> tuple[str, Any]:
        try:
            try:
                self._may_drop = True
                # The word to drop it may have come already.
                self._drop_if_unwanted()
                return "result", task(*arguments, progress=self._report)
            finally:
                self._may_drop = False
        except _Dropped:
            return "dropped", None
        except Exception as error:
            return "error", error

    def _report(self, share: float) -> None:
        # Half a message would spoil all later ones.
        self._may_drop = False
        with self._sending:
            self._connection.send(("progress", share))
        self._may_drop = True
        self._drop_if_unwanted()

    def _drop_if_unwanted(self, *_: object) -> None:
        if self._is_unwanted and self._may_drop and not _is_loading():
            self._may_drop = False
            raise _Dropped

    def _listen(self) -> None:
        try:
            while True:
                if self._connection.poll(0.1):
                    work = self._connection.recv()
                    self._is_unwanted = work is None
                    if work:
                        self._tasks.put(work)
                if self._is_unwanted and self._may_drop:
                    _thread.interrupt_main()
                with self._sending:
                    if time.process_time() > self._slow_from:
                        self._slow_from = math.inf
                        self._connection.send(("slow", None))
        except (EOFError, ConnectionError):
            pass
        except Exception:
            traceback.print_exc()
        # The server has gone, or starts another worker.
        os._exit(0)


def _is_loading() -> bool:
    """A package or machine code that was stopped as it loaded would spoil later tasks."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    return any(name.startswith(("importlib", "_frozen_importlib", "numba")) for name in modules)


def prepare(progress: object) -> None:
    """Loads the sampling of ranges, and the grid solver's code, which is compiled at first use."""
    import_module("scipy.stats")
    column = import_module("solvers").Freundlich()
    column.concentration(1, 1)
    column.mass_balance(1)
    gc.freeze()


def serve(connection: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for module in _PRELOADED:
        import_module(module)
    gc.freeze()
    connection.send("loaded")
    _Runner(connection).run()
