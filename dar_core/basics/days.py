"""A day as a caller writes it, where it stands in a series, and how it reads in a message."""

import datetime
import re
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from .errors import DataError

Day = str | int | datetime.date | np.datetime64


def parse_day(day: Any, last: bool = False) -> pd.Timestamp:
    """A local time. A year or a month alone stands for its first day, or its ``last``.

    Text must begin with the year: 01/02/2024 would be a guess.
    """
    try:
        if isinstance(day, int | float) or (isinstance(day, str) and not re.match(r"\s*\d{4}", day)):
            raise ValueError
        if last and isinstance(day, str) and re.fullmatch(r"\d{4}(-\d\d?)?", day.strip()):
            return pd.Period(day).end_time.normalize()
        if (stamp := pd.Timestamp(day)) is pd.NaT:
            raise ValueError
    except (TypeError, ValueError):
        raise DataError(f"{day!r} is not a date in the form YYYY-MM-DD. Write it so.") from None
    return stamp.tz_localize(None)


def position(index: pd.Index, day: Day, after: bool = False) -> int:
    """The position of the first return on or after a date, or strictly ``after`` it.

    A whole number is a position already, counted from the end if it is negative.
    """
    if isinstance(day, Integral):
        return int(day) + (len(index) if int(day) < 0 else 0) + after
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        try:
            if index.inferred_type not in ("string", "date"):
                raise ValueError
            index = pd.to_datetime(index, format="ISO8601")
        except ValueError:
            raise DataError(
                f"The returns have no dates, so {day!r} cannot be found. Give a position instead."
            ) from None
    local, stamp = index.tz_localize(None), parse_day(day, last=after)
    if after and stamp == stamp.normalize():
        local = local.normalize()
    return int(np.sum(local <= stamp if after else local < stamp))


def day_label(label: Any) -> str:
    """An index label as it reads in a message: a date without its midnight."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return f"{label:%Y-%m-%d}"
    return str(label)
