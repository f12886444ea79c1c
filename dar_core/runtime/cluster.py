"""Workers on a Dask cluster. Dask gives a dead worker's tasks to the others."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from ..basics.errors import DataError
from ..basics.phrases import quoted
from ..version import VERSION
from .workers import Workers, processes

CONNECT_SECONDS, WORKER_SECONDS = 10, 60


def open_workers(
    jobs: int | None, scheduler: str | None, say: Callable[[str], None]
) -> AbstractContextManager[Workers]:
    """A Dask scheduler's workers where there is its address, and else this machine's cores."""
    return processes(jobs) if scheduler is None else _cluster(scheduler, say)


@contextmanager
def _cluster(address: str, say: Callable[[str], None]) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise DataError('A scheduler needs Dask. Install the extra: pip install ".[cluster]"') from None

    # Dask logs a traceback for each fault that gets a plain message here.
    for name in ("distributed", "distributed.client", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        if not address.strip():  # Dask would start a cluster of its own.
            raise ValueError
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise DataError(
            f"No Dask scheduler answers at {quoted(address)}. Start one with dask scheduler, and give "
            "the address that it prints."
        ) from None
    try:
        if not client.nthreads():
            say(f"Waiting up to {WORKER_SECONDS} s for a worker to join the scheduler.")
        _check_workers(client, "The scheduler has no workers. Start some with dask worker.")
        size = max(sum(client.nthreads().values()), 1)  # The only worker may have just died.
        yield Workers(client.get_executor(pure=False), size, lambda: _watch(client, say))
    except KilledWorker:
        raise DataError(
            "One task killed several workers in turn. Give them more memory, and run again."
        ) from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
            raise
        raise DataError("The connection to the scheduler was lost. Start it, and run again.") from None
    finally:
        client.close()


def _watch(client: Any, say: Callable[[str], None]) -> None:
    """Dask itself would keep the tasks for ever, in the hope of another worker."""
    try:
        if not client.nthreads():
            say(f"The last worker was lost. Waiting up to {WORKER_SECONDS} s for another to join.")
            _check_workers(client, "Every worker was lost. Start some with dask worker, and run again.")
    except OSError:  # It is the scheduler that does not answer.
        raise CancelledError from None


def _check_workers(client: Any, if_none: str) -> None:
    """Another version could give other numbers under this one's name."""
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise DataError(if_none) from None
    versions = client.run(lambda: __import__("dar_core").__version__, on_error="return")
    for worker, version in versions.items():
        if version != VERSION and not isinstance(version, OSError):  # That one has just died.
            raise DataError(f"The worker at {worker} lacks DAR Risk {VERSION}. Install it there.")
