"""Decides which job runs next, and how many workers there are."""

import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from app._workers.worker import Worker

Progress = Callable[[float], None]

_PROGRESS_SECONDS = 0.15
_MEMORY_SECONDS = 3


class Job:
    """Runs `task(*arguments, progress=…)`. `notify` is called, from another thread, on any news.

    Jobs start in the order of asking, but one that `can_wait` lets the others pass. A page has one
    job of each kind at a time, so pages take turns. A job that is `lengthy` and can wait too runs
    in the background.
    """

    def __init__(
        self,
        notify: Callable[[], object],
        task: Callable[..., Any],
        *arguments: Any,
        lengthy: bool = False,
        slow: bool = False,
        can_wait: bool = False,
    ) -> None:
        self.notify, self.work = notify, (task, arguments)
        self.is_lengthy, self.can_wait = lengthy, can_wait
        self.is_background = lengthy and can_wait
        # Whether it is expected to take long, and whether it has run for so long that a newer
        # request should not wait for it.
        self.is_long, self.is_slow = lengthy or slow, False
        self.share, self.is_cancelled = 0.0, False
        self.result: Any = None
        self.error: Exception | None = None
        self.finished = threading.Event()
        self.asked = self._told = time.monotonic()
        self._pool = pool
        pool.add(self)

    def cancel(self) -> None:
        self.is_cancelled = True
        self._pool.withdraw(self)

    def hear(self, what: str, value: Any) -> None:
        """News from the worker."""
        if what == "progress":
            self.share = value
            if time.monotonic() < self._told + _PROGRESS_SECONDS:
                return
        elif what == "slow":
            if self.is_slow:
                return
            self.is_slow = True
        else:
            if what in ("result", "error"):
                setattr(self, what, value)
            self.finished.set()
        self._told = time.monotonic()
        if not self.is_cancelled:
            self.notify()


class Pool:
    """Lengthy jobs, such as fits, may hold all workers but two, and long ones all but one.

    So a short job always finds a worker. No more short jobs run at once than there are cores, since
    they would only all finish late, and would leave the server's own process too little. Jobs in
    the background leave one core free.
    """

    def __init__(self, size: int, cores: int) -> None:
        self._size, self._cores = size, cores
        self._most_in_background = min(max(cores - 1, 1), 2)
        self.workers: list[Worker] = []
        self._waiting: list[Job] = []
        self._running: list[Job] = []
        self._changed = threading.Condition()
        self._may_prepare, self._queued = False, (0.0, 0.0)

    def warm_up(self) -> None:
        """Starts the workers that a class needs first."""
        with self._changed:
            self._may_prepare = True
            self._grow_to(2)

    def queueing_seconds(self) -> float:
        """How long jobs that can wait have lately had to."""
        seconds, when = self._queued
        return seconds * math.exp((when - time.monotonic()) / _MEMORY_SECONDS)

    def add(self, job: Job) -> None:
        with self._changed:
            self._waiting.append(job)
            self._look_again()

    def withdraw(self, job: Job) -> None:
        with self._changed:
            if job in self._waiting:
                self._waiting.remove(job)
                job.finished.set()

    def _look_again(self) -> None:
        jobs = self._running + self._waiting
        background = sum(job.is_background for job in jobs)
        long = sum(job.is_long for job in jobs) - max(background - self._most_in_background, 0)
        short = sum(not job.is_long for job in jobs)
        # One more than the long jobs need, so that a short one does not wait for a worker to load.
        self._grow_to(long + min(max(short, 1), self._cores))
        self._changed.notify()

    def _grow_to(self, count: int) -> None:
        while len(self.workers) < min(count, self._size):
            self.workers.append(worker := Worker())
            threading.Thread(target=self._serve, args=(worker,), daemon=True).start()

    def _serve(self, worker: Worker) -> None:
        while threading.main_thread().is_alive():
            # If it cannot load now, its next job is told why.
            with suppress(OSError, EOFError):
                worker.load()
            if job := self._take(worker):
                self._run(job, worker)
            else:
                worker.prepare()
                with self._changed:
                    self._may_prepare = True
                    self._changed.notify_all()

    def _take(self, worker: Worker) -> Job | None:
        """Waits for a job, or for the worker's turn to prepare. Only one does so at a time."""
        with self._changed:
            while not (job := self._next()):
                if self._may_prepare and not worker.is_prepared:
                    self._may_prepare = False
                    return None
                self._changed.wait()
            self._waiting.remove(job)
            self._running.append(job)
            if job.can_wait and not job.is_long:
                now = time.monotonic()
                self._queued = 0.8 * self.queueing_seconds() + 0.2 * (now - job.asked), now
            self._changed.notify()
            return job

    def _run(self, job: Job, worker: Worker) -> None:
        what, value = worker.run(job.work, job.hear, partial(self._is_unwanted, job))
        with self._changed:
            self._running.remove(job)
            self._changed.notify()
        if what == "dropped" and not job.is_cancelled:
            job.is_long = True
            self.add(job)
        else:
            job.hear(what, value)

    def _next(self) -> Job | None:
        long = sum(job.is_long for job in self._running)
        lengthy = sum(job.is_lengthy for job in self._running)
        background = sum(job.is_background for job in self._running)

        def has_room(job: Job) -> bool:
            if job.is_background and background >= self._most_in_background:
                return False
            if not job.is_long:
                return len(self._running) - long < self._cores
            return long < self._size - 1 and not (job.is_lengthy and lengthy >= self._size - 2)

        return min(filter(has_room, self._waiting), key=lambda job: job.can_wait, default=None)

    def _is_unwanted(self, job: Job) -> bool:
        """A job that turns out slow while the long ones fill their share starts again later."""
        if job.is_slow and not job.is_long:
            with self._changed:
                if sum(one.is_long for one in self._running) >= self._size - 1:
                    return True
                job.is_long = True
                self._look_again()
        return job.is_cancelled and (job.is_slow or job.is_lengthy)


def _cores() -> int:
    """Those that this process may use."""
    own = getattr(os, "sched_getaffinity", None)
    return len(own(0)) if own else os.cpu_count() or 1


pool = Pool(size=6, cores=min(_cores(), 4))
