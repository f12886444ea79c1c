"""Holdings sheets as brokers, fund houses and terminals write them."""

import io
import json

import openpyxl
import pytest

import dar_core as dc


def read(text, **answers):
    return dc.read_positions(text.encode(), **answers)


def listing(found):
    return [(row.name, row.symbol, row.kind, pytest.approx(row.size)) for row in found.holdings]


def test_a_funds_download_with_titles_two_markets_cash_and_a_future():
    found = read(
        'Some World ETF\nFund Holdings as of,"Mar 05, 2025"\nShares Outstanding,"9,000.00"\n \n'
        "Ticker,Name,Asset Class,Market Value,Weight (%),Notional Value,Shares,Price,Exchange,"
        "Currency,FX Rate,Market Currency\n"
        "BOL,MINER,Equity,5000,50,5000,200,25,Nasdaq Omx Nordic,USD,10.5,SEK\n"
        "BOL,HOLDING,Equity,3000,30,3000,500,6,Nyse Euronext - Euronext Paris,USD,0.9,EUR\n"
        "BFB,SPIRITS,Equity,1500,15,1500,50,30,New York Stock Exchange Inc.,USD,1,USD\n"
        "USD,USD CASH,Cash,500,5,500,500,100,-,USD,1,USD\n"
        "VGH5,STOXX MAR 25,Futures,0,0,-480,-1,48,Eurex,USD,0.9,EUR\n \nA footnote, and no holding."
    )
    assert found.sizes == {"BOL.ST": 5000, "BOL.PA": 3000, "BFB": 1500}
    assert listing(found)[2:] == [
        ("BFB", "BF-B", "security", 1500),
        ("USD", None, "cash", 500),
        ("VGH5", None, "future", -480),
    ]
    assert (found.holdings[0].price, found.holdings[0].currency, found.base) == (262.5, "SEK", "USD")
    assert found.rows["Exchange"].iloc[-1] == "Eurex" and not found.warnings


def test_a_statement_with_lots_trades_and_values_in_several_currencies():
    found = read(
        "Account,Header,Field Name,Field Value\nAccount,Data,Base Currency,CHF\n"
        "Open Positions,Header,Level,Asset Category,Currency,Symbol,Quantity,Mult,Close Price,Value\n"
        "Open Positions,Data,Summary,Stocks,EUR,ALV,10,1,250,2500\n"
        "Open Positions,Data,Lot,Stocks,EUR,ALV,10,1,250,2500\n"
        "Open Positions,Total,,Stocks,EUR,,,,,2500\n"
        "Open Positions,Data,Summary,Stocks,USD,PG,-4,1,150,-600\n"
        "Trades,Header,Symbol,Date/Time,Quantity,T. Price,Proceeds\n"
        "Trades,Data,KO,2024-01-03,9,50,-450\n"
        "Instruments,Header,Symbol,Conid,Listing Exch\nInstruments,Data,ALV,77,IBIS\n"
    )
    assert (found.measure, found.base, found.sizes) == ("quantity", "CHF", {"ALV": 10, "PG": -4})
    assert found.symbols == {"ALV": "ALV.DE", "PG": "PG"}


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("Fund Ticker,Holding Ticker,Value\nQ,A,7\nQ,B,-3", {"A": 7, "B": -3}),
        (",Weight\nA,0.6\nB,0.4", {"A": 0.6, "B": 0.4}),
        ("Ticker,Index Weight\nA,0.6\nB,0.4", {"A": 0.6, "B": 0.4}),
        ("Fund,Ticker,Value\nUp,A,7\nUP,B,-3\nTotal,,4", {"A": 7, "B": -3}),
        ("Ticker,Name,Value\nA,Sterling Bank,7\nGBP,Pound Sterling,1", {"A": 7}),
        ("Class,Ticker,Value\nEquity,A,7\nFixed Income & Cash,FUNDX,3", {"A": 7, "FUNDX": 3}),
        ("Security,Value\nA US Equity,7\nUSD Curncy,3", {"A US Equity": 7}),
        ("Ticker,Gross Exposure,Net\nA,7,7\nB,3,-3", {"A": 7, "B": -3}),
        ("Ticker,Long Qty,Short Qty\nA,7,\nB,,3", {"A": 7, "B": -3}),
        ("Ticker,Shares,Kurs EUR,YTD %\nA,7,20,1%\nB,-3,30,2%", {"A": 7, "B": -3}),
        ("Ticker,Value\nLongs,\nA,7\nTotal,7\nSold short,\nB,3\nTotal,3", {"A": 7, "B": -3}),
        ("Papier;Sztuk;Po ile;Warte\nA;2;3,50;7,00\nB;-4;0,75;-3,00", {"A": 7, "B": -3}),
        ("Symbol,Value,Type\nA,7,Cash\nB,3,Short\nFDRXX,9,Cash", {"A": 7, "B": -3}),
        ("Ticker,Value\nA,7\nB,-3\n\nTrade Date,Ticker,Net Amount\n2024-01-02,A,5", {"A": 7, "B": -3}),
        ("Ticker,Name,Value\nA,One,7\nB,Two,-3\n,Cash,2\n,Total,6", {"A": 7, "B": -3}),
        (
            ",Ticker,Mkt Val,\n,,Port,Bmrk\nMine,,9,9\nOil,,4,5\nOne,A,7,2\nTwo,B,-3,3\nFood,,5,4\n"
            "Three,C,5,3\nFour,D,,1",
            {"A": 7, "B": -3, "C": 5},
        ),
        ("Ticker,Value\nA,2\nB,2\nALL,4\nC,1", {"A": 2, "B": 2, "ALL": 4, "C": 1}),
        (
            "Name,Value\nDollar Tree,5\nTotal SE,5\nBig Total Bond,3\nUS Dollar,1\nTotal,14",
            {"Dollar Tree": 5, "Total SE": 5, "Big Total Bond": 3},
        ),
        (
            "Product,Symbol/ISIN,Quantity,Closing,Local value,,Value in EUR\n"
            "CASH & CASH FUND (EUR),,,,EUR,4,4\nONE,US0000000001,2,5,USD,10,9",
            {"US0000000001": 9},
        ),
    ],
)
def test_a_sheet_is_read_with_no_question_and_no_warning(text, sizes):
    found = read(text)
    assert found.sizes == sizes and not found.warnings


@pytest.mark.parametrize(
    ("text", "option", "answer", "sizes"),
    [
        ("Fund,Ticker,Value\nUp,A,1\nUp,B,2\nDown,A,-1", "fund", "Down", {"A": -1}),
        ("Fund,Ticker,Value\nUp,A,1\nUp,B,2\nDown,A,-3", "fund", "all", {"A": -2, "B": 2}),
        ("Model,Ticker,Weight\nX1,A,60%\nX1,B,40%\nX2,A,100%", "fund", "X2", {"A": 1}),
        ("Date,Ticker,Value\n2024-05-01,A,1\n2024-05-02,A,3", "day", "2024-05-02", {"A": 3}),
        ("Ticker,Flag,Value\nA,D,1\nB,C,2", "shorts", "Flag=C", {"A": 1, "B": -2}),
        ("Ticker,Flag,Value\nA,D,1\nB,C,2", "shorts", "none", {"A": 1, "B": 2}),
        ("Ticker,Value,Weight\nA,1,90%\nB,2,10%", "size_column", "Weight", {"A": 0.9, "B": 0.1}),
        ("Ticker,Qty,Price,Value\nA,2,5,77\nB,3,4,31", "size_column", "Qty", {"A": 2, "B": 3}),
    ],
)
def test_a_doubt_is_a_question_that_its_argument_answers(text, option, answer, sizes):
    with pytest.raises(dc.ChoiceNeeded) as question:
        read(text)
    assert question.value.option == option and answer in question.value.choices
    assert read(text, **{option: answer}).sizes == pytest.approx(sizes)


@pytest.mark.parametrize(
    ("text", "code", "sizes"),
    [
        ("Ticker,Weight %\nA,0.7\nB,0.3", "weight-units", {"A": 0.7, "B": 0.3}),
        ("Ticker,Weight\nA,5\nB,4", "weight-units", {"A": 5, "B": 4}),
        ("Ticker,Coupon,Amount,Weight\nA,5,900,.2\nB,6,100,.8", "sizes-disagree", {"A": 0.2, "B": 0.8}),
        ("Ticker,Value\nBTC,5", "coin-or-share", {"BTC": 5}),
        (
            "Action,Time,Ticker,Shares,Price,Value\nBuy,2024-01-02,A,5,2,10\nSell,2024-02-02,A,2,9,18",
            "trades",
            {"A": 3},
        ),
    ],
)
def test_a_reading_that_may_be_wrong_has_a_warning(text, code, sizes):
    found = read(text)
    assert found.sizes == sizes and [note.code for note in found.warnings] == [code]


def test_each_row_has_its_kind_and_only_listed_ones_a_symbol():
    found = read(
        "Symbol,Description,Quantity,Price,Value\nNOK,NOKIA ADR,10,4,40\nCASH,PATHWARD,1,50,50\n"
        "T,US TREASURY 4.25% 05/15/35,1000,99,990\nBTC,Bitcoin,0.5,80000,40000\n"
        "KO 06/20/2025 70.00 C,CALL COCA COLA,-1,2,-200\nESM5,S&P500 EMINI JUN 25,2,5000,0\n"
        "SWVXX,PRIME MONEY,9,1,9"
    )
    assert [(row.symbol, row.kind) for row in found.holdings] == [
        ("NOK", "security"),
        ("CASH", "security"),
        (None, "bond"),
        ("BTC-USD", "security"),
        (None, "option"),
        (None, "future"),
        (None, "cash"),
    ]


def test_pence_are_seen_in_the_arithmetic():
    found = read("Code,Units,Price,Value (£)\nLLOY,2000,55,1100\nBP.,160,500,800")
    assert [(row.symbol, row.price, row.currency) for row in found.holdings] == [
        ("LLOY.L", 55, "GBp"),
        ("BP.L", 500, "GBp"),
    ]


def test_an_issuers_bonds_are_not_added_up():
    found = read(
        "Ticker,ISIN,Maturity,Value\nF,US0000000001,2030,4\nF,US0000000002,2035,6\nG,US0000000003,2031,1"
    )
    assert found.sizes == {"F (US0000000001)": 4, "F (US0000000002)": 6, "G": 1}


def test_a_workbooks_only_sheet_of_holdings_needs_no_question():
    book = openpyxl.Workbook()
    history, holdings = book.active, book.create_sheet("Held")
    history.append(["Date", "NAV"])
    holdings.append(["Ticker", "Value"])
    for i in range(1, 13):
        history.append([f"2024-01-{i:02}", 10 + i])
        holdings.append([f"A{i}", i])
    book.save(file := io.BytesIO())
    assert sum(dc.read_positions(file).sizes.values()) == 78


def test_thousands_of_subtotals_make_one_note():
    found = read("Ticker,Value\n" + "".join(f"A{i},{i}\nSubtotal,{i}\n" for i in range(1, 3001)))
    assert len(found.sizes) == 3000 and [note.code for note in found.notes] == ["measure", "total-row"]


def test_real_funds_downloads(real_data):
    folder = real_data / "holdings"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        found = dc.read_positions(folder / name)
        assert (len(found.sizes), found.measure) == (expected["count"], expected["measure"]), name
        assert sum(found.sizes.values()) == pytest.approx(expected["sum"], rel=1e-5), name
        assert expected["yahoo"].items() <= found.symbols.items() and not found.warnings, name
