"""Many tickers, asked for one at a time and at a pace that Yahoo accepts."""

import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any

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

_lock = threading.Lock()
_next_turn = 0.0


def fetch_prices(
    tickers: Iterable[str],
    start: Date = None,
    end: Date = None,
    *,
    session: Any = None,
    progress: Progress | None = None,
) -> dict[str, ReturnData | DataError]:
    """What `fetch_returns` gives for each ticker, or the error that says why it gave nothing.

    The requests are half a second apart. After Yahoo itself has failed three times in a row it is
    asked no more, and the remaining tickers come from their saved downloads where they have one.
    """
    names = list(dict.fromkeys([tickers] if isinstance(tickers, str) else tickers))
    found: dict[str, ReturnData | DataError] = {}
    for name, result in one_by_one(names, start, end, session):
        found[name] = result
        if progress:
            progress(len(found), len(names))
    return found


def one_by_one(
    names: Iterable[str], start: Date = None, end: Date = None, session: Any = None
) -> Iterator[tuple[str, ReturnData | DataError]]:
    """A caller that is interrupted keeps what has come so far."""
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

    for name in names:
        try:
            yield name, returns_from(ask, name, start, end)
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
