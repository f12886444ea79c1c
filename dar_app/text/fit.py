"""A fit, in a sentence or two."""

from dar_core.model.fit import Fit
from dar_core.phrases import p_value
from dar_core.validation.distributions import chi2_tail

from .formats import span
from .summaries import autocorrelations

_LAGS = 10


def ljung_box(fit: Fit) -> float:
    """The p-value of no autocorrelation in the squared residuals, up to lag 10."""
    squares = fit.residuals.to_numpy() ** 2
    n = len(squares)
    terms = [r**2 / (n - lag) for lag, r in enumerate(autocorrelations(squares, _LAGS), start=1)]
    return chi2_tail(n * (n + 2) * sum(terms), _LAGS)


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
