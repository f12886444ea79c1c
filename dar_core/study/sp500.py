"""The paper's S&P 500 study, to set beside ours."""

import datetime

import pandas as pd

from ..risk.result import Backtest
from ..risk.schedule import PAPER_FIRST_FORECAST

START = datetime.date(2005, 1, 3)
FIRST_FORECAST = PAPER_FIRST_FORECAST.date()
END = datetime.date(2023, 12, 29)
DAYS = 4278

# The paper prints only LR_CC. These counts of exceptions are the ones that give its figures exactly.
RESULTS = {0.01: (54, 2.8779), 0.025: (118, 1.1553), 0.05: (242, 3.8709)}

# Two of the index's log returns, by which it is known whatever its source.
_LANDMARKS = {"2008-10-15": -0.09470, "2020-03-16": -0.12765}


def covers_study(run: Backtest) -> bool:
    """Whether a run is of the S&P 500 from the paper's start, and ends with it or with the sample."""
    returns = run.returns
    return (
        isinstance(returns.index, pd.DatetimeIndex)
        and run.horizon == 1
        and all(abs(returns.get(day, 0.0) - value) < 1e-4 for day, value in _LANDMARKS.items())
        and f"{returns.index[0]:%Y-%m-%d}" in ("2005-01-03", "2005-01-04")
        and run.quantiles.index[0].date() == FIRST_FORECAST
        and f"{returns.index[-1]:%Y-%m-%d}" in (str(END), "2022-12-28")
    )
