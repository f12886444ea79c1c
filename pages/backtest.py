"""Which tests pass, and when did the model fail?"""

import streamlit as st

from dar_app.charts.backtest import basel_chart, years_chart
from dar_app.dashboard import backtest_controls, router, ui
from dar_app.tables.backtest import exceptions_table, paper_table, verdict_table
from dar_app.text.formats import schedule, span
from dar_app.text.paper import paper_caveat
from dar_core.phrases import count, level_name
from dar_core.study import sp500
from dar_core.validation import basel
from dar_core.validation.exceptions import exception_list

view = router.enter()
view.heading("Backtest")
run, settings = view.backtest(), view.settings

answer = st.container()
controls = st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    period = backtest_controls.choose_period(view)
assessment = view.assess(run, *period)
with controls:
    st.space("stretch")
    backtest_controls.downloads(view.assess(run), assessment)
with answer:
    ui.verdict_box(assessment.verdict)
    ui.failed_fits(run)

tests = assessment.tests.loc[list(settings.levels)]
st.html(verdict_table(tests, settings.size, view.period))
st.caption(
    f"{count(len(assessment.days), 'forecast')}, {span(assessment.days)}; "
    f"{schedule(run, view.period)}. "
    f"A test fails when its p-value is below {level_name(settings.size)}."
)
ui.run_notes(run)
if assessment.whole and sp500.covers_study(run):
    st.subheader("Beside the paper")
    st.html(paper_table(tests))
    st.caption(paper_caveat(run))

st.subheader("Exceptions by year" if view.data.dated else "Exceptions over time")
ui.chart(years_chart(run, settings.levels, assessment.tested), "years")

level = backtest_controls.choose_level(settings.levels)
timeline, listing = st.columns([1.35, 1], gap="large")
with timeline:
    st.subheader("Basel's traffic light over time")
    if len(assessment.days) > basel.DAYS:
        ui.chart(basel_chart(run, level, assessment.tested), "basel")
    else:
        st.caption(f"The timeline needs more than {basel.DAYS} forecasts.")
with listing:
    st.subheader("Every exception")
    if len(found := exception_list(run, level, assessment.tested)):
        st.container(height=300, border=False).html(exceptions_table(found, level, view.units))
    else:
        st.caption(f"There is none at {level_name(level)}.")
