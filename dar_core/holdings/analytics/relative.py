"""Relative VaR: a fund's VaR over its benchmark's.

Two fitted models react to each day in their own ways, and two tail quantiles each rest on a few days,
so the ratio of either pair jumps about. docs/evidence/relative-var.md compares them with this one.
"""

from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...basics.levels import check_level
from ...basics.phrases import level_name
from ...market.frequency import label
from ...market.returns import ReturnData
from ...risk.horizons import check_horizon
from .covariance import fading
from .hedging import SPAN

HALF_LIFE = 125
FEWEST_DAYS = 100
_MOST_DAYS_BEHIND = 20
METHOD = (
    "Both VaRs come from the variance-covariance method, on today's positions and the same past days, "
    f"whose weight halves every {HALF_LIFE} days."
)


def relative_var(
    fund: ReturnData, benchmark: ReturnData, level: float = 0.01, horizon: int = 1
) -> float:
    """Both are P&L in the same money, with the benchmark scaled to the fund's value.

    Each VaR is the same multiple of a volatility, so the ratio is the same at every level. Over a
    horizon, that is the volatility of sums of up to `SPAN` days, which holds what late prices and
    different closing times hide from one day. The square root of time does the rest, and cancels.
    """
    multiple = -NormalDist().inv_cdf(check_level(level))
    check_horizon(horizon, from_mixture=False)
    sums = sliding_window_view(_on_shared_days(fund, benchmark), min(horizon, SPAN), axis=1).sum(axis=2)
    weights = fading(sums.shape[1], HALF_LIFE)
    means = sums @ weights
    ours, theirs = np.sqrt((sums - means[:, None]) ** 2 @ weights)
    # A mean is too noisy to be part of either VaR, but it does show a benchmark that only accrues.
    if not multiple * theirs > max(means[1], 1e-9 * ours):
        raise DataError(
            f"The benchmark's {level_name(level)} VaR is no loss, so the fund's cannot be a multiple "
            "of it. Choose a benchmark that bears market risk, or limit the fund's own VaR."
        )
    return float(ours / theirs)


def _on_shared_days(fund: ReturnData, benchmark: ReturnData) -> Floats:
    """A row for each, with all its P&L from one shared day to the next."""
    ours, theirs = fund.returns.index, benchmark.returns.index
    if not (fund.dated and benchmark.dated) and not ours.equals(theirs):
        raise DataError(
            "Without dates, the fund's days cannot be matched with its benchmark's. Add a column of "
            "dates to the prices."
        )
    days = ours.intersection(theirs)
    if len(days) < FEWEST_DAYS:
        raise DataError(
            f"A relative VaR needs {FEWEST_DAYS} days with prices for both the fund and its benchmark, "
            f"and they share {len(days)}. Give the younger one a longer history, or a proxy."
        )
    if (ours > days[-1]).sum() > _MOST_DAYS_BEHIND:
        raise DataError(
            f"The fund's prices run to {label(ours[-1])}, but it shares no day with its benchmark "
            f"after {label(days[-1])}. Bring the benchmark's prices up to date."
        )
    return np.diff([data.returns.cumsum().loc[days] for data in (fund, benchmark)])
