"""A plain record of outcomes and their forecasts. All that judges forecasts starts from one."""

from dataclasses import KW_ONLY, asdict, dataclass

import pandas as pd

from ..days import Day, position
from ..errors import DataError
from .coverage import tests_at_level
from .scores import is_exception


@dataclass(frozen=True, eq=False, repr=False)
class Forecasts:
    """Forecasts beside what happened, dated by the day that they are for.

    Attributes
    ----------
    outcomes
        Each day's return, or profit and loss.
    quantiles, shortfalls
        A row for each day and a column for each level, in the outcomes' units; negative for a loss.
    volatility
        The forecast standard deviation of each day's outcome, where it is known.
    kind
        What the outcomes are, as in `ReturnData.kind`; None where that is not known.
    warnings
        What to know before relying on the forecasts, in plain sentences.
    """

    outcomes: pd.Series
    quantiles: pd.DataFrame
    shortfalls: pd.DataFrame | None = None
    name: str = "Desk"
    _: KW_ONLY
    volatility: pd.Series | None = None
    kind: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def levels(self) -> tuple[float, ...]:
        return tuple(map(float, self.quantiles.columns))

    @property
    def exceptions(self) -> pd.DataFrame:
        """Whether each day's outcome lies strictly below its forecast."""
        hits = is_exception(self.outcomes.to_numpy()[:, None], self.quantiles.to_numpy())
        return pd.DataFrame(hits, self.quantiles.index, self.quantiles.columns)

    def tests(self, *, start: Day | None = None, end: Day | None = None) -> pd.DataFrame:
        """The fields of `coverage_tests`, a row for each level, on all days or a period."""
        days = self.rows(start, end)
        results = [
            tests_at_level(
                self.outcomes.to_numpy()[days],
                self.quantiles[level].to_numpy()[days],
                level,
                None if self.shortfalls is None else self.shortfalls[level].to_numpy()[days],
                None if self.volatility is None else self.volatility.to_numpy()[days],
            )
            for level in self.levels
        ]
        return pd.DataFrame([asdict(result) for result in results]).set_index("level")

    def rows(self, start: Day | None = None, end: Day | None = None) -> slice:
        """The rows of the forecasts between two dates or positions, inclusive."""
        total = len(self.outcomes)
        first = 0 if start is None else max(self._row_of(start, after=False), 0)
        stop = total if end is None else min(self._row_of(end, after=True), total)
        if first >= stop:
            raise DataError(
                "No day of that period was forecast. Choose one inside the backtest, its start "
                "before its end."
            )
        return slice(first, stop)

    def _row_of(self, day: Day, after: bool) -> int:
        return position(self.outcomes.index, day, after)

    def __repr__(self) -> str:
        return f"<Forecasts of {self.name!r} on {len(self.outcomes):,} days>"
