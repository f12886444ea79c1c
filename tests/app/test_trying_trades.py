"""Groups, trades and hedges in the terminal, the JSON and the report, and on the page."""

import json
from pathlib import Path

import pytest

import dar_core as dc
from tests.app.test_dashboard import checked, start, text, visit

LINE = "backtest --positions held.csv --sample stocks --from 2019-01-02 --refit-every 50"
HELD = {"KO": 600_000, "JPM": 300_000, "XOM": -200_000}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("held.csv").write_text(
        "Ticker,Amount,Sector\nKO,600000,<b>Food\nJPM,300000,Banks\nXOM,-200000,<b>Food\n"
    )


def book(held):
    return dc.portfolio(dc.sample_prices()["2019-01-02":], held)


def var(held):
    return -dc.backtest(book(held).pnl, refit_every=50).next_quantiles[0.025]


def test_every_output_has_the_groups_and_the_figure_after_the_trades(command):
    Path("trades.csv").write_text("Ticker,Side,Amount\nKO,Sell,100000\nAAPL,Buy,50000\n")
    line = f"{LINE} --trades trades.csv --hedge BAC --by sector".split()
    traded = HELD | {"KO": 500_000, "AAPL": 50_000}
    hedge = book(traded).best_hedge("BAC")
    after = var(traded | {"BAC": hedge})
    found = json.loads(command(*line, "--json", "--out", "out")[1])
    assert found["trades"]["amounts"] == pytest.approx({"KO": -1e5, "AAPL": 5e4, "BAC": hedge})
    assert found["trades"]["after"][1]["quantile"] == pytest.approx(-after)
    parts = {row["group"]: row["quantile"] for row in found["groups"][1]["parts"]}
    assert set(parts) == {"<b>Food", "Banks"} and sum(parts.values()) == pytest.approx(-var(HELD))
    (report,) = (path.read_text() for path in Path("out").glob("*report.html"))
    assert "<b>Food" not in report
    for output in (report, " ".join(command(*line)[1].split())):
        assert f"from {var(HELD):,.0f} to {after:,.0f}" in output and "By “Sector”" in output
        assert f"“BAC” is to sell {-hedge:,.0f}" in output


def test_a_very_small_trade_gets_its_marginal_figure(command):
    Path("trades.csv").write_text("Ticker,Amount\nKO,600\n")
    part = -book(HELD).contributions(dc.backtest(book(HELD).pnl, refit_every=50)).at["KO", "quantile"]
    printed = " ".join(command(*LINE.split(), "--trades", "trades.csv")[1].split())
    assert f"2.5% VaR by about +{part / 1000:.1f}. That is the marginal figure" in printed


@pytest.mark.parametrize(
    ("trades", "words"),
    [
        ("Ticker,Weight\nKO,5%\n", "gives each weight"),
        ("Ticker,Amount (EUR)\nKO,5\n", "is in EUR. Give it in USD"),
        ("Ticker,Amount,Proxy\nBAC,5,JPM\n", "terms of its own"),
        ("Ticker,Kind,Quantity,Multiplier,Delta,Underlying\nKO,option,10,100,-0.3,KO\n", "kind option"),
        ("Ticker,Kind,Quantity,Multiplier\nKO,future,-10,100\n", "kind future"),
        ("Ticker,Quantity,Price,Amount\nKO,-10,60,600\nXOM,5,100,-500\n", "a negative amount"),
        ("Ticker,Kind,Quantity,Multiplier\nAAPL,future,10,100\n", "kind future"),
        ("Ticker,Quantity,Delta\nKO,10,0.5\n", "has a Delta"),
        ("Ticker,Quantity,Amount\nKO,100,-6200\nKO,-200,12400\n", "a negative amount"),
        ("Ticker,Amount\nSPY,5\n", "The sample has only"),
    ],
)
def test_trades_that_could_be_misread_are_refused(command, trades, words):
    Path("trades.csv").write_text(trades)
    status, _, said = command(*LINE.split(), "--base", "USD", "--trades", "trades.csv")
    assert status == 2 and words in said


def press(app, label, name="", amount=""):
    app.text_input(key="_trade-name").set_value(name)
    app.text_input(key="_trade-amount").set_value(amount)
    return checked(next(b for b in app.button if b.label.startswith(label)).click().run())


def test_the_page_tries_trades_in_the_link_and_keeps_the_book():
    held = [f"{name}:{size}" for name, size in HELD.items()]
    query = {"source": "Portfolio", "prices": "Sample", "from": "2019-01-02", "refit": "50"}
    app = visit(start(**query, held=held, by="Kind"), "portfolio")
    assert "has the most: 100% of the ES" in text(app)
    press(app, "Try it", "AAPL", "-200k")
    assert f"from {var(HELD):,.0f} to {var(HELD | {'AAPL': -200_000}):,.0f}" in text(app)
    link = app.session_state["_link"]
    assert (link.query["trade"], link.query["held"]) == (["AAPL:-200000"], held)
    press(app, "Try it", "KO", "lots")
    assert link.query["trade"] == ["AAPL:-200000"] and app.toast
    press(app, "Sell 200,000")
    press(app, "Try it", "KO", "-1,500 shares")
    assert link.query["trade"] == ["KO:-1500 units"] and "(1,500 units)" in text(app)
    press(app, "Sell 1,500 units")
    press(app, "Best hedge", "BAC")
    assert f"is to sell {-book(HELD).best_hedge('BAC'):,.0f}" in text(app)
    press(app, "Best hedge", "SPY")
    assert "The sample has only" in text(app) and app.metric[0].value == f"{var(HELD):,.0f}"


def test_a_file_of_trades_may_give_shares_and_the_nav_is_shown(command):
    Path("held.csv").write_text("Ticker,Amount\nKO,600000\nCash,50000\n")
    Path("trades.csv").write_text("Ticker,Quantity\nKO,-1000\nAAPL,200\n")
    last, line = dc.sample_prices().iloc[-1], f"{LINE} --trades trades.csv".split()
    results = json.loads(command(*line, "--json")[1])
    assert results["trades"]["amounts"] == pytest.approx(
        {"KO": -1000 * last["KO"], "AAPL": 200 * last["AAPL"]}
    )
    assert results["portfolio"]["value"] == 650_000
    printed = " ".join(command(*line)[1].split())
    assert "of “KO” (1,000 units)" in printed and "(NAV) is 650,000" in printed
