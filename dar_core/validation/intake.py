"""Turn a caller's outcomes and tables of forecasts into a complete record, and say what is odd."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.errors import DataError
from ..basics.levels import check_level
from ..basics.notes import DOUBT, Note
from ..basics.phrases import count, level_name
from ..market.inputs import Returns
from ..market.quality import some_days
from .pairing import check_pair, has_labels, outcomes_for, paired
from .timing import timing_warning


class Record(NamedTuple):
    outcomes: pd.Series
    quantiles: pd.DataFrame
    shortfalls: pd.DataFrame | None
    volatility: pd.Series | None
    missing: pd.Index
    warnings: tuple[Note, ...]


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
) -> tuple[Note, ...]:
    found, values = [], outcomes.to_numpy()
    if len(missing):
        text = (
            f"{count(len(missing), 'day')} without an outcome or a forecast could not be tested: "
            f"{some_days(missing)}."
        )
        found.append(Note("missing-days", text, DOUBT))
    for level in quantiles:
        tails = None
        if shortfalls is not None and shortfalls[level].notna().any():
            tails = shortfalls[level].fillna(quantiles[level]).to_numpy()
            if gaps := int(shortfalls[level].isna().sum()):
                text = f"The ES at {level_name(level)} is missing on {count(gaps, 'day')}."
                found.append(Note("missing-es", text, DOUBT))
        found += check_pair(values, quantiles[level].to_numpy(), tails, level)
    if (np.diff(quantiles.to_numpy(), axis=1) < 0).any(axis=1).mean() > 0.5:
        text = (
            "On most days the VaR at a rarer level is the smaller loss. Check that the levels are "
            "not swapped."
        )
        found.append(Note("levels-swapped", text, DOUBT))
    if text := timing_warning(values, quantiles.iloc[:, 0].to_numpy()):
        found.append(Note("timing", text, DOUBT))
    return tuple(found)
