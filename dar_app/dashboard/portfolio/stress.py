"""The parts of the Stress page."""

import streamlit as st

from dar_core.basics.errors import DataError
from dar_core.basics.markup import table
from dar_core.basics.notes import Failure
from dar_core.holdings.stress.wording import EXAMPLE
from dar_core.readers.scenarios import scenarios_in
from dar_core.runs.stress import OF_A_DESK, Stress

from ... import sections
from ...charts.stress import losses_chart
from ...tables.stress import dated_table
from ...text import stress as words
from ..shell import controls, days_left_out, link, ui
from ..shell.fields import OneOf
from ..shell.parameters import REPLAY, SHOCKS, STILL

_TYPED, _FILE = "_typed-shocks", "_shocks-file"


def of_a_desk() -> None:
    ui.message(OF_A_DESK)


def show(section: sections.Crises, can_leave_out: bool) -> None:
    stress = section.stress
    if stress.problem:
        ui.message(stress.problem)
    else:
        st.markdown(f"**{ui.literal(words.headline(stress))}**")
    if stress.subject.no_after:
        ui.message(stress.subject.no_after, "bad")
    ui.chart(losses_chart(stress), "stress")
    on_today = [note for note in section.run.next_warnings if note not in stress.subject.data.faults]
    if warnings := [note for note in (*stress.notes, *on_today) if not note.days]:
        ui.messages(warnings, "fair")
    on_days = [note for note in stress.notes if note.days]
    days_left_out.warnings(on_days, can_act=can_leave_out)
    if not stress.problem:
        _episodes(stress)
        _shocks(stress)
    st.subheader("Stressed VaR and ES")
    st.html(dated_table(words.stressed_rows(stress)))
    basis = "The stressed figures are those of the 250 days in a row with the largest one-day VaR."
    st.caption(ui.literal(stress.stressed if isinstance(stress.stressed, Failure) else basis))


def _episodes(stress: Stress) -> None:
    st.subheader("Past episodes")
    st.html(dated_table(words.episode_rows(stress)))
    st.caption(ui.literal(words.episode_notes(stress)))
    own, is_book = words.own_replay(stress), stress.subject.book is not None
    choice, answer = st.columns([1, 1.6], gap="large")
    with choice:
        for field, place in zip(REPLAY, st.columns(2), strict=True):
            controls.date(field, place)
        first, last = map(link.get, REPLAY)
        if (first or last) and not own:
            st.caption("Give two dates, the earlier first.")
        reached = {found.episode.name: found for found in stress.replays if not found.problem}
        shown = own or stress.worst
        if is_book and shown and not own:
            name = controls.menu(
                OneOf("episode", "Who lost most in", shown.episode.name, list(reached))
            )
            shown = reached[name]
    with answer:
        if shown and (is_book or own):
            st.markdown(ui.literal(words.replay_sentence(stress, shown)))
        if shown and is_book and shown.by_position is not None:
            st.html(table(*words.position_rows(stress, shown.by_position), "summed"))


def _shocks(stress: Stress) -> None:
    st.subheader("Your own shocks")
    typed = "\n".join(link.get(SHOCKS))
    if st.session_state.get(_TYPED) != typed:
        st.session_state[_TYPED] = typed
    entry, choices = st.columns([1.6, 1], gap="large", vertical_alignment="bottom")
    entry.text_area(
        "Shocks, with one scenario on each line",
        key=_TYPED,
        on_change=lambda: _take(st.session_state[_TYPED].splitlines()),
        placeholder=words.example_shock(stress),
        height=90,
        help="A holding, an index, a yield, a currency or a Yahoo symbol, and its move in % or bp. "
        f"With prices for all three: {EXAMPLE}.",
    )
    with choices:
        controls.toggle(STILL, help="Otherwise it follows the shocks, by its five-day betas on them.")
        with st.popover("Read a file of shocks"):
            st.file_uploader("A text file", ["txt", "csv"], key=_FILE, on_change=_take_file)
    for found, text in words.each_shock(stress):
        if isinstance(found, Failure):
            ui.message(text, "bad")
            continue
        st.markdown(ui.literal(text))
        moves, positions = st.columns([1, 1.3], gap="large")
        moves.html(table(*words.move_rows(found)))
        if stress.subject.book:
            positions.html(table(*words.position_rows(stress, found.by_position), "summed"))
        if doubts := [note for note in found.notes if note.serious]:
            ui.messages(doubts, "fair")
        if remarks := [note for note in found.notes if not note.serious]:
            st.caption(ui.literal(" ".join(remarks)))


def _take(lines: list[str] | tuple[str, ...]) -> None:
    link.choose((SHOCKS, tuple(filter(None, map(str.strip, lines)))))


def _take_file() -> None:
    if file := st.session_state[_FILE]:
        try:
            _take(scenarios_in(file.getvalue()))
        except DataError as error:
            link.current().refusals.append(f"The file of shocks cannot be read. {error}")
