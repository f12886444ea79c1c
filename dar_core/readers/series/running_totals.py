"""Columns in which each row holds all that was made so far, and not one period's own result."""

import re

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import Note
from ...basics.phrases import quoted
from ...market.quality import some_days
from ..cells.vocabulary import plain, says
from ..grid.table import Column

CUMULATIVE = "cumulative"

_RUNNING = """accumulated running compounded inception itd to_date performance since seit depuis desde
    wertentwicklung kumuliert kumulierte acumulado acumulada accumulé 累计 累計 累積 누적"""
_OF_A_LEVEL = "index nav value price growth wealth equity balance 净值 淨值"
_TO_DATE = "ytd fytd qtd mtd year_to_date quarter_to_date month_to_date"
_FIRST_OF_AN_INDEX = np.array([1, 10, 100, 1000, 10_000])


def headed_as_total(column: Column) -> bool:
    words = plain(column.name)
    return bool(re.search(r"\bcum", words)) or says(f"{_RUNNING} {_TO_DATE}", words)


def ask_if_total(values: pd.Series, column: Column, in_percent: bool) -> None:
    """Ask about values that wander as prices do, where their header or their start says otherwise.

    Read as prices, a total that is near zero would have enormous returns. Whether its returns were
    compounded or added up cannot be seen from the values, so it is never guessed.
    """
    if column.meaning.role in ("adjusted", "close"):
        return
    words, early = plain(column.name), values[values != 0].to_numpy()[:30]
    step = float(np.median(np.abs(np.diff(early))))
    is_headed = headed_as_total(column) or (in_percent and column.meaning.role != "price")
    starts_as_index = np.abs(early[0] - _FIRST_OF_AN_INDEX).min() <= 3 * step < 0.3 * early[0]
    is_index = values.min() >= 0 and not in_percent and (starts_as_index or says(_OF_A_LEVEL, words))
    if np.abs(early[:5]).min() <= 2 * step:
        sign = "starts at about zero and wanders from there"
    elif is_headed and not is_index:
        sign = "is headed like one, and wanders"
    else:
        return
    raise ChoiceNeeded(
        f"Column {quoted(column.name)} seems to be a running total: it {sign}. Choose its kind: "
        "cumulative for returns that were compounded, levels for returns or P&L that were added up, or "
        "prices.",
        "kind",
        (CUMULATIVE, "levels", "prices"),
    )


def telling_steps(totals: pd.Series) -> pd.Series:
    """The changes from row to row, of which those nearest to a total of zero show the unit.

    Later ones have grown with the total. They are scaled down to the size of those.
    """
    steps, nearest = totals.diff().iloc[1:], totals.abs().rank(pct=True).iloc[1:] <= 0.3
    if not steps[nearest].any():
        return steps
    return steps * min(steps[nearest].abs().mean() / steps.abs().mean(), 1.0)


def log_returns(totals: pd.Series, column: Column, unit: str | None, notes: list[Note]) -> pd.Series:
    """Each period's own, from cumulative returns in this unit. The first row gives none."""
    totals = totals / (100.0 if unit == "percent" else 1.0)
    if not column.meaning.log:
        if (ruined := totals <= -1).any():
            raise DataError(
                f"As a cumulative return, column {quoted(column.name)} loses 100% or more by "
                f"{some_days(totals.index[ruined][:1])}. Choose the unit percent, or the kind levels "
                "if its returns were added up."
            )
        totals = np.log1p(totals)
    return without_restarts(totals, column, notes).diff().iloc[1:]


def without_restarts(totals: pd.Series, column: Column, notes: list[Note]) -> pd.Series:
    """A sum that starts again from zero each year, quarter or month, as one that runs on.

    A fiscal year may start in any month. The calendar that takes most jumps away is the right one.
    """
    if not isinstance(totals.index, pd.DatetimeIndex):
        return totals
    months = np.asarray(12 * totals.index.year + totals.index.month)
    calendars = [
        np.append(False, np.diff((months - first) // length) != 0)
        for length in (12, 3, 1)
        for first in range(length)
    ]
    sizes, steps = totals.abs().to_numpy(), totals.diff().abs().to_numpy()
    restarts = max(calendars, key=lambda rows: (steps - sizes)[rows].sum())
    # A total of twelve months, or one that runs on, is no nearer to zero on those days.
    usual = restarts.sum() * np.nanmedian(steps)
    times = 1.5 if says(_TO_DATE, plain(column.name)) else 5
    if steps[restarts].sum() <= times * max(sizes[restarts].sum(), usual):
        return totals
    days = some_days(totals.index[restarts], 3)
    text = f"The total starts again from zero on {days}. That was not taken for a move."
    notes.append(Note("total-restarts", text))
    return totals + totals.shift().where(restarts, 0.0).cumsum()
