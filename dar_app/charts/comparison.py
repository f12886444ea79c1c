"""Several models on the same days. Runs and losses are keyed as in `MODELS`."""

import itertools
from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from dar_core.risk.models import MODELS
from dar_core.validation.forecasts import Forecasts

from ..text.units import units_of
from .style import (
    BLUE,
    FAINT,
    GREEN,
    ORANGE,
    PINK,
    SKY,
    VERMILION,
    axis,
    figure,
    line,
    rule,
    time_axis,
    value_axis,
)

_COLOURS = dict(zip(MODELS, itertools.cycle((VERMILION, BLUE, ORANGE, PINK, SKY, GREEN))))


def model_bands_chart(runs: Mapping[str, Forecasts], level: float, rows: slice) -> go.Figure:
    first = next(iter(runs.values()))
    outcomes, units = first.outcomes.iloc[rows], units_of(first)
    traces = [line(outcomes, units.title, FAINT, 0.7)] + [
        line(run.quantiles[level].iloc[rows], run.name, _COLOURS[key], 1.1, opacity=0.85)
        for key, run in runs.items()
    ]
    return figure(traces, time_axis(outcomes.index), value_axis(units), 430, hovermode="x unified")


def differences_chart(
    runs: Mapping[str, Forecasts], differences: pd.DataFrame, base: str, times: int
) -> go.Figure:
    """Each model's loss less the base's, summed over time. Below zero, that model is ahead."""
    totals = times * differences
    traces = [line(totals[key], runs[key].name, _COLOURS[key], 1.8) for key in totals]
    title = f"Cumulative loss less {runs[base].name}'s"
    if times > 1:
        title += f", times {times}"
    y = axis(title, hoverformat=",.1f")
    return figure(
        traces,
        time_axis(totals.index),
        y,
        380,
        hovermode="x unified",
        shapes=[rule(0.0)],
        showlegend=True,
    )
