"""What is the next day's VaR, and can I trust this model?"""

import streamlit as st

from dar_app.charts.backtest import bands_chart
from dar_app.dashboard import router, ui
from dar_app.formats import count, day, level_name, percent
from dar_app.summaries import money_loss
from dar_app.verdict import verdict

view = router.enter()
view.heading("Value at Risk")
run, data, settings = view.backtest(), view.data, view.settings

after = f"after {day(data.returns.index[-1])}" if data.dated else "after the last return"
st.subheader(f"Forecast for the {view.period} {after}")
for column, level in zip(st.columns(len(settings.levels)), settings.levels, strict=True):
    quantile = run.next_quantiles[level]
    loss = money_loss(quantile, settings.position, data.kind)
    with column.container(border=True, gap="xsmall"):
        st.metric(
            f"{level_name(level)} VaR",
            percent(-quantile),
            help=f"The loss that should be reached on one {view.period} in {1 / level:.0f}."
            + " It is a log return; the amount is its exact value in money." * (data.kind != "simple"),
        )
        st.markdown(f"**{loss:,.0f}** on a position of {settings.position:,.0f}")

ui.verdict_box(verdict(view.tests(run), settings.size))
if run.failures:
    ui.message(run.warnings[0], "fair")

st.subheader("Returns and VaR bands")
ui.chart(bands_chart(run, settings.levels), "bands")
if run.warnings:
    with st.expander(f"{count(len(run.warnings), 'note')} on this backtest"):
        ui.bullets(run.warnings)
