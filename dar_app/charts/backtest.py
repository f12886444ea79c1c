"""Forecasts against what happened."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from dar_core.basics.phrases import level_name
from dar_core.validation import basel
from dar_core.validation.exceptions import exceptions_by_year, rolling_exceptions
from dar_core.validation.forecasts import Forecasts

from ..text.units import units_of
from .style import (
    CROWDED,
    GREY,
    INK,
    Trace,
    axis,
    figure,
    level_colour,
    level_style,
    line,
    outcomes_trace,
    points,
    time_axis,
    value_axis,
)

_ZONE_COLOURS = ("rgba(0, 158, 115, 0.13)", "rgba(240, 200, 40, 0.2)", "rgba(213, 62, 30, 0.13)")


def bands_chart(
    run: Forecasts, levels: Sequence[float], shortfalls: bool = False, rows: slice = slice(None)
) -> go.Figure:
    """Returns over their VaR bands. An exception is marked by the deepest band that it reached."""
    returns, exceptions, units = run.outcomes.iloc[rows], run.exceptions.iloc[rows], units_of(run)
    crowded = len(returns) > CROWDED
    traces = [outcomes_trace(returns, units.title)]
    marks: list[Trace] = []
    marked = np.zeros(len(returns), dtype=bool)
    for level in sorted(levels):
        name, (colour, symbol) = level_name(level), level_style(level, run.levels)
        width = 0.9 if crowded else 1.5
        traces.append(line(run.quantiles[level].iloc[rows], f"{name} VaR", colour, width, opacity=0.85))
        if shortfalls and run.shortfalls is not None and run.shortfalls[level].notna().any():
            deeper = run.shortfalls[level].iloc[rows]
            traces.append(line(deeper, f"{name} ES", colour, width, opacity=0.35))
        new = exceptions[level].to_numpy() & ~marked
        marked |= new
        size = (7 if marks else 10) * (0.65 if crowded else 1.0)
        marker: Trace = {"color": colour, "symbol": symbol, "size": size}
        marker["line"] = {"color": INK, "width": 0.5 if crowded else 0.9}
        marks.append(
            {"type": "scatter", "mode": "markers", "name": f"Beyond {name}", "marker": marker}
            | {"hoverinfo": "skip", "legendrank": 2000 + len(marks), **points(returns[new])}
        )
    first, last = points(returns.iloc[[0, -1]])["x"]
    edge = max(0.006, 0.6 / len(returns)) * (last - first) or 1.0
    x = time_axis(returns.index) | {"range": [first - edge, last + edge]}
    return figure(traces + marks[::-1], x, value_axis(units), 430, hovermode="x unified")


def basel_chart(
    run: Forecasts, level: float, rows: slice = slice(None), shown: slice = slice(None)
) -> go.Figure:
    """The exceptions in the last 250 forecasts, over the traffic light's zones. It needs 250."""
    counts = rolling_exceptions(run, level, rows).iloc[shown]
    yellow, red = basel.zone_starts(basel.DAYS, level)
    top = 1.08 * max(counts.max(), 1.3 * red)
    edges = [-0.03 * top, yellow - 0.5, red - 0.5, top]
    zones = [
        {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high, "layer": "below"}
        | {"fillcolor": colour, "line": {"width": 0}}
        for low, high, colour in zip(edges, edges[1:], _ZONE_COLOURS, strict=False)
    ]
    names = [
        {
            "text": zone.title(),
            "xref": "paper",
            "x": 1,
            "xanchor": "left",
            "y": (low + high) / 2,
            "showarrow": False,
        }
        for low, high, zone in zip(edges, edges[1:], basel.ZONES, strict=False)
    ]
    trace = line(
        counts, f"{level_name(level)} VaR", level_colour(level, run.levels), 2.0, line_shape="hv"
    )
    y = axis(f"Exceptions in the last {basel.DAYS}", range=[edges[0], top], showgrid=False)
    margin = {"l": 8, "r": 48, "t": 12, "b": 8}
    return figure(
        [trace],
        time_axis(counts.index),
        y,
        300,
        shapes=zones,
        annotations=names,
        margin=margin,
        hovermode="x",
    )


def years_chart(run: Forecasts, levels: Sequence[float], rows: slice = slice(None)) -> go.Figure:
    """Exceptions in each year, with a tick at the number expected."""
    counts = exceptions_by_year(run, rows)
    years, traces = counts.index.to_numpy(float), []
    step = float(np.diff(years).min()) if len(years) > 1 else 1.0
    width = 0.8 * step / len(levels)
    offsets = (np.arange(len(levels)) - (len(levels) - 1) / 2) * width
    for level, offset in zip(levels, offsets, strict=True):
        traces.append(
            {
                "type": "bar",
                "name": f"{level_name(level)} VaR",
                "x": years + offset,
                "y": counts["exceptions", level].to_numpy(),
                "width": width,
                "marker": {"color": level_colour(level, run.levels)},
                "customdata": np.column_stack([years, level * counts["days", level]]),
                "hovertemplate": "%{customdata[0]}: %{y} exceptions, %{customdata[1]:.1f} expected",
            }
        )
    ends = np.add.outer(np.add.outer(offsets, years).ravel(), [-width / 2, width / 2, np.nan])
    expected = np.repeat([level * counts["days", level] for level in levels], 3)
    style = {"color": GREY, "width": 2.5}
    traces.append(
        {"type": "scatter", "mode": "lines", "name": "Expected", "line": style, "hoverinfo": "skip"}
        | {"x": ends.ravel(), "y": expected}
    )
    x = axis("" if step == 1 else "Blocks of 250, by first observation", tickformat="d")
    if len(years) < 9:
        x["tickvals"] = years
    return figure(traces, x, axis("Exceptions"), 300, barmode="overlay")
