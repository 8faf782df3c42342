"""Slow work in other processes. In a thread it would hold the lock that every slider needs."""

import math
import multiprocessing
import os
import queue
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from app._worker_process import serve

Progress = Callable[[float], None]

# Fits, maps and mass balances hold up to four, and all slow jobs five. So a short one finds one.
_WORKERS, _FOR_SLOW, _FOR_LENGTHY = 6, 5, 4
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


class _Worker:
    """One process, started when first needed and again after it has been stopped."""

    def __init__(self) -> None:
        self.process: Any = None

    def start(self) -> Any:
        if self.process is None or not self.process.is_alive():
            # BLAS reads these as it loads, which may be before any code of ours runs there.
            os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
            # A fork would copy the server's sockets and the locks of its threads.
            context = multiprocessing.get_context("spawn")
            self.connection, theirs = context.Pipe()
            with theirs:
                process = context.Process(target=serve, args=(theirs,), daemon=True)
                process.start()
            self.process = process
        return self.connection

    def stop(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.join()


# The worker used last is used next, so a quiet server starts only one.
_idle: "queue.LifoQueue[_Worker]" = queue.LifoQueue()
for _ in range(_WORKERS):
    _idle.put(_Worker())
_slow, _lengthy = threading.Semaphore(_FOR_SLOW), threading.Semaphore(_FOR_LENGTHY)


def _start_a_spare() -> None:
    """So that a short job need not wait for a worker to load while the others are held."""
    with suppress(queue.Empty):
        worker = _idle.get_nowait()
        with suppress(OSError):
            worker.start()
        _idle.put(worker)


class Job:
    """Runs `task(*arguments, progress=…)`. `notify` is called, from another thread, on any news.

    Jobs get their workers in the order of asking. A page has one job of each kind at a time, so
    pages take turns. A job that turns out slow while five others are starts again after them.
    """

    def __init__(
        self,
        notify: Callable[[], object],
        task: Callable[..., Any],
        *arguments: Any,
        lengthy: bool = False,
        slow: bool = False,
    ) -> None:
        self.share = 0.0
        # Whether it has run for so long that a newer request should not wait for it.
        self.is_slow = False
        self.result: Any = None
        self.error: Exception | None = None
        self.finished = threading.Event()
        self._notify, self._cancelled, self._has_permit = notify, False, False
        self._turn, self._permits = _lengthy if lengthy else nullcontext(), _slow
        work = task, arguments, lengthy or slow
        threading.Thread(target=self._run, args=work, daemon=True).start()

    def cancel(self) -> None:
        self._cancelled = True

    def _run(self, task: Callable[..., Any], arguments: tuple[Any, ...], slow: bool) -> None:
        with self._turn:
            while not (self._cancelled or self._run_once(task, arguments, slow)):
                slow = True
        self.finished.set()
        if not self._cancelled:
            self._notify()

    def _run_once(self, task: Callable[..., Any], arguments: tuple[Any, ...], slow: bool) -> bool:
        self._has_permit = slow and self._permits.acquire()
        worker = _idle.get()
        try:
            return self._attempt(worker, task, arguments)
        except Exception as error:
            worker.stop()
            self.error = error
            return True
        finally:
            _idle.put(worker)
            if self._has_permit:
                self._permits.release()

    def _attempt(
        self, worker: _Worker, task: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> bool:
        """Twice, since a worker may be killed for no fault of its task, as when memory is short."""
        for _ in range(2):
            # A server that is ending kills its workers, and must not start new ones.
            if self._cancelled or not threading.main_thread().is_alive():
                return True
            try:
                worker.start().send((task, arguments))
                return self._listen(worker)
            except (EOFError, ConnectionError):
                worker.stop()
            except OSError as error:
                raise ValueError(
                    f"The server is too full to start this ({error.strerror}). Try again shortly."
                ) from error
        raise ValueError("The server stopped this calculation twice. It may be short of memory.")

    def _listen(self, worker: _Worker) -> bool:
        """Says whether the task came to its end, or else was dropped."""
        told = began = time.monotonic()
        loaded = dropped = math.inf
        while (now := time.monotonic()) < began + _LONGEST_SECONDS:
            if now > dropped + _PATIENCE_SECONDS:
                worker.stop()
                return False
            # A worker that is deep in compiled code cannot say that it is slow. To load is not
            # the task's doing, and takes long on a busy machine.
            self.is_slow |= now > loaded + 3 * _PATIENCE_SECONDS
            if dropped == math.inf and self.is_slow and (self._cancelled or self._must_give_way()):
                worker.connection.send(None)
                dropped = now
            if not worker.connection.poll(0.1):
                continue
            what, value = worker.connection.recv()
            if what in ("result", "error"):
                setattr(self, what, value)
            if what in ("result", "error", "dropped"):
                return what != "dropped"
            if what == "loaded":
                loaded = time.monotonic()
                continue
            if what == "slow":
                self.is_slow = True
                _start_a_spare()
            else:
                self.share = value
            if what == "slow" or now > told + 0.15:
                told = now
                self._notify()
        raise ValueError(f"That took longer than {_LONGEST_SECONDS} seconds and was stopped.")

    def _must_give_way(self) -> bool:
        self._has_permit = self._has_permit or self._permits.acquire(blocking=False)
        return not self._has_permit
