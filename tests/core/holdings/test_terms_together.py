"""Sheets on which currencies, derivatives, bonds and shocks meet, against figures by hand."""

import pytest

from tests.core.holdings.test_as_held import book_of, notes


@pytest.mark.parametrize(
    ("rows", "in_euros"),
    [
        (
            "AAA,Stock,10,200,2000,USD | T 4% 2034,Bond,1000,95,950,USD | ESZ4,Future,1,5000,70,USD",
            2000 / 1.25,
        ),
        ("AAA,Stock,10,200,2000,USD | BBB.DE,Stock,10,50,625,EUR", 2000 / 1.25),
        ("CCC.L,Stock,100,2500,2500,GBP", 2500 / 0.8),
        ("AAA,Stock,10,200,1600,USD | BBB.DE,Stock,10,50,500,EUR", 1600),
    ],
)
def test_quantities_and_prices_show_the_currency_of_the_values(rows, in_euros):
    book = book_of(f"Ticker,Type,Quantity,Price,Market Value,Currency | {rows}", "EUR")
    assert book.amounts.iloc[0] == pytest.approx(in_euros)


def test_a_multiplier_on_a_row_that_is_read_as_a_share_gets_a_warning():
    book = book_of("Ticker,Quantity,Multiplier | AAA,100,1 | SPX,-2,50", None)
    said = notes(book)["multiplier-unused"]
    assert said.serious and "SPX" in said and "AAA" not in said
    sheet = "Ticker,Kind,Quantity,Multiplier,Proxy | AAA,security,100,1, | SPX,future,-2,50,SPX"
    book = book_of(sheet, None)
    assert book.amounts["SPX"] == pytest.approx(-500_000) and "multiplier-unused" not in notes(book)


@pytest.mark.parametrize(
    ("terms", "amount", "said"),
    [
        ("US91282CFV81,bond", 190_000, "taken as the face value"),
        ("UST10,bond", 19_000_000, "100 times"),
        (",security", 19_000_000, "100 times"),
    ],
)
def test_a_quantity_that_may_be_a_face_value_says_how_it_was_taken(terms, amount, said):
    header = "Name,Symbol,Kind,Quantity,Currency,Price,Proxy,Duration"
    book = book_of(f"{header} | Note,{terms},200000,USD,95,DGS10,7", "USD")
    assert book.gross == pytest.approx(amount)
    assert notes(book)["size-assumed"].serious and said in notes(book)["size-assumed"]


@pytest.mark.parametrize(("header", "right"), [("Put/Call", "P"), ("Right", "Put"), ("C/P", "P")])
def test_a_column_that_says_put_checks_the_sign_of_the_delta(header, right):
    """Brokers often give a sold put the position's delta, which is positive."""
    sheet = (
        f"Ticker,Type,Quantity,Underlying,{header},Delta | AAA,Stock,5,,, | X,Option,-5,AAA,{right},"
    )
    assert "-1 to 0 for a put" in book_of(sheet + "0.4", None).left_out["X"]
    assert book_of(sheet + "-0.4", None).amounts["X"] == pytest.approx(40_000)


def test_a_premium_in_another_unit_is_not_taken_for_a_small_position():
    sheet = (
        "Name,Symbol,Kind,Amount,Currency,Price,Proxy,Delta | AAA,AAA,security,5,USD,,, | X,,option,"
    )
    assert book_of(sheet + "8000,GBp,80,CCC.L,-0.4", "GBP").amounts["X"] == pytest.approx(-100_000)
    for terms in "8000,GBP,80,CCC.L,-0.4", "3000,USD,600,AAA,0.4":
        assert "Price is above" in book_of(sheet + terms, "GBP").left_out["X"]


@pytest.mark.parametrize("name", ["S&P 500", "SPX", "^GSPC"])
def test_a_shock_moves_a_series_under_all_its_names(name):
    book = book_of(
        "Name,Symbol,Kind,Amount,Currency,Proxy | Fund,,security,900000,USD,SPX"
        " | ESZ4,,future,-500000,USD,",
        "USD",
    )
    assert book.shock({name: -0.2}, follow=False).to_list() == pytest.approx([-180_000, 100_000])


def test_a_shocked_holding_moves_by_that_much_when_another_series_stands_for_it():
    book = book_of(
        "Name,Symbol,Kind,Amount,Currency,Proxy | AAA,AAA,security,900000,USD,BBB.DE"
        " | ESZ4,,future,-500000,USD,",
        "USD",
    )
    assert book.shock("AAA -20%, ESZ4 -10%").to_list() == pytest.approx([-180_000, 50_000])


def test_amounts_in_no_stated_currency_get_a_warning_if_all_that_is_held_is_foreign():
    sheet, dollars = "Ticker,Market Value | AAA,1000", {"AAA": "USD"}
    assert notes(book_of(sheet, "EUR", currencies=dollars))["amounts-in-base"].serious
    assert "amounts-in-base" not in notes(book_of(sheet, "USD", currencies=dollars))
    stated = sheet.replace("Value", "Value (EUR)")
    assert "amounts-in-base" not in notes(book_of(stated, "EUR", currencies=dollars))
