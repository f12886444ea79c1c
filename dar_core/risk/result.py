"""The result of a backtest."""

from dataclasses import dataclass

import pandas as pd

from ..days import Day, position
from ..errors import DataError
from ..model.fit import Fit
from ..validation.forecasts import Forecasts
from .contract import Model


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Backtest(Forecasts):
    """A model's forecasts, in the units of ``returns``, with the fits behind them.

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
    next_warnings
        Those of the warnings that say that the next forecast cannot be right.
    """

    model: Model
    returns: pd.Series
    window: int | None
    refit_every: int
    quantile: str
    shortfalls: pd.DataFrame
    volatility: pd.Series
    next_quantiles: pd.Series
    next_shortfalls: pd.Series
    fits: pd.DataFrame
    failures: int
    next_warnings: tuple[str, ...]
    _all_fits: pd.DataFrame  # With the next period's, and with the windows as positions.

    def __post_init__(self) -> None:
        """A model's own forecasts need no checks at the door, and are tested however bad they are."""

    @property
    def description(self) -> str:
        return self.model.description

    @property
    def realised(self) -> pd.Series:
        """The returns of the days forecast."""
        return self.outcomes

    @property
    def next_params(self) -> pd.Series:
        """The parameters behind the next forecast; empty where the model estimates none."""
        about = ["loglik", "converged", "window_start", "window_end"]
        return self._all_fits.drop(columns=about).iloc[-1].astype(float).rename(None)

    def _row_of(self, day: Day, after: bool) -> int:
        """A position counts from the first of the ``returns``, not from the first forecast."""
        return position(self.returns.index, day, after) - (len(self.returns) - len(self.outcomes))

    def fit_as_of(self, day: Day | None = None) -> Fit:
        """The fit in use after the close of a day; by default, the one behind the next forecast."""
        index = self.returns.index
        known = len(index) if day is None else min(position(index, day, after=True), len(index))
        if (row := known - len(index) + len(self.quantiles)) < 0:
            raise DataError("That day precedes the first fit. Choose one inside the backtest.")
        fit = self._all_fits.iloc[row]
        window = self.returns.iloc[fit["window_start"] : fit["window_end"] + 1]
        converged = self._all_fits["converged"].iloc[self._own_row(fit["window_end"])]
        return self.model.restore_fit(window, fit, bool(converged))

    def _own_row(self, window_end: int) -> int:
        return window_end + 1 - len(self.returns) + len(self.quantiles)

    def __repr__(self) -> str:
        return f"<Backtest of {self.model.description} on {len(self.quantiles):,} days>"
