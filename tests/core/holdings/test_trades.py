"""Trades against portfolios that are built afresh, and hedges against the closed form."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.core.holdings.test_portfolio import CORRELATION, HELD, SDS, normal_prices


def sheet(tmp_path, text):
    (tmp_path / "held.csv").write_text(text)
    return dc.read_positions(tmp_path / "held.csv")


def assert_same(found, expected):
    pd.testing.assert_series_equal(
        found.amounts.sort_index(), expected.amounts.sort_index(), rtol=1e-10
    )
    pd.testing.assert_series_equal(found.pnl.returns, expected.pnl.returns, rtol=1e-9)


@pytest.mark.parametrize("measure", ["amount", "weight", "quantity"])
def test_trades_give_the_portfolio_that_making_them_gives(measure):
    prices = normal_prices()
    prices.iloc[:200, 2] = np.nan  # The new name is young, so buying it cuts the history.
    units = {"amount": 1.0, "weight": 2e6, "quantity": prices.iloc[-1]}[measure]
    sizes = (pd.Series(HELD) / units).drop("C").to_dict()
    book = dc.portfolio(
        prices, dc.Positions(sizes, measure), value=2e6 if measure == "weight" else None
    )
    after = book.after({"a": -650_000, "B": -300_000, "C": 70_000})
    assert_same(after, dc.portfolio(prices, {"A": -150_000, "C": 70_000}))
    assert book.amounts.to_dict() == pytest.approx({"A": 500_000, "B": 300_000})


def test_a_trade_keeps_a_rows_terms_and_converts_a_new_name(tmp_path):
    prices = normal_prices().rename(columns={"B": "Index"})
    text = "Name,Kind,Amount (EUR),Proxy\nA,security,{},\nFuture,future,{},Index\n"
    more = {"base": "EUR", "currencies": dict.fromkeys(prices, "USD")}
    book = dc.portfolio(prices, sheet(tmp_path, text.format(500, -100)), **more)
    made = dc.portfolio(prices, sheet(tmp_path, text.format(500, -350) + "C,security,40,\n"), **more)
    assert_same(book.after({"Future": -250, "C": 40}), made)


def test_a_row_without_a_size_keeps_its_proxy_and_its_group(tmp_path):
    held = sheet(tmp_path, "Ticker,Amount,Proxy,Desk\nKO,500,,Food\nSHEL,0,XOM,Oil\n")
    spec = dc.Spec(dc.FromPositions(held, "sample"), dc.EWMA(), since="2020", hedge="SHEL")
    after = dc.run(spec).subject.after
    book = dc.portfolio(dc.sample_prices().loc["2020":], {"KO": 500})
    np.testing.assert_allclose(
        after.pnl.returns, book.after({"XOM": book.best_hedge("XOM")}).pnl.returns
    )
    assert list(after.contributions(dc.EWMA(), by="Desk").index) == ["Food", "Oil"]


@pytest.mark.parametrize(
    ("trades", "words"),
    [
        ({"Z": 5}, "“Z” cannot be tried. The prices have no series"),
        ({"A": "much"}, "Give a number"),
        (["A"], "amounts by name"),
        ({"^TNX": 5}, "is a yield"),
        ({name: -amount for name, amount in HELD.items()}, "close every position"),
    ],
)
def test_a_trade_that_cannot_be_tried_is_refused(trades, words):
    with pytest.raises(dc.DataError, match=words):
        dc.portfolio(normal_prices(), HELD).after(trades)


@pytest.mark.parametrize("held", [HELD, {"A": 500_000.0, "C": 200_000.0}])
def test_the_best_hedge_is_near_the_closed_form(held):
    amounts, covariance = np.array([held.get(n, 0) for n in HELD]), CORRELATION * np.outer(SDS, SDS)
    exact = -(covariance @ amounts)[1] / covariance[1, 1]
    left = 1 - exact**2 * covariance[1, 1] / (amounts @ covariance @ amounts)
    found = [dc.portfolio(normal_prices(2000, seed), held).hedge("B") for seed in range(10)]
    assert [hedge.amount for hedge in found] == pytest.approx([exact] * 10, rel=0.15)
    assert np.mean([hedge.amount for hedge in found]) == pytest.approx(exact, rel=0.04)
    assert np.mean([hedge.saves for hedge in found]) == pytest.approx(1 - np.sqrt(left), abs=0.03)
    assert not any(hedge.late for hedge in found)


@pytest.mark.parametrize("late_share", [0.6, 1.0])
def test_the_best_hedge_allows_for_a_market_that_follows_a_day_late(late_share):
    first, noise = np.random.default_rng(3).normal(0, [[0.01], [0.004]], (2, 3000))
    second = 0.8 * ((1 - late_share) * first + late_share * np.roll(first, 1)) + noise
    days = pd.bdate_range("2005-01-03", periods=3000)
    prices = (1 + pd.DataFrame({"West": first, "East": second}, days)).cumprod()
    hedge = dc.portfolio(prices, {"East": 1e6}).hedge("West")
    # Over five days only the noise is left, and the late moves of the two days at the ends.
    late = 0.008 * late_share
    before = 5 * 0.004**2 + 4 * 0.008**2 + late**2 + (0.008 - late) ** 2
    assert hedge.late
    assert hedge.saves == pytest.approx(1 - np.sqrt((5 * 0.004**2 + 2 * late**2) / before), abs=0.06)
    assert hedge.amount == pytest.approx(-800_000, rel=0.08)


def test_a_specs_after_is_the_run_of_the_traded_portfolio():
    source = dc.FromPositions({"KO": 600_000, "XOM": 200_000}, "sample")
    spec = dc.Spec(source, since="2019", refit_every=50, calibrate=True, horizon=5)
    tried = replace(spec, trades={"KO": -100_000}, hedge="CVX")
    assert dc.Spec.from_json(tried.to_json()) == tried
    found = dc.run(tried)
    hedge = dc.portfolio(dc.sample_prices().loc["2019":], {"KO": 5e5, "XOM": 2e5}).best_hedge("CVX")
    held = {"KO": 500_000, "XOM": 200_000, "CVX": hedge}
    made = dc.run(replace(spec, source=dc.FromPositions(held, "sample")))
    pd.testing.assert_frame_equal(found.run_after.forecast(), made.next_forecast)
    pd.testing.assert_frame_equal(found.next_forecast, dc.run(spec).next_forecast)
    with pytest.raises(dc.DataError, match="The sample has only"):
        dc.run(replace(spec, trades={"SPY": 1}))
    with pytest.raises(dc.DataError, match="are for a portfolio"):
        dc.run(dc.Spec(trades={"SPY": 1}))
