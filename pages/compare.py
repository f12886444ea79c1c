"""Is it better than what I use now?"""

import streamlit as st

from dar_app.charts.comparison import differences_chart, model_bands_chart
from dar_app.dashboard import compare_controls, router, ui
from dar_app.tables.comparison import ranking_table
from dar_app.text.comparison import describe_standing
from dar_app.text.formats import span
from dar_core.phrases import count, level_name
from dar_core.validation.standing import standing

view = router.enter()
view.heading("Compare")
answer = st.container()
assessments, comparison, ours, level, left_out, finish = compare_controls.choose_and_run(view)
runs, own = {key: assessment.forecasts for key, assessment in assessments.items()}, assessments[ours]

with answer:
    if len(assessments) > 1 and not finish:
        names = {key: run.name for key, run in runs.items()}
        place = standing(comparison, ours, own.size)
        ui.verdict_box(describe_standing(place, names, ours, level))
    fitted = [assessment.backtest for assessment in assessments.values()]
    if failed := [f"{run.name}: {run.warnings[0]}" for run in fitted if run and run.failures]:
        ui.message(" ".join(failed), "fair")
st.html(ranking_table(assessments, comparison, level))
st.caption(
    " ".join(
        [
            f"The same {count(len(own.days), 'forecast')} for all, {span(own.days)}.",
            "A model whose losses come in a few bursts can stay in the confidence set when a "
            "steadier, better one is out.",
            *left_out,
        ]
    )
)
ui.fit_notes([f"{run.name}: {note}" for run in runs.values() for note in run.warnings])

with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader(
        "When each model gained", help=f"A line that falls is a model gaining on {own.forecasts.name}."
    )
    name = st.segmented_control(
        "Loss",
        ["Quantile", "FZ"],
        default="Quantile",
        required=True,
        key="loss",
        label_visibility="collapsed",
        bind="query-params",
    )
loss = "fz" if name == "FZ" else "quantile"
ui.chart(
    differences_chart(
        runs,
        comparison.running_differences(loss, ours),
        ours,
        view.units.loss_factor if loss == "quantile" else 1,
    ),
    "differences",
)

st.subheader(f"{level_name(level)} VaR bands", help="Click a name in the legend to hide it.")
ui.chart(model_bands_chart(runs, level, own.tested), "model-bands")

if finish:
    with answer:
        finish()
