"""Where does the risk come from?"""

from functools import partial

import streamlit as st

import dar_core as dc
from dar_app import sections
from dar_app.dashboard import (
    fund_saving,
    holdings_sheet,
    overview_sections,
    portfolio_sections,
    portfolio_table,
    portfolio_trades,
    router,
)

view = router.enter()
st.title("Portfolio")
if view.is_fund_record:  # A fund whose positions could not be had.
    view.heading("")
if not isinstance(view.spec.source, dc.FromPositions):
    portfolio_sections.invitation()
    st.stop()

# The table is drawn first, so that it stays whatever stops the rest. Messages go beside it, since
# above it they would move it while someone types.
entry, answer = st.columns([1, 2.1], gap="large")
with entry:
    st.subheader("Positions")
    if view.is_fund_book:
        portfolio_table.show_recorded(view.spec.source)
    else:
        portfolio_table.show(view.book)
        fund_saving.show(view)
if not view.is_fund_book:
    holdings_sheet.terms()
with answer:
    view.heading("", with_next=True)
    assessment = view.assessment().on_all_days()

# The verdict is worked out last, so that the parts never wait for it.
verdict_place, parts_place = st.container(), st.container()
trades_place = portfolio_trades.entry(view)
ways: sections.Ways[None] = {
    sections.Parts: partial(portfolio_sections.parts, view, answer, parts_place),
    sections.Trades: partial(portfolio_trades.result, view, trades_place),
    sections.WorstDays: partial(portfolio_sections.worst_days, view),
}
sections.draw(assessment, ways)
with verdict_place:
    overview_sections.verdict_with_offer(view, view.verdict(assessment))
