"""Which tests pass, and when did the model fail?"""

import streamlit as st

from dar_app import exports, paper
from dar_app.charts.backtest import years_chart
from dar_app.dashboard import router, ui
from dar_app.formats import level_name
from dar_app.summaries import exception_list
from dar_app.tables import exceptions_table, paper_table, verdict_table
from dar_app.verdict import verdict

view = router.enter()
view.heading("Backtest")
run, settings = view.backtest(), view.settings
tests = view.tests(run)

ui.verdict_box(verdict(tests, settings.size))
st.html(verdict_table(tests, settings.size))
if paper.covers_study(run):
    st.subheader("Beside the paper")
    st.html(paper_table(tests))
    st.caption(paper.caveat(run))
st.subheader("Exceptions by year")
ui.chart(years_chart(run, settings.levels), "years")
level = st.segmented_control(
    "Level", settings.levels, default=settings.levels[0], format_func=level_name, required=True
)
st.container(height=380).html(exceptions_table(exception_list(run, level), level))
st.download_button(
    "Daily forecasts (CSV)", lambda: exports.forecasts_csv(run), "forecasts.csv", on_click="ignore"
)
