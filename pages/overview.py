"""What is the next day's VaR, and can I trust this model?"""

import streamlit as st

from dar_app.charts.backtest import bands_chart
from dar_app.dashboard import overview_cards, router, sidebar, ui
from dar_app.tables.verdict import answers_panel
from dar_core.risk.models import MODELS

view = router.enter()
view.heading("Value at Risk")
run, settings = view.backtest(), view.settings

overview_cards.show(view, run)

verdict = view.assess(run).verdict
if verdict.tone in ("bad", "fair") and settings.model.family == MODELS["dar"].family:
    sentence, offer = st.columns([4.8, 1], vertical_alignment="center")
    with sentence:
        ui.verdict_box(verdict)
    offer.button(
        "Try Extended DAR",
        on_click=sidebar.apply,
        kwargs={"model": MODELS["extended"].family},
        type="primary",
        width="stretch",
    )
else:
    ui.verdict_box(verdict)
st.html(answers_panel(verdict))
ui.failed_fits(run)

with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader(f"{view.units.heading if view.units.in_amounts else 'Returns'} and VaR bands")
    shortfalls = st.toggle("Show ES", key="es", **sidebar.IN_URL)
ui.chart(bands_chart(run, settings.levels, shortfalls), "bands")
ui.run_notes(run)
