"""Spread tasks over processes, here or on a Dask cluster. Both run the same functions."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from ..basics.errors import DataError
from .parallel import cores

T = TypeVar("T")
R = TypeVar("R")

_MOST_ON_WINDOWS = 61  # It cannot wait on more processes than this.
_WATCH_SECONDS = 0.5


class Workers(NamedTuple):
    """``watch`` is called while no result comes. It raises if none ever will."""

    executor: Executor
    size: int
    watch: Callable[[], None] = lambda: None

    def map(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each task with its result, as they finish. Only a few are in memory at a time."""
        waiting = iter(tasks)
        running: dict[Future[R], T] = {}
        while True:
            for task in islice(waiting, 3 * self.size - len(running)):
                running[self.executor.submit(work, task)] = task
            if not running:
                return
            while not (done := wait(running, _WATCH_SECONDS, FIRST_COMPLETED).done):
                self.watch()
            for future in done:
                yield running.pop(future), future.result()


@contextmanager
def threads(jobs: int | None = None) -> Iterator[Workers]:
    """Workers inside this process, for callers that cannot start others."""
    executor = ThreadPoolExecutor(count := jobs or cores())
    try:
        yield Workers(executor, count)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def processes(jobs: int | None = None) -> Iterator[Workers]:
    """A process for each job: the Python between the kernels then runs in parallel too."""
    if (count := process_count(jobs, sys.platform)) == 1:
        with threads(1) as workers:
            yield workers
        return
    others = set(multiprocessing.active_children())
    executor = _Pool(count, multiprocessing.get_context("spawn"), initializer=_prepare_process)
    try:
        yield Workers(executor, count)
    except BrokenExecutor:
        raise DataError(
            "A worker process died, perhaps for want of memory. Run again, with fewer jobs."
        ) from None
    except KeyboardInterrupt:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


def process_count(jobs: int | None, platform: str) -> int:
    count = jobs or cores()
    return min(count, _MOST_ON_WINDOWS) if platform == "win32" else count


class _Pool(ProcessPoolExecutor):
    def submit(self, work: Callable[..., R], /, *arguments: Any, **named: Any) -> Future[R]:
        """A worker started here inherits deafness to Ctrl-C, which it needs while it still imports."""
        if sys.platform == "win32":
            return super().submit(work, *arguments, **named)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(work, *arguments, **named)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_process() -> None:
    """Keep a worker to one core, leave Ctrl-C to its parent, and end it if its parent is killed."""
    from threadpoolctl import threadpool_limits

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threadpool_limits(1)
    gc.freeze()  # The libraries stay to the end, so the collector need not search them.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
