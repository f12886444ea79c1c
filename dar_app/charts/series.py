"""Prices and returns."""

import pandas as pd
import plotly.graph_objects as go

from .style import BLUE, GREY, axis, figure, line, percent_axis, time_axis


def prices_chart(prices: pd.Series) -> go.Figure:
    y = axis("Price", hoverformat=",.6~r", tickformat=",~r")
    if prices.max() > 30 * prices.min():
        y |= axis("Price, log scale", type="log", dtick="D2")
    return figure([line(prices, "Price", BLUE)], time_axis(prices.index), y, 260, hovermode="x unified")


def returns_chart(returns: pd.Series) -> go.Figure:
    traces = [line(returns, "Return", GREY, 0.8)]
    return figure(traces, time_axis(returns.index), percent_axis("Return"), 260, hovermode="x unified")
