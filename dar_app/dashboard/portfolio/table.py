"""The table in which positions are typed."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dar_core.basics.markup import table
from dar_core.basics.phrases import listed, quoted
from dar_core.holdings.book import Portfolio
from dar_core.holdings.positions import MEASURES
from dar_core.readers.positions.own_layout import SIZE_HEADERS
from dar_core.runs.sources import FromPositions

from ..shell import controls, typed_numbers, ui
from ..shell.parameters import VALUE
from . import positions
from .rows import Held, edited, row_from

_PLURALS = {"amount": "Amounts", "weight": "Weights", "quantity": "Quantities"}
_LAST_SHOWN_BACK = 3


def show(book: Portfolio | None) -> None:
    """``book`` is the portfolio as the table stands, where its prices were found."""
    held = positions.current()
    _measure(held, book)
    _table(held)
    _shown_back(held)
    if held.measure == "weight":
        _value(held)
    st.caption(
        ("This is an example: type over it, or upload your own. " if held.is_example else "")
        + "A negative size is a short. To remove a row, tick its left edge and press Delete."
    )
    if not positions.in_link(held):
        why = "An uploaded book" if held.sheet else f"A book of over {positions.MOST_IN_LINK} rows"
        st.caption(f"**A reload forgets this book.** {why} is not kept in the link: download it.")
    with st.container(horizontal=True, gap="xsmall"):
        positions.offer_file(held, book.base if book else None)
        st.button("Clear the table", on_click=positions.clear)
        if before := positions.previous():
            tooltip = "Bring back the book from before the last upload, clearing or change of measure."
            st.button("Undo", on_click=positions.replace_with, args=[before], help=tooltip)


def show_recorded(source: FromPositions) -> None:
    """A fund's positions, which leave the visitor's own where they are."""
    held = Held.of(source.positions, source.value or VALUE.default)
    rows = [[row.name, typed_numbers.shown(row.size or 0.0, held.measure)] for row in held.rows]
    box = st.container(height=420 if len(rows) > 11 else "content", border=False)
    box.html(table(["Name", SIZE_HEADERS[held.measure]], rows, "named"))
    st.caption("The record cannot be edited. To see what a change would do, try a trade below.")
    positions.offer_file(held, source.base)


def _measure(held: Held, book: Portfolio | None) -> None:
    """The same numbers in another measure are another book, so the visitor says which is meant."""
    state = st.session_state

    def ask() -> None:
        state["_positions_wanted"] = state["_positions_measure"]
        if not held.complete:
            answer(held._replace(measure=state["_positions_measure"]))

    def answer(new: Held | None) -> None:
        del state["_positions_wanted"]
        if new:
            positions.replace_with(new)

    state["_positions_measure"] = held.measure
    st.segmented_control(
        "Sizes are",
        MEASURES,
        required=True,
        format_func=_PLURALS.__getitem__,
        key="_positions_measure",
        on_change=ask,
        label_visibility="collapsed",
        width="stretch",
    )
    place = st.container()
    if (wanted := state.get("_positions_wanted", held.measure)) == held.measure:
        return
    converted = held.converted(wanted, book.unit_prices.dropna().to_dict() if book else {})
    was, will = (_PLURALS[measure].lower() for measure in (held.measure, wanted))
    with place.container(border=True, gap="xsmall"):
        if converted:
            st.markdown(f"Convert these {was} to {will}, or are the numbers {will} already?")
        else:
            st.markdown(
                f"These {was} cannot be converted, as a row has no price or is a derivative. "
                f"Are they {will} already?"
            )
        with st.container(horizontal=True, gap="xsmall"):
            if converted:
                st.button("Convert", on_click=answer, args=[converted], type="primary")
            st.button(f"They are {will}", on_click=answer, args=[held._replace(measure=wanted)])
            st.button("Cancel", on_click=answer, args=[None], type="tertiary")


def _table(held: Held) -> None:
    """Streamlit holds the edits against the rows and the height that it was first given.

    So neither changes while the table is on the screen.
    """
    state = st.session_state
    if "_positions_base" not in state:
        texts = (
            row.typed if row.size is None else typed_numbers.shown(row.size, held.measure)
            for row in held.rows
        )
        state["_positions_base"] = tuple(
            (row.name, text, row, text) for row, text in zip(held.rows, texts, strict=True)
        )
        state["_positions_edition"] = state.get("_positions_edition", 0) + 1
    base, key = state["_positions_base"], f"_positions_table_{state['_positions_edition']}"
    with st.container(key="positions"):
        st.data_editor(
            pd.DataFrame([cells[:2] for cells in base], columns=["name", "size"], dtype="string"),
            column_config={
                "name": st.column_config.TextColumn("Ticker", width=100, max_chars=80),
                "size": st.column_config.TextColumn(
                    SIZE_HEADERS[held.measure], width=100, max_chars=40, alignment="right"
                ),
            },
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            key=key,
            on_change=lambda: _take(base, state[key]),
        )


def _take(base: tuple[tuple[Any, ...], ...], edits: Mapping[str, Any]) -> None:
    held = positions.current()
    read = partial(typed_numbers.read, measure=held.measure)
    rows = []
    for name, text, *first in edited(base, edits):
        was, shown = first or (None, "")
        rows.append(row_from(name, text, was, shown, read))
    positions.keep(held._replace(rows=tuple(rows)))


def _shown_back(held: Held) -> None:
    """A cell keeps its text as it was typed, so the amount that it stands for is given below."""
    if unread := [quoted(row.typed) for row in held.rows if row.typed and row.size is None]:
        examples = "12.5 or -3%" if held.measure == "weight" else "250,000, 250k or (1.5m)"
        ui.message(f"{listed(unread)} cannot be read as a size. Write it like {examples}.", "fair")
    readings = [
        f"{quoted(row.typed)} as {shown}"
        for row in held.rows
        if row.typed
        and row.size is not None
        and (shown := typed_numbers.shown(row.size, held.measure)) != row.typed
    ]
    if readings:
        st.caption(ui.literal(f"Read {'; '.join(readings[-_LAST_SHOWN_BACK:])}."))


def _value(held: Held) -> None:
    def take(value: float) -> None:
        positions.keep(positions.current()._replace(value=value))

    controls.typed_amount(VALUE, held.value, take)
