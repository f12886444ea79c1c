"""Adjusted closes from Yahoo Finance, through yfinance."""

import atexit
import functools
import os
import re
import shutil
import tempfile
import threading
from concurrent.futures import Future
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from ..phrases import count, quoted
from . import download_cache
from .download_cache import Download
from .quality import Note, some_days
from .returns import Date, ReturnData, as_day, from_values

DEFAULT_TICKER = "^GSPC"
DEFAULT_START = pd.Timestamp("2005-01-01")


class YahooError(DataError):
    """Yahoo gave no prices. ``cause`` is "ticker", "rate limit", "network" or "service"."""

    def __init__(self, message: str, cause: str = "service") -> None:
        super().__init__(message)
        self.cause = cause


def offline() -> bool:
    return os.environ.get("DAR_RISK_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def fetch_returns(
    ticker: str = DEFAULT_TICKER,
    start: Date = None,
    end: Date = None,
    *,
    timeout: float = 6.0,
    session: Any = None,
) -> ReturnData:
    """Daily log returns of a ticker's adjusted closes, dated as on its own exchange.

    ``start`` (2005 by default) and ``end`` (the latest finished day) are inclusive. ``timeout`` is
    the deadline in seconds for all requests together, and ``session`` is handed to yfinance.

    When Yahoo fails, the last good download of the ticker is used, and a warning gives its age. With
    none, `DataError` says why Yahoo failed.
    """
    symbol = str(ticker).strip().upper()
    if not re.fullmatch(r"[A-Z0-9^][A-Z0-9^.=&_-]{0,23}", symbol):
        message = f"{quoted(ticker)} is not a ticker. Give one symbol, such as ^GSPC, AAPL or EURUSD=X."
        raise YahooError(message, "ticker")
    first, last = as_day(start) or DEFAULT_START, as_day(end, last=True)
    try:
        download = _download(symbol, min(first, DEFAULT_START), timeout, session)
        data = _as_returns(symbol, download, "Yahoo Finance", [])
        download_cache.store(symbol, download)
    except YahooError as error:
        if (stored := download_cache.load(symbol)) is None:
            raise
        days = stored.closes.dropna().index
        stale = (
            f"{error} Using the download of {stored.time:%Y-%m-%d %H:%M} UTC, {_age(stored.time)} "
            f"old, which runs from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}."
        )
        data = _as_returns(symbol, stored, "saved Yahoo download", [Note(stale, serious=True)])
    return data.between(first, last)


def _as_returns(symbol: str, download: Download, source: str, notes: list[Note]) -> ReturnData:
    closes = download.closes
    if (missing := ~np.isfinite(closes)).any():
        notes.append(Note(f"Days without a price were left out: {some_days(closes.index[missing])}."))
    if download.unfinished is not None:
        notes.append(Note(f"{download.unfinished:%Y-%m-%d} was left out: its trading had not ended."))
    return from_values(
        closes[~missing],
        "prices",
        None,
        notes,
        name="S&P 500" if symbol == DEFAULT_TICKER else symbol,
        source=source,
        reading=f"Adjusted daily closes of {quoted(symbol)} from Yahoo, turned into log returns.",
    )


def _download(symbol: str, since: pd.Timestamp, timeout: float, session: Any) -> Download:
    """Ask Yahoo, within one deadline. yfinance's own timeout is for each of several requests."""
    if offline():
        raise YahooError("Yahoo was not asked, because DAR_RISK_OFFLINE is set.", "network")
    import yfinance

    answer: Future[Download] = Future()

    def ask() -> None:
        try:
            answer.set_result(_history(yfinance, symbol, since, timeout, session))
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    try:
        return answer.result(timeout)
    except Exception as error:
        raise _explained(error, symbol, yfinance.exceptions) from error


def _history(yfinance: Any, symbol: str, since: pd.Timestamp, timeout: float, session: Any) -> Download:
    yfinance.config.debug.hide_exceptions = False  # Otherwise every failure is an empty table.
    # yfinance remembers error pages too, so that a retry would make no request.
    getattr(getattr(yfinance.data.YfData, "cache_get", None), "cache_clear", lambda: None)()
    _use_fresh_databases(yfinance)
    quote = yfinance.Ticker(symbol, session=session)
    table = quote.history(start=f"{since:%Y-%m-%d}", auto_adjust=False, actions=False, timeout=timeout)
    closes = table["Adj Close" if "Adj Close" in table else "Close"].astype(float)
    if not (closes > 0).any():
        raise yfinance.exceptions.YFPricesMissingError(symbol, "")
    now = pd.Timestamp.now("UTC")
    running = _still_trading(closes.index[-1], quote.history_metadata, now)
    closes.index = closes.index.tz_localize(None).normalize().as_unit("us").rename("date")
    closes = closes[~closes.index.duplicated(keep="last")].sort_index()
    if running:
        return Download(closes.iloc[:-1], now, closes.index[-1])
    return Download(closes, now, None)


@functools.cache
def _use_fresh_databases(yfinance: Any) -> None:
    """Give yfinance's own caches a new folder in each process: a damaged one would fail for good."""
    folder = tempfile.mkdtemp(prefix="dar-risk-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    yfinance.set_tz_cache_location(folder)


def _still_trading(bar: pd.Timestamp, metadata: Any, now: pd.Timestamp) -> bool:
    """Whether the last bar's session is open. Without its hours, today's bar is taken to be."""
    try:
        hours = metadata["currentTradingPeriod"]["regular"]
        opens, closes = (
            pd.Timestamp(time, unit="s", tz="UTC") if isinstance(time, int) else time
            for time in (hours["start"], hours["end"])
        )
        # A session belongs to the day of its middle: those of futures open the evening before.
        day = (opens + (closes - opens) / 2).tz_convert(bar.tz).date()
        return bool(bar.date() > day or (bar.date() == day and now < closes))
    except (KeyError, TypeError, AttributeError):
        return bool(bar.date() >= now.tz_convert(bar.tz).date())


def _explained(error: Exception, symbol: str, kinds: Any) -> YahooError:
    status = getattr(getattr(error, "response", None), "status_code", None)
    if isinstance(error, kinds.YFRateLimitError) or status == 429:
        message = "Yahoo has refused the request for now (rate limit). Wait a minute and try again."
        return YahooError(message, "rate limit")
    if isinstance(error, kinds.YFTickerMissingError) or status == 404:
        message = f"Yahoo has no prices for the ticker {quoted(symbol)}. Check its spelling and suffix."
        return YahooError(message, "ticker")
    if isinstance(error, OSError) and not isinstance(error, ValueError) and not status:
        message = "Yahoo could not be reached in time. Check the network connection and try again."
        return YahooError(message, "network")
    return YahooError("Yahoo sent an answer that could not be read. Try again later.", "service")


def _age(time: pd.Timestamp) -> str:
    minutes = max((pd.Timestamp.now("UTC") - time).total_seconds() / 60, 0)
    size, unit = (1440, "day") if minutes >= 2880 else (60, "hour") if minutes >= 60 else (1, "minute")
    return count(int(minutes // size), unit)
