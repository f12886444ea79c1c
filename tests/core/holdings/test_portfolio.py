"""A portfolio's series against direct sums, and its contributions against the closed form."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.holdings.analytics import standalone_fits

EXTENDED = dc.DAR(constant=True, leverage=True, persistence=True)
CORRELATION = np.array([[1.0, 0.5, 0.3], [0.5, 1.0, 0.6], [0.3, 0.6, 1.0]])
SDS = np.array([0.01, 0.015, 0.02])
HELD = {"A": 500_000.0, "B": 300_000.0, "C": -100_000.0}


def normal_prices(days=800, seed=0, tripled_for=0):
    draws = np.random.default_rng(seed).multivariate_normal(np.zeros(3), CORRELATION, days) * SDS
    draws[days - tripled_for :, 1] *= 3
    index = pd.bdate_range("2005-01-03", periods=days)
    return pd.DataFrame(100 * np.cumprod(1 + draws, axis=0), index, list(HELD))


def note(book, words):
    (found,) = (text for text in book.notes if words in text)
    return found


@pytest.mark.parametrize("name", ["us_stocks.csv", "mixed_world.csv"])
def test_the_pnl_of_real_panels_is_a_direct_sum(real_data, name):
    prices = pd.read_csv(real_data / "panels" / name, index_col=0, parse_dates=True)
    held = dict(zip(prices, np.random.default_rng(1).normal(5e4, 1e5, prices.shape[1]), strict=True))
    last, expected = {}, {}
    for day, row in zip(prices.index, prices.to_dict("records"), strict=True):
        today = {asset: price for asset, price in row.items() if price == price}
        if len(last) == len(held):
            expected[day] = sum(held[a] * (price / last[a] - 1) for a, price in today.items())
        last |= today
    book = dc.portfolio(prices, held)
    assert list(book.pnl.returns.index) == list(expected)
    np.testing.assert_allclose(book.pnl.returns, list(expected.values()), atol=1e-8)
    np.testing.assert_allclose(book.returns.returns * book.gross, book.pnl.returns)
    parts, whole = book.contributions(EXTENDED), dc.forecast(book.pnl, EXTENDED, 0.025)
    np.testing.assert_allclose(parts[["quantile", "shortfall"]].sum(), whole.iloc[0])
    assert any("hours apart" in text for text in book.notes) == (name == "mixed_world.csv")


@pytest.mark.parametrize("tripled_for", [0, 120])
def test_shares_of_es_are_near_the_closed_form(tripled_for):
    exposure = np.array(list(HELD.values())) * SDS * [1, 3 if tripled_for else 1, 1]
    exact = exposure * (CORRELATION @ exposure) / (exposure @ CORRELATION @ exposure)
    errors = []
    for seed in range(12):
        book = dc.portfolio(normal_prices(4000, seed, tripled_for), HELD)
        found = book.contributions(dc.EWMA())["shortfall"]
        errors.append(np.abs(found / found.sum() - exact).max())
    assert np.mean(errors) <= 0.10


def test_a_hedge_gains_and_the_parts_add_up_to_a_calibrated_ten_day_run():
    book = dc.portfolio(normal_prices(), HELD)
    for data, scale in ((book.pnl, 1), (book.returns, book.gross)):
        run = dc.backtest(data, dc.EWMA(), horizon=10, calibrate=True)
        parts = book.contributions(run, 0.05)
        assert parts["quantile"].sum() == pytest.approx(scale * run.next_quantiles[0.05])
        assert parts["shortfall"].sum() == pytest.approx(scale * run.next_shortfalls[0.05])
        assert list(parts["shortfall"] > 0) == [False, False, True]
        assert run.outcomes.iloc[0] == pytest.approx(data.returns[run.outcomes.index[0] :][:10].sum())
    with pytest.raises(dc.DataError, match="another series"):
        dc.portfolio(normal_prices(), {"A": 1}).contributions(run)


def test_standalone_risk_is_that_of_a_portfolio_of_one():
    prices = normal_prices()
    book = dc.portfolio(prices, HELD)
    apart = book.standalone(EXTENDED, 0.01)
    for name, amount in HELD.items():
        own = dc.forecast(amount * prices[name].pct_change().dropna(), EXTENDED, 0.01)
        np.testing.assert_allclose(apart.loc[name, list(own)], own.iloc[0], rtol=1e-4)
    gain = dc.forecast(book.pnl, EXTENDED, 0.01).iloc[0] - apart[["quantile", "shortfall"]].sum()
    np.testing.assert_allclose(book.diversification(EXTENDED, 0.01), gain)
    single = dc.portfolio(prices, {"C": -5.0})
    run = dc.backtest(single.pnl, dc.HistoricalSimulation(), window=100, calibrate=True, horizon=5)
    np.testing.assert_allclose(single.diversification(run), 0, atol=1e-12)


def test_other_amounts_refit_no_asset():
    def fits():
        return standalone_fits._forecasts.cache_info().misses

    counts = [fits()]
    for held in (HELD, HELD | {"A": 7.0, "C": -9e6}):
        book = dc.portfolio(normal_prices(seed=77), held)
        book.contributions(), book.standalone(level=0.01)
        counts.append(fits())
    assert list(np.diff(counts)) == [3, 0]


def test_the_worst_days_name_the_largest_loser():
    prices = normal_prices()
    prices.iloc[300:, 2] *= 1.9
    worst = dc.portfolio(prices, HELD).worst_days(3)
    assert (worst.index[0], worst["asset"].iloc[0]) == (prices.index[300], "C")
    assert worst["asset_pnl"].iloc[0] == pytest.approx(-1e5 * prices["C"].pct_change().iloc[300])


def test_holidays_and_weekends_lose_no_return():
    prices = normal_prices()
    days = pd.date_range(prices.index[0], prices.index[-1])
    coin = pd.Series(np.exp(np.random.default_rng(0).normal(0, 0.03, len(days)).cumsum()), days)
    series = {"A": prices["A"].drop(prices.index[5:700:9]), "B": prices["B"], "C": coin}
    book = dc.portfolio(series, HELD)
    growth = [s.iloc[-1] / s.iloc[0] for s in series.values()]
    np.testing.assert_allclose((1 + book.asset_returns).prod(), growth)
    assert book.pnl.returns.index.equals(prices.index[1:])
    assert "“C”" in note(book, "Weekend") and "On 78 of 799 days" in note(book, "keeps its last")


def test_closes_are_matched_by_their_dates_alone():
    prices = normal_prices()
    timed = {name: prices[name].shift(15 + i, freq="h") for i, name in enumerate(prices)}
    timed["A"] = timed["A"].tz_localize("Asia/Tokyo")
    found, expected = (dc.portfolio(given, HELD).pnl.returns for given in (timed, prices))
    pd.testing.assert_series_equal(found, expected, check_freq=False)


def test_undated_series_with_a_hole_are_not_shifted_against_each_other():
    prices = normal_prices()
    prices.iloc[9, 1] = np.nan
    with pytest.raises(dc.DataError, match="no dates"):
        dc.portfolio(dc.read_prices(prices.to_csv(index=False).encode()), HELD)


def test_returns_stand_for_prices():
    prices = normal_prices()
    files = {"A": (np.log(prices["A"]).diff(), "log"), "B": (prices["B"].pct_change(), "simple")}
    read = {
        name: dc.read_returns(values.dropna().to_csv().encode(), kind=kind, unit="decimal")
        for name, (values, kind) in files.items()
    }
    found = dc.portfolio(read | {"C": prices["C"]}, HELD).pnl.returns
    np.testing.assert_allclose(found, dc.portfolio(prices, HELD).pnl.returns, atol=1e-6)


def test_weights_and_quantities_become_amounts():
    prices = normal_prices()
    weighted = dc.portfolio(prices, dc.Positions({"a": 0.6, "B": -0.4}, "weight"), value=50)
    assert list(weighted.amounts) == [30, -20] and (weighted.gross, weighted.net) == (50, 10)
    counted = dc.portfolio(prices, dc.Positions({"A": -3}, "quantity"))
    assert counted.amounts["A"] == -3 * prices["A"].iloc[-1]


def test_nothing_is_dropped_or_bent_in_silence():
    prices = normal_prices().assign(Cash=1.0)
    assert not dc.portfolio(prices, HELD).notes
    prices["NEW"] = prices["A"].iloc[-20:]
    prices["7203.T"] = prices["A"].shift(1).bfill()
    prices.iloc[:450, 1] = prices.iloc[-8:, 2] = np.nan
    with pytest.warns(dc.DataWarning, match="Left out"):
        book = dc.portfolio(prices, HELD | {"NEW": 1, "TYPO": 1, "7203.T": 4e5, "Cash": 9})
    assert set(book.left_out) == {"NEW", "TYPO"}
    for words, name in [
        ("no series of that name", "TYPO"),
        ("at least 50", "NEW"),
        ("history starts", "B"),
        ("Stale prices", "C"),
        ("several currencies", "7203.T"),
        ("hours apart", "7203.T"),
    ]:
        assert f"“{name}”" in note(book, words) and note(book, words) in book.warnings
    assert not book.contributions().loc["Cash", "shortfall"]
    assert not book.standalone().loc["Cash", "quantile"]


@pytest.mark.parametrize(
    ("change", "held", "words"),
    [
        (lambda p: p, {}, "no positions"),
        (lambda p: p, {"A": float("nan")}, "Give a number"),
        (lambda p: p, {"Z": 1}, "No position has usable prices"),
        (lambda p: p, dict.fromkeys(range(5001), 1), "limit is 5,000"),
        (lambda p: p.pct_change(), HELD, "not prices"),
        (lambda p: p[::-1], HELD, "oldest first"),
        (lambda p: p.assign(B=p["A"]), {"A": 1, "B": -1}, "cancel"),
        (lambda p: p.assign(B=p["B"][::5]), HELD, "“B” is weekly"),
        (lambda p: p.set_axis(["A", "A", "C"], axis=1), HELD, "more than once"),
    ],
)
def test_bad_input_names_its_cause(change, held, words):
    with pytest.raises(dc.DataError, match=words):
        dc.portfolio(change(normal_prices()), held)


def test_the_pnl_is_kept_by_position_and_adds_up():
    prices = dc.sample_prices()["2020":]
    book = dc.portfolio(prices, {"KO": 3e5, "XOM": -1e5})
    np.testing.assert_allclose(
        book.by_position["XOM"], -1e5 * prices["XOM"].pct_change()[1:], atol=1e-8
    )
    np.testing.assert_allclose(book.by_position.sum(axis=1), book.pnl.returns, atol=1e-8)


def test_positions_without_a_sheet_have_rows_too():
    rows = dc.Positions({"KO": 3.0, "XOM": -1.0}, currencies={"KO": "USD"}).rows
    assert list(rows) == ["name", "symbol", "kind", "size", "currency"]
    assert rows.to_numpy().tolist() == [
        ["KO", "KO", "security", 3.0, "USD"],
        ["XOM", "XOM", "security", -1.0, None],
    ]


@pytest.mark.parametrize("zone", ["Europe/London", "Asia/Tokyo"])
def test_local_midnights_given_in_utc_hedge_the_same_closes_by_date(zone):
    closes = dc.sample_prices()["KO"].iloc[-600:]
    book = dc.portfolio(
        {"A": closes, "B": closes.tz_localize(zone).tz_convert("UTC")}, {"A": 2, "B": -1}
    )
    np.testing.assert_allclose(book.pnl.returns, closes.pct_change().dropna(), atol=1e-12)
