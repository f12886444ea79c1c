"""Where does the risk come from?"""

from functools import partial

import streamlit as st

import dar_core as dc
from dar_app import sections
from dar_app.dashboard.backtest import overview
from dar_app.dashboard.monitor import fund_saving
from dar_app.dashboard.portfolio import holdings_sheet, risk, table, trades
from dar_app.dashboard.shell import router

view = router.enter()
st.title("Portfolio")
if view.is_fund_record:  # A fund whose positions could not be had.
    view.heading("")
if not isinstance(view.spec.source, dc.FromPositions):
    risk.invitation()
    st.stop()

# The table is drawn first, so that it stays whatever stops the rest. Messages go beside it, since
# above it they would move it while someone types.
entry, answer = st.columns([1, 2.1], gap="large")
with entry:
    st.subheader("Positions")
    if view.is_fund_book:
        table.show_recorded(view.spec.source)
    else:
        table.show(view.book)
        fund_saving.show(view)
if not view.is_fund_book:
    holdings_sheet.terms()
with answer:
    view.heading("", with_next=True)
    assessment = view.assessment().on_all_days()

# The verdict is worked out last, so that the parts never wait for it.
verdict_place, parts_place = st.container(), st.container()
trades_place = trades.entry(view)
ways: sections.Ways[None] = {
    sections.Parts: partial(risk.parts, view, answer, parts_place),
    sections.Trades: partial(trades.result, view, trades_place),
    sections.WorstDays: partial(risk.worst_days, view),
}
sections.draw(assessment, ways)
with verdict_place:
    overview.verdict_with_offer(view, view.verdict(assessment))
