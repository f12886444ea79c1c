"""Where does the risk come from?"""

import streamlit as st

from dar_app.charts.portfolio import contributions_chart
from dar_app.dashboard import (
    link,
    overview_sections,
    portfolio_positions,
    portfolio_sections,
    portfolio_source,
    router,
    ui,
)
from dar_app.tables.portfolio import contributions_table, worst_days_table
from dar_app.text import portfolio as words
from dar_app.text.forecast import forecast_title
from dar_core.basics.phrases import level_name
from dar_core.holdings.book import REPLAYED

view = router.enter()
st.title("Portfolio")
if st.session_state["source"] != portfolio_source.NAME:
    portfolio_sections.invitation()
    st.stop()

# The table is drawn first, so that it stays whatever stops the rest. Messages go beside it, since
# above it they would move it while someone types.
entry, answer = st.columns([1, 2.1], gap="large")
with entry:
    st.subheader("Positions")
    portfolio_positions.editor()
with answer:
    view.heading("")

book, units = view.source.book, view.units
assert book is not None
with answer:
    run = view.backtest()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(forecast_title(run))
        usual = words.usual_level(view.levels)
        level = link.buttons(
            "Level",
            view.levels,
            usual,
            key="parts_level",
            name=level_name,
            label_visibility="collapsed",
        )
    found = portfolio_sections.breakdown(book, run, level)
    portfolio_sections.answer(view, found)
    ui.forecast_warnings(run)
    ui.chart(contributions_chart(found, units), "parts")

# The verdict is worked out last, so that the parts never wait for it.
verdict_place = st.container()

st.subheader("Each position's part")
st.container(height=480 if len(book.amounts) > 12 else "content", border=False).html(
    contributions_table(found, units)
)
st.caption(ui.literal(f"{words.method_note(found)} {words.diversification(found, units)}"))

worst, about = st.columns([1.4, 1], gap="large")
with worst:
    st.subheader(f"The worst past {view.period}s")
    st.html(worst_days_table(book, units))
with about:
    st.subheader("What to know")
    ui.bullets([words.holdings(book), REPLAYED, *(n for n in book.notes if n not in book.warnings)])

with verdict_place:
    overview_sections.verdict_with_offer(view, view.assess(run).verdict)
