"""Which days are forecast, and from which windows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Ints
from ..basics.days import Day, day_label, position
from ..basics.errors import DataError

PAPER_FIRST_FORECAST = pd.Timestamp("2007-01-03")
_INITIAL_WINDOW = 500


@dataclass(frozen=True)
class Schedule:
    """Positions ``first`` to ``length`` are forecast; the last is the day after the data ends."""

    length: int
    first: int
    window: int | None
    refit_every: int

    @property
    def stops(self) -> Ints:
        """For each fit, the position after its window: the first day that it forecasts."""
        return np.arange(self.first, self.length + 1, self.refit_every)

    @property
    def starts(self) -> Ints:
        return np.maximum(self.stops - (self.window or self.length), 0)

    @property
    def fit_of_day(self) -> Ints:
        """For each day forecast, the number of the latest fit."""
        return np.arange(self.length + 1 - self.first) // self.refit_every


def last_good(converged: Any) -> Ints:
    """For each fit, the latest that converged; itself where none has yet."""
    numbers = np.arange(len(converged))
    latest = np.maximum.accumulate(np.where(converged, numbers, -1))
    return np.where(latest < 0, numbers, latest)


def default_first(index: pd.Index, fewest: int, window: int | None = None) -> int:
    """The first position forecast when none is given.

    It leaves 500 returns before it, or half of a short series, or a full rolling window. A series
    that begins with the paper's, in 2005, starts its forecasts with the paper's too.
    """
    first = min(_INITIAL_WINDOW, math.ceil(len(index) / 2))
    if isinstance(index, pd.DatetimeIndex) and first == _INITIAL_WINDOW:
        paper = position(index, PAPER_FIRST_FORECAST)
        if abs(paper - _INITIAL_WINDOW) <= 25:
            first = paper
    return min(max(first, fewest, window or 0), len(index) - 1)


def first_position(index: pd.Index, start: Day | None, fewest: int, window: int | None) -> int:
    first = default_first(index, fewest, window) if start is None else position(index, start)
    if first >= len(index):
        raise DataError(
            f"The first forecast, {day_label(start)}, lies after the last return, "
            f"{day_label(index[-1])}. Choose an earlier one."
        )
    if first < fewest:
        raise DataError(
            f"There are {max(first, 0):,} returns before the first forecast and this model needs "
            f"{fewest:,}. Start at {day_label(index[fewest])} or later."
        )
    return first
