"""How was my file read, and is anything wrong with it?"""

import streamlit as st

from dar_app.charts.series import prices_chart, returns_chart
from dar_app.dashboard.portfolio import holdings_sheet
from dar_app.dashboard.shell import days_left_out, router, spans, ui
from dar_app.tables.series import preview_table, statistics_table
from dar_core.runs.sources import FromPositions, FromSample, FromYahoo

view = router.enter()
top = st.container()
if isinstance(view.spec.source, FromPositions):
    recorded = view.spec.source.positions if view.is_fund_book else None
    holdings_sheet.show(view.book, recorded)  # First, so that it stays whatever stops the rest.
with top:
    view.heading("Data", about="data")
data, units = view.data, view.units

without = (
    data.no_ranges if data.no_ranges and data.no_ranges not in data.notes and not view.desk else ""
)
st.markdown(ui.literal(f"{data.reading} {without}".rstrip()))
if notes := [note for note in data.notes if not note.serious]:
    ui.bullets(notes)
elif not data.warnings:
    st.caption(
        "Nothing was left out, and the checks for gaps, stale prices and bad ticks found nothing."
    )

ui.missing_days(view.desk)
is_study = view.spec.source in (FromYahoo(), FromSample(), FromSample(ranges=True))
if view.can_leave_out and (view.spec.without or not is_study):
    days_left_out.editor(data, view.book is not None)

charts, figures = st.columns([2.2, 1], gap="large")
with charts:
    name = "Level" if data.in_amounts else "Price"
    title = units.heading if data.prices is None else f"{name}s"
    rows = spans.heading(title, data.returns.index, "data_span", recent=False)
    if data.prices is not None:
        ui.chart(prices_chart(data.prices.iloc[rows.start :], name), "prices")
        st.subheader(units.heading)
    ui.chart(returns_chart(data.returns.iloc[rows], units), "returns")
with figures:
    st.subheader("Summary")
    st.html(statistics_table(data))

if data.preview is not None:
    st.subheader("The file's first rows")
    st.html(preview_table(data.preview))
