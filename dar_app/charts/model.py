"""A fit and its residuals."""

import numpy as np
import plotly.graph_objects as go

from dar_core.dar.diagnostics import (
    autocorrelation_band,
    autocorrelations,
    quantile_pairs,
    residual_density,
)
from dar_core.dar.fit import Fit
from dar_core.dar.mixture import NORMAL
from dar_core.risk.result import Backtest

from ..text.formats import parameter_name
from .style import (
    BLUE,
    FAINT,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    axis,
    caption,
    curve,
    figure,
    line,
    rule,
    time_axis,
)

_SDS = "Residual, in standard deviations"


def density_chart(fit: Fit, log_scale: bool) -> go.Figure:
    """The fitted density and its components over the residuals' histogram, beside the normal."""
    residuals = fit.residuals.to_numpy()
    reach = float(np.clip(np.abs(residuals).max() + 0.3, 4, 15)) if log_scale else 5.0
    histogram = residual_density(fit, reach)
    centres, heights = histogram.index.to_numpy(), histogram.to_numpy()
    x = np.linspace(-reach, reach, 801)
    bars = {"x": centres, "y": heights, "marker": {"color": FAINT}}
    traces = [
        {"type": "bar", "name": "Residuals", **bars},
        curve(x, NORMAL.pdf(x), "Normal", ORANGE, dash="dash"),
    ]
    mixture = fit.mixture
    if mixture and len(mixture.weights) > 1:
        for k, density in enumerate(mixture.component_densities(x).T):
            group = {"legendgroup": "parts", "showlegend": k == 0, "hoverinfo": "skip"}
            traces.append(curve(x, density, "Components", GREEN, 1.3, "dot", **group))
        traces.append(curve(x, mixture.pdf(x), "Fitted mixture", BLUE, 2.4))
    y = axis("Density", hoverformat=".3~r")
    if log_scale:
        lowest = np.log10(0.2 / (len(residuals) * (centres[1] - centres[0])))
        span = [lowest, np.log10(3 * heights.max())]
        y |= axis("Density, log scale", type="log", range=span, dtick=1, tickformat=".1~r")
    return figure(traces, axis(_SDS, hoverformat=".2f"), y, 340, bargap=0.05, hovermode="x unified")


def residuals_chart(fit: Fit, rows: slice = slice(None)) -> go.Figure:
    residuals = fit.residuals.iloc[rows]
    y = axis(_SDS, hoverformat=".2f")
    traces = [line(residuals, "Residual", GREY, 0.8)]
    return figure(traces, time_axis(residuals.index), y, 280, hovermode="x unified")


def qq_chart(fit: Fit) -> go.Figure:
    """The residuals' quantiles against the fitted mixture's and the normal's."""
    pairs = quantile_pairs(fit)
    laws = [
        (f"Against the {law}", colour, pairs[law].to_numpy())
        for law, colour in (("normal", ORANGE), ("mixture", BLUE))
        if law in pairs
    ]
    span = [min(x[0] for *_, x in laws), max(x[-1] for *_, x in laws)]
    traces = [curve(span, span, "Perfect fit", GREY, 1, "dot", showlegend=False, hoverinfo="skip")]
    traces += [
        {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": pairs["residuals"].to_numpy()}
        | {"marker": {"color": colour, "size": 5}}
        for name, colour, x in laws
    ]
    x = axis("Quantile of the law", hoverformat=".2f")
    return figure(traces, x, axis("Quantile of the residuals", hoverformat=".2f"), showlegend=True)


def autocorrelation_chart(fit: Fit) -> go.Figure:
    """Dotted lines bound 95% of the autocorrelations of independent residuals."""
    residuals = fit.residuals.to_numpy()
    lags = min(20, len(residuals) // 4)
    traces = [
        {"type": "bar", "name": name, "x": np.arange(1, lags + 1), "marker": {"color": colour}}
        | {"y": autocorrelations(values, lags)}
        for name, colour, values in (
            ("Residuals", BLUE, residuals),
            ("Their squares", PINK, residuals**2),
        )
    ]
    band = autocorrelation_band(len(residuals))
    y = axis("Autocorrelation", hoverformat=".3f")
    return figure(traces, axis("Lag"), y, shapes=[rule(band), rule(-band)], hovermode="x unified")


def path_chart(run: Backtest, parameter: str) -> go.Figure:
    """One parameter's estimate through the windows."""
    name = parameter_name(parameter, run.short)
    y = axis("", tickformat=".3~g", hoverformat=".4~g")
    traces = [line(run.fits[parameter], name, BLUE, 1.5)]
    return figure(traces, time_axis(run.fits.index), y, 220, hovermode="x unified", **caption(name))
