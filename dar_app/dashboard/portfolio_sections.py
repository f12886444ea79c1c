"""The parts of the Portfolio page."""

import streamlit as st

from dar_core.basics.phrases import level_name
from dar_core.holdings.book import Portfolio
from dar_core.holdings.breakdown import Breakdown, break_down
from dar_core.risk.result import Backtest

from ..text import portfolio as words
from . import portfolio_source, sidebar, ui, waiting
from .view import View


def invitation() -> None:
    st.markdown(
        "Type or upload your positions, long or short, to see where their risk comes from. The "
        "portfolio then is the series on every page, until you choose other data in the sidebar."
    )
    chosen = {"source": portfolio_source.NAME}
    st.button("Build a portfolio", on_click=sidebar.apply, kwargs=chosen, type="primary")


def breakdown(book: Portfolio, run: Backtest, level: float) -> Breakdown:
    """Two portfolios with the same series share a run, so the key has the positions too."""
    return waiting.result(
        ("breakdown", run, tuple(book.amounts.items()), level),
        lambda progress: break_down(book, run, level, progress),
        "Fitting each asset",
        size=2**17,
    )


def answer(view: View, found: Breakdown) -> None:
    units, whole, name = view.units, found.whole, level_name(found.whole.level)
    figures = [
        (f"{name} VaR", -whole.quantile, "The portfolio's own forecast, as on the Overview."),
        (f"{name} ES", -whole.shortfall, "The mean loss when the VaR is exceeded."),
        ("Diversification", found.gain["quantile"], words.diversification(found, units)),
    ]
    with st.container(horizontal=True):
        for label, value, tooltip in figures:
            st.metric(label, units.show(value), help=tooltip, border=True)
    st.markdown(ui.literal(words.finding(found, units)))
