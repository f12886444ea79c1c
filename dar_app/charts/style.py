"""Colours and the pieces that all charts share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..text.units import ShownUnits

# Okabe and Ito's colours, which colour-blind readers can tell apart, and greys for both themes.
VERMILION, ORANGE, BLUE, GREEN, PINK, SKY = (
    "#d55e00",
    "#e69f00",
    "#2a86c7",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
)
PURPLE, BROWN = "#9467d8", "#a0714f"
GREY, FAINT = "#8a94a1", "rgba(138, 148, 161, 0.5)"
INK = "#1b2430"

_LEVELS = {0.01: (VERMILION, "triangle-down"), 0.025: (ORANGE, "diamond"), 0.05: (BLUE, "circle")}
_SPARE = ((GREEN, "square"), (PINK, "cross"), (PURPLE, "triangle-up"), (BROWN, "x"))
_MOST_POINTS = 6000
CROWDED = 600  # With more points than this, a chart's lines and markers are made finer.
_FEW_DAYS = pd.Timedelta(days=14)
_MOST_TICKS = 4

Trace = dict[str, Any]


def level_style(level: float, among: Sequence[float] = ()) -> tuple[str, str]:
    """A colour and a marker. Levels other than the standard three take turns with the spare ones."""
    others = [other for other in among if other not in _LEVELS] or [level]
    return _LEVELS.get(level) or _SPARE[others.index(level) % len(_SPARE)]


def level_colour(level: float, among: Sequence[float] = ()) -> str:
    return level_style(level, among)[0]


def figure(
    traces: list[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 340, **layout: Any
) -> go.Figure:
    shared = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 12, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom"},
        "xaxis": {"automargin": True, "zeroline": False, **x},
        "yaxis": {"automargin": True, "zeroline": False, **y},
        "hoverlabel": {"namelength": -1},
    }
    return go.Figure(traces, shared | layout)


def caption(text: str) -> dict[str, Any]:
    """The layout of a small title, for charts that stand in a row."""
    title = {"text": text, "font": {"size": 14, "weight": 400}, "x": 0, "xref": "paper"}
    return {"title": title, "margin": {"l": 8, "r": 8, "t": 36, "b": 8}}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


def value_axis(units: ShownUnits, title: str = "") -> dict[str, Any]:
    if units.in_amounts:
        return axis(title or units.title, tickformat=",~r", hoverformat=f",.{units.decimals}f")
    return axis(title or units.title, tickformat=".2~%", hoverformat=".2%")


def time_axis(index: pd.Index) -> dict[str, Any]:
    if not isinstance(index, pd.DatetimeIndex):
        return axis("Observation", tickformat=",d", hoverformat=",d")
    daily = bool((index[:50] == index[:50].normalize()).all())
    found = {"type": "date", "hoverformat": "%Y-%m-%d" if daily else "%Y-%m-%d %H:%M"}
    if daily and len(index) and index[-1] - index[0] <= _FEW_DAYS:  # Plotly would mark hours.
        marked = index[:: -math.ceil(len(index) / _MOST_TICKS)][::-1]
        return found | {"tickvals": list(marked.strftime("%Y-%m-%d")), "tickformat": "%b %d"}
    return found


def points(series: pd.Series) -> dict[str, np.ndarray]:
    """x and y as compact arrays: dates as milliseconds, which Plotly sends as binary."""
    index = series.index
    days = index.as_unit("ms").asi8 if isinstance(index, pd.DatetimeIndex) else index.to_numpy()
    return {"x": days.astype(float), "y": series.to_numpy(np.float32)}


def line(series: pd.Series, name: str, colour: str, width: float = 1.3, **more: Any) -> Trace:
    style = {"color": colour, "width": width}
    return {
        "type": "scatter",
        "mode": "lines+markers" if len(series) == 1 else "lines",
        "name": name,
        "line": style,
        **points(thinned(series)),
        **more,
    }


def outcomes_trace(outcomes: pd.Series, name: str) -> Trace:
    """A quiet background for the forecasts: a line, or bars where single periods can be seen."""
    if len(outcomes) > CROWDED:
        return line(outcomes, name, FAINT, 0.8)
    return {
        "type": "bar",
        "name": name,
        "marker": {"color": FAINT, "line": {"width": 0}},
        **points(outcomes),
    }


def curve(
    x: Any, y: Any, name: str, colour: str, width: float = 2.0, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style, **more}


def rule(y: float) -> dict[str, Any]:
    """A dotted line across the chart, as a shape."""
    style = {"color": GREY, "width": 1, "dash": "dot"}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": style}


def thinned(series: pd.Series) -> pd.Series:
    """Of a series too long to draw quickly, the ends and each stretch's lowest and highest points."""
    if len(series) <= _MOST_POINTS:
        return series
    stretch = -(-2 * len(series) // _MOST_POINTS)
    rows = np.pad(series.to_numpy(float), (0, -len(series) % stretch), mode="edge").reshape(-1, stretch)
    firsts = np.arange(len(rows)) * stretch
    kept = np.concatenate([[0, len(series) - 1], firsts + rows.argmin(1), firsts + rows.argmax(1)])
    return series.iloc[np.unique(kept)]
