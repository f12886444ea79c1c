"""A user's rates over the ECB's: crossing, and the checks against an inversion."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.market.rates import Rates, ecb_rates, with_own
from tests.fake_ecb import made_up

T = made_up()
ECB = Rates(T.assign(EUR=1.0), "the ECB's")
SPRING = T.loc["2024-03":"2024-04"]
LATER = made_up("2024-07-31")


def over(**columns):
    return with_own(ECB, pd.DataFrame(columns))


def warned(rates):
    return [note.code for note in rates.notes if note.serious]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("JPY", SPRING.JPY * 1.002),
        ("EURJPY", SPRING.JPY * 1.002),
        ("JPY/EUR", 1 / SPRING.JPY / 1.002),
        ("USDJPY", SPRING.JPY / SPRING.USD * 1.002),
        ("JPY per USD", SPRING.JPY / SPRING.USD * 1.002),
        ("JPYUSD", SPRING.USD / SPRING.JPY / 1.002),
    ],
)
def test_own_rates_override_on_their_span_only(header, values):
    rates, expected = over(**{header: values}), ECB.table.copy()
    expected.loc[SPRING.index, "JPY"] *= 1.002
    pd.testing.assert_frame_equal(rates.table, expected, check_freq=False)
    assert not rates.notes and "your own rates for JPY" in rates.source
    assert ECB.table["JPY"].equals(T.JPY)


def test_a_chain_goes_through_the_users_dollar_in_any_order():
    table = over(AEDKWD=T.USD * 0 + 0.08, USDAED=T.USD * 0 + 3.6725, EURUSD=T.USD * 1.001).table
    np.testing.assert_allclose(table["KWD"], T.USD * 1.001 * 3.6725 * 0.08)


def test_a_peg_holds_over_either_sides_holidays():
    days = pd.bdate_range("2024-03-25", "2024-04-12").drop(pd.Timestamp("2024-04-10"))
    rates = over(USDAED=pd.Series(3.6725, days))
    span = rates.table.loc[days[0] : days[-1]]
    assert len(span) == 15 and not warned(rates)
    np.testing.assert_allclose(span["AED"] / span["USD"].ffill(), 3.6725)
    assert rates.table["AED"].count() == 15 and rates.table[["AED", "USD"]].loc[days[-1]].notna().all()
    assert rates.table["AED"].last_valid_index() == days[-1]


def test_later_days_need_the_dollar_and_do_not_freshen_other_currencies():
    yen = LATER.JPY / LATER.USD * 1.001
    alone, tied = over(USDJPY=yen), over(USDJPY=yen, EURUSD=LATER.USD)
    assert alone.until == T.index[-1] and "EURUSD would bring" in alone.notes[0]
    ends = tied.table.apply(pd.Series.last_valid_index)
    assert ends["JPY"] == ends["EUR"] == LATER.index[-1] and ends["GBP"] == T.index[-1]


def test_long_gaps_are_not_held_flat():
    monthly = T.iloc[::21]
    rates = over(USD=monthly.USD * 1.001, TWD=monthly.USD * 30)
    assert warned(rates) == ["rates-gaps"] * 2 and rates.table["TWD"].count() == len(monthly)
    assert (rates.table["USD"] != T.USD).sum() == len(monthly)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"USD": 1 / T.USD}, "EURUSD is upside down.*USDEUR"),
        ({"USD": 1 / T.USD[-1:]}, "upside down"),
        ({"CHF": 1 / T.CHF}, "upside down"),
        ({"USDGBP": T.USD / T.GBP}, "upside down"),
        ({"USD": 1 / LATER.USD["2024-07":]}, "upside down"),
        ({"GBP": T.GBP * 100}, "another unit"),
        ({"JPY": T.JPY / T.USD}, "another rate"),
        ({"JPY": T.JPY.where(T.index < "2024-06", 1 / T.JPY)}, "another unit"),
        ({"USD": T.USD * 1.001, "JPY": T.JPY, "USDJPY": T.USD / T.JPY}, "upside down"),
        ({"USD": T.USD, "USDEUR": 1 / T.USD}, "twice"),
        ({"EUR": 1 / T.USD}, "not in units per EUR"),
        ({"USD": T.USD * 0 + 1, "AED": T.USD * 0 + 3.67}, "USD as their base"),
        ({"AEDSAR": T.USD}, "cannot be tied"),
        ({"USDAED": LATER.USD["2024-07":] * 3}, "Add a column EURUSD"),
        ({"USD": T.USD.diff()}, "not their changes"),
        ({"GBp": T.GBP * 100}, "names no currency"),
        ({"USD": [1.1, 1.2]}, "no dates"),
        ({"USD": T.USD.astype(str) + "x"}, "holds text"),
        ({"USD": T.USD * np.nan}, "No exchange rates"),
    ],
)
def test_what_cannot_be_right_is_refused(columns, words):
    with pytest.raises(dc.DataError, match=words):
        over(**columns)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"USD": T.USD.where(T.index < "2024-06", 1 / T.USD)}, "rates-differ"),
        ({"USD": LATER.USD.where(LATER.index < "2024-07", 1 / LATER.USD)}, "rates-jump"),
        ({"USDTWD": T.USD * 0 + 1 / 32}, "rates-upside-down"),
        ({"USDKWD": T.USD * 0 + 3.25}, "rates-upside-down"),
    ],
)
def test_what_may_be_wrong_is_warned_of(columns, code):
    assert warned(over(**columns)) == [code]


def test_the_ecbs_own_table_changes_nothing():
    rates = ecb_rates()
    same = with_own(rates, dc.exchange_rates())
    assert same.table.equals(rates.table) and (same.source, same.notes) == (rates.source, rates.notes)


def test_yahoos_real_rates_pass_in_every_year_and_never_upside_down(real_data):
    dollars = pd.read_csv(real_data / "world" / "fx_yahoo.csv", index_col=0, parse_dates=True)
    rates = ecb_rates()
    rates = Rates(rates.table[[*dollars, "USD"]], rates.source)
    for code in dollars:
        for _, year in dollars[code].dropna().groupby(lambda day: day.year):
            assert "your own" in with_own(rates, year.to_frame(f"{code}USD=X")).source
            with pytest.raises(dc.DataError, match="upside down"):
                with_own(rates, year.to_frame(f"USD{code}=X"))
