"""Currencies, futures, bonds, options and proxies, against calculations by hand."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import dar_core as dc
from dar_app.output.positions_file import positions_csv
from dar_core.basics.notes import FAULT
from dar_core.holdings.assembly import PortfolioInputs
from dar_core.holdings.book import build
from dar_core.holdings.factors.scenarios import Moves
from dar_core.market.rates import Rates
from dar_core.market.yahoo import many
from dar_core.runs import loader
from tests.fake_yahoo import Listing

DAYS = pd.bdate_range("2021-01-04", periods=300)


def walk(seed, last, size=0.01):
    levels = np.exp(np.random.default_rng(seed).normal(0, size, len(DAYS)).cumsum())
    return pd.Series(last * levels / levels[-1], DAYS)


PRICES = pd.DataFrame(
    {
        "AAA": walk(1, 200),
        "BBB.DE": walk(2, 50),
        "CCC.L": walk(3, 2500),
        "SPX": walk(4, 5000),
        "DGS10": walk(5, 4, 0.015),
    }
)
RATES = pd.DataFrame({"EUR": 1.0, "USD": walk(6, 1.25, 0.005), "GBP": walk(7, 0.8, 0.004)})
MOVES = PRICES.pct_change().iloc[1:]
DOLLAR = (1 / RATES["USD"]).pct_change().iloc[1:]  # In euros.


def book_of(sheet, base="EUR", prices=PRICES, rates=RATES, **more):
    held = dc.read_positions(sheet.replace(" | ", "\n").encode())
    return build(
        PortfolioInputs(prices, held, base=base, **more), lambda: Rates(rates, "made-up rates")
    )


def notes(book):
    return {note.code: note for note in book.notes}


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-7)


@pytest.mark.parametrize("base", ["EUR", "USD", "GBP"])
def test_real_prices_in_three_bases_equal_a_direct_calculation(real_data, base):
    world = real_data / "world"
    closes = pd.read_csv(world / "closes.csv", index_col=0, parse_dates=True)
    codes = json.loads((world / "currencies.json").read_text())
    ecb = pd.read_csv(world / "eurofxref-hist.zip", index_col=0, parse_dates=True).sort_index()
    ecb = ecb[["USD", "GBP", "CHF", "JPY", "AUD", "CAD"]].assign(EUR=1.0)
    amounts = pd.Series(np.linspace(-300_000, 1_100_000, len(closes.columns)), closes.columns)
    book = dc.portfolio(closes, amounts, base=base, currencies=codes, rates=ecb)
    daily = ecb.reindex(closes.dropna(how="all").index, method="ffill")
    in_base = pd.DataFrame(
        {name: closes[name].ffill() * daily[base] / daily[codes[name].upper()] for name in closes}
    )
    direct = in_base.dropna().pct_change().iloc[1:] @ amounts
    assert book.pnl.returns.index.equals(direct.index) and book.pnl.units.currency == base
    same(book.pnl.returns, direct)
    same(book.by_position.sum(axis=1), direct)


def test_a_book_that_is_all_in_its_base_is_unchanged_and_needs_no_rates():
    def no_rates():
        raise AssertionError("The rates were asked for.")

    held = dc.read_positions(b"Ticker,Amount,Currency\nAAA,700,USD\nSPX,-300,USD\nCash,50,USD\n")
    based, plain = (
        build(PortfolioInputs(PRICES, held, base="usd"), no_rates),
        dc.portfolio(PRICES, held),
    )
    assert based.pnl.returns.equals(plain.pnl.returns) and not based.warnings


def test_quantities_are_converted_from_pence_and_dollars_and_foreign_cash_counts():
    book = book_of("Ticker,Quantity,Currency | AAA,10,USD | CCC.L,40,GBX | Cash,500,USD | Cash,900,EUR")
    assert book.amounts.to_dict() == pytest.approx({"AAA": 1600, "CCC.L": 1250, "Cash (USD)": 400})
    same(book.by_position["CCC.L"], 1250 * (PRICES["CCC.L"] / RATES["GBP"]).pct_change().iloc[1:])
    same(book.by_position["Cash (USD)"], 400 * DOLLAR)
    assert book.coverage == 1 and "counts as a position" in notes(book)["cash"]
    assert pickle.loads(pickle.dumps(book)).amounts.equals(book.amounts)


def test_a_hedge_removes_the_currency_from_its_own_row_only():
    book = book_of("Ticker,Amount (EUR),Currency,FX Hedged | AAA,600,USD,yes | AAA,400,USD,no")
    same(book.pnl.returns, 600 * MOVES["AAA"] + 400 * ((1 + MOVES["AAA"]) * (1 + DOLLAR) - 1))


def test_a_sheets_base_is_used_and_its_amounts_are_converted_to_another():
    sheet = "Ticker,Value (USD),Currency | AAA,1000,USD | BBB.DE,500,EUR"
    assert book_of(sheet, None).base == "USD"
    assert book_of(sheet, "EUR").amounts.to_list() == pytest.approx([800, 400])


def test_a_sheet_that_does_not_say_what_its_amounts_are_in_gets_a_warning():
    one = book_of("Ticker,Amount,Currency | AAA,1000,USD")
    assert one.gross == pytest.approx(800) and notes(one)["amounts-converted"].serious
    two = book_of("Ticker,Amount,Currency | AAA,1000,USD | BBB.DE,500,EUR")
    assert two.gross == 1500 and notes(two)["amounts-in-base"].serious


def test_the_rate_moves_while_a_market_is_shut_but_adds_no_day():
    prices = PRICES.drop(DAYS[100])
    prices.loc[DAYS[200], "AAA"] = np.nan
    rates = RATES.drop(DAYS[50])
    book = book_of("Ticker,Amount (EUR),Currency | AAA,1000,USD | BBB.DE,1,EUR", "EUR", prices, rates)
    assert DAYS[100] not in book.pnl.returns.index and not book.warnings
    same(book.by_position.at[DAYS[200], "AAA"], 1000 * DOLLAR[DAYS[200]])
    same(book.by_position.at[DAYS[50], "AAA"], 1000 * MOVES.at[DAYS[50], "AAA"])
    assert book.traded.at[DAYS[200], "AAA"]


def test_no_currency_risk_is_missed_in_silence():
    sheet = "Ticker,Amount,Currency | AAA,300,USD | BBB.DE,100,EUR"
    assert notes(book_of(sheet, None))["mixed-currencies"].serious
    assert notes(book_of(sheet.replace("AAA", "Cash"), None))["mixed-currencies"].serious
    assert notes(book_of(sheet, rates=RATES.iloc[:-20]))["rates-missing"].weight == FAULT
    late = book_of(sheet, rates=RATES.iloc[100:])
    assert late.pnl.returns.index[0] == DAYS[101] and "rates-start" in notes(late)
    lacking = book_of(sheet.replace("USD", "TWD"))
    assert lacking.coverage == 0.25 and "file of rates" in lacking.left_out["AAA"]
    assert book_of(sheet.replace("USD", "TWD"), "TWD").coverage == 0.75
    with pytest.warns(dc.DataWarning, match="currency of “AAA” is not known"):
        dc.portfolio(PRICES, {"AAA": 1}, base="EUR")
    with pytest.raises(dc.DataError, match="no exchange rates for the base"):
        book_of(sheet, "XYZ")


@pytest.mark.parametrize(
    "sheet",
    [
        "Ticker,Quantity | ESZ4,-2",
        "Ticker,Quantity,Multiplier | ESZ4,-2,50",
        "Ticker,Amount | ESZ4,-400000",
        "Name,Type,Quantity,Underlying,Multiplier | Hedge,Future,-2,SPX,50",
        "Ticker,Quantity,Price,Currency,Value (EUR) | ESZ4,-2,5000,USD,6000 | AAA,10,200,USD,1600"
        " | BBB.DE,10,50,EUR,500",
    ],
)
def test_a_future_counts_at_its_notional_and_only_its_profit_is_converted(sheet):
    """Two contracts of 50 dollars a point at 5,000 are 500,000 dollars, or 400,000 euros."""
    book = book_of(sheet)
    key = book.recipe.positions.row_keys[0]
    same(book.by_position[key], -400_000 * MOVES["SPX"] * (1 + DOLLAR))


@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (0, 0.01), (-4, 1)])
def test_a_bond_moves_by_its_duration(shift, scale):
    """A rise of 10 basis points costs a bond of duration 8 0.8%. Yields may be below zero."""
    prices = PRICES.assign(DGS10=(PRICES["DGS10"] + shift) * scale)
    sheet = "Name,Type,Amount,Currency,Mod. Duration | T 4% 2034,Bond,1000000,USD,8"
    held = dc.read_positions(sheet.replace(" | ", "\n").encode())
    for given in (prices, dc.read_prices(prices.to_csv().encode(), held)):
        book = book_of(sheet, "USD", given)
        same(book.pnl.returns, -80_000 * PRICES["DGS10"].diff().iloc[1:])
    shock = Moves(pd.DataFrame({"^TNX": [0.001]}), pd.DataFrame())
    same(book.exposures.under(shock).total, [-8000])


@pytest.mark.parametrize(
    "sheet",
    [
        "Ticker,Type,Quantity,Underlying,Delta | AAA 190 Put,Option,5,AAA,-0.4",
        "Ticker,Type,Market Value,Price,Underlying,Delta | AAA 190 Put,Option,3000,6,AAA,-40%",
        "Ticker,Type,Notional,Price,Underlying,Delta | AAA 190 Put,Option,100000,6,AAA,-0.4",
        "Ticker,Quantity,Delta | AAA 250117P00190000,5,-0.4",
    ],
)
def test_an_option_counts_as_its_deltas_worth_of_the_underlying(sheet):
    """Five puts on 100 shares at 200, with a delta of -0.4, are a short of 40,000."""
    book = book_of(sheet, None)
    same(book.pnl.returns, -40_000 * MOVES["AAA"])
    assert notes(book)["as-option"].serious and "curvature" in notes(book)["as-option"]


@pytest.mark.parametrize(
    ("row", "mend"),
    [
        ("X Put,Option,100,,AAA,,", "Delta"),
        ("X Put,Option,100,,AAA,-0.4,", "Delta"),  # A premium, with no price to count the units.
        ("X Put,Option,100,6,AAA,0.4,", "-1 to 0 for a put"),
        ("X Put,Option,100,6,AAA,0,", "Delta is zero"),
        ("QQZ4,Future,100,,,,", "Proxy"),
        ("ESZ4,Future,100,1100,,,", "another contract"),
        ("B 2030,Bond,100,,DGS10,,", "Duration"),
        ("B 2030,Bond,100,,SPX,,7", "may be a yield or a fund's price"),
        ("B 2030,Bond,100,,,,7", "Proxy"),
        ("Swap 1,Swap,100,,,,", "Proxy"),
    ],
)
def test_what_cannot_be_modelled_lowers_the_coverage_and_names_the_column(row, mend):
    header = "Ticker,Type,Market Value,Price,Proxy,Delta,Duration"
    book = book_of(f"{header} | AAA,Stock,300,,,, | {row}", None)
    name, kind = row.split(",")[:2]
    assert mend in book.left_out[name] and book.left_out[name].positions == (name,)
    assert book.coverage == (None if kind in ("Option", "Swap") else 0.75)  # Those have no notional.


def test_a_proxy_moves_a_position_in_its_own_currency():
    book = book_of("Name,Amount (EUR),Currency,Proxy | Private fund,1000,USD,BBB.DE")
    same(book.pnl.returns, 1000 * ((1 + MOVES["BBB.DE"]) * (1 + DOLLAR) - 1))
    from_rates = book.exposures.from_rates(book.history.moves).total
    same(from_rates, 1000 * (1 + MOVES["BBB.DE"]) * DOLLAR)


def test_each_row_has_the_key_under_which_it_ends_up():
    book = book_of(
        "Name,Symbol,Kind,Amount,Currency | AAA,AAA,security,5, | AAA,,security,7, | AAA,,option,1,"
        " | X,X,security,2,USD | x,X,security,-2,",
        None,
    )
    keys = book.recipe.positions.row_keys
    assert list(book.amounts.index) == [keys[0]] and set(book.left_out) == set(keys[1:3])


def test_a_book_can_be_only_foreign_cash():
    same(book_of("Name,Amount (EUR),Currency | Cash,1000,USD", prices={}).pnl.returns, 1000 * DOLLAR)
    with pytest.raises(dc.DataError, match="choose a base"):
        book_of("Name,Amount,Currency | Cash,1000,USD | Cash,5,GBP", None)


def test_yahoos_exchange_rates_are_lined_up_beside_other_assets():
    prices = PRICES.assign(**{"EURUSD=X": RATES["USD"].shift()})
    beside = dc.portfolio(prices, {"EURUSD=X": 100, "AAA": 1}).by_position["EURUSD=X"]
    same(beside.iloc[:-1], 100 * RATES["USD"].pct_change().iloc[1:-1])
    alone = dc.portfolio(prices, {"EURUSD=X": 100}).pnl.returns
    same(alone, 100 * prices["EURUSD=X"].pct_change().dropna())


def test_a_book_reads_back_whole():
    held = dc.read_positions(
        b"Ticker,Type,Quantity,Currency,Underlying,Proxy,Duration,Delta,Hedged,Multiplier\n"
        b"AAA,Stock,10,USD,AAA,,,,yes,\nESZ4,Future,-2,USD,ES,,,,,50\n"
        b"AAA 190 Put,Option,5,USD,AAA,,,-0.425,,10\nB 2030,Bond,1000,USD,,DGS10,7.125,,,\n"
    )
    assert [row.proxy for row in held.holdings] == [None, "ES", "AAA", "DGS10"]
    assert dc.read_positions(positions_csv(held).encode()).holdings == held.holdings
    spec = dc.Spec(dc.FromPositions(held, base="EUR", rates=dc.FromFile("r.csv"), fill_history=True))
    assert dc.Spec.from_json(spec.to_json()) == spec


def test_the_loader_gets_underlyings_and_asks_for_rates_once(monkeypatch):
    asked = []
    monkeypatch.setattr(loader, "ecb_rates", lambda _: asked.append(1) or Rates(RATES, "made-up rates"))
    uploads = {"p.csv": PRICES.to_csv().encode(), "r.csv": b""}
    uploads["r.csv"] = (30 * RATES[["USD"]]).set_axis(["TWD"], axis=1).to_csv().encode()
    load = loader.Loader(uploads=uploads)
    for size in (100, 200):
        held = dc.read_positions(f"Ticker,Amount,Currency\nESZ4,4e5,USD\nCash,{size},TWD\n".encode())
        source = dc.FromPositions(held, dc.FromFile("p.csv"), base="EUR", rates=dc.FromFile("r.csv"))
        book = load.subject(dc.Spec(source)).book
        same(book.pnl.returns, 400_000 * MOVES["SPX"] * (1 + DOLLAR) + size * DOLLAR)
    assert len(asked) == 1


def test_yahoo_is_asked_for_underlyings_and_yields_and_its_rates_are_not_called_late(
    yahoo, monkeypatch
):
    monkeypatch.setattr(many, "PAUSE", 0)
    series = {"^GSPC": PRICES["SPX"], "^TNX": PRICES["DGS10"], "EURUSD=X": RATES["USD"]}
    yahoo.listings = {symbol: Listing(closes) for symbol, closes in series.items()}
    held = dc.read_positions(
        b"Name,Symbol,Kind,Quantity,Currency,Price,Duration\nESZ4,,future,1,USD,,\n"
        b"T 2034,,bond,1000,USD,95,8\nEuros,EURUSD=X,security,100,USD,,\n"
    )
    book = loader.Loader().subject(dc.Spec(dc.FromPositions(held))).book
    same(book.by_position["ESZ4"], 250_000 * MOVES["SPX"])
    same(book.by_position["T 2034"], -950 * 0.08 * PRICES["DGS10"].diff().iloc[1:])
    assert "fx-lined-up" in notes(book) and "asset-fx-day-late" not in notes(book)
