"""Several models on the same days. Ours are keyed as in `MODELS`, and a desk's by any other key."""

import itertools
from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd
import plotly.graph_objects as go

from dar_core.risk.models import MODELS
from dar_core.validation.forecasts import Forecasts

from ..text.units import units_of
from . import style
from .style import Trace, axis, figure, line, outcomes_trace, rule, time_axis, value_axis

_MOST_LINES = 6  # The rest are a click in the legend away.
_COLOURS = (
    *(style.VERMILION, style.BLUE, style.GREY, style.GREEN),
    *(style.ORANGE, style.PINK, style.PURPLE, style.BROWN),
)


def model_bands_chart(
    runs: Mapping[str, Forecasts], shown: Iterable[str], level: float, days: pd.Index
) -> go.Figure:
    """The VaR of a few of the models: more than two or three would hide each other."""
    first = next(iter(runs.values()))
    outcomes, units = first.outcomes.loc[days], units_of(first)
    width = 1.0 if len(days) > style.CROWDED else 1.7
    traces = [outcomes_trace(outcomes, units.title)]
    traces += [_model_line(runs[key].quantiles[level].loc[days], runs, key, width) for key in shown]
    return figure(traces, time_axis(days), value_axis(units), 400, hovermode="x unified")


def differences_chart(
    runs: Mapping[str, Forecasts], differences: pd.DataFrame, base: str, times: int
) -> go.Figure:
    """Each model's loss less the base's, summed over time. Below zero, that model is ahead."""
    totals = times * differences
    leaders = totals.iloc[-1].nsmallest(_MOST_LINES).index
    traces = [
        _model_line(totals[key], runs, key, 1.8) | {"visible": True if key in leaders else "legendonly"}
        for key in totals
    ]
    title = f"Cumulative loss, minus {escape(runs[base].name, quote=False)}'s"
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


def _model_line(values: pd.Series, runs: Mapping[str, Forecasts], key: str, width: float) -> Trace:
    """A model keeps its colour whichever others are shown. Past the last colour, lines are dotted."""
    keys = [*MODELS, *(other for other in runs if other not in MODELS)]
    looks = itertools.cycle(itertools.product(("solid", "dot", "dash"), _COLOURS))
    dash, colour = dict(zip(keys, looks, strict=False))[key]
    return line(values, escape(runs[key].name, quote=False), colour, width, line_dash=dash)
