"""Several models' forecasts of the same days, scored against each other."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..basics.days import Day
from ..basics.errors import DataError
from ..basics.levels import check_level
from ..basics.phrases import quoted
from .forecasts import Forecasts
from .named_tests import are_too_few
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

    def running_differences(self, loss: str, base: str, rows: slice = slice(None)) -> pd.DataFrame:
        """Each other model's loss less the base's, summed over these rows. Below zero it is ahead."""
        losses = self.losses[loss].iloc[rows]
        return losses.sub(losses[base], axis=0).drop(columns=base).dropna(axis=1).cumsum()


def compare(
    forecasts: Mapping[str, Forecasts],
    level: float = 0.01,
    *,
    size: float = 0.05,
    start: Day | None = None,
    end: Day | None = None,
) -> pd.DataFrame:
    """Rank runs and desks' forecasts on the days that they share, from the lowest quantile loss.

    There is a row for each name. ``loss_ratio`` says by how much it is worse than the best.
    ``p_set`` says whether that is beyond chance: below the test size, it is outside the model
    confidence set. ``fz_loss`` and ``p_set_fz`` score VaR and ES together, and are NaN without an ES.
    ``verdict`` and ``p_value`` are those of its own backtest at this level.
    """
    level = check_level(level)
    shared = on_common_days(forecasts, level)
    first = next(iter(forecasts.values()))
    days = first.outcomes.index[first.rows(start, end)]
    if not (inside := next(iter(shared.values())).outcomes.index.isin(days)).any():
        raise DataError("The forecasts have no day in common in that period. Choose another.")
    shared = {name: own.on(own.outcomes.index[inside]) for name, own in shared.items()}
    scores = score(shared, level)
    tests = pd.DataFrame(
        {name: own.tests().loc[level] for name, own in shared.items()}
    ).T.infer_objects()
    verdicts = [own.verdict(size, levels=level) for own in shared.values()]
    losses = scores.mean("quantile")
    table = tests[["observations", "exceptions", "expected", "p_cc"]].assign(
        quantile_loss=losses,
        loss_ratio=losses / losses.min(),
        p_set=scores.p_values["quantile"],
        fz_loss=scores.mean("fz"),
        p_set_fz=scores.p_values["fz"],
        verdict=[verdict.tone for verdict in verdicts],
        p_value=[verdict.p_value for verdict in verdicts],
    )
    return table.rename(columns={"observations": "days"}).sort_values("quantile_loss", kind="stable")


def on_common_days(forecasts: Mapping[str, Forecasts], level: float) -> dict[str, Forecasts]:
    """Each one's forecasts of the days that all have at this level, whose outcomes must agree."""
    if not isinstance(forecasts, Mapping) or not forecasts:
        raise DataError('Name the forecasts to compare, as in {"Ours": run, "Desk": own}.')
    if strangers := [name for name, own in forecasts.items() if not isinstance(own, Forecasts)]:
        raise DataError(f"{quoted(str(strangers[0]))} is neither a backtest nor a Forecasts.")
    if len({own.horizon for own in forecasts.values()}) > 1:
        raise DataError("The forecasts have different horizons. Compare those of one horizon.")
    (first_name, first), *others = forecasts.items()
    days = first.outcomes.index
    for own in forecasts.values():
        own.require_levels(level)
        days = days[days.isin(own.quantiles[level].dropna().index)]
    if days.empty:
        raise DataError("The forecasts have no day in common. Give them the same dates.")
    shared = {name: own.on(days) for name, own in forecasts.items()}
    outcomes = shared[first_name].outcomes
    for name, _ in others:
        # A file may hold the same outcomes rounded.
        if not np.allclose(shared[name].outcomes, outcomes, 1e-3, 0.01 * outcomes.abs().mean()):
            raise DataError(
                f"{quoted(str(name))} and {quoted(str(first_name))} do not have the same outcomes on "
                "the same days. Check the units, or fit the model on the desk's own outcomes."
            )
    return shared


def score(runs: Mapping[str, Forecasts], level: float, rows: slice = slice(None)) -> Comparison:
    """Score forecasts of the same days on these rows."""
    returns = next(iter(runs.values())).outcomes
    realised = returns.to_numpy()
    columns: dict[str, dict[str, np.ndarray]] = {loss: {} for loss in LOSSES}
    for name, run in runs.items():
        quantiles, shortfalls = run.quantiles[level].to_numpy(), np.full(len(realised), np.nan)
        if run.shortfalls is not None:
            shortfalls = run.shortfalls[level].to_numpy()
        columns["quantile"][name] = quantile_loss(realised, quantiles, level)
        columns["fz"][name] = fissler_ziegel_loss(realised, quantiles, shortfalls, level)
    losses = {loss: pd.DataFrame(columns[loss], returns.index).iloc[rows] for loss in LOSSES}
    days = len(losses["quantile"])
    if are_too_few(days, level * days):  # The lowest VaR would win, for want of any exception.
        return Comparison(losses, {loss: pd.Series(np.nan, list(runs)) for loss in LOSSES})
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
