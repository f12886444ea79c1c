"""The amount of one instrument that takes the most risk off a portfolio."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.errors import DataError
from ...basics.phrases import quoted
from ...dar.series import FEWEST_RETURNS
from .covariance import fading

HALF_LIFE = 125
SPAN = 5  # Periods over which the hours between two markets' closes hardly matter.
_CLEAR = 3.5  # Standard errors.
_SLIGHT = 0.08  # A correlation. Stocks of one market can show as much from one day to the next.


class Hedge(NamedTuple):
    """The ``amount`` of ``name`` to add, and the share of the portfolio's volatility that it ``saves``.

    Where one of the two follows the other a period ``late``, the saving is that over `SPAN` periods.
    """

    name: str
    amount: float
    saves: float
    late: bool


def on_days(returns: pd.Series, days: pd.Index) -> pd.Series:
    """An instrument's returns from each of these days to the next, while it has prices."""
    within = days[(days >= returns.index[0]) & (days <= returns.index[-1])]
    return (1.0 + returns).cumprod().reindex(within, method="ffill").pct_change().iloc[1:]


def best_hedge(name: str, pnl: pd.Series, returns: pd.Series) -> Hedge:
    """Minus the P&L's recent slope on the returns, with its slopes on those before and after them."""
    book, own = pnl.loc[returns.index].to_numpy(), returns.to_numpy()
    if len(own) < FEWEST_RETURNS or not own[-2 * HALF_LIFE :].std() > 1e-12:
        raise DataError(
            f"{quoted(name)} has moved on too few of the portfolio's days to hedge it. Choose another."
        )
    beside = np.column_stack([np.append(0.0, own[:-1]), np.append(own[1:], 0.0)])
    delayed = _delayed_slopes(book, own, beside)
    weights = fading(len(own), HALF_LIFE)
    amount = -float(weights @ ((book - beside @ delayed) * own) / (weights @ own**2) + delayed.sum())
    span = np.ones(SPAN if delayed.any() else 1)
    before, left = (np.convolve(x, span)[: len(x)] ** 2 @ weights for x in (book, book + amount * own))
    return Hedge(name, amount, float(1.0 - np.sqrt(left / before)), bool(delayed.any()))


def _delayed_slopes(book: Floats, own: Floats, beside: Floats) -> Floats:
    """Closing times do not change, so these rest on all history. One that may be chance is zero."""
    terms = np.column_stack([own, beside])
    solver = np.linalg.pinv(terms)
    slopes = solver @ book
    errors = np.sqrt(solver**2 @ (book - terms @ slopes) ** 2)  # White's.
    is_clear = np.abs(slopes) > np.maximum(_CLEAR * errors, _SLIGHT * book.std() / own.std())
    return np.where(is_clear, slopes, 0.0)[1:]
