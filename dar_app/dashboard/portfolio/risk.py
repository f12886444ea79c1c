"""The parts of the Portfolio page."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dar_core.basics.notes import Failure
from dar_core.basics.phrases import level_name
from dar_core.holdings.analytics.contributions import Breakdown, beyond_all, break_down
from dar_core.holdings.book import REPLAYED, Portfolio
from dar_core.risk.result import Backtest
from dar_core.runs.sources import FromPositions

from ... import sections
from ...charts.portfolio import contributions_chart
from ...tables.portfolio import contributions_table, groups_table, worst_days_table
from ...text import portfolio as words
from ...text.forecast import forecast_title
from ..shell import controls, link, ui, waiting
from ..shell.fields import OneOf
from ..shell.parameters import SOURCE, by_field, start_portfolio
from ..shell.view import View
from ..sources import portfolio_source


def invitation() -> None:
    st.markdown(
        "Type or upload your positions, long or short, to see where their risk comes from. The "
        "portfolio then is the series on every page, until you choose other data in the sidebar."
    )
    st.button("Build a portfolio", on_click=_build, type="primary")


def _build() -> None:
    link.choose((SOURCE, portfolio_source.NAME))
    start_portfolio(link.current())


def level_field(view: View) -> OneOf:
    """A fund opens on the level that Monitor shows."""
    first = view.levels[0] if view.is_fund_book else words.usual_level(view.levels)
    return OneOf("parts_level", "Level", first, view.levels, level_name)


def parts(view: View, answer: DeltaGenerator, below: DeltaGenerator, section: sections.Parts) -> None:
    """The figures and their chart go in the ``answer``, and the tables ``below``."""
    book, run, units = section.book, section.run, view.units
    with answer:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(forecast_title(run))
            level = controls.buttons(level_field(view), label_visibility="collapsed")
        found = _breakdown(book, run, level)
        _answer(view, found)
        ui.forecast_warnings(run)
        ui.chart(contributions_chart(found, units), "parts")
    with below:
        _tables(view, section, found)


def _tables(view: View, section: sections.Parts, found: Breakdown) -> None:
    book, units, level = section.book, view.units, found.whole.level
    source = view.spec.source
    assert isinstance(source, FromPositions)
    with ui.title_row("Where the risk is", "parts"):
        controls.menu(by_field(source), width=200, label_visibility="collapsed")
    sections.draw(section.assessment, {sections.Groups: partial(_groups, view, level)})
    box = st.container(height=480 if len(book.amounts) > 12 else "content", border=False)
    box.html(contributions_table(found, units))
    for warning in beyond_all(found.alone):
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


def _groups(view: View, level: float, section: sections.Groups) -> None:
    if isinstance(found := section.assessment.grouping(level), Failure):
        ui.message(found, "fair")
        return
    st.markdown(ui.literal(words.group_finding(found)))
    st.html(groups_table(found, view.units))
    for warning in found.warnings:
        ui.message(warning, "fair")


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
    for warning in found.on_days:
        ui.message(warning, "fair")
