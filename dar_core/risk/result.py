"""The result of a backtest."""

from dataclasses import asdict, dataclass

import pandas as pd

from ..days import Day, position
from ..errors import DataError
from ..model.dar import DAR
from ..model.fit import Fit
from ..validation.coverage import coverage_tests
from .benchmarks import EWMA, HistoricalSimulation
from .garch import GARCH

Model = DAR | HistoricalSimulation | EWMA | GARCH


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Backtest:
    """Forecasts in the units of ``returns``, dated by the day that they are for.

    Attributes
    ----------
    quantiles, shortfalls
        A row for each day and a column for each level; negative for a loss.
    volatility
        The forecast standard deviation of each day's return.
    next_quantiles, next_shortfalls
        By level, for the period after the last return.
    fits
        The fit behind each day's forecast: its parameters, ``loglik``, ``window_start`` and
        ``window_end``. Where ``converged`` is false the day's own fit failed, and the row is the last
        good one.
    failures
        How many fits failed.
    warnings
        What to know before relying on the run, in plain sentences.
    """

    model: Model
    returns: pd.Series
    levels: tuple[float, ...]
    window: int | None
    refit_every: int
    quantile: str
    quantiles: pd.DataFrame
    shortfalls: pd.DataFrame
    volatility: pd.Series
    next_quantiles: pd.Series
    next_shortfalls: pd.Series
    fits: pd.DataFrame
    failures: int
    warnings: tuple[str, ...]
    _all_fits: pd.DataFrame  # With the next period's, and with the windows as positions.

    @property
    def realised(self) -> pd.Series:
        """The returns of the days forecast."""
        return self.returns.iloc[-len(self.quantiles) :]

    @property
    def exceptions(self) -> pd.DataFrame:
        """Whether each day's return is at or below its forecast."""
        return self.quantiles >= self.realised.to_numpy()[:, None]

    @property
    def next_params(self) -> pd.Series:
        """The parameters behind the next forecast; empty where the model estimates none."""
        about = ["loglik", "converged", "window_start", "window_end"]
        return self._all_fits.drop(columns=about).iloc[-1].astype(float).rename(None)

    def tests(self, *, start: Day | None = None, end: Day | None = None) -> pd.DataFrame:
        """The fields of `coverage_tests`, a row for each level, on all days or a period."""
        days = self.rows(start, end)
        results = [
            coverage_tests(
                self.realised.iloc[days],
                self.quantiles[level].iloc[days],
                level,
                shortfalls=self.shortfalls[level].iloc[days],
                volatility=self.volatility.iloc[days],
            )
            for level in self.levels
        ]
        return pd.DataFrame([asdict(result) for result in results]).set_index("level")

    def rows(self, start: Day | None = None, end: Day | None = None) -> slice:
        """The rows of the forecasts between two dates, or positions in ``returns``, inclusive."""
        index, count = self.returns.index, len(self.quantiles)
        offset = len(index) - count
        first = 0 if start is None else max(position(index, start) - offset, 0)
        stop = count if end is None else min(position(index, end, after=True) - offset, count)
        if first >= stop:
            raise DataError(
                "No day of that period was forecast. Choose one inside the backtest, its start "
                "before its end."
            )
        return slice(first, stop)

    def fit_as_of(self, day: Day | None = None) -> Fit:
        """The fit in use after the close of a day; by default, the one behind the next forecast."""
        if not isinstance(self.model, DAR):
            raise DataError("Only a DAR model has a fit to explore. See the run's fits instead.")
        index = self.returns.index
        known = len(index) if day is None else min(position(index, day, after=True), len(index))
        if (row := known - len(index) + len(self.quantiles)) < 0:
            raise DataError("That day precedes the first fit. Choose one inside the backtest.")
        fit = self._all_fits.iloc[row]
        names = self.model.dynamics.names(self.model.mixture_size)
        return Fit(
            self.model,
            self.returns.iloc[fit["window_start"] : fit["window_end"] + 1],
            fit[names].astype(float).rename(None),
            float(fit["loglik"]),
            bool(self._all_fits["converged"].iloc[self._own_row(fit["window_end"])]),
        )

    def _own_row(self, window_end: int) -> int:
        return window_end + 1 - len(self.returns) + len(self.quantiles)

    def __repr__(self) -> str:
        return f"<Backtest of {self.model.description} on {len(self.quantiles):,} days>"
