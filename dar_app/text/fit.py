"""A fit, in a sentence or two."""

from dar_core.model.diagnostics import ljung_box
from dar_core.model.fit import Fit
from dar_core.phrases import p_value

from .formats import span


def describe_fit(fit: Fit) -> str:
    index, p = fit.returns.index, ljung_box(fit)
    finding = (
        "The squared residuals are still autocorrelated ({}): the model misses part of the way "
        "volatility moves."
        if p < 0.05
        else "The squared residuals show no autocorrelation ({}): the model follows the volatility."
    )
    return f"Fitted on {len(index):,} returns, {span(index)}. " + finding.format(
        f"Ljung-Box, {p_value(p)}"
    )
