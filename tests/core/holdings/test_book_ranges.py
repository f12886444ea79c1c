"""A portfolio's highs and lows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.holdings.analytics.contributions import break_down
from tests.ranges import made_up

AMOUNTS = {"A": 700.0, "B": -400.0, "C": 300.0}


@pytest.fixture(scope="module")
def prices():
    """C has only closes."""
    assets = {name: made_up(400, seed)[0] for seed, name in enumerate(AMOUNTS)}
    return assets | {"C": replace(assets["C"], ranges=None)}


def test_they_follow_the_formula_day_by_day(prices):
    found, net, gross = dc.portfolio(prices, AMOUNTS).pnl.ranges, 0.0, 0.0
    for day in found.index:
        up = down = pnl = size = 0.0
        for name, amount in AMOUNTS.items():
            data, close = prices[name], np.expm1(prices[name].returns[day])
            extremes = [close] if data.ranges is None else np.expm1(data.ranges.loc[day])
            made = [0.0, *(amount * x for x in extremes)]
            up, down = up + max(made), down - min(made)
            pnl, size = pnl + amount * close, size + abs(amount * close)
        net, gross = 0.5 ** (1 / 60) * net + abs(pnl), 0.5 ** (1 / 60) * gross + size
        expected = max(net / gross * up, pnl), min(-net / gross * down, pnl)
        assert tuple(found.loc[day]) == pytest.approx(expected)


def test_no_later_day_changes_them_and_a_short_mirrors_them(prices):
    whole = dc.portfolio(prices, AMOUNTS).pnl
    cut = dc.portfolio(
        {name: data.between(None, "1990-12-31") for name, data in prices.items()}, AMOUNTS
    )
    pd.testing.assert_frame_equal(cut.pnl.ranges, whole.ranges[:"1990-12-31"])
    short = dc.portfolio(prices, {name: -amount for name, amount in AMOUNTS.items()})
    pd.testing.assert_frame_equal(short.pnl.ranges, whole.shorted().ranges)
    pd.testing.assert_frame_equal(short.returns.ranges * short.gross, short.pnl.ranges)


def test_a_book_mostly_without_them_has_none(prices):
    book = dc.portfolio(prices, {"A": 100, "C": 900})
    with pytest.raises(dc.DataError, match="half of its gross amount"):
        dc.RangeDAR().fit(book.pnl)
    gaps = replace(prices["A"], ranges=prices["A"].ranges.iloc[5:].reindex(prices["A"].returns.index))
    found = dc.portfolio(prices | {"A": gaps}, AMOUNTS).pnl.ranges
    assert found.isna().all(axis=1).tolist() == [True] * 5 + [False] * 395


@pytest.mark.parametrize("model", [dc.RangeDAR(), dc.PooledDAR()])
def test_a_position_alone_has_the_risk_of_a_book_of_it(prices, model):
    book = dc.portfolio(prices, AMOUNTS)
    alone = book.standalone(model, 0.01)
    for name in "AB":
        own = dc.forecast(dc.portfolio(prices, {name: AMOUNTS[name]}).pnl, model, 0.01)
        assert alone.at[name, "quantile"] == pytest.approx(own.at[0.01, "quantile"], rel=1e-3)
    run = dc.backtest(book.pnl, model, refit_every=100, calibrate=True)
    found = break_down(book, run, 0.01, most=1)
    assert found.parts["quantile"].sum() == pytest.approx(run.next_quantiles[0.01])
    assert alone.at["C", "quantile"] < 0 and found.rest[1] < found.rest[0] < 0
