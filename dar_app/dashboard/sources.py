"""The sidebar's choice of data, and the data it leads to."""

import datetime
import threading
import time
from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import dar_core as dc
from dar_core.basics.phrases import quoted
from dar_core.market.returns import ReturnData
from dar_core.market.yahoo import DEFAULT_START, DEFAULT_TICKER, LIVE, YahooError

from . import desk_file, portfolio_source, series_file, ui
from .source import Source

UPLOADS = {series_file.NAME: series_file.load, desk_file.NAME: desk_file.load}

_FRESH_FOR = 900  # Seconds before Yahoo is asked again.
_MOST_KEPT = 32

_lock = threading.Lock()


def choose() -> str:
    """Draw the source's controls, and return its name."""
    name = st.segmented_control(
        "Data",
        ["Yahoo", "Sample", *UPLOADS, portfolio_source.NAME],
        default="Yahoo",
        required=True,
        key="source",
        bind="query-params",
        width="stretch",
        help="Yahoo Finance, the bundled S&P 500 sample, your own file, the VaR that your "
        "desk reports, or a portfolio of positions.",
    )
    if name == "Yahoo":
        st.text_input(
            "Ticker",
            DEFAULT_TICKER,
            max_chars=24,
            key="ticker",
            bind="query-params",
            persist_state="session",
            help="A Yahoo symbol, such as ^GSPC, AAPL or EURUSD=X.",
        )
    if name == "Sample":
        st.toggle(
            "With highs and lows",
            key="ranges",
            bind="query-params",
            persist_state="session",
            help="The S&P 500 for 1999 to 2018, with each day's high and low.",
        )
    return str(name)


def load_market(name: str) -> Source:
    if name == "Sample" and st.session_state["ranges"]:
        return Source(_sample(ranges=True))
    if name == "Sample":
        return Source(_sample(), default_start=DEFAULT_START.date())
    ticker = st.session_state["ticker"].strip().upper()
    since = min(st.session_state.get("from") or DEFAULT_START.date(), DEFAULT_START.date())
    # A failure is remembered too, or every click would wait for Yahoo again.
    request, asked, source = st.session_state.get("_yahoo", (None, 0.0, None))
    if request != (ticker, since) or time.monotonic() - asked > _FRESH_FOR:
        place = st.empty()
        source = _ask_yahoo(ticker, since, _progress_bar(place, ticker))
        st.session_state["_yahoo"] = (ticker, since), time.monotonic(), source
        place.empty()
    return source


def retry() -> None:
    portfolio_source.retry()
    request, _, _ = st.session_state.pop("_yahoo", (None, 0.0, None))
    with _lock:
        _recent().pop(request, None)


@st.cache_resource(show_spinner=False)
def _sample(ranges: bool = False) -> ReturnData:
    return dc.sample_returns(ranges=ranges)


@st.cache_resource(show_spinner=False)
def _recent() -> dict[tuple[str, datetime.date] | None, tuple[float, ReturnData]]:
    """The latest live downloads, oldest first, which all visitors share."""
    return {}


def _fetch(ticker: str, since: datetime.date, progress: Callable[[int, int], None]) -> ReturnData:
    # Under st.cache_resource, visitors would queue, and each would wait out a failure in turn.
    recent = _recent()
    fetched, data = recent.get((ticker, since), (0.0, None))
    if data is not None and time.monotonic() - fetched < _FRESH_FOR:
        return data
    data = dc.fetch_returns(ticker, since, progress=progress)
    if data.source == LIVE:
        with _lock:
            recent.pop((ticker, since), None)
            recent[ticker, since] = time.monotonic(), data
            if len(recent) > _MOST_KEPT:
                del recent[next(iter(recent))]
    return data


def _progress_bar(place: DeltaGenerator, ticker: str) -> Callable[[int, int], None]:
    began = time.monotonic()

    def show(done: int, total: int) -> None:
        seconds = time.monotonic() - began
        step = min(done + 1, total)
        text = f"Asking Yahoo for {quoted(ticker)} (step {step} of {total}): {seconds:.0f} s so far."
        place.progress(done / total, ui.literal(text))

    return show


def _ask_yahoo(ticker: str, since: datetime.date, progress: Callable[[int, int], None]) -> Source:
    try:
        data = _fetch(ticker, since, progress)
    except dc.DataError as error:
        if ticker != DEFAULT_TICKER:
            return Source(problem=str(error), can_retry=isinstance(error, YahooError))
        sample = _sample()
        notice = (
            f"{error} This is the bundled S&P 500 sample, which ends on "
            f"{sample.returns.index[-1]:%Y-%m-%d}: its forecast is not today's."
        )
        return Source(sample, notice=notice, default_start=DEFAULT_START.date(), can_retry=True)
    return Source(data, default_start=DEFAULT_START.date(), can_retry=data.source != LIVE)
