"""One fund on the Monitor page: what happened, its history, and what is folded away."""

import pandas as pd
import streamlit as st

from dar_core.basics.days import day_label
from dar_core.basics.errors import DataError
from dar_core.basics.markup import table
from dar_core.basics.notes import DOUBT
from dar_core.limits.measures import LEVEL
from dar_core.monitoring import wording
from dar_core.monitoring.standing import Standing
from dar_core.monitoring.workspace import Workspace
from dar_core.record.entry import Entry
from dar_core.validation.forecasts import Forecasts

from ...charts.backtest import bands_chart
from ...charts.monitor import HEIGHT, history_chart, measures_of
from ...tables import monitor as tables
from ...text import monitor as words
from ..shell import controls, spans, ui
from ..shell.fields import OneOf

_MOST_UNSCROLLED = 10


def show(space: Workspace, standing: Standing) -> None:
    if (entry := standing.entry) is None:
        ui.message("This fund has never been run, so no limit is checked. Run the day.", "fair")
        return
    _today(standing, entry)
    history = space.history(standing.name)
    if not history.empty:
        try:
            forecasts = space.forecasts(standing.name)
        except DataError:  # The record has just been read, so it is an outcome that is lacking.
            forecasts = None
        _charts(space, standing, history, forecasts)
        if forecasts is not None:
            _exceptions(space, space.entry(standing.name), history, forecasts)
    if entry.change:
        with st.expander("The change of VaR, by position"):
            _scrolling(tables.change_table(entry), len(entry.change.by_market))
    revisions = space.history(standing.name, revisions=True)
    with st.expander("Revisions"):
        _scrolling(tables.revisions_table(revisions), len(revisions))
        st.caption(words.revisions_note(len(revisions), tables.MOST_REVISIONS))


def _today(standing: Standing, entry: Entry) -> None:
    if urgent := [*wording.breaches(entry), *entry.faults]:
        ui.messages(urgent, "bad")
    doubts = [note for note in entry.warnings if note.weight == DOUBT]
    if warnings := [*words.overdue(standing), *doubts]:
        ui.messages(warnings, "fair")
    if entry.status == "failed":
        return
    story, limits = st.columns([1, 1.15], gap="large")
    with story:
        ui.bullets(wording.story(entry))
    caveats = [note for note in entry.warnings if note.weight < DOUBT]
    story.caption(ui.literal(" ".join([f"{wording.provenance(entry)}.", *caveats])))
    if entry.limits:
        limits.html(table(wording.LIMITS_HEADER, wording.limit_rows(entry), "dense"))
    else:
        limits.caption("This fund has no limit. Add one to its table in funds.toml.")


def _charts(
    space: Workspace, standing: Standing, history: pd.DataFrame, forecasts: Forecasts | None
) -> None:
    measures = measures_of(history, space.limits(standing.name))
    tightest = standing.tightest.name if standing.tightest else ""
    name = tightest if tightest in measures else next(iter(measures))
    with ui.title_row("History", "fund-history"):
        if len(measures) > 1:
            field = OneOf("limit", "Limit", name, list(measures))
            name = controls.menu(field, width=240, label_visibility="collapsed")
        first = history.index[spans.choose(history.index, "fund_span")][0]
    left, right = st.columns(2, gap="large")
    with left:
        ui.chart(history_chart(name, measures[name], first), "fund-history")
    with right:
        if forecasts is None:
            st.caption("The P&L is shown here once a recorded forecast has its outcome.")
        else:
            days = forecasts.outcomes.index
            rows = slice(min(int(days.searchsorted(first)), len(days) - 1), None)
            bands = bands_chart(forecasts, [LEVEL], rows=rows).update_layout(height=HEIGHT)
            ui.chart(bands, "fund-bands")
    if note := words.late_note(history["late"]):
        st.caption(note)


def _exceptions(space: Workspace, entry: Entry, history: pd.DataFrame, forecasts: Forecasts) -> None:
    days = forecasts.outcomes.index[forecasts.exceptions[LEVEL]][::-1]
    if days.empty:
        return
    lacking = [day for day in days if day not in forecasts.comments]
    st.subheader("Exceptions")
    _scrolling(tables.exceptions_table(entry, days, history, forecasts), len(days))
    with st.expander("Write a comment", key=f"_commenting-{entry.name}"):
        labels = list(map(day_label, days))
        key = f"_comment_day-{entry.name}"
        st.session_state.setdefault(key, day_label(lacking[0] if lacking else days[0]))
        day = st.selectbox("Exception of", labels, key=key, width=160)
        _comment_form(space, entry.name, day, forecasts.comments.get(pd.Timestamp(day), ""))


def _comment_form(space: Workspace, fund: str, day: str, written: str) -> None:
    """Each exception has a box of its own, so that a text cannot land on another fund or day."""
    state, key = st.session_state, f"_comment-{fund}-{day}"

    def save() -> None:
        try:
            space.comment(fund, day, state[key])
        except DataError as error:
            state["_comment_problem"] = str(error)

    with st.form(f"{key}-form", border=False):
        tooltip = "It appears in the backtest's report. An earlier comment stays on record."
        st.text_area("Comment", written, key=key, height=80, help=tooltip)
        st.form_submit_button("Save the comment", on_click=save)
    if problem := state.pop("_comment_problem", ""):
        ui.message(problem, "bad")


def _scrolling(html: str, rows: int) -> None:
    st.container(height=360 if rows > _MOST_UNSCROLLED else "content", border=False).html(html)
