"""The tables of the pages and the report, as HTML."""

from collections.abc import Sequence

import pandas as pd

from dar_core.data.returns import ReturnData
from dar_core.model.fit import Fit
from dar_core.phrases import level_name
from dar_core.risk.result import Backtest

from . import paper
from .formats import day, parameter_name, percent, significant
from .markup import Cell, Row, table
from .summaries import statistics


def paper_table(tests: pd.DataFrame) -> str:
    inferred = "The paper prints only LR CC; this is the count that gives its figure."
    header: Row = [
        "Level",
        "Exceptions, ours",
        Cell("Exceptions, paper", tooltip=inferred),
        "LR CC, ours",
        "LR CC, paper",
    ]
    rows = [
        [level_name(level), f"{ours:,}", f"{theirs:,}", f"{statistic:.4f}", f"{printed:.4f}"]
        for level, ours, statistic in tests[["exceptions", "lr_cc"]].itertuples()
        for theirs, printed in [paper.RESULTS[level]]
    ]
    return table(header, rows)


def parameter_table(fit: Fit) -> str:
    shown = fit.table() if fit.model.mixture_size > 1 else fit.table().iloc[: fit.model.dynamics.size]
    rows = [
        [parameter_name(name), significant(estimate), note or significant(error, 3)]
        for name, estimate, error, note in shown.itertuples()
    ]
    sandwich = "Sandwich standard error: it holds even if the innovations follow another law."
    return table(["Parameter", "Estimate", Cell("Std. error", tooltip=sandwich)], rows)


def criteria_table(fit: Fit) -> str:
    radius = "Below 1, the fitted process is stationary with a finite variance."
    figures = [
        ("Log-likelihood", "Higher is better.", fit.loglik),
        ("AIC", "Akaike's criterion: lower is better.", fit.aic),
        ("BIC", "The Bayesian criterion: lower is better.", fit.bic),
        ("ICL", "BIC plus a penalty for components that overlap: lower is better.", fit.icl),
    ]
    header = [Cell(name, tooltip=tooltip) for name, tooltip, _ in figures]
    values = [f"{value:,.2f}".replace("-", "−") for *_, value in figures]
    converged = Cell("Yes", tone="good") if fit.converged else Cell("No", tone="bad")
    return table(
        [*header, Cell("Stationarity radius", tooltip=radius), "Converged"],
        [[*values, f"{fit.stationarity_radius:.3f}", converged]],
        "left",
    )


def exceptions_table(found: pd.DataFrame, level: float) -> str:
    rows = [[day(when), *map(percent, losses)] for when, *losses in found.itertuples()]
    when = "Date" if isinstance(found.index, pd.DatetimeIndex) else "Observation"
    return table([when, "Loss", f"{level_name(level)} VaR", "Beyond the VaR"], rows)


def statistics_table(data: ReturnData) -> str:
    figures, returns = statistics(data), data.returns
    rows: list[Row] = [
        ["Returns", f"{len(returns):,}"],
        ["Mean", percent(figures["mean"], 3)],
        ["Standard deviation", percent(figures["sd"])],
    ]
    if per_year := data.frequency.per_year:
        tooltip = f"The standard deviation times the square root of {per_year}."
        rows.append([Cell("Annualised volatility", tooltip=tooltip), percent(figures["annual_sd"], 1)])
    skewed = "Below 0, the large moves tend to be falls."
    heavy = "0 for the normal; the higher, the heavier the tails."
    rows += [
        [Cell("Skewness", tooltip=skewed), significant(figures["skewness"], 3)],
        [Cell("Excess kurtosis", tooltip=heavy), significant(figures["kurtosis"], 3)],
        [Cell("Worst", day(returns.idxmin())), percent(returns.min())],
        [Cell("Best", day(returns.idxmax())), percent(returns.max())],
        ["Exactly zero", percent(figures["zeros"], 1)],
    ]
    return table([], rows)


def facts_table(facts: Sequence[tuple[str, str]]) -> str:
    return table([], facts, "left prose")


def preview_table(preview: pd.DataFrame) -> str:
    rows = [[cell[:40] for cell in row] for row in preview.to_numpy().tolist()]
    return table([name[:40] for name in preview.columns], rows, "raw")


def forecast_table(run: Backtest) -> str:
    """The next period's VaR and ES, as positive losses."""
    rows = [
        [name, *(percent(-value) for value in values)]
        for name, values in (
            ("Value at Risk", run.next_quantiles),
            ("Expected shortfall", run.next_shortfalls),
        )
    ]
    return table(["Level", *map(level_name, run.levels)], rows)
