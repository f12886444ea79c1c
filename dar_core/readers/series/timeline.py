"""The date of each row of a table, and the rows of each series in a long one."""

from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import Note
from ...basics.phrases import quoted
from ...market.frequency import are_eastern_midnights
from ..cells.date_forms import split_time
from ..cells.dates import Dates, parse_dates
from ..cells.numbers import is_gap, is_number, parse_numbers
from ..grid.grid import serials_from_1900, spread
from ..grid.table import DATE, NUMBER, TEXT, TIME, Column, Table


def date_column(table: Table, series: Column | None = None) -> Column | None:
    """The table's dates. Where each series has a column of its own, the one to the left of this one."""
    found = table.holding(DATE)
    if not found:
        return None
    sample = spread(table.rows, 200)

    def merit(column: Column) -> tuple[bool, bool, bool]:
        cells = table.cells(column, sample)
        varied = len(set(cells)) > len(cells) / 4
        written = not is_number(cells[len(cells) // 2])
        return varied, written, column.meaning[:2] == ("date", "")

    best = max(found[:10], key=merit)
    twins = [c for c in found if series and c.place < series.place and _same_header(c, found[0])]
    after_series = twins and any(c.place < twins[-1].place for c in table.holding(NUMBER))
    return twins[-1] if len(twins) > 1 and after_series else best


def row_dates(table: Table, column: Column | None, dayfirst: bool | None) -> Dates | None:
    """None where the table has no dates."""
    if column is not None:
        dates = parse_dates(serials_from_1900(table.grid, table.cells(column)), dayfirst)
        if clocks := table.holding(TIME):
            seconds = [split_time(cell)[1] or 0 for cell in table.cells(clocks[0])]
            return dates._replace(times=dates.times.astype("M8[D]") + np.array(seconds, "m8[s]"))
        return dates
    parts = {c.meaning.role: c for c in table.holding(NUMBER, TEXT) if not c.meaning.rest}
    if {"year", "month"} <= set(parts):
        columns = [table.cells(parts[role]) for role in ("year", "month", "day") if role in parts]
        return parse_dates(["-".join(cells) for cells in zip(*columns, strict=True)], dayfirst)
    if (headed := parts.get("date")) and not _rises(table, headed):
        example = next((cell for cell in table.cells(headed) if not is_gap(cell)), "")
        raise DataError(
            f"The dates in column {quoted(headed.name)}, such as {quoted(example)}, cannot be read. "
            "Write them as YYYY-MM-DD."
        )
    return None


def newest_first(times: Any) -> bool:
    return bool(np.sign(np.diff(times[~np.isnat(times)]).astype(float)).sum() < 0)


def is_one_day(times: Any) -> bool:
    """Whether most rows have one date, as in a list of many funds' latest prices."""
    _, counts = np.unique(times[~np.isnat(times)], return_counts=True)
    return bool(counts.max(initial=0) > max(counts.sum() / 2, 10))


def local_times(dates: Dates, rows: Any, cells: list[str], notes: list[Note]) -> Any:
    """The times of one series' rows, on their own market's dates."""
    times = dates.times[rows]
    if not dates.utc:
        return times
    given = np.array([not is_gap(cell) for cell in cells], bool)
    # Midnight in London, or the open in Sydney, falls on the day before in summer only.
    on_their_day = times == times.astype("M8[D]")
    if not are_eastern_midnights(pd.DatetimeIndex(times[given & ~on_their_day]).dropna()):
        return times
    text = "The times are midnights east of Greenwich, written in UTC. Each was read as the next date."
    notes.append(Note("utc-midnights", text))
    return np.where(on_their_day, times, times.astype("M8[D]") + np.timedelta64(86_400, "s"))


def id_column(table: Table, dates: Dates | None) -> Column | None:
    """The column that tells apart the series of a long table: with it, the dates stop repeating."""
    headed = [c for c in table.holding(TEXT, NUMBER) if c.meaning.role == "id"]
    if dates is None:
        return next((c for c in headed if 1 < len(set(table.cells(c))) <= len(table.rows) / 10), None)
    times = pd.Series(dates.times)
    repeats = int((times.duplicated() & times.notna()).sum())
    if repeats < 3:
        return None
    codes = [c for c in table.holding(NUMBER) if table.cells(c, table.rows[-1:])[0].isdecimal()]
    counts = {}
    for column in list(dict.fromkeys([*headed, *table.holding(TEXT), *codes]))[:12]:
        pairs = pd.DataFrame({"time": times, "id": table.cells(column)}).dropna()
        count = pairs["id"].nunique()
        most = len(pairs) / (2 if column in headed else 10)
        if pairs.duplicated().sum() <= repeats / 10 and count <= most:
            # A row without an id belongs to no series, so an id that every row has comes first.
            counts[column] = bool((pairs["id"] == "").any()), count, column.holds != TEXT
    return min(counts, key=lambda column: counts[column], default=None)


def _same_header(one: Column, other: Column) -> bool:
    return one.meaning.role == other.meaning.role and (
        one.meaning.rest == other.meaning.rest or one.meaning.rest.isdecimal() or not one.meaning.role
    )


def _rises(table: Table, column: Column) -> bool:
    """Whether a column of times that are no dates at least shows the rows to be in order."""
    values = parse_numbers(table.cells(column), ".")
    values = values[~np.isnan(values)]
    return len(values) > len(table.rows) / 2 and bool((np.diff(values) >= 0).all())
