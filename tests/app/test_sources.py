"""The dashboard's visitors, and Yahoo."""

import datetime
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from streamlit.testing.v1 import AppTest

from dar_app.dashboard.sources import choice
from tests.fake_yahoo import Listing, random_closes

SINCE = datetime.date(2005, 1, 1)


@pytest.fixture(autouse=True)
def nothing_remembered():
    yield
    choice._recent.clear()


def test_visitors_wait_together_for_a_silent_yahoo(yahoo):
    all_waiting, visitors = threading.Event(), set()

    def progress(*_):
        visitors.add(threading.get_ident())
        if len(visitors) == 4:
            all_waiting.set()

    def fail():
        all_waiting.wait(30)
        raise requests.Timeout

    yahoo.fault = fail
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: choice._ask_yahoo("^GSPC", SINCE, progress), range(4)))
    assert all("in time" in source.subject.notes[0] and source.can_retry for source in found)
    assert [step for step, _ in yahoo.asked].count("chart") == 1


def test_a_later_visitor_is_given_the_same_download(yahoo):
    yahoo.listings["AAA"] = Listing(random_closes())
    first, second = (choice._ask_yahoo("AAA", SINCE, lambda *_: None) for _ in range(2))
    assert first.subject.data is second.subject.data and len(first.subject.data.prices) == 60


def test_the_bar_names_the_ticker_and_the_step():
    def page():
        import streamlit as st

        from dar_app.dashboard.sources.choice import _progress_bar

        _progress_bar(st.empty(), "AAA")(2, 4)

    bar = AppTest.from_function(page, default_timeout=60).run().get("progress")[0].proto
    assert bar.value == 50 and "AAA" in bar.text and "step 3 of 4" in bar.text
