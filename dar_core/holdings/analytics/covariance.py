"""Today's covariance: each asset's recent mean absolute return, times their recent correlations.

It is that of the past returns once they are rescaled and weighted, so no matrix of it is ever made.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.errors import DataError

VOLATILITY_HALF_LIFE = 20
CORRELATION_HALF_LIFE = 60
MEMORY = 12 * CORRELATION_HALF_LIFE  # Older days have a four-thousandth of the weight.


def fading(days: int, half_life: float) -> Floats:
    """Weights that add up to 1, with the most on the last day."""
    weights = 0.5 ** (np.arange(days)[::-1] / half_life)
    return np.asarray(weights / weights.sum())


class Covariance(NamedTuple):
    """``returns`` has the latest days, which ``scales`` bring to each asset's size of today."""

    returns: Floats
    scales: Floats
    weights: Floats

    @classmethod
    def of(cls, asset_returns: pd.DataFrame) -> "Covariance":
        returns = asset_returns.iloc[-MEMORY:].to_numpy()
        weights = fading(len(returns), CORRELATION_HALF_LIFE)
        sizes = fading(len(returns), VOLATILITY_HALF_LIFE) @ np.abs(returns)
        spreads = np.sqrt(weights @ returns**2)
        return cls(returns, sizes / np.where(spreads > 0, spreads, 1.0), weights)

    def size(self, amounts: Floats) -> float:
        """The volatility of these amounts, as a mean absolute P&L."""
        return float(np.sqrt(self.weights @ self._pnl(amounts) ** 2))

    def slopes(self, amounts: Floats, part: Floats | None = None) -> Floats:
        """The share of the amounts' risk that one more unit of money in each asset adds.

        With a ``part`` of each of the ``returns``, it is what comes from that part.
        """
        pnl = self._pnl(amounts)
        if not (variance := self.weights @ pnl**2) > 0:
            raise DataError(
                "The portfolio's value has not moved for years, so there is no risk to share out. "
                "Check its latest prices."
            )
        moves = self.returns if part is None else part
        return np.asarray(self.scales * ((self.weights * pnl) @ moves) / variance)

    def _pnl(self, amounts: Floats) -> Floats:
        return self.returns @ (amounts * self.scales)
