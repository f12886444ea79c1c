"""The tables of a fit."""

from dar_core.basics.figures import amount
from dar_core.basics.markup import Cell, table
from dar_core.dar.fit import Fit

from ..text.formats import parameter_name, significant


def parameter_table(fit: Fit, short: bool) -> str:
    shown = fit.table() if fit.model.mixture_size > 1 else fit.table().iloc[: fit.model.dynamics.size]
    rows = [
        [
            parameter_name(name, short),
            *map(significant, (estimate, *typical)),
            note or significant(error, 3),
        ]
        for name, estimate, error, note, *typical in shown.itertuples()
    ]
    sandwich = "Sandwich standard error: it holds even if the innovations follow another law."
    usual = "What other assets show, for returns of this size. The estimate is drawn towards it."
    beside = [Cell("Typical", tooltip=usual)] if "typical" in shown else []
    return table(["Parameter", "Estimate", *beside, Cell("Std. error", tooltip=sandwich)], rows)


def criteria_table(fit: Fit) -> str:
    radius = "Below 1, the fitted process is stationary with a finite variance."
    figures = [
        ("Log-likelihood", "Higher is better.", fit.loglik),
        ("AIC", "Akaike's criterion: lower is better.", fit.aic),
        ("BIC", "The Bayesian criterion: lower is better.", fit.bic),
        ("ICL", "BIC plus a penalty for components that overlap: lower is better.", fit.icl),
    ]
    header = [Cell(name, tooltip=tooltip) for name, tooltip, _ in figures]
    values = [amount(value, 2) for *_, value in figures]
    converged = Cell("Yes", tone="good") if fit.converged else Cell("No", tone="bad")
    return table(
        [*header, Cell("Stationarity radius", tooltip=radius), "Converged"],
        [[*values, f"{fit.stationarity_radius:.3f}", converged]],
        "left folding",
    )
