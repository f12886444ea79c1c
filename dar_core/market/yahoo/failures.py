"""Why Yahoo gave no prices, in words that point to the way out."""

from typing import Any

from ...basics.errors import DataError
from ...basics.phrases import quoted
from .waits import VARIABLE

_FAILURES = {
    "rate limit": (
        "rate limit",
        "Yahoo has refused the request for now (rate limit). Wait a minute and try again.",
    ),
    "ticker": ("ticker", "Yahoo has no prices for the ticker {ticker}. Check its spelling and suffix."),
    "proxy": (
        "network",
        "The proxy did not let the request through to Yahoo. Check HTTPS_PROXY and the proxy's login.",
    ),
    "certificate": (
        "network",
        "The secure connection to Yahoo failed, as it does when a certificate cannot be verified. If "
        "your network inspects traffic, name its certificate file in CURL_CA_BUNDLE.",
    ),
    "late": (
        "network",
        "Yahoo could not be reached in time. Check the network connection, or allow more seconds "
        f"with {VARIABLE}.",
    ),
    "unreachable": (
        "network",
        "Yahoo could not be reached. Check the network connection and try again.",
    ),
    "server": (
        "service",
        "Yahoo's server failed{details}, so the prices could not be read. Try again later.",
    ),
    "refused": ("service", "Yahoo refused the request{details}. Try again later, or use a file."),
    "unreadable": ("service", "Yahoo sent an answer that could not be read. Try again later."),
}


class YahooError(DataError):
    """Yahoo gave no prices. ``cause`` is "ticker", "rate limit", "network" or "service"."""

    def __init__(self, message: str, cause: str = "service") -> None:
        super().__init__(message)
        self.cause = cause


def is_unreachable(result: object) -> bool:
    return isinstance(result, YahooError) and result.cause == "network"


def explained(error: Exception, symbol: str, chart: Any) -> YahooError:
    """``chart`` is the response to the last request about the ticker, or None if none came."""
    status, complaint = getattr(chart, "status_code", 200), _complaint(chart)
    details = [f"HTTP {status}"] if status >= 400 else []
    if complaint.get("description"):
        details.append(quoted(complaint["description"]))
    cause, message = _FAILURES[_failure(error, status, complaint.get("code"))]
    in_brackets = f" ({': '.join(details)})" if details else ""
    return YahooError(message.format(ticker=quoted(symbol), details=in_brackets), cause)


def _failure(error: Exception, status: int, code: object) -> str:
    # curl_cffi and requests give their errors the same names, but no common classes.
    kinds = {kind.__name__ for kind in type(error).__mro__}
    if status == 404 or code == "Not Found":
        return "ticker"
    if status == 407:
        return "proxy"
    if status >= 500:
        return "server"
    if status == 429 or "YFRateLimitError" in kinds:
        return "rate limit"
    if status >= 400:
        return "refused"
    if code:
        return "server"
    if "YFTickerMissingError" in kinds:
        return "ticker"
    if not isinstance(error, OSError) or "JSONDecodeError" in kinds:
        return "unreadable"
    if "ProxyError" in kinds or "proxy" in str(error).lower():
        return "proxy"
    if "SSLError" in kinds:
        return "certificate"
    return "late" if kinds & {"Timeout", "TimeoutError"} else "unreachable"


def _complaint(chart: Any) -> dict[str, Any]:
    try:
        return dict(chart.json()["chart"]["error"])
    except (AttributeError, KeyError, TypeError, ValueError):
        return {}
