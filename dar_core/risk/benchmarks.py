"""The two benchmarks that estimate nothing: historical simulation and EWMA."""

import itertools
import math
from dataclasses import dataclass
from numbers import Real
from statistics import NormalDist

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import DataError
from ..inputs import require_whole
from ..levels import tail_ranks
from ..model.series import FEWEST_RETURNS
from ..runtime.progress import Progress
from .schedule import Forecasts, Schedule, fits_frame


@dataclass(frozen=True)
class HistoricalSimulation:
    """The ``ceil(level n)``-th smallest of the last n returns, and the mean of those up to it.

    n is ``window``, or as many returns as there are so far. The backtest's own rolling window can only
    shorten it, and between refits the forecast stands still.
    """

    window: int = 250

    name = "Historical simulation"
    fewest_returns = FEWEST_RETURNS

    def __post_init__(self) -> None:
        require_whole("window", self.window, FEWEST_RETURNS)

    @property
    def description(self) -> str:
        return f"{self.name} on {self.window:,} returns"

    def forecasts(
        self, returns: Floats, schedule: Schedule, levels: tuple[float, ...], progress: Progress
    ) -> Forecasts:
        stops = schedule.stops
        starts = np.maximum(schedule.starts, stops - self.window)
        ranks = tail_ranks(levels, stops - starts)
        quantiles, shortfalls = np.empty((2, *ranks.shape))
        sds = np.empty(len(stops))
        for i, (start, stop, rank) in enumerate(zip(starts, stops, ranks, strict=True)):
            ordered = np.sort(returns[start:stop])
            quantiles[i] = ordered[rank - 1]
            shortfalls[i] = np.cumsum(ordered[: rank[-1]])[rank - 1] / rank
            sds[i] = ordered.std(ddof=1)
            if i % 500 == 0:
                progress(i, len(stops))
        rows = schedule.fit_of_day
        fits = fits_frame(pd.DataFrame(index=range(len(rows))), np.nan, True, starts[rows], stops[rows])
        return Forecasts(quantiles[rows], shortfalls[rows], sds[rows], fits)


@dataclass(frozen=True)
class EWMA:
    """RiskMetrics: a normal with mean 0 and ``h_t = decay h_(t-1) + (1 - decay) y_(t-1)^2``.

    h starts from the mean square of the first 50 returns. Nothing is fitted, so the backtest's window
    and refit interval change nothing.
    """

    decay: float = 0.94

    name = "EWMA"
    fewest_returns = FEWEST_RETURNS

    def __post_init__(self) -> None:
        if not isinstance(self.decay, Real) or not 0.0 < self.decay < 1.0:
            raise DataError(f"The decay must lie between 0 and 1, such as 0.94, not {self.decay!r}.")

    @property
    def description(self) -> str:
        return f"{self.name} with decay {self.decay:g}, normal"

    def forecasts(
        self, returns: Floats, schedule: Schedule, levels: tuple[float, ...], progress: Progress
    ) -> Forecasts:
        variances = itertools.accumulate(
            (returns**2).tolist(),
            lambda variance, square: self.decay * variance + (1.0 - self.decay) * square,
            initial=float(np.mean(returns[:FEWEST_RETURNS] ** 2)),
        )
        sds = np.sqrt(np.fromiter(variances, float)[schedule.first :])
        quantiles = np.array([NormalDist().inv_cdf(level) for level in levels])
        shortfalls = -np.exp(-0.5 * quantiles**2) / (math.sqrt(2.0 * math.pi) * np.array(levels))
        stops = np.arange(schedule.first, schedule.length + 1)
        fits = fits_frame(pd.DataFrame(index=range(len(stops))), np.nan, True, 0 * stops, stops)
        return Forecasts(np.outer(sds, quantiles), np.outer(sds, shortfalls), sds, fits)
