"""A future is known by its code, its exchange and its sector."""

import pytest

import dar_core as dc
from tests.core.holdings.test_as_held import PRICES, book_of, notes

LAST = {"^N225": 30_000, "HG=F": 4.0, "ZS=F": 1400, "ZS": 110, "KC": 9, "ZN=F": 112, "ZNH23.CBT": 112}
MARKET = PRICES.assign(**{name: last * PRICES["AAA"] / 200 for name, last in LAST.items()})


def future(name, exchange="", price="", multiplier="", underlying=""):
    sheet = (
        "Ticker,Type,Quantity,Exchange,Price,Multiplier,Underlying | AAA,Stock,1,NYSE,,,"
        f" | {name},Future,2,{exchange},{price},{multiplier},{underlying}"
    )
    return book_of(sheet, None, MARKET)


@pytest.mark.parametrize(
    ("row", "notional"),
    [
        (("NKH3", "SGX"), 500 * 30_000),
        (("NKH3", "Osaka Exchange"), 1000 * 30_000),
        (("NKH3 Index",), 1000 * 30_000),
        (("NKH3", "", "", 500), 500 * 30_000),
        (("ESH3", "Index And Options Market"), 50 * 5000),
        (("MESH3", "GLOBEX"), 5 * 5000),
        (("HGH3 Comdty", "", 400.5), 25_000 * 4),
        (("HGH3 Comdty", "", 400.5, 250), 25_000 * 4),
        (("HGH3", "COMEX", 4.01), 25_000 * 4),
        (("ZSH3", "CBOT", 14.1, 5000, "ZS"), 5000 * 14),
        (("ZSH3", "CBOT", 1410, 50, "ZS"), 5000 * 14),
        (("ZN=F",), 1000 * 112),
        (("ZN=F", "", "", 1000), 1000 * 112),
        (("ZS=F",), 5000 * 14),
        (("ZNH23.CBT",), 1000 * 112),
    ],
)
def test_a_contract_has_its_exchanges_size(row, notional):
    book = future(*row)
    assert book.amounts[row[0]] == pytest.approx(2 * notional) and book.value == pytest.approx(200)
    assert {note.code for note in book.warnings} <= {"mixed-currencies", "pence"}


@pytest.mark.parametrize(
    ("row", "code"),
    [
        (("YMZ6 Comdty",), "unknown-contract"),
        (("MESZ6 Index",), "unknown-contract"),
        (("BZZ6 Index",), "unknown-contract"),
        (("MESZ6", "ICE Futures U.S.", 5000), "unknown-contract"),
        (("ESZ6", "Taifex"), "unknown-contract"),
        (("NKH3",), "no-multiplier"),
        (("HGH3", "DGCX", 4.0), "no-multiplier"),
        (("KCH3", "NYBOT", 165, 375, "KC"), "other-contract"),
    ],
)
def test_a_code_that_its_exchange_or_its_sector_does_not_confirm_is_left_out(row, code):
    assert future(*row).left_out[row[0]].code == code


def test_a_root_that_cannot_be_checked_against_a_price_is_warned_of():
    assert notes(future("KCH3", "NYBOT", "", 375, "KC"))["underlying-assumed"].serious


def test_yahoos_future_of_an_unknown_size_is_no_share():
    book = book_of("Ticker,Quantity | AAA,1 | KC=F,2", None, MARKET.assign(**{"KC=F": MARKET["KC"]}))
    assert book.left_out["KC=F"].code == "no-multiplier" and book.coverage is None


@pytest.mark.parametrize(
    ("price", "multiplier"), [(400, ""), (4, ""), (400, 250), (400, 25_000), (4, 25_000)]
)
@pytest.mark.parametrize("value", [150, 200_000])
def test_copper_in_cents_or_in_dollars_has_one_notional(price, multiplier, value):
    sheet = (
        "Ticker,Type,Quantity,Price,Multiplier,Market Value (USD)\nAAA,Stock,10,200,,2000\n"
        f"HGH3 Comdty,Future,2,{price},{multiplier},{value}\n"
    )
    held = dc.read_positions(sheet.encode())
    assert held.holdings[1].size == pytest.approx(200_000) and not held.warnings


def test_a_notional_that_the_sheet_has_left_in_its_own_currency_is_converted():
    sheet = (
        "Symbol,Type,Currency,Multiplier,Quantity,Price,Value | BBB.DE,Stock,EUR,1,100,50,5000"
        " | ESH3,Future,USD,50,2,5000,500000"
    )
    assert book_of(sheet, "EUR").amounts.to_list() == pytest.approx([5000, 400_000])


@pytest.mark.parametrize(("currency", "is_doubted"), [("GBP", True), ("USD", False), ("EUR", False)])
def test_a_currency_that_is_neither_the_contracts_nor_the_base_is_warned_of(currency, is_doubted):
    book = book_of(f"Ticker,Type,Quantity,Currency | ESH3,Future,1,{currency}", "EUR")
    assert ("underlying-assumed" in notes(book)) == is_doubted
