"""Each position's part of a portfolio's VaR and ES."""

from html import escape

import plotly.graph_objects as go

from dar_core.holdings.analytics.contributions import Breakdown

from ..text.units import ShownUnits
from . import style

_MOST_BARS = 15
_LONGEST_NAME = 20


def contributions_chart(found: Breakdown, units: ShownUnits) -> go.Figure:
    """Losses run to the right and hedges to the left. The smallest parts share one pair of bars."""
    parts = -found.parts[["quantile", "shortfall"]]
    names = list(parts.index)
    if len(parts) > _MOST_BARS:
        large = parts.index.isin(parts["shortfall"].abs().nlargest(_MOST_BARS - 1).index)
        names = [*parts.index[large], f"{(~large).sum():,} others"]
        parts = parts[large].reset_index(drop=True).T.assign(others=parts[~large].sum()).T
    labels = [
        escape(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…", quote=False)
        for name in names
    ]
    places = list(range(len(parts)))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": parts[column].to_numpy(),
            "y": places,
            "customdata": labels,
            "hovertemplate": f"%{{customdata}}: %{{x:,.{units.decimals}f}}",
            "marker": {"color": colour},
        }
        for name, column, colour in (
            ("Part of VaR", "quantile", style.SKY),
            ("Part of ES", "shortfall", style.PURPLE),
        )
    ]
    x = style.axis("Loss", tickformat=",~r", zeroline=True, zerolinecolor=style.GREY)
    y = {"tickvals": places, "ticktext": labels, "autorange": "reversed", "showgrid": False}
    return style.figure(traces, x, y, max(110 + 32 * len(parts), 230), bargap=0.3)
