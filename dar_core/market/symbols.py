"""Yahoo's symbol for a security that others name in their own ways, and the currency of its prices."""

import re

from .exchanges import (
    BY_BLOOMBERG,
    BY_COUNTRY,
    MARKETS,
    US,
    Market,
    country_code,
    is_unknown_exchange,
    market_named,
)

SUFFIX_CURRENCIES = {suffix: market.currency for suffix, market in MARKETS.items() if suffix} | {
    "CBT": "USD",
    "CME": "USD",
    "CMX": "USD",
    "NYB": "USD",
    "NYM": "USD",
}
# Each minor unit's currency, and how many of the unit make one of that.
MINOR_UNITS = {
    "GBp": ("GBP", 100),
    "GBX": ("GBP", 100),
    "ZAc": ("ZAR", 100),
    "ILA": ("ILS", 100),
    "KWF": ("KWD", 1000),
    "USX": ("USD", 100),
}
CURRENCIES = frozenset(MINOR_UNITS.get(code, (code,))[0] for code in SUFFIX_CURRENCIES.values()) | {
    "CNH"
}
ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")

_MARKS = "*†‡§¹²³⁴⁵⁶⁷⁸⁹⁰"
_TICKER = re.compile(r"\^?[A-Z0-9&]{1,12}([-. /_][A-Z0-9]{1,4}){0,2}(=[XF])?")
_CUSIP_OR_SEDOL = re.compile(r"(?=(.*\d){3})[A-Z0-9]{8}\d|[B-DF-HJ-NP-TV-Z0-9]{6}\d|BBG[A-Z0-9]{9}")
_BLOOMBERG = re.compile(r"(\S+) +([A-Z][A-Z12])( +EQUITY)?")
# NDA-FI is a line of Nordea's shares, and BAC-PL one of preferred shares.
_WITH_COUNTRY = re.compile(
    r"(?!NDA-)(.+?)(?:-([A-OQ-Z][A-Z])|\.(US|UK|FR|NL|ES|IT|CH|DK|FI|NO)|_US_EQ)"
)
_NO_SHARE = re.compile(r".* (CORP|GOVT|MTGE|MUNI|INDEX|COMDTY|CURNCY|PFD)")
_REUTERS_US = ("N", "O", "OQ", "K", "P", "Z", "PK")
_REUTERS = {"S": "SW", "VX": "SW", "I": "IR", "J": "JO", "SH": "SS", "ZK": "SZ", "SE": "SR", "BU": "BD"}
_REUTERS |= {"BX": "RO", "PSX": "KA", "CN": "CL", "DU": "AE", "HM": "VN", "MM": "ME"}
# Here Reuters has codes of its own, from which the exchange's cannot be told.
_OWN_RICS = ("DE", "F", "NS", "BO", "KL", "SI", "JO", "AT", "VI", "BD", "QA", "IR", "RO", "CL")
_GLUED_CLASSES = "BRKA BRKB BFA BFB LENB MOGA MOGB CWENA UHALB GEFB LGFA LGFB JWA BIOB PBRA WSOB"
_GLUED_IF_US = "HEIA CRDA CRDB RDSA RDSB AKOA AKOB MKCV GTNA"
_NORDIC_CLASS = re.compile(
    r"(?!ABB$|SAAB$|SSAB$|PEAB$)(\w{2,})(B)|(SWED|SEB|SHB|ATCO|EPI|INVE|SSAB|INDU|MAERSK)([AC])"
)
_DIGITS = {"HK": 4, "KS": 6, "KQ": 6, "SS": 6, "SZ": 6, "TW": 4, "TWO": 4, "KL": 4, "T": 4}
# Yahoo's futures: the front month, as ZC=F, or one month, as ZCH23.CBT. These roots are in cents.
_FUTURE = re.compile(r"(.+?)(?:=F|[FGHJKMNQUVXZ]\d\d?\.(?:CBT|CME|CMX|NYB|NYM))")
_CENTS = "ZC ZS ZW ZO ZL KE XC XK XW KC SB CT OJ LE HE GF"


def currency_of(symbol: str) -> str | None:
    """The currency of Yahoo's prices for a symbol, or None where the symbol does not show it.

    It is the market's usual one, and may be a minor unit such as "GBp". A plain ticker shows none.
    """
    symbol = symbol.strip().upper()
    if future := _FUTURE.fullmatch(symbol):
        return "USX" if future[1] in _CENTS.split() else "USD"
    if pair := re.fullmatch(r".+-([A-Z]{3})|(?:[A-Z]{3})?([A-Z]{3})=X", symbol):
        return code if (code := pair[1] or pair[2]) in CURRENCIES else None
    return SUFFIX_CURRENCIES.get(symbol.rpartition(".")[2]) if "." in symbol else None


def major(currency: str) -> str:
    """Pounds for pence, and so on. Any other currency stays itself."""
    return MINOR_UNITS.get(currency, (currency.upper(),))[0]


def without_marks(name: str) -> str:
    """A name without the marks of a footnote, or of emphasis, at its ends."""
    return name.strip(f"{_MARKS} ") or name


def home_country(country: str, isin: str) -> str:
    """The issuer's two letters: of the country that is named, or else of its ISIN, or ""."""
    return country_code(country) or (isin[:2] if ISIN.fullmatch(isin) else "")


def yahoo_symbol(
    code: str,
    *,
    exchange: str = "",
    country: str = "",
    isin: str = "",
    currency: str = "",
    coin: bool = False,
    reuters: bool = False,
) -> str | None:
    """Yahoo's symbol, or None where it cannot be known, as for a company's name or an ISIN alone.

    ``currency`` is the one in which the security trades. ``reuters`` says that the code is a RIC.
    A plain ticker with no sign of another market stays itself. An exchange that we do not know is
    such a sign.
    """
    given = without_marks(" ".join(code.split()))
    code = re.sub(r"^A(?=\d{6}$)", "", given.upper())  # Korea puts an A before a share's number.
    if coin:
        found = re.fullmatch(r"([A-Z0-9]{2,10}?)(?:[-/]?(USD|EUR|GBP)[TC]?)?", code)
        return f"{found[1]}-{found[2] or 'USD'}" if found else None
    if ISIN.fullmatch(code) or _CUSIP_OR_SEDOL.fullmatch(code) or _NO_SHARE.fullmatch(code):
        return None
    if re.fullmatch(r"[A-Z][a-z]+( [A-Z][a-z]+)+", given):
        return None
    market = market_named(exchange) or BY_BLOOMBERG.get(exchange)
    if (found := _BLOOMBERG.fullmatch(code)) and found[2] in BY_BLOOMBERG:
        named = BY_BLOOMBERG[found[2]]
        if found[3] or found[2] != "SE":  # That is more often part of a name, as in SAP SE.
            return _from_bloomberg(found[1], named)
    code = code.removesuffix(" EQUITY")
    if ":" in code:
        left, _, right = map(str.strip, code.partition(":"))
        for place, own in ((left, right), (right, left)):
            if named_market := market_named(place):
                return _on(own, named_market)
        return None
    if "IN" in (country_code(country), isin[:2], market and market.country):
        code = re.sub("-(EQ|BE|BZ|SM)$", "", code)  # India's series of trading.
    found = _WITH_COUNTRY.fullmatch(code)
    if found and (there := BY_COUNTRY.get(country_code(found[2] or found[3] or "US"))):
        return _on(found[1], market if market and market.country == there.country else there)
    root, _, suffix = code.rpartition(".")
    # On an exchange that is named, one letter after a point is a class of shares.
    if root and not (market and len(suffix) == 1 and suffix != market.suffix and market is not US):
        is_swiss = suffix == "S" and not root.isdecimal()  # Yahoo's .S is Sapporo, which has numbers.
        if (
            reuters
            or is_swiss
            or suffix in _REUTERS_US
            or suffix in _REUTERS.keys() - SUFFIX_CURRENCIES.keys()
        ):
            return _from_reuters(given.rpartition(".")[0], suffix)
        if suffix in SUFFIX_CURRENCIES and not (market is US and suffix == "V"):
            if re.fullmatch(r"[A-Z0-9]+[a-z]\.[A-Z]+", given):
                return _from_reuters(given.rpartition(".")[0], suffix)
            as_it_is = suffix not in MARKETS or (suffix != "HK" and re.fullmatch(r"[\w&-]+", root))
            return code if as_it_is else _on(root, MARKETS[suffix])
    if re.search(r"^\^|=[XF]$", code) or currency_of(code):
        return code if _TICKER.fullmatch(code) else None
    home = home_country(country, isin)
    if market is None and (home or currency):
        market = _likely_market(code, home, major(currency))
        if market is US and home != "US" and is_unknown_exchange(exchange):
            return None
        return _on(code, market) if market else None
    if market:
        return _on(code, market)
    if code.isdecimal() or re.search(r" \w\w", code) or is_unknown_exchange(exchange):
        return None
    return code if code in _GLUED_IF_US.split() else _on(code, US)


def _likely_market(code: str, home: str, currency: str) -> Market | None:
    """From the issuer's country and the currency of trading, which wins where they differ."""
    market = BY_COUNTRY.get(home)
    if market is US or (market and currency in ("", major(market.currency))):
        found: Market | None = market
    elif currency == "USD":
        found = US
    else:
        fitting = [
            m for m in BY_COUNTRY.values() if major(m.currency) == currency.replace("CNH", "CNY")
        ]
        found = fitting[0] if len(fitting) == 1 else None
    if found and found.suffix in _DIGITS and not code[:1].isdecimal():
        return None if currency else US  # Shares have numbers there, so this is an American listing.
    if found and found.country == "CN" and len(code) < 6:
        return MARKETS["HK"] if not currency else found
    return None if found is US and code.isdecimal() else found


def _from_bloomberg(code: str, market: Market) -> str | None:
    if market.suffix in ("SI", "KL", "NS", "BO") and not code.isdecimal():
        return None  # Bloomberg has codes of its own there.
    if market.suffix in ("ST", "CO") and (found := _NORDIC_CLASS.fullmatch(code)):
        code = "-".join(filter(None, found.groups()))
    return _on(code, market)


def _from_reuters(root: str, suffix: str) -> str | None:
    market = US if suffix in (*_REUTERS_US, "A") else MARKETS.get(_REUTERS.get(suffix, suffix))
    found = re.fullmatch(r"([A-Z0-9&]+)([a-d]?)", root if root != root.lower() else root.upper())
    if not market or not found or (market.suffix in _OWN_RICS and not root.isdecimal()):
        return None
    if found[2] and market.suffix not in ("", "ST", "CO", "TO"):
        return None
    return _on("-".join(filter(None, found.groups())).upper(), market)


def _on(code: str, market: Market) -> str | None:
    """A market's own code as Yahoo spells it."""
    suffix, code = market.suffix, code.rstrip("./*")
    if not _TICKER.fullmatch(code):
        return None
    if market is US and code in f"{_GLUED_CLASSES} {_GLUED_IF_US}".split():
        return f"{code[:-1]}-{code[-1]}"
    code = re.sub("[. /_]", "-", code)
    if suffix in _DIGITS and code.isdecimal():
        code = (code.lstrip("0") if suffix == "HK" else code).zfill(_DIGITS[suffix])
        if market.country == "CN":
            suffix = "SZ" if code[0] in "0123" else suffix
    elif suffix == "KL":
        return None  # Yahoo knows Malaysia's shares by number only.
    code = code.removesuffix("-E") if suffix == "IS" else code
    return f"{code}.{suffix}" if suffix else code
