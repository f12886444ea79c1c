"""A fund's VaR over its benchmark's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.holdings.analytics.relative import relative_var

PRICES = dc.sample_prices()
INDEX = dc.portfolio(PRICES, dict.fromkeys(PRICES, 125_000)).pnl
FUND = dc.portfolio(PRICES, {"AAPL": 900_000, "KO": 400_000, "XOM": -300_000}).pnl
DAYS = INDEX.returns.index


def pnl(values, days=DAYS):
    return replace(INDEX, returns=pd.Series(values, days))


@pytest.mark.parametrize(("level", "horizon"), [(0.01, 1), (0.05, 3), (0.01, 20)])
@pytest.mark.parametrize("times", [0.5, 2.0, 3.7])
def test_a_multiple_of_the_benchmark_has_that_multiple_of_its_var(times, level, horizon):
    fund = dc.portfolio(PRICES, dict.fromkeys(PRICES, times * 125_000)).pnl
    assert relative_var(fund, INDEX, level, horizon) == pytest.approx(times, rel=1e-12)


@pytest.mark.parametrize(("horizon", "summed"), [(1, 1), (3, 3), (20, 5)])
def test_it_is_the_ratio_of_the_weighted_standard_deviations_of_pandas(horizon, summed):
    ours, theirs = (
        data.returns.rolling(summed).sum().ewm(halflife=125).std().iloc[-1] for data in (FUND, INDEX)
    )
    assert relative_var(FUND, INDEX, horizon=horizon) == pytest.approx(ours / theirs)


def test_it_finds_the_true_ratio_of_fat_tailed_losses():
    draws = np.random.default_rng(0).standard_t(6, (40, 2, len(DAYS)))
    ratios = [relative_var(pnl(1.7 * ours), pnl(theirs)) for ours, theirs in draws]
    assert np.mean(ratios) == pytest.approx(1.7, rel=0.04)


def test_over_a_horizon_late_prices_do_not_hide_the_risk():
    late = pnl(INDEX.returns.rolling(2, min_periods=1).mean())
    assert relative_var(late, INDEX) < 0.75
    assert relative_var(late, INDEX, horizon=20) > 0.93


def test_no_move_is_lost_to_either_ones_holidays_or_younger_age():
    levels = INDEX.returns.cumsum()
    ours, theirs = (levels.drop(DAYS[first::7]).diff().dropna() for first in (2, 5))
    fund, benchmark = pnl(2 * ours[-600:], ours.index[-600:]), pnl(theirs, theirs.index)
    assert relative_var(fund, benchmark) == pytest.approx(2.0, rel=1e-12)


def test_the_benchmarks_later_days_change_nothing():
    fund = FUND.between(end="2020-02-14")
    assert relative_var(fund, INDEX) == relative_var(fund, INDEX.between(end="2020-02-14"))


@pytest.mark.parametrize(
    ("benchmark", "said"),
    [
        (pnl(INDEX.returns[-99:], DAYS[-99:]), "they share 99. Give"),
        (INDEX.between(end="2022-06-30"), "after 2022-06-30. Bring"),
        (pnl(INDEX.returns.to_numpy(), range(len(DAYS))), "Add a column of dates"),
        (pnl(0.0), "1% VaR is no loss"),
        (pnl(-1.0), "1% VaR is no loss"),
        (pnl(100 + INDEX.returns / 1000), "1% VaR is no loss"),
    ],
    ids=["young", "old", "undated", "still", "steady cost", "accruing"],
)
def test_a_benchmark_that_cannot_serve_is_refused(benchmark, said):
    with pytest.raises(dc.DataError, match=said):
        relative_var(FUND, benchmark)


@pytest.mark.parametrize("setting", [{"level": 0.99}, {"horizon": 0}])
def test_a_wrong_setting_is_refused(setting):
    with pytest.raises(dc.DataError, match=next(iter(setting))):
        relative_var(FUND, INDEX, **setting)
