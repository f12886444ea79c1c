"""One ticker's daily closes, highs and lows, as yfinance gives them."""

import atexit
import functools
import itertools
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ...basics.internals import usable
from ..download_cache import Download
from .transport import Exchange, watched

_lock = threading.Lock()
_callers_settings: list[bool] = []
_fetches = itertools.count()

# In Seoul, São Paulo, Riyadh and elsewhere, trading goes on for up to an hour after Yahoo's session has
# ended, and Yahoo's quotes may be 20 minutes late.
_CLOSED_FOR_SURE, _SILENCE_AFTER_A_CLOSE = pd.Timedelta(minutes=90), pd.Timedelta(minutes=35)
_EVENTS = ["Dividends", "Stock Splits", "Capital Gains"]


@contextmanager
def raising_errors(yfinance: Any) -> Iterator[None]:
    """Have yfinance raise its errors. The setting is process-wide, so the last to leave restores it."""
    debug = yfinance.config.debug
    with _lock:
        _callers_settings.append(debug.hide_exceptions)
        debug.hide_exceptions = False
    try:
        yield
    finally:
        with _lock:
            debug.hide_exceptions = _callers_settings.pop()


def read_history(
    yfinance: Any, symbol: str, since: pd.Timestamp, session: Any, exchange: Exchange
) -> Download:
    """The closes of finished days. A day that Yahoo lists without a price is NaN."""
    with _lock:
        _use_fresh_databases(yfinance)
        session = session or _session_in_use(yfinance)
        # yfinance remembers error pages too, so that a retry would make no request. It files them
        # under the timeout, so each fetch names another. The real timeouts are set by ``exchange``.
        timeout = 10 + next(_fetches) / 1e6
    with watched(session, exchange):
        quote = yfinance.Ticker(symbol, session=session)
        table = quote.history(
            start=f"{since:%Y-%m-%d}", auto_adjust=False, actions=True, keepna=True, timeout=timeout
        )
        table = _without_events_to_come(table, quote.history_metadata)
        closes = table["Adj Close" if "Adj Close" in table else "Close"].astype(float)
        if not (closes > 0).any():
            raise yfinance.exceptions.YFPricesMissingError(symbol, "")
        now = pd.Timestamp.now("UTC")
        running = _still_trading(closes.index[-1], quote.history_metadata, now)
        currency = quote.history_metadata.get("currency")
    # Yahoo adjusts only the close for dividends. Multiples of the raw close need no adjusting.
    sides = table.reindex(columns=["High", "Low"]).astype(float).div(table["Close"], axis=0)
    days = sides.set_axis(["high", "low"], axis=1).assign(close=closes.to_numpy())
    days.index = days.index.tz_localize(None).normalize().as_unit("us").rename("date")
    days = days.where(np.isfinite(days))[~days.index.duplicated(keep="last")].sort_index()
    finished = days.iloc[:-1] if running else days
    return Download(
        finished["close"],
        now,
        days.index[-1] if running else None,
        finished[["high", "low"]],
        currency if isinstance(currency, str) else None,
    )


def _session_in_use(yfinance: Any) -> Any:
    """yfinance's own session, with its cookie and any proxy that the caller gave it, or else ours."""
    theirs = yfinance.data.YfData()._session if usable({"yfinance.data:YfData": "_session"}) else None
    return theirs or _our_session(yfinance)


@functools.cache
def _our_session(yfinance: Any) -> Any:
    """All fetches share it, because yfinance sends every request through the last session it got."""
    return yfinance.Ticker("^GSPC").session


@functools.cache
def _use_fresh_databases(yfinance: Any) -> None:
    """Give yfinance's own caches a new folder in each process: a damaged one would fail for good."""
    folder = tempfile.mkdtemp(prefix="dar-risk-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    yfinance.set_tz_cache_location(folder)


def _as_time(time: Any) -> Any:
    return pd.Timestamp(time, unit="s", tz="UTC") if isinstance(time, int) else time


def _without_events_to_come(table: pd.DataFrame, metadata: Any) -> pd.DataFrame:
    """yfinance adds an empty row for a dividend or a split that is dated after the last trade."""
    has_event = (table.reindex(columns=_EVENTS).fillna(0) != 0).any(axis=1)
    is_added = has_event & table["Close"].isna()
    if isinstance(last_trade := _as_time(metadata.get("regularMarketTime")), pd.Timestamp):
        is_added &= table.index > last_trade
    return table[~is_added]


def _still_trading(bar: pd.Timestamp, metadata: Any, now: pd.Timestamp) -> bool:
    """Whether the last bar may still change. Without its session's hours, today's bar is taken to."""
    try:
        hours = metadata["currentTradingPeriod"]["regular"]
        opens, closes = _as_time(hours["start"]), _as_time(hours["end"])
        # A session belongs to the day of its middle: those of futures open the evening before.
        day = (opens + (closes - opens) / 2).tz_convert(bar.tz).date()
        if bar.date() != day:
            return bool(bar.date() > day)
        last_trade = _as_time(metadata.get("regularMarketTime"))
        return not _has_closed(closes, last_trade, now, str(bar.tz))
    except (KeyError, TypeError, AttributeError):
        return bool(bar.date() >= now.tz_convert(bar.tz).date())


def _has_closed(
    end: pd.Timestamp, last_trade: pd.Timestamp | None, now: pd.Timestamp, zone: str
) -> bool:
    """Soon after the session's ``end``, a quote is the close only if it is as late and the last."""
    if now < end or last_trade is None or now >= end + _CLOSED_FOR_SURE:
        return bool(now >= end)
    # New York's auction is at the end itself.
    return bool(
        last_trade >= end and (zone == "America/New_York" or now - last_trade >= _SILENCE_AFTER_A_CLOSE)
    )
