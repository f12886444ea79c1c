import numpy as np
import pandas as pd
import pytest

import dar_core as dc

CLEAN = dc.sample_returns(start="2015-01-01", end="2017-12-31").prices
DAY = pd.Timestamp("2016-05-18")


def read(prices):
    return dc.read_returns(prices.to_csv().encode())


def test_real_crashes_raise_no_warning():
    assert not dc.sample_returns().warnings and not read(CLEAN).notes


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        (CLEAN.where(CLEAN.index < DAY, CLEAN / 4), ["split", "2016-05-18"]),
        (CLEAN.where(CLEAN.index < DAY, CLEAN * 10), ["split", "2016-05-18"]),
        (CLEAN.where(CLEAN.index != DAY, CLEAN * 100), ["bad tick", "2016-05-18."]),
        (CLEAN.drop(CLEAN["2016-05-19":"2016-08-31"].index), ["Gaps", "2016-05-18 to 2016-09-01"]),
        (CLEAN.asfreq("D").ffill(), ["Weekends", "2015-01-03"]),
        (CLEAN.round(-2), ["exactly zero"]),
    ],
)
def test_suspicious_values_are_flagged_and_kept(prices, words):
    data = read(prices)
    assert all(word in data.warnings[0] for word in words)
    assert data.prices.tolist() == prices.tolist()


def test_a_negative_price_is_left_out_with_a_warning():
    data = read(CLEAN.where(CLEAN.index != DAY, -37.0))
    assert "2016-05-18" in data.warnings[0] and DAY not in data.prices.index
    assert data.returns["2016-05-19"] == pytest.approx(
        np.log(CLEAN["2016-05-19"] / CLEAN["2016-05-17"])
    )


@pytest.mark.parametrize(
    ("step", "period"), [("B", "day"), ("D", "day"), ("W", "week"), ("ME", "month")]
)
def test_the_frequency_sets_the_wording(step, period):
    data = read(CLEAN[:200].set_axis(pd.date_range("2001-01-01", periods=200, freq=step)))
    assert (data.frequency.period, "seven" in data.frequency.adjective) == (period, step == "D")
    assert len(dc.backtest(data.returns).quantiles) == 99


def test_the_bad_ticks_of_2008(real_data):
    (warning,) = dc.read_returns(real_data / "series" / "EURUSD.csv").warnings
    assert "bad ticks" in warning and "2008-12-08" in warning


def test_a_fall_that_a_market_can_make_and_undo_is_no_bad_tick():
    moves = np.resize([0.003, -0.003], len(CLEAN))
    moves[400:402] = -0.055, 0.06
    data = read(pd.Series(100 * np.exp(moves.cumsum()), CLEAN.index, name=CLEAN.name))
    assert not data.warnings and [note.code for note in data.notes] == ["undone-moves"]


def test_the_nikkei_has_no_bad_ticks(real_data):
    notes = dc.read_returns(real_data / "series" / "NIKKEI225.csv").notes
    assert not any("bad tick" in note for note in notes)


@pytest.mark.parametrize(
    ("ratio", "is_split"), [(10, True), (3, True), (1 / 4, True), (2.08, False), (1.5, False)]
)
def test_a_split_that_adjusted_closes_have_missed_is_warned_of(ratio, is_split):
    """Apple lost 52% on one day of 2000."""
    closes = dc.sample_prices().loc["2021":, "KO"].rename("Adj Close")
    day = closes.index[300]
    closes[:day] *= ratio * closes.iloc[301] / closes[day]
    data = dc.read_returns(closes.to_csv().encode())
    expected = [("splits", (f"{closes.index[301]:%Y-%m-%d}",))] if is_split else []
    assert data.adjusted and [(note.code, note.days) for note in data.warnings] == expected
