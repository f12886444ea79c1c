"""Yahoo's exchange rates are a day late."""

import numpy as np
import pandas as pd

import dar_core as dc
from dar_core.market.yahoo.fx import is_fx, lined_up
from tests.fake_ecb import made_up
from tests.fake_yahoo import Listing


def test_only_currency_tickers_are_fx():
    assert all(map(is_fx, ["EURUSD=X", "JPY=X", " gbpusd=x"]))
    assert not any(map(is_fx, ["GC=F", "BTC-USD", "EURUSD", "X", "DX-Y.NYB"]))


def test_a_close_moves_to_the_weekday_before_and_old_ones_stay():
    moves = {
        "2009-06-01": "2009-06-01",
        "2010-08-03": "2010-08-03",
        "2010-08-04": None,
        "2024-06-07": "2024-06-06",
        "2024-06-10": "2024-06-07",
        "2024-06-13": "2024-06-12",
    }
    found = lined_up(pd.Series(range(len(moves)), pd.to_datetime(list(moves))))
    assert found.to_dict() == {pd.Timestamp(end): i for i, end in enumerate(moves.values()) if end}


def test_such_a_series_is_warned_of_and_keeps_its_dates(yahoo):
    yahoo.listings["EURUSD=X"] = yahoo.listings["KO"] = Listing(made_up()["USD"])
    rate, share = (dc.fetch_returns(name, end="2024-06-14") for name in ("EURUSD=X", "KO"))
    assert [note.code for note in rate.warnings if note not in share.warnings] == ["fx-day-late"]
    assert rate.returns.index.equals(share.returns.index)


def test_lined_up_moves_fall_between_the_ecbs_fixings_of_their_day_and_the_next(real_data):
    """A day's move overlaps two moves between fixings at 14:10, and not the one before them."""
    ecb = dc.exchange_rates()
    dollars = pd.read_csv(real_data / "world" / "fx_yahoo.csv", index_col=0, parse_dates=True)
    for code, closes in dollars.items():
        fixed = np.log(ecb["USD"] / ecb[code]).diff()
        dated, lined = (np.log(series).diff() for series in (closes.dropna(), lined_up(closes)))
        assert dated["2011":].corr(fixed.shift(1)) > 0.25
        for moves in (lined[:"2009"], lined["2011":]):
            assert abs(moves.corr(fixed.shift(1))) < 0.1
            assert min(moves.corr(fixed), moves.corr(fixed.shift(-1))) > 0.25
