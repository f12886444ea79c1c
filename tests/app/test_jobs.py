import threading
import time
from collections import OrderedDict
from concurrent.futures import CancelledError

import pytest

from dar_app.dashboard.shell import jobs


@pytest.fixture(autouse=True)
def no_jobs(monkeypatch):
    monkeypatch.setattr(jobs, "_jobs", OrderedDict())


def test_a_second_request_joins_the_running_job():
    gate = threading.Event()
    first = jobs.want("a", lambda _: gate.wait(), 1)
    assert jobs.want("a", lambda _: "again", 1) is first
    gate.set()
    assert first.future.result(10) is True


def test_a_job_that_nobody_waits_for_stops_and_can_start_again(monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE", 0.02)

    def endless(progress):
        while True:
            progress(1, 2)
            time.sleep(0.005)

    assert isinstance(jobs.want("a", endless, 1).future.exception(10), CancelledError)
    assert jobs.want("a", lambda _: "fresh", 1).future.result(10) == "fresh"


@pytest.mark.parametrize(("size", "kept"), [(1, jobs.MOST_RESULTS), (jobs.MOST_BYTES // 4, 4)])
def test_the_results_kept_are_bounded(size, kept):
    for key in range(60):
        jobs.want(key, lambda _: None, size).future.result(10)
    assert list(jobs._jobs) == list(range(60 - kept, 60))
