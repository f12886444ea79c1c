"""An asset's risk when it is held alone.

What is fitted to an asset is remembered by its returns, so that other amounts need no new fit.
"""

import functools

import numpy as np

from ..basics.arrays import Floats
from ..basics.levels import LEVELS, check_levels, tail_ranks
from ..dar.series import varies
from ..risk.contract import Model
from ..risk.forecast import next_forecast
from .positions import MAX_POSITIONS


def alone(returns: Floats, model: Model, level: float, horizon: int) -> tuple[float, float]:
    """The model's next quantile and shortfall for a unit of money with these returns."""
    levels = check_levels([level, *LEVELS])
    quantile, shortfall = _forecasts(returns.tobytes(), model, levels, horizon)[levels.index(level)]
    return float(quantile), float(shortfall)


def _can_fit(returns: Floats, model: Model) -> bool:
    enough = len(returns) >= model.fewest_returns
    return enough and bool(varies(returns, np.array([0]), np.array([len(returns)]))[0])


@functools.lru_cache(2 * MAX_POSITIONS)
def _forecasts(content: bytes, model: Model, levels: tuple[float, ...], horizon: int) -> Floats:
    returns = np.frombuffer(content)
    if not _can_fit(returns, model) or returns.min() > 0:
        ordered = np.sort(returns) if len(returns) else np.zeros(1)
        ranks = tail_ranks(levels, len(ordered))
        return np.sqrt(horizon) * np.array([(ordered[k - 1], ordered[:k].mean()) for k in ranks])
    return next_forecast(returns, model, levels, horizon)[0][["quantile", "shortfall"]].to_numpy()
