"""Well-known futures, indices and yields, and the series that stand for them."""

import re
from typing import NamedTuple


class Contract(NamedTuple):
    """``underlying`` is Yahoo's symbol, and ``multiplier`` the money that one point of it makes."""

    underlying: str
    currency: str
    multiplier: float


# Each underlying, with its currency and its contracts' roots: the exchanges', then Bloomberg's.
_FUTURES: dict[str, tuple[str, dict[str, float]]] = {
    "^GSPC": ("USD", {"ES": 50, "MES": 5, "HWA": 5}),
    "^NDX": ("USD", {"NQ": 20, "MNQ": 2, "HWB": 2}),
    "^RUT": ("USD", {"RTY": 50, "M2K": 5}),
    "^DJI": ("USD", {"YM": 5, "MYM": 0.5, "DM": 5}),
    "^STOXX50E": ("EUR", {"FESX": 10, "VG": 10}),
    "^GDAXI": ("EUR", {"FDAX": 25, "FDXM": 5, "FDXS": 1, "GX": 25}),
    "^FCHI": ("EUR", {"FCE": 10, "CF": 10}),
    "^FTSE": ("GBP", {"Z": 10}),
    "^SSMI": ("CHF", {"FSMI": 10}),
    "^N225": ("JPY", {"NIY": 500, "NK": 1000}),
    "^HSI": ("HKD", {"HSI": 50, "HI": 50}),
    "^AXJO": ("AUD", {"XP": 25}),
    "CL=F": ("USD", {"CL": 1000, "MCL": 100}),
    "BZ=F": ("USD", {"BZ": 1000, "CO": 1000}),
    "NG=F": ("USD", {"NG": 10_000}),
    "GC=F": ("USD", {"GC": 100, "MGC": 10}),
    "SI=F": ("USD", {"SI": 5000}),
    "HG=F": ("USD", {"HG": 25_000}),
    "ZT=F": ("USD", {"ZT": 2000, "TU": 2000}),
    "ZF=F": ("USD", {"ZF": 1000, "FV": 1000}),
    "ZN=F": ("USD", {"ZN": 1000, "TY": 1000}),
    "ZB=F": ("USD", {"ZB": 1000, "US": 1000}),
    "6E=F": ("USD", {"6E": 125_000, "M6E": 12_500, "EC": 125_000}),
    "6B=F": ("USD", {"6B": 62_500}),
    "6J=F": ("USD", {"6J": 12_500_000}),
    "6S=F": ("USD", {"6S": 125_000}),
    "6A=F": ("USD", {"6A": 100_000}),
    "6C=F": ("USD", {"6C": 100_000}),
}
_ROOTS = {
    root: Contract(symbol, currency, multiplier)
    for symbol, (currency, roots) in _FUTURES.items()
    for root, multiplier in roots.items()
}
_DATED = re.compile(r"/?([A-Z0-9]{1,4}?) ?[FGHJKMNQUVXZ]\d\d?(?: .*)?")
_BARE = re.compile(r"/?([A-Z0-9]{2,4})(?:=F|1!| (?:\d{4,8}|(?:\d\d ?)?[A-Z]{3} ?'?\d\d)\b.*)?")

# What a file of prices may call them.
OTHER_NAMES = {
    "^GSPC": ("SPX", "GSPC", "S&P 500", "SP500", "ES=F"),
    "^NDX": ("NDX", "NQ=F"),
    "^RUT": ("RUT", "RTY=F"),
    "^DJI": ("DJI", "YM=F"),
    "^STOXX50E": ("SX5E", "STOXX50E"),
    "^GDAXI": ("DAX", "GDAXI"),
    "^FCHI": ("CAC", "FCHI"),
    "^FTSE": ("FTSE", "UKX"),
    "^SSMI": ("SSMI",),
    "^N225": ("N225", "NKY"),
    "^HSI": ("HSI",),
    "^AXJO": ("AXJO",),
    "^IRX": ("DGS3MO",),
    "^FVX": ("DGS5",),
    "^TNX": ("DGS10",),
    "^TYX": ("DGS30",),
}
_SYMBOLS = {name: symbol for symbol, names in OTHER_NAMES.items() for name in names if "=" not in name}
_TREASURIES = ((1.0, "^IRX"), (6.0, "^FVX"), (12.0, "^TNX"), (float("inf"), "^TYX"))
_YIELD = re.compile(r"\^(IRX|FVX|TNX|TYX)|DGS\d+(MO)?|.*(YIELD|YLD)|[A-Z]{0,5} ?\d\d?YR?")


def contract_named(name: str, dated: bool = False) -> Contract | None:
    """The future with a code such as ESZ4, /ES or "Z H5 Index". A ``dated`` code has its month."""
    for form in (_DATED,) if dated else (_BARE, _DATED):
        if (found := form.fullmatch(name.strip().upper())) and found[1] in _ROOTS:
            return _ROOTS[found[1]]
    return None


def proxy_symbol(name: str) -> str:
    """Yahoo's symbol for a proxy, which may be an index or a yield under its everyday name."""
    return _SYMBOLS.get(name.upper(), name)


def known_currency(name: str) -> str:
    return _FUTURES.get(proxy_symbol(name).upper(), ("",))[0]


def treasury_yield(duration: float) -> str:
    return next(symbol for longest, symbol in _TREASURIES if abs(duration) < longest)


def names_a_yield(name: str) -> bool:
    return bool(_YIELD.fullmatch(name.upper()))
