"""The sidebar's choice of data, and the data it leads to."""

import datetime
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import dar_core as dc
from dar_core.basics.notes import FAULT, Note
from dar_core.basics.phrases import quoted
from dar_core.market.returns import ReturnData, as_day
from dar_core.market.yahoo import DEFAULT_START, DEFAULT_TICKER, LIVE, YahooError
from dar_core.market.yahoo.failures import is_unreachable
from dar_core.runs.loader import Loader
from dar_core.runs.subject import Subject

from ..shell import controls, link, ui, workspace
from ..shell.parameters import RANGES, SOURCE, TICKER, start_portfolio
from . import desk_file, fund_source, portfolio_source, series_file
from .source import Loaded, Picked

_FRESH_FOR = 900  # Seconds before Yahoo is asked again.
_MOST_KEPT = 32
_WITHOUT_YAHOO = " Without Yahoo, choose Sample in the sidebar, or File to upload your own prices."

_lock = threading.Lock()


def pick(page: str) -> Picked:
    """Draw the source's controls. A fund is on offer only where there is one."""
    with_funds = fund_source.is_shown() or bool(workspace.fund_names())
    offered = [name for name in SOURCE.options if with_funds or name != fund_source.NAME]
    fund_source.note_other_source()
    name = controls.buttons(
        replace(SOURCE, options=offered),
        _source_clicked,
        width="stretch",
        help="Yahoo Finance, the bundled S&P 500 sample, your own file, the VaR that your "
        "desk reports, or a portfolio of positions." + " A fund is one of Monitor's." * with_funds,
    )
    if name == fund_source.NAME:
        return fund_source.pick(page)
    if name == "Yahoo":
        tooltip = "A Yahoo symbol, such as ^GSPC, AAPL or EURUSD=X."
        return Picked(dc.FromYahoo(controls.text(TICKER, max_chars=24, help=tooltip)), _from_yahoo)
    if name == "Sample":
        tooltip = "The S&P 500 for 1999 to 2018, with each day's high and low."
        return Picked(
            dc.FromSample(controls.toggle(RANGES, help=tooltip)), partial(Loaded().by, _loader())
        )
    if name == portfolio_source.NAME:
        return portfolio_source.pick(page == "portfolio")
    return series_file.pick() if name == series_file.NAME else desk_file.pick()


def _source_clicked() -> None:
    if link.get(SOURCE) == portfolio_source.NAME:
        start_portfolio(link.current())


class _MarketLoader(Loader):
    """A ticker's whole download serves every period, so that a change of dates asks Yahoo nothing."""

    def ticker(self, source: dc.FromYahoo, spec: dc.Spec) -> Subject:
        whole = _answer(source, spec).subject
        assert whole is not None
        return whole


def _loader() -> Loader:
    loader: Loader = st.session_state.setdefault("_market", _MarketLoader())
    return loader


def _from_yahoo(spec: dc.Spec) -> Loaded:
    assert isinstance(spec.source, dc.FromYahoo)
    return _answer(spec.source, spec).by(_loader(), spec)


def _answer(source: dc.FromYahoo, spec: dc.Spec) -> Loaded:
    ticker, since = (
        source.ticker.strip().upper(),
        min(as_day(spec.since) or DEFAULT_START, DEFAULT_START).date(),
    )
    # A failure is remembered too, or every click would wait for Yahoo again.
    request, asked, answer = st.session_state.get("_yahoo", (None, 0.0, None))
    if request != (ticker, since) or time.monotonic() - asked > _FRESH_FOR:
        place = st.empty()
        answer = _ask_yahoo(ticker, since, _progress_bar(place, ticker))
        st.session_state["_yahoo"] = (ticker, since), time.monotonic(), answer
        place.empty()
    return answer


def retry() -> None:
    portfolio_source.retry()
    fund_source.retry()
    request, _, _ = st.session_state.pop("_yahoo", (None, 0.0, None))
    with _lock:
        _recent().pop(request, None)


@st.cache_resource(show_spinner=False)
def _sample() -> ReturnData:
    return dc.sample_returns()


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


def _ask_yahoo(ticker: str, since: datetime.date, progress: Callable[[int, int], None]) -> Loaded:
    try:
        data = _fetch(ticker, since, progress)
    except dc.DataError as error:
        if ticker != DEFAULT_TICKER:
            instead = _WITHOUT_YAHOO if is_unreachable(error) else ""
            return Loaded(problem=f"{error}{instead}", can_retry=isinstance(error, YahooError))
        sample = _sample()
        text = (
            f"{error} This is the bundled S&P 500 sample, which ends on "
            f"{sample.returns.index[-1]:%Y-%m-%d}: its forecast is not today's."
        )
        return Loaded(Subject(sample, notes=(Note("sample-stands-in", text, FAULT),)), can_retry=True)
    return Loaded(Subject(data), can_retry=data.source != LIVE)
