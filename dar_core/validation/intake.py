"""Turn a caller's outcomes and tables of forecasts into a complete record, and say what is odd."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Flags
from ..basics.days import parse_day
from ..basics.errors import DataError
from ..basics.levels import check_level
from ..basics.notes import CAVEAT, DOUBT, Note
from ..basics.phrases import count, level_name
from ..market.inputs import Returns
from ..market.quality import some_days
from .overlap import follows_itself, overlap_of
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
    """A day stays if it has its outcome and a VaR at any level. A level with no such day goes."""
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
    tested = tables[0].notna().to_numpy() & series.notna().to_numpy()[:, None]
    if not (complete := tested.any(axis=1)).any():
        raise DataError("No day has both an outcome and its forecasts. Check that they share an index.")
    first, used = int(complete.argmax()), tested.any(axis=0)
    missing = series.index[first:][~complete[first:]]
    notes = [
        Note("level-blank", f"The {level_name(level)} VaR is blank on every day.", DOUBT)
        for level in quantiles.columns[~used]
    ]
    sds = None
    if volatility is not None:
        values = paired(volatility, series, True, "volatilities", gaps=True)
        sds = pd.Series(values, series.index)[complete]
    series, tables = series[complete], [table.where(tested).loc[complete, used] for table in tables]
    tails = tables[1] if shortfalls is not None else None
    notes += _warnings(series, tables[0], tails, missing)
    return Record(series, tables[0], tails, sds, missing, tuple(notes))


def checked_comments(comments: Mapping[Any, str] | pd.Series, days: pd.Index) -> dict[Any, str]:
    """The comments that say something, keyed as the ``days`` are."""
    if not isinstance(comments, Mapping | pd.Series):
        raise DataError('Give the comments by day, as in {"2024-08-05": "The yen rose."}.')
    found = {}
    for day, text in comments.items():
        if pd.isna(text) or not str(text).strip():
            continue
        if isinstance(days, pd.DatetimeIndex):
            stamp = day if isinstance(day, pd.Timestamp) else parse_day(day)
            day = stamp.tz_localize(days.tz) if stamp.tz is None else stamp
        found[day] = str(text).strip()
    return found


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
        own = quantiles[level].notna().to_numpy()
        var, tails = quantiles[level][own], None
        found += _own_days_notes(outcomes.index, own, level)
        if shortfalls is not None and shortfalls[level].notna().any():
            tails = shortfalls[level][own].fillna(var).to_numpy()
            if gaps := int(shortfalls[level][own].isna().sum()):
                text = f"The ES at {level_name(level)} is missing on {count(gaps, 'day')}."
                found.append(Note("missing-es", text, DOUBT))
        found += check_pair(values[own], var.to_numpy(), tails, level)
    shared = quantiles.dropna().to_numpy()
    if (np.diff(shared, axis=1) < 0).any(axis=1).sum() > len(shared) / 2:
        text = (
            "On most days the VaR at a rarer level is the smaller loss. Check that the levels are "
            "not swapped."
        )
        found.append(Note("levels-swapped", text, DOUBT))
    fullest = quantiles[quantiles.count().idxmax()].to_numpy()
    if overlap_of(values) > 1 or follows_itself(values):
        text = (
            "Each outcome is close to the one before, as when sums of several days overlap. Exceptions "
            "then come in runs, and the tests fail a correct model. Keep only periods that do "
            "not overlap."
        )
        found.append(Note("overlap", text, DOUBT))
    elif text := timing_warning(values[np.isfinite(fullest)], fullest[np.isfinite(fullest)]):
        found.append(Note("timing", text, DOUBT))
    return tuple(found)


def _own_days_notes(days: pd.Index, own: Flags, level: float) -> list[Note]:
    """Where a level lacks days that another has."""
    found, first, name = [], int(own.argmax()), level_name(level)
    if first:
        text = f"The {name} VaR starts {count(first, 'day')} later, and is tested on its own days."
        found.append(Note("level-starts-later", text, CAVEAT))
    if len(gaps := days[first:][~own[first:]]):
        text = (
            f"The {name} VaR is blank on {count(len(gaps), 'day')}, which only the other levels test: "
            f"{some_days(gaps)}."
        )
        found.append(Note("level-missing-days", text, DOUBT))
    return found
