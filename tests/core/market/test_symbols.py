"""Yahoo's symbols from other people's codes."""

import pytest

from dar_core.market.symbols import currency_of, yahoo_symbol


@pytest.mark.parametrize(
    ("code", "signs", "symbol"),
    [
        *[
            (code, {}, code)
            for code in ("KO", "BTC-USD", "^GSPC", "ES=F", "SAP.DE", "000001.SS", "M&M.NS")
        ],
        *[
            (code, {}, "BRK-B")
            for code in ("BRK.B", "BRK/B", "BRKB", "BRK B", "BRKb.N", "BRK/B US Equity")
        ],
        ("700 HK", {}, "0700.HK"),
        ("BP/ LN Equity", {}, "BP.L"),
        ("NOVOB DC", {}, "NOVO-B.CO"),
        ("000858 CH", {}, "000858.SZ"),
        ("MSFT.OQ", {}, "MSFT"),
        ("ERICb.ST", {}, "ERIC-B.ST"),
        ("600519.SH", {}, "600519.SS"),
        ("BAYGn.DE", {}, None),
        ("LNG.A", {"reuters": True}, "LNG"),
        ("ASML-NL", {}, "ASML.AS"),
        ("BAC-PL", {}, "BAC-PL"),
        ("ROG.S", {}, "ROG.SW"),
        ("IDEA-BE", {"country": "India"}, "IDEA.NS"),
        ("LON:VOD", {}, "VOD.L"),
        ("AAPL:xnas", {}, "AAPL"),
        ("OR", {"exchange": "Nyse Euronext - Euronext Paris"}, "OR.PA"),
        ("BT.A", {"exchange": "London Stock Exchange"}, "BT-A.L"),
        ("RCI.B", {"exchange": "XTSE"}, "RCI-B.TO"),
        ("NDA SE", {"exchange": "Nasdaq Omx Nordic", "currency": "SEK"}, "NDA-SE.ST"),
        ("5930", {"exchange": "Korea Exchange (Stock Market)"}, "005930.KS"),
        ("ALV", {"isin": "DE0008404005"}, "ALV.DE"),
        ("ACN", {"isin": "IE00B4BNMY34", "currency": "USD"}, "ACN"),
        ("ALV", {"currency": "EUR"}, None),
        ("ABC", {"exchange": "Nairobi Securities Exchange"}, None),
        ("ETH", {"coin": True}, "ETH-USD"),
        *[(code, {}, None) for code in ("US0378331005", "037833100", "Apple Inc", "T 4 05/15/30 Govt")],
    ],
)
def test_a_code_becomes_yahoos_symbol_or_is_unknown(code, signs, symbol):
    assert yahoo_symbol(code, **signs) == symbol


def test_a_symbol_shows_its_currency_with_minor_units():
    expected = {"VOD.L": "GBp", "NPN.JO": "ZAc", "TEVA.TA": "ILA", "NBK.KW": "KWF", "ZC=F": "USX"}
    expected |= {"sap.de": "EUR", "BTC-EUR": "EUR", "EURJPY=X": "JPY", "KO": None, "BRK.B": None}
    assert {symbol: currency_of(symbol) for symbol in expected} == expected


def test_a_futures_root_says_whether_it_is_in_cents():
    in_cents = ("ZCH23.CBT", "KEN24.CBT", "KCK23.NYB", "LEG23.CME")
    in_dollars = ("ZNH23.CBT", "YMM23.CBT", "ZMH23.CBT", "ESH23.CME", "ZN=F")
    assert {currency_of(symbol) for symbol in in_cents} == {"USX"}
    assert {currency_of(symbol) for symbol in in_dollars} == {"USD"}


@pytest.mark.parametrize(
    ("exchange", "symbol"),
    [
        *[
            (name, None)
            for name in ("TSE", "BM", "BATS Europe", "NYSE Euronext", "東証", "Nasdaq Iberia")
        ],
        *[(name, None) for name in ("Shanghai-Hong Kong Stock Connect", "London Metal Exchange")],
        *[
            (name, "ABC")
            for name in ("SMART", "SMART/ARCA", "NasdaqGS", "Nyse Mkt Llc", "US", "Developed")
        ],
        ("NASDAQ Global Select Market", "ABC"),
        ("Cboe BZX U.S. Equities Exchange", "ABC"),
        ("Other OTC", "ABC"),
        ("Nasdaq Stockholm Large Cap", "ABC.ST"),
        ("Nasdaq Omx Helsinki Ltd.", "ABC.HE"),
        ("Bolsa Mexicana De Valores", "ABC.MX"),
        ("National Stock Exchange Of India", "ABC.NS"),
        ("Toronto Venture Exchange", "ABC.V"),
    ],
)
def test_an_exchange_is_matched_whole(exchange, symbol):
    assert yahoo_symbol("ABC", exchange=exchange) == symbol


def test_the_currency_places_a_share_on_an_unknown_exchange_but_not_in_america():
    link = "Shanghai-Hong Kong Stock Connect"
    assert yahoo_symbol("601318", exchange=link, currency="CNY") == "601318.SS"
    assert yahoo_symbol("ENB", exchange="TSE", currency="CAD") == "ENB.TO"
    assert yahoo_symbol("ENB", exchange="TSE", currency="USD") is None
