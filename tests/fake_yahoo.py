"""A made-up Yahoo, under yfinance's real code.

Inside ``with serving(FakeYahoo({"AAA": Listing(closes)}))``, every fetch reaches the fake, also those
of the dashboard and the command line. The ``yahoo`` fixture does this for a fake without tickers.
"""

import json
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

import curl_cffi.requests
import numpy as np
import pandas as pd
import pytest
import requests
import yfinance

from tests.barred_transports import barred
from tests.fake_ecb import as_shipped

STEPS = ("cookie", "consent", "crumb", "chart")


def error_page(status, code, description):
    error = {"code": code, "description": description}
    return status, json.dumps({"chart": {"result": None, "error": error}})


UNKNOWN = error_page(404, "Not Found", "No data found, symbol may be delisted")
TOO_LONG = error_page(422, "Unprocessable Entity", "Only 100 years worth of day granularity data")


def random_closes(days=60, end=None, seed=0):
    """A random walk over weekdays, by default up to the one before today."""
    end = end or pd.Timestamp.now().normalize() - pd.Timedelta(days=1)
    steps = np.random.default_rng(seed).normal(0, 0.01, days)
    return pd.Series(100 * np.exp(np.cumsum(steps)), pd.bdate_range(end=end, periods=days))


@dataclass
class Listing:
    """One ticker. Prices are adjusted and indexed by day, and a NaN close is a day without prices.

    Yahoo adjusts only the close: the other prices are served times ``unadjusted``, a number or a
    series. ``open_for`` is the seconds until the last day's session ends, if it has not ended, and
    is negative for one that has just ended. ``last_trade`` is how many seconds ago that was, and
    ``dividend_on`` the day of a dividend.
    """

    closes: pd.Series
    highs: pd.Series | None = None
    lows: pd.Series | None = None
    currency: str = "USD"
    zone: str = "America/New_York"
    unadjusted: float | pd.Series = 1.0
    open_for: int = 0
    last_trade: int | None = None
    dividend_on: pd.Timestamp | None = None

    def chart(self, symbol, params):
        closes = self.closes
        opens = (closes.index + pd.Timedelta(hours=8)).tz_localize(self.zone).as_unit("s").asi8
        if "period1" in params:
            if params["period2"] - params["period1"] > 100 * 365 * 86_400:
                return TOO_LONG
            asked = opens >= params["period1"]
        else:
            asked = opens == opens[-1]

        def served(values):
            values = values.where(closes.notna())[asked]
            return [None if np.isnan(value) else value for value in values]

        highs = closes * 1.01 if self.highs is None else self.highs
        lows = closes * 0.99 if self.lows is None else self.lows
        prices = {"open": closes, "high": highs, "low": lows, "close": closes}
        quote = {name: served(values * self.unadjusted) for name, values in prices.items()}
        quote["volume"] = served(pd.Series(9000, closes.index))
        result = {
            "meta": self._meta(symbol, int(opens[-1])),
            "timestamp": opens[asked].tolist(),
            "indicators": {"quote": [quote], "adjclose": [{"adjclose": served(closes)}]},
        }
        if self.dividend_on is not None:
            paid = int((self.dividend_on + pd.Timedelta(hours=8)).tz_localize(self.zone).timestamp())
            result["events"] = {"dividends": {str(paid): {"amount": 0.5, "date": paid}}}
        return 200, json.dumps({"chart": {"error": None, "result": [result]}})

    def _meta(self, symbol, last_open):
        now = int(pd.Timestamp.now("UTC").timestamp())
        end = now + self.open_for if self.open_for else last_open + 3600
        hours = {"start": 2 * last_open - end, "end": end, "timezone": "X", "gmtoffset": 0}
        quoted = {} if self.last_trade is None else {"regularMarketTime": now - self.last_trade}
        return quoted | {
            "symbol": symbol,
            "currency": self.currency,
            "instrumentType": "EQUITY",
            "exchangeTimezoneName": self.zone,
            "validRanges": ["max"],
            "currentTradingPeriod": dict.fromkeys(["pre", "regular", "post"], hours),
        }


class FakeYahoo(requests.Session):
    """Serves ``listings``, a `Listing` for each ticker, and logs each step and timeout in ``asked``.

    ``delays`` gives the seconds that any of `STEPS` takes; a request with a shorter timeout times out.
    ``fault`` is a status and a body in place of the prices, or a function to call on every request.
    """

    def __init__(self, listings=None):
        super().__init__()
        self.listings, self.delays, self.fault, self.asked = dict(listings or {}), {}, None, []
        self.closed = threading.Event()

    def request(self, method, url, params=None, timeout=None, **_):
        parts = {"fc.yahoo": "cookie", "guce.yahoo": "consent", "getcrumb": "crumb"}
        step = next((step for part, step in parts.items() if part in url), "chart")
        self.asked.append((step, timeout))
        delay = self.delays.get(step, 0)
        self.closed.wait(min(delay, timeout))
        if delay > timeout:
            raise curl_cffi.requests.exceptions.Timeout("Operation timed out")
        if callable(self.fault):
            self.fault()
        response = requests.Response()
        status, body = self._answer(step, url, params)
        response.url, response.status_code, response._content = url, status, body.encode()
        return response

    def _answer(self, step, url, params):
        if step == "cookie":
            self.cookies.set("A3", "made-up", domain=".yahoo.com", expires=2**32)
            return 404, ""
        if step != "chart":
            return 200, "crumb"
        if isinstance(self.fault, tuple):
            return self.fault
        symbol = unquote(urlsplit(url).path.rsplit("/", 1)[-1])
        return self.listings[symbol].chart(symbol, params) if symbol in self.listings else UNKNOWN


@contextmanager
def serving(fake):
    """Make ``fake`` the session of a yfinance that remembers nothing, and bar the real transports."""
    zones, cookies = _Memory(), _Memory()
    with barred() as attempts, pytest.MonkeyPatch.context() as patch:
        patch.setattr(yfinance.data.SingletonMeta, "_instances", {})
        patch.setattr(yfinance.cache, "get_tz_cache", lambda: zones)
        patch.setattr(yfinance.cache, "get_cookie_cache", lambda: cookies)
        patch.setattr(cookies, "store", lambda key, value: cookies.update({key: {"cookie": value}}))
        patch.delenv("DAR_RISK_OFFLINE", raising=False)
        patch.delenv("DAR_RISK_YAHOO_DEADLINE", raising=False)
        patch.setattr("dar_core.market.rates.download.over_https", as_shipped)
        yfinance.data.YfData(session=fake)
        try:
            yield fake
        finally:
            fake.closed.set()
            for thread in threading.enumerate():
                if thread.name == "yahoo":
                    thread.join(30)
    attempts.fail_if_any()


class _Memory(dict):
    """Stands in for a cache that yfinance keeps on disk, where one test would affect the next."""

    lookup, store = dict.get, dict.__setitem__
