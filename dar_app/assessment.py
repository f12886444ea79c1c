"""A backtest with all that is said of it. The page, the files and the terminal read the same one."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from dar_core.basics.days import Day
from dar_core.basics.errors import DataError
from dar_core.dar.fit import Fit
from dar_core.holdings.book import Portfolio
from dar_core.holdings.breakdown import Breakdown, break_down
from dar_core.market.returns import ReturnData
from dar_core.risk.result import Backtest
from dar_core.validation.forecasts import Forecasts
from dar_core.validation.verdict import Verdict

from .text.units import Units, units_of


@dataclass(frozen=True, eq=False)
class Assessment:
    """A model's run or a desk's own forecasts, tested from ``start`` to ``end``.

    ``remarks`` are warnings from the dashboard. ``with_rules`` asks for the supervisors' counts,
    ``position`` for the next forecast in money, and ``interval`` for its estimation error. Where the
    data are a portfolio's, ``book`` is that portfolio.
    """

    data: ReturnData
    forecasts: Forecasts
    size: float
    start: Day | None = None
    end: Day | None = None
    remarks: tuple[str, ...] = ()
    with_rules: bool = False
    position: float | None = None
    interval: float | None = None
    book: Portfolio | None = None

    @property
    def backtest(self) -> Backtest | None:
        """The run, where one of our models made the forecasts."""
        return self.forecasts if isinstance(self.forecasts, Backtest) else None

    @cached_property
    def tested(self) -> slice:
        return self.forecasts.rows(self.start, self.end)

    @property
    def days(self) -> pd.Index:
        return self.forecasts.outcomes.index[self.tested]

    @cached_property
    def units(self) -> Units:
        return units_of(self.forecasts)

    @property
    def whole(self) -> bool:
        return len(self.days) == len(self.forecasts.outcomes)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.remarks, *self.forecasts.warnings)

    @cached_property
    def tests(self) -> pd.DataFrame:
        return self.forecasts.tests(start=self.start, end=self.end)

    @cached_property
    def verdict(self) -> Verdict:
        return self.forecasts.verdict(self.size, self.start, self.end)

    @cached_property
    def rules(self) -> pd.DataFrame | str:
        """The supervisors' counts, or the reason why they do not apply."""
        try:
            return self.forecasts.rules(start=self.start, end=self.end)
        except DataError as error:
            return str(error)

    @property
    def next_forecast(self) -> pd.DataFrame:
        return self._next[0]

    @property
    def no_interval(self) -> str:
        """Why the interval that was asked for is missing, or an empty text."""
        return self._next[1]

    @cached_property
    def _next(self) -> tuple[pd.DataFrame, str]:
        assert self.backtest is not None
        try:
            return self.backtest.forecast(self.interval), ""
        except DataError as error:
            return self.backtest.forecast(), str(error)

    @cached_property
    def breakdowns(self) -> dict[float, Breakdown | str]:
        """A portfolio's next forecast by position at each level, or the reason why there is none."""
        found: dict[float, Breakdown | str] = {}
        if self.book and (run := self.backtest):
            for level in run.levels:
                try:
                    found[level] = break_down(self.book, run, level)
                except DataError as error:
                    found[level] = str(error)
        return found

    @cached_property
    def fit(self) -> Fit | None:
        """The fit behind the next forecast, where the model has one."""
        run = self.backtest
        return run.fit_as_of() if run and run.model.has_fit else None
