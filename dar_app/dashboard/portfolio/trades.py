"""The Portfolio page's part "Try a trade". Its trades are in the link, apart from the positions."""

import re
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.errors import DataError
from dar_core.basics.markup import table
from dar_core.basics.notes import Failure
from dar_core.basics.phrases import quoted
from dar_core.holdings.trading import Quantity, as_trades

from ... import sections
from ...text import trades as words
from ..shell import link, typed_numbers, ui
from ..shell.fields import UNITS
from ..shell.parameters import HEDGE, TRADES
from ..shell.view import View
from . import risk

_NAME, _AMOUNT = "_trade-name", "_trade-amount"
_COUNTED = re.compile(r"(.+?)\s*(?:shares?|contracts?|units?|lots?|face)", re.IGNORECASE)
_REMOVES: dict[str, Any] = {"icon": ":material/close:", "type": "tertiary"}


def entry(view: View) -> DeltaGenerator:
    """Draw the controls, and return the place for the result."""
    st.subheader("Try a trade")
    controls, result = st.columns([1, 2.1], gap="large")
    with controls, st.form("trade", border=False):
        st.text_input("Instrument", key=_NAME, placeholder="A ticker, held or not")
        st.text_input("Amount", key=_AMOUNT, placeholder="200k, -200k to sell, or 50 shares")
        with st.container(horizontal=True):
            st.form_submit_button("Try it", on_click=_add)
            tooltip = (
                "The amount of this instrument that leaves the least risk, after any other trades."
            )
            st.form_submit_button("Best hedge", on_click=_hedge, help=tooltip)
    with controls, st.container(gap=None):
        for name, size in view.spec.trades:
            key = f"_drop-{name}{UNITS * isinstance(size, Quantity)}"
            st.button(ui.literal(_deed(name, size)), key, on_click=_drop, args=[name, size], **_REMOVES)
        if view.spec.hedge:
            deed = ui.literal(f"Best hedge in {quoted(view.spec.hedge)}")
            st.button(deed, "_no-hedge", on_click=link.choose, args=[(HEDGE, "")], **_REMOVES)
    if not view.spec.trades and not view.spec.hedge:
        result.caption("See the VaR and ES before and after a trade. Your positions stay as they are.")
    return result


def result(view: View, place: DeltaGenerator, section: sections.Trades) -> None:
    subject, units = section.assessment.subject, view.units
    with place:
        if isinstance(found := section.assessment.effect, Failure):
            ui.message(found, "fair")
            return
        level = link.get(risk.level_field(view))
        st.markdown(ui.literal(words.finding(subject, found, level, units)))
        if found.warnings:
            ui.messages(found.warnings, "fair")
        st.html(table(words.header(found), words.rows(found, units, view.levels)))
        if note := words.hedge_note(subject, units):
            st.caption(ui.literal(note))


def _add() -> None:
    if not (name := _name()):
        return
    try:
        if not st.session_state[_AMOUNT].strip():
            raise DataError("Type an amount too, negative for a sale.")
        trades = as_trades([*link.get(TRADES), (name, _size(st.session_state[_AMOUNT]))])
    except DataError as error:
        link.current().refusals.append(str(error))
        return
    link.choose((TRADES, trades))
    st.session_state[_NAME] = st.session_state[_AMOUNT] = ""


def _hedge() -> None:
    if name := _name():
        link.choose((HEDGE, name))
        st.session_state[_NAME] = ""


def _size(text: str) -> float | Quantity:
    """Money, unless a word such as "shares" follows the number."""
    if counted := _COUNTED.fullmatch(text.strip()):
        return Quantity(typed_numbers.read(counted[1], "quantity"))
    return typed_numbers.read(text)


def _deed(name: str, size: float | Quantity) -> str:
    if isinstance(size, Quantity):
        signed, shown = size.units, typed_numbers.shown(abs(size.units), "quantity") + UNITS
    else:
        signed, shown = size, typed_numbers.shown(abs(size))
    return f"{'Buy' if signed > 0 else 'Sell'} {shown} of {quoted(name)}"


def _drop(name: str, size: float | Quantity) -> None:
    link.choose((TRADES, tuple(trade for trade in link.get(TRADES) if trade != (name, size))))


def _name() -> str:
    if not (name := str(st.session_state[_NAME]).strip()):
        link.current().refusals.append("Type the instrument first.")
    return name
