"""Where each holding is listed, and in which currencies its price and its value are."""

import re
from collections import Counter
from collections.abc import Mapping

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ...holdings.holding import Holding
from ...market.exchanges import BY_COUNTRY, country_code, is_unknown_exchange, market_named
from ...market.symbols import CURRENCIES, MINOR_UNITS, currency_of, home_country, major, yahoo_symbol
from ..cells.vocabulary import plain, says
from .identity import has_tickers, isin_column
from .table import Column, Table, first, is_blank

_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR"}
_SPELLINGS = {"GBX": "GBp", "GBx": "GBp", "ZAC": "ZAc", "RMB": "CNY", "CNH": "CNY"}
# What a cell may hold in place of a code. A bare ¥ or kr could be one of several, so is not here.
_OTHER_NAMES = {
    "USD": "$|us$|$us|u.s. dollar|us dollar|united states dollar|dollar",
    "EUR": "€|euro",
    "GBP": "£|pound|sterling|pound sterling|british pound",
    "GBp": "p|pence",
    "JPY": "yen|japanese yen|jp¥|円",
    "CHF": "sfr|swiss franc",
    "CAD": "c$|ca$|can$|canadian dollar",
    "AUD": "a$|au$|australian dollar",
    "NZD": "nz$|new zealand dollar",
    "HKD": "hk$|hong kong dollar",
    "SGD": "s$|singapore dollar",
    "TWD": "nt$",
    "BRL": "r$",
    "CNY": "yuan|renminbi|cn¥",
    "INR": "₹|indian rupee",
    "KRW": "₩|won",
    "ILS": "₪",
    "TRY": "₺",
    "PLN": "zł",
    "CZK": "kč",
}
_NAMES = {name: code for code, names in _OTHER_NAMES.items() for name in names.split("|")}
_NAMES |= {f"{name}s": code for name, code in _NAMES.items() if name.endswith(("ar", "ro", "nd", "nc"))}
_WRITE_A_CODE = "Write its code, such as EUR or JPY."
_BESIDE_A_NAME = re.compile(r".{4,} \(((?:[A-Z]+:)?[A-Z][A-Z0-9.]{0,6})\)|([A-Z][A-Z.]{0,5}) - .{4,}")
_RECEIPT = re.compile(r"\bADR\b|American Deposit")
_TERMS = {"IN": "ltp scrip nse inr", "AU": "chess asx_code", "JP": "銘柄", "KR": "종목코드"}
_NO_TICKER = ("ADR", "GDR", "REIT", "ETF", "ACC", "DIST", "UK", "US", "THE", "A", "B", "C", "DR", "NV")


def currency_named(text: str) -> str:
    """The currency that a cell names by code, sign or name, with pence as "GBp", or else ""."""
    code = _SPELLINGS.get(text) or _NAMES.get(text.casefold()) or text
    code = code if code in MINOR_UNITS else code.upper()
    if re.fullmatch("[A-Z]{2}[A-Za-z]", code):
        return code
    within = {*re.findall(r"\b[A-Za-z]{3}\b", text)} & {*CURRENCIES, *MINOR_UNITS}  # As in "EUR (€)".
    return currency_named(within.pop()) if len(within) == 1 else ""


def currency_code(text: str) -> str:
    """As `currency_named`, but only a blank cell names none. Any other raises `DataError`."""
    if not (code := currency_named(text)) and not is_blank(text):
        raise DataError(f"The currency {quoted(text)} cannot be read. {_WRITE_A_CODE}")
    return code


def currency_in(text: str) -> str:
    """The currency within a header or a sum, such as "Value (EUR)" or "£12.50", or else ""."""
    codes = [word for word in re.findall("[A-Z]{3}(?![A-Za-z])", text) if word in CURRENCIES]
    return next(iter(codes), next((code for sign, code in _SIGNS.items() if sign in text), ""))


def currency_column(table: Table) -> Column | None:
    """The column with each security's own currency. Of two, that is the one which varies."""
    headed = [column for column in table.text("currency") if column.rank < 2]
    unheaded = [c for c in table.text("", "amount", "price") if c.counts.keys() <= {*CURRENCIES, "GBX"}]
    return min(headed or unheaded, key=lambda c: (len(c.counts) < 2, c.rank), default=None)


def row_currencies(table: Table, value: Column | None = None) -> list[str]:
    """From a column of currencies, or else from the signs in the cells of ``value``."""
    if column := currency_column(table):
        codes = {text: currency_named(text) for text in {*column.counts, ""}}
        return [codes[text] for text in column.texts]
    return [currency_in(cell) for cell in table.texts(value)]


def unread_currencies(table: Table, holdings: Mapping[int, Holding]) -> list[Note]:
    """A warning of the currency cells that name none, or only "$" for a share that is not American."""
    own = currency_column(table)
    columns = [
        column
        for column in table.having("currency")
        if column is own or column.rank == 2 or column.words in ("currency", "ccy")
    ]
    unread = [
        (cell, row.name)
        for column in columns
        for i, row in holdings.items()
        if (cell := column.texts[i]) and _is_unclear(cell, row.symbol or "")
    ]
    if not unread:
        return []
    cells, names = (list(dict.fromkeys(each)) for each in zip(*unread, strict=True))
    text = (
        f"It is not clear which currency {listed(list(map(quoted, cells)), last='or')} is, so "
        f"{listed(list(map(quoted, names)))} may be taken in the wrong one. {_WRITE_A_CODE}"
    )
    return [Note("currency-unread", text, DOUBT, positions=names)]


def _is_unclear(cell: str, symbol: str) -> bool:
    if cell.casefold() in ("$", "dollar", "dollars"):
        return major(currency_of(symbol) or "USD") != "USD"
    return not currency_named(cell)


def row_symbols(
    table: Table, name: Column, currencies: list[str], coins: list[bool], priced: bool
) -> list[str | None]:
    """Yahoo's symbol for each row. ``priced`` says that the sheet has prices in these currencies."""
    if not has_tickers(name):
        found = [_BESIDE_A_NAME.fullmatch(cell) for cell in name.texts]
        codes = [m[1] or m[2] if m and m[1] not in (*_NO_TICKER, *CURRENCIES) else "" for m in found]
        codes = codes if 2 * sum(map(bool, codes)) > len(codes) else table.texts(None)
    else:
        codes = name.texts if name.role != "id" else table.texts(None)
    exchanges, isins = table.texts(_exchange_column(table)), table.texts(isin_column(table))
    countries = table.texts(_country_column(table))
    homes = list(map(home_country, countries, isins))
    if not any(homes) and not any(exchanges):
        homes = [_brokers_country(table)] * len(homes)
    for column in table.text("name", "type", ""):
        receipts = {text for text in column.counts if _RECEIPT.search(text)}
        homes = [
            "US" if text in receipts else home for text, home in zip(column.texts, homes, strict=True)
        ]
    trading = _trading_currencies(table, currencies, homes, priced)
    reuters = says("ric reuters", name.words) or any(
        re.search(r"\.(OQ|O|N)$", code) for code in codes[:500]
    )
    reuters = reuters and not any(exchanges)
    return [
        yahoo_symbol(
            code,
            exchange=exchange,
            country=home,
            isin=isin,
            currency=currency,
            coin=coin,
            reuters=reuters,
        )
        if code
        else None
        for code, exchange, home, isin, currency, coin in zip(
            codes, exchanges, homes, isins, trading, coins, strict=True
        )
    ]


def unknown_exchanges(table: Table, name: Column, holdings: Mapping[int, Holding]) -> list[Note]:
    """A warning of plain tickers that nothing but an unknown exchange places. ``holdings`` go by row.

    Even without a symbol, such a ticker would take the American share's column in a file of prices.
    """
    exchanges = table.texts(_exchange_column(table))
    unplaced = {
        i: row.name
        for i, row in holdings.items()
        if row.kind == "security"
        and is_unknown_exchange(exchanges[i])
        and (american := yahoo_symbol(name.texts[i]))
        and row.symbol in (None, american)
        and not yahoo_symbol(name.texts[i], exchange=exchanges[i])
    }
    if not unplaced or not has_tickers(name):
        return []
    pairs = dict.fromkeys(f"{quoted(held)} on {quoted(exchanges[i])}" for i, held in unplaced.items())
    text = (
        f"The exchange is not known, or could be one of several, for {listed(list(pairs))}. Another "
        "market's share may have the same ticker. Write the exchange's MIC, such as XTSE, or Yahoo's "
        "symbol."
    )
    return [Note("unknown-exchange", text, DOUBT, positions=unplaced.values())]


def _exchange_column(table: Table) -> Column | None:
    """By its header, or else by holding the names of markets."""

    def names_markets(column: Column) -> bool:
        cells = list(column.counts)[:50]
        return 2 * sum(bool(market_named(cell)) and not country_code(cell) for cell in cells) > len(
            cells
        )

    unheaded = [c for c in table.text("") if len(c.counts) < 80 and names_markets(c)]
    return first(table.text("exchange") or unheaded)


def _country_column(table: Table) -> Column | None:
    """By its header, or else as a region that is given in countries' codes."""
    regions = [c for c in table.text("sector") if all(len(cell) == 2 for cell in c.counts)]
    coded = [c for c in regions if len(c.counts.keys() & BY_COUNTRY.keys()) >= 0.8 * len(c.counts)]
    return first(table.text("country") or coded)


def _brokers_country(table: Table) -> str:
    """Some countries' brokers give local codes and no market, but have terms of their own."""
    texts = [*table.headers, *{row.section for row in table.rows if len(row.section) < 30}]
    words = [plain(text.replace("₹", " inr ")) for text in texts]
    return next((home for home, terms in _TERMS.items() if any(says(terms, w) for w in words)), "")


def _trading_currencies(
    table: Table, currencies: list[str], homes: list[str], priced: bool
) -> list[str]:
    """The currencies that are signs of a market. One that every row has may be just the account's."""
    column, distinct = currency_column(table), set(filter(None, currencies))
    if len(distinct) > 1 or (column and column.rank == 0 and column.role == "currency"):
        return currencies
    if priced and distinct - {"USD", "EUR"}:
        return currencies
    known = Counter(filter(None, homes))
    american = known["US"] / max(known.total(), 1)
    if american >= 0.9 or (distinct == {"USD"} and american >= (0.5 if priced else 0.7)):
        return ["USD"] * len(homes)  # A list of American shares has some from firms based abroad.
    return ["USD" if home and home not in BY_COUNTRY and american >= 0.5 else "" for home in homes]
