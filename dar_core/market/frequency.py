"""How often a series is observed, and the words for it."""

from typing import NamedTuple

import numpy as np
import pandas as pd


class Frequency(NamedTuple):
    adjective: str  # "daily"
    period: str  # "day"
    per_year: int | None
    longest_step: float  # In days; a longer one is a gap.


DAILY = Frequency("daily", "day", 252, 7)
SEVEN_DAY = Frequency("daily (seven days a week)", "day", 365, 3)
WEEKLY = Frequency("weekly", "week", 52, 17)
MONTHLY = Frequency("monthly", "month", 12, 45)
QUARTERLY = Frequency("quarterly", "quarter", 4, 135)
YEARLY = Frequency("yearly", "year", 1, 550)
INTRADAY = Frequency("intraday", "period", None, 7)
IRREGULAR = Frequency("irregular", "period", None, np.inf)
UNDATED = Frequency("undated", "period", None, np.inf)

_STEPS = ((WEEKLY, 6, 8), (MONTHLY, 27, 33), (QUARTERLY, 85, 95), (YEARLY, 360, 370))


def steps_in_days(index: pd.Index) -> np.ndarray:
    return np.diff(index.to_numpy()) / np.timedelta64(1, "D")


def frequency_of(index: pd.Index) -> Frequency:
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return UNDATED
    step = float(np.median(steps_in_days(index)))
    if step < 0.9:
        return INTRADAY
    if step <= 3:
        return SEVEN_DAY if np.mean(index.day_of_week >= 5) > 0.24 else DAILY
    return next((found for found, low, high in _STEPS if low <= step <= high), IRREGULAR)


def are_eastern_midnights(times: pd.DatetimeIndex) -> bool:
    """Whether times in UTC are the starts of weekdays east of Greenwich, and so of the next dates.

    They fall on Sundays but not Fridays. So do closes in the Middle East, but those are near noon.
    """
    weekdays = np.bincount(times.day_of_week, minlength=7)
    if weekdays[6] <= 5 * weekdays[4] + 2:
        return False
    hours = set((times - times.normalize()) / pd.Timedelta(hours=1))
    on_the_quarter = len(hours) <= 3 and not any(hour % 0.25 for hour in hours)
    return on_the_quarter and (min(hours) >= 13 or hours == {11, 12})


def label(day: object) -> str:
    """A date, or the number of an undated observation, as it reads in a note."""
    if isinstance(day, pd.Timestamp):
        return f"{day:%Y-%m-%d}" if day == day.normalize() else f"{day:%Y-%m-%d %H:%M}"
    return f"no. {day}"
