"""When the exceptions fell, and how deep they were."""

import numpy as np
import pandas as pd

from .forecasts import Forecasts


def exceptions_by_year(run: Forecasts, rows: slice = slice(None)) -> pd.DataFrame:
    """Exceptions by level, and the ``days``. Without dates, each 250 forecasts stand for a year."""
    hits = run.exceptions.iloc[rows]
    if isinstance(hits.index, pd.DatetimeIndex):
        years = hits.index.year
    else:
        years = hits.index[np.arange(len(hits)) // 250 * 250]
    return hits.assign(days=1).groupby(years).sum()


def exception_list(run: Forecasts, level: float, rows: slice = slice(None)) -> pd.DataFrame:
    """The exceptions, newest first, with the loss and the VaR as positive numbers."""
    losses = pd.DataFrame({"loss": -run.outcomes, "var": -run.quantiles[level]}).iloc[rows]
    found = losses[run.exceptions[level].iloc[rows].to_numpy()]
    return found.assign(excess=found["loss"] - found["var"]).iloc[::-1]
