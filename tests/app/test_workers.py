import os
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from app._workers import pool, shared, worker
from app._workers.pool import Job, Pool
from tests.app.student import Student, message


def finish(*job):
    job = Job(lambda: None, *job)
    assert job.finished.wait(60)
    return job


@pytest.fixture
def own_pool(monkeypatch):
    made = []

    def make(size, cores):
        monkeypatch.setattr(pool, "pool", own := Pool(size, cores))
        made.append(own)
        return own

    yield make
    for own in made:
        for one in own.workers:
            one.stop()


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
        patch.setattr(worker, "_LONGEST_SECONDS", 2 if task is spin else 60)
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


def test_lengthy_jobs_leave_a_worker_for_a_file(own_pool):
    own_pool(size=3, cores=1)
    lengthy = [Job(lambda: None, spin, lengthy=True) for _ in range(4)]
    try:
        assert finish(add, 2, 2).result == 4
        assert not any(job.finished.is_set() for job in lengthy)
    finally:
        for job in lengthy:
            job.cancel()
    assert all(job.finished.wait(60) for job in lengthy)


def test_slow_jobs_give_way_to_a_short_one_and_then_finish(own_pool, tmp_path):
    own_pool(size=2, cores=1)
    endless = Job(lambda: None, spin, slow=True)
    while not endless.share:
        time.sleep(0.05)
    long = Job(lambda: None, burn_until, tmp_path / "enough")
    while not long.is_slow:
        time.sleep(0.05)
    assert finish(add, 2, 2).result == 4
    assert not any(job.finished.is_set() for job in (long, endless))
    (tmp_path / "enough").touch()
    endless.cancel()
    assert (long.finished.wait(60), long.result) == (True, "done")


def test_a_worker_has_one_blas_thread(own_pool, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    own_pool(size=3, cores=1)
    assert finish(blas_threads).result == "1"


def test_a_short_job_is_not_slow_because_its_worker_had_to_load(own_pool, monkeypatch):
    own_pool(size=3, cores=1)
    monkeypatch.setattr(worker, "_PATIENCE_SECONDS", 0.15)
    job = finish(shared._run_all, {})
    assert (job.result, job.is_slow) == ({}, False)


def sleep_until(marker, progress):
    progress(0.5)
    while not marker.exists():
        time.sleep(0.01)


def test_an_answer_passes_the_stills_that_were_asked_for_before_it(own_pool, tmp_path):
    own_pool(size=3, cores=1)
    first, order = Job(lambda: None, sleep_until, tmp_path / "go"), []
    while not first.share:
        time.sleep(0.05)
    jobs = [
        Job(partial(order.append, name), add, 1, 1, can_wait=name != "answer")
        for name in ("stills", "more stills", "answer")
    ]
    (tmp_path / "go").touch()
    assert finish(add, 0, 0).result == 0
    assert all(job.finished.wait(60) for job in jobs)
    assert order[:2] == ["answer", "stills"]


def priority(progress):
    return psutil.Process().nice()


def test_a_worker_is_not_starved_by_a_low_priority():
    assert finish(priority).result == psutil.Process().nice()


def test_a_server_has_its_workers_ready_for_an_isotherm_before_any_visitor(own_pool):
    (own := own_pool(size=6, cores=2)).warm_up()
    for _ in range(1800):
        if all(one.is_prepared for one in own.workers):
            break
        time.sleep(0.1)
    assert [one.is_prepared for one in own.workers] == [True, True]
    assert finish(has_loaded, "solvers._numerics.grid.march").result


def has_loaded(module, progress):
    return module in sys.modules
