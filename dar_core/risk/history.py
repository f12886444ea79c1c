"""A caller's data, as the models and the checks on their forecasts need it."""

from typing import NamedTuple, Self

import pandas as pd

from ..market.inputs import Returns, as_returns
from ..market.returns import ReturnData
from .contract import Model, Options, ranges_for


class History(NamedTuple):
    """``kind`` is None for a bare series, whose values are taken to add up over a horizon."""

    returns: pd.Series
    kind: str | None
    short: bool
    options: Options

    @classmethod
    def of(
        cls, returns: Returns, model: Model, from_mixture: bool = False, jobs: int | None = None
    ) -> Self:
        kind, short = (
            (returns.kind, returns.short) if isinstance(returns, ReturnData) else (None, False)
        )
        compounding = 0
        if kind == "simple":
            compounding = -1 if short else 1
        series = as_returns(returns)
        return cls(
            series, kind, short, Options(from_mixture, jobs, ranges_for(model, returns), compounding)
        )
