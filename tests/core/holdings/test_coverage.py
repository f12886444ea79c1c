"""How much of a book the figures include, and which prices stand for its positions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_core.basics.notes import FAULT
from dar_core.holdings.book import assemble
from dar_core.holdings.positions import Holding
from dar_core.market.yahoo import many
from dar_core.runs.loader import Loader
from dar_core.runs.runner import Runner
from tests.fake_yahoo import Listing, random_closes

PRICES = pd.DataFrame({name: random_closes(300, seed=seed) for seed, name in enumerate(["A", "B"])})
LAST = PRICES["A"].iloc[-1]


def share(name, size, price=None, currency=None, symbol=""):
    return Holding(name, name if symbol == "" else symbol, "security", size, currency, price, name)


def sheet(*rows, measure="amount"):
    return dc.Positions({row.asset: row.size for row in rows if row.asset}, measure, holdings=rows)


def coded(book, code):
    (found,) = (note for note in book.notes if note.code == code)
    return found


@pytest.mark.parametrize(("measure", "unit", "value"), [("amount", 1, None), ("weight", 1e-3, 1000)])
def test_all_but_cash_counts_towards_the_coverage(measure, unit, value):
    rows = (
        share("A", 150 * unit),
        share("B", -50 * unit),
        share("GONE", -100 * unit),
        Holding("ESZ4", None, "future", -600 * unit),
        Holding("A", None, "option", 4 * unit, notional=100 * unit),
        Holding("USD", None, "cash", 5000 * unit),
    )
    book = assemble(PRICES, sheet(*rows, measure=measure), value)
    assert (book.coverage, book.gross, book.missing) == pytest.approx((0.2, 200, 800))
    assert list(book.left_out) == ["ESZ4", "GONE", "A (option)"] and "Futures" in book.left_out["ESZ4"]
    assert "20.0% of the portfolio: 200 of 1,000 gross" in coded(book, "coverage")


def test_cash_is_no_risk_and_no_warning():
    book = dc.portfolio(PRICES, sheet(share("A", 5), Holding("Cash", None, "cash", 95)))
    assert (book.coverage, book.left_out, book.warnings) == (1, {}, ())


def test_a_quantity_without_prices_counts_at_the_sheets_price_or_is_unknown():
    priced = assemble(PRICES, sheet(share("A", 3), share("X.L", 10, 2500, "GBX"), measure="quantity"))
    assert priced.coverage == pytest.approx(3 * LAST / (3 * LAST + 250))
    unknown = assemble(PRICES, sheet(share("A", 3), share("X", 10), measure="quantity"))
    assert unknown.coverage is None and "%" not in coded(unknown, "coverage")
    worthless = assemble(PRICES, sheet(share("A", 3), Holding("ESZ4", None, "future", 0.0)))
    assert worthless.coverage is None and "unknown share" in coded(worthless, "coverage")


def test_the_coverage_stands_beside_every_forecast():
    book = assemble(PRICES, sheet(share("A", 1e9), share("X", 1)))
    for data in (book.pnl, book.returns):
        (note,) = dc.backtest(data, dc.EWMA()).calibrated().over(5).next_warnings
        assert (note.code, note.weight) == ("coverage", FAULT) and "over 99.9%" in note
        with pytest.warns(dc.DataWarning, match="The figures cover") as caught:
            dc.forecast(data, dc.EWMA())
        assert len(caught) == 1


def test_a_kept_run_does_not_keep_another_books_coverage():
    kept = {}

    def take(step):
        if step.key not in kept:
            kept[step.key] = step.work(None)
        return kept[step.key]

    def run(held):
        spec = dc.Spec(dc.FromPositions(held, "sample"), dc.EWMA(), since="2021")
        return Runner(spec, Loader().subject(spec), take=take).assess()

    part, whole = run({"KO": 1, "X": 3}), run({"KO": 1})
    assert "25.0%" in part.backtest.next_warnings[0] and not whole.backtest.next_warnings
    assert not part.warnings, "the data's own warnings are not listed again"


def test_yahoo_is_asked_by_symbol_and_never_for_a_guess(yahoo, monkeypatch):
    monkeypatch.setattr(many, "PAUSE", 0)
    yahoo.listings = {"HAL.NS": Listing(PRICES["A"]), "HAL": Listing(PRICES["B"])}
    yahoo.listings["TCI"] = Listing(PRICES["B"])
    held = sheet(share("HAL", 30, symbol="HAL.NS"), share("TCI", 10, symbol=None))
    loaded = Loader().subject(dc.Spec(dc.FromPositions(held))).book
    for book in (loaded, assemble(dc.fetch_prices(held), held)):
        np.testing.assert_allclose(book.pnl.returns, 30 * PRICES["A"].pct_change().dropna())
        assert book.coverage == 0.75 and "Yahoo's symbol" in book.left_out["TCI"]


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize(
    ("name", "symbol", "labels"),
    [
        ("BRK.B", "", ["BRK-B", "BRK-A"]),
        ("brk/b", None, ["BRK.B", "BRKB.L"]),
        ("Merck", "MRK.DE", ["mrk.de", "MRK"]),
        ("MRK", "MRK.DE", ["MRK.DE", "MRK"]),
        ("Apple", "AAPL", ["Apple", "AAPL"]),
    ],
)
def test_a_series_is_found_by_name_symbol_or_spelling(name, symbol, labels, from_file):
    prices, held = PRICES.set_axis(labels, axis=1), sheet(share(name, 1, symbol=symbol))
    book = dc.portfolio(dc.read_prices(prices.to_csv().encode(), held) if from_file else prices, held)
    np.testing.assert_allclose(book.pnl.returns, PRICES["A"].pct_change().dropna())


def test_a_misspelt_name_gets_its_likely_one():
    prices, held = dc.sample_prices()["2022":], sheet(share("KO", 1), share("APPL", 1), share("KOF", 1))
    sampled = Loader().subject(dc.Spec(dc.FromPositions(held, "sample"))).book
    read = dc.read_prices(prices.to_csv().encode(), held)
    for book in (assemble(prices, held), assemble(read, held), sampled):
        assert "Did you mean “AAPL”?" in book.left_out["APPL"] and "mean" not in book.left_out["KOF"]


@pytest.mark.parametrize(
    ("symbol", "source", "price", "currency", "parts", "warned"),
    [
        ("X.L", "GBp", None, None, 100, False),
        ("X.L", "GBp", 1, "GBP", 100, False),
        ("X.L", "USD", None, None, 1, False),
        ("X.JO", "ZAc", 0.01, "ZAR", 100, False),
        ("X.TA", "ILA", None, None, 100, False),
        ("X.KW", "KWF", None, None, 1000, False),
        ("X", "USX", None, None, 100, False),
        ("X.L", None, None, None, 100, True),
        ("X.L", None, 0.01, None, 100, False),
        ("X.L", None, 1, "GBX", 100, False),
        ("X.L", None, 1, "GBP", 1, False),
        ("X.L", None, 100, "GBX", 1, False),
        ("X", None, 0.01, "GBP", 100, False),
        ("X", None, 0.01, None, 100, True),
        ("X", "USD", 100, None, 1, True),
        ("X", "USD", 0.01, None, 1, True),
    ],
)
def test_shares_in_pence_are_not_a_hundred_times_too_large(
    symbol, source, price, currency, parts, warned
):
    data = replace(dc.read_returns(PRICES["A"].rename("Close").to_csv().encode()), currency=source)
    held = sheet(share(symbol, 7, price and price * LAST, currency), measure="quantity")
    book = dc.portfolio({symbol: data}, held)
    assert book.amounts[symbol] == pytest.approx(7 * LAST / parts)
    assert bool(book.warnings) == warned


def test_a_price_that_is_not_the_sheets_is_warned_of_with_both():
    older = PRICES["B"].iloc[-200]
    book = dc.portfolio(PRICES, sheet(share("A", 5, 4321.5, "INR"), share("B", 5, older)))
    assert list(book.price_doubts) == ["A"] and book.last_prices["A"] == LAST
    note = coded(book, "price-differs")
    assert note.serious and "4,321.50 INR" in note and f"{LAST:.2f}" in note
