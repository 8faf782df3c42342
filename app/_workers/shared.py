"""Calculations that the whole class shares. One that is done or under way is not begun again."""

import hashlib
import io
import pickle
import threading
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cachetools import LRUCache
from param import Parameterized

from app._words import sentence
from app._workers.pool import Job, Progress
from app._workers.progress import reporting_to
from solvers import AccuracyWarning, NegativeConcentrationWarning

Task = Callable[[], Any]

_KEPT_BYTES = 32 * 2**20
_SHOWN = AccuracyWarning, NegativeConcentrationWarning


class Result(NamedTuple):
    value: Any = None
    warning: str = ""
    error: Exception | None = None


# By the hash of the task. They are pickled, so that no page can change what another one gets.
_results: LRUCache[bytes, bytes] = LRUCache(_KEPT_BYTES, lambda result: 200 + len(result))
# By the hashes of their tasks, the jobs that are under way, each with those who wait for it.
_jobs: dict[frozenset[bytes], tuple[Job, list["Claim"]]] = {}
_lock = threading.RLock()


class Claim:
    """One page's interest in the results of some tasks, which must depend on nothing else."""

    def __init__(self, notify: Callable[[], object], tasks: dict[str, Task], **kind: bool) -> None:
        """`kind` is passed on to `Job`."""
        self._notify, self.finished = notify, threading.Event()
        pickled = {subject: _pickled(task) for subject, task in tasks.items()}
        self._keys = {subject: hashlib.sha256(one).digest() for subject, one in pickled.items()}
        self._job: Job | None = None
        with _lock:
            self._found = {key: _results[key] for key in self._keys.values() if key in _results}
            missing = {k: pickled[name] for name, k in self._keys.items() if k not in self._found}
            self._missing = keys = frozenset(missing)
            if not missing:
                self.finished.set()
                return
            if keys not in _jobs:
                _jobs[keys] = Job(lambda: _tell(keys), _run_all, missing, **kind), []
            self._job, claims = _jobs[keys]
            claims.append(self)

    @property
    def is_slow(self) -> bool:
        return bool(self._job and self._job.is_slow)

    @property
    def share(self) -> float:
        """How much is done, as far as its tasks report that."""
        return self._job.share if self._job else 1.0

    def result(self, subject: str) -> Result:
        """Once it has finished."""
        key = self._keys[subject]
        if key in self._found or not self._job:
            return pickle.loads(self._found[key])
        error = self._job.error
        return Result(error=error) if error else pickle.loads(self._job.result[key].pickled)

    def cancel(self) -> None:
        """The job goes on if another page waits for it."""
        with _lock:
            job, claims = _jobs.get(self._missing, (None, []))
            if job and self in claims:
                claims.remove(self)
                if not claims:
                    del _jobs[self._missing]
                    job.cancel()
        self.finished.set()

    def wake(self, *, has_finished: bool) -> None:
        if has_finished:
            self.finished.set()
        self._notify()


class _Reply(NamedTuple):
    pickled: bytes
    # An error other than a refusal, such as a lack of memory, need not happen again.
    is_lasting: bool


def _tell(keys: frozenset[bytes]) -> None:
    with _lock:
        if keys not in _jobs:
            return
        job, claims = _jobs[keys]
        if has_finished := job.finished.is_set():
            del _jobs[keys]
            for key, reply in (job.result or {}).items():
                if reply.is_lasting and len(reply.pickled) < _KEPT_BYTES / 16:
                    _results[key] = reply.pickled
        claims = claims.copy()
    for claim in claims:
        claim.wake(has_finished=has_finished)


class _Pickler(pickle.Pickler):
    """Equal tasks give equal bytes."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, Parameterized):
            return NotImplemented
        # Param gives each model a name of its own.
        values = {name: getattr(value, name) for name in type(value).param if name != "name"}
        return partial(type(value), **values), ()


def _pickled(task: Task) -> bytes:
    pickler = _Pickler(file := io.BytesIO())
    # Otherwise the bytes would also depend on which equal values happen to be one object.
    pickler.fast = True
    pickler.dump(task)
    return file.getvalue()


def _run_all(tasks: dict[bytes, bytes], progress: Progress) -> dict[bytes, _Reply]:
    results: dict[bytes, Result] = {}
    for key, task in tasks.items():
        with reporting_to(progress, len(results) / len(tasks), 1 / len(tasks)):
            results[key] = _attempt(pickle.loads(task))
    return {
        key: _Reply(pickle.dumps(result), isinstance(result.error, ValueError | None))
        for key, result in results.items()
    }


def _attempt(task: Task) -> Result:
    with warnings.catch_warnings(record=True) as caught:
        for kind in _SHOWN:
            warnings.simplefilter("always", kind)
        try:
            value = task()
        except Exception as error:
            return Result(error=error)
    found = [one.message for one in caught if isinstance(one.message, _SHOWN)]
    return Result(value, sentence(found[0]) if found else "")
