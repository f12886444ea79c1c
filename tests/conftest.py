import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.barred_transports import barred

os.environ["DAR_RISK_OFFLINE"] = "1"


def pytest_collection_modifyitems(items):
    """The core's many short files go last, so that parallel workers finish together."""
    items.sort(key=lambda item: item.nodeid.startswith("tests/core/"))


@pytest.fixture(scope="session", autouse=True)
def network_attempts():
    """One bar for the whole run, so that it also holds for threads that outlive their test."""
    with barred() as attempts:
        yield attempts
    attempts.fail_if_any()


@pytest.fixture(autouse=True)
def no_network(network_attempts):
    yield
    network_attempts.fail_if_any()


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DAR_RISK_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="session", autouse=True)
def no_own_workspace(tmp_path_factory):
    """Neither a test nor a server that it starts can reach the funds of whoever runs them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DAR_RISK_WORKSPACE", "")
        for variable in "XDG_DATA_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA":
            patch.setenv(variable, str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(autouse=True)
def no_workspace(monkeypatch):
    """``dar-risk app`` names one in this process too, which must not outlive its test."""
    monkeypatch.setenv("DAR_RISK_WORKSPACE", "")


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """Set anew for each test, and undone last, so that no test can leave the next one online."""
    monkeypatch.setenv("DAR_RISK_OFFLINE", "1")


@pytest.fixture(autouse=True)
def own_main(monkeypatch):
    """AppTest leaves app.py as __main__, which a later test's worker processes would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(scope="session")
def real_data():
    """Vendors' data, which may not be redistributed."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("DAR_RISK_REAL_DATA", beside))
    if not folder.is_dir():
        pytest.skip("needs vendors' data, which is not distributed with the project")
    return folder


@pytest.fixture(scope="session")
def paper_returns(real_data):
    closes = pd.read_csv(real_data / "sp500.csv", index_col=0, parse_dates=True)["Close"]
    return np.log(closes.loc["2005":"2023"]).diff().dropna()


@pytest.fixture(scope="session")
def sp500():
    return dc.sample_returns(start="2005-01-01").returns


@pytest.fixture(scope="session")
def sample_run(sp500):
    return dc.backtest(sp500, dc.DAR(), start="2007-01-03")


@pytest.fixture
def yahoo():
    """A made-up Yahoo that every fetch reaches. Add tickers to its ``listings``."""
    from tests import fake_yahoo  # Importing yfinance is slow, and few tests need it.

    with fake_yahoo.serving(fake_yahoo.FakeYahoo()) as fake:
        yield fake
