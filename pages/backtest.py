"""Which tests pass, and when did the model fail?"""

import streamlit as st

from dar_app import paper
from dar_app.charts.backtest import basel_chart, years_chart
from dar_app.dashboard import router, testing, ui
from dar_app.formats import schedule, span
from dar_app.summaries import exception_list
from dar_app.tables import exceptions_table, paper_table
from dar_app.verdict_tables import verdict_table
from dar_core.phrases import count, level_name
from dar_core.validation import basel

view = router.enter()
view.heading("Backtest")
run, settings = view.backtest(), view.settings

answer = st.container()
controls = st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    period = testing.choose_period(view)
record = view.record(run, *period)
with controls:
    st.space("stretch")
    testing.downloads(view.record(run), record)
with answer:
    ui.verdict_box(record.verdict)
    ui.failed_fits(run)

tests = record.tests.loc[list(settings.levels)]
st.html(verdict_table(tests, settings.size, view.period))
st.caption(
    f"{count(len(record.days), 'forecast')}, {span(record.days)}; {schedule(run, view.period)}. "
    f"A test fails when its p-value is below {level_name(settings.size)}."
)
ui.run_notes(run)
if record.whole and paper.covers_study(run):
    st.subheader("Beside the paper")
    st.html(paper_table(tests))
    st.caption(paper.caveat(run))

st.subheader("Exceptions by year" if view.data.dated else "Exceptions over time")
ui.chart(years_chart(run, settings.levels, record.tested), "years")

level = testing.choose_level(settings.levels)
timeline, listing = st.columns([1.35, 1], gap="large")
with timeline:
    st.subheader("Basel's traffic light over time")
    if len(record.days) > basel.DAYS:
        ui.chart(basel_chart(run, level, record.tested), "basel")
    else:
        st.caption(f"The timeline needs more than {basel.DAYS} forecasts.")
with listing:
    st.subheader("Every exception")
    if len(found := exception_list(run, level, record.tested)):
        st.container(height=300, border=False).html(exceptions_table(found, level))
    else:
        st.caption(f"There is none at {level_name(level)}.")
