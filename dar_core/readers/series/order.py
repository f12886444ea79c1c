"""Put a series' rows in the order of time. Heavy disorder is repaired or refused, never just sorted."""

from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, REMARK, Note
from ...market.quality import some_days
from .timeline import newest_first

_A_FEW_BREAKS = 12  # What four misplaced rows cause.
_MOST_DAYS = 100_000  # More runs of days than this are no series in order, however they are read.


def in_order(
    times: Any, values: Any, may_swap: bool, notes: list[Note]
) -> tuple[pd.DatetimeIndex, Any]:
    """The dates, oldest first and each once, and the position of each one's value.

    Times are dropped unless the days have several. Without ``may_swap``, dates that are in order are
    taken at their word.
    """
    rows = np.arange(len(times))[:: -1 if newest_first(times) else 1]
    times = _unswapped(times[rows], may_swap, notes)
    index = pd.DatetimeIndex(times, name="date").as_unit("us")
    days = index.normalize()
    if days.nunique() > 0.9 * index.nunique():
        index = days
    order = np.argsort(index.to_numpy(), kind="stable")
    ordered, rows = index[order], rows[order]
    repeated = np.zeros(len(rows), bool)
    repeated[:-1] = ordered[1:] == ordered[:-1]
    if repeated.any():
        notes.append(_duplicates(ordered, values[rows], repeated))
    if not index.is_monotonic_increasing:
        notes.append(_disorder(index))
    return ordered[~repeated], rows[~repeated]


def _duplicates(index: pd.Index, values: Any, repeated: Any) -> Note:
    differing = repeated & (values != np.roll(values, -1))
    if differing.sum() > max(0.1 * len(values), 3):
        raise DataError(
            f"{differing.sum():,} rows repeat a date with another value, from "
            f"{some_days(index[differing][:1])}, and no column tells the series apart. "
            "Keep one row for each date, or add a column of tickers."
        )
    which = "The values differ, and the later row was kept" if differing.any() else "One row was kept"
    text = f"Duplicate dates: {some_days(index[repeated].unique())}. {which}."
    return Note("duplicate-dates", text, DOUBT if differing.any() else REMARK)


def _disorder(index: pd.Index) -> Note:
    """Stray rows and whole blocks can be sorted. Dates that are all over the place are suspect."""
    where = some_days(index[1:][index[1:] < index[:-1]])
    distinct = index.unique()
    breaks = int((np.abs(np.diff(distinct.argsort())) != 1).sum())
    if breaks > max(_A_FEW_BREAKS, 0.08 * len(distinct)):
        raise DataError(
            f"The rows are far out of order, at {where}, which suggests that the dates are damaged. "
            "Check them against their source and write them as YYYY-MM-DD. If they are right, sort "
            "the file by date."
        )
    return Note(
        "row-order",
        f"Rows out of order were sorted by date: {where}.",
        DOUBT if breaks > _A_FEW_BREAKS else REMARK,
    )


def _unswapped(times: Any, may_swap: bool, notes: list[Note]) -> Any:
    """Undo a spreadsheet's exchange of day and month, which it makes wherever the day is 12 or less."""
    if len(times) < 3:
        return times
    all_days = times.astype("M8[D]")
    starts = np.append(True, all_days[1:] != all_days[:-1])
    days = all_days[starts]
    if not 3 <= len(days) <= _MOST_DAYS:
        return times
    if backward := _steps_back(days):
        mended = _smoothest(days, _swapped(days))
        if _steps_back(mended) > backward // 10:
            return times
    elif may_swap and (_months_as_days(days) or _false_weekends(days)):
        mended = _swapped(days)
    else:
        return times
    changed = mended != days
    text = (
        f"Day and month were swapped in {changed.sum():,} dates, as a spreadsheet does, and were "
        f"put back: {days[changed][0]} was read as {mended[changed][0]}. Check the dates."
    )
    notes.append(Note("day-month-swapped", text, DOUBT))
    times = times + (mended - days)[np.cumsum(starts) - 1]
    if not backward and _steps_back(mended):
        raise DataError(
            "The dates fall on weekends only where day and month can be swapped, so a spreadsheet "
            f"seems to have swapped them and sorted the rows: {days[changed][0]} may be "
            f"{mended[changed][0]}. Export the file again, with dates written as YYYY-MM-DD."
        )
    return times


def _swapped(days: Any) -> Any:
    """Each date with day and month exchanged, where that is a date."""
    index = pd.DatetimeIndex(days)
    months = days.astype("M8[Y]").astype("M8[M]") + (index.day.to_numpy() - 1)
    return np.where(index.day <= 12, months.astype("M8[D]") + (index.month.to_numpy() - 1), days)


def _steps_back(days: Any) -> int:
    return int((days[1:] < days[:-1]).sum())


def _months_as_days(days: Any) -> bool:
    """Whether the dates are 1 to 12 January of each year, as the firsts of the months become."""
    index = pd.DatetimeIndex(days)
    one_month = index.day.max() <= 12 and index.month.nunique() == 1
    return bool(one_month and len(days) >= 3 * index.year.nunique() > 6)


def _false_weekends(days: Any) -> bool:
    """Whether a series of weekdays has many weekends, all of which the exchange would remove."""
    weekends = _weekends(days)
    return weekends >= max(10, 0.04 * len(days)) and _weekends(_swapped(days)) <= weekends // 20


def _weekends(days: Any) -> int:
    return int((~np.is_busday(days)).sum())


def _smoothest(days: Any, other: Any) -> Any:
    """For each date, itself or the other, so that the whole has the fewest jumps (by Viterbi).

    Going from one reading to the other costs a little, so that a stretch is read in one way.
    """
    readings = np.array([days, other]).astype(np.int64)
    longest = max(7, 3 * np.median(np.abs(np.diff(readings[0]))))
    steps = readings[None, :, 1:] - readings[:, None, :-1]  # From, to, row.
    costs = 1.0 * (steps < 0) + 1.0 * (np.abs(steps) > longest) * (steps > 0)
    costs += 0.1 * (1 - np.eye(2))[:, :, None]
    totals, came_from = [0.0, 0.01], []
    for cost in costs.transpose(2, 1, 0).tolist():
        sources = [int(totals[1] + into[1] < totals[0] + into[0]) for into in cost]
        totals = [totals[source] + into[source] for source, into in zip(sources, cost, strict=True)]
        came_from.append(sources)
    path = [int(totals[1] < totals[0])]
    for sources in reversed(came_from):
        path.append(sources[path[-1]])
    return np.where(path[::-1], other, days)
