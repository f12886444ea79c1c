"""A column of dates. What one cell leaves open is decided on all of them."""

import contextlib
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.phrases import quoted
from .date_forms import EITHER, KNOWN, date_parts
from .numbers import evident_mark, parse_numbers

_NO_DATE = np.datetime64("NaT", "s")
_ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
_ISO = re.compile(r"(19|20)\d\d-\d\d-\d\d([T ]\d\d:\d\d:\d\d)?", re.ASCII)
_UTC = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|GMT|\+00(:?00)?)$")
_UNREAD = (KNOWN, 0, 0, 0, 0)


class Dates(NamedTuple):
    """Times, NaT where a cell has none, and how they were read if there was a choice.

    They are local, unless ``utc`` is true.
    """

    times: Any
    how: str = ""
    utc: bool = False


def parse_dates(cells: Sequence[str], dayfirst: bool | None) -> Dates:
    if (times := _all_iso(cells)) is not None:
        return Dates(times)
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    parts = np.array([date_parts(cell) or _UNREAD for cell in distinct], dtype=np.int64).reshape(-1, 5)
    parts, written = parts[codes], distinct[codes]
    form, numbers, seconds = parts[:, 0], parts[:, 1:4], parts[:, 4]
    how, utc = "", any(map(_UTC.search, distinct[:20]))
    if (open_ := form != KNOWN).any():
        how = _order(numbers[open_], form[open_] == EITHER, written[open_], dayfirst)
        numbers[open_] = _arranged(numbers[open_], form[open_] == EITHER, how)
    times = _calendar(numbers) + seconds.astype("m8[s]")
    if (unread := np.isnat(times)).any():
        counted = numeric_dates(list(written[unread]), dayfirst, alone=bool(unread.all()))
        times[unread], how, utc = counted.times, how or counted.how, utc or counted.utc
    return Dates(times, how, utc)


def numeric_dates(cells: Sequence[str], dayfirst: bool | None = None, alone: bool = True) -> Dates:
    """Dates written as one number. Among written dates (not ``alone``), fewer forms count."""
    x = parse_numbers(cells, evident_mark(cells[:200]) or ".")
    for i in np.flatnonzero(x > 1e17).tolist():  # A float would round a day's last nanosecond up.
        if cells[i].isdecimal():
            x[i] = int(cells[i]) // 10**6 * 10**6
    whole = np.where((x >= 0) & (x < 1e14) & (x % 1 == 0), x, 0).astype(np.int64)
    day, clock = whole, np.zeros(len(x), np.int64)
    for scale in (10**4, 10**6):
        timed = (whole >= 19 * 10**6 * scale) & (whole < 21 * 10**6 * scale)
        day, clock = (
            np.where(timed, whole // scale, day),
            np.where(timed, whole % scale * 10**6 // scale, clock),
        )
    compact = _calendar(np.column_stack([day // 10**4, day // 100 % 100, day % 100]), short=False)
    compact += (clock // 10**4 * 3600 + clock // 100 % 100 * 60 + clock % 100).astype("m8[s]")
    # A spreadsheet keeps milliseconds. What is finer is the error of its arithmetic.
    serial = _times(((np.where((x > 366) & (x < 80_000), x, np.nan) - 25_569) * 86_400).round(3))
    readings = [Dates(compact), Dates(serial, "as Excel serials")]
    if alone:
        ones = np.ones_like(whole)
        readings = [
            Dates(compact),
            Dates(_calendar(np.column_stack([whole // 100, whole % 100, ones]), short=False)),
            Dates(_calendar(np.column_stack([whole, ones, ones]), short=False)),
            Dates(np.where(x >= 10_000, serial, _NO_DATE), "as Excel serials"),
            _epochs(x),
        ]
    counts = [int((~np.isnat(reading.times)).sum()) for reading in readings]
    usable = int(np.isfinite(x).sum())
    if (
        alone
        and max(counts) < 0.9 * usable
        and {len(cell) for cell in cells if cell.isdigit()} <= {5, 6, 7, 8}
    ):
        # DDMMYYYY, YYMMDD and the like: with their separators, they are written dates.
        padded = [cell.zfill(len(cell) + len(cell) % 2) for cell in cells]
        if all(date_parts(f"{c[:2]}/{c[2:4]}/{c[4:]}") for c in padded if c.isdigit()) and usable:
            return parse_dates(
                [f"{c[:2]}/{c[2:4]}/{c[4:]}" if c.isdigit() else "" for c in padded], dayfirst
            )
    return readings[int(np.argmax(counts))]


def _all_iso(cells: Sequence[str]) -> Any:
    """The quick way, for a column of nothing but valid ISO dates."""
    if all(map(_ISO.fullmatch, cells)):
        with contextlib.suppress(ValueError):
            return np.array(cells, "M8[s]")
    return None


def _epochs(x: Any) -> Dates:
    """Seconds, milliseconds, microseconds or nanoseconds, each cell by its own size."""
    seconds = np.where(np.nanmax(np.abs(x), initial=0) > 1e8, x, np.nan)
    if not np.nanmin(x, initial=np.inf) > 1e8:  # Near 1970 a cell's size says nothing of its unit.
        seconds = seconds / 1000.0 ** np.ceil(
            np.log10(max(np.nanmax(np.abs(x), initial=0) / 5e9, 1)) / 3
        )
    for _ in range(3):
        seconds = np.where(seconds > 5e9, seconds / 1000, seconds)
    times = _times(np.where(np.abs(seconds) < 5e9, seconds, np.nan))
    return Dates(times, "as Unix times, in UTC", utc=True)


def _times(seconds: Any) -> Any:
    """To the nearest second of the same day: 23:59:59.999 is not tomorrow."""
    known = np.nan_to_num(seconds)
    whole = np.minimum(known.round(), known // 86_400 * 86_400 + 86_399)
    return np.where(np.isnan(seconds), _NO_DATE, whole.astype("M8[s]"))


def _order(numbers: Any, either: Any, cells: Any, dayfirst: bool | None) -> str:
    """Which of `_ORDERS` these dates are in."""
    days = {order: _calendar(_arranged(numbers, either, order)) for order in _ORDERS}
    valid = {order: ~np.isnat(found) for order, found in days.items()}
    only_day = valid["day first"] & ~valid["month first"]
    only_month = valid["month first"] & ~valid["day first"]
    best = "day first" if only_day.sum() >= only_month.sum() else "month first"

    def wandering(order: str) -> float:
        return float(np.abs(np.diff(days[order][valid[order]]).astype(float)).sum())

    # 20-01-02 may be a day of 2020 or of 2002. Read wrongly, the rows jump about by years.
    if valid["year first"].sum() >= 0.98 * valid[best].sum() and (
        valid[best].sum() < 0.9 * valid["year first"].sum()
        or 2 * wandering("year first") < min(wandering("day first"), wandering("month first") or np.inf)
    ):
        return "year first"
    if only_day.any() and only_month.any():
        raise DataError(
            f"The dates mix day-first, as in {quoted(cells[only_day][0])}, with month-first, as in "
            f"{quoted(cells[only_month][0])}. Write them all as YYYY-MM-DD."
        )
    if dayfirst is not None:
        chosen = "day first" if dayfirst else "month first"
        if (against := only_month if dayfirst else only_day).any():
            raise DataError(
                f"{quoted(cells[against][0])} cannot be read {chosen}. Change the date order."
            )
        return chosen
    differ = valid[best] & (days["day first"] != days["month first"])
    if differ.any() and not (only_day | only_month).any():
        raise ChoiceNeeded(
            f"Dates such as {quoted(cells[differ][0])} can be read day first or month first, and no "
            "row settles it. Choose the date order.",
            "dayfirst",
            ["day first", "month first"],
        )
    return best


def _arranged(numbers: Any, either: Any, order: str) -> Any:
    """Year, month and day. A named month stays in the middle."""
    named = _ORDERS["year first" if order == "year first" else "day first"]
    return np.where(either[:, None], numbers[:, _ORDERS[order]], numbers[:, named])


def _calendar(numbers: Any, short: bool = True) -> Any:
    """Rows of year, month and day as times; NaT where there is no such day."""
    year, month, day = numbers.T
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    if short and (brief := exists & (year < 100)).any():
        year = year.copy()
        year[brief] = _centuries(year[brief])
    exists &= (year >= 1700) & (year <= 2200)
    months = np.where(exists, 12 * (year - 1970) + month - 1, 0).astype("M8[M]")
    days = months.astype("M8[D]") + np.where(exists, day - 1, 0)
    return np.where(exists & (days.astype("M8[M]") == months), days.astype("M8[s]"), _NO_DATE)


def _centuries(years: Any) -> Any:
    """Two-digit years in full: they end by next year, and rows in order may span over a century."""
    latest = pd.Timestamp.now().year + 1
    steps = (np.diff(years) + 50) % 100 - 50
    if (steps >= 0).all() or (steps <= 0).all():
        running = years[0] + np.concatenate([[0], np.cumsum(steps)])
        if np.abs(steps).max(initial=0) <= 5:
            return running + (latest - running.max()) // 100 * 100
    return latest - (latest - years) % 100
