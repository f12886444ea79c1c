"""Yields and prices at or below zero, through a fund's daily run."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from tests.fake_yahoo import Listing, random_closes
from tests.workspaces import fund, one, workspace

OIL = random_closes(420, seed=4)
DAYS = OIL.index
BILLS = pd.Series(0.3 + np.random.default_rng(5).normal(0, 0.01, 420).cumsum(), DAYS)
BILLS -= BILLS.iloc[-60:].nsmallest(4).iloc[-1]  # Some recent days are below zero, and one is zero.
WITH_BILLS = (
    "Name,Symbol,Kind,Amount,Proxy,Duration\nOIL,OIL,security,1000,,\nBill,,bond,9000,^IRX,0.25\n"
)


@pytest.fixture(params=["yahoo", "prices.csv"])
def fund_on(request, tmp_path, yahoo):
    """Makes a workspace whose prices come from the made-up Yahoo, or from a file."""

    def make(prices, sheet):
        yahoo.listings.update({name: Listing(closes) for name, closes in prices.items()})
        space = workspace(tmp_path / "funds", fund(prices=request.param), prices=pd.DataFrame(prices))
        (tmp_path / "funds" / "held.csv").write_text(sheet, encoding="utf-8")
        return space

    return make


def test_a_yield_below_zero_is_no_fault(fund_on):
    entry = one(fund_on({"OIL": OIL, "^IRX": BILLS}, WITH_BILLS))
    assert entry.status == "ok" and not any("at-zero" in note.code for note in entry.notes)


def test_a_yield_keeps_every_level_in_the_saved_download_too(yahoo):
    yahoo.listings["^IRX"] = Listing(BILLS)
    for source in ("Yahoo Finance", "saved Yahoo download"):
        data = dc.fetch_prices(["^IRX"])["^IRX"]
        assert data.source == source and data.prices.tolist() == pytest.approx(BILLS.tolist())
        yahoo.listings.clear()


@pytest.mark.parametrize(
    ("place", "day", "status"),
    [(100, None, "ok"), (400, None, "incomplete"), (100, DAYS[300], "incomplete")],
)
def test_a_negative_price_is_a_fault_only_while_it_is_recent(fund_on, place, day, status):
    space = fund_on({"OIL": OIL.mask(DAYS[place] == DAYS, -12.0)}, "Ticker,Amount\nOIL,1000\n")
    entry = one(space, day)
    assert entry.status == status
    assert [note.serious for note in entry.notes if note.code.endswith("prices-at-zero")] == [True]


def test_a_period_weighs_a_negative_price_by_its_own_end():
    data = dc.read_returns(OIL.mask(DAYS[100] == DAYS, -12.0).rename("Close").to_csv().encode())
    assert data.warnings and not data.faults and not data.suspects
    assert data.between(end=DAYS[350]).faults and not data.between(end=DAYS[351]).faults
    assert not data.between(end=DAYS[99]).warnings and not data.without(DAYS[100]).warnings
