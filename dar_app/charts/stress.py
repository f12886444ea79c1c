"""The episodes' losses beside the VaR."""

import numpy as np
import plotly.graph_objects as go

from dar_core.basics.notes import Failure
from dar_core.basics.phrases import level_name
from dar_core.runs.stress import Stress

from ..text.stress import NOT_REACHED, units_of
from . import style


def losses_chart(stress: Stress) -> go.Figure:
    """Losses run to the right. An episode that is not reached says so, and has no bar."""
    units, level = units_of(stress), level_name(stress.level)
    losses, after = _losses(stress), _losses(stress.after) if stress.after else {}
    names = [f"Today's {level} VaR", *(name.format(level) for name in losses)]
    values = np.array([-stress.today[0], *losses.values()])
    ordinary = len(names) - len(stress.replays)
    colours = [style.GREY] * ordinary + [style.VERMILION] * len(stress.replays)
    bars = [("Loss", values, colours)]
    if after:
        then = np.array([np.nan, *(after.get(name, np.nan) for name in losses)])
        bars = [("Before", values, [style.VERMILION] * len(names))]
        bars.append(("After the trades", then, [style.BLUE] * len(names)))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": x,
            "y": names,
            "marker": {"color": colour},
            "hovertext": ["" if np.isnan(value) else units.show(value) for value in x],
            "hovertemplate": "%{y}: %{hovertext}",
        }
        for name, x, colour in bars
    ]
    unreached = [
        {"x": max(values[0], 0), "y": place, "text": NOT_REACHED, "showarrow": False}
        | {"xanchor": "left", "xshift": 6, "font": {"color": style.GREY}}
        for place in np.flatnonzero(np.isnan(values)).tolist()
    ]
    var_line = style.rule(0) | {"xref": "x", "x0": values[0], "x1": values[0]}
    x = style.value_axis(units, f"Loss{units.in_currency}") | {"zeroline": True}
    y = {"type": "category", "range": [len(names) - 0.5, -0.5], "showgrid": False, "dtick": 1}
    return style.figure(
        traces,
        x | {"zerolinecolor": style.GREY},
        y,
        max(80 + (32 if after else 25) * len(names), 170),
        bargap=0.3,
        showlegend=bool(after),
        annotations=unreached,
        shapes=[var_line | {"yref": "paper", "y1": 1}],
    )


def _losses(stress: Stress) -> dict[str, float]:
    found = (
        {} if isinstance(stress.stressed, Failure) else {"Stressed {} VaR": stress.stressed["quantile"]}
    )
    found |= {replay.episode.name: replay.pnl for replay in stress.replays}
    return {name: -pnl for name, pnl in found.items()}
