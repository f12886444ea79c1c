"""Figures that describe a series, and what its returns mean in money."""

import math

from .returns import ReturnData


def statistics(data: ReturnData) -> dict[str, float]:
    returns = data.returns
    per_year = data.frequency.per_year or math.nan
    return {
        "mean": returns.mean(),
        "sd": returns.std(),
        "annual_sd": returns.std() * math.sqrt(per_year),
        "skewness": returns.skew(),
        "kurtosis": returns.kurt(),
        "worst": returns.min(),
        "best": returns.max(),
        "zeros": (returns == 0).mean(),
    }


def money_loss(quantile: float, position: float, kind: str) -> float:
    """What a position loses at this return of its own. A log return is made a simple one first.

    A short position is negative, and its returns are the asset's with their signs turned.
    """
    # Negating would show no position as "-0".
    if kind == "simple":
        return 0.0 - abs(position) * quantile
    return 0.0 - position * math.expm1(quantile if position >= 0 else -quantile)
