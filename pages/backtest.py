"""Which tests pass, and when did the model fail?"""

from dataclasses import replace

import streamlit as st

from dar_app.charts.backtest import basel_chart, years_chart
from dar_app.dashboard import backtest_controls, router, sidebar, ui
from dar_app.tables.backtest import exceptions_table, paper_table, tests_table
from dar_app.tables.verdict import answers_panel, rules_table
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
with_rules = st.session_state.get("rules", st.query_params.get("rules") == "true")
assessment = replace(view.assess(run, *period), with_rules=with_rules)
with controls:
    st.space("stretch")
    backtest_controls.downloads(replace(view.assess(run), with_rules=with_rules), assessment)
with answer:
    ui.verdict_box(assessment.verdict)
    st.html(answers_panel(assessment.verdict))
    ui.failed_fits(run)

tests = assessment.tests.loc[list(settings.levels)]
st.html(tests_table(assessment, settings.levels))
st.caption(
    f"{count(len(assessment.days), 'forecast')}, {span(assessment.days)}; "
    f"{schedule(run, view.period)}. "
    f"A single test fails when its p-value is below {level_name(settings.size)}. Among so many, a few "
    "fail by chance, which the verdict allows for."
)
if st.toggle("Show the supervisors' counts (FRTB, UCITS)", key="rules", **sidebar.IN_URL):
    st.html(rules_table(assessment.rules))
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
