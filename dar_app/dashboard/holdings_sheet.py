"""The Data page's list of a portfolio's rows, as they were read, in which a symbol can be corrected."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from dar_core.holdings.book import Portfolio
from dar_core.holdings.positions import KINDS, Holding

from . import portfolio_positions as positions
from . import typed_numbers
from .portfolio_rows import Held, Row

_SIZES = {"amount": "Amount", "weight": "Weight, %", "quantity": "Quantity"}


def show(book: Portfolio | None) -> None:
    """It is shown without a ``book`` too, since a wrong symbol may be why there is none."""
    held = positions.current()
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
            _SIZES[held.measure]: [typed_numbers.shown(row.size or 0.0, held.measure) for row in rows],
            "Currency": [row.currency for row in holdings],
            "Sheet's price": pd.Series([row.price for row in holdings], dtype=float),
            "Price found": pd.Series([found.get(row.asset) for row in holdings], dtype=float),
            "In the figures": [_standing(row, book) for row in holdings],
        }
    )
    table = table.drop(
        columns=[name for name in ("Currency", "Sheet's price") if table[name].isna().all()]
    )
    editable = ["Symbol", "Kind"] if held.sheet else ["Symbol"]
    number = st.column_config.NumberColumn(format="localized")
    key = f"_holdings_{st.session_state.get('_holdings_edition', 0)}"
    st.data_editor(
        table.astype({"Symbol": "string"}),
        column_config={
            "Name": st.column_config.TextColumn(width=120),
            "Symbol": st.column_config.TextColumn(
                max_chars=24, help="Yahoo's. Type over it to correct it."
            ),
            "Kind": st.column_config.SelectboxColumn(options=KINDS, required=True),
            "In the figures": st.column_config.TextColumn(width=260),
            _SIZES[held.measure]: st.column_config.TextColumn(alignment="right"),
            **dict.fromkeys(["Sheet's price", "Price found"], number),
        },
        disabled=[name for name in table if name not in editable],
        hide_index=True,
        placeholder="",
        key=key,
        on_change=lambda: _correct(held, st.session_state[key]["edited_rows"]),
    )
    st.caption("Type over a symbol to correct it. A double click shows all of a cell.")


def _standing(row: Holding, book: Portfolio | None) -> str:
    if row.kind == "cash":
        return "Cash, which carries no risk"
    if book is None:
        return ""
    if row.asset in book.amounts:
        return (
            f"Yes, but check it. {doubt}"
            if (doubt := book.price_doubts.get(row.asset or ""))
            else "Yes"
        )
    return f"No. {book.left_out.get(row.asset or row.name, '')}".rstrip()


def _correct(held: Held, edits: Mapping[Any, Mapping[str, Any]]) -> None:
    places = [place for place, row in enumerate(held.rows) if row.name and row.size is not None]
    rows = list(held.rows)
    for shown, changes in edits.items():
        rows[places[int(shown)]] = _corrected(rows[places[int(shown)]], changes, held.sheet is not None)
    st.session_state["_holdings_edition"] = st.session_state.get("_holdings_edition", 0) + 1
    positions.keep(held._replace(rows=tuple(rows)))


def _corrected(row: Row, changes: Mapping[str, Any], from_sheet: bool) -> Row:
    """A typed row has no name but its symbol."""
    read = row.read or Holding(row.name, row.name, "security", 0.0)
    symbol = (changes["Symbol"] or "").strip().upper() or None if "Symbol" in changes else read.symbol
    if not from_sheet:
        return row._replace(name=symbol or row.name)
    return row._replace(read=replace(read, symbol=symbol, kind=changes.get("Kind") or read.kind))
