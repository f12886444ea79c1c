"""Spread tasks over processes, here or on a Dask cluster. Both run the same functions."""

import multiprocessing
import os
import signal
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
from typing import NamedTuple, TypeVar

from ..errors import DataError
from .parallel import cores

T = TypeVar("T")
R = TypeVar("R")


class Workers(NamedTuple):
    executor: Executor
    size: int

    def map(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each task with its result, as they finish. Only a few are in memory at a time."""
        waiting = iter(tasks)
        running: dict[Future[R], T] = {}
        try:
            while True:
                for task in islice(waiting, 3 * self.size - len(running)):
                    running[self.executor.submit(work, task)] = task
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            for future in running:
                future.cancel()


@contextmanager
def threads(jobs: int | None = None) -> Iterator[Workers]:
    """Workers inside this process, for callers that cannot start others."""
    with ThreadPoolExecutor(count := jobs or cores()) as executor:
        yield Workers(executor, count)


@contextmanager
def processes(jobs: int | None = None) -> Iterator[Workers]:
    """A process for each job: the Python between the kernels then runs in parallel too."""
    if (count := jobs or cores()) == 1:
        with threads(1) as workers:
            yield workers
        return
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(count, context, initializer=_prepare_process) as executor:
        try:
            yield Workers(executor, count)
        except BrokenExecutor:
            raise DataError(
                "A worker process died, perhaps for want of memory. Run again, with fewer jobs."
            ) from None


def _prepare_process() -> None:
    """Keep a worker to one core, leave Ctrl-C to its parent, and end it if its parent is killed."""
    from threadpoolctl import threadpool_limits

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()
