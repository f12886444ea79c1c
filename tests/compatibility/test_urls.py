"""Links that users have saved open the same page with the same settings."""

import datetime
import shutil
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qs, urlsplit

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

import dar_core as dc
from dar_app.dashboard.shell import router

from . import added_0_4, surface

APP = Path(__file__).parents[2] / "app.py"
DATA = f"ticker={surface.TICKER}&first=2021-02-24&refit=100"
BOOK = "source=Portfolio&prices=Sample&from=2020-01-02&refit=100&held=KO:600&held=XOM:-400"
day = datetime.date.fromisoformat

# Each link, and what the controls that its parameters name must then hold.
LINKS = {
    "/?source=Sample&from=2018-01-02&to=2019-12-31&first=2019-06-03&es=true&levels=1%25&levels=5%25"
    "&size=10%25&position=5000&p=2&k=3&chosen=k3&window=300&refit=100&quantile=Mixture": {
        "source": "Sample",
        "from": day("2018-01-02"),
        "to": day("2019-12-31"),
        "first": day("2019-06-03"),
        "es": True,
        "levels": [0.01, 0.05],
        "size": 0.1,
        "position": 5000,
        "p": 2,
        "k": 3,
        "window": 300,
        "refit": 100,
        "quantile": "Mixture",
    },
    f"/overview?{DATA}": {"es": False},
    f"/data?{DATA}&estimator=Three-step": {"ticker": surface.TICKER, "estimator": "Three-step"},
    f"/model?{DATA}&model=Extended+DAR&estimator=Gaussian"
    "&asof=2021-04-01&log=true&tab=Parameter+paths": {
        "model": "Extended DAR",
        "estimator": "Gaussian",
        "asof": day("2021-04-01"),
        "log": True,
        "tab": "Parameter paths",
    },
    f"/backtest?{DATA}&level=2.5%25&size=1%25&test_from=2021-03-01&test_to=2021-05-03": {
        "level": 0.025,
        "size": 0.01,
        "test_from": day("2021-03-01"),
        "test_to": day("2021-05-03"),
    },
    f"/compare?{DATA}&against=EWMA&garch_refit=50&loss=FZ&level=5%25&test_from=2021-03-01": {
        "against": ["ewma"],
        "garch_refit": 50,
        "loss": "FZ",
        "level": 0.05,
        "test_from": day("2021-03-01"),
    },
    f"/simulation?{DATA}&design=Table+2&law=t(10)&n=200&reps=10&seed=3": {
        "design": "Table 2",
        "law": "t(10)",
        "n": 200,
        "reps": 10,
        "seed": 3,
    },
    "/?source=Sample&ranges=true&from=2016-01-04&refit=100&model=Range+DAR&calibrate=true&horizon=2"
    "&position=-5000&span=All": {
        "ranges": True,
        "model": "Range DAR",
        "calibrate": True,
        "horizon": 2,
        "position": -5000,
        "span": "All",
    },
    "/backtest?source=Sample&from=2016-01-04&refit=100&rules=true&basel_span=1Y": {
        "rules": True,
        "basel_span": "1Y",
    },
    "/portfolio?source=Portfolio&prices=Sample&from=2020-01-02&refit=100&held=KO:60&held=XOM:-40"
    "&sizes=weight&value=5000&parts_level=5%25": {"prices": "Sample", "parts_level": 0.05},
    f"/stress?{DATA}&still=true&replay_from=2020-06-01&replay_to=2020-07-01": {
        "still": True,
        "replay_from": day("2020-06-01"),
        "replay_to": day("2020-07-01"),
    },
    f"/stress?{BOOK}&episode=Rising+rates": {"episode": "Rising rates"},
}


@pytest.fixture(autouse=True)
def saved_download(tmp_path, monkeypatch):
    saved = shutil.copytree(surface.RELEASED / "cache", tmp_path / "saved")
    monkeypatch.setenv("DAR_RISK_CACHE", str(saved))


def follow(link, app=None):
    app, parts = app or AppTest.from_file(str(APP), default_timeout=300), urlsplit(link)
    app.query_params.update(parse_qs(parts.query))
    # AppTest opens a page only by its file, but Streamlit knows it by the hash of its URL.
    app._page_hash = calc_hash(parts.path[1:]) if parts.path != "/" else ""
    assert not app.run().exception
    return app


def controls(app, names):
    return {name: app.session_state[name] for name in names if name in app.session_state}


@pytest.mark.parametrize("link", LINKS, ids=lambda link: urlsplit(link).path)
def test_a_link_sets_its_controls(link):
    app, parts = follow(link), urlsplit(link)
    assert controls(app, LINKS[link]) == LINKS[link]
    if parts.path == "/data":  # It has no control of its own to be known by.
        assert "es" not in app.session_state and app.get("plotly_chart")
    if "chosen" in parts.query:
        assert app.query_params["chosen"] in ("k3", ["k3"])


def test_a_portfolio_link_runs_what_it_says():
    """Most of these parameters have no control of their own name."""
    link = (
        f"/portfolio?{BOOK}&model=Pooled+DAR&base=EUR&fill_history=true&terms=KO:currency:USD"
        "&terms=XOM:currency:USD&terms=XOM:kind:future&terms=XOM:proxy:CVX&by=Currency"
        "&trade=JPM:100&trade=KO:-50&hedge=BAC&shock=KO+-10%25&shock=CVX+-5%25"
    )
    with mock.patch.object(router, "View", wraps=router.View) as view:
        follow(link)
    spec, loaded = view.call_args.args
    assert loaded.subject.book.coverage == 1
    assert (spec.model, spec.source.base, spec.source.fill_history) == (dc.PooledDAR(), "EUR", True)
    assert (spec.by, spec.hedge, dict(spec.trades)) == ("Currency", "BAC", {"JPM": 100, "KO": -50})
    assert spec.shocks == ("KO -10%", "CVX -5%")
    future = spec.source.positions.listing[1]
    assert (future.name, future.kind, future.currency, future.proxy) == ("XOM", "future", "USD", "CVX")


def test_links_to_a_series_without_dates():
    prices = surface.table(surface.PRICES)["Alpha"].rename("Close").to_csv(index=False)
    app = follow("/data?source=File&refit=100")
    app.file_uploader[0].set_value(("undated.csv", prices.encode(), "text/csv"))
    for link, expected in {
        "/backtest?initial=300&test_first=310&test_last=350": {
            "initial": 300,
            "test_first": 310,
            "test_last": 350,
        },
        "/model?at=320": {"at": 320},
    }.items():
        assert controls(follow(link, app), expected) == expected


def test_a_link_that_0_4_wrote_runs_to_the_released_figure():
    with mock.patch.object(router, "View", wraps=router.View) as view:
        follow(added_0_4.LINK.read_text(encoding="utf-8"))
    spec, _ = view.call_args.args
    assert (spec.chosen, spec.test_from, spec.rules) == (("K",), "2020-03-02", True)
    figure = dc.run(spec).backtest.next_quantiles[0.01]
    assert figure == pytest.approx(added_0_4.figures()["link"], rel=1e-3)
