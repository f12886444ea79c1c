"""Well-known futures: each one's exchange, sector and size, and the series that stands for it.

One code can mean several contracts, so a code is known only where the exchange and the sector that come
with it agree. docs/portfolios.md says against what the sizes were checked.
"""

import math
import re
from typing import NamedTuple

from ..factors.labels import proxy_symbol
from ..holding import Holding

_DEAREST = 50  # A contract that some quote in cents has never cost this many dollars, or so few cents.


class Contract(NamedTuple):
    """One exchange's future.

    Attributes
    ----------
    underlying
        Yahoo's symbol of the series that stands for it.
    sector
        Bloomberg's: "Index", "Comdty" or "Curncy".
    code, bloomberg
        Its root at the exchange and at Bloomberg, or "" where we do not use that one.
    multiplier
        The money that one contract makes when the price rises by one unit of the ``currency``. It is
        NaN where the sheet does not say on which of several exchanges the contract is.
    cents
        Whether some quote it in cents, and others in dollars.
    """

    underlying: str
    currency: str
    sector: str
    exchange: str
    code: str
    bloomberg: str
    multiplier: float
    cents: bool = False

    def in_main_unit(self, price: float) -> float:
        return price / 100 if self.cents and price > _DEAREST else price


# CME stands for its whole group, with CBOT, NYMEX and COMEX.
CONTRACTS = (
    Contract("^GSPC", "USD", "Index", "CME", "ES", "ES", 50),
    Contract("^GSPC", "USD", "Index", "CME", "MES", "HWA", 5),
    Contract("^NDX", "USD", "Index", "CME", "NQ", "NQ", 20),
    Contract("^NDX", "USD", "Index", "CME", "MNQ", "HWB", 2),
    Contract("^RUT", "USD", "Index", "CME", "RTY", "RTY", 50),
    Contract("^RUT", "USD", "Index", "CME", "M2K", "", 5),
    Contract("^DJI", "USD", "Index", "CME", "YM", "DM", 5),
    Contract("^DJI", "USD", "Index", "CME", "MYM", "", 0.5),
    Contract("^STOXX50E", "EUR", "Index", "Eurex", "FESX", "VG", 10),
    Contract("^GDAXI", "EUR", "Index", "Eurex", "FDAX", "GX", 25),
    Contract("^GDAXI", "EUR", "Index", "Eurex", "FDXM", "", 5),
    Contract("^GDAXI", "EUR", "Index", "Eurex", "FDXS", "", 1),
    Contract("^SSMI", "CHF", "Index", "Eurex", "FSMI", "", 10),
    Contract("^FCHI", "EUR", "Index", "Euronext", "FCE", "CF", 10),
    Contract("^FTSE", "GBP", "Index", "ICE", "Z", "Z", 10),
    Contract("^N225", "JPY", "Index", "CME", "NIY", "", 500),
    Contract("^N225", "JPY", "Index", "Osaka", "", "NK", 1000),
    Contract("^N225", "JPY", "Index", "SGX", "NK", "", 500),
    Contract("^HSI", "HKD", "Index", "HKEX", "HSI", "HI", 50),
    Contract("^AXJO", "AUD", "Index", "ASX", "", "XP", 25),
    Contract("CL=F", "USD", "Comdty", "CME", "CL", "CL", 1000),
    Contract("CL=F", "USD", "Comdty", "CME", "MCL", "", 100),
    Contract("BZ=F", "USD", "Comdty", "CME", "BZ", "", 1000),
    Contract("BZ=F", "USD", "Comdty", "ICE", "", "CO", 1000),
    Contract("NG=F", "USD", "Comdty", "CME", "NG", "NG", 10_000),
    Contract("GC=F", "USD", "Comdty", "CME", "GC", "GC", 100),
    Contract("GC=F", "USD", "Comdty", "CME", "MGC", "MGC", 10),
    Contract("SI=F", "USD", "Comdty", "CME", "SI", "SI", 5000),
    Contract("HG=F", "USD", "Comdty", "CME", "HG", "HG", 25_000, cents=True),
    Contract("ZC=F", "USD", "Comdty", "CME", "ZC", "", 5000, cents=True),
    Contract("ZS=F", "USD", "Comdty", "CME", "ZS", "", 5000, cents=True),
    Contract("ZW=F", "USD", "Comdty", "CME", "ZW", "", 5000, cents=True),
    Contract("ZT=F", "USD", "Comdty", "CME", "ZT", "TU", 2000),
    Contract("ZF=F", "USD", "Comdty", "CME", "ZF", "FV", 1000),
    Contract("ZN=F", "USD", "Comdty", "CME", "ZN", "TY", 1000),
    Contract("ZB=F", "USD", "Comdty", "CME", "ZB", "US", 1000),
    Contract("6E=F", "USD", "Curncy", "CME", "6E", "EC", 125_000),
    Contract("6E=F", "USD", "Curncy", "CME", "M6E", "", 12_500),
    Contract("6B=F", "USD", "Curncy", "CME", "6B", "", 62_500),
    Contract("6J=F", "USD", "Curncy", "CME", "6J", "", 12_500_000),
    Contract("6S=F", "USD", "Curncy", "CME", "6S", "", 125_000),
    Contract("6A=F", "USD", "Curncy", "CME", "6A", "", 100_000),
    Contract("6C=F", "USD", "Curncy", "CME", "6C", "", 100_000),
)
_EXCHANGES = {
    "CME": r"X?CME|GLOBEX|E?CBOT|X?CBT|NYMEX|X?NYM|COMEX|CMX|XCEC|NEW YORK MERC.*"
    r"|CHICAGO($| MERC| BOARD OF TRADE).*|INDEX AND OPTIONS MARKET|INTERNATIONAL MONETARY MARKET",
    "Eurex": r"EUREX|XEUR|EUX|DTB",
    "Euronext": r"EURONEXT|MONEP|XMON",
    "ICE": r"ICE(EU|US)?|IFEU|IFLL|IFUS|IPE|NYBOT|LIFFE|INTERCONTINENTAL",
    "Osaka": r"OSAKA|X?OSE|JPX",
    "SGX": r"SGX|XSIM|SINGAPORE",
    "HKEX": r"HKEX|HKFE|HKG|XHKF|HONG KONG",
    "ASX": r"ASX|SN?FE|XSFE|SYDNEY",
}
_EXCHANGE_HEADER = re.compile(r"(?!.*RATE).*(EXCH|BÖRSE|BOURSE|VENUE).*|MIC|MARKET")
_NO_EXCHANGE = re.compile(r"\W*|N/?A|USA?|SMART|OTHER|NO MARKET.*")
_SECTOR = re.compile(r" (INDEX|COMDTY|CURNCY)$")
_YAHOOS = re.compile(r"(\w{2,4})=F|(\w{2,4})[FGHJKMNQUVXZ]\d\d\.(?:CME|CBT|NYM|CMX|NYB)")
_DATED = re.compile(r"/?([A-Z0-9]{1,4}?) ?[FGHJKMNQUVXZ]\d\d?(?:[ .].*)?")
_BARE = re.compile(r"/?([A-Z0-9]{2,4})(?:=F|1!| (?:\d{4,8}|(?:\d\d ?)?[A-Z]{3} ?'?\d\d)\b.*)?")
_CURRENCIES = {contract.underlying: contract.currency for contract in CONTRACTS}


def contract_of(row: Holding) -> Contract | None:
    """The known future that a row holds, by its name or its symbol and by any exchange in the sheet."""
    cells = [(header.strip().upper(), text.strip().upper()) for header, text in row.details]
    if any("MSCI" in text for _, text in cells):  # We know none of these, and Bloomberg calls one MES.
        return None
    named = next((text for header, text in cells if _EXCHANGE_HEADER.fullmatch(header)), "")
    exchange = next(
        (key for key, words in _EXCHANGES.items() if re.search(rf"\b({words})\b", named)), ""
    )
    contract = contract_named(row.name, exchange) or contract_named(row.symbol or "", exchange)
    if exchange or _NO_EXCHANGE.fullmatch(named):
        return contract
    # On an exchange that we do not know, a price can confirm the underlying, but nothing the size.
    return contract._replace(multiplier=math.nan) if contract and row.price else None


def contract_named(name: str, exchange: str = "", dated: bool = False) -> Contract | None:
    """The future with a code such as ESZ4, /ES or "Z H5 Index". A ``dated`` code has its month."""
    name = name.strip().upper()
    sector = _SECTOR.search(name)
    for form in (_DATED,) if dated else (_BARE, _DATED):
        if code := form.fullmatch(name):
            if sector:
                fits = [c for c in CONTRACTS if (c.bloomberg, c.sector) == (code[1], sector[1].title())]
            else:
                fits = [c for c in CONTRACTS if code[1] in (c.code, c.bloomberg)]
            if fits := [contract for contract in fits if exchange in ("", contract.exchange)]:
                return fits[0] if len(fits) == 1 else fits[0]._replace(multiplier=math.nan)
    return None


def root_of(name: str) -> str | None:
    """The code of a future without its month, as ZS is of ZSH3."""
    code = _DATED.fullmatch(name.strip().upper())
    return code[1] if code else None


def is_yahoos_future(symbol: str) -> bool:
    """Whether Yahoo has a future's own prices under this symbol, such as ZN=F or ZNH23.CBT."""
    return bool(_YAHOOS.fullmatch(symbol.upper()))


def known_currency(name: str) -> str:
    """That of a series which stands for a known future, or else ""."""
    return _CURRENCIES.get(proxy_symbol(name).upper(), "")
