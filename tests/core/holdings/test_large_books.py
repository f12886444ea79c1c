"""A book of many positions: what is shown of it, and what is said of it."""

import gc
import io
import weakref

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.output import json_files
from dar_app.text import portfolio as words
from dar_app.text.units import units_in
from dar_core.basics.notes import DOUBT, FAULT, Note
from dar_core.holdings.analytics import standalone_fits
from dar_core.holdings.analytics.contributions import MOST_SHOWN, break_down
from dar_core.runs.runner import Runner
from dar_core.runs.subject import Subject


def made_up(assets, days=700):
    draws = np.random.default_rng(assets).normal(0, 0.01, (days, assets + 1))
    prices = 100 * np.exp((draws[:, :1] + draws[:, 1:]).cumsum(axis=0))
    table = pd.DataFrame(prices, pd.bdate_range("2005-01-03", periods=days)).add_prefix("S")
    return table, pd.Series(1000.0 * np.arange(1, assets + 1), table.columns)


def assessed(book):
    spec = dc.Spec(model=dc.HistoricalSimulation(), levels=(0.025,))
    return Runner(spec, Subject(book.pnl, book)).assess()


def test_the_largest_are_shown_and_the_rest_are_one_row():
    prices, held = made_up(60, 300)
    held["S0"] = -200_000
    assessment, before = (
        assessed(dc.portfolio(prices, held)),
        standalone_fits._forecasts.cache_info().misses,
    )
    found = assessment.breakdowns[0.025]
    assert (
        standalone_fits._forecasts.cache_info().misses - before == MOST_SHOWN + 1 + 2
    )  # And the hedge.
    assert "S0" in found.alone.index and "S1" in found.others.index
    rest = dc.portfolio(prices, held[found.others.index]).pnl
    assert found.rest == pytest.approx(tuple(dc.forecast(rest, assessment.spec.model, 0.025).iloc[0]))
    rows = words.rows(found, units_in(assessment))
    assert [row[0] for row in rows[MOST_SHOWN:]] == ["20 others", "Total"]
    figures = np.array(
        [[float(c.replace(",", "").replace("−", "-").rstrip("%")) for c in row[1:]] for row in rows]
    )
    np.testing.assert_allclose(figures[:-1].sum(axis=0), figures[-1], rtol=0.005)
    assert figures[-1, :2] == pytest.approx([held.sum(), -found.whole.quantile], abs=1)


def test_the_json_keeps_every_position(monkeypatch):
    book = dc.portfolio(*made_up(50, 300))
    assessment = assessed(book)
    (level,) = json_files.backtest_results(assessment)["portfolio"]["levels"]
    alone = {row["asset"]: row["standalone_quantile"] for row in level["positions"]}
    assert alone == book.standalone(assessment.backtest)["quantile"].to_dict()
    assert level["diversification"] == pytest.approx(
        book.diversification(assessment.backtest).to_dict()
    )
    monkeypatch.setattr(json_files, "_MOST_ALONE", 45)
    (level,) = json_files.backtest_results(assessment)["portfolio"]["levels"]
    assert len(level["positions"]) == 50 and level["diversification"]["quantile"] is None


def test_a_standalone_loss_beyond_a_long_position_is_flagged():
    prices, held = made_up(3)
    prices.iloc[-6:, :2] *= np.array([[0.5], [0.9], [0.4], [0.8], [0.3], [0.6]])
    held["S1"] *= -1
    book = dc.portfolio(prices, held)
    run = dc.backtest(book.pnl, dc.EWMA(), horizon=20)
    (note,) = (note for note in break_down(book, run, 0.01).warnings if not note.days)
    assert "VaR of “S0” is a loss of over 100%" in note
    with pytest.warns(dc.DataWarning, match="over 100%"):
        assert -book.standalone(run, 0.01).at["S0", "quantile"] > held["S0"]


def test_like_warnings_are_one_and_the_weightiest_come_first():
    prices, held = made_up(60)
    prices.iloc[200, :30] *= 10
    prices.iloc[400:, 58:] /= 4
    prices.iloc[-9:, 2] = np.nan
    rows = tuple(Note("row", f"Row {i} is odd.", DOUBT) for i in range(171))
    with pytest.warns(dc.DataWarning):
        book = dc.portfolio(prices, dc.Positions({**held, "X": 1.0, "Y": 2.0}, remarks=rows))
    codes = ["coverage", "position-left-out", "row", "asset-bad-ticks", "asset-splits", "stale-prices"]
    assert [note.code for note in book.warnings] == codes
    assert book.warnings[3].startswith("“S29”") and "24 more" in book.warnings[3]
    kinds = tuple(Note(f"kind-{i}", f"Doubt {i}.", DOUBT) for i in range(14))
    many = dc.portfolio(made_up(1)[0], dc.Positions({"S0": 1.0}, remarks=kinds)).warnings
    assert len(many) == 10 and many[-1].endswith("Doubt 13.")


def test_a_warning_that_is_acted_on_keeps_its_code_among_many():
    kinds = tuple(Note(f"kind-{i}", f"Doubt {i}.", DOUBT) for i in range(14))
    prices = made_up(1)[0]
    last = f"S0:{prices.index[-1]:%Y-%m-%d}"
    book = dc.portfolio(prices, dc.Positions({"S0": 1.0}, remarks=kinds), without=[last])
    assert len(book.warnings) == 10 and "last-close-left-out" in [note.code for note in book.warnings]


@pytest.mark.parametrize(("amount", "beside"), [(1000, True), (1, False)])
def test_old_prices_of_a_large_position_stand_beside_the_forecast(amount, beside):
    prices = dc.read_prices(made_up(2)[0].to_csv().encode())
    prices["S0"] = prices["S0"].with_note(Note("out-of-date", "They are old.", FAULT))
    book = dc.portfolio(prices, {"S0": amount, "S1": 1000})
    assert book.warnings == ("“S0”: They are old.",)
    assert bool(dc.backtest(book.pnl, dc.EWMA()).next_warnings) == beside


def test_lost_years_are_a_warning_however_many_remain():
    prices, held = made_up(2, 4500)
    prices.iloc[:2000, 0] = np.nan
    assert [note.code for note in dc.portfolio(prices, held).warnings] == ["short-history"]


def test_daily_prices_that_turn_monthly_are_warned_of():
    prices, held = made_up(2, 900)
    prices["S0"] = prices["S0"].where((np.arange(900) < 690) | (np.arange(900) % 21 == 17))
    assert any("“S0”" in note and "not daily" in note for note in dc.portfolio(prices, held).warnings)


def test_a_table_of_fields_and_tickers_gives_its_adjusted_closes():
    prices, held = made_up(2)
    table = pd.concat({"Close": prices + 50, "Adj Close": prices, "Volume": prices * 0 + 7}, axis=1)
    for given in (table, table.swaplevel(axis=1)):
        found = dc.portfolio(given, held).pnl.returns
        np.testing.assert_allclose(found, prices.pct_change().dropna() @ held, atol=1e-9)
    with pytest.raises(dc.DataError, match="named Close"):
        dc.portfolio(table[["Volume"]], held)


def test_series_that_many_books_share_keep_no_books_terms_and_do_not_outlive_their_data():
    text = dc.sample_prices()[["KO", "XOM"]].to_csv().encode()
    prices, positions = dc.read_prices(io.BytesIO(text)), {"KO": 1e5, "XOM": -4e4}
    before = dc.portfolio(prices, positions).pnl.returns
    abroad = dc.portfolio(prices, positions, base="EUR", currencies={"KO": "USD", "XOM": "GBP"})
    again = dc.portfolio(prices, positions)
    assert again.history.assets["XOM"].currency is None and again.pnl.returns.equals(before)
    assert abroad.history.assets["XOM"].currency == "GBP"
    kept = weakref.ref(again.history.assets["KO"])
    del prices, abroad, again
    gc.collect()
    assert kept() is None
