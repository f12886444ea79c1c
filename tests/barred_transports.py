"""Bars the two libraries through which yfinance can reach the network. The ECB is asked by one."""

from contextlib import contextmanager

import curl_cffi.requests
import pytest
import requests


class Attempts(list):
    """The addresses that were asked for, and refused."""

    def refuse(self, url):
        self.append(url)
        raise AssertionError(f"A test asked the network for {url}")

    def fail_if_any(self):
        """A fetch turns any error into a message or a fallback, so refusing alone fails no test."""
        urls, self[:] = list(self), []
        if urls:
            pytest.fail(f"A test asked the network for {urls}. Use the yahoo fixture.")


@contextmanager
def barred():
    attempts = Attempts()

    def request(session, method, url, *_, **__):
        attempts.refuse(url)

    def send(adapter, prepared, *_, **__):
        attempts.refuse(prepared.url)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(curl_cffi.requests.Session, "request", request)
        patch.setattr(requests.adapters.HTTPAdapter, "send", send)
        yield attempts
