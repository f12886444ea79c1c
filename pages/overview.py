"""What can I lose, how has that changed, how sure is it, and can I trust this model?"""

import streamlit as st

from dar_app.charts.backtest import bands_chart
from dar_app.dashboard import link, overview_cards, overview_sections, router, spans, ui
from dar_app.tables.verdict import answers_panel

view = router.enter()
view.heading("Value at Risk")
forecasts, run = view.forecasts(), None if view.desk else view.backtest()

if run:
    add_intervals = overview_cards.show(view, run)
else:
    overview_cards.show_reported(view, forecasts)

verdict = view.assess(forecasts).verdict
overview_sections.verdict_with_offer(view, verdict)
st.html(answers_panel(verdict))
if run:
    ui.failed_fits(run)

with ui.title_row(f"{view.units.heading} with VaR bands", "bands"):
    shortfalls = forecasts.shortfalls is not None and link.toggle("Show ES", key="es")
    rows = spans.choose(forecasts.outcomes.index, "span")
ui.chart(bands_chart(forecasts, view.levels, shortfalls, rows), "bands")
ui.missing_days(view.desk)

if run:
    overview_sections.growth(view, run)
    overview_sections.correction(run)
    ui.run_notes(run)
    add_intervals()
