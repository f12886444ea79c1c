"""A date as a caller writes it."""

import re
from typing import Any

import pandas as pd

from .errors import DataError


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
