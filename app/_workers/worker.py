"""One worker, as the server sees it."""

import multiprocessing
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from app._workers.process import prepare, serve

# Beyond this, the worker is stopped whatever it is doing.
_LONGEST_SECONDS = 60
# A worker that is asked to drop its task is killed if it has not done so after this long.
_PATIENCE_SECONDS = 3
_THREAD_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)

# "result", "error" or "dropped", with its value.
Outcome = tuple[str, Any]


class Worker:
    """A process that is started again whenever it has been stopped."""

    def __init__(self) -> None:
        self._process: Any = None
        self.is_prepared = False

    def load(self) -> None:
        """Returns once the process is ready for a task."""
        if self._process is not None and self._process.is_alive():
            return
        # A server that is ending kills its workers, and must not start new ones.
        if not threading.main_thread().is_alive():
            raise EOFError
        # BLAS reads these as it loads, which may be before any code of ours runs there.
        os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
        # A fork would copy the server's sockets and the locks of its threads.
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=serve, args=(theirs,), daemon=True)
            process.start()
        self._process, self.is_prepared = process, False
        self._connection.recv()

    def prepare(self) -> None:
        """Does ahead what a first band or isotherm would have to wait for."""
        self.run((prepare, ()), lambda *_: None, lambda: False)
        self.is_prepared = True

    def run(
        self, work: Any, hear: Callable[[str, Any], None], is_unwanted: Callable[[], bool]
    ) -> Outcome:
        """`hear` is told of "progress", and when the task turns out "slow"."""
        # Twice, since a worker may be killed for no fault of its task, as when memory is short.
        for _ in range(2):
            try:
                self.load()
                self._connection.send(work)
                return self._listen(hear, is_unwanted)
            except (EOFError, ConnectionError):
                self.stop()
            except OSError as error:
                why = f"The server is too full to start this ({error.strerror}). Try again shortly."
                return "error", ValueError(why)
            except Exception as error:
                self.stop()
                return "error", error
        why = "The server stopped this calculation twice. It may be short of memory."
        return "error", ValueError(why)

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()

    def _listen(self, hear: Callable[[str, Any], None], is_unwanted: Callable[[], bool]) -> Outcome:
        began, dropped = time.monotonic(), None
        while (now := time.monotonic()) < began + _LONGEST_SECONDS:
            if dropped and now > dropped + _PATIENCE_SECONDS:
                self.stop()
                return "dropped", None
            # A worker that is deep in compiled code cannot say that it is slow.
            if now > began + 3 * _PATIENCE_SECONDS:
                hear("slow", None)
            if not dropped and is_unwanted():
                self._connection.send(None)
                dropped = now
            if self._connection.poll(0.1):
                what, value = self._connection.recv()
                if what in ("result", "error", "dropped"):
                    return what, value
                hear(what, value)
        raise ValueError(f"That took longer than {_LONGEST_SECONDS} seconds and was stopped.")
