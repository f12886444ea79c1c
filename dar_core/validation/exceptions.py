"""When the exceptions fell, and how deep they were."""

import numpy as np
import pandas as pd

from . import basel
from .forecasts import Forecasts


def exceptions_by_year(run: Forecasts, rows: slice = slice(None)) -> pd.DataFrame:
    """Each level's ``exceptions`` and ``days``. Without dates, each 250 forecasts stand for a year."""
    hits = run.exceptions.iloc[rows]
    if isinstance(hits.index, pd.DatetimeIndex):
        years = hits.index.year
    else:
        years = hits.index[np.arange(len(hits)) // 250 * 250]
    both = {"exceptions": hits, "days": run.quantiles.iloc[rows].notna()}
    return pd.concat(both, axis=1).groupby(years).sum()


def rolling_exceptions(run: Forecasts, level: float, rows: slice = slice(None)) -> pd.Series:
    """On each of these rows that has so many behind it, the exceptions of the last 250 forecasts."""
    hits = run.hits(level)
    counts = pd.Series(basel.rolling_counts(hits.to_numpy()), hits.index[basel.DAYS - 1 :])
    return counts[counts.index.isin(run.outcomes.index[rows])]


def exception_list(run: Forecasts, level: float, rows: slice = slice(None)) -> pd.DataFrame:
    """The exceptions, newest first, with the loss and the VaR as positive numbers.

    ``ratio`` is the loss over the VaR, where that is a loss. ``comment`` is empty where there is none.
    """
    losses = pd.DataFrame({"loss": -run.outcomes, "var": -run.quantiles[level]}).iloc[rows]
    found = losses[run.exceptions[level].iloc[rows].to_numpy()]
    return found.assign(
        ratio=found["loss"] / found["var"].where(found["var"] > 0),
        comment=[run.comments.get(day, "") for day in found.index],
    ).iloc[::-1]


def exception_lists(run: Forecasts, level: float, rows: slice = slice(None)) -> dict[str, pd.DataFrame]:
    """An `exception_list` by the name of its outcome: the one tested, and a desk's other P&L."""
    lists = {run.outcome_name: exception_list(run, level, rows)}
    if run.beside is not None and level in run.beside.levels:
        found, days = exception_list(run.beside, level), run.outcomes.index
        first, stop, _ = rows.indices(len(days))
        if first:
            found = found[found.index >= days[first]]
        if stop < len(days):
            found = found[found.index <= days[stop - 1]]
        lists[run.beside.outcome_name] = found
    return lists
