"""yfinance's real parser, over a made-up transport."""

import json
import threading

import curl_cffi.requests
import numpy as np
import pandas as pd
import pytest
import requests
import yfinance

import dar_core as dc
from dar_core.data import download_cache

DAYS = pd.bdate_range("2021-01-04", periods=60)
CLOSES = 100 * np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.01, 60)))
UNKNOWN = '{"chart": {"result": null, "error": {"code": "Not Found", "description": "No data found"}}}'


class FakeYahoo(requests.Session):
    """``fault`` is a status and a body, or a function to call in place of answering."""

    def __init__(self, zone="America/New_York", days=DAYS, closes=CLOSES, open_for=0):
        super().__init__()
        self.fault, self.asked = None, 0
        opens = (days + pd.Timedelta(hours=8)).tz_localize(zone).as_unit("s").asi8.tolist()
        end = int(pd.Timestamp.now("UTC").timestamp()) + open_for if open_for else opens[-1] + 3600
        hours = {"start": 2 * opens[-1] - end, "end": end, "timezone": "X", "gmtoffset": 0}
        meta = {"currency": "USD", "instrumentType": "EQUITY", "exchangeTimezoneName": zone}
        meta |= {
            "validRanges": ["max"],
            "currentTradingPeriod": dict.fromkeys(["pre", "regular", "post"], hours),
        }
        adjusted = [None if np.isnan(close) else close for close in closes]
        raw = [close and close + 50 for close in adjusted]
        quote = dict.fromkeys(["open", "high", "low", "close"], raw) | {"volume": [9] * len(raw)}
        indicators = {"quote": [quote], "adjclose": [{"adjclose": adjusted}]}
        result = {"meta": meta, "timestamp": opens, "indicators": indicators}
        self.chart = json.dumps({"chart": {"error": None, "result": [result]}})

    def request(self, method, url, **_):
        self.asked += 1
        if callable(self.fault):
            self.fault()
        response = requests.Response()
        greeting = "fc.yahoo.com" in url or "getcrumb" in url
        status, body = (200, "crumb") if greeting else self.fault or (200, self.chart)
        response.url, response.status_code, response._content = url, status, body.encode()
        return response


@pytest.fixture(autouse=True)
def no_real_yahoo(monkeypatch, request):
    def refuse(*_, **__):
        raise AssertionError("a test asked the real Yahoo")

    monkeypatch.setattr(curl_cffi.requests.Session, "request", refuse)
    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", refuse)
    monkeypatch.delenv("DAR_RISK_OFFLINE")
    yfinance.data.SingletonMeta._instances.clear()
    yield
    yfinance.data.SingletonMeta._instances.clear()


def unreachable():
    raise requests.ConnectionError("no route")


@pytest.mark.parametrize(("ticker", "zone"), [("AAA", "America/New_York"), ("BBB.T", "Asia/Tokyo")])
def test_adjusted_closes_on_the_exchanges_dates_with_both_ends(ticker, zone):
    data = dc.fetch_returns(ticker, "2021-01-05", "2021-02-01", session=FakeYahoo(zone))
    assert list(data.prices.index) == list(DAYS[1:21])
    assert data.returns.to_numpy() == pytest.approx(np.diff(np.log(CLOSES[1:21])))


def test_an_unfinished_bar_is_left_out():
    days = pd.date_range(end=pd.Timestamp.now("UTC").date(), periods=60)
    data = dc.fetch_returns("LIVE", session=FakeYahoo("UTC", days, open_for=600))
    assert data.prices.index[-1] == days[-2] and "had not ended" in data.notes[0]


def test_missing_and_zero_prices_are_left_out():
    closes = CLOSES.copy()
    closes[[10, 20]] = np.nan, 0.0
    data = dc.fetch_returns("HOLES", session=FakeYahoo(closes=closes))
    assert len(data.prices) == 58 and all(f"{DAYS[i]:%F}" in " ".join(data.notes) for i in (10, 20))


@pytest.mark.parametrize(
    ("ticker", "fault", "cause"),
    [
        ("F1", (404, UNKNOWN), "no prices for the ticker"),
        ("F2", (429, "Too Many Requests"), "rate limit"),
        ("F3", (503, "<html>Sorry</html>"), "could not be read"),
        ("F4", unreachable, "network"),
    ],
)
def test_each_failure_has_its_message_and_a_retry_really_retries(ticker, fault, cause):
    yahoo = FakeYahoo()
    for _ in range(2):  # The second time, yfinance knows the time zone, and fails elsewhere.
        download_cache.path_of(ticker).unlink(missing_ok=True)
        yahoo.fault = fault
        with pytest.raises(dc.DataError, match=cause):
            dc.fetch_returns(ticker, session=yahoo)
        yahoo.fault = None
        assert len(dc.fetch_returns(ticker, session=yahoo).prices) == 60


def test_one_deadline_covers_every_request():
    yahoo, released, before = FakeYahoo(), threading.Event(), set(threading.enumerate())
    yahoo.fault = lambda: released.wait() and unreachable()
    with pytest.raises(dc.DataError, match="in time"):
        dc.fetch_returns("SLOW", timeout=0.2, session=yahoo)
    released.set()
    for thread in set(threading.enumerate()) - before:
        thread.join(30)


def test_the_last_good_download_stands_in_unless_it_is_damaged():
    yahoo = FakeYahoo()
    fresh = dc.fetch_returns("^KEPT", session=yahoo)
    yahoo.fault = unreachable
    kept = dc.fetch_returns("^KEPT", session=yahoo)
    assert kept.checksum == fresh.checksum and "0 minutes old" in kept.warnings[0]
    path = download_cache.path_of("^KEPT")
    text = path.read_text()
    for damaged in (text[:-40], text.replace(str(CLOSES[5]), "1.0"), "[]"):
        path.write_text(damaged)
        with pytest.raises(dc.DataError, match="network"):
            dc.fetch_returns("^KEPT", session=yahoo)


def test_offline_and_a_malformed_ticker_ask_nothing(monkeypatch):
    yahoo = FakeYahoo()
    with pytest.raises(dc.DataError, match="not a ticker"):
        dc.fetch_returns("../a b", session=yahoo)
    monkeypatch.setenv("DAR_RISK_OFFLINE", "1")
    with pytest.raises(dc.DataError, match="DAR_RISK_OFFLINE"):
        dc.fetch_returns(session=yahoo)
    assert yahoo.asked == 0
