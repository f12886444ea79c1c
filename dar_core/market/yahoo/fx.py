"""Yahoo's exchange rates, whose close dated one day is a quote from the start of that day."""

import re

import pandas as pd

from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted

LATE_FROM = pd.Timestamp("2010-08-04")  # Earlier closes are from the end of their own day.


def is_fx(symbol: str) -> bool:
    return bool(re.fullmatch(r"([A-Z]{3}){1,2}=X", symbol.strip().upper()))


def lined_up(closes: pd.Series) -> pd.Series:
    """Each close, dated by the day whose end it is: since `LATE_FROM`, the weekday before.

    Where several come to one day, the first is kept, as the nearest to that day's end.
    """
    closes = closes.dropna().sort_index()
    days = pd.DatetimeIndex(closes.index).tz_localize(None).normalize()
    ends = days.where(days < LATE_FROM, days - pd.offsets.BDay())
    return closes.set_axis(ends)[~ends.duplicated()].sort_index()


def day_late(symbol: str, last: pd.Timestamp | None) -> list[Note]:
    """The warning for a series that is used as Yahoo dates it, up to the day ``last``."""
    if not is_fx(symbol) or (last is not None and last < LATE_FROM):
        return []
    text = (
        f"Yahoo's closes of {quoted(symbol)} are a day late: since {LATE_FROM:%B %Y}, each is a quote "
        "from the start of its day. Each return belongs to the day before its date, and the forecast "
        "misses the latest day's move. For a current one, use a file of end-of-day rates."
    )
    return [Note("fx-day-late", text, DOUBT)]
