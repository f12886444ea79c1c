"""Habits of brokers, fund houses and people that mislead a reader of holdings. All rows are made up."""

import pytest

import dar_core as dc


def read(text, **answers):
    return dc.read_positions(text.encode(), **answers)


def missing(found):
    with pytest.warns(dc.DataWarning):
        return dc.portfolio(dc.sample_prices(), found).missing


def listing(found):
    return [(row.symbol, row.kind, row.size) for row in found.holdings]


@pytest.mark.parametrize(
    ("headers", "share", "future", "notional"),
    [
        ("Quantity,Price,Market Value", "10,50,500", "2,4000,130", None),
        ("Quantity,Price,Market Value", "10,50,500", "2,70,1234", None),
        ("Quantity,Price,Market Value", "10,50,500", "2,4000,8000", None),
        ("Market Value", "500", "130", None),
        ("Weight %", "99.8", "0.2", None),
        ("Quantity,Price", "10,50", "2,4000", None),
        ("Quantity,Price,Market Value", "10,50,500", "-2,4000,-400000", -400_000),
        ("Quantity,Price,Multiplier,Market Value", "10,50,1,500", "-2,4000,50,130", -400_000),
        ("Exposure", "500", "9000", 9000),
    ],
)
def test_a_future_is_worth_its_notional_or_an_unknown_sum(headers, share, future, notional):
    found = read(f"Symbol,Type,{headers}\nKO,Stock,{share}\nXYH7,Future,{future}")
    assert missing(found) == (notional and abs(notional))
    assert [note.code for note in found.warnings] == ([] if notional else ["no-notional"])
    assert notional is None or found.holdings[1].size == notional


def test_a_swap_with_no_value_is_worth_its_notional():
    found = read("Ticker,Type,Market Value,Notional\nKO,Equity,500,500\nBASKET,Swap,0,-900")
    assert missing(found) == 900


@pytest.mark.parametrize("header", ["Date", "Lot Date", "Date d'achat", "Since", "Purchase Date"])
def test_dated_lots_are_added_up(header):
    rows = "KO,2023-02-01,4,60\nKO,2023-06-01,3,62\nPG,2023-02-01,2,140\nT,2023-09-01,9,15"
    found = read(f"Ticker,{header},Shares,Price\n{rows}")
    assert found.sizes == {"KO": 7, "PG": 2, "T": 9} and not found.warnings


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Date,Ticker,Value\n2024-05-01,A,1\n2024-05-01,B,2\n2024-05-02,A,3\n2024-05-02,C,4", "day"),
        ("TradeDate,Ticker,Weight\n2024-05-01,A,60%\n2024-05-01,B,40%\n2024-05-02,A,100%", "day"),
        ("Account,Ticker,Value,Weight\nUPX,A,90,90%\nUPX,B,80,80%\nDNX,A,5,50%", "fund"),
    ],
)
def test_several_books_are_not_added_up(text, option):
    with pytest.raises(dc.ChoiceNeeded) as question:
        read(text)
    assert question.value.option == option


@pytest.mark.parametrize(
    "text",
    [
        "KO,Coca-Cola,1200\nPG,Procter & Gamble,-300",
        "Coca-Cola,KO,1200\nProcter & Gamble,PG,-300",
        "KO\tCoca-Cola\t1,200\nPG\tProcter & Gamble\t-300",
        "KO,1200,USD\nPG,-300,USD",
    ],
)
def test_tickers_and_amounts_need_no_headers(text):
    found = read(text)
    assert listing(found) == [("KO", "security", 1200), ("PG", "security", -300)]
    assert [note.code for note in found.warnings] == ["measure-assumed"]


@pytest.mark.parametrize(
    "text",
    [
        "Ticker,Amount,Action\nCL=F,5,Hold\nGBPUSD=X,7,Sell",
        "Ticker,Amount,Tier\nCL=F,5,A\nGBPUSD=X,7,B",
        "Ticker,Amount,Type\nCL=F,5,Future\nGBPUSD=X,7,FX",
    ],
)
def test_a_column_of_remarks_changes_nothing(text):
    assert read(text).sizes == {"CL=F": 5, "GBPUSD=X": 7}


def test_derivatives_cash_and_bonds_with_no_type_are_not_shares():
    found = read(
        "Symbol,Name,Quantity,Price,Value\nKO,COLA,2,50,100\n,OIDX P900.00 19MAR27,1,8,800\n"
        ",CHF FX Forward,,,-3\n,ACME GOVT CASH MGMT,,,40\n912800AB1,Treasury,1000,98,980"
    )
    assert [row.kind for row in found.holdings] == ["security", "option", "other", "cash", "bond"]


@pytest.mark.parametrize(
    ("text", "symbols"),
    [
        ("Code,Units,Value\nCHESS,,\nWES,2,100\nALL,3,90\nSubtotal,,190", ["WES.AX", "ALL.AX"]),
        ("銘柄コード,保有株数,評価額\n6501,100,400000\n285A,100,250000", ["6501.T", "285A.T"]),
    ],
)
def test_a_brokers_terms_show_its_market(text, symbols):
    found = read(text)
    assert list(found.symbols.values()) == symbols and not found.warnings


def test_a_second_table_with_the_same_values_is_not_left_out_in_silence():
    found = read("Ticker,Shares,Value\nKO,2,100\nPG,1,150\n\nVehicle,Units,Value\nWorld Index,7,900")
    assert [note.code for note in found.warnings] == ["other-table"]


def test_notionals_are_the_sizes_where_the_weights_follow_them():
    found = read("Ticker,Notional,Tick Value,Weight\nKO,-600,1,-150%\nPG,200,1,50%")
    assert found.sizes == {"KO": -600, "PG": 200}


def test_deposits_among_trades_are_cash():
    found = read("Symbol,Quantity,Transaction Type\nCASH,90,DEPOSIT\nKO,5,BUY\nKO,2,SELL")
    assert found.sizes == {"KO": 3}


def test_shares_and_options_listed_below_their_ticker():
    found = read(
        "Instrument,Qty,Mark,P/L Open\n/MNQ,-1,18000,$40\nMicro Nasdaq Jun-25,-1,18000,$40\n"
        "KO,,,$25\nCOCA COLA CO COM,+30,60,$20\n100 20 JUN 25 65 CALL,-1,0.5,$5\n"
        "PG,,,$9\n100 20 JUN 25 150 PUT,+2,3,$9"
    )
    assert listing(found) == [
        (None, "future", -1),
        ("KO", "security", 30),
        (None, "option", -1),
        (None, "option", 2),
    ]


@pytest.mark.parametrize(
    ("text", "symbol", "size"),
    [
        ("Ticker,Region,Value\nSAN,FR,7\nKO,US,3", "SAN.PA", 7),
        ("Ticker,Region,Value\nEWU,UK,7\nKO,US,3", "EWU", 7),
        ("Account Symbol,Stock Ticker,Value\nFUNDX,KO,7\n,PG,3", "KO", 7),
        ("Symbol,Quantity Available,Quantity Pledged (A),Quantity Pledged (B)\nKO,4,2,1", "KO", 7),
        ("Financial Instrument,Qty\nKO,7\nKO Jun20'25 65 CALL,-1\nKO Jun20'25 50 PUT,1", "KO", 7),
    ],
)
def test_the_first_holding_has_its_own_symbol_and_whole_size(text, symbol, size):
    assert listing(read(text))[0] == (symbol, "security", size)


def flagged(header, ticked, other):
    return f"Ticker,Amount,{header}\nKO,100,{other}\nXOM,200,{ticked}\nJPM,300,{other}\n".encode()


@pytest.mark.parametrize(
    ("yes", "no"), [("yes", "no"), ("Ja", "Nein"), ("WAHR", "FALSCH"), ("VRAI", "FAUX"), ("Sí", "No")]
)
def test_a_flag_for_shorts_is_read_in_any_language(yes, no):
    for sheet in (flagged("Short", yes, no), flagged("Short", yes, ""), flagged("Is Long", no, yes)):
        assert dc.read_positions(sheet).sizes == {"KO": 100, "XOM": -200, "JPM": 300}


@pytest.mark.parametrize(
    ("header", "short", "long"),
    [("Short", "✓", ""), ("Is Short", "-1", "0"), ("Shorted", "tak", "nie"), ("Long", "", "x")],
)
def test_a_flag_that_is_not_understood_is_asked_about(header, short, long):
    sheet = flagged(header, short, long)
    with pytest.raises(dc.ChoiceNeeded) as caught:
        dc.read_positions(sheet)
    assert (answer := f"{header}={short}") in caught.value.choices
    assert dc.read_positions(sheet, shorts=answer).sizes == {"KO": 100, "XOM": -200, "JPM": 300}
