"""How the next forecast grows with the horizon, and how calibration has corrected the past ones."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from dar_core.basics.phrases import level_name

from ..text.units import ShownUnits
from .style import (
    BLUE,
    GREY,
    ORANGE,
    axis,
    curve,
    figure,
    level_colour,
    line,
    rule,
    time_axis,
    value_axis,
)


def growth_chart(growth: pd.DataFrame, levels: Sequence[float], units: ShownUnits) -> go.Figure:
    """The model's VaR at each horizon, beside that of the square root of time."""
    traces = []
    for level in levels:
        losses, name, colour = -growth.xs(level, level="level"), level_name(level), level_colour(level)
        horizons = losses.index.to_numpy()
        traces += [
            curve(horizons, losses["quantile"].to_numpy(), f"{name} VaR", colour),
            curve(
                horizons,
                losses["root_time"].to_numpy(),
                f"{name}, √time",
                colour,
                1.2,
                "dot",
                showlegend=False,
            ),
        ]
    traces.append(curve([None], [None], "By the square root of time", GREY, 1.2, "dot"))
    y = value_axis(units, "Loss") | {"rangemode": "tozero"}
    return figure(traces, axis("Horizon", tickformat="d"), y, 300, hovermode="x unified")


def correction_chart(corrections: pd.DataFrame) -> go.Figure:
    traces = [
        line(corrections["factor"], "On the VaR", BLUE, 1.8),
        line(corrections["gap"], "On the gap from VaR to ES", ORANGE, 1.8),
    ]
    y = axis("Factor", tickformat=".2f", hoverformat=".3f")
    return figure(
        traces, time_axis(corrections.index), y, 260, hovermode="x unified", shapes=[rule(1.0)]
    )
