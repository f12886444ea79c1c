"""Parts by group, the effect of removing a hedge, and the marginal figure of a trade."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.holdings.analytics.contributions import break_down
from dar_core.holdings.analytics.trade_effect import effect
from tests.core.holdings.test_portfolio import CORRELATION, EXTENDED, HELD, SDS, normal_prices
from tests.core.holdings.test_trades import sheet

GUIDE = {"AAPL": 400_000, "JPM": 300_000, "MSFT": -200_000}


def test_the_shares_are_those_of_the_whole_matrix():
    book = dc.portfolio(normal_prices(700, tripled_for=25), HELD)
    returns = book.asset_returns
    products = pd.DataFrame(
        {a: returns.mul(returns[a], axis=0).ewm(halflife=60).mean().iloc[-1] for a in returns}
    ).to_numpy()
    correlation = products / np.sqrt(np.outer(products.diagonal(), products.diagonal()))
    risks = (book.amounts * returns.abs().ewm(halflife=20).mean().iloc[-1]).to_numpy()
    parts = book.contributions(dc.EWMA())[["quantile", "shortfall"]]
    for _, shares in (parts / parts.sum()).items():
        np.testing.assert_allclose(
            shares, risks * (correlation @ risks) / (risks @ correlation @ risks)
        )


def test_what_is_said_of_a_hedge_is_what_removing_it_does():
    book = dc.portfolio(dc.sample_prices(), GUIDE)
    found = break_down(book, dc.backtest(book.pnl, EXTENDED, start="2022-12-01"), 0.025)
    assert -0.42 < found.shares["MSFT"] < -0.22
    bare = dc.portfolio(dc.sample_prices(), {"AAPL": 400_000, "JPM": 300_000})
    without = dc.forecast(bare.pnl, EXTENDED, 0.025)["shortfall"].iloc[0]
    assert found.unhedged == pytest.approx(without - found.whole.shortfall, rel=0.01)


def test_a_position_is_shared_among_the_groups_of_its_rows(tmp_path):
    text = "Ticker,Amount,Sector\nA,600,Oil\nA,-100,Gas\nB,300,oil\nC,-100,\nD,5,Oil\nD,-5,Gas\n"
    book = dc.portfolio(normal_prices(), sheet(tmp_path, text))
    each = book.contributions(dc.EWMA())
    with pytest.warns(dc.DataWarning, match="missing from both: “D”"):
        found = book.contributions(dc.EWMA(), by="sector")
    assert list(found.index) == ["Oil", "Gas", "Not stated"] and found.index.name == "Sector"
    expected = [1.2 * each.loc["A"] + each.loc["B"], -0.2 * each.loc["A"], each.loc["C"]]
    np.testing.assert_allclose(found, expected)
    with pytest.raises(dc.DataError, match="Choose “Sector”, “Currency” or “Kind”"):
        book.contributions(dc.EWMA(), by="Desk")


def test_the_exchange_rates_own_part(tmp_path):
    prices = normal_prices().assign(B=100.0)  # All its risk is the pound's.
    currencies = {"A": "USD", "B": "GBP", "C": "EUR"}
    book = dc.portfolio(prices, HELD, base="EUR", currencies=currencies)
    found = book.contributions(dc.EWMA(), by="currency")
    np.testing.assert_allclose(found.iloc[:, :3], book.contributions(dc.EWMA()))
    own = (found["rates_shortfall"] / found["shortfall"]).to_dict()
    assert (own["GBP"], own["EUR"]) == pytest.approx((1, 0)) and 0.05 < own["USD"] < 0.5


@pytest.mark.parametrize(("size", "small"), [(500, True), (200_000, False)])
def test_the_marginal_figure_of_a_new_name_is_near_the_closed_form(size, small):
    amounts, covariance = np.array([500_000, 300_000, 0]), CORRELATION * np.outer(SDS, SDS)
    found = []
    for seed in range(10):
        book = dc.portfolio(normal_prices(seed=seed), {"A": 500_000, "B": 300_000})
        after = book.after({"C": size})
        run, run_after = (dc.backtest(x.pnl, dc.EWMA()) for x in (book, after))
        found.append(effect(book, run, after, run_after))
    exact = size * (covariance @ amounts)[2] / (amounts @ covariance @ amounts)
    assert np.mean([x.growth for x in found]) == pytest.approx(exact, rel=0.15)
    assert {x.small for x in found} == {small}


def test_a_trade_that_cuts_the_history_says_so():
    prices = normal_prices(1500)
    prices.iloc[:700, 2] = np.nan
    book = dc.portfolio(prices, {"A": 500_000})
    after = book.after({"C": 100})
    run, run_after = (dc.backtest(x.pnl, dc.EWMA()) for x in (book, after))
    assert "1,499 returns before the trades and 799" in effect(book, run, after, run_after).warnings[0]
