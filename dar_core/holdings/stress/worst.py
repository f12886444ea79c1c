"""Stressed VaR and ES: historical simulation on the worst year."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ...basics.errors import DataError
from ...basics.levels import check_level, fractional_shortfalls, tail_ranks
from ...market.frequency import UNDATED, frequency_of

WINDOW = 250


def stressed(pnl: pd.Series, level: float) -> pd.Series:
    """The 250 days in a row with the lowest quantile, and among those the lowest shortfall.

    Many windows hold the same worst days. The middle one is given.
    """
    level, frequency = check_level(level), frequency_of(pnl.index)
    if frequency.period != "day" and frequency != UNDATED:
        raise DataError(f"A stressed VaR needs daily data, and these are {frequency.adjective}.")
    if len(pnl) < WINDOW:
        raise DataError(f"A stressed VaR needs {WINDOW} days, and there are {len(pnl)}. Give more.")
    rank = int(tail_ranks([level], WINDOW)[0])
    windows = sliding_window_view(pnl.to_numpy(float), WINDOW)
    quantiles = pnl.rolling(WINDOW).quantile((rank - 1) / (WINDOW - 1), "nearest").to_numpy()
    starts = np.flatnonzero(quantiles == np.nanmin(quantiles)) - (WINDOW - 1)
    tails = np.sort(windows[starts], axis=1)[:, :rank]
    means = tails.mean(axis=1)
    tied = np.flatnonzero(means == means.min())
    best = tied[len(tied) // 2]
    quantile, start = tails[best, -1], starts[best]
    shortfall = fractional_shortfalls(quantile, means[best], [level], WINDOW)[0]
    figures = {"quantile": float(quantile), "shortfall": float(shortfall)}
    days = {"start": pnl.index[start], "end": pnl.index[start + WINDOW - 1]}
    return pd.Series(figures | days, dtype=object)
