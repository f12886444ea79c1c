"""A caller's data, as the models and the checks on their forecasts need it."""

from typing import NamedTuple, Self

import pandas as pd

from ..basics.notes import Note
from ..basics.units import Units
from ..market.frequency import Frequency, frequency_of
from ..market.inputs import Returns, as_returns
from ..market.returns import ReturnData
from .contract import Model, Options, ranges_for


class History(NamedTuple):
    returns: pd.Series
    units: Units
    options: Options
    model: Model
    frequency: Frequency
    faults: tuple[Note, ...] = ()

    @classmethod
    def of(
        cls, returns: Returns, model: Model, from_mixture: bool = False, jobs: int | None = None
    ) -> Self:
        units = returns.units if isinstance(returns, ReturnData) else Units()
        series = as_returns(returns)
        options = Options(from_mixture, jobs, ranges_for(model, returns), units.compounding)
        if isinstance(returns, ReturnData):
            return cls(series, units, options, model, returns.frequency, returns.faults)
        return cls(series, units, options, model, frequency_of(series.index))
