"""Is it better than what I use now?"""

import streamlit as st

from dar_app.charts.comparison import differences_chart, model_bands_chart
from dar_app.dashboard.backtest import compare_controls, overview
from dar_app.dashboard.shell import router, spans, ui
from dar_app.tables.comparison import ranking_table
from dar_app.text.comparison import comparison_notes, headline, why_unscored
from dar_core.basics.phrases import level_name, quoted

view = router.enter()
view.heading("Compare")
answer = st.container()
contest = compare_controls.choose_and_run(view)
assessments, runs, comparison, ours, level, loss, left_out, finish = contest
entries, own = {key: entry.forecasts for key, entry in assessments.items()}, assessments[ours]
names = {key: entry.name if key in runs else quoted(entry.name) for key, entry in entries.items()}

with answer:
    if len(entries) > 1 and not finish:
        desks = [key for key in entries if key not in runs]
        found = headline(comparison, entries, desks, names, ours, level, own.spec.size, loss)
        overview.verdict_with_offer(view, found, is_ranking=True)
    elif view.is_fund_record and not runs and not finish:
        ui.message(
            "The record is still too short to compare: our models must first learn from its P&L."
        )
        st.caption(ui.literal(" ".join(left_out[:1])))
        st.stop()
    if doubts := [note.about(run.name) for run in runs.values() for note in ui.doubts_on(run)]:
        ui.messages(doubts, "fair")
st.html(ranking_table(assessments, comparison, level, runs, loss, ours))
compare_controls.note_unequal_refits(view, runs)
st.caption(ui.literal(" ".join([comparison_notes(own, runs, view.desk), *left_out])))
on_fits = [(key, note) for key, entry in entries.items() for note in entry.warnings if not note.days]
ui.fit_notes([note.about(names[key]) for key, note in on_fits if note not in own.data.faults])

tooltip = ui.literal(f"A line that falls is a model gaining on {names[ours]}.")
with ui.title_row("When each model gained", "differences", tooltip):
    rows = spans.choose(own.days, "loss_span", recent=False)
if cause := why_unscored(comparison, entries[ours], names[ours], ours, level, loss):
    st.caption(ui.literal(cause))
else:
    differences = comparison.running_differences(loss, ours, rows)
    factor = view.units.loss_factor if loss == "quantile" else 1
    ui.chart(differences_chart(entries, differences, ours, factor), "differences")

with ui.title_row(f"{level_name(level)} VaR beside another model's", "model-bands"):
    rival = compare_controls.choose_rival(contest)
    rows = spans.choose(own.days, "span")
shown = [ours, rival] if rival else [ours]
ui.chart(model_bands_chart(entries, shown, level, own.days[rows]), "model-bands")

if finish:
    with answer:
        finish()
