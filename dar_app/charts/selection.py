"""The criteria for the number of components and for the order."""

import plotly.graph_objects as go

from dar_core.dar.selection import CRITERIA, Selection

from .style import BLUE, GREEN, ORANGE, Trace, axis, curve, figure

_COLOURS = {"aic": ORANGE, "bic": BLUE, "icl": GREEN}


def criteria_chart(selection: Selection, title: str) -> go.Figure:
    """Each criterion above its own minimum, which a ring marks. A fit that failed leaves a gap."""
    table = selection.table
    traces: list[Trace] = []
    for name, colour in _COLOURS.items():
        if (best := selection.chosen.get(name)) is None:
            continue
        excess = (table[name] - table.loc[best, name]).where(table["converged"])
        marker = {
            "line": {"width": [2 if size == best else 0 for size in table.index]},
            "size": [13 if size == best else 5 for size in table.index],
            "symbol": ["circle-open-dot" if size == best else "circle" for size in table.index],
        }
        trace = curve(table.index.to_numpy(), (1 + excess).to_numpy(), CRITERIA[name], colour, 1.6)
        hover = {"customdata": table[name].to_numpy(), "hovertemplate": "%{customdata:,.1f}"}
        traces.append(trace | hover | {"mode": "lines+markers", "marker": marker})
    heights = [0, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000]
    ticks = {"tickvals": [1 + h for h in heights], "ticktext": [f"{h:,}" for h in heights]}
    y = axis("Above its minimum, log scale", type="log", **ticks)
    return figure(
        traces, axis(title, tickvals=list(table.index)), y, 300, hovermode="x unified", showlegend=True
    )
