"""A workspace's run, in the background. It goes on whatever becomes of the page that started it."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.errors import DataError
from dar_core.monitoring.standing import Morning
from dar_core.monitoring.workspace import Workspace
from dar_core.runs.loader import Watch
from dar_core.runtime.progress import Progress

from ...text.monitor import what_was_run
from ..shell import ui

Work = Callable[[Watch], Morning]

_AWAITED = "_daily_run"


class _Run:
    def __init__(self, work: Work) -> None:
        self.future: Future[Morning] = Future()
        self.status = 0.0, "Starting the run"
        threading.Thread(target=self._carry_out, args=[work], daemon=True).start()

    def _carry_out(self, work: Work) -> None:
        try:
            self.future.set_result(work(self._watch))
        except Exception as error:
            self.future.set_exception(error)

    @contextmanager
    def _watch(self, label: str) -> Iterator[Progress]:
        def report(done: int, total: int) -> None:
            counted = f": {done:,} of {total:,}" if total > 1 else ""
            self.status = min(done / max(total, 1), 1.0), label + counted

        yield report


_runs: dict[Path, _Run] = {}
_lock = threading.Lock()


def is_running(space: Workspace) -> bool:
    return space.folder in _runs and not _runs[space.folder].future.done()


def start(space: Workspace, work: Work) -> None:
    """A second click, or a second tab, joins the run that is under way."""
    with _lock:
        if not is_running(space):
            _runs[space.folder] = _Run(work)
        st.session_state[_AWAITED] = _runs[space.folder]


def report(space: Workspace, place: DeltaGenerator) -> Callable[[], None]:
    """Say once how the last run ended. Call the result at the page's end, to wait for one under way."""
    state = st.session_state
    if is_running(space):
        state[_AWAITED] = _runs[space.folder]
    run: _Run | None = state.get(_AWAITED)
    if run is None:
        return lambda: None
    if not run.future.done():
        bar = place.empty()
        bar.progress(*run.status)
        return lambda: _follow(run, bar)
    with place:
        try:
            st.caption(ui.literal(what_was_run(state.pop(_AWAITED).future.result())))
        except DataError as error:
            ui.message(f"The run stopped. {error}", "bad")
    return lambda: None


def _follow(run: _Run, bar: DeltaGenerator) -> None:
    """Each redraw of the bar lets Streamlit end this script, as for a click."""
    while not wait([run.future], timeout=0.25).done:
        bar.progress(*run.status)
    st.rerun()
