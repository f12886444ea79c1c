"""What a Monte Carlo experiment found, as a table."""

import math

import pandas as pd

from dar_core.basics.figures import amount
from dar_core.basics.markup import Cell, Row, table
from dar_core.study.replication import ESTIMATORS, Experiment

from ..text.formats import parameter_name, significant


def accuracy_table(experiment: Experiment, figures: pd.DataFrame) -> str:
    truth = dict(zip(experiment.design.dynamics.names(), experiment.design.params, strict=True))
    published = bool(figures["paper_rmse"].notna().any())
    header: Row = [
        "Parameter",
        "Estimator",
        Cell("RMSE", tooltip="Root mean squared error, with its Monte Carlo standard error."),
        *([Cell("RMSE, paper", tooltip="From 1,000 samples of 1,000.")] if published else []),
        Cell("Bias", tooltip="The mean error, with its Monte Carlo standard error."),
        Cell("Median absolute error", tooltip="Half the errors are smaller than this."),
    ]
    rows: list[Row] = [
        [
            Cell(parameter_name(row.parameter), f"true {truth[row.parameter]:.4g}")
            if row.method == experiment.methods[0]
            else "",
            ESTIMATORS[row.method],
            Cell(_figure(row.rmse), f"±\u00a0{_figure(row.rmse_error)}"),
            *([_figure(row.paper_rmse)] if published else []),
            Cell(_figure(row.bias, row.rmse), f"±\u00a0{_figure(row.bias_error, row.rmse)}"),
            _figure(row.median_error),
        ]
        for row in figures.itertuples()
    ]
    return table(header, rows, "left dense")


def _figure(value: float, size: float = math.nan) -> str:
    """Four decimals, as in the paper, unless figures of this size need more."""
    if max(abs(value), size if size > 0 else 0.0) < 5e-4:
        return significant(value, 2)
    return amount(value, 4)
