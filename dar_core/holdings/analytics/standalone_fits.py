"""An asset's risk when it is held alone.

What is fitted to an asset is remembered by its returns, so that other amounts need no new fit.
"""

import functools
from typing import Any

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.levels import LEVELS, check_levels, tail_ranks
from ...dar.series import varies
from ...market.inputs import Returns
from ...market.returns import ReturnData
from ...risk.contract import Model
from ...risk.forecast import next_forecast
from ..positions import MAX_POSITIONS


def alone(
    returns: Floats, model: Model, level: float, horizon: int, ranges: Floats
) -> tuple[float, float]:
    """The model's next quantile and shortfall for a unit of money with these returns and ranges."""
    levels = check_levels([level, *LEVELS])
    sides = ranges.tobytes() if model.needs_ranges or np.isfinite(ranges).any() else b""
    found = _forecasts(returns.tobytes(), sides, model, levels, horizon)
    quantile, shortfall = found[levels.index(level)]
    return float(quantile), float(shortfall)


def _can_fit(returns: Floats, model: Model) -> bool:
    enough = len(returns) >= model.fewest_returns
    return enough and bool(varies(returns, np.array([0]), np.array([len(returns)]))[0])


@functools.lru_cache(2 * MAX_POSITIONS)
def _forecasts(
    content: bytes, sides: bytes, model: Model, levels: tuple[float, ...], horizon: int
) -> Floats:
    returns = np.frombuffer(content)
    if not _can_fit(returns, model) or returns.min() > 0:
        ordered = np.sort(returns) if len(returns) else np.zeros(1)
        ranks = tail_ranks(levels, len(ordered))
        return np.sqrt(horizon) * np.array([(ordered[k - 1], ordered[:k].mean()) for k in ranks])
    data: Returns = returns
    if sides:
        ranges = pd.DataFrame(np.frombuffer(sides).reshape(-1, 2), columns=["high", "low"])
        about: dict[str, Any] = {"name": "", "source": "", "reading": "", "prices": None, "unit": None}
        data = ReturnData(returns=pd.Series(returns), ranges=ranges, kind="pnl", **about)
    return next_forecast(data, model, levels, horizon)[0][["quantile", "shortfall"]].to_numpy()
