"""Long computations: run once in the background, shared between reruns, dropped when nobody waits.

A rerun that asks for the same thing joins the running job, so a toggle never starts it again. Results
are keyed by a digest of their data, and the least recently used go first.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Future
from typing import Any

from dar_core.runtime.progress import Progress

MOST_RESULTS = 48
MOST_BYTES = 256 * 2**20
PATIENCE = 1.5  # Seconds that a job goes on for after the last look at it.


class Job:
    def __init__(self, work: Callable[[Progress], Any], size: int) -> None:
        self.size = size
        self.future: Future[Any] = Future()
        self.share_done = 0.0
        self.started = self.wanted = time.monotonic()
        self.dropped = False
        self._first: tuple[float, float] | None = None
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def seconds_left(self) -> float | None:
        """At the pace since the first work was reported, which leaves out any compilation."""
        if self._first is None or self.share_done <= self._first[1]:
            return None
        since, share = self._first
        return (time.monotonic() - since) * (1.0 - self.share_done) / (self.share_done - share)

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self.future.set_result(work(self._report))
        except Exception as error:
            self.future.set_exception(error)

    def _report(self, done: int, total: int) -> None:
        with _lock:
            self.dropped |= time.monotonic() - self.wanted > PATIENCE
        if self.dropped:
            raise CancelledError
        self.share_done = done / max(total, 1)
        if done and self._first is None:
            self._first = time.monotonic(), self.share_done


_jobs: OrderedDict[Hashable, Job] = OrderedDict()
_lock = threading.Lock()


def find(key: Hashable) -> Job | None:
    with _lock:
        return _jobs.get(key)


def want(key: Hashable, work: Callable[[Progress], Any], size: int) -> Job:
    """The job for this key, started if need be. ``size`` is about its result's bytes.

    Call it again and again while waiting: that is what keeps the job alive.
    """
    with _lock:
        job = _jobs.get(key)
        if job is None or job.dropped:
            job = _jobs[key] = Job(work, size)
        job.wanted = time.monotonic()
        _jobs.move_to_end(key)
        for old in [k for k, other in _jobs.items() if other.future.done() and other is not job]:
            if len(_jobs) <= MOST_RESULTS and sum(j.size for j in _jobs.values()) <= MOST_BYTES:
                break
            del _jobs[old]
        return job
