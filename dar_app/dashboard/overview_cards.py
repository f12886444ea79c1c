"""The next period's VaR and ES, a card for each level."""

import streamlit as st

from dar_core.data.summary import money_loss
from dar_core.phrases import level_name
from dar_core.risk.result import Backtest

from ..text.formats import amount, day
from . import ui
from .view import View


def show(view: View, run: Backtest) -> None:
    data, settings, units = view.data, view.settings, view.units
    after = day(data.returns.index[-1]) if data.dated else "the last observation"
    st.subheader(f"Forecast for the {view.period} after {after}")
    for column, level in zip(st.columns(len(settings.levels)), settings.levels, strict=True):
        quantile, shortfall = run.next_quantiles[level], run.next_shortfalls[level]
        meaning = (
            f"The loss that should be exceeded on one {view.period} in {1 / level:.0f}. ES, the "
            f"expected shortfall, is the mean loss when it is. {units.losses}"
        )
        lines = f"ES **{units.show(-shortfall)}**"
        if not units.in_amounts:
            loss, tail_loss = (
                money_loss(x, settings.position, data.kind) for x in (quantile, shortfall)
            )
            lines = (
                f"**{amount(loss)}** on a position of {amount(settings.position)}  \n"
                f"{lines}, or **{amount(tail_loss)}**"
            )
        with column.container(border=True, gap="xxsmall"):
            st.metric(f"{level_name(level)} VaR", units.show(-quantile), help=meaning)
            st.markdown(lines)
    if units.in_amounts:
        st.caption(units.losses)
    ui.forecast_warnings(run)
