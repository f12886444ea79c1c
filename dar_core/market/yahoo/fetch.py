"""A ticker's returns, from Yahoo's answer, the saved download, or both."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...basics.notes import Note
from ...basics.phrases import quoted
from ...runtime.progress import Progress
from .. import download_cache
from ..download_cache import Download
from ..ranges import Bars
from ..returns import Date, ReturnData, as_day, from_values
from . import fx, notes
from .download import download
from .failures import YahooError
from .fuller import completed, lost_days
from .waits import DEFAULT_TIMEOUT, chosen_waits

DEFAULT_TICKER = "^GSPC"
DEFAULT_START = pd.Timestamp("2005-01-01")
LIVE, SAVED = "Yahoo Finance", "saved Yahoo download"

_YIELDS = ("^IRX", "^FVX", "^TNX", "^TYX")
_LONGEST_SPAN = pd.Timedelta(days=36_490)  # Yahoo refuses a request for over 100 years.


def fetch_returns(
    ticker: str = DEFAULT_TICKER,
    start: Date = None,
    end: Date = None,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    deadline: float | None = None,
    session: Any = None,
    progress: Progress | None = None,
) -> ReturnData:
    """Daily log returns of a ticker's adjusted closes, with highs and lows, dated as on its exchange.

    ``start`` (2005 by default) and ``end`` (the latest finished day) are inclusive. ``session`` is
    handed to yfinance, and ``progress(done, total)`` is called a few times a second during the wait.

    ``deadline`` is the seconds allowed for all requests together: by default DAR_RISK_YAHOO_DEADLINE,
    or 30. A Yahoo that says nothing is given up sooner: after ``timeout`` seconds, or a fifth of the
    deadline if that is longer. A ``timeout`` other than 6, given alone, is the deadline too.

    When Yahoo fails, the last good download of the ticker is used, and a warning gives its age. With
    none, `DataError` says why Yahoo failed.
    """
    waits = chosen_waits(timeout, deadline)
    return returns_from(
        lambda symbol, since: download(symbol, since, waits, session, progress), ticker, start, end
    )


def returns_from(
    ask: Callable[[str, pd.Timestamp], Download],
    ticker: str,
    start: Date,
    end: Date,
    *,
    for_portfolio: bool = False,
) -> ReturnData:
    """`fetch_returns`, where ``ask(symbol, since)`` gives Yahoo's answer or raises `YahooError`.

    ``for_portfolio`` reads a yield that has been at or below zero as levels, which keeps those days.
    """
    symbol = str(ticker).strip().upper()
    if not re.fullmatch(r"[A-Z0-9^][A-Z0-9^.=&_-]{0,23}", symbol):
        message = f"{quoted(ticker)} is not a ticker. Give one symbol, such as ^GSPC, AAPL or EURUSD=X."
        raise YahooError(message, "ticker")
    first, last = as_day(start) or DEFAULT_START, as_day(end, last=True)
    since = max(min(first, DEFAULT_START), pd.Timestamp.now().normalize() - _LONGEST_SPAN)
    try:
        fresh = ask(symbol, since)
    except YahooError as error:
        if (saved := download_cache.load(symbol)) is None:
            raise
        best, source, remarks = saved, SAVED, [notes.stands_in(str(error), saved)]
    else:
        best, source, remarks = _fuller(fresh, download_cache.load(symbol), since)
    remarks += (
        notes.left_out(best, first, last) + notes.ended_early(best, last) + fx.day_late(symbol, last)
    )
    if first < since:
        remarks.append(notes.clamped(since))
    as_levels = for_portfolio and symbol in _YIELDS and bool((best.closes <= 0).any())
    reading = f"Adjusted daily closes of {quoted(symbol)} from Yahoo, turned into log returns."
    if as_levels:
        reading = f"Daily closes of the yield {quoted(symbol)} from Yahoo, turned into changes."
    data = from_values(
        best.closes.dropna(),
        "levels" if as_levels else "prices",
        None,
        remarks,
        None if as_levels else _bars(best),
        name="S&P 500" if symbol == DEFAULT_TICKER else symbol,
        source=source,
        adjusted=True,
        currency=best.currency,
        reading=reading,
    )
    if best.sides is None:
        data = replace(data, _why_no_ranges=notes.SAVED_WITHOUT_RANGES)
    if source == LIVE:
        download_cache.store(symbol, best)
    return data.between(first, last)


def _bars(download: Download) -> Bars | None:
    if download.sides is None:
        return None
    sides = download.sides.reindex(download.closes.dropna().index)
    return Bars(sides["high"].to_numpy(), sides["low"].to_numpy(), np.ones(len(sides)), "Yahoo too")


def _fuller(
    fresh: Download, saved: Download | None, since: pd.Timestamp
) -> tuple[Download, str, list[Note]]:
    """The download to use, its source, and what to say of the choice."""
    if saved is None or (lost := lost_days(fresh, saved)).empty:
        return fresh, LIVE, []
    both = completed(fresh, saved)
    lost = lost[lost >= since]  # Earlier days were not asked for, but are worth keeping.
    if lost.empty:
        return both or fresh, LIVE, []
    if both is not None and both.time == fresh.time:
        return both, LIVE, [notes.filled_in(lost)]
    if both is not None or saved.closes.loc[since:].count() > fresh.closes.count():
        return both or saved, SAVED, [notes.stands_in(notes.cut_short(lost), saved)]
    return fresh, LIVE, [Note("short-answer", notes.cut_short(lost))]
