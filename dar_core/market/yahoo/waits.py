"""How long Yahoo is waited for."""

import os
from typing import Any, NamedTuple

from ...basics.errors import DataError
from ...basics.phrases import quoted

VARIABLE = "DAR_RISK_YAHOO_DEADLINE"
DEFAULT_TIMEOUT = 6.0
_DEFAULT_DEADLINE = 30.0
_COOKIE = 2.0
_LONGEST = 86_400


class Waits(NamedTuple):
    """Seconds allowed for the whole fetch, between answers, and for a request that is optional."""

    deadline: float
    silence: float
    cookie: float


def chosen_waits(timeout: float, deadline: float | None) -> Waits:
    timeout = _seconds(timeout, "timeout")
    if deadline is not None:
        deadline = _seconds(deadline, "deadline")
    elif timeout != DEFAULT_TIMEOUT:
        deadline = timeout  # Callers who give a timeout alone rely on it to bound the whole fetch.
    else:
        deadline = _seconds(os.environ.get(VARIABLE, "").strip() or _DEFAULT_DEADLINE, VARIABLE)
    # Whoever raises the deadline has a slow line, on which each answer takes longer too.
    silence = min(max(timeout, deadline * DEFAULT_TIMEOUT / _DEFAULT_DEADLINE), deadline)
    return Waits(deadline, silence, min(_COOKIE, silence / 3))


def _seconds(value: Any, name: str) -> float:
    try:
        if 0 < float(value) <= _LONGEST:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise DataError(
        f"{name} is {quoted(value)}. Give a positive number of seconds, a day at most, such as 60."
    )
