"""Replays against direct calculations, and shocks against the closed form of simulated assets."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.holdings.stress.wording import Shock, scenario

HELD = {"AAPL": 400_000, "KO": 600_000, "XOM": -200_000}
COVID = "2020-02-19", "2020-03-23"
DAYS = pd.bdate_range("1990-01-01", "2022-12-30")
pytestmark = pytest.mark.filterwarnings("error::dar_core.DataWarning")


@pytest.fixture(scope="module")
def prices():
    return dc.sample_prices()


def growth(prices, start, end):
    return prices.loc[end] / prices.loc[start] - 1


def draws(count, seed=0):
    return np.random.default_rng(seed).normal(0, 0.01, (count, len(DAYS)))


def priced(**log_returns):
    return 100 * np.exp(pd.DataFrame(log_returns, DAYS).cumsum())


def in_logs(book, moves, **more):
    return np.log1p(book.shock(moves, **more) / book.amounts)


def test_a_replay_is_bought_at_the_first_close_and_held_to_the_last(prices):
    book = dc.portfolio(prices, HELD)
    direct = growth(prices, *COVID)[list(HELD)] * pd.Series(HELD)
    assert book.replay(*COVID).to_dict() == pytest.approx(direct.to_dict())
    covid = book.episodes().loc["Covid"]
    assert (covid["pnl"], covid["coverage"], covid["proxied"]) == pytest.approx((direct.sum(), 1, 0))
    assert book.replay("2020-02-22", "2020-03-22").equals(book.replay("2020-02-21", "2020-03-20"))


def test_the_episodes_give_the_sp500s_known_falls_and_no_zero_beyond_its_data():
    table = dc.portfolio({"SPX": dc.sample_returns()}, {"SPX": 100}).episodes()
    known = [-56.78, -39.89, -18.27, -11.17, -5.34, -10.16, -19.78, -33.92, -25.43]
    assert list(table["pnl"][:9]) == pytest.approx(known, abs=0.005)
    assert table["pnl"][9:].isna().all() and list(table["coverage"]) == [1] * 9 + [0] * 2


def test_a_replay_is_in_the_base_currency(prices):
    rates = dc.exchange_rates()
    book = dc.portfolio(prices, {"KO": 1000}, base="EUR", currencies={"KO": "USD"})
    assert book.replay(*COVID)["KO"] == pytest.approx(
        1000 * growth(prices["KO"] / rates["USD"], *COVID)
    )


@pytest.mark.parametrize("fill", [False, True])
def test_a_young_holding_follows_the_others_and_is_counted_as_a_proxy(fill):
    market, own = draws(2)
    table = priced(OLD=market, YOUNG=2 * market + own / 10)
    table.loc[:"2020-12-31", "YOUNG"] = np.nan
    book = dc.portfolio(table, {"OLD": 300, "YOUNG": 100}, fill_history=fill)
    with pytest.warns(dc.DataWarning, match="YOUNG"):
        made = book.replay(*COVID)
    assert made["YOUNG"] == pytest.approx(100 * ((1 + made["OLD"] / 300) ** 2 - 1), rel=0.03)
    assert list(book.episodes().loc["Covid", ["coverage", "proxied"]]) == [0.75, 0.25]
    mostly = dc.portfolio(table, {"OLD": 100, "YOUNG": 300}, fill_history=fill).episodes().loc["Covid"]
    assert np.isnan(mostly["pnl"]) and mostly["coverage"] == 0.25


def test_a_sheets_own_proxy_is_counted_too(prices, tmp_path):
    (path := tmp_path / "held.csv").write_text("Ticker,Amount,Proxy\nKO,900,\nPRIVATE,100,AAPL\n")
    assert dc.portfolio(prices, dc.read_positions(path)).episodes().loc["Covid", "proxied"] == 0.1


@pytest.mark.parametrize(
    ("cut", "days", "cause"),
    [
        (lambda table: table[:"2020-03-20"], COVID, "run from"),
        (lambda table: table["2020-02-20":], COVID, "run from"),
        (lambda table: table.drop(table["2020-01":"2020-04"].index), COVID, "gap"),
        (lambda table: table.resample("ME").last(), ("2016-06-23", "2016-06-27"), "monthly"),
        (lambda table: table, ("2020-02-22", "2020-02-23"), "No market closed"),
        (lambda table: table, COVID[::-1], "earlier first"),
        (lambda table: table.reset_index(drop=True), COVID, "no dates"),
    ],
)
def test_days_that_the_data_do_not_reach_are_refused(prices, cut, days, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.portfolio(cut(prices), HELD).replay(*days)


def test_shocks_match_the_conditional_mean_of_normal_assets():
    mix = np.array([[1, 0, 0, 0], [0.6, 0.8, 0, 0], [1.2, -0.5, 0.4, 0], [0.3, 0.9, 0.2, 0.4]])
    book = dc.portfolio(
        priced(**dict(zip("ABCD", mix @ draws(4), strict=True))), {"B": 1, "C": 2, "D": -3}
    )
    covariance, named = mix @ mix.T, np.log([0.8, 1.05])
    means = covariance[1:, :2] @ np.linalg.solve(covariance[:2, :2], named)
    assert list(in_logs(book, {"A": -0.2, "B": 0.05})) == pytest.approx(means, abs=0.012)
    weights = np.array([0, 1, 2, -3]) @ mix
    explained = book.tester.shock(scenario("A -20%, B +5%")).explained
    assert explained == pytest.approx((weights[:2] ** 2).sum() / (weights**2).sum(), abs=0.02)
    assert list(book.shock({"C": -0.1}, follow=False)) == pytest.approx([0, -0.2, 0])


def test_a_market_that_follows_a_day_late_shares_four_days_of_five():
    market, own = draws(2)
    book = dc.portfolio(priced(US=market, JP=np.roll(market, 1) + own / 2), {"JP": 1})
    assert in_logs(book, {"US": -0.2})["JP"] == pytest.approx(0.8 * np.log(0.8), abs=0.01)


def test_shocks_to_nearly_the_same_series_stay_tame():
    market, gap, own = draws(3)
    table = priced(A=market, B=market + gap / 50, COPY=market, C=market + gap / 5 + own)
    book = dc.portfolio(table, {"C": 1})
    for twin in "B", "COPY":
        with pytest.warns(dc.DataWarning, match="almost as one"):
            assert -0.2 < book.shock({"A": -0.2, twin: -0.1})["C"] < -0.1
        assert book.shock({"A": -0.2, twin: -0.2})["C"] == pytest.approx(-0.2, abs=0.015)


def test_a_yield_and_a_currency_move_a_foreign_bond(tmp_path):
    market, rate = draws(2)
    table = priced(SPX=market).assign(DGS10=8 + 3 * rate.cumsum())
    sheet = "Name,Kind,Amount (EUR),Currency,Duration,Proxy\nNote,bond,1000,USD,7,DGS10\n"
    (path := tmp_path / "held.csv").write_text(sheet)
    book = dc.portfolio(table, dc.read_positions(path), base="EUR")
    loss = 1000 * (0.93 * 0.9 - 1)
    assert book.shock("S&P 500 -20%, ten-year yield +100 bp, dollar -10%").sum() == pytest.approx(loss)
    assert book.shock({"DGS10": 0.01, "USD": -0.1}).sum() == pytest.approx(loss)
    assert book.shock("euro up 25%", follow=False).sum() == pytest.approx(-200)
    with pytest.raises(dc.DataError, match="one move"):
        book.shock("euro up 25%, USD -5%")


def test_a_currency_that_is_named_keeps_its_move_when_the_base_moves_against_all(prices):
    book = dc.portfolio(prices, HELD, base="USD", currencies={"AAPL": "JPY", "KO": "GBP", "XOM": "USD"})
    for words in "dollar -20%, yen +1%", "yen +1%, dollar -20%":
        assert list(book.shock(words, follow=False)) == pytest.approx([4_000, 150_000, 0])


def test_a_currency_that_is_not_held_acts_through_the_betas(prices):
    rates = dc.exchange_rates().loc["2005":"2022"]
    table = pd.DataFrame({"YEN FUND": rates["USD"] / rates["JPY"]})
    book = dc.portfolio(table, {"YEN FUND": 100}, base="USD", currencies={"YEN FUND": "USD"})
    assert book.shock("yen +10%").sum() == pytest.approx(10)
    assert dc.portfolio(table, {"YEN FUND": 100}).shock("dollar +10%").sum() < -3


@pytest.mark.parametrize(
    ("moves", "cause"),
    [
        ({"KO": -20}, "-0.2"),
        ({"KO": np.nan}, "a number"),
        ({}, "1 to"),
        ([1], "by name"),
        ({"MSFTT": -0.1}, "MSFT"),
        ("KO -10%, ko -5%", "one move"),
        ("KO +100 bp", "for yields"),
        ("MSFT +100 bp", "yield"),
        ("KO 10%", "a sign"),
        ("KO -10, XOM -5%", "not understood"),
        ("KO 10% XOM -5%", "not understood"),
    ],
)
def test_a_bad_shock_is_refused_with_its_cause(prices, moves, cause):
    with pytest.raises(dc.DataError, match=cause):
        dc.portfolio(prices, HELD).shock(moves)


def test_shocks_are_read_as_people_say_them():
    words = "Crash: the Nikkei 225 falls by 12,5 percent; BRK-B −3% and 10y up 50bps"
    name, shocks = scenario(words)
    assert name == "Crash" and [shock.symbol for shock in shocks] == ["^N225", "BRK-B", "^TNX"]
    assert [shock.move for shock in shocks] == [-0.125, -0.03, 0.005]
    assert scenario("KO: -5%").shocks == (Shock("KO", -0.05),)


@pytest.mark.parametrize(("level", "rank"), [(0.01, 3), (0.025, 7)])
def test_the_stressed_figures_are_those_of_the_worst_250_days(prices, level, rank):
    book = dc.portfolio(prices, HELD)
    found, pnl = book.stressed(level), book.pnl.returns
    each = [np.sort(pnl.to_numpy()[first : first + 250])[rank - 1] for first in range(len(pnl) - 249)]
    worst = np.sort(pnl[found["start"] : found["end"]])
    assert len(worst) == 250 and found["quantile"] == min(each) == worst[rank - 1]
    tail = worst[: rank - 1].sum() + (250 * level - rank + 1) * worst[rank - 1]
    assert found["shortfall"] == pytest.approx(tail / (250 * level))
    with pytest.raises(dc.DataError, match="needs 250 days"):
        dc.portfolio(prices[:200], HELD).stressed(level)


def test_a_shocked_series_must_be_as_frequent_as_the_holdings(prices):
    table = prices.assign(SLOW=prices["MSFT"].groupby(prices.index.to_period("M")).tail(1))
    with pytest.raises(dc.DataError, match="monthly"):
        dc.portfolio(table, HELD).shock({"SLOW": -0.1})


def test_the_worst_days_of_undated_prices_are_given_by_their_rows(prices):
    found = dc.portfolio(prices.reset_index(drop=True), HELD).stressed()
    assert str(found["end"] - found["start"]) == "249"
