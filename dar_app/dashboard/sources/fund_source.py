"""The source "Fund": its recorded positions, or on the pages that judge, its recorded forecasts."""

from collections.abc import Hashable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

import dar_core as dc
from dar_core.basics.days import day_label
from dar_core.basics.phrases import quoted
from dar_core.monitoring.funds import source_of
from dar_core.record import database
from dar_core.record.entry import Entry
from dar_core.runs.loader import Loader

from ... import site_folder
from ..shell import controls, link, ui, waiting, workspace
from ..shell.fields import OneOf
from ..shell.parameters import FUND, HELD, SOURCE
from .source import Loaded, Picked

NAME = "Fund"

_JUDGING = ("backtest", "compare")
_BEFORE = "_source_before_fund"


def is_shown() -> bool:
    return bool(link.get(SOURCE) == NAME)


def choose(names: Sequence[str], shown: str, **more: Any) -> None:
    controls.menu(OneOf(FUND.key, FUND.label, shown, names), **more)


def pick(page: str) -> Picked:
    """Draw the choice of fund, unless the page has its own."""
    names, space = workspace.fund_names(), workspace.given()
    name = link.get(FUND) or next(iter(names), "")
    if page != "monitor":
        link.choose((FUND, name))
        if names:
            choose(names if name in names else [*names, name], name)
    record = dc.FromRecord(str(space.folder) if space else "", name)
    picked = Picked(record, lambda _: Loaded(problem=workspace.NONE_GIVEN), fund=name)
    if space is None:
        return picked
    try:
        if not space.funds and not name:
            raise dc.DataError("The workspace has no fund yet. The Monitor page says how to get one.")
        entry = space.entry(name)
        recorded = None if page in _JUDGING else space.spec(name)
    except dc.DataError as error:
        refused = Loaded(problem=str(error))
        return picked._replace(load=lambda _: refused)
    if recorded is None:
        return picked._replace(load=_forecasts)
    return picked._replace(source=recorded.source, load=partial(_positions, entry), recorded=recorded)


def note_other_source() -> None:
    """Keep the way back from a fund."""
    if not is_shown():
        st.session_state[_BEFORE] = link.get(SOURCE)


def open_on(page: str, name: str) -> None:
    link.choose((SOURCE, NAME), (FUND, name))
    go_to(page)


def go_to(page: str) -> None:
    st.switch_page(site_folder() / "pages" / f"{page}.py")


def bar(loaded: Loaded) -> None:
    """Above every page that shows a fund: which one, what of it, and the ways out."""
    what = f"Fund {quoted(link.get(FUND))}" if link.get(FUND) else "No fund"
    if loaded.entry:
        what += f": its positions, as recorded for {day_label(loaded.entry.date)}"
    elif loaded.subject:
        what += ": the forecasts on its record"
    if flags := _flags(link.get(FUND)):
        what += f". Its state: {', '.join(flags)}."
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="fund-bar"):
        st.markdown(ui.literal(what), width="stretch")
        if st.button("Back to Monitor", type="tertiary"):
            go_to("monitor")
        tooltip = "Go back to the data that you had before. A book that you typed or uploaded is kept."
        st.button("Leave the fund", on_click=_leave, type="tertiary", help=tooltip)


def retry() -> None:
    if kept := st.session_state.get("_fund_loader"):
        kept[1].retry()


def _flags(name: str) -> list[str]:
    """A fund whose last run failed, or is long past, must not look quiet away from Monitor either."""
    space = workspace.given()
    try:
        return [flag.text.lower() for flag in space.standing(name).flags] if space else []
    except dc.DataError:
        return []


def _leave() -> None:
    """After a reload, only the link says what there was before."""
    before = st.session_state.get(_BEFORE) or ("Portfolio" if link.get(HELD) else SOURCE.default)
    link.choose((SOURCE, before))


def _forecasts(spec: dc.Spec) -> Loaded:
    """The same subject is kept until the record grows, so that its tests are not made again."""
    source = spec.source
    assert isinstance(source, dc.FromRecord)
    now = source, _stamp(Path(source.folder) / database.FILE)
    kept: tuple[Hashable, Loaded] = st.session_state.get("_fund_record", (None, Loaded()))
    then, loaded = kept
    if then != now:
        loaded = Loaded().by(Loader(), spec)
        st.session_state["_fund_record"] = now, loaded
    return loaded


def _positions(entry: Entry, spec: dc.Spec) -> Loaded:
    """A loader remembers what it has read, so a new run or a changed file gets a new one."""
    source = source_of(spec)
    files = [Path(own.path) for own in (source.prices, source.rates) if isinstance(own, dc.FromFile)]
    now = entry.name, entry.date, entry.revision, *map(_stamp, files)
    then, loader = st.session_state.get("_fund_loader", (None, None))
    if then != now:
        loader = Loader(waiting.watch)
        st.session_state["_fund_loader"] = now, loader
    loaded = Loaded().by(loader, spec)
    return loaded._replace(entry=entry, can_retry=source.prices == "yahoo" and bool(loader.not_live()))


def _stamp(path: Path) -> Hashable:
    try:
        found = path.stat()
    except OSError:
        return None
    return path, found.st_ino, found.st_size, found.st_mtime_ns
