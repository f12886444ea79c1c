"""A Yahoo that is slow or silent."""

import contextlib
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
import yfinance

import dar_core as dc
from dar_core.market.yahoo import waits
from tests.fake_yahoo import STEPS, Listing, random_closes


@pytest.fixture(autouse=True)
def listed(yahoo):
    yahoo.listings["AAA"] = Listing(random_closes())


@pytest.mark.parametrize("silent", [["cookie"], ["cookie", "consent"], ["crumb"]])
def test_a_silent_optional_host_is_waited_for_briefly_and_once(yahoo, monkeypatch, silent):
    monkeypatch.setattr(waits, "_COOKIE", 0.02)
    yahoo.delays = dict.fromkeys(silent, math.inf)
    assert len(dc.fetch_returns("AAA").prices) == 60
    assert [asked for asked in yahoo.asked if asked[0] in silent] == [(step, 0.02) for step in silent]


def test_slow_answers_that_outlast_the_timeout_together_arrive_with_progress(yahoo):
    yahoo.delays, reports = dict.fromkeys(STEPS, 0.4), []
    data = dc.fetch_returns("AAA", timeout=1.5, deadline=7.5, progress=lambda *at: reports.append(at))
    assert len(data.prices) == 60 and len(yahoo.asked) == 4
    assert reports == sorted(reports) and len(set(reports)) > 2 and reports[-1] == (4, 4)


@pytest.mark.parametrize(
    ("timeout", "deadline", "variable", "expected"),
    [
        (6.0, None, "", (30, 6, 2)),
        (6.0, None, "100", (100, 20, 2)),
        (6.0, 3, "100", (3, 3, 1)),
        (9, None, "100", (9, 9, 2)),
    ],
)
def test_the_waits_follow_the_arguments_then_the_variable(
    monkeypatch, timeout, deadline, variable, expected
):
    monkeypatch.setenv("DAR_RISK_YAHOO_DEADLINE", variable)
    assert waits.chosen_waits(timeout, deadline) == expected


@pytest.mark.parametrize("value", ["soon", "0", "-1", "nan", "1e400"])
def test_a_bad_deadline_is_refused_by_name(monkeypatch, value):
    monkeypatch.setenv("DAR_RISK_YAHOO_DEADLINE", value)
    with pytest.raises(dc.DataError, match="DAR_RISK_YAHOO_DEADLINE is"):
        dc.fetch_returns("AAA")


@pytest.mark.parametrize("limit", [{"timeout": 0.1}, {"deadline": 0.1}, {}])
def test_one_deadline_covers_every_request_even_one_that_ignores_its_timeout(yahoo, monkeypatch, limit):
    monkeypatch.setenv("DAR_RISK_YAHOO_DEADLINE", "600" if limit else "0.1")
    yahoo.fault = yahoo.closed.wait
    with pytest.raises(dc.DataError, match="in time"):
        dc.fetch_returns("AAA", **limit)
    assert yfinance.config.debug.hide_exceptions


def test_silence_is_given_up_before_the_deadline(yahoo):
    yahoo.delays = dict.fromkeys(STEPS, math.inf)
    with pytest.raises(dc.DataError, match="in time"):
        dc.fetch_returns("AAA", timeout=0.3, deadline=1.5)
    assert sum(timeout for _, timeout in yahoo.asked) <= 0.3


def test_four_callers_share_one_request_and_its_failure(yahoo):
    all_waiting, callers = threading.Event(), set()

    def progress(*_):
        callers.add(threading.get_ident())
        if len(callers) == 4:
            all_waiting.set()

    def fail():
        all_waiting.wait(30)
        raise requests.Timeout

    yahoo.fault = fail
    with ThreadPoolExecutor(4) as pool:
        calls = [pool.submit(dc.fetch_returns, "AAA", progress=progress) for _ in range(4)]
    assert all("in time" in str(call.exception()) for call in calls)
    assert [step for step, _ in yahoo.asked] == ["cookie", "consent", "chart"]
    assert yfinance.config.debug.hide_exceptions


@pytest.mark.parametrize("hidden", [True, False])
@pytest.mark.parametrize("ticker", ["AAA", "UNKNOWN"])
def test_yfinance_and_the_session_are_left_as_they_were(yahoo, monkeypatch, hidden, ticker):
    monkeypatch.setitem(yfinance.config.debug.data, "hide_exceptions", hidden)
    with contextlib.suppress(dc.DataError):
        dc.fetch_returns(ticker)
    assert yfinance.config.debug.hide_exceptions is hidden and "request" not in vars(yahoo)
