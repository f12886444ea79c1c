"""Prices and returns."""

import pandas as pd
import plotly.graph_objects as go

from ..text.units import ShownUnits
from .style import BLUE, GREY, axis, figure, line, time_axis, value_axis


def prices_chart(prices: pd.Series, name: str = "Price") -> go.Figure:
    y = axis(name, hoverformat=",.6~r", tickformat=",~r")
    if name == "Price" and prices.max() > 30 * prices.min():
        y |= axis("Price, log scale", type="log", dtick="D2")
    return figure([line(prices, name, BLUE)], time_axis(prices.index), y, 260, hovermode="x unified")


def returns_chart(returns: pd.Series, units: ShownUnits) -> go.Figure:
    traces = [line(returns, units.title, GREY, 0.8)]
    return figure(traces, time_axis(returns.index), value_axis(units), 260, hovermode="x unified")
