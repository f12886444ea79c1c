"""A law, a simulated path, and the estimators' errors."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dar_core.basics.arrays import Floats
from dar_core.dar.mixture import NORMAL
from dar_core.study.laws import Law
from dar_core.study.replication import ESTIMATORS, Experiment, Outcome
from dar_core.study.summary import error_quantiles

from ..text.formats import parameter_name
from .style import BLUE, GREEN, GREY, ORANGE, PINK, axis, caption, curve, figure, line, rule

_COLOURS = {"mle": GREEN, "gaussian": ORANGE, "three-step": PINK, "nm-qmle": BLUE}


def law_chart(law: Law) -> go.Figure:
    x = np.linspace(-4, 4, 401)
    traces = [
        curve(x, law.pdf(x), law.name, BLUE),
        curve(x, NORMAL.pdf(x), "normal", ORANGE, dash="dash"),
    ]
    x_axis = axis("Innovation, in standard deviations", hoverformat=".2f")
    return figure(traces, x_axis, axis("Density", hoverformat=".3f"), 260, hovermode="x unified")


def sample_chart(path: Floats) -> go.Figure:
    traces = [line(pd.Series(path), "Value", GREY, 0.8)]
    y = axis("Simulated value", hoverformat=".3~g")
    return figure(traces, axis("Observation"), y, 260, hovermode="x unified")


def errors_chart(experiment: Experiment, outcome: Outcome, place: int) -> go.Figure:
    """One parameter's errors. A box holds the middle half of them, and its whiskers 90%."""
    traces = []
    for m, method in enumerate(experiment.methods):
        marks = error_quantiles(outcome, m, place)[:, None]
        name = ESTIMATORS[method].replace(" QMLE", "")
        traces.append(
            {"type": "box", "name": name, "x": [name], "marker": {"color": _COLOURS[method]}}
            | dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), marks, strict=True))
        )
    y = axis("Estimate less truth", tickformat=".2~g", hoverformat=".3~g")
    title = caption(parameter_name(experiment.design.dynamics.names()[place]))
    x = {"tickfont": {"size": 11}}
    return figure(traces, x, y, 270, showlegend=False, shapes=[rule(0)], **title)
