"""Relative VaR: a fund's VaR over its benchmark's."""

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import DataError
from ..basics.levels import check_level
from ..market.returns import ReturnData
from ..risk.horizons import check_horizon

WINDOW = 500
FEWEST_DAYS = 100
METHOD = f"Both VaRs come from historical simulation on the last {WINDOW} days that the two share."


def relative_var(
    fund: ReturnData, benchmark: ReturnData, level: float = 0.01, horizon: int = 1
) -> float:
    """Both are P&L in the same money, with the benchmark scaled to the fund's value."""
    level = check_level(level)
    check_horizon(horizon, from_mixture=False)
    ours, theirs = -np.quantile(_on_shared_days(fund, benchmark)[:, -WINDOW:], level, axis=1)
    if not theirs > 0:
        raise DataError("The benchmark's VaR is no loss. Choose a benchmark that bears market risk.")
    return float(ours / theirs)


def _on_shared_days(fund: ReturnData, benchmark: ReturnData) -> Floats:
    """A row for each, with its P&L from one shared day to the next."""
    days = fund.returns.index.intersection(benchmark.returns.index)
    if len(days) <= FEWEST_DAYS:
        raise DataError(
            f"The fund and its benchmark share {len(days)} days, and a relative VaR needs more than "
            f"{FEWEST_DAYS}. Give both a longer history."
        )
    return np.diff([data.returns.cumsum().loc[days] for data in (fund, benchmark)])
