"""The parts of the Portfolio page."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.phrases import level_name
from dar_core.holdings.book import REPLAYED, Portfolio
from dar_core.holdings.breakdown import Breakdown, break_down
from dar_core.risk.result import Backtest

from .. import sections
from ..charts.portfolio import contributions_chart
from ..tables.portfolio import contributions_table, worst_days_table
from ..text import portfolio as words
from ..text.forecast import forecast_title
from . import controls, link, portfolio_source, ui, waiting
from .fields import OneOf
from .parameters import FILL, SOURCE
from .view import View


def invitation() -> None:
    st.markdown(
        "Type or upload your positions, long or short, to see where their risk comes from. The "
        "portfolio then is the series on every page, until you choose other data in the sidebar."
    )
    st.button(
        "Build a portfolio",
        on_click=link.choose,
        args=[(SOURCE, portfolio_source.NAME), (FILL, True)],
        type="primary",
    )


def parts(view: View, answer: DeltaGenerator, section: sections.Parts) -> None:
    """The figures and their chart go in the ``answer``, and the table where the page stands."""
    book, run, units = section.book, section.run, view.units
    with answer:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(forecast_title(run))
            field = OneOf(
                "parts_level", "Level", words.usual_level(view.levels), view.levels, level_name
            )
            level = controls.buttons(field, label_visibility="collapsed")
        found = _breakdown(book, run, level)
        _answer(view, found)
        ui.forecast_warnings(run)
        ui.chart(contributions_chart(found, units), "parts")
    st.subheader("Each position's part")
    box = st.container(height=480 if len(book.amounts) > 12 else "content", border=False)
    box.html(contributions_table(found, units))
    for warning in found.warnings:
        ui.message(warning, "bad")
    st.caption(ui.literal(f"{words.method_note(found)} {words.diversification(found, units)}"))


def worst_days(view: View, section: sections.WorstDays) -> None:
    book = section.book
    worst, about = st.columns([1.4, 1], gap="large")
    with worst:
        st.subheader(f"The worst past {view.period}s")
        st.html(worst_days_table(book, view.units))
    with about:
        st.subheader("What to know")
        ui.bullets([words.holdings(book), REPLAYED, *(note for note in book.notes if not note.serious)])


def _breakdown(book: Portfolio, run: Backtest, level: float) -> Breakdown:
    """Two portfolios with the same series share a run, so the key has the positions too."""
    return waiting.result(
        ("breakdown", run, tuple(book.amounts.items()), level),
        lambda progress: break_down(book, run, level, progress),
        "Fitting each asset",
        size=2**17 + 200 * len(book.amounts),
    )


def _answer(view: View, found: Breakdown) -> None:
    units, whole, name = view.units, found.whole, level_name(found.whole.level)
    figures = [
        (f"{name} VaR", -whole.quantile, "The portfolio's own forecast, as on the Overview."),
        (f"{name} ES", -whole.shortfall, "The mean loss when the VaR is exceeded."),
        ("Diversification", found.gain["quantile"], words.diversification(found, units)),
    ]
    with st.container(horizontal=True):
        for label, value, tooltip in figures:
            st.metric(label + units.in_currency, units.show(value), help=tooltip, border=True)
    st.markdown(ui.literal(words.finding(found, units)))
