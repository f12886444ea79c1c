"""Several models' forecasts of the same days, scored against each other."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import DataError
from .forecasts import Forecasts
from .scores import fissler_ziegel_loss, quantile_loss

LOSSES = ("quantile", "fz")
FEWEST_DAYS = 30


@dataclass(frozen=True, eq=False)
class Comparison:
    """By kind of loss: each day's, a column for each model, and the models' confidence set p-values.

    A model is in the set of size s when its p-value is at least s. It is NaN where the loss is
    undefined on some day, or the days are too few.
    """

    losses: dict[str, pd.DataFrame]
    p_values: dict[str, pd.Series]

    def mean(self, loss: str) -> pd.Series:
        return self.losses[loss].mean(skipna=False)

    def running_differences(self, loss: str, base: str) -> pd.DataFrame:
        """Each other model's loss less the base's, summed over time. Below zero it is ahead."""
        losses = self.losses[loss]
        return losses.sub(losses[base], axis=0).drop(columns=base).dropna(axis=1).cumsum()


def compare(runs: Mapping[str, Forecasts], level: float, rows: slice = slice(None)) -> Comparison:
    """Score runs on these rows of their forecasts."""
    returns = next(iter(runs.values())).outcomes
    if not all(run.outcomes.equals(returns) for run in runs.values()):
        raise DataError("The runs forecast different days. Give them the same returns and start.")
    realised = returns.to_numpy()
    columns: dict[str, dict[str, np.ndarray]] = {loss: {} for loss in LOSSES}
    for name, run in runs.items():
        quantiles, shortfalls = run.quantiles[level].to_numpy(), np.full(len(realised), np.nan)
        if run.shortfalls is not None:
            shortfalls = run.shortfalls[level].to_numpy()
        columns["quantile"][name] = quantile_loss(realised, quantiles, level)
        columns["fz"][name] = fissler_ziegel_loss(realised, quantiles, shortfalls, level)
    losses = {loss: pd.DataFrame(columns[loss], returns.index).iloc[rows] for loss in LOSSES}
    return Comparison(losses, {loss: confidence_set(table) for loss, table in losses.items()})


def confidence_set(losses: pd.DataFrame) -> pd.Series:
    """Hansen, Lunde and Nason's p-values: the range statistic, and a seeded stationary bootstrap."""
    from arch.bootstrap import MCS

    p_values = pd.Series(np.nan, losses.columns)
    if len(losses) < FEWEST_DAYS:
        return p_values
    # Models with the same losses would divide by zero, so the first stands for the others.
    scored = losses.dropna(axis=1)
    twins = {
        name: next(other for other in scored if np.allclose(scored[name], scored[other], 1e-9, 0.0))
        for name in scored
    }
    distinct = list(dict.fromkeys(twins.values()))
    found = pd.Series(1.0, distinct)
    if len(distinct) > 1:
        test = MCS(scored[distinct], size=0.1, reps=1000, method="r", seed=0)
        test.compute()
        found = test.pvalues["Pvalue"]
    p_values[list(twins)] = found[list(twins.values())].to_numpy()
    return p_values
