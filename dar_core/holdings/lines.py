"""A sheet's rows gathered into positions, each with the series that it needs."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..market.symbols import CURRENCIES
from .holding import DERIVATIVES, Holding
from .instruments.contracts import Contract, contract_named, proxy_symbol, treasury_yield

_OPTION_CODE = re.compile(r"[-.]?([A-Z]{1,5}) *\d{6}[CP]\d+(\.\d+)?")
_NUMBER = re.compile(r" \(\d+\)$")
_MONEY_NAMES = {
    "US DOLLAR": "USD",
    "EURO": "EUR",
    "STERLING": "GBP",
    "YEN": "JPY",
    "SWISS FRANC": "CHF",
}


class Line(NamedTuple):
    """Rows that are one position, under its ``key`` in a portfolio's ``amounts`` or ``left_out``.

    ``row`` has their terms and their net size. ``own`` names the position's own prices, and
    ``stand_in`` the series that moves it in their place.
    """

    key: str
    row: Holding
    gross: float
    own: str | None
    stand_in: str | None
    contract: Contract | None


def keys_of(rows: Sequence[Holding]) -> list[str]:
    """Each row's `Line.key`. Rows that are not among the sizes share one only if their terms agree."""
    taken = {row.asset for row in rows if row.asset}
    terms = [None if row.asset else _terms(row) for row in rows]
    uses = Counter(term[:2] for term in set(terms) if term)
    keys: dict[tuple[object, ...], str] = {}
    repeats: Counter[str] = Counter()
    for row, term in zip(rows, terms, strict=True):
        if term and term not in keys:
            mark = (row.kind == "cash" and cash_currency(row)) or row.kind
            key = f"{row.name} ({mark})" if row.name in taken or uses[term[:2]] > 1 else row.name
            while key in taken:
                repeats[row.name] += 1
                key = f"{row.name} ({mark} {repeats[row.name] + 1})"
            taken.add(key)
            keys[term] = key
    return [keys[term] if term else str(row.asset) for row, term in zip(rows, terms, strict=True)]


def line_of(key: str, rows: Sequence[Holding], size: float | None, base: str | None) -> Line:
    """``size`` is that in `Positions.sizes`, if it is there. ``base`` is the sheet's."""
    row = next((row for row in reversed(rows) if row.price is not None), rows[-1])
    net = math.fsum(row.size for row in rows) if size is None else size
    # Two contracts of one name may differ in strike or month, so they do not cancel.
    gross = math.fsum(abs(row.size) for row in rows) if row.kind in DERIVATIVES else abs(net)
    row = row if net == row.size else replace(row, size=net)
    # A security's rows that are treated apart have numbered keys, and the same prices.
    own = (
        None if size is None else key if key.casefold() == row.name.casefold() else _NUMBER.sub("", key)
    )
    contract, stand_in = contract_of(row), row.proxy
    if contract and (not stand_in or contract_named(stand_in)):
        stand_in = contract.underlying
    elif not stand_in and row.kind == "option" and (code := _OPTION_CODE.fullmatch(row.name)):
        stand_in = code[1]
    elif not stand_in and row.kind == "bond" and row.duration and (row.currency or base) == "USD":
        stand_in = treasury_yield(row.duration)
    if row.kind == "option" and row.delta is None:
        stand_in = None
    return Line(key, row, gross, own, stand_in, contract)


def series_of(lines: Sequence[Line], measure: str) -> dict[str, str | None]:
    """The names of the series to look for, each with Yahoo's symbol where that is known."""
    wanted = {
        line.own: line.row.symbol
        for line in lines
        if line.own and (not line.row.proxy or (measure == "quantity" and not line.row.price))
    }
    for line in lines:
        if line.stand_in and not wanted.get(line.stand_in):
            wanted[line.stand_in] = proxy_symbol(line.stand_in)
    return wanted


def by_duration(line: Line) -> bool:
    """Whether the line's stand-in is a yield."""
    chosen = bool(line.row.proxy) and line.stand_in == line.row.proxy
    return bool(line.row.duration and line.stand_in) and (
        line.row.kind == "bond" or (chosen and line.row.kind != "option")
    )


def contract_of(row: Holding) -> Contract | None:
    """The known future that a row holds, or has an option on."""
    if row.kind == "option" and row.proxy:
        bare = contract_named(row.proxy)  # A root may be a share's ticker too, as ES and CL are.
        is_future = bare and row.multiplier == bare.multiplier != 100
        return bare if is_future or row.proxy.endswith("=F") else contract_named(row.proxy, dated=True)
    if row.kind != "future" or any("MSCI" in text.upper() for _, text in row.details):
        return None  # Bloomberg's MES is MSCI's emerging markets.
    return contract_named(row.name) or contract_named(row.symbol or "")


def cash_currency(row: Holding) -> str:
    """The name counts first, since a sheet's Currency may be that in which it reports."""
    words = re.findall("[A-Z]+", row.name.upper())
    named = [word for word in words if word in CURRENCIES]
    named += [code for name, code in _MONEY_NAMES.items() if f" {name} " in f" {' '.join(words)} "]
    return named[0].replace("CNH", "CNY") if len(set(named)) == 1 else row.currency or ""


def _terms(row: Holding) -> tuple[object, ...]:
    if row.kind in ("security", "bond"):  # These cancel, or they would be among the sizes.
        return (row.name.casefold(), "security", *row.treatment)
    price = row.price if row.delta is not None else None
    return (row.name, row.kind, row.currency, price, row.delta, row.multiplier, *row.treatment)
