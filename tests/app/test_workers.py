import os
import queue
import threading
import time
from pathlib import Path

import pytest

from app import _workers
from tests.app.student import Student, message


def finish(*job):
    job = _workers.Job(lambda: None, *job)
    assert job.finished.wait(60)
    return job


def die(progress):
    os._exit(1)


def die_once(marker, progress):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return "survived"


def spin(*_, progress=lambda share: None):
    while True:
        progress(0.5)


def spin_while_marked(marker, *_, progress=None):
    Path(marker).touch()
    try:
        while True:
            pass
    finally:
        Path(marker).unlink()


def blas_threads(progress):
    return os.environ["OPENBLAS_NUM_THREADS"]


def burn_until(marker, progress):
    while not marker.exists():
        pass
    return "done"


def add(a, b, progress):
    return a + b


@pytest.mark.parametrize(
    ("task", "words"), [(die, "stopped this calculation"), (spin, "took longer")]
)
def test_a_worker_that_dies_or_hangs_is_replaced(task, words, monkeypatch):
    assert finish(add, 1, 1).result == 2
    with monkeypatch.context() as patch:
        patch.setattr(_workers, "_LONGEST_SECONDS", 2 if task is spin else 60)
        assert words in str(finish(task).error)
    assert finish(add, 1, 2).result == 3


def test_a_killed_workers_task_is_tried_again(tmp_path):
    assert finish(die_once, tmp_path / "died").result == "survived"


def test_a_hidden_view_gives_up_its_worker_and_is_drawn_when_it_is_shown_again():
    student = Student()
    student.answer(message("ShowTab", name="map"))
    assert len(student.session.jobs()) == 1
    student.answer(message("ShowTab", name="tutorial"))
    assert student.session.jobs() == []
    student.tab("map")
    assert student.view["failures"] == {}
    assert student.session.slow["map"].pane.children


def test_lengthy_jobs_leave_a_worker_for_a_file(monkeypatch):
    monkeypatch.setattr(_workers, "_lengthy", threading.Semaphore(1))
    lengthy = [_workers.Job(lambda: None, spin, lengthy=True) for _ in range(_workers._WORKERS + 1)]
    try:
        assert finish(add, 2, 2).result == 4
        assert not any(job.finished.is_set() for job in lengthy)
    finally:
        for job in lengthy:
            job.cancel()
    assert all(job.finished.wait(60) for job in lengthy)


def test_slow_jobs_give_way_to_a_short_one_and_then_finish(monkeypatch, tmp_path):
    two = queue.LifoQueue()
    for _ in range(2):
        two.put(_workers._Worker())
    monkeypatch.setattr(_workers, "_idle", two)
    monkeypatch.setattr(_workers, "_slow", threading.Semaphore(1))
    endless = _workers.Job(lambda: None, spin, slow=True)
    while not endless.share:
        time.sleep(0.05)
    long = _workers.Job(lambda: None, burn_until, tmp_path / "enough")
    while not long.is_slow:
        time.sleep(0.05)
    assert finish(add, 2, 2).result == 4
    assert not any(job.finished.is_set() for job in (long, endless))
    (tmp_path / "enough").touch()
    endless.cancel()
    assert (long.finished.wait(60), long.result) == (True, "done")
    for worker in two.queue:
        worker.stop()


def test_a_worker_has_one_blas_thread():
    assert finish(blas_threads).result == "1"


def test_a_short_job_is_not_slow_because_its_worker_had_to_load(monkeypatch):
    one = queue.LifoQueue()
    one.put(worker := _workers._Worker())
    monkeypatch.setattr(_workers, "_idle", one)
    monkeypatch.setattr(_workers, "_PATIENCE_SECONDS", 0.15)
    job = finish(add, 2, 2)
    worker.stop()
    assert (job.result, job.is_slow) == (4, False)
