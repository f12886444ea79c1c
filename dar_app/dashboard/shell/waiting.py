"""Wait for a job on the page, with its progress."""

import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import streamlit as st

from dar_core.dar.kernels.newton import compiled
from dar_core.runtime.progress import Progress

from ...text.formats import duration
from . import jobs, ui

T = TypeVar("T")

_SLOW = 8.0  # Seconds left beyond which a quicker way is offered.


def result(key: Hashable, work: Callable[[Progress], T], label: str, size: int = 2**20) -> T:
    """The job's result. If it refuses its input, the page says why and stops."""
    with ui.stopping_on_refusal():
        return wait_for(key, work, label, size)


def wait_for(
    key: Hashable,
    work: Callable[[Progress], T],
    label: str,
    size: int,
    offer: Callable[[], None] | None = None,
) -> T:
    """Each redraw of the bar lets Streamlit end this run, after which the job stops by itself."""
    slot = st.empty()
    bar = None
    while True:
        job = jobs.want(key, work, size)
        if wait([job.future], timeout=0.25).done and not job.dropped:
            break
        if bar is None:
            box = slot.container()
            bar = box.empty()
        bar.progress(min(job.share_done, 1.0), _status(job, label))
        if offer and (job.seconds_left or 0.0) > _SLOW:
            with box:
                offer()
            offer = None
    if bar is not None:
        slot.empty()
    return cast(T, job.future.result())


@contextmanager
def watch(label: str) -> Iterator[Progress]:
    """A bar for work that this run does itself."""
    place = st.empty()

    def report(done: int, total: int) -> None:
        place.progress(done / total, f"{label}: {done:,} of {total:,}")

    try:
        yield report
    finally:
        place.empty()


def quietly(key: Hashable, work: Callable[[Progress], T], redraw: Callable[[], None]) -> T:
    """The result of a small job, with no bar. Each ``redraw`` lets Streamlit end this run."""
    while True:
        job = jobs.want(key, work, 2**12)
        if wait([job.future], timeout=0.25).done and not job.dropped:
            return cast(T, job.future.result())
        redraw()


def if_ready(key: Hashable) -> Any:
    """The result of a job that has finished well, or None."""
    job = jobs.find(key)
    return job.future.result() if job and job.future.done() and not job.future.exception() else None


def _status(job: jobs.Job, label: str) -> str:
    elapsed = time.monotonic() - job.started
    if not compiled() and not job.share_done and elapsed > 2.0:
        return (
            f"Compiling the estimator: {elapsed:.0f} s so far. This happens once, and takes 10 to 20 s."
        )
    left = job.seconds_left
    return f"{label}: {job.share_done:.0%}" + (f", about {duration(left)} left" if left else "")
