"""Historical simulation: the recent returns' own quantile."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.errors import require_whole
from ...basics.levels import fractional_shortfalls, tail_ranks
from ...dar.series import FEWEST_RETURNS
from ...runtime.progress import Progress
from ..contract import DEFAULT_OPTIONS, Model, Options, Predictions, fits_frame
from ..schedule import Schedule


@dataclass(frozen=True)
class HistoricalSimulation(Model):
    """The ``ceil(level n)``-th smallest of the last n returns, and the mean of the worst ``level n``.

    n is ``window``, or as many returns as there are so far. The backtest's own rolling window can only
    shorten it, and between refits the forecast stands still.
    """

    window: int = 250

    name = "Historical simulation"
    fewest_returns = FEWEST_RETURNS
    estimates = False

    def __post_init__(self) -> None:
        require_whole("window", self.window, FEWEST_RETURNS)

    @property
    def description(self) -> str:
        return f"{self.name} on {self.window:,} returns"

    @property
    def longest_window(self) -> int:
        return self.window

    def forecasts(
        self,
        returns: Floats,
        schedule: Schedule,
        levels: tuple[float, ...],
        progress: Progress,
        options: Options = DEFAULT_OPTIONS,
    ) -> Predictions:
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
        shortfalls = fractional_shortfalls(quantiles, shortfalls, levels, stops - starts)
        rows = schedule.fit_of_day
        fits = fits_frame(pd.DataFrame(index=range(len(rows))), np.nan, True, starts[rows], stops[rows])
        return Predictions(quantiles[rows], shortfalls[rows], sds[rows], fits)
