"""A page's calculations. Cheap ones are made at once, and costly ones go to a worker."""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

from app._words import sentence
from app._workers.shared import Claim, Result, Task

_log = logging.getLogger(__name__)


class _Request(NamedTuple):
    task: Task
    deliver: Callable[[Any], object]
    newest_only: bool
    first: bool


class Calculator:
    """Holds at most one worker. A request replaces the one before it with the same subject.

    If its tasks are `lengthy` and can wait too, each is a job of its own, so that pages take turns.
    """

    def __init__(
        self, notify: Callable[[], object], *, lengthy: bool = False, can_wait: bool = False
    ) -> None:
        self._notify, self._kind = notify, {"lengthy": lengthy, "can_wait": can_wait}
        self._waiting: dict[str, _Request] = {}
        self._running: dict[str, _Request] = {}
        self.job: Claim | None = None
        # A page whose last job was slow does not hold up the short ones to find that out again.
        self._was_slow = False
        # By subject: why there is no result, and why one that was delivered may be inexact.
        self.failures: dict[str, str] = {}
        self.warnings: dict[str, str] = {}

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting or self._running)

    @property
    def has_news(self) -> bool:
        return bool(self.job and self.job.finished.is_set())

    def ask(
        self,
        subject: str,
        task: Task,
        deliver: Callable[[Any], object],
        *,
        costly: bool,
        newest_only: bool = False,
        first: bool = False,
    ) -> None:
        """A costly `task` is pickled. With `newest_only`, an outdated result is not delivered.

        The other requests wait for one that goes `first`, since its result may replace them.
        """
        if costly:
            self._waiting[subject] = _Request(task, deliver, newest_only, first)
        else:
            self.drop(subject)
            deliver(task())

    def drop(self, subject: str) -> None:
        for by_subject in (self._waiting, self._running, self.failures, self.warnings):
            by_subject.pop(subject, None)

    def collect(self) -> None:
        """Deliver what the worker has found."""
        if not (self.job and self.job.finished.is_set()):
            return
        job, self.job = self.job, None
        self._was_slow = job.is_slow
        while self._running:
            subject = next(iter(self._running))
            request = self._running.pop(subject)
            if not (request.newest_only and subject in self._waiting):
                self._deliver(subject, request, job.result(subject))

    def start(self) -> None:
        """Send off all that is waiting, unless the worker's present job is still of use."""
        first = [subject for subject, request in self._waiting.items() if request.first]
        if self.job:
            # During a drag, an outdated result that comes soon is better than a still picture.
            is_outdated = first or self._running.keys() <= self._waiting.keys()
            if self._running and not (is_outdated and self.job.is_slow):
                return
            self.job.cancel()
            self.job, self._running, self._waiting = None, {}, self._running | self._waiting
        most = 1 if all(self._kind.values()) else None
        if subjects := first or list(self._waiting)[:most]:
            self._running = {subject: self._waiting.pop(subject) for subject in subjects}
            tasks = {subject: request.task for subject, request in self._running.items()}
            self.job = Claim(self._notify, tasks, slow=self._was_slow, **self._kind)

    def _deliver(self, subject: str, request: _Request, result: Result) -> None:
        self.failures.pop(subject, None)
        self.warnings.pop(subject, None)
        if isinstance(result.error, ValueError):
            self.failures[subject] = sentence(result.error)
        elif result.error:
            _log.error("Could not calculate %s", subject, exc_info=result.error)
            self.failures[subject] = "These values could not be calculated."
        else:
            if result.warning:
                self.warnings[subject] = result.warning
            request.deliver(result.value)
