"""Asks Yahoo in the background, once for all who want the same thing at the same time."""

import os
import threading
from concurrent.futures import Future, wait
from typing import Any

import pandas as pd

from ...runtime.progress import Progress
from ..download_cache import Download
from .failures import YahooError, explained
from .history import raising_errors, read_history
from .transport import STEPS, Exchange
from .waits import Waits

_REPORT_EVERY = 0.25  # Seconds.

_lock = threading.Lock()
_under_way: dict[tuple[object, ...], tuple[Exchange, Future[Download]]] = {}


def offline() -> bool:
    return os.environ.get("DAR_RISK_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def download(
    symbol: str, since: pd.Timestamp, waits: Waits, session: Any, progress: Progress | None
) -> Download:
    if offline():
        raise YahooError("Yahoo was not asked, because DAR_RISK_OFFLINE is set.", "network")
    import yfinance

    with raising_errors(yfinance):
        exchange, answer = _started(yfinance, symbol, since, waits, session)
        while not answer.done() and exchange.seconds_left() > 0:
            if progress:
                progress(exchange.steps_done, STEPS)
            wait([answer], min(exchange.seconds_left(), _REPORT_EVERY))
    try:
        result = answer.result(timeout=0)
    except Exception as error:
        raise explained(error, symbol, exchange.chart) from error
    if progress:
        progress(STEPS, STEPS)
    return result


def _started(
    yfinance: Any, symbol: str, since: pd.Timestamp, waits: Waits, session: Any
) -> tuple[Exchange, Future[Download]]:
    """The same fetch, if it is under way and has time left, or else a new one."""
    key = symbol, since, waits, id(session)
    exchange, answer = Exchange(waits), Future[Download]()

    def ask() -> None:
        try:
            answer.set_result(read_history(yfinance, symbol, since, session, exchange))
        except Exception as error:
            answer.set_exception(error)

    with _lock:
        for other, (its_exchange, its_answer) in list(_under_way.items()):
            if its_answer.done() or its_exchange.seconds_left() <= 0:
                del _under_way[other]
        if key not in _under_way:
            _under_way[key] = exchange, answer
            threading.Thread(target=ask, name="yahoo", daemon=True).start()
        return _under_way[key]
