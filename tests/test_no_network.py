"""The suite's own guards against the network. They are tried on a socket that the test opens."""

import os
import socket

import curl_cffi.requests
import pytest
import requests

from tests import fake_yahoo


@pytest.mark.parametrize("library", [curl_cffi.requests, requests], ids=["curl_cffi", "requests"])
def test_a_request_is_not_sent_and_fails_the_test_even_if_it_is_caught(library, network_attempts):
    with fake_yahoo.serving(fake_yahoo.FakeYahoo()):
        pass  # The bar must outlast a fake.
    with socket.create_server(("127.0.0.1", 0)) as server, library.Session() as session:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/"
        session.trust_env = False
        with pytest.raises(AssertionError, match="asked the network"):
            session.get(url, timeout=1)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    with pytest.raises(pytest.fail.Exception, match=url):
        network_attempts.fail_if_any()


def test_a_change_to_the_switch_under_the_fake_does_not_outlast_it(monkeypatch):
    with fake_yahoo.serving(fake_yahoo.FakeYahoo()):
        assert "DAR_RISK_OFFLINE" not in os.environ
        monkeypatch.setenv("DAR_RISK_OFFLINE", "1")
    monkeypatch.undo()
    assert os.environ["DAR_RISK_OFFLINE"] == "1"
