"""Doubtful days on the pages: each warning with its button, and the days that were left out."""

import re
from collections.abc import Iterable, Sequence

import streamlit as st

from dar_core.basics.errors import DataError
from dar_core.basics.notes import FAULT, Note
from dar_core.market.omissions import as_omissions, in_words, those_days
from dar_core.market.returns import ReturnData

from . import link, ui
from .parameters import WITHOUT

_TYPED, _PROBLEM = "_days_typed", "_days_problem"


def warnings(notes: Iterable[Note], can_act: bool) -> None:
    """Each note that names days. Unless the page ``can_act`` on them, they have no button."""
    for number, note in enumerate(notes):
        tone = "bad" if note.weight == FAULT else "fair"
        if not can_act:
            ui.message(note, tone)
            continue
        row = st.container(horizontal=True, vertical_alignment="center")
        with row.container():
            ui.message(note, tone)
        row.button(
            f"Leave out {those_days(note.days)}",
            key=f"_leave-out-{note.code}-{number}-{'-'.join(note.days)}",
            on_click=_leave_out,
            args=[note.days],
            help=ui.literal(f"Forecast without {in_words(note.days)}. You can put days back."),
        )


def in_force(days: Sequence[str], can_act: bool) -> None:
    """The days that are left out, and the way back if the page ``can_act`` on them."""
    if not days:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="left-out"):
        st.caption(ui.literal(f"Left out on request: {in_words(days, 8)}."), width="content")
        if can_act:
            st.button("Put back", on_click=link.choose, args=[(WITHOUT, ())], type="tertiary")


def editor(data: ReturnData, is_portfolio: bool) -> None:
    """For a day that no check has doubted, and to put back one of several."""
    state, days = st.session_state, link.get(WITHOUT)
    if _PROBLEM not in state:
        state[_TYPED] = ", ".join(days)
    with st.expander("Leave out days"):
        example = "SHEL.L:2021-06-01" if is_portfolio else "2021-06-01"
        st.text_input(
            "Days to leave out",
            key=_TYPED,
            on_change=_take_typed,
            args=[None if is_portfolio else data],
            placeholder=f"{example}, 2021-08-02..2021-08-06",
        )
        if problem := state.pop(_PROBLEM, ""):
            ui.message(problem, "bad")
        st.caption("A close that the next one undoes is bridged. Any other day loses its return.")


def _leave_out(days: Sequence[str]) -> None:
    link.choose((WITHOUT, tuple(map(str, as_omissions([*link.get(WITHOUT), *days])))))


def _take_typed(series: ReturnData | None) -> None:
    """A day that the ``series`` lacks is refused here, so that the others stay in force."""
    typed = [text for text in re.split(r"(?<=\d) *[,;]", st.session_state[_TYPED]) if text.strip()]
    try:
        days = tuple(map(str, as_omissions(typed)))
        if series is not None and set(days) >= set(standing := link.get(WITHOUT)):
            series.without([day for day in days if day not in standing])
        link.choose((WITHOUT, days))
    except DataError as error:
        st.session_state[_PROBLEM] = str(error)
