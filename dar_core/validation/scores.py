"""Each day's result: whether it is an exception, and its loss. The true forecast loses least."""

import numpy as np

from ..basics.arrays import Flags, Floats


def is_exception(outcomes: Floats, quantiles: Floats) -> Flags:
    """Whether an outcome lies strictly beyond its quantile, by more than a rounding error."""
    return outcomes < quantiles - 1e-12 * np.abs(quantiles)


def quantile_loss(returns: Floats, quantiles: Floats, level: float) -> Floats:
    """``(level - [r <= q]) (r - q)``, in the returns' units."""
    return (level - (returns <= quantiles)) * (returns - quantiles)


def fissler_ziegel_loss(returns: Floats, quantiles: Floats, shortfalls: Floats, level: float) -> Floats:
    """The FZ0 loss of VaR and ES together; its differences have no unit. NaN where ES is no loss.

    ``q / e + log(-e) - 1 - [r <= q] (q - r) / (level e)``
    """
    losses = np.where(shortfalls < 0, -shortfalls, np.nan)
    return (np.maximum(quantiles - returns, 0.0) / level - quantiles) / losses + np.log(losses) - 1.0
