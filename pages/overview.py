"""What is the next day's VaR, and can I trust this model?"""

import streamlit as st

from dar_app.charts.backtest import bands_chart
from dar_app.dashboard import router, sidebar, ui
from dar_app.text.formats import day, percent
from dar_core.data.summary import money_loss
from dar_core.phrases import level_name
from dar_core.risk.models import MODELS

view = router.enter()
view.heading("Value at Risk")
run, data, settings = view.backtest(), view.data, view.settings

after = f"after {day(data.returns.index[-1])}" if data.dated else "after the last return"
st.subheader(f"Forecast for the {view.period} {after}")
for column, level in zip(st.columns(len(settings.levels)), settings.levels, strict=True):
    quantile, shortfall = run.next_quantiles[level], run.next_shortfalls[level]
    loss, tail_loss = (money_loss(x, settings.position, data.kind) for x in (quantile, shortfall))
    with column.container(border=True, gap="xxsmall"):
        st.metric(
            f"{level_name(level)} VaR",
            percent(-quantile),
            help=f"The loss that should be reached on one {view.period} in {1 / level:.0f}. "
            "ES, the expected shortfall, is the mean loss when it is."
            + ("" if data.kind == "simple" else " Both are log returns, converted for the amounts."),
        )
        st.markdown(
            f"**{loss:,.0f}** on a position of {settings.position:,.0f}  \n"
            f"ES **{percent(-shortfall)}**, or **{tail_loss:,.0f}**"
        )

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
ui.failed_fits(run)

with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader("Returns and VaR bands")
    shortfalls = st.toggle("Show ES", key="es", **sidebar.IN_URL)
ui.chart(bands_chart(run, settings.levels, shortfalls), "bands")
ui.run_notes(run)
