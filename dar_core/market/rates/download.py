"""Asks the ECB for its history, within a deadline and a limit on size."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait

from ...runtime.progress import Progress
from ..yahoo.waits import DEFAULT_TIMEOUT, VARIABLE, chosen_waits
from .history import RatesError

URL = "https://www.ecb.europa.eu/stats/eurofxref/eurofxref-hist.zip"
MAX_BYTES = 8 * 2**20

Transport = Callable[[str, float], Iterable[bytes]]
"""Given an address and the seconds of silence allowed, it yields the answer's body, piece by piece."""

_USUAL_BYTES = 700_000
_REPORT_EVERY = 0.25  # Seconds.
_LATE = f"The ECB could not be reached in time. Allow more seconds with {VARIABLE}."


def over_https(url: str, silence: float) -> Iterator[bytes]:
    import requests

    try:
        with requests.get(url, timeout=silence, stream=True) as response:
            if response.status_code != 200:
                raise RatesError(f"The ECB's server gave no rates (HTTP {response.status_code}).")
            yield from response.iter_content(2**14)
    except requests.exceptions.ProxyError as error:
        raise RatesError("The proxy did not let the request through to the ECB.") from error
    except requests.exceptions.SSLError as error:
        raise RatesError(
            "The secure connection to the ECB failed. If your network inspects traffic, name its "
            "certificate file in CURL_CA_BUNDLE."
        ) from error
    except requests.Timeout as error:
        raise RatesError(_LATE) from error


def download(progress: Progress | None, transport: Transport | None) -> bytes:
    """A thread does the asking, since no timeout of a socket bounds a look-up or a trickle."""
    send, waits = transport or over_https, chosen_waits(DEFAULT_TIMEOUT, None)
    body, answer, given_up = bytearray(), Future[bytes](), threading.Event()

    def ask() -> None:
        try:
            for piece in send(URL, waits.silence):
                if given_up.is_set():
                    return
                body.extend(piece)
                if len(body) > MAX_BYTES:
                    raise RatesError(f"The ECB's answer was larger than {MAX_BYTES // 2**20} MB.")
            answer.set_result(bytes(body))
        except Exception as error:
            answer.set_exception(error)

    deadline = time.monotonic() + waits.deadline
    threading.Thread(target=ask, name="ecb", daemon=True).start()
    try:
        while not answer.done() and (left := deadline - time.monotonic()) > 0:
            if progress:
                progress(min(len(body), _USUAL_BYTES - 1), _USUAL_BYTES)
            wait([answer], min(left, _REPORT_EVERY))
    finally:
        given_up.set()
    try:
        content = answer.result(timeout=0)
    except RatesError:
        raise
    except TimeoutError as error:
        raise RatesError(_LATE) from error
    except Exception as error:
        raise RatesError("The ECB could not be reached, or its answer broke off.") from error
    if progress:
        progress(_USUAL_BYTES, _USUAL_BYTES)
    return content
