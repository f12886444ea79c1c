"""A backtest with all that is said of it. The page, the files and the terminal read the same one."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from dar_core.data.returns import ReturnData
from dar_core.model.fit import Fit
from dar_core.risk.result import Backtest
from dar_core.validation.verdict import Verdict, verdict

from .text.units import Units, units_of


@dataclass(frozen=True, eq=False)
class Assessment:
    """``tests`` are those of the ``tested`` rows. ``remarks`` are warnings from the dashboard."""

    data: ReturnData
    run: Backtest
    tests: pd.DataFrame
    size: float
    tested: slice = field(default_factory=lambda: slice(None))
    remarks: tuple[str, ...] = ()

    @property
    def days(self) -> pd.Index:
        return self.run.quantiles.index[self.tested]

    @cached_property
    def units(self) -> Units:
        return units_of(self.run)

    @property
    def whole(self) -> bool:
        return len(self.days) == len(self.run.quantiles)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.remarks, *self.run.warnings)

    @cached_property
    def verdict(self) -> Verdict:
        exceptions = self.run.exceptions.iloc[self.tested]
        return verdict(self.tests, exceptions, self.size, self.data.frequency.period)

    @cached_property
    def fit(self) -> Fit | None:
        """The fit behind the next forecast, where the model has one."""
        return self.run.fit_as_of() if self.run.model.has_fit else None
