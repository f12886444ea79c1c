"""Which tests pass, and when did the model fail?"""

from dataclasses import replace

import streamlit as st

from dar_app.charts.backtest import basel_chart, years_chart
from dar_app.dashboard import backtest_controls, link, router, spans, ui
from dar_app.tables.backtest import exceptions_table, paper_table, tests_table
from dar_app.tables.verdict import answers_panel, rules_table
from dar_app.text.forecast import calibration_note, horizon_note
from dar_app.text.formats import schedule, span
from dar_app.text.paper import paper_caveat
from dar_core.basics.phrases import count, level_name
from dar_core.study import sp500
from dar_core.validation import basel
from dar_core.validation.exceptions import exception_list

view = router.enter()
view.heading("Backtest")
run, levels = view.forecasts(), view.levels

answer = st.container()
controls = st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    period = backtest_controls.choose_period(view)
assessment = view.assess(run, *period)
fitted = assessment.backtest
with answer:
    ui.verdict_box(assessment.verdict)
    st.html(answers_panel(assessment.verdict))
    if fitted:
        ui.failed_fits(fitted)

st.html(tests_table(assessment, levels))
st.caption(
    f"{count(len(assessment.days), 'forecast')}, {span(assessment.days)}; "
    f"{schedule(fitted, view.period) if fitted else 'as the file gives them'}. "
    f"A single test fails when its p-value is below {level_name(assessment.size)}. Among so many, "
    "a few fail by chance, which the verdict allows for. "
    + (f"{horizon_note(fitted)} {calibration_note(fitted)}" if fitted else "")
)
if with_rules := link.toggle("Show the supervisors' counts (FRTB, UCITS)", key="rules"):
    st.html(rules_table(assessment.rules))
with controls:
    st.space("stretch")
    backtest_controls.downloads(replace(view.assess(run), with_rules=with_rules), assessment)
ui.missing_days(view.desk)
if fitted:
    ui.run_notes(fitted)
if fitted and assessment.whole and sp500.covers_study(fitted):
    st.subheader("Beside the paper")
    st.html(paper_table(assessment.tests.loc[list(levels)]))
    st.caption(paper_caveat(fitted))

st.subheader("Exceptions by year" if view.data.dated else "Exceptions over time")
ui.chart(years_chart(run, levels, assessment.tested), "years")

level = backtest_controls.choose_level(levels)
listing = st.container()
if run.horizon == 1 and len(assessment.days) > basel.DAYS:
    timeline, listing = st.columns([1.35, 1], gap="large")
    with timeline:
        days = assessment.days[basel.DAYS - 1 :]
        shown = spans.heading("Basel's traffic light", days, "basel_span", recent=False)
        ui.chart(basel_chart(run, level, assessment.tested, shown), "basel")
with listing:
    st.subheader("Every exception")
    if len(found := exception_list(run, level, assessment.tested)):
        box = st.container(height=310 if len(found) > 8 else "content", border=False)
        box.html(exceptions_table(found, level, view.units))
    else:
        st.caption(f"There is none at {level_name(level)}.")
