"""Leaving days out of a series."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import dar_core as dc

SAMPLE = dc.sample_returns(start="2016-01-01", end="2017-12-31", ranges=True)
CLOSES = SAMPLE.prices.rename("Close")
DAY = pd.Timestamp("2017-06-01")
SPIKED = CLOSES.mask(CLOSES.index == DAY, CLOSES * 1.5)


def read(values, **options):
    return dc.read_returns(values.to_csv().encode(), **options)


@pytest.mark.parametrize(
    ("kind", "returns_of"),
    [
        ("prices", lambda closes: closes),
        ("levels", lambda closes: closes),
        ("simple", lambda closes: closes.pct_change()),
        ("log", lambda closes: np.log(closes).diff()),
        ("pnl", lambda closes: closes.diff()),
    ],
)
@pytest.mark.parametrize("short", [False, True])
def test_a_close_that_is_undone_is_bridged_as_if_its_row_were_deleted(kind, returns_of, short):
    data, right = (read(returns_of(closes), kind=kind) for closes in (SPIKED, SPIKED.drop(DAY)))
    if short:
        data, right = data.shorted(), right.shorted()
    mended = data.without(["2017-06-01"])
    pd.testing.assert_series_equal(mended.returns, right.returns)
    assert "bridged: 2017-06-01" in mended.notes[0] and not mended.suspects and not mended.warnings
    assert mended.days_left_out == ("2017-06-01",) and data.days_left_out == ()


def test_any_other_day_loses_its_return_and_the_last_price_stays():
    data = read(CLOSES.where(CLOSES.index < DAY, CLOSES / 2)).without(datetime.date(2017, 6, 1))
    np.testing.assert_allclose(data.returns, SAMPLE.returns.drop(DAY), atol=1e-12)
    np.testing.assert_allclose(np.log(data.prices).diff().dropna(), data.returns, atol=1e-12)
    assert data.prices.iloc[-1] == pytest.approx(CLOSES.iloc[-1] / 2)
    assert data.between("2017-05", "2017-06").returns.index[-1] == pd.Timestamp("2017-06-30")


def test_a_bad_last_close_leaves_the_one_before_and_says_so():
    data = read(CLOSES.where(CLOSES.index < CLOSES.index[-1], CLOSES * 100)).without(CLOSES.index[-1])
    np.testing.assert_allclose(data.prices, CLOSES[:-1])
    assert "as of 2017-12-28" in data.notes[0]


def test_a_bad_first_close_can_be_named_by_its_own_day():
    data = read(CLOSES.where(CLOSES.index > CLOSES.index[0], CLOSES * 100)).without(CLOSES.index[0])
    np.testing.assert_allclose(data.returns, SAMPLE.returns[1:], atol=1e-12)


def test_the_highs_and_lows_after_a_bridge_run_from_the_close_before():
    table = np.exp(SAMPLE.ranges).mul(CLOSES.shift(), axis=0).dropna().join(SPIKED)
    table.loc[DAY, ["high", "low"]] *= 1.5
    pd.testing.assert_frame_equal(read(table).without([DAY]).ranges, read(table.drop(DAY)).ranges)


def test_a_stretch_a_month_and_the_rows_of_an_undated_series():
    assert SAMPLE.without("2017-06-01..2017-06-30").checksum == SAMPLE.without("2017-06").checksum
    assert len(SAMPLE.without("2017-06").returns) == len(SAMPLE.returns) - 22
    undated = dc.read_returns(SPIKED.to_csv(index=False).encode())
    (warning,) = undated.warnings
    np.testing.assert_allclose(undated.without(warning.days).returns, read(SPIKED.drop(DAY)).returns)


def test_to_name_a_price_of_zero_settles_its_warning():
    data = read(CLOSES.mask(CLOSES.index == DAY, 0.0))
    mended = data.without(data.faults[0].days)
    assert mended.checksum == data.checksum and not mended.warnings
    assert not data.between("2017-07").warnings


def test_a_day_may_be_given_twice_and_survives_a_worker():
    data = SAMPLE.without([DAY, "20170601"])
    assert data.without("2017-06-01") is data
    assert pickle.loads(pickle.dumps(data)).days_left_out == ("2017-06-01",)


@pytest.mark.parametrize(
    ("day", "words"),
    [
        ("2017-06-03", "nothing to leave out on 2017-06-03"),
        ("01/06/2017", "is not a day to leave out"),
        ("2017-13-01", "not a date"),
        ("2017-06-05..2017-06-01", "does not run forwards"),
        ("KO:2017-06-01", "single series"),
        (5, "nothing to leave out on no. 5"),
        ("2016-01-01..2018-01-01", "too few"),
        (None, "is not a day"),
    ],
)
def test_what_cannot_be_left_out_is_refused(day, words):
    with pytest.raises(dc.DataError, match=words):
        SAMPLE.without([day])


def test_a_spec_leaves_out_what_lies_in_its_period_and_a_desk_takes_none():
    spec = dc.Spec(model=dc.EWMA(), since="2017", without=[DAY, "2008-10-15"])
    assessment = dc.run(spec)
    assert assessment.data.days_left_out == ("2017-06-01",) and DAY not in assessment.days
    assert assessment.verdict.headline.startswith("With 2017-06-01 left out, ")
    with pytest.raises(dc.DataError, match="supervisors count them all"):
        dc.run(dc.Spec(dc.FromDesk(dc.FromFile("desk.csv")), without=[DAY]))
