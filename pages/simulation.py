"""Does the estimator do what the paper says?"""

import streamlit as st

from dar_app.charts.simulation import errors_chart, law_chart, sample_chart
from dar_app.dashboard.backtest.simulation_controls import choose_and_run
from dar_app.dashboard.shell import router, ui
from dar_app.output import table_files
from dar_app.tables.simulation import accuracy_table
from dar_app.text.simulation import caveats, ceiling_note, design_of, finding

view = router.enter()
st.title("Simulation")
st.caption("Samples from a process whose parameters are known, each estimated in four ways.")
experiment, outcome, figures, path = choose_and_run(view)

ui.message(finding(experiment, figures))
if experiment.max_alpha is not None:
    ui.message(ceiling_note(experiment, figures), "fair" if experiment.excludes_truth else "none")
st.caption(caveats(experiment, figures))

title = ui.title_row(
    "Errors by estimator", "errors", "A box holds the middle half, and its whiskers 90%."
)
ui.table_downloads(title, table_files.simulation(figures, "simulation", design_of(experiment)))
for place, column in ui.in_columns(range(experiment.design.dynamics.size), 3):
    with column:
        ui.chart(errors_chart(experiment, outcome, place), f"errors-{place}")
st.html(accuracy_table(experiment, figures))

left, right = st.columns([1, 1.4], gap="large")
with left:
    st.subheader("The law")
    ui.chart(law_chart(experiment.law), "law")
with right:
    st.subheader("The first sample")
    ui.chart(sample_chart(path), "sample")
