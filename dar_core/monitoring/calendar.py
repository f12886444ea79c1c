"""Whether a day without a close was a holiday, or the prices are old.

No exchange's calendar is assumed. A holiday is known by the prices' own past, or by the fund's list.
"""

import datetime
from collections.abc import Container, Iterator

import pandas as pd

from ..market.frequency import SEVEN_DAY, frequency_of

DAY = pd.Timedelta(days=1)
LONGEST_SURPRISE = 3  # Days for which a market may have been shut, though nothing foretold it.

_A_YEAR = 250
_FEASTS = (-48, -47, -3, -2, 1, 39, 40, 50, 60)  # Days from Easter: Carnival to Corpus Christi.
_YEARS_BACK = 12  # A date falls on the same weekday again within 11 years, and mostly within 6.


def today() -> pd.Timestamp:
    return pd.Timestamp(datetime.date.today())


def unexplained(
    closes: pd.DatetimeIndex, until: pd.Timestamp, holidays: Container[datetime.date]
) -> list[pd.Timestamp]:
    """The first few days after the ``closes``, up to ``until``, that should have had one."""
    day, found = closes[-1], list[pd.Timestamp]()
    has_weekends = day < until and frequency_of(closes[-_A_YEAR:]) == SEVEN_DAY
    while (day := day + DAY) <= until and len(found) <= LONGEST_SURPRISE:
        is_open = has_weekends or day.day_of_week < 5
        if is_open and day.date() not in holidays and not is_usual_holiday(day, closes):
            found.append(day)
    return found


def is_hole(
    closes: pd.DatetimeIndex, resumed: pd.Timestamp, holidays: Container[datetime.date]
) -> bool:
    """Whether prices that go on after a gap lack more days than an unknown holiday would explain."""
    return len(unexplained(closes, resumed - DAY, holidays)) > LONGEST_SURPRISE


def is_usual_holiday(day: pd.Timestamp, closes: pd.DatetimeIndex) -> bool:
    """Whether the like day had no close in the last few years, by any rule that holidays follow."""

    def were_shut(like_days: list[pd.Timestamp], years: int) -> bool:
        known = [past for past in like_days if closes[0] < past < closes[-1]][:years]
        return len(known) == years and not any(past in closes for past in known)

    # A holiday that falls on a weekend is often kept on the Friday before or the Monday after.
    weekend = {4: [day + DAY], 0: [day - DAY, day - 2 * DAY], 1: [day - 2 * DAY]}.get(
        day.day_of_week, []
    )
    alike = [past for past in _same_dates(day) if past.day_of_week == day.day_of_week]
    return (
        were_shut(_same_dates(day), 3)
        or any(were_shut(like_days, 3) for like_days in _moving_days(day))
        or (were_shut(alike, 1) and any(were_shut(_same_dates(own), 2) for own in weekend))
    )


def _moving_days(day: pd.Timestamp) -> Iterator[list[pd.Timestamp]]:
    """Earlier years' days that stand as this one does, to Easter or among their month's weekdays."""
    years = range(day.year - 1, day.year - _YEARS_BACK, -1)
    if (from_easter := day - _easter(day.year)).days in _FEASTS:
        yield [_easter(year) + from_easter for year in years]
    if (day.month, day.day) >= (12, 21) or (day.month, day.day) <= (1, 7):
        return  # Around the new year, any weekday is a holiday for years on end.
    months, week = [_weekdays_of_month(year, day) for year in years], (day.day - 1) // 7
    if is_last := day.day + 7 > day.days_in_month:
        yield [days[-1] for days in months]
    # The fourth Monday of a month is often its last too, whose holiday says nothing of another fourth.
    yield [days[week] for days in months if len(days) > week + (not is_last)]


def _same_dates(day: pd.Timestamp) -> list[pd.Timestamp]:
    """In earlier years, latest first, where they were weekdays."""
    dates = (day - pd.DateOffset(years=back) for back in range(1, _YEARS_BACK))
    return [date for date in dates if date.day_of_week < 5]


def _weekdays_of_month(year: int, like: pd.Timestamp) -> list[pd.Timestamp]:
    first = pd.Timestamp(year, like.month, 1)
    ahead = (like.day_of_week - first.day_of_week) % 7
    return [first + DAY * i for i in range(ahead, first.days_in_month, 7)]


def _easter(year: int) -> pd.Timestamp:
    return pd.Timestamp(year, 1, 1) + pd.offsets.Easter()
