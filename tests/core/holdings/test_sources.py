"""Positions from sheets, and prices from files, Yahoo and the sample."""

import io
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.market.yahoo import many
from tests.fake_yahoo import Listing, random_closes

HELD = {"AAPL": 4000.0, "KO": -1500.0}


@pytest.mark.parametrize(
    ("text", "measure", "scale"),
    [
        ("ticker,amount\nAAPL,4000\nKO,-1500", "amount", 1),
        ("AAPL,4000\nKO,-1500", "amount", 1),
        ("Ticker\tValue\nAAPL\t4,000\nKO\t(1,500)\nTotal\t2,500", "amount", 1),
        ("SYMBOL;BETRAG\nAAPL;4.000\nKO;-1.500\n;2.500", "amount", 1),
        ("Ticker Amount\nAAPL 1000\nKO -1500\naapl 3000\nNet 2500", "amount", 1),
        (
            "My account\n\nName,Symbol,Qty,Price,Cost value,Market Value,% of account\n"
            'Apple,AAPL,20,200,1,"$4,000.00",70%\nCoca-Cola,KO,-30,50,1,"$1,500.00",30%\n'
            'Cash,Cash,,,,$12.00,\nAccount total,,,,,"$5,512.00",',
            "amount",
            1,
        ),
        ("Asset class,Asset,Side,Notional\nEquity,AAPL,Long,4000\nEquity,KO,SHORT,1500", "amount", 1),
        ("Ticker,Weight\nAAPL,0.4\nKO,-0.15", "weight", 1e-4),
        ("Ticker,Weight\nAAPL,40\nKO,-15", "weight", 1e-4),
        ("Ticker,Weight (%)\nAAPL,4\nKO,-1.5", "weight", 1e-5),
        ("AAPL,4%\nKO,-1.5%", "weight", 1e-5),
        ("Stock,Shares\nAAPL,4000\nKO,-1500", "quantity", 1),
        ('[{"ticker": "AAPL", "amount": 4000}, {"ticker": "KO", "amount": -1500}]', "amount", 1),
    ],
)
def test_the_sheets_that_people_keep(text, measure, scale):
    found = dc.read_positions(text.encode())
    assert found.measure == measure
    assert found.sizes == pytest.approx({name: scale * size for name, size in HELD.items()})


def test_a_workbook_with_tickers_that_look_like_other_things():
    sizes = {"7203": 5.0, "C": 2.0, "NET": 4.0, "NA": 1.0, "LOW": 3.0}
    pd.Series(sizes, name="Amount").rename_axis("Code").to_excel(file := io.BytesIO())
    assert dc.read_positions(file).sizes == sizes


def test_every_row_that_is_left_out_is_named():
    text = b"Ticker,Amount\nA,10\nB,\nC,5\nC,-5\n,77\nD,1\nTotal,99"
    found = dc.read_positions(text)
    assert found.sizes == {"A": 10, "D": 1}
    for words in ("no size: “B”", "zero, which carries no risk: “C”", "Line 6 has", "do not add up"):
        assert any(words in note for note in found.notes)


@pytest.mark.parametrize(
    ("text", "words", "answer"),
    [
        ("", "No positions", None),
        ("Date,Close\n2020-01-02,3\n2020-01-03,4", "No positions", None),
        ("Ticker,Amount\nA,1\nB,2 lots", "Line 3", None),
        ("Ticker,Amount\nA,1\nB,400,000\nC,3", "more cells", None),
        ("Ticker,Side,Amount\nA,Long,-1", "side “Long”", None),
        ("Ticker,Position\nA,2", "could hold", {"measure": "quantity"}),
        ("Ticker,Value EUR,Value USD\nA,1,2", "which column", {"size_column": "value usd"}),
    ],
)
def test_a_doubtful_sheet_is_refused(text, words, answer):
    with pytest.raises(dc.DataError, match=words):
        dc.read_positions(text.encode())
    if answer:
        assert dc.read_positions(text.encode(), **answer).sizes == {"A": 2}


def test_wide_and_long_files_give_the_samples_portfolio():
    prices = dc.sample_prices().iloc[-300:].copy()
    prices.iloc[[7, 90], 0] = np.nan
    long = prices.rename_axis(columns="Ticker").stack().dropna().rename("Close")
    for table in (prices, long):
        read = dc.read_prices(table.to_csv().encode(), ["aapl", "KO", "ZZZ"])
        with pytest.warns(dc.DataWarning, match="ZZZ"):
            book = dc.portfolio(read, HELD | {"ZZZ": 1})
        pd.testing.assert_series_equal(book.pnl.returns, dc.portfolio(prices, HELD).pnl.returns)


@pytest.fixture
def waits(monkeypatch):
    """A clock that moves only when it is slept on."""
    slept = []
    monkeypatch.setattr(many, "time", SimpleNamespace(sleep=slept.append, monotonic=lambda: sum(slept)))
    monkeypatch.setattr(many, "_next_turn", 0.0)
    return slept


def test_yahoo_is_paced_and_an_unknown_ticker_loses_no_other(yahoo, waits):
    yahoo.listings = {
        "A": Listing(random_closes(80)),
        "B": Listing(random_closes(80, seed=1), currency="EUR"),
    }
    found = dc.fetch_prices(["A", "TYPO", "not a ticker", "B"])
    assert waits == [0, many.PAUSE, many.PAUSE]
    with pytest.warns(dc.DataWarning):
        book = dc.portfolio(found, dict.fromkeys(found, 100))
    expected = sum(100 * listing.closes.pct_change().dropna() for listing in yahoo.listings.values())
    np.testing.assert_allclose(book.pnl.returns, expected)
    assert "no prices for such a ticker" in book.left_out["TYPO"]
    assert any("“A” in “USD” and “B” in “EUR”" in note for note in book.warnings)


def test_tickers_that_yahoo_does_not_know_share_one_reason(yahoo, waits):
    yahoo.listings = {"A": Listing(random_closes(80))}
    found = dc.fetch_prices(["A", "TYPO", "GONE"])
    with pytest.warns(dc.DataWarning):
        book = dc.portfolio(found, dict.fromkeys(found, 100))
    (note,) = (note for note in book.warnings if note.code == "position-left-out")
    assert "“TYPO” and “GONE”. Yahoo" in note and note.count("Yahoo") == 1


def test_a_yahoo_that_keeps_refusing_is_left_alone_and_saved_prices_stand_in(yahoo, waits):
    yahoo.listings = {"SAVED": Listing(random_closes(80), currency="CHF")}
    dc.fetch_returns("SAVED")
    yahoo.fault = (429, "Too Many Requests")
    found = dc.fetch_prices([*"ABCDEF", "SAVED"])
    assert len(waits) == 3 and min(waits[1:]) >= 5
    assert all("rate limit" in str(found[name]) for name in "ABCDEF")
    assert (found["SAVED"].source, found["SAVED"].currency) == ("saved Yahoo download", "CHF")
