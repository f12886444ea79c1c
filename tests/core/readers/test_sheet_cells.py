"""Cells of a holdings sheet that must be read, asked about or flagged. All rows are made up."""

import pytest

import dar_core as dc


def read(text, **answers):
    return dc.read_positions(text.encode(), **answers)


def concerned(notes):
    return {note.code: note.positions for note in notes if note.positions}


def test_an_unknown_exchange_is_flagged_unless_something_else_places_the_share():
    found = read("Symbol,Exchange,Quantity\nENB,TSE,5\nRY.TO,TSE,6\nKO,SMART,7\nBTC-USD,Kraken,1")
    assert found.symbols == {"ENB": None, "RY.TO": "RY.TO", "KO": "KO", "BTC-USD": "BTC-USD"}
    assert concerned(found.warnings) == {"unknown-exchange": ("ENB",)}
    placed = read("Symbol,Exchange,Currency,Quantity\nENB,TSE,CAD,5\nKO,NYSE,USD,7")
    assert placed.symbols["ENB"] == "ENB.TO" and not placed.warnings


@pytest.mark.parametrize("written", ["DG**", "**DG**", "DG *", "DG†", "DG²"])
def test_a_share_with_a_footnote_is_found_under_its_bare_name(written):
    found = read(f"Symbol,Description,Quantity\n{written},Dollar General,40\nKO,Coca-Cola,9")
    assert found.sizes == {"DG": 40, "KO": 9} and found.symbols["DG"] == "DG" and not found.warnings


@pytest.mark.parametrize(
    "row", ["FZFXX**,,", "FCASH**,,", "CORE**,,", "QZZAQ**,FDIC INSURED AT TOWN BANK,", "QZZAQ**,,1"]
)
def test_a_brokers_marked_sweep_is_cash(row):
    found = read(f"Symbol,Description,Last Price,Current Value\n{row},300\nKO,Coca-Cola,60,600")
    assert [held.kind for held in found.holdings] == ["cash", "security"]


@pytest.mark.parametrize(
    ("header", "buy", "sell"),
    [
        ("Transaction", "Purchase", "Sale"),
        ("Purchase/Sale", "Purchase", "Sale"),
        ("Order", "BUY", "SELL"),
        ("Type", "Subscription", "Redemption"),
    ],
)
def test_a_sale_is_negative(header, buy, sell):
    found = read(f"Ticker,{header},Amount\nJPM,{buy},70\nXOM,{sell},30")
    assert found.sizes == {"JPM": 70, "XOM": -30}


@pytest.mark.parametrize("header", ["What", "Type", "Description", "Purchased?"])
def test_sales_under_any_other_header_are_asked_about(header):
    text = f"Ticker,{header},Amount\nJPM,Sale,70\nXOM,Sold,30\nKO,Sale,5"
    with pytest.raises(dc.ChoiceNeeded, match="side"):
        read(text)
    assert read(text, shorts=f"{header}=Sale").sizes == {"JPM": -70, "XOM": -30, "KO": -5}


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [("Category", "Available for sale", "Trading"), ("Rating", "Buy", "Sell"), ("Trade", "T17", "T18")],
)
def test_a_column_that_is_no_side_is_passed_over(header, one, other):
    assert read(f"Ticker,{header},Amount\nJPM,{one},70\nXOM,{other},30").sizes == {"JPM": 70, "XOM": 30}


PRICED = "Ticker,Quantity,Price,Value\nJPM,10,130,1300\nXOM,20,100,2000\nKO,5,60,300\nPEP,2,200,400\n"


@pytest.mark.parametrize(
    "total",
    ["Total,37,490,4000", "Grand Total,37,108.11,4000", "Total stocks,37,490,4000", "Sum,37,490,4000"],
)
def test_a_total_with_a_figure_under_price_is_no_holding(total):
    found = read(PRICED + total)
    assert list(found.sizes) == ["JPM", "XOM", "KO", "PEP"] and not found.warnings


def test_priced_subtotals_are_left_out_and_a_fund_named_total_is_kept():
    rows = "Total Bond Market,10,70,700\nAcme,5,40,200\nBolt,25,20,500\nHome total,40,130,1400\n"
    rows += "Crane,3,100,300\nAbroad total,3,100,300\nTotal,43,230,1700"
    found = read("Name,Quantity,Price,Value\n" + rows)
    assert list(found.sizes) == ["Total Bond Market", "Acme", "Bolt", "Crane"]


def test_a_row_named_total_with_a_likely_price_is_held_unless_it_sums_the_rest():
    assert read(PRICED + "Total,10,50,500").sizes["Total"] == 500
    assert [note.code for note in read(PRICED + "Total,80,50,4000").warnings] == ["total-or-ticker"]


@pytest.mark.parametrize(
    ("cell", "code"),
    [("€", "EUR"), ("Euros", "EUR"), ("CHF - Swiss Franc", "CHF"), ("HK$", "HKD"), ("$", "USD")],
)
def test_a_currency_is_read_from_its_sign_or_name(cell, code):
    for sheet in (
        "Ticker,Amount,Currency\nJPM,5,",
        "Name,Symbol,Kind,Amount,Currency\nJPM,JPM,security,5,",
    ):
        found = read(sheet + cell)
        assert found.holdings[0].currency == code and not found.warnings


@pytest.mark.parametrize("cell", ["¥", "kr", "EUR/USD", "978", "$"])
def test_a_currency_that_is_not_clear_is_flagged(cell):
    found = read(f"Ticker,Amount,Currency\nJPM,5,USD\nRY.TO,7,{cell}\nKO,9,-")
    assert concerned(found.warnings) == {"currency-unread": ("RY.TO",)}


def test_our_own_layout_refuses_a_currency_that_it_cannot_read():
    with pytest.raises(dc.DataError, match="“kr” cannot be read"):
        read("Name,Symbol,Kind,Amount,Currency\nKO,KO,security,9,-\nJPM,JPM,security,5,kr")


@pytest.mark.parametrize(
    "headers", ["Trade Price,Mark", "Execution Px,Price", "Fill Price,Last Trade Price"]
)
def test_the_price_at_which_a_row_was_dealt_is_not_its_price(headers):
    assert read(f"Symbol,Quantity,{headers}\nJPM,10,95,130").holdings[0].price == 130


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("MoneyMarketFlag", "Y", ""), ("Is cash", "TRUE", "FALSE")]
)
def test_a_row_with_the_money_market_flag_is_cash(header, yes, no):
    rows = f"JPM,JPMorgan,900,{no}\n9QQQQ1QQ1,RIVER BANK 3.5 01/01/2040,50,{yes}"
    found = read(f"Ticker,Name,Market Value,{header}\n{rows}")
    assert [row.kind for row in found.holdings] == ["security", "cash"]


def test_a_note_names_all_the_rows_that_it_concerns():
    unsized = [f"N{letter}" for letter in "BCDEFGHJ"]
    rows = "JPM,Long,70\nXOM,Short,30\nETH,Long,5\nUSD,Long,9\nTotal,,54\n"
    found = read("Ticker,Side,Amount\n" + "".join(f"{name},Long,\n" for name in unsized) + rows)
    assert concerned(found.notes) == {
        "no-size": tuple(unsized),
        "shorts": ("XOM",),
        "coin-or-share": ("ETH",),
        "cash": ("USD",),
        "total-row": ("Total",),
    }


def test_a_note_names_a_row_as_it_is_finally_called():
    rows = (
        "".join(f"Firm {n} Ltd,{n},10,5,50\n" for n in range(4))
        + "Acme Ltd,A1,10,5,50\nAcme Ltd,A2,10,5,170"
    )
    found = read("Name,WKN,Quantity,Price,Value\n" + rows)
    assert concerned(found.warnings)["row-disagrees"] == (found.holdings[-1].name,)
