"""Run independent pieces of work side by side."""

import os
import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

Tick = Callable[[int], None]


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_threads(
    work: Callable[[T, Tick], R], items: Sequence[T], jobs: int | None, tick: Tick
) -> list[R]:
    """``work(item, tick)`` for every item, in order.

    ``tick`` is always called on the caller's thread. If it raises, each worker stops at its next tick.
    """
    jobs = min(jobs or cores(), len(items))
    if jobs <= 1:
        return [work(item, tick) for item in items]
    ticks: queue.SimpleQueue[int | None] = queue.SimpleQueue()
    stopped = threading.Event()

    def report(amount: int) -> None:
        if stopped.is_set():
            raise CancelledError
        ticks.put(amount)

    with ThreadPoolExecutor(jobs) as pool:
        try:
            futures = [pool.submit(work, item, report) for item in items]
            for future in futures:
                future.add_done_callback(lambda _: ticks.put(None))
            for _ in futures:
                while (amount := ticks.get()) is not None:
                    tick(amount)
            return [future.result() for future in futures]
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)
