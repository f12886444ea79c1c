"""Funds share what is fetched and read, and one fund's trouble is its own."""

from collections import Counter

import pytest

from dar_core.monitoring import fund_day
from dar_core.readers.series.reader import SeriesFile
from dar_core.runs import loader
from tests.fake_yahoo import Listing
from tests.workspaces import DAYS, PRICES, fund, workspace, write_sheet

LIMITS = """benchmark = "KO"
shocks = ["XOM -10%"]
limits = [{ measure = "relative_var", max = 9 }, { measure = "stress", max = 9e6 }]"""


def test_yahoo_is_asked_once_for_each_symbol_whatever_the_funds_call_it(tmp_path, yahoo, monkeypatch):
    monkeypatch.setattr("dar_core.market.yahoo.many.PAUSE", 0)
    asked, chart = Counter(), Listing.chart
    monkeypatch.setattr(
        Listing,
        "chart",
        lambda own, symbol, params: (
            asked.update([symbol] * ("period1" in params)) or chart(own, symbol, params)
        ),
    )
    yahoo.listings |= {name: Listing(closes) for name, closes in PRICES.items()}
    funds = [fund("A", LIMITS, prices="yahoo"), fund("B", positions="b.csv", prices="yahoo")]
    space = workspace(tmp_path, *funds)
    (tmp_path / "b.csv").write_text(
        "Name,Symbol,Kind,Amount\nApple,AAPL,security,5\nExxon,XOM,security,7\n"
    )
    found = space.run(DAYS[-1], since=DAYS[-3])
    assert asked == dict.fromkeys(PRICES, 1)
    assert len(found.caught_up) == 4 and all(entry.pnl for entry in found.funds)
    assert all(use.used for use in found.funds[0].limits)


def test_a_file_is_read_once_and_the_ecb_is_asked_once_and_only_if_needed(tmp_path, monkeypatch):
    calls, read, rates = Counter(), SeriesFile.read, loader.ecb_rates
    monkeypatch.setattr(SeriesFile, "read", lambda *given: calls.update([given[1]]) or read(*given))
    monkeypatch.setattr(loader, "ecb_rates", lambda *given: calls.update(["ECB"]) or rates(*given))
    for base, asked in (("USD", 0), ("EUR", 1)):
        space = workspace(tmp_path / base, *(fund(name, f'base = "{base}"') for name in "ABC"))
        (space.folder / "held.csv").write_text("Ticker,Quantity,Currency\nAAPL,10,USD\nKO,20,USD\n")
        calls.clear()
        assert space.run(DAYS[-1]).exit_status == 0
        assert calls == Counter(AAPL=1, KO=1, ECB=asked)


def test_yahoo_out_of_reach_fails_only_its_own_funds(tmp_path):
    found = workspace(tmp_path, fund("Online", prices="yahoo"), fund("Local")).run(DAYS[-1])
    assert [entry.status for entry in found.funds] == ["failed", "ok"]


def test_a_fund_of_foreign_cash_needs_no_prices(tmp_path):
    space = workspace(tmp_path, fund(more='base = "EUR"', prices="yahoo"))
    (tmp_path / "held.csv").write_text("Name,Symbol,Kind,Amount,Currency\nUSD cash,,cash,1000,USD\n")
    entry = space.run("2022-12-11", since="2022-12-08").funds[0]
    dollar = 1 / loader.ecb_rates().table["USD"]
    assert entry.pnl == pytest.approx(1000 * dollar.pct_change()["2022-12-09"])


def test_an_error_that_nobody_foresaw_stops_one_fund(tmp_path, monkeypatch):
    space, build = workspace(tmp_path, fund("A", positions="a.csv"), fund("B")), fund_day.build
    write_sheet(tmp_path / "a.csv", {"XOM": 1e5})
    monkeypatch.setattr(
        fund_day, "build", lambda recipe, ecb: 1 / 0 if "XOM" in recipe.prices else build(recipe, ecb)
    )
    broken, fine = space.run(DAYS[-1]).funds
    assert "ZeroDivisionError" in broken.faults[0] and fine.status == "ok"
