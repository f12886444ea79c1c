"""A fit, in a sentence or two."""

from dar_core.basics.notes import Note
from dar_core.basics.phrases import p_value
from dar_core.dar.diagnostics import ljung_box
from dar_core.dar.fit import Fit, warnings_on

from .formats import parameter_name, span
from .units import ShownUnits


def describe_fit(fit: Fit, units: ShownUnits) -> str:
    index, p = fit.returns.index, ljung_box(fit)
    test = f"Ljung-Box, {p_value(p)}"
    if p < 0.05:
        finding = (
            f"The squared residuals are still autocorrelated ({test}): the model misses part of the "
            "way volatility moves."
        )
    else:
        finding = (
            f"The squared residuals show no autocorrelation ({test}): the model follows the volatility."
        )
    side = " They are the short's, so the left tail holds the asset's rises." if units.short else ""
    return f"Fitted on {len(index):,} {units.plural}, {span(index)}.{side} {finding}"


def fit_warnings(fit: Fit, short: bool) -> list[Note]:
    """The fit's warnings, with each parameter named as its table names it."""
    return list(warnings_on(fit, lambda label: parameter_name(label, short)))
