"""Two lists of a portfolio's rows: as they were read, and with the terms that can be set for each."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from dar_core.basics import markup
from dar_core.basics.errors import DataError
from dar_core.holdings.book import DEFAULT_VALUE, Portfolio
from dar_core.holdings.factors.types import PROXY_TYPES
from dar_core.holdings.instruments import instrument_for
from dar_core.holdings.positions import KINDS, Holding, Positions
from dar_core.readers.positions.own_layout import SIZE_HEADERS

from ..shell import typed_numbers, ui
from . import positions
from .rows import Held, Row
from .terms import read_term

_KIND = st.column_config.SelectboxColumn(options=KINDS, required=True)
_PROXY_TYPE = st.column_config.SelectboxColumn(
    options=PROXY_TYPES, help="Whether the Proxy is a price or a yield, where its name does not say."
)


def show(book: Portfolio | None, recorded: Positions | None = None) -> None:
    """It is shown without a ``book`` too, since a wrong symbol may be why there is none.

    A fund's ``recorded`` positions cannot be edited.
    """
    held = Held.of(recorded, DEFAULT_VALUE) if recorded else positions.current()
    if not (rows := held.complete):
        return
    st.subheader("Each row, as it was read")
    holdings = held.holdings()
    found = book.last_prices if book else {}
    table = pd.DataFrame(
        {
            "Name": [row.name for row in holdings],
            "Symbol": [row.symbol for row in holdings],
            "Kind": [row.kind for row in holdings],
            SIZE_HEADERS[held.measure]: [
                typed_numbers.shown(row.size or 0.0, held.measure) for row in rows
            ],
            "Currency": [row.currency for row in holdings],
            "Sheet's price": pd.Series([row.price for row in holdings], dtype=float),
            "Price found": pd.Series([found.get(row.asset) for row in holdings], dtype=float),
            "In the figures": [_standing(row, book) for row in holdings],
        }
    )
    table = table.drop(
        columns=[name for name in ("Currency", "Sheet's price") if table[name].isna().all()]
    )
    number = st.column_config.NumberColumn(format="localized")
    _editor(
        "recorded" if recorded else "read",
        held,
        table.astype({"Symbol": "string"}),
        {
            "Name": st.column_config.TextColumn(width=120),
            "Symbol": st.column_config.TextColumn(
                max_chars=24, help="Yahoo's. Type over it to correct it."
            ),
            "Kind": _KIND,
            "In the figures": st.column_config.TextColumn(width=110),
            SIZE_HEADERS[held.measure]: st.column_config.TextColumn(alignment="right"),
            **dict.fromkeys(["Sheet's price", "Price found"], number),
        },
        editable=[] if recorded else ["Symbol", "Kind"],
    )
    if not recorded:
        st.caption("Type over a symbol to correct it.")
    if book:
        _reasons(book, holdings)


def _reasons(book: Portfolio, holdings: list[Holding]) -> None:
    """A cell of the editor cannot wrap, so what takes a sentence stands below it."""
    reasons = {**book.price_doubts, **book.left_out}
    rows = dict.fromkeys((row.name, reasons[row.asset]) for row in holdings if row.asset in reasons)
    if rows:
        box = st.container(height=300 if len(rows) > 6 else "content", border=False)
        box.html(markup.table(["Name", "Why it is left out, or in doubt"], rows, "left prose"))


def terms() -> None:
    """The columns that only some positions need."""
    held = positions.current()
    title = "More columns: currency, kind, proxy, duration, delta and hedge"
    fold = st.expander(title, key="_terms_open", on_change="rerun")
    if not (fold.open and held.complete):
        return
    rows = held.holdings()
    table = pd.DataFrame(
        {
            "Name": [row.name for row in rows],
            "Kind": [row.kind for row in rows],
            "Currency": [row.currency for row in rows],
            "Proxy": [row.proxy for row in rows],
            "Duration": [_figure(row.duration) for row in rows],
            "Delta": [_figure(row.delta) for row in rows],
        },
        dtype="string",
    ).assign(Hedged=[row.hedged for row in rows])
    table["Proxy type"] = pd.array([row.proxy_type for row in rows], "string")
    if held.measure == "quantity":
        table["Multiplier"] = pd.array([_figure(row.multiplier) for row in rows], "string")
    tooltips = {
        "Multiplier": "The units of the underlying in one future or option.",
        "Currency": "That of its price, or of the cash. Left empty, it is what the prices say.",
        "Proxy": "A series that stands for it: a similar asset, a future's or an option's underlying, "
        "or a bond's yield.",
        "Duration": "A bond's modified duration, in years.",
        "Delta": "An option's delta, from −1 to 1.",
    }
    columns = {
        name: st.column_config.TextColumn(max_chars=80, help=text) for name, text in tooltips.items()
    }
    hedged = st.column_config.CheckboxColumn(help="Its currency risk has been removed.")
    choices = {"Kind": _KIND, "Proxy type": _PROXY_TYPE, "Hedged": hedged}
    with fold:
        _editor("terms", held, table, columns | choices, list(table)[1:])


def _figure(value: float | None) -> str | None:
    return None if value is None else typed_numbers.shown(value, "quantity")


def _editor(
    name: str, held: Held, table: pd.DataFrame, columns: Mapping[str, Any], editable: list[str]
) -> None:
    """Streamlit holds the edits by each row's place, so other rows need another table."""
    state = st.session_state
    rows = hash(
        (positions.books_so_far(), state.get("_terms_refused"), *(row.name for row in held.complete))
    )
    key = f"_holdings_{name}_{rows}"
    st.data_editor(
        table,
        column_config=columns,
        disabled=[column for column in table if column not in editable],
        hide_index=True,
        placeholder="",
        key=key,
        on_change=lambda: _take(held.complete, state[key]["edited_rows"]),
    )
    if problem := state.pop("_terms_problem", ""):
        ui.toast(problem)


def _standing(row: Holding, book: Portfolio | None) -> str:
    if book is None or row.asset is None:
        return ""
    if row.asset in book.amounts:
        return "Yes, but check" if row.asset in book.price_doubts else "Yes"
    if row.asset in book.left_out:
        return "No"
    return "As riskless cash" if instrument_for(row).is_cash else "No, size is zero"


def _take(rows: list[Row], edits: Mapping[Any, Mapping[str, Any]]) -> None:
    state, held = st.session_state, positions.current()
    for place, cells in edits.items():
        for column, cell in cells.items():
            try:
                field = column.lower().replace(" ", "_")
                held = held.with_terms(rows[int(place)], {field: read_term(field, cell)})
            except DataError as error:
                # A new table shows the value that stands, in the place of the text that was refused.
                state.update(
                    _terms_problem=str(error), _terms_refused=state.get("_terms_refused", 0) + 1
                )
    positions.keep(held)
