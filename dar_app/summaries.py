"""Figures derived from a result, shared by the pages, the report and the terminal."""

import math

import numpy as np
import pandas as pd

from dar_core.data.returns import ReturnData
from dar_core.risk.result import Backtest


def money_loss(quantile: float, position: float, kind: str) -> float:
    """What a long position loses at this return. A log return is made a simple one first."""
    # Negating would show no position as "-0".
    return 0.0 - position * (quantile if kind == "simple" else math.expm1(quantile))


def exceptions_by_year(run: Backtest, rows: slice = slice(None)) -> pd.DataFrame:
    """Exceptions by level, and the ``days``. Without dates, each 250 forecasts stand for a year."""
    hits = run.exceptions.iloc[rows]
    if isinstance(hits.index, pd.DatetimeIndex):
        years = hits.index.year
    else:
        years = hits.index[np.arange(len(hits)) // 250 * 250]
    return hits.assign(days=1).groupby(years).sum()


def exception_list(run: Backtest, level: float, rows: slice = slice(None)) -> pd.DataFrame:
    """The exceptions, newest first, with the loss and the VaR as positive numbers."""
    losses = pd.DataFrame({"loss": -run.realised, "var": -run.quantiles[level]}).iloc[rows]
    found = losses[run.exceptions[level].iloc[rows].to_numpy()]
    return found.assign(excess=found["loss"] - found["var"]).iloc[::-1]


def autocorrelations(values: np.ndarray, lags: int) -> np.ndarray:
    """At lags 1 to ``lags``."""
    centred = values - values.mean()
    products = [np.sum(centred[lag:] * centred[:-lag]) for lag in range(1, lags + 1)]
    return np.array(products) / np.sum(centred**2)


def statistics(data: ReturnData) -> dict[str, float]:
    returns = data.returns
    per_year = data.frequency.per_year or math.nan
    return {
        "mean": returns.mean(),
        "sd": returns.std(),
        "annual_sd": returns.std() * math.sqrt(per_year),
        "skewness": returns.skew(),
        "kurtosis": returns.kurt(),
        "zeros": (returns == 0).mean(),
    }
