"""A fund's history against its limit."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dar_core.basics.figures import decimals_for
from dar_core.limits.measures import LEVEL, limit_name

from .style import BLUE, GREY, INK, VERMILION, Trace, axis, figure, line, points, time_axis

HEIGHT = 300

_FEW = 10  # With no more days than this, each has a dot. One day alone would draw no line.


def measures_of(history: pd.DataFrame, limits: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By name, each day's ``figure``, ``maximum`` and ``late``. Without any limit, it is the VaR's.

    Of several limits on one measure, each day has the tightest.
    """
    if limits.empty:
        var = history[["var", "late"]].rename(columns={"var": "figure"})
        return {limit_name("var", LEVEL, 1): var.assign(maximum=np.nan)}
    return {
        str(name): own[["figure", "maximum"]].groupby("date").min().join(history["late"], how="right")
        for name, own in limits.groupby("limit", sort=False)
    }


def history_chart(name: str, measure: pd.DataFrame, first: pd.Timestamp) -> go.Figure:
    """Late forecasts are marked unless all of them are."""
    days = measure.loc[first:]
    figures, late = days["figure"], days["late"]
    few = {"mode": "lines+markers"} if len(days) <= _FEW else {}
    traces = [line(figures, name, BLUE, 2.0, **few)]
    if days["maximum"].notna().any():
        traces.append(line(days["maximum"], "Limit", VERMILION, 1.2, line_shape="hv", **few))
    if late.any() and not measure["late"].all():
        traces.append(_marks(figures[late], "Made late", {"color": GREY, "symbol": "circle-open"}))
    if (breached := figures > days["maximum"]).any():
        marker = {"color": VERMILION, "symbol": "triangle-up", "line": {"color": INK, "width": 0.9}}
        traces.append(_marks(figures[breached], "Breach", marker | {"size": 8}))
    decimals = decimals_for(float(figures.abs().fillna(0.0).max()))
    y = axis("", rangemode="tozero", tickformat=",~r", hoverformat=f",.{decimals}f")
    return figure(traces, time_axis(days.index), y, HEIGHT, hovermode="x unified", showlegend=True)


def _marks(values: pd.Series, name: str, marker: Trace) -> Trace:
    shared = {"type": "scatter", "mode": "markers", "hoverinfo": "skip"}
    return shared | {"name": name, "marker": marker, **points(values)}
