"""Money and levels keep their own units."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc

DAYS = pd.bdate_range("2021-01-04", periods=300, name="Date")
SHOCKS = np.random.default_rng(3).standard_normal(300)


def file_of(values, header, days=DAYS):
    return pd.Series(values, days, name=header).to_csv().encode()


def test_money_is_kept_as_it_is():
    amounts = (5000 * SHOCKS).round(2)
    data = dc.read_returns(file_of(amounts, "Book"), kind="pnl")
    assert (data.kind, data.unit, data.prices, data.in_amounts) == ("pnl", None, None, True)
    assert data.returns.tolist() == amounts.tolist()
    assert data.between("2021-01-06", "2021-01-08").returns.tolist() == amounts[2:5].tolist()
    assert not data.notes


def test_levels_become_differences_and_may_pass_zero():
    levels = (0.05 * SHOCKS.cumsum()).round(3)
    levels = levels - levels[100]
    data = dc.read_returns(file_of(levels, "Close"), kind="levels")
    assert (data.kind, data.unit, data.in_amounts) == ("levels", None, True)
    assert data.prices.to_numpy() == pytest.approx(levels)
    assert data.returns.to_numpy() == pytest.approx(np.diff(levels))
    cut = data.between("2021-01-06", "2021-01-08")
    assert cut.returns.to_numpy() == pytest.approx(np.diff(levels[2:5]))


@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
def test_the_notes_on_amounts_do_not_depend_on_their_scale(scale):
    amounts = scale * SHOCKS
    amounts[50] = -40 * scale
    notes = dc.read_returns(file_of(amounts, "Book"), kind="pnl").notes
    assert notes == ("Moves of over 12 times the usual size: 2021-03-15. They were kept as they are.",)


def test_oil_keeps_its_worst_day_as_levels(real_data):
    path = real_data / "series" / "WTI.csv"
    assert any('"levels"' in warning for warning in dc.read_returns(path).warnings)
    changes = dc.read_returns(path, kind="levels").returns
    assert changes.idxmin() == pd.Timestamp("2020-04-20")
    assert changes.min() < -55
