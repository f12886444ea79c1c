"""Each asset's share of a portfolio's tail, and its risk when it is held alone.

What is fitted to an asset is remembered by its returns, so that other amounts need no new fit.
"""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.errors import DataError
from ..basics.levels import LEVELS, check_levels, tail_ranks
from ..dar.series import FEWEST_RETURNS, varies
from ..risk.contract import Model
from ..risk.forecast import next_forecast
from ..risk.models.dar import DAR
from ..risk.models.ewma import EWMA
from .positions import MAX_POSITIONS

FILTER = DAR(components=1, constant=True, leverage=True, persistence=True)


def at_next_volatility(returns: Floats, traded: np.ndarray) -> Floats:
    """An asset's past returns, each rescaled from its own day's volatility to the next day's."""
    scenarios = np.zeros(len(returns))
    scenarios[traded] = _rescaled(returns[traded].tobytes())
    return scenarios


def tail_shares(scenarios: Floats, level: float) -> tuple[Floats, Floats]:
    """Each column's share of the quantile of the rows' sums, and of their shortfall.

    A share is the column's mean over the worst rows. For the quantile, it is over as many rows around
    the quantile, since the single row at it would be mostly noise.
    """
    order = np.argsort(scenarios.sum(axis=1), kind="stable")
    rank = int(tail_ranks([level], len(order))[0])
    near, beyond = order[rank - 1 - rank // 2 : rank + rank // 2], order[:rank]
    at_quantile, in_tail = (scenarios[rows].mean(axis=0) for rows in (near, beyond))
    if at_quantile.sum() >= 0:
        raise DataError(
            f"At a level of {100 * level:g}% the portfolio's past days show no loss to share out. "
            "Choose a lower level."
        )
    return at_quantile / at_quantile.sum(), in_tail / in_tail.sum()


def alone(returns: Floats, model: Model, level: float, horizon: int) -> tuple[float, float]:
    """The model's next quantile and shortfall for a unit of money with these returns."""
    levels = check_levels([level, *LEVELS])
    quantile, shortfall = _forecasts(returns.tobytes(), model, levels, horizon)[levels.index(level)]
    return float(quantile), float(shortfall)


def _can_fit(returns: Floats, model: Model) -> bool:
    enough = len(returns) >= model.fewest_returns
    return enough and bool(varies(returns, np.array([0]), np.array([len(returns)]))[0])


@functools.lru_cache(MAX_POSITIONS)
def _rescaled(content: bytes) -> Floats:
    returns = np.frombuffer(content)
    if not _can_fit(returns, FILTER) or returns.min() > 0:  # Cash, or a deposit.
        return returns
    # A fit to a calm history is slow to follow a sudden change, and EWMA alone is noisy.
    variances = (_fitted_variances(returns) + _weighted_variances(returns)) / 2
    return returns * np.sqrt(variances[-1] / variances[:-1])


def _fitted_variances(returns: Floats) -> Floats:
    """For each day and the next. Each rests on earlier days, so any return can stand for the next."""
    fit = replace(FILTER.fit(returns), returns=pd.Series(np.append(returns, 0.0)), drivers=None)
    return np.pad(fit.volatility.to_numpy(), (FILTER.order, 0), mode="edge") ** 2


def _weighted_variances(returns: Floats) -> Floats:
    squares = pd.Series(np.append(np.mean(returns[:FEWEST_RETURNS] ** 2), returns**2))
    return squares.ewm(alpha=1 - EWMA().decay, adjust=False).mean().to_numpy()


@functools.lru_cache(2 * MAX_POSITIONS)
def _forecasts(content: bytes, model: Model, levels: tuple[float, ...], horizon: int) -> Floats:
    returns = np.frombuffer(content)
    if not _can_fit(returns, model) or returns.min() > 0:
        ordered = np.sort(returns) if len(returns) else np.zeros(1)
        ranks = tail_ranks(levels, len(ordered))
        return np.sqrt(horizon) * np.array([(ordered[k - 1], ordered[:k].mean()) for k in ranks])
    return next_forecast(returns, model, levels, horizon)[0][["quantile", "shortfall"]].to_numpy()
