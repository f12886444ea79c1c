"""Turn a caller's outcomes and tables of forecasts into a complete record, and say what is odd."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.quality import some_days
from ..errors import DataError
from ..inputs import Returns
from ..levels import check_level
from ..phrases import count, level_name
from .pairing import check_pair, has_labels, outcomes_for, paired

_PEEKING = 4.0  # Standard errors.


class Record(NamedTuple):
    outcomes: pd.Series
    quantiles: pd.DataFrame
    shortfalls: pd.DataFrame | None
    volatility: pd.Series | None
    missing: pd.Index
    warnings: tuple[str, ...]


def checked_record(
    outcomes: Returns,
    quantiles: pd.DataFrame,
    shortfalls: pd.DataFrame | None,
    volatility: Returns | None,
) -> Record:
    quantiles, by_label = _by_level(quantiles, "quantiles"), has_labels(outcomes)
    series = outcomes_for(outcomes, quantiles.iloc[:, 0], gaps=True)
    if not by_label and len(series) == len(quantiles):
        series = series.set_axis(quantiles.index)

    def matched(table: pd.DataFrame, what: str) -> pd.DataFrame:
        columns = {level: paired(table[level], series, True, what, gaps=True) for level in quantiles}
        return pd.DataFrame(columns, series.index).rename_axis(columns="level")

    if len(series) != len(quantiles):
        paired(quantiles.iloc[:, 0], series, False, "quantiles")
    tables = [matched(quantiles, "quantiles")]
    if shortfalls is not None:
        shortfalls = _by_level(shortfalls, "shortfalls")
        if not set(shortfalls) <= set(quantiles):
            raise DataError("A shortfall needs a quantile at its level. Give both the same columns.")
        # A desk often reports ES at one level only. The others' tests of ES are then undefined.
        tables.append(matched(shortfalls.reindex(columns=quantiles.columns), "shortfalls"))
    complete = (series.notna() & tables[0].notna().all(axis=1)).to_numpy()
    if not complete.any():
        raise DataError("No day has both an outcome and its forecasts. Check that they share an index.")
    first, last = np.flatnonzero(complete)[[0, -1]]
    missing = series.index[first:last][~complete[first:last]]
    sds = None
    if volatility is not None:
        values = paired(volatility, series, True, "volatilities", gaps=True)
        sds = pd.Series(values, series.index)[complete]
    series, tables = series[complete], [table[complete] for table in tables]
    tails = tables[1] if shortfalls is not None else None
    return Record(series, tables[0], tails, sds, missing, _warnings(series, tables[0], tails, missing))


def peeking_warning(outcomes: Floats, quantiles: Floats) -> str:
    """Say so if the VaR seems to know the same day's outcome, or give an empty text.

    An honest VaR moves with the outcome of the day before. One that was put a row too early moves with
    the size of its own day's outcome instead, more than with the last one's.
    """
    days = len(outcomes) - 1
    if days < 50 or not np.ptp(quantiles) or not np.ptp(np.abs(outcomes)):
        return ""
    sizes = np.abs(outcomes) / np.maximum(
        np.abs(np.roll(quantiles, 1)), 1e-3 * np.abs(quantiles).mean()
    )
    ranks = pd.DataFrame(
        {"rise": -np.diff(quantiles), "size": sizes[1:], "loss": -outcomes[1:], "before": sizes[:-1]}
    ).rank()
    links = ranks.corr()["rise"].fillna(0.0)
    # The rise and the size share the last VaR, so a noisy VaR links them a little by itself.
    plain = float(pd.Series(np.abs(outcomes[1:])).rank().corr(ranks["rise"]))
    own = max(min(links["size"], plain), abs(links["loss"]))
    if own * math.sqrt(days) < _PEEKING or own < max(0.15, links["before"]):
        return ""
    return (
        "The VaR seems to know the same day's outcome: its changes have a rank correlation of "
        f"{own:.2f} with it. Each forecast may stand a row too early, which would flatter it. Put each "
        "VaR beside the day that it is for, not the day on which it was made."
    )


def _by_level(table: object, what: str) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame) or not table.shape[1]:
        raise DataError(
            f"The {what} must be a DataFrame with a column for each level, such as "
            "pd.DataFrame({0.01: forecasts})."
        )
    levels = [check_level(column) for column in table.columns]
    if len(set(levels)) < len(levels):
        raise DataError(
            f"The {what} have two columns for one level. Give each model its own Forecasts."
        )
    return table.set_axis(levels, axis=1).sort_index(axis=1)


def _warnings(
    outcomes: pd.Series, quantiles: pd.DataFrame, shortfalls: pd.DataFrame | None, missing: pd.Index
) -> tuple[str, ...]:
    found, values = [], outcomes.to_numpy()
    if len(missing):
        found.append(
            f"{count(len(missing), 'day')} without an outcome or a forecast could not be tested: "
            f"{some_days(missing)}."
        )
    for level in quantiles:
        tails = None
        if shortfalls is not None and shortfalls[level].notna().any():
            tails = shortfalls[level].fillna(quantiles[level]).to_numpy()
            if gaps := int(shortfalls[level].isna().sum()):
                found.append(f"The ES at {level_name(level)} is missing on {count(gaps, 'day')}.")
        found += check_pair(values, quantiles[level].to_numpy(), tails, level)
    if (np.diff(quantiles.to_numpy(), axis=1) < 0).any(axis=1).mean() > 0.5:
        found.append(
            "On most days the VaR at a rarer level is the smaller loss. Check that the levels are "
            "not swapped."
        )
    found.append(peeking_warning(values, quantiles.iloc[:, 0].to_numpy()))
    return tuple(filter(None, found))
