"""Watches the requests that yfinance makes for us.

yfinance has one timeout for requests that matter and those that do not, reports no progress, and calls
most failures a missing ticker. All three are mended by standing between it and its session.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .waits import Waits

STEPS = 4  # A cookie, a token that Yahoo calls a crumb, the exchange's time zone, and the prices.
_OPTIONAL = ("//fc.yahoo.com", "//guce.yahoo.com", "/getcrumb")

_lock = threading.Lock()


class Exchange:
    """The requests of one fetch: how far they are, and what Yahoo last said about the ticker."""

    def __init__(self, waits: Waits) -> None:
        self.waits = waits
        self.steps_done = 0
        self.chart: Any = None
        self._began = self._heard = time.monotonic()

    def seconds_left(self) -> float:
        limit = min(self._began + self.waits.deadline, self._heard + self.waits.silence)
        return limit - time.monotonic()

    def send(self, request: Callable[..., Any], method: str, url: str, options: dict[str, Any]) -> Any:
        # Under a millisecond would reach curl as zero, which there means no limit.
        if (left := self.seconds_left()) < 0.002:
            raise TimeoutError
        is_chart = "/finance/chart/" in url
        if is_chart:
            self.chart = None
            self.steps_done = 3 if "period1" in (options.get("params") or {}) else 2
        elif "/getcrumb" in url:
            self.steps_done = max(self.steps_done, 1)
        timeout = min(left, self.waits.cookie) if _is_optional(url) else left
        response = request(method, url, **options | {"timeout": timeout})
        self._heard = time.monotonic()
        if is_chart:
            self.chart = response
        return response


class _Relay:
    """Stands in for a session's ``request``. Threads that are not ours pass straight through."""

    def __init__(self, session: Any) -> None:
        self.request = session.request
        self.was_own_attribute = "request" in vars(session)
        self.exchanges: dict[int, Exchange] = {}
        self._failed: set[str] = set()

    def __call__(self, method: str, url: str, *more: Any, **options: Any) -> Any:
        if (exchange := self.exchanges.get(threading.get_ident())) is None:
            return self.request(method, url, *more, **options)
        if url in self._failed:  # yfinance would wait for it again before every request.
            raise TimeoutError
        try:
            return exchange.send(self.request, method, url, options)
        except OSError:
            if _is_optional(url):
                self._failed.add(url)
            raise


@contextmanager
def watched(session: Any, exchange: Exchange) -> Iterator[None]:
    """Send this thread's requests through ``exchange``, and leave the session as it was."""
    with _lock:
        if not isinstance(session.request, _Relay):
            session.request = _Relay(session)
        relay = session.request
        relay.exchanges[threading.get_ident()] = exchange
    try:
        yield
    finally:
        with _lock:
            del relay.exchanges[threading.get_ident()]
            if not relay.exchanges:
                del session.request
                if relay.was_own_attribute:
                    session.request = relay.request


def _is_optional(url: str) -> bool:
    return any(part in url for part in _OPTIONAL)
