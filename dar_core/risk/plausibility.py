"""Forecasts that cannot be right, or that rest on doubtful data, in plain sentences."""

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..inputs import wanders
from ..phrases import count, level_name, listed

_FAR_BEYOND = 3.0


def next_forecast_warnings(
    returns: pd.Series,
    kind: str | None,
    quantiles: Floats,
    shortfalls: Floats,
    levels: tuple[float, ...],
) -> list[str]:
    """What is wrong with the forecast for the next period. It must be shown beside that forecast."""
    found = []
    if _is_share_of_position(returns, kind):
        for name, values in (("VaR", quantiles), ("ES", shortfalls)):
            if beyond := [level_name(level) for level, x in zip(levels, values, strict=True) if x < -1]:
                found.append(
                    f"The next {name} at {listed(beyond)} is a loss of over 100%, which a long "
                    "position cannot suffer. Do not use it: check the latest returns and their unit."
                )
                break
    if gains := [
        level_name(level) for level, x in zip(levels, quantiles, strict=True) if x >= 0 and level < 0.25
    ]:
        found.append(
            f"The next VaR at {listed(gains)} is no loss at all. Do not use it: check the latest "
            "returns for a jump or for stale prices."
        )
    if not found and -quantiles[0] > _FAR_BEYOND * max(-returns.min(), 0.0) > 0:
        found.append(
            f"The next VaR at {level_name(levels[0])} is {quantiles[0] / returns.min():,.0f} times the "
            "worst loss in the data. Check the latest returns for a bad tick before you use it."
        )
    return found


def history_warnings(
    returns: pd.Series, kind: str | None, quantiles: Floats, levels: tuple[float, ...]
) -> list[str]:
    """What is wrong with the series, or with the forecasts for its past days."""
    found, lowest = [], level_name(levels[0])
    if gains := int(np.sum(quantiles[:, 0] >= 0)):
        found.append(
            f"On {count(gains, 'day')} the {lowest} VaR is no loss at all. Check that the series holds "
            "returns, and that its prices are not stale."
        )
    if _is_share_of_position(returns, kind) and (beyond := int(np.sum(quantiles[:, 0] < -1))):
        found.append(
            f"On {count(beyond, 'day')} the {lowest} VaR is a loss of over 100%, which a long position "
            "cannot suffer."
        )
    if wanders(returns):
        found.append(
            "Each value is close to the last, as with prices, rates or a running total of profit and "
            "loss. If that is what they are, forecast their changes instead."
        )
    return found


def _is_share_of_position(returns: pd.Series, kind: str | None) -> bool:
    """Whether -1 is the loss of everything. A bare series with no such loss is taken as decimals."""
    if kind is None:
        return bool(returns.min() >= -1 and returns.abs().median() < 0.15)
    return kind == "simple"
