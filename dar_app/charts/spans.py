"""The recent stretches of a series that a time chart can show."""

import pandas as pd

ALL = "All"

_MONTHS = {"3M": 3, "1Y": 12, "5Y": 60, "20Y": 240}
_COUNTS = (60, 250, 1000)
_FEWEST_TO_OFFER, _FEWEST_TO_OPEN_ON = 20, 100


def spans_of(days: pd.Index) -> dict[str, slice]:
    """By name, from the shortest to the whole. Rows without dates, or within days, are counted."""
    lengths = {f"Last {number:,}": number for number in _COUNTS}
    if isinstance(days, pd.DatetimeIndex) and len(days) <= 2 * (days[-1] - days[0]).days:
        lengths = {
            name: int((days > days[-1] - pd.DateOffset(months=months)).sum())
            for name, months in _MONTHS.items()
        }
    spans = {
        name: slice(len(days) - length, len(days))
        for name, length in lengths.items()
        if _FEWEST_TO_OFFER <= length < 0.9 * len(days)
    }
    return spans | {ALL: slice(0, len(days))}


def recent_span(days: pd.Index) -> str:
    """The shortest span with enough rows to show a pattern: a year of days, or five of weeks."""
    spans = spans_of(days).items()
    return next((name for name, rows in spans if rows.stop - rows.start >= _FEWEST_TO_OPEN_ON), ALL)
