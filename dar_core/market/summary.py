"""Figures that describe a series."""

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
