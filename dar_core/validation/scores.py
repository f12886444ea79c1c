"""Each day's loss from a forecast. Lower is better, and the true forecast is lowest on average."""

import numpy as np

from ..arrays import Floats


def quantile_loss(returns: Floats, quantiles: Floats, level: float) -> Floats:
    """``(level - [r <= q]) (r - q)``, in the returns' units."""
    return (level - (returns <= quantiles)) * (returns - quantiles)


def fissler_ziegel_loss(returns: Floats, quantiles: Floats, shortfalls: Floats, level: float) -> Floats:
    """The FZ0 loss of VaR and ES together; its differences have no unit. NaN where ES is no loss.

    ``q / e + log(-e) - 1 - [r <= q] (q - r) / (level e)``
    """
    losses = np.where(shortfalls < 0, -shortfalls, np.nan)
    return (np.maximum(quantiles - returns, 0.0) / level - quantiles) / losses + np.log(losses) - 1.0
