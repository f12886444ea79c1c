"""Many tickers, asked for one at a time and at a pace that Yahoo accepts."""

import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol, runtime_checkable

import pandas as pd

from ...basics.errors import DataError
from ...runtime.progress import Progress
from ..download_cache import Download
from ..returns import Date, ReturnData
from .download import download, offline
from .failures import YahooError
from .fetch import returns_from
from .waits import DEFAULT_TIMEOUT, chosen_waits

PAUSE = 0.5  # Seconds from one ticker's request to the next, in the whole process.
_AFTER_RATE_LIMIT = 10  # In pauses.
_MOST_FAILURES = 3

UNKNOWN_SYMBOL = "The sheet does not say enough to know Yahoo's symbol. Give the symbol in its place."

_lock = threading.Lock()
_next_turn = 0.0


@runtime_checkable
class Held(Protocol):
    """What is needed of `Positions`."""

    @property
    def series(self) -> Mapping[str, str | None]: ...


def fetch_prices(
    tickers: Iterable[str] | Held,
    start: Date = None,
    end: Date = None,
    *,
    session: Any = None,
    progress: Progress | None = None,
) -> dict[str, ReturnData | DataError]:
    """What `fetch_returns` gives for each ticker, or the error that says why it gave nothing.

    The requests are half a second apart. After Yahoo itself has failed three times in a row it is
    asked no more, and the remaining tickers come from their saved downloads where they have one.
    `Positions` are asked for by their symbols, and answered by their names. A Treasury yield that has
    been at or below zero comes as levels, so that it keeps those days.
    """
    if isinstance(tickers, Held):
        names = tickers.series
    else:
        names = {name: name for name in ([tickers] if isinstance(tickers, str) else tickers)}
    found: dict[str, ReturnData | DataError] = {}
    for name, result in one_by_one(names, start, end, session):
        found[name] = result
        if progress:
            progress(len(found), len(names))
    return found


def one_by_one(
    symbols: Mapping[str, str | None], start: Date = None, end: Date = None, session: Any = None
) -> Iterator[tuple[str, ReturnData | DataError]]:
    """Each name with the prices of its symbol. A caller that is interrupted keeps what has come."""
    waits = chosen_waits(DEFAULT_TIMEOUT, None)
    failures: list[YahooError] = []

    def ask(symbol: str, since: pd.Timestamp) -> Download:
        if len(failures) >= _MOST_FAILURES:
            raise failures[-1]
        _wait_for_turn()
        try:
            answer = download(symbol, since, waits, session, None)
        except YahooError as error:
            if error.cause == "ticker":
                failures.clear()
                raise
            failures.append(error)
            if error.cause != "rate limit":
                raise
            _book_turn(_AFTER_RATE_LIMIT * PAUSE)
            return ask(symbol, since)
        failures.clear()
        return answer

    for name, symbol in symbols.items():
        try:
            if symbol is None:
                raise DataError(UNKNOWN_SYMBOL)
            yield name, returns_from(ask, symbol, start, end, for_portfolio=True)
        except DataError as error:
            yield name, error


def _wait_for_turn() -> None:
    if not offline():
        time.sleep(_book_turn(PAUSE))


def _book_turn(seconds: float) -> float:
    """Keep the next free seconds from every other request, and say how soon they begin."""
    global _next_turn
    with _lock:
        now = time.monotonic()
        begins = max(_next_turn, now)
        _next_turn = begins + seconds
    return begins - now
