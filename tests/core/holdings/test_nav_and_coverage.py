"""The NAV, the exposure and the coverage, with derivatives and with trades."""

import pickle

import numpy as np
import pytest

import dar_core as dc
from dar_app.output.positions_file import positions_csv
from tests.core.holdings.test_as_held import MOVES, PRICES, RATES, book_of, notes, same
from tests.workspaces import DAYS, fund, one, workspace

WITH_A_PAIR = PRICES.assign(**{"EURUSD=X": RATES["USD"].shift()})


@pytest.mark.parametrize(
    ("sheet", "nav"),
    [
        ("Ticker,Type,Amount,Proxy | AAA,Stock,1000, | Hedge,Forward,-900,EURUSD=X", 1000),
        ("Name,Symbol,Kind,Amount,Proxy | AAA,AAA,security,1000, | X,,other,-900,EURUSD=X", 1000),
        (
            "Ticker,Type,Market Value,Notional,Proxy | AAA,Stock,1000,1000, | X,Fwd,-7,-900,EURUSD=X",
            993,
        ),
        ("Ticker,Type,Market Value,Notional,Proxy | AAA,Stock,1000,1000, | X,Swap,0,-900,SPX", 1000),
    ],
)
def test_a_forward_with_a_proxy_adds_only_its_market_value(sheet, nav):
    book = book_of(sheet, None, WITH_A_PAIR)
    assert book.amounts.to_list() == pytest.approx([1000, -900]) and book.value == pytest.approx(nav)
    downloaded = positions_csv(book.recipe.positions).replace("\n", " | ")
    assert book_of(downloaded, None, WITH_A_PAIR).amounts.equals(book.amounts)


def test_a_forward_whose_market_value_is_taken_for_its_notional_is_warned_of():
    book = book_of("Ticker,Type,Market Value,Proxy | AAA,Stock,1000, | X,Forward,-7,SPX", None)
    assert notes(book)["exposure-unknown"].positions == ("X",)


@pytest.mark.parametrize(
    ("row", "coverage"),
    [
        ("X,Forward,-1,-3000,EUR,,", 0.25),
        ("X,Swap,0,3000,EUR,,", 0.25),
        ("X,Swap,,3000,EUR,,", 0.25),
        ("X,Option,5,3000,EUR,,", 0.25),
        ("X,Future,0,3000,EUR,,", 0.25),
        ("X,Forward,-1,,EUR,,", None),
        ("X,Forward,-1,-1,EUR,,", None),
        ("X,Option,5,,EUR,,", None),
        ("X,Forward,0,,EUR,,", None),
        ("X,Forward,-1,-3000,JPY,,", None),  # Nothing shows whether that is yen or euros.
    ],
)
def test_a_derivative_that_is_left_out_counts_at_its_notional_or_leaves_the_coverage_unknown(
    row, coverage
):
    header = "Ticker,Type,Market Value (EUR),Notional,Currency,A,B"
    book = book_of(f"{header} | BBB.DE,Stock,1000,1000,EUR,, | {row}")
    assert book.coverage == coverage and notes(book)["coverage"].positions == ("X",)


def test_notionals_in_each_rows_currency_are_converted_as_the_shares_are():
    sheet = "Ticker,Type,Value (EUR),Notional,Currency | AAA,Stock,800,1000,USD | X,Swap,1,-1000,USD"
    assert book_of(sheet).coverage == pytest.approx(0.5)


def verdict_of(sheet):
    rows = dc.read_positions(sheet.replace(" | ", "\n").encode())
    prices = dc.sample_prices().loc["2012":"2017"]
    book = dc.run(dc.Spec(dc.FromPositions(rows, "sample"), since="2012", until="2017")).book
    assert len(book.pnl.returns) == len(prices) - 1
    return dc.backtest(book.pnl, dc.PooledDAR(), refit_every=500, calibrate=True).verdict()


def test_a_book_whose_main_risk_is_left_out_gets_no_bare_pass():
    whole = "Name,Symbol,Kind,Amount,Proxy,Delta | KO,KO,security,1000,, | JNJ,JNJ,security,1000,,"
    assert verdict_of(whole).headline == "The model passes its backtest."
    small = verdict_of(f"{whole} | GONE,GONE,security,10,,")
    assert small.tone == "good" and "on the positions that it covers" in small.headline
    unsized = verdict_of("Ticker,Amount | KO,1000 | JNJ,1000 | XOM,")
    assert unsized.tone == "fair" and "XOM" in unsized.headline
    for rows, risk in (
        ("GONE,GONE,security,900,,", "left out"),
        ("Swap,,other,1,,", "left out"),
        ("Call,,option,-5000,KO,0.1 | Put,,option,-5000,KO,-0.1", "curvature"),
    ):
        verdict = verdict_of(f"{whole} | {rows}")
        assert verdict.tone == "fair" and "main risk" in verdict.headline and risk in verdict.headline


ROWS = {
    "AAA": "AAA,AAA,security,{},USD,,,,,",
    "CCC.L": "CCC.L,CCC.L,security,{},GBp,,,,,",
    "ESZ4": "ESZ4,,future,{},USD,,,,,",
    "B 2030": "B 2030,,bond,{},USD,95,DGS10,7,,",
    "Put": "Put,,option,{},USD,6,AAA,,-0.4,100",
    "Dollars": "Dollars,,cash,{},USD,,,,,",
}
# The exposure of one unit, in euros.
UNITS = {"AAA": 160, "CCC.L": 31.25, "ESZ4": 200_000, "B 2030": 0.76, "Put": -6400, "Dollars": 0.8}


def book_in(measure, sizes, **more):
    header = f"Name,Symbol,Kind,{measure},Currency,Price,Proxy,Duration,Delta,Multiplier,Base currency"
    rows = [f"{row.format(size)},USD" for row, size in zip(ROWS.values(), sizes, strict=True)]
    return book_of(" | ".join([header, *rows]), "EUR", currencies={"BBB.DE": "EUR"}, **more)


@pytest.mark.parametrize("seed", range(12))
def test_no_trade_changes_the_nav_and_each_changes_its_own_exposure(seed):
    random = np.random.default_rng(seed)
    measure, more = [("Amount", {}), ("Quantity", {}), ('"Weight, %"', {"value": 5e6})][seed % 3]
    book = book_in(
        measure, random.integers(1, 60, len(ROWS)) * random.choice([1, -1], len(ROWS)), **more
    )
    names = random.choice([*ROWS, "BBB.DE"], 4, replace=False)
    counts = dict(zip(names, random.integers(61, 90, 4) * random.choice([1, -1], 4), strict=True))
    in_money = {name: count * {**UNITS, "BBB.DE": 50}[name] for name, count in counts.items()}
    for trades in in_money, {name: dc.Quantity(count) for name, count in counts.items()}:
        after = book.after(trades)
        assert after.value == pytest.approx(book.value, rel=1e-9)
        change = after.amounts.sub(book.amounts, fill_value=0)
        assert change.to_dict() == pytest.approx(
            dict.fromkeys(book.amounts.index, 0) | in_money, abs=1e-4
        )


@pytest.mark.parametrize("download", [False, True])
def test_a_trade_counts_contracts_where_the_sheet_has_their_multiplier(download):
    sheet = "Name,Type,Quantity,Underlying,Multiplier | Hedge,Future,-2,SPX,50"
    if download:
        sheet = positions_csv(book_of(sheet, None).recipe.positions).replace("\n", " | ")
    assert book_of(sheet, None).after({"Hedge": dc.Quantity(-1)}).net == pytest.approx(-750_000)


def test_a_quantity_of_what_has_no_price_is_refused():
    book = book_of("Name,Amount,Proxy | Private fund,1000,AAA", None)
    with pytest.raises(dc.DataError, match="Give the trade in money"):
        book.after({"Private fund": dc.Quantity(5)})


def test_a_spec_keeps_its_quantities_and_gives_them_in_money():
    spec = dc.Spec(
        dc.FromPositions({"KO": 1e5}, "sample"), dc.EWMA(), trades={"JPM": dc.Quantity(-100)}
    )
    assert dc.Spec.from_json(spec.to_json()) == spec
    ((name, money),) = dc.run(spec).subject.trades
    assert (name, money) == ("JPM", pytest.approx(-100 * dc.sample_prices()["JPM"].iloc[-1]))


def test_a_trade_in_a_book_of_dollars_brings_no_warning_on_currencies():
    book = book_of(
        "Ticker,Quantity,Currency | AAA,10,USD | ESZ4,1,USD", None, PRICES.assign(NEW=PRICES["SPX"])
    )
    assert not book.warnings and not book.after({"NEW": 1000}).warnings
    in_euros = book_of("Ticker,Quantity,Currency | BBB.DE,10,EUR", None)
    assert "mixed-currencies" in notes(in_euros.after({"AAA": 1000}))


def test_a_funds_book_can_trade_any_name_in_its_file_of_prices(tmp_path):
    space = workspace(tmp_path, fund(), held={"KO": 1e5})
    one(space, DAYS[-1])
    book = pickle.loads(pickle.dumps(dc.run(space.spec("F")).book))
    assert book.after({"XOM": 5000}).amounts.to_dict() == {"KO": 1e5, "XOM": 5000}
    assert book.best_hedge("XOM") < 0
    with pytest.raises(dc.DataError, match="no series of that name"):
        book.after({"NONE": 1})


@pytest.mark.parametrize(
    ("row", "currency"),
    [
        ("Sterling Bank deposit,USD", None),
        ("Euro Pacific sweep,USD", None),
        ("Sterling Bank deposit,", "GBP"),
        ("Pound Sterling,USD", "GBP"),
        ("EUR CASH,USD", "EUR"),
    ],
)
def test_a_word_in_the_name_of_cash_does_not_override_its_stated_currency(row, currency):
    book = book_of(
        f"Name,Currency,Symbol,Kind,Amount | AAA,USD,AAA,security,5 | {row},,cash,900", "USD"
    )
    assert book.exposures.table["currency"].tolist()[1:] == ([currency] if currency else [])


def test_a_bonds_face_value_is_no_number_of_units_at_its_own_prices():
    prices = PRICES.assign(XS0000000017=PRICES["AAA"] / 2.5, AGG=PRICES["AAA"] / 2)
    book = book_of("Name,Symbol,Kind,Quantity | XS0000000017,,bond,1000 | AGG,,bond,10", None, prices)
    assert book.amounts.to_list() == pytest.approx([800, 1000])


def test_a_bond_under_its_issuers_ticker_does_not_move_with_the_share():
    sheet = "Ticker,Coupon,Maturity,Market Value,Duration,Currency | AAA,3,2031-05-15,1000,7,USD"
    same(book_of(sheet, "USD").pnl.returns, -70 * PRICES["DGS10"].diff().iloc[1:])


@pytest.mark.parametrize("read", [False, True])
@pytest.mark.parametrize(
    ("header", "price", "warning"),
    [
        ("AAA", "", "listing-assumed"),
        ("AAA", 9, "price-differs"),
        ("AAA", 200, None),
        ("AAA.DE", "", None),
    ],
)
def test_a_symbol_with_an_exchange_takes_no_other_listing_in_silence(header, price, warning, read):
    sheet = f"Name,Symbol,Kind,Amount,Price,Base currency | AAA,AAA.DE,security,1000,{price},EUR"
    prices = PRICES[["AAA"]].set_axis([header], axis=1)
    if read:
        held = dc.read_positions(sheet.replace(" | ", "\n").encode())
        prices = dc.read_prices(prices.to_csv().encode(), held)
    book = book_of(sheet, "EUR", prices)
    same(book.pnl.returns, 1000 * MOVES["AAA"])
    assert [note.code for note in book.warnings] == ([warning] if warning else [])


@pytest.mark.parametrize("kind", ["Swap", "Future"])
@pytest.mark.parametrize("gain", [-30, 30])
@pytest.mark.parametrize(("side", "notional"), [("Short", 900), ("", -900), ("Long", 900)])
def test_a_derivatives_side_and_its_gain_each_keep_their_own_sign(kind, gain, side, notional):
    if side == "Long" and gain < 0:
        side = ""  # The reader refuses a long row with a negative size.
    sheet = (
        "Ticker,Type,Side,Market Value,Notional,Proxy | AAA,Stock,Long,1000,1000,"
        f" | SPX,Stock,Long,500,500, | X,{kind},{side},{gain},{notional},SPX"
    )
    book = book_of(sheet, None)
    assert book.amounts["X"] == pytest.approx(-900 if side == "Short" else notional)
    assert book.value == pytest.approx(1500 + gain * (kind == "Swap"))


def test_a_swap_in_units_counts_at_its_price_and_adds_nothing_to_the_nav():
    book = book_of("Ticker,Type,Quantity,Price,Proxy | AAA,Stock,10,200, | X,CFD,-3,5000,SPX", None)
    assert book.amounts["X"] == pytest.approx(-15_000) and book.value == pytest.approx(2000)


@pytest.mark.parametrize(
    ("row", "is_asset"),
    [
        ("Index Swap UCITS ETF,,other,500,SPX", True),
        ("Euro time deposit,,other,500,EURUSD=X", True),
        ("Index swap,,other,500,SPX", False),
    ],
)
def test_no_row_leaves_the_nav_on_a_guess_without_a_warning(row, is_asset):
    book = book_of(f"Name,Symbol,Kind,Amount,Proxy | AAA,AAA,security,1000, | {row}", None, WITH_A_PAIR)
    assert book.value == 1000 + 500 * is_asset and ("notional-assumed" in notes(book)) != is_asset


@pytest.mark.parametrize("header", ["Name,Symbol,Kind,Amount", "Ticker,Sector,Type,Market Value"])
def test_a_stated_notional_sizes_a_future_and_an_option(header):
    sheet = (
        f"{header},Notional,Proxy,Delta | AAA,AAA,security,1000,1000,, | F,,future,0,-2000,SPX,"
        " | O,,option,20,500,AAA,-0.3"
    )
    book = book_of(sheet, None)
    assert book.amounts.to_list() == pytest.approx([1000, -2000, -150]) and book.value == 1020
    assert [note.code for note in book.warnings] == ["as-option"]


@pytest.mark.parametrize("header", ["Name,Symbol,Kind,Amount", "Ticker,Sector,Type,Market Value"])
@pytest.mark.parametrize("kind", ["future", "swap"])
def test_a_notional_without_its_sign_does_not_turn_a_short_into_a_long(header, kind):
    kind = "other" if kind == "swap" and "Kind" in header else kind
    book = book_of(
        f"{header},Notional,Proxy | AAA,AAA,security,1000,1000, | X,,{kind},-2000,2000,SPX", None
    )
    assert book.amounts["X"] == -2000 and book.value == 1000


def test_a_future_whose_size_is_not_its_notional_is_warned_of():
    book = book_of("Name,Symbol,Kind,Amount,Notional,Proxy | F,,future,600000,-2000000,SPX", None)
    assert book.net == 600_000 and notes(book)["notional-differs"].serious


def test_a_swap_in_units_allows_for_its_multiplier_and_for_pence():
    sheet = "Ticker,Type,Quantity,Price,Proxy,Multiplier | X,CFD,10,2500,CCC.L,5"
    book = book_of(sheet, "GBP")
    assert book.net == pytest.approx(1250) and notes(book)["size-assumed"].serious


def test_a_new_name_with_later_prices_does_not_revalue_the_rest():
    prices = PRICES.assign(AAA=PRICES["AAA"].iloc[:-4])
    book = book_of("Ticker,Quantity,Currency | AAA,1000,USD", "EUR", prices)
    after = book.after({"BBB.DE": 5000})
    assert after.amounts.to_list() == pytest.approx([book.net, 5000])
    assert after.value == pytest.approx(book.value)
