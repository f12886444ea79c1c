"""What a Monte Carlo experiment found, as a sentence and a table."""

import math

import numpy as np
import pandas as pd

from dar_core.phrases import count
from dar_core.study.replication import ESTIMATORS, Experiment

from .formats import parameter_name, significant
from .markup import Cell, Row, table


def finding(experiment: Experiment, figures: pd.DataFrame) -> str:
    rmse = figures.pivot(index="parameter", columns="method", values="rmse")

    def over(other: pd.Series) -> str:
        return f"{np.exp(np.log(rmse['nm-qmle'] / other).mean()):.2f}"

    text = (
        f"Over {count(experiment.replications, 'sample')}, NM-QMLE's RMSE is "
        f"{over(rmse['gaussian'])} times the Gaussian QMLE's and {over(rmse['mle'])} times that of "
        "the MLE, which knows the law."
    )
    published = figures[figures["method"] == "nm-qmle"].set_index("parameter")["paper_rmse"]
    if published.notna().all():
        text += f" It is {over(published)} times the paper's figure."
    return text


def caveats(experiment: Experiment, figures: pd.DataFrame) -> str:
    failed = int(figures.groupby("method")["not_converged"].first().sum())
    fits = experiment.replications * len(experiment.methods)
    text = (
        "Ratios are geometric means over the parameters. "
        f"{failed:,} of {fits:,} fits did not converge; no sample is left out."
    )
    if not experiment.law.finite_fourth_moment:
        text += (
            " This law has no fourth moment, so one sample can decide the RMSE of ω and α: "
            "the median is the steadier guide."
        )
    return text


def accuracy_table(experiment: Experiment, figures: pd.DataFrame) -> str:
    truth = dict(zip(experiment.design.dynamics.names(), experiment.design.params, strict=True))
    published = bool(figures["paper_rmse"].notna().any())
    header: Row = [
        "Parameter",
        "Estimator",
        Cell("RMSE", tooltip="Root mean squared error, with its Monte Carlo standard error."),
        *[Cell("RMSE, paper", tooltip="From 1,000 samples of 1,000.")] * published,
        Cell("Bias", tooltip="The mean error, with its Monte Carlo standard error."),
        Cell("Median absolute error", tooltip="Half the errors are smaller than this."),
    ]
    rows: list[Row] = [
        [
            Cell(parameter_name(row.parameter), f"true {truth[row.parameter]:.4g}")
            if row.method == experiment.methods[0]
            else "",
            ESTIMATORS[row.method],
            Cell(_figure(row.rmse), f"± {_figure(row.rmse_error)}"),
            *[_figure(row.paper_rmse)] * published,
            Cell(_figure(row.bias, row.rmse), f"± {_figure(row.bias_error, row.rmse)}"),
            _figure(row.median_error),
        ]
        for row in figures.itertuples()
    ]
    return table(header, rows, "left")


def _figure(value: float, size: float = math.nan) -> str:
    """Four decimals, as in the paper, unless figures of this size need more."""
    if max(abs(value), size if size > 0 else 0.0) < 5e-4:
        return significant(value, 2)
    return f"{value:.4f}".replace("-", "−")
